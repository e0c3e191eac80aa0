//! The built-in functions that are single instructions.

use naga::{DerivativeAxis, MathFunction, RelationalFunction};
use rspirv::spirv::{GlslStd450Op, Op};
use tachylite_glsl::ir::Intrinsic;
use tachylite_glsl::{Member, Scalar, Struct, Type};

use super::builder::{Builder, Value};

impl Builder {
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Value], ty: &Type) -> Value {
        let first = arguments[0];
        let is_signed = first.scalar == Scalar::Int;
        let function = match intrinsic {
            Intrinsic::IsNan => return self.relational(RelationalFunction::IsNan, first),
            Intrinsic::IsInf => return self.relational(RelationalFunction::IsInf, first),
            Intrinsic::Any => return self.relational(RelationalFunction::Any, first),
            Intrinsic::All => return self.relational(RelationalFunction::All, first),
            Intrinsic::DerivativeX => return self.derivative(DerivativeAxis::X, first),
            Intrinsic::DerivativeY => return self.derivative(DerivativeAxis::Y, first),
            Intrinsic::DerivativeWidth => return self.derivative(DerivativeAxis::Width, first),
            Intrinsic::Bitcast => return self.bitcast(first, ty.scalar().unwrap_or(first.scalar)),
            Intrinsic::PackDouble => return self.extended(GlslStd450Op::PackDouble2x32, arguments, ty),
            Intrinsic::UnpackDouble => return self.extended(GlslStd450Op::UnpackDouble2x32, arguments, ty),
            Intrinsic::Ldexp => return self.extended(GlslStd450Op::Ldexp, arguments, ty),
            Intrinsic::FrexpMantissa | Intrinsic::FrexpExponent => {
                let pair = pair_type(first.ty(), Type::vector(Scalar::Int, first.size));
                let parts = self.extended(GlslStd450Op::FrexpStruct, arguments, &pair);
                return self.extract(parts, (intrinsic == Intrinsic::FrexpExponent).into(), ty);
            }
            Intrinsic::MultiplyHigh => {
                let op = if is_signed { Op::SMulExtended } else { Op::UMulExtended };
                let halves = self.instruction(op, arguments, &pair_type(ty.clone(), ty.clone()));
                return self.extract(halves, 1, ty);
            }
            Intrinsic::FindLsb => return self.extended(GlslStd450Op::FindILsb, arguments, ty),
            Intrinsic::FindMsb if is_signed => return self.extended(GlslStd450Op::FindSMsb, arguments, ty),
            Intrinsic::FindMsb => return self.extended(GlslStd450Op::FindUMsb, arguments, ty),
            Intrinsic::BitfieldExtract if is_signed => return self.instruction(Op::BitFieldSExtract, arguments, ty),
            Intrinsic::BitfieldExtract => return self.instruction(Op::BitFieldUExtract, arguments, ty),
            Intrinsic::BitfieldInsert => return self.instruction(Op::BitFieldInsert, arguments, ty),
            // What reaches here is the same all over the primitive.
            Intrinsic::InterpolateAtCentroid | Intrinsic::InterpolateAtSample | Intrinsic::InterpolateAtOffset => {
                return first;
            }
            Intrinsic::BitCount => MathFunction::CountOneBits,
            Intrinsic::BitfieldReverse => MathFunction::ReverseBits,
            Intrinsic::Fma => MathFunction::Fma,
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

/// What an instruction with two results gives.
fn pair_type(first: Type, second: Type) -> Type {
    let members = [first, second].map(|ty| Member { name: String::new(), ty, precision: None }).into();
    Type::Struct(Struct { name: String::new(), members }.into())
}
