//! Generating texture coordinates (GL 2.1 §2.11.4).

use glam::Vec4;

use crate::enums::*;
use crate::error::numbered;
use crate::limits::FIXED_TEXTURE_UNITS;
use crate::state::{Variable, saved};
use crate::{Context, Dirty, Enum, GlError, Result, Value};

/// How one coordinate is generated.
#[derive(Clone, Copy)]
pub(super) struct Generator {
    pub mode: Enum,
    pub object_plane: Vec4,
    /// In eye coordinates.
    pub eye_plane: Vec4,
}

/// The generators of a unit's S, T, R and Q.
#[derive(Clone)]
pub(super) struct Generators(pub [Generator; 4]);

impl Default for Generators {
    fn default() -> Self {
        let generator = |plane| Generator { mode: EYE_LINEAR, object_plane: plane, eye_plane: plane };
        Self([Vec4::X, Vec4::Y, Vec4::ZERO, Vec4::ZERO].map(generator))
    }
}

impl Context {
    pub fn tex_gen(&mut self, coord: Enum, pname: Enum, value: &Value) -> Result<()> {
        let (unit, coordinate) = (self.fixed_unit()?, numbered("coord", coord, S, 4)?);
        let mut generator = self.fixed.generators[unit].0[coordinate];
        match (pname, value.enumerant(), coord) {
            (TEXTURE_GEN_MODE, mode @ (OBJECT_LINEAR | EYE_LINEAR), _)
            | (TEXTURE_GEN_MODE, mode @ SPHERE_MAP, S | T)
            | (TEXTURE_GEN_MODE, mode @ (REFLECTION_MAP | NORMAL_MAP), S | T | R) => {
                self.dirty.assign(Dirty::FIXED_VERTEX, &mut generator.mode, mode);
            }
            (TEXTURE_GEN_MODE, mode, _) => return Err(GlError::invalid_enum("param", mode)),
            (OBJECT_PLANE, ..) => {
                self.dirty.assign(Dirty::TEXTURE_ENVIRONMENT, &mut generator.object_plane, value.floats(pname)?.into());
            }
            (EYE_PLANE, ..) => {
                let plane = self.plane_to_eye(value.floats(pname)?.into());
                self.dirty.assign(Dirty::TEXTURE_ENVIRONMENT, &mut generator.eye_plane, plane);
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        self.fixed.generators[unit].0[coordinate] = generator;
        Ok(())
    }

    pub fn get_tex_gen(&mut self, coord: Enum, pname: Enum) -> Result<Value> {
        let generator = &self.fixed.generators[self.fixed_unit()?].0[numbered("coord", coord, S, 4)?];
        match pname {
            TEXTURE_GEN_MODE => Ok(generator.mode.into()),
            OBJECT_PLANE => Ok(generator.object_plane.to_array().into()),
            EYE_PLANE => Ok(generator.eye_plane.to_array().into()),
            _ => Err(GlError::invalid_enum("pname", pname)),
        }
    }
}

const fn generation<const COORDINATE: usize>() -> Variable {
    let name = TEXTURE_GEN_S + COORDINATE as Enum;
    Variable::checked(name, |context| Ok(context.fixed.generated[context.fixed_unit()?][COORDINATE].into()))
        .switched_by(|context, enabled| {
            context.fixed.generated[context.fixed_unit()?][COORDINATE] = enabled;
            Ok(())
        })
        .group(0, Dirty::FIXED_VERTEX)
        .legacy()
}

pub(crate) static STATE: &[Variable] = &[
    generation::<0>(),
    generation::<1>(),
    generation::<2>(),
    generation::<3>(),
    Variable::unnamed(saved!(fixed.generated)).group(TEXTURE_BIT | ENABLE_BIT, Dirty::FIXED_VERTEX),
    Variable::unnamed(saved!(fixed.generators))
        .group(TEXTURE_BIT, Dirty::FIXED_VERTEX.union(Dirty::TEXTURE_ENVIRONMENT)),
    Variable::computed(MAX_TEXTURE_COORDS, |_| FIXED_TEXTURE_UNITS.into()).legacy(),
];
