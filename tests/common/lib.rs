//! The test harness: builds libtachylite.so, loads it, and drives it through its C ABI as a program would.
//!
//! [`Gl`] is a context with a method for every GL command. The methods take C's raw pointers but are not marked
//! `unsafe`, for the sake of readable tests: as in C, a test answers for its pointers and lengths.
//! Everything runs under the Vulkan validation layer, and any message from it fails a test.

#![allow(unsafe_code)]

mod context;
pub mod egl;
mod helpers;
mod isolation;
mod library;

#[allow(clippy::all, clippy::undocumented_unsafe_blocks, non_upper_case_globals)]
mod bindings {
    include!(concat!(env!("OUT_DIR"), "/gl.rs"));
}

pub use bindings::*;
pub use context::{Api, Gl, Options, SIZE, is_weakened};
pub use helpers::*;
pub use isolation::in_own_process;
pub use library::{build, build_folder, function, library, repository, validation_environment};
