//! A compiled shader: its declarations and function bodies, before they meet those of other shaders.
//!
//! In these bodies a `GlobalId` indexes `variables` and a `FunctionId` indexes `routines`. They may still hold what
//! the linker removes: unsized arrays, sampler parameters, structures as uniforms, and unreachable statements.

use std::sync::Arc;

use crate::ir::{
    BuiltIn, Direction, Domain, Expression, Function, FunctionId, GlobalId, Interface, Primitive, Spacing,
};
use crate::language::Language;
use crate::options::{Limits, Version};
use crate::state::StateUniform;
use crate::types::{Precision, Stage, Type};

pub const PER_VERTEX_BLOCK: &str = "gl_PerVertex";

/// One compiled shader, ready to link.
#[derive(Debug)]
pub struct Shader {
    pub stage: Stage,
    pub version: Version,
    pub(crate) language: Language,
    pub(crate) limits: Limits,
    pub(crate) variables: Vec<Variable>,
    pub(crate) blocks: Vec<InterfaceBlock>,
    /// The first one runs the initializers of globals that are not constant.
    pub(crate) routines: Vec<Routine>,
    pub(crate) layout: DeclaredLayout,
    /// `#pragma STDGL invariant(all)`.
    pub(crate) all_invariant: bool,
    pub(crate) needs_large_stack: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Private,
    Input,
    Output,
    Uniform,
    /// A subroutine uniform, whose type is uint or an array of it.
    Subroutine,
}

impl Class {
    pub fn name(self) -> &'static str {
        match self {
            Class::Private => "global variable",
            Class::Input => "input",
            Class::Output => "output",
            Class::Uniform => "uniform",
            Class::Subroutine => "subroutine uniform",
        }
    }

    /// Whether variables of this class are arrays with an element for each vertex, unless they are `patch`.
    pub fn is_per_vertex(self, stage: Stage) -> bool {
        match stage {
            Stage::TessellationControl => matches!(self, Class::Input | Class::Output),
            Stage::TessellationEvaluation | Stage::Geometry => self == Class::Input,
            _ => false,
        }
    }
}

/// A global, or one member of an interface block. The members of an array of blocks are each an array.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub class: Class,
    /// Also holds a uniform's explicit location.
    pub interface: Interface,
    /// Only in ES.
    pub precision: Option<Precision>,
    pub binding: Option<u32>,
    pub initializer: Initializer,
    /// The block's index in `Shader::blocks`, and the member's index in the block.
    pub block: Option<(usize, usize)>,
    /// For a built-in uniform, its values in order of declaration.
    pub state: Option<Arc<[StateUniform]>>,
    pub subroutine_type: Option<String>,
    pub used: bool,
    pub written: bool,
    /// For the outer and inner dimension of an unsized array, one more than the highest index so far.
    pub used_lengths: [u32; 2],
}

impl Variable {
    pub fn new(name: &str, ty: Type, class: Class) -> Variable {
        Variable {
            name: name.into(),
            ty,
            class,
            interface: Interface::default(),
            precision: None,
            binding: None,
            initializer: Initializer::None,
            block: None,
            state: None,
            subroutine_type: None,
            used: false,
            written: false,
            used_lengths: [0; 2],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Initializer {
    None,
    Constant(Expression),
    Computed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Packing {
    #[default]
    Shared,
    Packed,
    Std140,
}

#[derive(Clone, Debug)]
pub struct InterfaceBlock {
    pub name: String,
    pub class: Class,
    pub instance: Option<String>,
    /// For an array of blocks, as declared. It is 0 if unsized.
    pub length: Option<u32>,
    pub packing: Packing,
    pub binding: Option<u32>,
    pub fields: Vec<Field>,
    /// One for each field.
    pub variables: Vec<GlobalId>,
    /// False for `gl_in` and `gl_out` as the language provides them.
    pub declared: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub precision: Option<Precision>,
    pub interface: Interface,
    pub row_major: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub ty: Type,
    pub direction: Direction,
    pub constant: bool,
    pub precision: Option<Precision>,
}

impl Parameter {
    pub fn new(ty: Type, direction: Direction) -> Parameter {
        Parameter { ty, direction, constant: false, precision: None }
    }
}

/// A declared function.
#[derive(Debug)]
pub struct Routine {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub result_precision: Option<Precision>,
    pub definition: Option<Function>,
    pub callees: Vec<FunctionId>,
    pub role: Role,
}

#[derive(Debug, PartialEq)]
pub enum Role {
    Plain,
    /// A call to it has one more argument, the last: the subroutine uniform that chooses what to call.
    SubroutineType,
    Subroutine {
        types: Vec<String>,
        index: Option<u32>,
    },
}

impl Routine {
    pub fn new(name: &str, parameters: Vec<Parameter>, result: Type) -> Routine {
        Routine {
            name: name.into(),
            parameters,
            result,
            result_precision: None,
            definition: None,
            callees: Vec::new(),
            role: Role::Plain,
        }
    }

    pub fn takes_same_types(&self, other: &Routine) -> bool {
        self.parameters.iter().map(|parameter| &parameter.ty).eq(other.parameters.iter().map(|parameter| &parameter.ty))
    }

    /// Whether a call that was checked against one can go to the other.
    pub fn is_called_like(&self, other: &Routine) -> bool {
        let mut pairs = self.parameters.iter().zip(&other.parameters);
        self.takes_same_types(other) && self.result == other.result && pairs.all(|(a, b)| a.direction == b.direction)
    }
}

/// What one shader says of its stage's layout.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeclaredLayout {
    /// `origin_upper_left` and `pixel_center_integer`, if `gl_FragCoord` is redeclared.
    pub frag_coord: Option<(bool, bool)>,
    pub input: Option<Primitive>,
    pub output: Option<Primitive>,
    pub max_vertices: Option<u32>,
    pub invocations: Option<u32>,
    /// A bit for each vertex stream that is emitted to. The highest stands for all that are out of range.
    pub streams: u32,
    pub patch_vertices: Option<u32>,
    pub domain: Option<Domain>,
    pub spacing: Option<Spacing>,
    pub clockwise: Option<bool>,
    pub point_mode: bool,
    pub precise: bool,
}

impl DeclaredLayout {
    /// The length of a geometry stage's inputs, or of a tessellation control stage's outputs.
    pub fn vertices(&self) -> Option<u32> {
        self.input.map(Primitive::vertices).or(self.patch_vertices)
    }
}

/// Describes the fault, if these fragment outputs are written in more than one way.
pub fn color_output_conflict<'v>(outputs: impl Iterator<Item = &'v Variable>) -> Option<String> {
    let mut colors = outputs.filter(|output| {
        output.written && !matches!(output.interface.built_in, Some(BuiltIn::FragDepth | BuiltIn::SampleMask))
    });
    let first = colors.next()?;
    let way = |output: &Variable| match &*output.name {
        "gl_SecondaryFragColorEXT" => Some(BuiltIn::FragColor),
        "gl_SecondaryFragDataEXT" => Some(BuiltIn::FragData),
        _ => output.interface.built_in,
    };
    let other = colors.find(|output| way(output) != way(first))?;
    Some(format!("a fragment shader cannot write both `{}` and `{}`", first.name, other.name))
}
