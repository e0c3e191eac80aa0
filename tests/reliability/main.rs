//! Faults, threads, long runs and bad input, through the built library's C ABI. Each test has a process of its own.
//!
//! The tests are short unless a variable makes them long; `ci/reliability` sets those.

#![allow(unsafe_code)]

mod bounds;
mod faults;
#[cfg(target_pointer_width = "64")]
mod fuzz;
mod growth;
mod hardware;
mod random;
mod shaders;
mod stored;
mod threads;

/// The number in a variable, or `usual` if it is not set.
fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// For tests whose shaders are fixed and known to be valid, since `spirv-val` is a process for each module.
const TRUSTED_SHADERS: (&str, &str) = ("TACHYLITE_VALIDATE", "0");

const PLAIN_VERTEX: &str = "attribute vec4 position; void main() { gl_Position = position; }";
const TINT_FRAGMENT: &str = "uniform sampler2D image; uniform vec4 tint;
    void main() { gl_FragColor = texture2D(image, vec2(0.5)) * tint; }";

/// A new texture of one colour, left bound.
fn solid_texture(gl: &common::Gl, color: common::Pixel) -> u32 {
    use common::*;
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_2D, texture);
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST as i32);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 4, 4, 0, RGBA, UNSIGNED_BYTE, [color; 16].as_ptr().cast());
    texture
}
