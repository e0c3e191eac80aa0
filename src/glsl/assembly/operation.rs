//! What each arithmetic instruction computes (ARB_vertex_program §2.14.5, ARB_fragment_program §3.11.5).
//!
//! The hardware of the time gave zero for zero times anything, and programs normalise zero vectors on the strength of
//! that. So reciprocals and logarithms here stop at the largest float, and make no infinities.

use super::build::{call, clamp, component, first, vec4};
use super::program::Opcode;
use crate::ir::{Binary, Expression, Intrinsic};
use crate::make::{binary, convert, float, select, splat};
use crate::types::Scalar;

/// The result as a vec4, from operands that are each a vec4. Lookups, `KIL` and `ARL` get their operand back.
pub(super) fn compute(opcode: Opcode, operands: &[Expression]) -> Expression {
    let vector = |index: usize| operands[index].clone();
    let scalar = |index: usize| component(&operands[index], 0);
    let magnitude = || call(Intrinsic::Abs, [scalar(0)]);
    let xyz = || [first(&operands[0], 3), first(&operands[1], 3)];
    let result = match opcode {
        Opcode::Mov | Opcode::Swz | Opcode::Arl | Opcode::Kil | Opcode::Tex | Opcode::Txb | Opcode::Txp => vector(0),
        Opcode::Abs => call(Intrinsic::Abs, [vector(0)]),
        Opcode::Flr => call(Intrinsic::Floor, [vector(0)]),
        Opcode::Frc => call(Intrinsic::Fract, [vector(0)]),
        Opcode::Add => vector(0) + vector(1),
        Opcode::Sub => vector(0) - vector(1),
        Opcode::Mul => vector(0) * vector(1),
        Opcode::Mad => vector(0) * vector(1) + vector(2),
        Opcode::Max => call(Intrinsic::Max, [vector(0), vector(1)]),
        Opcode::Min => call(Intrinsic::Min, [vector(0), vector(1)]),
        Opcode::Sge => convert(binary(Binary::GreaterEqual, vector(0), vector(1)), Scalar::Float),
        Opcode::Slt => convert(binary(Binary::Less, vector(0), vector(1)), Scalar::Float),
        Opcode::Cmp => select(binary(Binary::Less, vector(0), float(0.0)), vector(1), vector(2)),
        Opcode::Lrp => call(Intrinsic::Mix, [vector(2), vector(1), vector(0)]),
        Opcode::Dp3 => call(Intrinsic::Dot, xyz()),
        Opcode::Dp4 => call(Intrinsic::Dot, [vector(0), vector(1)]),
        Opcode::Dph => call(Intrinsic::Dot, xyz()) + component(&operands[1], 3),
        Opcode::Xpd => vec4([call(Intrinsic::Cross, xyz()), float(1.0)]),
        Opcode::Dst => distance_vector(&operands[0], &operands[1]),
        Opcode::Lit => lighting_coefficients(&operands[0]),
        Opcode::Cos => call(Intrinsic::Cos, [scalar(0)]),
        Opcode::Sin => call(Intrinsic::Sin, [scalar(0)]),
        Opcode::Scs => {
            vec4([call(Intrinsic::Cos, [scalar(0)]), call(Intrinsic::Sin, [scalar(0)]), float(0.0), float(1.0)])
        }
        Opcode::Ex2 => call(Intrinsic::Exp2, [scalar(0)]),
        Opcode::Lg2 => logarithm(magnitude()),
        Opcode::Pow => power(magnitude(), scalar(1)),
        Opcode::Rcp => finite(float(1.0) / scalar(0)),
        Opcode::Rsq => finite(call(Intrinsic::InverseSqrt, [magnitude()])),
        Opcode::Exp => {
            let whole = call(Intrinsic::Exp2, [call(Intrinsic::Floor, [scalar(0)])]);
            vec4([whole, call(Intrinsic::Fract, [scalar(0)]), call(Intrinsic::Exp2, [scalar(0)]), float(1.0)])
        }
        Opcode::Log => {
            let exponent = call(Intrinsic::Floor, [logarithm(magnitude())]);
            let mantissa = magnitude() / call(Intrinsic::Exp2, [exponent.clone()]);
            vec4([exponent, mantissa, logarithm(magnitude()), float(1.0)])
        }
    };
    splat(result, 4)
}

fn finite(value: Expression) -> Expression {
    clamp(value, f32::MIN, f32::MAX)
}

fn logarithm(value: Expression) -> Expression {
    finite(call(Intrinsic::Log2, [value]))
}

/// Zero to the power of zero is one.
fn power(base: Expression, exponent: Expression) -> Expression {
    select(binary(Binary::Equal, exponent.clone(), float(0.0)), float(1.0), call(Intrinsic::Pow, [base, exponent]))
}

fn distance_vector(left: &Expression, right: &Expression) -> Expression {
    vec4([float(1.0), component(left, 1) * component(right, 1), component(left, 2), component(right, 3)])
}

fn lighting_coefficients(operand: &Expression) -> Expression {
    let [diffuse, specular] = [0, 1].map(|index| call(Intrinsic::Max, [component(operand, index), float(0.0)]));
    let highlight = power(specular, clamp(component(operand, 3), -128.0, 128.0));
    let is_lit = binary(Binary::Greater, diffuse.clone(), float(0.0));
    vec4([float(1.0), diffuse, select(is_lit, highlight, float(0.0)), float(1.0)])
}
