//! The cases where a name may be declared twice: to size an array, or to qualify a built-in variable.

use super::Compiler;
use super::declaration::Declarator;
use super::global::VARYING_QUALIFIERS;
use super::layout::CONVENTIONS;
use super::qualifier::{Category, Qualifiers};
use super::scope::Symbol;
use crate::builtin::variables;
use crate::ir::{BuiltIn, Expression, GlobalId, Interface, Kind};
use crate::language::{COORDINATE_CONVENTIONS, GLSL_130, VARYING_LOCATIONS};
use crate::preprocess::Token;
use crate::shader::Class;
use crate::source::{Result, fail};
use crate::types::{Stage, Type};

/// Whether `later` can give a size to the array `earlier`.
pub(super) fn is_resizing(earlier: &Type, later: &Type) -> bool {
    matches!((earlier, later), (Type::Array(element, 0), Type::Array(other, _)) if element == other)
}

fn check_covers(ty: &Type, used_length: u32, name: Token) -> Result<()> {
    match ty.array_length() {
        Some(length) if length != 0 && length < used_length => {
            fail(name.position, format!("`{}` is already indexed with {}", name.text, used_length - 1))
        }
        _ => Ok(()),
    }
}

impl<'a> Compiler<'a> {
    /// Handles a declaration that refines an earlier one. Returns false for any other.
    pub(super) fn redeclare(&mut self, declarator: &Declarator<'_, 'a>) -> Result<bool> {
        let Declarator { name, ty, value, .. } = declarator;
        if self.scopes.is_global() {
            self.lookup(name.text);
        }
        match self.scopes.find_here(name.text) {
            Some(&Symbol::Local { id, .. }) if is_resizing(&self.builder.function.locals[id.0].ty, ty) => {
                check_covers(ty, self.context.used_lengths.get(&id.0).copied().unwrap_or(0), *name)?;
                self.builder.function.locals[id.0].ty = ty.clone();
                if let Some(value) = value {
                    self.builder.assign(Expression::new(ty.clone(), Kind::Local(id)), value.clone());
                }
                Ok(true)
            }
            Some(&Symbol::Global(id)) if value.is_some() => {
                let earlier = &self.shader.variables[id.0];
                if earlier.class != Class::Private
                    || declarator.qualifiers.has(Category::Storage)
                    || !is_resizing(&earlier.ty, ty)
                {
                    return Ok(false);
                }
                check_covers(ty, earlier.used_lengths[0], *name)?;
                self.shader.variables[id.0].ty = ty.clone();
                self.initialize_private(id, value.clone());
                Ok(true)
            }
            Some(&Symbol::Global(id)) => self.redeclare_global(id, declarator),
            _ => Ok(false),
        }
    }

    fn redeclare_global(&mut self, id: GlobalId, declarator: &Declarator) -> Result<bool> {
        let Declarator { qualifiers, name, ty, .. } = declarator;
        let class = self.class_of(qualifiers)?;
        let earlier = &self.shader.variables[id.0];
        let built_in = earlier.interface.built_in;
        // The specification itself declares the sample masks without their size.
        let ty = if built_in == Some(BuiltIn::SampleMask) && is_resizing(ty, &earlier.ty) { &earlier.ty } else { ty };
        let resizes = is_resizing(&earlier.ty, ty) && (earlier.block.is_none() || built_in.is_some());
        let same_class = class == earlier.class || (class == Class::Private && built_in.is_some());
        if !same_class || !(resizes || (built_in.is_some() && earlier.ty == *ty)) {
            return Ok(false);
        }
        check_covers(ty, earlier.used_lengths[0], *name)?;
        let mut ty = ty.clone();
        if let (true, Type::Array(_, length)) = (earlier.interface.per_vertex, &mut ty) {
            *length = self.vertex_array_length(class, Some(*length), name.position)?;
        }
        if let Some(built_in) = built_in {
            self.check_built_in_length(built_in, &ty, *name)?;
            self.requalify(id, built_in, resizes, qualifiers, *name)?;
        }
        self.shader.variables[id.0].ty = ty;
        Ok(true)
    }

