//! The preprocessor: obeys directives, and turns the rest of the text into one list of tokens.
//!
//! Ordinary lines gather in a run, which is expanded only when a directive could change its meaning.
//! So a macro's arguments may span lines and conditionals.

mod condition;
mod dialect;
mod expand;
mod lexer;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use self::condition::Condition;
pub use self::condition::precedence;
use self::expand::{Macro, Macros};
use self::lexer::Lexer;
pub use self::lexer::{Token, TokenKind, parse_integer};
use crate::bounds;
use crate::language::Language;
use crate::options::{Extensions, Options};
use crate::source::{Position, Result, Source, fail};
use crate::types::Stage;

pub struct Preprocessed<'a> {
    /// The last one is `TokenKind::End`.
    pub tokens: Vec<Token<'a>>,
    pub language: Language,
    /// The extensions that are enabled from each token index on.
    pub extension_changes: Vec<(usize, Extensions)>,
    /// `#pragma STDGL invariant(all)`.
    pub all_invariant: bool,
}

/// One open `#if`.
struct Conditional {
    position: Position,
    active: bool,
    /// No later branch can be taken, because one was or because the whole is skipped.
    finished: bool,
    had_else: bool,
    inside_active: bool,
}

struct Preprocessor<'a> {
    source: &'a Source,
    options: &'a Options,
    stage: Stage,
    macros: Macros<'a>,
    conditionals: Vec<Conditional>,
    run: Vec<Token<'a>>,
    output: Preprocessed<'a>,
    at_start: bool,
    has_version: bool,
    /// How many output tokens have been searched for braces, and how many of those are open.
    braces: (usize, isize),
    /// The end of the line being read.
    line_end: Position,
}

pub fn preprocess<'a>(
    source: &'a Source,
    arena: &'a Arena<u8>,
    stage: Stage,
    options: &'a Options,
) -> Result<Preprocessed<'a>> {
    let language = dialect::default_language(options);
    let mut preprocessor = Preprocessor {
        source,
        options,
        stage,
        macros: Macros::new(source, arena),
        conditionals: Vec::new(),
        run: Vec::new(),
        output: Preprocessed { tokens: Vec::new(), language, extension_changes: Vec::new(), all_invariant: false },
        at_start: true,
        has_version: false,
        braces: (0, 0),
        line_end: 0,
    };
    preprocessor.adopt(language);
    preprocessor.read_lines()?;
    Ok(preprocessor.output)
}

