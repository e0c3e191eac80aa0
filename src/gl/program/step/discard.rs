//! Follows the uniforms that decide whether the selected fragment stage can discard.

use std::sync::atomic::Ordering;

use tachylite_glsl::{DiscardCondition, Stage};
use tachylite_vulkan::Features;

use crate::program::values::Time;
use crate::{Context, Dirty};

/// The last answer for one combination.
#[derive(Default)]
pub(super) struct Discards {
    pub are_ruled_out: bool,
    values_seen: Time,
}

impl Context {
    /// Whether a fragment stage gets second variants, without its discards or without its colours.
    ///
    /// A CPU device spends most of a frame in that stage. On a GPU the compile would be a stutter.
    pub(super) fn trims_fragment_stages(&self) -> bool {
        self.device.has(Features::SOFTWARE_TUNING)
    }

    #[inline(never)]
    pub(super) fn follow_discards(&mut self, condition: &DiscardCondition, discards: &mut Discards) {
        let executable = self.program.step.selection.executable(Stage::Fragment);
        let Some(executable) = executable.filter(|_| self.trims_fragment_stages()) else { return };
        let values = &executable.values;
        let last_seen = std::mem::replace(&mut discards.values_seen, values.now());
        if condition.uniforms().any(|uniform| values.slot(uniform).changed_since(last_seen)) {
            let may_discard =
                condition.holds(&|uniform| values.words(values.slot(uniform), 0)[0].load(Ordering::Relaxed));
            self.program.step.changed.assign(Dirty::VARIANT, &mut discards.are_ruled_out, !may_discard);
        }
    }
}
