//! Subroutines, and the state of a context that selects them.

use std::ptr;

use common::*;

use super::*;

const FRAGMENT: &str = "
    subroutine vec4 Color(); subroutine float Scale();
    subroutine(Color) vec4 red() { return vec4(1, 0, 0, 1); }
    subroutine(Color) vec4 green() { return vec4(0, 1, 0, 1); }
    subroutine(Scale) float whole() { return 1; }
    subroutine uniform Color colors[2]; subroutine uniform Scale scale; uniform int which = 1; out vec4 result;
    void main() { result = colors[which]() * scale(); }";

/// The program, and the indices that make it draw green.
fn set_up(gl: &Gl) -> (u32, [u32; 3]) {
    let program = program_410(gl, &[VERTEX_410, (FRAGMENT_SHADER, FRAGMENT)]);
    let mut indices = [0; 3];
    for (uniform, function) in [(c"colors", c"red"), (c"colors[1]", c"green"), (c"scale", c"whole")] {
        let location = gl.get_subroutine_uniform_location(program, FRAGMENT_SHADER, uniform.as_ptr());
        indices[location as usize] = gl.get_subroutine_index(program, FRAGMENT_SHADER, function.as_ptr());
    }
    (program, indices)
}

#[test]
fn a_selection_belongs_to_one_context_and_lasts_until_the_program_is_chosen_again() {
    let Some(gl) = core_41() else { return };
    let (program, green) = set_up(&gl);
    expect_draws(&gl, RED_PIXEL);
    gl.uniform_subroutinesuiv(FRAGMENT_SHADER, 3, green.as_ptr());
    expect_draws(&gl, GREEN_PIXEL);
    let selected = [0, 1, 2].map(|location| {
        let mut index = u32::MAX;
        gl.get_uniform_subroutineuiv(FRAGMENT_SHADER, location, &mut index);
        index
    });
    assert_eq!(selected, green);

    let other = gl.shared();
    other.use_program(program);
    expect_draws(&other, RED_PIXEL);
    gl.make_current();
    expect_draws(&gl, GREEN_PIXEL);
    for choose_again in [Gl::use_program, Gl::link_program] {
        gl.uniform_subroutinesuiv(FRAGMENT_SHADER, 3, green.as_ptr());
        expect_draws(&gl, GREEN_PIXEL);
        choose_again(&gl, program);
        expect_draws(&gl, RED_PIXEL);
    }
}

#[test]
fn a_bad_selection_changes_nothing() {
    let Some(gl) = core_41() else { return };
    let (_, green) = set_up(&gl);
    gl.uniform_subroutinesuiv(FRAGMENT_SHADER, 3, green.as_ptr());
    for (kind, indices, error) in [
        (FRAGMENT_SHADER, &green[..2], INVALID_VALUE),
        (FRAGMENT_SHADER, &[3; 3], INVALID_VALUE),
        (FRAGMENT_SHADER, &[0; 3], INVALID_OPERATION),
        (GEOMETRY_SHADER, &green, INVALID_OPERATION),
        (COMPUTE_SHADER, &green, INVALID_ENUM),
    ] {
        gl.uniform_subroutinesuiv(kind, indices.len() as i32, indices.as_ptr());
        gl.expect_error(error);
    }
    gl.get_uniform_subroutineuiv(FRAGMENT_SHADER, -1, &mut 0);
    gl.expect_error(INVALID_VALUE);
    expect_draws(&gl, GREEN_PIXEL);
}

#[test]
fn a_stage_lists_its_subroutines_and_their_uniforms() {
    let Some(gl) = core_41() else { return };
    let (program, _) = set_up(&gl);
    let names = [
        ACTIVE_SUBROUTINES,
        ACTIVE_SUBROUTINE_MAX_LENGTH,
        ACTIVE_SUBROUTINE_UNIFORMS,
        ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS,
        ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH,
    ];
    for (kind, expected) in [(FRAGMENT_SHADER, [3, 6, 2, 3, 10]), (GEOMETRY_SHADER, [0; 5])] {
        let found = names.map(|pname| {
            let mut value = -1;
            gl.get_program_stageiv(program, kind, pname, &mut value);
            value
        });
        assert_eq!(found, expected);
    }
    let mut name = [0; 16];
    gl.get_active_subroutine_uniform_name(program, FRAGMENT_SHADER, 0, 16, ptr::null_mut(), name.as_mut_ptr());
    assert_eq!(text(name.as_ptr()), "colors[0]");
    let mut compatible = [-1; 3];
    gl.get_active_subroutine_uniformiv(program, FRAGMENT_SHADER, 0, COMPATIBLE_SUBROUTINES, compatible.as_mut_ptr());
    assert_eq!(compatible, [0, 1, -1]);
    gl.get_active_subroutine_name(program, FRAGMENT_SHADER, 1, 16, ptr::null_mut(), name.as_mut_ptr());
    assert_eq!(text(name.as_ptr()), "green");
    gl.expect_no_error();
    gl.get_active_subroutine_name(program, FRAGMENT_SHADER, 3, 16, ptr::null_mut(), name.as_mut_ptr());
    gl.expect_error(INVALID_VALUE);
}