impl<'a> Preprocessor<'a> {
    fn read_lines(&mut self) -> Result<()> {
        let mut lexer = Lexer::new(&self.source.text);
        let mut line = Vec::new();
        while !lexer.is_finished() {
            self.line_end = lexer.read_line(&mut line)?;
            match line.as_slice() {
                [] => continue,
                [Token { text: "#", .. }] => {}
                [Token { text: "#", .. }, name, arguments @ ..] => self.directive(*name, arguments)?,
                tokens if self.is_active() => self.run.extend_from_slice(tokens),
                _ => {}
            }
            self.at_start = false;
        }
        if let Some(conditional) = self.conditionals.last() {
            return fail(conditional.position, "this conditional has no #endif");
        }
        self.flush()?;
        self.output.tokens.push(Token { kind: TokenKind::End, text: "", position: self.line_end, follows_space: true });
        Ok(())
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.active)
    }

    fn flush(&mut self) -> Result<()> {
        self.macros.expand(&self.run, false, &mut self.output.tokens)?;
        self.run.clear();
        Ok(())
    }

    fn object(&self, position: Position, message: &str) -> Result<()> {
        self.output.language.object(self.source, position, message)
    }

    fn expect_end(&self, rest: &[Token]) -> Result<()> {
        rest.first().map_or(Ok(()), |extra| self.object(extra.position, "unexpected text after a directive"))
    }

    fn directive(&mut self, name: Token<'a>, arguments: &[Token<'a>]) -> Result<()> {
        match name.text {
            "if" | "ifdef" | "ifndef" => return self.open_conditional(name, arguments),
            "elif" | "else" | "endif" => return self.continue_conditional(name, arguments),
            _ if !self.is_active() => return Ok(()),
            _ => self.flush()?,
        }
        match name.text {
            "define" => self.define(arguments),
            "undef" => {
                let (name, rest) = self.changeable_macro(arguments)?;
                self.macros.undefine(name.text);
                self.expect_end(rest)
            }
            "line" => self.line(arguments),
            "version" => self.version(name.position, arguments),
            "extension" => self.extension(name.position, arguments),
            "pragma" => self.pragma(name.position, arguments),
            "error" => {
                let text = &self.source.text[name.position as usize..self.line_end as usize];
                fail(name.position, format!("#{}", text.trim_end()))
            }
            other => fail(name.position, format!("unknown directive #{other}")),
        }
    }

    fn open_conditional(&mut self, name: Token, arguments: &[Token<'a>]) -> Result<()> {
        let inside_active = self.is_active();
        let active = match name.text {
            _ if !inside_active => false,
            "if" => self.condition(arguments)?,
            directive => {
                let (tested, rest) = self.macro_name(arguments)?;
                self.expect_end(rest)?;
                self.macros.is_defined(tested.text) == (directive == "ifdef")
            }
        };
        let finished = active || !inside_active;
        self.conditionals.push(Conditional {
            position: name.position,
            active,
            finished,
            had_else: false,
            inside_active,
        });
        Ok(())
    }

    fn continue_conditional(&mut self, name: Token, arguments: &[Token<'a>]) -> Result<()> {
        let Some(mut conditional) = self.conditionals.pop() else {
            return fail(name.position, format!("#{} without #if", name.text));
        };
        if name.text != "elif" && conditional.inside_active {
            self.expect_end(arguments)?;
        }
        if name.text == "endif" {
            return Ok(());
        }
        if conditional.had_else {
            return fail(name.position, format!("#{} after #else", name.text));
        }
        conditional.had_else = name.text == "else";
        conditional.active = !conditional.finished && (conditional.had_else || self.condition(arguments)?);
        conditional.finished |= conditional.active;
        self.conditionals.push(conditional);
        Ok(())
    }

    fn condition(&mut self, arguments: &[Token<'a>]) -> Result<bool> {
        let mut tokens = Vec::new();
        self.macros.expand(arguments, true, &mut tokens)?;
        let names_are_errors = self.output.language.version.es;
        let mut condition = Condition { tokens: &tokens, end: self.line_end, names_are_errors };
        let value = condition.evaluate()?;
        match condition.tokens.first() {
            Some(extra) => fail(extra.position, format!("unexpected `{}` in a condition", extra.text)),
            None => Ok(value != 0),
        }
    }

    fn line(&mut self, arguments: &[Token<'a>]) -> Result<()> {
        let mut tokens = Vec::new();
        self.macros.expand(arguments, false, &mut tokens)?;
        let mut operands = Condition { tokens: &tokens, end: self.line_end, names_are_errors: true };
        let number = operands.evaluate()?;
        let file = match operands.tokens.first() {
            Some(token) if token.kind != TokenKind::Stray => Some(operands.evaluate()?),
            _ => None,
        };
        self.expect_end(operands.tokens)?;
        // Before GLSL 3.30, the number is that of the directive's own line.
        let version = self.output.language.version;
        self.source.renumber(self.line_end, number.wrapping_add((!version.es && version.number < 330).into()), file);
        Ok(())
    }

    fn macro_name<'t>(&self, arguments: &'t [Token<'a>]) -> Result<(Token<'a>, &'t [Token<'a>])> {
        match arguments {
            [name, ..] if name.text.len() > bounds::IDENTIFIER_BYTES => fail(name.position, "this name is too long"),
            [name, rest @ ..] if name.is_word() => Ok((*name, rest)),
            _ => fail(arguments.first().map_or(self.line_end, |token| token.position), "expected the name of a macro"),
        }
    }

    fn changeable_macro<'t>(&self, arguments: &'t [Token<'a>]) -> Result<(Token<'a>, &'t [Token<'a>])> {
        let (name, rest) = self.macro_name(arguments)?;
        if matches!(name.text, "defined" | "__LINE__" | "__FILE__" | "__VERSION__") {
            return fail(name.position, format!("`{}` cannot be defined or undefined", name.text));
        }
        if name.text.starts_with("GL_") {
            self.object(name.position, "macro names that start with `GL_` are reserved")?;
        }
        Ok((name, rest))
    }

    fn define(&mut self, arguments: &[Token<'a>]) -> Result<()> {
        let (name, rest) = self.changeable_macro(arguments)?;
        let (parameters, body) = match rest {
            [Token { text: "(", follows_space: false, position, .. }, list @ ..] => {
                let Some(end) = list.iter().position(|token| token.text == ")") else {
                    return fail(*position, "this parameter list never ends");
                };
                (Some(macro_parameters(&list[..end], *position)?), &list[end + 1..])
            }
            body => (None, body),
        };
        if let Some(paste) = [body.first(), body.last()].into_iter().flatten().find(|token| token.text == "##") {
            return fail(paste.position, "`##` needs a token on each side");
        }
        if let Some(paste) = body.iter().find(|token| token.text == "##" && self.output.language.version.es) {
            return fail(paste.position, "GLSL ES has no `##` operator");
        }
        if let Some(hash) = body.iter().find(|token| token.text == "#" && parameters.is_some()) {
            self.object(hash.position, "GLSL has no strings, and so no `#` operator")?;
        }
        let definition = Rc::new(Macro { parameters, body: body.to_vec() });
        match self.macros.defined.insert(name.text, definition.clone()) {
            Some(earlier) if !earlier.is_same_as(&definition) => {
                self.object(name.position, &format!("the macro `{}` is already defined differently", name.text))
            }
            _ => Ok(()),
        }
    }
}

fn macro_parameters<'a>(list: &[Token<'a>], position: Position) -> Result<FxHashMap<&'a str, usize>> {
    let mut parameters = FxHashMap::default();
    for (index, parameter) in list.split(|token| token.text == ",").enumerate().filter(|_| !list.is_empty()) {
        match parameter {
            [name] if name.is_word() && parameters.insert(name.text, index).is_none() => {}
            _ => return fail(position, "a macro's parameters must be distinct names, separated by commas"),
        }
    }
    Ok(parameters)
}
