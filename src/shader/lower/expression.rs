//! Expressions. Every dynamic index is clamped, and no integer is divided by zero.

use naga::{BinaryOperator, UnaryOperator};
use tachylite_glsl::ir::{Binary, Expression, Kind, Literal, Unary};
use tachylite_glsl::{Scalar, Type};

use super::Lowering;
use super::builder::{Pointer, Value};

/// A step into an array, matrix or vector.
#[derive(Clone, Copy)]
pub(super) enum Index {
    Constant(u32),
    /// Unsigned, and in range.
    Dynamic(Value),
}

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Value {
        let ty = &expression.ty;
        match &expression.kind {
            Kind::Constant(components) => self.constant(ty, &mut components.iter()),
            Kind::Global(_) | Kind::Local(_) | Kind::Index(..) | Kind::Member(..) => self.access(expression),
            Kind::Swizzle(vector, indices) => {
                let vector = self.expression(vector);
                self.builder.swizzle(vector, &indices[..ty.rows().into()])
            }
            Kind::Splat(scalar) => {
                let scalar = self.expression(scalar);
                self.builder.splat(scalar, ty.rows())
            }
            Kind::Construct(parts) => {
                let parts = self.expressions(parts);
                self.builder.compose(ty, &parts)
            }
            Kind::Convert(value) => {
                let value = self.expression(value);
                self.builder.convert(value, ty.scalar().unwrap_or(value.scalar))
            }
            Kind::Unary(operator, operand) => self.unary(*operator, operand),
            Kind::Binary(operator, left, right) => self.binary(*operator, left, right, ty),
            Kind::Select(operands) => {
                let [condition, accept, reject] = operands.each_ref().map(|operand| self.expression(operand));
                self.builder.select(condition, accept, reject)
            }
            Kind::Intrinsic(intrinsic, arguments) => {
                if let Some(value) = self.interpolate_at(*intrinsic, arguments) {
                    return value;
                }
                let arguments = self.expressions(arguments);
                self.builder.intrinsic(*intrinsic, &arguments, ty)
            }
            Kind::Texture(texture) => self.texture(texture, ty),
        }
    }

    fn expressions(&mut self, expressions: &[Expression]) -> Vec<Value> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn constant(&mut self, ty: &Type, components: &mut std::slice::Iter<Literal>) -> Value {
        let parts: Vec<Value> = match (ty, ty.indexed()) {
            (Type::Struct(definition), _) => {
                definition.members.iter().map(|member| self.constant(&member.ty, components)).collect()
            }
            (_, Some((part, count))) => (0..count).map(|_| self.constant(&part, components)).collect(),
            _ => return self.builder.literal(components.next().copied().unwrap_or(Literal::Uint(0))),
        };
        self.builder.compose(ty, &parts)
    }

    /// Reads a variable or a part of a value, loading no more than that part where it can.
    fn access(&mut self, expression: &Expression) -> Value {
        let ty = &expression.ty;
        if let Some(value) = self.uniform(expression).or_else(|| self.read_in_place(expression)) {
            return value;
        }
        if let Some(pointer) = self.pointer(expression) {
            return self.builder.load(pointer, ty);
        }
        let (base, index) = match &expression.kind {
            Kind::Index(base, index) => (self.expression(base), self.index(&base.ty, index)),
            Kind::Member(base, member) => (self.expression(base), Index::Constant(*member)),
            _ => return self.builder.zero(ty),
        };
        self.indexed(base, index, ty)
    }

    pub(super) fn indexed(&mut self, base: Value, index: Index, ty: &Type) -> Value {
        match index {
            Index::Constant(index) => self.builder.extract(base, index, ty),
            Index::Dynamic(index) => {
                self.builder.value(naga::Expression::Access { base: base.handle, index: index.handle }, ty)
            }
        }
    }

    /// Where an expression's value is, if it lies in a variable. Nothing is evaluated if it does not.
    pub(super) fn pointer(&mut self, expression: &Expression) -> Option<Pointer> {
        Some(match &expression.kind {
            Kind::Global(global) => self.builder.pointer(self.variables[global.0]?),
            Kind::Local(local) => self.locals[local.0],
            Kind::Member(base, member) => {
                let base = self.pointer(base)?;
                self.builder.part(base, *member)
            }
            Kind::Index(base, index) => {
                let pointer = self.pointer(base)?;
                match self.index(&base.ty, index) {
                    Index::Constant(index) => self.builder.part(pointer, index),
                    Index::Dynamic(index) => self.builder.element(pointer, index),
                }
            }
            // A table is filled once for each call, and not at each lookup.
            Kind::Constant(components) if expression.ty.array_length().is_some() => {
                let whole = components.as_ptr();
                self.tables.get(&whole).copied().unwrap_or_else(|| {
                    let value = self.expression(expression);
                    let table = self.builder.local(&expression.ty, Some(value));
                    self.tables.insert(whole, table);
                    table
                })
            }
            _ => return None,
        })
    }

    pub(super) fn index(&mut self, base: &Type, index: &Expression) -> Index {
        let length = base.indexed().map_or(1, |(_, length)| length.max(1));
        match index.as_constant() {
            Some(&[Literal::Int(index)]) => Index::Constant((index as u32).min(length - 1)),
            Some(&[Literal::Uint(index)]) => Index::Constant(index.min(length - 1)),
            _ => {
                let index = self.expression(index);
                Index::Dynamic(self.builder.clamp_index(index, length))
            }
        }
    }

    fn unary(&mut self, operator: Unary, operand: &Expression) -> Value {
        let value = self.expression(operand);
        let op = match operator {
            Unary::Negate if value.scalar == Scalar::Uint => {
                let zero = self.builder.uint(0);
                return self.builder.subtract(zero, value);
            }
            Unary::Negate => UnaryOperator::Negate,
            Unary::Not => UnaryOperator::LogicalNot,
            Unary::Complement => UnaryOperator::BitwiseNot,
        };
        self.builder.value(naga::Expression::Unary { op, expr: value.handle }, &operand.ty)
    }

    fn binary(&mut self, operator: Binary, left: &Expression, right: &Expression, ty: &Type) -> Value {
        let is_safe_divisor = right.as_constant().is_some_and(|divisor| {
            !divisor.iter().any(|component| matches!(component, Literal::Int(0 | -1) | Literal::Uint(0)))
        });
        let (left, mut right) = (self.expression(left), self.expression(right));
        if matches!(operator, Binary::Divide | Binary::Remainder) && left.scalar.is_integer() && !is_safe_divisor {
            right = self.safe_divisor(left, right);
        }
        let op = match operator {
            Binary::Add => BinaryOperator::Add,
            Binary::Subtract => BinaryOperator::Subtract,
            Binary::Multiply | Binary::Product => BinaryOperator::Multiply,
            Binary::Divide => BinaryOperator::Divide,
            // Vulkan leaves the remainder of a negative number undefined. Programs expect that of C.
            Binary::Remainder if left.scalar == Scalar::Int => {
                let quotient = self.builder.divide(left, right);
                let multiple = self.builder.multiply(quotient, right);
                return self.builder.subtract(left, multiple);
            }
            Binary::Remainder => BinaryOperator::Modulo,
            Binary::ShiftLeft => BinaryOperator::ShiftLeft,
            Binary::ShiftRight => BinaryOperator::ShiftRight,
            Binary::BitAnd | Binary::And => BinaryOperator::And,
            Binary::BitOr | Binary::Or => BinaryOperator::InclusiveOr,
            Binary::BitXor => BinaryOperator::ExclusiveOr,
            Binary::Equal => BinaryOperator::Equal,
            Binary::NotEqual => BinaryOperator::NotEqual,
            Binary::Less => BinaryOperator::Less,
            Binary::LessEqual => BinaryOperator::LessEqual,
            Binary::Greater => BinaryOperator::Greater,
            Binary::GreaterEqual => BinaryOperator::GreaterEqual,
        };
        self.builder.value(naga::Expression::Binary { op, left: left.handle, right: right.handle }, ty)
    }

    /// The divisor, with one in place of each component whose division could trap on a CPU.
    fn safe_divisor(&mut self, dividend: Value, divisor: Value) -> Value {
        let builder = &mut self.builder;
        let mut traps = builder.binary_number(BinaryOperator::Equal, divisor, 0);
        if divisor.scalar == Scalar::Int {
            let is_least = builder.binary_number(BinaryOperator::Equal, dividend, i32::MIN);
            let is_minus_one = builder.binary_number(BinaryOperator::Equal, divisor, -1);
            let overflows = builder.binary(BinaryOperator::And, is_least, is_minus_one);
            traps = builder.binary(BinaryOperator::InclusiveOr, traps, overflows);
        }
        let one = builder.number(divisor.scalar, 1);
        builder.select(traps, one, divisor)
    }
}
