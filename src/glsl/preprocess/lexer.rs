//! Splits text into tokens, a line at a time. Comments count as spaces.

use crate::bounds;
use crate::source::{Position, Result, fail};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    /// A macro's name met inside its own expansion, which is never expanded again.
    FinishedWord,
    /// Anything that starts like a number. The parser checks its form.
    Number,
    Punctuation,
    /// A character outside the language, which is an error only if it reaches the parser.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub position: Position,
    pub follows_space: bool,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        matches!(self.kind, TokenKind::Word | TokenKind::FinishedWord)
    }
}

pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    count: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, offset: 0, count: 0 }
    }

    pub fn is_finished(&self) -> bool {
        self.offset >= self.text.len()
    }

    /// Replaces `tokens` with those of the next line, and returns the position of its end.
    pub fn read_line(&mut self, tokens: &mut Vec<Token<'a>>) -> Result<Position> {
        tokens.clear();
        let mut follows_space = true;
        loop {
            let rest = &self.text[self.offset..];
            let position = self.offset as Position;
            let skipped = match rest.as_bytes() {
                [] | [b'\n', ..] => {
                    self.offset += rest.len().min(1);
                    return Ok(position);
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => 1,
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(length) => length + 4,
                    None => return fail(position, "this comment never ends"),
                },
                _ => 0,
            };
            self.offset += skipped;
            if skipped == 0 {
                self.count += 1;
                if self.count > bounds::TOKENS {
                    return fail(position, format!("the source has more than {} tokens", bounds::TOKENS));
                }
                let (kind, length) = first_token(rest);
                tokens.push(Token { kind, text: &rest[..length], position, follows_space });
                self.offset += length;
            }
            follows_space = skipped > 0;
        }
    }
}

/// The kind and length of the token that starts `text`.
pub fn first_token(text: &str) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let punctuation = match bytes {
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            return (TokenKind::Word, bytes.iter().take_while(|&&byte| is_word_byte(byte)).count());
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return (TokenKind::Number, number_length(bytes)),
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [first @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'^' | b'#'), second, ..] if first == second => 2,
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'<' | b'>' | b'=' | b'!' | b'&' | b'|' | b'^', b'=', ..] => 2,
        [first, ..] if b"()[]{}.,;:?+-*/%<>=!~&|^#".contains(first) => 1,
        _ => return (TokenKind::Stray, text.chars().next().map_or(0, char::len_utf8)),
    };
    (TokenKind::Punctuation, punctuation)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn number_length(bytes: &[u8]) -> usize {
    let hexadecimal = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let mut may_have_point = !hexadecimal;
    for (index, &byte) in bytes.iter().enumerate() {
        let continues = match byte {
            b'.' => std::mem::take(&mut may_have_point),
            b'+' | b'-' => !hexadecimal && matches!(bytes[index - 1], b'e' | b'E'),
            _ => is_word_byte(byte),
        };
        if !continues {
            return index;
        }
    }
    bytes.len()
}

/// The value of decimal, octal or hexadecimal digits.
pub fn parse_integer(digits: &str) -> Option<u64> {
    match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&digits[2..], 16).ok(),
        [b'0', ..] => u64::from_str_radix(digits, 8).ok(),
        _ => digits.parse().ok(),
    }
}
