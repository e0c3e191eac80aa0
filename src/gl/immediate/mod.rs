//! `glBegin` and `glEnd`, and the current values of attributes (GL 2.1 §2.6, §2.7).
//!
//! Primitives wait in a [`Batch`] and are drawn together when a command arrives that is not allowed between
//! `glBegin` and `glEnd`. No other command can change what they are drawn with, but for `glMaterial`.

mod attribute;
mod batch;
mod evaluator;
mod evaluator_map;
mod material;

use std::mem;

pub use attribute::Packed;
pub(crate) use attribute::STATE;
pub(crate) use batch::Batch;
pub(crate) use evaluator_map::{Evaluators, STATE as EVALUATOR_STATE};

use crate::draw::{DrawCall, Mode, Source};
use crate::vertex::{Slot, Slots, Vector, floats, widened};
use crate::{Command, Component, Context, Dirty, Enum, GlError, Result};

/// Enough that a draw's own cost does not count, and few enough to stay in the cache.
const FULL_BATCH: u32 = 4096;

#[derive(Default)]
pub(crate) struct Immediate {
    batch: Batch,
    /// Set from the first `glBegin` until the batch is drawn.
    is_collecting: bool,
}

impl Immediate {
    /// Whether this is between `glBegin` and `glEnd`.
    #[inline]
    pub fn is_inside(&self) -> bool {
        self.batch.open.is_some()
    }

    /// Whether there is a batch to draw, or to go on with.
    #[inline]
    pub fn is_collecting(&self) -> bool {
        self.is_collecting
    }

    /// What a slot gives when no array feeds it.
    pub fn constant(&self, slot: Slot) -> Vector {
        self.batch.current[if slot == Slot::POSITION { Slot::FIRST_GENERIC } else { slot }.index()]
    }
}

impl Context {
    pub(crate) fn current_vector(&self, slot: Slot) -> Vector {
        self.immediate.batch.current[slot.index()]
    }

    pub(crate) fn current_value(&self, slot: Slot) -> [f32; 4] {
        floats(self.current_vector(slot))
    }

    /// The way of every attribute command. A position makes a vertex.
    #[inline(always)]
    pub(crate) fn attribute(&mut self, slot: Slot, value: Vector) -> Result<()> {
        if self.is_compiling_list() { self.compile_attribute(slot, value) } else { self.apply_attribute(slot, value) }
    }

    #[inline(always)]
    pub(crate) fn apply_attribute(&mut self, slot: Slot, value: Vector) -> Result<()> {
        let batch = &mut self.immediate.batch;
        match slot {
            Slot::POSITION | Slot::FIRST_GENERIC if batch.open.is_some() => return batch.push_vertex(value),
            Slot::POSITION => {}
            _ if batch.vertices.slots.contains(slot) => batch.current[slot.index()] = value,
            _ if batch.current[slot.index()] == value => {}
            _ => return self.change_constant(slot, value),
        }
        Ok(())
    }

    /// Changes a slot that has been the same for all the waiting vertices.
    #[inline(never)]
    fn change_constant(&mut self, slot: Slot, value: Vector) -> Result<()> {
        if self.immediate.batch.vertices.count > 0 {
            if slot == Slot::COLOR && !self.immediate.is_inside() && self.tracks_color_for_shader() {
                self.flush_vertices()?;
            } else {
                self.immediate.batch.carry(slot)?;
            }
        }
        self.immediate.batch.current[slot.index()] = value;
        self.dirty |= Dirty::CURRENT_VALUES;
        Ok(())
    }

    /// A vertex shader reads a tracked material as a uniform, which cannot change within a draw.
    fn tracks_color_for_shader(&self) -> bool {
        self.tracked_materials() != 0 && !self.selected_program().has_fixed_vertex_stage
    }

