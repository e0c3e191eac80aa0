//! Chapter 3: texture formats, their errors, and mipmaps.

use super::*;

const RENDERS: u8 = 1;
const FILTERS: u8 = 2;

/// Tables 3.2, 3.3 and 3.13, with EXT_color_buffer_float and EXT_color_buffer_half_float. Whether 32-bit floats
/// filter depends on the device, so they are not here.
const FORMATS: &[(u32, u32, &[u32], u8)] = &[
    (R8, RED, &[UNSIGNED_BYTE], RENDERS | FILTERS),
    (RG8, RG, &[UNSIGNED_BYTE], RENDERS | FILTERS),
    (RGBA8, RGBA, &[UNSIGNED_BYTE], RENDERS | FILTERS),
    (RGBA4, RGBA, &[UNSIGNED_BYTE, UNSIGNED_SHORT_4_4_4_4], RENDERS | FILTERS),
    (RGB5_A1, RGBA, &[UNSIGNED_BYTE, UNSIGNED_SHORT_5_5_5_1, UNSIGNED_INT_2_10_10_10_REV], RENDERS | FILTERS),
    (RGB565, RGB, &[UNSIGNED_BYTE, UNSIGNED_SHORT_5_6_5, UNSIGNED_INT_2_10_10_10_REV], RENDERS | FILTERS),
    (RGB10_A2, RGBA, &[UNSIGNED_INT_2_10_10_10_REV], RENDERS | FILTERS),
    (SRGB8, RGB, &[UNSIGNED_BYTE], FILTERS),
    (SRGB8_ALPHA8, RGBA, &[UNSIGNED_BYTE], RENDERS | FILTERS),
    (R8_SNORM, RED, &[BYTE], FILTERS),
    (RGB8_SNORM, RGB, &[BYTE], FILTERS),
    (RGBA8_SNORM, RGBA, &[BYTE], FILTERS),
    (RGBA16F, RGBA, &[HALF_FLOAT, FLOAT], RENDERS | FILTERS),
    (R11F_G11F_B10F, RGB, &[UNSIGNED_INT_10F_11F_11F_REV, HALF_FLOAT, FLOAT], RENDERS | FILTERS),
    (RGB9_E5, RGB, &[UNSIGNED_INT_5_9_9_9_REV, HALF_FLOAT, FLOAT], FILTERS),
    (R8I, RED_INTEGER, &[BYTE], RENDERS),
    (RG16UI, RG_INTEGER, &[UNSIGNED_SHORT], RENDERS),
    (RGB32I, RGB_INTEGER, &[INT], 0),
    (RGBA32UI, RGBA_INTEGER, &[UNSIGNED_INT], RENDERS),
    (RGB10_A2UI, RGBA_INTEGER, &[UNSIGNED_INT_2_10_10_10_REV], RENDERS),
    (DEPTH_COMPONENT16, DEPTH_COMPONENT, &[UNSIGNED_SHORT, UNSIGNED_INT], 0),
    (DEPTH_COMPONENT32F, DEPTH_COMPONENT, &[FLOAT], 0),
    (DEPTH24_STENCIL8, DEPTH_STENCIL, &[UNSIGNED_INT_24_8], 0),
    (DEPTH32F_STENCIL8, DEPTH_STENCIL, &[FLOAT_32_UNSIGNED_INT_24_8_REV], 0),
    (LUMINANCE, LUMINANCE, &[UNSIGNED_BYTE, HALF_FLOAT_OES, FLOAT], FILTERS),
    (BGRA, BGRA, &[UNSIGNED_BYTE], RENDERS | FILTERS),
];

#[test]
fn each_format_takes_its_own_formats_and_types_and_no_other() {
    let Some(gl) = es3() else { return };
    for &(internal, own_format, own_kinds, _) in FORMATS {
        for &(_, format, kinds, _) in FORMATS {
            for &kind in kinds {
                upload::<u8>(&gl, internal, [1, 1], format, kind, &[]);
                let is_listed = format == own_format && own_kinds.contains(&kind);
                let error = if is_listed { NO_ERROR } else { INVALID_OPERATION };
                assert_eq!(gl.get_error(), error, "{internal:#x}, {format:#x}, {kind:#x}");
            }
        }
    }
}

