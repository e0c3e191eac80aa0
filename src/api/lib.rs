//! The C ABI of libtachylite.so: GL, GLX and EGL.
//!
//! One library answers to all of their names, so they share one current context.
#![allow(unsafe_code, reason = "this crate is the C boundary")]

mod argument;
mod current;
mod debug;
mod egl;
mod entry;
mod glvnd;
mod glx;
mod heap;
mod logging;
mod osmesa;
mod report;
mod test_hooks;
pub mod tokens;
mod window;
