//! `tachylite run`: puts our library first on the search path, then becomes the program.
//!
//! Replacing the process leaves nothing between the caller and the program: the exit status, signals and the
//! terminal are the program's own, and its children inherit the environment.

use std::convert::Infallible;
use std::env;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use crate::error::{Error, Result};
use crate::{library, links};

const SEARCH_PATH: &str = "LD_LIBRARY_PATH";

pub fn run(program: &OsStr, arguments: &[OsString]) -> Result<Infallible> {
    let folder = links::folder(&library::find()?, &links::drop_in_names())?;
    let error = Command::new(program).args(arguments).env(SEARCH_PATH, put_first(&folder, SEARCH_PATH)).exec();
    Err(match error.kind() {
        ErrorKind::NotFound => Error::CommandNotFound(program.into()),
        _ => Error::CannotRun(program.into(), error),
    })
}

/// The list in `variable` with `first` at its head, once.
fn put_first(first: &Path, variable: &str) -> OsString {
    let mut list = OsString::from(first);
    // An empty value is no entry, but an empty entry would mean the working directory.
    if let Some(old) = env::var_os(variable).filter(|old| !old.is_empty()) {
        for entry in env::split_paths(&old).filter(|entry| entry != first) {
            list.push(":");
            list.push(entry);
        }
    }
    list
}
