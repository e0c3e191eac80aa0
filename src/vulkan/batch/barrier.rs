//! Derives barriers from each resource's last write and the reads since.
//!
//! States change only at submission, under the queue's lock, so they follow the order in which the device runs the
//! work. A buffer has one state and an image one for each level. Each step gets at most one barrier command,
//! and uploads that do not depend on each other share theirs.

use std::ops::Range;

use ash::vk::{self, AccessFlags, ImageLayout, PipelineStageFlags as Stages};

use crate::{Buffer, Device, Image};

/// The stages that wait for a swapchain's image.
pub(crate) const ACQUIRE_STAGES: Stages =
    Stages::from_raw(Stages::TRANSFER.as_raw() | Stages::COLOR_ATTACHMENT_OUTPUT.as_raw());

/// How a step uses a resource. Buffers have the layout `UNDEFINED`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Access {
    pub stages: Stages,
    pub reads: AccessFlags,
    pub writes: AccessFlags,
    pub layout: ImageLayout,
}

impl Access {
    pub const TRANSFER_READ: Self = Self::read(Stages::TRANSFER, AccessFlags::TRANSFER_READ);
    pub const TRANSFER_WRITE: Self =
        Self::read(Stages::TRANSFER, AccessFlags::empty()).and_write(AccessFlags::TRANSFER_WRITE);
    pub const TRANSFER_SOURCE: Self = Self::TRANSFER_READ.in_layout(ImageLayout::TRANSFER_SRC_OPTIMAL);
    pub const TRANSFER_DESTINATION: Self = Self::TRANSFER_WRITE.in_layout(ImageLayout::TRANSFER_DST_OPTIMAL);

    pub const fn read(stages: Stages, reads: AccessFlags) -> Self {
        Self { stages, reads, writes: AccessFlags::empty(), layout: ImageLayout::UNDEFINED }
    }

    pub const fn and_write(self, writes: AccessFlags) -> Self {
        Self { writes, ..self }
    }

