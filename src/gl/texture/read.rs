//! Reading texture images back (GL 3.3 compatibility §6.1.4).

use tachylite_format::{Aspect, compressed};

use super::object::{Contents, Slot};
use super::{ImageFormat, TextureTarget};
use crate::enums::*;
use crate::pixel::{Conversion, Packing, PixelClass, Pixels, plane_layout, zeroed};
use crate::{ClientMut, Context, Enum, GlError, Result};

fn can_give(format: &ImageFormat, class: PixelClass) -> bool {
    match class {
        PixelClass::Color | PixelClass::ColorIndex => format.base.is_color() && !format.is_integer(),
        PixelClass::Integer => format.is_integer(),
        _ => class.has_depth() <= format.base.has_depth() && class.has_stencil() <= format.base.has_stencil(),
    }
}

impl Context {
    fn readable_image(&self, target: Enum, level: i32) -> Result<(TextureTarget, Slot)> {
        let (found, face) = self.image_target(target)?;
        if found == TextureTarget::Buffer || found.is_multisample() {
            return Err(GlError::invalid_enum("target", target));
        }
        Ok((found, Slot { level: self.texture_level(found, level)?, face }))
    }

    /// `capacity` is the `bufSize` of the robust form.
    pub fn get_tex_image(
        &mut self,
        target: Enum,
        level: i32,
        format: Enum,
        kind: Enum,
        capacity: Option<i32>,
        destination: ClientMut,
    ) -> Result<()> {
        let (target, slot) = self.readable_image(target, level)?;
        let wanted = self.pixel_format(format, kind)?;
        if matches!(wanted.class, PixelClass::ColorIndex | PixelClass::Stencil) {
            return Err(GlError::invalid_enum("format", format));
        }
        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        let Some(shape) = contents.shape(slot) else { return Ok(()) };
        if !can_give(&shape.format, wanted.class) {
            let (internal, format) = (Named(shape.format.internal), Named(format));
            return Err(GlError::invalid_operation(format_args!("a texture of {internal} cannot be read as {format}")));
        }
        let whole = Packing::whole(wanted, destination, capacity, shape.size_with_border(target));
        let packing = Packing { offset: shape.borders(target), volume: target.dimensions() == 3, ..whole };
        self.check_packing(&packing)?;
        if shape.is_empty() {
            return Ok(());
        }
        let pixels = self.read_level(contents, slot, wanted.class)?;
        self.pack_through(&pixels, &packing, &Conversion::default())
    }

    /// All of an image that is not empty, decoded, in GL's order of axes.
    pub(super) fn read_level(
        &mut self,
        contents: &mut Contents,
        slot: Slot,
        class: PixelClass,
    ) -> Result<Pixels<'static>> {
        let (target, shape) = (contents.target, contents.defined_shape(slot)?);
        let home = contents.home(&self.device, slot)?;
        let (region, storage) = (shape.whole(target).region(target, &home), shape.format.storage);
        let Some(decoded) = storage.info().decoded else {
            let pixels = self.fetch_pixels(&home.image, &shape.format, &region, class)?;
            return Ok(if target == TextureTarget::D1Array { pixels.swap_rows_and_slices() } else { pixels });
        };
        let blocks = self.fetch_bytes(&home.image, &region, Aspect::Color)?;
        let mut texels = zeroed(decoded.size_in_bytes(shape.size))?;
        compressed::decode(storage, [shape.size[0], shape.size[1]], &blocks, &mut texels);
        Ok(Pixels::from_bytes(texels, plane_layout(decoded, Aspect::Color)?, class, shape.size))
    }

    pub fn get_compressed_tex_image(
        &mut self,
        target: Enum,
        level: i32,
        capacity: Option<i32>,
        pointer: ClientMut,
    ) -> Result<()> {
        let (target, slot) = self.readable_image(target, level)?;
        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        let shape = contents.defined_shape(slot)?;
        let format = shape.format.blocks().ok_or_else(|| GlError::invalid_operation("the image is not compressed"))?;
        let length = format.size_in_bytes(shape.size).unwrap_or(0);
        let destination = self.destination(pointer, capacity, 0, length, 1)?;
        let fetched;
        let blocks = if shape.format.storage == format && !shape.is_empty() {
            let home = contents.home(&self.device, slot)?;
            fetched = self.fetch_bytes(&home.image, &shape.whole(target).region(target, &home), Aspect::Color)?;
            &fetched
        } else {
            &contents.level_mut(slot)?.blocks
        };
        // An image that was never written has no blocks.
        self.write_destination(destination, |bytes| {
            if blocks.len() == length { bytes.copy_from_slice(blocks) } else { bytes.fill(0) }
        })
    }
}
