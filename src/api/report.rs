//! What `tachylite doctor` shows, found out by the very library that programs get.

use std::error::Error;
use std::ffi::c_char;
use std::sync::Arc;

use tachylite_gl::enums::{COLOR_BUFFER_BIT, RGBA, UNSIGNED_BYTE};
use tachylite_gl::{Api, ClientMut, highest_version};
use tachylite_vulkan::Device;
use tachylite_wsi::{Drawable, wayland, x11};

use crate::entry::generated::{glClear, glClearColor, glColor3f, glReadPixels, glRectf};
use crate::window::binding::{self, Binding};
use crate::window::boundary::{guard, lasting_text};
use crate::window::context::{RenderContext, Request};

type MajorAndMinor = (u8, u8);

/// The versions that programs ask for and that we offer, by API.
const MILESTONES: [(&str, Api, &[MajorAndMinor]); 3] = [
    ("gl", Api::Compatibility, &[(2, 1), (3, 0), (3, 3), (4, 0), (4, 1)]),
    ("gl_core", Api::Core, &[(3, 3), (4, 0), (4, 1)]),
    ("gl_es", Api::Es, &[(2, 0), (3, 0)]),
];

const FINE: &str = "ok";

type Facts = Vec<(String, String)>;

/// Lines of a key, a tab and a value. The key `device` begins the facts of another device.
#[unsafe(no_mangle)]
extern "C" fn tachyliteReport() -> *const c_char {
    let lines =
        |facts: Facts| facts.iter().map(|(key, value)| format!("{key}\t{}\n", value.replace('\n', " "))).collect();
    lasting_text(&guard(facts).map_or_else(String::new, lines))
}

fn verdict<T>(outcome: Result<T, impl ToString>) -> String {
    outcome.map_or_else(|error| error.to_string(), |_| FINE.into())
}

fn facts() -> Facts {
    let chosen = Device::best();
    let mut facts = vec![
        ("vulkan".into(), verdict(chosen.as_ref())),
        ("x11".into(), verdict(x11::Display::open_default())),
        ("wayland".into(), verdict(wayland::Display::open_default())),
    ];
    for info in Device::list().unwrap_or_default() {
        let is_chosen = chosen.as_ref().is_ok_and(|chosen| chosen.info().index == info.index);
        let [major, minor, _] = info.api_version;
        facts.extend([
            ("device".into(), info.name),
            ("chosen".into(), is_chosen.to_string()),
            ("kind".into(), format!("{:?}", info.kind).to_lowercase()),
            ("driver".into(), info.driver),
            ("vulkan_version".into(), format!("{major}.{minor}")),
        ]);
        let device = Device::open(info.index);
        facts.extend(device.iter().flat_map(versions));
        facts.push((
            "test_frame".into(),
            verdict(device.map_err(Into::into).and_then(|device| draw_test_frame(&device))),
        ));
    }
    facts
}

/// The highest version of each API, and what stands in the way of each later one.
fn versions(device: &Arc<Device>) -> Facts {
    let mut facts = Facts::new();
    for (key, api, milestones) in MILESTONES {
        let highest = highest_version(device, api);
        facts.push((key.into(), highest.map_or("none".into(), |version| version.to_string())));
        let obstacle = |&(major, minor): &MajorAndMinor| {
            let request = Request { major: major.into(), minor: minor.into(), ..Request::new(api) };
            verdict(RenderContext::new(device, None, request, None))
        };
        let later =
            milestones.iter().filter(|next| Some(**next) > highest.map(|version| (version.major, version.minor)));
        let obstacles: Vec<String> = later.map(obstacle).collect();
        if !obstacles.is_empty() {
            facts.push((format!("{key}_next"), obstacles.join("; ")));
        }
    }
    facts
}

/// Draws green over the left half of a blue frame, which takes the compiler, a pipeline and a read-back.
fn draw_test_frame(device: &Arc<Device>) -> Result<(), Box<dyn Error>> {
    let config = *tachylite_wsi::configs(device, None).first().ok_or("the device renders to none of our formats")?;
    let context = Arc::new(RenderContext::new(device, Some(config), Request::new(Api::Compatibility), None)?);
    let drawable = Arc::new(Drawable::off_screen(device, config, [2, 1])?);
    let binding = Binding { context, drawables: Some([drawable.clone(), drawable]), names: Arc::new(()) };
    binding.make_current().map_err(|_| "the context is busy")?;

    let mut pixels = [0; 8];
    glClearColor(0.0, 0.0, 1.0, 1.0);
    glClear(COLOR_BUFFER_BIT);
    glColor3f(0.0, 1.0, 0.0);
    glRectf(-1.0, -1.0, 0.0, 1.0);
    // SAFETY: there is room for the two pixels.
    glReadPixels(0, 0, 2, 1, RGBA, UNSIGNED_BYTE, unsafe { ClientMut::new(pixels.as_mut_ptr()) });
    binding::release();
    if pixels == [0, 255, 0, 255, 0, 0, 255, 255] {
        Ok(())
    } else {
        Err(format!("the pixels are wrong: {pixels:?}").into())
    }
}
