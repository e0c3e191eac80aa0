//! Reading tokens, and telling keywords from names.

use super::Compiler;
use crate::bounds;
use crate::builtin::words;
use crate::preprocess::{Token, TokenKind};
use crate::source::{Position, Result, fail};

impl<'a> Compiler<'a> {
    pub(super) fn peek(&self) -> Token<'a> {
        self.peek_ahead(0)
    }

    pub(super) fn peek_ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.cursor + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn position(&self) -> Position {
        self.peek().position
    }

    pub(super) fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.cursor += 1;
        self.follow_extension_changes();
        token
    }

    pub(super) fn follow_extension_changes(&mut self) {
        while let [(start, enabled), later @ ..] = self.extension_changes
            && *start <= self.cursor
        {
            self.language.enabled = *enabled;
            self.extension_changes = later;
        }
    }

    pub(super) fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub(super) fn accept(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub(super) fn expected<T>(&self, what: &str) -> Result<T> {
        let token = self.peek();
        let found = match token.kind {
            TokenKind::End => "the end of the shader".into(),
            TokenKind::Stray => format!("the character `{}`, which GLSL does not use", token.text.escape_default()),
            _ => format!("`{}`", token.text),
        };
        fail(token.position, format!("syntax error: expected {what}, found {found}"))
    }

    /// The next token, if it acts as a keyword. A later version's does, where that is tolerated and the shader has
    /// given the word no meaning of its own.
    pub(super) fn peek_keyword(&self) -> Option<&'a str> {
        let token = self.peek();
        let since = words::keyword(token.text)?;
        let is_free = || {
            !words::is_common_name(token.text)
                && self.scopes.find(token.text).is_none()
                && !self.overloads.contains_key(token.text)
        };
        (self.language.has(since) || (self.language.tolerates(since) && is_free())).then_some(token.text)
    }

    /// Moves past the keyword that `peek_keyword` gave.
    pub(super) fn take_keyword(&mut self) -> Result<Token<'a>> {
        let token = self.peek();
        if let Some(since) = words::keyword(token.text).filter(|&since| !self.language.has(since)) {
            self.require(token.position, since, &format!("`{}`", token.text))?;
        }
        Ok(self.advance())
    }

    pub(super) fn identifier(&mut self) -> Result<Token<'a>> {
        let token = self.peek();
        if !token.is_word() || words::keyword(token.text).is_some_and(|since| self.language.has(since)) {
            return self.expected("a name");
        }
        if token.text.len() > bounds::IDENTIFIER_BYTES {
            return fail(token.position, format!("a name may have at most {} characters", bounds::IDENTIFIER_BYTES));
        }
        if words::is_reserved(token.text, &self.language) {
            self.object(token.position, &format!("`{}` is a reserved word in {}", token.text, self.language.version))?;
        }
        Ok(self.advance())
    }

    /// A name that the shader is about to declare.
    pub(super) fn new_name(&mut self) -> Result<Token<'a>> {
        let name = self.identifier()?;
        check_user_name(name)?;
        Ok(name)
    }
}

pub(super) fn check_user_name(name: Token) -> Result<()> {
    if name.text.starts_with("gl_") {
        return fail(
            name.position,
            format!("cannot declare `{}`: names that start with `gl_` are reserved", name.text),
        );
    }
    Ok(())
}
