//! The rules in which ES differs.

use super::*;

#[test]
fn formats_and_types_must_be_a_listed_combination() {
    let gl = Gl::es2();
    for (internal, format, kind, error) in [
        (RGBA, RGBA, UNSIGNED_SHORT_4_4_4_4, NO_ERROR),
        (BGRA, BGRA, UNSIGNED_BYTE, NO_ERROR),
        (LUMINANCE, LUMINANCE, HALF_FLOAT_OES, NO_ERROR),
        (DEPTH_STENCIL, DEPTH_STENCIL, UNSIGNED_INT_24_8, NO_ERROR),
        (RGB, RGBA, UNSIGNED_BYTE, INVALID_OPERATION),
        (RGB, RGB, UNSIGNED_SHORT_5_5_5_1, INVALID_OPERATION),
        (RGBA, RGBA, UNSIGNED_SHORT, INVALID_OPERATION),
        (4, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (INTENSITY, LUMINANCE, UNSIGNED_BYTE, INVALID_VALUE),
        (RGB, BGR, UNSIGNED_BYTE, INVALID_ENUM),
        (RGBA, RGBA, UNSIGNED_INT_8_8_8_8, INVALID_ENUM),
    ] {
        upload::<u8>(&gl, internal, [1, 1], format, kind, &[]);
        assert_eq!(gl.get_error(), error, "{internal:#x}, {format:#x}, {kind:#x}");
    }
}

#[test]
fn what_only_desktop_gl_has_is_refused() {
    let gl = Gl::es2();
    gl.bind_texture(TEXTURE_1D, 0);
    gl.expect_error(INVALID_ENUM);
    set(&gl, TEXTURE_2D, TEXTURE_WRAP_S, CLAMP);
    gl.expect_error(INVALID_ENUM);
    gl.pixel_storei(UNPACK_SWAP_BYTES, 1);
    gl.expect_error(INVALID_ENUM);
    gl.tex_image_2d(PROXY_TEXTURE_2D, 0, RGBA as i32, 1, 1, 0, RGBA, UNSIGNED_BYTE, null());
    gl.expect_error(INVALID_ENUM);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 3, 3, 1, RGBA, UNSIGNED_BYTE, null());
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn a_change_keeps_the_format_but_may_have_another_type() {
    let gl = Gl::es2();
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, RGB, [1, 1], RGB, UNSIGNED_BYTE, &[RED_PIXEL]);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGB, UNSIGNED_SHORT_5_6_5, [0x07e0u16].as_ptr().cast());
    expect_sampled(&gl, GREEN_PIXEL);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, RED_PIXEL.as_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_copy_cannot_add_components() {
    let gl = Gl::es2();
    let source = new_texture(&gl, TEXTURE_2D);
    upload(&gl, RGB, [1, 1], RGB, UNSIGNED_BYTE, &[[99u8, 1, 2]]);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, source, 0);
    new_texture(&gl, TEXTURE_2D);
    for (internal, error) in [(LUMINANCE, NO_ERROR), (LUMINANCE_ALPHA, INVALID_OPERATION), (RGBA, INVALID_OPERATION)] {
        gl.copy_tex_image_2d(TEXTURE_2D, 0, internal, 0, 0, 1, 1, 0);
        gl.expect_error(error);
    }
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    expect_sampled(&gl, [99, 99, 99, 255]);
}

#[test]
fn an_unsized_depth_texture_filters_as_luminance() {
    let gl = Gl::es2();
    upload(&gl, DEPTH_COMPONENT, [1, 1], DEPTH_COMPONENT, UNSIGNED_SHORT, &[0x3333u16]);
    expect_sampled(&gl, [51, 51, 51, 255]);
    gl.generate_mipmap(TEXTURE_2D);
    gl.expect_error(INVALID_OPERATION);
}
