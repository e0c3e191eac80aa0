//! The draw path's first step: the draw framebuffer's images go to the recorder, and a summary to whoever needs it.

use tachylite_format::Kind;
use tachylite_vulkan::{Attachment, Rect, RenderTargets};

use super::Role;
use super::resolve::Resolved;
use crate::limits::DRAW_BUFFERS;
use crate::texture::BaseFormat;
use crate::{Context, Dirty, Feature, Result};

/// What other state depends on in the draw framebuffer. `Dirty::TARGETS` is set when it changes.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Targets {
    pub size: [u32; 2],
    /// 0 when not layered.
    pub last_layer: u32,
    /// 0 when not multisampled.
    pub samples: u32,
    /// By fragment output.
    pub colors: [Option<ColorTarget>; DRAW_BUFFERS],
    /// With none of these the test is off, even if the image has the aspect.
    pub depth_bits: u8,
    pub stencil_bits: u8,
    /// The first fragment output goes to every colour target.
    pub broadcast: bool,
    /// Whether a draw must not blend, since a colour target has 32-bit floats (EXT_color_buffer_float).
    pub refuses_blending: bool,
    /// Whether there is a draw buffer beyond `GL_MAX_DUAL_SOURCE_DRAW_BUFFERS` (GL 3.3 compatibility §4.1.8).
    pub exceeds_dual_source: bool,
    /// Whether a draw that blends must go to copies in floats.
    pub needs_float_copies: bool,
    /// Whether it goes to them now, and to no true floats, so that the shader must clamp its colours to [-1, 1].
    pub clamps_signed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ColorTarget {
    pub kind: Kind,
    pub base: BaseFormat,
    pub has_alpha: bool,
    /// Whether the device clamps what it is given to 0..1.
    pub clamps: bool,
}

impl Context {
    /// Comes before any draw or clear. Fails if the draw framebuffer is incomplete.
    #[inline]
    pub(crate) fn prepare_targets(&mut self) -> Result<()> {
        self.flush_bitmaps()?;
        self.notice_shared_changes();
        let framebuffers = &self.framebuffers;
        let is_current = framebuffers.are_targets_set
            && !self.dirty.contains(Dirty::FRAMEBUFFER)
            && framebuffers.binding(Role::Draw).is_surface_unchanged();
        if is_current { Ok(()) } else { self.set_targets() }
    }

    /// Valid after `prepare_targets`.
    #[inline]
    pub(crate) fn targets(&self) -> &Targets {
        &self.framebuffers.targets
    }

    /// Makes one image of floats the only target, until the next `prepare_targets`.
    pub(crate) fn divert_targets(&mut self, attachment: &Attachment) {
        let rect = attachment.rect();
        let mut summary = Targets { size: [rect.width, rect.height], ..Targets::default() };
        summary.colors[0] =
            Some(ColorTarget { kind: Kind::Float, base: BaseFormat::Rgba, has_alpha: true, clamps: false });
        self.recorder.set_targets(&RenderTargets::only(attachment));
        self.dirty.assign(Dirty::TARGETS, &mut self.framebuffers.targets, summary);
        self.framebuffers.are_targets_set = false;
    }

    /// The scissor box, if the test is on.
    pub(crate) fn scissor_box(&self) -> Option<Rect> {
        self.pipeline.scissor.of_viewport(0)
    }

    /// The pixels that can be drawn. Valid after `prepare_targets`.
    pub(crate) fn drawable_area(&self) -> Rect {
        let whole = Rect::sized(self.targets().size[0], self.targets().size[1]);
        self.scissor_box().map_or(whole, |scissor| scissor.intersect(whole))
    }

    fn set_targets(&mut self) -> Result<()> {
        let resolved = self.resolved(Role::Draw)?;
        let copies = &self.framebuffers.float_copies;
        let color =
            |output: usize| copies.stand_in(output).or(Some(&resolved.colors[output].as_ref()?.attachment)).cloned();
        self.recorder.set_targets(&RenderTargets {
            colors: std::array::from_fn(color),
            depth_stencil: resolved
                .depth
                .as_ref()
                .or(resolved.stencil.as_ref())
                .map(|buffer| buffer.attachment.clone()),
            empty_size: resolved.size,
        });
        let targets = self.summary(&resolved);
        self.dirty.assign(Dirty::TARGETS, &mut self.framebuffers.targets, targets);
        self.framebuffers.are_targets_set = true;
        self.framebuffers.is_front_drawn |= resolved.uses_front;
        Ok(())
    }

    fn summary(&self, resolved: &Resolved) -> Targets {
        let colors = || resolved.colors.iter().flatten();
        let floats = || colors().filter(|color| color.format.kind() == Kind::Float);
        let broadcast = resolved.is_default && self.framebuffers.default.state.lock().draws_to_both_sides();
        let dual_source_targets = self.device.limits().dual_source_targets as usize;
        let are_copies = self.framebuffers.float_copies.are_targets;
        let buffers = resolved.colors.iter().chain([&resolved.depth, &resolved.stencil]).flatten();
        Targets {
            size: resolved.size,
            last_layer: buffers.map(|buffer| buffer.attachment.layers.saturating_sub(1)).min().unwrap_or(0),
            samples: resolved.samples,
            colors: resolved.colors.each_ref().map(|color| {
                let format = color.as_ref()?.format;
                let clamps = format.storage.kind() == Kind::Unorm;
                Some(ColorTarget { kind: format.kind(), base: format.base, has_alpha: format.base.has_alpha(), clamps })
            }),
            depth_bits: resolved.depth_bits,
            stencil_bits: resolved.stencil.as_ref().map_or(0, |stencil| stencil.format.stencil_bits()),
            broadcast,
            refuses_blending: self.is_es()
                && !self.has(Feature::FloatBlending)
                && floats().any(|color| color.format.color_bits()[0] == 32),
            exceeds_dual_source: !broadcast && resolved.colors.iter().skip(dual_source_targets).any(Option::is_some),
            needs_float_copies: !are_copies && colors().any(|color| self.blends_only_as_floats(color)),
            clamps_signed: are_copies && floats().next().is_none(),
        }
    }
}
