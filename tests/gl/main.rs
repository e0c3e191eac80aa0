//! Tests of the built library through its C ABI, with a module for each area. One binary keeps linking short.

mod buffer;
mod draw;
mod egl;
mod immediate;
mod list;
