//! When a recorder submits, and how far it may run ahead of the device.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use super::Recorder;
use crate::device::{ExitGuard, Memory};
use crate::{Device, Features, Fence, Result};

/// A batch is submitted when it reaches any of these, so that memory stays flat in a program that never flushes.
const COMMAND_LIMIT: usize = 1 << 14;
const STEP_LIMIT: usize = 256;
/// Between passes, this many commands are worth a submission if the device has nothing to do.
const EARLY_COMMANDS: usize = 512;

/// Beyond this, the recorder waits for its oldest submission.
const FRAMES_IN_FLIGHT: usize = 2;

/// The limits of a batch, and of the work in flight, that depend on the kind of device.
#[derive(Clone, Copy)]
struct Budget {
    bytes: u64,
    fragment_changes: u32,
    new_pipelines: u32,
    bytes_in_flight: u64,
    submissions_in_flight: usize,
}

const GPU: Budget = Budget {
    bytes: 32 << 20,
    fragment_changes: u32::MAX,
    new_pipelines: u32::MAX,
    bytes_in_flight: 128 << 20,
    submissions_in_flight: 16,
};
const SOFTWARE: Budget = Budget {
    // Staging memory is the process's own, and stays resident once it has been touched.
    bytes: 4 << 20,
    // It copies some 30 KiB for each, and keeps that until the pass ends. Short passes stay in the processor's caches.
    fragment_changes: 256,
    // It makes their machine code only when it runs them, which can go on while more are recorded.
    new_pipelines: 4,
    // Its commands and descriptors take much memory, and a long queue makes it no faster.
    bytes_in_flight: 8 << 20,
    submissions_in_flight: 6,
};

pub(super) struct Pace {
    budget: Budget,
    /// The draws of the batch for which the state of fragments changed, and those with a pipeline not used before.
    pub fragment_changes: u32,
    pub new_pipelines: u32,
    pub last_serial: u64,
    /// Each unfinished submission's serial number, and the bytes that it may be holding.
    in_flight: VecDeque<(u64, u64)>,
    frames_in_flight: VecDeque<u64>,
    /// By the threads that have recorded here.
    bytes_allocated: u64,
    /// `bytes_used` at the last submission.
    bytes_submitted: u64,
}

impl Pace {
    pub fn new(device: &Device) -> Self {
        let bytes_allocated = Memory::newly_allocated();
        Self {
            budget: if device.has(Features::SOFTWARE_TUNING) { SOFTWARE } else { GPU },
            fragment_changes: 0,
            new_pipelines: 0,
            last_serial: 0,
            in_flight: VecDeque::new(),
            frames_in_flight: VecDeque::new(),
            bytes_allocated,
            bytes_submitted: bytes_allocated,
        }
    }
}

impl Recorder {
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
    pub(super) fn submit(&mut self) -> Result<()> {
        if self.hand_over()? {
            self.device.submit_soon(self.pace.last_serial)?;
            self.throttle()?;
        }
        Ok(())
    }

    /// Gives the batch to the queue, unless it is empty, and tells whether it did.
    pub(super) fn hand_over(&mut self) -> Result<bool> {
        self.end_pass();
        self.device.resume()?;
        if self.batch.steps.is_empty() {
            return Ok(false);
        }
        self.batch.barriers = Some(self.barriers.clone());
        self.pace.last_serial = self.device.hand_over(&mut self.batch)?;
        let bytes = self.bytes_used() - self.pace.bytes_submitted;
        self.pace.bytes_submitted += bytes;
        (self.pace.fragment_changes, self.pace.new_pipelines) = (0, 0);
        self.descriptors.note_submission(self.pace.last_serial);
        self.counters.submissions += 1;
        self.pace.in_flight.push_back((self.pace.last_serial, bytes.min(self.pace.budget.bytes_in_flight / 2)));
        Ok(true)
    }

    /// Submits, and waits until all of this recorder's work is done.
    pub fn finish(&mut self) -> Result<()> {
        self.hand_over()?;
        self.wait_for(self.pace.last_serial)?;
        self.pace.in_flight.clear();
        Ok(())
    }

    /// Submits, and returns the point after all of this recorder's work.
    pub fn fence(&mut self) -> Result<Fence> {
        self.submit()?;
        Ok(Fence { device: self.device.clone(), serial: self.pace.last_serial })
    }

    pub(super) fn wait_for(&mut self, serial: u64) -> Result<()> {
        self.counters.waits += u64::from(!self.device.has_retired(serial));
        self.device.wait(serial, Duration::MAX).map(drop)
    }

    fn throttle(&mut self) -> Result<()> {
        while let Some(&(oldest, _)) = self.pace.in_flight.front() {
            let bytes: u64 = self.pace.in_flight.iter().map(|(_, bytes)| bytes).sum();
            if !self.device.has_retired(oldest)
                && self.pace.in_flight.len() <= self.pace.budget.submissions_in_flight
                && bytes <= self.pace.budget.bytes_in_flight
            {
                break;
            }
            self.device.wait(oldest, Duration::MAX)?;
            self.pace.in_flight.pop_front();
        }
        Ok(())
    }

    /// Grows with all memory that the batch may be keeping alive: what was streamed, and what was allocated.
    #[inline]
    fn bytes_used(&mut self) -> u64 {
        self.pace.bytes_allocated += Memory::newly_allocated();
        self.pace.bytes_allocated + self.draw_stream.used + self.staging.used
    }

    /// Every call that records work ends with this.
    #[inline]
    pub(super) fn flush_if_full(&mut self) -> Result<()> {
        let is_full = self.batch.commands.len() >= COMMAND_LIMIT
            || self.batch.steps.len() >= STEP_LIMIT
            || self.pace.fragment_changes >= self.pace.budget.fragment_changes
            || self.pace.new_pipelines >= self.pace.budget.new_pipelines
            || self.bytes_used() - self.pace.bytes_submitted >= self.pace.budget.bytes;
        // The steps of a presentation stay together.
        if is_full && self.batch.presentation.is_none() { self.submit() } else { Ok(()) }
    }

    /// Lets the device start on a frame's first passes while the rest are recorded.
    pub(super) fn feed_idle_device(&mut self) -> Result<()> {
        if self.batch.commands.len() < EARLY_COMMANDS {
            return Ok(());
        }
        self.device.poll();
        if self.device.has_retired(self.pace.last_serial) { self.flush() } else { Ok(()) }
    }

    pub(super) fn end_frame(&mut self) -> Result<()> {
        self.pace.frames_in_flight.push_back(self.pace.last_serial);
        while self.pace.frames_in_flight.len() > FRAMES_IN_FLIGHT {
            let oldest = self.pace.frames_in_flight.pop_front().unwrap_or_default();
            self.device.wait(oldest, Duration::MAX)?;
        }
        Ok(())
    }
}

impl Drop for Recorder {
    /// Waits, because the work in flight uses the recorder's descriptor pools. Inside `exit` they are not destroyed.
    fn drop(&mut self) {
        if self.is_exiting() {
            return;
        }
        if let Err(error) = self.flush() {
            log::warn!("a context's last commands were lost: {error}");
        }
        if self.device.wait(self.pace.last_serial, Duration::MAX).is_err() {
            // Work may still be waiting for memory. An empty batch behind it keeps the pools.
            self.batch.clear();
            self.batch.kept.push(Arc::new(std::mem::take(&mut self.descriptors).into_pools()));
            let _ = self.device.hand_over(&mut self.batch);
        }
    }
}
