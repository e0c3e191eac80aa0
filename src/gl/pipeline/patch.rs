//! The size of patches, and how finely they are tessellated when there is no control stage (GL 4.6 §10.1.15, §11.2.2).

use crate::enums::*;
use crate::error::one_of;
use crate::state::Variable;
use crate::{Context, Dirty, Enum, Feature, GlError, Result, Value};

#[derive(Clone)]
pub(crate) struct Patch {
    pub vertices: u32,
    pub outer_levels: [f32; 4],
    pub inner_levels: [f32; 2],
}

impl Default for Patch {
    fn default() -> Self {
        Self { vertices: 3, outer_levels: [1.0; 4], inner_levels: [1.0; 2] }
    }
}

impl Context {
    pub fn patch_size(&mut self, pname: Enum, value: i32) -> Result<()> {
        one_of("pname", pname, &[PATCH_VERTICES])?;
        let most = self.device.limits().patch_size;
        let vertices = u32::try_from(value).ok().filter(|vertices| (1..=most).contains(vertices));
        let vertices = vertices
            .ok_or_else(|| GlError::invalid_value("value", format_args!("is {value}, but must be from 1 to {most}")))?;
        self.dirty.assign(Dirty::PATCH, &mut self.pipeline.patch.vertices, vertices);
        Ok(())
    }

    pub fn patch_levels(&mut self, pname: Enum, levels: &Value) -> Result<()> {
        let (dirty, patch) = (&mut self.dirty, &mut self.pipeline.patch);
        match pname {
            PATCH_DEFAULT_OUTER_LEVEL => dirty.assign(Dirty::PATCH, &mut patch.outer_levels, levels.floats(pname)?),
            PATCH_DEFAULT_INNER_LEVEL => dirty.assign(Dirty::PATCH, &mut patch.inner_levels, levels.floats(pname)?),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        Ok(())
    }
}

const fn row(name: Enum, read: fn(&Context) -> Value) -> Variable {
    Variable::computed(name, read).needs(Feature::Tessellation)
}

pub(crate) static STATE: &[Variable] = &[
    row(PATCH_VERTICES, |context| context.pipeline.patch.vertices.into()),
    row(PATCH_DEFAULT_OUTER_LEVEL, |context| context.pipeline.patch.outer_levels.into()),
    row(PATCH_DEFAULT_INNER_LEVEL, |context| context.pipeline.patch.inner_levels.into()),
    row(MAX_PATCH_VERTICES, |context| context.device.limits().patch_size.into()),
    row(PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED, |_| true.into()),
];
