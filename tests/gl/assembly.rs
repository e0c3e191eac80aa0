//! ARB_vertex_program and ARB_fragment_program: objects, parameters, errors and drawing.

use common::*;

const VERTEX: u32 = VERTEX_PROGRAM_ARB;
const FRAGMENT: u32 = FRAGMENT_PROGRAM_ARB;

fn give(gl: &Gl, target: u32, text: &str) {
    gl.program_string_arb(target, PROGRAM_FORMAT_ASCII_ARB, text.len() as i32, text.as_ptr().cast());
}

/// A new program with this body, bound and enabled.
fn load(gl: &Gl, target: u32, body: &str) -> u32 {
    let name = gl.name(Gl::gen_programs_arb);
    gl.bind_program_arb(target, name);
    give(gl, target, &format!("!!ARB{}p1.0\n{body}\nEND", if target == VERTEX { 'v' } else { 'f' }));
    assert_eq!(gl.string(PROGRAM_ERROR_STRING_ARB), "");
    gl.enable(target);
    name
}

fn query(gl: &Gl, target: u32, name: u32) -> i32 {
    let mut value = -1;
    gl.get_programiv_arb(target, name, &mut value);
    value
}

#[track_caller]
fn expect_drawn(gl: &Gl, expected: Pixel) {
    gl.clear(COLOR_BUFFER_BIT);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.expect_all(expected);
}

#[test]
fn a_name_becomes_a_program_of_one_target_when_it_is_bound() {
    let gl = Gl::new();
    let name = gl.name(Gl::gen_programs_arb);
    assert_eq!(gl.is_program_arb(name), 0);
    gl.bind_program_arb(VERTEX, name);
    assert_eq!((gl.is_program_arb(name), gl.is_program(name)), (1, 0));
    gl.bind_program_arb(FRAGMENT, name);
    gl.expect_error(INVALID_OPERATION);
    assert_eq!([VERTEX, FRAGMENT].map(|target| query(&gl, target, PROGRAM_BINDING_ARB)), [name as i32, 0]);
    gl.delete_programs_arb(1, &name);
    assert_eq!((gl.is_program_arb(name), query(&gl, VERTEX, PROGRAM_BINDING_ARB)), (0, 0));
}

#[test]
fn a_text_that_fails_gives_its_position_and_leaves_the_program() {
    let gl = Gl::new();
    load(&gl, FRAGMENT, "MOV result.color, {0, 1};");
    let length = query(&gl, FRAGMENT, PROGRAM_LENGTH_ARB);
    give(&gl, FRAGMENT, "!!ARBfp1.0 MOV result.color, nothing; END");
    gl.expect_error(INVALID_OPERATION);
    assert_eq!(gl.integer(PROGRAM_ERROR_POSITION_ARB), 29);
    assert!(gl.string(PROGRAM_ERROR_STRING_ARB).contains("nothing"));
    let mut text = vec![0u8; length as usize + 1];
    gl.get_program_string_arb(FRAGMENT, PROGRAM_STRING_ARB, text.as_mut_ptr().cast());
    assert!(text.ends_with(b"{0, 1};\nEND\0"));
    expect_drawn(&gl, GREEN_PIXEL);
}

