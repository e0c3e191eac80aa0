//! Macros and their expansion, as in C++.
//!
//! Replacements are pushed back onto the input above a marker, and a macro is off until its marker is read.
//! Only arguments are expanded by recursion.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::lexer::{Token, TokenKind, first_token};
use crate::bounds;
use crate::options::Extensions;
use crate::source::{Position, Result, Source, fail};

pub struct Macro<'a> {
    /// The index of each parameter, or `None` for a macro that takes no arguments.
    pub parameters: Option<FxHashMap<&'a str, usize>>,
    pub body: Vec<Token<'a>>,
}

impl Macro<'_> {
    pub fn is_same_as(&self, other: &Macro) -> bool {
        let same_token = |(index, (ours, theirs)): (usize, (&Token, &Token))| {
            ours.text == theirs.text && (index == 0 || ours.follows_space == theirs.follows_space)
        };
        self.parameters == other.parameters
            && self.body.len() == other.body.len()
            && self.body.iter().zip(&other.body).enumerate().all(same_token)
    }
}

enum Pending<'a> {
    Token(Token<'a>),
    EndOf(&'a str),
}

pub struct Macros<'a> {
    pub defined: FxHashMap<&'a str, Rc<Macro<'a>>>,
    /// Each is a macro for 1, which is made only if a shader names it.
    pub extensions: Extensions,
    expanding: FxHashSet<&'a str>,
    source: &'a Source,
    /// Holds the text of tokens that are not in the source.
    arena: &'a Arena<u8>,
    produced: usize,
}

