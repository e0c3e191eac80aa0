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
    gl.expect_pixel(52, 32, WHITE_PIXEL);
    assert_eq!(gl.integer(POINT_SIZE_ARRAY_TYPE_OES), FLOAT as i32);
}

#[test]
fn a_paletted_texture_gives_all_its_levels() {
    let gl = es1();
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_2D, texture);
    let mut data = vec![0u8; 16 * 3];
    data[3..12].copy_from_slice(&[255, 0, 0, 0, 255, 0, 0, 0, 255]);
    data.extend([0x12, 0x30]);
    let define = |level, length| {
        gl.compressed_tex_image_2d(TEXTURE_2D, level, PALETTE4_RGB8_OES, 2, 1, 0, length, data.as_ptr().cast());
        gl.get_error()
    };
    assert_eq!([define(1, 49), define(-2, 50), define(-1, 49)], [INVALID_VALUE; 3]);
    assert_eq!(define(-1, 50), NO_ERROR);
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 2, 1, PALETTE4_RGB8_OES, 49, data.as_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
    let format = PALETTE4_RGB8_OES;
    gl.tex_image_2d(TEXTURE_2D, 0, format as i32, 2, 1, 0, format, UNSIGNED_BYTE, data.as_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
    gl.bind_framebuffer_oes(FRAMEBUFFER, gl.name(Gl::gen_framebuffers_oes));
    for (level, texels) in [(0, &[RED_PIXEL, GREEN_PIXEL][..]), (1, &[BLUE_PIXEL])] {
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, level);
        assert_eq!(gl.pixels(0, 0, texels.len() as i32, 1), texels);
    }
}

#[test]
fn what_only_desktop_gl_has_is_refused() {
    let gl = es1();
    let image = |gl: &Gl, internal: u32, border, format, kind| {
        gl.tex_image_2d(TEXTURE_2D, 0, internal as i32, 4, 4, border, format, kind, std::ptr::null());
    };
    let cases: [(&dyn Fn(), u32); 16] = [
        (&|| gl.begin(TRIANGLES), INVALID_OPERATION),
        (&|| gl.color_3f(1.0, 1.0, 1.0), INVALID_OPERATION),
        (&|| gl.push_attrib(ALL_ATTRIB_BITS), INVALID_OPERATION),
        (&|| gl.use_program(0), INVALID_OPERATION),
        (&|| gl.draw_arrays(QUADS, 0, 0), INVALID_ENUM),
        (&|| gl.enable(LINE_STIPPLE), INVALID_ENUM),
        (&|| gl.enable(CLIP_PLANE0 + 7), NO_ERROR),
        (&|| gl.bind_texture(TEXTURE_3D, 0), INVALID_ENUM),
        (&|| gl.vertex_pointer(2, DOUBLE, 0, std::ptr::null()), INVALID_ENUM),
        (&|| gl.tex_parameteri(TEXTURE_2D, TEXTURE_WRAP_S, CLAMP as i32), INVALID_ENUM),
        (&|| gl.blend_equation_oes(FUNC_SUBTRACT), NO_ERROR),
        (&|| image(&gl, 4, 0, RGBA, UNSIGNED_BYTE), INVALID_VALUE),
        (&|| image(&gl, RGBA, 1, RGBA, UNSIGNED_BYTE), INVALID_VALUE),
        (&|| image(&gl, RGB, 0, RGBA, UNSIGNED_BYTE), INVALID_OPERATION),
        (&|| image(&gl, RGBA, 0, RGBA, FLOAT), INVALID_OPERATION),
        (&|| image(&gl, BGRA, 0, BGRA, UNSIGNED_BYTE), NO_ERROR),
    ];
    for (index, (call, error)) in cases.into_iter().enumerate() {
        call();
        assert_eq!(gl.get_error(), error, "case {index}");
    }
}
