//! How programs find the library, and what the machine and the variables change.

use std::process::Command;
use std::{env, fs};

use serde_json::json;
use tempfile::TempDir;

use crate::support::*;

const NO_DRIVER: [(&str, &str); 2] =
    [("VK_ICD_FILENAMES", "/nonexistent.json"), ("VK_DRIVER_FILES", "/nonexistent.json")];

/// Prints the renderer, and then every library of the process.
fn renderer(route: &str, egl_name: &str, gl_name: &str) -> Command {
    let mut command = run_by(route, client("renderer", &[]));
    command.args([egl_name, gl_name]);
    command
}

fn usual() -> Command {
    renderer("drop-in", "libEGL.so.1", "libGLESv2.so.2")
}

#[test]
fn every_name_loads_the_one_library_and_no_other_gl() {
    for name in ["GL.so.1", "GL.so", "OpenGL.so.0", "OpenGL.so", "GLX.so.0", "GLESv2.so.2", "GLESv2.so", "OSMesa.so.8"]
    {
        let output = succeed(&mut renderer("drop-in", "libEGL.so", &format!("lib{name}")));
        assert!(output.starts_with("tachylite ("), "{output}");
        for other in ["libgallium", "_dri.so", "_mesa.so", "libGLdispatch", "libglapi"] {
            assert!(!output.contains(other), "{other} is loaded");
        }
    }
}

#[test]
fn the_systems_libraries_reach_us_as_a_vendor() {
    let output = succeed(&mut renderer("glvnd", "libEGL.so.1", "libGLESv2.so.2"));
    assert!(output.starts_with("tachylite (") && output.contains("libGLdispatch"), "{output}");
}

#[test]
fn beside_nvidias_driver_run_leaves_the_systems_libegl_in_place() {
    let (folder, mock) = (TempDir::new().unwrap(), client("nvidia", &["-shared", "-fPIC", "-Wl,-z,nodelete"]));
    let description = json!({"file_format_version": "1.0.0", "ICD": {"library_path": mock, "api_version": "1.3.0"}});
    // glvnd and the Vulkan loader read the same kind of file.
    let vendor = folder.path().join("10_nvidia.json");
    fs::write(&vendor, description.to_string()).unwrap();
    let real_drivers = env::var("VK_ICD_FILENAMES").unwrap_or("/usr/share/vulkan/icd.d".into());

    let script = format!(
        "echo $__GLX_VENDOR_LIBRARY_NAME $__EGL_VENDOR_LIBRARY_FILENAMES; timeout 90 {} libEGL.so.1 libGLESv2.so.2",
        client("renderer", &[]).display()
    );
    let mut command = tachylite();
    command.args(["run", "--", "sh", "-c", &script]).env("__EGL_VENDOR_LIBRARY_DIRS", folder.path());
    command.env("VK_ICD_FILENAMES", format!("{}:{real_drivers}", vendor.display()));
    let output = command.output().unwrap();
    let (printed, errors) = (text(&output.stdout), text(&output.stderr));
    assert!(output.status.success() && errors.contains("has started through libEGL"), "{errors}");
    assert!(printed.starts_with("tachylite /") && printed.contains("libGLdispatch"), "{printed}");
    assert!(printed.contains(&format!("/egl_vendor.json:{}\ntachylite (", vendor.display())), "{printed}");
}

#[test]
fn children_inherit_the_layer_and_so_does_a_shell() {
    let script = format!("{} libEGL.so.1 libGLESv2.so.2 | cat", client("renderer", &[]).display());
    assert!(succeed(run("sh").args(["-c", &script])).starts_with("tachylite ("));
    let exports = succeed(tachylite().arg("env"));
    assert!(succeed(isolated("sh").args(["-c", &(exports + &script)])).starts_with("tachylite ("));
}

#[test]
fn with_no_driver_one_line_says_what_to_install() {
    let output = usual().envs(NO_DRIVER).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let errors = text(&output.stderr);
    let ours: Vec<&str> = errors.lines().filter(|line| line.starts_with("tachylite")).collect();
    assert!(ours.len() == 1 && ours[0].contains("mesa-vulkan-drivers"), "{errors}");
}

#[test]
fn a_device_is_chosen_by_index_or_by_name() {
    let first_line = |choice: &str| succeed(usual().env("TACHYLITE_DEVICE", choice)).lines().next().unwrap().to_owned();
    let first = first_line("0");
    assert_eq!(first_line(&first["tachylite (".len()..][..6].to_uppercase()), first);

    let output = usual().env("TACHYLITE_DEVICE", "no such device").output().unwrap();
    assert!(text(&output.stderr).contains("TACHYLITE_DEVICE"));
}

#[test]
fn at_warn_the_log_names_the_call_the_argument_and_the_reason() {
    let log = |level| text(&usual().env("TACHYLITE_LOG", level).output().unwrap().stderr);
    assert!(["glViewport", "GL_INVALID_VALUE", "width", "negative"].iter().all(|word| log("warn").contains(word)));
    assert!(!log("").contains("tachylite"));
}

#[test]
fn the_doctor_tells_health_from_sickness() {
    let report: serde_json::Value = serde_json::from_str(&succeed(tachylite().args(["doctor", "--json"]))).unwrap();
    assert_eq!((&report["healthy"], &report["devices"][0]["test_frame"]), (&true.into(), &"ok".into()));
    assert!(report["devices"][0]["gl"].as_str() >= Some("2.1"));

    let output = tachylite().arg("doctor").envs(NO_DRIVER).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stdout).contains("mesa-vulkan-drivers"));
}

#[test]
fn the_doctor_names_what_holds_back_each_version() {
    let report = succeed(tachylite().arg("doctor").env("TACHYLITE_DISABLE", "all"));
    let obstacle = |version: &str| report.lines().find(|line| line.trim().starts_with(version)).unwrap_or("");
    assert!(obstacle("OpenGL 3.3 is").contains("geometry"), "{report}");
    assert!(obstacle("OpenGL 4.0 is").contains("tessellation") && !obstacle("OpenGL 4.0 is").contains("viewport"));
    assert!(obstacle("OpenGL 4.1 is").contains("viewport"), "{report}");
}

#[test]
fn the_doctor_names_a_limit_that_holds_back_a_version() {
    let report = succeed(tachylite().arg("doctor").env("TACHYLITE_PROFILE", "phone"));
    let obstacle = report.lines().find(|line| line.trim().starts_with("OpenGL 3.0 is"));
    assert!(obstacle.is_some_and(|line| line.contains("8 colour targets (it has 4)")), "{report}");
}

#[test]
fn osmesa_draws_into_the_programs_memory() {
    succeed(
        run(client("osmesa", &[&format!("-L{}", common::build_folder().display()), "-ltachylite"]))
            .env("LD_LIBRARY_PATH", common::build_folder()),
    );
}
