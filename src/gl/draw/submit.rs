//! Hands a draw's primitives to the back end: as they are where Vulkan has their kind, and else assembled anew.

use std::mem;
use std::ops::Range;

use tachylite_shader::KeyFlags;
use tachylite_vulkan::{Draw, Features, IndexType, Topology};

use super::indices::{largest_index, range_of};
use super::state::Pass;
use super::{DrawCall, Elements, Indexed, Listing, Mode, Provoking, Run, Source, Stored, quads};
use crate::enums::{FLAT, LAST_VERTEX_CONVENTION};
use crate::program::ProgramDraw;
use crate::vertex::Vertices;
use crate::{Context, Dirty, Result};

/// The working memory that stays after a larger draw.
const KEPT_INDICES: usize = 1 << 21;

/// Whether copying the vertices one by one is cheaper than copying their range. It also touches nothing in between.
fn is_sparse(range: &Range<u32>, index_count: usize) -> bool {
    range.len() > index_count.saturating_mul(8).saturating_add(256)
}

impl Context {
    /// The state must be applied.
    pub(super) fn submit(&mut self, call: &DrawCall) -> Result<()> {
        let provoking = self.provoking();
        match (call.source, call.elements) {
            (Source::Stored(vertices, stored), _) => self.submit_stored(call, vertices, stored, provoking),
            (_, Elements::Runs(&[run])) => self.submit_run(call, run, provoking),
            (_, Elements::Runs(runs)) => self.submit_runs(call, runs, provoking),
            (_, Elements::Indexed(indexed)) if self.submit_indexed(call, &indexed, provoking)? => Ok(()),
            (_, Elements::Indexed(_)) => self.submit_assembled(call, provoking),
        }
    }

    #[inline]
    pub(super) fn tells_draws_apart(&self) -> bool {
        self.selected_program().reads_draw_ids
    }

    #[inline(always)]
    pub(super) fn provoking(&self) -> Provoking {
        let polygon = &self.pipeline.polygon;
        let matters = || polygon.shade_model == FLAT || self.selected_program().has_flat_varyings;
        let may_reorder = || !self.remakes_primitives() && !self.feedback_is_active_and_unpaused();
        if polygon.provoking_vertex != LAST_VERTEX_CONVENTION {
            Provoking::First
        } else if !self.device.has(Features::PROVOKING_VERTEX) && matters() && may_reorder() {
            Provoking::LastMovedFirst
        } else {
            Provoking::Last
        }
    }

    /// The topology in which the device draws this mode with no help.
    #[inline]
    pub(super) fn native_topology(&self, mode: Mode, provoking: Provoking) -> Option<Topology> {
        mode.topology().filter(|topology| match topology {
            Topology::Points | Topology::Patches => true,
            _ if provoking == Provoking::LastMovedFirst => false,
            Topology::TriangleFan => self.device.has(Features::TRIANGLE_FANS),
            _ => true,
        })
    }

    fn keeps_line_strips(&self) -> bool {
        self.pipeline.line.stipple
    }

    /// Copies the vertices after all if the stored indices do not suit the state.
    #[inline(never)]
    fn submit_stored(
        &mut self,
        call: &DrawCall,
        vertices: &Vertices,
        stored: &Stored,
        provoking: Provoking,
    ) -> Result<()> {
        let family = call.mode().family();
        let needs_runs = self.tells_draws_apart() || family == Topology::Lines && self.keeps_line_strips();
        let Some(&(_, first)) = stored.first_indices.iter().find(|(way, _)| !needs_runs && *way == provoking) else {
            return self.submit(&DrawCall { source: Source::Vertices(vertices), ..*call });
        };
        let shift = self.bind_inputs(call, 0..0)?;
        self.recorder.set_index_buffer(&stored.buffer, 0, IndexType::U32);
        self.issue(call, Draw::new(family, first, stored.index_count), shift, true)
    }

