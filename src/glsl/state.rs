//! Names for the values of GL state that shaders read through built-in uniforms (GLSL 1.20 §7.5).

use serde::{Deserialize, Serialize};

use crate::types::Type;

/// One scalar, vector or matrix of built-in state. Numbers are those of a light, clip plane or texture unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum StateUniform {
    Matrix {
        matrix: StateMatrix,
        inverse: bool,
        transpose: bool,
    },
    NormalMatrix,
    NormalScale,
    DepthRange(DepthRangeField),
    ClipPlane(u8),
    Point(PointField),
    Material(Face, MaterialField),
    Light(u8, LightField),
    LightModelAmbient,
    /// `gl_FrontLightModelProduct.sceneColor` and its back twin.
    SceneColor(Face),
    LightProduct(Face, u8, ProductField),
    TextureEnvColor(u8),
    /// `coordinate` counts S, T, R, Q from 0.
    EyePlane {
        unit: u8,
        coordinate: u8,
    },
    ObjectPlane {
        unit: u8,
        coordinate: u8,
    },
    Fog(FogField),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum StateMatrix {
    ModelView,
    Projection,
    ModelViewProjection,
    Texture(u8),
    /// `state.matrix.program[n]`, which only assembly programs can name.
    Program(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Face {
    Front,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum DepthRangeField {
    Near,
    Far,
    Difference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum PointField {
    Size,
    SizeMin,
    SizeMax,
    FadeThresholdSize,
    ConstantAttenuation,
    LinearAttenuation,
    QuadraticAttenuation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum MaterialField {
    Emission,
    Ambient,
    Diffuse,
    Specular,
    Shininess,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum LightField {
    Ambient,
    Diffuse,
    Specular,
    Position,
    HalfVector,
    SpotDirection,
    SpotExponent,
    SpotCutoff,
    SpotCosCutoff,
    ConstantAttenuation,
    LinearAttenuation,
    QuadraticAttenuation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ProductField {
    Ambient,
    Diffuse,
    Specular,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FogField {
    Color,
    Density,
    Start,
    End,
    Scale,
}

impl StateUniform {
    pub fn ty(self) -> Type {
        use LightField::{Ambient, Diffuse, HalfVector, Position, Specular, SpotDirection};
        match self {
            StateUniform::Matrix { .. } => Type::MAT4,
            StateUniform::NormalMatrix => Type::MAT3,
            StateUniform::Light(_, SpotDirection) => Type::VEC3,
            StateUniform::Light(_, Ambient | Diffuse | Specular | Position | HalfVector)
            | StateUniform::Fog(FogField::Color) => Type::VEC4,
            StateUniform::NormalScale
            | StateUniform::DepthRange(_)
            | StateUniform::Point(_)
            | StateUniform::Material(_, MaterialField::Shininess)
            | StateUniform::Light(..)
            | StateUniform::Fog(_) => Type::FLOAT,
            _ => Type::VEC4,
        }
    }
}
