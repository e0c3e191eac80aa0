//! Finds the pixels that the program passed, through the unpack modes (GL 3.3 compatibility §3.7.4).

use std::borrow::Cow;
use std::sync::Arc;

use super::pixels::{copied, tight_buffer};
use super::store::swap_bytes;
use super::{Conversion, PixelFormat, Pixels, StoreModes};
use crate::{ClientPtr, Context, Enum, Result};

/// Where a command's pixels are.
#[derive(Clone, Debug)]
pub(crate) enum PixelSource {
    /// A pointer, or an offset into the unpack buffer.
    Client(ClientPtr),
    /// What a display list copied: tightly packed, in the host's byte order, with a byte for each bit of a bitmap.
    /// `None` if there was nothing to copy.
    Captured(Option<Arc<Vec<u8>>>),
}

impl Context {
    /// `None` if the program passed no pixels.
    pub(crate) fn unpack<'a>(
        &mut self,
        source: &'a PixelSource,
        format: PixelFormat,
        size: [u32; 3],
        volume: bool,
    ) -> Result<Option<Pixels<'a>>> {
        let PixelFormat { layout, class, .. } = format;
        if let PixelSource::Captured(bytes) = source {
            return Ok(bytes.as_ref().map(|bytes| Pixels::from_bytes(&bytes[..], layout, class, size)));
        }
        let modes = self.pixel.unpack;
        let footprint = modes.footprint(&format, size, volume)?;
        let element_bytes = layout.encoding.element_bytes();
        let Some(bytes) = self.source_bytes(source, footprint.start, footprint.length, element_bytes)? else {
            return Ok(None);
        };
        if format.is_bitmap() {
            let mut indices = tight_buffer(layout, size)?;
            for (row, indices) in indices.chunks_exact_mut(size[0].max(1) as usize).enumerate() {
                let bits = &bytes[footprint.row_offset(row as u32 % size[1], row as u32 / size[1])..];
                expand_bits(&modes, bits, footprint.first_bit, indices);
            }
            return Ok(Some(Pixels::from_bytes(indices, layout, class, size)));
        }
        let empty = Pixels::from_bytes(Cow::default(), layout, class, [0; 3]);
        let pixels =
            Pixels { size, bytes, row_stride: footprint.row_stride, slice_stride: footprint.slice_stride, ..empty };
        if modes.swaps(&format) {
            let mut swapped = pixels.converted(layout, &Conversion::default())?;
            swap_bytes(&format, &mut swapped);
            return Ok(Some(Pixels::from_bytes(swapped, layout, class, size)));
        }
        Ok(Some(pixels))
    }

    /// Copies pixels for a display list. Bad arguments copy nothing: their error comes when the list runs.
    pub(crate) fn capture_pixels(
        &mut self,
        pointer: ClientPtr,
        format: Enum,
        kind: Enum,
        size: [i32; 3],
        volume: bool,
    ) -> Result<PixelSource> {
        let (Ok(format), false) = (self.pixel_format(format, kind), size.iter().any(|&count| count < 0)) else {
            return Ok(PixelSource::Captured(None));
        };
        let source = PixelSource::Client(pointer);
        let pixels = self.unpack(&source, format, size.map(i32::cast_unsigned), volume)?;
        let bytes = pixels.map(|pixels| pixels.converted(format.layout, &Conversion::default())).transpose()?;
        Ok(PixelSource::Captured(bytes.map(Arc::new)))
    }

    /// Copies data to which the storage modes do not apply, for a display list.
    pub(crate) fn capture_bytes(&mut self, pointer: ClientPtr, length: usize) -> Result<PixelSource> {
        let source = PixelSource::Client(pointer);
        let bytes = self.source_bytes(&source, 0, length, 1)?.map(|bytes| copied(&bytes)).transpose()?;
        Ok(PixelSource::Captured(bytes.map(Arc::new)))
    }
}

fn expand_bits(modes: &StoreModes, bits: &[u8], first_bit: usize, indices: &mut [u8]) {
    for (column, index) in indices.iter_mut().enumerate() {
        let (byte, mask) = modes.locate_bit(first_bit + column);
        *index = u8::from(bits[byte] & mask != 0);
    }
}
