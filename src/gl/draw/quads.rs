//! Consecutive quads all split alike, so one buffer of indices serves every draw of them.

use tachylite_vulkan::{Buffer, BufferKind, Recorder};

use super::{Listing, Mode, Provoking, Run};
use crate::Result;

const FEWEST_VERTICES: u32 = 1 << 10;
/// Larger draws get indices of their own, which are then let go of.
pub(super) const MOST_VERTICES: u32 = 1 << 20;

#[derive(Default)]
pub(super) struct QuadIndices {
    /// For each way of provoking: the buffer, and how many vertices it covers.
    buffers: [Option<(Buffer, u32)>; 3],
}

impl QuadIndices {
    /// 32-bit indices for at least `vertices` vertices.
    pub fn buffer(&mut self, recorder: &mut Recorder, provoking: Provoking, vertices: u32) -> Result<&Buffer> {
        let place = &mut self.buffers[provoking as usize];
        let kept = match place.take().filter(|(_, covered)| *covered >= vertices) {
            Some(kept) => kept,
            None => create(recorder, provoking, vertices.next_power_of_two().max(FEWEST_VERTICES))?,
        };
        Ok(&place.insert(kept).0)
    }
}

#[cold]
fn create(recorder: &mut Recorder, provoking: Provoking, vertices: u32) -> Result<(Buffer, u32)> {
    let mut indices = Vec::new();
    Listing { runs: &[Run::new(Mode::Quads, 0, vertices)], indices: None }.assemble(provoking, false, &mut indices)?;
    let mut buffer = Buffer::new(recorder.device(), size_of_val(&indices[..]) as u64, BufferKind::Static)?;
    recorder.write_buffer(&mut buffer, 0, bytemuck::cast_slice(&indices))?;
    Ok((buffer, vertices))
}
