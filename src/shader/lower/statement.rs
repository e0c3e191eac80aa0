//! Functions and statements.

use naga::{AddressSpace, Handle, TypeInner};
use tachylite_glsl::Type;
use tachylite_glsl::ir::{Case, Direction, Expression, Function, FunctionId, Kind, Literal, LocalId, Statement};

use super::Lowering;
use super::builder::{Pointer, Value};
use crate::KeyFlags;

impl Lowering<'_> {
    pub(super) fn function(&mut self, function: &Function) -> Handle<naga::Function> {
        self.tables.clear();
        self.locals.clear();
        for (index, local) in function.locals.iter().enumerate() {
            let pointer = match function.parameters.get(index) {
                Some(&direction) => self.parameter(&local.ty, direction),
                None => self.builder.local(&local.ty, None),
            };
            self.locals.push(pointer);
        }
        self.builder.function.result = self.builder.function_result(&function.result);
        self.statements(&function.body);
        self.builder.end_function()
    }

    /// An input is passed by value and copied, since the function may assign to it. Outputs are passed by pointer.
    fn parameter(&mut self, ty: &Type, direction: Direction) -> Pointer {
        let builder = &mut self.builder;
        let mut handle = builder.ty(ty);
        if direction != Direction::In {
            handle = builder.intern(TypeInner::Pointer { base: handle, space: AddressSpace::Function });
        }
        let index = builder.function.arguments.len() as u32;
        builder.function.arguments.push(naga::FunctionArgument { name: None, ty: handle, binding: None });
        let argument = builder.append(naga::Expression::FunctionArgument(index));
        if direction != Direction::In {
            return Pointer(argument);
        }
        let copy = builder.local(ty, None);
        builder.store(copy, Value::new(argument, ty));
        copy
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn block(&mut self, statements: &[Statement]) -> naga::Block {
        self.nested(|this| this.statements(statements))
    }

    fn statement(&mut self, statement: &Statement) {
        let lowered = match statement {
            Statement::Assign { target, value } => return self.assign(target, value),
            Statement::Call { function, arguments, result } => return self.call(*function, arguments, *result),
            Statement::EmitVertex(stream) => return self.emit_vertex(*stream),
            Statement::EndPrimitive(stream) => return self.end_primitive(*stream),
            Statement::Barrier => return self.barrier(),
            Statement::If { condition, accept, reject } => {
                let condition = self.expression(condition).handle;
                naga::Statement::If { condition, accept: self.block(accept), reject: self.block(reject) }
            }
            Statement::Loop { body, continuing, break_if } => {
                let body = self.block(body);
                let mut condition = None;
                let continuing = self.nested(|this| {
                    this.statements(continuing);
                    condition = break_if.as_ref().map(|test| this.expression(test).handle);
                });
                naga::Statement::Loop { body, continuing, break_if: condition }
            }
            Statement::Switch { selector, cases } => {
                let selector = self.expression(selector).handle;
                let cases = (1..).zip(cases).map(|(number, case)| self.case(case, number == cases.len())).collect();
                naga::Statement::Switch { selector, cases }
            }
            Statement::Break => naga::Statement::Break,
            Statement::Continue => naga::Statement::Continue,
            Statement::Return(value) => {
                naga::Statement::Return { value: value.as_ref().map(|value| self.expression(value).handle) }
            }
            Statement::Discard if self.key.has(KeyFlags::NO_DISCARD) => return,
            Statement::Discard => naga::Statement::Kill,
        };
        self.builder.push(lowered);
    }

    fn case(&mut self, case: &Case, is_last: bool) -> naga::SwitchCase {
        let value = match case.label {
            Some(Literal::Int(label)) => naga::SwitchValue::I32(label),
            Some(Literal::Uint(label)) => naga::SwitchValue::U32(label),
            _ => naga::SwitchValue::Default,
        };
        let body = self.nested(|this| {
            this.statements(&case.body);
            if case.body.is_empty() {
                // After an empty case, naga sends the cases that fall through to the wrong label.
                this.builder.push(naga::Statement::Block(naga::Block::new()));
            }
        });
        naga::SwitchCase { value, body, fall_through: !is_last }
    }

    fn assign(&mut self, target: &Expression, value: &Expression) {
        let value = self.expression(value);
        if self.write_in_place(target, value) {
            return;
        }
        let (place, mask) = match &target.kind {
            Kind::Swizzle(vector, indices) if vector.ty.rows() > 1 => (&**vector, Some(indices)),
            Kind::Swizzle(scalar, _) => (&**scalar, None),
            _ => (target, None),
        };
        let Some(pointer) = self.pointer(place) else { return };
        let Some(indices) = mask else { return self.builder.store(pointer, value) };
        for (component, &index) in self.builder.components(value).into_iter().zip(indices) {
            let part = self.builder.part(pointer, index.into());
            self.builder.store(part, component);
        }
    }

    fn call(&mut self, function: FunctionId, arguments: &[Expression], result: Option<LocalId>) {
        let callee = &self.module.functions[function.0];
        let arguments = (arguments.iter().zip(&callee.parameters))
            .map(|(argument, direction)| match (&argument.kind, direction) {
                (Kind::Local(local), Direction::Out | Direction::InOut) => self.locals[local.0].0,
                _ => self.expression(argument).handle,
            })
            .collect();
        if let (Some(value), Some(local)) = (self.builder.call(self.functions[function.0], arguments), result) {
            self.builder.store(self.locals[local.0], Value::new(value, &callee.result));
        }
    }
}