    pub(super) fn check_built_in_length(&self, built_in: BuiltIn, ty: &Type, name: Token) -> Result<()> {
        match (variables::max_length(built_in, &self.shader.limits), ty.array_length()) {
            (Some(limit), Some(length)) if length > limit => {
                fail(name.position, format!("`{}` may have at most {limit} elements", name.text))
            }
            _ => Ok(()),
        }
    }

    fn requalify(
        &mut self,
        id: GlobalId,
        built_in: BuiltIn,
        resizes: bool,
        qualifiers: &Qualifiers,
        name: Token,
    ) -> Result<()> {
        use BuiltIn::*;
        qualifiers.allow_only(&VARYING_QUALIFIERS, "a built-in variable")?;
        qualifiers.layout.allow_only(&[if built_in == FragCoord { &CONVENTIONS } else { &[] }], "this variable")?;
        let variable = &self.shader.variables[id.0];
        let permitted = match built_in {
            _ if variable.block.is_some() => false,
            FragCoord => self.language.has(COORDINATE_CONVENTIONS),
            Color | SecondaryColor if self.shader.stage == Stage::Vertex => false,
            Color | SecondaryColor | FrontColor | BackColor | FrontSecondaryColor | BackSecondaryColor => {
                self.language.has(GLSL_130)
            }
            Position | PointSize => self.language.has(VARYING_LOCATIONS) && !variable.used,
            SampleMask | TessLevelOuter | TessLevelInner => true,
            _ => resizes,
        };
        if !permitted || !qualifiers.has(Category::Storage) {
            self.object(name.position, &format!("`{}` cannot be redeclared like this", name.text))?;
        }
        if built_in == FragCoord {
            let [upper_left, integer] = CONVENTIONS.map(|convention| qualifiers.layout.value(convention).is_some());
            match self.shader.layout.frag_coord.replace((upper_left, integer)) {
                None if variable.used => {
                    self.object(name.position, "`gl_FragCoord` must be redeclared before its use")?
                }
                Some(earlier) if earlier != (upper_left, integer) => {
                    return fail(name.position, "`gl_FragCoord` is already redeclared with another layout");
                }
                _ => {}
            }
        }
        let (interface, given) = (&mut self.shader.variables[id.0].interface, qualifiers.interface());
        *interface = Interface {
            interpolation: given.interpolation.or(interface.interpolation),
            sampling: given.sampling,
            invariant: given.invariant || interface.invariant,
            ..*interface
        };
        Ok(())
    }

    /// `invariant a, b;` or `precise a, b;`
    pub(super) fn requalification(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        qualifiers.allow_only(&[Category::Invariant], "a variable that is already declared")?;
        if qualifiers.precision.is_some() {
            return fail(qualifiers.position, "a variable that is already declared cannot be given a precision");
        }
        loop {
            let name = self.identifier()?;
            if qualifiers.has(Category::Invariant) {
                self.make_invariant(name)?;
            } else {
                self.check_may_be_precise(name)?;
            }
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    fn make_invariant(&mut self, name: Token<'a>) -> Result<()> {
        if !self.scopes.is_global() {
            return fail(name.position, "`invariant` can be used only outside functions");
        }
        let Some(Symbol::Global(id)) = self.lookup(name.text) else {
            return fail(name.position, format!("`{}` is not an input or output", name.text));
        };
        let variable = &self.shader.variables[id.0];
        self.check_may_be_invariant(variable.class, variable.interface.built_in, name.position)?;
        if variable.used {
            self.object(name.position, &format!("`{}` must be made invariant before its use", name.text))?;
        }
        self.shader.variables[id.0].interface.invariant = true;
        Ok(())
    }

    /// The qualifier has already made the whole stage precise.
    fn check_may_be_precise(&mut self, name: Token<'a>) -> Result<()> {
        let is_used = match self.lookup(name.text) {
            Some(Symbol::Global(id)) => self.shader.variables[id.0].used,
            Some(Symbol::Local { id, .. }) => self.context.used_locals.contains(&id),
            Some(Symbol::Instance(_) | Symbol::Constant(_)) => false,
            _ => return fail(name.position, format!("`{}` is not a variable", name.text)),
        };
        if is_used || self.scopes.find_here(name.text).is_none() {
            self.object(
                name.position,
                &format!("`{}` must be made precise in its own scope, before its use", name.text),
            )?;
        }
        Ok(())
    }
}
