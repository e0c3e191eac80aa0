//! Finds the library that belongs to this executable.

use std::env;
use std::path::PathBuf;

use crate::error::{AtPath, Error, Result};

pub const FILE_NAME: &str = "libtachylite.so";

/// Relative to the executable: a build folder, then an installed tree.
const PLACES: [&str; 2] = [".", "../lib/tachylite"];

/// The library's absolute path.
pub fn find() -> Result<PathBuf> {
    let mut folder = env::current_exe().at("/proc/self/exe")?;
    folder.pop();
    let found = PLACES.iter().find_map(|place| folder.join(place).join(FILE_NAME).canonicalize().ok());
    found.ok_or(Error::NoLibrary(folder))
}
