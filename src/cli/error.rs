//! What can go wrong in the command, and the exit status of each.

use std::io;
use std::path::PathBuf;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}: command not found", .0.display())]
    CommandNotFound(PathBuf),
    #[error("cannot run {}: {}", .0.display(), .1)]
    CannotRun(PathBuf, io::Error),
    #[error("libtachylite.so is neither in {} nor in ../lib/tachylite from there", .0.display())]
    NoLibrary(PathBuf),
    #[error("found no safe folder for the library's names; point XDG_CACHE_HOME at a folder of your own:{0}")]
    NoLinkFolder(String),
    #[error("cannot load the library: {0}")]
    CannotLoad(libloading::Error),
    #[error("{} is there already, and is not from `tachylite install`", .0.display())]
    NotOurs(PathBuf),
    #[error("`tachylite install` has put nothing under {}", .0.display())]
    NotInstalled(PathBuf),
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, io::Error),
}

impl Error {
    /// The statuses of `env` and `nohup`, which tell the launcher's failures from the program's.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::CommandNotFound(_) => 127,
            Self::CannotRun(..) => 126,
            _ => 125,
        }
    }
}

/// Names the file in an I/O error.
pub trait AtPath<T> {
    fn at(self, path: impl Into<PathBuf>) -> Result<T>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, path: impl Into<PathBuf>) -> Result<T> {
        self.map_err(|error| Error::File(path.into(), error))
    }
}
