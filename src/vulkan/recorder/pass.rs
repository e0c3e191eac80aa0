//! The open render pass. It begins at the first draw or clear, and lasts until something has to come after it.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use ash::vk;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Recorder;
use crate::batch::{Batch, Pass, Step, Targets};
use crate::device::Owned;
use crate::error::require;
use crate::pipeline::{PassFormats, PassOperations};
use crate::resource::{BufferUse, Mark};
use crate::{Attachment, Buffer, Device, Image, ImageView, MAX_COLOR_TARGETS, Rect, RenderTargets, Result};

/// When this many framebuffers are cached, all are dropped. That also ends those whose images are gone.
const FRAMEBUFFER_LIMIT: usize = 256;

pub(super) struct OpenPass {
    pub recorded: Pass,
    pub pipeline: vk::Pipeline,
    /// The provoking vertex of its draws, if there are any.
    pub provoking_last: Option<bool>,
    pub wrote_depth_stencil: bool,
    /// Whether the recorder's snapshots were taken just before it.
    pub follows_snapshots: bool,
}

impl OpenPass {
    #[inline]
    pub fn read_buffer(&self, batch: &mut Batch, buffer: &Buffer) {
        if buffer.0.mark.set(self.recorded.id) {
            batch.buffers.push(BufferUse::read(buffer));
        }
    }

    #[inline]
    pub fn sample(&self, batch: &mut Batch, view: &ImageView) {
        if view.0.mark.set(self.recorded.id) {
            batch.views.push(view.clone());
        }
    }

    #[inline]
    pub fn keep<T: Any + Send + Sync>(&self, batch: &mut Batch, object: &Arc<T>, mark: &Mark) {
        if mark.set(self.recorded.id) {
            batch.kept.push(object.clone());
        }
    }
}

/// Where a new recorder starts numbering its passes.
pub(super) fn first_id() -> u64 {
    static RECORDERS: AtomicU32 = AtomicU32::new(1);
    u64::from(RECORDERS.fetch_add(1, Ordering::Relaxed)) << 40
}

/// Keyed by the ids of the attachments' views, so that it keeps no image alive.
#[derive(Default)]
pub(super) struct FramebufferCache(FxHashMap<FramebufferKey, Arc<Owned<vk::Framebuffer>>>);

type FramebufferKey = (SmallVec<[u64; 3]>, PassFormats, Rect);

impl RenderTargets {
    pub(super) fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        self.colors.iter().chain([&self.depth_stencil]).flatten()
    }

    pub(crate) fn formats(&self) -> PassFormats {
        let format = |attachment: &Option<Attachment>| attachment.as_ref().map(|attachment| attachment.format);
        PassFormats {
            colors: self.colors.each_ref().map(format),
            depth_stencil: format(&self.depth_stencil),
            samples: self.attachments().next().map_or(1, |first| first.image.description().samples as u8),
        }
    }
}

impl FramebufferCache {
    fn check(&mut self, device: &Arc<Device>, description: &RenderTargets) -> Result<Targets> {
        let formats = description.formats();
        let samples = u32::from(formats.samples);
        let limits = device.limits();
        let is_consistent =
            description.attachments().all(|attachment| attachment.image.description().samples == samples)
                && formats.colors.iter().flatten().all(|format| format.is_color())
                && formats.depth_stencil.is_none_or(|format| !format.is_color())
                && formats.color_count() <= limits.color_targets as usize;
        require(is_consistent, "the attachments do not go together")?;
        let views: SmallVec<[_; MAX_COLOR_TARGETS + 1]> =
            description.attachments().map(Attachment::view).collect::<Result<_>>()?;
        let [width, height] = description.empty_size.map(|size| size.clamp(1, limits.framebuffer_size));
        let area = description
            .attachments()
            .map(Attachment::rect)
            .reduce(Rect::intersect)
            .unwrap_or(Rect::sized(width, height));
        let layers = description
            .attachments()
            .map(|attachment| attachment.layers)
            .min()
            .unwrap_or(1)
            .min(limits.framebuffer_layers);

        let key = (views.iter().map(|view| view.0.id).collect(), formats, area);
        let framebuffer = if let Some(framebuffer) = self.0.get(&key) {
            framebuffer.clone()
        } else {
            if self.0.len() >= FRAMEBUFFER_LIMIT {
                self.0.clear();
            }
            let handles: Vec<_> = views.iter().map(|view| *view.0.handle).collect();
            let info = vk::FramebufferCreateInfo::default()
                .render_pass(device.render_pass(formats, PassOperations::default())?)
                .attachments(&handles)
                .width(area.width)
                .height(area.height)
                .layers(layers);
            // SAFETY: the views match the render pass, and none is smaller than the area.
            self.0.entry(key).or_insert(Arc::new(unsafe { Owned::new(device, &info) }?)).clone()
        };
        Ok(Targets { description: description.clone(), formats, framebuffer, area, layers })
    }
}

