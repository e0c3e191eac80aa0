//! The multisample fragment operations.

use super::saturate;
use crate::enums::*;
use crate::error::index_below;
use crate::state::{Variable, stored, switch};
use crate::{Bitfield, Context, Dirty, Feature, Result};

/// One word covers 32 samples, which is more than any framebuffer has.
const MASK_WORDS: usize = 1;

#[derive(Clone)]
pub(crate) struct Multisample {
    pub enabled: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    pub coverage: bool,
    pub coverage_value: f32,
    pub coverage_invert: bool,
    pub mask: bool,
    pub mask_value: Bitfield,
    pub sample_shading: bool,
    /// The fraction of a pixel's samples that sample shading shades apart.
    pub least_shaded: f32,
}

impl Default for Multisample {
    fn default() -> Self {
        Self {
            enabled: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            coverage: false,
            coverage_value: 1.0,
            coverage_invert: false,
            mask: false,
            mask_value: Bitfield::MAX,
            sample_shading: false,
            least_shaded: 0.0,
        }
    }
}

impl Context {
    pub fn sample_coverage(&mut self, value: f32, invert: bool) -> Result<()> {
        self.dirty.assign(Dirty::MULTISAMPLE, &mut self.pipeline.multisample.coverage_value, saturate(value));
        self.dirty.assign(Dirty::MULTISAMPLE, &mut self.pipeline.multisample.coverage_invert, invert);
        Ok(())
    }

    pub fn min_sample_shading(&mut self, value: f32) -> Result<()> {
        self.dirty.assign(Dirty::MULTISAMPLE, &mut self.pipeline.multisample.least_shaded, saturate(value));
        Ok(())
    }

    pub fn sample_mask(&mut self, word: u32, mask: Bitfield) -> Result<()> {
        index_below("maskNumber", word, MASK_WORDS)?;
        self.dirty.assign(Dirty::MULTISAMPLE, &mut self.pipeline.multisample.mask_value, mask);
        Ok(())
    }
}

const ALPHA_USE: Dirty = Dirty::MULTISAMPLE.union(Dirty::VARIANT);

pub(crate) static STATE: &[Variable] = &[
    switch!(MULTISAMPLE, pipeline.multisample.enabled).group(MULTISAMPLE_BIT, ALPHA_USE.union(Dirty::RASTER)).desktop(),
    switch!(SAMPLE_ALPHA_TO_COVERAGE, pipeline.multisample.alpha_to_coverage).group(MULTISAMPLE_BIT, ALPHA_USE),
    switch!(SAMPLE_ALPHA_TO_ONE, pipeline.multisample.alpha_to_one).group(MULTISAMPLE_BIT, ALPHA_USE).desktop(),
    switch!(SAMPLE_COVERAGE, pipeline.multisample.coverage).group(MULTISAMPLE_BIT, Dirty::MULTISAMPLE),
    stored!(SAMPLE_COVERAGE_VALUE, pipeline.multisample.coverage_value).group(MULTISAMPLE_BIT, Dirty::MULTISAMPLE),
    stored!(SAMPLE_COVERAGE_INVERT, pipeline.multisample.coverage_invert).group(MULTISAMPLE_BIT, Dirty::MULTISAMPLE),
    switch!(SAMPLE_SHADING, pipeline.multisample.sample_shading)
        .group(MULTISAMPLE_BIT, Dirty::MULTISAMPLE)
        .needs(Feature::SampleShading),
    stored!(MIN_SAMPLE_SHADING_VALUE, pipeline.multisample.least_shaded)
        .group(MULTISAMPLE_BIT, Dirty::MULTISAMPLE)
        .needs(Feature::SampleShading),
    switch!(SAMPLE_MASK, pipeline.multisample.mask).group(0, Dirty::MULTISAMPLE).needs(Feature::MultisampleTextures),
    Variable::indexed(SAMPLE_MASK_VALUE, |context, word| {
        index_below("index", word, MASK_WORDS)?;
        Ok(context.pipeline.multisample.mask_value.into())
    })
    .needs(Feature::MultisampleTextures),
    Variable::computed(MAX_SAMPLE_MASK_WORDS, |_| MASK_WORDS.into()).needs(Feature::MultisampleTextures),
];
