//! The GLSL compiler and linker: text to typed IR and reflection.
//!
//! [`compile`] preprocesses, parses and checks one shader. [`link`] merges the shaders of each stage into one
//! [`ir::Module`], and describes the program's resources in a [`Reflection`].

pub mod assembly;
pub mod ir;
mod options;
mod reflection;
mod state;
mod types;

pub use options::{Api, Extensions, FeedbackMode, Limits, LinkSettings, Options, Version};
pub use reflection::{
    Attribute, BlockMember, FeedbackVarying, FragmentOutput, Program, Reflection, Uniform, UniformBlock,
};
pub use state::{
    DepthRangeField, Face, FogField, LightField, MaterialField, PointField, ProductField, StateMatrix, StateUniform,
};
pub use types::{Dimension, Member, Precision, Sampler, Scalar, Stage, Stages, Struct, Type};

/// The result of compiling or linking, with its info log. A success may still log warnings.
#[derive(Debug)]
pub struct Outcome<T> {
    pub result: Option<T>,
    pub log: String,
}

/// One compiled shader, ready to link.
#[derive(Debug)]
pub struct Shader {
    pub stage: Stage,
    pub version: Version,
}

/// Compiles the strings of `glShaderSource`, which need not be UTF-8.
pub fn compile(_stage: Stage, _sources: &[&[u8]], _options: &Options) -> Outcome<Shader> {
    Outcome { result: None, log: "error: this build has no GLSL front end\n".into() }
}

/// Links shaders of any stages. Missing stages are no error here: the API decides which it requires.
pub fn link(_shaders: &[&Shader], _settings: &LinkSettings) -> Outcome<Program> {
    Outcome { result: None, log: "error: this build has no GLSL linker\n".into() }
}
