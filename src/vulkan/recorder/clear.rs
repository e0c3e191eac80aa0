//! Clears: a load operation if the pass has done nothing yet, else a command, and a draw only under a write mask.

use ash::vk;
use tachylite_format::Format;

use super::Recorder;
use crate::batch::{Command, Targets};
use crate::pipeline::{DEPTH_BIT, Helper, STENCIL_BIT, Scalar};
use crate::{
    ALL_CHANNELS, Aspects, BlendState, Clear, ColorClear, DepthStencilState, Draw, MAX_COLOR_TARGETS, Rect,
    RenderTargets, Result, Stage, StencilClear, StencilFace, StencilOp, TargetBlend, Topology, Viewport,
};

/// The channels that a format stores, as a write mask.
fn channels(format: Format) -> u8 {
    format.info().color_bits.iter().rev().fold(0, |mask, &bits| mask << 1 | u8::from(bits != 0))
}

impl Recorder {
    /// Clears the current targets, in the layers that all of them have.
    pub fn clear(&mut self, clear: &Clear) -> Result<()> {
        let targets = self.checked_targets()?;
        let area = clear.scissor.map_or(targets.area, |scissor| scissor.intersect(targets.area));
        if area.is_empty() {
            return Ok(());
        }
        let formats = &targets.formats;
        let (mut whole, mut masked) = (Clear::default(), Clear::default());
        for (index, (color, format)) in clear.colors.iter().zip(formats.colors).enumerate() {
            let (Some(color), Some(stored)) = (*color, format.map(channels)) else { continue };
            match color.write_mask & stored {
                0 => {}
                mask if mask == stored => whole.colors[index] = Some(color),
                _ => masked.colors[index] = Some(color),
            }
        }
        whole.depth =
            clear.depth.filter(|_| formats.has_depth()).map(|depth| if depth > 0.0 { depth.min(1.0) } else { 0.0 });
        let stencil = clear.stencil.filter(|stencil| formats.has_stencil() && stencil.write_mask != 0);
        whole.stencil = stencil.filter(|stencil| stencil.write_mask == u8::MAX);
        masked.stencil = stencil.filter(|stencil| stencil.write_mask != u8::MAX);

        if whole != Clear::default() {
            self.leave_other_pass(&targets)?;
            if self.pass.as_ref().is_some_and(|pass| pass.recorded.feedback.is_some()) {
                self.end_pass();
            }
            self.begin_pass(&targets);
            self.clear_unmasked(&whole, area);
        }
        if masked != Clear::default() {
            self.with_own_state(|this| this.clear_by_drawing(&targets, &masked, area))?;
        }
        self.flush_if_full()
    }

    fn clear_unmasked(&mut self, clear: &Clear, area: Rect) {
        let Some(open) = &mut self.pass else { return };
        let (pass, commands) = (&mut open.recorded, &mut self.batch.commands);
        let on_load = area == pass.targets.area && commands.len() == pass.commands.start;
        let mut bits = 0;
        for (index, color) in clear.colors.iter().enumerate() {
            let Some(ColorClear { value, .. }) = *color else { continue };
            bits |= 1 << index;
            if on_load {
                pass.clear_colors[index] = value;
            } else {
                let clear_value = vk::ClearValue { color: vk::ClearColorValue { uint32: value } };
                let attachment = vk::ClearAttachment {
                    aspect_mask: Aspects::COLOR.into(),
                    color_attachment: index as u32,
                    clear_value,
                };
                commands.push(Command::Clear { attachment, area });
            }
        }
        let (mut aspects, mut depth_stencil) = (Aspects::empty(), pass.clear_depth_stencil);
        if let Some(depth) = clear.depth {
            (aspects, bits, depth_stencil.depth) = (aspects | Aspects::DEPTH, bits | DEPTH_BIT, depth);
        }
        if let Some(stencil) = clear.stencil {
            (aspects, bits, depth_stencil.stencil) =
                (aspects | Aspects::STENCIL, bits | STENCIL_BIT, stencil.value.into());
        }
        pass.operations.discarded &= !bits;
        open.wrote_depth_stencil |= !aspects.is_empty();
        if on_load {
            pass.operations.cleared |= bits;
            pass.clear_depth_stencil = depth_stencil;
        } else if !aspects.is_empty() {
            let clear_value = vk::ClearValue { depth_stencil };
            let attachment = vk::ClearAttachment { aspect_mask: aspects.into(), color_attachment: 0, clear_value };
            commands.push(Command::Clear { attachment, area });
        }
    }

