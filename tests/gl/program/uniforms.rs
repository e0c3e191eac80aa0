//! `glUniform*` and `glGetUniform*`.

use common::*;

use super::*;

const EVERY_KIND: &str = "#version 120
    uniform float scalar;
    uniform vec3 vectors[3];
    uniform ivec2 integers;
    uniform bvec2 flags;
    uniform mat2x3 matrix;
    uniform sampler2D images[2];
    uniform vec2 initialized = vec2(2.5, -1.0);
    void main() {
        gl_FragColor = vec4(vectors[0] + vectors[2] + matrix * vec2(integers), scalar) + vec4(flags, initialized)
            + texture2D(images[0], vec2(0.0)) + texture2D(images[1], vec2(0.0));
    }";

fn floats<const N: usize>(gl: &Gl, program: u32, name: &str) -> [f32; N] {
    let mut values = [f32::NAN; 17];
    gl.get_uniformfv(program, gl.uniform(program, name), values.as_mut_ptr());
    assert!(values[N].is_nan(), "more than one element was written");
    std::array::from_fn(|index| values[index])
}

#[test]
fn a_command_must_match_the_type_and_size() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    let ones = [1.0; 16].as_ptr();
    let mismatches: [(&str, &dyn Fn(i32)); 9] = [
        ("scalar", &|location| gl.uniform_1i(location, 1)),
        ("scalar", &|location| gl.uniform_2f(location, 1.0, 1.0)),
        ("scalar", &|location| gl.uniform_1fv(location, 2, ones)),
        ("integers", &|location| gl.uniform_2f(location, 1.0, 1.0)),
        ("flags", &|location| gl.uniform_1i(location, 1)),
        ("images", &|location| gl.uniform_1f(location, 1.0)),
        ("vectors", &|location| gl.uniform_matrix_3fv(location, 1, FALSE, ones)),
        ("matrix", &|location| gl.uniform_3fv(location, 2, ones)),
        ("matrix", &|location| gl.uniform_matrix_3x_2fv(location, 1, FALSE, ones)),
    ];
    for (name, set) in mismatches {
        let location = gl.uniform(program, name);
        set(location);
        gl.expect_error(INVALID_OPERATION);
        let mut values = [0.0; 16];
        gl.get_uniformfv(program, location, values.as_mut_ptr());
        assert_eq!(values, [0.0; 16], "{name} has changed");
    }
}

#[test]
fn only_location_minus_one_is_ignored() {
    let gl = Gl::new();
    gl.uniform_1f(-1, 1.0);
    gl.expect_error(INVALID_OPERATION);
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    for (location, error) in [(-1, NO_ERROR), (-2, INVALID_OPERATION), (1 << 20, INVALID_OPERATION)] {
        gl.uniform_1f(location, 1.0);
        gl.expect_error(error);
    }
    gl.uniform_1fv(-1, -1, &1.0);
    gl.expect_error(INVALID_VALUE);
    gl.get_uniformfv(program, -1, &mut 0.0);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn elements_past_an_arrays_end_are_dropped() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    let numbers: Vec<f32> = (1..=30_u8).map(f32::from).collect();
    gl.uniform_3fv(gl.uniform(program, "vectors[1]"), 10, numbers.as_ptr());
    gl.expect_no_error();
    let elements = ["vectors", "vectors[1]", "vectors[2]"].map(|name| floats(&gl, program, name));
    assert_eq!(elements, [[0.0; 3], [1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    assert_eq!((floats(&gl, program, "scalar"), floats(&gl, program, "integers")), ([0.0], [0.0; 2]));
}

#[test]
fn values_are_converted_for_booleans_and_for_queries() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    gl.uniform_2f(gl.uniform(program, "flags"), -0.0, 0.25);
    assert_eq!(floats(&gl, program, "flags"), [0.0, 1.0]);
    gl.uniform_2i(gl.uniform(program, "flags"), -7, 0);
    assert_eq!(floats(&gl, program, "flags"), [1.0, 0.0]);
    gl.uniform_2i(gl.uniform(program, "integers"), -7, 3);
    assert_eq!(floats(&gl, program, "integers"), [-7.0, 3.0]);

    let mut rounded = 0;
    gl.uniform_1f(gl.uniform(program, "scalar"), -2.75);
    gl.get_uniformiv(program, gl.uniform(program, "scalar"), &mut rounded);
    assert_eq!(rounded, -3);
}

#[test]
fn a_transposed_matrix_is_stored_by_columns() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    gl.uniform_matrix_2x_3fv(gl.uniform(program, "matrix"), 1, TRUE, [1.0, 4.0, 2.0, 5.0, 3.0, 6.0].as_ptr());
    assert_eq!(floats(&gl, program, "matrix"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn a_sampler_takes_only_units_that_exist() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    let (images, units) = (gl.uniform(program, "images"), gl.integer(MAX_COMBINED_TEXTURE_IMAGE_UNITS));
    for unit in [-1, units] {
        gl.uniform_1iv(images, 2, [1, unit].as_ptr());
        gl.expect_error(INVALID_VALUE);
    }
    assert_eq!(floats(&gl, program, "images"), [0.0]);
    gl.uniform_1i(images, units - 1);
    gl.expect_no_error();
}

#[test]
fn a_link_resets_uniforms_to_their_initializers() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, EVERY_KIND);
    gl.uniform_2f(gl.uniform(program, "initialized"), 9.0, 9.0);
    gl.uniform_1f(gl.uniform(program, "scalar"), 9.0);
    gl.link_program(program);
    assert_eq!((floats(&gl, program, "initialized"), floats(&gl, program, "scalar")), ([2.5, -1.0], [0.0]));
    gl.uniform_1f(gl.uniform(program, "scalar"), 4.0);
    assert_eq!(floats(&gl, program, "scalar"), [4.0], "the new executable is the current one");
}

#[test]
fn a_display_list_records_uniforms_and_the_program() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, UNIFORM_COLOR_SHADER);
    gl.use_program(0);
    let mut color = [0.0, 1.0, 0.0, 1.0];
    gl.new_list(1, COMPILE);
    gl.use_program(program);
    gl.uniform_4fv(gl.uniform(program, "color"), 1, color.as_ptr());
    gl.end_list();
    color.fill(0.0);
    assert_eq!((gl.integer(CURRENT_PROGRAM), floats(&gl, program, "color")), (0, color));
    gl.call_list(1);
    expect_draws(&gl, GREEN_PIXEL);
}
