//! Render pass objects. Each has one subpass and changes no layout, so barriers outside it do all synchronization.

use std::sync::Arc;

use ash::vk;
use smallvec::SmallVec;
use tachylite_format::Format;

use crate::device::{Owned, image_format};
use crate::{Device, MAX_COLOR_TARGETS, Result};

/// In a mask of attachments, these follow the colour targets' bits.
pub(crate) const DEPTH_BIT: u16 = 1 << MAX_COLOR_TARGETS;
pub(crate) const STENCIL_BIT: u16 = DEPTH_BIT << 1;

/// What makes render passes compatible.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PassFormats {
    pub colors: [Option<Format>; MAX_COLOR_TARGETS],
    pub depth_stencil: Option<Format>,
    pub samples: u8,
}

/// Masks of the attachments that are not simply loaded and stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PassOperations {
    pub cleared: u16,
    pub discarded: u16,
}

impl PassFormats {
    /// The number of colour slots, up to the last one attached.
    pub fn color_count(&self) -> usize {
        self.colors.iter().rposition(Option::is_some).map_or(0, |last| last + 1)
    }

    pub fn has_depth(&self) -> bool {
        self.depth_stencil.is_some_and(Format::has_depth)
    }

    pub fn has_stencil(&self) -> bool {
        self.depth_stencil.is_some_and(Format::has_stencil)
    }
}

impl Device {
    /// A render pass that lives as long as the device. Its attachments are the colours present, then the depth.
    pub(crate) fn render_pass(
        self: &Arc<Self>,
        formats: PassFormats,
        operations: PassOperations,
    ) -> Result<vk::RenderPass> {
        let mut cache = self.caches.render_passes.lock();
        if let Some(pass) = cache.get(&(formats, operations)) {
            return Ok(**pass);
        }
        let pass = create(self, formats, operations)?;
        Ok(**cache.entry((formats, operations)).or_insert(pass))
    }
}

fn create(device: &Arc<Device>, formats: PassFormats, operations: PassOperations) -> Result<Owned<vk::RenderPass>> {
    use vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store};
    let load = |bit| if operations.cleared & bit != 0 { Load::CLEAR } else { Load::LOAD };
    let store = |bit| if operations.discarded & bit != 0 { Store::DONT_CARE } else { Store::STORE };
    let mut attachments = SmallVec::<[_; MAX_COLOR_TARGETS + 1]>::new();
    let mut attach = |format: Option<Format>, bit: u16, layout: vk::ImageLayout| {
        let Some(format) = format else {
            return vk::AttachmentReference { attachment: vk::ATTACHMENT_UNUSED, layout };
        };
        attachments.push(vk::AttachmentDescription {
            flags: Default::default(),
            format: image_format(format),
            samples: vk::SampleCountFlags::from_raw(formats.samples.into()),
            load_op: load(bit),
            store_op: store(bit),
            stencil_load_op: if format.has_stencil() { load(STENCIL_BIT) } else { Load::DONT_CARE },
            stencil_store_op: if format.has_stencil() { store(STENCIL_BIT) } else { Store::DONT_CARE },
            initial_layout: layout,
            final_layout: layout,
        });
        vk::AttachmentReference { attachment: attachments.len() as u32 - 1, layout }
    };
    let colors: SmallVec<[_; MAX_COLOR_TARGETS]> = (0..formats.color_count())
        .map(|index| attach(formats.colors[index], 1 << index, vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL))
        .collect();
    let depth = attach(formats.depth_stencil, DEPTH_BIT, vk::ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
    let subpasses = [vk::SubpassDescription::default().color_attachments(&colors).depth_stencil_attachment(&depth)];
    let info = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
    // SAFETY: the formats are those of images that can be rendered to.
    unsafe { Owned::new(device, &info) }
}
