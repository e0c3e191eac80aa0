//! Built-in functions written in terms of operators and intrinsics, by the specification's formulas.

use crate::ir::{Binary, Expression, Intrinsic};
use crate::make::{self, Builder, binary, componentwise, float};
use crate::types::{Scalar, Type};

pub type Formula = fn(&mut Call) -> Expression;

pub struct Call<'b> {
    builder: &'b mut Builder,
    arguments: std::vec::IntoIter<Expression>,
    /// The components of the first argument.
    scalar: Scalar,
}

impl<'b> Call<'b> {
    pub fn new(builder: &'b mut Builder, arguments: Vec<Expression>) -> Call<'b> {
        let scalar = arguments.first().and_then(|first| first.ty.scalar()).unwrap_or(Scalar::Float);
        Call { builder, arguments: arguments.into_iter(), scalar }
    }

    fn number(&self, value: f64) -> Expression {
        make::number(self.scalar, value)
    }

    /// The next argument, to be used once.
    fn next(&mut self) -> Expression {
        self.arguments.next().unwrap_or_else(|| float(0.0))
    }

    /// The next argument, to be used more than once.
    fn shared(&mut self) -> Expression {
        let argument = self.next();
        self.builder.share(argument)
    }
}

fn component_type(x: &Expression) -> Type {
    x.ty.scalar().map_or(Type::FLOAT, Type::Scalar)
}

fn dot_product(x: Expression, y: Expression) -> Expression {
    if x.ty.rows() == 1 { x * y } else { make::intrinsic(Intrinsic::Dot, component_type(&x), vec![x, y]) }
}

fn magnitude(x: Expression) -> Expression {
    make::intrinsic(if x.ty.rows() == 1 { Intrinsic::Abs } else { Intrinsic::Length }, component_type(&x), vec![x])
}

pub fn radians(call: &mut Call) -> Expression {
    call.next() * float(1f32.to_radians())
}

pub fn degrees(call: &mut Call) -> Expression {
    call.next() * float(1f32.to_degrees())
}

pub fn atan(call: &mut Call) -> Expression {
    let function = if call.arguments.len() == 2 { Intrinsic::Atan2 } else { Intrinsic::Atan };
    componentwise(function, call.arguments.by_ref().collect())
}

pub fn modulus(call: &mut Call) -> Expression {
    let (x, y) = (call.shared(), call.shared());
    x.clone() - y.clone() * componentwise(Intrinsic::Floor, vec![x / y])
}

pub fn modf(call: &mut Call) -> Expression {
    let (x, whole) = (call.shared(), call.next());
    call.builder.assign(whole.clone(), componentwise(Intrinsic::Trunc, vec![x.clone()]));
    // An infinity has no fraction, where subtraction would give NaN.
    make::select(binary(Binary::Equal, x.clone(), whole.clone()), make::zero(&x.ty), x - whole)
}

pub fn mix(call: &mut Call) -> Expression {
    let (x, y, weight) = (call.next(), call.next(), call.next());
    match weight.ty.scalar() {
        Some(Scalar::Bool) => make::select(weight, y, x),
        _ => componentwise(Intrinsic::Mix, vec![x, y, weight]),
    }
}

pub fn step(call: &mut Call) -> Expression {
    let (edge, x) = (call.next(), call.next());
    make::select(binary(Binary::Less, x, edge), call.number(0.0), call.number(1.0))
}

pub fn smoothstep(call: &mut Call) -> Expression {
    let (low, high, x) = (call.shared(), call.next(), call.next());
    let ramp =
        componentwise(Intrinsic::Clamp, vec![(x - low.clone()) / (high - low), call.number(0.0), call.number(1.0)]);
    let ramp = call.builder.share(ramp);
    ramp.clone() * ramp.clone() * (call.number(3.0) - call.number(2.0) * ramp)
}

pub fn length(call: &mut Call) -> Expression {
    magnitude(call.next())
}

pub fn distance(call: &mut Call) -> Expression {
    magnitude(call.next() - call.next())
}

pub fn dot(call: &mut Call) -> Expression {
    dot_product(call.next(), call.next())
}

pub fn normalize(call: &mut Call) -> Expression {
    let x = call.next();
    componentwise(if x.ty.rows() == 1 { Intrinsic::Sign } else { Intrinsic::Normalize }, vec![x])
}

pub fn faceforward(call: &mut Call) -> Expression {
    let (normal, incident, reference) = (call.shared(), call.next(), call.next());
    make::select(binary(Binary::Less, dot_product(reference, incident), call.number(0.0)), normal.clone(), -normal)
}

pub fn reflect(call: &mut Call) -> Expression {
    let (incident, normal) = (call.shared(), call.shared());
    incident.clone() - call.number(2.0) * dot_product(normal.clone(), incident) * normal
}

pub fn refract(call: &mut Call) -> Expression {
    let (incident, normal, ratio) = (call.shared(), call.shared(), call.shared());
    let cosine = call.builder.share(dot_product(normal.clone(), incident.clone()));
    let square =
        call.number(1.0) - ratio.clone() * ratio.clone() * (call.number(1.0) - cosine.clone() * cosine.clone());
    let square = call.builder.share(square);
    let root = componentwise(Intrinsic::Sqrt, vec![square.clone()]);
    let refracted = ratio.clone() * incident - (ratio * cosine + root) * normal;
    make::select(binary(Binary::Less, square, call.number(0.0)), make::zero(&refracted.ty), refracted)
}

pub fn matrix_comp_mult(call: &mut Call) -> Expression {
    let (x, y) = (call.next(), call.next());
    call.builder.each_component(Binary::Multiply, x, y)
}

pub fn outer_product(call: &mut Call) -> Expression {
    let (column, row) = (call.shared(), call.shared());
    let columns = make::parts(&row).into_iter().map(|factor| column.clone() * factor).collect();
    make::construct(Type::matrix(row.ty.rows(), column.ty.rows()).with_scalar(call.scalar), columns)
}

pub fn transpose(call: &mut Call) -> Expression {
    let matrix = call.next();
    make::intrinsic(
        Intrinsic::Transpose,
        Type::matrix(matrix.ty.rows(), matrix.ty.columns()).with_scalar(call.scalar),
        vec![matrix],
    )
}

pub fn determinant(call: &mut Call) -> Expression {
    make::intrinsic(Intrinsic::Determinant, Type::Scalar(call.scalar), vec![call.next()])
}

pub fn frexp(call: &mut Call) -> Expression {
    let (x, exponent) = (call.shared(), call.next());
    let value = make::intrinsic(Intrinsic::FrexpExponent, exponent.ty.clone(), vec![x.clone()]);
    call.builder.assign(exponent, value);
    componentwise(Intrinsic::FrexpMantissa, vec![x])
}

/// `bitfieldExtract` or `bitfieldInsert`, whose last two arguments place the field.
pub fn bitfield(call: &mut Call) -> Expression {
    let values = call.arguments.len() - 2;
    let function = if values == 1 { Intrinsic::BitfieldExtract } else { Intrinsic::BitfieldInsert };
    let mut arguments: Vec<_> = call.arguments.by_ref().take(values).collect();
    arguments.extend(call.arguments.by_ref().map(|bits| make::convert(bits, Scalar::Uint)));
    make::intrinsic(function, arguments[0].ty.clone(), arguments)
}

pub fn add_with_carry(call: &mut Call) -> Expression {
    let (x, y, carry) = (call.shared(), call.next(), call.next());
    let sum = call.builder.share(x.clone() + y);
    call.builder.assign(carry, make::convert(binary(Binary::Less, sum.clone(), x), Scalar::Uint));
    sum
}

pub fn subtract_with_borrow(call: &mut Call) -> Expression {
    let (x, y, borrow) = (call.shared(), call.shared(), call.next());
    call.builder.assign(borrow, make::convert(binary(Binary::Less, x.clone(), y.clone()), Scalar::Uint));
    x - y
}

pub fn multiply_extended(call: &mut Call) -> Expression {
    let (x, y, high, low) = (call.shared(), call.shared(), call.next(), call.next());
    call.builder.assign(high, componentwise(Intrinsic::MultiplyHigh, vec![x.clone(), y.clone()]));
    call.builder.assign(low, x * y);
    make::void()
}
