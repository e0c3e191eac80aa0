//! Tests of the built library through its C ABI, with a module for each area. One binary keeps linking short.

mod assembly;
mod buffer;
mod draw;
mod egl;
mod fixed_function;
mod framebuffer;
mod immediate;
mod list;
mod render_mode;
mod shader;
mod state;
mod pixel;
mod texture;
mod query;
mod raster;