    /// Several runs are one draw, unless that would show.
    #[inline(never)]
    fn submit_runs(&mut self, call: &DrawCall, runs: &[Run], provoking: Provoking) -> Result<()> {
        let (Some(&first), Some(last)) = (runs.first(), runs.last()) else { return Ok(()) };
        if self.tells_draws_apart() || first.mode == Mode::Patches {
            return runs
                .chunks(1)
                .try_for_each(|run| self.submit(&DrawCall { elements: Elements::Runs(run), ..*call }));
        }
        let is_list = first.mode == Mode::Quads || first.mode.topology().is_some_and(Topology::is_list);
        if is_list && runs.iter().all(|run| run.mode == first.mode) {
            let whole = [Run { count: last.end() - first.first, ..first }];
            return self.submit(&DrawCall { elements: Elements::Runs(&whole), ..*call });
        }
        self.submit_assembled(call, provoking)
    }

    #[inline(always)]
    fn submit_run(&mut self, call: &DrawCall, run: Run, provoking: Provoking) -> Result<()> {
        match self.native_topology(run.mode, provoking) {
            Some(topology) => {
                let shift = self.bind_inputs(call, run.first..run.end())?;
                self.issue(call, Draw::new(topology, run.first.wrapping_add_signed(shift), run.count), shift, false)
            }
            None if run.mode == Mode::Quads && run.count <= quads::MOST_VERTICES => {
                self.submit_quads(call, run, provoking)
            }
            None => self.submit_assembled(call, provoking),
        }
    }

    #[inline(never)]
    fn submit_quads(&mut self, call: &DrawCall, run: Run, provoking: Provoking) -> Result<()> {
        let draw = Draw { base_vertex: run.first.cast_signed(), ..self.bind_quad_indices(provoking, run.count)? };
        let shift = self.bind_inputs(call, run.first..run.end())?;
        self.issue(call, draw, shift, true)
    }

    /// Whether the device has this type of index, and restarts as asked.
    #[inline]
    pub(super) fn takes_indices(&self, indexed: &Indexed, topology: Topology) -> bool {
        let restart_needs = match topology {
            Topology::Patches => Features::PATCH_RESTART,
            _ if topology.is_list() => Features::LIST_RESTART,
            _ => Features::empty(),
        };
        let can_restart = |index| index == largest_index(indexed.kind) && self.device.has(restart_needs);
        (indexed.kind != IndexType::U8 || self.device.has(Features::INDEX_U8))
            && indexed.restart.is_none_or(can_restart)
    }

    /// Draws with the program's own indices. False if the device cannot.
    #[inline(never)]
    fn submit_indexed(&mut self, call: &DrawCall, indexed: &Indexed, provoking: Provoking) -> Result<bool> {
        let Some(topology) = self.native_topology(indexed.mode, provoking) else { return Ok(false) };
        let (size, offset) = (indexed.kind.size(), indexed.pointer.address());
        let is_in_buffer = self.vertex.bound.elements.is_some();
        if !self.takes_indices(indexed, topology) || is_in_buffer && !offset.is_multiple_of(size as usize) {
            return Ok(false);
        }
        let mut range = 0..0;
        if self.draw.inputs.copies_vertices() {
            let found =
                indexed.read(&self.vertex.bound, &mut self.recorder, |_, bytes| Ok(indexed.vertex_range(bytes)))?;
            match found {
                Some(found) if !is_sparse(&found, indexed.count as usize) => range = found,
                _ => return Ok(false),
            }
        }
        let first = if is_in_buffer {
            let Some(storage) = &self.draw.index_storage else { return Ok(true) };
            self.recorder.set_index_buffer(storage, 0, indexed.kind);
            offset as u64
        } else if indexed.pointer.is_null() {
            return Ok(true);
        } else {
            let slice = indexed
                .read(&self.vertex.bound, &mut self.recorder, |recorder, bytes| Ok(recorder.stream(bytes, size)?))?;
            self.recorder.set_index_buffer(&slice.buffer, 0, indexed.kind);
            slice.offset
        };
        let Ok(first) = u32::try_from(first / u64::from(size)) else { return Ok(true) };
        let shift = self.bind_inputs(call, range)?;
        let (base_vertex, restart) = (indexed.base_vertex, indexed.restart.is_some());
        self.issue(call, Draw { base_vertex, restart, ..Draw::new(topology, first, indexed.count) }, shift, true)?;
        Ok(true)
    }

