//! Global variables: where they are stored, and how they meet other stages and the API.

use serde::{Deserialize, Serialize};

use crate::assembly::Parameter;
use crate::state::StateUniform;
use crate::types::{Stage, Type};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Global {
    /// Varyings pair by this name. A member of an interface block is `Block.member`.
    pub name: String,
    pub ty: Type,
    pub storage: Storage,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Storage {
    /// Starts as zero. Initializers are assignments at the start of the entry point.
    Private,
    Input(Interface),
    /// May be read as well as written. In a tessellation control stage, all invocations share it.
    Output(Interface),
    /// A scalar, vector, matrix or sampler, or an array of one, whose value is the sources laid end to end.
    /// The linker splits structures so: `lights[2].color` has one source, and `lights[i].color` one for each light.
    Uniform(Vec<UniformSource>),
    /// The contents of `Reflection::blocks[index]`, as an array of uvec4. The linker has applied the block's layout.
    UniformBlock(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum UniformSource {
    /// Every element of `Reflection::uniforms[index]`.
    User(usize),
    State(StateUniform),
    /// A vec4 of an assembly program.
    Parameter(Parameter),
    /// A sampler of an assembly program, which always reads this unit.
    TextureUnit(u8),
    /// An array of uints: the index of the subroutine selected at each of a stage's subroutine uniform locations.
    Subroutines(Stage),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    pub built_in: Option<BuiltIn>,
    /// Always set for the user's attributes and fragment outputs. A varying has one only by a layout qualifier.
    /// An attribute takes one location for each column, even of three or four doubles.
    pub location: Option<u32>,
    /// For a user's varying without a location or structures, how many varyings the stage declares before it.
    pub ordinal: Option<u32>,
    /// 1 for a fragment output that is the second source of blending.
    pub index: u32,
    /// `None` without a qualifier: the colours then follow the shade model, and all else is smooth.
    pub interpolation: Option<Interpolation>,
    pub sampling: Sampling,
    pub invariant: bool,
    /// The global is an array with an element for each vertex of a primitive or patch. The inputs of tessellation
    /// stages have `Limits::patch_vertices` elements.
    pub per_vertex: bool,
    /// There is one value for a whole patch.
    pub patch: bool,
    /// The vertex stream of a geometry stage's output.
    pub stream: u8,
    /// For an array such as `gl_TexCoord`, a bit for each element that may be accessed. Otherwise all ones.
    pub used_elements: u32,
}

impl Default for Interface {
    fn default() -> Interface {
        Interface {
            built_in: None,
            location: None,
            ordinal: None,
            index: 0,
            interpolation: None,
            sampling: Sampling::Center,
            invariant: false,
            per_vertex: false,
            patch: false,
            stream: 0,
            used_elements: u32::MAX,
        }
    }
}

impl Interface {
    /// The type for one vertex of a variable that has this interface and the type `ty`.
    pub fn vertex_type<'t>(&self, ty: &'t Type) -> &'t Type {
        match ty {
            Type::Array(element, _) if self.per_vertex => element,
            ty => ty,
        }
    }
}

impl From<BuiltIn> for Interface {
    fn from(built_in: BuiltIn) -> Interface {
        Interface { built_in: Some(built_in), ..Interface::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Interpolation {
    Smooth,
    Flat,
    NoPerspective,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sampling {
    Center,
    Centroid,
    Sample,
}

/// The built-in inputs and outputs, named as in GLSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BuiltIn {
    Vertex,
    Normal,
    /// A vertex attribute, or in the fragment stage the front or back colour.
    Color,
    SecondaryColor,
    FogCoord,
    MultiTexCoord(u8),
    VertexId,
    InstanceId,

    Position,
    PointSize,
    ClipVertex,
    ClipDistance,
    FrontColor,
    BackColor,
    FrontSecondaryColor,
    BackSecondaryColor,
    /// An array, whose length may differ between stages.
    TexCoord,
    FogFragCoord,
    /// Also `gl_PrimitiveIDIn`, as a geometry input.
    PrimitiveId,
    Layer,
    ViewportIndex,

    InvocationId,
    PatchVertices,
    TessCoord,
    TessLevelOuter,
    TessLevelInner,

    FragCoord,
    FrontFacing,
    PointCoord,
    FragColor,
    FragData,
    FragDepth,
    /// `gl_NumSamples`, which GLSL calls a uniform.
    NumSamples,
    SampleId,
    SamplePosition,
    /// `gl_SampleMaskIn` as an input. An array of one int.
    SampleMask,
}
