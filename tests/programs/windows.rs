//! GLX and EGL on real X servers. The cases are in `c/glx.c`, `c/hud.c` and `c/egl_x11.c`.

use std::process::Command;

use crate::support::*;

fn glx(route: &str, server: &XServer, case: &str) -> Command {
    let mut command = run_by(route, client("glx", &["-lGL", "-lX11"]));
    command.arg(case).env("DISPLAY", &server.display);
    command
}

fn by_both_routes(case: &str) {
    let server = XServer::start();
    for route in ["drop-in", "glvnd"] {
        succeed(&mut glx(route, &server, case));
    }
}

macro_rules! glx_cases {
    ($($case:ident),* $(,)?) => {$(
        #[test]
        fn $case() {
            by_both_routes(stringify!($case));
        }
    )*};
}

glx_cases! {
    configs_are_unique_and_sorted,
    errors_reach_the_handler,
    a_frame_arrives_upright_with_no_further_call,
    a_resize_is_followed,
    the_front_buffer_is_drawn_and_read,
    pixmaps_mix_x_and_gl,
    pixmaps_become_textures,
    pbuffers_and_shared_contexts,
    fonts_become_lists,
    a_destroyed_window_does_no_harm,
    displays_are_closed_and_reopened,
    state_is_copied_between_contexts,
    multisampled_and_srgb_windows_show_their_colours,
}

#[test]
fn every_way_of_presenting_shows_and_resizes() {
    let server = XServer::start();
    for way in ["swapchain", "shm", "put"] {
        for case in
            ["a_frame_arrives_upright_with_no_further_call", "a_resize_is_followed", "a_destroyed_window_does_no_harm"]
        {
            succeed(glx("drop-in", &server, case).env("TACHYLITE_PRESENT", way));
        }
    }
}

#[test]
fn the_hud_is_on_the_screen_and_not_in_the_framebuffer() {
    let server = XServer::start();
    for (way, samples) in [("swapchain", "0"), ("shm", "0"), ("put", "4")] {
        let mut command = tachylite();
        command.args(["run", "--hud", "--"]).arg(client("hud", &["-lGL", "-lX11"])).arg(samples);
        succeed(command.env("DISPLAY", &server.display).env("TACHYLITE_PRESENT", way));
    }
}

#[test]
fn servers_without_extensions_or_of_other_depths_serve() {
    let bare = ["-screen", "0", "320x240x24", "-extension", "GLX", "-extension", "MIT-SHM"];
    for options in [&bare[..], &["-screen", "0", "320x240x16"], &["-screen", "0", "320x240x30"]] {
        let server = XServer::with(options);
        for case in ["a_frame_arrives_upright_with_no_further_call", "pixmaps_mix_x_and_gl", "errors_reach_the_handler"]
        {
            succeed(&mut glx("drop-in", &server, case));
        }
    }
}

#[test]
fn egl_draws_to_x_windows_and_pixmaps() {
    let server = XServer::start();
    for route in ["drop-in", "glvnd"] {
        succeed(run_by(route, client("egl_x11", &["-lEGL", "-lGL", "-lX11"])).env("DISPLAY", &server.display));
    }
}

#[test]
fn a_program_can_exit_with_frames_on_their_way() {
    let server = XServer::start();
    for _ in 0..10 {
        succeed(run(compile("examples/triangle.c", &["-lGL", "-lX11"])).arg("2").env("DISPLAY", &server.display));
    }
}

#[test]
fn the_examples_draw() {
    let server = XServer::start();
    let triangle = compile("examples/triangle.c", &["-lGL", "-lX11"]);
    assert!(succeed(run(triangle).arg("5").env("DISPLAY", &server.display)).starts_with("tachylite ("));

    common::build(&["--example", "headless"]);
    let picture = succeed(&mut run(common::build_folder().join("examples/headless")));
    assert!(picture.starts_with("tachylite (") && picture.contains("##"), "{picture}");
}
