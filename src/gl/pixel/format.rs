//! The `format` and `type` arguments of pixel commands (GL 3.3 compatibility tables 3.5, 3.6 and 3.8).

use tachylite_format::layout::{self, Channels, Encoding, Layout, Packing, Scalar};
use tachylite_format::{Format, Kind};

use crate::enums::*;
use crate::texture::{BaseFormat, ImageFormat};
use crate::{Context, Enum, Feature, GlError, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PixelClass {
    Color,
    Integer,
    ColorIndex,
    Depth,
    Stencil,
    DepthStencil,
}

impl PixelClass {
    pub fn has_depth(self) -> bool {
        matches!(self, Self::Depth | Self::DepthStencil)
    }

    pub fn has_stencil(self) -> bool {
        matches!(self, Self::Stencil | Self::DepthStencil)
    }
}

/// A valid pair of `format` and `type`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelFormat {
    pub format: Enum,
    pub kind: Enum,
    pub class: PixelClass,
    /// For `GL_BITMAP`, the layout once each bit has become a byte.
    pub layout: Layout,
}

impl PixelFormat {
    pub const BITMAP: Self = Self {
        format: COLOR_INDEX,
        kind: BITMAP,
        class: PixelClass::ColorIndex,
        layout: Layout::new(layout::INDEX, Encoding::Array(Scalar::U8)),
    };

    pub fn is_bitmap(&self) -> bool {
        self.kind == BITMAP
    }
}

fn channels_of(format: Enum) -> Option<(PixelClass, Channels)> {
    use PixelClass::{Color, ColorIndex, Depth, DepthStencil, Integer, Stencil};
    Some(match format {
        RED => (Color, layout::R),
        GREEN => (Color, layout::G),
        BLUE => (Color, layout::B),
        ALPHA => (Color, layout::A),
        RG => (Color, layout::RG),
        RGB | SRGB => (Color, layout::RGB),
        BGR => (Color, layout::BGR),
        RGBA | SRGB_ALPHA => (Color, layout::RGBA),
        BGRA => (Color, layout::BGRA),
        ABGR_EXT => (Color, layout::ABGR),
        LUMINANCE => (Color, layout::LUMINANCE),
        LUMINANCE_ALPHA => (Color, layout::LUMINANCE_ALPHA),
        RED_INTEGER => (Integer, layout::R),
        GREEN_INTEGER => (Integer, layout::G),
        BLUE_INTEGER => (Integer, layout::B),
        ALPHA_INTEGER => (Integer, layout::A),
        RG_INTEGER => (Integer, layout::RG),
        RGB_INTEGER => (Integer, layout::RGB),
        BGR_INTEGER => (Integer, layout::BGR),
        RGBA_INTEGER => (Integer, layout::RGBA),
        BGRA_INTEGER => (Integer, layout::BGRA),
        LUMINANCE_INTEGER_EXT => (Integer, layout::LUMINANCE),
        LUMINANCE_ALPHA_INTEGER_EXT => (Integer, layout::LUMINANCE_ALPHA),
        COLOR_INDEX => (ColorIndex, layout::INDEX),
        STENCIL_INDEX => (Stencil, layout::INDEX),
        DEPTH_COMPONENT => (Depth, layout::DEPTH),
        DEPTH_STENCIL => (DepthStencil, layout::DEPTH_STENCIL),
        _ => return None,
    })
}

