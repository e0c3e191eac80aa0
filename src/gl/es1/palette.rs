//! Paletted textures (OES_compressed_paletted_texture), which are expanded when they are given.

use std::sync::Arc;

use crate::enums::*;
use crate::error::non_negative;
use crate::pixel::PixelSource;
use crate::texture::Definition;
use crate::{ClientPtr, Context, Enum, Feature, GlError, Result};

/// The five kinds of entry with indices of 4 bits, then the same with 8.
pub(crate) const PALETTED_FORMATS: std::ops::RangeInclusive<Enum> = PALETTE4_RGB8_OES..=PALETTE8_RGB5_A1_OES;

/// An entry's format, type and size.
const ENTRIES: [(Enum, Enum, usize); 5] = [
    (RGB, UNSIGNED_BYTE, 3),
    (RGBA, UNSIGNED_BYTE, 4),
    (RGB, UNSIGNED_SHORT_5_6_5, 2),
    (RGBA, UNSIGNED_SHORT_4_4_4_4, 2),
    (RGBA, UNSIGNED_SHORT_5_5_5_1, 2),
];

impl Context {
    /// For the commands that take pixels, or change part of an image.
    pub(crate) fn refuse_paletted_format(&self, format: Enum) -> Result<()> {
        if self.has(Feature::Es1) && PALETTED_FORMATS.contains(&format) {
            return Err(GlError::invalid_operation("a paletted image can only be given whole, as compressed data"));
        }
        Ok(())
    }

    /// The data is the palette, and then the indices of levels 0 to `-level`.
    pub(crate) fn paletted_tex_image(&mut self, definition: Definition, length: i32, data: ClientPtr) -> Result<()> {
        let number = (definition.internal_format - PALETTED_FORMATS.start()) as usize;
        let ((format, kind, entry_bytes), index_bits) = (ENTRIES[number % 5], if number < 5 { 4 } else { 8 });
        let width: u16 = non_negative("width", definition.size[0])?;
        let height: u16 = non_negative("height", definition.size[1])?;
        let last_level = definition.level.unsigned_abs();
        if definition.level > 0 || last_level > width.max(height).max(1).ilog2() {
            return Err(GlError::invalid_value("level", "is not minus the number of a level"));
        }
        let size = |level: u32| [width, height].map(|extent| usize::from((extent >> level).max(extent.min(1))));
        let index_bytes = |level| (size(level)[0] * size(level)[1]).div_ceil(8 / index_bits);
        let mut offset = entry_bytes << index_bits;
        if i64::from(length) != offset as i64 + (0..=last_level).map(|level| index_bytes(level) as i64).sum::<i64>() {
            return Err(GlError::invalid_value("imageSize", "does not suit the format, size and levels"));
        }

        for level in 0..=last_level {
            let [width, height] = size(level);
            let mut texels = Vec::new();
            if !data.is_null() {
                let (palette, indices) =
                    (data.bytes(0, entry_bytes << index_bits)?, data.bytes(offset, index_bytes(level))?);
                texels.try_reserve_exact((width * height).saturating_mul(entry_bytes))?;
                for texel in 0..width * height {
                    let index =
                        if index_bits == 8 { indices[texel] } else { indices[texel / 2] >> (4 - texel % 2 * 4) & 15 };
                    texels.extend(&palette[usize::from(index) * entry_bytes..][..entry_bytes]);
                }
            }
            offset += index_bytes(level);
            let size = [width as i32, height as i32, 1];
            let expanded = Definition { level: level as i32, internal_format: format, size, ..definition };
            self.define_from_pixels(
                &expanded,
                format,
                kind,
                &PixelSource::Captured((!data.is_null()).then(|| Arc::new(texels))),
            )?;
        }
        Ok(())
    }
}
