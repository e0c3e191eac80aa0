//! Finds the library that belongs to this executable.

use std::env;
use std::path::{Path, PathBuf};

use crate::error::{AtPath, Error, Result};
use crate::links;

pub const FILE_NAME: &str = "libtachylite.so";
/// Where an installed tree keeps it.
pub const INSTALLED_FOLDER: &str = "lib/tachylite";
/// Beside the library, for the one that 32-bit programs load.
pub const I386_FOLDER: &str = "i386";

/// Empty unless the command was made by `cargo install`.
static CARRIED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/carried-library"));

/// Absolute paths.
pub struct Libraries {
    pub native: PathBuf,
    pub i386: Option<PathBuf>,
}

impl Libraries {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.native].into_iter().chain(&self.i386).map(PathBuf::as_path)
    }
}

pub fn executable() -> Result<PathBuf> {
    env::current_exe().at("/proc/self/exe")
}

/// Unpacks the carried library, or else looks beside the executable, as in a build folder, and then in the installed tree around it.
pub fn find() -> Result<Libraries> {
    if !CARRIED.is_empty() {
        let folder = links::private("library", &CARRIED, |folder| links::put_file(&folder.join(FILE_NAME), CARRIED))?;
        return Ok(Libraries { native: folder.join(FILE_NAME), i386: None });
    }
    let mut folder = executable()?;
    folder.pop();
    let in_folder = |folder: &Path| folder.join(FILE_NAME).canonicalize().ok();
    let places = [folder.clone(), folder.join("..").join(INSTALLED_FOLDER)];
    let found = places
        .iter()
        .find_map(|place| Some(Libraries { native: in_folder(place)?, i386: in_folder(&place.join(I386_FOLDER)) }));
    found.ok_or(Error::NoLibrary(folder))
}
