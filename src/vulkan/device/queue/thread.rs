//! The thread that encodes and submits batches, so that the program's threads only record.
//!
//! Nothing depends on it: it may fail to start, it stops at `exit`, and a forked child has none.

use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

use super::{IS_SUBMITTING, exit};
use crate::{Device, Features};

/// Starts a thread that takes none of the program's signals, whose handlers expect to run on its own threads.
pub fn spawn_worker<T: Send + 'static>(
    builder: Builder,
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<JoinHandle<T>> {
    // A thread raises these itself. Tracers and sandboxes handle them, and blocking one makes it fatal.
    const FAULTS: [i32; 6] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGTRAP, libc::SIGSYS];
    let (mut blocked, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // A new thread inherits the mask, so no signal can reach it first.
    // SAFETY: `sigfillset` and the first `pthread_sigmask` initialise the two sets.
    unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        for signal in FAULTS {
            libc::sigdelset(blocked.as_mut_ptr(), signal);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, blocked.as_ptr(), before.as_mut_ptr());
        let spawned = builder.spawn(work);
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), std::ptr::null_mut());
        spawned
    }
}

impl Device {
    /// Tells whether the thread will see to the waiting batches.
    pub(crate) fn wake_thread(self: &Arc<Self>) -> bool {
        self.queue.has_thread.get_or_init(|| {
            let (device, builder) = (self.clone(), Builder::new().name("tachylite-queue".into()));
            self.has(Features::SUBMISSION_THREAD) && spawn_worker(builder, move || run(&device)).is_ok()
        });
        self.queue.arrived.notify_one();
        self.thread_is_coming()
    }

    /// Whether a waiting batch will be submitted without this thread's doing.
    pub(super) fn thread_is_coming(&self) -> bool {
        self.queue.has_thread.get() == Some(&true)
            && !self.queue.is_stalled()
            && !exit::has_begun()
            && !IS_SUBMITTING.get()
    }
}

fn run(device: &Arc<Device>) {
    let queue = &device.queue;
    while !device.is_lost() {
        queue.arrived.wait_while(&mut queue.inbox.lock(), |inbox| inbox.waiting.is_empty() || queue.is_stalled());
        let handle = queue.handle.lock();
        if exit::has_begun() {
            return;
        }
        // A failure leaves the queue stalled or the device lost, which is how recorders learn of it.
        if catch_unwind(AssertUnwindSafe(|| device.submit_oldest(*handle))).is_err() {
            device.lose("the submission thread panicked");
        }
    }
}
