//! The error flag, and the loss of a context.

use crate::command::CommandSet;
use crate::enums::*;
use crate::{Command, Context, Enum, GlError, Result};

#[derive(Default)]
pub(super) struct Errors {
    /// The first error since `glGetError` was last called.
    flag: Option<Enum>,
    is_lost: bool,
}

impl Context {
    /// Keeps and logs the error of the function named `call`.
    #[cold]
    pub fn raise(&mut self, call: &str, error: &GlError) {
        log::warn!("{call}: {error}");
        self.errors.flag.get_or_insert(error.code());
        if error.code() == CONTEXT_LOST {
            self.lose();
        }
    }

    pub fn get_error(&mut self) -> Result<Enum> {
        Ok(self.errors.flag.take().unwrap_or(NO_ERROR))
    }

    /// Gives the context up, after a lost device or a fault of ours. Nearly every command then fails.
    pub fn lose(&mut self) {
        if !self.errors.is_lost {
            self.errors = Errors { flag: Some(CONTEXT_LOST), is_lost: true };
            // Programs do not expect null from glGetString.
            self.commands = CommandSet::only(&[Command::GetError, Command::GetString]);
        }
    }

    pub fn is_lost(&self) -> bool {
        self.errors.is_lost
    }

    /// Why a command is not in this context's set.
    #[cold]
    pub(super) fn refusal(&self) -> GlError {
        if self.is_lost() {
            GlError::new(CONTEXT_LOST, "the context is lost")
        } else {
            GlError::invalid_operation("this context has no such command")
        }
    }
}

impl From<tachylite_vulkan::Error> for GlError {
    #[cold]
    fn from(error: tachylite_vulkan::Error) -> Self {
        use tachylite_vulkan::Error;
        let code = match error {
            Error::DeviceLost => CONTEXT_LOST,
            Error::OutOfMemory => OUT_OF_MEMORY,
            _ => INVALID_OPERATION,
        };
        Self::new(code, error)
    }
}