    #[inline]
    pub fn begin(&mut self, mode: Enum) -> Result<()> {
        match self.mode(mode) {
            Ok(mode) if self.is_compiling_list() => self.compile_begin(mode),
            Ok(mode) => self.begin_primitive(mode),
            Err(error) => self.fail_now_or_in_list(Command::Begin, error),
        }
    }

    #[inline]
    pub(crate) fn begin_primitive(&mut self, mode: Mode) -> Result<()> {
        let batch = &self.immediate.batch;
        if batch.open.is_some() {
            return Err(GlError::invalid_operation("glBegin has been called already"));
        }
        // With the same state, the same mode passes again.
        if batch.runs.last().is_none_or(|run| run.mode != mode) {
            self.change_mode(mode)?;
        }
        self.immediate.batch.open = Some(mode);
        self.immediate.is_collecting = true;
        Ok(())
    }

    #[inline(never)]
    fn change_mode(&mut self, mode: Mode) -> Result<()> {
        if !self.immediate.batch.can_take(mode) {
            self.flush_vertices()?;
        }
        self.prepare_draw(mode).map(drop)
    }

    #[inline]
    pub fn end(&mut self) -> Result<()> {
        if self.is_compiling_list() { self.compile_end() } else { self.end_primitive() }
    }

    #[inline]
    pub(crate) fn end_primitive(&mut self) -> Result<()> {
        if !self.immediate.is_inside() {
            return Err(GlError::invalid_operation("glBegin has not been called"));
        }
        let batch = &mut self.immediate.batch;
        batch.end()?;
        if batch.vertices.count >= FULL_BATCH || batch.vertices.slots.materials() != 0 {
            self.flush_vertices()
        } else {
            Ok(())
        }
    }

    pub fn primitive_restart(&mut self) -> Result<()> {
        let mode =
            self.immediate.batch.open.ok_or_else(|| GlError::invalid_operation("glBegin has not been called"))?;
        self.end_primitive()?;
        self.begin_primitive(mode)
    }

    pub fn rect<T: Component>(&mut self, corner: &[T], opposite: &[T]) -> Result<()> {
        let corners =
            [[corner[0], corner[1]], [opposite[0], corner[1]], [opposite[0], opposite[1]], [corner[0], opposite[1]]];
        let positions = corners.map(|corner| widened(&corner, T::to_f32));
        if self.is_compiling_list() { self.compile_rect(positions) } else { self.draw_rect(positions) }
    }

    pub(crate) fn draw_rect(&mut self, positions: [Vector; 4]) -> Result<()> {
        self.begin_primitive(Mode::Polygon)?;
        let pushed = positions.into_iter().try_for_each(|position| self.immediate.batch.push_vertex(position));
        self.end_primitive().and(pushed)
    }

    /// Comes before each command that is not allowed between `glBegin` and `glEnd`.
    #[inline]
    pub(crate) fn leave_vertices(&mut self) -> Result<()> {
        match (self.immediate.is_collecting, self.immediate.is_inside()) {
            (false, _) => Ok(()),
            (true, false) => self.flush_vertices(),
            (true, true) => Err(GlError::invalid_operation("it is not allowed between glBegin and glEnd")),
        }
    }

    /// Draws the finished primitives that are waiting.
    #[inline(never)]
    pub fn flush_vertices(&mut self) -> Result<()> {
        if self.immediate.batch.vertices.slots != Slots::POSITION {
            self.dirty |= Dirty::CURRENT_VALUES;
        }
        let batch = &mut self.immediate.batch;
        let (vertices, runs) = (mem::take(&mut batch.vertices), mem::take(&mut batch.runs));
        let result =
            if runs.is_empty() { Ok(()) } else { self.draw(&DrawCall::of_runs(Source::Vertices(&vertices), &runs)) };
        let batch = &mut self.immediate.batch;
        (batch.vertices, batch.runs) = (vertices, runs);
        batch.remove_finished();
        if batch.open.is_none() {
            self.settle_materials();
            self.immediate.batch.vertices.slots = Slots::POSITION;
            self.immediate.is_collecting = false;
        }
        result
    }
}
