//! The opaque values by which programs name our objects.
//!
//! A handle is a number that is looked up, never a pointer that is followed, and it is never used twice. So a stale or
//! wild one gets the specified error.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::Mutex;

/// Has the ABI of a pointer.
pub type Handle = usize;

pub const NO_HANDLE: Handle = 0;

/// `count` consecutive unused handles.
pub fn reserve(count: usize) -> Handle {
    static NEXT: AtomicUsize = AtomicUsize::new(0x1000);
    NEXT.fetch_add(count, Ordering::Relaxed)
}

pub struct Handles<T>(Mutex<BTreeMap<Handle, Arc<T>>>);

impl<T> Handles<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeMap::new()))
    }

    pub fn add(&self, object: T) -> Handle {
        let handle = reserve(1);
        self.set(handle, Arc::new(object));
        handle
    }

    /// For objects whose handles come from elsewhere. Returns what had the handle before.
    pub fn set(&self, handle: Handle, object: Arc<T>) -> Option<Arc<T>> {
        self.0.lock().insert(handle, object)
    }

    /// Of two threads that set one handle, both get the first one's object.
    pub fn get_or_set(&self, handle: Handle, object: T) -> Arc<T> {
        self.0.lock().entry(handle).or_insert_with(|| Arc::new(object)).clone()
    }

    pub fn get(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().get(&handle).cloned()
    }

    /// The object lives on while a thread has it current.
    pub fn remove(&self, handle: Handle) -> Option<Arc<T>> {
        self.0.lock().remove(&handle)
    }

    pub fn all(&self) -> Vec<(Handle, Arc<T>)> {
        self.0.lock().iter().map(|(handle, object)| (*handle, object.clone())).collect()
    }
}
