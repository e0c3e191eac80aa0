//! The variables that concern shaders. Each is read once, so these tests run `workload` again in a new process.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use common::*;

use super::*;

/// Draws with a program, with fixed function, and with a program that only a lenient compiler takes.
#[test]
fn workload() {
    let gl = Gl::new();
    expect_draws(&gl, WHITE_PIXEL);
    gl.program(PASS_POSITION, GREEN_SHADER);
    expect_draws(&gl, GREEN_PIXEL);
    let is_strict = env::var("TACHYLITE_GLSL").is_ok_and(|mode| mode == "strict");
    assert_eq!(
        gl.try_shader(FRAGMENT_SHADER, "void main() { float a = 1; gl_FragColor = vec4(a); }").is_err(),
        is_strict
    );
}

/// Returns how many stages were compiled, and how many translated.
fn run_workload(variables: &[(&str, &Path)]) -> [usize; 2] {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", "program::environment::workload"]).env("TACHYLITE_LOG", "debug");
    let output = command.env_remove("TACHYLITE_GLSL").envs(variables.iter().copied()).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}{log}", String::from_utf8_lossy(&output.stdout));
    ["compiling a", "translating the"].map(|phrase| log.matches(phrase).count())
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

const COLD: [usize; 2] = [5, 4];

#[test]
fn a_second_run_compiles_nothing_and_a_damaged_cache_mends_itself() {
    let folder = tempfile::tempdir().unwrap();
    let run = || run_workload(&[("TACHYLITE_CACHE", folder.path())]);
    assert_eq!([run(), run()], [COLD, [0, 0]]);
    for file in files(folder.path()) {
        let mut bytes = fs::read(&file).unwrap();
        bytes[0] ^= 1;
        fs::write(file, bytes).unwrap();
    }
    assert_eq!([run(), run()], [COLD, [0, 0]]);
    // The lenient verdict in the cache must not answer for the strict compiler.
    run_workload(&[("TACHYLITE_CACHE", folder.path()), ("TACHYLITE_GLSL", Path::new("strict"))]);
}

#[test]
fn what_the_cache_holds_is_ready_at_once_and_excuses_no_uncompiled_shader() {
    let folder = tempfile::tempdir().unwrap();
    in_own_process(&[("TACHYLITE_CACHE", folder.path().to_str().unwrap())], || {
        let gl = Gl::new();
        let program = gl.program(PASS_POSITION, GREEN_SHADER);
        for shader in attached_shaders(&gl, program) {
            gl.compile_shader(shader);
            assert_eq!(shader_integer(&gl, shader, COMPLETION_STATUS_KHR), 1);
        }
        gl.link_program(program);
        assert_eq!(program_integer(&gl, program, COMPLETION_STATUS_KHR), 1);
        expect_draws(&gl, GREEN_PIXEL);
        gl.attach_shader(program, gl.create_shader(VERTEX_SHADER));
        gl.link_program(program);
        assert_eq!(program_integer(&gl, program, LINK_STATUS), 0);
    });
}

#[test]
fn the_cache_is_under_xdg_cache_home_unless_it_is_off() {
    let folder = tempfile::tempdir().unwrap();
    for (setting, is_used) in [("off", false), ("", true)] {
        run_workload(&[("XDG_CACHE_HOME", folder.path()), ("TACHYLITE_CACHE", Path::new(setting))]);
        assert_eq!(folder.path().join("tachylite").exists(), is_used);
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_time() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(run_workload(&[("TACHYLITE_CACHE", file.path())]), COLD);
}

#[test]
fn a_dump_has_each_programs_glsl_and_spirv() {
    let folder = tempfile::tempdir().unwrap();
    run_workload(&[("TACHYLITE_DUMP", folder.path())]);
    let contents: Vec<Vec<u8>> = files(folder.path()).iter().map(|file| fs::read(file).unwrap()).collect();
    assert!([PASS_POSITION, GREEN_SHADER].iter().all(|source| contents.iter().any(|file| file == source.as_bytes())));
    assert_eq!(contents.iter().filter(|file| file.starts_with(&0x0723_0203_u32.to_ne_bytes())).count(), 4);
}

#[test]
fn a_linked_program_is_translated_with_no_draw_and_only_once() {
    let folder = tempfile::tempdir().unwrap();
    in_own_process(&[("TACHYLITE_DUMP", folder.path().to_str().unwrap())], || {
        let gl = Gl::new();
        gl.program(PASS_POSITION, GREEN_SHADER);
        let folder = PathBuf::from(env::var("TACHYLITE_DUMP").unwrap());
        let modules = || files(&folder).iter().filter(|file| file.extension().is_some_and(|it| it == "spv")).count();
        // A device without dynamic state compiles nothing ahead. The harness notices a wait that never ends.
        let is_masked = ["TACHYLITE_DISABLE", "TACHYLITE_PROFILE"].iter().any(|name| env::var_os(name).is_some());
        while !is_masked && gl.string(RENDERER).contains("llvmpipe") && modules() < 2 {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        expect_draws(&gl, GREEN_PIXEL);
        assert_eq!(modules(), 2);
    });
}
