//! The intrinsic functions, worked out in double precision and rounded once.

use half::f16;
use smallvec::SmallVec;

use super::{Value, bits};
use crate::ir::{Intrinsic, Literal};
use crate::types::{Scalar, Type};

type Numbers = SmallVec<[f64; 16]>;

/// `ty` is the type of the first argument, and `result` the component type of the result.
pub fn call(function: Intrinsic, arguments: &[Value], ty: &Type, result: Scalar) -> Option<Value> {
    use Intrinsic::*;
    if let Some(value) = bits::call(function, arguments) {
        return Some(value);
    }
    let argument =
        |index: usize| -> Numbers { arguments.get(index).into_iter().flatten().map(|x| x.as_f64()).collect() };
    let (x, y, z) = (argument(0), argument(1), argument(2));
    let dot = |a: &Numbers, b: &Numbers| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let one = |number: f64| Numbers::from_slice(&[number]);
    let rows = usize::from(ty.rows());
    let word = arguments[0][0].to_word();
    let numbers = match function {
        DerivativeX | DerivativeY | DerivativeWidth => return None,
        Bitcast => return Some(arguments[0].iter().map(|x| Literal::from_word(result, x.to_word())).collect()),
        // Devices flush what is too small for a normal float, and folding should agree with them.
        Ldexp if result == Scalar::Float => {
            let flush = |x: f64| if x.abs() < f32::MIN_POSITIVE.into() { 0f64.copysign(x) } else { x };
            x.iter().zip(&y).map(|(&x, &exponent)| flush(bits::ldexp(x, exponent as i32))).collect()
        }
        Length => one(dot(&x, &x).sqrt()),
        Dot => one(dot(&x, &y)),
        Cross => [(1, 2), (2, 0), (0, 1)].iter().map(|&(i, j)| x[i] * y[j] - x[j] * y[i]).collect(),
        Normalize => x.iter().map(|component| component / dot(&x, &x).sqrt()).collect(),
        Any => one(x.iter().sum()),
        All => one(x.iter().product()),
        Transpose => (0..rows).flat_map(|row| x[row..].iter().step_by(rows).copied()).collect(),
        Determinant => one(determinant(&x, rows)),
        Inverse => {
            let determinant = determinant(&x, rows);
            (0..x.len()).map(|index| cofactor(&x, rows, index % rows, index / rows) / determinant).collect()
        }
        PackSnorm2x16 | PackSnorm4x8 => {
            one(pack(&x, |x, mask| (x.clamp(-1.0, 1.0) * (mask / 2) as f32).round_ties_even()))
        }
        PackUnorm2x16 | PackUnorm4x8 => one(pack(&x, |x, mask| (x.clamp(0.0, 1.0) * mask as f32).round_ties_even())),
        PackHalf2x16 => one(pack(&x, |x, _| f16::from_f32(x).to_bits().into())),
        UnpackSnorm2x16 => unpack(word, 16, |field| (f64::from(field as i16) / 32767.0).max(-1.0)),
        UnpackSnorm4x8 => unpack(word, 8, |field| (f64::from(field as i8) / 127.0).max(-1.0)),
        UnpackUnorm2x16 => unpack(word, 16, |field| f64::from(field as u16) / 65535.0),
        UnpackUnorm4x8 => unpack(word, 8, |field| f64::from(field as u8) / 255.0),
        UnpackHalf2x16 => unpack(word, 16, |field| f16::from_bits(field as u16).to_f64()),
        _ => {
            let at = |numbers: &Numbers, index: usize| numbers.get(index).copied().unwrap_or(0.0);
            (0..x.len())
                .map(|index| componentwise(function, x[index], at(&y, index), at(&z, index)))
                .collect::<Option<_>>()?
        }
    };
    Some(numbers.into_iter().map(|number| Literal::from_f64(result, number)).collect())
}

fn componentwise(function: Intrinsic, x: f64, y: f64, z: f64) -> Option<f64> {
    use Intrinsic::*;
    Some(match function {
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Atan2 => x.atan2(y),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
        Pow => x.powf(y),
        Exp => x.exp(),
        Log => x.ln(),
        Exp2 => x.exp2(),
        Log2 => x.log2(),
        Sqrt => x.sqrt(),
        InverseSqrt => x.sqrt().recip(),
        Abs => x.abs(),
        Sign if x == 0.0 => 0.0,
        Sign => x.signum(),
        Floor => x.floor(),
        Ceil => x.ceil(),
        Trunc => x.trunc(),
        RoundEven => x.round_ties_even(),
        Fract => x - x.floor(),
        Min => x.min(y),
        Max => x.max(y),
        Clamp => x.max(y).min(z),
        Mix => x * (1.0 - z) + y * z,
        Fma => x.mul_add(y, z),
        Ldexp => bits::ldexp(x, y as i32),
        FrexpMantissa => bits::ldexp(x, -bits::exponent(x)),
        FrexpExponent => bits::exponent(x).into(),
        IsNan => u8::from(x.is_nan()).into(),
        IsInf => u8::from(x.is_infinite()).into(),
        _ => return None,
    })
}

fn determinant(matrix: &[f64], size: usize) -> f64 {
    if size == 1 { matrix[0] } else { (0..size).map(|row| matrix[row] * cofactor(matrix, size, 0, row)).sum() }
}

fn cofactor(matrix: &[f64], size: usize, column: usize, row: usize) -> f64 {
    let kept = (0..matrix.len()).filter(|index| index / size != column && index % size != row);
    let minor = determinant(&kept.map(|index| matrix[index]).collect::<Numbers>(), size - 1);
    if (column + row).is_multiple_of(2) { minor } else { -minor }
}

/// Packs components into equal fields, the first lowest. `encode` also gets the mask of a field.
/// It scales in single precision, so that it rounds as a device does.
fn pack(components: &[f64], encode: fn(f32, u32) -> f32) -> f64 {
    let bits = 32 / components.len();
    let mask = (1 << bits) - 1;
    components.iter().rev().fold(0u32, |word, &x| (word << bits) | (encode(x as f32, mask) as i32 as u32 & mask)).into()
}

fn unpack(word: u32, bits: usize, decode: fn(u32) -> f64) -> Numbers {
    (0..32).step_by(bits).map(|shift| decode(word >> shift)).collect()
}
