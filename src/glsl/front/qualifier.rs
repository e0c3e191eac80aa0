//! The qualifiers before a type, and their order (GLSL 4.10 §4.7).

use super::Compiler;
use super::layout::Layout;
use crate::ir::{Interface, Interpolation, Sampling};
use crate::language::PACK_420;
use crate::preprocess::Token;
use crate::source::{Position, Result, fail};
use crate::types::Precision;

/// The kinds of qualifier, in the order in which they must be written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Category {
    Precise,
    Invariant,
    Interpolation,
    Layout,
    Subroutine,
    /// `centroid`, `sample` or `patch`.
    Auxiliary,
    Constant,
    Storage,
    Precision,
}

#[derive(Clone, Default)]
pub(super) struct Qualifiers<'a> {
    pub position: Position,
    written: Vec<(Category, Token<'a>)>,
    pub precision: Option<Precision>,
    pub layout: Layout<'a>,
    /// The names in `subroutine(...)`.
    pub subroutine_types: Vec<Token<'a>>,
}

pub(super) fn precision(word: &str) -> Option<Precision> {
    match word {
        "lowp" => Some(Precision::Low),
        "mediump" => Some(Precision::Medium),
        "highp" => Some(Precision::High),
        _ => None,
    }
}

pub(super) fn category(word: &str) -> Option<Category> {
    Some(match word {
        "invariant" => Category::Invariant,
        "smooth" | "flat" | "noperspective" => Category::Interpolation,
        "layout" => Category::Layout,
        "precise" => Category::Precise,
        "subroutine" => Category::Subroutine,
        "centroid" | "sample" | "patch" => Category::Auxiliary,
        "const" => Category::Constant,
        "attribute" | "varying" | "uniform" | "in" | "out" | "inout" => Category::Storage,
        _ => return precision(word).map(|_| Category::Precision),
    })
}

impl<'a> Qualifiers<'a> {
    pub fn get(&self, category: Category) -> Option<Token<'a>> {
        self.written.iter().find(|(written, _)| *written == category).map(|(_, token)| *token)
    }

    pub fn has(&self, category: Category) -> bool {
        self.get(category).is_some()
    }

    /// The storage keyword, or nothing.
    pub fn storage(&self) -> &'a str {
        self.get(Category::Storage).map_or("", |token| token.text)
    }

    fn auxiliary(&self) -> &'a str {
        self.get(Category::Auxiliary).map_or("", |token| token.text)
    }

    pub fn is_patch(&self) -> bool {
        self.auxiliary() == "patch"
    }

    /// Refuses every qualifier outside `allowed`, but for a precision and `precise`.
    pub fn allow_only(&self, allowed: &[Category], what: &str) -> Result<()> {
        let is_refused = |category: &Category| {
            !matches!(category, Category::Precision | Category::Precise) && !allowed.contains(category)
        };
        match self.written.iter().find(|(category, _)| is_refused(category)) {
            Some((_, token)) => fail(token.position, format!("{what} cannot be qualified with `{}`", token.text)),
            None => Ok(()),
        }
    }

    pub fn interface(&self) -> Interface {
        let interpolation = self.get(Category::Interpolation).map(|token| match token.text {
            "flat" => Interpolation::Flat,
            "noperspective" => Interpolation::NoPerspective,
            _ => Interpolation::Smooth,
        });
        Interface {
            location: self.layout.value("location"),
            index: self.layout.value("index").unwrap_or(0),
            interpolation,
            sampling: match self.auxiliary() {
                "centroid" => Sampling::Centroid,
                "sample" => Sampling::Sample,
                _ => Sampling::Center,
            },
            patch: self.is_patch(),
            invariant: self.has(Category::Invariant),
            ..Interface::default()
        }
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers<'a>> {
        let mut qualifiers = Qualifiers { position: self.position(), ..Qualifiers::default() };
        while let Some(category) = self.peek_keyword().and_then(category) {
            let token = self.take_keyword()?;
            let any_order = self.language.has(PACK_420);
            if qualifiers.has(category) && !(category == Category::Layout && any_order) {
                return fail(token.position, format!("`{}` repeats a kind of qualifier", token.text));
            }
            // A layout may stand on either side of `invariant` and the interpolation.
            let must_follow = |(earlier, _): &&(Category, Token)| *earlier > category && *earlier != Category::Layout;
            if let Some((_, earlier)) = qualifiers.written.iter().find(must_follow).filter(|_| !any_order) {
                self.object(token.position, &format!("`{}` must come before `{}`", token.text, earlier.text))?;
            }
            if !qualifiers.has(category) {
                qualifiers.written.push((category, token));
            }
            match category {
                Category::Layout => self.layout_list(&mut qualifiers.layout)?,
                Category::Precision => qualifiers.precision = precision(token.text),
                Category::Precise => self.shader.layout.precise = true,
                Category::Subroutine => qualifiers.subroutine_types = self.subroutine_type_list()?,
                _ => {}
            }
        }
        Ok(qualifiers)
    }
}
