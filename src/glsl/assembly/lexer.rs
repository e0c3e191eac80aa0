//! Splits assembly text into tokens, one at a time, so that whatever follows `END` is never looked at.

use super::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name, a keyword, or a texture target such as `2D`.
    Word(&'a str),
    Number(&'a str),
    Symbol(&'a str),
    Invalid(u8),
    End,
}

/// A place in the text. Copying it is how the parser looks ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a [u8],
    pub token: Token<'a>,
    /// Where `token` starts.
    pub position: usize,
    next: usize,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

fn run_length(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| test(byte)).count()
}

fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| run_length(&text[from..], |byte| byte.is_ascii_digit());
    let mut length = digits(0);
    // The two points of a range do not start a fraction.
    if text[length..].starts_with(b".") && !text[length..].starts_with(b"..") {
        length += 1 + digits(length + 1);
    }
    let exponent = match text[length..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => length + 2,
        [b'e' | b'E', b'0'..=b'9', ..] => length + 1,
        _ => return length,
    };
    exponent + digits(exponent)
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8], start: usize) -> Lexer<'a> {
        let mut lexer = Lexer { text, token: Token::End, position: start, next: start };
        lexer.advance();
        lexer
    }

    pub fn advance(&mut self) {
        loop {
            match self.text[self.next..] {
                [b' ' | b'\t' | b'\n' | b'\r', ..] => self.next += 1,
                [b'#', ..] => self.next += run_length(&self.text[self.next..], |byte| byte != b'\n' && byte != b'\r'),
                _ => break,
            }
        }
        self.position = self.next;
        let rest = &self.text[self.next..];
        let (length, kind): (usize, fn(&'a str) -> Token<'a>) = match *rest {
            [] => return self.token = Token::End,
            [b'1'..=b'3', b'D', ..] => (run_length(rest, is_word_byte), Token::Word),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (number_length(rest), Token::Number),
            [b'.', b'.', ..] => (2, Token::Symbol),
            [b'.' | b',' | b';' | b'=' | b'+' | b'-' | b'[' | b']' | b'{' | b'}', ..] => (1, Token::Symbol),
            [byte, ..] if is_word_byte(byte) => (run_length(rest, is_word_byte), Token::Word),
            [byte, ..] => return self.token = Token::Invalid(byte),
        };
        self.token = kind(std::str::from_utf8(&rest[..length]).unwrap_or_default());
        self.next += length;
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error { position: self.position, message: message.into() }
    }

    pub fn expected(&self, what: &str) -> Error {
        self.error(match self.token {
            Token::Word(text) | Token::Number(text) | Token::Symbol(text) => {
                format!("expected {what}, and found `{text:.40}`")
            }
            Token::Invalid(byte) => format!("expected {what}, and found `{}`", byte.escape_ascii()),
            Token::End => format!("expected {what}, and found the end of the text"),
        })
    }

    /// Whether the token is this word or symbol.
    pub fn at(&self, text: &str) -> bool {
        matches!(self.token, Token::Word(found) | Token::Symbol(found) if found == text)
    }

    pub fn accept(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes a word to which `meaning` gives one.
    pub fn word<T>(&mut self, what: &str, meaning: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        let Token::Word(word) = self.token else { return Err(self.expected(what)) };
        let value = meaning(word).ok_or_else(|| self.expected(what))?;
        self.advance();
        Ok(value)
    }

    /// Takes one of the words of a table.
    pub fn choice<T: Copy>(&mut self, what: &str, table: &[(&str, T)]) -> Result<T> {
        self.word(what, |word| table.iter().find(|(name, _)| *name == word).map(|&(_, value)| value))
    }

    /// Takes a point and one of the words of a table.
    pub fn field<T: Copy>(&mut self, what: &str, table: &[(&str, T)]) -> Result<T> {
        self.expect(".")?;
        self.choice(what, table)
    }

    /// The same, or takes nothing: a point may also start a swizzle.
    pub fn optional_field<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        let mut ahead = *self;
        let value = ahead.field("", table).ok()?;
        *self = ahead;
        Some(value)
    }

    pub fn integer_below(&mut self, limit: u32) -> Result<u32> {
        let text = match self.token {
            Token::Number(text) if text.bytes().all(|byte| byte.is_ascii_digit()) => text,
            _ => return Err(self.expected("an integer")),
        };
        let value = text.parse().ok().filter(|&value| value < limit);
        let value = value.ok_or_else(|| self.expected(&format!("an integer below {limit}")))?;
        self.advance();
        Ok(value)
    }

    /// `[n]`.
    pub fn index(&mut self, limit: u32) -> Result<u8> {
        self.expect("[")?;
        let index = self.integer_below(limit.min(u8::MAX.into()))?;
        self.expect("]")?;
        Ok(index as u8)
    }

    /// `[n]`, or 0.
    pub fn optional_index(&mut self, limit: u32) -> Result<u8> {
        if self.at("[") { self.index(limit) } else { Ok(0) }
    }

    /// `[n]`, or `[first..last]` where that is allowed.
    pub fn range(&mut self, limit: u32, allows_many: bool) -> Result<std::ops::RangeInclusive<u32>> {
        self.expect("[")?;
        let (start, first) = (*self, self.integer_below(limit)?);
        let last = if allows_many && self.accept("..") { self.integer_below(limit)? } else { first };
        if last < first {
            return Err(start.error("the range runs backwards"));
        }
        self.expect("]")?;
        Ok(first..=last)
    }

    /// Takes a sign if there is one, and returns whether it is a minus.
    pub fn sign(&mut self) -> bool {
        !self.accept("+") && self.accept("-")
    }

    pub fn signed_float(&mut self) -> Result<f32> {
        let is_negative = self.sign();
        let Token::Number(text) = self.token else { return Err(self.expected("a number")) };
        let value: f32 = text.parse().map_err(|_| self.expected("a number"))?;
        self.advance();
        Ok(if is_negative { -value } else { value })
    }
}