impl<'a> Macros<'a> {
    pub fn new(source: &'a Source, arena: &'a Arena<u8>) -> Macros<'a> {
        let (defined, extensions, expanding) = Default::default();
        Macros { defined, extensions, expanding, source, arena, produced: 0 }
    }

    pub fn predefine(&mut self, name: &'a str, value: i64) {
        self.defined.insert(name, self.number_macro(value));
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
        self.extensions -= Extensions::from_names([name]);
    }

    fn number_macro(&self, value: i64) -> Rc<Macro<'a>> {
        Rc::new(Macro { parameters: None, body: vec![self.number(value, 0)] })
    }

    fn find(&self, name: &str) -> Option<Rc<Macro<'a>>> {
        let is_extension = || self.extensions.intersects(Extensions::from_names([name]));
        self.defined.get(name).cloned().or_else(|| is_extension().then(|| self.number_macro(1)))
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.find(name).is_some() || matches!(name, "__LINE__" | "__FILE__")
    }

    fn number(&self, value: i64, position: Position) -> Token<'a> {
        Token { kind: TokenKind::Number, text: self.arena.alloc_str(&value.to_string()), position, follows_space: true }
    }

    /// Appends the expansion of `tokens` to `output`. In a condition, `defined` is an operator.
    pub fn expand(&mut self, tokens: &[Token<'a>], in_condition: bool, output: &mut Vec<Token<'a>>) -> Result<()> {
        self.expand_nested(tokens, in_condition, 0, output)
    }

    fn expand_nested(
        &mut self,
        tokens: &[Token<'a>],
        in_condition: bool,
        depth: u32,
        output: &mut Vec<Token<'a>>,
    ) -> Result<()> {
        let mut input: Vec<Pending> = tokens.iter().rev().copied().map(Pending::Token).collect();
        while let Some(token) = self.next(&mut input) {
            match (token.kind, token.text) {
                (TokenKind::Word, "defined") if in_condition => output.push(self.test_defined(token, &mut input)?),
                (TokenKind::Word, "__FILE__") => {
                    output.push(self.number(self.source.file_and_line(token.position).0, token.position));
                }
                (TokenKind::Word, "__LINE__") => {
                    output.push(self.number(self.source.file_and_line(token.position).1, token.position));
                }
                (TokenKind::Word, name) => match self.find(name) {
                    Some(definition) if definition.parameters.is_none() || opens_arguments(&input) => {
                        let (arguments, end) = self.read_arguments(token, &definition, &mut input)?;
                        // `__LINE__` in the replacement is the line on which the call ends.
                        let spans_lines = end != token.position
                            && self.source.file_and_line(end) != self.source.file_and_line(token.position);
                        let token = if spans_lines { Token { position: end, ..token } } else { token };
                        let replacement = self.substitute(token, &definition, &arguments, in_condition, depth)?;
                        self.expanding.insert(name);
                        input.push(Pending::EndOf(name));
                        input.extend(replacement.into_iter().rev().map(Pending::Token));
                    }
                    _ => output.push(token),
                },
                _ => output.push(token),
            }
        }
        Ok(())
    }

    fn next(&mut self, input: &mut Vec<Pending<'a>>) -> Option<Token<'a>> {
        loop {
            match input.pop()? {
                Pending::EndOf(name) => self.expanding.remove(name),
                Pending::Token(token) if token.kind == TokenKind::Word && self.expanding.contains(token.text) => {
                    return Some(Token { kind: TokenKind::FinishedWord, ..token });
                }
                Pending::Token(token) => return Some(token),
            };
        }
    }

    fn test_defined(&mut self, operator: Token, input: &mut Vec<Pending<'a>>) -> Result<Token<'a>> {
        let mut name = self.next(input);
        if name.is_some_and(|token| token.text == "(") {
            name = self.next(input);
            if self.next(input).is_none_or(|token| token.text != ")") {
                name = None;
            }
        }
        match name {
            Some(name) if name.is_word() => Ok(self.number(self.is_defined(name.text).into(), operator.position)),
            _ => fail(operator.position, "`defined` needs the name of a macro"),
        }
    }

    /// Returns the arguments, and the position of the closing parenthesis.
    fn read_arguments(
        &mut self,
        name: Token,
        definition: &Macro,
        input: &mut Vec<Pending<'a>>,
    ) -> Result<(Vec<Vec<Token<'a>>>, Position)> {
        let Some(parameters) = &definition.parameters else { return Ok((Vec::new(), name.position)) };
        self.next(input);
        let (mut arguments, mut argument, mut open) = (Vec::new(), Vec::new(), 0usize);
        let end = loop {
            let Some(token) = self.next(input) else {
                return fail(name.position, format!("the arguments of the macro `{}` never end", name.text));
            };
            self.spend(1, name.position)?;
            match token.text {
                ")" if open == 0 => break token.position,
                "," if open == 0 => arguments.push(std::mem::take(&mut argument)),
                text => {
                    open = open + usize::from(text == "(") - usize::from(text == ")");
                    argument.push(token);
                }
            }
        };
        if !(parameters.is_empty() && arguments.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if arguments.len() != parameters.len() {
            let (expected, given) = (parameters.len(), arguments.len());
            return fail(name.position, format!("the macro `{}` takes {expected} arguments, not {given}", name.text));
        }
        Ok((arguments, end))
    }

    fn substitute(
        &mut self,
        name: Token,
        definition: &Macro<'a>,
        arguments: &[Vec<Token<'a>>],
        in_condition: bool,
        depth: u32,
    ) -> Result<Vec<Token<'a>>> {
        if depth >= bounds::PREPROCESSOR_NESTING {
            return fail(name.position, format!("macro calls nest more than {depth} deep"));
        }
        let body = &definition.body;
        let mut result = Vec::with_capacity(body.len());
        // Where the left operand of a `##` starts. It may be an empty argument.
        let mut operand_start = 0;
        for (index, token) in body.iter().enumerate().filter(|(_, token)| token.text != "##") {
            let pasted_to_previous = index > 0 && body[index - 1].text == "##";
            let pasted = pasted_to_previous || body.get(index + 1).is_some_and(|next| next.text == "##");
            let start = result.len();
            match definition.parameters.as_ref().and_then(|parameters| parameters.get(token.text)) {
                Some(&parameter) if pasted => result.extend_from_slice(&arguments[parameter]),
                Some(&parameter) => {
                    self.spend(arguments[parameter].len(), name.position)?;
                    self.expand_nested(&arguments[parameter], in_condition, depth + 1, &mut result)?;
                }
                None => result.push(Token { position: name.position, ..*token }),
            }
            self.spend(result.len() - start + 1, name.position)?;
            if !pasted_to_previous {
                operand_start = start;
            } else if operand_start < start && start < result.len() {
                let right = result.remove(start);
                result[start - 1] = self.paste(result[start - 1], right)?;
            }
        }
        Ok(result)
    }

    fn paste(&mut self, left: Token<'a>, right: Token) -> Result<Token<'a>> {
        let text = [left.text, right.text].concat();
        self.spend(text.len(), left.position)?;
        match first_token(&text) {
            (kind, length) if length == text.len() => Ok(Token { kind, text: self.arena.alloc_str(&text), ..left }),
            _ => fail(left.position, format!("pasting `{}` and `{}` does not give one token", left.text, right.text)),
        }
    }

    fn spend(&mut self, tokens: usize, position: Position) -> Result<()> {
        self.produced += tokens;
        if self.produced > bounds::EXPANDED_TOKENS {
            return fail(position, format!("macros expand to more than {} tokens", bounds::EXPANDED_TOKENS));
        }
        Ok(())
    }
}

fn opens_arguments(input: &[Pending]) -> bool {
    let next = input.iter().rev().find(|pending| matches!(pending, Pending::Token(_)));
    matches!(next, Some(Pending::Token(Token { text: "(", .. })))
}
