//! The X Window System, through XCB.

mod display;
mod exit_guard;
mod font;
mod image;
mod presenter;
mod segment;
mod visual;
mod xlib;

pub use display::{Display, ExtensionCodes, Geometry};
pub use font::Glyph;
pub(crate) use image::Canvas;
pub(crate) use presenter::Presenter;
pub use visual::{Screen, Visual};
pub use xlib::{XDisplay, XVisualInfo};
