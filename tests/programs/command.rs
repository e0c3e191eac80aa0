//! `tachylite run`, `env` and the manual.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::thread;

use tempfile::TempDir;

use crate::support::*;

fn shell(script: &str) -> Command {
    let mut command = run("sh");
    command.args(["-c", script]);
    command
}

/// The folder of library names that a command was given.
fn link_folder(command: &mut Command) -> PathBuf {
    succeed(command).trim_end().split(':').next().unwrap().into()
}

fn print_search_path() -> Command {
    shell("echo \"$LD_LIBRARY_PATH\"")
}

#[test]
fn the_status_and_signals_are_the_programs() {
    assert_eq!(shell("exit 42").status().unwrap().code(), Some(42));
    assert_eq!(shell("kill -TERM $$").status().unwrap().signal(), Some(15));
}

#[test]
fn the_program_takes_over_the_process_with_its_arguments_untouched() {
    let child = shell("echo $$ \"$@\"")
        .args(["sh", "--help", "--", "a b"])
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let expected = format!("{} --help -- a b\n", child.id());
    assert_eq!(text(&child.wait_with_output().unwrap().stdout), expected);
}

#[test]
fn a_bad_command_gets_a_message_and_the_shells_status() {
    for (program, status, message) in
        [("no-such-program", 127, "command not found"), ("/etc/passwd", 126, "cannot run")]
    {
        let output = run(program).output().unwrap();
        assert_eq!(output.status.code(), Some(status));
        assert!(text(&output.stderr).contains(message) && text(&output.stderr).contains(program));
    }
}

#[test]
fn a_missing_library_gets_a_message() {
    let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let lonely = folder.path().join("tachylite");
    fs::hard_link(common::build_folder().join("tachylite"), &lonely).unwrap();
    let output = isolated(lonely).args(["run", "true"]).output().unwrap();
    assert_eq!(output.status.code(), Some(125));
    assert!(text(&output.stderr).contains("libtachylite.so"));
}

#[test]
fn the_search_path_keeps_its_entries_and_gains_ours_once() {
    let folder = link_folder(&mut print_search_path()).display().to_string();
    assert_eq!(succeed(print_search_path().env("LD_LIBRARY_PATH", "")), format!("{folder}\n"));
    assert_eq!(
        succeed(print_search_path().env("LD_LIBRARY_PATH", format!("/a:{folder}:/b"))),
        format!("{folder}:/a:/b\n")
    );
}

#[test]
fn a_folder_that_others_can_change_is_not_used() {
    let (open, private) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    fs::set_permissions(open.path(), Permissions::from_mode(0o777)).unwrap();
    fs::set_permissions(private.path(), Permissions::from_mode(0o700)).unwrap();
    let mut command = print_search_path();
    command.env("XDG_CACHE_HOME", open.path()).env("XDG_RUNTIME_DIR", private.path());
    assert!(link_folder(&mut command).starts_with(private.path()));

    let output = command.env("XDG_RUNTIME_DIR", open.path()).env("TMPDIR", open.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(125));
    assert!(text(&output.stderr).contains("another user can change"));
}

#[test]
fn concurrent_runs_make_one_folder_and_a_damaged_link_is_mended() {
    let cache = TempDir::new().unwrap();
    let start = || link_folder(print_search_path().env("XDG_CACHE_HOME", cache.path()));
    let folders = thread::scope(|scope| [(); 8].map(|()| scope.spawn(start)).map(|run| run.join().unwrap()));
    assert!(folders.iter().all(|folder| *folder == folders[0]));

    let link = folders[0].join("libGL.so.1");
    fs::remove_file(&link).unwrap();
    fs::write(&link, "damaged").unwrap();
    start();
    assert!(fs::read_link(link).unwrap().ends_with("libtachylite.so"));
}

#[test]
fn the_manual_and_the_completions_name_every_command() {
    for arguments in [&["manual"][..], &["completions", "bash"]] {
        let output = succeed(tachylite().args(arguments));
        assert!(["run", "env", "doctor", "uninstall", "prefix", "hud"].iter().all(|word| output.contains(word)));
    }
    assert!(succeed(tachylite().arg("manual")).contains("TACHYLITE_DEVICE"));
}
