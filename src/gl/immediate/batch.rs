//! Vertices as `glVertex` makes them, for drawing soon or for a display list.
//!
//! The vertices carry only the slots that changed among them. When one more changes, it is added to those that are
//! there, with the value that it had until then.

use crate::Result;
use crate::draw::{Mode, Run};
use crate::vertex::{DEFAULT_FLOATS, Slot, Slots, Vector, Vertices, vector};

pub(crate) struct Batch {
    pub current: [Vector; Slot::COUNT],
    pub vertices: Vertices,
    /// The finished primitives: all of one family, with no vertices between them.
    pub runs: Vec<Run>,
    /// The mode of the primitive that has begun. It has the vertices after the runs.
    pub open: Option<Mode>,
}

impl Default for Batch {
    fn default() -> Self {
        let initial = |index| match Slot::at(index) {
            Slot::COLOR => [1.0; 4],
            Slot::NORMAL => [0.0, 0.0, 1.0, 1.0],
            Slot::COLOR_INDEX | Slot::EDGE_FLAG => [1.0, 0.0, 0.0, 1.0],
            _ => DEFAULT_FLOATS,
        };
        let vertices = Vertices { slots: Slots::POSITION, ..Vertices::default() };
        Self { current: std::array::from_fn(|index| vector(initial(index))), vertices, runs: Vec::new(), open: None }
    }
}

impl Batch {
    /// How many vertices the finished primitives have.
    #[inline]
    pub fn finished_count(&self) -> u32 {
        self.runs.last().map_or(0, |run| run.end())
    }

    #[inline]
    pub fn open_count(&self) -> u32 {
        self.vertices.count - self.finished_count()
    }

    /// Whether a primitive in this mode can be drawn together with the finished ones.
    pub fn can_take(&self, mode: Mode) -> bool {
        self.runs.last().is_none_or(|run| run.mode.family() == mode.family())
    }

    /// Makes the vertices carry a slot, before its current value changes.
    pub fn carry(&mut self, slot: Slot) -> Result<()> {
        self.vertices.add_slot(slot, self.current[slot.index()])
    }

    #[inline]
    pub fn push_vertex(&mut self, position: Vector) -> Result<()> {
        self.vertices.push(position, &self.current)
    }

    /// Finishes the open primitive, and drops the vertices that it cannot use.
    #[inline]
    pub fn end(&mut self) -> Result<()> {
        self.runs.try_reserve(1)?;
        if let Some(mode) = self.open.take() {
            let run = Run::new(mode, self.finished_count(), self.open_count());
            if run.end() < self.vertices.count {
                self.vertices.truncate(run.end());
            }
            if run.count > 0 {
                self.runs.push(run);
            }
        }
        Ok(())
    }

    pub fn remove_finished(&mut self) {
        self.vertices.remove_first(self.finished_count());
        self.runs.clear();
    }
}
