//! GL errors, each with the reason that the log and debug output show.

use std::fmt::Display;

use crate::Enum;
use crate::enums::{self, Named};

pub type Result<T> = std::result::Result<T, GlError>;

/// Boxed, so that a successful `Result` stays in registers.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}: {}", Named(.0.code), .0.reason)]
pub struct GlError(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    code: Enum,
    reason: String,
}

impl GlError {
    #[cold]
    pub fn new(code: Enum, reason: impl Display) -> Self {
        Self(Box::new(Details { code, reason: reason.to_string() }))
    }

    #[cold]
    pub fn invalid_enum(argument: &str, value: Enum) -> Self {
        Self::new(enums::INVALID_ENUM, format_args!("{argument} cannot be {}", Named(value)))
    }

    /// `reason` goes on from the argument's name: `invalid_value("width", "is negative")`.
    #[cold]
    pub fn invalid_value(argument: &str, reason: impl Display) -> Self {
        Self::new(enums::INVALID_VALUE, format_args!("{argument} {reason}"))
    }

    pub fn invalid_operation(reason: impl Display) -> Self {
        Self::new(enums::INVALID_OPERATION, reason)
    }

    pub fn out_of_memory(what: impl Display) -> Self {
        Self::new(enums::OUT_OF_MEMORY, format_args!("no memory for {what}"))
    }

    /// What `glGetError` returns.
    pub fn code(&self) -> Enum {
        self.0.code
    }

    pub fn reason(&self) -> &str {
        &self.0.reason
    }
}

impl From<std::collections::TryReserveError> for GlError {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::out_of_memory("a copy of the data")
    }
}

/// A size, count or offset, which gives `GL_INVALID_VALUE` if negative.
pub fn non_negative<T: TryFrom<i64>>(argument: &str, value: impl TryInto<i64> + Display + Copy) -> Result<T> {
    let converted = value.try_into().ok().filter(|number| *number >= 0).and_then(|number| T::try_from(number).ok());
    converted
        .ok_or_else(|| GlError::invalid_value(argument, format_args!("is {value}, which is negative or too large")))
}

/// An index, which gives `GL_INVALID_VALUE` unless it is under `limit`.
pub(crate) fn index_below(argument: &str, index: u32, limit: usize) -> Result<usize> {
    if (index as usize) < limit {
        Ok(index as usize)
    } else {
        Err(GlError::invalid_value(argument, format_args!("is {index}, but must be under {limit}")))
    }
}

/// An enum, which gives `GL_INVALID_ENUM` unless it is one of `allowed`.
pub(crate) fn one_of(argument: &str, value: Enum, allowed: &[Enum]) -> Result<Enum> {
    if allowed.contains(&value) { Ok(value) } else { Err(GlError::invalid_enum(argument, value)) }
}

/// The number in an enum such as `GL_LIGHT3`, which gives `GL_INVALID_ENUM` unless it is under `count`.
#[inline]
pub(crate) fn numbered(argument: &str, value: Enum, first: Enum, count: usize) -> Result<usize> {
    let number = value.wrapping_sub(first) as usize;
    if number < count { Ok(number) } else { Err(GlError::invalid_enum(argument, value)) }
}
