//! The built-in functions that are single instructions.

use naga::{DerivativeAxis, MathFunction, RelationalFunction};
use tachylite_glsl::Type;
use tachylite_glsl::ir::Intrinsic;

use super::builder::{Builder, Value};

impl Builder {
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Value], ty: &Type) -> Value {
        let first = arguments[0];
        let function = match intrinsic {
            Intrinsic::IsNan => return self.relational(RelationalFunction::IsNan, first),
            Intrinsic::IsInf => return self.relational(RelationalFunction::IsInf, first),
            Intrinsic::Any => return self.relational(RelationalFunction::Any, first),
            Intrinsic::All => return self.relational(RelationalFunction::All, first),
            Intrinsic::DerivativeX => return self.derivative(DerivativeAxis::X, first),
            Intrinsic::DerivativeY => return self.derivative(DerivativeAxis::Y, first),
            Intrinsic::DerivativeWidth => return self.derivative(DerivativeAxis::Width, first),
            Intrinsic::Bitcast => return self.bitcast(first, ty.scalar().unwrap_or(first.scalar)),
            Intrinsic::Sin => MathFunction::Sin,
            Intrinsic::Cos => MathFunction::Cos,
            Intrinsic::Tan => MathFunction::Tan,
            Intrinsic::Asin => MathFunction::Asin,
            Intrinsic::Acos => MathFunction::Acos,
            Intrinsic::Atan => MathFunction::Atan,
            Intrinsic::Atan2 => MathFunction::Atan2,
            Intrinsic::Sinh => MathFunction::Sinh,
            Intrinsic::Cosh => MathFunction::Cosh,
            Intrinsic::Tanh => MathFunction::Tanh,
            Intrinsic::Asinh => MathFunction::Asinh,
            Intrinsic::Acosh => MathFunction::Acosh,
            Intrinsic::Atanh => MathFunction::Atanh,
            Intrinsic::Pow => MathFunction::Pow,
            Intrinsic::Exp => MathFunction::Exp,
            Intrinsic::Log => MathFunction::Log,
            Intrinsic::Exp2 => MathFunction::Exp2,
            Intrinsic::Log2 => MathFunction::Log2,
            Intrinsic::Sqrt => MathFunction::Sqrt,
            Intrinsic::InverseSqrt => MathFunction::InverseSqrt,
            Intrinsic::Abs => MathFunction::Abs,
            Intrinsic::Sign => MathFunction::Sign,
            Intrinsic::Floor => MathFunction::Floor,
            Intrinsic::Ceil => MathFunction::Ceil,
            Intrinsic::Trunc => MathFunction::Trunc,
            Intrinsic::Fract => MathFunction::Fract,
            Intrinsic::Min => MathFunction::Min,
            Intrinsic::Max => MathFunction::Max,
            Intrinsic::Clamp => MathFunction::Clamp,
            Intrinsic::Mix => MathFunction::Mix,
            Intrinsic::Fma => MathFunction::Fma,
            Intrinsic::Ldexp => MathFunction::Ldexp,
            Intrinsic::BitCount => MathFunction::CountOneBits,
            Intrinsic::BitfieldReverse => MathFunction::ReverseBits,
            Intrinsic::FindLsb => MathFunction::FirstTrailingBit,
            Intrinsic::FindMsb => MathFunction::FirstLeadingBit,
            Intrinsic::BitfieldExtract => MathFunction::ExtractBits,
            Intrinsic::BitfieldInsert => MathFunction::InsertBits,
            // No context offers the extensions that have these.
            Intrinsic::FrexpMantissa
            | Intrinsic::FrexpExponent
            | Intrinsic::MultiplyHigh
            | Intrinsic::PackDouble
            | Intrinsic::UnpackDouble
            | Intrinsic::InterpolateAtCentroid
            | Intrinsic::InterpolateAtSample
            | Intrinsic::InterpolateAtOffset => return self.zero(ty),
            Intrinsic::Length => MathFunction::Length,
            Intrinsic::Dot => MathFunction::Dot,
            Intrinsic::Cross => MathFunction::Cross,
            Intrinsic::Normalize => MathFunction::Normalize,
            Intrinsic::Transpose => MathFunction::Transpose,
            Intrinsic::Determinant => MathFunction::Determinant,
            Intrinsic::Inverse => MathFunction::Inverse,
            Intrinsic::RoundEven => MathFunction::Round,
            Intrinsic::PackSnorm2x16 => MathFunction::Pack2x16snorm,
            Intrinsic::PackUnorm2x16 => MathFunction::Pack2x16unorm,
            Intrinsic::PackHalf2x16 => MathFunction::Pack2x16float,
            Intrinsic::PackSnorm4x8 => MathFunction::Pack4x8snorm,
            Intrinsic::PackUnorm4x8 => MathFunction::Pack4x8unorm,
            Intrinsic::UnpackSnorm2x16 => MathFunction::Unpack2x16snorm,
            Intrinsic::UnpackUnorm2x16 => MathFunction::Unpack2x16unorm,
            Intrinsic::UnpackHalf2x16 => MathFunction::Unpack2x16float,
            Intrinsic::UnpackSnorm4x8 => MathFunction::Unpack4x8snorm,
            Intrinsic::UnpackUnorm4x8 => MathFunction::Unpack4x8unorm,
        };
        self.typed_math(function, arguments, ty)
    }
}
