//! Waiting for submissions, and releasing what the finished ones hold.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use ash::prelude::VkResult;
use ash::vk;

use crate::batch::{Batch, Encoder};
use crate::device::{Device, is_forked};
use crate::{Error, Result};

/// How many finished batches are kept for their capacity.
const SPARE_LIMIT: usize = 8;
/// How often a wait is tried when the driver lacks the memory even for that.
const WAIT_TRIES: u32 = 8;

#[derive(Default)]
pub(super) struct InFlight {
    pub submissions: VecDeque<Submission>,
    pub spare_encoders: Vec<Encoder>,
}

pub(super) struct Submission {
    pub serial: u64,
    pub encoder: Encoder,
    pub batch: Batch,
}

impl Device {
    pub(super) fn retire_finished(&self, in_flight: &mut InFlight) -> VkResult<()> {
        while let Some(oldest) = in_flight.submissions.front() {
            match oldest.encoder.collect(self, &oldest.batch) {
                Ok(true) => {}
                Ok(false) => break,
                Err(error @ vk::Result::ERROR_DEVICE_LOST) => self.lose(error),
                Err(error) => return Err(error),
            }
            let Some(Submission { serial, encoder, mut batch }) = in_flight.submissions.pop_front() else { break };
            batch.clear();
            if in_flight.spare_encoders.len() < SPARE_LIMIT {
                in_flight.spare_encoders.push(encoder);
                let spares = &mut self.queue.inbox.lock().spares;
                spares.extend((spares.len() < SPARE_LIMIT).then_some(batch));
            }
            self.queue.retired.store(serial, Ordering::Release);
        }
        Ok(())
    }

    /// Releases what finished submissions hold, unless another thread is doing that.
    pub(crate) fn poll(&self) {
        if !is_forked()
            && let Some(mut in_flight) = self.queue.in_flight.try_lock()
        {
            // The next wait reports a failure.
            let _ = self.retire_finished(&mut in_flight);
        }
    }

    /// Frees what memory it can by letting all work finish. Any lock may be held, even the queue's.
    pub(crate) fn reclaim(&self) {
        if self.is_lost() {
            return;
        }
        // Encoding needs the caches, of which the caller may hold one, so waiting batches are left to the thread.
        const PATIENCE: Duration = Duration::from_millis(100);
        let (start, last) = (Instant::now(), self.queue.inbox.lock().last_serial);
        while !self.queue.has_submitted(last) && self.thread_is_coming() && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_micros(200));
        }
        let _ = self.wait_for_submitted(u64::MAX, Duration::MAX);
    }

    /// Whether the submission is known to have finished and been retired.
    #[inline]
    pub(crate) fn has_retired(&self, serial: u64) -> bool {
        self.queue.retired.load(Ordering::Acquire) >= serial
    }

    /// Waits for a batch, and tells whether it finished in time.
    pub(crate) fn wait(self: &Arc<Self>, serial: u64, timeout: Duration) -> Result<bool> {
        if !self.is_lost() && !self.queue.has_submitted(serial) {
            if timeout.is_zero() && self.thread_is_coming() {
                return Ok(false);
            }
            self.submit_through(serial)?;
        }
        self.wait_for_submitted(serial, timeout)
    }

    /// Waits for everything that any context has handed over so far.
    pub(crate) fn wait_until_idle(self: &Arc<Self>) -> Result<()> {
        if self.is_lost() {
            return Err(Error::DeviceLost);
        }
        let last = self.queue.inbox.lock().last_serial;
        self.wait(last, Duration::MAX).map(drop)
    }

    /// Waits for those batches up to `serial` that the driver has now. No lock is held meanwhile.
    pub(super) fn wait_for_submitted(&self, serial: u64, timeout: Duration) -> Result<bool> {
        let (start, mut failures) = (Instant::now(), 0);
        let serial = serial.min(self.queue.submitted.load(Ordering::Acquire));
        while !self.has_retired(serial) && !self.is_lost() {
            let oldest = self.queue.in_flight.lock().submissions.front().map(|it| (it.serial, it.encoder.fence()));
            let Some((_, fence)) = oldest.filter(|&(oldest, _)| oldest <= serial) else { break };
            let nanoseconds = u64::try_from(timeout.saturating_sub(start.elapsed()).as_nanos()).unwrap_or(u64::MAX);
            // SAFETY: the clone keeps the fence alive, and keeps it from being reset.
            let waited = unsafe { self.raw.wait_for_fences(&[**fence], true, nanoseconds) };
            drop(fence);
            match waited.and_then(|()| self.retire_finished(&mut self.queue.in_flight.lock())) {
                Ok(()) => {}
                Err(vk::Result::TIMEOUT) => return Ok(false),
                Err(error @ vk::Result::ERROR_DEVICE_LOST) => self.lose(error),
                Err(_) if failures < WAIT_TRIES => failures += 1,
                Err(error) => return Err(error.into()),
            }
        }
        if self.is_lost() { Err(Error::DeviceLost) } else { Ok(true) }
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
