//! Long draws of triangles, cut to suit a device that is a CPU.
//!
//! Lavapipe fills a pair of triangles that make an upright rectangle in about half the time, as sprites and text do.
//! But it takes a draw 1,023 vertices at a time, and looks for pairs only in a part whose length is a multiple of six.

use tachylite_vulkan::{DeviceKind, Draw, Topology};

use crate::{Context, Result};

const PAIR: u32 = 6;
const PIECE: u32 = 170 * PAIR;

impl Context {
    /// Its quick way serves only a single-sampled colour buffer on its own.
    #[inline]
    pub(super) fn prefers_pieces(&self, draw: &Draw) -> bool {
        let targets = self.targets();
        draw.count > PIECE
            && self.device.info().kind == DeviceKind::Cpu
            && (draw.topology, draw.instances, draw.restart) == (Topology::Triangles, 1, false)
            && draw.count.is_multiple_of(PAIR)
            && targets.samples <= 1
            && (targets.depth_bits, targets.stencil_bits) == (0, 0)
            && !self.tells_draws_apart()
    }

    #[inline(never)]
    pub(super) fn record_pieces(&mut self, draw: Draw, is_indexed: bool) -> Result<()> {
        // A count beyond any buffer must not become millions of draws.
        const MOST_PIECES: usize = 1024;
        let end = draw.first.saturating_add(draw.count);
        for (number, first) in (1..=MOST_PIECES).zip((draw.first..end).step_by(PIECE as usize)) {
            let count = if number < MOST_PIECES { PIECE.min(end - first) } else { end - first };
            self.record_draw(&Draw { first, count, ..draw }, is_indexed)?;
        }
        Ok(())
    }
}
