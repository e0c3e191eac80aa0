//! Subroutine types, functions and uniforms (GLSL 4.10 §6.1.2).
//!
//! A subroutine type is a function without a body. A call through a uniform is a call to its type, which the linker
//! turns into a switch over the functions of that type.

use super::qualifier::{Category, Qualifiers};
use super::scope::Symbol;
use super::{Compiler, Operand};
use crate::bounds;
use crate::ir::{FunctionId, GlobalId};
use crate::language::UNIFORM_LOCATIONS;
use crate::preprocess::Token;
use crate::shader::{Class, Role, Routine, Variable};
use crate::source::{Result, fail};
use crate::types::Type;

impl<'a> Compiler<'a> {
    /// The names in parentheses after `subroutine`, if there are any.
    pub(super) fn subroutine_type_list(&mut self) -> Result<Vec<Token<'a>>> {
        let mut names = Vec::new();
        if self.accept("(") {
            while names.is_empty() || self.accept(",") {
                if names.len() >= bounds::OVERLOADS {
                    return fail(self.position(), format!("a subroutine may have at most {} types", bounds::OVERLOADS));
                }
                names.push(self.identifier()?);
            }
            self.expect(")")?;
        }
        Ok(names)
    }

    fn subroutine_type(&self, name: Token) -> Result<FunctionId> {
        let id = self.subroutine_types.get(name.text);
        id.map_or_else(|| fail(name.position, format!("`{}` is not a subroutine type", name.text)), |id| Ok(*id))
    }

    /// What follows the parameters of `subroutine void name(...)`.
    pub(super) fn declare_subroutine_type(
        &mut self,
        qualifiers: &Qualifiers,
        name: Token<'a>,
        routine: Routine,
    ) -> Result<()> {
        qualifiers.allow_only(&[Category::Subroutine], "a subroutine type")?;
        self.scopes.declare(name, Symbol::Unusable)?;
        self.subroutine_types.insert(name.text, FunctionId(self.shader.routines.len()));
        self.shader.routines.push(Routine { role: Role::SubroutineType, ..routine });
        self.expect(";")
    }

    /// Makes a function, whose body comes next, one of the subroutine types in its qualifiers.
    pub(super) fn declare_subroutine(&mut self, qualifiers: &Qualifiers, name: Token, id: FunctionId) -> Result<()> {
        if !self.at("{") {
            return fail(name.position, "`subroutine(...)` belongs on a function's definition, not on its prototype");
        }
        for &type_name in &qualifiers.subroutine_types {
            if !self.shader.routines[self.subroutine_type(type_name)?.0].is_called_like(&self.shader.routines[id.0]) {
                return fail(
                    name.position,
                    format!("`{}` does not match the subroutine type `{}`", name.text, type_name.text),
                );
            }
        }
        qualifiers.layout.allow_only(&[&["index"]], "a subroutine")?;
        let index = qualifiers.layout.value("index");
        if index.is_some() {
            self.require(qualifiers.position, UNIFORM_LOCATIONS, "indices for subroutines")?;
        }
        self.check_range(qualifiers, "index", 1, self.shader.limits.subroutines)?;
        let mut types: Vec<String> = qualifiers.subroutine_types.iter().map(|name| name.text.into()).collect();
        types.sort();
        types.dedup();
        self.shader.routines[id.0].role = Role::Subroutine { types, index };
        Ok(())
    }

    /// What follows `subroutine uniform`.
    pub(super) fn subroutine_uniforms(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        qualifiers.allow_only(&[Category::Layout, Category::Subroutine, Category::Storage], "a subroutine uniform")?;
        qualifiers.layout.allow_only(&[&["location"]], "a subroutine uniform")?;
        self.check_location(qualifiers, UNIFORM_LOCATIONS, "subroutine uniforms")?;
        if qualifiers.storage() != "uniform" || !qualifiers.subroutine_types.is_empty() || !self.scopes.is_global() {
            return fail(qualifiers.position, "a subroutine variable must be a global `subroutine uniform`");
        }
        let type_name = self.identifier()?;
        self.subroutine_type(type_name)?;
        let base = self.array_suffix(Type::UINT)?;
        loop {
            let name = self.new_name()?;
            let ty = self.array_suffix(base.clone())?;
            self.check_sized(&ty, name.position)?;
            self.check_range(qualifiers, "location", ty.leaves(), self.shader.limits.subroutine_uniform_locations)?;
            let id = self.add_variable(Variable {
                interface: qualifiers.interface(),
                subroutine_type: Some(type_name.text.into()),
                ..Variable::new(name.text, ty, Class::Subroutine)
            });
            self.scopes.declare(name, Symbol::Subroutine(id, self.subroutine_type(type_name)?))?;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    /// What follows the name of a subroutine uniform in an expression. It is no value by itself.
    pub(super) fn subroutine_call(
        &mut self,
        name: Token<'a>,
        uniform: GlobalId,
        of_type: FunctionId,
    ) -> Result<Operand> {
        let mut selector = self.global_operand(uniform);
        if selector.ty().array_length().is_some() {
            if self.accept(".") {
                return self.length_method(selector.ty());
            }
            self.expect("[")?;
            let index = self.subscript()?;
            selector = self.index(selector, index, name.position)?;
        }
        let selector = self.builder.store(selector.expression);
        self.call_subroutine(name, of_type, selector)
    }
}
