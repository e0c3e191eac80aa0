//! The combinations of internal format, format and type that ES accepts (ES 3.0 tables 3.2 and 3.3, and extensions).

use crate::Enum;
use crate::enums::*;

/// An unsized internal format is the same as the format; with the type, it gives the effective sized format.
const UNSIZED: &[(Enum, Enum, Enum)] = &[
    (RGBA, UNSIGNED_BYTE, RGBA8),
    (RGBA, UNSIGNED_SHORT_4_4_4_4, RGBA4),
    (RGBA, UNSIGNED_SHORT_5_5_5_1, RGB5_A1),
    (RGBA, UNSIGNED_INT_2_10_10_10_REV, RGB10_A2),
    (RGBA, HALF_FLOAT, RGBA16F),
    (RGBA, FLOAT, RGBA32F),
    (RGB, UNSIGNED_BYTE, RGB8),
    (RGB, UNSIGNED_SHORT_5_6_5, RGB565),
    (RGB, UNSIGNED_INT_2_10_10_10_REV, RGB10),
    (RGB, HALF_FLOAT, RGB16F),
    (RGB, FLOAT, RGB32F),
    (RG, UNSIGNED_BYTE, RG8),
    (RG, HALF_FLOAT, RG16F),
    (RG, FLOAT, RG32F),
    (RED, UNSIGNED_BYTE, R8),
    (RED, HALF_FLOAT, R16F),
    (RED, FLOAT, R32F),
    (LUMINANCE_ALPHA, UNSIGNED_BYTE, LUMINANCE8_ALPHA8),
    (LUMINANCE_ALPHA, HALF_FLOAT, LUMINANCE_ALPHA16F_ARB),
    (LUMINANCE_ALPHA, FLOAT, LUMINANCE_ALPHA32F_ARB),
    (LUMINANCE, UNSIGNED_BYTE, LUMINANCE8),
    (LUMINANCE, HALF_FLOAT, LUMINANCE16F_ARB),
    (LUMINANCE, FLOAT, LUMINANCE32F_ARB),
    (ALPHA, UNSIGNED_BYTE, ALPHA8),
    (ALPHA, HALF_FLOAT, ALPHA16F_ARB),
    (ALPHA, FLOAT, ALPHA32F_ARB),
    (BGRA, UNSIGNED_BYTE, BGRA8_EXT),
    (SRGB, UNSIGNED_BYTE, SRGB8),
    (SRGB_ALPHA, UNSIGNED_BYTE, SRGB8_ALPHA8),
    (DEPTH_COMPONENT, UNSIGNED_SHORT, DEPTH_COMPONENT16),
    (DEPTH_COMPONENT, UNSIGNED_INT, DEPTH_COMPONENT24),
    (DEPTH_STENCIL, UNSIGNED_INT_24_8, DEPTH24_STENCIL8),
];

/// The further sized internal formats that a format and type can fill. The effective ones above can too.
const SIZED: &[(Enum, Enum, &[Enum])] = &[
    (RGBA, UNSIGNED_BYTE, &[RGB5_A1, RGBA4, SRGB8_ALPHA8]),
    (RGBA, BYTE, &[RGBA8_SNORM]),
    (RGBA, UNSIGNED_INT_2_10_10_10_REV, &[RGB5_A1]),
    (RGBA, FLOAT, &[RGBA16F]),
    (RGB, UNSIGNED_BYTE, &[RGB565, SRGB8]),
    (RGB, BYTE, &[RGB8_SNORM]),
    (RGB, UNSIGNED_INT_2_10_10_10_REV, &[RGB8, RGB565]),
    (RGB, UNSIGNED_INT_10F_11F_11F_REV, &[R11F_G11F_B10F]),
    (RGB, UNSIGNED_INT_5_9_9_9_REV, &[RGB9_E5]),
    (RGB, HALF_FLOAT, &[R11F_G11F_B10F, RGB9_E5]),
    (RGB, FLOAT, &[RGB16F, R11F_G11F_B10F, RGB9_E5]),
    (RG, BYTE, &[RG8_SNORM]),
    (RG, FLOAT, &[RG16F]),
    (RED, BYTE, &[R8_SNORM]),
    (RED, FLOAT, &[R16F]),
    (LUMINANCE_ALPHA, UNSIGNED_BYTE, &[LUMINANCE4_ALPHA4]),
    (RGBA_INTEGER, UNSIGNED_BYTE, &[RGBA8UI]),
    (RGBA_INTEGER, BYTE, &[RGBA8I]),
    (RGBA_INTEGER, UNSIGNED_SHORT, &[RGBA16UI]),
    (RGBA_INTEGER, SHORT, &[RGBA16I]),
    (RGBA_INTEGER, UNSIGNED_INT, &[RGBA32UI]),
    (RGBA_INTEGER, INT, &[RGBA32I]),
    (RGBA_INTEGER, UNSIGNED_INT_2_10_10_10_REV, &[RGB10_A2UI]),
    (RGB_INTEGER, UNSIGNED_BYTE, &[RGB8UI]),
    (RGB_INTEGER, BYTE, &[RGB8I]),
    (RGB_INTEGER, UNSIGNED_SHORT, &[RGB16UI]),
    (RGB_INTEGER, SHORT, &[RGB16I]),
    (RGB_INTEGER, UNSIGNED_INT, &[RGB32UI]),
    (RGB_INTEGER, INT, &[RGB32I]),
    (RG_INTEGER, UNSIGNED_BYTE, &[RG8UI]),
    (RG_INTEGER, BYTE, &[RG8I]),
    (RG_INTEGER, UNSIGNED_SHORT, &[RG16UI]),
    (RG_INTEGER, SHORT, &[RG16I]),
    (RG_INTEGER, UNSIGNED_INT, &[RG32UI]),
    (RG_INTEGER, INT, &[RG32I]),
    (RED_INTEGER, UNSIGNED_BYTE, &[R8UI]),
    (RED_INTEGER, BYTE, &[R8I]),
    (RED_INTEGER, UNSIGNED_SHORT, &[R16UI]),
    (RED_INTEGER, SHORT, &[R16I]),
    (RED_INTEGER, UNSIGNED_INT, &[R32UI]),
    (RED_INTEGER, INT, &[R32I]),
    (DEPTH_COMPONENT, UNSIGNED_INT, &[DEPTH_COMPONENT16]),
    (DEPTH_COMPONENT, FLOAT, &[DEPTH_COMPONENT32F]),
    (DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV, &[DEPTH32F_STENCIL8]),
];

