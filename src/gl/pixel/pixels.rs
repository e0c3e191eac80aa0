//! Rows of pixels on the host, and their conversion.

use std::borrow::Cow;

use tachylite_format::layout::{self, Channel, Encoding, Packing};
use tachylite_format::{Converter, DEFAULT_PIXEL, INDEX_SLOT, Layout, Pixel, Swizzle};

use super::transfer::Transfer;
use super::{PixelClass, PixelFormat};
use crate::{GlError, Result};

/// A box of pixels, borrowed from the program or read from an image.
#[derive(Clone, Debug)]
pub(crate) struct Pixels<'a> {
    pub size: [u32; 3],
    pub class: PixelClass,
    pub(super) layout: Layout,
    /// Hides the channels that an image's storage has and its format has not.
    pub(super) swizzle: Swizzle,
    pub(super) bytes: Cow<'a, [u8]>,
    pub(super) start: usize,
    pub(super) row_stride: usize,
    pub(super) slice_stride: usize,
}

/// What happens to pixels on their way into another layout, in this order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Conversion {
    pub transfer: Option<Transfer>,
    /// Luminance is red plus green plus blue, and not red alone.
    pub sum_luminance: bool,
    /// To [0, 1]. Fixed-point layouts saturate anyway.
    pub clamp: bool,
}

/// A fallible allocation of `length` zeros; `None` stands for a length that overflowed.
pub(crate) fn zeroed(length: Option<usize>) -> Result<Vec<u8>> {
    let length = length.ok_or_else(|| GlError::out_of_memory("so many pixels"))?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length)?;
    bytes.resize(length, 0);
    Ok(bytes)
}

/// A fallible copy.
pub(super) fn copied(source: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(source.len())?;
    bytes.extend_from_slice(source);
    Ok(bytes)
}

pub(crate) fn tight_buffer(layout: Layout, size: [u32; 3]) -> Result<Vec<u8>> {
    zeroed(size.into_iter().try_fold(layout.pixel_bytes(), |bytes, count| bytes.checked_mul(count as usize)))
}

/// Whether a layout can hold values outside [0, 1].
fn exceeds_unit_range(layout: Layout) -> bool {
    use layout::Scalar::{U8, U16, U32};
    !matches!(layout.encoding, Encoding::Packed(_) | Encoding::Array(U8 | U16 | U32))
}

impl<'a> Pixels<'a> {
    /// `bytes` are tightly packed.
    pub fn from_bytes(bytes: impl Into<Cow<'a, [u8]>>, layout: Layout, class: PixelClass, size: [u32; 3]) -> Self {
        let row_stride = layout.pixel_bytes() * size[0] as usize;
        let slice_stride = row_stride * size[1] as usize;
        Self {
            size,
            class,
            layout,
            swizzle: Swizzle::IDENTITY,
            bytes: bytes.into(),
            start: 0,
            row_stride,
            slice_stride,
        }
    }

    /// A box of one pixel over and over.
    pub fn repeated(pixel: &[u8], format: &PixelFormat, size: [u32; 3]) -> Self {
        let row = Self::from_bytes(pixel.repeat(size[0] as usize), format.layout, format.class, [size[0], 1, 1]);
        Self { size, row_stride: 0, slice_stride: 0, ..row }
    }

    /// The part of the given box that lies inside.
    pub fn crop(mut self, offset: [u32; 3], size: [u32; 3]) -> Self {
        let strides = [self.layout.pixel_bytes(), self.row_stride, self.slice_stride];
        for axis in 0..3 {
            let skipped = offset[axis].min(self.size[axis]);
            self.size[axis] = size[axis].min(self.size[axis] - skipped);
            self.start += skipped as usize * strides[axis];
        }
        self
    }

    /// Rows become slices and slices rows: GL counts the layers of a 1D array as its height.
    pub fn swap_rows_and_slices(mut self) -> Self {
        self.size.swap(1, 2);
        std::mem::swap(&mut self.row_stride, &mut self.slice_stride);
        self
    }

    pub fn with_swizzle(self, swizzle: Swizzle) -> Self {
        Self { swizzle, ..self }
    }

    /// Whether four unsigned bytes hold each of these colours exactly.
    pub fn has_byte_components(&self) -> bool {
        match self.layout.encoding {
            Encoding::Packed(packing) => packing.bits == [8; 4],
            encoding => encoding == Encoding::Array(layout::Scalar::U8),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    /// Each row with its place: the row and the slice.
    pub(super) fn rows(&self) -> impl Iterator<Item = (u32, u32, &[u8])> {
        let [width, height, depth] = if self.is_empty() { [0; 3] } else { self.size };
        let row_bytes = width as usize * self.layout.pixel_bytes();
        (0..depth).flat_map(move |slice| {
            (0..height).map(move |row| {
                let start = self.start + slice as usize * self.slice_stride + row as usize * self.row_stride;
                (row, slice, &self.bytes[start..][..row_bytes])
            })
        })
    }

    /// A function that converts one of these rows.
    pub(super) fn row_converter(&self, layout: Layout, conversion: &Conversion) -> impl Fn(&[u8], &mut [u8]) {
        let converter = Converter::new(self.layout, self.swizzle, layout);
        let class = self.class;
        let is_color = matches!(class, PixelClass::Color | PixelClass::ColorIndex | PixelClass::Integer);
        let sums = conversion.sum_luminance && layout.channels.contains(&Channel::Luminance);
        let may_exceed = sums || conversion.transfer.is_some() || exceeds_unit_range(self.layout);
        let clamps = conversion.clamp && may_exceed && exceeds_unit_range(layout) && !layout.integer;
        let clamped_slots = if is_color { 4 } else { usize::from(class.has_depth()) };
        let is_plain = conversion.transfer.is_none() && !sums && !clamps;
        let change = move |pixel: &mut Pixel| {
            if let Some(transfer) = &conversion.transfer {
                transfer.apply(class, pixel);
            }
            if sums {
                pixel[0] += pixel[1] + pixel[2];
            }
            if clamps {
                pixel[..clamped_slots].iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0));
            }
        };
        move |source, target| match is_plain {
            true => converter.convert(source, target),
            false => converter.convert_through(source, target, |pixels| pixels.iter_mut().for_each(change)),
        }
    }

