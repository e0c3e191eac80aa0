//! The way of presenting that GPUs take, forced on any device, and with faults. The cases are in `c/swapchain.c`.

use crate::support::*;

fn run_case(name: &str) {
    let server = XServer::start();
    let step = std::env::var("TACHYLITE_FAULT_STEP").unwrap_or("5".into());
    let mut command = run(client("swapchain", &["-lEGL", "-lGL", "-lX11"]));
    command.args([name, &step]).env("DISPLAY", &server.display).env("TACHYLITE_PRESENT", "swapchain");
    let outcome = command.env("TACHYLITE_FAULTS", "none").output().unwrap();
    let log = text(&outcome.stderr);
    let is_clean = !log.contains("Validation error") && !log.contains("internal fault");
    assert!(outcome.status.success() && is_clean, "{}\n{log}", outcome.status);
}

#[test]
fn a_window_is_resized_hidden_and_destroyed_at_each_swap_interval() {
    run_case("changes");
}

#[test]
fn frames_go_on_after_a_fault_that_passes() {
    run_case("passing");
}

#[test]
fn a_lost_surface_or_device_is_an_error() {
    run_case("lasting");
}
