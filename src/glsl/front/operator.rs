//! The types that operators take and give, and implicit conversions (GLSL 4.10 §4.1.10, §5.9).

use super::Compiler;
use crate::ir::{Binary, Expression, Unary};
use crate::language::{GLSL_120, GLSL_130, GPU_SHADER_5, IMPLICIT_CONVERSIONS};
use crate::make;
use crate::preprocess::Token;
use crate::source::{Position, Result, fail};
use crate::types::{Scalar, Type};

/// The implicit conversions, in the languages that have them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conversion {
    Exact,
    FloatToDouble,
    IntegerToFloat,
    IntegerToDouble,
    /// GLSL 4.00 added it, and many earlier shaders rely on it.
    ToUnsigned,
}

impl Conversion {
    pub fn between(from: &Type, to: &Type) -> Option<Conversion> {
        if from == to {
            return Some(Conversion::Exact);
        }
        let conversion = Conversion::of_scalars(from.scalar()?, to.scalar()?)?;
        ((from.columns(), from.rows()) == (to.columns(), to.rows())).then_some(conversion)
    }

    fn of_scalars(from: Scalar, to: Scalar) -> Option<Conversion> {
        match (from, to) {
            (Scalar::Float, Scalar::Double) => Some(Conversion::FloatToDouble),
            (Scalar::Int | Scalar::Uint, Scalar::Float) => Some(Conversion::IntegerToFloat),
            (Scalar::Int | Scalar::Uint, Scalar::Double) => Some(Conversion::IntegerToDouble),
            (Scalar::Int, Scalar::Uint) => Some(Conversion::ToUnsigned),
            _ => None,
        }
    }
}

fn is_numeric(ty: &Type) -> bool {
    ty.scalar().is_some_and(|scalar| scalar != Scalar::Bool)
}

fn is_integer(ty: &Type) -> bool {
    ty.scalar().is_some_and(Scalar::is_integer)
}

fn is_scalar(ty: &Type) -> bool {
    matches!(ty, Type::Scalar(_))
}

/// Whether two types combine component by component.
fn are_conformable(left: &Type, right: &Type) -> bool {
    left.scalar() == right.scalar() && (left == right || is_scalar(left) || is_scalar(right))
}

/// The type of a product in the sense of linear algebra.
fn product_type(left: &Type, right: &Type) -> Option<Type> {
    let scalar = left.scalar().filter(|&scalar| Some(scalar) == right.scalar())?;
    match (left, right) {
        (matrix, Type::Scalar(_)) | (Type::Scalar(_), matrix) => Some(matrix.clone()),
        (&Type::Vector(_, size), matrix) => (size == matrix.rows()).then(|| Type::Vector(scalar, matrix.columns())),
        (matrix, &Type::Vector(_, size)) => (size == matrix.columns()).then(|| Type::Vector(scalar, matrix.rows())),
        _ => (left.columns() == right.rows()).then(|| Type::Matrix {
            scalar,
            columns: right.columns(),
            rows: left.rows(),
        }),
    }
}

fn binary_operator(text: &str) -> Binary {
    match text {
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "%" => Binary::Remainder,
        "<<" => Binary::ShiftLeft,
        ">>" => Binary::ShiftRight,
        "&" => Binary::BitAnd,
        "|" => Binary::BitOr,
        "^" => Binary::BitXor,
        "<" => Binary::Less,
        "<=" => Binary::LessEqual,
        ">" => Binary::Greater,
        ">=" => Binary::GreaterEqual,
        "==" => Binary::Equal,
        _ => Binary::NotEqual,
    }
}

