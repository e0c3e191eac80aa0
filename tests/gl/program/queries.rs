//! Compiling, linking, and what can be asked of the results.

use std::ffi::c_char;
use std::ptr;

use common::*;

use super::*;

type GetActive = fn(&Gl, u32, u32, i32, *mut i32, *mut i32, *mut u32, *mut c_char);

/// The name, size and type of each variable, sorted.
pub fn active(gl: &Gl, program: u32, count: u32, get: GetActive) -> Vec<(String, i32, u32)> {
    let describe = |index| {
        let (mut name, mut size, mut kind) = ([0; 64], 0, 0);
        get(gl, program, index, name.len() as i32, ptr::null_mut(), &mut size, &mut kind, name.as_mut_ptr());
        (text(name.as_ptr()), size, kind)
    };
    let mut variables: Vec<_> = (0..program_integer(gl, program, count) as u32).map(describe).collect();
    variables.sort();
    variables
}

#[test]
fn source_strings_are_joined_and_do_not_touch_the_last_compile() {
    let gl = Gl::new();
    let shader = gl.create_shader(FRAGMENT_SHADER);
    assert_eq!([SHADER_SOURCE_LENGTH, INFO_LOG_LENGTH].map(|pname| shader_integer(&gl, shader, pname)), [0, 0]);
    recompile(&gl, shader, GREEN_SHADER);
    gl.shader_source(shader, 2, [c"not this".as_ptr(), c" GLSL".as_ptr()].as_ptr(), [3, -1].as_ptr());
    assert_eq!([SHADER_SOURCE_LENGTH, COMPILE_STATUS].map(|pname| shader_integer(&gl, shader, pname)), [9, 1]);

    let (mut source, mut length) = ([0; 7], 0);
    gl.get_shader_source(shader, source.len() as i32, &mut length, source.as_mut_ptr());
    assert_eq!((text(source.as_ptr()), length), ("not GL".to_owned(), 6));
    gl.use_program(gl.try_link(&[gl.shader(VERTEX_SHADER, PASS_POSITION), shader]).unwrap());
    expect_draws(&gl, GREEN_PIXEL);
}

#[test]
fn strings_are_not_read_for_a_bad_name() {
    let gl = Gl::new();
    let (shader, program) = (gl.create_shader(VERTEX_SHADER), gl.create_program());
    gl.shader_source(program, 1, ptr::dangling(), ptr::null());
    gl.expect_error(INVALID_OPERATION);
    gl.transform_feedback_varyings(shader, 1, ptr::dangling(), INTERLEAVED_ATTRIBS);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_link_takes_the_shaders_as_they_are_at_that_call() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, GREEN_SHADER);
    let fragment = attached_shaders(&gl, program)[1];
    gl.link_program(program);
    recompile(&gl, fragment, RED_SHADER);
    expect_draws(&gl, GREEN_PIXEL);
}

#[test]
fn es_needs_one_shader_for_each_stage_and_desktop_does_not() {
    let gl = Gl::es2();
    let [vertex, second] = [(); 2].map(|()| gl.shader(VERTEX_SHADER, PASS_POSITION));
    assert!(gl.try_link(&[]).is_err());
    assert!(gl.try_link(&[vertex, second]).unwrap_err().contains("no fragment shader"));
    gl.expect_error(INVALID_OPERATION);

    let gl = Gl::new();
    assert!(gl.try_link(&[]).is_ok());
    assert!(gl.try_link(&[gl.shader(VERTEX_SHADER, PASS_POSITION)]).is_ok());
    assert!(gl.try_link(&[gl.create_shader(VERTEX_SHADER)]).unwrap_err().contains("not been compiled"));
}

