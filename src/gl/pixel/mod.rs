//! Pixel rectangles on their way between the program and images (GL 3.3 compatibility §3.7, §4.3.2).
//!
//! Every path has two halves that meet in [`Pixels`]. The first finds rows of pixels: `unpack` in the program's
//! memory or a buffer, `fetch_pixels` in an image. The second converts them once, straight to where they go:
//! `store_through` to an image's staging memory, `pack` to the program's memory or a buffer.

mod bits;
mod format;
mod image;
mod map;
mod memory;
mod pack;
mod pixels;
pub(crate) mod state;
mod store;
mod transfer;
mod unpack;

pub(crate) use bits::Bits;
pub(crate) use format::{PixelClass, PixelFormat};
pub(crate) use image::plane_layout;
use map::PixelMaps;
pub(crate) use pack::Packing;
pub(crate) use pixels::{Conversion, Pixels, tight_buffer, zeroed};
pub(crate) use state::PixelState;
use store::StoreModes;
pub(crate) use unpack::PixelSource;
