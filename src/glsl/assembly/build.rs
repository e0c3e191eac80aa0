//! Builds the IR's expressions on floats. A scalar operand is spread to the size of the others.

use crate::ir::{Binary, Expression, Intrinsic, Kind, Literal, Unary};
use crate::types::{Scalar, Type};

pub(super) fn float(value: f32) -> Expression {
    Expression::literal(Literal::Float(value))
}

pub(super) fn constant(ty: Type, components: impl IntoIterator<Item = f32>) -> Expression {
    Expression::new(ty, Kind::Constant(components.into_iter().map(Literal::Float).collect()))
}

pub(super) fn splat(value: Expression, size: u8) -> Expression {
    match value.ty {
        Type::Scalar(scalar) if size > 1 => Expression::new(Type::Vector(scalar, size), Kind::Splat(Box::new(value))),
        _ => value,
    }
}

/// A vec4 from scalars and vectors.
pub(super) fn vec4(parts: impl Into<Vec<Expression>>) -> Expression {
    Expression::new(Type::VEC4, Kind::Construct(parts.into()))
}

pub(super) fn swizzle(vector: &Expression, indices: &[u8]) -> Expression {
    let pattern = std::array::from_fn(|at| indices.get(at).copied().unwrap_or(0));
    Expression::new(Type::vector(Scalar::Float, indices.len() as u8), Kind::Swizzle(Box::new(vector.clone()), pattern))
}

/// The first `size` components.
pub(super) fn first(vector: &Expression, size: u8) -> Expression {
    swizzle(vector, &[0, 1, 2, 3][..size.into()])
}

pub(super) fn component(vector: &Expression, index: u8) -> Expression {
    swizzle(vector, &[index])
}

pub(super) fn element(array: Expression, index: Expression) -> Expression {
    Expression::new(array.ty.innermost().clone(), Kind::Index(Box::new(array), Box::new(index)))
}

pub(super) fn negate(value: Expression) -> Expression {
    Expression::new(value.ty.clone(), Kind::Unary(Unary::Negate, Box::new(value)))
}

pub(super) fn convert(value: Expression, scalar: Scalar) -> Expression {
    Expression::new(value.ty.with_scalar(scalar), Kind::Convert(Box::new(value)))
}

pub(super) fn binary(operator: Binary, left: Expression, right: Expression) -> Expression {
    let size = left.ty.rows().max(right.ty.rows());
    let (left, right) = (splat(left, size), splat(right, size));
    let compares = matches!(operator, Binary::Equal | Binary::Less | Binary::Greater | Binary::GreaterEqual);
    let ty = if compares { left.ty.with_scalar(Scalar::Bool) } else { left.ty.clone() };
    Expression::new(ty, Kind::Binary(operator, Box::new(left), Box::new(right)))
}

pub(super) fn multiply(left: Expression, right: Expression) -> Expression {
    binary(Binary::Multiply, left, right)
}

pub(super) fn select(condition: Expression, accept: Expression, reject: Expression) -> Expression {
    Expression::new(accept.ty.clone(), Kind::Select(Box::new([condition, accept, reject])))
}

pub(super) fn call<const N: usize>(intrinsic: Intrinsic, arguments: [Expression; N]) -> Expression {
    let size = arguments.iter().map(|argument| argument.ty.rows()).max().unwrap_or(1);
    let arguments = arguments.map(|argument| splat(argument, size));
    let ty = match intrinsic {
        Intrinsic::Dot => Type::FLOAT,
        Intrinsic::Any => Type::BOOL,
        _ => arguments[0].ty.clone(),
    };
    Expression::new(ty, Kind::Intrinsic(intrinsic, arguments.into()))
}

pub(super) fn clamp(value: Expression, least: f32, greatest: f32) -> Expression {
    call(Intrinsic::Clamp, [value, float(least), float(greatest)])
}
