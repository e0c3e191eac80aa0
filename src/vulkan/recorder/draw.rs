//! Draws, and the sending of the values and buffers that changed since the last one.

use std::sync::atomic::Ordering;

use ash::vk;

use super::Recorder;
use super::state::Dirty;
use crate::batch::{Command, Span};
use crate::error::require;
use crate::pipeline::shader_stage;
use crate::{
    BufferSlice, Draw, Error, Features, Feedback, IndexType, IndirectDraw, Limits, Rect, Result, Stage, Topology,
    Viewport,
};

const NO_INDICES: Error = Error::Invalid("a draw has no indices");

/// State that can choose another pipeline or end the pass.
const STRUCTURAL: Dirty = Dirty::TARGETS
    .union(Dirty::PROGRAM)
    .union(Dirty::TOPOLOGY)
    .union(Dirty::RASTER)
    .union(Dirty::MULTISAMPLE)
    .union(Dirty::DEPTH_STENCIL)
    .union(Dirty::BLEND)
    .union(Dirty::VERTEX_LAYOUT)
    .union(Dirty::FEEDBACK);

/// State that is always set by commands of its own.
const VALUES: Dirty =
    Dirty::VIEWPORT.union(Dirty::SCISSOR).union(Dirty::LINES).union(Dirty::DEPTH_BIAS).union(Dirty::BLEND_COLOR);

/// State that fragments depend on.
const FRAGMENT_STATE: Dirty = Dirty::from_bits_retain(1 << Stage::Fragment as u32)
    .union(Dirty::UNIFORMS)
    .union(Dirty::RESOURCES)
    .union(Dirty::PROGRAM)
    .union(Dirty::DEPTH_STENCIL)
    .union(Dirty::BLEND)
    .union(Dirty::BLEND_COLOR)
    .union(Dirty::VIEWPORT);

impl Recorder {
    #[inline]
    pub fn draw(&mut self, draw: &Draw) -> Result<()> {
        let count = draw.count.min(u32::MAX - draw.first);
        if count == 0 || draw.instances == 0 {
            return Ok(());
        }
        self.prepare_unindexed(draw.topology)?;
        self.record_draw(Command::Draw(Draw { count, ..*draw }))
    }

    /// Indices beyond the end of the index buffer are left out.
    #[inline]
    pub fn draw_indexed(&mut self, draw: &Draw) -> Result<()> {
        let (slice, index_type) = self.state.index_buffer.as_ref().ok_or(NO_INDICES)?;
        let available =
            (slice.buffer.size().saturating_sub(slice.offset) >> *index_type as u32).saturating_sub(draw.first.into());
        let count = u64::from(draw.count).min(available) as u32;
        if count == 0 || draw.instances == 0 {
            return Ok(());
        }
        self.prepare_indexed(draw.topology, draw.restart)?;
        self.record_draw(Command::DrawIndexed(Draw { count, ..*draw }))
    }

    /// With indices it needs `Features::ROBUST_INDICES`, as nothing else keeps them within their buffer.
    pub fn draw_indirect(&mut self, draw: &IndirectDraw) -> Result<()> {
        let IndirectDraw { topology, buffer, offset, indexed, restart } = *draw;
        buffer.range(offset, if indexed { 20 } else { 16 })?;
        require(offset.is_multiple_of(4), "an indirect draw is misaligned")?;
        if indexed {
            if !self.device.has(Features::ROBUST_INDICES) {
                return Err(Error::Unsupported("indirect draws with indices"));
            }
            let (slice, _) = self.state.index_buffer.as_ref().ok_or(NO_INDICES)?;
            if slice.offset >= slice.buffer.size() {
                return Ok(());
            }
            self.prepare_indexed(topology, restart)?;
        } else {
            self.prepare_unindexed(topology)?;
        }
        self.pass.iter().for_each(|pass| pass.read_buffer(&mut self.batch, buffer));
        self.record_draw(Command::DrawIndirect { buffer: buffer.handle(), offset, indexed })
    }

