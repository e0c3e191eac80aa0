//! The drawing state, and its setters.

use std::sync::Arc;

use bitflags::bitflags;

use super::Recorder;
use crate::batch::Targets;
use crate::device::MAX_PUSH_SIZE;
use crate::pipeline::VertexLayout;
use crate::{
    BlendState, Buffer, BufferSlice, BufferView, DepthBias, DepthStencilState, Features, Feedback, ImageView,
    IndexType, MAX_VERTEX_ATTRIBUTES, MAX_VIEWPORTS, MultisampleState, Program, RasterState, Rect, RenderTargets,
    STAGE_COUNT, Sampler, Stage, Topology, VertexAttribute, VertexBinding, Viewport,
};

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Dirty: u32 {
        /// The first bits say whose push constants changed, by stage.
        const PUSH = (1 << STAGE_COUNT) - 1;
        const UNIFORMS = 1 << 6;
        const RESOURCES = 1 << 7;
        const VERTEX_BUFFERS = 1 << 8;
        const INDEX_BUFFER = 1 << 9;
        const TARGETS = 1 << 10;
        const PROGRAM = 1 << 11;
        const TOPOLOGY = 1 << 12;
        const RASTER = 1 << 13;
        const MULTISAMPLE = 1 << 14;
        const DEPTH_STENCIL = 1 << 15;
        const BLEND = 1 << 16;
        const VERTEX_LAYOUT = 1 << 17;
        const VIEWPORT = 1 << 18;
        const SCISSOR = 1 << 19;
        const LINES = 1 << 20;
        const DEPTH_BIAS = 1 << 21;
        const BLEND_COLOR = 1 << 22;
        const FEEDBACK = 1 << 23;
        const QUERIES = 1 << 24;
    }
}

/// What a descriptor of set 1 refers to.
#[derive(Clone, Default)]
pub(super) enum Slot {
    #[default]
    Empty,
    Texture(ImageView, Sampler),
    Texels(BufferView),
    Block {
        slice: BufferSlice,
        size: u64,
    },
}

/// A stage's uniforms that live in a buffer.
#[derive(Default)]
pub(super) struct UniformArea {
    pub bytes: Vec<u8>,
    /// Where they were last streamed to, and how many bytes there are; `None` once they have changed.
    pub streamed: Option<(BufferSlice, u32)>,
}

pub(super) struct State {
    pub targets: RenderTargets,
    pub checked_targets: Option<Arc<Targets>>,
    pub program: Option<Program>,
    pub push: [u8; MAX_PUSH_SIZE],
    pub uniforms: [UniformArea; STAGE_COUNT],
    pub slots: Vec<Slot>,
    pub topology: (Topology, bool),
    pub patch_size: u32,
    pub raster: RasterState,
    pub multisample: MultisampleState,
    pub depth_stencil: DepthStencilState,
    pub blend: BlendState,
    pub blend_color: [f32; 4],
    pub viewports: [Viewport; MAX_VIEWPORTS],
    pub scissors: [Option<Rect>; MAX_VIEWPORTS],
    /// Empty scissors stand in for rasterizer discard.
    pub scissors_all: bool,
    pub depth_bias: DepthBias,
    pub line_width: f32,
    pub line_stipple: (u32, u16),
    pub vertex_layout: VertexLayout,
    pub vertex_buffers: [Option<BufferSlice>; MAX_VERTEX_ATTRIBUTES],
    /// A bit for each of those that the open pass has.
    pub bound_vertex_buffers: u32,
    pub index_buffer: Option<(BufferSlice, IndexType)>,
    pub feedback: Option<Feedback>,
}

impl Default for State {
    fn default() -> Self {
        Self {
            targets: Default::default(),
            checked_targets: None,
            program: None,
            push: [0; MAX_PUSH_SIZE],
            uniforms: Default::default(),
            slots: Vec::new(),
            topology: Default::default(),
            patch_size: 3,
            raster: Default::default(),
            multisample: Default::default(),
            depth_stencil: Default::default(),
            blend: Default::default(),
            blend_color: [0.0; 4],
            viewports: Default::default(),
            scissors: Default::default(),
            scissors_all: false,
            depth_bias: Default::default(),
            line_width: 1.0,
            line_stipple: (1, !0),
            vertex_layout: Default::default(),
            vertex_buffers: Default::default(),
            bound_vertex_buffers: 0,
            index_buffer: None,
            feedback: None,
        }
    }
}

impl Dirty {
    /// Stores `value` and sets `flags`, unless that changes nothing.
    #[inline]
    pub(super) fn update<T: PartialEq>(&mut self, flags: Self, field: &mut T, value: T) {
        if *field != value {
            *field = value;
            *self |= flags;
        }
    }
}

impl Recorder {
    pub fn set_targets(&mut self, targets: &RenderTargets) {
        if self.state.targets != *targets {
            self.state.targets.clone_from(targets);
            self.state.checked_targets = None;
            self.dirty |= Dirty::TARGETS;
        }
    }

