//! Records one context's work.

mod blit;
mod buffer;
mod clear;
mod descriptors;
mod draw;
mod image;
mod loops;
mod pass;
mod pipeline;
mod present;
mod query;
mod spares;
mod stand_ins;
mod state;
mod stream;
mod submit;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use self::descriptors::DescriptorCache;
pub use self::image::Readback;
use self::loops::Snapshot;
use self::pass::{FramebufferCache, OpenPass};
use self::pipeline::KnownPipelines;
use self::query::ActiveQueries;
use self::spares::Spares;
use self::stand_ins::StandIns;
use self::state::{Dirty, State};
use self::stream::Stream;
use self::submit::Pace;
use crate::batch::{Batch, Step, Transfer};
use crate::device::ExitGuard;
use crate::{Buffer, BufferKind, Counters, Device, Image, ImageDescription, Result};

/// The drawing state and the unsubmitted work of one context.
///
/// Setters only compare and store. State survives flushes, clears, blits and transfers.
pub struct Recorder {
    device: Arc<Device>,
    batch: Batch,
    pass: Option<OpenPass>,
    /// The last pass's id. The upper half tells recorders apart.
    pass_id: u64,
    state: State,
    /// What the open pass has yet to be told. Everything, if there is none.
    dirty: Dirty,
    pipelines: KnownPipelines,
    snapshots: Vec<Snapshot>,
    stand_ins: StandIns,
    queries: ActiveQueries,
    descriptors: DescriptorCache,
    framebuffers: FramebufferCache,
    /// For what draws read, and for transfers.
    draw_stream: Stream,
    staging: Stream,
    spares: Spares,
    /// Stands in for a missing range of a buffer.
    zeros: Option<Buffer>,
    /// The last image used between two transfers.
    scratch: Option<Image>,
    pace: Pace,
    counters: Counters,
    barriers: Arc<AtomicU64>,
}

impl Recorder {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        ExitGuard::watch(device);
        Ok(Self {
            device: device.clone(),
            batch: Batch::default(),
            pass: None,
            pass_id: pass::first_id(),
            state: State::default(),
            dirty: Dirty::all(),
            pipelines: KnownPipelines::default(),
            snapshots: Vec::new(),
            stand_ins: StandIns::default(),
            queries: ActiveQueries::default(),
            descriptors: DescriptorCache::default(),
            framebuffers: FramebufferCache::default(),
            draw_stream: Stream::new(BufferKind::Dynamic),
            staging: Stream::new(BufferKind::Persistent),
            spares: Spares::default(),
            zeros: None,
            scratch: None,
            pace: Pace::new(device),
            counters: Counters::default(),
            barriers: Arc::default(),
        })
    }

    #[inline]
    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    pub fn counters(&self) -> Counters {
        Counters {
            allocations: self.counters.allocations + self.draw_stream.allocations + self.staging.allocations,
            barriers: self.barriers.load(Ordering::Relaxed),
            descriptor_sets: self.descriptors.allocated,
            validation_messages: crate::device::validation_messages(),
            ..self.counters
        }
    }

    /// Like the field of `counters`, but cheap enough to ask after each draw.
    #[inline]
    pub fn pipelines_compiled(&self) -> u64 {
        self.counters.pipelines
    }

    /// Adds a transfer ahead of the open pass. If it must follow that pass, end the pass first.
    fn transfer(&mut self, transfer: Transfer) {
        self.batch.steps.push(Step::Transfer(transfer));
    }

    /// An image for passing data between two steps. Its contents last until the next call.
    fn scratch_image(&mut self, description: &ImageDescription) -> Result<Image> {
        if let Some(image) = self.scratch.as_ref().filter(|image| image.description() == description) {
            return Ok(image.clone());
        }
        self.counters.allocations += 1;
        Ok(self.scratch.insert(Image::new(&self.device, description)?).clone())
    }
}
