//! Objects that contexts share. Each is a cheap handle, and dies when the last handle and the last batch let go.

/// Makes a handle around an `Arc` equal only to its clones.
macro_rules! compare_by_identity {
    ($handle:ident) => {
        impl PartialEq for $handle {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                std::sync::Arc::ptr_eq(&self.0, &other.0)
            }
        }

        impl Eq for $handle {}

        impl std::fmt::Debug for $handle {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(formatter, "{}({:p})", stringify!($handle), self.0)
            }
        }
    };
}
pub(crate) use compare_by_identity;

mod buffer;
mod feedback;
mod image;
mod query;
mod sampler;

use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use buffer::BufferUse;
pub use buffer::{Buffer, BufferKind, BufferSlice, BufferView};
pub use feedback::Feedback;
pub(crate) use feedback::MAX_FEEDBACK_BUFFERS;
pub use image::{Image, ImageView};
pub use query::Query;
pub(crate) use query::Reading;
pub use sampler::Sampler;
pub(crate) use sampler::SamplerCache;

/// A number that is never given out again. Caches use these as keys, since Vulkan reuses its handles.
pub(crate) fn unique_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Remembers the last render pass that listed an object, so that a pass lists it once without a search.
///
/// Another context may overwrite the mark at any time, which only leads to a second entry.
#[derive(Default)]
pub(crate) struct Mark(AtomicU64);

impl Mark {
    /// Tells whether the mark is new.
    #[inline]
    pub fn set(&self, pass: u64) -> bool {
        let is_new = self.get() != pass;
        if is_new {
            self.0.store(pass, Ordering::Relaxed);
        }
        is_new
    }

    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}
