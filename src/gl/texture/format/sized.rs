//! The sized internal formats, and the unsized names that stand for them in desktop GL.

use tachylite_format::Format::{self, *};

use super::BaseFormat::{self, *};
use crate::enums::*;
use crate::{Enum, Feature};

#[derive(Debug)]
pub(super) struct SizedFormat {
    pub name: Enum,
    pub base: BaseFormat,
    /// Storage formats, best first. The first is also how GL sees the format's type and compression.
    pub candidates: &'static [Format],
    pub feature: Feature,
}

impl PartialEq for SizedFormat {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for SizedFormat {}

const fn row(name: Enum, base: BaseFormat, candidates: &'static [Format], feature: Feature) -> SizedFormat {
    SizedFormat { name, base, candidates, feature }
}

const R_8: &[Format] = &[R8Unorm];
const R_16: &[Format] = &[R16Unorm, R32Sfloat];
const RGBA_8: &[Format] = &[R8G8B8A8Unorm];
const RGBA_16: &[Format] = &[R16G16B16A16Unorm, R32G32B32A32Sfloat];
const DEPTH_24: &[Format] = &[X8D24UnormPack32, D24UnormS8Uint, D32Sfloat];
const STENCIL_8: &[Format] = &[S8Uint, D24UnormS8Uint, D32SfloatS8Uint];

pub(super) static SIZED_FORMATS: &[SizedFormat] = &[
    // Unsigned normalized.
    row(ALPHA4, Alpha, RGBA_8, Feature::Common),
    row(ALPHA8, Alpha, RGBA_8, Feature::Common),
    row(ALPHA12, Alpha, RGBA_16, Feature::Common),
    row(ALPHA16, Alpha, RGBA_16, Feature::Common),
    row(LUMINANCE4, Luminance, R_8, Feature::Common),
    row(LUMINANCE8, Luminance, R_8, Feature::Common),
    row(LUMINANCE12, Luminance, R_16, Feature::Common),
    row(LUMINANCE16, Luminance, R_16, Feature::Common),
    row(INTENSITY4, Intensity, R_8, Feature::Common),
    row(INTENSITY8, Intensity, R_8, Feature::Common),
    row(INTENSITY12, Intensity, R_16, Feature::Common),
    row(INTENSITY16, Intensity, R_16, Feature::Common),
    row(LUMINANCE4_ALPHA4, LuminanceAlpha, RGBA_8, Feature::Common),
    row(LUMINANCE6_ALPHA2, LuminanceAlpha, RGBA_8, Feature::Common),
    row(LUMINANCE8_ALPHA8, LuminanceAlpha, RGBA_8, Feature::Common),
    row(LUMINANCE12_ALPHA4, LuminanceAlpha, RGBA_16, Feature::Common),
    row(LUMINANCE12_ALPHA12, LuminanceAlpha, RGBA_16, Feature::Common),
    row(LUMINANCE16_ALPHA16, LuminanceAlpha, RGBA_16, Feature::Common),
    row(R8, Red, R_8, Feature::Common),
    row(R16, Red, R_16, Feature::Common),
    row(RG8, Rg, &[R8G8Unorm], Feature::Common),
    row(RG16, Rg, &[R16G16Unorm, R32G32Sfloat], Feature::Common),
    row(RGB8, Rgb, RGBA_8, Feature::Common),
    row(R3_G3_B2, Rgb, RGBA_8, Feature::Common),
    row(RGB4, Rgb, RGBA_8, Feature::Common),
    row(RGB5, Rgb, RGBA_8, Feature::Common),
    row(RGB565, Rgb, &[R5G6B5UnormPack16], Feature::Common),
    row(RGB10, Rgb, &[A2B10G10R10UnormPack32], Feature::Common),
    row(RGB12, Rgb, RGBA_16, Feature::Common),
    row(RGB16, Rgb, RGBA_16, Feature::Common),
    row(RGBA8, Rgba, RGBA_8, Feature::Common),
    row(RGBA2, Rgba, RGBA_8, Feature::Common),
    row(RGBA4, Rgba, &[R4G4B4A4UnormPack16, R8G8B8A8Unorm], Feature::Common),
    row(RGB5_A1, Rgba, &[R5G5B5A1UnormPack16, A1R5G5B5UnormPack16], Feature::Common),
    row(RGB10_A2, Rgba, &[A2B10G10R10UnormPack32], Feature::Common),
    row(RGBA12, Rgba, RGBA_16, Feature::Common),
    row(RGBA16, Rgba, RGBA_16, Feature::Common),
    row(BGRA8_EXT, Rgba, &[B8G8R8A8Unorm], Feature::Es),
    // sRGB.
    row(SRGB8, Rgb, &[R8G8B8A8Srgb], Feature::SrgbTextures),
    row(SRGB8_ALPHA8, Rgba, &[R8G8B8A8Srgb], Feature::SrgbTextures),
    row(SLUMINANCE8, Luminance, &[R8G8B8A8Srgb], Feature::SrgbTextures),
    row(SLUMINANCE8_ALPHA8, LuminanceAlpha, &[R8G8B8A8Srgb], Feature::SrgbTextures),
    // Signed normalized.
    row(R8_SNORM, Red, &[R8Snorm], Feature::SnormTextures),
    row(R16_SNORM, Red, &[R16Snorm, R32Sfloat], Feature::SnormTextures),
    row(RG8_SNORM, Rg, &[R8G8Snorm], Feature::SnormTextures),
    row(RG16_SNORM, Rg, &[R16G16Snorm, R32G32Sfloat], Feature::SnormTextures),
    row(RGB8_SNORM, Rgb, &[R8G8B8A8Snorm], Feature::SnormTextures),
    row(RGB16_SNORM, Rgb, &[R16G16B16A16Snorm, R32G32B32A32Sfloat], Feature::SnormTextures),
    row(RGBA8_SNORM, Rgba, &[R8G8B8A8Snorm], Feature::SnormTextures),
    row(RGBA16_SNORM, Rgba, &[R16G16B16A16Snorm, R32G32B32A32Sfloat], Feature::SnormTextures),
    row(ALPHA8_SNORM, Alpha, &[R8G8B8A8Snorm], Feature::SnormTextures),
    row(ALPHA16_SNORM, Alpha, &[R16G16B16A16Snorm, R32G32B32A32Sfloat], Feature::SnormTextures),
    row(LUMINANCE8_SNORM, Luminance, &[R8Snorm], Feature::SnormTextures),
    row(LUMINANCE16_SNORM, Luminance, &[R16Snorm, R32Sfloat], Feature::SnormTextures),
    row(LUMINANCE8_ALPHA8_SNORM, LuminanceAlpha, &[R8G8B8A8Snorm], Feature::SnormTextures),
    row(LUMINANCE16_ALPHA16_SNORM, LuminanceAlpha, &[R16G16B16A16Snorm, R32G32B32A32Sfloat], Feature::SnormTextures),
    row(INTENSITY8_SNORM, Intensity, &[R8Snorm], Feature::SnormTextures),
    row(INTENSITY16_SNORM, Intensity, &[R16Snorm, R32Sfloat], Feature::SnormTextures),
    // Floating-point.
    row(R16F, Red, &[R16Sfloat], Feature::FloatTextures),
    row(R32F, Red, &[R32Sfloat], Feature::FloatTextures),
    row(RG16F, Rg, &[R16G16Sfloat], Feature::FloatTextures),
    row(RG32F, Rg, &[R32G32Sfloat], Feature::FloatTextures),
    row(RGB16F, Rgb, &[R16G16B16A16Sfloat], Feature::FloatTextures),
    row(RGB32F, Rgb, &[R32G32B32A32Sfloat], Feature::FloatTextures),
    row(RGBA16F, Rgba, &[R16G16B16A16Sfloat], Feature::FloatTextures),
    row(RGBA32F, Rgba, &[R32G32B32A32Sfloat], Feature::FloatTextures),
    row(ALPHA16F_ARB, Alpha, &[R16G16B16A16Sfloat], Feature::FloatTextures),
    row(ALPHA32F_ARB, Alpha, &[R32G32B32A32Sfloat], Feature::FloatTextures),
    row(LUMINANCE16F_ARB, Luminance, &[R16Sfloat], Feature::FloatTextures),
    row(LUMINANCE32F_ARB, Luminance, &[R32Sfloat], Feature::FloatTextures),
    row(LUMINANCE_ALPHA16F_ARB, LuminanceAlpha, &[R16G16B16A16Sfloat], Feature::FloatTextures),
    row(LUMINANCE_ALPHA32F_ARB, LuminanceAlpha, &[R32G32B32A32Sfloat], Feature::FloatTextures),
    row(INTENSITY16F_ARB, Intensity, &[R16Sfloat], Feature::FloatTextures),
    row(INTENSITY32F_ARB, Intensity, &[R32Sfloat], Feature::FloatTextures),
    row(R11F_G11F_B10F, Rgb, &[B10G11R11UfloatPack32, R16G16B16A16Sfloat], Feature::PackedFloat),
    row(RGB9_E5, Rgb, &[E5B9G9R9UfloatPack32], Feature::SharedExponent),
    // Integer.
    row(R8I, Red, &[R8Sint], Feature::IntegerTextures),
    row(R8UI, Red, &[R8Uint], Feature::IntegerTextures),
    row(R16I, Red, &[R16Sint], Feature::IntegerTextures),
    row(R16UI, Red, &[R16Uint], Feature::IntegerTextures),
    row(R32I, Red, &[R32Sint], Feature::IntegerTextures),
    row(R32UI, Red, &[R32Uint], Feature::IntegerTextures),
    row(RG8I, Rg, &[R8G8Sint], Feature::IntegerTextures),
    row(RG8UI, Rg, &[R8G8Uint], Feature::IntegerTextures),
    row(RG16I, Rg, &[R16G16Sint], Feature::IntegerTextures),
    row(RG16UI, Rg, &[R16G16Uint], Feature::IntegerTextures),
    row(RG32I, Rg, &[R32G32Sint], Feature::IntegerTextures),
    row(RG32UI, Rg, &[R32G32Uint], Feature::IntegerTextures),
    row(RGB8I, Rgb, &[R8G8B8A8Sint], Feature::IntegerTextures),
    row(RGB8UI, Rgb, &[R8G8B8A8Uint], Feature::IntegerTextures),
    row(RGB16I, Rgb, &[R16G16B16A16Sint], Feature::IntegerTextures),
    row(RGB16UI, Rgb, &[R16G16B16A16Uint], Feature::IntegerTextures),
    row(RGB32I, Rgb, &[R32G32B32A32Sint], Feature::IntegerTextures),
    row(RGB32UI, Rgb, &[R32G32B32A32Uint], Feature::IntegerTextures),
    row(RGBA8I, Rgba, &[R8G8B8A8Sint], Feature::IntegerTextures),
    row(RGBA8UI, Rgba, &[R8G8B8A8Uint], Feature::IntegerTextures),
    row(RGBA16I, Rgba, &[R16G16B16A16Sint], Feature::IntegerTextures),
    row(RGBA16UI, Rgba, &[R16G16B16A16Uint], Feature::IntegerTextures),
    row(RGBA32I, Rgba, &[R32G32B32A32Sint], Feature::IntegerTextures),
    row(RGBA32UI, Rgba, &[R32G32B32A32Uint], Feature::IntegerTextures),
    row(ALPHA8I_EXT, Alpha, &[R8G8B8A8Sint], Feature::IntegerTextures),
    row(ALPHA8UI_EXT, Alpha, &[R8G8B8A8Uint], Feature::IntegerTextures),
    row(ALPHA16I_EXT, Alpha, &[R16G16B16A16Sint], Feature::IntegerTextures),
    row(ALPHA16UI_EXT, Alpha, &[R16G16B16A16Uint], Feature::IntegerTextures),
    row(ALPHA32I_EXT, Alpha, &[R32G32B32A32Sint], Feature::IntegerTextures),
    row(ALPHA32UI_EXT, Alpha, &[R32G32B32A32Uint], Feature::IntegerTextures),
    row(LUMINANCE8I_EXT, Luminance, &[R8Sint], Feature::IntegerTextures),
    row(LUMINANCE8UI_EXT, Luminance, &[R8Uint], Feature::IntegerTextures),
    row(LUMINANCE16I_EXT, Luminance, &[R16Sint], Feature::IntegerTextures),
    row(LUMINANCE16UI_EXT, Luminance, &[R16Uint], Feature::IntegerTextures),
    row(LUMINANCE32I_EXT, Luminance, &[R32Sint], Feature::IntegerTextures),
    row(LUMINANCE32UI_EXT, Luminance, &[R32Uint], Feature::IntegerTextures),
    row(LUMINANCE_ALPHA8I_EXT, LuminanceAlpha, &[R8G8B8A8Sint], Feature::IntegerTextures),
    row(LUMINANCE_ALPHA8UI_EXT, LuminanceAlpha, &[R8G8B8A8Uint], Feature::IntegerTextures),
    row(LUMINANCE_ALPHA16I_EXT, LuminanceAlpha, &[R16G16B16A16Sint], Feature::IntegerTextures),
    row(LUMINANCE_ALPHA16UI_EXT, LuminanceAlpha, &[R16G16B16A16Uint], Feature::IntegerTextures),
    row(LUMINANCE_ALPHA32I_EXT, LuminanceAlpha, &[R32G32B32A32Sint], Feature::IntegerTextures),
    row(LUMINANCE_ALPHA32UI_EXT, LuminanceAlpha, &[R32G32B32A32Uint], Feature::IntegerTextures),
    row(INTENSITY8I_EXT, Intensity, &[R8Sint], Feature::IntegerTextures),
    row(INTENSITY8UI_EXT, Intensity, &[R8Uint], Feature::IntegerTextures),
    row(INTENSITY16I_EXT, Intensity, &[R16Sint], Feature::IntegerTextures),
    row(INTENSITY16UI_EXT, Intensity, &[R16Uint], Feature::IntegerTextures),
    row(INTENSITY32I_EXT, Intensity, &[R32Sint], Feature::IntegerTextures),
    row(INTENSITY32UI_EXT, Intensity, &[R32Uint], Feature::IntegerTextures),
    row(RGB10_A2UI, Rgba, &[A2B10G10R10UintPack32], Feature::Rgb10A2ui),
    // Depth and stencil.
    row(DEPTH_COMPONENT16, Depth, &[D16Unorm], Feature::Common),
    row(DEPTH_COMPONENT24, Depth, DEPTH_24, Feature::Common),
    row(DEPTH_COMPONENT32, Depth, DEPTH_24, Feature::Common),
    row(DEPTH_COMPONENT32F, Depth, &[D32Sfloat, D32SfloatS8Uint], Feature::FloatDepth),
    row(DEPTH24_STENCIL8, DepthStencil, &[D24UnormS8Uint, D32SfloatS8Uint], Feature::PackedDepthStencil),
    row(DEPTH32F_STENCIL8, DepthStencil, &[D32SfloatS8Uint], Feature::FloatDepth),
    row(STENCIL_INDEX8, Stencil, STENCIL_8, Feature::Common),
    row(STENCIL_INDEX1, Stencil, STENCIL_8, Feature::Common),
    row(STENCIL_INDEX4, Stencil, STENCIL_8, Feature::Common),
    row(STENCIL_INDEX16, Stencil, STENCIL_8, Feature::Common),
    // Compressed.
    row(COMPRESSED_RGB_S3TC_DXT1_EXT, Rgb, &[Bc1RgbUnormBlock], Feature::S3tc),
    row(COMPRESSED_SRGB_S3TC_DXT1_EXT, Rgb, &[Bc1RgbSrgbBlock], Feature::S3tc),
    row(COMPRESSED_RGBA_S3TC_DXT1_EXT, Rgba, &[Bc1RgbaUnormBlock], Feature::S3tc),
    row(COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT, Rgba, &[Bc1RgbaSrgbBlock], Feature::S3tc),
    row(COMPRESSED_RGBA_S3TC_DXT3_EXT, Rgba, &[Bc2UnormBlock], Feature::S3tc),
    row(COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, Rgba, &[Bc2SrgbBlock], Feature::S3tc),
    row(COMPRESSED_RGBA_S3TC_DXT5_EXT, Rgba, &[Bc3UnormBlock], Feature::S3tc),
    row(COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, Rgba, &[Bc3SrgbBlock], Feature::S3tc),
    row(COMPRESSED_RED_RGTC1, Red, &[Bc4UnormBlock], Feature::Rgtc),
    row(COMPRESSED_SIGNED_RED_RGTC1, Red, &[Bc4SnormBlock], Feature::Rgtc),
    row(COMPRESSED_RG_RGTC2, Rg, &[Bc5UnormBlock], Feature::Rgtc),
    row(COMPRESSED_SIGNED_RG_RGTC2, Rg, &[Bc5SnormBlock], Feature::Rgtc),
    row(ETC1_RGB8_OES, Rgb, &[Etc2R8G8B8UnormBlock], Feature::Etc1),
    row(COMPRESSED_RGB8_ETC2, Rgb, &[Etc2R8G8B8UnormBlock], Feature::Es3Compatibility),
    row(COMPRESSED_SRGB8_ETC2, Rgb, &[Etc2R8G8B8SrgbBlock], Feature::Es3Compatibility),
    row(COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, Rgba, &[Etc2R8G8B8A1UnormBlock], Feature::Es3Compatibility),
    row(COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, Rgba, &[Etc2R8G8B8A1SrgbBlock], Feature::Es3Compatibility),
    row(COMPRESSED_RGBA8_ETC2_EAC, Rgba, &[Etc2R8G8B8A8UnormBlock], Feature::Es3Compatibility),
    row(COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, Rgba, &[Etc2R8G8B8A8SrgbBlock], Feature::Es3Compatibility),
    row(COMPRESSED_R11_EAC, Red, &[EacR11UnormBlock], Feature::Es3Compatibility),
    row(COMPRESSED_SIGNED_R11_EAC, Red, &[EacR11SnormBlock], Feature::Es3Compatibility),
    row(COMPRESSED_RG11_EAC, Rg, &[EacR11G11UnormBlock], Feature::Es3Compatibility),
    row(COMPRESSED_SIGNED_RG11_EAC, Rg, &[EacR11G11SnormBlock], Feature::Es3Compatibility),
];

pub(super) fn find(name: Enum) -> Option<&'static SizedFormat> {
    SIZED_FORMATS.iter().find(|format| format.name == name)
}

