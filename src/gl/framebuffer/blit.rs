//! `glBlitFramebuffer` (GL 4.6 §18.3.1, ES 3.0 §4.3.3).

use std::sync::Arc;

use tachylite_format::{Kind, Swizzle};
use tachylite_vulkan::{Aspects, Attachment, Blit, Filter, Rect};

use super::resolve::Resolved;
use super::{LogicalBuffer, Role};
use crate::enums::*;
use crate::error::one_of;
use crate::{Bitfield, Context, Enum, GlError, Result};

/// A rectangle as a blit takes it.
pub(crate) fn corners(rect: Rect) -> [i32; 4] {
    [rect.x, rect.y, rect.x.saturating_add_unsigned(rect.width), rect.y.saturating_add_unsigned(rect.height)]
}

/// One buffer's part in a blit.
struct Transfer<'a> {
    source: &'a LogicalBuffer,
    destination: &'a LogicalBuffer,
    aspects: Aspects,
}

impl Context {
    pub fn blit_framebuffer(&mut self, from: [i32; 4], to: [i32; 4], mask: Bitfield, filter: Enum) -> Result<()> {
        if mask & !(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT) != 0 {
            return Err(GlError::invalid_value("mask", "has a bit that names no buffer"));
        }
        let is_linear = one_of("filter", filter, &[NEAREST, LINEAR])? == LINEAR;
        if is_linear && mask & !COLOR_BUFFER_BIT != 0 {
            return Err(GlError::invalid_operation("depth and stencil cannot be filtered"));
        }
        let (read, draw) = self.resolved_pair()?;
        self.check_blit_samples(&read, &draw, from, to)?;
        let reads_integers = read.colors[0].as_ref().is_some_and(|source| source.format.is_integer());
        if is_linear && mask == COLOR_BUFFER_BIT && reads_integers {
            return Err(GlError::invalid_operation("integers cannot be filtered"));
        }
        let transfers = transfers(&read, &draw, mask);
        for transfer in &transfers {
            match transfer.aspects {
                Aspects::COLOR => self.check_color_blit(transfer, read.is_default || draw.is_default)?,
                _ => check_depth_stencil_blit(&read, &draw)?,
            }
            if self.is_es() && transfer.source.attachment == transfer.destination.attachment {
                return Err(GlError::invalid_operation("the source and the destination are the same buffer"));
            }
        }
        if !self.passes_render_condition()? {
            return Ok(());
        }

        let filter = if is_linear { Filter::Linear } else { Filter::Nearest };
        for Transfer { source, destination, aspects } in transfers {
            let (first_source, first_destination) = (first_layer(source), first_layer(destination));
            let blit = source.blit(from, &first_destination, to, aspects, filter);
            // Channels that neither side has can be copied as they are, which is cheaper.
            let swizzle = if source.format.base == destination.format.base { Swizzle::IDENTITY } else { blit.swizzle };
            self.recorder.blit(&Blit { source: &first_source, swizzle, scissor: self.scissor_box(), ..blit })?;
        }
        self.framebuffers.is_front_drawn |= draw.uses_front;
        Ok(())
    }

    /// The read and the draw framebuffer.
    fn resolved_pair(&mut self) -> Result<(Arc<Resolved>, Arc<Resolved>)> {
        // Resolving the second can move an image of the first.
        self.resolved(Role::Draw)?;
        let read = self.resolved(Role::Read)?;
        Ok((read, self.resolved(Role::Draw)?))
    }

    fn check_blit_samples(&self, read: &Resolved, draw: &Resolved, from: [i32; 4], to: [i32; 4]) -> Result<()> {
        let size = |[x0, y0, x1, y1]: [i32; 4]| [x0.abs_diff(x1), y0.abs_diff(y1)];
        let fault = match (read.samples, draw.samples) {
            (0, 0) => return Ok(()),
            (_, 1..) if self.is_es() => "the destination is multisampled",
            _ if self.is_es() && from != to => "a multisampled source needs the same rectangle as the destination",
            (1.., 1..) if read.samples != draw.samples => "the framebuffers differ in their samples",
            _ if size(from) != size(to) => "a multisampled blit cannot scale",
            _ => return Ok(()),
        };
        Err(GlError::invalid_operation(fault))
    }

    fn check_color_blit(&self, transfer: &Transfer, involves_window: bool) -> Result<()> {
        let (from, to) = (transfer.source.format, transfer.destination.format);
        let class = |kind: Kind| kind.is_integer().then_some(kind);
        // A window has no sized format that a program could match, so only its components are compared.
        let is_same_format = if involves_window {
            from.color_bits()[..3] == to.color_bits()[..3] && from.kind() == to.kind()
        } else {
            from.sized() == to.sized()
        };
        let fault = if class(from.kind()) != class(to.kind()) {
            "an integer buffer needs another of the same signedness"
        } else if self.is_es() && transfer.source.samples() != 0 && !is_same_format {
            "a multisampled source needs the same format as the destination"
        } else {
            return Ok(());
        };
        Err(GlError::invalid_operation(fault))
    }
}

/// A buffer that either side lacks is left out.
fn transfers<'a>(read: &'a Resolved, draw: &'a Resolved, mask: Bitfield) -> Vec<Transfer<'a>> {
    let pair = |bit: Bitfield, aspects, source: &'a Option<LogicalBuffer>, destination: &'a Option<LogicalBuffer>| {
        (mask & bit != 0).then_some(Transfer { source: source.as_ref()?, destination: destination.as_ref()?, aspects })
    };
    let colors = draw.colors.iter().map(|color| pair(COLOR_BUFFER_BIT, Aspects::COLOR, &read.colors[0], color));
    let depth = pair(DEPTH_BUFFER_BIT, Aspects::DEPTH, &read.depth, &draw.depth);
    let stencil = pair(STENCIL_BUFFER_BIT, Aspects::STENCIL, &read.stencil, &draw.stencil);
    let depth_stencil = match (depth, stencil) {
        (Some(depth), Some(_)) => Some(Transfer { aspects: Aspects::DEPTH | Aspects::STENCIL, ..depth }),
        (depth, stencil) => depth.or(stencil),
    };
    colors.chain([depth_stencil]).flatten().collect()
}

/// Every stencil buffer has eight bits, so only depth can differ. It must not, even if only stencil is copied.
fn check_depth_stencil_blit(read: &Resolved, draw: &Resolved) -> Result<()> {
    let format = |resolved: &Resolved| (resolved.depth_bits, resolved.has_float_depth);
    if read.depth.is_some() && draw.depth.is_some() && format(read) != format(draw) {
        return Err(GlError::invalid_operation("the depth formats differ"));
    }
    Ok(())
}

/// Of a layered framebuffer, only layer zero is read or written.
fn first_layer(buffer: &LogicalBuffer) -> Attachment {
    Attachment { layers: 1, ..buffer.attachment.clone() }
}
