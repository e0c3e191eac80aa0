//! The layer's own draws, whose fragments meet GL's per-fragment state: bitmaps and pixel rectangles.

use tachylite_vulkan::{BlendState, Viewport};

use super::state::ALL_GROUPS;
use crate::{Context, Result};

impl Context {
    /// Sets the targets and the per-fragment state, with a viewport over the whole target and depths from 0 to 1.
    /// The caller then binds a program, and may change any state: the next draw of the program's sets it all again.
    /// Returns the blending that was set.
    pub(crate) fn begin_own_draw(&mut self) -> Result<BlendState> {
        self.notice_shared_changes();
        self.prepare_targets()?;
        let [width, height] = self.targets().size.map(|length| length as f32);
        self.recorder.set_viewport(&Viewport { x: 0.0, y: 0.0, width, height, near: 0.0, far: 1.0 });
        self.recorder.set_raster(&self.common_raster_state());
        self.recorder.set_feedback(None);
        self.apply_fragment_state(ALL_GROUPS);
        self.draw.pending |= ALL_GROUPS;
        self.draw.inputs.forget();
        Ok(self.blend_state())
    }
}
