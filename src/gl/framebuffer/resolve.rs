//! A bound framebuffer as images, and the cache of that.

use std::sync::Arc;

use tachylite_format::Swizzle;
use tachylite_vulkan::{Aspects, Attachment, Blit, Filter};

use super::{Binding, Framebuffers, Role};
use crate::enums::*;
use crate::limits::DRAW_BUFFERS;
use crate::texture::ImageFormat;
use crate::{Context, Dirty, Enum, GlError, Result};

/// A colour, depth or stencil buffer.
#[derive(Clone)]
pub(crate) struct LogicalBuffer {
    pub attachment: Attachment,
    pub format: ImageFormat,
}

/// A complete framebuffer, as one binding sees it.
#[derive(Default)]
pub(super) struct Resolved {
    /// The draw buffers by fragment output; or for reading, the read buffer and nothing after it. An sRGB buffer is
    /// seen as linear unless `GL_FRAMEBUFFER_SRGB` is on.
    pub colors: [Option<LogicalBuffer>; DRAW_BUFFERS],
    /// If there are both, they are one image.
    pub depth: Option<LogicalBuffer>,
    pub stencil: Option<LogicalBuffer>,
    /// That of the smallest attachment.
    pub size: [u32; 2],
    /// 0 when not multisampled.
    pub samples: u32,
    /// What the program is told, which the image may exceed.
    pub depth_bits: u8,
    pub has_float_depth: bool,
    pub is_default: bool,
    pub uses_front: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Incomplete {
    pub status: Enum,
    pub reason: &'static str,
}

pub(super) type Resolution = std::result::Result<Arc<Resolved>, Incomplete>;

impl LogicalBuffer {
    pub fn size(&self) -> [u32; 2] {
        let rect = self.attachment.rect();
        [rect.width, rect.height]
    }

    /// 0 when not multisampled.
    pub fn samples(&self) -> u32 {
        Some(self.attachment.image.description().samples).filter(|samples| *samples > 1).unwrap_or(0)
    }

    /// The same, with its sRGB values neither decoded nor encoded.
    pub(super) fn linear(mut self) -> Self {
        self.attachment.format = self.attachment.format.to_linear();
        self
    }

    /// Takes the image's channels to the colour that reading gives.
    pub fn swizzle(&self) -> Swizzle {
        self.format.read_swizzle()
    }

    /// A copy from this buffer, with no scissor.
    pub fn blit<'a>(
        &'a self,
        source_corners: [i32; 4],
        destination: &'a Attachment,
        destination_corners: [i32; 4],
        aspects: Aspects,
        filter: Filter,
    ) -> Blit<'a> {
        let swizzle = if aspects == Aspects::COLOR { self.swizzle() } else { Swizzle::IDENTITY };
        let source = &self.attachment;
        Blit { source, source_corners, swizzle, destination, destination_corners, scissor: None, aspects, filter }
    }
}

impl Binding {
    /// Whether the images of the resolution are still the right ones, given that no state has changed.
    #[inline]
    pub(super) fn is_surface_unchanged(&self) -> bool {
        !self.framebuffer.is_default()
            || self.surface.as_ref().is_none_or(|surface| surface.generation() == self.generation)
    }
}

impl Framebuffers {
    pub(super) fn forget_resolutions(&mut self) {
        self.bindings.iter_mut().for_each(|binding| binding.resolution = None);
        self.are_targets_set = false;
    }
}

impl Context {
    pub fn check_framebuffer_status(&mut self, target: Enum) -> Result<Enum> {
        let role = self.framebuffer_role(target)?;
        Ok(self.resolution(role)?.map_or_else(
            |Incomplete { status, reason }| {
                log::info!("glCheckFramebufferStatus: {reason}");
                status
            },
            |_| FRAMEBUFFER_COMPLETE,
        ))
    }

    /// For the commands that need a complete framebuffer.
    pub(super) fn resolved(&mut self, role: Role) -> Result<Arc<Resolved>> {
        self.resolution(role)?.map_err(|Incomplete { reason, .. }| {
            GlError::new(INVALID_FRAMEBUFFER_OPERATION, format_args!("the framebuffer is incomplete: {reason}"))
        })
    }

    pub(super) fn resolution(&mut self, role: Role) -> Result<Resolution> {
        self.notice_shared_changes();
        if self.dirty.contains(Dirty::FRAMEBUFFER) {
            self.dirty.remove(Dirty::FRAMEBUFFER);
            self.framebuffers.forget_resolutions();
        }
        let binding = self.framebuffers.binding(role);
        if let Some(resolution) = binding.resolution.as_ref().filter(|_| binding.is_surface_unchanged()) {
            return Ok(resolution.clone());
        }
        let framebuffer = binding.framebuffer.clone();
        let state = framebuffer.state.lock().clone();
        let outcome = if framebuffer.is_default() {
            self.resolve_surface(role, &state)
        } else {
            self.resolve_object(role, &state)
        };
        let resolution = outcome?.map(|mut resolved| {
            if !self.pipeline.color.srgb_writes {
                resolved.colors = resolved.colors.map(|color| color.map(LogicalBuffer::linear));
            }
            Arc::new(resolved)
        });
        self.framebuffers.are_targets_set &= role != Role::Draw;
        self.framebuffers.bindings[role as usize].resolution = Some(resolution.clone());
        Ok(resolution)
    }
}
