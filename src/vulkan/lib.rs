//! The Vulkan back end: a safe interface on which callers never see a barrier, a layout or a render pass.
//!
//! A [`Recorder`] turns calls into a batch, which is plain data. Only at submission, mostly on another thread, does a
//! batch become a command buffer. So uploads can still move ahead of the open render pass, clears can still become
//! load operations, and barriers follow from each resource's true state, whichever context used it last. A batch
//! holds everything that it uses until the device has finished it.
//!
//! Locks are taken in this order: the queue's, then any one of the others (a resource's state, a cache, the allocator).

#![allow(unsafe_code)]

mod batch;
mod counters;
mod device;
mod error;
mod features;
mod limits;
mod pipeline;
mod recorder;
mod resource;
mod swapchain;
#[cfg(test)]
mod tests;
mod types;

pub use counters::Counters;
pub use device::{Device, DeviceInfo, DeviceKind, Fence, is_exiting, plan_faults, spawn_worker};
pub use error::{Error, Result};
pub use features::Features;
pub use limits::Limits;
pub use pipeline::Program;
pub use recorder::{Readback, Recorder};
pub use resource::{Buffer, BufferKind, BufferSlice, BufferView, Feedback, Image, ImageView, Query, Sampler};
pub use swapchain::{Swapchain, Window};
pub use types::*;