#[test]
fn active_variables_are_listed_by_their_full_names() {
    let gl = Gl::new();
    let vertex = "
        struct Light { vec3 color; float weights[2]; };
        uniform Light lights[1];
        uniform float unused;
        attribute mat2 pair;
        void main() { gl_Position = gl_ProjectionMatrix * gl_Vertex + vec4(lights[0].color, lights[0].weights[1] + pair[1].x); }";
    let program = gl.program(vertex, GREEN_SHADER);
    let expected = [
        ("gl_ProjectionMatrix", 1, FLOAT_MAT4),
        ("lights[0].color", 1, FLOAT_VEC3),
        ("lights[0].weights[0]", 2, FLOAT),
    ];
    assert_eq!(
        active(&gl, program, ACTIVE_UNIFORMS, Gl::get_active_uniform),
        expected.map(|(name, size, kind)| (name.into(), size, kind))
    );
    let expected = [("gl_Vertex".into(), 1, FLOAT_VEC4), ("pair".into(), 1, FLOAT_MAT2)];
    assert_eq!(active(&gl, program, ACTIVE_ATTRIBUTES, Gl::get_active_attrib), expected);
    assert_eq!(program_integer(&gl, program, ACTIVE_UNIFORM_MAX_LENGTH), 21);

    let weights = gl.uniform(program, "lights[0].weights");
    assert_eq!(gl.uniform(program, "lights[0].weights[1]"), weights + 1);
    for name in ["unused", "lights", "lights[0]", "lights[0].weights[2]", "gl_ProjectionMatrix"] {
        assert_eq!(gl.uniform(program, name), -1, "{name}");
    }
    assert_eq!(gl.get_attrib_location(program, c"gl_Vertex".as_ptr()), -1);
    gl.expect_no_error();
}

#[test]
fn an_unlinked_program_has_no_variables() {
    let gl = Gl::new();
    let program = gl.create_program();
    assert_eq!(
        [ACTIVE_UNIFORMS, ACTIVE_ATTRIBUTE_MAX_LENGTH].map(|pname| program_integer(&gl, program, pname)),
        [0, 0]
    );
    assert_eq!(gl.uniform(program, "color"), -1);
    gl.expect_error(INVALID_OPERATION);
    let mut size = 77;
    gl.get_active_attrib(program, 0, 0, ptr::null_mut(), &mut size, &mut 0, ptr::null_mut());
    gl.expect_error(INVALID_VALUE);
    assert_eq!(size, 77);
    gl.validate_program(program);
    assert_eq!(program_integer(&gl, program, VALIDATE_STATUS), 0);
}

#[test]
fn an_attribute_binding_waits_for_the_next_link() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, GREEN_SHADER);
    let position = c"position".as_ptr();
    gl.bind_attrib_location(program, 5, position);
    assert_eq!(gl.get_attrib_location(program, position), 0);
    gl.bind_attrib_location(program, gl.integer(MAX_VERTEX_ATTRIBS) as u32, position);
    gl.expect_error(INVALID_VALUE);
    gl.bind_attrib_location(program, 1, c"gl_Vertex".as_ptr());
    gl.expect_error(INVALID_OPERATION);
    gl.link_program(program);
    assert_eq!(gl.get_attrib_location(program, position), 5);
}

#[test]
fn es_has_a_compiler_with_full_precision_and_no_shader_binaries() {
    let gl = Gl::es2();
    assert_eq!([gl.integer(SHADER_COMPILER), gl.integer(NUM_SHADER_BINARY_FORMATS)], [1, 0]);
    let format = |kind| {
        let (mut range, mut precision) = ([0; 2], -1);
        gl.get_shader_precision_format(FRAGMENT_SHADER, kind, range.as_mut_ptr(), &mut precision);
        (range, precision)
    };
    assert_eq!([LOW_FLOAT, HIGH_INT].map(format), [([127, 127], 23), ([31, 30], 0)]);
    gl.release_shader_compiler();
    let shader = gl.shader(VERTEX_SHADER, PASS_POSITION);
    gl.expect_no_error();
    gl.shader_binary(1, &shader, 0, [0_u8; 4].as_ptr().cast(), 4);
    gl.expect_error(INVALID_ENUM);
}

#[test]
fn workers_finish_a_link_that_nobody_waits_for() {
    let gl = Gl::new();
    let program = gl.create_program();
    for (kind, source) in [(VERTEX_SHADER, PASS_POSITION), (FRAGMENT_SHADER, GREEN_SHADER)] {
        let shader = gl.create_shader(kind);
        recompile(&gl, shader, source);
        gl.attach_shader(program, shader);
    }
    gl.link_program(program);
    while program_integer(&gl, program, COMPLETION_STATUS_KHR) == 0 {
        std::thread::yield_now();
    }
    assert_eq!(program_integer(&gl, program, LINK_STATUS), 1);

    gl.max_shader_compiler_threads_khr(0);
    gl.link_program(program);
    assert_eq!(
        [program_integer(&gl, program, COMPLETION_STATUS_KHR), gl.integer(MAX_SHADER_COMPILER_THREADS_KHR)],
        [1, 0]
    );
}
