//! The general way between any [`Layout`] and numbers.
//!
//! A double holds every component of every format exactly, so colours, integers, depths and indices share one path.

use half::f16;

use crate::layout::{Channel, Encoding, Layout, Packing, Scalar};
use crate::small_float;

/// Red, green, blue and alpha; or a depth at [`DEPTH_SLOT`] and an index at [`INDEX_SLOT`].
pub type Pixel = [f64; 4];

pub const DEPTH_SLOT: usize = 0;
pub const INDEX_SLOT: usize = 1;
/// The value of the components that a layout lacks.
pub const DEFAULT_PIXEL: Pixel = [0.0, 0.0, 0.0, 1.0];

impl Channel {
    pub(crate) const fn slot(self) -> usize {
        match self {
            Self::Red | Self::Luminance => 0,
            Self::Green => 1,
            Self::Blue => 2,
            Self::Alpha => 3,
            Self::Depth => DEPTH_SLOT,
            Self::Index => INDEX_SLOT,
        }
    }
}

/// How a number maps to an integer field of a given range.
#[derive(Clone, Copy)]
enum Quantity {
    Normalized,
    /// Saturates.
    Integer,
    /// Keeps its low bits.
    Index,
}

impl Quantity {
    fn decode(self, stored: f64, largest: f64) -> f64 {
        match self {
            Self::Normalized => (stored / largest).max(-1.0),
            Self::Integer | Self::Index => stored,
        }
    }

    fn encode(self, value: f64, smallest: i64, largest: i64) -> i64 {
        match self {
            Self::Normalized => {
                let scaled = value * largest as f64;
                ((scaled + 0.5f64.copysign(scaled)) as i64).clamp(smallest.max(-largest), largest)
            }
            Self::Integer => (value as i64).clamp(smallest, largest),
            Self::Index => value as i64 & largest,
        }
    }
}

impl Scalar {
    /// The range of an integer scalar.
    pub(crate) const fn range(self) -> (i64, i64) {
        let bits = 8 * self.bytes() as u32;
        match self {
            Self::I8 | Self::I16 | Self::I32 => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            _ => (0, (1 << bits) - 1),
        }
    }

    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::U8 => bytes[0].into(),
            Self::I8 => (bytes[0] as i8).into(),
            Self::U16 => read_word(bytes, 2).into(),
            Self::I16 => (read_word(bytes, 2) as i16).into(),
            Self::U32 => read_word(bytes, 4).into(),
            Self::I32 => (read_word(bytes, 4) as i32).into(),
            Self::F16 => f16::from_bits(read_word(bytes, 2) as u16).into(),
            Self::F32 => f32::from_bits(read_word(bytes, 4)).into(),
        }
    }

    fn decode(self, quantity: Quantity, bytes: &[u8]) -> f64 {
        let stored = self.read(bytes);
        if self.is_float() { stored } else { quantity.decode(stored, self.range().1 as f64) }
    }

    pub(crate) fn encode_one(self, integer: bool, bytes: &mut [u8]) {
        self.encode(if integer { Quantity::Integer } else { Quantity::Normalized }, 1.0, bytes);
    }

    fn encode(self, quantity: Quantity, value: f64, bytes: &mut [u8]) {
        let word = match self {
            Self::F16 => f16::from_f32(value as f32).to_bits().into(),
            Self::F32 => (value as f32).to_bits(),
            _ => quantity.encode(value, self.range().0, self.range().1) as u32,
        };
        write_word(bytes, self.bytes(), word);
    }
}

pub(crate) fn read_word(bytes: &[u8], size: usize) -> u32 {
    match size {
        1 => bytes[0].into(),
        2 => u16::from_ne_bytes([bytes[0], bytes[1]]).into(),
        _ => u32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
    }
}

fn write_word(bytes: &mut [u8], size: usize, word: u32) {
    match size {
        1 => bytes[0] = word as u8,
        2 => bytes[..2].copy_from_slice(&(word as u16).to_ne_bytes()),
        _ => bytes[..4].copy_from_slice(&word.to_ne_bytes()),
    }
}

impl Packing {
    /// The position and the largest value of a component.
    pub(crate) fn field(self, component: usize) -> (u32, u32) {
        (self.shift(component), (1 << self.bits[component]) - 1)
    }
}

impl Layout {
    fn quantity(self, channel: Channel) -> Quantity {
        match channel {
            Channel::Index => Quantity::Index,
            _ if self.integer => Quantity::Integer,
            _ => Quantity::Normalized,
        }
    }

    /// Reads as many pixels as both slices hold.
    pub fn decode(self, bytes: &[u8], pixels: &mut [Pixel]) {
        pixels.fill(DEFAULT_PIXEL);
        for (component, &channel) in self.channels.iter().enumerate() {
            let (slot, quantity) = (channel.slot(), self.quantity(channel));
            let pairs = bytes.chunks_exact(self.pixel_bytes()).zip(pixels.iter_mut().map(|pixel| &mut pixel[slot]));
            match self.encoding {
                Encoding::Array(scalar) => {
                    let offset = component * scalar.bytes();
                    pairs.for_each(|(bytes, value)| *value = scalar.decode(quantity, &bytes[offset..]));
                }
                Encoding::Packed(packing) => {
                    let (shift, largest) = packing.field(component);
                    for (bytes, value) in pairs {
                        let stored = read_word(bytes, bytes.len()) >> shift & largest;
                        *value = quantity.decode(stored.into(), largest.into());
                    }
                }
                Encoding::Float11_11_10 => {
                    pairs.for_each(|(bytes, value)| *value = small_float::decode_11_11_10(read_word(bytes, 4))[slot]);
                }
                Encoding::SharedExponent => pairs
                    .for_each(|(bytes, value)| *value = small_float::decode_shared_exponent(read_word(bytes, 4))[slot]),
                Encoding::FloatDepthStencil if channel == Channel::Depth => {
                    pairs.for_each(|(bytes, value)| *value = Scalar::F32.read(bytes));
                }
                Encoding::FloatDepthStencil => {
                    pairs.for_each(|(bytes, value)| *value = (read_word(&bytes[4..], 4) & 0xff).into());
                }
            }
        }
        if self.channels.contains(&Channel::Luminance) {
            pixels.iter_mut().for_each(|pixel| *pixel = [pixel[0], pixel[0], pixel[0], pixel[3]]);
        }
    }

