//! EGL under a headless Weston. The client is `c/wayland.c`.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use tempfile::TempDir;

use crate::support::*;

static CLIENT: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = env!("CARGO_TARGET_TMPDIR");
    for (kind, file) in [("client-header", "xdg-shell.h"), ("private-code", "xdg-shell.c")] {
        let protocol = "/usr/share/wayland-protocols/stable/xdg-shell/xdg-shell.xml";
        succeed(Command::new("wayland-scanner").args([kind, protocol, file]).current_dir(folder));
    }
    let code = format!("{folder}/xdg-shell.c");
    client("wayland", &["-I", folder, &code, "-lEGL", "-lGL", "-lwayland-egl", "-lwayland-client"])
});

struct Compositor {
    _process: Background,
    folder: TempDir,
}

impl Compositor {
    /// A headless Weston, with a screen of `side` pixels square.
    fn start(side: usize) -> Self {
        let (folder, mut weston) = (TempDir::new().unwrap(), Command::new("weston"));
        // The kiosk shell would be lighter, but with no seat it shows no window.
        let settings = folder.path().join("weston.ini");
        fs::write(&settings, "[shell]\nstartup-animation=none\npanel-position=none\n[input-method]\npath=\n").unwrap();
        weston.args(["--backend=headless-backend.so", "--socket=wayland", "--config"]).arg(settings);
        // Only with `--debug` may a client take a picture.
        weston.args(["--use-pixman", "--debug", &format!("--width={side}"), &format!("--height={side}")]);
        let process = Background(weston.env("XDG_RUNTIME_DIR", folder.path()).stderr(Stdio::null()).spawn().unwrap());
        wait_until("Weston listens", || folder.path().join("wayland").exists());
        Self { _process: process, folder }
    }

    fn serve<'a>(&self, client: &'a mut Command) -> &'a mut Command {
        client.env("XDG_RUNTIME_DIR", self.folder.path()).env("WAYLAND_DISPLAY", "wayland")
    }

    /// Red, green and blue of the whole screen, from the top.
    fn pixels(&self) -> Vec<[u8; 3]> {
        let script = "weston-screenshooter && pngtopnm *.png | pamdepth 255 | ppmtoppm | tail -n +4 && rm *.png";
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.folder.path()).env_remove("XDG_PICTURES_DIR");
        self.serve(&mut command).output().unwrap().stdout.as_chunks().0.to_vec()
    }
}

#[test]
fn a_hidden_window_is_resized_and_never_hangs() {
    let weston = Compositor::start(100);
    for route in ["drop-in", "glvnd"] {
        succeed(weston.serve(run_by(route, &*CLIENT).arg("hidden")));
    }
}

#[test]
fn a_shown_window_is_upright_after_a_resize_and_has_the_hud() {
    const SIDE: usize = 400;
    let weston = Compositor::start(SIDE);
    let mut client = Background(weston.serve(run(&*CLIENT).arg("shown").env("TACHYLITE_HUD", "1")).spawn().unwrap());
    let (red, blue, grey) = ([255, 0, 0], [0, 0, 255], [32; 3]);
    wait_until("the picture fills the screen", || {
        assert_eq!(client.0.try_wait().unwrap(), None, "the client has ended");
        let screen = weston.pixels();
        assert_eq!(screen.len(), SIDE * SIDE);
        let probes = [(0, 0), (199, 199), (200, 199), (199, 200), (399, 399)];
        probes.map(|(x, y)| screen[y * SIDE + x]) == [grey, red, blue, blue, blue]
    });
}
