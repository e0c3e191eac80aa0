//! What the library exports and needs.

use std::collections::BTreeSet;
use std::ffi::{CString, c_char};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

fn ours() -> PathBuf {
    common::build_folder().join("libtachylite.so")
}

fn exported(library: &Path) -> BTreeSet<String> {
    let table = succeed(Command::new("nm").args(["--dynamic", "--defined-only", "--just-symbols"]).arg(library));
    table.lines().filter(|name| !name.starts_with('_')).map(String::from).collect()
}

#[test]
fn every_function_of_the_systems_libraries_is_exported() {
    let ours = exported(&ours());
    for name in ["libGL.so.1", "libOpenGL.so.0", "libGLX.so.0", "libEGL.so.1", "libGLESv1_CM.so.1", "libGLESv2.so.2"] {
        let path = succeed(Command::new("cc").arg(format!("-print-file-name={name}")));
        let theirs = exported(Path::new(path.trim()));
        assert!(theirs.len() > 30);
        assert_eq!(theirs.difference(&ours).collect::<Vec<_>>(), [""; 0], "of {name}");
    }
}

#[test]
fn get_proc_address_gives_the_exported_functions() {
    let (library, mut found) = (common::library(), 0);
    for name in exported(&ours()).iter().filter(|name| !name.starts_with("tachylite")) {
        let c_name = CString::new(name.as_str()).unwrap();
        #[allow(unsafe_code)]
        // SAFETY: that is the function's type, and the other symbol is only an address.
        let (by_query, by_link) = unsafe {
            let query = library.get::<unsafe extern "C" fn(*const c_char) -> usize>(b"glXGetProcAddress\0").unwrap();
            (query(c_name.as_ptr()), *library.get::<usize>(c_name.as_bytes_with_nul()).unwrap())
        };
        // The functions of GLX extensions that we lack are only there to link to.
        assert!(by_query == by_link || (by_query == 0 && name.starts_with("glX")), "{name}");
        found += usize::from(by_query != 0 && name.starts_with("glX"));
    }
    assert!(found >= 60);
}

#[test]
fn no_window_system_or_vulkan_library_is_needed_to_load() {
    let dynamic = succeed(Command::new("readelf").arg("--dynamic").arg(ours()));
    for line in dynamic.lines().filter(|line| line.contains("NEEDED")) {
        assert!(["libc.so", "libm.so", "libgcc_s.so", "ld-linux"].iter().any(|name| line.contains(name)), "{line}");
    }
    assert!(dynamic.contains("NODELETE"));
}
