//! Function calls: passing values in and out (GLSL 4.10 §6.1).

use super::overload::{Candidate, Target};
use super::scope::Symbol;
use super::{Compiler, Operand};
use crate::builtin::functions::{Body, StageFunction};
use crate::ir::{Direction, Expression, FunctionId, LocalId, Statement};
use crate::language::since;
use crate::make;
use crate::preprocess::Token;
use crate::source::{Position, Result, fail};
use crate::types::Type;

pub(super) struct Argument {
    pub operand: Operand,
    position: Position,
    /// The length of the function when the argument had been evaluated.
    mark: usize,
}

fn types_of(arguments: &[Argument]) -> Vec<Type> {
    arguments.iter().map(|argument| argument.operand.ty().clone()).collect()
}

impl<'a> Compiler<'a> {
    pub(super) fn argument(&self, operand: Operand, position: Position) -> Argument {
        Argument { operand, position, mark: self.builder.block.len() }
    }

    /// A list of arguments in parentheses.
    pub(super) fn arguments(&mut self) -> Result<Vec<Argument>> {
        self.expect("(")?;
        if self.peek_ahead(1).text == ")" {
            self.accept("void");
        }
        let mut arguments = Vec::new();
        while !self.accept(")") {
            if !arguments.is_empty() && !self.accept(",") {
                return self.expected("`,` or `)`");
            }
            let position = self.position();
            let operand = self.assignment_expression()?;
            arguments.push(self.argument(operand, position));
        }
        Ok(arguments)
    }

    /// Shields each argument from the effects of those after it. Of one that `is_place`, only the indices are kept.
    fn order_arguments(&mut self, arguments: &mut [Argument], is_place: impl Fn(usize) -> bool) {
        let Some(first) = arguments.first().map(|argument| argument.mark) else { return };
        let end = self.builder.block.len();
        let mut later = self.builder.block.split_off(first).into_iter();
        let mut reached = first;
        for (index, Argument { operand, mark, .. }) in arguments.iter_mut().enumerate() {
            self.builder.block.extend(later.by_ref().take(*mark - reached));
            reached = *mark;
            if is_place(index) || operand.ty().contains_sampler() {
                self.builder.capture_place(&mut operand.expression);
            } else if *mark < end && operand.ty().array_length() != Some(0) {
                self.builder.capture(&mut operand.expression);
            }
        }
        self.builder.block.extend(later);
    }

    pub(super) fn argument_values(&mut self, mut arguments: Vec<Argument>) -> Vec<Expression> {
        self.order_arguments(&mut arguments, |_| false);
        arguments.into_iter().map(|argument| argument.operand.expression).collect()
    }

    pub(super) fn call(&mut self) -> Result<Operand> {
        let name = self.identifier()?;
        // Only GLSL 1.10 keeps functions and variables apart.
        if self.language.has(since(120, 100)) && !matches!(self.scopes.find(name.text), None | Some(Symbol::Function)) {
            self.object(name.position, &format!("`{}` is not a function here", name.text))?;
        }
        let arguments = self.arguments()?;
        self.spend_on_overloads(name)?;
        let callee = self.resolve(name, &types_of(&arguments))?;
        self.pass(callee, arguments, None, name.position)
    }

    pub(super) fn call_subroutine(
        &mut self,
        name: Token,
        of_type: FunctionId,
        selector: Expression,
    ) -> Result<Operand> {
        let arguments = self.arguments()?;
        let callee = self.choose(name, vec![self.declared_candidate(of_type)], &types_of(&arguments))?;
        self.pass(callee, arguments, Some(selector), name.position)
    }

    /// `selector` is the value of the subroutine uniform that the call goes through.
    fn pass(
        &mut self,
        callee: Candidate,
        mut arguments: Vec<Argument>,
        selector: Option<Expression>,
        position: Position,
    ) -> Result<Operand> {
        let depth = arguments.iter().map(|argument| argument.operand.depth).max().unwrap_or(0);
        let interpolates = matches!(callee.target, Target::BuiltIn(Body::Stage(StageFunction::Interpolate(_))));
        self.order_arguments(&mut arguments, |index| {
            callee.parameters[index].direction != Direction::In || (interpolates && index == 0)
        });

        let (mut values, mut copies_back) = (Vec::new(), Vec::new());
        for (Argument { operand, position, .. }, parameter) in arguments.into_iter().zip(&callee.parameters) {
            self.spend_on(&parameter.ty, position)?;
            if parameter.direction == Direction::In {
                let value = self.coerce(operand.expression, &parameter.ty, position)?;
                // The linker repeats the arguments for each subroutine.
                let repeats = selector.is_some() && !value.ty.contains_sampler();
                values.push(if repeats { self.builder.share(value) } else { value });
                continue;
            }
            let place = self.writable(operand, position)?;
            let temporary = match parameter.direction {
                Direction::InOut => self.builder.store(place.clone()),
                _ => self.builder.temporary(parameter.ty.clone()),
            };
            values.push(temporary.clone());
            copies_back.push((place, temporary, position));
        }
        values.extend(selector);
        let mut value = self.invoke(callee.target, values, position)?;
        if let Some(value) = value.as_mut().filter(|_| !copies_back.is_empty()) {
            self.builder.capture(value);
        }
        for (place, temporary, position) in copies_back {
            let value = self.coerce(temporary, &place.ty, position)?;
            self.builder.assign(place, value);
        }
        Ok(value.map_or_else(Operand::void, |value| self.result(value, depth + 3)))
    }

    fn invoke(&mut self, target: Target, arguments: Vec<Expression>, position: Position) -> Result<Option<Expression>> {
        match target {
            Target::User(function) => {
                self.shader.routines[self.context.id.0].callees.push(function);
                let ty = self.shader.routines[function.0].result.clone();
                self.spend_on(&ty, position)?;
                let result = (ty != Type::Void).then_some(LocalId(self.builder.function.locals.len()));
                self.builder.block.push(Statement::Call { function, arguments, result });
                Ok(result.map(|_| self.builder.temporary(ty)))
            }
            Target::BuiltIn(Body::Stage(function)) => self.stage_function(function, arguments, position),
            Target::Gather(form) => form
                .apply(&mut self.builder, arguments, &self.language, &self.shader.limits)
                .map_or_else(|message| fail(position, message), |value| Ok(Some(value))),
            Target::BuiltIn(body) => Ok(body.apply(&mut self.builder, arguments)),
            Target::Texture(form) => form
                .apply(&mut self.builder, arguments, self.shader.stage, &self.shader.limits)
                .map_or_else(|message| fail(position, message), |value| Ok(Some(value))),
            Target::Ftransform => {
                let factors = ["gl_ModelViewProjectionMatrix", "gl_Vertex"].map(|name| match self.lookup(name) {
                    Some(Symbol::Global(id)) => self.global_operand(id).expression,
                    _ => make::void(),
                });
                let [matrix, vertex] = factors;
                Ok(Some(make::product(Type::VEC4, matrix, vertex)))
            }
        }
    }
}
