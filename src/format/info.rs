//! What is known about each storage format, and the constructors of the table's rows.

use crate::Format;
use crate::layout::{self, Channel, Channels, Encoding, Layout, Packing, Scalar};

/// How the colour components, or the depth, of a format are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Unorm,
    Snorm,
    Uint,
    Sint,
    Float,
}

impl Kind {
    pub const fn is_integer(self) -> bool {
        matches!(self, Self::Uint | Self::Sint)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aspect {
    Color,
    Depth,
    Stencil,
}

#[derive(Clone, Copy, Debug)]
pub struct FormatInfo {
    pub kind: Kind,
    /// Bytes in a block. Nominal for combined depth and stencil, which travels one [`Format::plane`] at a time.
    pub block_bytes: u32,
    /// A block's width and height in texels: 4 if compressed, otherwise 1.
    pub block_extent: u32,
    /// Red, green, blue and alpha.
    pub color_bits: [u8; 4],
    pub depth_bits: u8,
    pub stencil_bits: u8,
    /// `None` for compressed formats, and for combined depth and stencil.
    pub layout: Option<Layout>,
    /// For an sRGB format, the one with the same bits and no transfer function.
    pub linear: Option<Format>,
    /// For a compressed format, the one that it decodes to.
    pub decoded: Option<Format>,
}

impl Format {
    /// The value of the `VkFormat`.
    pub const fn vulkan_number(self) -> i32 {
        self as i32
    }

    pub fn from_vulkan_number(number: i32) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.vulkan_number() == number)
    }

    pub const fn kind(self) -> Kind {
        self.info().kind
    }

    pub const fn is_color(self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    pub const fn has_depth(self) -> bool {
        self.info().depth_bits != 0
    }

    pub const fn has_stencil(self) -> bool {
        self.info().stencil_bits != 0
    }

    /// Whether this is a colour format of whole numbers.
    pub const fn is_integer(self) -> bool {
        self.is_color() && self.kind().is_integer()
    }

    pub const fn is_compressed(self) -> bool {
        self.info().block_extent > 1
    }

    pub const fn is_srgb(self) -> bool {
        self.info().linear.is_some()
    }

    /// The same bits with no transfer function: itself, unless it is sRGB.
    pub fn to_linear(self) -> Self {
        self.info().linear.unwrap_or(self)
    }

    /// The same bits read as sRGB, if there is such a format.
    pub fn to_srgb(self) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.info().linear == Some(self.to_linear()))
    }

    pub const fn aspects(self) -> &'static [Aspect] {
        match (self.has_depth(), self.has_stencil()) {
            (false, false) => &[Aspect::Color],
            (true, false) => &[Aspect::Depth],
            (false, true) => &[Aspect::Stencil],
            (true, true) => &[Aspect::Depth, Aspect::Stencil],
        }
    }

    /// The format in which one aspect travels between an image and a buffer.
    pub const fn plane(self, aspect: Aspect) -> Self {
        match (self, aspect) {
            (_, Aspect::Stencil) => Self::S8Uint,
            (Self::D24UnormS8Uint, _) => Self::X8D24UnormPack32,
            (Self::D32SfloatS8Uint, _) => Self::D32Sfloat,
            _ => self,
        }
    }

    /// Bytes in a tightly packed box of texels, or `None` if that overflows.
    pub fn size_in_bytes(self, [width, height, depth]: [u32; 3]) -> Option<usize> {
        let FormatInfo { block_bytes, block_extent, .. } = *self.info();
        [width.div_ceil(block_extent), height.div_ceil(block_extent), depth]
            .into_iter()
            .try_fold(block_bytes as usize, |size, count| size.checked_mul(count as usize))
    }
}

impl FormatInfo {
    const fn blank(kind: Kind, block_bytes: u32) -> Self {
        Self {
            kind,
            block_bytes,
            block_extent: 1,
            color_bits: [0; 4],
            depth_bits: 0,
            stencil_bits: 0,
            layout: None,
            linear: None,
            decoded: None,
        }
    }

    const fn plain(kind: Kind, channels: Channels, encoding: Encoding, bits: [u8; 4]) -> Self {
        let layout = Layout { channels, encoding, integer: kind.is_integer() };
        let mut info = Self { layout: Some(layout), ..Self::blank(kind, layout.pixel_bytes() as u32) };
        let mut component = 0;
        while component < channels.len() {
            match channels[component] {
                Channel::Red | Channel::Luminance => info.color_bits[0] = bits[component],
                Channel::Green => info.color_bits[1] = bits[component],
                Channel::Blue => info.color_bits[2] = bits[component],
                Channel::Alpha => info.color_bits[3] = bits[component],
                Channel::Depth => info.depth_bits = bits[component],
                Channel::Index => info.stencil_bits = bits[component],
            }
            component += 1;
        }
        info
    }

    pub(crate) const fn srgb(self, linear: Format) -> Self {
        Self { linear: Some(linear), ..self }
    }
}

pub(crate) const fn array(kind: Kind, channels: Channels, scalar: Scalar) -> FormatInfo {
    FormatInfo::plain(kind, channels, Encoding::Array(scalar), [8 * scalar.bytes() as u8; 4])
}

pub(crate) const fn packed(kind: Kind, channels: Channels, packing: Packing) -> FormatInfo {
    FormatInfo::plain(kind, channels, Encoding::Packed(packing), packing.bits)
}

pub(crate) const fn small_floats(encoding: Encoding, bits: [u8; 4]) -> FormatInfo {
    FormatInfo::plain(Kind::Float, layout::RGB, encoding, bits)
}

pub(crate) const fn depth(kind: Kind, bits: u8, encoding: Encoding) -> FormatInfo {
    FormatInfo::plain(kind, layout::DEPTH, encoding, [bits; 4])
}

pub(crate) const fn stencil() -> FormatInfo {
    array(Kind::Uint, layout::INDEX, Scalar::U8)
}

pub(crate) const fn depth_stencil(kind: Kind, depth_bits: u8, block_bytes: u32) -> FormatInfo {
    FormatInfo { depth_bits, stencil_bits: 8, ..FormatInfo::blank(kind, block_bytes) }
}

pub(crate) const fn compressed(kind: Kind, block_bytes: u32, color_bits: [u8; 4], decoded: Format) -> FormatInfo {
    FormatInfo { block_extent: 4, color_bits, decoded: Some(decoded), ..FormatInfo::blank(kind, block_bytes) }
}
