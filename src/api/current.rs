//! The calling thread's current context, and the guard that keeps panics from crossing the C boundary.
//!
//! A thread owns a context from `make_current` until `release`, so commands reach it with no lock.

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use tachylite_gl::{Context, ShareGroup};

/// A context as GLX and EGL hold it. It is destroyed with its last holder, and being current is holding it.
pub struct ContextHandle {
    context: UnsafeCell<Context>,
    is_owned: AtomicBool,
    share_group: Arc<ShareGroup>,
}

// SAFETY: `context` is reached only by the one thread that set `is_owned`, and `Context` is `Send`.
unsafe impl Sync for ContextHandle where Context: Send {}

/// The context is current in another thread.
#[derive(Debug)]
pub struct Busy;

thread_local! {
    /// Null, or a reference from `Arc::into_raw`. It has no destructor, so that it still works under `atexit`.
    static CURRENT: Cell<*const ContextHandle> = const { Cell::new(ptr::null()) };
}

impl ContextHandle {
    pub fn new(context: Context) -> Arc<Self> {
        let share_group = context.share_group().clone();
        Arc::new(Self { context: UnsafeCell::new(context), is_owned: AtomicBool::new(false), share_group })
    }

    pub fn share_group(&self) -> &Arc<ShareGroup> {
        &self.share_group
    }

    /// Whether this is the calling thread's current context.
    pub fn is_current(&self) -> bool {
        ptr::eq(self, CURRENT.get())
    }

    /// Runs `body` on a context that is the calling thread's, or no thread's.
    pub fn borrow<T>(&self, body: impl FnOnce(&mut Context) -> T) -> Result<T, Busy> {
        if self.is_current() {
            return with_context(body).ok_or(Busy);
        }
        if self.is_owned.swap(true, Ordering::Acquire) {
            return Err(Busy);
        }
        // SAFETY: this thread owns the context until the store below.
        let result = body(unsafe { &mut *self.context.get() });
        self.is_owned.store(false, Ordering::Release);
        Ok(result)
    }

    /// Replaces the calling thread's current context, or changes nothing if another thread has this one.
    pub fn make_current(self: &Arc<Self>) -> Result<(), Busy> {
        if self.is_current() {
            return Ok(());
        }
        if self.is_owned.swap(true, Ordering::Acquire) {
            return Err(Busy);
        }
        release();
        CURRENT.set(Arc::into_raw(self.clone()));
        release_at_thread_exit();
        Ok(())
    }
}

/// Leaves the calling thread with no current context.
pub fn release() {
    let handle = CURRENT.replace(ptr::null());
    if !handle.is_null() {
        // SAFETY: `make_current` made the pointer with `Arc::into_raw`, and `CURRENT` no longer has it.
        let handle = unsafe { Arc::from_raw(handle) };
        handle.is_owned.store(false, Ordering::Release);
    }
}

/// Runs `body` on the current context. `None` means that there is none, or that a panic has now lost it.
#[inline(always)]
pub fn with_context<T>(body: impl FnOnce(&mut Context) -> T) -> Option<T> {
    // SAFETY: `CURRENT` has no destructor, so it lasts as long as this thread. Using it outside `with` lets the body
    // be compiled into its entry point, where the arguments are still in registers.
    let current = unsafe { &*CURRENT.with(ptr::from_ref) };
    // Taking the pointer out makes a nested call, as from a Vulkan driver that uses GL, find no context.
    let pointer = current.replace(ptr::null());
    // SAFETY: a pointer in `CURRENT` carries a reference that keeps the handle alive.
    let handle = unsafe { pointer.as_ref() }?;
    // SAFETY: this thread owns the context, and `CURRENT` is null until this borrow ends.
    let context = unsafe { &mut *handle.context.get() };
    let result = catch_unwind(AssertUnwindSafe(|| body(context))).map_err(|panic| survive(context, panic)).ok();
    current.set(pointer);
    result
}

/// Out of line, since every entry point would otherwise have a copy.
#[cold]
#[inline(never)]
fn survive(context: &mut Context, _panic: Box<dyn Any + Send>) {
    context.lose();
}

/// Unlike Rust's own thread-local destructors, a key's does not run when the main thread calls `exit`.
fn release_at_thread_exit() {
    extern "C" fn destructor(_: *mut c_void) {
        crate::window::boundary::guard(crate::window::binding::release);
    }
    static KEY: LazyLock<Option<libc::pthread_key_t>> = LazyLock::new(|| {
        let mut key = 0;
        // SAFETY: `key` is writable, and the destructor stays loaded since the library is never unloaded.
        (unsafe { libc::pthread_key_create(&mut key, Some(destructor)) } == 0).then_some(key)
    });
    if let Some(key) = *KEY {
        // SAFETY: the key is valid. Any value but null makes the destructor run, and it is never read.
        unsafe { libc::pthread_setspecific(key, ptr::dangling()) };
    }
}
