//! `glMaterial`, which is state outside a primitive and an attribute between its vertices.

use crate::enums::*;
use crate::fixed::material::material_mask;
use crate::mask::members;
use crate::vertex::{Slot, vector};
use crate::{Command, Context, Enum, GlError, Result, Value};

const LARGEST_SHININESS: f32 = 128.0;

/// The material values that a command sets, and to what.
fn parse(face: Enum, pname: Enum, value: &Value) -> Result<(u16, [f32; 4])> {
    let mask = material_mask(face, pname)?;
    match pname {
        SHININESS if (0.0..=LARGEST_SHININESS).contains(&value.float()) => Ok((mask, [value.float(), 0.0, 0.0, 0.0])),
        SHININESS => Err(GlError::invalid_value("the shininess", "must be from 0 to 128")),
        COLOR_INDEXES => {
            value.floats(pname).map(|[ambient, diffuse, specular]| (mask, [ambient, diffuse, specular, 0.0]))
        }
        _ => Ok((mask, value.color(pname)?)),
    }
}

impl Context {
    pub fn material(&mut self, face: Enum, pname: Enum, value: &Value) -> Result<()> {
        match parse(face, pname, value) {
            Ok((mask, value)) if self.is_compiling_list() => {
                self.record(Command::Materialfv, Box::new(move |context| context.apply_material(mask, value)))
            }
            Ok((mask, value)) => self.apply_material(mask, value),
            Err(error) => self.fail_now_or_in_list(Command::Materialfv, error),
        }
    }

    fn apply_material(&mut self, mask: u16, value: [f32; 4]) -> Result<()> {
        for index in members(mask & !self.tracked_materials()) {
            let previous = self.material_value(index);
            if self.immediate.is_inside() && index < Slot::MATERIAL_COUNT {
                let (batch, slot) = (&mut self.immediate.batch, Slot::material(index));
                if !batch.vertices.slots.contains(slot) {
                    batch.vertices.add_slot(slot, vector(previous))?;
                }
                batch.current[slot.index()] = vector(value);
            } else if previous != value {
                self.flush_vertices()?;
                self.set_material_value(index, value);
            }
        }
        Ok(())
    }

    /// The last values that the vertices carried become the state. A vertex shader sees them only now.
    pub(super) fn settle_materials(&mut self) {
        for index in members(self.immediate.batch.vertices.slots.materials()) {
            self.set_material_value(index, self.current_value(Slot::material(index)));
        }
    }
}
