//! The destinations of transform feedback, and how far they have been filled.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::require;
use crate::{Buffer, BufferKind, Device, Error, Features, Result};

pub(crate) const MAX_FEEDBACK_BUFFERS: usize = 4;

/// One run of transform feedback. Each time that it is set on a recorder, it goes on where it stopped.
#[derive(Clone)]
pub struct Feedback(pub(crate) Arc<FeedbackInner>);
compare_by_identity!(Feedback);

pub(crate) struct FeedbackInner {
    pub targets: [Option<FeedbackTarget>; MAX_FEEDBACK_BUFFERS],
    /// A 32-bit write position for each target.
    pub counters: Buffer,
    /// Whether a pass that writes the counters has been recorded.
    pub started: AtomicBool,
}

pub(crate) struct FeedbackTarget {
    pub buffer: Buffer,
    pub offset: u64,
    pub size: u64,
}

impl Feedback {
    /// Takes a buffer, an offset and a size for each binding. Offsets are multiples of 4; sizes are cut to fit.
    pub fn new(device: &Arc<Device>, bindings: &[Option<(Buffer, u64, u64)>]) -> Result<Self> {
        if !device.has(Features::TRANSFORM_FEEDBACK) {
            return Err(Error::Unsupported("transform feedback"));
        }
        let counters = Buffer::new(device, 4 * MAX_FEEDBACK_BUFFERS as u64, BufferKind::Static)?;
        let mut targets = [const { None }; MAX_FEEDBACK_BUFFERS];
        for (index, binding) in bindings.iter().enumerate() {
            let Some((buffer, offset, size)) = binding else { continue };
            require(index < device.limits().feedback_buffers as usize, "too many feedback buffers")?;
            require(offset.is_multiple_of(4), "a feedback buffer's offset is misaligned")?;
            let size = device.traits.largest_feedback.min(*size);
            targets[index] = Some(match buffer.size().checked_sub(*offset) {
                Some(rest @ 1..) => FeedbackTarget { buffer: buffer.clone(), offset: *offset, size: rest.min(size) },
                _ => FeedbackTarget { buffer: buffer.clone(), offset: 0, size: 0 },
            });
        }
        Ok(Self(Arc::new(FeedbackInner { targets, counters, started: AtomicBool::new(false) })))
    }
}
