//! Matrices, lighting, texture generation and environments, fog and clip planes.

use common::*;

const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const MIDDLE: i32 = SIZE / 2;

fn fill(gl: &Gl) {
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
}

/// Binds and enables a texture one texel high.
fn texture(gl: &Gl, unit: u32, format: u32, texels: &[Pixel]) {
    gl.active_texture(unit);
    gl.bind_texture(TEXTURE_2D, gl.name(Gl::gen_textures));
    let width = texels.len() as i32;
    gl.tex_image_2d(TEXTURE_2D, 0, format as i32, width, 1, 0, RGBA, UNSIGNED_BYTE, texels.as_ptr().cast());
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST as i32);
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MAG_FILTER, NEAREST as i32);
    gl.enable(TEXTURE_2D);
}

fn environment(gl: &Gl, settings: &[(u32, u32)]) {
    settings.iter().for_each(|&(pname, value)| gl.tex_envi(TEXTURE_ENV, pname, value as i32));
}

/// One white light along the view, and no ambient light.
fn lit() -> Gl {
    let gl = Gl::new();
    gl.enable(LIGHTING);
    gl.enable(LIGHT0);
    gl.light_modelfv(LIGHT_MODEL_AMBIENT, BLACK.as_ptr());
    gl
}

#[test]
fn matrices_multiply_on_the_right_and_pop_back() {
    let gl = Gl::new();
    gl.translatef(1.0, 2.0, 3.0);
    gl.push_matrix();
    gl.scalef(2.0, 2.0, 2.0);
    gl.translatef(1.0, 0.0, 0.0);
    assert_eq!(gl.floats::<16>(MODELVIEW_MATRIX)[12..], [3.0, 2.0, 3.0, 1.0]);
    gl.pop_matrix();
    assert_eq!(gl.floats::<4>(TRANSPOSE_MODELVIEW_MATRIX), [1.0, 0.0, 0.0, 1.0]);
    gl.pop_matrix();
    gl.expect_error(STACK_UNDERFLOW);
}

