//! Whether a framebuffer object is complete (GL 4.6 §9.4), and its images if it is.

use tachylite_format::Kind;

use super::attach::{Attached, Point, color_attachment_index};
use super::object::FramebufferState;
use super::resolve::{Incomplete, Resolved};
use super::{LogicalBuffer, Role};
use crate::enums::*;
use crate::limits::DRAW_BUFFERS;
use crate::texture::{Renderable, TextureTarget};
use crate::{Context, Dirty, Enum, Result};

pub(super) type Checked<T> = std::result::Result<T, Incomplete>;

/// An attached image, with what must be the same for all of them.
struct Found {
    buffer: LogicalBuffer,
    /// The number of samples, and whether their positions are fixed.
    sampling: (u32, bool),
    /// The target of a texture that is attached with all its layers.
    layered: Option<TextureTarget>,
    is_in_complete_chain: bool,
}

type Images = [Option<Found>; Point::COUNT];

fn require(holds: bool, status: Enum, reason: &'static str) -> Checked<()> {
    if holds { Ok(()) } else { Err(Incomplete { status, reason }) }
}

fn all_equal<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    values.next().is_none_or(|first| values.all(|value| value == first))
}

impl Context {
    pub(super) fn resolve_object(&mut self, role: Role, state: &FramebufferState) -> Result<Checked<Resolved>> {
        let mut images = self.attached_images(state)?;
        // Finding one level of a texture can move another that was found before it.
        if self.dirty.contains(Dirty::FRAMEBUFFER) {
            images = self.attached_images(state)?;
        }
        if let Err(incomplete) = self.check_images(state, &images) {
            return Ok(Err(incomplete));
        }
        // ES 3.0 §4.4.4.2 forbids what the other APIs leave to the implementation.
        let allows_separate = !self.is_es() || self.is_es2();
        if let [Some(Attached::Renderbuffer(depth)), Some(Attached::Renderbuffer(stencil))] =
            &state.attached[DRAW_BUFFERS..]
            && allows_separate
            && !share_depth_and_stencil(&images)
            && self.join_depth_and_stencil(depth, stencil)?
        {
            images = self.attached_images(state)?;
        }
        let is_one_image = share_depth_and_stencil(&images);
        let checked = require(is_one_image, FRAMEBUFFER_UNSUPPORTED, "depth and stencil are in different images");
        Ok(checked.map(|()| select(role, state, &images)))
    }

    fn attached_images(&mut self, state: &FramebufferState) -> Result<Images> {
        let mut images = Images::default();
        for (image, attached) in images.iter_mut().zip(&state.attached) {
            *image = match attached {
                None => None,
                Some(Attached::Renderbuffer(renderbuffer)) => renderbuffer.buffer().map(|buffer| Found {
                    sampling: (buffer.samples(), true),
                    buffer,
                    layered: None,
                    is_in_complete_chain: true,
                }),
                Some(Attached::Texture { texture, level, layer }) => {
                    self.texture_attachment(texture, *level, *layer)?.map(|found| Found {
                        sampling: (found.samples, found.samples == 0 || found.fixed_sample_locations),
                        buffer: LogicalBuffer { attachment: found.attachment, format: found.format },
                        layered: layer.is_none().then_some(texture.target),
                        is_in_complete_chain: found.is_in_complete_chain,
                    })
                }
            };
        }
        Ok(images)
    }

    fn check_images(&self, state: &FramebufferState, images: &Images) -> Checked<()> {
        for (index, image) in images.iter().enumerate().filter(|(index, _)| state.attached[*index].is_some()) {
            self.check_attachment(Point::at(index), image.as_ref())?;
        }
        let present = || images.iter().flatten();
        require(present().next().is_some(), FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached")?;

        let are_sizes_fine = !self.is_es2() || all_equal(present().map(|image| image.buffer.size()));
        require(are_sizes_fine, FRAMEBUFFER_INCOMPLETE_DIMENSIONS, "the attachments differ in size")?;
        let are_samples_equal = all_equal(present().map(|image| image.sampling));
        require(are_samples_equal, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "the attachments differ in their samples")?;
        let are_layers_alike = all_equal(present().map(|image| image.layered.is_some()))
            && all_equal(images[..DRAW_BUFFERS].iter().flatten().map(|image| image.layered));
        require(are_layers_alike, FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "the attachments are not layered alike")?;

        // A draw or read buffer needs no attachment: ARB_ES2_compatibility dropped that rule.
        let is_supported = present().all(|image| matches!(self.renderable(&image.buffer.format), Renderable::Yes));
        require(is_supported, FRAMEBUFFER_UNSUPPORTED, "the device cannot render to an attachment's format")?;
        let fits = present().flat_map(|image| image.buffer.size()).all(|size| size <= self.max_renderbuffer_size());
        require(fits, FRAMEBUFFER_UNSUPPORTED, "an attachment is too large to render to")
    }

    fn check_attachment(&self, point: Point, image: Option<&Found>) -> Checked<()> {
        let status = FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
        let image = image.ok_or(Incomplete { status, reason: "an attachment has no image" })?;
        let takes_any_level = !self.is_es() || self.is_es2();
        require(takes_any_level || image.is_in_complete_chain, status, "an attached level's texture lacks mipmaps")?;
        let format = image.buffer.format;
        let suits = match point {
            Point::Color(_) => format.base.is_color(),
            Point::Depth | Point::DepthStencil => format.base.has_depth(),
            Point::Stencil => format.base.has_stencil(),
        };
        require(suits, status, "an image has the wrong kind of format for its attachment point")?;
        require(!matches!(self.renderable(&format), Renderable::No), status, "an attachment's format is not renderable")
    }
}

/// True too if one of them is missing.
fn share_depth_and_stencil(images: &Images) -> bool {
    all_equal(images[DRAW_BUFFERS..].iter().flatten().map(|image| &image.buffer.attachment))
}

fn select(role: Role, state: &FramebufferState, images: &Images) -> Resolved {
    let buffer = |index: usize| images[index].as_ref().map(|image| image.buffer.clone());
    let present = || images.iter().flatten();
    let smallest = |axis: usize| present().map(|image| image.buffer.size()[axis]).min().unwrap_or(0);
    let depth = buffer(Point::Depth.index());
    Resolved {
        colors: state.selected(role).map(|selected| color_attachment_index(selected).and_then(buffer)),
        stencil: buffer(Point::Stencil.index()),
        size: [smallest(0), smallest(1)],
        samples: present().next().map_or(0, |image| image.sampling.0),
        depth_bits: depth.as_ref().map_or(0, |depth| depth.format.depth_bits()),
        has_float_depth: depth.as_ref().is_some_and(|depth| depth.format.kind() == Kind::Float),
        depth,
        is_default: false,
        uses_front: false,
    }
}