    /// After a different program, set all of its uniforms and resources again. Unchanged ones cost a comparison.
    #[inline]
    pub fn set_program(&mut self, program: &Program) {
        if self.state.program.as_ref() == Some(program) {
            return;
        }
        let (old, new) = (self.state.program.replace(program.clone()), &program.0);
        let old = old.as_ref().map(|old| &old.0);
        self.dirty |= Dirty::PROGRAM;
        if !old.is_some_and(|old| Arc::ptr_eq(&old.layout, &new.layout)) {
            self.dirty |= Dirty::PUSH | Dirty::UNIFORMS | Dirty::RESOURCES;
            self.state.slots.resize(new.slot_count, Slot::Empty);
        }
        if old.is_none_or(|old| old.buffer_sizes != new.buffer_sizes) {
            self.dirty |= Dirty::UNIFORMS;
        }
        if old.is_none_or(|old| old.color_outputs != new.color_outputs) {
            self.dirty |= Dirty::BLEND;
        }
        if old.is_none_or(|old| old.viewports != new.viewports) {
            self.dirty |= Dirty::VIEWPORT | Dirty::SCISSOR;
        }
    }

    /// Sets the start of a stage's range of the current program's push constants.
    #[inline]
    pub fn set_push_uniforms(&mut self, stage: Stage, bytes: &[u8]) {
        let Some(program) = &self.state.program else { return };
        let (offset, size) = program.0.layout.push_ranges[stage as usize];
        let bytes = &bytes[..bytes.len().min(size as usize)];
        let stored = &mut self.state.push[offset as usize..][..bytes.len()];
        if stored != bytes {
            stored.copy_from_slice(bytes);
            self.dirty |= Dirty::from_bits_retain(1 << stage as u32);
        }
    }

    /// Sets a stage's uniform buffer. What the program reads beyond `bytes` is zero.
    #[inline]
    pub fn set_buffer_uniforms(&mut self, stage: Stage, bytes: &[u8]) {
        let area = &mut self.state.uniforms[stage as usize];
        if area.bytes != bytes {
            area.bytes.clear();
            area.bytes.extend_from_slice(bytes);
            area.streamed = None;
            self.dirty |= Dirty::UNIFORMS;
        }
    }

    /// Replaces a descriptor of the current program unless it `is_same`. A binding that the program lacks is ignored.
    #[inline]
    fn set_slot(
        &mut self,
        binding: u32,
        element: u32,
        is_same: impl FnOnce(&Slot) -> bool,
        new: impl FnOnce() -> Slot,
    ) {
        let Some(index) = self.state.program.as_ref().and_then(|program| program.slot(binding, element)) else {
            return;
        };
        if !is_same(&self.state.slots[index]) {
            self.state.slots[index] = new();
            self.dirty |= Dirty::RESOURCES;
        }
    }

    /// The view may be of an attachment: each draw then sees the image as it was before that draw. A format that
    /// cannot be filtered is sampled at the nearest texel.
    #[inline]
    pub fn set_texture(&mut self, binding: u32, element: u32, view: &ImageView, sampler: &Sampler) {
        let is_same = |slot: &Slot| matches!(slot, Slot::Texture(old_view, old) if old_view == view && old == sampler);
        self.set_slot(binding, element, is_same, || Slot::Texture(view.clone(), sampler.clone()));
    }

    pub fn set_texel_buffer(&mut self, binding: u32, element: u32, view: &BufferView) {
        let is_same = |slot: &Slot| matches!(slot, Slot::Texels(old) if old == view);
        self.set_slot(binding, element, is_same, || Slot::Texels(view.clone()));
    }

    /// The offset is a multiple of `Limits::uniform_buffer_alignment`. The size is cut to the buffer.
    pub fn set_uniform_block(&mut self, binding: u32, element: u32, buffer: &Buffer, offset: u64, size: u64) {
        let size = size.min(buffer.size().saturating_sub(offset)).min(self.device.limits().uniform_buffer_size.into());
        let is_same =
            |slot: &Slot| matches!(slot, Slot::Block { slice, size: old } if slice.is(buffer, offset) && *old == size);
        self.set_slot(binding, element, is_same, || Slot::Block { slice: BufferSlice::new(buffer, offset), size });
    }

    #[inline]
    pub fn set_raster(&mut self, state: &RasterState) {
        let mut state = state.within(self.device.features());
        if self.device.has(Features::PRIMITIVES_GENERATED) && !self.device.has(Features::GENERATED_WITH_DISCARD) {
            self.dirty.update(Dirty::SCISSOR, &mut self.state.scissors_all, std::mem::take(&mut state.discard));
        }
        self.dirty.update(Dirty::RASTER, &mut self.state.raster, state);
    }

    /// Has no effect on targets with one sample.
    #[inline]
    pub fn set_multisample(&mut self, state: &MultisampleState) {
        self.dirty.update(Dirty::MULTISAMPLE, &mut self.state.multisample, *state);
    }

    #[inline]
    pub fn set_depth_stencil(&mut self, state: &DepthStencilState) {
        self.dirty.update(Dirty::DEPTH_STENCIL, &mut self.state.depth_stencil, *state);
    }

    #[inline]
    pub fn set_blend(&mut self, state: &BlendState) {
        self.dirty.update(Dirty::BLEND, &mut self.state.blend, *state);
    }

