//! The table of built-in functions other than texture lookups (GLSL 4.10 §8).

use super::formulas::{self, Formula};
use super::signature::{
    BOOLS, FLOAT, FLOATS, INT, INTS, Pattern, Signature, UINT, UINTS, VEC2, VEC3, VEC4, instantiate,
};
use crate::ir::{Binary, Expression, Intrinsic, Unary};
use crate::language::{ALWAYS, DESKTOP, DOUBLES, GLSL_120, GLSL_130, GLSL_150, GPU_SHADER_5, Since, since};
use crate::make::{self, Builder};
use crate::options::Extensions;
use crate::shader::Parameter;
use crate::types::{Scalar, Stage, Type};

#[derive(Clone, Copy)]
pub enum Body {
    Componentwise(Intrinsic),
    /// An intrinsic whose result has this scalar type, and this size or else that of its argument.
    Giving(Intrinsic, Scalar, Option<u8>),
    /// An intrinsic on integers whose result GLSL makes signed.
    Counting(Intrinsic),
    Compare(Binary),
    Not,
    /// Noise is zero, as GLSL 4.40 came to define it, but is no constant expression.
    Zero(u8),
    Formula(Formula),
    Stage(StageFunction),
}

/// The functions that belong to one stage, and whose rules the front end has to check.
#[derive(Clone, Copy)]
pub enum StageFunction {
    EmitVertex,
    EndPrimitive,
    Barrier,
    Interpolate(Intrinsic),
}

const BIT_ENCODING: Since = since(330, 300).or(Extensions::ARB_shader_bit_encoding).or(GPU_SHADER_5.extensions);
const PACKING_16: Since = since(420, 300).or(Extensions::ARB_shading_language_packing);
const PACKING_8: Since = GPU_SHADER_5.or(PACKING_16.extensions);
const PACKING_UNORM_16: Since = Since { es: 300, ..PACKING_8 };
const DERIVATIVES: Since = since(110, 300).or(Extensions::OES_standard_derivatives);

const ONE: &[Signature] = &[(&[FLOATS], ALWAYS)];
const ONE_130: &[Signature] = &[(&[FLOATS], GLSL_130)];
const TWO: &[Signature] = &[(&[FLOATS; 2], ALWAYS)];
const SIGNED: &[Signature] = &[(&[FLOATS], ALWAYS), (&[INTS], GLSL_130)];
/// Shipped GLSL 1.10 shaders take the minimum of ints, which all desktop compilers allow.
const INTEGER_LIMITS: Since = since(110, 300);
const EXTREME: &[Signature] = &[
    (&[FLOATS; 2], ALWAYS),
    (&[FLOATS, FLOAT], ALWAYS),
    (&[INTS; 2], INTEGER_LIMITS),
    (&[INTS, INT], INTEGER_LIMITS),
    (&[UINTS; 2], GLSL_130),
    (&[UINTS, UINT], GLSL_130),
];
const CLAMP: &[Signature] = &[
    (&[FLOATS; 3], ALWAYS),
    (&[FLOATS, FLOAT, FLOAT], ALWAYS),
    (&[INTS; 3], INTEGER_LIMITS),
    (&[INTS, INT, INT], INTEGER_LIMITS),
    (&[UINTS; 3], GLSL_130),
    (&[UINTS, UINT, UINT], GLSL_130),
];
const MIX: &[Signature] =
    &[(&[FLOATS; 3], ALWAYS), (&[FLOATS, FLOATS, FLOAT], ALWAYS), (&[FLOATS, FLOATS, BOOLS], GLSL_130)];
const EQUALITY: &[Signature] = &[
    (&[Pattern::Vector(Scalar::Bool); 2], ALWAYS),
    (&[Pattern::Vector(Scalar::Float); 2], ALWAYS),
    (&[Pattern::Vector(Scalar::Int); 2], ALWAYS),
    (&[Pattern::Vector(Scalar::Uint); 2], GLSL_130),
];
const ORDER: &[Signature] = EQUALITY.split_at(1).1;
const LOGICAL: &[Signature] = &[(&[Pattern::Vector(Scalar::Bool)], ALWAYS)];
const NOISE: &[Signature] = &[(&[FLOATS], DESKTOP)];

