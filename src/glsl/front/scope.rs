//! Nested scopes of names and default precisions. Built-in names join the global scope on first use.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Compiler;
use crate::builtin::{state, variables};
use crate::ir::{Expression, FunctionId, GlobalId, LocalId};
use crate::language::Language;
use crate::make;
use crate::options::Extensions;
use crate::preprocess::Token;
use crate::shader::Class;
use crate::source::{Result, fail};
use crate::types::{Dimension, Precision, Sampler, Scalar, Stage, Type};

#[derive(Clone)]
pub enum Symbol {
    Constant(Expression),
    Global(GlobalId),
    Local {
        id: LocalId,
        read_only: bool,
    },
    Struct(Type),
    /// The overloads are in `Compiler::overloads`.
    Function,
    /// A subroutine uniform, and its type.
    Subroutine(GlobalId, FunctionId),
    /// The instance name of an interface block.
    Instance(usize),
    /// The name of a block or of a subroutine type, or a built-in variable that a redeclared `gl_PerVertex` leaves out.
    Unusable,
}

#[derive(Default)]
struct Scope<'a> {
    symbols: FxHashMap<&'a str, Symbol>,
    precisions: FxHashMap<Type, Precision>,
}

pub struct Scopes<'a> {
    global: Scope<'a>,
    inner: Vec<Scope<'a>>,
}

/// The type whose default precision applies to `ty`, if it takes a precision at all.
pub fn precision_class(ty: &Type) -> Option<Type> {
    match ty.innermost() {
        Type::Sampler(sampler) => Some(Type::Sampler(*sampler)),
        other => match other.scalar()? {
            Scalar::Float => Some(Type::FLOAT),
            Scalar::Int | Scalar::Uint => Some(Type::INT),
            Scalar::Bool | Scalar::Double => None,
        },
    }
}

impl<'a> Scopes<'a> {
    /// Starts with the default precisions of GLSL ES 3.00 §4.5.4.
    pub fn new(stage: Stage, language: &Language) -> Scopes<'a> {
        let mut scopes = Scopes { global: Scope::default(), inner: Vec::new() };
        if stage == Stage::Fragment {
            scopes.set_precision(Type::INT, Precision::Medium);
        } else {
            scopes.set_precision(Type::INT, Precision::High);
            scopes.set_precision(Type::FLOAT, Precision::High);
        }
        let shadow = language.is_es(100).then_some(Sampler { shadow: true, ..Sampler::new(Dimension::Two) });
        for sampler in [Sampler::new(Dimension::Two), Sampler::new(Dimension::Cube)].into_iter().chain(shadow) {
            scopes.set_precision(Type::Sampler(sampler), Precision::Low);
        }
        scopes
    }

    pub fn is_global(&self) -> bool {
        self.inner.is_empty()
    }

    fn innermost(&mut self) -> &mut Scope<'a> {
        self.inner.last_mut().unwrap_or(&mut self.global)
    }

    fn outwards(&self) -> impl Iterator<Item = &Scope<'a>> {
        self.inner.iter().rev().chain([&self.global])
    }

    pub fn find(&self, name: &str) -> Option<&Symbol> {
        self.outwards().find_map(|scope| scope.symbols.get(name))
    }

    pub fn find_here(&self, name: &str) -> Option<&Symbol> {
        self.inner.last().unwrap_or(&self.global).symbols.get(name)
    }

    pub fn set_global(&mut self, name: &'a str, symbol: Symbol) {
        self.global.symbols.insert(name, symbol);
    }

    pub fn declare(&mut self, name: Token<'a>, symbol: Symbol) -> Result<()> {
        let Entry::Vacant(entry) = self.innermost().symbols.entry(name.text) else {
            return fail(name.position, format!("`{}` is already declared in this scope", name.text));
        };
        entry.insert(symbol);
        Ok(())
    }

    pub fn set_precision(&mut self, class: Type, precision: Precision) {
        self.innermost().precisions.insert(class, precision);
    }

    pub fn precision(&self, class: &Type) -> Option<Precision> {
        self.outwards().find_map(|scope| scope.precisions.get(class).copied())
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.inner.push(Scope::default());
        let result = rule(self);
        self.scopes.inner.pop();
        result
    }

    pub(super) fn lookup(&mut self, name: &'a str) -> Option<Symbol> {
        if let Some(symbol) = self.scopes.find(name) {
            return Some(symbol.clone());
        }
        let symbol = self.built_in_symbol(name)?;
        self.scopes.set_global(name, symbol.clone());
        Some(symbol)
    }

    fn built_in_symbol(&mut self, name: &str) -> Option<Symbol> {
        if !name.starts_with("gl_") {
            return None;
        }
        let (stage, language, limits) = (self.shader.stage, &self.language, &self.shader.limits);
        for (instance, class) in [("gl_in", Class::Input), ("gl_out", Class::Output)] {
            if name == instance && class.is_per_vertex(stage) {
                return Some(Symbol::Instance(self.declare_default_per_vertex(instance, class)));
            }
        }
        let find = |language: &Language| {
            variables::find(name, stage, language, limits).or_else(|| state::find(name, language, limits))
        };
        if let Some(variable) = find(language) {
            return Some(Symbol::Global(self.add_variable(variable)));
        }
        let tolerant = Language {
            compatibility: !language.strict && language.supported.contains(Extensions::ARB_compatibility),
            ..*language
        };
        if let Some(variable) = find(&tolerant) {
            self.source.warn(self.position(), &format!("`{name}` belongs to the compatibility profile"));
            return Some(Symbol::Global(self.add_variable(variable)));
        }
        let constant = variables::constant(name, language, limits).map(|value| Symbol::Constant(make::int(value)));
        constant.or_else(|| state::structure_type(name, language, limits).map(Symbol::Struct))
    }
}
