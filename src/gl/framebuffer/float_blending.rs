//! Blending into signed normalized buffers, on a device that can draw to them but not blend, as lavapipe cannot.
//!
//! Each such draw goes to copies in floats, which are then converted back. That clamps the result once for the whole
//! draw, where GL clamps it for each fragment.

use tachylite_format::{Format, Kind};
use tachylite_vulkan::{Attachment, Blit, FormatSupport, Image, ImageDescription, ImageKind};

use super::{LogicalBuffer, Role};
use crate::debug::SlowPath;
use crate::limits::DRAW_BUFFERS;
use crate::{Context, Dirty, Result};

const FLOATS: Format = Format::R32G32B32A32Sfloat;

#[derive(Default)]
pub(super) struct FloatCopies {
    /// By fragment output. They are kept for the next such draw.
    attachments: [Option<Attachment>; DRAW_BUFFERS],
    pub are_targets: bool,
}

impl FloatCopies {
    /// What a fragment output is drawn to in place of its buffer, if anything.
    pub fn stand_in(&self, output: usize) -> Option<&Attachment> {
        self.attachments[output].as_ref().filter(|_| self.are_targets)
    }
}

fn describe_copy(buffer: &LogicalBuffer) -> ImageDescription {
    let ([width, height], depth) = (buffer.size(), buffer.attachment.layers);
    let flat = ImageDescription::flat(FLOATS, width, height);
    ImageDescription { kind: ImageKind::D2Array, depth, samples: buffer.samples().max(1), ..flat }
}

impl Context {
    pub(super) fn blends_only_as_floats(&self, buffer: &LogicalBuffer) -> bool {
        let blends = |format| self.device.format_support(format).contains(FormatSupport::BLEND);
        buffer.format.kind() == Kind::Snorm
            && !blends(buffer.attachment.format)
            && blends(FLOATS)
            && self.device.supports_image(&describe_copy(buffer))
    }

    /// Valid after `prepare_targets`.
    #[inline]
    pub(crate) fn must_blend_in_floats(&self) -> bool {
        self.targets().needs_float_copies && self.pipeline.color.blend.contains(&true)
    }

    /// Makes a draw with the copies as its targets.
    #[cold]
    pub(crate) fn blend_in_floats(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.debug.report_slow_path(SlowPath::EmulatedDraw, "signed normalized buffers are blended in a copy");
        self.renew_float_copies()?;
        self.copy_floats(|buffer, copy| [buffer, copy])?;
        let constant = self.pipeline.color.constant;
        self.use_float_copies(true, constant.map(|component| component.clamp(-1.0, 1.0)));
        let drawn = draw(self);
        self.use_float_copies(false, constant);
        drawn.and(self.copy_floats(|buffer, copy| [copy, buffer]))
    }

    fn use_float_copies(&mut self, are_targets: bool, blend_constant: [f32; 4]) {
        self.framebuffers.float_copies.are_targets = are_targets;
        self.framebuffers.are_targets_set = false;
        self.dirty.assign(Dirty::BLEND, &mut self.pipeline.color.constant, blend_constant);
    }

    fn renew_float_copies(&mut self) -> Result<()> {
        for (output, buffer) in self.resolved(Role::Draw)?.colors.iter().enumerate() {
            let wanted = buffer.as_ref().filter(|buffer| self.blends_only_as_floats(buffer)).map(describe_copy);
            let copy = &mut self.framebuffers.float_copies.attachments[output];
            if copy.as_ref().map(|copy| *copy.image.description()) != wanted {
                let image = wanted.map(|wanted| Image::new(&self.device, &wanted)).transpose()?;
                *copy = image
                    .map(|image| Attachment { layers: image.description().depth, ..Attachment::new(&image, 0, 0) });
            }
        }
        Ok(())
    }

    /// `order` turns a buffer and its copy into the source and the destination.
    fn copy_floats(&mut self, order: impl Fn(Attachment, Attachment) -> [Attachment; 2]) -> Result<()> {
        let resolved = self.resolved(Role::Draw)?;
        let pairs = resolved.colors.iter().zip(&self.framebuffers.float_copies.attachments);
        for (buffer, copy) in pairs.filter_map(|(buffer, copy)| buffer.as_ref().zip(copy.as_ref())) {
            for layer in 0..copy.layers {
                let one_layer =
                    |all: &Attachment| Attachment { first_layer: all.first_layer + layer, layers: 1, ..all.clone() };
                let [source, destination] = order(one_layer(&buffer.attachment), one_layer(copy));
                self.recorder.blit(&Blit::whole(&source, &destination))?;
            }
        }
        Ok(())
    }
}
