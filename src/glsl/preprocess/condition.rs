//! The integer expressions of `#if`, `#elif` and `#line`, after macro expansion.

use super::lexer::{Token, TokenKind, parse_integer};
use crate::bounds;
use crate::source::{Position, Result, fail};

/// How tightly a binary operator binds, in the preprocessor and in the language itself.
pub fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "^^" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "%" => 11,
        _ => return None,
    })
}

pub struct Condition<'t, 'a> {
    pub tokens: &'t [Token<'a>],
    pub end: Position,
    /// In ES, a name that is no macro is an error and not zero.
    pub names_are_errors: bool,
}

impl Condition<'_, '_> {
    /// Evaluates one expression, and leaves the tokens that follow it.
    pub fn evaluate(&mut self) -> Result<i64> {
        self.binary(0, true, 0)
    }

    /// An operand that `&&` or `||` skips is not `live`, and has only syntax errors.
    fn binary(&mut self, lowest: u8, live: bool, depth: u32) -> Result<i64> {
        let mut left = self.unary(live, depth)?;
        while let [operator, rest @ ..] = self.tokens
            && let Some(level) = precedence(operator.text).filter(|&level| level > lowest && operator.text != "^^")
        {
            self.tokens = rest;
            let skipped = matches!((operator.text, left != 0), ("&&", false) | ("||", true));
            let right = self.binary(level, live && !skipped, depth + 1)?;
            left = match apply(operator.text, left, right) {
                None if live => return fail(operator.position, "division by zero in a preprocessor expression"),
                value => value.unwrap_or(0),
            };
        }
        Ok(left)
    }

    fn unary(&mut self, live: bool, depth: u32) -> Result<i64> {
        let [token, rest @ ..] = self.tokens else { return fail(self.end, "expected an expression") };
        if depth > bounds::PREPROCESSOR_NESTING {
            return fail(
                token.position,
                format!("this expression nests more than {} deep", bounds::PREPROCESSOR_NESTING),
            );
        }
        self.tokens = rest;
        match token.text {
            "+" => self.unary(live, depth + 1),
            "-" => Ok(self.unary(live, depth + 1)?.wrapping_neg()),
            "~" => Ok(!self.unary(live, depth + 1)?),
            "!" => Ok((self.unary(live, depth + 1)? == 0).into()),
            "(" => {
                let value = self.binary(0, live, depth + 1)?;
                let [Token { text: ")", .. }, rest @ ..] = self.tokens else {
                    return fail(token.position, "this parenthesis is never closed");
                };
                self.tokens = rest;
                Ok(value)
            }
            name if token.is_word() && live && self.names_are_errors => {
                fail(token.position, format!("the macro `{name}` is not defined"))
            }
            _ if token.is_word() => Ok(0),
            text => match parse_integer(text.strip_suffix(['u', 'U']).unwrap_or(text)) {
                Some(value) if token.kind == TokenKind::Number => Ok(value as i64),
                _ => fail(token.position, format!("expected an integer, found `{text}`")),
            },
        }
    }
}

fn apply(operator: &str, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        "/" | "%" if right == 0 => return None,
        "/" => left.wrapping_div(right),
        "%" => left.wrapping_rem(right),
        "*" => left.wrapping_mul(right),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "<<" => left.wrapping_shl(right as u32),
        ">>" => left.wrapping_shr(right as u32),
        "&" => left & right,
        "^" => left ^ right,
        "|" => left | right,
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        "<=" => (left <= right).into(),
        ">=" => (left >= right).into(),
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "&&" => (left != 0 && right != 0).into(),
        _ => (left != 0 || right != 0).into(),
    })
}