impl Recorder {
    /// The current targets, with their framebuffer.
    pub(super) fn checked_targets(&mut self) -> Result<Arc<Targets>> {
        if let Some(targets) = &self.state.checked_targets {
            return Ok(targets.clone());
        }
        let targets = match &self.pass {
            Some(pass) if pass.recorded.targets.description == self.state.targets => pass.recorded.targets.clone(),
            _ => Arc::new(self.framebuffers.check(&self.device, &self.state.targets)?),
        };
        Ok(self.state.checked_targets.insert(targets).clone())
    }

    /// Ends the open pass unless it renders to `targets`.
    pub(super) fn leave_other_pass(&mut self, targets: &Targets) -> Result<()> {
        if self.pass.as_ref().is_some_and(|pass| !Arc::ptr_eq(&pass.recorded.targets.framebuffer, &targets.framebuffer))
        {
            self.end_pass();
            self.feed_idle_device()?;
        }
        Ok(())
    }

    /// Opens a pass on `targets`, unless one is open.
    pub(super) fn begin_pass(&mut self, targets: &Arc<Targets>) {
        if self.pass.is_some() {
            return;
        }
        self.pass_id += 1;
        self.counters.render_passes += 1;
        let from = |start| start..start;
        let recorded = Pass {
            id: self.pass_id,
            targets: targets.clone(),
            operations: PassOperations::default(),
            clear_colors: Default::default(),
            clear_depth_stencil: Default::default(),
            commands: from(self.batch.commands.len()),
            buffers: from(self.batch.buffers.len()),
            views: from(self.batch.views.len()),
            resource_stages: vk::PipelineStageFlags::empty(),
            feedback: None,
        };
        self.pass = Some(OpenPass {
            recorded,
            pipeline: vk::Pipeline::null(),
            provoking_last: None,
            wrote_depth_stencil: false,
            follows_snapshots: false,
        });
    }

    pub(super) fn end_pass(&mut self) {
        self.stop_counting();
        let Some(OpenPass { mut recorded, .. }) = self.pass.take() else { return };
        recorded.commands.end = self.batch.commands.len();
        recorded.buffers.end = self.batch.buffers.len();
        recorded.views.end = self.batch.views.len();
        self.batch.steps.push(Step::Pass(recorded));
        self.stand_ins.dismiss(&mut self.batch.steps);
        self.forget_bindings();
    }

    pub(super) fn pass_writes_buffer(&self, buffer: &Buffer) -> bool {
        let feedback = self.pass.as_ref().and_then(|pass| pass.recorded.feedback.as_ref());
        feedback.is_some_and(|feedback| {
            feedback.0.counters == *buffer || feedback.0.targets.iter().flatten().any(|target| target.buffer == *buffer)
        })
    }

    pub(super) fn pass_uses_buffer(&self, buffer: &Buffer) -> bool {
        let Some(OpenPass { recorded: pass, .. }) = &self.pass else { return false };
        let mark = buffer.0.mark.get();
        let is_read = if mark == 0 || mark >> 40 == pass.id >> 40 {
            mark == pass.id
        } else {
            self.batch.buffers[pass.buffers.start..].iter().any(|used| used.buffer == *buffer)
        };
        is_read || self.pass_writes_buffer(buffer)
    }

    /// Ends the open pass if it uses a level that a transfer is about to read or write. Even two reads conflict, since
    /// they need different layouts, but a transfer that only reads can run ahead of the pass.
    pub(super) fn order_image_transfer(&mut self, image: &Image, level: u32, writes: bool) {
        let Some(OpenPass { recorded: pass, .. }) = &self.pass else { return };
        let is_target = |attachment: &Attachment| attachment.image == *image && attachment.level == level;
        if pass.targets.description.attachments().any(is_target)
            || self.stand_ins.of(image).is_some()
            || (writes && self.pass_samples(image, level))
        {
            self.end_pass();
        }
    }

    pub(super) fn pass_samples(&self, image: &Image, level: u32) -> bool {
        let Some(OpenPass { recorded: pass, .. }) = &self.pass else { return false };
        let mut latest_first = self.batch.views[pass.views.start..].iter().rev();
        latest_first.any(|view| view.image() == image && view.levels().contains(&level))
    }
}
