//! Statements (GLSL 3.30 §6.2 to §6.4).

use rustc_hash::FxHashSet;

use super::Compiler;
use super::expression::check_condition;
use crate::bounds;
use crate::ir::{Block, Case, Expression, Literal, Statement, Unary};
use crate::language::{GPU_SHADER_5, PACK_420, since};
use crate::make;
use crate::source::{Position, Result, fail};
use crate::types::{Scalar, Stage, Type};

impl Compiler<'_> {
    /// Statements in braces, in the current scope.
    pub(super) fn compound_statement(&mut self) -> Result<()> {
        self.expect("{")?;
        while !self.accept("}") {
            self.statement()?;
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        self.nested(Self::any_statement)
    }

    fn any_statement(&mut self) -> Result<()> {
        match self.peek_keyword() {
            Some("if") => self.if_statement(),
            Some("for" | "while") => self.scoped(Self::loop_statement),
            Some("do") => self.do_statement(),
            Some("switch") => self.switch_statement(),
            Some("break" | "continue" | "discard" | "return") => self.recovering(";", Self::jump_statement).map(drop),
            Some("case" | "default") => fail(self.position(), "a label must be directly inside a switch"),
            _ if self.at("{") => self.scoped(Self::compound_statement),
            _ => self.simple_statement(),
        }
    }

    fn simple_statement(&mut self) -> Result<()> {
        let rule = |this: &mut Self| {
            if this.at_declaration() {
                return this.declaration();
            }
            if !this.at(";") {
                this.expression()?;
            }
            this.expect(";")
        };
        self.recovering(";", rule).map(drop)
    }

    fn scoped_statement(&mut self) -> Result<Block> {
        Ok(self.in_block(|this| this.scoped(Self::statement))?.0)
    }

    fn condition_in_parentheses(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let position = self.position();
        let condition = self.recovering(")", |this| {
            let condition = this.expression()?.expression;
            check_condition(&condition, position)?;
            this.expect(")")?;
            Ok(condition)
        })?;
        Ok(condition.unwrap_or_else(|| make::zero(&Type::BOOL)))
    }

    fn if_statement(&mut self) -> Result<()> {
        self.advance();
        let condition = self.condition_in_parentheses()?;
        let accept = self.scoped_statement()?;
        let reject = if self.accept("else") { self.scoped_statement()? } else { Block::new() };
        self.builder.block.push(Statement::If { condition, accept, reject });
        Ok(())
    }

    /// Leaves the loop unless the condition holds. The condition may declare a variable.
    fn loop_condition(&mut self) -> Result<()> {
        let position = self.position();
        let condition =
            if self.at_declaration() { self.condition_declaration()? } else { self.expression()?.expression };
        check_condition(&condition, position)?;
        self.builder.block.push(Statement::If { condition, accept: Block::new(), reject: vec![Statement::Break] });
        Ok(())
    }

    /// A `for` or `while` loop, whose body shares the scope of its head.
    fn loop_statement(&mut self) -> Result<()> {
        let is_for = self.advance().text == "for";
        self.expect("(")?;
        if is_for {
            self.simple_statement()?;
        }
        let (body, continuing) = self.in_block(|this| {
            if !(is_for && this.at(";")) {
                this.loop_condition()?;
            }
            let mut continuing = Block::new();
            if is_for {
                this.expect(";")?;
                if !this.at(")") {
                    continuing = this.in_block(Self::expression)?.0;
                }
            }
            this.expect(")")?;
            this.context.loops += 1;
            // Before GLSL 1.30 the desktop specifications let the body redeclare the head's names.
            let shares_scope = this.language.strict && this.language.has(since(130, 100));
            if shares_scope && this.at("{") { this.nested(Self::compound_statement) } else { this.statement() }?;
            this.context.loops -= 1;
            Ok(continuing)
        })?;
        self.builder.block.push(Statement::Loop { body, continuing, break_if: None });
        Ok(())
    }

    fn do_statement(&mut self) -> Result<()> {
        self.advance();
        self.context.loops += 1;
        let body = self.scoped_statement()?;
        self.context.loops -= 1;
        self.expect("while")?;
        let (continuing, condition) = self.in_block(Self::condition_in_parentheses)?;
        self.builder.block.push(Statement::Loop {
            body,
            continuing,
            break_if: Some(make::unary(Unary::Not, condition)),
        });
        self.expect(";")
    }

    fn switch_statement(&mut self) -> Result<()> {
        let position = self.take_keyword()?.position;
        self.expect("(")?;
        let selector = self.expression()?.expression;
        if !matches!(selector.ty, Type::Scalar(Scalar::Int | Scalar::Uint)) {
            return fail(position, format!("a switch needs an integer, not a {}", selector.ty));
        }
        self.expect(")")?;
        self.expect("{")?;
        self.context.switches += 1;
        let mut cases = self.scoped(|this| this.switch_cases(&selector.ty))?;
        self.context.switches -= 1;
        if cases.iter().all(|case| case.label.is_some()) {
            cases.push(Case { label: None, body: Block::new() });
        }
        if let Some(last) = cases.last_mut() {
            last.body.push(Statement::Break);
        }
        self.builder.block.push(Statement::Switch { selector, cases });
        Ok(())
    }

    fn switch_cases(&mut self, ty: &Type) -> Result<Vec<Case>> {
        let (mut cases, mut labels) = (Vec::new(), FxHashSet::default());
        while !self.accept("}") {
            let position = self.position();
            let label = self.case_label(ty)?;
            if !labels.insert(label.map(Literal::to_word)) {
                return fail(position, "this switch already has such a label");
            }
            if labels.len() > bounds::CASES {
                return fail(position, format!("a switch may have at most {} labels", bounds::CASES));
            }
            if self.at("}") {
                self.object(position, "the last label of a switch needs a statement")?;
            }
            let (body, ()) = self.in_block(|this| {
                while !matches!(this.peek().text, "case" | "default" | "}") {
                    this.statement()?;
                }
                Ok(())
            })?;
            cases.push(Case { label, body });
        }
        Ok(cases)
    }

    fn case_label(&mut self, ty: &Type) -> Result<Option<Literal>> {
        let position = self.position();
        let label = if self.accept("default") {
            None
        } else if self.accept("case") {
            let (label, value) = self.constant_integer("a case label")?;
            if label.ty != *ty && !self.language.has(GPU_SHADER_5) {
                self.object(position, &format!("a switch on a {ty} cannot have a label of type {}", label.ty))?;
            }
            ty.scalar().map(|scalar| Literal::from_word(scalar, value as u32))
        } else {
            return self.expected("`case` or `default`");
        };
        self.expect(":")?;
        Ok(label)
    }

    fn jump_statement(&mut self) -> Result<()> {
        let keyword = self.advance();
        let statement = match keyword.text {
            "break" if self.context.loops + self.context.switches > 0 => Statement::Break,
            "continue" if self.context.loops > 0 => Statement::Continue,
            "discard" if self.shader.stage == Stage::Fragment => Statement::Discard,
            "discard" => return fail(keyword.position, "only a fragment shader can `discard`"),
            "return" => Statement::Return(self.returned_value(keyword.position)?),
            word => return fail(keyword.position, format!("`{word}` is outside any loop")),
        };
        self.builder.block.push(statement);
        self.expect(";")
    }

    fn returned_value(&mut self, position: Position) -> Result<Option<Expression>> {
        self.context.has_return = true;
        let result = self.builder.function.result.clone();
        if self.at(";") {
            return if result == Type::Void {
                Ok(None)
            } else {
                fail(position, format!("this function must return a {result}"))
            };
        }
        let value = self.expression()?.expression;
        let mismatched = value.ty != result;
        let value = self.coerce(value, &result, position)?;
        if mismatched && !self.language.has(PACK_420) {
            self.object(
                position,
                &format!("a returned value is not converted to {result} in {}", self.language.version),
            )?;
        }
        if result == Type::Void {
            self.object(position, "a void function cannot return a value")?;
            return Ok(None);
        }
        Ok(Some(value))
    }
}
