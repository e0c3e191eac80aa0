//! The name stack and the hit records.

use super::Output;
use crate::enums::*;
use crate::{ClientMut, Context, GlError, Result};

pub(super) const NAME_DEPTH: usize = 128;

#[derive(Default)]
pub(super) struct Selection {
    pub output: Output<u32>,
    pub names: Vec<u32>,
    /// The least and greatest window depth hit since the names last changed.
    hit: Option<[f32; 2]>,
    records: usize,
}

impl Selection {
    pub fn note_hit(&mut self, depth: f32) {
        let [nearest, farthest] = self.hit.unwrap_or([depth; 2]);
        self.hit = Some([nearest.min(depth), farthest.max(depth)]);
    }

    fn write_hit(&mut self) -> Result<()> {
        let Some(depths) = self.hit.take() else { return Ok(()) };
        let [nearest, farthest] = depths.map(|depth| (f64::from(depth) * f64::from(u32::MAX)).round() as u32);
        self.records += 1;
        self.output.push(&[self.names.len() as u32, nearest, farthest])?;
        self.output.push(&self.names)
    }

    /// The number of hit records, unless they overflowed the buffer.
    pub fn finish(&mut self) -> Result<Option<usize>> {
        self.write_hit()?;
        self.names.clear();
        let records = std::mem::take(&mut self.records);
        Ok(self.output.restart().map(|_| records))
    }
}

impl Context {
    pub fn select_buffer(&mut self, size: i32, buffer: ClientMut<u32>) -> Result<()> {
        let output = Output::new(size, buffer)?;
        if self.render_mode.mode == SELECT {
            return Err(GlError::invalid_operation("the selection buffer is in use"));
        }
        self.render_mode.selection.output = output;
        Ok(())
    }

    pub fn init_names(&mut self) -> Result<()> {
        self.edit_names(|_| None, Vec::clear)
    }

    pub fn push_name(&mut self, name: u32) -> Result<()> {
        let check = |depth| (depth == NAME_DEPTH).then(|| GlError::new(STACK_OVERFLOW, "the name stack is full"));
        self.edit_names(check, |names| names.push(name))
    }

    pub fn pop_name(&mut self) -> Result<()> {
        let check = |depth| (depth == 0).then(|| GlError::new(STACK_UNDERFLOW, "the name stack is empty"));
        self.edit_names(check, |names| names.truncate(names.len() - 1))
    }

    pub fn load_name(&mut self, name: u32) -> Result<()> {
        let check = |depth| (depth == 0).then(|| GlError::invalid_operation("the name stack is empty"));
        self.edit_names(check, |names| {
            names.pop();
            names.push(name);
        })
    }

    /// Closes the open hit, then edits the stack, unless `check` objects to its depth. Does nothing in other modes.
    fn edit_names(&mut self, check: fn(usize) -> Option<GlError>, edit: impl FnOnce(&mut Vec<u32>)) -> Result<()> {
        let selection = &mut self.render_mode.selection;
        if self.render_mode.mode == SELECT {
            check(selection.names.len()).map_or(Ok(()), Err)?;
            selection.write_hit()?;
            edit(&mut selection.names);
        }
        Ok(())
    }
}
