//! The values that an assembly program reads from outside: each is one vector of four floats.

use serde::{Deserialize, Serialize};

use crate::state::{DepthRangeField, Face, FogField, LightField, MaterialField, PointField, StateMatrix, StateUniform};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Parameter {
    /// `program.env[n]` of the program's target.
    Environment(u32),
    /// `program.local[n]`.
    Local(u32),
    /// The bits of a constant. It is a uniform only among other values, in an array that an address register indexes.
    Constant([u32; 4]),
    MatrixRow {
        matrix: StateMatrix,
        inverse: bool,
        transpose: bool,
        row: u8,
    },
    /// State that GLSL also has as a vec4.
    Vector(StateUniform),
    Gathered(Gathered),
}

/// State that the assembly languages gather from several of GLSL's values. Numbers are those of a light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Gathered {
    Shininess(Face),
    LightAttenuation(u8),
    SpotDirection(u8),
    FogParameters,
    PointSize,
    PointAttenuation,
    DepthRange,
}

impl From<Gathered> for Parameter {
    fn from(gathered: Gathered) -> Parameter {
        Parameter::Gathered(gathered)
    }
}

impl Gathered {
    /// The values whose components, end to end, replace the first ones of (0, 0, 0, 1).
    pub fn parts(self) -> impl Iterator<Item = StateUniform> {
        fn padded<T, const N: usize>(fields: [T; N], state: impl Fn(T) -> StateUniform) -> [Option<StateUniform>; 4] {
            let mut parts = fields.into_iter().map(state);
            std::array::from_fn(|_| parts.next())
        }
        let parts = match self {
            Gathered::Shininess(face) => {
                padded([MaterialField::Shininess], |field| StateUniform::Material(face, field))
            }
            Gathered::LightAttenuation(light) => {
                use LightField::{ConstantAttenuation, LinearAttenuation, QuadraticAttenuation, SpotExponent};
                let fields = [ConstantAttenuation, LinearAttenuation, QuadraticAttenuation, SpotExponent];
                padded(fields, |field| StateUniform::Light(light, field))
            }
            Gathered::SpotDirection(light) => padded([LightField::SpotDirection, LightField::SpotCosCutoff], |field| {
                StateUniform::Light(light, field)
            }),
            Gathered::FogParameters => {
                padded([FogField::Density, FogField::Start, FogField::End, FogField::Scale], StateUniform::Fog)
            }
            Gathered::PointSize => {
                use PointField::{FadeThresholdSize, Size, SizeMax, SizeMin};
                padded([Size, SizeMin, SizeMax, FadeThresholdSize], StateUniform::Point)
            }
            Gathered::PointAttenuation => {
                use PointField::{ConstantAttenuation, LinearAttenuation, QuadraticAttenuation};
                padded([ConstantAttenuation, LinearAttenuation, QuadraticAttenuation], StateUniform::Point)
            }
            Gathered::DepthRange => {
                use DepthRangeField::{Difference, Far, Near};
                padded([Near, Far, Difference], StateUniform::DepthRange)
            }
        };
        parts.into_iter().flatten()
    }
}
