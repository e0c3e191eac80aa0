//! The parameter lists of built-in functions, as patterns that a call's arguments fill in.

use crate::ir::Direction;
use crate::language::Since;
use crate::shader::Parameter;
use crate::types::{Scalar, Type};

/// The type of a parameter, in terms of the call's own shapes.
#[derive(Clone, Copy)]
pub enum Pattern {
    /// A scalar or vector. All such parameters of a call have one size.
    Generic(Scalar),
    /// Like `Generic`, but no scalar.
    Vector(Scalar),
    /// Like `Generic`, for an `out` parameter.
    Output(Scalar),
    Fixed(Scalar, u8),
    /// A float vector whose size is free.
    AnyVector,
    /// The shape of the first argument, which is a matrix.
    Matrix,
    SquareMatrix,
}

pub type Signature = (&'static [Pattern], Since);

pub const FLOATS: Pattern = Pattern::Generic(Scalar::Float);
pub const INTS: Pattern = Pattern::Generic(Scalar::Int);
pub const UINTS: Pattern = Pattern::Generic(Scalar::Uint);
pub const BOOLS: Pattern = Pattern::Generic(Scalar::Bool);
pub const FLOAT: Pattern = Pattern::Fixed(Scalar::Float, 1);
pub const INT: Pattern = Pattern::Fixed(Scalar::Int, 1);
pub const UINT: Pattern = Pattern::Fixed(Scalar::Uint, 1);
pub const VEC2: Pattern = Pattern::Fixed(Scalar::Float, 2);
pub const VEC3: Pattern = Pattern::Fixed(Scalar::Float, 3);
pub const VEC4: Pattern = Pattern::Fixed(Scalar::Float, 4);

/// The parameters that have the shapes of these arguments. `floating` is what the patterns' floats stand for.
pub fn instantiate(patterns: &[Pattern], arguments: &[Type], floating: Scalar) -> Option<Vec<Parameter>> {
    let mut shared_size = None;
    let parameter = |(pattern, argument): (&Pattern, &Type)| {
        let mut size = || *shared_size.get_or_insert(argument.rows());
        let first = &arguments[0];
        let ty = match *pattern {
            Pattern::Generic(scalar) | Pattern::Output(scalar) => Type::vector(scalar, size()),
            Pattern::Vector(scalar) => Type::Vector(scalar, size()),
            Pattern::Fixed(scalar, size) => Type::vector(scalar, size),
            Pattern::AnyVector => Type::Vector(Scalar::Float, argument.rows()),
            Pattern::Matrix => Type::matrix(first.columns(), first.rows()),
            Pattern::SquareMatrix => Type::matrix(first.columns(), first.columns()),
        };
        if matches!(ty, Type::Vector(_, 1) | Type::Matrix { columns: 1, .. }) {
            return None;
        }
        let widens = floating != Scalar::Float && ty.scalar() == Some(Scalar::Float);
        let direction = if matches!(pattern, Pattern::Output(_)) { Direction::Out } else { Direction::In };
        Some(Parameter::new(if widens { ty.with_scalar(floating) } else { ty }, direction))
    };
    (patterns.len() == arguments.len()).then(|| patterns.iter().zip(arguments).map(parameter).collect())?
}
