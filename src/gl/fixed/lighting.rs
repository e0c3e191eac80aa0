//! Lights and the light model (GL 2.1 §2.14.1).

use glam::{Vec3, Vec4};
use tachylite_glsl::StateMatrix;

use super::within;
use crate::enums::*;
use crate::error::{numbered, one_of};
use crate::limits::LIGHTS;
use crate::state::{Variable, saved, stored, switch};
use crate::{Context, Dirty, Enum, GlError, Result, Value};

pub(super) const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const LARGEST_EXPONENT: f32 = 128.0;
/// The cutoff of a light that shines all around.
const NO_CUTOFF: f32 = 180.0;

pub(crate) struct Lighting {
    pub enabled: bool,
    pub(super) lights: [Light; LIGHTS],
    pub(super) lights_enabled: [bool; LIGHTS],
    pub(super) ambient: [f32; 4],
    pub(super) local_viewer: bool,
    pub(super) two_side: bool,
    pub(super) color_control: Enum,
    /// Whether back faces take a vertex shader's back colours.
    program_two_side: bool,
}

/// Positions and directions are in eye coordinates.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Light {
    pub ambient: [f32; 4],
    pub diffuse: [f32; 4],
    pub specular: [f32; 4],
    pub position: Vec4,
    pub spot_direction: Vec3,
    pub spot_exponent: f32,
    pub spot_cutoff: f32,
    /// The constant, linear and quadratic terms.
    pub attenuation: [f32; 3],
}

impl Default for Lighting {
    fn default() -> Self {
        let light = |color| Light {
            ambient: BLACK,
            diffuse: color,
            specular: color,
            position: Vec4::Z,
            spot_direction: Vec3::NEG_Z,
            spot_exponent: 0.0,
            spot_cutoff: NO_CUTOFF,
            attenuation: [1.0, 0.0, 0.0],
        };
        Self {
            enabled: false,
            lights: std::array::from_fn(|index| light(if index == 0 { [1.0; 4] } else { BLACK })),
            lights_enabled: [false; LIGHTS],
            ambient: [0.2, 0.2, 0.2, 1.0],
            local_viewer: false,
            two_side: false,
            color_control: SINGLE_COLOR,
            program_two_side: false,
        }
    }
}

impl Light {
    pub fn is_positional(&self) -> bool {
        self.position.w != 0.0
    }

    pub fn is_spot(&self) -> bool {
        self.spot_cutoff != NO_CUTOFF
    }
}

