//! The library never brings its process down: at exit, after a fork, when unloaded. The cases are in `c/processes.c`.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, chown};
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::*;

fn program() -> PathBuf {
    client("processes", &["-pthread"])
}

fn case_of(program: impl AsRef<OsStr>, name: &str) -> Command {
    let mut command = isolated(program);
    command.arg(common::build_folder().join("libtachylite.so")).arg(name);
    command
}

/// The validation layer has destructors of its own, which a thread that is still drawing would outlive.
fn unvalidated(name: &str) -> Command {
    let mut command = case_of(program(), name);
    command.env_remove("VK_INSTANCE_LAYERS").env_remove("TACHYLITE_VALIDATE");
    command
}

#[test]
fn a_process_exits_while_its_threads_draw() {
    for name in ["exit_with_threads_drawing", "exit_from_a_thread_without_gl"] {
        succeed(&mut unvalidated(name));
    }
}

#[test]
fn threads_that_start_together_open_one_device() {
    let output = unvalidated("exit_from_a_thread_without_gl").env("TACHYLITE_LOG", "info").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("info: using ").count(), 1);
}

#[test]
fn gl_is_called_from_atexit() {
    for name in ["gl_from_an_early_atexit", "gl_from_a_late_atexit"] {
        succeed(&mut unvalidated(name));
    }
    // The layer is gone by then, and would crash if anything were destroyed through it.
    succeed(&mut case_of(program(), "terminate_from_an_early_atexit"));
    succeed(case_of(program(), "terminate_with_work_unfinished").env("TACHYLITE_FAULTS", "none"));
}

#[test]
fn no_thread_destroys_anything_once_exit_has_begun() {
    succeed(&mut case_of(program(), "another_thread_frees_during_exit"));
}

#[test]
fn a_thread_that_ends_puts_the_library_first_among_exit_handlers() {
    succeed(&mut unvalidated("exit_is_noticed_before_newer_handlers"));
}

#[test]
fn the_library_is_closed_and_opened_again() {
    succeed(&mut case_of(program(), "dlclose_and_open_again"));
}

#[test]
fn a_forked_child_exits_or_execs_and_the_parent_goes_on() {
    // Mesa's own exit handler hangs in a child that was forked while the thread of its disk cache was waking.
    succeed(unvalidated("fork_then_exit_or_exec").env("MESA_SHADER_CACHE_DISABLE", "true"));
}

#[test]
fn a_privileged_process_takes_no_path_from_its_variables() {
    let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (copy, written) = (folder.path().join("program"), folder.path().join("written"));
    succeed(Command::new("cp").arg(program()).arg(&copy));
    let files_written = |is_privileged: &str| {
        _ = fs::remove_dir_all(&written);
        fs::create_dir(&written).unwrap();
        let mut command = case_of(&copy, "link_a_program");
        command.envs(["TACHYLITE_DUMP", "TACHYLITE_CACHE", "HOME"].map(|name| (name, &written)));
        // With this, looking for spirv-val would fail the link.
        if is_privileged == "1" {
            command.env("PATH", &written);
        }
        assert_eq!(succeed(command.env_remove("VK_INSTANCE_LAYERS")), is_privileged);
        let is_ours = |name: &OsStr| name != ".cache" || written.join(".cache/tachylite").exists();
        fs::read_dir(&written).unwrap().flatten().filter(|entry| is_ours(&entry.file_name())).count()
    };
    assert!(files_written("0") > 0);

    // Root can give the copy any group, and anybody else one that they are in.
    let groups = succeed(Command::new("id").arg("-G"));
    let mut others = groups.split_whitespace().skip(1).flat_map(str::parse).chain([65534]);
    if others.any(|group| chown(&copy, None, Some(group)).is_ok()) {
        fs::set_permissions(&copy, Permissions::from_mode(0o2750)).unwrap();
        assert_eq!(files_written("1"), 0);
    }
}
