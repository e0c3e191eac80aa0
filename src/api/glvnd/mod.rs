//! Our side of libglvnd, through which the system's own libGL and libEGL can use us as one vendor among others.
//!
//! glvnd dispatches the core functions by itself, to the same entry points that we export.

#![allow(non_snake_case)]

mod egl;
mod glx;

pub use glx::{adopt_config, adopt_drawable};
