//! Clearing buffers (GL 4.6 §17.4.3).

use std::ops::Range;

use tachylite_format::Kind;
use tachylite_vulkan::{ALL_CHANNELS, Clear, ColorClear, RenderTargets, StencilClear};

use super::Role;
use super::targets::ColorTarget;
use crate::enums::*;
use crate::error::{index_below, non_negative, one_of};
use crate::limits::DRAW_BUFFERS;
use crate::mask::mask;
use crate::pipeline::saturate;
use crate::state::{Variable, saved, stored};
use crate::{Bitfield, Context, Dirty, Enum, Feature, GlError, Result};

pub(super) struct ClearValues {
    /// The bits of floats, or of the integers that EXT_texture_integer can set.
    color: [u32; 4],
    depth: f64,
    stencil: i32,
    /// Only stored: no framebuffer has colour indices.
    index: f32,
}

impl Default for ClearValues {
    fn default() -> Self {
        Self { color: [0; 4], depth: 1.0, stencil: 0, index: 0.0 }
    }
}

/// What a command clears, before masks and before it is known which buffers exist.
#[derive(Default)]
struct Request {
    /// Which draw buffers, and the bits of their value.
    color: Option<(Range<usize>, [u32; 4])>,
    depth: Option<f32>,
    stencil: Option<i32>,
}

impl Context {
    pub fn clear_color<T: bytemuck::Pod>(&mut self, color: [T; 4]) -> Result<()> {
        self.framebuffers.clear.color = color.map(bytemuck::cast);
        Ok(())
    }

    pub fn clear_depth(&mut self, depth: f64) -> Result<()> {
        self.framebuffers.clear.depth = if depth >= 0.0 { depth.min(1.0) } else { 0.0 };
        Ok(())
    }

    pub fn clear_stencil(&mut self, stencil: i32) -> Result<()> {
        self.framebuffers.clear.stencil = stencil;
        Ok(())
    }

    pub fn clear_index(&mut self, index: f32) -> Result<()> {
        self.framebuffers.clear.index = index;
        Ok(())
    }

    pub fn clear(&mut self, mask: Bitfield) -> Result<()> {
        let accumulation = if self.has(Feature::Legacy) { ACCUM_BUFFER_BIT } else { 0 };
        if mask & !(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT | accumulation) != 0 {
            return Err(GlError::invalid_value("mask", "has a bit that names no buffer"));
        }
        let values = &self.framebuffers.clear;
        let request = Request {
            color: (mask & COLOR_BUFFER_BIT != 0).then_some((0..DRAW_BUFFERS, values.color)),
            depth: (mask & DEPTH_BUFFER_BIT != 0).then_some(values.depth as f32),
            stencil: (mask & STENCIL_BUFFER_BIT != 0).then_some(values.stencil),
        };
        if self.clear_targets(request)? && mask & ACCUM_BUFFER_BIT != 0 {
            self.clear_accumulation()?;
        }
        Ok(())
    }

    pub fn clear_buffer_float(&mut self, buffer: Enum, draw_buffer: i32, value: &[f32]) -> Result<()> {
        match (one_of("buffer", buffer, &[COLOR, DEPTH])?, value) {
            (DEPTH, &[depth]) => self.clear_depth_stencil(draw_buffer, Some(depth), None),
            _ => self.clear_color_buffer(draw_buffer, bytemuck::cast_slice(value)),
        }
    }

    pub fn clear_buffer_signed(&mut self, buffer: Enum, draw_buffer: i32, value: &[i32]) -> Result<()> {
        match (one_of("buffer", buffer, &[COLOR, STENCIL])?, value) {
            (STENCIL, &[stencil]) => self.clear_depth_stencil(draw_buffer, None, Some(stencil)),
            _ => self.clear_color_buffer(draw_buffer, bytemuck::cast_slice(value)),
        }
    }

    pub fn clear_buffer_unsigned(&mut self, buffer: Enum, draw_buffer: i32, value: &[u32]) -> Result<()> {
        one_of("buffer", buffer, &[COLOR])?;
        self.clear_color_buffer(draw_buffer, value)
    }

    pub fn clear_buffer_depth_stencil(
        &mut self,
        buffer: Enum,
        draw_buffer: i32,
        depth: f32,
        stencil: i32,
    ) -> Result<()> {
        one_of("buffer", buffer, &[DEPTH_STENCIL])?;
        self.clear_depth_stencil(draw_buffer, Some(depth), Some(stencil))
    }

    fn clear_color_buffer(&mut self, draw_buffer: i32, value: &[u32]) -> Result<()> {
        let index = index_below("drawbuffer", non_negative("drawbuffer", draw_buffer)?, self.max_draw_buffers())?;
        let value = value.try_into().map_err(|_| GlError::invalid_value("value", "is not a colour"))?;
        self.prepare_targets()?;
        let buffers = match self.targets().broadcast {
            true if index == 0 => 0..DRAW_BUFFERS,
            true => 0..0,
            false => index..index + 1,
        };
        self.clear_targets(Request { color: Some((buffers, value)), ..Request::default() }).map(drop)
    }

