//! Function calls: choosing an overload, and passing values in and out (GLSL 3.30 §6.1).

use super::operator::{converts, converts_to_unsigned};
use super::scope::Symbol;
use super::{Compiler, Operand};
use crate::builtin::{functions, texture};
use crate::ir::{Direction, Expression, FunctionId, Kind, LocalId, Statement};
use crate::language::{ALWAYS, IMPLICIT_CONVERSIONS, Since, since};
use crate::make;
use crate::preprocess::Token;
use crate::shader::Parameter;
use crate::source::{Position, Result, fail};
use crate::types::{Stage, Type};

pub(super) struct Argument {
    pub operand: Operand,
    position: Position,
    /// The length of the function when the argument had been evaluated.
    mark: usize,
}

#[derive(Clone, Copy)]
enum Target {
    User(FunctionId),
    BuiltIn(functions::Body),
    Texture(texture::Form),
    Ftransform,
}

pub(super) struct Candidate {
    pub parameters: Vec<Parameter>,
    pub since: Since,
    target: Target,
}

/// Which implicit conversions an attempt to match overloads allows.
#[derive(Clone, Copy, PartialEq)]
enum Conversions {
    None,
    ToFloat,
    ToUnsigned,
}

impl Candidate {
    fn takes(&self, arguments: &[Type], conversions: Conversions) -> bool {
        let allows = |from: &Type, to: &Type| match conversions {
            Conversions::None => false,
            Conversions::ToFloat => converts(from, to),
            Conversions::ToUnsigned => converts(from, to) || converts_to_unsigned(from, to),
        };
        let takes_one = |(parameter, argument): (&Parameter, &Type)| match parameter.direction {
            _ if parameter.ty == *argument => true,
            Direction::In => allows(argument, &parameter.ty),
            Direction::Out => allows(&parameter.ty, argument),
            Direction::InOut => false,
        };
        self.parameters.len() == arguments.len() && self.parameters.iter().zip(arguments).all(takes_one)
    }

    pub fn takes_exactly(&self, arguments: &[Type]) -> bool {
        self.takes(arguments, Conversions::None)
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().map(|parameter| &parameter.ty)
    }
}

fn describe<'t>(name: &str, types: impl Iterator<Item = &'t Type>) -> String {
    format!("{name}({})", types.map(Type::to_string).collect::<Vec<_>>().join(", "))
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
        let mut arguments = self.arguments()?;
        let types: Vec<Type> = arguments.iter().map(|argument| argument.operand.ty().clone()).collect();
        let callee = self.resolve(name, &types)?;
        let depth = arguments.iter().map(|argument| argument.operand.depth).max().unwrap_or(0);
        self.order_arguments(&mut arguments, |index| callee.parameters[index].direction != Direction::In);

        let (mut values, mut copies_back) = (Vec::new(), Vec::new());
        for (Argument { operand, position, .. }, parameter) in arguments.into_iter().zip(&callee.parameters) {
            self.spend_on(&parameter.ty, position)?;
            if parameter.direction == Direction::In {
                values.push(self.coerce(operand.expression, &parameter.ty, position)?);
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
        let mut value = self.invoke(callee.target, values, name.position)?;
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
                let result = (ty != Type::Void).then_some(LocalId(self.builder.function.locals.len()));
                self.builder.block.push(Statement::Call { function, arguments, result });
                Ok(result.map(|_| self.builder.temporary(ty)))
            }
            Target::BuiltIn(body) => Ok(body.apply(&mut self.builder, arguments)),
            Target::Texture(form) => form
                .apply(&mut self.builder, arguments, self.shader.stage, &self.shader.limits)
                .map_or_else(|message| fail(position, message), |value| Ok(Some(value))),
            Target::Ftransform => {
                let factors = ["gl_ModelViewProjectionMatrix", "gl_Vertex"].map(|name| match self.lookup(name) {
                    Some(Symbol::Global(id)) => self.global_operand(id).expression,
                    _ => Expression::new(Type::Void, Kind::Construct(Vec::new())),
                });
                let [matrix, vertex] = factors;
                Ok(Some(make::product(Type::VEC4, matrix, vertex)))
            }
        }
    }

    pub(super) fn built_in_candidates(&self, name: &str, arguments: &[Type]) -> Vec<Candidate> {
        let stage = self.shader.stage;
        if let Some(overloads) = functions::find(name, stage) {
            let target = Target::BuiltIn(overloads.body);
            return overloads
                .candidates(arguments)
                .map(|(parameters, since)| Candidate { parameters, since, target })
                .collect();
        }
        if name == "ftransform" && stage == Stage::Vertex && self.language.compatibility {
            return vec![Candidate { parameters: Vec::new(), since: ALWAYS, target: Target::Ftransform }];
        }
        let lookup = |form: texture::Form| {
            let parameters = form.parameters(arguments, stage)?.into_iter().map(|ty| Parameter::new(ty, Direction::In));
            Some(Candidate { parameters: parameters.collect(), since: form.since, target: Target::Texture(form) })
        };
        texture::find(name, stage, &self.language).and_then(lookup).into_iter().collect()
    }

    /// Whether the language has a built-in function of this name.
    pub(super) fn is_built_in_function(&self, name: &str) -> bool {
        let (stage, language) = (self.shader.stage, &self.language);
        functions::find(name, stage).is_some_and(|overloads| overloads.versions().any(|since| language.has(since)))
            || texture::find(name, stage, language).is_some_and(|form| language.has(form.since))
    }

    fn resolve(&self, name: Token, arguments: &[Type]) -> Result<Candidate> {
        let declared = |&id: &FunctionId| {
            let parameters = self.shader.routines[id.0].parameters.clone();
            Candidate { parameters, since: ALWAYS, target: Target::User(id) }
        };
        let mut candidates: Vec<_> = self.overloads.get(name.text).into_iter().flatten().map(declared).collect();
        let declared_count = candidates.len();
        // Before GLSL 1.30, a shader's own function hides the built-in ones of its name.
        if declared_count == 0 || !self.language.strict || self.language.has(since(130, 100)) {
            candidates.extend(self.built_in_candidates(name.text, arguments));
        }

        // What the language has comes before what needs a later one, and an exact match before conversions.
        let attempts = [
            (true, Conversions::None),
            (true, Conversions::ToFloat),
            (false, Conversions::None),
            (false, Conversions::ToFloat),
            (false, Conversions::ToUnsigned),
        ];
        for (in_language, conversions) in attempts {
            if in_language && conversions != Conversions::None && !self.language.has(IMPLICIT_CONVERSIONS) {
                continue;
            }
            let mut matches = candidates.iter().enumerate().filter(|(_, candidate)| {
                (self.language.has(candidate.since) || !in_language) && candidate.takes(arguments, conversions)
            });
            let Some((index, first)) = matches.next() else { continue };
            let is_rival = |(other, rival): &(usize, &Candidate)| {
                (*other < declared_count) == (index < declared_count) && !rival.types().eq(first.types())
            };
            if let Some((_, rival)) = matches.find(is_rival) {
                let (first, rival) = (describe(name.text, first.types()), describe(name.text, rival.types()));
                return fail(name.position, format!("this call could mean `{first}` or `{rival}`"));
            }
            if !self.language.has(first.since) {
                self.require(name.position, first.since, &format!("`{}`", describe(name.text, first.types())))?;
            }
            return Ok(candidates.swap_remove(index));
        }
        if declared_count == 0 && !self.is_built_in_function(name.text) {
            return fail(name.position, format!("the function `{}` is not declared", name.text));
        }
        fail(name.position, format!("no overload matches `{}`", describe(name.text, arguments.iter())))
    }
}