#[test]
fn projections_follow_the_specification() {
    let gl = Gl::new();
    gl.ortho(0.0, 4.0, 0.0, 2.0, 1.0, 3.0);
    let ortho = [[0.5, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [-1.0, -1.0, -2.0, 1.0]];
    assert_eq!(gl.floats::<16>(MODELVIEW_MATRIX), ortho.as_flattened());
    gl.load_identity();
    gl.frustum(0.0, 4.0, 0.0, 2.0, 1.0, 3.0);
    let frustum = [[0.5, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [1.0, 1.0, -2.0, -1.0], [0.0, 0.0, -3.0, 0.0]];
    assert_eq!(gl.floats::<16>(MODELVIEW_MATRIX), frustum.as_flattened());
    gl.frustum(0.0, 1.0, 0.0, 1.0, 0.0, 1.0);
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn diffuse_light_follows_the_normal() {
    let gl = lit();
    gl.materialfv(FRONT, DIFFUSE, GREEN.as_ptr());
    gl.normal_3f(0.0, 3.0_f32.sqrt(), 1.0);
    gl.enable(NORMALIZE);
    fill(&gl);
    gl.expect_all([0, 128, 0, 255]);
}

#[test]
fn rescaling_undoes_a_uniform_scale() {
    let gl = lit();
    gl.scalef(4.0, 4.0, 4.0);
    fill(&gl);
    gl.expect_all([51, 51, 51, 255]);
    gl.enable(RESCALE_NORMAL);
    fill(&gl);
    gl.expect_all([204, 204, 204, 255]);
}

#[test]
fn normals_meet_the_whole_inverse_of_a_projective_matrix() {
    let gl = lit();
    // The inverse scales the normal's z by a half, where the inverse of the upper 3x3 would leave it.
    gl.load_matrixf(
        [[1.0_f32, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, -2.0], [0.0, 0.0, 0.5, 1.0]].as_ptr().cast(),
    );
    fill(&gl);
    gl.expect_all([102, 102, 102, 255]);
}

#[test]
fn a_light_keeps_the_matrix_under_which_it_was_placed() {
    let gl = lit();
    gl.translatef(0.0, 0.0, 1.0);
    gl.lightfv(LIGHT0, POSITION, [0.0, 0.0, 99.0, 1.0].as_ptr());
    gl.load_identity();
    gl.lightf(LIGHT0, LINEAR_ATTENUATION, 0.01);
    fill(&gl);
    gl.expect_all([102, 102, 102, 255]);
    gl.lightf(LIGHT0, SPOT_CUTOFF, 0.1);
    fill(&gl);
    gl.expect_all(BLACK_PIXEL);
}

#[test]
fn bad_light_parameters_are_refused() {
    let gl = Gl::new();
    gl.lightf(LIGHT0, SPOT_CUTOFF, 91.0);
    gl.expect_error(INVALID_VALUE);
    gl.lightf(LIGHT0, POSITION, 1.0);
    gl.expect_error(INVALID_ENUM);
    gl.lightf(LIGHT0 + 8, SPOT_EXPONENT, 1.0);
    gl.expect_error(INVALID_ENUM);
}

#[test]
fn back_faces_take_the_back_material_and_the_reversed_normal() {
    let gl = lit();
    gl.light_modeli(LIGHT_MODEL_TWO_SIDE, 1);
    gl.materialfv(FRONT, DIFFUSE, RED.as_ptr());
    gl.materialfv(BACK, DIFFUSE, GREEN.as_ptr());
    gl.normal_3f(0.0, 0.0, -1.0);
    gl.rectf(1.0, -1.0, -1.0, 1.0);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_material_keeps_the_last_colour_that_it_tracked() {
    let gl = lit();
    gl.enable(COLOR_MATERIAL);
    gl.color_4fv(GREEN.as_ptr());
    gl.materialfv(FRONT, DIFFUSE, RED.as_ptr());
    gl.disable(COLOR_MATERIAL);
    gl.color_4fv(RED.as_ptr());
    fill(&gl);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_separate_highlight_is_added_after_texturing() {
    let gl = lit();
    gl.materialfv(FRONT, SPECULAR, GREEN.as_ptr());
    texture(&gl, TEXTURE0, RGBA, &[BLACK_PIXEL]);
    fill(&gl);
    gl.expect_all(BLACK_PIXEL);
    gl.light_modeli(LIGHT_MODEL_COLOR_CONTROL, SEPARATE_SPECULAR_COLOR as i32);
    fill(&gl);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn texture_functions_depend_on_the_base_format() {
    let gl = Gl::new();
    gl.color_4f(0.5, 0.5, 0.5, 0.5);
    gl.tex_envfv(TEXTURE_ENV, TEXTURE_ENV_COLOR, GREEN.as_ptr());
    for (mode, format, expected) in [
        (REPLACE, ALPHA, [128, 128, 128, 64]),
        (REPLACE, RGB, [128, 0, 255, 128]),
        (MODULATE, RGBA, [64, 0, 128, 32]),
        (MODULATE, LUMINANCE, [64, 64, 64, 128]),
        (DECAL, RGBA, [128, 96, 160, 128]),
        (BLEND, INTENSITY, [64, 192, 64, 192]),
        (ADD, RGBA, [255, 128, 255, 32]),
        (ADD, INTENSITY, [255, 255, 255, 255]),
    ] {
        texture(&gl, TEXTURE0, format, &[[128, 0, 255, 64]]);
        environment(&gl, &[(TEXTURE_ENV_MODE, mode)]);
        fill(&gl);
        gl.expect_pixel(MIDDLE, MIDDLE, expected);
    }
}

#[test]
fn a_combiner_reads_other_units() {
    let gl = Gl::new();
    texture(&gl, TEXTURE7, RGB, &[[255, 128, 128, 255]]);
    environment(&gl, &[(TEXTURE_ENV_MODE, COMBINE), (COMBINE_RGB, REPLACE), (SRC0_RGB, PREVIOUS)]);
    texture(&gl, TEXTURE0, RGB, &[[160, 128, 128, 255]]);
    environment(&gl, &[(TEXTURE_ENV_MODE, COMBINE), (COMBINE_RGB, DOT3_RGBA), (SRC1_RGB, TEXTURE7), (RGB_SCALE, 2)]);
    fill(&gl);
    gl.expect_all([130; 4]);
}

#[test]
fn a_unit_that_only_shaders_use_keeps_an_environment_with_no_effect() {
    let gl = Gl::new();
    let last = TEXTURE0 + gl.integer(MAX_COMBINED_TEXTURE_IMAGE_UNITS) as u32 - 1;
    texture(&gl, last, RGBA, &[RED_PIXEL]);
    environment(&gl, &[(TEXTURE_ENV_MODE, REPLACE)]);
    let mut mode = 0;
    gl.get_tex_enviv(TEXTURE_ENV, TEXTURE_ENV_MODE, &mut mode);
    assert_eq!((mode as u32, gl.is_enabled(TEXTURE_2D), gl.get_error()), (REPLACE, TRUE, NO_ERROR));
    fill(&gl);
    gl.expect_all(WHITE_PIXEL);
    gl.tex_envi(POINT_SPRITE, COORD_REPLACE, 1);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn an_incomplete_texture_switches_its_unit_off() {
    let gl = Gl::new();
    texture(&gl, TEXTURE0, RGBA, &[RED_PIXEL]);
    gl.enable(TEXTURE_CUBE_MAP);
    fill(&gl);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn generated_coordinates_pass_through_the_texture_matrix() {
    let gl = Gl::new();
    texture(&gl, TEXTURE0, RGBA, &[RED_PIXEL, GREEN_PIXEL]);
    gl.tex_geni(S, TEXTURE_GEN_MODE, OBJECT_LINEAR as i32);
    gl.tex_genfv(S, OBJECT_PLANE, [0.5, 0.0, 0.0, 0.5].as_ptr());
    gl.enable(TEXTURE_GEN_S);
    fill(&gl);
    assert_eq!([gl.pixel(1, MIDDLE), gl.pixel(SIZE - 2, MIDDLE)], [RED_PIXEL, GREEN_PIXEL]);
    gl.matrix_mode(TEXTURE);
    gl.translatef(0.5, 0.0, 0.0);
    fill(&gl);
    assert_eq!([gl.pixel(1, MIDDLE), gl.pixel(SIZE - 2, MIDDLE)], [GREEN_PIXEL, RED_PIXEL]);
}

#[test]
fn fog_thickens_by_its_mode() {
    let gl = Gl::new();
    gl.enable(FOG);
    gl.translatef(0.0, 0.0, -0.5);
    for (mode, level) in [(LINEAR, 128), (EXP, 155), (EXP2, 199)] {
        gl.fogi(FOG_MODE, mode as i32);
        fill(&gl);
        gl.expect_all([level, level, level, 255]);
    }
    gl.fogi(FOG_COORD_SRC, FOG_COORD as i32);
    gl.fog_coordf(0.0);
    fill(&gl);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn fog_that_starts_where_it_ends_is_a_wall() {
    let gl = Gl::new();
    gl.enable(FOG);
    gl.fogi(FOG_MODE, LINEAR as i32);
    gl.fogf(FOG_START, 1.0);
    gl.translatef(0.0, 0.0, -0.9);
    fill(&gl);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn a_clip_plane_is_kept_in_eye_coordinates() {
    let gl = Gl::new();
    gl.clear(COLOR_BUFFER_BIT);
    gl.rotatef(180.0, 0.0, 0.0, 1.0);
    gl.clip_plane(CLIP_PLANE0 + 7, [1.0, 0.0, 0.0, 0.0].as_ptr());
    gl.load_identity();
    gl.enable(CLIP_PLANE0 + 7);
    fill(&gl);
    assert_eq!([gl.pixel(MIDDLE - 1, 5), gl.pixel(MIDDLE, 5)], [WHITE_PIXEL, CLEAR_PIXEL]);
}

#[test]
fn changing_values_makes_no_pipeline() {
    let gl = lit();
    fill(&gl);
    let pipelines = gl.counted("pipelines", || {
        gl.rotatef(10.0, 1.0, 0.0, 0.0);
        gl.lightfv(LIGHT0, DIFFUSE, GREEN.as_ptr());
        gl.materialf(FRONT, SHININESS, 20.0);
        fill(&gl);
    });
    assert_eq!(pipelines, 0);
}
