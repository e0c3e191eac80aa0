//! Short-lived data, packed into large mapped chunks.
//!
//! A chunk is used again only when nothing else holds it: no batch, no binding and no caller. So a slice of it stays
//! valid for as long as it is held, and nobody has to track lifetimes.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Recorder;
use crate::{Buffer, BufferKind, BufferSlice, Device, Result};

const CHUNK_SIZE: u64 = 1 << 20;
/// How many full chunks are remembered.
const CHUNK_LIMIT: usize = 48;

pub(super) struct Stream {
    kind: BufferKind,
    /// The chunk being filled, and its first free byte.
    current: Option<BufferSlice>,
    /// Oldest first.
    full: VecDeque<Buffer>,
    /// The bytes ever taken from chunks.
    pub used: u64,
    pub allocations: u64,
}

impl Stream {
    pub fn new(kind: BufferKind) -> Self {
        Self { kind, current: None, full: VecDeque::new(), used: 0, allocations: 0 }
    }

    /// Reserves bytes at a multiple of `alignment`, which may be any number.
    #[inline]
    pub fn reserve(&mut self, device: &Arc<Device>, size: usize, alignment: u32) -> Result<BufferSlice> {
        let size = size as u64;
        if size > CHUNK_SIZE / 2 {
            device.poll();
            self.allocations += 1;
            return Ok(BufferSlice { buffer: Buffer::new(device, size, self.kind)?, offset: 0 });
        }
        self.used += size;
        if let Some(current) = &mut self.current {
            let offset = current.offset.next_multiple_of(alignment.max(1).into());
            if offset + size < CHUNK_SIZE {
                current.offset = offset + size;
                return Ok(BufferSlice::new(&current.buffer, offset));
            }
        }
        let buffer = self.next_chunk(device)?;
        self.current = Some(BufferSlice::new(&buffer, size));
        Ok(BufferSlice { buffer, offset: 0 })
    }

    #[inline]
    pub fn write(
        &mut self,
        device: &Arc<Device>,
        size: usize,
        alignment: u32,
        fill: impl FnOnce(&mut [u8]),
    ) -> Result<BufferSlice> {
        let slice = self.reserve(device, size, alignment)?;
        // SAFETY: the range was just reserved, so neither the host nor the device has any other use of it.
        fill(unsafe { slice.buffer.bytes(slice.offset, size)?.as_mut() });
        Ok(slice)
    }

    #[cold]
    fn next_chunk(&mut self, device: &Arc<Device>) -> Result<Buffer> {
        self.full.extend(self.current.take().map(|current| current.buffer));
        device.poll();
        if let Some(chunk) = self.full.iter_mut().position(Buffer::is_unique).and_then(|index| self.full.remove(index))
        {
            return Ok(chunk);
        }
        if self.full.len() > CHUNK_LIMIT {
            self.full.pop_front();
        }
        self.allocations += 1;
        Buffer::new(device, CHUNK_SIZE, self.kind)
    }
}

impl Recorder {
    /// Copies vertices or indices to where draws can read them. The slice stays valid while it is held.
    ///
    /// `alignment` may be any number. With the stride as alignment, the buffer can stay bound at offset 0 while draws
    /// start at `offset / stride`.
    #[inline]
    pub fn stream(&mut self, bytes: &[u8], alignment: u32) -> Result<BufferSlice> {
        self.stream_with(bytes.len(), alignment, |target| target.copy_from_slice(bytes))
    }

    /// Like [`Self::stream`], but `fill` writes the bytes. They may be write-combined, so it should not read them.
    #[inline]
    pub fn stream_with(&mut self, size: usize, alignment: u32, fill: impl FnOnce(&mut [u8])) -> Result<BufferSlice> {
        self.draw_stream.write(&self.device, size, alignment, fill)
    }

    /// A buffer of zeros, as large as every device lets a uniform block be.
    pub(super) fn zeros(&mut self) -> Result<Buffer> {
        const ZEROS: &[u8] = &[0; 1 << 14];
        if let Some(zeros) = &self.zeros {
            return Ok(zeros.clone());
        }
        let zeros = Buffer::new(&self.device, ZEROS.len() as u64, BufferKind::Dynamic)?;
        zeros.store(0, ZEROS)?;
        self.counters.allocations += 1;
        Ok(self.zeros.insert(zeros).clone())
    }
}
