//! The one queue: submission, waiting and retirement.
//!
//! Submissions are numbered from 1 and finish in order. Nobody waits for the device with the queue's lock held.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ash::prelude::VkResult;
use ash::vk;

use super::{Device, Owned, is_forked};
use crate::batch::{Batch, Encoder};
use crate::{Error, Result};

/// How many finished batches are kept for their capacity.
const SPARE_LIMIT: usize = 8;

pub(crate) struct Queue {
    pub handle: vk::Queue,
    submitted: u64,
    in_flight: VecDeque<Submission>,
    spare_encoders: Vec<Encoder>,
    spare_batches: Vec<Batch>,
}

struct Submission {
    serial: u64,
    /// Shared with the threads that wait on it.
    fence: Arc<Owned<vk::Fence>>,
    encoder: Encoder,
    batch: Batch,
}

pub(crate) struct Receipt {
    pub serial: u64,
    pub barriers: u64,
}

impl Queue {
    pub(super) fn new(handle: vk::Queue) -> Self {
        Self { handle, submitted: 0, in_flight: VecDeque::new(), spare_encoders: Vec::new(), spare_batches: Vec::new() }
    }
}

impl Device {
    /// Submits `batch` and leaves an empty one in its place. If memory runs out, the batch stays for another try.
    pub(crate) fn submit(self: &Arc<Self>, batch: &mut Batch) -> Result<Receipt> {
        if is_forked() {
            batch.clear();
            return Err(Error::DeviceLost);
        }
        ExitGuard::watch(self);
        let mut queue = self.queue.lock();
        self.retire_finished(&mut queue);
        let mut encoder = queue.spare_encoders.pop().map_or_else(|| Encoder::new(self), Ok)?;
        // SAFETY: the default structure is valid.
        let fence = Arc::new(unsafe { Owned::<vk::Fence>::new(self, &Default::default()) }?);
        encoder.begin(self, batch)?;

        // From here on the resources' states assume that the batch runs, so there is no way back.
        let batch = std::mem::replace(batch, queue.spare_batches.pop().unwrap_or_default());
        let serial = queue.submitted + 1;
        batch.note_submission(serial);
        let barriers = self.encode_and_submit(&queue, &mut encoder, &batch, **fence).map_err(|error| {
            self.lose(error);
            Error::DeviceLost
        })?;
        queue.submitted = serial;
        queue.in_flight.push_back(Submission { serial, fence, encoder, batch });
        Ok(Receipt { serial, barriers })
    }

    /// Returns the number of barriers.
    fn encode_and_submit(
        &self,
        queue: &Queue,
        encoder: &mut Encoder,
        batch: &Batch,
        fence: vk::Fence,
    ) -> VkResult<u64> {
        if self.is_lost() {
            return Err(vk::Result::ERROR_DEVICE_LOST);
        }
        let barriers = encoder.encode(self, batch)?;
        let commands = [encoder.commands()];
        let wait_stages = [crate::batch::ACQUIRE_STAGES];
        let info = vk::SubmitInfo::default()
            .command_buffers(&commands)
            .wait_dst_stage_mask(&wait_stages)
            .wait_semaphores(batch.wait_semaphore.as_slice())
            .signal_semaphores(batch.signal_semaphore.as_slice());
        // SAFETY: the queue is locked, and the batch is kept until the fence is signalled.
        unsafe { self.raw.queue_submit(queue.handle, &[info], fence) }?;
        Ok(barriers)
    }

    pub(crate) fn lose(&self, cause: vk::Result) {
        if !self.lost.swap(true, Ordering::Relaxed) {
            log::error!("the Vulkan device is lost: {cause}");
        }
    }

    fn retire_finished(&self, queue: &mut Queue) {
        while let Some(oldest) = queue.in_flight.front() {
            // SAFETY: the fence is alive.
            match unsafe { self.raw.get_fence_status(**oldest.fence) } {
                Ok(true) => oldest.encoder.collect_queries(self, &oldest.batch),
                Ok(false) => return,
                Err(error) => self.lose(error),
            }
            let Some(Submission { serial, encoder, mut batch, .. }) = queue.in_flight.pop_front() else { return };
            batch.clear();
            if queue.spare_batches.len() < SPARE_LIMIT {
                queue.spare_batches.push(batch);
                queue.spare_encoders.push(encoder);
            }
            self.finished.store(serial, Ordering::Release);
        }
    }

