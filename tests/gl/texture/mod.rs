//! Textures and samplers, and the helpers that their tests share.

mod compressed;
mod copies;
mod es;
mod formats;
mod images;
mod modern;
mod objects;
mod sampling;
mod selections;
mod version4;

use std::ptr::null;

use common::*;

/// A new texture, bound, with nearest filters.
pub fn new_texture(gl: &Gl, target: u32) -> u32 {
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(target, texture);
    set(gl, target, TEXTURE_MIN_FILTER, NEAREST);
    set(gl, target, TEXTURE_MAG_FILTER, NEAREST);
    texture
}

pub fn set(gl: &Gl, target: u32, parameter: u32, value: u32) {
    gl.tex_parameteri(target, parameter, value as i32);
}

/// Level 0 of the 2D texture.
pub fn upload<T>(gl: &Gl, internal: u32, [width, height]: [i32; 2], format: u32, kind: u32, data: &[T]) {
    let pointer = if data.is_empty() { null() } else { data.as_ptr().cast() };
    gl.tex_image_2d(TEXTURE_2D, 0, internal as i32, width, height, 0, format, kind, pointer);
}

/// A square RGBA image of one colour.
pub fn fill(gl: &Gl, target: u32, level: i32, size: i32, color: Pixel) {
    let texels = vec![color; (size * size) as usize];
    gl.tex_image_2d(target, level, RGBA as i32, size, size, 0, RGBA, UNSIGNED_BYTE, texels.as_ptr().cast());
}

pub fn level_parameter(gl: &Gl, target: u32, level: i32, parameter: u32) -> i32 {
    let mut value = -1;
    gl.get_tex_level_parameteriv(target, level, parameter, &mut value);
    value
}

pub fn parameter(gl: &Gl, target: u32, parameter: u32) -> i32 {
    let mut value = -1;
    gl.get_tex_parameteriv(target, parameter, &mut value);
    value
}

pub fn read_back<T: Copy + Default>(gl: &Gl, target: u32, level: i32, format: u32, kind: u32, count: usize) -> Vec<T> {
    let mut values = vec![T::default(); count];
    gl.get_tex_image(target, level, format, kind, values.as_mut_ptr().cast());
    gl.expect_no_error();
    values
}

pub fn texels(gl: &Gl, target: u32, level: i32, count: usize) -> Vec<Pixel> {
    read_back(gl, target, level, RGBA, UNSIGNED_BYTE, count)
}

/// Makes a program current whose colour is an expression over `image`, a sampler on unit 0.
pub fn use_lookup(gl: &Gl, sampler: &str, expression: &str) {
    let (version, input, output) = match gl.api() {
        Api::Es(2, _) => ("precision mediump float;", "attribute", "#define color gl_FragColor"),
        Api::Es(..) => ("#version 300 es\nprecision highp float;", "in", "out vec4 color;"),
        Api::Core(..) => ("#version 330", "in", "out vec4 color;"),
        _ => ("#version 120", "attribute", "#define color gl_FragColor"),
    };
    gl.program(
        &format!("{version}\n{input} vec4 position; void main() {{ gl_Position = position; }}"),
        &format!("{version}\n{output}\nuniform {sampler} image; void main() {{ color = {expression}; }}"),
    );
}

#[track_caller]
pub fn expect_drawn(gl: &Gl, expected: Pixel) {
    gl.draw_quad();
    gl.expect_no_error();
    gl.expect_pixel(1, 1, expected);
}

/// What the middle of the 2D texture's base level samples as.
#[track_caller]
pub fn expect_sampled(gl: &Gl, expected: Pixel) {
    let function = if matches!(gl.api(), Api::Core(..) | Api::Es(3, _)) { "texture" } else { "texture2D" };
    use_lookup(gl, "sampler2D", &format!("{function}(image, vec2(0.5))"));
    expect_drawn(gl, expected);
}
