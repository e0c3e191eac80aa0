//! The OpenGL front end: contexts, objects, validation and state.
//!
//! A command is a safe method of [`Context`] that validates, then changes state and sets dirty bits; a failed
//! command changes nothing. A draw resolves the dirty groups into the back end's terms.

mod assembly;
mod buffer;
mod capability;
mod client;
mod command;
mod context;
mod debug;
mod dirty;
mod draw;
mod egl_image;
pub mod enums;
mod error;
mod es1;
mod fixed;
mod framebuffer;
mod immediate;
mod list;
mod mask;
mod names;
mod pipeline;
mod pixel;
mod program;
mod query;
mod raster;
mod render_mode;
mod state;
mod texture;
mod value;
mod vertex;

pub use capability::{Api, Version, highest_version, is_hidden, lasting, renderer_name};
pub use client::{ClientMut, ClientPtr, Plain};
pub use command::Command;
pub use context::{Context, ContextError, ContextFlags, ContextRequest, ShareGroup};
pub use debug::{DebugCall, DebugMessage};
pub use egl_image::{EglImage, ImageRefusal, ImageSource};
pub use error::{GlError, Result};
pub use es1::fixed_point;
pub use framebuffer::{Surface, SurfaceBuffer, Visual};
pub use immediate::Packed;
pub use texture::{BorderType, Definition, SubImage};
pub use texture::{SurfaceTexture, SurfaceTextureKind};
pub use value::{Component, Value, parameter_count};
pub use vertex::CurrentAs;

pub(crate) use capability::{Feature, limits};
pub(crate) use dirty::Dirty;

pub type Enum = u32;
pub type Bitfield = u32;
/// The number by which a program knows an object.
pub type Name = u32;
