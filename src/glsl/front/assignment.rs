//! Assignment, increment and decrement (GLSL 3.30 §5.8).

use super::{Compiler, Operand};
use crate::ir::{Binary, Expression, Kind};
use crate::make;
use crate::preprocess::Token;
use crate::source::{Position, Result, fail};
use crate::types::Scalar;

impl Compiler<'_> {
    /// Checks that an operand can be written, and records that it is.
    pub(super) fn writable(&mut self, operand: Operand, position: Position) -> Result<Expression> {
        if let Some(reason) = operand.read_only {
            return fail(position, format!("cannot assign to something that {reason}"));
        }
        if let Kind::Global(id) = make::root(&operand.expression).kind {
            self.shader.variables[id.0].written = true;
        }
        Ok(operand.expression)
    }

    /// Reads the operator and the right side.
    pub(super) fn assignment(&mut self, left: Operand) -> Result<Operand> {
        let Token { text: operator, position, .. } = self.advance();
        let mut target = self.writable(left, position)?;
        self.check_whole_value(&target.ty, position, "assign")?;
        self.builder.capture_place(&mut target);
        let mut value = self.assignment_expression()?.expression;
        if operator != "=" {
            value = self.binary_operation(&operator[..operator.len() - 1], target.clone(), value, position)?;
        }
        let value = self.coerce(value, &target.ty, position)?;
        self.builder.assign(target.clone(), value);
        Ok(Operand::value(target))
    }

    pub(super) fn increment(&mut self, operand: Operand, operator: Token, gives_old_value: bool) -> Result<Operand> {
        let Some(scalar) = operand.ty().scalar().filter(|&scalar| scalar != Scalar::Bool) else {
            return fail(operator.position, format!("`{}` cannot take a {}", operator.text, operand.ty()));
        };
        let mut target = self.writable(operand, operator.position)?;
        self.builder.capture_place(&mut target);
        let result = if gives_old_value { self.builder.store(target.clone()) } else { target.clone() };
        let operator = if operator.text == "++" { Binary::Add } else { Binary::Subtract };
        let value = self.builder.each_component(operator, target.clone(), make::convert(make::int(1), scalar));
        self.builder.assign(target, value);
        Ok(Operand::value(result))
    }
}