pub struct Overloads {
    signatures: &'static [Signature],
    /// Whether each signature with floats has a twin with doubles.
    has_doubles: bool,
    pub body: Body,
}

pub fn find(name: &str, stage: Stage) -> Option<Overloads> {
    let with_doubles = arithmetic(name).or_else(|| geometric(name));
    let (signatures, body) = with_doubles
        .or_else(|| transcendental(name))
        .or_else(|| packing(name))
        .or_else(|| integer(name))
        .or_else(|| special(name, stage))?;
    Some(Overloads { signatures, has_doubles: with_doubles.is_some(), body })
}

type Row = (&'static [Signature], Body);

fn transcendental(name: &str) -> Option<Row> {
    use Body::{Componentwise, Formula};
    Some(match name {
        "radians" => (ONE, Formula(formulas::radians)),
        "degrees" => (ONE, Formula(formulas::degrees)),
        "sin" => (ONE, Componentwise(Intrinsic::Sin)),
        "cos" => (ONE, Componentwise(Intrinsic::Cos)),
        "tan" => (ONE, Componentwise(Intrinsic::Tan)),
        "asin" => (ONE, Componentwise(Intrinsic::Asin)),
        "acos" => (ONE, Componentwise(Intrinsic::Acos)),
        "atan" => (&[(&[FLOATS], ALWAYS), (&[FLOATS; 2], ALWAYS)], Formula(formulas::atan)),
        "sinh" => (ONE_130, Componentwise(Intrinsic::Sinh)),
        "cosh" => (ONE_130, Componentwise(Intrinsic::Cosh)),
        "tanh" => (ONE_130, Componentwise(Intrinsic::Tanh)),
        "asinh" => (ONE_130, Componentwise(Intrinsic::Asinh)),
        "acosh" => (ONE_130, Componentwise(Intrinsic::Acosh)),
        "atanh" => (ONE_130, Componentwise(Intrinsic::Atanh)),
        "pow" => (TWO, Componentwise(Intrinsic::Pow)),
        "exp" => (ONE, Componentwise(Intrinsic::Exp)),
        "log" => (ONE, Componentwise(Intrinsic::Log)),
        "exp2" => (ONE, Componentwise(Intrinsic::Exp2)),
        "log2" => (ONE, Componentwise(Intrinsic::Log2)),
        _ => return None,
    })
}

fn arithmetic(name: &str) -> Option<Row> {
    use Body::{Componentwise, Formula, Giving};
    Some(match name {
        "sqrt" => (ONE, Componentwise(Intrinsic::Sqrt)),
        "inversesqrt" => (ONE, Componentwise(Intrinsic::InverseSqrt)),
        "abs" => (SIGNED, Componentwise(Intrinsic::Abs)),
        "sign" => (SIGNED, Componentwise(Intrinsic::Sign)),
        "floor" => (ONE, Componentwise(Intrinsic::Floor)),
        "ceil" => (ONE, Componentwise(Intrinsic::Ceil)),
        "fract" => (ONE, Componentwise(Intrinsic::Fract)),
        "trunc" => (ONE_130, Componentwise(Intrinsic::Trunc)),
        "round" | "roundEven" => (ONE_130, Componentwise(Intrinsic::RoundEven)),
        "mod" => (&[(&[FLOATS; 2], ALWAYS), (&[FLOATS, FLOAT], ALWAYS)], Formula(formulas::modulus)),
        "modf" => (&[(&[FLOATS, Pattern::Output(Scalar::Float)], GLSL_130)], Formula(formulas::modf)),
        "min" => (EXTREME, Componentwise(Intrinsic::Min)),
        "max" => (EXTREME, Componentwise(Intrinsic::Max)),
        "clamp" => (CLAMP, Componentwise(Intrinsic::Clamp)),
        "mix" => (MIX, Formula(formulas::mix)),
        "step" => (&[(&[FLOATS; 2], ALWAYS), (&[FLOAT, FLOATS], ALWAYS)], Formula(formulas::step)),
        "smoothstep" => (&[(&[FLOATS; 3], ALWAYS), (&[FLOAT, FLOAT, FLOATS], ALWAYS)], Formula(formulas::smoothstep)),
        "isnan" => (ONE_130, Giving(Intrinsic::IsNan, Scalar::Bool, None)),
        "isinf" => (ONE_130, Giving(Intrinsic::IsInf, Scalar::Bool, None)),
        "fma" => (&[(&[FLOATS; 3], GPU_SHADER_5)], Componentwise(Intrinsic::Fma)),
        "ldexp" => (&[(&[FLOATS, INTS], GPU_SHADER_5)], Componentwise(Intrinsic::Ldexp)),
        "frexp" => (&[(&[FLOATS, Pattern::Output(Scalar::Int)], GPU_SHADER_5)], Formula(formulas::frexp)),
        _ => return None,
    })
}

fn geometric(name: &str) -> Option<Row> {
    use Body::{Compare, Componentwise, Formula, Giving};
    const SQUARE_140: &[Signature] = &[(&[Pattern::SquareMatrix], since(140, 300))];
    const SQUARE_150: &[Signature] = &[(&[Pattern::SquareMatrix], since(150, 300))];
    Some(match name {
        "length" => (ONE, Formula(formulas::length)),
        "distance" => (TWO, Formula(formulas::distance)),
        "dot" => (TWO, Formula(formulas::dot)),
        "cross" => (&[(&[VEC3; 2], ALWAYS)], Componentwise(Intrinsic::Cross)),
        "normalize" => (ONE, Formula(formulas::normalize)),
        "faceforward" => (&[(&[FLOATS; 3], ALWAYS)], Formula(formulas::faceforward)),
        "reflect" => (TWO, Formula(formulas::reflect)),
        "refract" => (&[(&[FLOATS, FLOATS, FLOAT], ALWAYS)], Formula(formulas::refract)),
        "matrixCompMult" => (&[(&[Pattern::Matrix; 2], ALWAYS)], Formula(formulas::matrix_comp_mult)),
        "outerProduct" => (&[(&[Pattern::AnyVector; 2], GLSL_120)], Formula(formulas::outer_product)),
        "transpose" => (&[(&[Pattern::Matrix], GLSL_120)], Formula(formulas::transpose)),
        "determinant" => (SQUARE_150, Formula(formulas::determinant)),
        "inverse" => (SQUARE_140, Componentwise(Intrinsic::Inverse)),
        "lessThan" => (ORDER, Compare(Binary::Less)),
        "lessThanEqual" => (ORDER, Compare(Binary::LessEqual)),
        "greaterThan" => (ORDER, Compare(Binary::Greater)),
        "greaterThanEqual" => (ORDER, Compare(Binary::GreaterEqual)),
        "equal" => (EQUALITY, Compare(Binary::Equal)),
        "notEqual" => (EQUALITY, Compare(Binary::NotEqual)),
        "any" => (LOGICAL, Giving(Intrinsic::Any, Scalar::Bool, Some(1))),
        "all" => (LOGICAL, Giving(Intrinsic::All, Scalar::Bool, Some(1))),
        "not" => (LOGICAL, Body::Not),
        _ => return None,
    })
}

fn packing(name: &str) -> Option<Row> {
    let cast = |scalar| Body::Giving(Intrinsic::Bitcast, scalar, None);
    let pack = |function| Body::Giving(function, Scalar::Uint, Some(1));
    let unpack = |function, size| Body::Giving(function, Scalar::Float, Some(size));
    Some(match name {
        "floatBitsToInt" => (&[(&[FLOATS], BIT_ENCODING)], cast(Scalar::Int)),
        "floatBitsToUint" => (&[(&[FLOATS], BIT_ENCODING)], cast(Scalar::Uint)),
        "intBitsToFloat" => (&[(&[INTS], BIT_ENCODING)], cast(Scalar::Float)),
        "uintBitsToFloat" => (&[(&[UINTS], BIT_ENCODING)], cast(Scalar::Float)),
        "packSnorm2x16" => (&[(&[VEC2], PACKING_16)], pack(Intrinsic::PackSnorm2x16)),
        "packUnorm2x16" => (&[(&[VEC2], PACKING_UNORM_16)], pack(Intrinsic::PackUnorm2x16)),
        "packHalf2x16" => (&[(&[VEC2], PACKING_16)], pack(Intrinsic::PackHalf2x16)),
        "packSnorm4x8" => (&[(&[VEC4], PACKING_8)], pack(Intrinsic::PackSnorm4x8)),
        "packUnorm4x8" => (&[(&[VEC4], PACKING_8)], pack(Intrinsic::PackUnorm4x8)),
        "unpackSnorm2x16" => (&[(&[UINT], PACKING_16)], unpack(Intrinsic::UnpackSnorm2x16, 2)),
        "unpackUnorm2x16" => (&[(&[UINT], PACKING_UNORM_16)], unpack(Intrinsic::UnpackUnorm2x16, 2)),
        "unpackHalf2x16" => (&[(&[UINT], PACKING_16)], unpack(Intrinsic::UnpackHalf2x16, 2)),
        "unpackSnorm4x8" => (&[(&[UINT], PACKING_8)], unpack(Intrinsic::UnpackSnorm4x8, 4)),
        "unpackUnorm4x8" => (&[(&[UINT], PACKING_8)], unpack(Intrinsic::UnpackUnorm4x8, 4)),
        "packDouble2x32" => (
            &[(&[Pattern::Fixed(Scalar::Uint, 2)], DOUBLES)],
            Body::Giving(Intrinsic::PackDouble, Scalar::Double, Some(1)),
        ),
        "unpackDouble2x32" => (
            &[(&[Pattern::Fixed(Scalar::Double, 1)], DOUBLES)],
            Body::Giving(Intrinsic::UnpackDouble, Scalar::Uint, Some(2)),
        ),
        _ => return None,
    })
}

fn integer(name: &str) -> Option<Row> {
    use Body::{Componentwise, Counting, Formula};
    const OUT_INTS: Pattern = Pattern::Output(Scalar::Int);
    const OUT_UINTS: Pattern = Pattern::Output(Scalar::Uint);
    const EITHER: &[Signature] = &[(&[INTS], GPU_SHADER_5), (&[UINTS], GPU_SHADER_5)];
    const EXTRACT: &[Signature] = &[(&[INTS, INT, INT], GPU_SHADER_5), (&[UINTS, INT, INT], GPU_SHADER_5)];
    const INSERT: &[Signature] = &[(&[INTS, INTS, INT, INT], GPU_SHADER_5), (&[UINTS, UINTS, INT, INT], GPU_SHADER_5)];
    const CARRYING: &[Signature] = &[(&[UINTS, UINTS, OUT_UINTS], GPU_SHADER_5)];
    Some(match name {
        "bitfieldExtract" => (EXTRACT, Formula(formulas::bitfield)),
        "bitfieldInsert" => (INSERT, Formula(formulas::bitfield)),
        "bitfieldReverse" => (EITHER, Componentwise(Intrinsic::BitfieldReverse)),
        "bitCount" => (EITHER, Counting(Intrinsic::BitCount)),
        "findLSB" => (EITHER, Counting(Intrinsic::FindLsb)),
        "findMSB" => (EITHER, Counting(Intrinsic::FindMsb)),
        "uaddCarry" => (CARRYING, Formula(formulas::add_with_carry)),
        "usubBorrow" => (CARRYING, Formula(formulas::subtract_with_borrow)),
        "umulExtended" => {
            (&[(&[UINTS, UINTS, OUT_UINTS, OUT_UINTS], GPU_SHADER_5)], Formula(formulas::multiply_extended))
        }
        "imulExtended" => (&[(&[INTS, INTS, OUT_INTS, OUT_INTS], GPU_SHADER_5)], Formula(formulas::multiply_extended)),
        _ => return None,
    })
}

fn special(name: &str, stage: Stage) -> Option<Row> {
    const DERIVATIVE: &[Signature] = &[(&[FLOATS], DERIVATIVES)];
    const STREAM: &[Signature] = &[(&[INT], GPU_SHADER_5)];
    let (emit, end) = (Body::Stage(StageFunction::EmitVertex), Body::Stage(StageFunction::EndPrimitive));
    let interpolate = |function| Body::Stage(StageFunction::Interpolate(function));
    Some(match (name, stage) {
        ("noise1", _) => (NOISE, Body::Zero(1)),
        ("noise2", _) => (NOISE, Body::Zero(2)),
        ("noise3", _) => (NOISE, Body::Zero(3)),
        ("noise4", _) => (NOISE, Body::Zero(4)),
        ("dFdx", Stage::Fragment) => (DERIVATIVE, Body::Componentwise(Intrinsic::DerivativeX)),
        ("dFdy", Stage::Fragment) => (DERIVATIVE, Body::Componentwise(Intrinsic::DerivativeY)),
        ("fwidth", Stage::Fragment) => (DERIVATIVE, Body::Componentwise(Intrinsic::DerivativeWidth)),
        ("EmitVertex", Stage::Geometry) => (&[(&[], GLSL_150)], emit),
        ("EndPrimitive", Stage::Geometry) => (&[(&[], GLSL_150)], end),
        ("EmitStreamVertex", Stage::Geometry) => (STREAM, emit),
        ("EndStreamPrimitive", Stage::Geometry) => (STREAM, end),
        ("barrier", Stage::TessellationControl) => (&[(&[], GLSL_150)], Body::Stage(StageFunction::Barrier)),
        ("interpolateAtCentroid", Stage::Fragment) => {
            (&[(&[FLOATS], GPU_SHADER_5)], interpolate(Intrinsic::InterpolateAtCentroid))
        }
        ("interpolateAtSample", Stage::Fragment) => {
            (&[(&[FLOATS, INT], GPU_SHADER_5)], interpolate(Intrinsic::InterpolateAtSample))
        }
        ("interpolateAtOffset", Stage::Fragment) => {
            (&[(&[FLOATS, VEC2], GPU_SHADER_5)], interpolate(Intrinsic::InterpolateAtOffset))
        }
        _ => return None,
    })
}

impl Overloads {
    pub fn versions(&self) -> impl Iterator<Item = Since> {
        self.signatures.iter().map(|(_, since)| *since)
    }

    /// The overloads that have the shapes of these arguments. Their scalar types may yet differ.
    pub fn candidates(&self, arguments: &[Type]) -> impl Iterator<Item = (Vec<Parameter>, Since)> {
        // Without a double among the arguments, an overload with floats is always the better match.
        let needs_doubles = self.has_doubles && arguments.iter().any(|ty| ty.scalar() == Some(Scalar::Double));
        let plain = self
            .signatures
            .iter()
            .filter_map(|(patterns, since)| Some((instantiate(patterns, arguments, Scalar::Float)?, *since)));
        let twins = if needs_doubles { self.signatures } else { &[] };
        let twins = twins.iter().filter_map(|(patterns, _)| instantiate(patterns, arguments, Scalar::Double));
        plain.chain(twins.filter(|twin| twin[0].ty.scalar() == Some(Scalar::Double)).map(|twin| (twin, DOUBLES)))
    }
}

impl Body {
    /// The value of a call, if it has one. The arguments have the types of a candidate.
    pub fn apply(self, builder: &mut Builder, mut arguments: Vec<Expression>) -> Option<Expression> {
        Some(match self {
            Body::Componentwise(function) if arguments[0].ty.columns() > 1 => {
                make::intrinsic(function, arguments[0].ty.clone(), arguments)
            }
            Body::Componentwise(Intrinsic::DerivativeX | Intrinsic::DerivativeY | Intrinsic::DerivativeWidth)
                if arguments[0].as_constant().is_some() =>
            {
                make::zero(&arguments[0].ty)
            }
            Body::Componentwise(function) => make::componentwise(function, arguments),
            Body::Giving(function, scalar, size) => {
                make::intrinsic(function, Type::vector(scalar, size.unwrap_or(arguments[0].ty.rows())), arguments)
            }
            Body::Counting(function) => make::convert(make::componentwise(function, arguments), Scalar::Int),
            Body::Compare(operator) => make::binary(operator, arguments.remove(0), arguments.remove(0)),
            Body::Not => make::unary(Unary::Not, arguments.remove(0)),
            Body::Zero(size) => builder.store(make::zero(&Type::vector(Scalar::Float, size))),
            Body::Formula(formula) => formula(&mut formulas::Call::new(builder, arguments)),
            Body::Stage(_) => return None,
        })
    }
}
