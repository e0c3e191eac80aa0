//! Queries, enables, attribute stacks and the error flag.

use common::*;

#[test]
fn the_first_error_is_kept_and_reading_clears_it() {
    let gl = Gl::new();
    gl.enable(0x1234);
    gl.line_width(-1.0);
    gl.expect_error(INVALID_ENUM);
    gl.expect_no_error();
}

#[test]
fn a_failed_command_changes_nothing() {
    let gl = Gl::new();
    gl.blend_func_separate(SRC_ALPHA, ONE, ONE, LESS);
    gl.expect_error(INVALID_ENUM);
    assert_eq!(gl.integer(BLEND_SRC_RGB) as u32, ONE);
    gl.viewport(1, 2, -3, 4);
    gl.expect_error(INVALID_VALUE);
    assert_eq!(gl.integers(VIEWPORT), [0, 0, SIZE, SIZE]);
}

#[test]
fn a_query_converts_to_every_type() {
    let gl = Gl::new();
    gl.line_width(2.6);
    gl.blend_color(1.0, 0.0, 0.5, 2.0);
    assert_eq!(gl.integer(LINE_WIDTH), 3);
    assert_eq!(gl.integers(BLEND_COLOR), [i32::MAX, 0, 1 << 30, i32::MAX]);
    assert_eq!(gl.float(DEPTH_FUNC), LESS as f32);
    assert_eq!(gl.integer(STENCIL_WRITEMASK), -1);
    let mut flags = [9; 4];
    gl.get_booleanv(BLEND_COLOR, flags.as_mut_ptr());
    assert_eq!(flags, [TRUE, FALSE, TRUE, TRUE]);
}

#[test]
fn es_lacks_the_commands_and_state_of_desktop_gl() {
    let gl = Gl::es2();
    gl.enable(LIGHTING);
    gl.expect_error(INVALID_ENUM);
    assert_eq!(gl.integer(MATRIX_MODE), -1);
    gl.expect_error(INVALID_ENUM);
    gl.load_identity();
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_command_that_is_only_exported_is_an_error() {
    let gl = Gl::new();
    gl.reset_histogram(HISTOGRAM);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn null_pointers_are_errors() {
    let gl = Gl::new();
    gl.get_integerv(VIEWPORT, std::ptr::null_mut());
    gl.expect_error(INVALID_VALUE);
    gl.load_matrixf(std::ptr::null());
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn popping_restores_only_the_groups_that_were_pushed() {
    let gl = Gl::new();
    gl.push_attrib(DEPTH_BUFFER_BIT);
    gl.depth_func(GREATER);
    gl.enable(DEPTH_TEST);
    gl.enable(BLEND);
    assert_eq!(gl.integer(ATTRIB_STACK_DEPTH), 1);
    gl.pop_attrib();
    assert_eq!(gl.integer(DEPTH_FUNC) as u32, LESS);
    assert_eq!([gl.is_enabled(DEPTH_TEST), gl.is_enabled(BLEND)], [FALSE, TRUE]);
}

#[test]
fn the_enable_group_restores_every_texture_unit() {
    let gl = Gl::new();
    gl.push_attrib(ENABLE_BIT);
    gl.active_texture(TEXTURE3);
    gl.enable(TEXTURE_2D);
    gl.enable(TEXTURE_GEN_T);
    gl.pop_attrib();
    assert_eq!(gl.integer(ACTIVE_TEXTURE) as u32, TEXTURE3);
    assert_eq!([gl.is_enabled(TEXTURE_2D), gl.is_enabled(TEXTURE_GEN_T)], [FALSE; 2]);
}

#[test]
fn restored_state_is_drawn_with() {
    let gl = Gl::new();
    gl.push_attrib(ALL_ATTRIB_BITS);
    gl.color_mask(FALSE, FALSE, TRUE, TRUE);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.pop_attrib();
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn the_attribute_stack_has_two_ends() {
    let gl = Gl::new();
    gl.pop_attrib();
    gl.expect_error(STACK_UNDERFLOW);
    (0..gl.integer(MAX_ATTRIB_STACK_DEPTH)).for_each(|_| gl.push_attrib(HINT_BIT));
    gl.expect_no_error();
    gl.push_attrib(HINT_BIT);
    gl.expect_error(STACK_OVERFLOW);
}

#[test]
fn two_sided_stencil_keeps_its_own_back_face() {
    let gl = Gl::new();
    gl.stencil_func_separate(BACK, LESS, 1, 0xf);
    gl.active_stencil_face_ext(BACK);
    gl.stencil_func(GREATER, 300, 0xff);
    assert_eq!([gl.integer(STENCIL_FUNC) as u32, gl.integer(STENCIL_BACK_FUNC) as u32], [GREATER, LESS]);
    assert_eq!(gl.integer(STENCIL_REF), 255);
}

#[test]
fn extensions_are_listed_oldest_first() {
    let gl = Gl::new();
    let list = gl.string(EXTENSIONS);
    let places = ["GL_EXT_abgr ", "GL_ARB_multitexture ", "GL_ARB_shader_objects ", "GL_ARB_shader_texture_lod "];
    assert!(places.map(|name| list.find(name).unwrap()).is_sorted());
}

#[test]
fn the_enable_group_leaves_out_seamless_cube_maps_and_primitive_restart() {
    let gl = Gl::new();
    let capabilities = [TEXTURE_CUBE_MAP_SEAMLESS, PRIMITIVE_RESTART_NV];
    gl.push_client_attrib(CLIENT_VERTEX_ARRAY_BIT);
    gl.push_attrib(ALL_ATTRIB_BITS);
    capabilities.into_iter().for_each(|capability| gl.enable(capability));
    gl.pop_attrib();
    assert_eq!(capabilities.map(|capability| gl.is_enabled(capability)), [TRUE; 2]);
    gl.pop_client_attrib();
    assert_eq!(gl.is_enabled(PRIMITIVE_RESTART_NV), FALSE);
}