    fn clear_depth_stencil(&mut self, draw_buffer: i32, depth: Option<f32>, stencil: Option<i32>) -> Result<()> {
        if draw_buffer != 0 {
            return Err(GlError::invalid_value("drawbuffer", "must be 0 for depth and stencil"));
        }
        self.clear_targets(Request { color: None, depth: depth.map(saturate), stencil }).map(drop)
    }

    /// Returns false if clears have no effect at present.
    fn clear_targets(&mut self, request: Request) -> Result<bool> {
        self.prepare_targets()?;
        if !self.is_rendering()? {
            return Ok(false);
        }
        let (targets, pipeline) = (self.targets(), &self.pipeline);
        let write_mask = pipeline.stencil.front().write_mask as u8;
        let stencil = request.stencil.filter(|_| targets.stencil_bits != 0 && write_mask != 0);
        let mut clear = Clear {
            depth: request.depth.filter(|_| targets.depth_bits != 0 && pipeline.depth.write),
            stencil: stencil.map(|value| StencilClear { value: value as u8, write_mask }),
            scissor: self.scissor_box(),
            ..Clear::default()
        };
        if let Some((buffers, value)) = request.color {
            for index in buffers {
                let written = pipeline.color.write_masks[index];
                clear.colors[index] = targets.colors[index].and_then(|target| color_clear(target, value, written));
            }
        }
        self.recorder.clear(&clear)?;
        self.clear_extra_layers(&clear).map(|()| true)
    }

    /// A render pass has only the layers that all attachments have, but a clear reaches them all (GL 4.6 §9.8).
    fn clear_extra_layers(&mut self, clear: &Clear) -> Result<()> {
        let resolved = self.resolved(Role::Draw)?;
        let colors = resolved.colors.iter().zip(clear.colors);
        let buffers = colors.chain([(&resolved.depth, None), (&resolved.stencil, None)]);
        let attachments = buffers.filter_map(|(buffer, color)| Some((&buffer.as_ref()?.attachment, color)));
        let common = attachments.clone().map(|(attachment, _)| attachment.layers).min().unwrap_or(1);
        for (attachment, color) in attachments.filter(|(attachment, _)| attachment.layers > common) {
            self.recorder.set_targets(&RenderTargets::only(attachment));
            self.framebuffers.are_targets_set = false;
            self.recorder.clear(&Clear { colors: [color; DRAW_BUFFERS], ..*clear })?;
        }
        Ok(())
    }

    /// Whether clears and pixel rectangles reach the framebuffer.
    pub(crate) fn is_rendering(&mut self) -> Result<bool> {
        Ok(self.render_mode.is_rendering()
            && !self.pipeline.polygon.rasterizer_discard
            && self.passes_render_condition()?)
    }
}

/// Channels that the format lacks are written whatever the mask says, since a whole clear is the cheapest.
fn color_clear(target: ColorTarget, mut value: [u32; 4], written: [bool; 4]) -> Option<ColorClear> {
    let present = mask(target.base.channels());
    let lowest = match target.kind {
        Kind::Unorm => Some(0.0),
        Kind::Snorm => Some(-1.0),
        Kind::Float | Kind::Uint | Kind::Sint => None,
    };
    if let Some(lowest) = lowest {
        value = value.map(|bits| f32::from_bits(bits).max(lowest).min(1.0).to_bits());
    }
    if !target.has_alpha {
        value[3] = if target.kind.is_integer() { 1 } else { 1.0_f32.to_bits() };
    }
    let wanted = mask(written) & present;
    (wanted != 0).then_some(ColorClear { value, write_mask: wanted | (ALL_CHANNELS & !present) })
}

pub(crate) static STATE: &[Variable] = &[
    Variable::checked(COLOR_CLEAR_VALUE, |context| {
        context.queried_color(context.framebuffers.clear.color.map(f32::from_bits))
    })
    .saved_by(saved!(framebuffers.clear.color))
    .group(COLOR_BUFFER_BIT, Dirty::empty()),
    stored!(DEPTH_CLEAR_VALUE, normalized framebuffers.clear.depth).group(DEPTH_BUFFER_BIT, Dirty::empty()),
    stored!(STENCIL_CLEAR_VALUE, framebuffers.clear.stencil).group(STENCIL_BUFFER_BIT, Dirty::empty()),
    stored!(INDEX_CLEAR_VALUE, framebuffers.clear.index).group(COLOR_BUFFER_BIT, Dirty::empty()).legacy(),
];