fn encoding_of(kind: Enum) -> Option<Encoding> {
    use Encoding::{Array, Packed};
    Some(match kind {
        UNSIGNED_BYTE | BITMAP => Array(Scalar::U8),
        BYTE => Array(Scalar::I8),
        UNSIGNED_SHORT => Array(Scalar::U16),
        SHORT => Array(Scalar::I16),
        UNSIGNED_INT => Array(Scalar::U32),
        INT => Array(Scalar::I32),
        HALF_FLOAT | HALF_FLOAT_OES => Array(Scalar::F16),
        FLOAT => Array(Scalar::F32),
        UNSIGNED_BYTE_3_3_2 => Packed(Packing::BITS_3_3_2),
        UNSIGNED_BYTE_2_3_3_REV => Packed(Packing::BITS_2_3_3_REVERSED),
        UNSIGNED_SHORT_5_6_5 => Packed(Packing::BITS_5_6_5),
        UNSIGNED_SHORT_5_6_5_REV => Packed(Packing::BITS_5_6_5_REVERSED),
        UNSIGNED_SHORT_4_4_4_4 => Packed(Packing::BITS_4_4_4_4),
        UNSIGNED_SHORT_4_4_4_4_REV => Packed(Packing::BITS_4_4_4_4_REVERSED),
        UNSIGNED_SHORT_5_5_5_1 => Packed(Packing::BITS_5_5_5_1),
        UNSIGNED_SHORT_1_5_5_5_REV => Packed(Packing::BITS_1_5_5_5_REVERSED),
        UNSIGNED_INT_8_8_8_8 => Packed(Packing::BITS_8_8_8_8),
        UNSIGNED_INT_8_8_8_8_REV => Packed(Packing::BITS_8_8_8_8_REVERSED),
        UNSIGNED_INT_10_10_10_2 => Packed(Packing::BITS_10_10_10_2),
        UNSIGNED_INT_2_10_10_10_REV => Packed(Packing::BITS_2_10_10_10_REVERSED),
        UNSIGNED_INT_24_8 => Packed(Packing::BITS_24_8),
        UNSIGNED_INT_10F_11F_11F_REV => Encoding::Float11_11_10,
        UNSIGNED_INT_5_9_9_9_REV => Encoding::SharedExponent,
        FLOAT_32_UNSIGNED_INT_24_8_REV => Encoding::FloatDepthStencil,
        _ => return None,
    })
}

impl Context {
    pub(crate) fn pixel_format(&self, format: Enum, kind: Enum) -> Result<PixelFormat> {
        let (class, channels) = channels_of(format)
            .filter(|_| self.offers_pixel_format(format))
            .ok_or_else(|| GlError::invalid_enum("format", format))?;
        let encoding = encoding_of(kind)
            .filter(|_| self.offers_pixel_type(kind))
            .ok_or_else(|| GlError::invalid_enum("type", kind))?;
        let holds_both = matches!(kind, UNSIGNED_INT_24_8 | FLOAT_32_UNSIGNED_INT_24_8_REV);
        let lacks_stencil = class == PixelClass::DepthStencil && !holds_both;
        let has_fractions =
            class == PixelClass::Integer && matches!(encoding, Encoding::Array(scalar) if scalar.is_float());
        // ES calls every bad pair an invalid operation.
        if (kind == BITMAP && channels != layout::INDEX) || ((lacks_stencil || has_fractions) && !self.is_es()) {
            return Err(GlError::invalid_enum("type", kind));
        }
        let is_paired = match encoding {
            _ if holds_both || lacks_stencil => format == DEPTH_STENCIL && holds_both,
            Encoding::Array(_) => !has_fractions,
            Encoding::Packed(packing) if packing.components() == 3 => match format {
                RGB_INTEGER => self.has(Feature::Rgb10A2ui),
                _ => format == RGB,
            },
            Encoding::Packed(_) => match format {
                RGBA_INTEGER | BGRA_INTEGER => self.has(Feature::Rgb10A2ui),
                // EXT_texture_type_2_10_10_10_REV ignores the two bits.
                RGB => self.is_es() && kind == UNSIGNED_INT_2_10_10_10_REV,
                _ => matches!(format, RGBA | BGRA | ABGR_EXT),
            },
            _ => format == RGB,
        };
        if !is_paired {
            return Err(GlError::invalid_operation(format_args!("{} does not go with {}", Named(format), Named(kind))));
        }
        let layout = Layout { channels, encoding, integer: class == PixelClass::Integer };
        Ok(PixelFormat { format, kind, class, layout })
    }

