//! Filling texture images with one value (GL 4.6 §8.21).

use tachylite_vulkan::{Attachment, Blit, Image, ImageDescription};

use super::object::{Contents, Interior, Slot};
use super::selection::Extent;
use super::{BaseFormat, ImageFormat};
use crate::enums::*;
use crate::pixel::{Conversion, PixelClass, Pixels};
use crate::{ClientPtr, Context, Enum, GlError, Name, Result};

/// Room for the largest pixel.
const ZEROS: [u8; 16] = [0; 16];

impl Context {
    /// `value` is one pixel in the program's memory, to which no pixel mode or buffer applies. Null means zeros.
    pub fn clear_tex_image(
        &mut self,
        name: Name,
        level: i32,
        extent: Option<Extent>,
        format: Enum,
        kind: Enum,
        value: ClientPtr,
    ) -> Result<()> {
        let (texture, level) = self.named_level(name, level)?;
        let given = self.pixel_format(format, kind)?;
        let contents = &mut *texture.lock();
        let selection = contents.select(level, extent).map_err(|error| GlError::invalid_operation(error.reason()))?;
        let stored = selection.shape.format;
        if stored.is_compressed() || given.class != class_of(&stored) {
            let (internal, format) = (Named(stored.internal), Named(format));
            return Err(GlError::invalid_operation(format_args!("{internal} cannot be cleared with {format}")));
        }
        let pixel_bytes = given.layout.pixel_bytes();
        let pixel = if value.is_null() { &ZEROS[..pixel_bytes] } else { value.bytes(0, pixel_bytes)? };
        let conversion = Conversion { transfer: None, ..self.conversion_to(&stored, given.class) };
        for (slot, part) in selection.parts {
            let part = Interior { skipped: [0; 3], ..part };
            if selection.shape.samples == 0 {
                self.write_pixels(contents, slot, part, Pixels::repeated(pixel, &given, part.size), &conversion)?;
            } else {
                let texel = Image::new(&self.device, &ImageDescription::flat(stored.storage, 1, 1))?;
                self.store_through(
                    &Pixels::repeated(pixel, &given, [1; 3]),
                    &texel,
                    &texel.whole_level(0),
                    &conversion,
                )?;
                self.stretch_over(contents, slot, part, &texel)?;
            }
        }
        Ok(())
    }

    /// Multisample images cannot be written from memory.
    fn stretch_over(&mut self, contents: &mut Contents, slot: Slot, part: Interior, texel: &Image) -> Result<()> {
        let home = contents.home(&mut self.recorder, slot)?;
        let Interior { offset: [x, y, first_layer], size: [width, height, layers], .. } = part;
        let source = Attachment::new(texel, 0, 0);
        for layer in first_layer..first_layer + layers {
            let destination = Attachment::new(&home.image, home.level, layer);
            let destination_corners = [x, y, x + width, y + height].map(u32::cast_signed);
            self.recorder.blit(&Blit { destination_corners, ..Blit::whole(&source, &destination) })?;
        }
        Ok(())
    }
}

fn class_of(format: &ImageFormat) -> PixelClass {
    match format.base {
        BaseFormat::Depth => PixelClass::Depth,
        BaseFormat::DepthStencil => PixelClass::DepthStencil,
        BaseFormat::Stencil => PixelClass::Stencil,
        _ if format.is_integer() => PixelClass::Integer,
        _ => PixelClass::Color,
    }
}
