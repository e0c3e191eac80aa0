//! Doubles in uniforms, attributes and varyings. The values need more than a float's 24 bits.

use common::*;

use super::*;

const FINE: f64 = 1.0 + 1.0 / (1_u64 << 40) as f64;

fn fine<const N: usize>() -> [f64; N] {
    std::array::from_fn(|index| FINE * (index + 1) as f64)
}

#[test]
fn uniforms_of_every_shape_reach_transform_feedback() {
    let Some(gl) = core_41() else { return };
    let vertex = "uniform float one = 1; uniform double single; uniform dvec3 triples[3]; uniform dmat2x3 matrix;
        uniform int index; out dvec3 first; out dvec3 second; out double third;
        void main() { first = triples[index]; second = matrix[1]; third = single * one; }";
    let program = recording_program(&gl, &[(VERTEX_SHADER, vertex)], &[c"first", c"second", c"third"]);
    let numbers = fine::<9>();
    gl.uniform_1d(gl.uniform(program, "single"), FINE);
    gl.program_uniform_3dv(program, gl.uniform(program, "triples"), 3, numbers.as_ptr());
    gl.uniform_matrix_2x_3dv(gl.uniform(program, "matrix"), 1, TRUE, numbers.as_ptr());
    gl.uniform_1i(gl.uniform(program, "index"), 2);
    let [found] = recorded::<f64, 1>(&gl, POINTS, 7, || gl.draw_arrays(POINTS, 0, 1));
    assert_eq!(found, [6, 7, 8, 1, 3, 5, 0].map(|index| numbers[index]));

    let mut read = [0.0; 3];
    gl.get_uniformdv(program, gl.uniform(program, "triples[1]"), read.as_mut_ptr());
    assert_eq!(read, numbers[3..6]);
    gl.getn_uniformdv_arb(program, gl.uniform(program, "triples[1]"), 23, read.as_mut_ptr());
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_double_sets_only_a_double() {
    let Some(gl) = core_41() else { return };
    let vertex = "uniform bool b; uniform float f; uniform double d; void main() { gl_Position = vec4(b, f, d, 1); }";
    let program = program_410(&gl, &[(VERTEX_SHADER, vertex)]);
    for name in ["b", "f"] {
        gl.uniform_1d(gl.uniform(program, name), 1.0);
        gl.expect_error(INVALID_OPERATION);
    }
    gl.uniform_1f(gl.uniform(program, "d"), 1.0);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn an_attribute_reaches_the_fragment_stage_whole() {
    let Some(gl) = core_41() else { return };
    let vertex = "in vec4 position; layout(location = 3) in dvec4 given; flat out dvec4 passed; flat out int beside;
        void main() { gl_Position = position; passed = given; beside = 5; }";
    let fragment = "flat in dvec4 passed; flat in int beside; uniform dvec4 expected; out vec4 color;
        void main() {
            int exponent;
            bool splits = ldexp(frexp(passed.w, exponent), 3) == passed.w && exponent == 3;
            color = vec4(passed == expected, beside == 5, splits, sqrt(passed.x) > 1);
        }";
    let program = program_410(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, fragment)]);
    gl.uniform_4dv(gl.uniform(program, "expected"), 1, fine::<4>().as_ptr());
    gl.vertex_attrib_l4dv(3, fine::<4>().as_ptr());
    expect_draws(&gl, WHITE_PIXEL);
}