    fn clear_by_drawing(&mut self, targets: &Targets, clear: &Clear, area: Rect) -> Result<()> {
        for layer in 0..targets.layers {
            let mut one_layer = targets.description.clone();
            for attachment in one_layer.colors.iter_mut().chain([&mut one_layer.depth_stencil]).flatten() {
                (attachment.first_layer, attachment.layers) = (attachment.first_layer + layer, 1);
            }
            self.set_depth_stencil(&DepthStencilState::default());
            for (location, color) in clear.colors.iter().enumerate() {
                color.iter().try_for_each(|color| self.draw_color(&one_layer, location, color, area))?;
            }
            if let Some(stencil) = clear.stencil {
                self.set_targets(&one_layer);
                self.set_program(&self.device.helper(Helper::ClearStencil)?);
                self.set_depth_stencil(&replace_stencil(stencil));
                self.cover(area)?;
            }
        }
        Ok(())
    }

    fn draw_color(&mut self, targets: &RenderTargets, location: usize, color: &ColorClear, area: Rect) -> Result<()> {
        let Some(attachment) = &targets.colors[location] else { return Ok(()) };
        let helper =
            |location: usize| Helper::ClearColor { scalar: Scalar::of(attachment.format), location: location as u8 };
        if self.device.has(crate::Features::INDEPENDENT_BLEND) || targets.colors.iter().flatten().count() == 1 {
            self.set_targets(targets);
            self.set_program(&self.device.helper(helper(location))?);
        } else {
            // The other targets could not be masked off.
            self.set_targets(&RenderTargets::only(attachment));
            self.set_program(&self.device.helper(helper(0))?);
        }
        let masked = TargetBlend { blend: None, write_mask: color.write_mask & ALL_CHANNELS };
        self.set_blend(&BlendState { targets: [masked; MAX_COLOR_TARGETS], logic_op: None });
        self.set_push_uniforms(Stage::Fragment, bytemuck::bytes_of(&color.value));
        self.cover(area)
    }

    /// Runs the current helper program on each pixel of `area`.
    pub(super) fn cover(&mut self, area: Rect) -> Result<()> {
        let (x, y, width, height) = (area.x as f32, area.y as f32, area.width as f32, area.height as f32);
        self.set_viewport(&Viewport { x, y, width, height, near: 0.0, far: 1.0 });
        self.set_scissor(Some(area));
        self.draw(&Draw::new(Topology::Triangles, 0, 3))
    }

    /// Says that the contents of these targets are no longer needed: bit n of `colors` is colour target n.
    pub fn invalidate(&mut self, colors: u8, depth_stencil: Aspects) {
        let Some(pass) = self.pass.as_mut().filter(|pass| pass.recorded.targets.description == self.state.targets)
        else {
            return;
        };
        let has = |aspect| u16::from(depth_stencil.contains(aspect));
        pass.recorded.operations.discarded |=
            u16::from(colors) | (DEPTH_BIT * has(Aspects::DEPTH)) | (STENCIL_BIT * has(Aspects::STENCIL));
        // The next draw takes it back.
        self.dirty |= super::Dirty::TARGETS;
    }
}

/// Tests that write the masked bits of a value wherever a fragment lands.
pub(super) fn replace_stencil(StencilClear { value, write_mask }: StencilClear) -> DepthStencilState {
    let face = StencilFace { pass: StencilOp::Replace, reference: value, write_mask, ..Default::default() };
    DepthStencilState { stencil_test: true, front: face, back: face, ..Default::default() }
}

impl RenderTargets {
    /// Just this attachment, as colour target 0 or as depth and stencil.
    pub fn only(attachment: &crate::Attachment) -> Self {
        let mut targets = Self::default();
        *if attachment.format.is_color() { &mut targets.colors[0] } else { &mut targets.depth_stencil } =
            Some(attachment.clone());
        targets
    }
}
