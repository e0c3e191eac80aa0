//! The grammar of expressions, and the order of their effects (GLSL 3.30 §5).
//!
//! Operands are evaluated left to right. When a later operand turns out to have effects, the earlier ones are
//! captured in temporaries, at the place in the function where they were read.

use super::scope::Symbol;
use super::{Compiler, Operand};
use crate::ir::{Binary, Block, Expression, GlobalId, Kind, Literal, Statement, Unary};
use crate::language::{DOUBLES, GLSL_120, GLSL_130, GPU_SHADER_5, Language};
use crate::make::{self, Builder};
use crate::preprocess::{Token, TokenKind, parse_integer, precedence};
use crate::shader::Class;
use crate::source::{Position, Result, fail};
use crate::types::Type;

/// A deeper tree goes into a temporary.
const SPILL_DEPTH: u16 = 24;

impl<'a> Compiler<'a> {
    /// The result of an operation on operands of up to `depth`.
    pub(super) fn result(&mut self, mut expression: Expression, depth: u16) -> Operand {
        if depth >= SPILL_DEPTH && !expression.ty.contains_sampler() {
            self.builder.capture(&mut expression);
            return Operand::value(expression);
        }
        Operand { depth: depth.saturating_add(1), ..Operand::value(expression) }
    }

    /// Keeps the value that an operand had when the function was `mark` statements long.
    pub(super) fn keep_value(&mut self, operand: &mut Expression, mark: usize) {
        let capture = if operand.ty.contains_sampler() { Builder::capture_place } else { Builder::capture };
        if self.builder.block.len() > mark && operand.ty.array_length() != Some(0) {
            self.builder.insert_at(mark, |builder| capture(builder, operand));
        }
    }

    /// Runs a rule, and returns its statements as a block of their own.
    pub(super) fn in_block<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<(Block, T)> {
        let outer = std::mem::take(&mut self.builder.block);
        self.context.branches += 1;
        let result = rule(self)?;
        self.context.branches -= 1;
        Ok((std::mem::replace(&mut self.builder.block, outer), result))
    }

    pub(super) fn expression(&mut self) -> Result<Operand> {
        let mut operand = self.assignment_expression()?;
        let mut all_constant = operand.expression.as_constant().is_some();
        while self.accept(",") {
            let mut last = self.assignment_expression()?.expression;
            self.spend_on(&last.ty, self.position())?;
            all_constant &= last.as_constant().is_some();
            // Only the first versions let a sequence be a constant expression.
            let stays_constant = all_constant && !(self.language.strict && self.language.has(GLSL_120));
            if !stays_constant && last.ty != Type::Void && !last.ty.contains_sampler() {
                self.check_sized(&last.ty, self.position())?;
                last = self.builder.store(last);
            }
            operand = Operand::value(last);
        }
        Ok(operand)
    }

    pub(super) fn assignment_expression(&mut self) -> Result<Operand> {
        self.nested(|this| {
            let left = this.conditional_expression()?;
            match this.peek().text {
                "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "<<=" | ">>=" | "&=" | "^=" | "|=" => this.assignment(left),
                _ => Ok(left),
            }
        })
    }

    /// A constant int or uint.
    pub(super) fn constant_integer(&mut self, what: &str) -> Result<(Expression, i64)> {
        let position = self.position();
        let expression = self.nested(Self::conditional_expression)?.expression;
        match make::integer_value(&expression) {
            Some(value) => Ok((expression, value)),
            None => fail(position, format!("{what} must be a constant integer expression")),
        }
    }

    fn conditional_expression(&mut self) -> Result<Operand> {
        let condition = self.binary_expression(0)?;
        if self.at("?") { self.choice(condition) } else { Ok(condition) }
    }

