//! Draws, and the sending of whatever state changed since the last one.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ash::vk;

use super::Recorder;
use super::pass::OpenPass;
use super::state::{Dirty, State};
use crate::batch::{Command, Span, Targets};
use crate::error::require;
use crate::pipeline::{PassFormats, PipelineKey, VertexLayout, shader_stage};
use crate::resource::BufferUse;
use crate::{
    ALL_CHANNELS, BlendState, BufferSlice, DepthStencilState, Device, Draw, Error, Features, Feedback, FormatSupport,
    IndexType, IndirectDraw, Limits, Program, Rect, Result, Stage, StencilFace, TargetBlend, Topology, Viewport,
};

const NO_PROGRAM: Error = Error::Invalid("a draw has no program");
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

/// The last pipeline found, so that a change of dynamic state costs a comparison and no hash.
#[derive(Default)]
pub(super) struct LastPipeline {
    key: PipelineKey,
    /// Held so that it cannot be mistaken for a later one.
    program: Option<Program>,
    pipeline: vk::Pipeline,
}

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

    pub fn draw_indirect(&mut self, draw: &IndirectDraw) -> Result<()> {
        let IndirectDraw { topology, buffer, offset, indexed, restart } = *draw;
        buffer.range(offset, if indexed { 20 } else { 16 })?;
        require(offset.is_multiple_of(4), "an indirect draw is misaligned")?;
        if indexed {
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
        self.fragment_changes += u32::from(self.dirty.intersects(FRAGMENT_STATE));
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

    fn send_pipeline(&mut self) -> Result<()> {
        let targets = self.checked_targets()?;
        let program = self.state.program.as_ref().ok_or(NO_PROGRAM)?;
        let tests = self.state.effective_tests(&targets.formats);
        let blend = self.state.effective_blend(&self.device, &targets.formats, program.0.color_outputs);
        let pipeline = self.find_pipeline(&targets.formats, tests, blend)?;
        self.leave_other_pass(&targets)?;
        self.enter_pass(&targets, pipeline);
        let (Some(pass), Some(program)) = (&mut self.pass, &self.state.program) else { return Ok(()) };
        pass.keep(&mut self.batch, &program.0, &program.0.mark);
        pass.recorded.resource_stages |= program.0.resource_stages;
        pass.recorded.operations.discarded = 0;
        pass.provoking_last = Some(self.state.raster.provoking_last);
        pass.wrote_depth_stencil |= tests.depth_write || (tests.front.write_mask | tests.back.write_mask) != 0;
        pass.follows_snapshots |= !self.snapshots.is_empty();
        if std::mem::replace(&mut pass.pipeline, pipeline) != pipeline {
            self.batch.commands.push(Command::Pipeline(pipeline));
        }
        self.send_dynamic_state(tests, &blend.targets[..targets.formats.color_count().max(1)]);
        self.begin_feedback();
        Ok(())
    }

    fn find_pipeline(
        &mut self,
        formats: &PassFormats,
        tests: DepthStencilState,
        blend: BlendState,
    ) -> Result<vk::Pipeline> {
        let (device, state, last) = (&self.device, &self.state, &mut self.last_pipeline);
        let program = state.program.as_ref().ok_or(NO_PROGRAM)?;
        if self.dirty.contains(Dirty::VERTEX_LAYOUT) {
            check_vertex_layout(device, &state.vertex_layout)?;
        }
        let mut key = PipelineKey {
            formats: *formats,
            topology: state.topology.0,
            restart: state.topology.1,
            patch_size: state.patch_size,
            raster: state.raster,
            multisample: state.multisample,
            depth_stencil: tests,
            blend,
            vertex: if device.has(Features::DYNAMIC_VERTEX_INPUT) {
                Default::default()
            } else {
                state.vertex_layout.clone()
            },
        };
        key.normalize(device.features(), program.0.changes_primitives);
        if last.program.as_ref() != Some(program) || last.key != key {
            check_topology(device, program, key.topology)?;
            let pipeline = program.pipeline(&key, &mut self.counters.pipelines)?;
            *last = LastPipeline { key, program: Some(program.clone()), pipeline };
        }
        Ok(last.pipeline)
    }

    /// Makes sure that the open pass is one in which `pipeline` can draw to `targets`.
    fn enter_pass(&mut self, targets: &Arc<Targets>, pipeline: vk::Pipeline) {
        let must_end = |pass: &OpenPass| {
            // Feedback cannot outlast its pipeline, and what it wrote needs a barrier before anything reads it.
            let leaves_feedback = pass.recorded.feedback.is_some()
                && (pass.recorded.feedback != self.state.feedback || pass.pipeline != pipeline);
            let starts_feedback =
                pass.recorded.feedback.is_none() && self.state.feedback.is_some() && pass.provoking_last.is_some();
            let changes_provoking = pass.provoking_last == Some(!self.state.raster.provoking_last);
            leaves_feedback || starts_feedback || (changes_provoking && !self.device.traits.mixed_provoking_vertex)
        };
        if self.pass.as_ref().is_some_and(must_end) {
            self.end_pass();
        }
        self.begin_pass(targets);
    }

    fn begin_feedback(&mut self) {
        let (Some(pass), Some(feedback)) = (&mut self.pass, &self.state.feedback) else { return };
        if pass.recorded.feedback.replace(feedback.clone()).is_none() {
            let written =
                feedback.0.targets.iter().flatten().map(|it| BufferUse::write(&it.buffer, it.offset + it.size));
            self.batch.buffers.extend(written.chain([BufferUse::write(&feedback.0.counters, 0)]));
            let resumes = feedback.0.started.swap(true, Ordering::Relaxed);
            self.batch.commands.push(Command::BeginFeedback { resumes });
        }
    }

    /// Sends the state that is in the pipeline on some devices and dynamic on others.
    fn send_dynamic_state(&mut self, tests: DepthStencilState, blends: &[TargetBlend]) {
        let (State { raster, topology, vertex_layout, .. }, batch) = (&self.state, &mut self.batch);
        let sends = |dirty, feature| self.dirty.contains(dirty) && self.device.has(feature);
        let simple = [
            (Dirty::DEPTH_STENCIL, Features::empty(), Command::StencilValues([tests.front, tests.back])),
            (Dirty::DEPTH_STENCIL, Features::DYNAMIC_STATE, Command::Tests(tests)),
            (Dirty::TOPOLOGY, Features::DYNAMIC_STATE, Command::Topology(topology.0)),
            (Dirty::TOPOLOGY, Features::DYNAMIC_STATE_2, Command::Restart(topology.1)),
            (
                Dirty::RASTER,
                Features::DYNAMIC_STATE,
                Command::Culling { cull: raster.cull, front_clockwise: raster.front_clockwise },
            ),
            (
                Dirty::RASTER,
                Features::DYNAMIC_STATE_2,
                Command::RasterSwitches { depth_bias: raster.depth_bias, discard: raster.discard },
            ),
        ];
        for (dirty, feature, command) in simple {
            if sends(dirty, feature) {
                batch.commands.push(command);
            }
        }
        if sends(Dirty::BLEND, Features::DYNAMIC_BLEND) {
            batch.commands.push(Command::Blend(Span::append(&mut batch.data.blends, blends)));
        }
        if sends(Dirty::VERTEX_LAYOUT, Features::DYNAMIC_VERTEX_INPUT) {
            let attributes = Span::append(&mut batch.data.attributes, &vertex_layout.attributes);
            let bindings = Span::append(&mut batch.data.bindings, &vertex_layout.bindings);
            batch.commands.push(Command::VertexInput { attributes, bindings });
        }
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
                let is_visible = viewport.width > 0.0 && viewport.height.abs() > 0.0;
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

impl State {
    /// The tests, without what is off or what the target lacks.
    fn effective_tests(&self, formats: &PassFormats) -> DepthStencilState {
        let mut tests = self.depth_stencil;
        if !(tests.depth_test && formats.has_depth()) {
            (tests.depth_test, tests.depth_write, tests.depth_compare) = Default::default();
        }
        if !(tests.stencil_test && formats.has_stencil()) {
            (tests.stencil_test, tests.front, tests.back) = (false, StencilFace::default(), StencilFace::default());
        }
        tests
    }

    /// Blending as the targets allow it. A target that the program does not write is masked, to leave it as it is.
    fn effective_blend(&self, device: &Device, formats: &PassFormats, color_outputs: u8) -> BlendState {
        let mut effective = BlendState {
            logic_op: self.blend.logic_op.filter(|_| device.has(Features::LOGIC_OP)),
            ..Default::default()
        };
        let mut first = None;
        for (index, format) in formats.colors.iter().enumerate() {
            let Some(format) = *format else { continue };
            let TargetBlend { blend, write_mask } = self.blend.targets[index];
            let write_mask = if color_outputs & 1 << index != 0 { write_mask & ALL_CHANNELS } else { 0 };
            let blend =
                blend.filter(|_| write_mask != 0 && device.format_support(format).contains(FormatSupport::BLEND));
            effective.targets[index] = TargetBlend { blend, write_mask };
            first = first.or(Some(index));
        }
        if let Some(first) = first.filter(|_| !device.has(Features::INDEPENDENT_BLEND)) {
            let mut shared = effective.targets[first];
            let all_blend = || {
                formats
                    .colors
                    .iter()
                    .flatten()
                    .all(|&format| device.format_support(format).contains(FormatSupport::BLEND))
            };
            shared.blend = shared.blend.filter(|_| all_blend());
            effective.targets.fill(shared);
        }
        effective
    }
}

fn check_vertex_layout(device: &Device, layout: &VertexLayout) -> Result<()> {
    let limits = device.limits();
    let attributes_fit = layout.attributes.iter().all(|attribute| {
        u32::from(attribute.location) < limits.vertex_attributes
            && usize::from(attribute.binding) < layout.bindings.len()
            && u32::from(attribute.offset) <= limits.vertex_offset
            && device.supports_vertex_format(attribute.format)
    });
    let bindings_fit = layout.bindings.len() <= limits.vertex_attributes as usize
        && layout
            .bindings
            .iter()
            .all(|binding| binding.stride <= limits.vertex_stride && binding.divisor <= limits.vertex_divisor);
    require(attributes_fit && bindings_fit, "a vertex layout is beyond the device's limits")
}

fn check_topology(device: &Device, program: &Program, topology: Topology) -> Result<()> {
    use Topology::*;
    require((topology == Patches) == program.0.tessellates, "patches and tessellation stages go together")?;
    let supported = match topology {
        Points | Lines | LineStrip | Triangles | TriangleStrip | TriangleFan | Patches => true,
        LinesAdjacency | LineStripAdjacency | TrianglesAdjacency | TriangleStripAdjacency => {
            device.has(Features::GEOMETRY_SHADER)
        }
    };
    if supported { Ok(()) } else { Err(Error::Unsupported("this topology")) }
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
