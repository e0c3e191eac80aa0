//! A parsed assembly program, with every name resolved, and the table of instructions.

use super::parameter::Parameter;
use crate::ir::{BuiltIn, StageLayout};
use crate::types::{Sampler, Stage};

#[derive(Debug)]
pub(super) struct Program {
    pub stage: Stage,
    pub options: Options,
    pub instructions: Vec<Instruction>,
    pub temporaries: usize,
    pub addresses: usize,
    /// Every attribute that is bound, once each.
    pub attributes: Vec<Attribute>,
    /// Every parameter that is bound outside an array.
    pub parameters: Vec<Parameter>,
    pub arrays: Vec<ParameterArray>,
    /// Indexed by texture unit.
    pub samplers: Vec<Option<Sampler>>,
}

#[derive(Debug, Default)]
pub(super) struct Options {
    pub position_invariant: bool,
    pub fog: Option<FogMode>,
    /// Whether the precision hint asks for the nicest. Every hint gets full precision.
    pub nicest: Option<bool>,
    pub shadow: bool,
    pub draw_buffers: bool,
    pub layout: StageLayout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FogMode {
    Linear,
    Exponential,
    SquaredExponential,
}

#[derive(Debug)]
pub(super) struct ParameterArray {
    pub elements: Vec<Parameter>,
    /// Whether an address register indexes it.
    pub is_relative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Attribute {
    BuiltIn(Variable),
    Generic(u8),
}

/// A built-in input or output, and which element if it is an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub built_in: BuiltIn,
    pub element: u8,
}

impl From<BuiltIn> for Variable {
    fn from(built_in: BuiltIn) -> Variable {
        Variable { built_in, element: 0 }
    }
}

/// What an instruction can read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Temporary(usize),
    Attribute(Attribute),
    Parameter(Parameter),
    Relative { array: usize, address: usize, offset: i32 },
}

/// What an instruction can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    Temporary(usize),
    Address(usize),
    Result(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selector {
    Component(u8),
    Zero,
    One,
}

/// A source under a swizzle. Each component has a selector, and whether it is negated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub source: Source,
    pub components: [(Selector, bool); 4],
}

#[derive(Debug)]
pub(super) struct Instruction {
    pub opcode: Opcode,
    pub saturate: bool,
    /// With a bit for each component that is written. `KIL` has none.
    pub target: Option<(Target, u8)>,
    pub operands: Vec<Operand>,
    pub texture_unit: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opcode {
    Abs,
    Add,
    Arl,
    Cmp,
    Cos,
    Dp3,
    Dp4,
    Dph,
    Dst,
    Ex2,
    Exp,
    Flr,
    Frc,
    Kil,
    Lg2,
    Lit,
    Log,
    Lrp,
    Mad,
    Max,
    Min,
    Mov,
    Mul,
    Pow,
    Rcp,
    Rsq,
    Scs,
    Sge,
    Sin,
    Slt,
    Sub,
    Swz,
    Tex,
    Txb,
    Txp,
    Xpd,
}

/// The operands that an instruction reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Vectors(usize),
    Scalars(usize),
    ExtendedSwizzle,
    Sample,
}

const BOTH: Option<Stage> = None;
const VERTEX: Option<Stage> = Some(Stage::Vertex);
const FRAGMENT: Option<Stage> = Some(Stage::Fragment);

const INSTRUCTIONS: [(&str, Opcode, Form, Option<Stage>); 36] = [
    ("ABS", Opcode::Abs, Form::Vectors(1), BOTH),
    ("ADD", Opcode::Add, Form::Vectors(2), BOTH),
    ("ARL", Opcode::Arl, Form::Scalars(1), VERTEX),
    ("CMP", Opcode::Cmp, Form::Vectors(3), FRAGMENT),
    ("COS", Opcode::Cos, Form::Scalars(1), FRAGMENT),
    ("DP3", Opcode::Dp3, Form::Vectors(2), BOTH),
    ("DP4", Opcode::Dp4, Form::Vectors(2), BOTH),
    ("DPH", Opcode::Dph, Form::Vectors(2), BOTH),
    ("DST", Opcode::Dst, Form::Vectors(2), BOTH),
    ("EX2", Opcode::Ex2, Form::Scalars(1), BOTH),
    ("EXP", Opcode::Exp, Form::Scalars(1), VERTEX),
    ("FLR", Opcode::Flr, Form::Vectors(1), BOTH),
    ("FRC", Opcode::Frc, Form::Vectors(1), BOTH),
    ("KIL", Opcode::Kil, Form::Vectors(1), FRAGMENT),
    ("LG2", Opcode::Lg2, Form::Scalars(1), BOTH),
    ("LIT", Opcode::Lit, Form::Vectors(1), BOTH),
    ("LOG", Opcode::Log, Form::Scalars(1), VERTEX),
    ("LRP", Opcode::Lrp, Form::Vectors(3), FRAGMENT),
    ("MAD", Opcode::Mad, Form::Vectors(3), BOTH),
    ("MAX", Opcode::Max, Form::Vectors(2), BOTH),
    ("MIN", Opcode::Min, Form::Vectors(2), BOTH),
    ("MOV", Opcode::Mov, Form::Vectors(1), BOTH),
    ("MUL", Opcode::Mul, Form::Vectors(2), BOTH),
    ("POW", Opcode::Pow, Form::Scalars(2), BOTH),
    ("RCP", Opcode::Rcp, Form::Scalars(1), BOTH),
    ("RSQ", Opcode::Rsq, Form::Scalars(1), BOTH),
    ("SCS", Opcode::Scs, Form::Scalars(1), FRAGMENT),
    ("SGE", Opcode::Sge, Form::Vectors(2), BOTH),
    ("SIN", Opcode::Sin, Form::Scalars(1), FRAGMENT),
    ("SLT", Opcode::Slt, Form::Vectors(2), BOTH),
    ("SUB", Opcode::Sub, Form::Vectors(2), BOTH),
    ("SWZ", Opcode::Swz, Form::ExtendedSwizzle, BOTH),
    ("TEX", Opcode::Tex, Form::Sample, FRAGMENT),
    ("TXB", Opcode::Txb, Form::Sample, FRAGMENT),
    ("TXP", Opcode::Txp, Form::Sample, FRAGMENT),
    ("XPD", Opcode::Xpd, Form::Vectors(2), BOTH),
];

/// The instruction that a word names in a stage, and whether it saturates.
pub(super) fn mnemonic(stage: Stage, word: &str) -> Option<(Opcode, Form, bool)> {
    let saturating = word.strip_suffix("_SAT").filter(|&name| stage == Stage::Fragment && name != "KIL");
    let name = saturating.unwrap_or(word);
    let &(_, opcode, form, only) = INSTRUCTIONS.iter().find(|row| row.0 == name)?;
    only.is_none_or(|only| only == stage).then_some((opcode, form, saturating.is_some()))
}