#[test]
fn drawing_with_an_empty_program_is_an_error() {
    let gl = Gl::new();
    gl.enable(FRAGMENT);
    gl.draw_quad();
    gl.expect_error(INVALID_OPERATION);
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn local_parameters_belong_to_a_program_and_environment_parameters_to_a_target() {
    let gl = Gl::new();
    let body = "ADD result.color, program.local[3], program.env[3];";
    let first = load(&gl, FRAGMENT, body);
    gl.program_local_parameter_4f_arb(FRAGMENT, 3, 1.0, 0.0, 0.0, 0.0);
    gl.program_env_parameter_4d_arb(FRAGMENT, 3, 0.0, 0.0, 0.0, 1.0);
    gl.program_env_parameter_4f_arb(VERTEX, 3, 1.0, 1.0, 1.0, 1.0);
    expect_drawn(&gl, RED_PIXEL);
    load(&gl, FRAGMENT, body);
    expect_drawn(&gl, BLACK_PIXEL);
    gl.program_env_parameters_4fv_ext(FRAGMENT, 2, 2, [9.0, 9.0, 9.0, 9.0, 0.0, 1.0, 1.0, 1.0].as_ptr());
    gl.bind_program_arb(FRAGMENT, first);
    expect_drawn(&gl, WHITE_PIXEL);
}

#[test]
fn parameters_beyond_the_limit_are_refused() {
    let gl = Gl::new();
    let last = query(&gl, VERTEX, MAX_PROGRAM_LOCAL_PARAMETERS_ARB) as u32 - 1;
    gl.program_local_parameters_4fv_ext(VERTEX, last, 2, [1.0; 8].as_ptr());
    gl.expect_error(INVALID_VALUE);
    let mut value = [-1.0; 4];
    gl.get_program_local_parameterfv_arb(VERTEX, last, value.as_mut_ptr());
    assert_eq!(value, [0.0; 4]);
    gl.get_program_env_parameterfv_arb(VERTEX, u32::MAX, value.as_mut_ptr());
    gl.expect_error(INVALID_VALUE);
    query(&gl, VERTEX, PROGRAM_TEX_INSTRUCTIONS_ARB);
    gl.expect_error(INVALID_ENUM);
}

#[test]
fn bound_state_follows_the_context() {
    let gl = Gl::new();
    load(&gl, VERTEX, "OPTION ARB_position_invariant; MOV result.color, state.matrix.program[2].row[1].wzxy;");
    expect_drawn(&gl, BLACK_PIXEL);
    gl.matrix_mode(MATRIX2_ARB);
    gl.translatef(0.0, 1.0, 0.0);
    expect_drawn(&gl, RED_PIXEL);
    load(&gl, FRAGMENT, "MOV result.color, state.fog.params.yxyz;");
    expect_drawn(&gl, GREEN_PIXEL);
}

#[test]
fn instructions_give_the_specified_corner_cases() {
    let gl = Gl::new();
    for (body, expected) in [
        ("TEMP t; RSQ t, 0.0.x; MAD result.color, t, 0, {0, 1};", GREEN_PIXEL),
        ("LIT result.color, {1, 0, 0, 0};", WHITE_PIXEL),
        ("TEMP t; MOV t, {0, 1, 0, 1}; MOV t.xy, t.yxzw; MOV result.color, t;", RED_PIXEL),
        ("SWZ result.color, {-1}, 0, y, -x, 1;", BLUE_PIXEL),
        ("KIL {0, 0, -1}; MOV result.color, 1;", CLEAR_PIXEL),
    ] {
        load(&gl, FRAGMENT, body);
        expect_drawn(&gl, expected);
    }
}

#[test]
fn a_display_list_keeps_its_own_copy_of_the_parameters() {
    let gl = Gl::new();
    let program = load(&gl, FRAGMENT, "MOV result.color, program.env[0];");
    gl.bind_program_arb(FRAGMENT, 0);
    let mut color = [0.0, 0.0, 1.0, 1.0];
    gl.new_list(1, COMPILE);
    gl.bind_program_arb(FRAGMENT, program);
    gl.program_env_parameter_4fv_arb(FRAGMENT, 0, color.as_ptr());
    gl.end_list();
    color.fill(0.0);
    assert_eq!(query(&gl, FRAGMENT, PROGRAM_BINDING_ARB), 0);
    gl.call_list(1);
    expect_drawn(&gl, BLUE_PIXEL);
}

#[test]
fn a_glsl_stage_comes_before_an_assembly_one() {
    let gl = Gl::new();
    load(&gl, FRAGMENT, "MOV result.color, {1};");
    gl.program("void main() { gl_Position = gl_Vertex; }", "void main() { gl_FragColor = vec4(1.0); }");
    expect_drawn(&gl, WHITE_PIXEL);
    gl.use_program(0);
    expect_drawn(&gl, RED_PIXEL);
}