/// The sized format that desktop GL picks for an unsized one.
pub(super) fn for_unsized(name: Enum) -> Option<Enum> {
    Some(match name {
        ALPHA => ALPHA8,
        1 | LUMINANCE => LUMINANCE8,
        2 | LUMINANCE_ALPHA => LUMINANCE8_ALPHA8,
        INTENSITY => INTENSITY8,
        RED => R8,
        RG => RG8,
        3 | RGB => RGB8,
        4 | RGBA => RGBA8,
        SRGB => SRGB8,
        SRGB_ALPHA => SRGB8_ALPHA8,
        SLUMINANCE => SLUMINANCE8,
        SLUMINANCE_ALPHA => SLUMINANCE8_ALPHA8,
        ALPHA_SNORM => ALPHA8_SNORM,
        LUMINANCE_SNORM => LUMINANCE8_SNORM,
        LUMINANCE_ALPHA_SNORM => LUMINANCE8_ALPHA8_SNORM,
        INTENSITY_SNORM => INTENSITY8_SNORM,
        RED_SNORM => R8_SNORM,
        RG_SNORM => RG8_SNORM,
        RGB_SNORM => RGB8_SNORM,
        RGBA_SNORM => RGBA8_SNORM,
        DEPTH_COMPONENT => DEPTH_COMPONENT24,
        DEPTH_STENCIL => DEPTH24_STENCIL8,
        STENCIL_INDEX => STENCIL_INDEX8,
        _ => return None,
    })
}