impl Context {
    pub fn light(&mut self, light: Enum, pname: Enum, value: &Value) -> Result<()> {
        let index = numbered("light", light, LIGHT0, LIGHTS)?;
        let modelview = self.state_matrix(StateMatrix::ModelView);
        let old = self.fixed.lighting.lights[index];
        let mut new = old;
        match pname {
            AMBIENT => new.ambient = value.color(pname)?,
            DIFFUSE => new.diffuse = value.color(pname)?,
            SPECULAR => new.specular = value.color(pname)?,
            POSITION => new.position = modelview * Vec4::from(value.floats(pname)?),
            SPOT_DIRECTION => {
                new.spot_direction = (modelview * Vec3::from(value.floats(pname)?).extend(0.0)).truncate()
            }
            SPOT_EXPONENT => new.spot_exponent = within(value.float(), 0.0..=LARGEST_EXPONENT)?,
            SPOT_CUTOFF if value.float() == NO_CUTOFF => new.spot_cutoff = NO_CUTOFF,
            SPOT_CUTOFF => new.spot_cutoff = within(value.float(), 0.0..=90.0)?,
            CONSTANT_ATTENUATION..=QUADRATIC_ATTENUATION => {
                new.attenuation[(pname - CONSTANT_ATTENUATION) as usize] = within(value.float(), 0.0..=f32::INFINITY)?;
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        if (new.is_positional(), new.is_spot()) != (old.is_positional(), old.is_spot()) {
            self.dirty |= Dirty::FIXED_VERTEX;
        }
        self.dirty.assign(Dirty::LIGHTING, &mut self.fixed.lighting.lights[index], new);
        Ok(())
    }

    pub fn get_light(&mut self, light: Enum, pname: Enum) -> Result<Value> {
        let light = &self.fixed.lighting.lights[numbered("light", light, LIGHT0, LIGHTS)?];
        Ok(match pname {
            AMBIENT => Value::from(light.ambient).into_normalized(),
            DIFFUSE => Value::from(light.diffuse).into_normalized(),
            SPECULAR => Value::from(light.specular).into_normalized(),
            POSITION => light.position.to_array().into(),
            SPOT_DIRECTION => light.spot_direction.to_array().into(),
            SPOT_EXPONENT => light.spot_exponent.into(),
            SPOT_CUTOFF => light.spot_cutoff.into(),
            CONSTANT_ATTENUATION..=QUADRATIC_ATTENUATION => {
                light.attenuation[(pname - CONSTANT_ATTENUATION) as usize].into()
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    pub fn light_model(&mut self, pname: Enum, value: &Value) -> Result<()> {
        let lighting = &mut self.fixed.lighting;
        match pname {
            LIGHT_MODEL_AMBIENT => self.dirty.assign(Dirty::LIGHTING, &mut lighting.ambient, value.color(pname)?),
            LIGHT_MODEL_LOCAL_VIEWER => self.dirty.assign(MODEL, &mut lighting.local_viewer, value.boolean()),
            LIGHT_MODEL_TWO_SIDE => self.dirty.assign(MODEL, &mut lighting.two_side, value.boolean()),
            LIGHT_MODEL_COLOR_CONTROL => {
                let control = one_of("param", value.enumerant(), &[SINGLE_COLOR, SEPARATE_SPECULAR_COLOR])?;
                self.dirty.assign(MODEL, &mut lighting.color_control, control);
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        Ok(())
    }

    /// Whether back faces take the back colours, under the fixed vertex stage or under a shader.
    pub(crate) fn uses_back_colors(&self, is_fixed: bool) -> bool {
        let lighting = &self.fixed.lighting;
        if is_fixed { lighting.enabled && lighting.two_side } else { lighting.program_two_side }
    }
}

/// The light model decides the vertex stage, the colour sum and the choice of back colours.
const MODEL: Dirty = Dirty::FIXED_VERTEX.union(Dirty::FIXED_FRAGMENT).union(Dirty::VARIANT);

const fn light<const INDEX: usize>() -> Variable {
    switch!(LIGHT0 + INDEX as Enum, fixed.lighting.lights_enabled[INDEX])
        .group(LIGHTING_BIT, Dirty::FIXED_VERTEX)
        .legacy()
}

pub(crate) static STATE: &[Variable] = &[
    switch!(LIGHTING, fixed.lighting.enabled).group(LIGHTING_BIT, MODEL).legacy(),
    stored!(LIGHT_MODEL_AMBIENT, normalized fixed.lighting.ambient).group(LIGHTING_BIT, Dirty::LIGHTING).legacy(),
    stored!(LIGHT_MODEL_LOCAL_VIEWER, fixed.lighting.local_viewer).group(LIGHTING_BIT, MODEL).legacy(),
    stored!(LIGHT_MODEL_TWO_SIDE, fixed.lighting.two_side).group(LIGHTING_BIT, MODEL).legacy(),
    stored!(LIGHT_MODEL_COLOR_CONTROL, fixed.lighting.color_control).group(LIGHTING_BIT, MODEL).legacy(),
    switch!(VERTEX_PROGRAM_TWO_SIDE, fixed.lighting.program_two_side).group(ENABLE_BIT, Dirty::VARIANT).legacy(),
    Variable::unnamed(saved!(fixed.lighting.lights)).group(LIGHTING_BIT, Dirty::LIGHTING.union(Dirty::FIXED_VERTEX)),
    Variable::computed(MAX_LIGHTS, |_| LIGHTS.into()).legacy(),
    light::<0>(),
    light::<1>(),
    light::<2>(),
    light::<3>(),
    light::<4>(),
    light::<5>(),
    light::<6>(),
    light::<7>(),
];
