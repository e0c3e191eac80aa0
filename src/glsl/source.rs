//! A shader's text, cleaned for the lexer, and the messages that point into it.
//!
//! A position is a byte offset into the cleaned text. Lines and columns are worked out only when asked for.

use std::cell::RefCell;
use std::fmt::Write;

use crate::bounds;

pub type Position = u32;

#[derive(Debug)]
pub struct Error {
    pub position: Position,
    pub message: String,
    /// There is no sense in looking for more errors.
    pub is_final: bool,
}

pub type Result<T> = std::result::Result<T, Box<Error>>;

pub fn fail<T>(position: Position, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Error { position, message: message.into(), is_final: false }))
}

/// Like `fail`, for an error that ends the compile.
pub fn give_up<T>(position: Position, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Error { position, message: message.into(), is_final: true }))
}

/// The effect of a `#line` directive on the lines from `first_line` on.
struct Renumbering {
    first_line: usize,
    number: i64,
    file: i64,
}

pub struct Source {
    pub text: String,
    /// Where each line starts, also one that a backslash joined to the line before.
    line_starts: Vec<Position>,
    string_starts: Vec<Position>,
    renumberings: RefCell<Vec<Renumbering>>,
    log: RefCell<String>,
}

impl Source {
    /// Joins the strings, drops byte-order marks, NULs and line continuations, and makes every line end in LF.
    pub fn new(strings: &[&[u8]]) -> std::result::Result<Source, String> {
        if strings.iter().fold(0usize, |sum, string| sum.saturating_add(string.len())) > bounds::SOURCE_BYTES {
            return Err(format!("the source is longer than {} bytes", bounds::SOURCE_BYTES));
        }
        if strings.first().is_some_and(|string| is_utf16(string)) {
            return Err("the source is encoded as UTF-16; GLSL must be ASCII or UTF-8".into());
        }
        let (mut text, mut line_starts, mut string_starts) = (String::new(), vec![0], Vec::new());
        // The last character of the input, unless it completed a line ending.
        let mut previous = ' ';
        for string in strings {
            string_starts.push(text.len() as Position);
            for character in String::from_utf8_lossy(string).chars().filter(|next| !matches!(next, '\0' | '\u{feff}')) {
                match (std::mem::replace(&mut previous, character), character) {
                    ('\r', '\n') | ('\n', '\r') => previous = ' ',
                    (before, '\n' | '\r') => {
                        if before == '\\' {
                            text.pop();
                        } else {
                            text.push('\n');
                        }
                        line_starts.push(text.len() as Position);
                    }
                    _ => text.push(character),
                }
            }
        }
        Ok(Source { text, line_starts, string_starts, renumberings: RefCell::default(), log: RefCell::default() })
    }

    fn line_index(&self, position: Position) -> usize {
        self.line_starts.partition_point(|&start| start <= position) - 1
    }

    /// The values of `__FILE__` and `__LINE__` at a position.
    pub fn file_and_line(&self, position: Position) -> (i64, i64) {
        let line = self.line_index(position);
        let renumberings = self.renumberings.borrow();
        let strings_up_to = |position| self.string_starts.partition_point(|&start| start <= position);
        let initial = Renumbering { first_line: 0, number: 1, file: strings_up_to(0).saturating_sub(1) as i64 };
        let entry =
            renumberings[..renumberings.partition_point(|entry| entry.first_line <= line)].last().unwrap_or(&initial);
        // Each later string takes the next number, and counts its lines from 1.
        match strings_up_to(position) - strings_up_to(self.line_starts[entry.first_line]) {
            0 => (entry.file, entry.number.wrapping_add((line - entry.first_line) as i64)),
            later => {
                let first_line = self.line_index(self.string_starts[strings_up_to(position) - 1]);
                (entry.file.wrapping_add(later as i64), (line - first_line) as i64 + 1)
            }
        }
    }

    /// Gives the line after `position` a new number.
    pub fn renumber(&self, position: Position, number: i64, file: Option<i64>) {
        let file = file.unwrap_or_else(|| self.file_and_line(position).0);
        self.renumberings.borrow_mut().push(Renumbering { first_line: self.line_index(position) + 1, number, file });
    }

    pub fn warn(&self, position: Position, message: &str) {
        if self.log.borrow().len() < bounds::WARNING_BYTES {
            self.report("warning", position, message);
        }
    }

    /// Logs `file:line(column): severity: message`, the part of the line around the position, and a caret.
    pub fn report(&self, severity: &str, position: Position, message: &str) {
        const CONTEXT: usize = 100;
        let index = self.line_index(position);
        let start = self.line_starts[index] as usize;
        let end = self.line_starts.get(index + 1).map_or(self.text.len(), |&next| next as usize);
        let (before, after) = self.text[start..end].split_at_checked(position as usize - start).unwrap_or_default();
        let column = before.chars().count();
        let before: String = before.chars().skip(column.saturating_sub(CONTEXT)).collect();
        let after: String = after.trim_end().chars().take(CONTEXT).collect();
        let indent: String = before.chars().map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
        let (file, line) = self.file_and_line(position);
        let mut log = self.log.borrow_mut();
        let _ = writeln!(log, "{file}:{line}({}): {severity}: {message}\n{before}{after}\n{indent}^", column + 1);
    }

    pub fn take_log(&self) -> String {
        self.log.take()
    }
}

/// Recognises a byte-order mark, or ASCII with a zero in every other byte.
fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=127, 0, 1..=127, 0, ..] | [0, 1..=127, 0, 1..=127, ..])
}
