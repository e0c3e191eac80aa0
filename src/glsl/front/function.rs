//! Function prototypes and definitions (GLSL 3.30 §6.1).

use super::qualifier::{Category, Qualifiers};
use super::scope::Symbol;
use super::{Compiler, FunctionContext};
use crate::bounds;
use crate::ir::{Direction, Function, FunctionId, LocalId};
use crate::language::{GLSL_120, since};
use crate::make::Builder;
use crate::preprocess::Token;
use crate::shader::{Parameter, Routine};
use crate::source::{Result, fail};
use crate::types::Type;

impl<'a> Compiler<'a> {
    pub(super) fn function(&mut self, qualifiers: &Qualifiers, result: Type) -> Result<()> {
        let name = self.new_name()?;
        let is_subroutine = qualifiers.has(Category::Subroutine) && self.scopes.is_global();
        let allowed: &[Category] = if is_subroutine { &[Category::Layout, Category::Subroutine] } else { &[] };
        qualifiers.allow_only(allowed, "the result of a function")?;
        self.check_sized(&result, name.position)?;
        if result.contains_sampler() {
            return fail(name.position, "a function cannot return a sampler");
        }
        if result.contains(&|part| part.array_length().is_some()) {
            self.require(name.position, GLSL_120, "functions that return arrays")?;
        }
        let result_precision = if result == Type::Void { None } else { self.precision_of(&result, qualifiers)? };
        let (parameters, names): (Vec<_>, Vec<_>) = self.parameters()?.into_iter().unzip();
        if name.text == "main" && (result != Type::Void || !parameters.is_empty()) {
            return fail(name.position, "`main` takes no parameters and returns void");
        }
        let defines = self.at("{");
        if !self.scopes.is_global() && defines {
            return fail(name.position, "a function cannot be defined inside another");
        }
        if !self.scopes.is_global() && self.language.has(since(120, 100)) {
            self.object(name.position, "a function cannot be declared inside another")?;
        }
        let routine = Routine { result_precision, ..Routine::new(name.text, parameters, result) };
        if is_subroutine && qualifiers.subroutine_types.is_empty() {
            return self.declare_subroutine_type(qualifiers, name, routine);
        }
        let id = self.declare_function(name, routine, defines)?;
        if is_subroutine {
            self.declare_subroutine(qualifiers, name, id)?;
        }
        if defines && !self.language.version.es && names.iter().any(Option::is_none) {
            self.object(name.position, "every parameter of a function's definition needs a name")?;
        }
        if defines { self.define_function(id, name, &names) } else { self.expect(";") }
    }

    fn parameters(&mut self) -> Result<Vec<(Parameter, Option<Token<'a>>)>> {
        self.expect("(")?;
        if self.peek_ahead(1).text == ")" {
            self.accept("void");
        }
        let mut parameters = Vec::new();
        while !self.accept(")") {
            if !parameters.is_empty() && !self.accept(",") {
                return self.expected("`,` or `)`");
            }
            if parameters.len() >= bounds::PARAMETERS {
                return fail(self.position(), format!("a function may have at most {} parameters", bounds::PARAMETERS));
            }
            parameters.push(self.parameter()?);
        }
        Ok(parameters)
    }

    fn parameter(&mut self) -> Result<(Parameter, Option<Token<'a>>)> {
        let qualifiers = self.qualifiers()?;
        let position = qualifiers.position;
        qualifiers.allow_only(&[Category::Constant, Category::Storage], "a parameter")?;
        let direction = match qualifiers.storage() {
            "" | "in" => Direction::In,
            "out" => Direction::Out,
            "inout" => Direction::InOut,
            storage => return fail(position, format!("a parameter cannot be `{storage}`")),
        };
        if self.at("struct") && self.language.is_es(300) {
            return fail(position, "a structure cannot be defined in a parameter");
        }
        let base = self.type_specifier()?;
        let name = if self.peek().is_word() { Some(self.new_name()?) } else { None };
        let ty = self.array_suffix(base)?;
        self.check_sized(&ty, position)?;
        if ty == Type::Void {
            return fail(position, "a parameter cannot be void");
        }
        let constant = qualifiers.has(Category::Constant);
        if direction != Direction::In && (constant || ty.contains_sampler()) {
            return fail(position, "a constant or a sampler cannot be an output parameter");
        }
        if direction != Direction::In && ty.array_length().is_some() {
            self.require(position, since(120, 100), "arrays as output parameters")?;
        }
        self.spend_on(&ty, position)?;
        let precision = self.precision_of(&ty, &qualifiers)?;
        Ok((Parameter { ty, direction, constant, precision }, name))
    }

