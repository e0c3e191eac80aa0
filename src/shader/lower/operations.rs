//! Arithmetic on scalars and vectors. A scalar operand is spread to the size of the others.

use naga::{BinaryOperator, DerivativeAxis, Expression, MathFunction, RelationalFunction, SwizzleComponent};
use rspirv::spirv::GlslStd450Op;
use tachylite_glsl::ir::Literal;
use tachylite_glsl::{Scalar, Type};

use super::builder::{Builder, Value, naga_scalar, vector_size};

impl Builder {
    pub fn literal(&mut self, literal: Literal) -> Value {
        let value = match literal {
            Literal::Bool(value) => naga::Literal::Bool(value),
            Literal::Int(value) => naga::Literal::I32(value),
            Literal::Uint(value) => naga::Literal::U32(value),
            Literal::Float(value) => naga::Literal::F32(value),
            Literal::Double(value) => naga::Literal::F64(value),
        };
        self.value(Expression::Literal(value), &Type::Scalar(literal.scalar()))
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.literal(Literal::Float(value))
    }

    pub fn uint(&mut self, value: u32) -> Value {
        self.literal(Literal::Uint(value))
    }

    /// A small whole number of any scalar type.
    pub fn number(&mut self, scalar: Scalar, value: i32) -> Value {
        self.literal(match scalar {
            Scalar::Bool => Literal::Bool(value != 0),
            Scalar::Int => Literal::Int(value),
            Scalar::Uint => Literal::Uint(value as u32),
            Scalar::Float => Literal::Float(value as f32),
            Scalar::Double => Literal::Double(value.into()),
        })
    }

    pub fn zero(&mut self, ty: &Type) -> Value {
        if let Type::Scalar(scalar) | Type::Vector(scalar, _) = *ty {
            // naga can merge these into constant vectors, unlike its zero values.
            let zero = self.number(scalar, 0);
            return self.splat(zero, ty.rows());
        }
        let handle = self.ty(ty);
        self.value(Expression::ZeroValue(handle), ty)
    }

    /// A scalar as a vector. A vector stays as it is.
    pub fn splat(&mut self, value: Value, size: u8) -> Value {
        if value.size >= size {
            return value;
        }
        self.value(
            Expression::Splat { size: vector_size(size), value: value.handle },
            &Type::Vector(value.scalar, size),
        )
    }

    /// A vector, matrix, array or structure from its parts.
    pub fn compose(&mut self, ty: &Type, parts: &[Value]) -> Value {
        if let (Type::Scalar(_) | Type::Vector(..), &[whole]) = (ty, parts) {
            return whole;
        }
        let handle = self.ty(ty);
        // naga flattens constant vectors only to a fixed depth.
        let is_composed = |part: &Value| matches!(self.function.expressions[part.handle], Expression::Compose { .. });
        let parts = if matches!(ty, Type::Vector(..)) && parts.iter().any(is_composed) {
            &parts.iter().flat_map(|&part| self.components(part)).collect::<Vec<_>>()
        } else {
            parts
        };
        self.value(Expression::Compose { ty: handle, components: parts.iter().map(|part| part.handle).collect() }, ty)
    }

    /// A vector from scalars and vectors.
    pub fn vector(&mut self, parts: &[Value]) -> Value {
        self.compose(&Type::vector(parts[0].scalar, parts.iter().map(|part| part.size).sum()), parts)
    }

    pub fn extract(&mut self, base: Value, index: u32, ty: &Type) -> Value {
        self.value(Expression::AccessIndex { base: base.handle, index }, ty)
    }

    pub fn component(&mut self, value: Value, index: u8) -> Value {
        if value.size == 1 { value } else { self.extract(value, index.into(), &Type::Scalar(value.scalar)) }
    }

    pub fn components(&mut self, value: Value) -> Vec<Value> {
        (0..value.size).map(|index| self.component(value, index)).collect()
    }

    pub fn swizzle(&mut self, value: Value, indices: &[u8]) -> Value {
        let size = indices.len() as u8;
        if value.size == 1 {
            return self.splat(value, size);
        } else if let [index] = *indices {
            return self.component(value, index);
        } else if indices.iter().copied().eq(0..value.size) {
            return value;
        }
        let pattern = std::array::from_fn(|at| SwizzleComponent::XYZW[usize::from(*indices.get(at).unwrap_or(&0))]);
        let swizzle = Expression::Swizzle { size: vector_size(size), vector: value.handle, pattern };
        self.value(swizzle, &Type::Vector(value.scalar, size))
    }

    /// `size` consecutive components.
    pub fn slice(&mut self, value: Value, first: u8, size: u8) -> Value {
        self.swizzle(value, &[0, 1, 2, 3][usize::from(first)..usize::from(first + size)])
    }

    /// A vector with one component replaced.
    pub fn replace(&mut self, vector: Value, index: u8, component: Value) -> Value {
        let mut components = self.components(vector);
        components[usize::from(index)] = component;
        self.vector(&components)
    }

    pub fn convert(&mut self, value: Value, scalar: Scalar) -> Value {
        if value.scalar == scalar {
            return value;
        }
        self.value(
            Expression::As { expr: value.handle, target: naga_scalar(scalar) },
            &Type::vector(scalar, value.size),
        )
    }

    /// The same bits as another 32-bit type. Bools are 0 and 1.
    pub fn bitcast(&mut self, value: Value, scalar: Scalar) -> Value {
        if value.scalar == scalar || value.scalar == Scalar::Bool || scalar == Scalar::Bool {
            return self.convert(value, scalar);
        }
        let ty = Type::vector(scalar, value.size);
        let handle = self.ty(&ty);
        self.value(Expression::Bitcast { expr: value.handle, ty: handle }, &ty)
    }