    fn choice(&mut self, condition: Operand) -> Result<Operand> {
        let position = self.advance().position;
        check_condition(&condition.expression, position)?;
        let (mut accept_block, accept) = self.in_block(Self::expression)?;
        self.expect(":")?;
        let (mut reject_block, reject) = self.in_block(Self::assignment_expression)?;
        let depth = condition.depth.max(accept.depth).max(reject.depth);
        let (accept, reject) = self.unify(accept.expression, reject.expression, position)?;
        if accept.ty != reject.ty {
            return fail(position, format!("the results of `?:` are a {} and a {}", accept.ty, reject.ty));
        }
        self.check_whole_value(&accept.ty, position, "choose between")?;
        let condition = condition.expression;
        if accept_block.is_empty() && reject_block.is_empty() {
            if let (Some([chosen]), Some(_), Some(_)) =
                (condition.as_constant(), accept.as_constant(), reject.as_constant())
            {
                return Ok(Operand::value(if *chosen == Literal::Bool(true) { accept } else { reject }));
            }
            if matches!(accept.ty, Type::Scalar(_) | Type::Vector(..)) {
                return Ok(self.result(make::select(condition, accept, reject), depth));
            }
        }
        let mut result = Operand::void();
        if accept.ty != Type::Void {
            result.expression = self.builder.temporary(accept.ty.clone());
            accept_block.push(Statement::Assign { target: result.expression.clone(), value: accept });
            reject_block.push(Statement::Assign { target: result.expression.clone(), value: reject });
        }
        self.builder.block.push(Statement::If { condition, accept: accept_block, reject: reject_block });
        Ok(result)
    }

    fn binary_expression(&mut self, lowest: u8) -> Result<Operand> {
        let mut left = self.unary_expression()?;
        while let Some(level) = precedence(self.peek().text).filter(|&level| level > lowest) {
            let operator = self.advance();
            if matches!(operator.text, "&&" | "||") {
                left = self.short_circuit(left, operator, level)?;
                continue;
            }
            let mark = self.builder.block.len();
            let right = self.nested(|this| this.binary_expression(level))?;
            self.keep_value(&mut left.expression, mark);
            let value = self.binary_operation(operator.text, left.expression, right.expression, operator.position)?;
            left = self.result(value, left.depth.max(right.depth));
        }
        Ok(left)
    }

    fn short_circuit(&mut self, left: Operand, operator: Token, level: u8) -> Result<Operand> {
        let (mut effects, right) = self.in_block(|this| this.nested(|this| this.binary_expression(level)))?;
        if left.ty() != &Type::BOOL || right.ty() != &Type::BOOL {
            return fail(
                operator.position,
                format!("`{}` takes two bools, not {} and {}", operator.text, left.ty(), right.ty()),
            );
        }
        let is_and = operator.text == "&&";
        if effects.is_empty() {
            let value = make::binary(if is_and { Binary::And } else { Binary::Or }, left.expression, right.expression);
            return Ok(self.result(value, left.depth.max(right.depth)));
        }
        let result = self.builder.store(left.expression);
        effects.push(Statement::Assign { target: result.clone(), value: right.expression });
        let condition = if is_and { result.clone() } else { make::unary(Unary::Not, result.clone()) };
        self.builder.block.push(Statement::If { condition, accept: effects, reject: Block::new() });
        Ok(Operand::value(result))
    }

    fn unary_expression(&mut self) -> Result<Operand> {
        if !matches!(self.peek().text, "+" | "-" | "!" | "~" | "++" | "--") {
            let operand = self.primary_expression()?;
            return self.postfix_operators(operand);
        }
        let operator = self.advance();
        let operand = self.nested(Self::unary_expression)?;
        if matches!(operator.text, "++" | "--") {
            return self.increment(operand, operator, false);
        }
        let value = self.unary_operation(operator, operand.expression)?;
        Ok(self.result(value, operand.depth))
    }

    fn primary_expression(&mut self) -> Result<Operand> {
        let token = self.peek();
        match token.text {
            "(" => {
                self.advance();
                let operand = self.expression()?;
                self.expect(")")?;
                Ok(operand)
            }
            "true" | "false" => Ok(Operand::value(Expression::literal(Literal::Bool(self.advance().text == "true")))),
            _ if token.kind == TokenKind::Number => Ok(Operand::value(Expression::literal(self.number()?))),
            _ if self.at_type_name() => self.constructor(),
            _ if !token.is_word() || self.peek_keyword().is_some() => self.expected("an expression"),
            _ if self.peek_ahead(1).text == "("
                && !matches!(self.scopes.find(token.text), Some(Symbol::Subroutine(..))) =>
            {
                self.call()
            }
            _ => self.variable(),
        }
    }

