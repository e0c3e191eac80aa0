//! Writing, copying and reading buffers. A write never waits for the device.
//!
//! In order of preference, a write goes straight into memory that nothing is using, into new storage, into a copy
//! that runs ahead of the open pass, or into a copy after that pass.

use std::sync::atomic::Ordering;

use ash::vk;
use smallvec::smallvec;

use super::Recorder;
use crate::batch::{Step, Transfer};
use crate::resource::BufferUse;
use crate::{Buffer, BufferKind, Feedback, Result};

/// Up to this many bytes are carried over to new storage to keep a pass open.
const CARRY_LIMIT: u64 = 64 << 10;

impl Recorder {
    /// May replace `buffer` with new storage that has the same contents, and returns true if it did.
    pub fn write_buffer(&mut self, buffer: &mut Buffer, offset: u64, bytes: &[u8]) -> Result<bool> {
        let range = buffer.range(offset, bytes.len() as u64)?;
        let written = buffer.written_end();
        if bytes.is_empty() || offset >= written || !buffer.is_busy() {
            return self.write_unused(buffer, offset, bytes).map(|()| false);
        }
        let is_in_pass = self.pass_uses_buffer(buffer);
        let overwrites = range.start == 0 && range.end >= written;
        let replaces = buffer.0.kind != BufferKind::Persistent
            && !self.pass_writes_buffer(buffer)
            && if is_in_pass { overwrites || written <= CARRY_LIMIT } else { overwrites && buffer.is_mapped() };
        if replaces {
            let new = self.replacement(buffer, if overwrites { 0 } else { written })?;
            self.spares.add(std::mem::replace(buffer, new));
        } else if is_in_pass {
            self.end_pass();
        }
        if buffer.is_mapped() && !buffer.is_busy() {
            buffer.store(offset, bytes)?;
        } else {
            self.write_by_copy(buffer, offset, bytes)?;
        }
        self.flush_if_full().map(|()| replaces)
    }

    /// Writes a range that, by the caller's promise, no unfinished draw reads.
    pub fn write_buffer_unsynchronized(&mut self, buffer: &Buffer, offset: u64, bytes: &[u8]) -> Result<()> {
        buffer.range(offset, bytes.len() as u64)?;
        if buffer.has_pending_writes() && offset < buffer.written_end() && !bytes.is_empty() {
            // An earlier write may have become a copy, which must not land on top of this one.
            self.write_by_copy(buffer, offset, bytes)?;
            return self.flush_if_full();
        }
        self.write_unused(buffer, offset, bytes)
    }

    fn write_unused(&mut self, buffer: &Buffer, offset: u64, bytes: &[u8]) -> Result<()> {
        match bytes {
            [] => Ok(()),
            _ if buffer.is_mapped() => buffer.store(offset, bytes),
            _ => self.write_by_copy(buffer, offset, bytes).and_then(|()| self.flush_if_full()),
        }
    }

    /// New storage with the first `kept` bytes of `old`.
    fn replacement(&mut self, old: &Buffer, kept: u64) -> Result<Buffer> {
        let new = self.unused_buffer(old.size(), old.0.kind)?;
        if kept == 0 {
            return Ok(new);
        }
        if old.is_cached() && new.is_mapped() && !old.has_pending_writes() {
            // SAFETY: the device is not writing to the old buffer.
            new.store(0, unsafe { old.bytes(0, kept as usize)?.as_ref() })?;
        } else {
            self.record_copy(old, 0, &new, 0, kept);
        }
        Ok(new)
    }

    fn write_by_copy(&mut self, buffer: &Buffer, offset: u64, bytes: &[u8]) -> Result<()> {
        let staged = self.staging.write(&self.device, bytes.len(), 16, |target| target.copy_from_slice(bytes))?;
        self.record_copy(&staged.buffer, staged.offset, buffer, offset, bytes.len() as u64);
        Ok(())
    }

    /// Ascending copies between the same two buffers share a step, and so need no barriers between them.
    fn record_copy(&mut self, source: &Buffer, src_offset: u64, destination: &Buffer, dst_offset: u64, size: u64) {
        let region = vk::BufferCopy { src_offset, dst_offset, size };
        if let Some(Step::Transfer(Transfer::CopyBuffer { source: from, destination: to, regions })) =
            self.batch.steps.last_mut()
            && (&from.buffer, &to.buffer) == (source, destination)
            && source != destination
            && regions.last().is_some_and(|last| last.dst_offset + last.size <= dst_offset)
        {
            destination.note_written(dst_offset + size);
            return regions.push(region);
        }
        let (source, destination) = (BufferUse::read(source), BufferUse::write(destination, dst_offset + size));
        self.transfer(Transfer::CopyBuffer { source, destination, regions: smallvec![region] });
    }

    /// The ranges may be in one buffer, but must not overlap.
    pub fn copy_buffer(
        &mut self,
        source: &Buffer,
        source_offset: u64,
        destination: &Buffer,
        destination_offset: u64,
        size: u64,
    ) -> Result<()> {
        let (from, to) = (source.range(source_offset, size)?, destination.range(destination_offset, size)?);
        if size == 0 {
            return Ok(());
        }
        crate::error::require(
            source != destination || from.end <= to.start || to.end <= from.start,
            "a copy overlaps itself",
        )?;
        if self.pass_writes_buffer(source) || self.pass_uses_buffer(destination) {
            self.end_pass();
        }
        self.record_copy(source, source_offset, destination, destination_offset, size);
        self.flush_if_full()
    }

    /// How many bytes `feedback` has written to one of its bindings. This may wait.
    pub fn feedback_bytes(&mut self, feedback: &Feedback, binding: usize) -> Result<u32> {
        let mut bytes = [0; 4];
        let counters = &feedback.0.counters;
        let has_run = feedback.0.started.load(Ordering::Relaxed);
        if has_run && feedback.0.targets.get(binding).is_some_and(Option::is_some) {
            self.read_buffer(counters, 4 * binding as u64, &mut bytes)?;
        }
        Ok(u32::from_ne_bytes(bytes))
    }

    /// Waits, unless the host can read the buffer and the device is not writing it.
    pub fn read_buffer(&mut self, buffer: &Buffer, offset: u64, bytes: &mut [u8]) -> Result<()> {
        buffer.range(offset, bytes.len() as u64)?;
        if bytes.is_empty() {
            return Ok(());
        }
        if buffer.is_cached() && !buffer.has_pending_writes() {
            return buffer.load(offset, bytes);
        }
        let staged = self.staging.reserve(&self.device, bytes.len(), 16)?;
        self.copy_buffer(buffer, offset, &staged.buffer, staged.offset, bytes.len() as u64)?;
        self.finish()?;
        staged.buffer.load(staged.offset, bytes)
    }
}
