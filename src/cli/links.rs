//! The folder in which every GL library name is a link to our library.
//!
//! The dynamic linker loads a file once however many names lead to it, so all the names share one current context.
//! The folder outlives the command, which replaces itself with the program, so it is kept for each user and library
//! and never beside the library, which may be read-only. Whoever can change it runs code in the program: it is used
//! only where no other user can.

use std::fs::{self, DirBuilder, File};
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::{env, process};

use rustix::process::geteuid;

use crate::error::{Error, Result};

const WRITABLE_BY_OTHERS: u32 = 0o022;
const STICKY: u32 = 0o1000;

/// A folder that holds `names`, each a link to `library`. It is made if need be.
pub fn folder(library: &Path, names: &[String]) -> Result<PathBuf> {
    private("names", &(library, names), |folder| names.iter().try_for_each(|name| link(library, &folder.join(name))))
}

/// The user's folder for `key`, in the first safe place where `fill` succeeds.
pub fn private(purpose: &str, key: &impl Hash, fill: impl Fn(&Path) -> io::Result<()>) -> Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    let leaf = format!("{purpose}-{:016x}", hasher.finish());

    let mut reasons = String::new();
    for base in bases() {
        let made = private_folder(&base).and_then(|base| private_folder(&base.join(&leaf)));
        match made.and_then(|folder| fill(&folder).map(|()| folder)) {
            Ok(folder) => return Ok(folder),
            Err(error) => reasons += &format!("\n  {}: {error}", base.display()),
        }
    }
    Err(Error::NoLinkFolder(reasons))
}

/// Where the folder may go, longest-lived first.
fn bases() -> impl Iterator<Item = PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache =
        variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME").filter(|home| home.is_dir())?.join(".cache")));
    let own = [cache, variable("XDG_RUNTIME_DIR")].into_iter().flatten().map(|folder| folder.join("tachylite"));
    own.chain([env::temp_dir().join(format!("tachylite-{}", geteuid().as_raw()))])
}

/// Makes `path` and returns its real location, provided that only we and root can change what is there.
fn private_folder(path: &Path) -> io::Result<PathBuf> {
    let refuse = |reason: String| Err(io::Error::other(reason));
    let user = geteuid().as_raw();
    // Root must not leave its folders in the home of the user who called sudo.
    let existing = path.ancestors().find_map(|folder| fs::metadata(folder).ok());
    if existing.is_some_and(|metadata| metadata.uid() != user && metadata.uid() != 0) {
        return refuse("it belongs to another user".into());
    }
    DirBuilder::new().recursive(true).mode(0o755).create(path)?;
    if fs::symlink_metadata(path)?.uid() != user {
        return refuse("it belongs to another user".into());
    }
    let path = path.canonicalize()?;
    if path.as_os_str().as_bytes().iter().any(|byte| b":;$".contains(byte)) {
        return refuse("LD_LIBRARY_PATH cannot hold a path with ':', ';' or '$'".into());
    }
    for folder in path.ancestors() {
        let metadata = fs::metadata(folder)?;
        // In a sticky folder such as /tmp others can add entries, but not replace ours.
        let guarded = metadata.mode() & WRITABLE_BY_OTHERS == 0 || (metadata.mode() & STICKY != 0 && folder != path);
        if !guarded || (metadata.uid() != user && metadata.uid() != 0) {
            return refuse(format!("another user can change {}", folder.display()));
        }
    }
    Ok(path)
}

/// Points `name` at `target`.
pub fn link(target: &Path, name: &Path) -> io::Result<()> {
    if fs::read_link(name).is_ok_and(|old| old == target) {
        return Ok(());
    }
    replace(name, |draft| symlink(target, draft))
}

pub fn put_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    replace(path, |draft| File::create_new(draft)?.write_all(bytes))
}

/// Puts a file in place in one step, so that a concurrent run never sees it missing or half made.
fn replace(path: &Path, make: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    // Containers that share a home may share process ids, so the name is random.
    let draft = path.with_file_name(format!(".draft-{:016x}", RandomState::new().hash_one(process::id())));
    make(&draft).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| _ = fs::remove_file(&draft))
}