impl Compiler<'_> {
    /// Converts a value to `ty` if that is implicit, and fails if it is not.
    pub(super) fn coerce(&self, value: Expression, ty: &Type, position: Position) -> Result<Expression> {
        let conversion = match Conversion::between(&value.ty, ty) {
            Some(Conversion::Exact) => return Ok(value),
            Some(conversion) => conversion,
            None => return fail(position, format!("expected a value of type {ty}, found {}", value.ty)),
        };
        let what = || format!("implicit conversion from {} to {ty}", value.ty);
        if conversion == Conversion::ToUnsigned && !self.language.has(GPU_SHADER_5) {
            self.object(position, &format!("{} has no {}", self.language.version, what()))?;
        } else if !self.language.has(IMPLICIT_CONVERSIONS) {
            self.require(position, IMPLICIT_CONVERSIONS, &what())?;
        }
        Ok(make::convert(value, ty.scalar().unwrap_or(Scalar::Float)))
    }

    /// Gives two operands one scalar type, where an implicit conversion can.
    pub(super) fn unify(
        &self,
        left: Expression,
        right: Expression,
        position: Position,
    ) -> Result<(Expression, Expression)> {
        let towards = |value: Expression, other: Option<Scalar>| match value.ty.scalar().zip(other) {
            Some((own, scalar)) if Conversion::of_scalars(own, scalar).is_some() => {
                let ty = value.ty.with_scalar(scalar);
                self.coerce(value, &ty, position)
            }
            _ => Ok(value),
        };
        let (left_scalar, right_scalar) = (left.ty.scalar(), right.ty.scalar());
        Ok((towards(left, right_scalar)?, towards(right, left_scalar)?))
    }

    pub(super) fn check_sized(&self, ty: &Type, position: Position) -> Result<()> {
        if ty.array_length() == Some(0) {
            return fail(position, "an array must have a declared size to be used as a whole");
        }
        Ok(())
    }

    /// Checks that a value can be assigned, compared or chosen as a whole.
    pub(super) fn check_whole_value(&mut self, ty: &Type, position: Position, verb: &str) -> Result<()> {
        if ty.scalar().is_some() {
            return Ok(());
        }
        if ty.contains_sampler() {
            return fail(position, format!("cannot {verb} samplers"));
        }
        if ty.array_length().is_some() {
            self.require(position, GLSL_120, "operators on whole arrays")?;
        }
        self.check_sized(ty, position)?;
        self.spend_on(ty, position)
    }

    pub(super) fn unary_operation(&mut self, operator: Token, value: Expression) -> Result<Expression> {
        match operator.text {
            "+" if is_numeric(&value.ty) => Ok(value),
            "-" if value.ty.columns() > 1 => {
                let factor = make::number(value.ty.scalar().unwrap_or(Scalar::Float), -1.0);
                Ok(make::product(value.ty.clone(), value, factor))
            }
            "-" if is_numeric(&value.ty) => Ok(-value),
            "!" if value.ty == Type::BOOL => Ok(make::unary(Unary::Not, value)),
            "~" if is_integer(&value.ty) => {
                self.require(operator.position, GLSL_130, "the operator `~`")?;
                Ok(make::unary(Unary::Complement, value))
            }
            text => fail(operator.position, format!("`{text}` cannot take a {}", value.ty)),
        }
    }

    pub(super) fn binary_operation(
        &mut self,
        text: &str,
        left: Expression,
        right: Expression,
        position: Position,
    ) -> Result<Expression> {
        use Binary::*;
        let written = (left.ty.clone(), right.ty.clone());
        let operator = binary_operator(text);
        let (left, right) = match operator {
            ShiftLeft | ShiftRight => (left, right),
            _ => self.unify(left, right, position)?,
        };
        let (left_type, right_type) = (&left.ty, &right.ty);
        if matches!(operator, Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor) {
            self.require(position, GLSL_130, &format!("the operator `{text}`"))?;
        }
        let value = match operator {
            NotEqual if text == "^^" => {
                (*left_type == Type::BOOL && *right_type == Type::BOOL).then(|| make::binary(operator, left, right))
            }
            Equal | NotEqual if left_type == right_type && *left_type != Type::Void => {
                self.check_whole_value(left_type, position, "compare")?;
                Some(match operator {
                    _ if is_scalar(left_type) => make::binary(operator, left, right),
                    Equal => self.builder.equal(left, right),
                    _ => make::unary(Unary::Not, self.builder.equal(left, right)),
                })
            }
            _ if !is_numeric(left_type) || !is_numeric(right_type) => None,
            Multiply if left_type.columns() > 1 || right_type.columns() > 1 => {
                product_type(left_type, right_type).map(|ty| match is_scalar(&left.ty) {
                    true => make::product(ty, right, left),
                    false => make::product(ty, left, right),
                })
            }
            Add | Subtract | Multiply | Divide if are_conformable(left_type, right_type) => {
                Some(self.builder.each_component(operator, left, right))
            }
            Remainder | BitAnd | BitOr | BitXor if is_integer(left_type) && are_conformable(left_type, right_type) => {
                Some(make::binary(operator, left, right))
            }
            ShiftLeft | ShiftRight if is_integer(left_type) && is_integer(right_type) => {
                let fits = is_scalar(right_type) || left_type.rows() == right_type.rows();
                fits.then(|| make::binary(operator, left, shift_count(right)))
            }
            Less | LessEqual | Greater | GreaterEqual if is_scalar(left_type) && left_type == right_type => {
                Some(make::binary(operator, left, right))
            }
            _ => None,
        };
        value.map_or_else(|| fail(position, format!("`{text}` cannot take a {} and a {}", written.0, written.1)), Ok)
    }
}

/// A shift by 32 or more is undefined, so a constant count may be wrapped into the range that SPIR-V writers accept.
fn shift_count(count: Expression) -> Expression {
    let count = make::convert(count, Scalar::Uint);
    match count.as_constant() {
        Some(_) => make::binary(Binary::BitAnd, count, make::convert(make::int(31), Scalar::Uint)),
        None => count,
    }
}
