//! `tachylite install` and `uninstall`.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::support::*;

fn listing(folder: &Path) -> String {
    succeed(Command::new("sh").args(["-c", "find . | sort"]).current_dir(folder))
}

fn on_prefix(action: &str, prefix: &Path) -> Command {
    let mut command = tachylite();
    command.args([action, "--prefix"]).arg(prefix);
    command
}

#[test]
fn an_installed_tree_works_after_it_is_moved() {
    let folder = TempDir::new().unwrap();
    let (first, prefix) = (folder.path().join("first"), folder.path().join("moved"));
    succeed(&mut on_prefix("install", &first));
    fs::rename(first, &prefix).unwrap();

    let arguments = [client("renderer", &[]), "libEGL.so.1".into(), "libGLESv2.so.2".into()];
    let by_run = succeed(isolated(prefix.join("bin/tachylite")).args(["run", "--"]).args(&arguments));
    let vendor_file = prefix.join("share/tachylite/egl_vendor.json");
    let by_glvnd =
        succeed(isolated(&arguments[0]).args(&arguments[1..]).env("__EGL_VENDOR_LIBRARY_FILENAMES", vendor_file));
    for output in [by_run, by_glvnd] {
        assert!(
            output.starts_with("tachylite (") && output.contains("moved/lib/tachylite/libtachylite.so"),
            "{output}"
        );
    }

    let server = XServer::start();
    let mut triangle = isolated(compile("examples/triangle.c", &["-lGL", "-lX11"]));
    triangle.arg("3").env("DISPLAY", &server.display).env("LD_LIBRARY_PATH", prefix.join("lib"));
    assert!(succeed(triangle.env("__GLX_VENDOR_LIBRARY_NAME", "tachylite")).starts_with("tachylite ("));
}

#[test]
fn uninstall_removes_exactly_what_install_made() {
    let prefix = TempDir::new().unwrap();
    fs::create_dir_all(prefix.path().join("share/man")).unwrap();
    fs::write(prefix.path().join("share/other"), "").unwrap();
    let before = listing(prefix.path());
    for action in ["install", "install", "uninstall"] {
        succeed(&mut on_prefix(action, prefix.path()));
    }
    assert_eq!(listing(prefix.path()), before);
    assert_eq!(on_prefix("uninstall", prefix.path()).output().unwrap().status.code(), Some(125));
}

#[test]
fn install_leaves_a_strangers_file_alone() {
    let prefix = TempDir::new().unwrap();
    fs::create_dir(prefix.path().join("bin")).unwrap();
    fs::write(prefix.path().join("bin/tachylite"), "not ours").unwrap();
    let before = listing(prefix.path());
    assert_eq!(on_prefix("install", prefix.path()).output().unwrap().status.code(), Some(125));
    assert_eq!(listing(prefix.path()), before);
}

#[test]
fn a_32_bit_library_is_offered_after_the_native_one() {
    let prefix = TempDir::new().unwrap();
    succeed(&mut on_prefix("install", prefix.path()));
    fs::create_dir(prefix.path().join("lib/tachylite/i386")).unwrap();
    fs::write(prefix.path().join("lib/tachylite/i386/libtachylite.so"), "").unwrap();
    let script = "IFS=:; for folder in $LD_LIBRARY_PATH; do readlink $folder/libGL.so.1; done";
    let mut command = isolated(prefix.path().join("bin/tachylite"));
    let links = succeed(command.args(["run", "--route", "drop-in", "--", "sh", "-c", script]));
    assert_eq!(links.lines().map(|link| link.contains("/i386/")).collect::<Vec<_>>(), [false, true]);

    let copy = prefix.path().join("copy");
    let advice = succeed(isolated(prefix.path().join("bin/tachylite")).args(["install", "--prefix"]).arg(&copy));
    assert!(advice.contains("copy/lib/i386-linux-gnu ") && advice.contains("egl_vendor_i386.json"), "{advice}");
    assert_eq!(fs::read(copy.join("lib/i386-linux-gnu/libGLX_tachylite.so.0")).unwrap(), b"");
}
