//! Materials, and the ones that track the current colour (GL 2.1 §2.14.3).
//!
//! A material value has the index `2 * property + facing`, and masks of values use the same numbers.

use super::lighting::BLACK;
use crate::enums::*;
use crate::error::one_of;
use crate::pipeline::faces;
use crate::state::{Restore, Variable, stored};
use crate::vertex::Slot;
use crate::{Context, Dirty, Enum, GlError, Result, Value};

pub(super) const PROPERTIES: [Enum; 6] = [AMBIENT, DIFFUSE, SPECULAR, EMISSION, SHININESS, COLOR_INDEXES];

pub(super) struct Materials {
    /// Those that track the current colour are stale until `settle_tracked_materials`.
    values: [[f32; 4]; 2 * PROPERTIES.len()],
    tracks_color: bool,
    tracked_face: Enum,
    tracked_property: Enum,
}

impl Default for Materials {
    fn default() -> Self {
        let properties = [[0.2, 0.2, 0.2, 1.0], [0.8, 0.8, 0.8, 1.0], BLACK, BLACK, [0.0; 4], [0.0, 1.0, 1.0, 0.0]];
        Self {
            values: std::array::from_fn(|index| properties[index / 2]),
            tracks_color: false,
            tracked_face: FRONT_AND_BACK,
            tracked_property: AMBIENT_AND_DIFFUSE,
        }
    }
}

/// The values that a face and a `pname` name.
pub(crate) fn material_mask(face: Enum, pname: Enum) -> Result<u16> {
    let facings: u16 = faces(face)?.map(|facing| 1 << facing).sum();
    match PROPERTIES.iter().position(|property| *property == pname) {
        Some(property) => Ok(facings << (2 * property)),
        None if pname == AMBIENT_AND_DIFFUSE => Ok(facings | facings << 2),
        None => Err(GlError::invalid_enum("pname", pname)),
    }
}

impl Context {
    /// The values that are the current colour.
    pub(crate) fn tracked_materials(&self) -> u16 {
        let Materials { tracks_color, tracked_face, tracked_property, .. } = self.fixed.materials;
        if tracks_color { material_mask(tracked_face, tracked_property).unwrap_or_default() } else { 0 }
    }

    pub(crate) fn material_value(&self, index: usize) -> [f32; 4] {
        if self.tracked_materials() >> index & 1 != 0 {
            self.current_value(Slot::COLOR)
        } else {
            self.fixed.materials.values[index]
        }
    }

    /// Has no lasting effect on a value that tracks the current colour.
    pub(crate) fn set_material_value(&mut self, index: usize, value: [f32; 4]) {
        self.dirty.assign(Dirty::LIGHTING, &mut self.fixed.materials.values[index], value);
    }

    pub fn get_material(&mut self, face: Enum, pname: Enum) -> Result<Value> {
        let mask = material_mask(one_of("face", face, &[FRONT, BACK])?, one_of("pname", pname, &PROPERTIES)?)?;
        let value = self.material_value(mask.trailing_zeros() as usize);
        Ok(match pname {
            SHININESS => value[0].into(),
            COLOR_INDEXES => value[..3].into(),
            _ => Value::from(value).into_normalized(),
        })
    }

    pub fn color_material(&mut self, face: Enum, mode: Enum) -> Result<()> {
        faces(face)?;
        one_of("mode", mode, &[AMBIENT, DIFFUSE, SPECULAR, EMISSION, AMBIENT_AND_DIFFUSE])?;
        self.settle_tracked_materials();
        self.dirty.assign(TRACKING, &mut self.fixed.materials.tracked_face, face);
        self.dirty.assign(TRACKING, &mut self.fixed.materials.tracked_property, mode);
        Ok(())
    }

    fn track_color(&mut self, enabled: bool) {
        self.settle_tracked_materials();
        self.fixed.materials.tracks_color = enabled;
    }

    /// A value that stops tracking keeps the last colour.
    fn settle_tracked_materials(&mut self) {
        self.fixed.materials.values = self.material_values();
    }

    fn material_values(&self) -> [[f32; 4]; 2 * PROPERTIES.len()] {
        std::array::from_fn(|index| self.material_value(index))
    }
}

const TRACKING: Dirty = Dirty::FIXED_VERTEX.union(Dirty::LIGHTING);

fn save_tracking(context: &Context) -> Restore {
    let enabled = context.fixed.materials.tracks_color;
    Box::new(move |context| context.track_color(enabled))
}

fn save_values(context: &Context) -> Restore {
    let values = context.material_values();
    Box::new(move |context| context.fixed.materials.values = values)
}

// The values are restored last, over what a change of tracking settles.
pub(crate) static STATE: &[Variable] = &[
    Variable::computed(COLOR_MATERIAL, |context| context.fixed.materials.tracks_color.into())
        .switched_by(|context, enabled| {
            context.track_color(enabled);
            Ok(())
        })
        .saved_by(save_tracking)
        .group(LIGHTING_BIT, TRACKING)
        .legacy(),
    stored!(COLOR_MATERIAL_FACE, fixed.materials.tracked_face).group(LIGHTING_BIT, TRACKING).legacy(),
    stored!(COLOR_MATERIAL_PARAMETER, fixed.materials.tracked_property).group(LIGHTING_BIT, TRACKING).legacy(),
    Variable::unnamed(save_values).group(LIGHTING_BIT, Dirty::LIGHTING),
];
