//! The depth and stencil tests.

use std::ops::Range;

use super::{BACK_FACING, FRONT_FACING, comparison, faces};
use crate::enums::*;
use crate::error::one_of;
use crate::state::{Variable, saved, stored, switch};
use crate::{Context, Dirty, Enum, Feature, Result};

/// EXT_stencil_two_side keeps back-face state of its own, beside that of GL 2.0.
const TWO_SIDED_BACK: usize = 2;
const OPERATIONS: &[Enum] = &[KEEP, ZERO, REPLACE, INCR, DECR, INVERT, INCR_WRAP, DECR_WRAP];
/// Every stencil buffer has eight bits.
const LARGEST_STENCIL_VALUE: i32 = u8::MAX as i32;

#[derive(Clone)]
pub(crate) struct Depth {
    pub test: bool,
    pub function: Enum,
    pub write: bool,
}

impl Default for Depth {
    fn default() -> Self {
        Self { test: false, function: LESS, write: true }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Stencil {
    pub test: bool,
    two_sided: bool,
    edits_two_sided_back: bool,
    faces: [StencilFace; 3],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct StencilFace {
    pub function: Enum,
    pub reference: u8,
    pub value_mask: u32,
    pub write_mask: u32,
    pub fail: Enum,
    pub depth_fail: Enum,
    pub pass: Enum,
}

impl Default for StencilFace {
    fn default() -> Self {
        let (value_mask, write_mask) = (u32::MAX, u32::MAX);
        Self { function: ALWAYS, reference: 0, value_mask, write_mask, fail: KEEP, depth_fail: KEEP, pass: KEEP }
    }
}

impl Stencil {
    pub fn front(&self) -> &StencilFace {
        &self.faces[FRONT_FACING]
    }

    /// The state that back-facing polygons get.
    pub fn back(&self) -> &StencilFace {
        &self.faces[if self.two_sided { TWO_SIDED_BACK } else { BACK_FACING }]
    }

    /// The state that the queries without a face show.
    fn active(&self) -> &StencilFace {
        &self.faces[self.edited(None).map_or(FRONT_FACING, |faces| faces.start)]
    }

    fn edited(&self, face: Option<Enum>) -> Result<Range<usize>> {
        match face {
            None if self.edits_two_sided_back => Ok(TWO_SIDED_BACK..TWO_SIDED_BACK + 1),
            _ => faces(face.unwrap_or(FRONT_AND_BACK)),
        }
    }
}

impl Context {
    pub fn depth_func(&mut self, function: Enum) -> Result<()> {
        self.dirty.assign(Dirty::DEPTH_STENCIL, &mut self.pipeline.depth.function, comparison("func", function)?);
        Ok(())
    }

    pub fn depth_mask(&mut self, write: bool) -> Result<()> {
        self.dirty.assign(Dirty::DEPTH_STENCIL, &mut self.pipeline.depth.write, write);
        Ok(())
    }

    /// `face` is `None` for the commands that have no such argument.
    pub fn stencil_func(&mut self, face: Option<Enum>, function: Enum, reference: i32, value_mask: u32) -> Result<()> {
        comparison("func", function)?;
        let reference = reference.clamp(0, LARGEST_STENCIL_VALUE) as u8;
        self.edit_stencil(face, |old| StencilFace { function, reference, value_mask, ..old })
    }

    pub fn stencil_op(&mut self, face: Option<Enum>, fail: Enum, depth_fail: Enum, pass: Enum) -> Result<()> {
        one_of("sfail", fail, OPERATIONS)?;
        one_of("dpfail", depth_fail, OPERATIONS)?;
        one_of("dppass", pass, OPERATIONS)?;
        self.edit_stencil(face, |old| StencilFace { fail, depth_fail, pass, ..old })
    }

    pub fn stencil_mask(&mut self, face: Option<Enum>, write_mask: u32) -> Result<()> {
        self.edit_stencil(face, |old| StencilFace { write_mask, ..old })
    }

    pub fn active_stencil_face(&mut self, face: Enum) -> Result<()> {
        self.pipeline.stencil.edits_two_sided_back = one_of("face", face, &[FRONT, BACK])? == BACK;
        Ok(())
    }

    fn edit_stencil(&mut self, face: Option<Enum>, edit: impl Fn(StencilFace) -> StencilFace) -> Result<()> {
        for index in self.pipeline.stencil.edited(face)? {
            let state = &mut self.pipeline.stencil.faces[index];
            self.dirty.assign(Dirty::DEPTH_STENCIL, state, edit(*state));
        }
        Ok(())
    }
}

fn active(context: &Context) -> &StencilFace {
    context.pipeline.stencil.active()
}

fn back(context: &Context) -> &StencilFace {
    &context.pipeline.stencil.faces[BACK_FACING]
}

pub(crate) static STATE: &[Variable] = &[
    switch!(DEPTH_TEST, pipeline.depth.test).group(DEPTH_BUFFER_BIT, Dirty::DEPTH_STENCIL),
    stored!(DEPTH_FUNC, pipeline.depth.function).group(DEPTH_BUFFER_BIT, Dirty::DEPTH_STENCIL),
    stored!(DEPTH_WRITEMASK, pipeline.depth.write).group(DEPTH_BUFFER_BIT, Dirty::DEPTH_STENCIL),
    Variable::unnamed(saved!(pipeline.stencil)).group(STENCIL_BUFFER_BIT, Dirty::DEPTH_STENCIL),
    switch!(STENCIL_TEST, pipeline.stencil.test).group(ENABLE_BIT, Dirty::DEPTH_STENCIL),
    switch!(STENCIL_TEST_TWO_SIDE_EXT, pipeline.stencil.two_sided)
        .group(ENABLE_BIT, Dirty::DEPTH_STENCIL)
        .needs(Feature::TwoSidedStencil),
    Variable::computed(ACTIVE_STENCIL_FACE_EXT, |context| {
        if context.pipeline.stencil.edits_two_sided_back { BACK } else { FRONT }.into()
    })
    .needs(Feature::TwoSidedStencil),
    Variable::computed(STENCIL_FUNC, |context| active(context).function.into()),
    Variable::computed(STENCIL_REF, |context| active(context).reference.into()),
    Variable::computed(STENCIL_VALUE_MASK, |context| active(context).value_mask.into()),
    Variable::computed(STENCIL_WRITEMASK, |context| active(context).write_mask.into()),
    Variable::computed(STENCIL_FAIL, |context| active(context).fail.into()),
    Variable::computed(STENCIL_PASS_DEPTH_FAIL, |context| active(context).depth_fail.into()),
    Variable::computed(STENCIL_PASS_DEPTH_PASS, |context| active(context).pass.into()),
    Variable::computed(STENCIL_BACK_FUNC, |context| back(context).function.into()),
    Variable::computed(STENCIL_BACK_REF, |context| back(context).reference.into()),
    Variable::computed(STENCIL_BACK_VALUE_MASK, |context| back(context).value_mask.into()),
    Variable::computed(STENCIL_BACK_WRITEMASK, |context| back(context).write_mask.into()),
    Variable::computed(STENCIL_BACK_FAIL, |context| back(context).fail.into()),
    Variable::computed(STENCIL_BACK_PASS_DEPTH_FAIL, |context| back(context).depth_fail.into()),
    Variable::computed(STENCIL_BACK_PASS_DEPTH_PASS, |context| back(context).pass.into()),
];
