//! Selection and feedback (GL 2.1 §5.2, §5.3), in which primitives go to the program and not to the screen.
//!
//! The vertex stage runs on the CPU here, through the compiler's interpreter, so both modes work with any vertex
//! shader and on any device, and nothing waits for it.

mod clip;
mod feedback;
mod primitive;
mod selection;
mod vertex;

use vertex::ProcessedVertex;
pub(crate) use vertex::{HostVertexStage, READS_EVERYTHING};

use crate::client::Plain;
use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::state::Variable;
use crate::{ClientMut, Context, Enum, GlError, Result};

pub(crate) struct RenderMode {
    mode: Enum,
    selection: selection::Selection,
    feedback: feedback::Feedback,
}

impl Default for RenderMode {
    fn default() -> Self {
        Self { mode: RENDER, selection: Default::default(), feedback: Default::default() }
    }
}

impl RenderMode {
    #[inline]
    pub fn is_rendering(&self) -> bool {
        self.mode == RENDER
    }

    /// For `glGetPointerv`.
    pub fn buffer_address(&self, pname: Enum) -> usize {
        match pname {
            SELECTION_BUFFER_POINTER => self.selection.output.pointer.address(),
            _ => self.feedback.output.pointer.address(),
        }
    }
}

/// The program's buffer for one of the modes.
#[derive(Default)]
struct Output<T> {
    pointer: ClientMut<T>,
    capacity: usize,
    is_given: bool,
    /// Goes on counting past the capacity.
    length: usize,
}

impl<T: Plain> Output<T> {
    fn new(size: i32, pointer: ClientMut<T>) -> Result<Self> {
        let capacity = non_negative("size", size)?;
        if capacity > 0 && pointer.is_null() {
            return Err(GlError::invalid_value("buffer", "is null"));
        }
        Ok(Self { pointer, capacity, is_given: true, length: 0 })
    }

    /// Writes as many of the values as fit.
    fn push(&mut self, values: &[T]) -> Result<()> {
        let room = self.capacity.saturating_sub(self.length);
        self.pointer.write(self.length, &values[..values.len().min(room)])?;
        self.length = self.length.saturating_add(values.len());
        Ok(())
    }

    /// Starts again, and gives the number of values written unless there were too many.
    fn restart(&mut self) -> Option<usize> {
        Some(std::mem::take(&mut self.length)).filter(|length| *length <= self.capacity)
    }
}

impl Context {
    pub fn render_mode(&mut self, mode: Enum) -> Result<i32> {
        let RenderMode { mode: current, selection, feedback } = &mut self.render_mode;
        match one_of("mode", mode, &[RENDER, SELECT, FEEDBACK])? {
            SELECT if !selection.output.is_given => {
                return Err(GlError::invalid_operation("there is no selection buffer"));
            }
            FEEDBACK if !feedback.output.is_given => {
                return Err(GlError::invalid_operation("there is no feedback buffer"));
            }
            _ => {}
        }
        let count = match std::mem::replace(current, mode) {
            SELECT => selection.finish()?,
            FEEDBACK => feedback.output.restart(),
            _ => Some(0),
        };
        Ok(count.map_or(-1, |count| count as i32))
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(RENDER_MODE, |context| context.render_mode.mode.into()).legacy(),
    Variable::computed(NAME_STACK_DEPTH, |context| context.render_mode.selection.names.len().into()).legacy(),
    Variable::computed(MAX_NAME_STACK_DEPTH, |_| selection::NAME_DEPTH.into()).legacy(),
    Variable::computed(SELECTION_BUFFER_SIZE, |context| context.render_mode.selection.output.capacity.into()).legacy(),
    Variable::computed(FEEDBACK_BUFFER_SIZE, |context| context.render_mode.feedback.output.capacity.into()).legacy(),
    Variable::computed(FEEDBACK_BUFFER_TYPE, |context| context.render_mode.feedback.kind.into()).legacy(),
];
