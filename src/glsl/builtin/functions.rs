//! The table of built-in functions other than texture lookups (GLSL 3.30 §8).

use super::formulas::{self, Formula};
use crate::ir::{Binary, Direction, Expression, Intrinsic, Statement, Unary};
use crate::language::{ALWAYS, DESKTOP, GLSL_120, GLSL_130, GLSL_150, NEVER, Since, since};
use crate::make::{self, Builder};
use crate::options::Extensions;
use crate::shader::Parameter;
use crate::types::{Scalar, Stage, Type};

/// The type of a parameter, in terms of the call's own shapes.
#[derive(Clone, Copy)]
enum Pattern {
    /// A scalar or vector. All such parameters of a call have one size.
    Generic(Scalar),
    /// Like `Generic`, but no scalar.
    Vector(Scalar),
    Fixed(Scalar, u8),
    /// A float vector whose size is free.
    AnyVector,
    /// The type of the first argument, which is a matrix.
    Matrix,
    SquareMatrix,
    /// Like `Generic(Float)`, for an `out` parameter.
    Output,
}

#[derive(Clone, Copy)]
pub enum Body {
    Componentwise(Intrinsic),
    /// An intrinsic whose result has this scalar type, and this size or else that of its argument.
    Giving(Intrinsic, Scalar, Option<u8>),
    Compare(Binary),
    Not,
    /// Noise is zero, as GLSL 4.40 came to define it, but is no constant expression.
    Zero(u8),
    Formula(Formula),
    EmitVertex,
    EndPrimitive,
}

type Signature = (&'static [Pattern], Since);

const FLOATS: Pattern = Pattern::Generic(Scalar::Float);
const INTS: Pattern = Pattern::Generic(Scalar::Int);
const UINTS: Pattern = Pattern::Generic(Scalar::Uint);
const BOOLS: Pattern = Pattern::Generic(Scalar::Bool);
const FLOAT: Pattern = Pattern::Fixed(Scalar::Float, 1);
const INT: Pattern = Pattern::Fixed(Scalar::Int, 1);
const UINT: Pattern = Pattern::Fixed(Scalar::Uint, 1);
const VEC2: Pattern = Pattern::Fixed(Scalar::Float, 2);
const VEC3: Pattern = Pattern::Fixed(Scalar::Float, 3);
const VEC4: Pattern = Pattern::Fixed(Scalar::Float, 4);

const BIT_ENCODING: Since = since(330, 300).or(Extensions::ARB_shader_bit_encoding);
const PACKING_16: Since = since(420, 300).or(Extensions::ARB_shading_language_packing);
const PACKING_8: Since = Since { es: NEVER, ..PACKING_16 };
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
    pub body: Body,
}

pub fn find(name: &str, stage: Stage) -> Option<Overloads> {
    let (signatures, body) =
        arithmetic(name).or_else(|| geometric(name)).or_else(|| bits(name)).or_else(|| special(name, stage))?;
    Some(Overloads { signatures, body })
}

