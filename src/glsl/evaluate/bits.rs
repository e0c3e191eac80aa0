//! The intrinsics that work on the bits of integers, and on the parts of floating-point numbers.

use super::Value;
use crate::ir::{Intrinsic, Literal};
use crate::types::Scalar;

/// `None` for any other intrinsic.
pub fn call(function: Intrinsic, arguments: &[Value]) -> Option<Value> {
    let first = &arguments[0];
    match function {
        Intrinsic::PackDouble => {
            let bits = u64::from(first[1].to_word()) << 32 | u64::from(first[0].to_word());
            Some(Value::from_elem(Literal::Double(f64::from_bits(bits)), 1))
        }
        Intrinsic::UnpackDouble => Some(first[0].to_words().map(Literal::Uint).collect()),
        _ => {
            let scalar = first[0].scalar();
            // A scalar argument goes with every component.
            let component = |index: usize| {
                let argument =
                    |number: usize| arguments.get(number).map_or(0, |value| value[index % value.len()].as_f64() as i64);
                Some(Literal::from_word(scalar, integer(function, scalar, std::array::from_fn(argument))?))
            };
            (0..first.len()).map(component).collect()
        }
    }
}

/// The arguments keep their signs. A field that leaves the word is cut short.
fn integer(function: Intrinsic, scalar: Scalar, [x, y, z, w]: [i64; 4]) -> Option<u32> {
    let word = x as u32;
    let field = |offset: i64, bits: i64| (offset.clamp(0, 32), bits.clamp(0, 32 - offset.clamp(0, 32)));
    Some(match function {
        Intrinsic::BitCount => word.count_ones(),
        Intrinsic::BitfieldReverse => word.reverse_bits(),
        Intrinsic::FindLsb if word == 0 => u32::MAX,
        Intrinsic::FindLsb => word.trailing_zeros(),
        Intrinsic::FindMsb => (if x < 0 { !word } else { word }).checked_ilog2().unwrap_or(u32::MAX),
        Intrinsic::MultiplyHigh => (x.wrapping_mul(y) >> 32) as u32,
        Intrinsic::BitfieldExtract => {
            let (offset, bits) = field(y, z);
            let value = (x >> offset) & ((1 << bits) - 1);
            let is_negative = scalar == Scalar::Int && value >= (1 << bits) / 2 && bits > 0;
            (if is_negative { value - (1 << bits) } else { value }) as u32
        }
        Intrinsic::BitfieldInsert => {
            let (offset, bits) = field(z, w);
            let mask = ((1 << bits) - 1) << offset;
            (x & !mask | (y << offset) & mask) as u32
        }
        _ => return None,
    })
}

/// `x` times two to the power of `exponent`, in steps that cannot overflow before the result does.
pub fn ldexp(x: f64, exponent: i32) -> f64 {
    let exponent = exponent.clamp(-3000, 3000);
    let power = |exponent: i32| f64::from_bits(((1023 + exponent) as u64) << 52);
    x * power(exponent / 3) * power(exponent / 3) * power(exponent - exponent / 3 * 2)
}

/// The exponent that brings the magnitude of `x` into [0.5, 1).
pub fn exponent(x: f64) -> i32 {
    match (x.to_bits() >> 52) as i32 & 0x7ff {
        _ if x == 0.0 || !x.is_finite() => 0,
        0 => exponent(ldexp(x, 64)) - 64,
        biased => biased - 1022,
    }
}
