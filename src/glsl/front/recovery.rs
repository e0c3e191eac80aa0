//! Goes on after an error in a declaration, a simple statement or a condition, so that one compile reports several.
//!
//! The rest of the construct is skipped. It may have been meant to declare any of its unknown names, so later errors
//! near those names are not reported.

use rustc_hash::FxHashSet;

use super::{ALREADY_REPORTED, Compiler};
use crate::bounds;
use crate::builtin::words;
use crate::preprocess::TokenKind;
use crate::source::{Result, give_up};

#[derive(Default)]
pub(super) struct Errors<'a> {
    pub count: usize,
    doubtful_names: FxHashSet<&'a str>,
}

impl<'a> Compiler<'a> {
    /// Runs a rule that ends with `terminator`. Gives `None` if it failed, and the compile can go on.
    pub(super) fn recovering<T>(
        &mut self,
        terminator: &str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let (start, branches) = (self.cursor, self.context.branches);
        let error = match rule(self) {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error,
        };
        let Some(end) =
            self.find_terminator(start, terminator).filter(|&end| !error.is_final && self.cursor <= end + 1)
        else {
            return Err(error);
        };
        let skipped = &self.tokens[start..end];
        if !skipped.iter().any(|token| self.errors.doubtful_names.contains(token.text)) {
            self.source.report("error", error.position, &error.message);
        }
        self.errors.count += 1;
        if self.errors.count >= bounds::ERRORS {
            return give_up(error.position, ALREADY_REPORTED);
        }
        for token in skipped.iter().filter(|token| token.is_word() && words::keyword(token.text).is_none()) {
            let is_known = token.text.starts_with("gl_")
                || self.overloads.contains_key(token.text)
                || self.is_built_in_function(token.text);
            if !is_known && self.scopes.find(token.text).is_none() {
                self.errors.doubtful_names.insert(token.text);
            }
        }
        (self.cursor, self.context.branches) = (end, branches);
        self.advance();
        Ok(None)
    }

    /// The index of the terminator outside all parentheses, unless a brace or another statement comes first.
    fn find_terminator(&self, start: usize, terminator: &str) -> Option<usize> {
        let mut open = 0usize;
        for (index, token) in self.tokens.iter().enumerate().skip(start) {
            match token.text {
                text if text == terminator && open == 0 => return Some(index),
                "(" => open += 1,
                ")" => open = open.checked_sub(1)?,
                "{" | "}" | ";" => return None,
                _ if token.kind == TokenKind::End => return None,
                _ => {}
            }
        }
        None
    }
}
