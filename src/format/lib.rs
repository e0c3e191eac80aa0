//! The pixel format table, with packing, unpacking and compression.

mod info;
pub mod layout;
mod table;

pub use info::{Aspect, FormatInfo, Kind};
pub use layout::Layout;
pub use table::Format;