    #[inline]
    pub fn set_blend_color(&mut self, color: [f32; 4]) {
        self.dirty.update(Dirty::BLEND_COLOR, &mut self.state.blend_color, color);
    }

    #[inline]
    pub fn set_viewport(&mut self, viewport: &Viewport) {
        self.set_viewport_at(0, viewport);
    }

    /// Those after the first count only for a program that selects viewports.
    #[inline]
    pub fn set_viewport_at(&mut self, index: usize, viewport: &Viewport) {
        if let Some(stored) = self.state.viewports.get_mut(index) {
            self.dirty.update(Dirty::VIEWPORT | Dirty::SCISSOR, stored, *viewport);
        }
    }

    #[inline]
    pub fn set_scissor(&mut self, scissor: Option<Rect>) {
        self.set_scissor_at(0, scissor);
    }

    #[inline]
    pub fn set_scissor_at(&mut self, index: usize, scissor: Option<Rect>) {
        if let Some(stored) = self.state.scissors.get_mut(index) {
            self.dirty.update(Dirty::SCISSOR, stored, scissor);
        }
    }

    /// The number of vertices in a patch, clamped to `Limits::patch_size`.
    #[inline]
    pub fn set_patch_size(&mut self, size: u32) {
        let size = size.min(self.device.limits().patch_size).max(1);
        self.dirty.update(Dirty::TOPOLOGY, &mut self.state.patch_size, size);
    }

    #[inline]
    pub fn set_depth_bias(&mut self, mut bias: DepthBias) {
        if !self.device.has(Features::DEPTH_BIAS_CLAMP) {
            bias.clamp = 0.0;
        }
        self.dirty.update(Dirty::DEPTH_BIAS, &mut self.state.depth_bias, bias);
    }

    /// Clamped to `Limits::line_width`.
    #[inline]
    pub fn set_line_width(&mut self, width: f32) {
        let [thinnest, widest] = self.device.limits().line_width;
        self.dirty.update(Dirty::LINES, &mut self.state.line_width, width.max(thinnest).min(widest));
    }

    #[inline]
    pub fn set_line_stipple(&mut self, factor: u32, pattern: u16) {
        self.dirty.update(Dirty::LINES, &mut self.state.line_stipple, (factor.clamp(1, 256), pattern));
    }

    #[inline]
    pub fn set_vertex_layout(&mut self, attributes: &[VertexAttribute], bindings: &[VertexBinding]) {
        let layout = &mut self.state.vertex_layout;
        if *layout.attributes != *attributes || *layout.bindings != *bindings {
            layout.attributes.clear();
            layout.attributes.extend_from_slice(attributes);
            layout.bindings.clear();
            layout.bindings.extend_from_slice(bindings);
            self.dirty |= Dirty::VERTEX_LAYOUT | Dirty::VERTEX_BUFFERS;
        }
    }

    /// An offset at or past the end reads zeros.
    #[inline]
    pub fn set_vertex_buffer(&mut self, binding: u32, buffer: &Buffer, offset: u64) {
        match self.state.vertex_buffers.get_mut(binding as usize) {
            Some(Some(slice)) if slice.is(buffer, offset) => return,
            Some(Some(slice)) if slice.buffer == *buffer => slice.offset = offset,
            Some(slice) => *slice = Some(BufferSlice::new(buffer, offset)),
            None => return,
        }
        self.state.bound_vertex_buffers &= !(1 << binding);
        self.dirty |= Dirty::VERTEX_BUFFERS;
    }

    /// The offset is a multiple of the index's size. Offset 0 and `Draw::first` save rebinding.
    #[inline]
    pub fn set_index_buffer(&mut self, buffer: &Buffer, offset: u64, index_type: IndexType) {
        if !self.state.index_buffer.as_ref().is_some_and(|(slice, old)| slice.is(buffer, offset) && *old == index_type)
        {
            self.state.index_buffer = Some((BufferSlice::new(buffer, offset), index_type));
            self.dirty |= Dirty::INDEX_BUFFER;
        }
    }

    /// Captures the following draws, whose programs must have feedback outputs. `None` pauses or ends.
    #[inline]
    pub fn set_feedback(&mut self, feedback: Option<&Feedback>) {
        if self.state.feedback.as_ref() != feedback {
            self.state.feedback = feedback.cloned();
            self.dirty |= Dirty::FEEDBACK;
        }
    }

    /// Runs `work` on a default state, unseen by queries, and then puts the caller's state back.
    pub(super) fn with_own_state<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.stop_counting();
        let saved = (std::mem::take(&mut self.state), std::mem::take(&mut self.queries));
        // Some devices need a new pass for another provoking vertex.
        self.state.raster.provoking_last = saved.0.raster.provoking_last;
        self.forget_bindings();
        let outcome = work(self);
        (self.state, self.queries) = saved;
        self.forget_bindings();
        outcome
    }

    /// Makes the next draw send all state.
    pub(super) fn forget_bindings(&mut self) {
        self.dirty = Dirty::all();
        self.state.bound_vertex_buffers = 0;
    }
}
