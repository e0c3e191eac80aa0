//! Where a texture's images live on the device.
//!
//! A texture has one chain: an image with consecutive levels, planned from the base level. An image that fits the
//! chain lives there; one that does not has an image of its own. Planning a new chain moves nothing: images stay
//! where they are until the texture is sampled, so that redefining every level copies none.

use std::ops::RangeInclusive;

use tachylite_vulkan::{Attachment, Image, ImageDescription, ImageKind, Recorder};

use super::object::{Contents, Level, Shape, Slot};
use super::{ImageFormat, Texture, TextureTarget};
use crate::{Context, GlError, Result};

#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub image: Image,
    /// The GL level that is the image's level 0.
    pub first_level: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Home {
    pub image: Image,
    pub level: u32,
    /// Not zero only for a cube's face, or an EGL image of a face or a slice.
    pub layer: u32,
}

/// A texture image for a framebuffer to draw to.
#[derive(Clone, Debug)]
pub(crate) struct TextureAttachment {
    pub attachment: Attachment,
    pub format: ImageFormat,
    /// Zero unless multisampled.
    pub samples: u32,
    pub fixed_sample_locations: bool,
    /// False for a level above the base of a texture that is not mipmap complete.
    pub is_in_complete_chain: bool,
}

/// The device's image for `levels` levels from this one on.
pub(super) fn describe(target: TextureTarget, shape: &Shape, levels: u32) -> ImageDescription {
    let [width, height, depth] = target.layers_last(shape.size);
    let (kind, format, samples) = (target.image_kind(), shape.format.storage, shape.samples.max(1));
    ImageDescription { kind, format, width, height, depth: depth * target.faces(), levels, samples }
}

/// Whether an image whose level 0 is `first_level` has a place for this one.
fn has_place(description: &ImageDescription, first_level: u32, level: u32, wanted: &ImageDescription) -> bool {
    level.checked_sub(first_level).is_some_and(|index| {
        index < description.levels
            && description.level_size(index) == wanted.level_size(0)
            && (description.format, description.samples) == (wanted.format, wanted.samples)
    })
}

impl Chain {
    pub fn home(&self, slot: Slot) -> Home {
        Home { image: self.image.clone(), level: slot.level - self.first_level, layer: slot.face }
    }
}

impl Contents {
    fn chain_for(&self, level: u32, shape: &Shape) -> Option<&Chain> {
        let wanted = describe(self.target, shape, 1);
        self.chain.as_ref().filter(|chain| has_place(chain.image.description(), chain.first_level, level, &wanted))
    }

    /// The chain that the base image of this face suggests, with its first level.
    fn plan(&self, face: u32) -> Option<(u32, ImageDescription)> {
        let (mut first_level, max_level) = self.level_range();
        let mut first = self.shape(Slot { level: first_level, face }).filter(|shape| !shape.is_empty())?;
        // Larger levels that lead to the base are likely to become the base.
        while let Some(larger) = first_level.checked_sub(1).and_then(|level| self.shape(Slot { level, face })) {
            if larger.size == first.size || larger.is_empty() || !larger.minified(self.target, 1).matches(&first) {
                break;
            }
            (first_level, first) = (first_level - 1, larger);
        }
        let filters_mipmaps = self.parameters.sampler.filters().mipmap.is_some() && max_level > first_level;
        let has_mipmaps = self.defined_levels().any(|level| level.shape.size != first.size);
        let wants_all = filters_mipmaps || has_mipmaps || self.parameters.generate_mipmap;
        let levels = if wants_all { self.target.full_chain(first.size) } else { 1 };
        Some((first_level, describe(self.target, &first, levels)))
    }

    /// A place in the chain for an image, after planning a new chain if that would have one.
    fn place_in_chain(&mut self, recorder: &mut Recorder, slot: Slot, shape: &Shape) -> Result<Option<Home>> {
        if self.chain_for(slot.level, shape).is_none()
            && let Some((first_level, planned)) = self.plan(slot.face)
            && has_place(&planned, first_level, slot.level, &describe(self.target, shape, 1))
        {
            self.chain = Some(Chain { image: recorder.new_image(&planned)?, first_level });
        }
        Ok(self.chain_for(slot.level, shape).map(|chain| chain.home(slot)))
    }

