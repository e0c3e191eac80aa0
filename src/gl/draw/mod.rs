//! The draw path.
//!
//! 1. `prepare_draw` resolves the targets and the program, raises the errors, and takes over the dirty bits.
//! 2. `state` gives the back end the fixed-function state that changed.
//! 3. `submit` finds the cheapest way to hand over the primitives, and `inputs` feeds their vertices.
//!
//! Polygons that are not filled, and whatever the device cannot rasterize, take their vertices through the host, in `fetch`.
//! Working memory is kept from draw to draw, so a steady draw allocates nothing. What it passes through is inlined
//! into `draw`, and what only some draws need is kept out of line, so that they do not pay for its registers.

mod commands;
mod emulated;
mod feedback;
mod fetch;
mod indices;
mod indirect;
mod inputs;
mod own;
mod pieces;
mod primitive;
mod quads;
mod state;
mod submit;
mod unfilled;

use std::mem;

use smallvec::SmallVec;
use tachylite_glsl::Stage;
use tachylite_glsl::ir::Primitive;
use tachylite_vulkan::Buffer;

pub(crate) use commands::STATE;
pub(crate) use emulated::{line_width_range, point_size_range};
pub(crate) use feedback::{FeedbackState, STATE as FEEDBACK_STATE};
pub(crate) use fetch::{FetchedPrimitive, FetchedVertex};
pub(crate) use indices::Indexed;
pub(crate) use inputs::slot_of;
pub(crate) use primitive::{Listing, Mode, Provoking, Run};

use crate::enums::{FILL, POINT};
use crate::program::{Overrides, Rasterized};
use crate::vertex::{Slot, Vertices};
use crate::{Context, Dirty, GlError, Result};

#[derive(Default)]
pub(crate) struct DrawState {
    /// One bit for each material value that the vertices carry.
    pub material_arrays: u16,
    /// Whether the fixed vertex stage must give each point its size.
    pub sizes_points: bool,
    /// Counts the times that stages or their variant were sought in a cache, and so hashed.
    pub shader_lookups: u64,
    /// The dirty bits that were taken over and are not yet dealt with.
    pending: Dirty,
    /// What the back end's rasterization state was last set for.
    pass: Option<state::Pass>,
    /// Whether the back end has the viewports and scissors after the first.
    has_later_viewports: bool,
    inputs: inputs::Inputs,
    /// The storage of the element array buffer.
    index_storage: Option<Buffer>,
    loaded: indices::Loaded,
    assembled: Vec<u32>,
    quad_indices: quads::QuadIndices,
}

/// Where a draw's vertices are.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Arrays,
    /// Slots that these lack have their current values.
    Vertices(&'a Vertices),
    Stored(&'a Vertices, &'a Stored),
}

/// The distinct ones of some vertices on the device, with the indices that draw all their runs as one list.
pub(crate) struct Stored {
    pub buffer: Buffer,
    pub vertex_offset: u64,
    /// The first index, for each way of provoking that has been provided for.
    pub first_indices: SmallVec<[(Provoking, u32); 2]>,
    pub index_count: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Elements<'a> {
    /// At least one, all of one family, each starting where the one before ends.
    Runs(&'a [Run]),
    Indexed(Indexed),
}

#[derive(Clone, Copy)]
pub(crate) struct DrawCall<'a> {
    pub source: Source<'a>,
    pub elements: Elements<'a>,
    pub instances: u32,
    pub base_instance: u32,
}

impl<'a> DrawCall<'a> {
    #[inline]
    pub fn of_runs(source: Source<'a>, runs: &'a [Run]) -> Self {
        Self { source, elements: Elements::Runs(runs), instances: 1, base_instance: 0 }
    }

    fn of_indices(indexed: Indexed) -> Self {
        Self { source: Source::Arrays, elements: Elements::Indexed(indexed), instances: 1, base_instance: 0 }
    }

    /// The mode of the first primitive.
    #[inline]
    pub fn mode(&self) -> Mode {
        match self.elements {
            Elements::Runs(runs) => runs.first().map_or(Mode::Points, |run| run.mode),
            Elements::Indexed(indexed) => indexed.mode,
        }
    }

    fn has_mode(&self, test: impl Fn(Mode) -> bool) -> bool {
        match self.elements {
            Elements::Runs(runs) => runs.iter().any(|run| test(run.mode)),
            Elements::Indexed(indexed) => test(indexed.mode),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        let has_no_vertices = match self.elements {
            Elements::Runs(runs) => runs.iter().all(|run| run.count == 0),
            Elements::Indexed(indexed) => indexed.count == 0,
        };
        has_no_vertices || self.instances == 0
    }
}

impl Context {
    pub(crate) fn draw(&mut self, call: &DrawCall) -> Result<()> {
        if !self.prepare_call(call)? {
            return Ok(());
        } else if call.is_empty() {
            return self.prepare_feedback(call);
        }
        if !self.render_mode.is_rendering() {
            return self.capture_draw(call);
        }
        if !self.passes_render_condition()? {
            return Ok(());
        }
        if self.must_blend_in_floats() {
            return self.blend_in_floats(|context| context.draw(call));
        }
        self.prepare_feedback(call)?;
        self.watching_pipelines(|context| context.rasterize(call))
    }

