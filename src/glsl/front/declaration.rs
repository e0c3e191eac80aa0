//! The grammar of declarations, and the variables that belong to the shader alone: locals, constants and plain globals.

use super::Compiler;
use super::cursor::check_user_name;
use super::qualifier::{Category, Qualifiers, category};
use super::scope::Symbol;
use crate::ir::{Expression, GlobalId, Kind, LocalId};
use crate::language::PACK_420;
use crate::preprocess::{Token, TokenKind};
use crate::shader::{Class, Initializer, Variable};
use crate::source::{Result, fail};
use crate::types::{Precision, Type};

/// One variable, as it is written.
pub(super) struct Declarator<'q, 'a> {
    pub qualifiers: &'q Qualifiers<'a>,
    pub name: Token<'a>,
    pub ty: Type,
    pub precision: Option<Precision>,
    pub value: Option<Expression>,
}

impl<'a> Compiler<'a> {
    pub(super) fn at_declaration(&mut self) -> bool {
        let keyword = self.peek_keyword().unwrap_or_default();
        if matches!(keyword, "struct" | "precision") || category(keyword).is_some() {
            return true;
        }
        if !self.at_type_name() {
            return false;
        }
        // A constructor has a parenthesis after its type, which may end in brackets.
        let (mut distance, mut open) = (1, 0);
        loop {
            let token = self.peek_ahead(distance);
            match token.text {
                "[" => open += 1,
                "]" if open > 0 => open -= 1,
                _ if open == 0 || token.kind == TokenKind::End => return token.text != "(",
                _ => {}
            }
            distance += 1;
        }
    }

    pub(super) fn declaration(&mut self) -> Result<()> {
        if self.peek_keyword() == Some("precision") {
            return self.precision_statement();
        }
        let qualifiers = self.qualifiers()?;
        if self.at(";") && qualifiers.has(Category::Layout) {
            return self.default_layout(&qualifiers);
        }
        if qualifiers.has(Category::Subroutine) && qualifiers.has(Category::Storage) {
            return self.subroutine_uniforms(&qualifiers);
        }
        if self.peek_keyword().is_none() && self.peek_ahead(1).text == "{" && qualifiers.has(Category::Storage) {
            return self.interface_block(&qualifiers);
        }
        let requalifies = qualifiers.has(Category::Invariant) || qualifiers.has(Category::Precise);
        if requalifies && !self.at_type_name() && matches!(self.peek_ahead(1).text, "," | ";") {
            return self.requalification(&qualifiers);
        }
        let defines_struct = self.at("struct");
        let base = self.type_specifier()?;
        if self.accept(";") {
            return self.check_empty_declaration(&qualifiers, &base);
        }
        // The grammar lets a list of names start with an empty declaration.
        if !self.accept(",") && self.peek_ahead(1).text == "(" {
            if defines_struct && self.language.is_es(300) {
                return fail(qualifiers.position, "a structure cannot be defined in a function's result type");
            }
            return self.function(&qualifiers, base);
        }
        loop {
            let declarator = self.declarator(&qualifiers, &base)?;
            self.declare_variable(declarator)?;
            if !self.accept(",") {
                return self.expect(";");
            }
        }
    }

    /// In ES, a declaration without variables follows the same rules as one with them (GLSL ES 3.00 §4.8).
    fn check_empty_declaration(&self, qualifiers: &Qualifiers, ty: &Type) -> Result<()> {
        if qualifiers.precision.is_some() {
            self.precision_of(ty, qualifiers)?;
        }
        if !self.language.version.es {
            return Ok(());
        }
        self.check_sized(ty, qualifiers.position)?;
        if self.scopes.is_global() {
            self.check_global(qualifiers, ty)
        } else {
            qualifiers.allow_only(&[Category::Constant], "a local variable")
        }
    }

    /// A loop condition such as `bool more = next()`.
    pub(super) fn condition_declaration(&mut self) -> Result<Expression> {
        let qualifiers = self.qualifiers()?;
        let base = self.type_specifier()?;
        let declarator = self.declarator(&qualifiers, &base)?;
        if declarator.value.is_none() {
            return self.expected("`=`");
        }
        self.declare_local(declarator)
    }