    /// Where an image that is not empty lives, from now on if it had no home yet.
    pub fn home(&mut self, recorder: &mut Recorder, slot: Slot) -> Result<Home> {
        let Level { shape, home, .. } = self.level_mut(slot)?;
        if let Some(home) = home {
            return Ok(home.clone());
        }
        let shape = *shape;
        let home = match self.place_in_chain(recorder, slot, &shape)? {
            Some(home) => home,
            None => {
                let target = if self.target == TextureTarget::Cube { TextureTarget::D2 } else { self.target };
                Home { image: recorder.new_image(&describe(target, &shape, 1))?, level: 0, layer: 0 }
            }
        };
        Ok(self.level_mut(slot)?.home.insert(home).clone())
    }

    /// Lets go of a chain that no image lives in or would fit.
    pub fn release_unused_chain(&mut self) {
        let Some(chain) = &self.chain else { return };
        let last_level = chain.first_level + chain.image.description().levels - 1;
        let fits = |slot: Slot| self.shape(slot).is_some_and(|shape| self.chain_for(slot.level, &shape).is_some());
        if !self.slots(chain.first_level..=last_level).any(fits) {
            self.chain = None;
        }
    }
}

impl Context {
    /// Brings levels into one chain. `first` is the first one's shape, and images that do not follow from it stay out.
    pub(super) fn gather(
        &mut self,
        contents: &mut Contents,
        levels: RangeInclusive<u32>,
        first: &Shape,
    ) -> Result<Chain> {
        let (target, first_level, last_level) = (contents.target, *levels.start(), *levels.end());
        let last = first.minified(target, last_level - first_level);
        if contents.chain_for(first_level, first).is_none() || contents.chain_for(last_level, &last).is_none() {
            let has_place_for = |(start, planned): &(u32, ImageDescription)| {
                has_place(planned, *start, first_level, &describe(target, first, 1))
                    && last_level < start + planned.levels
            };
            let exact = (first_level, describe(target, first, last_level - first_level + 1));
            let (first_level, description) = contents.plan(0).filter(has_place_for).unwrap_or(exact);
            contents.chain = Some(Chain { image: self.recorder.new_image(&description)?, first_level });
        }
        let chain = contents.chain.clone().ok_or_else(|| GlError::out_of_memory("the texture"))?;
        for slot in contents.slots(levels) {
            if contents.shape(slot).is_some_and(|shape| contents.chain_for(slot.level, &shape).is_some()) {
                self.move_image(contents, slot, chain.home(slot))?;
            }
        }
        Ok(chain)
    }

    pub(super) fn move_image(&mut self, contents: &mut Contents, slot: Slot, to: Home) -> Result<()> {
        let target = contents.target;
        let level = contents.level_mut(slot)?;
        let Some(from) = level.home.as_ref().filter(|from| **from != to) else {
            level.home = Some(to);
            return Ok(());
        };
        let region = level.shape.whole(target).region(target, from);
        self.recorder.copy_image(&from.image, &region, &to.image, to.level, [0, 0, to.layer])?;
        level.home = Some(to);
        contents.sampled.clear();
        self.images_changed();
        Ok(())
    }

    /// `layer` is a face, slice or layer, and `None` is all of them. `None` comes back if there is no such image.
    pub(crate) fn texture_attachment(
        &mut self,
        texture: &Texture,
        level: u32,
        layer: Option<u32>,
    ) -> Result<Option<TextureAttachment>> {
        let contents = &mut *texture.lock();
        let is_cube = texture.target.image_kind() == ImageKind::Cube;
        let slot = Slot { level, face: layer.filter(|_| is_cube).unwrap_or(0) };
        let shape = if layer.is_some() { contents.shape(slot) } else { contents.uniform_shape(level) };
        let Some(shape) = shape.filter(|shape| !shape.is_empty()) else { return Ok(None) };
        let depth = describe(texture.target, &shape, 1).depth;
        if layer.is_some_and(|layer| layer >= depth) {
            return Ok(None);
        }
        if is_cube && layer.is_none() {
            self.gather(contents, level..=level, &shape)?;
        }
        let home = contents.home(&mut self.recorder, slot)?;
        let first_layer = home.layer + layer.filter(|_| !is_cube).unwrap_or(0);
        let layers = if layer.is_some() { 1 } else { depth };
        let attachment = Attachment { layers, ..Attachment::new(&home.image, home.level, first_layer) };
        let Shape { format, samples, fixed_sample_locations, .. } = shape;
        let is_in_complete_chain = contents.can_attach(level);
        Ok(Some(TextureAttachment { attachment, format, samples, fixed_sample_locations, is_in_complete_chain }))
    }
}
