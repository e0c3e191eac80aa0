//! Consecutive quads all split alike, so one buffer of indices serves every draw of them.

use tachylite_vulkan::{Buffer, BufferKind, Draw, IndexType, Recorder, Topology};

use super::{Listing, Mode, Provoking, Run};
use crate::{Context, Result};

const FEWEST_VERTICES: u32 = 1 << 10;
/// Larger draws get indices of their own, which are then let go of.
pub(super) const MOST_VERTICES: u32 = 1 << 20;

#[derive(Default)]
pub(super) struct QuadIndices {
    /// For each way of provoking: the buffer, and how many vertices it covers.
    buffers: [Option<(Buffer, u32)>; 3],
}

impl Context {
    /// Returns the indexed draw that makes quads of the first vertices.
    #[inline]
    pub(crate) fn bind_quad_indices(&mut self, provoking: Provoking, vertices: u32) -> Result<Draw> {
        let place = &mut self.draw.quad_indices.buffers[provoking as usize];
        let (buffer, _) = match place {
            Some(kept) if kept.1 >= vertices => kept,
            _ => {
                place.insert(create(&mut self.recorder, provoking, vertices.next_power_of_two().max(FEWEST_VERTICES))?)
            }
        };
        self.recorder.set_index_buffer(buffer, 0, IndexType::U32);
        Ok(Draw::new(Topology::Triangles, 0, vertices / 4 * 6))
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
