//! The program step of a draw: each draw sees the uniforms, textures and state of its own time.

use common::*;

use super::*;

const COLORS: [Pixel; 4] = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL, WHITE_PIXEL];

/// Draws a column for each colour after `prepare`, and only then looks at them.
#[track_caller]
fn expect_columns(gl: &Gl, prepare: impl Fn(usize, [f32; 4])) {
    let width = SIZE / COLORS.len() as i32;
    for (index, color) in COLORS.into_iter().enumerate() {
        gl.viewport(index as i32 * width, 0, width, SIZE);
        prepare(index, color.map(|channel| f32::from(channel) / 255.0));
        gl.draw_quad();
    }
    gl.expect_no_error();
    (0..).zip(COLORS).for_each(|(index, color)| gl.expect_pixel(index * width + width / 2, 1, color));
}

pub fn bind_texel(gl: &Gl, unit: u32, color: Pixel) {
    gl.active_texture(TEXTURE0 + unit);
    gl.bind_texture(TEXTURE_2D, gl.name(Gl::gen_textures));
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 1, 1, 0, RGBA, UNSIGNED_BYTE, color.as_ptr().cast());
}

#[test]
fn small_and_large_uniforms_change_between_draws_without_new_pipelines() {
    let gl = Gl::new();
    let fragment =
        "uniform float alpha; uniform vec3 table[200]; void main() { gl_FragColor = vec4(table[199], alpha); }";
    let program = gl.program(PASS_POSITION, fragment);
    gl.draw_quad();
    gl.uniform_1f(gl.uniform(program, "alpha"), 1.0);
    let last = gl.uniform(program, "table[199]");
    assert_eq!(gl.counted("pipelines", || expect_columns(&gl, |_, color| gl.uniform_3fv(last, 1, color.as_ptr()))), 0);
}

#[test]
fn each_program_keeps_its_own_uniforms() {
    let gl = Gl::new();
    let programs = COLORS.map(|_| gl.program(PASS_POSITION, UNIFORM_COLOR_SHADER));
    expect_columns(&gl, |index, color| {
        gl.use_program(programs[index]);
        gl.uniform_4fv(gl.uniform(programs[index], "color"), 1, color.as_ptr());
    });
    gl.clear(COLOR_BUFFER_BIT);
    assert_eq!(gl.counted("pipelines", || expect_columns(&gl, |index, _| gl.use_program(programs[index]))), 0);
}

#[test]
fn built_in_state_that_changed_under_another_program_is_noticed() {
    let gl = Gl::new();
    let fog = gl.program(PASS_POSITION, "void main() { gl_FragColor = gl_Fog.color; }");
    let other = gl.program(PASS_POSITION, GREEN_SHADER);
    expect_columns(&gl, |_, color| {
        gl.use_program(other);
        gl.fogfv(FOG_COLOR, color.as_ptr());
        gl.draw_quad();
        gl.use_program(fog);
    });
}

#[test]
fn a_variant_sees_uniforms_that_were_set_under_another() {
    let gl = Gl::new();
    let color = gl.uniform(gl.program(PASS_POSITION, UNIFORM_COLOR_SHADER), "color");
    gl.enable(ALPHA_TEST);
    expect_columns(&gl, |index, value| {
        gl.uniform_4fv(color, 1, value.as_ptr());
        gl.draw_quad();
        gl.alpha_func(if index % 2 == 0 { GREATER } else { NOTEQUAL }, 0.5);
    });
}

#[test]
fn a_uniform_set_in_one_context_reaches_another() {
    let first = Gl::new();
    let program = first.program(PASS_POSITION, UNIFORM_COLOR_SHADER);
    expect_draws(&first, CLEAR_PIXEL);
    let second = first.shared();
    second.use_program(program);
    second.uniform_4f(second.uniform(program, "color"), 0.0, 0.0, 1.0, 1.0);
    first.make_current();
    expect_draws(&first, BLUE_PIXEL);
}

