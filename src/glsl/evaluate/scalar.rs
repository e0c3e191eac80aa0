//! Conversions and operators on single scalars. Integers wrap, and dividing one by zero gives zero.

use crate::ir::{Binary, Literal, Unary};
use crate::types::Scalar;

impl Literal {
    /// Exact for every kind of scalar.
    pub fn as_f64(self) -> f64 {
        match self {
            Literal::Bool(value) => u8::from(value).into(),
            Literal::Int(value) => value.into(),
            Literal::Uint(value) => value.into(),
            Literal::Float(value) => value.into(),
            Literal::Double(value) => value,
        }
    }

    /// The 32-bit word that stores this value. A double is rounded to a float.
    pub fn to_word(self) -> u32 {
        match self {
            Literal::Bool(value) => value.into(),
            Literal::Int(value) => value as u32,
            Literal::Uint(value) => value,
            Literal::Float(value) => value.to_bits(),
            Literal::Double(value) => (value as f32).to_bits(),
        }
    }

    /// The words that store this value: two for a double, the low one first.
    pub fn to_words(self) -> impl Iterator<Item = u32> {
        let bits = if let Literal::Double(value) = self { value.to_bits() } else { self.to_word().into() };
        [bits as u32, (bits >> 32) as u32].into_iter().take(self.scalar().words() as usize)
    }

    /// Takes as many words as a scalar needs.
    pub fn from_words(scalar: Scalar, words: &mut impl Iterator<Item = u32>) -> Option<Literal> {
        let low = words.next()?;
        Some(match scalar {
            Scalar::Double => Literal::Double(f64::from_bits(u64::from(words.next()?) << 32 | u64::from(low))),
            _ => Literal::from_word(scalar, low),
        })
    }

    pub fn from_word(scalar: Scalar, word: u32) -> Literal {
        match scalar {
            Scalar::Bool => Literal::Bool(word != 0),
            Scalar::Int => Literal::Int(word as i32),
            Scalar::Uint => Literal::Uint(word),
            Scalar::Float => Literal::Float(f32::from_bits(word)),
            Scalar::Double => Literal::Double(f32::from_bits(word).into()),
        }
    }

    /// Rounds to a float, or truncates and wraps to an integer.
    pub fn from_f64(scalar: Scalar, value: f64) -> Literal {
        match scalar {
            Scalar::Bool => Literal::Bool(value != 0.0),
            Scalar::Int => Literal::Int(value as i64 as i32),
            Scalar::Uint => Literal::Uint(value as i64 as u32),
            Scalar::Float => Literal::Float(value as f32),
            Scalar::Double => Literal::Double(value),
        }
    }
}

pub fn zero(scalar: Scalar) -> Literal {
    Literal::from_word(scalar, 0)
}

pub fn convert(value: Literal, scalar: Scalar) -> Literal {
    Literal::from_f64(scalar, value.as_f64())
}

pub fn unary(operator: Unary, value: Literal) -> Literal {
    match operator {
        Unary::Negate => Literal::from_f64(value.scalar(), -value.as_f64()),
        Unary::Not => Literal::Bool(value.to_word() == 0),
        Unary::Complement => Literal::from_word(value.scalar(), !value.to_word()),
    }
}

pub fn binary(operator: Binary, left: Literal, right: Literal) -> Literal {
    let scalar = left.scalar();
    let (a, b) = (left.as_f64(), right.as_f64());
    match operator {
        Binary::Equal => Literal::Bool(a == b),
        Binary::NotEqual => Literal::Bool(a != b),
        Binary::Less => Literal::Bool(a < b),
        Binary::LessEqual => Literal::Bool(a <= b),
        Binary::Greater => Literal::Bool(a > b),
        Binary::GreaterEqual => Literal::Bool(a >= b),
        _ if !scalar.is_floating() => Literal::from_word(scalar, integer(operator, a as i64, b as i64) as u32),
        // A double has so many more digits than a float that rounding twice changes none of these.
        Binary::Add => Literal::from_f64(scalar, a + b),
        Binary::Subtract => Literal::from_f64(scalar, a - b),
        Binary::Divide => Literal::from_f64(scalar, a / b),
        _ => Literal::from_f64(scalar, a * b),
    }
}

fn integer(operator: Binary, a: i64, b: i64) -> i64 {
    match operator {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Divide => a.checked_div(b).unwrap_or(0),
        Binary::Remainder => a.checked_rem(b).unwrap_or(0),
        Binary::ShiftLeft => a << (b & 31),
        Binary::ShiftRight => a >> (b & 31),
        Binary::BitAnd | Binary::And => a & b,
        Binary::BitOr | Binary::Or => a | b,
        Binary::BitXor => a ^ b,
        _ => a.wrapping_mul(b),
    }
}
