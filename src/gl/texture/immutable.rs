//! Textures whose images are all made at once: `glTexStorage*` and `glTexImage*Multisample`.

use super::define::{check_target_holds, padded, unsigned_size};
use super::object::{Shape, Slot};
use super::storage::{Chain, describe};
use super::target::ImageTarget;
use super::{BaseFormat, Texture, TextureTarget};
use crate::enums::*;
use crate::{Context, Enum, GlError, Result};

fn check_named(texture: &Texture) -> Result<()> {
    if texture.name == 0 { Err(GlError::invalid_operation("the default texture cannot be immutable")) } else { Ok(()) }
}

impl Context {
    /// A whole texture or its proxy, for a command in `N` dimensions.
    fn storage_target<const N: usize>(&self, target: Enum, is_multisample: bool) -> Result<ImageTarget> {
        let named = match self.proxy_target(target) {
            Some(proxy) => proxy,
            None => ImageTarget { target: self.texture_target(target)?, face: 0, is_proxy: false },
        };
        let suits = named.target.dimensions() == N && named.target.is_multisample() == is_multisample;
        if suits && named.target != TextureTarget::Buffer {
            Ok(named)
        } else {
            Err(GlError::invalid_enum("target", target))
        }
    }

    pub fn tex_storage<const N: usize>(
        &mut self,
        target: Enum,
        levels: i32,
        internal: Enum,
        size: [i32; N],
    ) -> Result<()> {
        let named = self.storage_target::<N>(target, false)?;
        let target = named.target;
        let format = self
            .sized_format(internal)
            .filter(|format| format.base != BaseFormat::Stencil && internal != ETC1_RGB8_OES);
        let format = format.ok_or_else(|| GlError::invalid_enum("internalformat", internal))?;
        let shape = Shape::new(unsigned_size(padded(size, 1))?, format);
        if levels < 1 || shape.is_empty() {
            return Err(GlError::invalid_value("the size or the number of levels", "is less than 1"));
        }
        let levels = levels as u32;
        if levels > target.full_chain(shape.size) {
            return Err(GlError::invalid_operation(format_args!("the texture is too small for {levels} levels")));
        }
        check_target_holds(target, &format)?;

        let texture = self.current_or_proxy(named);
        let contents = &mut *texture.lock();
        let within_limits = self.check_limits(target, 0, &shape);
        if named.is_proxy {
            contents.clear_levels();
            if within_limits.is_err() {
                return Ok(());
            }
        } else {
            check_named(&texture)?;
            contents.check_mutable().and(within_limits)?;
            let image = self.recorder.new_image(&describe(target, &shape, levels))?;
            contents.clear_levels();
            contents.chain = Some(Chain { image, first_level: 0 });
            contents.immutable_levels = levels;
            self.images_changed();
        }
        for slot in contents.slots(0..=levels - 1) {
            contents.replace(slot, Some(shape.minified(target, slot.level).into()));
        }
        Ok(())
    }

    pub fn tex_image_multisample<const N: usize>(
        &mut self,
        target: Enum,
        samples: i32,
        internal: Enum,
        size: [i32; N],
        fixed_sample_locations: bool,
        is_immutable: bool,
    ) -> Result<()> {
        const SLOT: Slot = Slot { level: 0, face: 0 };
        let named = self.storage_target::<N>(target, true)?;
        if samples < 1 {
            return Err(GlError::invalid_value("samples", "is less than 1"));
        }
        let (format, size) = (self.renderbuffer_format(internal)?, unsigned_size(padded(size, 1))?);
        if is_immutable && format.sized() != internal {
            return Err(GlError::invalid_enum("internalformat", internal));
        } else if is_immutable && size.contains(&0) {
            return Err(GlError::invalid_value("the size", "is less than 1"));
        }
        let shape = self.sample_count(&format, samples).map(|samples| Shape {
            samples,
            fixed_sample_locations,
            ..Shape::new(size, format)
        });
        let texture = self.current_or_proxy(named);
        match shape {
            Ok(shape) if named.is_proxy => self.define_proxy(named, SLOT, shape),
            Err(_) if named.is_proxy => texture.lock().clear_levels(),
            shape => {
                let shape = shape?;
                self.check_limits(named.target, 0, &shape)?;
                let contents = &mut *texture.lock();
                contents.check_mutable()?;
                if is_immutable {
                    check_named(&texture)?;
                }
                self.define(contents, SLOT, shape, true)?;
                contents.immutable_levels = is_immutable.into();
            }
        }
        Ok(())
    }
}
