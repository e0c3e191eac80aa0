//! `tachylite doctor`: has the library examine the machine, and words the result.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char};

use serde_json::{Map, Value, json};

use crate::environment::Route;
use crate::error::{Error, Result};
use crate::library;

const FINE: &str = "ok";

const DEVICE_ROWS: [(&str, &str); 10] = [
    ("kind", "kind"),
    ("driver", "driver"),
    ("vulkan_version", "Vulkan"),
    ("gl", "OpenGL"),
    ("gl_next", ""),
    ("gl_core", "OpenGL core"),
    ("gl_core_next", ""),
    ("gl_es", "OpenGL ES"),
    ("gl_es_next", ""),
    ("test_frame", "test frame"),
];

#[derive(Default)]
struct Facts(BTreeMap<String, String>);

pub struct Report {
    machine: Facts,
    devices: Vec<Facts>,
}

impl Facts {
    fn get(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    fn to_json(&self) -> Map<String, Value> {
        let value = |text: &str| text.parse().map_or_else(|_| text.into(), Value::Bool);
        self.0.iter().map(|(key, text)| (key.clone(), value(text))).collect()
    }
}

impl Report {
    pub fn gather() -> Result<Self> {
        let libraries = library::find()?;
        let mut report = Self { machine: Facts::default(), devices: Vec::new() };
        for (key, value) in
            ask(&libraries.native).map_err(Error::CannotLoad)?.lines().filter_map(|line| line.split_once('\t'))
        {
            if key == "device" {
                report.devices.push(Facts::default());
            }
            report.devices.last_mut().unwrap_or(&mut report.machine).0.insert(key.into(), value.into());
        }
        let route = if Route::for_run() == Route::Glvnd { "glvnd" } else { "drop-in" };
        let i386 = libraries.i386.map_or("none".into(), |path| path.display().to_string());
        let own =
            [("library", libraries.native.display().to_string()), ("library_i386", i386), ("route", route.into())];
        report.machine.0.extend(own.map(|(key, value)| (key.into(), value)));
        Ok(report)
    }

    fn chosen(&self) -> Option<&Facts> {
        self.devices.iter().find(|device| device.get("chosen") == "true")
    }

    pub fn is_healthy(&self) -> bool {
        self.chosen().is_some_and(|device| device.get("test_frame") == FINE)
    }

    fn advice(&self) -> Vec<String> {
        let mut advice = Vec::new();
        match self.chosen() {
            None => advice.push(format!("No program can run: {}", self.machine.get("vulkan"))),
            Some(_) if !self.is_healthy() => advice.push(
                "The test frame failed. Update the Vulkan driver, or choose another device with TACHYLITE_DEVICE; \
                 TACHYLITE_LOG=debug shows more."
                    .into(),
            ),
            Some(device) if device.get("kind") == "cpu" => advice.push(
                "Drawing runs on the CPU. If there is a GPU, install its Vulkan driver, and make sure that you may open \
                 /dev/dri/renderD* (the group `render`; in a container, --device /dev/dri)."
                    .into(),
            ),
            Some(_) => {}
        }
        if ["x11", "wayland"].iter().all(|system| self.machine.get(system) != FINE) {
            advice.push(
                "There is no display server, so only EGL and OSMesa work, off screen. For windows, set DISPLAY or \
                 WAYLAND_DISPLAY, or use xvfb-run."
                    .into(),
            );
        }
        advice
    }

    pub fn to_text(&self) -> String {
        let row = |label: &str, value: &str| format!("  {label:<16}{value}\n");
        let mut text = format!("Tachylite {}\n", env!("CARGO_PKG_VERSION"));
        let rows = [
            ("library", "library"),
            ("library_i386", "32-bit library"),
            ("route", "route"),
            ("x11", "X11"),
            ("wayland", "Wayland"),
        ];
        text.extend(rows.map(|(key, label)| row(label, self.machine.get(key))));
        for (index, device) in self.devices.iter().enumerate() {
            let mark = if device.get("chosen") == "true" { " (chosen)" } else { "" };
            text += &format!("\nDevice {index}: {}{mark}\n", device.get("device"));
            for (label, value) in DEVICE_ROWS.iter().filter_map(|(key, label)| Some((label, device.0.get(*key)?))) {
                // A row with no label lists what holds back each later version.
                text += &row(
                    label,
                    &if label.is_empty() { value.replace("; ", &format!("\n{:18}", "")) } else { value.clone() },
                );
            }
        }
        text.extend(self.advice().iter().map(|advice| format!("\n{advice}\n")));
        text
    }

    pub fn to_json(&self) -> String {
        let mut all = self.machine.to_json();
        all.extend([
            ("version".into(), env!("CARGO_PKG_VERSION").into()),
            ("healthy".into(), self.is_healthy().into()),
            ("devices".into(), self.devices.iter().map(Facts::to_json).collect()),
            ("advice".into(), json!(self.advice())),
        ]);
        format!("{:#}\n", Value::Object(all))
    }
}

#[allow(unsafe_code, reason = "only the library itself can say what programs will get")]
fn ask(path: &std::path::Path) -> std::result::Result<String, libloading::Error> {
    // SAFETY: this is our own library, and that is the function's type. Its string ends with a NUL.
    unsafe {
        let library = libloading::Library::new(path)?;
        let report = library.get::<unsafe extern "C" fn() -> *const c_char>(b"tachyliteReport\0")?;
        Ok(CStr::from_ptr(report()).to_string_lossy().into_owned())
    }
}
