//! Framebuffers, renderbuffers, and the commands that work on whole buffers.

mod blit;
mod objects;
mod version3;
mod window;

use std::ptr;

use common::*;

/// A new framebuffer, bound for drawing and reading.
fn framebuffer(gl: &Gl) -> u32 {
    let name = gl.name(Gl::gen_framebuffers);
    gl.bind_framebuffer(FRAMEBUFFER, name);
    name
}

/// A new renderbuffer, attached to the draw framebuffer.
fn attach_renderbuffer(gl: &Gl, attachment: u32, format: u32, samples: i32, size: i32) -> u32 {
    let name = gl.name(Gl::gen_renderbuffers);
    gl.bind_renderbuffer(RENDERBUFFER, name);
    match samples {
        0 => gl.renderbuffer_storage(RENDERBUFFER, format, size, size),
        _ => gl.renderbuffer_storage_multisample(RENDERBUFFER, samples, format, size, size),
    }
    gl.framebuffer_renderbuffer(FRAMEBUFFER, attachment, RENDERBUFFER, name);
    name
}

/// A new framebuffer with one colour buffer of the pbuffer's size.
pub fn color_framebuffer(gl: &Gl, format: u32, samples: i32) -> u32 {
    let name = framebuffer(gl);
    attach_renderbuffer(gl, COLOR_ATTACHMENT0, format, samples, SIZE);
    name
}

/// A new texture, attached as the first colour buffer.
fn attach_texture(gl: &Gl, format: u32, size: i32) -> u32 {
    let name = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_2D, name);
    gl.tex_image_2d(TEXTURE_2D, 0, format as i32, size, size, 0, format, UNSIGNED_BYTE, ptr::null());
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, name, 0);
    name
}

#[track_caller]
fn expect_status(gl: &Gl, expected: u32) {
    assert_eq!(gl.check_framebuffer_status(FRAMEBUFFER), expected);
}

fn attachment_parameter(gl: &Gl, attachment: u32, pname: u32) -> u32 {
    let mut value = -1;
    gl.get_framebuffer_attachment_parameteriv(FRAMEBUFFER, attachment, pname, &mut value);
    value as u32
}

pub fn fill(gl: &Gl, color: Pixel) {
    let [red, green, blue, alpha] = color.map(|channel| f32::from(channel) / 255.0);
    gl.clear_color(red, green, blue, alpha);
    gl.clear(COLOR_BUFFER_BIT);
}

fn fill_box(gl: &Gl, [x, y, width, height]: [i32; 4], color: Pixel) {
    gl.enable(SCISSOR_TEST);
    gl.scissor(x, y, width, height);
    fill(gl, color);
    gl.disable(SCISSOR_TEST);
}

fn read<T: Default>(gl: &Gl, x: i32, y: i32, format: u32, kind: u32) -> T {
    let mut value = T::default();
    gl.read_pixels(x, y, 1, 1, format, kind, (&raw mut value).cast());
    value
}

/// To three decimal places.
pub fn depth_at(gl: &Gl, x: i32, y: i32) -> f32 {
    (read::<f32>(gl, x, y, DEPTH_COMPONENT, FLOAT) * 1000.0).round() / 1000.0
}

pub fn stencil_at(gl: &Gl, x: i32, y: i32) -> u8 {
    read(gl, x, y, STENCIL_INDEX, UNSIGNED_BYTE)
}
