//! Textures as the sources and targets of EGL images.

use std::sync::Arc;

use super::TextureTarget;
use super::object::{Level, Shape, Slot};
use super::storage::{Chain, Home};
use crate::enums::TEXTURE_2D;
use crate::error::one_of;
use crate::{Context, EglImage, Enum, GlError, Name, Result};

const FIRST: Slot = Slot { level: 0, face: 0 };

impl Context {
    /// Level 0 of a 2D texture. `None` if there is no such texture or level.
    pub fn share_texture(&mut self, name: Name) -> Result<Option<Arc<EglImage>>> {
        let Some(texture) = self.texture_named(name).filter(|texture| texture.target == TextureTarget::D2) else {
            return Ok(None);
        };
        let contents = &mut *texture.lock();
        let Some(shape) = contents.shape(FIRST).filter(|shape| !shape.is_empty()) else { return Ok(None) };
        // With a place for every level, no change of filter will move the image.
        let last_level = texture.target.full_chain(shape.size) - 1;
        let chain = self.gather(contents, 0..=last_level, &shape)?;
        contents.is_shared = true;
        Ok(Some(self.new_egl_image(chain.image, shape.format)))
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
        let home = Some(Home { image: source.image.clone(), level: 0, layer: 0 });
        contents.clear_levels();
        contents.replace(FIRST, Some(Level { home, ..Shape::new([width, height, 1], source.format).into() }));
        contents.chain = Some(Chain { image: source.image.clone(), first_level: 0 });
        contents.is_shared = true;
        self.images_changed();
        Ok(())
    }
}
