//! Type specifiers: basic types, structures, array sizes and precision (GLSL 3.30 §4.1, §4.5).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Compiler;
use super::qualifier::Qualifiers;
use super::scope::{Symbol, precision_class};
use crate::bounds;
use crate::builtin::words;
use crate::language::since;
use crate::preprocess::Token;
use crate::source::{Position, Result, fail};
use crate::types::{Member, Precision, Struct, Type};

/// One name in a structure or block.
pub(super) struct MemberDeclaration<'a> {
    pub name: Token<'a>,
    pub ty: Type,
    pub precision: Option<Precision>,
    pub qualifiers: Qualifiers<'a>,
}

fn struct_depth(ty: &Type) -> u32 {
    match ty.innermost() {
        Type::Struct(definition) => {
            1 + definition.members.iter().map(|member| struct_depth(&member.ty)).max().unwrap_or(0)
        }
        _ => 0,
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn at_type_name(&mut self) -> bool {
        match self.peek_keyword() {
            Some(keyword) => words::basic_type(keyword).is_some(),
            None => self.peek().is_word() && matches!(self.lookup(self.peek().text), Some(Symbol::Struct(_))),
        }
    }

    pub(super) fn type_specifier(&mut self) -> Result<Type> {
        let name = self.peek();
        let ty = if name.text == "struct" {
            self.nested(Self::struct_specifier)?
        } else if let Some((ty, _)) = self.peek_keyword().and_then(words::basic_type) {
            self.take_keyword()?;
            ty
        } else if let Some(Symbol::Struct(ty)) = self.lookup(name.text) {
            self.advance();
            self.spend_on(&ty, name.position)?;
            ty
        } else {
            if let Some(since) = words::keyword(name.text) {
                self.require(name.position, since, &format!("`{}`", name.text))?;
            }
            return self.expected("a type");
        };
        if self.at("[") {
            self.require(self.position(), since(120, 100), "array types")?;
        }
        self.array_suffix(ty)
    }

    /// An optional size in brackets, which may be empty.
    pub(super) fn array_length(&mut self) -> Result<Option<u32>> {
        let position = self.position();
        if !self.accept("[") {
            return Ok(None);
        }
        let length = if self.at("]") { None } else { Some(self.constant_integer("the size of an array")?.1) };
        self.expect("]")?;
        match length {
            Some(..=0) => fail(position, "the size of an array must be greater than zero"),
            _ => Ok(Some(length.unwrap_or(0) as u32)),
        }
    }

    pub(super) fn array_suffix(&mut self, element: Type) -> Result<Type> {
        let position = self.position();
        let Some(length) = self.array_length()? else { return Ok(element) };
        if element.array_length().is_some() || self.at("[") {
            return fail(position, format!("{} does not have arrays of arrays", self.language.version));
        }
        if element == Type::Void {
            return fail(position, "there are no arrays of void");
        }
        let ty = element.array(length);
        self.check_size(&ty, position)?;
        Ok(ty)
    }

    pub(super) fn check_size(&self, ty: &Type, position: Position) -> Result<()> {
        if ty.components() > bounds::COMPONENTS {
            return fail(position, format!("{ty} is too large: a type may hold {} scalars", bounds::COMPONENTS));
        }
        Ok(())
    }

    fn struct_specifier(&mut self) -> Result<Type> {
        let position = self.advance().position;
        let name = if self.at("{") { None } else { Some(self.new_name()?) };
        let mut members = Vec::new();
        for MemberDeclaration { name, ty, precision, qualifiers } in self.member_declarations(false)? {
            qualifiers.allow_only(&[], "a member of a structure")?;
            self.check_sized(&ty, name.position)?;
            members.push(Member { name: name.text.into(), ty, precision });
        }
        // Types compare by structure, so one that hides another is told from it by a prime.
        let type_name = match name.and_then(|name| self.scopes.find(name.text)) {
            Some(Symbol::Struct(hidden)) => format!("{hidden}'"),
            _ => name.map_or("anonymous struct", |name| name.text).into(),
        };
        let ty = Type::Struct(Arc::new(Struct { name: type_name, members }));
        if struct_depth(&ty) > bounds::STRUCT_NESTING {
            return fail(position, format!("structures nest more than {} deep", bounds::STRUCT_NESTING));
        }
        self.check_size(&ty, position)?;
        if let Some(name) = name {
            if self.scopes.is_global() && self.overloads.contains_key(name.text) {
                return fail(name.position, format!("`{}` is already a function", name.text));
            }
            self.scopes.declare(name, Symbol::Struct(ty.clone()))?;
        }
        Ok(ty)
    }

    /// The members of a structure or block, in braces.
    pub(super) fn member_declarations(&mut self, in_block: bool) -> Result<Vec<MemberDeclaration<'a>>> {
        self.expect("{")?;
        let (mut members, mut names) = (Vec::new(), FxHashSet::default());
        while members.is_empty() || !self.accept("}") {
            let qualifiers = self.qualifiers()?;
            if self.at("struct") && self.language.version.number != 110 {
                self.object(self.position(), "a structure cannot be defined inside a structure or block")?;
            }
            let base = self.type_specifier()?;
            loop {
                let name = if in_block { self.identifier()? } else { self.new_name()? };
                let ty = self.array_suffix(base.clone())?;
                if ty == Type::Void {
                    return fail(name.position, "a member cannot be void");
                }
                if members.len() >= bounds::MEMBERS {
                    return fail(name.position, format!("there may be at most {} members", bounds::MEMBERS));
                }
                if !names.insert(name.text) {
                    return fail(name.position, format!("there is already a member `{}`", name.text));
                }
                self.spend_on(&ty, name.position)?;
                let precision = self.precision_of(&ty, &qualifiers)?;
                members.push(MemberDeclaration { name, ty, precision, qualifiers: qualifiers.clone() });
                if !self.accept(",") {
                    break;
                }
            }
            self.expect(";")?;
            while self.at(";") {
                self.object(self.position(), "stray `;`")?;
                self.advance();
            }
        }
        Ok(members)
    }

    /// The precision of a declaration in ES. Elsewhere the qualifiers are checked, and mean nothing.
    pub(super) fn precision_of(&self, ty: &Type, qualifiers: &Qualifiers) -> Result<Option<Precision>> {
        let Some(class) = precision_class(ty) else {
            return match qualifiers.precision {
                Some(_) => fail(qualifiers.position, format!("a {ty} cannot have a precision")),
                None => Ok(None),
            };
        };
        match qualifiers.precision.or_else(|| self.scopes.precision(&class)) {
            _ if !self.language.version.es => Ok(None),
            None => fail(qualifiers.position, format!("{class} has no default precision here, so one must be given")),
            precision => Ok(precision),
        }
    }

    pub(super) fn precision_statement(&mut self) -> Result<()> {
        self.take_keyword()?;
        let Some(precision) = super::qualifier::precision(self.peek().text) else {
            return self.expected("`lowp`, `mediump` or `highp`");
        };
        self.advance();
        let position = self.position();
        let ty = self.type_specifier()?;
        if precision_class(&ty).is_none_or(|class| class != ty) {
            return fail(position, format!("only float, int and samplers have a default precision, not {ty}"));
        }
        self.scopes.set_precision(ty, precision);
        self.expect(";")
    }
}
