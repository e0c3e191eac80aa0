//! Compiles the client programs, starts display servers, and runs commands.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fs, thread};

use common::{build_folder, repository, validation_environment};
use tempfile::TempDir;

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(90);

/// The command, in an environment that validates, has no display, and leaves nothing in the user's home.
pub fn tachylite() -> Command {
    isolated(build_folder().join("tachylite"))
}

pub fn isolated(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.envs(validation_environment()).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command.env("XDG_RUNTIME_DIR", env!("CARGO_TARGET_TMPDIR")).stdin(Stdio::null());
    for name in ["DISPLAY", "WAYLAND_DISPLAY", "LD_LIBRARY_PATH", "TACHYLITE_LOG", "EGL_PLATFORM"] {
        command.env_remove(name);
    }
    command
}

/// `route` is `drop-in` or `glvnd`.
pub fn run_by(route: &str, program: impl AsRef<OsStr>) -> Command {
    let mut command = tachylite();
    command.args(["run", "--route", route, "--"]).arg(program);
    command
}

pub fn run(program: impl AsRef<OsStr>) -> Command {
    run_by("drop-in", program)
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Runs a command that must succeed with no error from the library or the validation layer, and returns its output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let (stdout, stderr) = (text(&stdout), text(&stderr));
    assert!(status.success() && !stderr.contains("tachylite: error"), "{status}\n{stdout}\n{stderr}");
    stdout
}

/// Compiles a C file of the repository, once for each set of flags.
pub fn compile(source: &str, flags: &[&str]) -> PathBuf {
    static BUILT: Mutex<BTreeMap<String, PathBuf>> = Mutex::new(BTreeMap::new());
    let mut hasher = DefaultHasher::new();
    flags.hash(&mut hasher);
    let name = format!("{}-{:x}", source.replace(['/', '.'], "_"), hasher.finish());
    let build = |name: &String| {
        let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        succeed(
            Command::new("cc")
                .args(["-Wall", "-Werror"])
                .arg(repository().join(source))
                .arg("-o")
                .arg(&program)
                .args(flags),
        );
        program
    };
    BUILT.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).entry(name).or_insert_with_key(build).clone()
}

/// Compiles `c/NAME.c`.
pub fn client(name: &str, flags: &[&str]) -> PathBuf {
    compile(&format!("tests/programs/c/{name}.c"), flags)
}

#[track_caller]
pub fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

/// A process that is ended when the test is.
pub struct Background(pub Child);

impl Drop for Background {
    fn drop(&mut self) {
        // SIGTERM lets a server remove its socket.
        _ = Command::new("sh").arg("-c").arg(format!("kill {} 2>/dev/null", self.0.id())).status();
        _ = self.0.wait();
    }
}

pub struct XServer {
    pub display: String,
    _process: Background,
    folder: TempDir,
}

impl XServer {
    pub fn start() -> Self {
        Self::with(&["-screen", "0", "320x240x24"])
    }

    pub fn with(options: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-fbdir"]).arg(folder.path()).args(options);
        let mut process = Background(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let number = BufReader::new(process.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _process: process, folder }
    }

    /// Red, green and blue on a screen of depth 24, from the file in XWD format in which the server keeps it.
    pub fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let (header_bytes, row_bytes, palette_bytes) = (field(0), field(12), field(19) * 12);
        let start = header_bytes + palette_bytes + y * row_bytes + x * 4;
        [file[start + 2], file[start + 1], file[start]]
    }
}
