//! The error flag, and the loss of a context.

use std::mem;

use crate::command::CommandSet;
use crate::enums::*;
use crate::{Command, Context, ContextFlags, Enum, GlError, Result};

/// Programs do not expect null from glGetString, and a loop that polls must end (GL 4.6 §2.3.2).
const COMMANDS_WHEN_LOST: [Command; 7] = [
    Command::GetError,
    Command::GetGraphicsResetStatus,
    Command::GetGraphicsResetStatusARB,
    Command::GetString,
    Command::GetSynciv,
    Command::GetQueryObjectiv,
    Command::GetQueryObjectuiv,
];

#[derive(Default)]
pub(super) struct Errors {
    /// The first error since `glGetError` was last called.
    flag: Option<Enum>,
    is_lost: bool,
    /// Whether the program has been told of the loss.
    is_reset_reported: bool,
}

impl Context {
    /// Keeps and logs the error of the function named `call`.
    #[cold]
    pub fn raise(&mut self, call: &str, error: &GlError) {
        log::warn!("{call}: {error}");
        self.debug.report_error(call, error);
        self.errors.flag.get_or_insert(error.code());
        if error.code() == CONTEXT_LOST {
            self.lose();
        }
    }

    pub fn get_error(&mut self) -> Result<Enum> {
        Ok(self.errors.flag.take().unwrap_or(NO_ERROR))
    }

    /// Reports a loss once. The `GL_NO_ERROR` that follows tells the program that it may make a new context.
    pub fn get_graphics_reset_status(&mut self) -> Result<Enum> {
        if self.device.is_lost() {
            self.lose();
        }
        let is_wanted = self.flags.contains(ContextFlags::LOSE_CONTEXT_ON_RESET);
        let is_news = is_wanted && self.is_lost() && !mem::replace(&mut self.errors.is_reset_reported, true);
        Ok(if is_news { UNKNOWN_CONTEXT_RESET } else { NO_ERROR })
    }

    /// Gives the context up, after a lost device or a fault of ours. Nearly every command then fails.
    pub fn lose(&mut self) {
        if !self.errors.is_lost {
            self.errors = Errors { flag: Some(CONTEXT_LOST), is_lost: true, is_reset_reported: false };
            self.commands = CommandSet::only(&COMMANDS_WHEN_LOST);
        }
    }

    pub fn is_lost(&self) -> bool {
        self.errors.is_lost
    }

    /// Why a command is not in this context's set.
    #[cold]
    pub(crate) fn refusal(&self) -> GlError {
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
