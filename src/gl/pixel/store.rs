//! The pixel storage modes, and the addresses that they give (GL 3.3 compatibility §3.7.1, §3.7.4).

use super::PixelFormat;
use crate::enums::*;
use crate::error::non_negative;
use crate::{Context, Enum, Feature, GlError, Result, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StoreModes {
    pub swap_bytes: bool,
    pub lsb_first: bool,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
    pub alignment: u32,
}

impl Default for StoreModes {
    fn default() -> Self {
        Self { alignment: 4, ..Self::TIGHT }
    }
}

/// Where a box of pixels lies, in bytes from the program's pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Footprint {
    pub start: usize,
    /// From the first pixel to the end of the last.
    pub length: usize,
    pub row_bytes: usize,
    pub row_stride: usize,
    pub slice_stride: usize,
    /// For a bitmap, how many bits of each row's first byte are skipped.
    pub first_bit: usize,
}

impl StoreModes {
    pub(super) const TIGHT: Self = Self {
        swap_bytes: false,
        lsb_first: false,
        row_length: 0,
        image_height: 0,
        skip_pixels: 0,
        skip_rows: 0,
        skip_images: 0,
        alignment: 1,
    };

    /// The image height and skipped images count only for a `volume`.
    pub(super) fn footprint(&self, format: &PixelFormat, size: [u32; 3], volume: bool) -> Result<Footprint> {
        if size.contains(&0) {
            return Ok(Footprint::default());
        }
        // No product of three 32-bit counts and a pixel's size overflows 128 bits.
        let [width, height, depth] = size.map(u128::from);
        let unless_zero = |mode: u32, otherwise: u128| if mode == 0 { otherwise } else { mode.into() };
        let pixel_bits = if format.is_bitmap() { 1 } else { 8 * format.layout.pixel_bytes() as u128 };
        let (image_height, skip_images) = if volume { (self.image_height, self.skip_images) } else { (0, 0) };

        let row_bits = unless_zero(self.row_length, width) * pixel_bits;
        let row_stride = row_bits.div_ceil(8).next_multiple_of(self.alignment.into());
        let slice_stride = row_stride * unless_zero(image_height, height);
        let skipped_bits = u128::from(self.skip_pixels) * pixel_bits;
        let start = u128::from(skip_images) * slice_stride + u128::from(self.skip_rows) * row_stride + skipped_bits / 8;
        let row_bytes = (skipped_bits % 8 + width * pixel_bits).div_ceil(8);
        let length = (depth - 1) * slice_stride + (height - 1) * row_stride + row_bytes;
        if isize::try_from(start + length).is_err() {
            return Err(GlError::invalid_operation("the pixels would lie beyond the end of memory"));
        }
        Ok(Footprint {
            start: start as usize,
            length: length as usize,
            row_bytes: row_bytes as usize,
            row_stride: row_stride.min(length) as usize,
            slice_stride: slice_stride.min(length) as usize,
            first_bit: (skipped_bits % 8) as usize,
        })
    }

    /// The byte and the mask of a bitmap row's `bit`.
    pub(super) fn locate_bit(&self, bit: usize) -> (usize, u8) {
        (bit / 8, if self.lsb_first { 1 << (bit % 8) } else { 0x80 >> (bit % 8) })
    }

    pub(super) fn swaps(&self, format: &PixelFormat) -> bool {
        self.swap_bytes && format.layout.encoding.element_bytes() > 1
    }
}

impl Footprint {
    /// Where a row begins, counted from `start`.
    pub fn row_offset(&self, row: u32, slice: u32) -> usize {
        row as usize * self.row_stride + slice as usize * self.slice_stride
    }
}

pub(super) fn swap_bytes(format: &PixelFormat, bytes: &mut [u8]) {
    bytes.chunks_exact_mut(format.layout.encoding.element_bytes()).for_each(<[u8]>::reverse);
}

impl Context {
    pub fn pixel_store(&mut self, pname: Enum, value: &Value) -> Result<()> {
        let is_offered = match pname {
            PACK_SWAP_BYTES | UNPACK_SWAP_BYTES | PACK_LSB_FIRST | UNPACK_LSB_FIRST | PACK_IMAGE_HEIGHT
            | PACK_SKIP_IMAGES => !self.is_es(),
            UNPACK_IMAGE_HEIGHT | UNPACK_SKIP_IMAGES => self.has(Feature::UnpackVolumes),
            _ => true,
        };
        let packs = matches!(pname, PACK_SWAP_BYTES..=PACK_ALIGNMENT | PACK_SKIP_IMAGES | PACK_IMAGE_HEIGHT);
        let modes = if packs { &mut self.pixel.pack } else { &mut self.pixel.unpack };
        let count = || non_negative("param", value.int());
        match pname {
            _ if !is_offered => return Err(GlError::invalid_enum("pname", pname)),
            PACK_SWAP_BYTES | UNPACK_SWAP_BYTES => modes.swap_bytes = value.boolean(),
            PACK_LSB_FIRST | UNPACK_LSB_FIRST => modes.lsb_first = value.boolean(),
            PACK_ROW_LENGTH | UNPACK_ROW_LENGTH => modes.row_length = count()?,
            PACK_IMAGE_HEIGHT | UNPACK_IMAGE_HEIGHT => modes.image_height = count()?,
            PACK_SKIP_PIXELS | UNPACK_SKIP_PIXELS => modes.skip_pixels = count()?,
            PACK_SKIP_ROWS | UNPACK_SKIP_ROWS => modes.skip_rows = count()?,
            PACK_SKIP_IMAGES | UNPACK_SKIP_IMAGES => modes.skip_images = count()?,
            PACK_ALIGNMENT | UNPACK_ALIGNMENT => match count()? {
                alignment @ (1 | 2 | 4 | 8) => modes.alignment = alignment,
                _ => return Err(GlError::invalid_value("the alignment", "is not 1, 2, 4 or 8")),
            },
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use tachylite_format::layout;

    use super::*;

    fn rgb_bytes() -> PixelFormat {
        let mut format = PixelFormat { kind: UNSIGNED_BYTE, ..PixelFormat::BITMAP };
        format.layout.channels = layout::RGB;
        format
    }

    #[test]
    fn the_last_row_is_not_padded() {
        let footprint = StoreModes::default().footprint(&rgb_bytes(), [3, 2, 1], false).unwrap();
        assert_eq!((footprint.row_stride, footprint.length), (12, 21));
    }

    #[test]
    fn only_volumes_skip_images() {
        let modes = StoreModes { row_length: 5, image_height: 3, skip_images: 2, skip_pixels: 1, ..Default::default() };
        assert_eq!(modes.footprint(&rgb_bytes(), [2, 2, 1], false).unwrap().start, 3);
        assert_eq!(modes.footprint(&rgb_bytes(), [2, 2, 1], true).unwrap().start, 2 * 3 * 16 + 3);
    }

    #[test]
    fn a_bitmap_can_begin_inside_a_byte() {
        let modes = StoreModes { skip_pixels: 13, ..StoreModes::TIGHT };
        let footprint = modes.footprint(&PixelFormat::BITMAP, [4, 1, 1], false).unwrap();
        assert_eq!((footprint.start, footprint.first_bit, footprint.row_bytes), (1, 5, 2));
    }

    #[test]
    fn sizes_beyond_memory_are_errors() {
        assert!(StoreModes::TIGHT.footprint(&rgb_bytes(), [u32::MAX; 3], true).is_err());
    }
}
