//! What each internal format keeps of a colour.

use super::*;

const COLOR: Pixel = [0x33, 0x66, 0x99, 0xcc];

#[test]
fn base_formats_sample_and_read_back_as_their_tables_say() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    let [red, green, blue, alpha] = COLOR;
    for (formats, sampled, read) in [
        ([ALPHA, ALPHA16, ALPHA32F_ARB], [0, 0, 0, alpha], [0, 0, 0, alpha]),
        ([1, LUMINANCE12, LUMINANCE16F_ARB], [red, red, red, 255], [red, 0, 0, 255]),
        ([2, LUMINANCE6_ALPHA2, LUMINANCE16_ALPHA16_SNORM], [red, red, red, alpha], [red, 0, 0, alpha]),
        ([INTENSITY, INTENSITY16, COMPRESSED_INTENSITY], [red; 4], [red, 0, 0, 255]),
        ([RED, R16, R32F], [red, 0, 0, 255], [red, 0, 0, 255]),
        ([RG, RG16_SNORM, RG16F], [red, green, 0, 255], [red, green, 0, 255]),
        ([3, RGB10, RGB9_E5], [red, green, blue, 255], [red, green, blue, 255]),
        ([4, RGBA4, RGBA16], COLOR, COLOR),
    ] {
        for internal in formats {
            upload(&gl, internal, [1, 1], RGBA, UNSIGNED_BYTE, &[COLOR]);
            expect_sampled(&gl, sampled);
            assert_eq!(texels(&gl, TEXTURE_2D, 0, 1), [read], "{internal:#x}");
        }
    }
}

#[test]
fn queries_report_only_the_components_of_the_base_format() {
    let gl = Gl::new();
    let sizes = [TEXTURE_RED_SIZE, TEXTURE_ALPHA_SIZE, TEXTURE_LUMINANCE_SIZE, TEXTURE_INTENSITY_SIZE];
    for (internal, reported, bits) in [
        (3, 3, [8, 0, 0, 0]),
        (LUMINANCE16_ALPHA16, LUMINANCE16_ALPHA16, [0, 16, 16, 0]),
        (COMPRESSED_INTENSITY, INTENSITY, [0, 0, 0, 8]),
    ] {
        upload::<u8>(&gl, internal, [1, 1], RGBA, UNSIGNED_BYTE, &[]);
        assert_eq!(level_parameter(&gl, TEXTURE_2D, 0, TEXTURE_INTERNAL_FORMAT), reported as i32);
        assert_eq!(sizes.map(|name| level_parameter(&gl, TEXTURE_2D, 0, name)), bits);
    }
}

#[test]
fn srgb_is_decoded_for_lookups_only_and_only_if_asked() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, SLUMINANCE8_ALPHA8, [1, 1], LUMINANCE_ALPHA, UNSIGNED_BYTE, &[188u8, 188]);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 1), [[188, 0, 0, 188]]);
    expect_sampled(&gl, [128, 128, 128, 188]);
    set(&gl, TEXTURE_2D, TEXTURE_SRGB_DECODE_EXT, SKIP_DECODE_EXT);
    expect_drawn(&gl, [188; 4]);
}

#[test]
fn only_float_colours_keep_values_outside_the_unit_range() {
    let gl = Gl::new();
    for (internal, format, expected) in [
        (R32F, RED, [-2.0, 3.0]),
        (R16, RED, [0.0, 1.0]),
        (R8_SNORM, RED, [-1.0, 1.0]),
        (DEPTH_COMPONENT32F, DEPTH_COMPONENT, [0.0, 1.0]),
    ] {
        upload(&gl, internal, [2, 1], format, FLOAT, &[-2f32, 3.0]);
        assert_eq!(read_back::<f32>(&gl, TEXTURE_2D, 0, format, FLOAT, 2), expected, "{internal:#x}");
    }
}

#[test]
fn depth_alone_leaves_the_stencil_values() {
    let gl = Gl::new();
    upload(&gl, DEPTH24_STENCIL8, [2, 1], DEPTH_STENCIL, UNSIGNED_INT_24_8, &[0x89ab_cd12u32, 0x1234_5678]);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 1, 0, 1, 1, DEPTH_COMPONENT, FLOAT, [1f32].as_ptr().cast());
    assert_eq!(read_back::<u32>(&gl, TEXTURE_2D, 0, DEPTH_STENCIL, UNSIGNED_INT_24_8, 2), [0x89ab_cd12, 0xffff_ff78]);
    gl.get_tex_image(TEXTURE_2D, 0, RGBA, UNSIGNED_BYTE, [0u8; 8].as_mut_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
}
