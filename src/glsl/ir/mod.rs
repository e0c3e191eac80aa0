//! The typed IR: one stage's variables and functions, as plain data that any front end can build.
//!
//! Expressions are pure trees; every effect is a statement. A linked module also promises that:
//! - every function and global is used, callees come before their callers, and nothing recurses;
//! - no function takes a sampler: a lookup names a uniform global, or one element of it;
//! - inputs, outputs and uniforms hold no structures, and only those that are `per_vertex` are arrays of arrays;
//! - expressions are at most [`MAX_EXPRESSION_DEPTH`] deep, so recursion over them is safe.
//!
//! Locals, private globals and outputs start as zero. A dynamic index may be out of range, and must then be harmless.

mod expression;
mod global;

use serde::{Deserialize, Serialize};

pub use expression::{Binary, Expression, Intrinsic, Kind, Level, Literal, Lookup, Texture, Unary};
pub use global::{BuiltIn, Global, Interface, Interpolation, Sampling, Storage, UniformSource};

use crate::bounds;
use crate::types::{Stage, Type};

pub const MAX_EXPRESSION_DEPTH: u16 = 256;

/// An index into [`Module::globals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GlobalId(pub usize);

/// An index into [`Function::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct LocalId(pub usize);

/// An index into [`Module::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FunctionId(pub usize);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Module {
    pub stage: Stage,
    pub globals: Vec<Global>,
    /// The last one is the entry point.
    pub functions: Vec<Function>,
    pub layout: StageLayout,
    /// What transform feedback records. Only the last stage before rasterization has any.
    pub captures: Vec<Capture>,
}

impl Module {
    pub fn new(stage: Stage) -> Module {
        Module {
            stage,
            globals: Vec::new(),
            functions: Vec::new(),
            layout: StageLayout::default(),
            captures: Vec::new(),
        }
    }

    pub fn add_global(&mut self, global: Global) -> GlobalId {
        self.globals.push(global);
        GlobalId(self.globals.len() - 1)
    }

    pub fn inputs(&self) -> impl Iterator<Item = (GlobalId, &Global, &Interface)> {
        self.globals.iter().enumerate().filter_map(|(index, global)| match &global.storage {
            Storage::Input(interface) => Some((GlobalId(index), global, interface)),
            _ => None,
        })
    }

    pub fn outputs(&self) -> impl Iterator<Item = (GlobalId, &Global, &Interface)> {
        self.globals.iter().enumerate().filter_map(|(index, global)| match &global.storage {
            Storage::Output(interface) => Some((GlobalId(index), global, interface)),
            _ => None,
        })
    }

    /// Whether recursion over its blocks could overflow the application's stack, which may be small.
    pub fn nests_deeply(&self) -> bool {
        self.functions.iter().any(|function| nests_beyond(&function.body, bounds::BLOCKS_ON_CALLER_STACK))
    }

    pub fn reads(&self, built_in: BuiltIn) -> bool {
        self.inputs().any(|(_, _, interface)| interface.built_in == Some(built_in))
    }

    pub fn writes(&self, built_in: BuiltIn) -> bool {
        self.outputs().any(|(_, _, interface)| interface.built_in == Some(built_in))
    }
}

/// Layout qualifiers that belong to a stage as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct StageLayout {
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
    /// Without a clip vertex, user planes are applied to the position as they stand (GLSL 1.30 §7.1). Before that
    /// version the result is undefined, and programs expect the planes to clip as they do in fixed function.
    pub position_is_clip_vertex: bool,
    /// Something is `precise`, so no floating-point operations of the stage may be fused or reordered.
    pub precise: bool,
    /// A fragment stage uses `gl_SampleID`, `gl_SamplePosition` or a `sample` input, if only in code that was dropped.
    pub per_sample: bool,
    /// The vertices in a tessellation control stage's output patch.
    pub patch_vertices: Option<u32>,
    /// Of a tessellation evaluation stage.
    pub tessellation: Option<TessellationLayout>,
    pub geometry: Option<GeometryLayout>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TessellationLayout {
    pub domain: Domain,
    pub spacing: Spacing,
    /// In GL's sense, where the domain's origin is at the lower left.
    pub clockwise: bool,
    pub point_mode: bool,
}

