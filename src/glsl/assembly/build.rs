//! Shorthands over `make` for the four-float registers of assembly programs.

use crate::ir::{Expression, Intrinsic, Literal};
use crate::make::{self, float};
use crate::types::{Scalar, Type};

pub(super) fn constant<const N: usize>(components: [f32; N]) -> Expression {
    make::constant(Type::vector(Scalar::Float, N as u8), &components.map(Literal::Float))
}

/// A vec4 from scalars and vectors.
pub(super) fn vec4(parts: impl Into<Vec<Expression>>) -> Expression {
    make::construct(Type::VEC4, parts.into())
}

/// The first `size` components.
pub(super) fn first(vector: &Expression, size: u8) -> Expression {
    make::leading(vector.clone(), size)
}

pub(super) fn component(vector: &Expression, index: u8) -> Expression {
    make::swizzle(vector.clone(), &[index])
}

pub(super) fn call<const N: usize>(intrinsic: Intrinsic, arguments: [Expression; N]) -> Expression {
    match intrinsic {
        Intrinsic::Dot => make::intrinsic(intrinsic, Type::FLOAT, arguments.into()),
        Intrinsic::Any => make::intrinsic(intrinsic, Type::BOOL, arguments.into()),
        _ => make::componentwise(intrinsic, arguments.into()),
    }
}

pub(super) fn clamp(value: Expression, least: f32, greatest: f32) -> Expression {
    call(Intrinsic::Clamp, [value, float(least), float(greatest)])
}