    pub const fn in_layout(self, layout: ImageLayout) -> Self {
        Self { layout, ..self }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AccessState {
    layout: ImageLayout,
    /// The last write or layout transition.
    write_stages: Stages,
    writes: AccessFlags,
    /// The reads since, to all of which that write is visible.
    read_stages: Stages,
    reads: AccessFlags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Dependency {
    source_stages: Stages,
    source: AccessFlags,
    destination_stages: Stages,
    destination: AccessFlags,
}

impl AccessState {
    /// Notes an access, and tells what it must wait for.
    fn advance(&mut self, access: Access) -> Option<Dependency> {
        let Access { stages, reads, writes, layout } = access;
        let last = *self;
        if writes.is_empty() && layout == last.layout {
            self.read_stages |= stages;
            self.reads |= reads;
            let is_visible =
                last.write_stages.is_empty() || (last.read_stages, last.reads) == (self.read_stages, self.reads);
            return (!is_visible).then_some(Dependency {
                source_stages: last.write_stages,
                source: last.writes,
                destination_stages: self.read_stages,
                destination: self.reads,
            });
        }
        *self = Self { layout, write_stages: stages, writes, ..Self::default() };
        if writes.is_empty() {
            (self.read_stages, self.reads) = (stages, reads);
        }
        let source_stages = last.write_stages | last.read_stages;
        let dependency =
            Dependency { source_stages, source: last.writes, destination_stages: stages, destination: reads | writes };
        (layout != last.layout || !source_stages.is_empty()).then_some(dependency)
    }
}

/// Gathers what a step waits for.
pub(super) struct Barriers<'a> {
    device: &'a Device,
    commands: vk::CommandBuffer,
    /// The stages of all barriers, and the access of those for buffers.
    pending: Dependency,
    images: Vec<vk::ImageMemoryBarrier<'static>>,
    /// Writes to mapped buffers, which the host may read after the batch.
    host_reads: Dependency,
    /// What was changed, in order, with the states before.
    changes: Vec<(Changed<'a>, AccessState)>,
    pub count: u64,
}

enum Changed<'a> {
    Buffer(&'a Buffer),
    Level(&'a Image, u32),
}

impl<'a> Barriers<'a> {
    pub fn new(device: &'a Device, commands: vk::CommandBuffer) -> Self {
        Self {
            device,
            commands,
            pending: Default::default(),
            images: Vec::new(),
            host_reads: Default::default(),
            changes: Vec::new(),
            count: 0,
        }
    }

    /// Within a step, name a buffer's reads before its writes.
    pub fn buffer(&mut self, buffer: &'a Buffer, access: Access) {
        let mut state = buffer.0.state.lock();
        self.changes.push((Changed::Buffer(buffer), *state));
        if let Some(dependency) = state.advance(access) {
            self.add_stages(dependency);
            self.pending.source |= dependency.source;
            self.pending.destination |= dependency.destination;
        }
        if buffer.is_mapped() && !access.writes.is_empty() {
            self.host_reads.source_stages |= access.stages;
            self.host_reads.source |= access.writes;
        }
    }

    /// `overwrites` says that the step replaces all that the levels hold.
    pub fn image(&mut self, image: &'a Image, levels: Range<u32>, access: Access, overwrites: bool) {
        let mut states = image.0.states.lock();
        for level in levels {
            let state = &mut states[level as usize];
            self.changes.push((Changed::Level(image, level), *state));
            if state.layout == ImageLayout::UNDEFINED && !overwrites && !image.description().format.is_compressed() {
                self.fill_with_zeros(image, level, state);
            }
            let old_layout =
                if overwrites && state.layout != access.layout { ImageLayout::UNDEFINED } else { state.layout };
            if let Some(dependency) = state.advance(access) {
                self.add_stages(dependency);
                self.add_image_barrier(image, level, dependency, old_layout, access.layout);
            }
        }
    }

    /// Forgets a swapchain image's contents, and makes its next use follow the semaphore.
    pub fn acquire(&mut self, image: &Image) {
        image.0.states.lock().fill(AccessState { write_stages: ACQUIRE_STAGES, ..Default::default() });
    }

    /// Puts back the states from before the batch, which will not run.
    pub fn undo(self) {
        for (changed, state) in self.changes.into_iter().rev() {
            match changed {
                Changed::Buffer(buffer) => *buffer.0.state.lock() = state,
                Changed::Level(image, level) => image.0.states.lock()[level as usize] = state,
            }
        }
    }

    fn add_stages(&mut self, dependency: Dependency) {
        self.pending.source_stages |= dependency.source_stages;
        self.pending.destination_stages |= dependency.destination_stages;
    }

    fn add_image_barrier(
        &mut self,
        image: &Image,
        level: u32,
        dependency: Dependency,
        old: ImageLayout,
        new: ImageLayout,
    ) {
        let identity = (image.handle(), old, new, dependency.source, dependency.destination);
        if let Some(last) = self.images.last_mut()
            && (last.image, last.old_layout, last.new_layout, last.src_access_mask, last.dst_access_mask) == identity
            && last.subresource_range.base_mip_level + last.subresource_range.level_count == level
        {
            last.subresource_range.level_count += 1;
            return;
        }
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(dependency.source)
            .dst_access_mask(dependency.destination)
            .old_layout(old)
            .new_layout(new)
            .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
            .image(image.handle())
            .subresource_range(whole_level(image, level));
        self.images.push(barrier);
    }

    /// Clears a level that is about to be used for the first time, so that it shows nobody else's memory.
    fn fill_with_zeros(&mut self, image: &Image, level: u32, state: &mut AccessState) {
        let layout = ImageLayout::TRANSFER_DST_OPTIMAL;
        let mut own = Self::new(self.device, self.commands);
        if let Some(dependency) = state.advance(Access::TRANSFER_DESTINATION) {
            own.add_stages(dependency);
            own.add_image_barrier(image, level, dependency, ImageLayout::UNDEFINED, layout);
        }
        own.record();
        self.count += own.count;
        let (device, ranges) = (&self.device.raw, [whole_level(image, level)]);
        // SAFETY: commands are being recorded outside a render pass, and the level is in this layout.
        unsafe {
            if image.description().format.is_color() {
                device.cmd_clear_color_image(self.commands, image.handle(), layout, &Default::default(), &ranges);
            } else {
                device.cmd_clear_depth_stencil_image(
                    self.commands,
                    image.handle(),
                    layout,
                    &Default::default(),
                    &ranges,
                );
            }
        }
    }

    /// Records what has been gathered, if anything.
    pub fn record(&mut self) {
        let Dependency { source_stages, source, destination_stages, destination } = std::mem::take(&mut self.pending);
        if destination_stages.is_empty() {
            return;
        }
        let source_stages = if source_stages.is_empty() { Stages::TOP_OF_PIPE } else { source_stages };
        let memory = vk::MemoryBarrier::default().src_access_mask(source).dst_access_mask(destination);
        let memory = (!source.is_empty()).then_some(memory);
        // SAFETY: commands are being recorded outside a render pass, and the batch keeps the images.
        unsafe {
            self.device.raw.cmd_pipeline_barrier(
                self.commands,
                source_stages,
                destination_stages,
                vk::DependencyFlags::empty(),
                memory.as_slice(),
                &[],
                &self.images,
            );
        }
        self.images.clear();
        self.count += 1;
    }

    /// Makes the batch's writes visible to the host, which a fence alone does not.
    pub fn finish(&mut self) {
        if !self.host_reads.source.is_empty() {
            let destination = AccessFlags::HOST_READ | AccessFlags::HOST_WRITE;
            self.pending = Dependency { destination_stages: Stages::HOST, destination, ..self.host_reads };
            self.record();
        }
    }
}

fn whole_level(image: &Image, level: u32) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange {
        aspect_mask: image.aspects().into(),
        base_mip_level: level,
        level_count: 1,
        base_array_layer: 0,
        layer_count: vk::REMAINING_ARRAY_LAYERS,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERTICES: Access = Access::read(Stages::VERTEX_INPUT, AccessFlags::VERTEX_ATTRIBUTE_READ);

    #[test]
    fn a_write_is_waited_for_once_by_each_kind_of_read() {
        let mut state = AccessState::default();
        assert_eq!(state.advance(Access::TRANSFER_WRITE), None);
        assert_eq!(state.advance(VERTICES).map(|dependency| dependency.source), Some(AccessFlags::TRANSFER_WRITE));
        assert_eq!(state.advance(VERTICES), None);
        assert!(state.advance(Access::TRANSFER_READ).is_some());
    }

    #[test]
    fn a_write_waits_for_earlier_reads() {
        let mut state = AccessState::default();
        assert_eq!(state.advance(VERTICES), None);
        let dependency = state.advance(Access::TRANSFER_WRITE).unwrap();
        assert_eq!((dependency.source_stages, dependency.source), (Stages::VERTEX_INPUT, AccessFlags::empty()));
    }

    #[test]
    fn a_read_in_another_stage_waits_for_the_layout_transition() {
        let sampled =
            |stages| Access::read(stages, AccessFlags::SHADER_READ).in_layout(ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let mut state = AccessState::default();
        state.advance(Access::TRANSFER_DESTINATION);
        state.advance(sampled(Stages::FRAGMENT_SHADER));
        assert_eq!(state.advance(sampled(Stages::VERTEX_SHADER)).unwrap().source_stages, Stages::FRAGMENT_SHADER);
    }
}