    /// Draws as many vertices as `feedback` has written to one of its bindings, without waiting for that number.
    pub fn draw_feedback(
        &mut self,
        topology: Topology,
        feedback: &Feedback,
        binding: usize,
        stride: u32,
        instances: u32,
    ) -> Result<()> {
        if !self.device.has(Features::FEEDBACK_DRAW) {
            return Err(Error::Unsupported("drawing by a feedback counter"));
        }
        require((1..=self.device.limits().feedback_stride).contains(&stride), "a feedback stride is out of range")?;
        let is_bound = feedback.0.targets.get(binding).is_some_and(Option::is_some);
        if !is_bound || !feedback.0.started.load(Ordering::Relaxed) || instances == 0 {
            return Ok(());
        }
        let counters = &feedback.0.counters;
        if self.pass_writes_buffer(counters) {
            self.end_pass();
        }
        self.prepare_unindexed(topology)?;
        self.pass.iter().for_each(|pass| pass.read_buffer(&mut self.batch, counters));
        let offset = 4 * binding as u64;
        self.record_draw(Command::DrawFeedback { counters: counters.handle(), offset, stride, instances })
    }

    #[inline]
    fn prepare_unindexed(&mut self, topology: Topology) -> Result<()> {
        // Restart has no effect here, so whatever is set can stay.
        self.prepare(topology, self.state.topology.1)
    }

    #[inline]
    fn prepare_indexed(&mut self, topology: Topology, restart: bool) -> Result<()> {
        self.prepare(topology, restart)?;
        if self.dirty.contains(Dirty::INDEX_BUFFER) { self.send_index_buffer() } else { Ok(()) }
    }

    #[inline]
    fn record_draw(&mut self, command: Command) -> Result<()> {
        self.batch.commands.push(command);
        self.counters.draws += 1;
        self.flush_if_full()
    }

    /// Opens a pass if need be, and sends it all changed state but the index buffer.
    #[inline]
    fn prepare(&mut self, topology: Topology, restart: bool) -> Result<()> {
        let needs = if topology == Topology::Patches { Features::PATCH_RESTART } else { Features::LIST_RESTART };
        let restart = restart && (!topology.is_list() || self.device.has(needs));
        self.dirty.update(Dirty::TOPOLOGY, &mut self.state.topology, (topology, restart));
        self.pace.fragment_changes += u32::from(self.dirty.intersects(FRAGMENT_STATE));
        if self.dirty.intersects(Dirty::TARGETS | Dirty::RESOURCES) || !self.snapshots.is_empty() {
            self.break_feedback_loops()?;
        }
        if self.dirty.intersects(STRUCTURAL) {
            self.send_pipeline()?;
        }
        if self.dirty.intersects(VALUES) {
            self.send_values();
        }
        if self.dirty.intersects(Dirty::PUSH) {
            self.send_push_constants();
        }
        if self.dirty.contains(Dirty::UNIFORMS) {
            self.send_uniforms()?;
        }
        if self.dirty.contains(Dirty::RESOURCES) {
            self.send_resources()?;
        }
        if self.dirty.contains(Dirty::VERTEX_BUFFERS) {
            self.send_vertex_buffers()?;
        }
        if self.dirty.contains(Dirty::QUERIES) {
            self.start_counting();
        }
        self.dirty &= Dirty::INDEX_BUFFER;
        Ok(())
    }

