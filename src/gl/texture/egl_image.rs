//! Textures as the sources and targets of EGL images.
//!
//! A source keeps its chain, with a place for every level, so that nothing moves it. A target has no chain: its one
//! image lives in the source's. Redefining an image of either moves the rest of that texture to storage of its own.

use std::sync::Arc;

use tachylite_vulkan::{Attachment, Image, ImageKind};

use super::object::{Contents, Level, Shape, Slot};
use super::storage::{Home, describe};
use super::target::MAX_LEVELS;
use super::{ImageFormat, TextureTarget};
use crate::enums::TEXTURE_2D;
use crate::error::one_of;
use crate::{Context, Enum, GlError, ImageRefusal, ImageSource, Name, Result};

const FIRST: Slot = Slot { level: 0, face: 0 };

/// What a texture's images have to do with the window system.
#[derive(Default)]
pub(super) enum Sharing {
    #[default]
    None,
    Source,
    /// With the image that draws sample, if that cannot be the shared one.
    Target(Option<Image>),
    /// They are a surface's or copies of them. Its `SurfaceTexture` has the other reference.
    Surface(Arc<()>),
}

impl Contents {
    /// EGL 1.5 §3.9: an incomplete texture gives only level 0, and only if it has no other.
    fn shareable_shape(&mut self, level: u32) -> std::result::Result<Shape, ImageRefusal> {
        let completeness = self.completeness();
        let needs_mipmaps = self.parameters.sampler.filters().mipmap.is_some();
        let is_complete = completeness.base.is_some() && (completeness.last_level.is_some() || !needs_mipmaps);
        let is_defined = |slot| self.shape(slot).is_some_and(|shape| !shape.is_empty());
        let has_level_0_alone = self.uniform_shape(0).is_some() && !self.slots(1..=MAX_LEVELS - 1).any(is_defined);
        if !(is_complete || (level == 0 && has_level_0_alone)) {
            return Err(ImageRefusal::Unsuitable("the texture is incomplete"));
        }
        self.uniform_shape(level).ok_or(ImageRefusal::NoSuchLevel)
    }
}

impl Context {
    pub(crate) fn share_texture(
        &mut self,
        name: Name,
        source: ImageSource,
    ) -> std::result::Result<(Attachment, ImageFormat), ImageRefusal> {
        let (target, level, layer) = match source {
            ImageSource::Flat { level } => (TextureTarget::D2, level, 0),
            ImageSource::CubeFace { level, face } => (TextureTarget::Cube, level, face),
            ImageSource::Slice { level, slice } => (TextureTarget::D3, level, slice),
            ImageSource::Renderbuffer => return Err(ImageRefusal::Unsuitable("a renderbuffer is no texture")),
        };
        let texture = self.texture_named(name).filter(|texture| texture.target == target);
        let texture = texture.ok_or(ImageRefusal::Unsuitable("the name is not that of a texture of that type"))?;
        let contents = &mut *texture.lock();
        match &contents.sharing {
            Sharing::Target(_) => return Err(ImageRefusal::InUse),
            Sharing::Surface(token) if Arc::strong_count(token) > 1 => return Err(ImageRefusal::InUse),
            _ => {}
        }
        let shape = contents.shareable_shape(level)?;
        if layer >= describe(target, &shape, 1).depth {
            return Err(ImageRefusal::Unsuitable("the texture has no such slice"));
        }
        let leads_here = |first_level: u32| {
            let first = contents.uniform_shape(first_level)?;
            let steps = level - first_level;
            (steps < target.full_chain(first.size) && first.minified(target, steps).matches(&shape))
                .then_some((first_level, first))
        };
        let (first_level, first) = (0..level).find_map(leads_here).unwrap_or((level, shape));
        let chain = self.gather(contents, first_level..=first_level + target.full_chain(first.size) - 1, &first)?;
        contents.sharing = Sharing::Source;
        Ok((Attachment::new(&chain.image, level - chain.first_level, layer), shape.format))
    }

    pub fn egl_image_target_texture(&mut self, target: Enum, handle: usize) -> Result<()> {
        one_of("target", target, &[TEXTURE_2D])?;
        let source = self.egl_image(handle)?;
        if source.format.base.has_stencil() && !source.format.base.has_depth() {
            return Err(GlError::invalid_operation("a texture cannot hold stencil alone"));
        }
        let texture = self.current_texture(TextureTarget::D2);
        let contents = &mut *texture.lock();
        contents.check_mutable()?;
        let [width, height] = source.size();
        let shape = Shape::new([width, height, 1], source.format);
        let Attachment { image, level, first_layer: layer, .. } = source.place.clone();
        // Vulkan has no 2D view of a 3D image's slice to sample.
        let is_slice = image.description().kind == ImageKind::D3;
        let copy = is_slice.then(|| Image::new(&self.device, &describe(TextureTarget::D2, &shape, 1))).transpose()?;
        contents.clear_levels();
        contents.replace(FIRST, Some(Level { home: Some(Home { image, level, layer }), ..shape.into() }));
        contents.sharing = Sharing::Target(copy);
        self.images_changed();
        Ok(())
    }

    /// Where a draw finds the image of an EGL image's target. `None` for any other texture.
    pub(super) fn shared_image_to_sample(&mut self, contents: &Contents) -> Result<Option<Home>> {
        let (Sharing::Target(copy), Some(Level { shape, home: Some(home), .. })) =
            (&contents.sharing, contents.level(FIRST))
        else {
            return Ok(None);
        };
        let Some(copy) = copy else { return Ok(Some(home.clone())) };
        let region = shape.whole(contents.target).region(contents.target, home);
        self.recorder.copy_image(&home.image, &region, copy, 0, [0; 3])?;
        // Any sibling may write to the slice unnoticed, so the next draw has to come here again.
        self.shared.note_change();
        Ok(Some(Home { image: copy.clone(), level: 0, layer: 0 }))
    }

    /// Ends all sharing, as `redefined` is about to be. False if there was none.
    pub(super) fn orphan(&mut self, contents: &mut Contents, redefined: Slot) -> Result<bool> {
        if matches!(std::mem::take(&mut contents.sharing), Sharing::None) {
            return Ok(false);
        }
        contents.chain = None;
        for slot in contents.slots(0..=MAX_LEVELS - 1).filter(|slot| *slot != redefined) {
            if contents.level(slot).is_some_and(|level| level.home.is_some()) {
                let shared = contents.level_mut(slot)?.home.take();
                let own = contents.home(&mut self.recorder, slot);
                contents.level_mut(slot)?.home = shared;
                self.move_image(contents, slot, own?)?;
            }
        }
        Ok(true)
    }
}
