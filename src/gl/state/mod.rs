//! The state table, from which `glGet*`, `glEnable` and the attribute stacks derive.
//!
//! Each module lists its own rows beside the state that they describe.

mod attribute_stack;
mod variable;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use attribute_stack::AttributeStacks;
use variable::Read;
pub(crate) use variable::{Restore, Variable, saved, stored, switch};

use crate::{Context, Enum, GlError, Result, Value};

static TABLES: &[&[Variable]] = &[
    attribute_stack::STATE,
    crate::assembly::STATE,
    crate::buffer::INDEXED_STATE,
    crate::buffer::STATE,
    crate::capability::STATE,
    crate::draw::FEEDBACK_STATE,
    crate::draw::STATE,
    crate::debug::STATE,
    crate::fixed::fog::STATE,
    crate::fixed::lighting::STATE,
    crate::fixed::material::STATE,
    crate::fixed::matrix::STATE,
    crate::fixed::texture_environment::STATE,
    crate::fixed::texture_generation::STATE,
    crate::fixed::transform::STATE,
    crate::framebuffer::clamp::STATE,
    crate::framebuffer::clear::STATE,
    crate::framebuffer::parameters::STATE,
    crate::framebuffer::samples::STATE,
    crate::framebuffer::select::STATE,
    crate::immediate::EVALUATOR_STATE,
    crate::immediate::STATE,
    crate::list::STATE,
    crate::pipeline::blend::STATE,
    crate::pipeline::depth_stencil::STATE,
    crate::pipeline::hint::STATE,
    crate::pipeline::multisample::STATE,
    crate::pipeline::patch::STATE,
    crate::pipeline::point_line::STATE,
    crate::pipeline::polygon::STATE,
    crate::pipeline::scissor::STATE,
    crate::pipeline::viewport::STATE,
    crate::render_mode::STATE,
    crate::pixel::state::STATE,
    crate::query::STATE,
    crate::raster::STATE,
    crate::texture::state::STATE,
    crate::vertex::STATE,
    crate::program::STATE,
];

fn variables() -> impl Iterator<Item = &'static Variable> {
    TABLES.iter().copied().flatten()
}

static BY_NAME: LazyLock<FxHashMap<Enum, &Variable>> =
    LazyLock::new(|| variables().map(|variable| (variable.name, variable)).collect());

impl Context {
    fn variable(&self, name: Enum) -> Option<&'static Variable> {
        BY_NAME.get(&name).copied().filter(|variable| self.has(variable.feature))
    }

    pub fn get(&mut self, pname: Enum) -> Result<Value> {
        let read = self.variable(pname).and_then(|variable| variable.read);
        self.read(read.ok_or_else(|| GlError::invalid_enum("pname", pname))?)
    }

    pub fn get_indexed(&mut self, target: Enum, index: u32) -> Result<Value> {
        let read = self.variable(target).and_then(|variable| variable.read_indexed);
        read.ok_or_else(|| GlError::invalid_enum("target", target))?(self, index)
    }

    pub fn is_enabled(&mut self, capability: Enum) -> Result<bool> {
        let variable = self.variable(capability).filter(|variable| variable.switch.is_some());
        let read =
            variable.and_then(|variable| variable.read).ok_or_else(|| GlError::invalid_enum("cap", capability))?;
        Ok(self.read(read)?.boolean())
    }

    pub fn set_enabled(&mut self, capability: Enum, enabled: bool) -> Result<()> {
        let Some(&Variable { read: Some(read), switch: Some(switch), read_indexed, dirty, .. }) =
            self.variable(capability)
        else {
            return Err(GlError::invalid_enum("cap", capability));
        };
        // A query shows only the first index, and the others may differ.
        if self.read(read)?.boolean() != enabled || read_indexed.is_some() {
            switch(self, enabled)?;
            self.dirty |= dirty;
        }
        Ok(())
    }

    fn read(&mut self, read: Read) -> Result<Value> {
        match read {
            Read::Plain(read) => Ok(read(self)),
            Read::Fallible(read) => read(self),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enums::Named;

    #[test]
    fn no_name_has_two_rows() {
        for variable in variables().filter(|variable| variable.name != 0) {
            assert!(std::ptr::eq(variable, BY_NAME[&variable.name]), "{} is listed twice", Named(variable.name));
        }
    }
}