    fn variable(&mut self) -> Result<Operand> {
        let name = self.identifier()?;
        match self.lookup(name.text) {
            Some(Symbol::Constant(value)) => Ok(Operand { read_only: Some("is a constant"), ..Operand::value(value) }),
            Some(Symbol::Global(id)) => Ok(self.global_operand(id)),
            Some(Symbol::Local { id, read_only }) => {
                if self.language.has(GPU_SHADER_5) {
                    self.context.used_locals.insert(id);
                }
                let expression = Expression::new(self.builder.function.locals[id.0].ty.clone(), Kind::Local(id));
                Ok(Operand { expression, read_only: read_only.then_some("is read-only"), depth: 0 })
            }
            Some(Symbol::Instance(block)) => self.block_member(block),
            Some(Symbol::Subroutine(uniform, of_type)) => self.subroutine_call(name, uniform, of_type),
            Some(_) => fail(name.position, format!("`{}` is not a variable", name.text)),
            None => fail(name.position, format!("`{}` is not declared", name.text)),
        }
    }

    pub(super) fn global_operand(&mut self, id: GlobalId) -> Operand {
        let variable = &mut self.shader.variables[id.0];
        variable.used = true;
        let read_only = match variable.class {
            Class::Input => Some("is an input"),
            Class::Uniform | Class::Subroutine => Some("is a uniform"),
            Class::Output if variable.interface.per_vertex => Some("is not indexed by `gl_InvocationID`"),
            Class::Private | Class::Output => None,
        };
        Operand { expression: Expression::new(variable.ty.clone(), Kind::Global(id)), read_only, depth: 0 }
    }

    fn number(&mut self) -> Result<Literal> {
        let Token { text, position, .. } = self.advance();
        let malformed = || fail(position, format!("`{text}` is not a valid number"));
        let hexadecimal = text.starts_with("0x") || text.starts_with("0X");
        if let Some(digits) = text.strip_suffix("lf").or(text.strip_suffix("LF")) {
            self.require(position, DOUBLES, "the suffix `lf`")?;
            let value = digits.parse().ok().filter(|_| digits.contains(['.', 'e', 'E']));
            return value.map_or_else(malformed, |value| Ok(Literal::Double(value)));
        }
        if !hexadecimal && text.contains(['.', 'e', 'E', 'f', 'F']) {
            let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
            // All desktop compilers take the suffix in GLSL 1.10, so even strict mode only warns there.
            if digits.len() < text.len() && !self.language.has(GLSL_120) {
                let language = Language { strict: self.language.version.es, ..self.language };
                language.require(self.source, position, GLSL_120, "the suffix `f`")?;
            }
            if !digits.contains(['.', 'e', 'E']) {
                self.object(position, "a floating-point number needs a point or an exponent")?;
            }
            return digits.parse().map_or_else(|_| malformed(), |value| Ok(Literal::Float(value)));
        }
        let digits = text.strip_suffix(['u', 'U']).unwrap_or(text);
        let Some(value) = parse_integer(digits) else { return malformed() };
        if value > u32::MAX.into() && self.language.has(GLSL_130) {
            return fail(position, format!("`{text}` does not fit in 32 bits"));
        }
        if digits.len() == text.len() {
            return Ok(Literal::Int(value as i32));
        }
        self.require(position, GLSL_130, "unsigned integers")?;
        Ok(Literal::Uint(value as u32))
    }
}

pub(super) fn check_condition(condition: &Expression, position: Position) -> Result<()> {
    if condition.ty != Type::BOOL {
        return fail(position, format!("a condition must be a bool, not a {}", condition.ty));
    }
    Ok(())
}
