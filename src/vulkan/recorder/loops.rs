//! Draws that sample a level which they also render to.
//!
//! Bare Vulkan forbids that even where GL defines it, as with a depth buffer that is tested but not written. So such a
//! draw samples a copy. A copy of depth or stencil is kept until the pass writes to the original.

use super::Recorder;
use super::state::{Dirty, Slot};
use crate::{Aspects, Image, ImageView, RenderTargets, Result};

pub(super) struct Snapshot {
    pub original: ImageView,
    pub copy: ImageView,
}

fn is_attached(targets: &RenderTargets, view: &ImageView) -> bool {
    targets
        .attachments()
        .any(|attachment| attachment.image == *view.image() && view.levels().contains(&attachment.level))
}

impl Recorder {
    fn looping_views(&self) -> impl Iterator<Item = &ImageView> {
        self.state.slots.iter().filter_map(|slot| match slot {
            Slot::Texture(view, _) if is_attached(&self.state.targets, view) => Some(view),
            _ => None,
        })
    }

    /// Brings `snapshots` up to date for the next draw.
    #[inline]
    pub(super) fn break_feedback_loops(&mut self) -> Result<()> {
        if self.looping_views().next().is_some() {
            return if self.snapshots_are_current() { Ok(()) } else { self.take_snapshots() };
        }
        if !self.snapshots.is_empty() {
            self.snapshots.clear();
            self.dirty |= Dirty::RESOURCES;
        }
        Ok(())
    }

    fn snapshots_are_current(&self) -> bool {
        let is_unchanged = self.pass.as_ref().is_some_and(|pass| {
            pass.follows_snapshots
                && !pass.wrote_depth_stencil
                && pass.recorded.targets.description == self.state.targets
        });
        is_unchanged
            && self.looping_views().all(|view| {
                view.description().aspect != Aspects::COLOR && self.snapshots.iter().any(|it| it.original == *view)
            })
    }

    #[cold]
    fn take_snapshots(&mut self) -> Result<()> {
        self.end_pass();
        let earlier = std::mem::take(&mut self.snapshots);
        for original in self.looping_views().cloned().collect::<Vec<_>>() {
            if self.snapshots.iter().any(|snapshot| snapshot.original == original) {
                continue;
            }
            let copy = match earlier.iter().find(|snapshot| snapshot.original == original) {
                Some(snapshot) => snapshot.copy.clone(),
                None => {
                    self.counters.allocations += 1;
                    Image::new(&self.device, original.image().description())?.view(original.description())?
                }
            };
            for level in original.levels() {
                self.copy_image(original.image(), &original.image().whole_level(level), copy.image(), level, [0; 3])?;
            }
            self.snapshots.push(Snapshot { original, copy });
        }
        Ok(())
    }
}
