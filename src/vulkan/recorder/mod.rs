//! Records one context's work, and decides when to submit it.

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

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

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
use crate::batch::{Batch, Step, Transfer};
use crate::device::ExitGuard;
use crate::{Buffer, BufferKind, Counters, Device, Features, Fence, Image, ImageDescription, Result};

/// A batch is submitted when it reaches any of these, so that memory stays flat in a program that never flushes.
const COMMAND_LIMIT: usize = 1 << 14;
const STEP_LIMIT: usize = 256;
const BYTE_LIMIT: u64 = 32 << 20;
/// A software rasterizer copies some 30 KiB whenever the state of fragments changes, and keeps it until the pass ends.
/// Shorter passes keep that in the processor's caches.
const SOFTWARE_CHANGE_LIMIT: u32 = 256;
/// Between passes, this many commands are worth a submission if the device has nothing to do.
const EARLY_COMMANDS: usize = 512;

/// Beyond these, the recorder waits for its oldest submission.
const SUBMISSIONS_IN_FLIGHT: usize = 16;
/// A software rasterizer's commands and descriptors take much memory, and a long queue makes it no faster.
const SOFTWARE_SUBMISSIONS_IN_FLIGHT: usize = 6;
const BYTES_IN_FLIGHT: u64 = 4 * BYTE_LIMIT;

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
    /// Each unfinished submission's serial number, and the bytes that it may be holding.
    in_flight: VecDeque<(u64, u64)>,
    frames_in_flight: VecDeque<u64>,
    last_serial: u64,
    /// `bytes_used` at the last submission.
    bytes_submitted: u64,
    /// The draws of the batch for which the state of fragments changed, and how many there may be.
    fragment_changes: u32,
    fragment_change_limit: u32,
    counters: Counters,
    barriers: Arc<AtomicU64>,
}

impl Recorder {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        ExitGuard::watch(device);
        let mut recorder = Self {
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
            in_flight: VecDeque::new(),
            frames_in_flight: VecDeque::new(),
            last_serial: 0,
            bytes_submitted: 0,
            fragment_changes: 0,
            fragment_change_limit: if device.has(Features::SOFTWARE_TUNING) { SOFTWARE_CHANGE_LIMIT } else { u32::MAX },
            counters: Counters::default(),
            barriers: Arc::default(),
        };
        recorder.bytes_submitted = recorder.bytes_used();
        Ok(recorder)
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

    /// Submits what has been recorded, if anything.
    ///
    /// Inside `exit` this does nothing, since the driver may be half torn down. Calls that need a result still submit.
    pub fn flush(&mut self) -> Result<()> {
        if self.is_exiting() { Ok(()) } else { self.submit() }
    }

    /// Whether the process is inside `exit`, where only what the program waits for should reach the driver.
    pub fn is_exiting(&self) -> bool {
        ExitGuard::is_exiting()
    }

    /// Sets what has been recorded on its way, without waiting for the driver.
    fn submit(&mut self) -> Result<()> {
        if self.hand_over()? {
            self.device.submit_soon(self.last_serial)?;
            self.throttle()?;
        }
        Ok(())
    }

    /// Gives the batch to the queue, unless it is empty, and tells whether it did.
    fn hand_over(&mut self) -> Result<bool> {
        self.end_pass();
        self.device.resume()?;
        if self.batch.steps.is_empty() {
            return Ok(false);
        }
        self.batch.barriers = Some(self.barriers.clone());
        self.last_serial = self.device.hand_over(&mut self.batch)?;
        let bytes = self.bytes_used() - self.bytes_submitted;
        self.bytes_submitted += bytes;
        self.fragment_changes = 0;
        self.descriptors.note_submission(self.last_serial);
        self.counters.submissions += 1;
        self.in_flight.push_back((self.last_serial, bytes.min(BYTES_IN_FLIGHT / 2)));
        Ok(true)
    }

    /// Submits, and waits until all of this recorder's work is done.
    pub fn finish(&mut self) -> Result<()> {
        self.hand_over()?;
        self.wait_for(self.last_serial)?;
        self.in_flight.clear();
        Ok(())
    }

    /// Submits, and returns the point after all of this recorder's work.
    pub fn fence(&mut self) -> Result<Fence> {
        self.submit()?;
        Ok(Fence { device: self.device.clone(), serial: self.last_serial })
    }

    fn wait_for(&mut self, serial: u64) -> Result<()> {
        self.counters.waits += u64::from(!self.device.has_retired(serial));
        self.device.wait(serial, Duration::MAX).map(drop)
    }

    fn throttle(&mut self) -> Result<()> {
        let is_software = self.device.has(Features::SOFTWARE_TUNING);
        let most = if is_software { SOFTWARE_SUBMISSIONS_IN_FLIGHT } else { SUBMISSIONS_IN_FLIGHT };
        while let Some(&(oldest, _)) = self.in_flight.front() {
            let bytes: u64 = self.in_flight.iter().map(|(_, bytes)| bytes).sum();
            if !self.device.has_retired(oldest) && self.in_flight.len() <= most && bytes <= BYTES_IN_FLIGHT {
                break;
            }
            self.device.wait(oldest, Duration::MAX)?;
            self.in_flight.pop_front();
        }
        Ok(())
    }

    /// Grows with all memory that the batch may be keeping alive: what was streamed, and what was allocated.
    #[inline]
    fn bytes_used(&self) -> u64 {
        self.device.allocated_bytes.load(Ordering::Relaxed) + self.draw_stream.used + self.staging.used
    }

    /// Every call that records work ends with this.
    #[inline]
    fn flush_if_full(&mut self) -> Result<()> {
        let is_full = self.batch.commands.len() >= COMMAND_LIMIT
            || self.batch.steps.len() >= STEP_LIMIT
            || self.fragment_changes >= self.fragment_change_limit
            || self.bytes_used() - self.bytes_submitted >= BYTE_LIMIT;
        // The steps of a presentation stay together.
        if is_full && self.batch.presentation.is_none() { self.submit() } else { Ok(()) }
    }

    /// Lets the device start on a frame's first passes while the rest are recorded.
    fn feed_idle_device(&mut self) -> Result<()> {
        if self.batch.commands.len() < EARLY_COMMANDS {
            return Ok(());
        }
        self.device.poll();
        if self.device.has_retired(self.last_serial) { self.flush() } else { Ok(()) }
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

impl Drop for Recorder {
    /// Waits, because the work in flight uses the recorder's descriptor pools.
    fn drop(&mut self) {
        if let Err(error) = self.flush() {
            log::warn!("a context's last commands were lost: {error}");
        }
        if self.device.wait(self.last_serial, Duration::MAX).is_err() {
            // Work may still be waiting for memory. An empty batch behind it keeps the pools.
            self.batch.clear();
            self.batch.kept.push(Arc::new(std::mem::take(&mut self.descriptors).into_pools()));
            let _ = self.device.hand_over(&mut self.batch);
        }
    }
}
