//! Recorded work, as plain data: a list of steps, each a transfer or a whole render pass.
//!
//! A pass joins the list only when it ends, so a transfer recorded while it is open runs ahead of it. The commands and
//! resources of all passes lie in shared arrays, which keep their capacity from one batch to the next.

mod barrier;
mod command;
mod encoder;
mod presentation;
mod queries;
mod transfer;

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ash::vk;

pub(crate) use self::barrier::{ACQUIRE_STAGES, AccessState};
pub(crate) use self::command::Command;
pub(crate) use self::encoder::Encoder;
pub(crate) use self::presentation::Presentation;
pub(crate) use self::queries::{Counter, Segment};
pub(crate) use self::transfer::{ImageRegion, Transfer};
use crate::pipeline::{PassFormats, PassOperations};
use crate::resource::BufferUse;
use crate::{Feedback, Image, ImageView, MAX_COLOR_TARGETS, Rect, RenderTargets, VertexAttribute, VertexBinding};

#[derive(Default)]
pub(crate) struct Batch {
    pub steps: Vec<Step>,
    pub commands: Vec<Command>,
    pub data: CommandData,
    /// What passes read, and write by transform feedback.
    pub buffers: Vec<BufferUse>,
    /// What passes sample.
    pub views: Vec<ImageView>,
    /// Whatever else must outlive the work.
    pub kept: Vec<Arc<dyn Any + Send + Sync>>,
    pub segments: Vec<Segment>,
    pub presentation: Option<Presentation>,
    /// Its recorder's count of barriers, which are known only at submission.
    pub barriers: Option<Arc<AtomicU64>>,
}

/// The arguments that are too long to sit in a command.
#[derive(Default)]
pub(crate) struct CommandData {
    pub bytes: Vec<u8>,
    pub attributes: Vec<VertexAttribute>,
    pub bindings: Vec<VertexBinding>,
    pub blends: Vec<crate::TargetBlend>,
}

/// A range of one of a batch's arrays.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Appends `items`, and tells where they are.
    #[inline]
    pub fn append<T: Copy>(array: &mut Vec<T>, items: &[T]) -> Self {
        let start = array.len() as u32;
        array.extend_from_slice(items);
        Self { start, end: array.len() as u32 }
    }

    fn of<T>(self, array: &[T]) -> &[T] {
        &array[self.start as usize..self.end as usize]
    }
}

pub(crate) enum Step {
    Pass(Pass),
    Transfer(Transfer),
    /// Writes the time for this segment.
    Timestamp(u32),
    /// A swapchain's image arrives, behind the presentation's semaphore and with no contents.
    Acquire(Image),
    /// It is made ready to present.
    Release(Image),
}

/// Render targets, checked and with a framebuffer.
pub(crate) struct Targets {
    pub description: RenderTargets,
    pub formats: PassFormats,
    pub framebuffer: Arc<crate::device::Owned<vk::Framebuffer>>,
    pub area: Rect,
    pub layers: u32,
}

pub(crate) struct Pass {
    /// What its resources are marked with.
    pub id: u64,
    pub targets: Arc<Targets>,
    pub operations: PassOperations,
    pub clear_colors: [[u32; 4]; MAX_COLOR_TARGETS],
    pub clear_depth_stencil: vk::ClearDepthStencilValue,
    /// Ranges of the batch's arrays. Their ends are set when the pass ends.
    pub commands: Range<usize>,
    pub buffers: Range<usize>,
    pub views: Range<usize>,
    /// The shader stages that read textures or buffers of set 1.
    pub resource_stages: vk::PipelineStageFlags,
    /// Active from its `BeginFeedback` command to the end of the pass.
    pub feedback: Option<Feedback>,
}

impl Batch {
    /// Tells the batch's queries which submission they wait for.
    pub fn note_submission(&self, serial: u64) {
        for query in self.segments.iter().flat_map(|segment| &segment.queries) {
            query.set_serial(Some(serial));
        }
    }

    /// Lets go of everything.
    pub fn clear(&mut self) {
        self.steps.clear();
        self.commands.clear();
        self.data.bytes.clear();
        self.data.attributes.clear();
        self.data.bindings.clear();
        self.data.blends.clear();
        self.buffers.clear();
        self.views.clear();
        self.kept.clear();
        self.segments.clear();
        (self.presentation, self.barriers) = (None, None);
    }
}
