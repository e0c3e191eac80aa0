//! Hints, which are kept for queries and change nothing.

use crate::enums::*;
use crate::error::one_of;
use crate::state::{Variable, saved};
use crate::{Context, Dirty, Enum, Feature, GlError, Result};

const TARGETS: [(Enum, Feature); 8] = [
    (PERSPECTIVE_CORRECTION_HINT, Feature::Legacy),
    (POINT_SMOOTH_HINT, Feature::Legacy),
    (LINE_SMOOTH_HINT, Feature::Desktop),
    (POLYGON_SMOOTH_HINT, Feature::Desktop),
    (FOG_HINT, Feature::Legacy),
    (GENERATE_MIPMAP_HINT, Feature::OutsideCore),
    (TEXTURE_COMPRESSION_HINT, Feature::Desktop),
    (FRAGMENT_SHADER_DERIVATIVE_HINT, Feature::Derivatives),
];

/// In the order of `TARGETS`.
#[derive(Clone)]
pub(crate) struct Hints([Enum; TARGETS.len()]);

impl Default for Hints {
    fn default() -> Self {
        Self([DONT_CARE; TARGETS.len()])
    }
}

impl Context {
    pub fn hint(&mut self, target: Enum, mode: Enum) -> Result<()> {
        let index = TARGETS.iter().position(|&(name, feature)| name == target && self.has(feature));
        let index = index.ok_or_else(|| GlError::invalid_enum("target", target))?;
        self.pipeline.hints.0[index] = one_of("mode", mode, &[FASTEST, NICEST, DONT_CARE])?;
        Ok(())
    }
}

const fn hint<const INDEX: usize>() -> Variable {
    Variable::computed(TARGETS[INDEX].0, |context| context.pipeline.hints.0[INDEX].into()).needs(TARGETS[INDEX].1)
}

pub(crate) static STATE: &[Variable] = &[
    Variable::unnamed(saved!(pipeline.hints)).group(HINT_BIT, Dirty::empty()),
    hint::<0>(),
    hint::<1>(),
    hint::<2>(),
    hint::<3>(),
    hint::<4>(),
    hint::<5>(),
    hint::<6>(),
    hint::<7>(),
];
