//! Program binaries.

use std::{fs, ptr};

use common::*;

use super::*;

const VERTEX: &str = "#version 120
    attribute vec4 position;
    attribute vec3 tint;
    varying vec3 color;
    void main() { gl_Position = position; color = tint; }";
const FRAGMENT: &str = "#version 120
    uniform float alpha = 1.0;
    varying vec3 color;
    void main() { gl_FragColor = vec4(color, alpha); }";
const TINT_LOCATION: u32 = 7;

/// The program that every fixture holds.
fn sample_program(gl: &Gl) -> u32 {
    let program = gl.program(VERTEX, FRAGMENT);
    gl.bind_attrib_location(program, TINT_LOCATION, c"tint".as_ptr());
    gl.link_program(program);
    program
}

#[track_caller]
fn expect_sample_program(gl: &Gl, program: u32) {
    assert_eq!(program_integer(gl, program, LINK_STATUS), 1, "{}", program_log(gl, program));
    assert_eq!(gl.uniform(program, "alpha"), 0);
    gl.use_program(program);
    gl.vertex_attrib_3f(TINT_LOCATION, 0.0, 0.0, 1.0);
    expect_draws(gl, BLUE_PIXEL);
}

pub fn binary_of(gl: &Gl, program: u32) -> Vec<u8> {
    let mut bytes = vec![0; program_integer(gl, program, PROGRAM_BINARY_LENGTH) as usize];
    let (mut length, mut format) = (0, 0);
    gl.get_program_binary(program, bytes.len() as i32, &mut length, &mut format, bytes.as_mut_ptr().cast());
    assert_eq!((length, format as i32), (bytes.len() as i32, gl.integer(PROGRAM_BINARY_FORMATS)));
    bytes
}

pub fn load(gl: &Gl, program: u32, bytes: &[u8]) -> u32 {
    gl.program_binary(program, gl.integer(PROGRAM_BINARY_FORMATS) as u32, bytes.as_ptr().cast(), bytes.len() as i32);
    gl.expect_no_error();
    program
}

#[test]
fn a_binary_restores_locations_and_resets_uniforms() {
    let gl = Gl::new();
    let program = sample_program(&gl);
    gl.uniform_1f(gl.uniform(program, "alpha"), 0.25);
    let bytes = binary_of(&gl, program);

    let gl = Gl::new();
    let loaded = gl.create_program();
    gl.bind_attrib_location(loaded, 3, c"tint".as_ptr());
    expect_sample_program(&gl, load(&gl, loaded, &bytes));
    assert_eq!(binary_of(&gl, loaded), bytes);
}

#[test]
fn a_binary_of_every_released_version_loads() {
    let gl = Gl::new();
    let fixtures = fs::read_dir(repository().join("tests/fixtures/program-binaries")).unwrap();
    let mut versions = Vec::new();
    for fixture in fixtures {
        let bytes = fs::read(fixture.unwrap().path()).unwrap();
        expect_sample_program(&gl, load(&gl, gl.create_program(), &bytes));
        versions.push(bytes[8..12].to_vec());
    }
    assert!(versions.contains(&binary_of(&gl, sample_program(&gl))[8..12].to_vec()), "this version has no fixture");
}

#[test]
fn loading_into_the_current_program_installs_it() {
    let gl = Gl::es2();
    let green = binary_of(&gl, gl.program(PASS_POSITION, GREEN_SHADER));
    let current = gl.program(PASS_POSITION, RED_SHADER);
    load(&gl, current, &green);
    expect_draws(&gl, GREEN_PIXEL);
    load(&gl, current, b"rubbish");
    expect_draws(&gl, GREEN_PIXEL);
    gl.link_program(current);
    expect_draws(&gl, RED_PIXEL);
}

#[test]
fn any_damage_fails_the_load_with_a_log_and_no_error() {
    let gl = Gl::new();
    let program = sample_program(&gl);
    let bytes = binary_of(&gl, program);
    for index in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[index] ^= 1 << (index % 8);
        for damaged in [&flipped[..], &bytes[..index]] {
            load(&gl, program, damaged);
            assert_eq!([LINK_STATUS, PROGRAM_BINARY_LENGTH].map(|pname| program_integer(&gl, program, pname)), [0, 0]);
            assert!(program_log(&gl, program).starts_with("error: the binary"));
        }
    }
    expect_sample_program(&gl, load(&gl, program, &bytes));
}

#[test]
fn a_foreign_binary_fails_the_load() {
    let gl = Gl::new();
    let program = sample_program(&gl);
    let bytes = binary_of(&gl, program);
    gl.program_binary(program, PROGRAM_BINARY_FORMAT_MESA, bytes.as_ptr().cast(), bytes.len() as i32);
    gl.expect_error(INVALID_ENUM);
    assert!(program_log(&gl, program).contains("not made by Tachylite"));

    let gl = Gl::es2();
    assert!(program_log(&gl, load(&gl, gl.create_program(), &bytes)).contains("OpenGL ES"));
}

#[test]
fn retrieval_needs_a_linked_program_and_room() {
    let gl = Gl::new();
    let program = sample_program(&gl);
    let mut bytes = binary_of(&gl, program);
    for (program, capacity) in [(gl.create_program(), bytes.len()), (program, bytes.len() - 1)] {
        gl.get_program_binary(program, capacity as i32, ptr::null_mut(), &mut 0, bytes.as_mut_ptr().cast());
        gl.expect_error(INVALID_OPERATION);
    }
}

#[test]
fn a_deep_program_is_stored_and_loaded_on_a_small_stack() {
    let gl = Gl::new();
    let source = format!("uniform bool b; void main() {{ {} discard; }}", "if (b) ".repeat(250));
    gl.max_shader_compiler_threads_khr(0);
    let program = gl.program(PASS_POSITION, &source);
    gl.release();
    let reload = || {
        gl.make_current();
        let loaded = load(&gl, gl.create_program(), &binary_of(&gl, program));
        assert_eq!(program_integer(&gl, loaded, LINK_STATUS), 1);
        gl.release();
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, reload).unwrap().join().unwrap();
    });
    gl.make_current();
}
