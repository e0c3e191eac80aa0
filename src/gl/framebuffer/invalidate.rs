//! Giving up the contents of buffers (GL 4.6 §17.4.4), which spares a tiling GPU from loading or storing them.

use std::sync::Arc;

use tachylite_vulkan::{Aspects, Rect};

use super::Role;
use super::attach::{Point, color_attachment_index};
use crate::enums::*;
use crate::error::non_negative;
use crate::{Context, Enum, Feature, GlError, Result};

impl Context {
    pub fn invalidate_framebuffer(&mut self, target: Enum, attachments: &[Enum]) -> Result<()> {
        self.invalidate_sub_framebuffer(target, attachments, 0, 0, i32::MAX, i32::MAX)
    }

    pub fn invalidate_sub_framebuffer(
        &mut self,
        target: Enum,
        attachments: &[Enum],
        x: i32,
        y: i32,
        width: i32,
        height: i32,
    ) -> Result<()> {
        let role = self.framebuffer_role(target)?;
        let area = Rect { x, y, width: non_negative("width", width)?, height: non_negative("height", height)? };
        let is_default = self.framebuffers.bound(role).is_default();
        let point = |&attachment: &Enum| match is_default {
            true => self.window_point(attachment),
            false => self.attachment_point(attachment).map(Some),
        };
        let points: Vec<Option<Point>> = attachments.iter().map(point).collect::<Result<_>>()?;

        // It is only a hint, so all but the usual case is ignored: the whole of what is being drawn to.
        let is_drawn_to = Arc::ptr_eq(self.framebuffers.bound(role), self.framebuffers.bound(Role::Draw));
        let Ok(resolved) = self.resolution(Role::Draw)? else { return Ok(()) };
        let mut buffers = resolved.colors.iter().chain([&resolved.depth, &resolved.stencil]).flatten();
        if !is_drawn_to || buffers.any(|buffer| area.intersect(buffer.attachment.rect()) != buffer.attachment.rect()) {
            return Ok(());
        }
        let is_listed = |point| points.contains(&Some(point));
        let mut colors = 0;
        for (output, selected) in self.framebuffers.bound(Role::Draw).state.lock().draw_buffers.iter().enumerate() {
            let attachment =
                if is_default { (!resolved.uses_front).then_some(0) } else { color_attachment_index(*selected) };
            colors |= u8::from(attachment.is_some_and(|index| is_listed(Point::Color(index)))) << output;
        }
        let mut aspects = Aspects::empty();
        let both = is_listed(Point::DepthStencil);
        aspects.set(Aspects::DEPTH, resolved.depth.is_some() && (both || is_listed(Point::Depth)));
        aspects.set(Aspects::STENCIL, resolved.stencil.is_some() && (both || is_listed(Point::Stencil)));
        self.prepare_targets()?;
        self.recorder.invalidate(colors, aspects);
        Ok(())
    }

    /// The back buffer counts as the first colour attachment. The other colour buffers are always kept.
    fn window_point(&self, attachment: Enum) -> Result<Option<Point>> {
        match attachment {
            COLOR => Ok(Some(Point::Color(0))),
            DEPTH => Ok(Some(Point::Depth)),
            STENCIL => Ok(Some(Point::Stencil)),
            BACK_LEFT if !self.is_es() => Ok(Some(Point::Color(0))),
            FRONT_LEFT | FRONT_RIGHT | BACK_RIGHT if !self.is_es() => Ok(None),
            ACCUM | AUX0..=AUX3 if self.has(Feature::Legacy) => Ok(None),
            _ => Err(GlError::invalid_enum("attachments", attachment)),
        }
    }
}
