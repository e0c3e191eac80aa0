//! Shader and program objects.

mod binary;
mod drawing;
mod environment;
mod lifetime;
mod model;
mod queries;
mod separable;
mod uniforms;
mod version3;

use common::*;

pub const PASS_POSITION: &str = "attribute vec4 position; void main() { gl_Position = position; }";
pub const GREEN_SHADER: &str = "void main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }";
pub const RED_SHADER: &str = "void main() { gl_FragColor = vec4(1.0, 0.0, 0.0, 1.0); }";
pub const UNIFORM_COLOR_SHADER: &str = "uniform vec4 color; void main() { gl_FragColor = color; }";
/// No object has this name.
pub const UNKNOWN: u32 = 0x7fff_0000;

/// `glGetProgramiv`, or -1 if it writes nothing.
pub fn program_integer(gl: &Gl, program: u32, pname: u32) -> i32 {
    let mut value = -1;
    gl.get_programiv(program, pname, &mut value);
    value
}

/// `glGetShaderiv`, or -1 if it writes nothing.
pub fn shader_integer(gl: &Gl, shader: u32, pname: u32) -> i32 {
    let mut value = -1;
    gl.get_shaderiv(shader, pname, &mut value);
    value
}

pub fn program_log(gl: &Gl, program: u32) -> String {
    let mut log = [0; 4096];
    gl.get_program_info_log(program, log.len() as i32, std::ptr::null_mut(), log.as_mut_ptr());
    text(log.as_ptr())
}

pub fn attached_shaders(gl: &Gl, program: u32) -> Vec<u32> {
    let (mut shaders, mut count) = ([0; 64], 0);
    gl.get_attached_shaders(program, shaders.len() as i32, &mut count, shaders.as_mut_ptr());
    shaders[..count as usize].to_vec()
}

pub fn recompile(gl: &Gl, shader: u32, source: &str) {
    gl.shader_source(shader, 1, &source.as_ptr().cast(), &(source.len() as i32));
    gl.compile_shader(shader);
}

#[track_caller]
pub fn expect_draws(gl: &Gl, color: Pixel) {
    gl.clear(COLOR_BUFFER_BIT);
    gl.draw_quad();
    gl.expect_no_error();
    gl.expect_pixel(SIZE / 2, SIZE / 2, color);
}
