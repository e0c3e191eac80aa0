//! A surface's colours as a texture (EGL 1.5 §3.6, GLX_EXT_texture_from_pixmap).
//!
//! The texture takes the surface's own image where it can, since programs draw to a bound surface although the
//! specifications leave that undefined. Several levels, samples or rows that have to be turned are copied.

use std::sync::{Arc, Weak};

use tachylite_vulkan::{Attachment, Blit, Image};

use super::egl_image::Sharing;
use super::object::{Contents, Shape, Slot};
use super::storage::Chain;
use super::{BaseFormat, ImageFormat, Texture, TextureTarget};
use crate::{Context, Result, ShareGroup};

/// What kind of texture a surface becomes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SurfaceTextureKind {
    pub has_alpha: bool,
    /// Otherwise it is 2D.
    pub is_rectangle: bool,
    /// Whether the surface's top row is the texture's first.
    pub is_inverted: bool,
}

/// The texture that a surface was bound to. Deleting or redefining it undoes the binding.
pub struct SurfaceTexture {
    texture: Weak<Texture>,
    share_group: Weak<ShareGroup>,
    token: Arc<()>,
}

impl SurfaceTexture {
    pub fn is_bound(&self) -> bool {
        Arc::strong_count(&self.token) > 1 && self.texture.upgrade().is_some_and(|texture| !texture.is_deleted())
    }

    /// Leaves the texture with no image. It needs no context.
    pub fn release(self) {
        let (Some(texture), Some(share_group)) = (self.texture.upgrade(), self.share_group.upgrade()) else { return };
        let mut contents = texture.lock();
        if matches!(&contents.sharing, Sharing::Surface(token) if Arc::ptr_eq(token, &self.token)) {
            contents.clear_levels();
            share_group.note_change();
        }
    }
}

impl Context {
    /// Replaces all images of the active unit's texture with `levels`.
    pub fn bind_surface_texture(&mut self, kind: SurfaceTextureKind, levels: &[Image]) -> Result<SurfaceTexture> {
        let texture =
            self.current_texture(if kind.is_rectangle { TextureTarget::Rectangle } else { TextureTarget::D2 });
        let contents = &mut *texture.lock();
        contents.check_mutable()?;
        contents.clear_levels();
        let base = if kind.has_alpha { BaseFormat::Rgba } else { BaseFormat::Rgb };
        for (level, image) in (0..).zip(levels) {
            let description = image.description();
            let format = ImageFormat::of_storage(description.format, base);
            let shape = Shape::new([description.width, description.height, 1], format);
            self.define(contents, Slot { level, face: 0 }, shape, false)?;
        }
        match levels {
            [image] if image.description().samples == 1 && !kind.is_inverted => {
                contents.chain = Some(Chain { image: image.clone(), first_level: 0 });
                contents.home(&mut self.recorder, Slot { level: 0, face: 0 })?;
            }
            _ => self.copy_surface(contents, levels, kind.is_inverted)?,
        }
        self.images_changed();
        self.follow_base_level(contents, Slot { level: 0, face: 0 })?;
        let token = Arc::new(());
        contents.sharing = Sharing::Surface(token.clone());
        Ok(SurfaceTexture { texture: Arc::downgrade(&texture), share_group: Arc::downgrade(&self.shared), token })
    }

    fn copy_surface(&mut self, contents: &mut Contents, levels: &[Image], is_inverted: bool) -> Result<()> {
        for (level, image) in (0..).zip(levels) {
            let home = contents.home(&mut self.recorder, Slot { level, face: 0 })?;
            let format = image.description().format.to_linear();
            let source = Attachment { format, ..Attachment::new(image, 0, 0) };
            let destination = Attachment { format, ..Attachment::new(&home.image, home.level, 0) };
            let mut blit = Blit::whole(&source, &destination);
            if is_inverted {
                blit.source_corners.swap(1, 3);
            }
            self.recorder.blit(&blit)?;
        }
        Ok(())
    }
}
