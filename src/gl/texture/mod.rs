//! Texture and sampler objects (GL 3.3 compatibility §3.9).
//!
//! GL lets each level and face have its own size and format, given in any order; Vulkan wants one image. So a level
//! is first only a description (`object`), gets a home when it needs one, and is moved into the texture's chain of
//! mipmaps when the texture is sampled (`storage`). `sampled` turns a complete texture into what a draw binds.

mod binding;
mod border;
mod border_texels;
mod buffer;
mod clear;
mod completeness;
mod compressed;
mod copy;
mod define;
mod egl_image;
mod fallback;
mod format;
mod immutable;
mod level_query;
mod mipmap;
mod object;
mod parameter;
mod read;
mod sampled;
mod sampler;
mod sampler_object;
mod selection;
pub(crate) mod state;
mod storage;
mod surface;
mod target;
mod update;

pub use define::Definition;
pub use sampler::BorderType;
pub use surface::{SurfaceTexture, SurfaceTextureKind};
pub use update::SubImage;

pub(crate) use binding::TextureUnits;
pub(crate) use format::{BaseFormat, ImageFormat, Renderable};
pub(crate) use object::Texture;
pub(crate) use sampled::{ResolvedTexture, TextureResource};
pub(crate) use sampler_object::SamplerObject;
pub(crate) use target::TextureTarget;