    fn declare_function(&mut self, name: Token<'a>, routine: Routine, defines: bool) -> Result<FunctionId> {
        self.check_against_built_ins(name, &routine)?;
        self.spend_on(&routine.result, name.position)?;
        self.spend_on_overloads(name)?;
        // Only GLSL 1.10 keeps functions and variables apart.
        let is_known = matches!(self.scopes.find_here(name.text), Some(Symbol::Function));
        let is_type = matches!(self.scopes.find_here(name.text), Some(Symbol::Struct(_)));
        if is_type || (self.language.has(since(120, 100)) && !is_known) {
            self.scopes.declare(name, Symbol::Function)?;
        }
        let (overloads, routines) = (self.overloads.entry(name.text).or_default(), &mut self.shader.routines);
        let Some(&id) = overloads.iter().find(|id| routines[id.0].takes_same_types(&routine)) else {
            if overloads.len() >= bounds::OVERLOADS {
                return fail(name.position, format!("a function may have at most {} overloads", bounds::OVERLOADS));
            }
            overloads.push(FunctionId(routines.len()));
            routines.push(routine);
            return Ok(FunctionId(routines.len() - 1));
        };
        let earlier = &routines[id.0];
        let qualifiers = |parameter: &Parameter| (parameter.direction, parameter.constant);
        let fault = if earlier.result != routine.result {
            "was declared with another result type"
        } else if !earlier.parameters.iter().map(qualifiers).eq(routine.parameters.iter().map(qualifiers)) {
            "was declared with other parameter qualifiers"
        } else if earlier.result_precision != routine.result_precision || earlier.parameters != routine.parameters {
            "was declared with other precisions"
        } else if defines && earlier.definition.is_some() {
            "is already defined"
        } else if !defines && self.language.is_es(100) && earlier.definition.is_none() {
            "is already declared"
        } else {
            return Ok(id);
        };
        fail(name.position, format!("the function `{}` {fault}", name.text))
    }

    /// Accounts for a search through the shader's own functions of one name.
    pub(super) fn spend_on_overloads(&mut self, name: Token) -> Result<()> {
        let overloads = self.overloads.get(name.text).into_iter().flatten().skip(1);
        let parameters = overloads.map(|id| self.shader.routines[id.0].parameters.len()).sum();
        self.spend(parameters, name.position)
    }

    /// GLSL ES 1.00 lets a shader overload built-in functions but not redefine them, and 3.00 allows neither.
    fn check_against_built_ins(&self, name: Token, routine: &Routine) -> Result<()> {
        if !self.language.version.es {
            return Ok(());
        }
        let types: Vec<Type> = routine.parameters.iter().map(|parameter| parameter.ty.clone()).collect();
        let candidates = self.built_in_candidates(name.text, &types);
        let redefines =
            candidates.iter().any(|candidate| self.language.has(candidate.since) && candidate.takes_exactly(&types));
        if redefines || (self.language.is_es(300) && self.is_built_in_function(name.text)) {
            return fail(name.position, format!("the built-in function `{}` cannot be declared again", name.text));
        }
        Ok(())
    }

    fn define_function(&mut self, id: FunctionId, name: Token, names: &[Option<Token<'a>>]) -> Result<()> {
        let routine = &self.shader.routines[id.0];
        let parameters = routine.parameters.clone();
        let mut function = Function::new(name.text, routine.result.clone());
        for (parameter, name) in parameters.iter().zip(names) {
            function.parameters.push(parameter.direction);
            function.add_local(name.map_or("", |name| name.text), parameter.ty.clone());
        }
        let outer_builder = std::mem::replace(&mut self.builder, Builder::new(function));
        let outer_context = std::mem::replace(&mut self.context, FunctionContext::new(id));
        self.scoped(|this| {
            for (index, (parameter, name)) in parameters.iter().zip(names).enumerate() {
                let read_only = parameter.constant || parameter.ty.contains_sampler();
                name.map_or(Ok(()), |name| this.scopes.declare(name, Symbol::Local { id: LocalId(index), read_only }))?;
            }
            // Only GLSL ES 1.00 gives the body a scope of its own.
            if this.language.is_es(100) { this.scoped(Self::compound_statement) } else { this.compound_statement() }
        })?;
        let mut function = std::mem::replace(&mut self.builder, outer_builder).finish();
        let context = std::mem::replace(&mut self.context, outer_context);
        if function.result != Type::Void && !context.has_return {
            self.object(name.position, &format!("the function `{}` never returns a value", name.text))?;
        }
        for (index, local) in function.locals.iter_mut().enumerate() {
            if let Type::Array(_, length @ 0) = &mut local.ty {
                *length = context.used_lengths.get(&index).copied().unwrap_or(1);
            }
        }
        let routine = &mut self.shader.routines[id.0];
        routine.definition = Some(function);
        routine.callees.sort_unstable_by_key(|callee| callee.0);
        routine.callees.dedup();
        Ok(())
    }
}
