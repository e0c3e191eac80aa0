//! Brings the queues to rest before `exit` tears the driver down.
//!
//! The submission thread must not be inside the driver then, and a software driver crashes if its compiler is destroyed
//! while its own threads are at work. The destructors of the exiting thread's local values run before any that `atexit`
//! knows of, whenever those were registered. So that is the place. `atexit` serves when the main thread never drew, or
//! is not the one that exits.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering};
use std::time::Duration;

use parking_lot::{Mutex, RwLock};

use crate::device::{Device, DeviceKind, is_forked};

const PATIENCE: Duration = Duration::from_secs(5);

/// The thread that is inside `exit`, or 0.
static EXITING_THREAD: AtomicI32 = AtomicI32::new(0);
static DEVICES: Mutex<Vec<Arc<Device>>> = Mutex::new(Vec::new());
/// Read by workers while they are inside the driver.
static WORKING: RwLock<()> = RwLock::new(());

thread_local!(static GUARD: RefCell<Option<ExitGuard>> = const { RefCell::new(None) });

/// Lets the device finish when a thread that drew ends, since that may be a call of `exit`.
pub(crate) struct ExitGuard {
    device: Arc<Device>,
}

impl ExitGuard {
    pub fn watch(device: &Arc<Device>) {
        // This fails only while the thread is already ending.
        let _ = GUARD.try_with(|guard| {
            let mut guard = guard.borrow_mut();
            match &mut *guard {
                _ if is_forked() => return,
                Some(guard) if Arc::ptr_eq(&guard.device, device) => return,
                Some(guard) => guard.device = device.clone(),
                None => *guard = Some(Self { device: device.clone() }),
            }
            let mut devices = DEVICES.lock();
            if !devices.iter().any(|other| Arc::ptr_eq(other, device)) {
                devices.push(device.clone());
                // SAFETY: the library is never unloaded. Each driver has loaded by now, so this runs before its own.
                unsafe { libc::atexit(begin) };
            }
        });
    }

    /// Whether this thread is known to be inside `exit`.
    pub fn is_exiting() -> bool {
        has_begun() && EXITING_THREAD.load(Ordering::Relaxed) == this_thread()
    }

    /// `exit` waits for this work, and once it has begun none is done.
    pub fn before_exit<T>(work: impl FnOnce() -> T) -> Option<T> {
        let _working = WORKING.read_recursive();
        (!has_begun()).then(work)
    }
}

impl Device {
    /// Lets a worker use the driver. `exit` waits for that work, and once it has begun none is done.
    pub fn unless_exiting<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> Option<T> {
        ExitGuard::watch(self);
        ExitGuard::before_exit(work)
    }
}

impl Drop for ExitGuard {
    fn drop(&mut self) {
        if this_thread().cast_unsigned() == std::process::id() {
            begin();
        } else if !is_forked() {
            Self::before_exit(|| {
                settle(&self.device);
                move_ahead_of_newer_handlers();
            });
        }
    }
}

/// Drivers and layers register destructors as they go, which would run while our workers are still inside them.
fn move_ahead_of_newer_handlers() {
    /// The C library keeps every registration.
    const MOST_MOVES: u32 = 1024;
    static MOVES: AtomicU32 = AtomicU32::new(0);
    extern "C" fn begin_once() {
        if !has_begun() {
            begin();
        }
    }
    if MOVES.fetch_add(1, Ordering::Relaxed) < MOST_MOVES {
        // SAFETY: the library is never unloaded.
        unsafe { libc::atexit(begin_once) };
    }
}

#[inline]
pub(super) fn has_begun() -> bool {
    EXITING_THREAD.load(Ordering::Relaxed) != 0
}

/// Whether another thread is inside `exit`, so that this one must give a software driver no more work.
pub(super) fn shuts_out(device: &Device) -> bool {
    has_begun() && device.info().kind == DeviceKind::Cpu && !ExitGuard::is_exiting()
}

extern "C" fn begin() {
    if !is_forked() {
        EXITING_THREAD.store(this_thread(), Ordering::Relaxed);
        drop(WORKING.try_write_for(PATIENCE));
        let devices = DEVICES.lock().clone();
        devices.iter().for_each(settle);
    }
}

/// A software driver's threads must hold none of the locks that its exit handlers take in the child.
pub(in crate::device) extern "C" fn rest_before_fork() {
    if !is_forked() {
        let devices = DEVICES.lock().clone();
        devices.iter().filter(|device| device.info().kind == DeviceKind::Cpu).for_each(settle);
    }
}

/// Nothing can be done about a failure here.
fn settle(device: &Arc<Device>) {
    // A signal's handler may call `exit` while its own thread holds one of the locks.
    let queue = &device.queue;
    let Some(handle) = queue.handle.try_lock_for(PATIENCE) else { return };
    if queue.in_flight.try_lock_for(PATIENCE).is_none() || queue.inbox.try_lock_for(PATIENCE).is_none() {
        return;
    }
    // Other threads may go on handing batches over.
    let waiting = if shuts_out(device) { 0 } else { queue.inbox.lock().waiting.len() };
    let _ = (0..waiting).try_for_each(|_| device.submit_oldest(*handle).map(drop));
    drop(handle);
    if device.info().kind == DeviceKind::Cpu {
        let _ = device.wait_for_submitted(u64::MAX, PATIENCE);
    }
}

fn this_thread() -> i32 {
    // SAFETY: the call has no arguments and cannot fail. Old C libraries have no function for it.
    unsafe { libc::syscall(libc::SYS_gettid) as i32 }
}