/// Every combination: the format, the type, and a sized format that they can fill.
fn sized_combinations() -> impl Iterator<Item = (Enum, Enum, Enum)> {
    let further = SIZED.iter().flat_map(|&(format, kind, names)| names.iter().map(move |&name| (format, kind, name)));
    UNSIZED.iter().copied().chain(further)
}

/// The effective sized format of a combination, if it is valid.
pub(super) fn effective_format(internal: Enum, format: Enum, kind: Enum) -> Option<Enum> {
    let kind = if kind == HALF_FLOAT_OES { HALF_FLOAT } else { kind };
    if internal == format {
        UNSIZED.iter().find(|row| (row.0, row.1) == (format, kind)).map(|row| row.2)
    } else {
        sized_combinations().any(|row| row == (format, kind, internal)).then_some(internal)
    }
}

/// Whether `glTexImage*` takes a combination. `glTexSubImage*` takes more, to fill what EXT_texture_storage makes.
pub(super) fn defines(internal: Enum, format: Enum, kind: Enum) -> bool {
    let is_extension_format = matches!(format, ALPHA | LUMINANCE | LUMINANCE_ALPHA);
    match internal {
        // Of the compressed formats, only the extensions for S3TC and RGTC allow this.
        COMPRESSED_RGB_S3TC_DXT1_EXT..=COMPRESSED_RGBA_S3TC_DXT5_EXT
        | COMPRESSED_SRGB_S3TC_DXT1_EXT..=COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT
        | COMPRESSED_RED_RGTC1..=COMPRESSED_SIGNED_RG_RGTC2 => true,
        _ if effective_format(internal, format, kind).is_none() => false,
        // Each of the two names for half floats goes with the formats of its own specification.
        RED | RG | R16F | RG16F => true,
        _ if internal == format => kind != HALF_FLOAT,
        _ => kind != HALF_FLOAT_OES && !(is_extension_format && matches!(kind, HALF_FLOAT | FLOAT)),
    }
}

pub(super) fn is_unsized(internal: Enum) -> bool {
    UNSIZED.iter().any(|row| row.0 == internal)
}

pub(super) fn is_sized(internal: Enum) -> bool {
    sized_combinations().any(|row| row.2 == internal)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::format::sized;

    #[test]
    fn every_name_is_a_sized_format() {
        assert!(sized_combinations().all(|(_, _, name)| sized::find(name).is_some()));
    }

    #[test]
    fn the_type_picks_the_format_only_when_it_is_unsized() {
        assert_eq!(effective_format(RGB, RGB, UNSIGNED_SHORT_5_6_5), Some(RGB565));
        assert_eq!(effective_format(RGB565, RGB, UNSIGNED_BYTE), Some(RGB565));
        assert_eq!(effective_format(RGB8, RGB, UNSIGNED_SHORT_5_6_5), None);
        assert_eq!(effective_format(RGB, RGBA, UNSIGNED_BYTE), None);
    }
}
