//! The pixel format table, with packing, unpacking and compression.
//!
//! [`Format`] names how an image is stored on the device, and [`Layout`] how any uncompressed pixel lies in memory.
//! A [`Converter`] takes rows from one layout to another; [`compressed`] does the same for blocks.

mod codec;
pub mod compressed;
mod convert;
mod info;
pub mod layout;
mod small_float;
pub mod srgb;
mod swizzle;
mod table;

pub use codec::{DEFAULT_PIXEL, DEPTH_SLOT, INDEX_SLOT, Pixel};
pub use convert::{Converter, PIXELS_PER_SPAN};
pub use info::{Aspect, FormatInfo, Kind};
pub use layout::Layout;
pub use swizzle::{Component, Swizzle};
pub use table::Format;
