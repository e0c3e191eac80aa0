//! Expressions. They have no effects and no implicit conversions: operands already have the types described here.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{GlobalId, LocalId};
use crate::types::{Scalar, Type};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Literal {
    Bool(bool),
    Int(i32),
    Uint(u32),
    Float(f32),
    Double(f64),
}

impl Literal {
    pub fn scalar(self) -> Scalar {
        match self {
            Literal::Bool(_) => Scalar::Bool,
            Literal::Int(_) => Scalar::Int,
            Literal::Uint(_) => Scalar::Uint,
            Literal::Float(_) => Scalar::Float,
            Literal::Double(_) => Scalar::Double,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expression {
    pub ty: Type,
    pub kind: Kind,
}

impl Expression {
    pub fn new(ty: Type, kind: Kind) -> Expression {
        Expression { ty, kind }
    }

    pub fn literal(value: Literal) -> Expression {
        Expression::new(Type::Scalar(value.scalar()), Kind::Constant(Arc::new([value])))
    }

    pub fn as_constant(&self) -> Option<&[Literal]> {
        match &self.kind {
            Kind::Constant(components) => Some(components),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    /// All scalars of a value of any type, in order: columns, elements, members. Floats may be infinite or NaN.
    Constant(Arc<[Literal]>),
    Global(GlobalId),
    Local(LocalId),
    /// An element, column or component of any value, by an int or uint. A constant index is in range.
    Index(Box<Expression>, Box<Expression>),
    Member(Box<Expression>, u32),
    /// Components of a vector. The expression's type tells how many of the four count (one to four).
    Swizzle(Box<Expression>, [u8; 4]),
    /// A vector from one scalar of its component type.
    Splat(Box<Expression>),
    /// A vector from scalars and vectors that fill it exactly, a matrix from its columns, an array or a structure.
    Construct(Vec<Expression>),
    /// A scalar or vector, never a matrix, with each component converted as a constructor does.
    Convert(Box<Expression>),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
    /// Condition, value if true, value if false. The values are scalars or vectors, and both may be evaluated.
    /// The condition is a bool, or a vector of their size.
    Select(Box<[Expression; 3]>),
    Intrinsic(Intrinsic, Vec<Expression>),
    Texture(Box<Texture>),
}

/// Operators on each component of a scalar or vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unary {
    /// Also of unsigned integers, where it wraps.
    Negate,
    Not,
    Complement,
}

/// Operators on each component of two scalars or vectors of one type, but for `Product` and the shifts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// An integer divisor may be zero, but not a constant zero.
    Divide,
    /// Of integers.
    Remainder,
    /// Matrix times matrix, vector or scalar, or vector times matrix.
    Product,
    /// The right operand is unsigned, and of the left one's size.
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    /// Of bools. Both operands may be evaluated.
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// GLSL's functions of the same names. All arguments have one type (scalars are already splatted), unless noted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Intrinsic {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Pow,
    Exp,
    Log,
    Exp2,
    Log2,
    Sqrt,
    InverseSqrt,
    Abs,
    Sign,
    Floor,
    Ceil,
    Trunc,
    RoundEven,
    Fract,
    Min,
    Max,
    Clamp,
    Mix,
    Fma,
    /// The exponents are ints.
    Ldexp,
    FrexpMantissa,
    /// Gives ints.
    FrexpExponent,
    IsNan,
    IsInf,
    // These take vectors only.
    Length,
    Dot,
    Cross,
    Normalize,
    Any,
    All,
    // These take a matrix.
    Transpose,
    Determinant,
    Inverse,
    DerivativeX,
    DerivativeY,
    DerivativeWidth,
    /// Reinterprets 32-bit components as those of the expression's type.
    Bitcast,
    PackSnorm2x16,
    PackUnorm2x16,
    PackHalf2x16,
    PackSnorm4x8,
    PackUnorm4x8,
    UnpackSnorm2x16,
    UnpackUnorm2x16,
    UnpackHalf2x16,
    UnpackSnorm4x8,
    UnpackUnorm4x8,
    /// A double from a uvec2, the low word first.
    PackDouble,
    UnpackDouble,
    // These give the type of their first argument, which is signed or unsigned.
    BitCount,
    BitfieldReverse,
    FindLsb,
    FindMsb,
    /// The upper 32 bits of a product.
    MultiplyHigh,
    /// The last two arguments of these, the offset and the number of bits, are each one uint.
    BitfieldExtract,
    BitfieldInsert,
    /// The first argument of these is an input global under any indices into arrays and matrices. An input that
    /// nothing feeds has become a private global, which has the same value everywhere.
    InterpolateAtCentroid,
    /// The second argument is an int.
    InterpolateAtSample,
    /// The second argument is a vec2.
    InterpolateAtOffset,
}

/// Any use of a sampler.
///
/// A lookup gives four components of the sampler's scalar type. A comparison gives a float, or a vec4 in the old
/// `shadow*` functions, where DEPTH_TEXTURE_MODE spreads the result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Texture {
    /// A uniform global, or an `Index` of one.
    pub sampler: Expression,
    pub lookup: Lookup,
    /// A constant texel offset. Unused axes are zero.
    pub offset: Option<[i32; 3]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Lookup {
    /// The coordinate has `Sampler::coordinates` floats, layer last, in texels for a rectangle.
    /// It and the depth reference are already divided in a projective lookup.
    Sample { coordinate: Expression, reference: Option<Expression>, level: Level },
    /// Integer coordinates, and the level or sample; rectangles and buffers have neither.
    Fetch { coordinate: Expression, level_or_sample: Option<Expression> },
    /// `textureSize`.
    Size { level: Option<Expression> },
    /// One component of four texels, or four comparisons. `offset` is an ivec2 that is not constant.
    Gather { coordinate: Expression, reference: Option<Expression>, component: u8, offset: Option<Expression> },
    /// `textureQueryLod`, a vec2. The coordinate has `Sampler::axes` floats.
    Lod { coordinate: Expression },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Level {
    /// Only in the fragment stage, as is `Bias`.
    Automatic,
    Bias(Expression),
    Exact(Expression),
    Gradient(Expression, Expression),
}

impl Expression {
    pub fn for_each_operand(&self, visit: &mut dyn FnMut(&Expression)) {
        match &self.kind {
            Kind::Constant(_) | Kind::Global(_) | Kind::Local(_) => {}
            Kind::Member(value, _)
            | Kind::Swizzle(value, _)
            | Kind::Splat(value)
            | Kind::Convert(value)
            | Kind::Unary(_, value) => visit(value),
            Kind::Index(left, right) | Kind::Binary(_, left, right) => {
                visit(left);
                visit(right);
            }
            Kind::Construct(operands) | Kind::Intrinsic(_, operands) => operands.iter().for_each(visit),
            Kind::Select(operands) => operands.iter().for_each(visit),
            Kind::Texture(texture) => texture.operands().for_each(visit),
        }
    }

    /// The same operation on other operands of the same types.
    pub fn map_operands(&self, map: &mut dyn FnMut(&Expression) -> Expression) -> Expression {
        let kind = match &self.kind {
            Kind::Constant(_) | Kind::Global(_) | Kind::Local(_) => self.kind.clone(),
            Kind::Index(base, index) => Kind::Index(map(base).into(), map(index).into()),
            Kind::Member(base, member) => Kind::Member(map(base).into(), *member),
            Kind::Swizzle(base, pattern) => Kind::Swizzle(map(base).into(), *pattern),
            Kind::Splat(value) => Kind::Splat(map(value).into()),
            Kind::Construct(parts) => Kind::Construct(parts.iter().map(map).collect()),
            Kind::Convert(value) => Kind::Convert(map(value).into()),
            Kind::Unary(operator, value) => Kind::Unary(*operator, map(value).into()),
            Kind::Binary(operator, left, right) => Kind::Binary(*operator, map(left).into(), map(right).into()),
            Kind::Select(parts) => Kind::Select(parts.each_ref().map(map).into()),
            Kind::Intrinsic(function, arguments) => Kind::Intrinsic(*function, arguments.iter().map(map).collect()),
            Kind::Texture(texture) => Kind::Texture(texture.map_operands(map).into()),
        };
        Expression::new(self.ty.clone(), kind)
    }
}

impl Texture {
    fn operands(&self) -> impl Iterator<Item = &Expression> {
        let of_lookup = match &self.lookup {
            Lookup::Sample { coordinate, reference, level } => {
                let (first, second) = match level {
                    Level::Automatic => (None, None),
                    Level::Bias(value) | Level::Exact(value) => (Some(value), None),
                    Level::Gradient(along_x, along_y) => (Some(along_x), Some(along_y)),
                };
                [Some(coordinate), reference.as_ref(), first, second]
            }
            Lookup::Fetch { coordinate, level_or_sample } => [Some(coordinate), level_or_sample.as_ref(), None, None],
            Lookup::Size { level } => [level.as_ref(), None, None, None],
            Lookup::Gather { coordinate, reference, offset, .. } => {
                [Some(coordinate), reference.as_ref(), offset.as_ref(), None]
            }
            Lookup::Lod { coordinate } => [Some(coordinate), None, None, None],
        };
        [&self.sampler].into_iter().chain(of_lookup.into_iter().flatten())
    }

    fn map_operands(&self, map: &mut dyn FnMut(&Expression) -> Expression) -> Texture {
        let lookup = match &self.lookup {
            Lookup::Sample { coordinate, reference, level } => Lookup::Sample {
                coordinate: map(coordinate),
                reference: reference.as_ref().map(&mut *map),
                level: match level {
                    Level::Automatic => Level::Automatic,
                    Level::Bias(bias) => Level::Bias(map(bias)),
                    Level::Exact(level) => Level::Exact(map(level)),
                    Level::Gradient(along_x, along_y) => Level::Gradient(map(along_x), map(along_y)),
                },
            },
            Lookup::Fetch { coordinate, level_or_sample } => {
                Lookup::Fetch { coordinate: map(coordinate), level_or_sample: level_or_sample.as_ref().map(&mut *map) }
            }
            Lookup::Size { level } => Lookup::Size { level: level.as_ref().map(&mut *map) },
            Lookup::Gather { coordinate, reference, component, offset } => Lookup::Gather {
                coordinate: map(coordinate),
                reference: reference.as_ref().map(&mut *map),
                component: *component,
                offset: offset.as_ref().map(&mut *map),
            },
            Lookup::Lod { coordinate } => Lookup::Lod { coordinate: map(coordinate) },
        };
        Texture { sampler: map(&self.sampler), lookup, offset: self.offset }
    }
}