    /// Converts every row into `target`, tightly packed.
    pub fn convert_into(&self, layout: Layout, conversion: &Conversion, target: &mut [u8]) {
        let convert = self.row_converter(layout, conversion);
        let row_bytes = (self.size[0] as usize * layout.pixel_bytes()).max(1);
        self.rows()
            .zip(target.chunks_exact_mut(row_bytes))
            .for_each(|((_, _, source), target)| convert(source, target));
    }

    /// Converts every row into its place in a tightly packed box of `size`, which holds them all from `offset` on.
    pub fn convert_into_box(
        &self,
        layout: Layout,
        conversion: &Conversion,
        target: &mut [u8],
        size: [u32; 3],
        offset: [u32; 3],
    ) {
        let (convert, pixel_bytes) = (self.row_converter(layout, conversion), layout.pixel_bytes());
        for (row, slice, source) in self.rows() {
            let rows_before = (offset[2] + slice) as usize * size[1] as usize + (offset[1] + row) as usize;
            let first_pixel = rows_before * size[0] as usize + offset[0] as usize;
            convert(source, &mut target[first_pixel * pixel_bytes..][..self.size[0] as usize * pixel_bytes]);
        }
    }

    pub fn converted(&self, layout: Layout, conversion: &Conversion) -> Result<Vec<u8>> {
        let mut bytes = tight_buffer(layout, self.size)?;
        self.convert_into(layout, conversion, &mut bytes);
        Ok(bytes)
    }

    /// These pixels at `offset` in a flat box of zeros.
    pub fn padded(&self, offset: [u32; 3], size: [u32; 3]) -> Result<Pixels<'static>> {
        let mut bytes = tight_buffer(self.layout, size)?;
        self.convert_into_box(self.layout, &Conversion::default(), &mut bytes, size, offset);
        Ok(Pixels::from_bytes(bytes, self.layout, self.class, size))
    }

    /// Joins these depths with stencil values of the same size.
    pub fn with_stencil(&self, stencil: &Pixels) -> Result<Pixels<'static>> {
        let encoding = match self.layout.encoding {
            Encoding::Packed(_) => Encoding::Packed(Packing::BITS_24_8),
            _ => Encoding::FloatDepthStencil,
        };
        let layout = Layout::new(layout::DEPTH_STENCIL, encoding);
        let mut bytes = tight_buffer(layout, self.size)?;
        let mut joined = vec![DEFAULT_PIXEL; self.size[0] as usize];
        let mut indices = joined.clone();
        let targets = bytes.chunks_exact_mut((joined.len() * layout.pixel_bytes()).max(1));
        for (((_, _, depths), (_, _, stencils)), target) in self.rows().zip(stencil.rows()).zip(targets) {
            self.layout.decode(depths, &mut joined);
            stencil.layout.decode(stencils, &mut indices);
            joined.iter_mut().zip(&indices).for_each(|(pixel, index)| pixel[INDEX_SLOT] = index[INDEX_SLOT]);
            layout.encode(&joined, target);
        }
        Ok(Pixels::from_bytes(bytes, layout, PixelClass::DepthStencil, self.size))
    }
}

#[cfg(test)]
mod tests {
    use tachylite_format::layout::Scalar;

    use super::*;

    const GREY: Layout = Layout::new(layout::LUMINANCE, Encoding::Array(Scalar::U8));

    #[test]
    fn a_crop_stays_inside() {
        let pixels = Pixels::from_bytes((0..12).collect::<Vec<u8>>(), GREY, PixelClass::Color, [3, 2, 2]);
        let cropped = pixels.clone().crop([1, 1, 0], [9, 9, 9]);
        assert_eq!(cropped.converted(GREY, &Conversion::default()).unwrap(), [4, 5, 10, 11]);
        assert_eq!(pixels.crop([0, 7, 0], [1, 1, 1]).rows().count(), 0);
    }

    #[test]
    fn luminance_is_red_or_a_sum() {
        let color = Layout { channels: layout::RGB, ..GREY };
        let pixels = Pixels::from_bytes(vec![10, 20, 30], color, PixelClass::Color, [1; 3]);
        assert_eq!(pixels.converted(GREY, &Conversion::default()).unwrap(), [10]);
        assert_eq!(pixels.converted(GREY, &Conversion { sum_luminance: true, ..Default::default() }).unwrap(), [60]);
    }
}