    fn send_values(&mut self) {
        let Some(pass) = &self.pass else { return };
        let (state, commands) = (&self.state, &mut self.batch.commands);
        for index in 0..state.program.as_ref().map_or(1, |program| program.0.viewports) {
            let (viewport, scissor) = (state.viewports[index as usize], state.scissors[index as usize]);
            if self.dirty.contains(Dirty::VIEWPORT) {
                commands.push(Command::Viewport(index, legal_viewport(self.device.limits(), viewport)));
            }
            if self.dirty.contains(Dirty::SCISSOR) {
                // Vulkan has no empty viewport.
                let is_visible = viewport.width > 0.0 && viewport.height.abs() > 0.0 && !state.scissors_all;
                let area = if is_visible { pass.recorded.targets.area } else { Rect::default() };
                commands.push(Command::Scissor(index, scissor.map_or(area, |scissor| scissor.intersect(area))));
            }
        }
        if self.dirty.contains(Dirty::LINES) {
            commands.push(Command::LineWidth(state.line_width));
            if self.device.has(Features::LINE_STIPPLE) {
                commands.push(Command::LineStipple { factor: state.line_stipple.0, pattern: state.line_stipple.1 });
            }
        }
        if self.dirty.contains(Dirty::DEPTH_BIAS) {
            commands.push(Command::DepthBias(state.depth_bias));
        }
        if self.dirty.contains(Dirty::BLEND_COLOR) {
            commands.push(Command::BlendColor(state.blend_color));
        }
    }

    #[inline]
    fn send_push_constants(&mut self) {
        let Some(program) = &self.state.program else { return };
        let layout = &program.0.layout;
        for (stage, &(offset, size)) in layout.push_ranges.iter().enumerate() {
            if size != 0 && self.dirty.bits() & 1 << stage != 0 {
                let bytes =
                    Span::append(&mut self.batch.data.bytes, &self.state.push[offset as usize..][..size as usize]);
                self.batch.commands.push(Command::Push {
                    layout: *layout.handle,
                    stage: shader_stage(stage),
                    offset,
                    bytes,
                });
            }
        }
    }

    fn send_vertex_buffers(&mut self) -> Result<()> {
        for binding in 0..self.state.vertex_layout.bindings.len() {
            if self.state.bound_vertex_buffers & 1 << binding != 0 {
                continue;
            }
            let zeros;
            let slice = match &self.state.vertex_buffers[binding] {
                Some(slice) if slice.offset < slice.buffer.size() => slice,
                _ => {
                    zeros = BufferSlice { buffer: self.zeros()?, offset: 0 };
                    &zeros
                }
            };
            self.pass.iter().for_each(|pass| pass.read_buffer(&mut self.batch, &slice.buffer));
            let (buffer, offset) = (slice.buffer.handle(), slice.offset);
            self.batch.commands.push(Command::VertexBuffer { binding: binding as u32, buffer, offset });
            self.state.bound_vertex_buffers |= 1 << binding;
        }
        Ok(())
    }

    fn send_index_buffer(&mut self) -> Result<()> {
        let (Some(pass), &Some((ref slice, index_type))) = (&self.pass, &self.state.index_buffer) else {
            return Ok(());
        };
        require(slice.offset.is_multiple_of(index_type.size().into()), "indices are misaligned")?;
        if index_type == IndexType::U8 && !self.device.has(Features::INDEX_U8) {
            return Err(Error::Unsupported("8-bit indices"));
        }
        pass.read_buffer(&mut self.batch, &slice.buffer);
        self.batch.commands.push(Command::IndexBuffer {
            buffer: slice.buffer.handle(),
            offset: slice.offset,
            index_type,
        });
        self.dirty.remove(Dirty::INDEX_BUFFER);
        Ok(())
    }
}

/// Also turns NaN into a number, which `clamp` would not.
fn legal_viewport(limits: &Limits, viewport: Viewport) -> vk::Viewport {
    let within = |value: f32, low: f32, high: f32| value.max(low).min(high);
    let [low, high] = limits.viewport_bounds;
    let width = within(viewport.width, 1.0, limits.viewport_size[0] as f32);
    let height = within(viewport.height.abs(), 1.0, limits.viewport_size[1] as f32).copysign(viewport.height);
    vk::Viewport {
        x: within(viewport.x, low, high - width),
        y: within(viewport.y, low - height.min(0.0), high - height.max(0.0)),
        width,
        height,
        min_depth: within(viewport.near, 0.0, 1.0),
        max_depth: within(viewport.far, 0.0, 1.0),
    }
}
