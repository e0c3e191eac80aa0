//! The fixed-function vertex and fragment stages.
//!
//! Their state splits in two. What changes the shape of the computation goes into a key, which specialises the GLSL
//! in `shaders/`. The values reach that GLSL as the built-in uniforms that any shader can read.

pub(crate) mod fog;
mod fragment_key;
pub(crate) mod lighting;
pub(crate) mod material;
pub(crate) mod matrix;
pub(crate) mod texture_environment;
pub(crate) mod texture_generation;
pub(crate) mod transform;
mod uniform;
mod vertex_key;

pub(crate) use fragment_key::FixedFragmentKey;
pub(crate) use uniform::dependencies;
pub(crate) use vertex_key::{FixedReads, FixedVertexKey};

use crate::limits::FIXED_TEXTURE_UNITS;
use crate::{Context, GlError, Result};

#[derive(Default)]
pub(crate) struct FixedState {
    matrices: matrix::Matrices,
    pub transform: transform::Transform,
    pub lighting: lighting::Lighting,
    materials: material::Materials,
    generators: [texture_generation::Generators; FIXED_TEXTURE_UNITS],
    /// For each unit, which of S, T, R and Q are generated.
    generated: [[bool; 4]; FIXED_TEXTURE_UNITS],
    texturing: texture_environment::Texturing,
    pub fog: fog::Fog,
    pub color_sum: bool,
}

impl Context {
    /// The active texture unit, which must be one that has coordinates.
    pub(crate) fn fixed_unit(&self) -> Result<usize> {
        match self.active_texture_unit() {
            unit if unit < FIXED_TEXTURE_UNITS => Ok(unit),
            unit => Err(GlError::invalid_operation(format_args!("texture unit {unit} has no coordinates"))),
        }
    }
}

/// A parameter that must lie in a range.
fn within(number: f32, range: std::ops::RangeInclusive<f32>) -> Result<f32> {
    if range.contains(&number) {
        Ok(number)
    } else {
        Err(GlError::invalid_value("param", format_args!("is {number}, outside {} to {}", range.start(), range.end())))
    }
}

/// A `#define` for each switch that is on.
fn define_switches(switches: &[(&str, bool)]) -> String {
    switches.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| format!("#define {name}\n")).collect()
}
