//! Holds back a thread that ends until its frames have been shown.
//!
//! `exit` tears down the Vulkan driver and its layers while other threads run on, and the thread that shows frames
//! would crash inside them. Destructors of thread-local values run before any of theirs.

use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{process, thread};

const PATIENCE: Duration = Duration::from_secs(5);

/// Travels with a frame. There is none for a frame from a thread that is already ending.
pub(super) type Ticket = Option<Arc<()>>;

pub(super) struct ExitGuard {
    tickets: Arc<()>,
    process: u32,
}

impl ExitGuard {
    pub fn ticket() -> Ticket {
        thread_local!(static GUARD: ExitGuard = ExitGuard { tickets: Arc::new(()), process: process::id() });
        GUARD.try_with(|guard| guard.tickets.clone()).ok()
    }
}

impl Drop for ExitGuard {
    fn drop(&mut self) {
        let start = Instant::now();
        // A forked child has no thread to wait for.
        while self.process == process::id() && Arc::strong_count(&self.tickets) > 1 && start.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
    }
}
