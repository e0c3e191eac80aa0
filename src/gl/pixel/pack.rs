//! Returns pixels to the program, through the pack modes (GL 3.3 compatibility §4.3.2).

use std::sync::Arc;

use super::memory::Destination;
use super::store::{Footprint, swap_bytes};
use super::{Conversion, PixelFormat, Pixels, zeroed};
use crate::buffer::BufferObject;
use crate::{ClientMut, Context, Result};

/// How and where the program wants pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    pub format: PixelFormat,
    /// A pointer, or an offset into the pack buffer.
    pub destination: ClientMut,
    /// The `bufSize` of a robust command.
    pub capacity: Option<i32>,
    /// The size that the program asked for, before clipping.
    pub size: [u32; 3],
    /// Where in that box the pixels go. The rest is left as it is.
    pub offset: [u32; 3],
    /// Whether the image height and skipped images count.
    pub volume: bool,
    pub sum_luminance: bool,
    pub clamp: bool,
}

impl Packing {
    /// All of a flat box, with no change to its colours.
    pub fn whole(format: PixelFormat, destination: ClientMut, capacity: Option<i32>, size: [u32; 3]) -> Self {
        Self { format, destination, capacity, size, offset: [0; 3], volume: false, sum_luminance: false, clamp: false }
    }
}

impl Context {
    fn locate_packing(&self, packing: &Packing) -> Result<(Footprint, Destination)> {
        let footprint = self.pixel.pack.footprint(&packing.format, packing.size, packing.volume)?;
        let Footprint { start, length, .. } = footprint;
        let element_bytes = packing.format.layout.encoding.element_bytes();
        Ok((footprint, self.destination(packing.destination, packing.capacity, start, length, element_bytes)?))
    }

    /// Gives the errors that [`Self::pack`] would.
    pub(crate) fn check_packing(&self, packing: &Packing) -> Result<()> {
        self.locate_packing(packing).map(drop)
    }

    /// The pack buffer and the offset in it, if the pixels go there with no gaps, swapping or transfer operations.
    pub(crate) fn plain_pack_buffer(&self, packing: &Packing) -> Result<Option<(Arc<BufferObject>, usize)>> {
        let (footprint, destination) = self.locate_packing(packing)?;
        let is_plain = footprint.row_stride == footprint.row_bytes
            && !self.pixel.pack.swaps(&packing.format)
            && !self.transfer_is_active(packing.format.class);
        Ok(destination.in_buffer().filter(|_| is_plain))
    }

    pub(crate) fn pack(&mut self, pixels: &Pixels, packing: &Packing) -> Result<()> {
        let Packing { sum_luminance, clamp, .. } = *packing;
        self.pack_through(pixels, packing, &Conversion { transfer: self.transfer(pixels.class), sum_luminance, clamp })
    }

    pub(crate) fn pack_through(&mut self, pixels: &Pixels, packing: &Packing, conversion: &Conversion) -> Result<()> {
        let (footprint, destination) = self.locate_packing(packing)?;
        let Packing { format, offset: [left, bottom, front], .. } = *packing;
        let modes = self.pixel.pack;
        let pixel_bytes = format.layout.pixel_bytes();
        let row_bytes = pixels.size[0] as usize * pixel_bytes;
        let mut indices = zeroed(Some(if format.is_bitmap() { row_bytes } else { 0 }))?;
        let convert = pixels.row_converter(format.layout, conversion);
        let write = |bytes: &mut [u8]| {
            for (row, slice, source) in pixels.rows() {
                let target = &mut bytes[footprint.row_offset(bottom + row, front + slice)..];
                if format.is_bitmap() {
                    convert(source, &mut indices);
                    for (column, index) in indices.iter().enumerate() {
                        let (byte, mask) = modes.locate_bit(footprint.first_bit + left as usize + column);
                        target[byte] = if index & 1 == 1 { target[byte] | mask } else { target[byte] & !mask };
                    }
                } else {
                    let target = &mut target[left as usize * pixel_bytes..][..row_bytes];
                    convert(source, target);
                    if modes.swaps(&format) {
                        swap_bytes(&format, target);
                    }
                }
            }
        };
        self.write_destination(destination, write)
    }

    /// The pixel at (x, y) is bit x of word y.
    pub(crate) fn pack_stipple(
        &mut self,
        pattern: &[u32; 32],
        destination: ClientMut,
        capacity: Option<i32>,
    ) -> Result<()> {
        const SIZE: [u32; 3] = [32, 32, 1];
        let bits: Vec<u8> = pattern.iter().flat_map(|word| (0..32).map(move |bit| (word >> bit & 1) as u8)).collect();
        let format = PixelFormat::BITMAP;
        let pixels = Pixels::from_bytes(bits, format.layout, format.class, SIZE);
        self.pack_through(&pixels, &Packing::whole(format, destination, capacity, SIZE), &Conversion::default())
    }
}
