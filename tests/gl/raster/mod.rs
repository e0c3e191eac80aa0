//! The raster position, bitmaps, pixel rectangles and the accumulation buffer.

mod accumulation;
mod bitmap;
mod position;
mod rectangle;

use common::*;

use crate::framebuffer::{depth_at, fill, stencil_at};

/// Makes the fixed fragment stage keep only the green of each colour.
fn filter_green(gl: &Gl) {
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 1, 1, 0, RGBA, UNSIGNED_BYTE, GREEN_PIXEL.as_ptr().cast());
    gl.enable(TEXTURE_2D);
}
