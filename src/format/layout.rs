//! How one uncompressed pixel lies in memory.
//!
//! Client data and storage formats are described by the same [`Layout`], so one converter serves both directions.

/// What a component of a pixel means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    /// Read as red, green and blue alike; written from red.
    Luminance,
    Depth,
    /// A stencil value or a colour index: a whole number, never normalised.
    Index,
}

use Channel::{Alpha, Blue, Depth, Green, Index, Luminance, Red};

/// The components of a pixel, first to last.
pub type Channels = &'static [Channel];

pub const R: Channels = &[Red];
pub const G: Channels = &[Green];
pub const B: Channels = &[Blue];
pub const A: Channels = &[Alpha];
pub const RG: Channels = &[Red, Green];
pub const RGB: Channels = &[Red, Green, Blue];
pub const BGR: Channels = &[Blue, Green, Red];
pub const RGBA: Channels = &[Red, Green, Blue, Alpha];
pub const BGRA: Channels = &[Blue, Green, Red, Alpha];
pub const ABGR: Channels = &[Alpha, Blue, Green, Red];
pub const LUMINANCE: Channels = &[Luminance];
pub const LUMINANCE_ALPHA: Channels = &[Luminance, Alpha];
pub const DEPTH: Channels = &[Depth];
pub const INDEX: Channels = &[Index];
pub const DEPTH_STENCIL: Channels = &[Depth, Index];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F16,
    F32,
}

impl Scalar {
    pub const fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
        }
    }

    pub const fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32)
    }
}

/// Unsigned bit fields in one word of the host's byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packing {
    pub bytes: u8,
    /// The width of each component, first to last; zero where there is none.
    pub bits: [u8; 4],
    /// The first component is in the lowest bits, and not in the highest.
    pub reversed: bool,
}

impl Packing {
    pub const BITS_3_3_2: Self = Self { bytes: 1, bits: [3, 3, 2, 0], reversed: false };
    pub const BITS_2_3_3_REVERSED: Self = Self { reversed: true, ..Self::BITS_3_3_2 };
    pub const BITS_5_6_5: Self = Self { bytes: 2, bits: [5, 6, 5, 0], reversed: false };
    pub const BITS_5_6_5_REVERSED: Self = Self { reversed: true, ..Self::BITS_5_6_5 };
    pub const BITS_4_4_4_4: Self = Self { bytes: 2, bits: [4, 4, 4, 4], reversed: false };
    pub const BITS_4_4_4_4_REVERSED: Self = Self { reversed: true, ..Self::BITS_4_4_4_4 };
    pub const BITS_5_5_5_1: Self = Self { bytes: 2, bits: [5, 5, 5, 1], reversed: false };
    pub const BITS_1_5_5_5_REVERSED: Self = Self { reversed: true, ..Self::BITS_5_5_5_1 };
    pub const BITS_8_8_8_8: Self = Self { bytes: 4, bits: [8, 8, 8, 8], reversed: false };
    pub const BITS_8_8_8_8_REVERSED: Self = Self { reversed: true, ..Self::BITS_8_8_8_8 };
    pub const BITS_10_10_10_2: Self = Self { bytes: 4, bits: [10, 10, 10, 2], reversed: false };
    pub const BITS_2_10_10_10_REVERSED: Self = Self { reversed: true, ..Self::BITS_10_10_10_2 };
    pub const BITS_24_8: Self = Self { bytes: 4, bits: [24, 8, 0, 0], reversed: false };
    pub const LOW_24_BITS: Self = Self { bytes: 4, bits: [24, 0, 0, 0], reversed: true };

    pub fn components(self) -> usize {
        self.bits.iter().filter(|&&bits| bits != 0).count()
    }

    /// The position of a component's lowest bit.
    pub fn shift(self, component: usize) -> u32 {
        let below = if self.reversed { &self.bits[..component] } else { &self.bits[component + 1..] };
        below.iter().map(|&bits| u32::from(bits)).sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// One scalar for each component.
    Array(Scalar),
    Packed(Packing),
    /// Three unsigned floats in a word, red lowest.
    Float11_11_10,
    /// Three 9-bit mantissas, red lowest, under a 5-bit exponent.
    SharedExponent,
    /// A float depth, then a word with the stencil value in its low byte.
    FloatDepthStencil,
}

impl Encoding {
    /// The size of the unit that byte swapping and row alignment go by.
    pub const fn element_bytes(self) -> usize {
        match self {
            Self::Array(scalar) => scalar.bytes(),
            Self::Packed(packing) => packing.bytes as usize,
            Self::Float11_11_10 | Self::SharedExponent | Self::FloatDepthStencil => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub channels: Channels,
    pub encoding: Encoding,
    /// Colour components are whole numbers, and not normalised.
    pub integer: bool,
}

impl Layout {
    pub const fn new(channels: Channels, encoding: Encoding) -> Self {
        Self { channels, encoding, integer: false }
    }

    pub const fn pixel_bytes(self) -> usize {
        match self.encoding {
            Encoding::Array(scalar) => scalar.bytes() * self.channels.len(),
            Encoding::FloatDepthStencil => 8,
            packed => packed.element_bytes(),
        }
    }
}
