//! The plain values that callers hand to the back end. None of them holds a Vulkan object.
//!
//! Where an enum mirrors one of Vulkan's, its variants are in Vulkan's order, so converting is a cast.

mod image;
mod program;
mod sampler;
mod state;
mod vertex;

pub use image::*;
pub use program::*;
pub use sampler::*;
pub use state::*;
pub use vertex::*;
