//! What commands do while a list is open.

use super::{Call, Node};
use crate::draw::{DrawCall, Mode};
use crate::vertex::{Slot, Vector};
use crate::{Command, Context, GlError, Result};

impl Context {
    /// Adds a command to the open list, and runs it if the list's mode says so.
    pub fn record(&mut self, command: Command, call: Call) -> Result<()> {
        let result = self.execute_if_asked(|context| {
            context.run(command, &call);
            Ok(())
        });
        self.builder()?.push(Node::Call(command, call)).and(result)
    }

    /// For a command that records itself and has bad arguments.
    #[cold]
    pub(crate) fn fail_now_or_in_list(&mut self, command: Command, error: GlError) -> Result<()> {
        if self.is_compiling_list() { self.record(command, Box::new(move |_| Err(error.clone()))) } else { Err(error) }
    }

    #[inline(never)]
    pub(crate) fn compile_attribute(&mut self, slot: Slot, value: Vector) -> Result<()> {
        self.builder()?.attribute(slot, value)?;
        self.execute_if_asked(|context| context.apply_attribute(slot, value))
    }

    pub(crate) fn compile_begin(&mut self, mode: Mode) -> Result<()> {
        self.builder()?.begin(mode, false)?;
        self.execute_if_asked(|context| context.begin_primitive(mode))
    }

    pub(crate) fn compile_end(&mut self) -> Result<()> {
        self.builder()?.end()?;
        self.execute_if_asked(Self::end_primitive)
    }

    pub(crate) fn compile_rect(&mut self, positions: [Vector; 4]) -> Result<()> {
        let builder = self.builder()?;
        if builder.is_inside() {
            return self.record(Command::Rectf, Box::new(move |context| context.draw_rect(positions)));
        }
        builder.begin(Mode::Polygon, true)?;
        positions.into_iter().try_for_each(|position| builder.attribute(Slot::POSITION, position))?;
        builder.end()?;
        self.execute_if_asked(|context| context.draw_rect(positions))
    }

    /// The arrays are read now, as if by `glArrayElement`.
    pub(crate) fn compile_draw(&mut self, call: &DrawCall) -> Result<()> {
        let slots = self.vertex.bound.fed_slots();
        if self.builder()?.is_inside() || call.is_empty() || !slots.contains(Slot::POSITION) {
            // All that is left of it is its error between glBegin and glEnd.
            return self.record(Command::DrawArrays, Box::new(|_| Ok(())));
        }
        self.with_listing(call, |context, listing| {
            let vertices = context.gather_runs(call, listing, 0, slots)?;
            let (builder, mut first) = (context.builder()?, 0);
            for run in listing.runs {
                builder.begin(run.mode, true)?;
                vertices
                    .commands(first..first + run.count)
                    .try_for_each(|(slot, value)| builder.attribute(slot, value))?;
                builder.end()?;
                first += run.count;
            }
            Ok(())
        })?;
        self.execute_if_asked(|context| {
            context.leave_vertices()?;
            context.draw(call)
        })
    }
}
