//! Why a window system call failed.

use x11rb::errors::{ConnectionError, ReplyError, ReplyOrIdError};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot load a window system library: {0}")]
    Library(String),
    #[error("the display server cannot be reached: {0}")]
    Server(String),
    #[error("the display is closed")]
    Closed,
    #[error("the server knows no such window, pixmap or font")]
    UnknownResource,
    #[error("the window has a surface already")]
    InUse,
    #[error("{0}")]
    Mismatch(&'static str),
    #[error(transparent)]
    Device(#[from] tachylite_vulkan::Error),
}

impl From<ConnectionError> for Error {
    fn from(error: ConnectionError) -> Self {
        Self::Server(error.to_string())
    }
}

impl From<ReplyError> for Error {
    fn from(error: ReplyError) -> Self {
        ReplyOrIdError::from(error).into()
    }
}

impl From<ReplyOrIdError> for Error {
    fn from(error: ReplyOrIdError) -> Self {
        match error {
            ReplyOrIdError::X11Error(_) => Self::UnknownResource,
            other => Self::Server(other.to_string()),
        }
    }
}
