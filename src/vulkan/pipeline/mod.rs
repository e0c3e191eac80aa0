//! Programs, their pipelines, and the render passes that these are made for.

mod ahead;
mod create;
mod driver_cache;
mod helper;
mod key;
mod layout;
mod program;
mod render_pass;

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

pub(crate) use self::create::{blend_attachment, stencil_face};
pub(crate) use self::helper::{Helper, Scalar};
pub(crate) use self::key::{PipelineKey, VertexLayout};
pub(crate) use self::layout::{Layout, SetLayout, descriptor_type, shader_stage};
pub use self::program::Program;
pub(crate) use self::render_pass::{DEPTH_BIT, PassFormats, PassOperations, STENCIL_BIT};
use crate::device::Owned;

/// What a device makes once for each description, and keeps.
#[derive(Default)]
pub(crate) struct PipelineCaches {
    render_passes: Mutex<FxHashMap<(PassFormats, PassOperations), Owned<vk::RenderPass>>>,
    set_layouts: Mutex<FxHashMap<Vec<layout::Binding>, Arc<SetLayout>>>,
    layouts: Mutex<FxHashMap<layout::LayoutKey, Arc<Layout>>>,
    helpers: Mutex<FxHashMap<Helper, Program>>,
    guesses: ahead::Guesses,
    driver: driver_cache::DriverCache,
}