impl TessellationLayout {
    /// What the tessellator makes: points, lines or triangles.
    pub fn output(self) -> Primitive {
        match self.domain {
            _ if self.point_mode => Primitive::Points,
            Domain::Isolines => Primitive::Lines,
            Domain::Triangles | Domain::Quads => Primitive::Triangles,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Domain {
    Triangles,
    Quads,
    Isolines,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Spacing {
    Equal,
    FractionalEven,
    FractionalOdd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GeometryLayout {
    pub input: Primitive,
    pub output: Primitive,
    pub max_vertices: u32,
    pub invocations: u32,
    /// A bit for each vertex stream that the stage emits to or has an output in. Stream 0 always counts.
    pub streams: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    Points,
    Lines,
    LinesAdjacency,
    Triangles,
    TrianglesAdjacency,
    LineStrip,
    TriangleStrip,
}

impl Primitive {
    /// The vertices of one primitive.
    pub fn vertices(self) -> u32 {
        match self {
            Primitive::Points => 1,
            Primitive::Lines | Primitive::LineStrip => 2,
            Primitive::Triangles | Primitive::TriangleStrip => 3,
            Primitive::LinesAdjacency => 4,
            Primitive::TrianglesAdjacency => 6,
        }
    }
}

/// One value that transform feedback records, tightly packed, from the stream of its output.
/// Offset and stride are in bytes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Capture {
    pub output: GlobalId,
    /// One element of an array, or `None` for the whole output.
    pub element: Option<u32>,
    pub buffer: u32,
    pub offset: u32,
    pub stride: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    /// The parameters are the first `parameters.len()` locals. A function may assign to any of them.
    pub parameters: Vec<Direction>,
    pub locals: Vec<Local>,
    /// A function with a result ends in a `Return`.
    pub result: Type,
    pub body: Block,
}

impl Function {
    /// A function without parameters or statements.
    pub fn new(name: impl Into<String>, result: Type) -> Function {
        Function { name: name.into(), parameters: Vec::new(), locals: Vec::new(), result, body: Vec::new() }
    }

    /// Adds a local, and returns the expression that names it.
    pub fn add_local(&mut self, name: impl Into<String>, ty: Type) -> Expression {
        self.locals.push(Local { name: name.into(), ty: ty.clone() });
        Expression::new(ty, Kind::Local(LocalId(self.locals.len() - 1)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Local {
    /// Empty for a temporary.
    pub name: String,
    pub ty: Type,
}

pub type Block = Vec<Statement>;

/// Nothing follows a `Break`, `Continue`, `Return` or `Discard` in its own block.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Statement {
    /// The target is a variable under any `Index` and `Member` steps, and at most one outermost `Swizzle`.
    Assign {
        target: Expression,
        value: Expression,
    },
    /// The argument for an `Out` or `InOut` parameter is a whole `Local` that no other argument names,
    /// so it can be passed by pointer.
    Call {
        function: FunctionId,
        arguments: Vec<Expression>,
        result: Option<LocalId>,
    },
    If {
        condition: Expression,
        accept: Block,
        reject: Block,
    },
    /// Repeats `body`, `continuing` and the test of `break_if`. `Continue` goes to `continuing`, which has no jumps.
    Loop {
        body: Block,
        continuing: Block,
        break_if: Option<Expression>,
    },
    /// Exactly one case is the default. A case that does not jump falls into the next, and the last one jumps.
    Switch {
        selector: Expression,
        cases: Vec<Case>,
    },
    Break,
    Continue,
    Return(Option<Expression>),
    Discard,
    /// These two name a vertex stream.
    EmitVertex(u8),
    EndPrimitive(u8),
    /// Only at the top level of a tessellation control stage's entry point.
    Barrier,
}

impl Statement {
    /// The blocks directly inside it.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (pair, cases) = match self {
            Statement::If { accept: first, reject: second, .. }
            | Statement::Loop { body: first, continuing: second, .. } => (Some([first, second]), &[][..]),
            Statement::Switch { cases, .. } => (None, &cases[..]),
            _ => (None, &[][..]),
        };
        pair.into_iter().flatten().chain(cases.iter().map(|case| &case.body))
    }
}

fn nests_beyond(block: &Block, depth: u32) -> bool {
    block.iter().flat_map(Statement::blocks).any(|inner| depth == 0 || nests_beyond(inner, depth - 1))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    /// Of the selector's type, or `None` for the default.
    pub label: Option<Literal>,
    pub body: Block,
}
