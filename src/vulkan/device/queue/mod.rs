//! The one queue. A batch is handed over, then encoded and submitted, and retired once the device has finished it.
//!
//! Batches are numbered from 1 as they are handed over, and go through each stage in that order. Any thread may move
//! them on. Usually the submission thread does, but a thread that needs a result does it itself, and so waits for no
//! other to wake. The locks are taken in the order of `Queue`'s fields.

mod exit;
mod retire;
mod thread;

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use ash::vk;
use parking_lot::{Condvar, Mutex};

pub(crate) use self::exit::ExitGuard;
pub(super) use self::exit::rest_before_fork;
pub use self::retire::Fence;
use self::retire::{InFlight, Submission};
pub use self::thread::spawn_worker;
use super::Device;
use crate::batch::{Batch, Encoder};
use crate::{Error, Result};

thread_local! {
    /// Whether this thread is encoding a batch, and so keeps every other from submitting.
    static IS_SUBMITTING: Cell<bool> = const { Cell::new(false) };
}

pub(crate) struct Queue {
    /// Held while a batch is encoded and submitted, which is when resources change state.
    handle: Mutex<vk::Queue>,
    in_flight: Mutex<InFlight>,
    /// Held only briefly, so that recorders do not wait for it.
    inbox: Mutex<Inbox>,
    arrived: Condvar,
    /// Whether the submission thread could be started, once that has been tried.
    has_thread: OnceLock<bool>,
    /// The serial numbers of the last batches to reach these stages.
    submitted: AtomicU64,
    retired: AtomicU64,
    /// Memory ran out for the oldest waiting batch. The next flush or wait tries again, and reports it.
    is_stalled: AtomicBool,
}

#[derive(Default)]
struct Inbox {
    last_serial: u64,
    waiting: VecDeque<(u64, Batch)>,
    /// Retired batches, kept for their capacity.
    spares: Vec<Batch>,
}

impl Queue {
    pub(super) fn new(handle: vk::Queue) -> Self {
        Self {
            handle: Mutex::new(handle),
            in_flight: Mutex::default(),
            inbox: Mutex::default(),
            arrived: Condvar::new(),
            has_thread: OnceLock::new(),
            submitted: AtomicU64::new(0),
            retired: AtomicU64::new(0),
            is_stalled: AtomicBool::new(false),
        }
    }

    fn has_submitted(&self, serial: u64) -> bool {
        self.submitted.load(Ordering::Acquire) >= serial
    }

    fn is_stalled(&self) -> bool {
        self.is_stalled.load(Ordering::Relaxed)
    }
}

impl Device {
    /// Gives `batch` its place in the queue, leaves an empty one, and returns its serial number. Follow this with
    /// `submit_soon` or `submit_through`.
    pub(crate) fn hand_over(self: &Arc<Self>, batch: &mut Batch) -> Result<u64> {
        if self.is_lost() || exit::shuts_out(self) {
            batch.note_submission(0);
            batch.clear();
            return Err(Error::DeviceLost);
        }
        ExitGuard::watch(self);
        let mut inbox = self.queue.inbox.lock();
        inbox.last_serial += 1;
        let (serial, batch) = (inbox.last_serial, std::mem::replace(batch, inbox.spares.pop().unwrap_or_default()));
        batch.note_submission(serial);
        inbox.waiting.push_back((serial, batch));
        Ok(serial)
    }

    /// Leaves the batches up to `serial` to the submission thread or, if there is none, submits them.
    pub(crate) fn submit_soon(self: &Arc<Self>, serial: u64) -> Result<()> {
        if self.wake_thread() { Ok(()) } else { self.submit_through(serial) }
    }