#[test]
fn the_format_decides_on_rendering_and_mipmaps_even_with_no_texels() {
    let Some(gl) = es3() else { return };
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, new_texture(&gl, TEXTURE_2D), 0);
    for &(internal, format, kinds, uses) in FORMATS {
        let has_mipmaps = uses == RENDERS | FILTERS || internal == format;
        for size in [0, 1] {
            upload::<u8>(&gl, internal, [size; 2], format, kinds[0], &[]);
            gl.generate_mipmap(TEXTURE_2D);
            assert_eq!(gl.get_error(), if has_mipmaps { NO_ERROR } else { INVALID_OPERATION }, "{internal:#x}");
            let is_complete = gl.check_framebuffer_status(FRAMEBUFFER) == FRAMEBUFFER_COMPLETE;
            assert_eq!(is_complete, size != 0 && uses & RENDERS != 0, "{internal:#x}");
        }
    }
    for kind in [FLOAT, UNSIGNED_INT_2_10_10_10_REV] {
        upload::<u8>(&gl, RGBA, [1, 1], RGBA, kind, &[]);
        assert_eq!(gl.check_framebuffer_status(FRAMEBUFFER), FRAMEBUFFER_INCOMPLETE_ATTACHMENT, "{kind:#x}");
    }
}

#[test]
fn a_copy_keeps_the_kind_the_encoding_and_the_sizes() {
    let Some(gl) = es3() else { return };
    let targets = [RGBA, RGB, ALPHA, R8, RGBA8, RGBA4, RGB565, SRGB8, RGB10_A2, R8UI, R8I, RG16F, DEPTH_COMPONENT16];
    for (source, allowed) in [
        (RGBA8, &[RGBA, RGB, ALPHA, R8, RGBA8][..]),
        (RGBA4, &[RGBA, RGB, ALPHA, RGBA4]),
        (RGB565, &[RGB, RGB565]),
        (RGB10_A2, &[RGB10_A2]),
        (SRGB8_ALPHA8, &[SRGB8]),
        (RGBA8UI, &[R8UI]),
        (RGBA16F, &[RG16F]),
    ] {
        with_renderbuffer(&gl, FRAMEBUFFER, source, 0);
        for target in targets {
            gl.copy_tex_image_2d(TEXTURE_2D, 0, target, 0, 0, 0, 0, 0);
            let error = if allowed.contains(&target) { NO_ERROR } else { INVALID_OPERATION };
            assert_eq!(gl.get_error(), error, "{source:#x} to {target:#x}");
        }
    }
}

#[test]
fn bad_sizes_levels_and_targets_have_their_errors() {
    let Some(gl) = es3() else { return };
    let (etc, too_wide) = (COMPRESSED_RGB8_ETC2, gl.integer(MAX_TEXTURE_SIZE) + 1);
    let blocks = |x, width, length| gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, x, 0, width, 4, etc, length, null());
    expect_errors! { gl:
        gl.tex_storage_2d(TEXTURE_2D, 1, RGBA8, 4, 4) => INVALID_OPERATION,
        new_texture(&gl, TEXTURE_2D) => NO_ERROR,
        gl.generate_mipmap(TEXTURE_2D) => INVALID_OPERATION,
        gl.tex_storage_2d(TEXTURE_2D, 1, RGBA, 4, 4) => INVALID_ENUM,
        gl.tex_storage_2d(TEXTURE_2D, 0, RGBA8, 4, 4) => INVALID_VALUE,
        gl.tex_storage_2d(TEXTURE_2D, 4, RGBA8, 4, 4) => INVALID_OPERATION,
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, etc, too_wide, 0, 0, 0, null()) => INVALID_VALUE,
        gl.compressed_tex_image_3d(TEXTURE_3D, 0, etc, 4, 4, 1, 0, 8, null()) => INVALID_OPERATION,
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, etc, 0, 0, 0, 0, null()) => NO_ERROR,
        gl.generate_mipmap(TEXTURE_2D) => INVALID_OPERATION,
        gl.tex_storage_2d(TEXTURE_2D, 1, etc, 6, 4) => NO_ERROR,
        blocks(4, 2, 8) => NO_ERROR,
        blocks(0, 2, 8) => INVALID_OPERATION,
        blocks(4, 4, 8) => INVALID_VALUE,
        blocks(0, 4, 7) => INVALID_VALUE,
        upload::<u8>(&gl, RGBA, [1, 1], RGBA, UNSIGNED_BYTE, &[]) => INVALID_OPERATION,
        gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers)) => NO_ERROR,
        gl.copy_tex_sub_image_3d(TEXTURE_3D, 0, 0, 0, 0, 0, 0, 0, 0) => INVALID_FRAMEBUFFER_OPERATION,
    }
}
