//! Whether a texture can be sampled (GL 3.3 compatibility §3.9.14).

use super::object::{Contents, Shape, Slot};
use super::sampler::SamplerState;
use super::target::MAX_LEVELS;
use crate::Context;

/// What follows from a texture's images and its range of levels, whatever the sampler.
#[derive(Clone, Copy, Debug)]
pub(super) struct Completeness {
    pub base_level: u32,
    /// The base image, unless it is missing or empty, or a cube's faces differ.
    pub base: Option<Shape>,
    /// The last level, if all down to it are consistent.
    pub last_level: Option<u32>,
}

impl Contents {
    /// The base and maximum levels, which an immutable texture keeps within its own (ES 3.0 §3.8.10).
    pub fn level_range(&self) -> (u32, u32) {
        let (base, max) = (self.parameters.base_level, self.parameters.max_level);
        match self.immutable_levels.checked_sub(1) {
            Some(last) => (base.min(last), max.clamp(base.min(last), last)),
            None => (base, max),
        }
    }

    /// The level at which mipmaps of this base image end.
    pub fn last_mipmap(&self, base: &Shape) -> u32 {
        let (base_level, max_level) = self.level_range();
        max_level.min(base_level + self.target.full_chain(base.size) - 1).min(MAX_LEVELS - 1)
    }

    /// The image that all faces of a level agree on.
    pub fn uniform_shape(&self, level: u32) -> Option<Shape> {
        let first = self.shape(Slot { level, face: 0 }).filter(|shape| !shape.is_empty())?;
        let agrees = |slot| self.shape(slot).is_some_and(|shape| shape.matches(&first));
        self.slots(level..=level).all(agrees).then_some(first)
    }

    /// Whether a framebuffer can be complete with this level attached (ES 3.0 §4.4.4.1). Levels outside the range
    /// pass against the specification, since programs draw to one level while they sample only its neighbour.
    pub fn can_attach(&mut self, level: u32) -> bool {
        let Completeness { base_level, last_level, .. } = self.completeness();
        self.immutable_levels != 0 || level <= base_level || last_level.is_some()
    }

    pub fn completeness(&mut self) -> Completeness {
        if let Some(known) = self.completeness {
            return known;
        }
        let (base_level, _) = self.level_range();
        let base = self.uniform_shape(base_level);
        let last_level = base.and_then(|base| {
            let last = self.last_mipmap(&base);
            let follows = |level| {
                let expected = base.minified(self.target, level - base_level);
                self.uniform_shape(level).is_some_and(|shape| shape.matches(&expected))
            };
            (base_level <= last && (base_level..=last).all(follows)).then_some(last)
        });
        *self.completeness.insert(Completeness { base_level, base, last_level })
    }
}

impl Context {
    /// The base image, if the texture is complete with this sampler.
    pub(super) fn complete_base(&self, contents: &mut Contents, sampler: &SamplerState) -> Option<Shape> {
        let Completeness { base, last_level, .. } = contents.completeness();
        let has_levels = last_level.is_some() || sampler.filters().mipmap.is_none();
        let can_filter = |base: &Shape| sampler.is_nearest() || self.is_filterable(&base.format, sampler.compares());
        base.filter(|base| contents.target.is_multisample() || (has_levels && can_filter(base)))
    }
}