    #[inline]
    fn rasterize(&mut self, call: &DrawCall) -> Result<()> {
        match self.produced(call.mode()) {
            Rasterized::Polygons if self.pipeline.polygon.modes != [FILL; 2] => self.draw_unfilled(call),
            rasterized if self.must_expand(call, rasterized) => self.draw_emulated(call, self.plain_pass(rasterized)),
            rasterized => {
                self.apply_state(self.plain_pass(rasterized));
                self.submit(call)
            }
        }
    }

    /// Raises the errors of a draw. False means that nothing can be drawn.
    #[inline(always)]
    fn prepare_call(&mut self, call: &DrawCall) -> Result<bool> {
        let materials = match call.source {
            Source::Arrays => 0,
            Source::Vertices(vertices) | Source::Stored(vertices, _) => vertices.slots.materials(),
        };
        self.dirty.assign(Dirty::FIXED_VERTEX, &mut self.draw.material_arrays, materials);
        Ok(self.prepare_draw(call.mode())? && self.prepare_arrays(call)?)
    }

    /// Raises the errors that any draw in this mode would have. False means that nothing can be drawn.
    #[inline(always)]
    pub(crate) fn prepare_draw(&mut self, mode: Mode) -> Result<bool> {
        self.prepare_targets()?;
        let has_sizes = self.pipeline.point.is_attenuated() || self.has_point_size_array();
        let sizes_points = has_sizes && self.may_make_points(mode);
        self.dirty.assign(Dirty::FIXED_VERTEX, &mut self.draw.sizes_points, sizes_points);
        if !self.select_program(Overrides::NONE)? {
            return Ok(false);
        }
        self.draw.pending |= mem::take(&mut self.dirty);
        if self.draw.pending.intersects(Dirty::BLEND | Dirty::TARGETS) {
            self.check_blending()?;
        }
        self.check_mode(mode).map(|()| true)
    }

    /// Programs leave attenuation on for their particles, and their other shaders should not be compiled again for it.
    #[inline(never)]
    fn may_make_points(&self, mode: Mode) -> bool {
        matches!(mode, Mode::Points | Mode::Patches)
            || self.pipeline.polygon.modes.contains(&POINT)
            || self.stage_executable(Stage::Geometry).is_some()
    }

    /// Tessellation, the geometry stage and transform feedback each take one kind of primitive (GL 4.6 §11.2,
    /// §11.3.1, §13.3.2).
    #[inline(always)]
    fn check_mode(&self, mode: Mode) -> Result<()> {
        let program = self.selected_program();
        if program.tessellation.is_some() != (mode == Mode::Patches) {
            return Err(GlError::invalid_operation("GL_PATCHES and tessellation shaders go only with each other"));
        }
        if program.geometry.is_some_and(|geometry| Some(geometry.input) != program.tessellation.or(mode.primitive())) {
            return Err(GlError::invalid_operation("the geometry shader takes another kind of primitive"));
        }
        self.check_feedback_mode(mode)
    }

    /// False if the fixed vertex stage has no positions, and so no vertices.
    #[inline(always)]
    fn prepare_arrays(&mut self, call: &DrawCall) -> Result<bool> {
        if !matches!(call.source, Source::Arrays) {
            return Ok(true);
        }
        self.check_vertex_array_bound()?;
        if matches!(call.elements, Elements::Indexed(_)) && self.draw.pending.contains(Dirty::INDICES) {
            self.resolve_indices()?;
        }
        self.plan_inputs(Source::Arrays, false)?;
        Ok(!self.selected_program().has_fixed_vertex_stage || self.vertex.bound.array_for(Slot::POSITION).is_some())
    }

    #[inline(never)]
    fn resolve_indices(&mut self) -> Result<()> {
        let storage = self.vertex.bound.elements.as_ref().map(|buffer| buffer.storage_for(Dirty::INDICES));
        self.draw.index_storage = storage.transpose()?.flatten();
        self.draw.pending -= Dirty::INDICES;
        Ok(())
    }

    /// The primitives that leave the last vertex stage.
    #[inline(always)]
    fn produced(&self, mode: Mode) -> Rasterized {
        let program = self.selected_program();
        match program.geometry.map(|geometry| geometry.output).or(program.tessellation) {
            Some(Primitive::Points) => Rasterized::Points,
            Some(Primitive::Lines | Primitive::LineStrip) => Rasterized::Lines,
            Some(_) => Rasterized::Polygons,
            None => mode.rasterized(),
        }
    }

    /// Whether the primitives that are rasterized are others than those of the draw, and so hidden from the host.
    fn remakes_primitives(&self) -> bool {
        let program = self.selected_program();
        program.geometry.is_some() || program.tessellation.is_some()
    }
}
