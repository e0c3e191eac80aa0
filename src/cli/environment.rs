//! The variables that lead a program to our library.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::ValueEnum;

use crate::error::{AtPath, Result};
use crate::{library, links};

const SEARCH_PATH: &str = "LD_LIBRARY_PATH";
const EGL_VENDORS: &str = "__EGL_VENDOR_LIBRARY_FILENAMES";
const EGL_VENDOR_FOLDERS: &str = "/etc/glvnd/egl_vendor.d:/usr/share/glvnd/egl_vendor.d";

/// Each library that we stand in for, with its ABI versions.
const GL_LIBRARIES: [(&str, &[u32]); 6] =
    [("GL", &[1]), ("OpenGL", &[0]), ("GLX", &[0]), ("EGL", &[1]), ("GLESv1_CM", &[1]), ("GLESv2", &[2])];
const OSMESA_LIBRARY: (&str, &[u32]) = ("OSMesa", &[6, 8]);

pub const GLX_VENDOR_LIBRARY: &str = "libGLX_tachylite.so.0";
const EGL_VENDOR_LIBRARY: &str = "libEGL_tachylite.so.0";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Route {
    /// Our library takes the names of libGL, libEGL and the rest
    DropIn,
    /// The system's libGL and libEGL load our library as a vendor
    Glvnd,
}

impl Route {
    /// NVIDIA's Vulkan driver starts itself through the system's libEGL, so there we must not hide it.
    pub fn for_run() -> Self {
        let is_nvidia = |file: &PathBuf| file.file_name().is_some_and(|name| name.to_string_lossy().contains("nvidia"));
        if egl_vendors().iter().any(is_nvidia) { Self::Glvnd } else { Self::DropIn }
    }

    /// A whole session is better off with the system's libraries in place.
    pub fn for_shell() -> Self {
        if egl_vendors().is_empty() { Self::DropIn } else { Self::Glvnd }
    }

    /// The names under which programs, or glvnd, look for us.
    fn names(self) -> Vec<String> {
        let spellings = |&(name, versions): &(&'static str, &'static [u32])| {
            versions.iter().map(move |version| format!("lib{name}.so.{version}")).chain([format!("lib{name}.so")])
        };
        let osmesa = spellings(&OSMESA_LIBRARY);
        match self {
            Self::DropIn => GL_LIBRARIES.iter().flat_map(spellings).chain(osmesa).collect(),
            Self::Glvnd => [GLX_VENDOR_LIBRARY.into(), EGL_VENDOR_LIBRARY.into()].into_iter().chain(osmesa).collect(),
        }
    }
}

/// The files that describe the EGL vendors, in the order in which glvnd would try them.
fn egl_vendors() -> Vec<PathBuf> {
    if let Some(list) = env::var_os(EGL_VENDORS) {
        return env::split_paths(&list).collect();
    }
    let in_folder = |folder: PathBuf| {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut files: Vec<PathBuf> = entries.filter(|file| file.extension() == Some("json".as_ref())).collect();
        files.sort();
        files
    };
    let folders = env::var_os("__EGL_VENDOR_LIBRARY_DIRS").unwrap_or(EGL_VENDOR_FOLDERS.into());
    env::split_paths(&folders).flat_map(in_folder).collect()
}

/// The file that tells glvnd of an EGL vendor.
pub fn egl_vendor_description(library: &str) -> String {
    format!("{:#}\n", serde_json::json!({"file_format_version": "1.0.0", "ICD": {"library_path": library}}))
}

pub fn variables(route: Route) -> Result<Vec<(&'static str, OsString)>> {
    // The dynamic linker passes over the libraries of another word size, so one path serves both.
    let folders =
        library::find()?.paths().map(|library| links::folder(library, &route.names())).collect::<Result<Vec<_>>>()?;
    // An empty value is no entry, although an empty entry means the working directory.
    let old_path = env::var_os(SEARCH_PATH).filter(|old| !old.is_empty());
    let mut variables = vec![(SEARCH_PATH, join(&folders, old_path.iter().flat_map(env::split_paths)))];
    if route == Route::Glvnd {
        let ours = folders[0].join("egl_vendor.json");
        links::put_file(&ours, egl_vendor_description(EGL_VENDOR_LIBRARY).as_bytes()).at(&ours)?;
        variables.push((EGL_VENDORS, join(&[ours], egl_vendors().into_iter())));
        variables.push(("__GLX_VENDOR_LIBRARY_NAME", "tachylite".into()));
    }
    Ok(variables)
}

/// A list with `first` at its head, once.
fn join(first: &[PathBuf], rest: impl Iterator<Item = PathBuf>) -> OsString {
    let entries = first.iter().cloned().chain(rest.filter(|entry| !first.contains(entry)));
    entries.map(PathBuf::into_os_string).collect::<Vec<_>>().join(Path::new(":").as_os_str())
}

/// The variables as commands for a POSIX shell.
pub fn exports(route: Route) -> Result<Vec<u8>> {
    let line = |(name, value): (&str, OsString)| {
        let quoted = value.as_bytes().split(|byte| *byte == b'\'').collect::<Vec<_>>().join(&br"'\''"[..]);
        [b"export ", name.as_bytes(), b"='", &quoted, b"'\n"].concat()
    };
    Ok(variables(route)?.into_iter().flat_map(line).collect())
}