    fn declarator<'q>(&mut self, qualifiers: &'q Qualifiers<'a>, base: &Type) -> Result<Declarator<'q, 'a>> {
        let name = self.identifier()?;
        let mut ty = self.array_suffix(base.clone())?;
        if ty == Type::Void {
            return fail(name.position, "a variable cannot be void");
        }
        if ty.contains_sampler() && qualifiers.storage() != "uniform" {
            return fail(name.position, "a sampler must be a uniform or a parameter");
        }
        self.spend_on(&ty, name.position)?;
        let precision = self.precision_of(&ty, qualifiers)?;
        let mut value = None;
        if self.accept("=") {
            let position = self.position();
            let given = self.initializer(&ty)?.expression;
            if let (Type::Array(element, 0), Some(length)) = (&ty, given.ty.array_length()) {
                ty = Type::Array(element.clone(), length);
            }
            self.check_whole_value(&ty, position, "initialize")?;
            value = Some(self.coerce(given, &ty, position)?);
        } else if qualifiers.has(Category::Constant) {
            return fail(name.position, format!("the constant `{}` needs an initializer", name.text));
        }
        if self.language.version.es && ty.array_length() == Some(0) {
            return fail(name.position, format!("the array `{}` needs a size", name.text));
        }
        Ok(Declarator { qualifiers, name, ty, precision, value })
    }

    fn declare_variable(&mut self, declarator: Declarator<'_, 'a>) -> Result<()> {
        if self.redeclare(&declarator)? {
            return Ok(());
        }
        if !self.scopes.is_global() {
            return self.declare_local(declarator).map(drop);
        }
        check_user_name(declarator.name)?;
        if declarator.qualifiers.has(Category::Storage) {
            self.declare_interface_variable(declarator)
        } else {
            self.declare_private(declarator)
        }
    }

    /// Returns what the name now stands for.
    fn declare_local(&mut self, declarator: Declarator<'_, 'a>) -> Result<Expression> {
        let Declarator { qualifiers, name, ty, value, .. } = declarator;
        check_user_name(name)?;
        qualifiers.allow_only(&[Category::Constant], "a local variable")?;
        let read_only = qualifiers.has(Category::Constant);
        match value {
            Some(value) if read_only && value.as_constant().is_some() => {
                self.scopes.declare(name, Symbol::Constant(value.clone()))?;
                return Ok(value);
            }
            _ if read_only && !self.language.has(PACK_420) => self.object_to_initializer(name)?,
            _ => {}
        }
        self.scopes.declare(name, Symbol::Local { id: LocalId(self.builder.function.locals.len()), read_only })?;
        let variable = self.builder.function.add_local(name.text, ty);
        if let Some(value) = value {
            self.builder.assign(variable.clone(), value);
        }
        Ok(variable)
    }

    fn object_to_initializer(&self, name: Token) -> Result<()> {
        self.object(name.position, &format!("the initializer of `{}` must be a constant expression", name.text))
    }

    fn declare_private(&mut self, declarator: Declarator<'_, 'a>) -> Result<()> {
        let Declarator { qualifiers, name, ty, precision, value } = declarator;
        self.check_global(qualifiers, &ty)?;
        let is_constant = qualifiers.has(Category::Constant);
        let constant_value = value.clone().filter(|value| value.as_constant().is_some());
        // Desktop compilers have always run other initializers, though only GLSL 1.20 came to allow them.
        if value.is_some() && constant_value.is_none() && (is_constant || self.language.version.es) {
            self.object_to_initializer(name)?;
        }
        let id = self.add_variable(Variable { precision, ..Variable::new(name.text, ty, Class::Private) });
        self.initialize_private(id, value);
        self.scopes.declare(name, constant_value.filter(|_| is_constant).map_or(Symbol::Global(id), Symbol::Constant))
    }

    pub(super) fn initialize_private(&mut self, id: GlobalId, value: Option<Expression>) {
        self.shader.variables[id.0].initializer = match value {
            None => Initializer::None,
            Some(value) if value.as_constant().is_some() => Initializer::Constant(value),
            Some(value) => {
                self.builder.assign(Expression::new(value.ty.clone(), Kind::Global(id)), value);
                Initializer::Computed
            }
        };
    }
}
