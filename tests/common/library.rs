//! Builds and loads the library.

use std::ffi::{CStr, OsString, c_char, c_void};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, mem};

use libloading::Library;

/// Names a folder that has the command and the library, so that nothing is built.
pub(crate) const BUILT: &str = "TACHYLITE_TEST_BUILD";

/// The environment that checks every Vulkan call and every SPIR-V module.
pub fn validation_environment() -> Vec<(&'static str, OsString)> {
    let mut variables = vec![
        ("TACHYLITE_VALIDATE", env::var_os("TACHYLITE_VALIDATE").unwrap_or("1".into())),
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation".into()),
        ("VK_LAYER_VALIDATE_SYNC", "1".into()),
    ];
    if env::var_os("TACHYLITE_CACHE").is_none() {
        variables.push(("TACHYLITE_CACHE", "off".into()));
    }
    // `ci/test` leaves a recent layer there.
    let fetched = profile_folder().with_file_name("validation-layer");
    if env::var_os("VK_LAYER_PATH").is_none() && fetched.exists() {
        variables.push(("VK_LAYER_PATH", fetched.into()));
    }
    variables
}

pub fn repository() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// The folder of the profile that the tests were built with.
fn profile_folder() -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(2).unwrap().into()
}

/// Runs `cargo build` for that profile.
pub fn build(arguments: &[&str]) {
    let folder = profile_folder();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(repository()).args(["build", "--quiet", "--target-dir"]).arg(folder.parent().unwrap());
    if !folder.ends_with("debug") {
        cargo.arg("--profile").arg(folder.file_name().unwrap());
    }
    let outcome = cargo.args(arguments).output().unwrap();
    assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stderr));
}

/// The folder with the command and the library, both up to date. `cargo test` does not build a `cdylib` by itself.
pub fn build_folder() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        env::var_os(BUILT).map_or_else(
            || {
                build(&[]);
                profile_folder()
            },
            PathBuf::from,
        )
    });
    &FOLDER
}

pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        let path = build_folder().join("libtachylite.so");
        // SAFETY: no C code that reads the environment runs before the library is loaded, and loading it runs
        // nothing of ours.
        unsafe {
            validation_environment().iter().for_each(|(name, value)| env::set_var(name, value));
            Library::new(path).unwrap()
        }
    });
    &LIBRARY
}

/// A function of the library's, found as programs find it.
///
/// # Safety
/// `F` is the type of a pointer to that function.
pub unsafe fn function<F: Copy>(name: &CStr) -> F {
    type GetProcAddress = unsafe extern "C" fn(*const c_char) -> *const c_void;
    // SAFETY: this is the function's type in EGL.
    static FIND: LazyLock<GetProcAddress> =
        LazyLock::new(|| unsafe { *library().get(b"eglGetProcAddress\0").unwrap() });
    // SAFETY: the name is a C string.
    let address = unsafe { FIND(name.as_ptr()) };
    assert!(!address.is_null(), "the library has no {name:?}");
    // SAFETY: passed on to the caller.
    unsafe { mem::transmute_copy(&address) }
}
