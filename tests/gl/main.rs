//! Tests of the built library through its C ABI, with a module for each area. One binary keeps linking short.

mod assembly;
mod back_end;
mod buffer;
mod debug;
mod draw;
mod egl;
mod egl_texture;
mod es1;
mod es3;
mod fixed_function;
mod framebuffer;
mod glsl;
mod immediate;
mod list;
mod pixel;
mod program;
mod query;
mod raster;
mod render_mode;
mod shader;
mod state;
mod texture;
mod transform_feedback;
