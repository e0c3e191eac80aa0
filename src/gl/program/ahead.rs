//! Compiles the variant that a program will probably draw with, on a worker, as soon as it is linked.
//!
//! The guess is plain triangles, with a buffer behind each output. A draw that wants just that takes the result, and
//! waits only if a worker is in the middle of it.

use std::sync::Arc;

use tachylite_glsl::Stage;
use tachylite_shader::{Key, KeyFlags, Layout, Target};
use tachylite_vulkan::Device;

use super::executable::{Executable, StageCode};
use super::task::{self, Task};
use super::translate::{Lowered, StageKeys, Translation, stage_keys, translate};
use crate::Context;

/// What a link knows of the draws to come.
pub(super) struct Forecast {
    device: Arc<Device>,
    flags: KeyFlags,
    threads: u32,
}

pub(super) struct Ahead {
    /// The serial numbers of the stages' code.
    codes: Vec<u64>,
    flags: KeyFlags,
    task: Arc<Task<Option<Translation>>>,
}

impl Context {
    /// `None` if the program allows no workers, or the device's pipelines depend on too much state to guess.
    pub(super) fn forecast(&self) -> Option<Forecast> {
        let threads = self.program.compiler_threads;
        (threads > 0 && self.device.compiles_ahead()).then(|| Forecast {
            device: self.device.clone(),
            flags: self.likely_key_flags(),
            threads,
        })
    }
}

impl Forecast {
    /// `None` for a program whose other stages are not known yet.
    pub fn start(&self, executable: &Executable, target: Target) -> Option<Ahead> {
        executable.stage(Stage::Vertex).and(executable.stage(Stage::Fragment))?;
        let codes: Vec<_> = executable.stages.iter().flatten().cloned().collect();
        let (serials, device, flags) =
            (codes.iter().map(|code| code.serial).collect(), self.device.clone(), self.flags);
        let task = Task::put_off(move || {
            let layout =
                Layout::new(&codes.iter().map(|code| code.module.clone()).collect::<Vec<_>>(), &target).ok()?;
            translate(&device, &layout, &codes, &likely_keys(&layout, flags), &mut Lowered::default()).ok()
        });
        let (wanted, device) = (Arc::downgrade(&task), self.device.clone());
        task::when_idle(self.threads, move || {
            device.unless_exiting(|| {
                if let Some(translation) = wanted.upgrade().as_ref().and_then(|task| task.wait().as_ref()) {
                    translation.program.prepare();
                }
            });
        });
        Some(Ahead { codes: serials, flags, task })
    }
}

impl Ahead {
    /// `None` if the guess was wrong. `layout` joins `codes`.
    pub fn translation(&self, layout: &Layout, codes: &[Arc<StageCode>], keys: &StageKeys) -> Option<Translation> {
        let has_same_code = codes.iter().map(|code| &code.serial).eq(&self.codes);
        (has_same_code && *keys == likely_keys(layout, self.flags)).then(|| self.task.wait().clone())?
    }
}

fn likely_keys(layout: &Layout, flags: KeyFlags) -> StageKeys {
    // `gl_FragColor` would go to any number of buffers, and nearly always goes to one.
    let color_outputs = Some(layout.color_outputs.written()).filter(|&written| written != u8::MAX).unwrap_or(1);
    stage_keys(layout, &Key { flags, color_outputs, patch_vertices: 3, ..Key::default() })
}
