//! Configs and drawables: what a context draws to when no framebuffer object is bound, and how that is shown.
//!
//! A [`Drawable`] is ordinary images in GL's orientation, whether it stands for a window, a pixmap or nothing. Only
//! showing it differs. Nothing here knows GLX or EGL, and system libraries are opened only when a display is.

#![allow(unsafe_code)]

mod config;
mod drawable;
mod error;
mod hud;
mod images;
mod native;
mod output;
pub mod wayland;
pub mod x11;

pub use config::{Config, configs};
pub use drawable::Drawable;
pub use error::{Error, Result};
pub use images::Role;
