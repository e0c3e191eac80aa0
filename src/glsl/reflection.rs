//! The result of a link: a module for each stage, and the program's active resources as the API reports them.
//!
//! Names of arrays carry no final `[0]`, and `ty` is the type of one element.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::ir::{BuiltIn, Module};
use crate::options::Version;
use crate::types::{Stage, Stages, Type};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// Indexed by stage.
    pub stages: [Option<Arc<Module>>; Stage::COUNT],
    pub reflection: Reflection,
    /// The highest version among the shaders.
    pub version: Version,
}

impl Program {
    pub fn stage(&self, stage: Stage) -> Option<&Arc<Module>> {
        self.stages[stage as usize].as_ref()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reflection {
    /// The user's uniforms, those in blocks included.
    pub uniforms: Vec<Uniform>,
    /// The built-in uniforms that are read. The API lists them as active, but they have no location.
    pub state_uniforms: Vec<Uniform>,
    /// The explicit locations of uniforms that are not active, which stay reserved.
    pub inactive_locations: Vec<std::ops::Range<u32>>,
    pub blocks: Vec<UniformBlock>,
    pub attributes: Vec<Attribute>,
    pub outputs: Vec<FragmentOutput>,
    pub feedback_varyings: Vec<FeedbackVarying>,
    /// The bytes that one vertex takes in each transform feedback buffer.
    pub feedback_strides: Vec<u32>,
    /// The vertex stream that each of those buffers records.
    pub feedback_streams: Vec<u8>,
    /// Indexed by stage.
    pub subroutines: [Subroutines; Stage::COUNT],
}

/// The active subroutines and subroutine uniforms of one stage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Subroutines {
    /// In order of index. Layout qualifiers can leave gaps among indices, and among locations.
    pub functions: Vec<Subroutine>,
    pub uniforms: Vec<SubroutineUniform>,
    /// One more than the highest location.
    pub locations: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Subroutine {
    pub name: String,
    pub index: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SubroutineUniform {
    pub name: String,
    pub array_length: Option<u32>,
    /// The first of its locations, of which each element has one.
    pub location: u32,
    /// The indices of the subroutines that it can select.
    pub compatible: Vec<u32>,
}

/// A scalar, vector, matrix or sampler, or an array of one, such as `lights[1].color`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Uniform {
    pub name: String,
    pub ty: Type,
    pub array_length: Option<u32>,
    /// Tightly packed words, from an initializer or a sampler's `binding`. Empty means all zeros.
    /// A double is two words, the low one first.
    pub initial: Vec<u32>,
    /// From a layout qualifier.
    pub location: Option<u32>,
    pub block: Option<BlockMember>,
    pub stages: Stages,
}

/// Where a uniform lies in its block, in bytes. Strides are 0 where they do not apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BlockMember {
    /// For an array of blocks, the first of them.
    pub block: usize,
    pub offset: u32,
    pub array_stride: u32,
    pub matrix_stride: u32,
    pub row_major: bool,
}

/// One block. Each element of an array of blocks has its own entry, named like `Block[1]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UniformBlock {
    pub name: String,
    pub size: u32,
    /// The initial binding point.
    pub binding: u32,
    /// Indices into `Reflection::uniforms`.
    pub uniforms: Vec<usize>,
    pub stages: Stages,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attribute {
    pub name: String,
    pub ty: Type,
    pub array_length: Option<u32>,
    /// The first of its locations. Built-in attributes have none.
    pub location: Option<u32>,
    pub built_in: Option<BuiltIn>,
}

/// A fragment output that the user declared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FragmentOutput {
    pub name: String,
    pub ty: Type,
    pub array_length: Option<u32>,
    pub location: u32,
    pub index: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FeedbackVarying {
    /// As the application gave it.
    pub name: String,
    /// `Void` for `gl_NextBuffer` and `gl_SkipComponents1` to `4`.
    pub ty: Type,
    /// The number of elements recorded, or of components skipped.
    pub size: u32,
}
