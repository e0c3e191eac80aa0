//! The host's copy of a buffer's data, which also serves as its mapping.

use crate::{GlError, Result};

/// What ARB_map_buffer_alignment promises of a mapping.
pub(super) const ALIGNMENT: usize = 64;

/// Zeroed memory that starts at a multiple of [`ALIGNMENT`] and never moves.
pub(super) struct HostCopy {
    memory: Box<[u8]>,
    start: usize,
}

impl HostCopy {
    pub fn new(size: usize) -> Result<Self> {
        let memory = size.checked_add(ALIGNMENT).and_then(|size| bytemuck::try_zeroed_slice_box::<u8>(size).ok());
        let memory = memory.ok_or_else(|| GlError::out_of_memory("a buffer's copy on the host"))?;
        Ok(Self { start: memory.as_ptr().addr().wrapping_neg() % ALIGNMENT, memory })
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        let size = self.memory.len() - ALIGNMENT;
        &mut self.memory[self.start..][..size]
    }
}
