//! Keeps a forked child away from its parent's Vulkan objects.
//!
//! The child has none of the driver's threads, so a wait would never end. It also shares the kernel's handles, so
//! destroying an object would take it from the parent. To the child, every device is lost and nothing is freed.
//! The driver's own exit handlers still run in the child, so its threads are let come to rest before the fork.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_CHILD: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    safe fn pthread_atfork(
        prepare: Option<extern "C" fn()>,
        parent: Option<extern "C" fn()>,
        child: Option<extern "C" fn()>,
    ) -> c_int;
}

/// Call this once Vulkan has started.
pub(super) fn watch() {
    extern "C" fn note_child() {
        IS_CHILD.store(true, Ordering::Relaxed);
    }
    if pthread_atfork(Some(super::queue::rest_before_fork), None, Some(note_child)) != 0 {
        log::warn!("forks will go unnoticed");
    }
}

/// Whether this process was forked from the one that started Vulkan.
#[inline]
pub(crate) fn is_forked() -> bool {
    IS_CHILD.load(Ordering::Relaxed)
}
