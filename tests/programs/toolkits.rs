//! Real toolkits and loaders. Each client shows one picture and then sleeps, and the test looks at the screen;
//! those that draw off screen check their own.

use std::process::Command;

use common::repository;
use tempfile::TempDir;

use crate::support::*;

/// The picture is 100 pixels square, at the screen's corner: red at the top left, on blue.
fn shows_the_picture(mut command: Command) {
    let server = XServer::with(&["-screen", "0", "100x100x24"]);
    let mut client = Background(command.env("DISPLAY", &server.display).spawn().unwrap());
    wait_until("the picture is on the screen", || {
        assert_eq!(client.0.try_wait().unwrap(), None, "the client has ended");
        [(25, 25), (75, 25), (25, 75)].map(|(x, y)| server.pixel(x, y)) == [[255, 0, 0], [0, 0, 255], [0, 0, 255]]
    });
}

/// The libraries are named by their files, so that their development packages, which tie Mesa down, are not needed.
fn toolkit(name: &str, libraries: &[&str]) -> Command {
    run(client("toolkits", &[&[&*format!("-D{name}")], libraries, &["-lGL", "-lEGL", "-lX11"]].concat()))
}

/// `ci/test` makes this Python, which has Debian's packages and some from PyPI.
fn python(script: &str) -> Command {
    let mut command = run(common::build_folder().with_file_name("python-clients/bin/python3"));
    command.arg(repository().join("tests/programs/python").join(script));
    command
}

#[test]
fn sdl2_through_glx_and_egl() {
    for use_egl in ["0", "1"] {
        let mut command = toolkit("SDL", &["-l:libSDL2-2.0.so.0"]);
        command.env("SDL_VIDEO_X11_FORCE_EGL", use_egl);
        shows_the_picture(command);
    }
}

#[test]
fn glfw() {
    shows_the_picture(toolkit("GLFW", &["-l:libglfw.so.3"]));
}

#[test]
fn freeglut_with_glew() {
    shows_the_picture(toolkit("GLUT", &["-l:libglut.so.3.12", "-l:libGLEW.so.2.2"]));
}

#[test]
fn libepoxy_and_glew_on_an_egl_context() {
    shows_the_picture(toolkit("EPOXY", &["-l:libepoxy.so.0", "-l:libGLEW.so.2.2"]));
}

#[test]
fn qt_with_pyopengl() {
    shows_the_picture(python("qt.py"));
}

#[test]
fn pyopengl_off_screen_through_osmesa() {
    succeed(python("off_screen.py").env("PYOPENGL_PLATFORM", "osmesa"));
}

/// These clients need OpenGL 3, whichever features the other tests run without.
fn modern_python(script: &str) -> Command {
    let mut command = python(script);
    command.env_remove("TACHYLITE_DISABLE");
    command
}

#[test]
fn moderngl_through_egl_and_glx() {
    succeed(modern_python("modern.py").arg("egl"));
    let server = XServer::start();
    succeed(modern_python("modern.py").arg("x11").env("DISPLAY", &server.display));
}

#[test]
fn vtk_off_screen_through_osmesa_and_egl() {
    for window in ["vtkOSOpenGLRenderWindow", "vtkEGLRenderWindow"] {
        succeed(modern_python("scene.py").env("VTK_DEFAULT_OPENGL_WINDOW", window));
    }
}

#[test]
fn apitrace_records_and_replays() {
    let (server, folder) = (XServer::start(), TempDir::new().unwrap());
    let (trace, triangle) = (folder.path().join("trace"), compile("examples/triangle.c", &["-lGL", "-lX11"]));
    let mut record = run("apitrace");
    record.args(["trace", "-o"]).arg(&trace).arg(triangle).arg("3").env("DISPLAY", &server.display);
    assert!(succeed(&mut record).starts_with("tachylite ("));
    assert!(
        succeed(run("glretrace").arg("-b").arg(trace).env("DISPLAY", &server.display)).contains("Rendered 3 frames")
    );
}
