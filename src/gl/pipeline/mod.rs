//! The state of rasterization and the per-fragment operations, in GL's terms, with the commands that set it.

pub(crate) mod blend;
pub(crate) mod depth_stencil;
pub(crate) mod hint;
pub(crate) mod multisample;
pub(crate) mod patch;
pub(crate) mod point_line;
pub(crate) mod polygon;
pub(crate) mod scissor;
pub(crate) mod viewport;

use std::mem;
use std::ops::Range;

use tachylite_vulkan::{Compare, Limits};

use crate::enums::*;
use crate::{Api, Context, Dirty, Enum, Feature, GlError, Result};

#[derive(Clone)]
pub(crate) struct PipelineState {
    pub viewport: viewport::Viewport,
    pub scissor: scissor::Scissor,
    pub patch: patch::Patch,
    pub point: point_line::Point,
    pub line: point_line::Line,
    pub polygon: polygon::Polygon,
    pub multisample: multisample::Multisample,
    pub depth: depth_stencil::Depth,
    pub stencil: depth_stencil::Stencil,
    pub color: blend::Color,
    pub hints: hint::Hints,
}

impl PipelineState {
    pub fn new(api: Api, limits: &Limits) -> Self {
        Self {
            viewport: Default::default(),
            scissor: Default::default(),
            patch: Default::default(),
            point: point_line::Point::new(api, limits),
            line: Default::default(),
            polygon: Default::default(),
            multisample: Default::default(),
            depth: Default::default(),
            stencil: Default::default(),
            color: blend::Color::new(api),
            hints: Default::default(),
        }
    }
}

impl Context {
    pub fn set_indexed_enabled(&mut self, target: Enum, index: u32, enabled: bool) -> Result<()> {
        let (switch, groups) = self.indexed_switch(target, index)?;
        if mem::replace(switch, enabled) != enabled {
            self.dirty |= groups;
        }
        Ok(())
    }

    pub fn is_indexed_enabled(&mut self, target: Enum, index: u32) -> Result<bool> {
        Ok(*self.indexed_switch(target, index)?.0)
    }

    /// What `glEnablei` sets, and what that makes dirty.
    fn indexed_switch(&mut self, target: Enum, index: u32) -> Result<(&mut bool, Dirty)> {
        match target {
            BLEND => self.draw_buffer_index(index).map(|index| (&mut self.pipeline.color.blend[index], Dirty::BLEND)),
            SCISSOR_TEST if self.has(Feature::ViewportArrays) => {
                self.viewport_index(index).map(|index| (&mut self.pipeline.scissor.tests[index], Dirty::SCISSOR))
            }
            _ => Err(GlError::invalid_enum("target", target)),
        }
    }
}

/// The index of front-facing state in a pair.
pub(crate) const FRONT_FACING: usize = 0;
pub(crate) const BACK_FACING: usize = 1;

/// The indices that a `face` argument names.
pub(crate) fn faces(face: Enum) -> Result<Range<usize>> {
    match face {
        FRONT => Ok(FRONT_FACING..BACK_FACING),
        BACK => Ok(BACK_FACING..BACK_FACING + 1),
        FRONT_AND_BACK => Ok(FRONT_FACING..BACK_FACING + 1),
        _ => Err(GlError::invalid_enum("face", face)),
    }
}

pub(crate) fn comparison(argument: &str, function: Enum) -> Result<Enum> {
    if (NEVER..=ALWAYS).contains(&function) { Ok(function) } else { Err(GlError::invalid_enum(argument, function)) }
}

/// A function that `comparison` has passed, in the back end's terms.
pub(crate) fn device_comparison(function: Enum) -> Compare {
    use Compare::*;
    [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always][(function - NEVER) as usize]
}

/// Clamps to [0, 1], and makes 0 of NaN.
pub(crate) fn saturate(number: f32) -> f32 {
    if number >= 0.0 { number.min(1.0) } else { 0.0 }
}
