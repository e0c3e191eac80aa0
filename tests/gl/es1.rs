//! OpenGL ES 1.1: what it has beyond the compatibility profile.

use common::*;

const ONE: i32 = 1 << 16;

fn es1() -> Gl {
    Gl::with(Options { api: Api::Es(1, 1), ..Options::default() })
}

#[test]
fn it_names_itself_and_its_extensions() {
    let gl = es1();
    assert!(gl.string(VERSION).starts_with("OpenGL ES-CM 1.1"));
    assert!(gl.has_extension("GL_OES_fixed_point") && !gl.has_extension("GL_ARB_multitexture"));
    assert_eq!(gl.check_framebuffer_status_oes(FRAMEBUFFER), FRAMEBUFFER_COMPLETE);
}

#[test]
fn other_contexts_lack_its_commands() {
    let gl = Gl::new();
    gl.line_widthx(ONE);
    gl.expect_error(INVALID_OPERATION);
    gl.vertex_pointer(2, BYTE, 0, std::ptr::null());
    gl.expect_error(INVALID_ENUM);
}

#[test]
fn fixed_point_matrices_colours_and_arrays_draw() {
    let gl = es1();
    gl.orthof(0.0, 4.0, 0.0, 4.0, -1.0, 1.0);
    gl.translatex(2 * ONE, 0, 0);
    gl.color_4x(ONE, ONE / 2, 0, ONE);
    let corners = [0, 0, 2, 0, 0, 2, 2, 2].map(|coordinate| coordinate * ONE);
    gl.enable_client_state(VERTEX_ARRAY);
    gl.vertex_pointer(2, FIXED, 0, corners.as_ptr().cast());
    gl.draw_arrays(TRIANGLE_STRIP, 0, 4);
    gl.expect_no_error();
    gl.expect_pixel(40, 10, [255, 128, 0, 255]);
    gl.expect_pixel(20, 10, CLEAR_PIXEL);
}

#[test]
fn numbers_are_scaled_and_enums_are_not() {
    let gl = es1();
    gl.fogx(FOG_MODE, LINEAR as i32);
    gl.fogxv(FOG_END, &(5 * ONE / 2));
    assert_eq!((gl.integer(FOG_MODE), gl.float(FOG_END)), (LINEAR as i32, 2.5));
    let fixed = |name| {
        let mut value = 0;
        gl.get_fixedv(name, &mut value);
        value
    };
    assert_eq!([FOG_MODE, FOG_END, MAX_LIGHTS].map(fixed), [LINEAR as i32, 5 * ONE / 2, 8 * ONE]);
}

#[test]
fn each_point_takes_its_size_from_the_array() {
    let gl = es1();
    let (places, sizes) = ([-1i8, 0, 1, 0], [2.0f32, 12.0]);
    gl.scalef(0.5, 0.5, 0.5);
    gl.enable_client_state(VERTEX_ARRAY);
    gl.vertex_pointer(2, BYTE, 0, places.as_ptr().cast());
    gl.point_size_pointer_oes(FLOAT, 0, sizes.as_ptr().cast());
    gl.draw_arrays(POINTS, 0, 2);
    gl.expect_pixel(52, 32, CLEAR_PIXEL);
    gl.enable_client_state(POINT_SIZE_ARRAY_OES);
    gl.draw_arrays(POINTS, 0, 2);
    gl.expect_pixel(16, 32, WHITE_PIXEL);
    gl.expect_pixel(20, 32, CLEAR_PIXEL);
    // Without large points, a device draws every point one pixel wide.
    if gl.floats::<2>(ALIASED_POINT_SIZE_RANGE)[1] >= 12.0 {
        gl.expect_pixel(52, 32, WHITE_PIXEL);
    }
    assert_eq!(gl.integer(POINT_SIZE_ARRAY_TYPE_OES), FLOAT as i32);
}

#[test]
fn a_paletted_texture_gives_all_its_levels() {
    let gl = es1();
    let mut data = vec![0u8; 16 * 3];
    data[3..12].copy_from_slice(&[255, 0, 0, 0, 255, 0, 0, 0, 255]);
    data.extend([0x12, 0x30]);
    let define = |level, length| {
        gl.compressed_tex_image_2d(TEXTURE_2D, level, PALETTE4_RGB8_OES, 2, 1, 0, length, data.as_ptr().cast());
        gl.get_error()
    };
    assert_eq!([define(1, 49), define(-2, 50), define(-1, 49)], [INVALID_VALUE; 3]);
    assert_eq!(define(-1, 50), NO_ERROR);
    let mut texels = [[0u8; 4]; 3];
    gl.get_tex_image(TEXTURE_2D, 0, RGBA, UNSIGNED_BYTE, texels.as_mut_ptr().cast());
    gl.get_tex_image(TEXTURE_2D, 1, RGBA, UNSIGNED_BYTE, texels[2].as_mut_ptr().cast());
    assert_eq!(texels, [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL]);
}
