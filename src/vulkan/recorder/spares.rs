//! Buffers that were replaced, kept to replace others once the device has finished with them.
//!
//! A program that rewrites a buffer between draws then cycles through the same few, and allocates nothing. The
//! descriptor sets that refer to them are found again, too.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Recorder;
use crate::{Buffer, BufferKind, Device, Error, Image, ImageDescription, Result};

/// Beyond either limit all spares are dropped, and with them those of sizes that are no longer used.
const SPARE_BYTES: u64 = 16 << 20;
const SHAPE_LIMIT: usize = 1024;
/// What a buffer costs beyond its contents, roughly.
const OVERHEAD: u64 = 1024;

#[derive(Default)]
pub(super) struct Spares {
    /// Oldest first, which is the order in which they become idle.
    by_shape: FxHashMap<(u64, BufferKind), VecDeque<Buffer>>,
    bytes: u64,
}

impl Spares {
    fn take(&mut self, size: u64, kind: BufferKind) -> Option<Buffer> {
        let spares = self.by_shape.get_mut(&(size, kind))?;
        // A stale binding may hold the very oldest for a long time.
        let index = spares.iter_mut().take(4).position(Buffer::is_unique)?;
        self.bytes -= size + OVERHEAD;
        spares.remove(index)
    }

    pub fn add(&mut self, buffer: Buffer) {
        let cost = buffer.size() + OVERHEAD;
        if cost > SPARE_BYTES / 4 || buffer.0.kind == BufferKind::Persistent {
            return;
        }
        if self.bytes + cost > SPARE_BYTES || self.by_shape.len() > SHAPE_LIMIT {
            *self = Self::default();
        }
        self.bytes += cost;
        self.by_shape.entry((buffer.size(), buffer.0.kind)).or_default().push_back(buffer);
    }
}

impl Recorder {
    /// Puts storage with undefined contents in the place of `buffer`. This is cheaper than `Buffer::new` when it is
    /// done again and again with one size.
    pub fn renew_buffer(&mut self, buffer: &mut Option<Buffer>, size: u64, kind: BufferKind) -> Result<()> {
        let new = self.unused_buffer(size, kind)?;
        if let Some(old) = buffer.replace(new).filter(|old| old.size() == size) {
            self.spares.add(old);
        }
        Ok(())
    }

    pub(super) fn unused_buffer(&mut self, size: u64, kind: BufferKind) -> Result<Buffer> {
        if let Some(buffer) = self.spares.take(size, kind) {
            buffer.forget_contents();
            return Ok(buffer);
        }
        self.counters.allocations += 1;
        self.with_memory(|device| Buffer::new(device, size, kind))
    }

    /// Like `Image::new`, but if memory is short, this recorder first lets go of what it can.
    pub fn new_image(&mut self, description: &ImageDescription) -> Result<Image> {
        self.with_memory(|device| Image::new(device, description))
    }

    /// What the program has deleted lives on in the work that is only recorded so far, which the device cannot free.
    fn with_memory<T>(&mut self, create: impl Fn(&Arc<Device>) -> Result<T>) -> Result<T> {
        match create(&self.device) {
            Err(Error::OutOfMemory) => {
                self.finish()?;
                (self.spares, self.scratch, self.stand_ins) = Default::default();
                create(&self.device)
            }
            outcome => outcome,
        }
    }
}