type Row = (&'static [Signature], Body);

fn arithmetic(name: &str) -> Option<Row> {
    use Body::{Componentwise, Formula, Giving};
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
        "modf" => (&[(&[FLOATS, Pattern::Output], GLSL_130)], Formula(formulas::modf)),
        "min" => (EXTREME, Componentwise(Intrinsic::Min)),
        "max" => (EXTREME, Componentwise(Intrinsic::Max)),
        "clamp" => (CLAMP, Componentwise(Intrinsic::Clamp)),
        "mix" => (MIX, Formula(formulas::mix)),
        "step" => (&[(&[FLOATS; 2], ALWAYS), (&[FLOAT, FLOATS], ALWAYS)], Formula(formulas::step)),
        "smoothstep" => (&[(&[FLOATS; 3], ALWAYS), (&[FLOAT, FLOAT, FLOATS], ALWAYS)], Formula(formulas::smoothstep)),
        "isnan" => (ONE_130, Giving(Intrinsic::IsNan, Scalar::Bool, None)),
        "isinf" => (ONE_130, Giving(Intrinsic::IsInf, Scalar::Bool, None)),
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
        "determinant" => (SQUARE_150, Giving(Intrinsic::Determinant, Scalar::Float, Some(1))),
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

fn bits(name: &str) -> Option<Row> {
    let cast = |scalar| Body::Giving(Intrinsic::Bitcast, scalar, None);
    let pack = |function| Body::Giving(function, Scalar::Uint, Some(1));
    let unpack = |function, size| Body::Giving(function, Scalar::Float, Some(size));
    Some(match name {
        "floatBitsToInt" => (&[(&[FLOATS], BIT_ENCODING)], cast(Scalar::Int)),
        "floatBitsToUint" => (&[(&[FLOATS], BIT_ENCODING)], cast(Scalar::Uint)),
        "intBitsToFloat" => (&[(&[INTS], BIT_ENCODING)], cast(Scalar::Float)),
        "uintBitsToFloat" => (&[(&[UINTS], BIT_ENCODING)], cast(Scalar::Float)),
        "packSnorm2x16" => (&[(&[VEC2], PACKING_16)], pack(Intrinsic::PackSnorm2x16)),
        "packUnorm2x16" => (&[(&[VEC2], PACKING_16)], pack(Intrinsic::PackUnorm2x16)),
        "packHalf2x16" => (&[(&[VEC2], PACKING_16)], pack(Intrinsic::PackHalf2x16)),
        "packSnorm4x8" => (&[(&[VEC4], PACKING_8)], pack(Intrinsic::PackSnorm4x8)),
        "packUnorm4x8" => (&[(&[VEC4], PACKING_8)], pack(Intrinsic::PackUnorm4x8)),
        "unpackSnorm2x16" => (&[(&[UINT], PACKING_16)], unpack(Intrinsic::UnpackSnorm2x16, 2)),
        "unpackUnorm2x16" => (&[(&[UINT], PACKING_16)], unpack(Intrinsic::UnpackUnorm2x16, 2)),
        "unpackHalf2x16" => (&[(&[UINT], PACKING_16)], unpack(Intrinsic::UnpackHalf2x16, 2)),
        "unpackSnorm4x8" => (&[(&[UINT], PACKING_8)], unpack(Intrinsic::UnpackSnorm4x8, 4)),
        "unpackUnorm4x8" => (&[(&[UINT], PACKING_8)], unpack(Intrinsic::UnpackUnorm4x8, 4)),
        _ => return None,
    })
}

fn special(name: &str, stage: Stage) -> Option<Row> {
    const DERIVATIVE: &[Signature] = &[(&[FLOATS], DERIVATIVES)];
    Some(match (name, stage) {
        ("noise1", _) => (NOISE, Body::Zero(1)),
        ("noise2", _) => (NOISE, Body::Zero(2)),
        ("noise3", _) => (NOISE, Body::Zero(3)),
        ("noise4", _) => (NOISE, Body::Zero(4)),
        ("dFdx", Stage::Fragment) => (DERIVATIVE, Body::Componentwise(Intrinsic::DerivativeX)),
        ("dFdy", Stage::Fragment) => (DERIVATIVE, Body::Componentwise(Intrinsic::DerivativeY)),
        ("fwidth", Stage::Fragment) => (DERIVATIVE, Body::Componentwise(Intrinsic::DerivativeWidth)),
        ("EmitVertex", Stage::Geometry) => (&[(&[], GLSL_150)], Body::EmitVertex),
        ("EndPrimitive", Stage::Geometry) => (&[(&[], GLSL_150)], Body::EndPrimitive),
        _ => return None,
    })
}

impl Overloads {
    pub fn versions(&self) -> impl Iterator<Item = Since> {
        self.signatures.iter().map(|(_, since)| *since)
    }

    /// The overloads that have the shapes of these arguments. Their scalar types may yet differ.
    pub fn candidates(&self, arguments: &[Type]) -> impl Iterator<Item = (Vec<Parameter>, Since)> {
        self.signatures.iter().filter_map(|(patterns, since)| Some((instantiate(patterns, arguments)?, *since)))
    }
}

fn instantiate(patterns: &[Pattern], arguments: &[Type]) -> Option<Vec<Parameter>> {
    let mut shared_size = None;
    let parameter = |(pattern, argument): (&Pattern, &Type)| {
        let mut size = || *shared_size.get_or_insert(argument.rows());
        let first = &arguments[0];
        let ty = match *pattern {
            Pattern::Generic(scalar) => Type::vector(scalar, size()),
            Pattern::Vector(scalar) => Type::Vector(scalar, size()),
            Pattern::Fixed(scalar, size) => Type::vector(scalar, size),
            Pattern::AnyVector => Type::Vector(Scalar::Float, argument.rows()),
            Pattern::Matrix => Type::matrix(first.columns(), first.rows()),
            Pattern::SquareMatrix => Type::matrix(first.columns(), first.columns()),
            Pattern::Output => return Parameter::new(Type::vector(Scalar::Float, size()), Direction::Out),
        };
        Parameter::new(ty, Direction::In)
    };
    (patterns.len() == arguments.len()).then(|| patterns.iter().zip(arguments).map(parameter).collect())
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
            Body::Compare(operator) => make::binary(operator, arguments.remove(0), arguments.remove(0)),
            Body::Not => make::unary(Unary::Not, arguments.remove(0)),
            Body::Zero(size) => builder.store(make::zero(&Type::vector(Scalar::Float, size))),
            Body::Formula(formula) => formula(&mut formulas::Call { builder, arguments: arguments.into_iter() }),
            Body::EmitVertex | Body::EndPrimitive => {
                let emits = matches!(self, Body::EmitVertex);
                builder.block.push(if emits { Statement::EmitVertex(0) } else { Statement::EndPrimitive(0) });
                return None;
            }
        })
    }
}
