//! Finds the pipeline for a draw, and sends it with the state that is in it on some devices and dynamic on others.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ash::vk;
use rustc_hash::FxHashMap;

use super::Recorder;
use super::pass::OpenPass;
use super::state::{Dirty, State};
use crate::batch::{Command, Span, Targets};
use crate::error::require;
use crate::pipeline::{PassFormats, PipelineKey, VertexLayout};
use crate::resource::BufferUse;
use crate::{
    ALL_CHANNELS, BlendState, DepthStencilState, Device, Error, Features, FormatSupport, Program, Result, StencilFace,
    TargetBlend, Topology,
};

const NO_PROGRAM: Error = Error::Invalid("a draw has no program");

/// When this many pipelines are known, all are forgotten, and with them those of programs that are gone.
const KNOWN_LIMIT: usize = 4096;

/// The pipelines that a recorder has used, so that finding one again takes no lock.
///
/// Keys are long and seldom change, so each gets a number. A change of program or of dynamic state then hashes no key.
#[derive(Default)]
pub(super) struct KnownPipelines {
    last_key: Option<(PipelineKey, usize)>,
    numbers: FxHashMap<PipelineKey, usize>,
    /// By the program's id and the key's number.
    pipelines: FxHashMap<(u64, usize), vk::Pipeline>,
}

impl KnownPipelines {
    #[inline]
    fn find(
        &mut self,
        program: &Program,
        key: PipelineKey,
        compile: impl FnOnce(&PipelineKey) -> Result<vk::Pipeline>,
    ) -> Result<vk::Pipeline> {
        if self.pipelines.len().max(self.numbers.len()) >= KNOWN_LIMIT {
            *self = Self::default();
        }
        let (key, number) = match &mut self.last_key {
            Some(last) if last.0 == key => last,
            last => {
                let next = self.numbers.len();
                let number = self.numbers.get(&key).copied();
                let number = number.unwrap_or_else(|| *self.numbers.entry(key.clone()).or_insert(next));
                last.insert((key, number))
            }
        };
        let place = (program.0.id, *number);
        match self.pipelines.get(&place) {
            Some(&pipeline) => Ok(pipeline),
            None => Ok(*self.pipelines.entry(place).or_insert(compile(key)?)),
        }
    }
}

impl Recorder {
    pub(super) fn send_pipeline(&mut self) -> Result<()> {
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
        let (device, state) = (&self.device, &self.state);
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
        // Vulkan wants an alpha for the coverage to come from.
        key.multisample.alpha_to_coverage &= program.0.color_outputs & 1 != 0;
        key.normalize(device.features(), program.0.changes_primitives);
        self.pipelines.find(program, key, |key| {
            check_topology(device, program, key.topology)?;
            self.pace.new_pipelines += 1;
            program.pipeline(key, &mut self.counters.pipelines)
        })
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