    /// Returns once the driver has the batches up to `serial`. If memory runs out, they keep their places.
    pub(crate) fn submit_through(self: &Arc<Self>, serial: u64) -> Result<()> {
        while !self.queue.has_submitted(serial) {
            if super::is_forked() {
                return Err(Error::DeviceLost);
            }
            let handle = self.queue.handle.lock();
            if exit::shuts_out(self) {
                return Err(Error::DeviceLost);
            }
            if self.queue.has_submitted(serial) || !self.submit_oldest(*handle)? {
                break;
            }
        }
        Ok(())
    }

    /// Submits whatever is waiting for memory.
    #[inline]
    pub(crate) fn resume(self: &Arc<Self>) -> Result<()> {
        if self.queue.is_stalled() { self.submit_through(u64::MAX) } else { Ok(()) }
    }

    /// Empties a batch that is still waiting, because something that it names is about to be destroyed.
    pub(crate) fn cancel(&self, serial: u64) {
        if super::is_forked() {
            return;
        }
        let _handle = self.queue.handle.lock();
        let mut inbox = self.queue.inbox.lock();
        inbox.waiting.iter_mut().filter(|(other, _)| *other == serial).for_each(|(_, batch)| batch.clear());
    }

    /// Runs `work` while no other thread uses the Vulkan queue.
    pub(crate) fn with_queue<T>(&self, work: impl FnOnce(vk::Queue) -> T) -> T {
        work(*self.queue.handle.lock())
    }

    pub(crate) fn lose(&self, cause: impl std::fmt::Display) {
        if !self.lost.swap(true, Ordering::Relaxed) {
            log::error!("the Vulkan device is lost: {cause}");
        }
    }

    /// Tells whether a batch was waiting. The caller holds the lock of `handle`.
    fn submit_oldest(self: &Arc<Self>, handle: vk::Queue) -> Result<bool> {
        let queue = &self.queue;
        let Some((serial, batch)) = queue.inbox.lock().waiting.pop_front() else { return Ok(false) };
        IS_SUBMITTING.set(true);
        let mut outcome = self.encode_and_submit(handle, &batch);
        if matches!(outcome, Err(Error::OutOfMemory)) {
            self.reclaim();
            outcome = self.encode_and_submit(handle, &batch);
        }
        IS_SUBMITTING.set(false);
        let was_stalled = queue.is_stalled.swap(matches!(outcome, Err(Error::OutOfMemory)), Ordering::Relaxed);
        match outcome {
            Ok(encoder) => {
                queue.in_flight.lock().submissions.push_back(Submission { serial, encoder, batch });
                queue.submitted.store(serial, Ordering::Release);
                if was_stalled {
                    // The thread has slept through whatever arrived meanwhile.
                    let _inbox = queue.inbox.lock();
                    queue.arrived.notify_one();
                }
                Ok(true)
            }
            Err(Error::OutOfMemory) => {
                queue.inbox.lock().waiting.push_front((serial, batch));
                Err(Error::OutOfMemory)
            }
            Err(error) => {
                // The device may be at work still, and everything is about to be freed.
                // SAFETY: the queue is locked.
                let _ = unsafe { self.raw.queue_wait_idle(handle) };
                self.lose(error);
                let abandoned = std::mem::take(&mut queue.inbox.lock().waiting);
                drop(abandoned);
                Err(Error::DeviceLost)
            }
        }
    }

    /// Changes nothing if it fails.
    fn encode_and_submit(self: &Arc<Self>, handle: vk::Queue, batch: &Batch) -> Result<Encoder> {
        let spare = {
            let mut in_flight = self.queue.in_flight.lock();
            // What cannot be retired now will be later.
            let _ = self.retire_finished(&mut in_flight);
            in_flight.spare_encoders.pop()
        };
        if self.is_lost() {
            return Err(Error::DeviceLost);
        }
        let mut encoder = spare.map_or_else(|| Encoder::new(self), Ok)?;
        // SAFETY: the caller has locked the queue, and keeps the batch and the encoder until the fence is signalled.
        unsafe { encoder.submit(self, handle, batch) }.map(|()| encoder)
    }
}