    /// Writes as many pixels as both slices hold. Values beyond a fixed-point range saturate.
    pub fn encode(self, pixels: &[Pixel], bytes: &mut [u8]) {
        let pairs = pixels.iter().zip(bytes.chunks_exact_mut(self.pixel_bytes()));
        match self.encoding {
            Encoding::Array(scalar) => {
                for (pixel, bytes) in pairs {
                    for (&channel, bytes) in self.channels.iter().zip(bytes.chunks_exact_mut(scalar.bytes())) {
                        scalar.encode(self.quantity(channel), pixel[channel.slot()], bytes);
                    }
                }
            }
            Encoding::Packed(packing) => {
                let fields: [_; 4] = std::array::from_fn(|component| packing.field(component));
                for (pixel, bytes) in pairs {
                    let word = self.channels.iter().zip(fields).fold(0, |word, (&channel, (shift, largest))| {
                        word | (self.quantity(channel).encode(pixel[channel.slot()], 0, largest.into()) as u32) << shift
                    });
                    write_word(bytes, packing.bytes.into(), word);
                }
            }
            Encoding::Float11_11_10 => pairs.for_each(|(&[red, green, blue, _], bytes)| {
                write_word(bytes, 4, small_float::encode_11_11_10([red, green, blue]));
            }),
            Encoding::SharedExponent => pairs.for_each(|(&[red, green, blue, _], bytes)| {
                write_word(bytes, 4, small_float::encode_shared_exponent([red, green, blue]));
            }),
            Encoding::FloatDepthStencil => pairs.for_each(|(pixel, bytes)| {
                write_word(bytes, 4, (pixel[DEPTH_SLOT] as f32).to_bits());
                write_word(&mut bytes[4..], 4, pixel[INDEX_SLOT] as i64 as u32 & 0xff);
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Format;
    use crate::layout::{BGRA, DEPTH_STENCIL, INDEX, LUMINANCE_ALPHA, RGB, RGBA};

    fn decoded(layout: Layout, bytes: &[u8]) -> Pixel {
        let mut pixel = [DEFAULT_PIXEL];
        layout.decode(bytes, &mut pixel);
        pixel[0]
    }

    fn encoded(layout: Layout, pixel: Pixel) -> Vec<u8> {
        let mut bytes = vec![0; layout.pixel_bytes()];
        layout.encode(&[pixel], &mut bytes);
        bytes
    }

    #[test]
    fn packed_components_run_from_the_top_unless_reversed() {
        let packed = |channels, packing| Layout::new(channels, Encoding::Packed(packing));
        let red = [1.0, 0.0, 0.0, 0.0];
        assert_eq!(encoded(packed(RGB, Packing::BITS_5_6_5), red), 0xf800u16.to_ne_bytes());
        assert_eq!(encoded(packed(RGB, Packing::BITS_2_3_3_REVERSED), red), [0x07]);
        assert_eq!(encoded(packed(BGRA, Packing::BITS_1_5_5_5_REVERSED), red), 0x7c00u16.to_ne_bytes());
        assert_eq!(encoded(packed(RGBA, Packing::BITS_10_10_10_2), red), 0xffc0_0000u32.to_ne_bytes());
        let depth_stencil = packed(DEPTH_STENCIL, Packing::BITS_24_8);
        assert_eq!(decoded(depth_stencil, &0xffff_ff05u32.to_ne_bytes())[..2], [1.0, 5.0]);
    }

    #[test]
    fn luminance_fills_three_components() {
        assert_eq!(decoded(Layout::new(LUMINANCE_ALPHA, Encoding::Array(Scalar::U8)), &[255, 0]), [1.0, 1.0, 1.0, 0.0]);
    }

    #[test]
    fn colours_saturate_and_indices_wrap() {
        let signed = Layout::new(RGBA, Encoding::Array(Scalar::I8));
        assert_eq!(encoded(signed, [-2.0, 2.0, f64::NAN, 0.5]), [0x81, 0x7f, 0, 64]);
        assert_eq!(encoded(Layout { integer: true, ..signed }, [-200.0, 200.0, 0.0, 5.0]), [0x80, 0x7f, 0, 5]);
        assert_eq!(encoded(Layout::new(INDEX, Encoding::Array(Scalar::U8)), [0.0, 257.0, 0.0, 0.0]), [1]);
    }

    #[test]
    fn every_storage_format_keeps_what_it_stored() {
        for format in Format::ALL {
            let Some(layout) = format.info().layout else { continue };
            assert_eq!(layout.pixel_bytes(), format.info().block_bytes as usize);
            let stored = encoded(layout, [0.3, 1.0, 0.7, 1.0]);
            assert_eq!(encoded(layout, decoded(layout, &stored)), stored, "{format:?}");
        }
    }
}