/// A generic compressed format becomes its uncompressed base, which GL allows: it loads faster and looks better.
pub(super) fn without_generic_compression(name: Enum) -> Enum {
    match name {
        COMPRESSED_ALPHA => ALPHA,
        COMPRESSED_LUMINANCE => LUMINANCE,
        COMPRESSED_LUMINANCE_ALPHA => LUMINANCE_ALPHA,
        COMPRESSED_INTENSITY => INTENSITY,
        COMPRESSED_RED => RED,
        COMPRESSED_RG => RG,
        COMPRESSED_RGB => RGB,
        COMPRESSED_RGBA => RGBA,
        COMPRESSED_SRGB => SRGB,
        COMPRESSED_SRGB_ALPHA => SRGB_ALPHA,
        COMPRESSED_SLUMINANCE => SLUMINANCE,
        COMPRESSED_SLUMINANCE_ALPHA => SLUMINANCE_ALPHA,
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_candidate_has_the_channels_of_its_base() {
        for format in SIZED_FORMATS {
            assert!(std::ptr::eq(find(format.name).unwrap(), format), "{} is listed twice", Named(format.name));
            for candidate in format.candidates {
                let lacks =
                    |channel: usize| format.base.channels()[channel] && candidate.info().color_bits[channel] == 0;
                assert!(!(0..4).any(lacks), "{}", Named(format.name));
                assert!(candidate.has_depth() >= format.base.has_depth(), "{}", Named(format.name));
                assert!(candidate.has_stencil() >= format.base.has_stencil(), "{}", Named(format.name));
            }
        }
    }
}