    #[inline(never)]
    fn submit_assembled(&mut self, call: &DrawCall, provoking: Provoking) -> Result<()> {
        self.with_listing(call, |context, listing| context.submit_listing(call, listing, provoking))
    }

    fn submit_listing(&mut self, call: &DrawCall, listing: Listing, provoking: Provoking) -> Result<()> {
        let mut indices = mem::take(&mut self.draw.assembled);
        let topology = match call.mode() {
            Mode::Patches => listing.assemble_patches(self.pipeline.patch.vertices, &mut indices)?,
            _ => listing.assemble(provoking, self.keeps_line_strips(), &mut indices)?,
        };
        let result = self.submit_indices(call, topology, &indices);
        indices.clear();
        indices.shrink_to(KEPT_INDICES);
        self.draw.assembled = indices;
        result
    }

    fn submit_indices(&mut self, call: &DrawCall, topology: Topology, indices: &[u32]) -> Result<()> {
        let (Some(range), Ok(count)) = (range_of(indices), u32::try_from(indices.len())) else { return Ok(()) };
        let may_gather = topology.is_list() && call.instances == 1 && !self.tells_draws_apart();
        if may_gather && self.draw.inputs.copies_vertices() && is_sparse(&range, indices.len()) {
            let vertices = self.gather_vertices(call, 0, self.read_slots(), indices)?;
            return self.submit_gathered(&vertices, topology, 0);
        }
        let slice = self.recorder.stream(bytemuck::cast_slice(indices), IndexType::U32.size())?;
        self.recorder.set_index_buffer(&slice.buffer, 0, IndexType::U32);
        let shift = self.bind_inputs(call, range)?;
        let first = (slice.offset / u64::from(IndexType::U32.size())) as u32;
        self.issue(call, Draw { restart: !topology.is_list(), ..Draw::new(topology, first, count) }, shift, true)
    }

    /// Draws vertices that are in the device's order already, as the instance with this number.
    pub(super) fn submit_gathered(&mut self, vertices: &Vertices, topology: Topology, instance: u32) -> Result<()> {
        let call = DrawCall::of_runs(Source::Vertices(vertices), &[]);
        let shift = self.bind_inputs(&call, 0..vertices.count)?;
        let draw = Draw { first_instance: instance, ..Draw::new(topology, shift as u32, vertices.count) };
        self.issue(&call, draw, shift, false)
    }

    /// The device finds vertex n at n + `shift`.
    #[inline(always)]
    pub(super) fn issue(&mut self, call: &DrawCall, mut draw: Draw, shift: i32, is_indexed: bool) -> Result<()> {
        let vertex_id_offset = if self.tells_draws_apart() { shift.wrapping_neg() } else { 0 };
        let numbering = match self.tells_draws_apart().then(|| call.mode()) {
            Some(Mode::Quads | Mode::QuadStrip) => KeyFlags::QUADS,
            Some(Mode::Polygon) => KeyFlags::POLYGON,
            _ => KeyFlags::empty(),
        };
        self.bind_stages(numbering, vertex_id_offset)?;
        draw.instances = call.instances;
        if is_indexed {
            draw.base_vertex = draw.base_vertex.wrapping_add(shift);
        }
        if self.prefers_pieces(&draw) {
            self.record_pieces(draw, is_indexed)
        } else {
            self.record_draw(&draw, is_indexed)
        }
    }

    #[inline(always)]
    pub(super) fn record_draw(&mut self, draw: &Draw, is_indexed: bool) -> Result<()> {
        Ok(if is_indexed { self.recorder.draw_indexed(draw) } else { self.recorder.draw(draw) }?)
    }

    /// The last step before a draw is recorded.
    #[inline(always)]
    pub(super) fn bind_stages(&mut self, flags: KeyFlags, vertex_id_offset: i32) -> Result<()> {
        let Pass { rasterized, marks, .. } = self.draw.pass.unwrap_or_default();
        self.bind_program(&ProgramDraw { rasterized, flags: marks | flags, vertex_id_offset, ..Default::default() })?;
        if self.selected_program().writes_viewport_index {
            self.apply_later_viewports();
        }
        // Sampling a texture can move its images, and with them an attachment.
        if self.dirty.contains(Dirty::FRAMEBUFFER) { self.prepare_targets() } else { Ok(()) }
    }
}
