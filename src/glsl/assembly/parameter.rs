//! The values that an assembly program reads from outside: each is one vector of four floats.

use serde::{Deserialize, Serialize};

use crate::state::{Face, ProductField, StateMatrix, StateUniform};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Parameter {
    /// `program.env[n]` of the program's target.
    Environment(u32),
    /// `program.local[n]`.
    Local(u32),
    /// The bits of a constant in an array that is indexed by an address register.
    Constant([u32; 4]),
    MatrixRow {
        matrix: StateMatrix,
        inverse: bool,
        transpose: bool,
        row: u8,
    },
    /// State that GLSL also has as a vec4.
    Vector(StateUniform),
    /// State that the assembly languages gather from several of GLSL's values.
    Gathered(Gathered),
}

/// Named after the bindings of ARB_vertex_program §2.14.3.2. Numbers are those of a light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Gathered {
    Shininess(Face),
    LightAttenuation(u8),
    SpotDirection(u8),
    HalfVector(u8),
    SceneColor(Face),
    LightProduct(Face, u8, ProductField),
    FogParameters,
    PointSize,
    PointAttenuation,
    DepthRange,
}
