//! Shader and program objects.

mod binary;
mod doubles;
mod drawing;
mod environment;
mod gpu_shader5;
mod lifetime;
mod model;
mod queries;
mod separable;
mod subroutines;
mod tessellation;
mod trimming;
mod uniforms;
mod version3;

use std::ffi::CStr;

use common::*;

pub const PASS_POSITION: &str = "attribute vec4 position; void main() { gl_Position = position; }";
pub const GREEN_SHADER: &str = "void main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }";
pub const RED_SHADER: &str = "void main() { gl_FragColor = vec4(1.0, 0.0, 0.0, 1.0); }";
pub const UNIFORM_COLOR_SHADER: &str = "uniform vec4 color; void main() { gl_FragColor = color; }";
pub const VERTEX_410: (u32, &str) = (VERTEX_SHADER, "in vec4 position; void main() { gl_Position = position; }");
/// No object has this name.
pub const UNKNOWN: u32 = 0x7fff_0000;

/// A program of GLSL 4.10 with all its shaders attached, to be linked.
#[track_caller]
pub fn unlinked_program(gl: &Gl, sources: &[(u32, &str)]) -> u32 {
    let program = gl.create_program();
    let profile = if matches!(gl.api(), Api::Core(..)) { "core" } else { "compatibility" };
    for (kind, source) in sources {
        gl.attach_shader(program, gl.shader(*kind, &format!("#version 410 {profile}\n{source}")));
    }
    gl.bind_attrib_location(program, 0, c"position".as_ptr());
    program
}

/// The same, linked and in use. Transform feedback records `recorded`.
#[track_caller]
pub fn recording_program(gl: &Gl, sources: &[(u32, &str)], recorded: &[&CStr]) -> u32 {
    let program = unlinked_program(gl, sources);
    let names: Vec<_> = recorded.iter().map(|name| name.as_ptr()).collect();
    gl.transform_feedback_varyings(program, names.len() as i32, names.as_ptr(), INTERLEAVED_ATTRIBS);
    gl.link_program(program);
    assert_eq!(program_integer(gl, program, LINK_STATUS), 1, "{}", program_log(gl, program));
    gl.use_program(program);
    program
}

#[track_caller]
pub fn program_410(gl: &Gl, sources: &[(u32, &str)]) -> u32 {
    recording_program(gl, sources, &[])
}

/// What transform feedback records of `draw`, in as many buffers as there are results.
pub fn recorded<T: bytemuck::Pod, const BUFFERS: usize>(
    gl: &Gl,
    primitive: u32,
    length: usize,
    draw: impl FnOnce(),
) -> [Vec<T>; BUFFERS] {
    let mut results = [(); BUFFERS].map(|()| vec![T::zeroed(); length]);
    let buffers = results.each_ref().map(|zeros| gl.buffer(TRANSFORM_FEEDBACK_BUFFER, zeros));
    (0..).zip(buffers).for_each(|(index, buffer)| gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, index, buffer));
    gl.begin_transform_feedback(primitive);
    draw();
    gl.end_transform_feedback();
    for (result, buffer) in results.iter_mut().zip(buffers) {
        gl.bind_buffer(COPY_READ_BUFFER, buffer);
        gl.get_buffer_sub_data(COPY_READ_BUFFER, 0, size_of_val(&result[..]) as isize, result.as_mut_ptr().cast());
    }
    gl.expect_no_error();
    results
}

/// A core context of GL 4.1 with a vertex array object.
pub fn core_41() -> Option<Gl> {
    Gl::if_offered(Api::Core(4, 1)).inspect(|gl| gl.bind_vertex_array(gl.name(Gl::gen_vertex_arrays)))
}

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