    /// Releases what finished submissions hold, unless another thread has the queue.
    pub(crate) fn poll(&self) {
        if !is_forked()
            && let Some(mut queue) = self.queue.try_lock()
        {
            self.retire_finished(&mut queue);
        }
    }

    /// Whether the submission is known to have finished and been retired.
    pub(crate) fn has_retired(&self, serial: u64) -> bool {
        self.finished.load(Ordering::Acquire) >= serial
    }

    /// Waits for a submission, and tells whether it finished in time.
    pub(crate) fn wait(&self, serial: u64, timeout: Duration) -> Result<bool> {
        let start = Instant::now();
        while !self.has_retired(serial) && !self.is_lost() {
            let oldest = self.queue.lock().in_flight.front().map(|oldest| (oldest.serial, oldest.fence.clone()));
            let Some((_, fence)) = oldest.filter(|&(oldest, _)| oldest <= serial) else { break };
            let nanoseconds = u64::try_from(timeout.saturating_sub(start.elapsed()).as_nanos()).unwrap_or(u64::MAX);
            // SAFETY: the clone keeps the fence alive, and nobody resets it.
            match unsafe { self.raw.wait_for_fences(&[**fence], true, nanoseconds) } {
                Err(vk::Result::TIMEOUT) => return Ok(false),
                Err(error) => self.lose(error),
                Ok(()) => {}
            }
            self.retire_finished(&mut self.queue.lock());
        }
        if self.is_lost() { Err(Error::DeviceLost) } else { Ok(true) }
    }

    /// Waits for everything that any context has submitted so far.
    pub(crate) fn wait_until_idle(&self) -> Result<()> {
        if self.is_lost() {
            return Err(Error::DeviceLost);
        }
        let last = self.queue.lock().submitted;
        self.wait(last, Duration::MAX).map(drop)
    }
}

/// A point in the queue's work. Any thread may wait for it.
#[derive(Clone, Debug)]
pub struct Fence {
    pub(crate) device: Arc<Device>,
    pub(crate) serial: u64,
}

impl Fence {
    /// Tells whether the point was reached in time. `Duration::ZERO` polls.
    pub fn wait(&self, timeout: Duration) -> Result<bool> {
        self.device.wait(self.serial, timeout)
    }
}

impl PartialEq for Fence {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.device, &other.device) && self.serial == other.serial
    }
}

impl Eq for Fence {}

/// Lets the device finish when a thread that submitted ends.
///
/// A software driver crashes if `exit` destroys its compiler while its queue thread is still at work. Destructors of
/// thread-local values run before any that `atexit` knows of, whenever those were registered.
pub(crate) struct ExitGuard {
    device: Arc<Device>,
}

thread_local!(static GUARD: RefCell<Option<ExitGuard>> = const { RefCell::new(None) });

impl ExitGuard {
    const PATIENCE: Duration = Duration::from_secs(5);

    pub fn watch(device: &Arc<Device>) {
        // This fails only while the thread is already ending.
        let _ = GUARD.try_with(|guard| {
            guard.borrow_mut().get_or_insert_with(|| Self { device: device.clone() });
        });
    }

    /// Whether this is the main thread, and its guard has been dropped.
    pub fn is_exiting() -> bool {
        unsafe extern "C" {
            safe fn gettid() -> i32;
        }
        GUARD.try_with(|_| ()).is_err() && gettid().cast_unsigned() == std::process::id()
    }
}

impl Drop for ExitGuard {
    fn drop(&mut self) {
        if is_forked() || self.device.info().kind != super::DeviceKind::Cpu {
            return;
        }
        let Some(queue) = self.device.queue.try_lock_for(Self::PATIENCE) else { return };
        let Some(fence) = queue.in_flight.back().map(|newest| newest.fence.clone()) else { return };
        drop(queue);
        // SAFETY: the clone keeps the fence alive. Nothing can be done about a failure here.
        let _ = unsafe { self.device.raw.wait_for_fences(&[**fence], true, Self::PATIENCE.as_nanos() as u64) };
    }
}