#[test]
fn a_sampler_follows_its_unit() {
    let gl = Gl::new();
    let program = gl
        .program(PASS_POSITION, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.5)); }");
    (0..).zip(COLORS).for_each(|(unit, color)| bind_texel(&gl, unit, color));
    expect_columns(&gl, |index, _| gl.uniform_1i(gl.uniform(program, "image"), index as i32));
}

#[test]
fn samplers_of_two_types_on_one_unit_fail_validation_and_every_draw() {
    let gl = Gl::new();
    let fragment = "uniform sampler2D flat_image; uniform samplerCube cube;
        void main() { gl_FragColor = texture2D(flat_image, vec2(0.5)) + textureCube(cube, vec3(1.0)); }";
    let program = gl.program(PASS_POSITION, fragment);
    bind_texel(&gl, 0, GREEN_PIXEL);
    gl.validate_program(program);
    assert_eq!(program_integer(&gl, program, VALIDATE_STATUS), 0);
    assert!(program_log(&gl, program).contains("both use texture unit 0"));
    for _ in 0..2 {
        gl.draw_quad();
        gl.expect_error(INVALID_OPERATION);
    }

    gl.uniform_1i(gl.uniform(program, "cube"), 1);
    gl.validate_program(program);
    assert_eq!([VALIDATE_STATUS, INFO_LOG_LENGTH].map(|pname| program_integer(&gl, program, pname)), [1, 0]);
    expect_draws(&gl, GREEN_PIXEL);
}

#[test]
fn unread_elements_of_sampler_arrays_do_not_conflict() {
    let gl = Gl::new();
    let fragment = "uniform sampler2D images[2]; uniform samplerCube cubes[2];
        void main() { gl_FragColor = texture2D(images[1], vec2(0.5)) + textureCube(cubes[1], vec3(1.0)); }";
    let program = gl.program(PASS_POSITION, fragment);
    bind_texel(&gl, 1, GREEN_PIXEL);
    gl.uniform_1i(gl.uniform(program, "images[1]"), 1);
    gl.uniform_1i(gl.uniform(program, "cubes[1]"), 2);
    expect_draws(&gl, GREEN_PIXEL);
}

#[test]
fn a_missing_stage_is_fixed_function() {
    let gl = Gl::new();
    gl.color_3f(0.0, 0.0, 1.0);
    let vertex = "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color.bgra; }";
    gl.use_program(gl.try_link(&[gl.shader(VERTEX_SHADER, vertex)]).unwrap());
    expect_draws(&gl, RED_PIXEL);
    gl.use_program(
        gl.try_link(&[gl.shader(FRAGMENT_SHADER, "void main() { gl_FragColor = gl_Color.rbga; }")]).unwrap(),
    );
    expect_draws(&gl, GREEN_PIXEL);
    gl.use_program(0);
    expect_draws(&gl, BLUE_PIXEL);
}

#[test]
fn a_long_lived_program_survives_the_sweeps_of_dead_ones() {
    let gl = Gl::new();
    let survivor = gl.program(PASS_POSITION, GREEN_SHADER);
    gl.draw_quad();
    for _ in 0..40 {
        gl.delete_program(gl.program(PASS_POSITION, RED_SHADER));
        gl.draw_quad();
    }
    gl.use_program(survivor);
    assert_eq!(gl.counted("pipelines", || expect_draws(&gl, GREEN_PIXEL)), 0);
}

#[test]
fn clamping_needs_no_variant_where_the_buffer_clamps() {
    let gl = Gl::new();
    gl.program(PASS_POSITION, "void main() { gl_FragColor = vec4(-1.0, 2.0, 0.5, 4.0); }");
    gl.enable(BLEND);
    gl.blend_func(SRC_ALPHA, ZERO);
    expect_draws(&gl, [0, 255, 128, 255]);
    if gl.has_extension("GL_ARB_color_buffer_float") {
        gl.clamp_color(CLAMP_FRAGMENT_COLOR, FALSE.into());
        assert_eq!(gl.counted("pipelines", || expect_draws(&gl, [0, 255, 128, 255])), 0);
    }
}
