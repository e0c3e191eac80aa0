//! What GLX, EGL and OSMesa have in common: contexts and how they are asked for, the thread's binding, and choosing configs.
//!
//! Lock order: a table of handles, then a context, then a drawable. No lock is held while Vulkan starts, or while
//! the program's error handler runs.

pub mod binding;
pub mod boundary;
pub mod context;
pub mod handles;
pub mod selection;
mod surface;
pub mod texture;
pub mod xlib;
