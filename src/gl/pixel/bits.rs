//! The bits of `glBitmap` and `glPolygonStipple`, read where they lie and a row at a time, since text is made of many small ones.

use std::borrow::Cow;
use std::sync::Arc;

use super::{PixelFormat, PixelSource, zeroed};
use crate::{ClientPtr, Context, Result};

pub(crate) struct Bits<'a> {
    bytes: Cow<'a, [u8]>,
    row_stride: usize,
    first_bit: usize,
    lsb_first: bool,
}

impl Bits<'_> {
    /// From 1 to 16 bits of a row, the leftmost in the highest place.
    #[inline]
    pub fn get(&self, column: u32, row: u32, count: u32) -> u16 {
        let bit = self.first_bit + column as usize;
        let bytes = &self.bytes[row as usize * self.row_stride + bit / 8..];
        let bytes = match *bytes {
            [first, second, third, ..] => [first, second, third, 0],
            [first, second] => [first, second, 0, 0],
            _ => [bytes[0], 0, 0, 0],
        };
        let word = if self.lsb_first { u32::from_le_bytes(bytes).reverse_bits() } else { u32::from_be_bytes(bytes) };
        (((word << (bit % 8)) & !(u32::MAX >> count)) >> u16::BITS) as u16
    }
}

/// In a display list's copy.
fn captured_stride(width: u32) -> usize {
    width.div_ceil(u16::BITS) as usize * size_of::<u16>()
}

impl Context {
    /// `None` if the program passed no bits. A display list's copy must come from `capture_bits`.
    pub(crate) fn unpack_bits<'a>(
        &mut self,
        source: &'a PixelSource,
        [width, height]: [u32; 2],
    ) -> Result<Option<Bits<'a>>> {
        if let PixelSource::Captured(bytes) = source {
            let row_stride = captured_stride(width);
            return Ok(bytes.as_ref().map(|bytes| Bits {
                bytes: bytes[..].into(),
                row_stride,
                first_bit: 0,
                lsb_first: false,
            }));
        }
        let footprint = self.pixel.unpack.footprint(&PixelFormat::BITMAP, [width, height, 1], false)?;
        let (row_stride, first_bit, lsb_first) =
            (footprint.row_stride, footprint.first_bit, self.pixel.unpack.lsb_first);
        let bytes = self.source_bytes(source, footprint.start, footprint.length, 1)?;
        Ok(bytes.map(|bytes| Bits { bytes, row_stride, first_bit, lsb_first }))
    }

    /// The pixel at (x, y) is bit x of word y.
    pub(crate) fn unpack_stipple(&mut self, source: &PixelSource) -> Result<Option<[u32; 32]>> {
        let row =
            |bits: &Bits, y| (u32::from(bits.get(0, y, 16)) << 16 | u32::from(bits.get(16, y, 16))).reverse_bits();
        Ok(self.unpack_bits(source, [32, 32])?.map(|bits| std::array::from_fn(|y| row(&bits, y as u32))))
    }

    /// Copies bits for a display list. A bad size copies nothing: its error comes when the list runs.
    pub(crate) fn capture_bits(&mut self, pointer: ClientPtr, size: [i32; 2]) -> Result<PixelSource> {
        let (source, [width, height]) = (PixelSource::Client(pointer), size.map(|length| length.max(0) as u32));
        let Some(bits) = self.unpack_bits(&source, [width, height])?.filter(|_| width > 0) else {
            return Ok(PixelSource::Captured(None));
        };
        let mut bytes = zeroed(captured_stride(width).checked_mul(height as usize))?;
        for (row, bytes) in (0..).zip(bytes.chunks_exact_mut(captured_stride(width))) {
            for (column, pair) in (0..width).step_by(u16::BITS as usize).zip(bytes.as_chunks_mut().0) {
                *pair = bits.get(column, row, u16::BITS.min(width - column)).to_be_bytes();
            }
        }
        Ok(PixelSource::Captured(Some(Arc::new(bytes))))
    }
}