    /// The bits of a scalar or vector, as unsigned scalars.
    pub fn words(&mut self, value: Value) -> Vec<Value> {
        if value.scalar != Scalar::Double {
            let bits = self.bitcast(value, Scalar::Uint);
            return self.components(bits);
        }
        let pair = Type::vector(Scalar::Uint, 2);
        (self.components(value).into_iter())
            .flat_map(|double| {
                let words = self.extended(GlslStd450Op::UnpackDouble2x32, &[double], &pair);
                self.components(words)
            })
            .collect()
    }

    /// A scalar or vector from the bits of `parts`, each of which starts at the given word. The rest is zero.
    pub fn assemble(&mut self, parts: &[(u8, Value)], scalar: Scalar, size: u8) -> Value {
        match *parts {
            [(0, whole)] if scalar != Scalar::Double && whole.size >= size => {
                let bits = self.slice(whole, 0, size);
                return self.bitcast(bits, scalar);
            }
            [] => return self.zero(&Type::vector(scalar, size)),
            _ => {}
        }
        let mut words = vec![self.uint(0); usize::from(size) * scalar.words() as usize];
        for &(first, part) in parts {
            words.iter_mut().skip(first.into()).zip(self.words(part)).for_each(|(word, bits)| *word = bits);
        }
        if scalar != Scalar::Double {
            let bits = self.vector(&words);
            return self.bitcast(bits, scalar);
        }
        let doubles: Vec<Value> = (words.chunks(2))
            .map(|pair| {
                let pair = self.vector(pair);
                self.extended(GlslStd450Op::PackDouble2x32, &[pair], &Type::DOUBLE)
            })
            .collect();
        self.vector(&doubles)
    }

    pub fn binary(&mut self, op: BinaryOperator, left: Value, right: Value) -> Value {
        use BinaryOperator::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        let size = left.size.max(right.size);
        let compares = matches!(op, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual);
        let ty = Type::vector(if compares { Scalar::Bool } else { left.scalar }, size);
        let (left, right) = (self.splat(left, size).handle, self.splat(right, size).handle);
        self.value(Expression::Binary { op, left, right }, &ty)
    }

    /// An operator whose right operand is a whole number.
    pub fn binary_number(&mut self, op: BinaryOperator, left: Value, right: i32) -> Value {
        let right = self.number(left.scalar, right);
        self.binary(op, left, right)
    }

    pub fn add(&mut self, left: Value, right: Value) -> Value {
        self.binary(BinaryOperator::Add, left, right)
    }

    pub fn subtract(&mut self, left: Value, right: Value) -> Value {
        self.binary(BinaryOperator::Subtract, left, right)
    }

    pub fn multiply(&mut self, left: Value, right: Value) -> Value {
        self.binary(BinaryOperator::Multiply, left, right)
    }

    pub fn divide(&mut self, left: Value, right: Value) -> Value {
        self.binary(BinaryOperator::Divide, left, right)
    }

    /// `value * factor + addend`.
    pub fn scale(&mut self, value: Value, factor: f32, addend: f32) -> Value {
        let (factor, addend) = (self.float(factor), self.float(addend));
        let scaled = self.multiply(value, factor);
        self.add(scaled, addend)
    }

    pub fn select(&mut self, condition: Value, accept: Value, reject: Value) -> Value {
        let size = accept.size.max(reject.size);
        let ty = Type::vector(accept.scalar, size);
        let (accept, reject) = (self.splat(accept, size).handle, self.splat(reject, size).handle);
        self.value(Expression::Select { condition: condition.handle, accept, reject }, &ty)
    }

    /// A function whose arguments already have the types that it needs.
    pub fn typed_math(&mut self, fun: MathFunction, arguments: &[Value], result: &Type) -> Value {
        let at = |index: usize| arguments.get(index).map(|argument| argument.handle);
        self.value(Expression::Math { fun, arg: arguments[0].handle, arg1: at(1), arg2: at(2), arg3: None }, result)
    }

    /// A function on each component.
    pub fn math<const N: usize>(&mut self, fun: MathFunction, arguments: [Value; N]) -> Value {
        let size = arguments.iter().map(|argument| argument.size).max().unwrap_or(1);
        let arguments = arguments.map(|argument| self.splat(argument, size));
        self.typed_math(fun, &arguments, &arguments[0].ty())
    }

    pub fn saturate(&mut self, value: Value) -> Value {
        self.math(MathFunction::Saturate, [value])
    }

    pub fn relational(&mut self, fun: RelationalFunction, argument: Value) -> Value {
        let reduces = matches!(fun, RelationalFunction::Any | RelationalFunction::All);
        if reduces && argument.size == 1 {
            return argument;
        }
        let ty = Type::vector(Scalar::Bool, if reduces { 1 } else { argument.size });
        self.value(Expression::Relational { fun, argument: argument.handle }, &ty)
    }

    pub fn derivative(&mut self, axis: DerivativeAxis, value: Value) -> Value {
        self.value(
            Expression::Derivative { axis, ctrl: naga::DerivativeControl::None, expr: value.handle },
            &value.ty(),
        )
    }

    /// An integer as an unsigned index below `length`.
    pub fn clamp_index(&mut self, index: Value, length: u32) -> Value {
        let (index, last) = (self.bitcast(index, Scalar::Uint), self.uint(length.saturating_sub(1)));
        self.math(MathFunction::Min, [index, last])
    }
}