    fn offers_pixel_format(&self, format: Enum) -> bool {
        let integers = self.has(Feature::IntegerTextures);
        match format {
            ALPHA | LUMINANCE | LUMINANCE_ALPHA => self.has(Feature::OutsideCore),
            RED => !self.is_es() || self.has(Feature::RgTextures),
            RG => self.has(Feature::RgTextures),
            GREEN | BLUE | BGR | ABGR_EXT | STENCIL_INDEX => !self.is_es(),
            SRGB | SRGB_ALPHA => self.is_es() && self.has(Feature::SrgbTextures),
            COLOR_INDEX => self.has(Feature::Legacy),
            RED_INTEGER | RG_INTEGER | RGB_INTEGER | RGBA_INTEGER => integers,
            GREEN_INTEGER | BLUE_INTEGER | BGR_INTEGER | BGRA_INTEGER => integers && !self.is_es(),
            ALPHA_INTEGER | LUMINANCE_INTEGER_EXT | LUMINANCE_ALPHA_INTEGER_EXT => {
                integers && self.has(Feature::Legacy)
            }
            _ => true,
        }
    }

    fn offers_pixel_type(&self, kind: Enum) -> bool {
        match kind {
            BITMAP => self.has(Feature::Legacy),
            HALF_FLOAT_OES => self.is_es(),
            BYTE | SHORT | INT | HALF_FLOAT => !self.is_es() || self.has(Feature::Version3),
            UNSIGNED_INT_10F_11F_11F_REV => self.has(Feature::PackedFloat),
            UNSIGNED_INT_5_9_9_9_REV => self.has(Feature::SharedExponent),
            FLOAT_32_UNSIGNED_INT_24_8_REV => self.has(Feature::FloatDepth),
            UNSIGNED_BYTE_3_3_2
            | UNSIGNED_BYTE_2_3_3_REV
            | UNSIGNED_SHORT_5_6_5_REV
            | UNSIGNED_INT_8_8_8_8
            | UNSIGNED_INT_8_8_8_8_REV
            | UNSIGNED_INT_10_10_10_2 => !self.is_es(),
            _ => true,
        }
    }

    /// The format and type in which an image reads back fastest.
    pub(crate) fn preferred_read_format(&self, image: &ImageFormat) -> (Enum, Enum) {
        let format = match (image.base, image.is_integer()) {
            (BaseFormat::Red, false) => RED,
            (BaseFormat::Red, true) => RED_INTEGER,
            (BaseFormat::Rg, false) => RG,
            (BaseFormat::Rg, true) => RG_INTEGER,
            (_, false) => RGBA,
            (_, true) => RGBA_INTEGER,
        };
        let kind = match (image.storage, image.kind(), image.storage.info().color_bits[0]) {
            (Format::R5G6B5UnormPack16, ..) => return (RGB, UNSIGNED_SHORT_5_6_5),
            (Format::B10G11R11UfloatPack32, ..) => return (RGB, UNSIGNED_INT_10F_11F_11F_REV),
            (_, _, 10) => UNSIGNED_INT_2_10_10_10_REV,
            (_, Kind::Float, 16) if self.is_es() && !self.has(Feature::Version3) => HALF_FLOAT_OES,
            (_, Kind::Float, 16) => HALF_FLOAT,
            (_, Kind::Float, _) => FLOAT,
            (_, Kind::Unorm | Kind::Uint, ..=8) => UNSIGNED_BYTE,
            (_, Kind::Unorm | Kind::Uint, 16) => UNSIGNED_SHORT,
            (_, Kind::Unorm | Kind::Uint, _) => UNSIGNED_INT,
            (_, _, 8) => BYTE,
            (_, _, 16) => SHORT,
            _ => INT,
        };
        (format, kind)
    }
}
