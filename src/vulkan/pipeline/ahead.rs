//! Compiles a program's pipeline before its first draw, which then need not stall.
//!
//! Most state is dynamic, so little more than the targets' formats tells one program's first pipeline from another's.
//! The guess is the key that was last compiled for triangles.

use std::sync::Arc;

use parking_lot::Mutex;

use super::PipelineKey;
use crate::{Device, Features, Program, RasterState, RenderTargets, Topology};

/// Without these a guess would nearly always be wrong.
const NEEDED: Features = Features::DYNAMIC_STATE.union(Features::DYNAMIC_VERTEX_INPUT);
/// Games link hundreds of programs that they never draw with. A software driver keeps half a megabyte for each pipeline,
/// and saves little by an early start, since it makes the machine code at the first draw anyway.
const SOFTWARE_UNUSED_LIMIT: usize = 16;

#[derive(Default)]
pub(super) struct Guesses {
    likely_key: Mutex<Option<PipelineKey>>,
    /// Each program that was prepared and has not drawn yet holds a clone.
    unused: Unused,
}

pub(super) type Unused = Arc<()>;

impl Guesses {
    /// Takes note of a key that a draw of `program` had to wait for.
    pub fn learn(&self, program: &Program, key: &PipelineKey) {
        let is_typical = !program.0.is_helper && !program.0.changes_primitives;
        if is_typical && key.topology == Topology::TriangleStrip {
            *self.likely_key.lock() = Some(key.clone());
        }
    }
}

impl Device {
    /// Whether `Program::prepare` does anything.
    pub fn compiles_ahead(&self) -> bool {
        self.has(NEEDED)
    }

    /// Gives `Program::prepare` something to go by until the first draw: these targets, and GL's conventions.
    pub fn expect_targets(&self, targets: &RenderTargets) {
        self.caches.guesses.likely_key.lock().get_or_insert_with(|| {
            let raster = RasterState { provoking_last: true, negative_one_to_one: true, ..Default::default() };
            let raster = raster.within(self.features());
            let mut key = PipelineKey { formats: targets.formats(), raster, ..Default::default() };
            key.normalize(self.features(), false);
            key
        });
    }
}

impl Program {
    /// Compiles the pipeline that the first draw will probably need. This takes long, so call it on a worker.
    pub fn prepare(&self) {
        let device = &self.0.device;
        if !device.compiles_ahead() || self.0.changes_primitives || device.is_lost() {
            return;
        }
        let Guesses { likely_key, unused } = &device.caches.guesses;
        if device.has(Features::SOFTWARE_TUNING) && Arc::strong_count(unused) > SOFTWARE_UNUSED_LIMIT {
            return;
        }
        let Some(key) = likely_key.lock().clone() else { return };
        // A draw that needs the pipeline will meet the failure again, and report it.
        device.unless_exiting(|| self.find_or_compile(&key, Some(unused.clone())).ok());
    }
}
