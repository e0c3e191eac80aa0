//! `tachylite install` and `uninstall`.
//!
//! Nothing goes where glvnd or the dynamic linker would take it for the default. A record lists every file and
//! folder that was made, so that uninstalling removes those and nothing else.

use std::fs::{self, Permissions};
use std::io::ErrorKind;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use clap_complete::Shell;

use crate::environment::{GLX_VENDOR_LIBRARY, egl_vendor_description};
use crate::error::{AtPath, Error, Result};
use crate::library::{self, FILE_NAME, I386_FOLDER, INSTALLED_FOLDER};
use crate::{links, manual};

const RECORD: &str = "share/tachylite/installed";

/// Where one word size's files go. glvnd passes over a vendor of the other size, so both can be listed.
struct Places {
    library_folder: &'static [&'static str],
    /// The folder that the dynamic linker is to search.
    search_path: &'static str,
    egl_vendor_file: &'static str,
}

const NATIVE: Places = Places {
    library_folder: &[INSTALLED_FOLDER],
    search_path: "lib",
    egl_vendor_file: "share/tachylite/egl_vendor.json",
};
const I386: Places = Places {
    library_folder: &[INSTALLED_FOLDER, I386_FOLDER],
    search_path: "lib/i386-linux-gnu",
    egl_vendor_file: "share/tachylite/egl_vendor_i386.json",
};

enum Content {
    Program(Vec<u8>),
    Data(Vec<u8>),
    Link(PathBuf),
}

/// Every file, by its path under the prefix. No path in them is absolute, so the tree can be moved.
fn tree(libraries: &[(&Path, Places)]) -> Result<Vec<(String, Content)>> {
    let read = |path: &Path| fs::read(path).at(path);
    let mut files = vec![
        ("bin/tachylite".into(), Content::Program(read(&library::executable()?)?)),
        ("share/man/man1/tachylite.1".into(), Content::Data(manual::page()?)),
        ("share/bash-completion/completions/tachylite".into(), Content::Data(manual::completions(Shell::Bash))),
        ("share/zsh/site-functions/_tachylite".into(), Content::Data(manual::completions(Shell::Zsh))),
        ("share/fish/vendor_completions.d/tachylite.fish".into(), Content::Data(manual::completions(Shell::Fish))),
    ];
    for (source, places) in libraries {
        let library = format!("{}/{FILE_NAME}", places.library_folder.join("/"));
        let seen_from = |file: &str| "../".repeat(file.matches('/').count()) + &library;
        let link = format!("{}/{GLX_VENDOR_LIBRARY}", places.search_path);
        let egl_vendor = egl_vendor_description(&seen_from(places.egl_vendor_file));
        files.extend([
            (library.clone(), Content::Data(read(source)?)),
            // The link stays inside `lib`, which may be a link itself.
            (link.clone(), Content::Link(seen_from(&link).replacen("../lib/", "", 1).into())),
            (places.egl_vendor_file.into(), Content::Data(egl_vendor.into())),
        ]);
    }
    Ok(files)
}

/// The paths in the record, or none if there is no record. A path that leads out of the prefix is dropped.
fn recorded(prefix: &Path) -> Result<Vec<String>> {
    let text = match fs::read_to_string(prefix.join(RECORD)) {
        Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
        outcome => outcome.at(prefix.join(RECORD))?,
    };
    let stays_inside = |line: &&str| Path::new(line).components().all(|part| matches!(part, Component::Normal(_)));
    Ok(text.lines().filter(|line| !line.is_empty()).filter(stays_inside).map(String::from).collect())
}

pub fn install(prefix: &Path) -> Result<String> {
    let found = library::find()?;
    let libraries: Vec<_> = found.paths().zip([NATIVE, I386]).collect();
    let (files, mut ours) = (tree(&libraries)?, recorded(prefix)?);
    let exists = |path: &str| prefix.join(path).symlink_metadata().is_ok();
    let paths = || files.iter().map(|(path, _)| path.as_str());
    if let Some(foreign) = paths().find(|path| exists(path) && !ours.iter().any(|own| own == path)) {
        return Err(Error::NotOurs(prefix.join(foreign)));
    }
    // Sorting puts each folder before what is in it.
    let all = paths().chain([RECORD]).flat_map(|path| Path::new(path).ancestors().filter_map(Path::to_str));
    ours.extend(all.filter(|path| !path.is_empty() && !exists(path)).map(String::from));
    ours.sort();
    ours.dedup();

    // The record goes first, so that an install that fails halfway can be undone.
    put(&prefix.join(RECORD), &Content::Data((ours.join("\n") + "\n").into()))?;
    files.iter().try_for_each(|(path, content)| put(&prefix.join(path), content))?;
    let prefix = prefix.canonicalize().at(prefix)?;
    let list = |path: fn(&Places) -> &str| {
        let paths = libraries.iter().map(|(_, places)| prefix.join(path(places)).display().to_string());
        paths.collect::<Vec<_>>().join(":")
    };
    Ok(format!(
        "Installed under {0}. Use `{0}/bin/tachylite run -- COMMAND`, or select it through glvnd:\n  \
         LD_LIBRARY_PATH={1} __GLX_VENDOR_LIBRARY_NAME=tachylite __EGL_VENDOR_LIBRARY_FILENAMES={2}\n",
        prefix.display(),
        list(|places| places.search_path),
        list(|places| places.egl_vendor_file),
    ))
}

/// A program that is running keeps the old file, since the new one takes only its name.
fn put(path: &Path, content: &Content) -> Result<()> {
    let write = |bytes, mode| {
        links::put_file(path, bytes).and_then(|()| fs::set_permissions(path, Permissions::from_mode(mode)))
    };
    let outcome = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| match content {
        Content::Program(bytes) => write(bytes, 0o755),
        Content::Data(bytes) => write(bytes, 0o644),
        Content::Link(target) => links::link(target, path),
    });
    outcome.at(path)
}

pub fn uninstall(prefix: &Path) -> Result<String> {
    let ours = recorded(prefix)?;
    if ours.is_empty() {
        return Err(Error::NotInstalled(prefix.into()));
    }
    for path in ours.iter().rev().map(|path| prefix.join(path)) {
        let is_folder = path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
        match if is_folder { fs::remove_dir(&path) } else { fs::remove_file(&path) } {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::DirectoryNotEmpty) => {}
            outcome => outcome.at(path)?,
        }
    }
    Ok(format!("Removed from {}.\n", prefix.display()))
}
