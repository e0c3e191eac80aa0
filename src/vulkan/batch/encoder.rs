//! Turns a batch into a command buffer.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ash::prelude::VkResult;
use ash::vk::{self, AccessFlags, ImageLayout, PipelineStageFlags as Stages};
use smallvec::SmallVec;

use super::barrier::{Access, Barriers};
use super::queries::QueryPools;
use super::{ACQUIRE_STAGES, Batch, Pass, Step, command};
use crate::device::Owned;
use crate::pipeline::{DEPTH_BIT, STENCIL_BIT};
use crate::{Attachment, Device, Features, MAX_COLOR_TARGETS, Result};

/// A command buffer with its fence and query pools, used for one submission at a time.
pub(crate) struct Encoder {
    pool: Owned<vk::CommandPool>,
    commands: vk::CommandBuffer,
    /// Shared with the threads that wait on it.
    fence: Arc<Owned<vk::Fence>>,
    queries: QueryPools,
    /// The object for each pass of the batch.
    render_passes: Vec<vk::RenderPass>,
}

impl Encoder {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(device.adapter.queue_family);
        // SAFETY: the family is that of the device's queue.
        let pool = unsafe { Owned::<vk::CommandPool>::new(device, &info) }?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
        // SAFETY: the pool is alive, and frees the buffer with itself.
        let commands = unsafe { device.raw.allocate_command_buffers(&info) }?[0];
        Ok(Self {
            pool,
            commands,
            fence: new_fence(device)?,
            queries: QueryPools::default(),
            render_passes: Vec::new(),
        })
    }

    pub fn fence(&self) -> Arc<Owned<vk::Fence>> {
        self.fence.clone()
    }

    /// Encodes and submits `batch`. If that fails, every resource is left in the state that it had.
    ///
    /// # Safety
    /// The queue must be locked, and the encoder's last submission finished. The encoder and the batch must be kept
    /// until the fence is signalled.
    pub unsafe fn submit(&mut self, device: &Arc<Device>, queue: vk::Queue, batch: &Batch) -> Result<()> {
        self.begin(device, batch)?;
        let mut barriers = Barriers::new(device, self.commands);
        self.encode(device, batch, &mut barriers);
        let (commands, wait_stages) = ([self.commands], [ACQUIRE_STAGES]);
        let (acquired, rendered) = batch.presentation.as_ref().map(|it| (it.acquired, it.rendered)).unzip();
        let info = vk::SubmitInfo::default()
            .command_buffers(&commands)
            .wait_dst_stage_mask(&wait_stages)
            .wait_semaphores(acquired.as_slice())
            .signal_semaphores(rendered.as_slice());
        let raw = &device.raw;
        // SAFETY: no pass is open, and the rest is the caller's promise.
        let outcome = unsafe {
            raw.end_command_buffer(self.commands).and_then(|()| raw.queue_submit(queue, &[info], **self.fence))
        };
        if let Err(error) = outcome {
            barriers.undo();
            return Err(error.into());
        }
        batch.barriers.iter().for_each(|count| _ = count.fetch_add(barriers.count, Ordering::Relaxed));
        // SAFETY: the queue is still locked.
        batch.presentation.iter().for_each(|presentation| unsafe { presentation.present(device, queue) });
        Ok(())
    }

    fn begin(&mut self, device: &Arc<Device>, batch: &Batch) -> Result<()> {
        match Arc::get_mut(&mut self.fence) {
            // SAFETY: neither the queue nor another thread has the fence.
            Some(fence) => unsafe { device.raw.reset_fences(&[**fence]) }?,
            None => self.fence = new_fence(device)?,
        }
        self.queries.prepare(device, &batch.segments)?;
        self.render_passes.clear();
        for step in &batch.steps {
            if let Step::Pass(pass) = step {
                self.render_passes.push(device.render_pass(pass.targets.formats, pass.operations)?);
            }
        }
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the device has finished with the command buffer.
        unsafe {
            device.raw.reset_command_pool(*self.pool, vk::CommandPoolResetFlags::empty())?;
            device.raw.begin_command_buffer(self.commands, &info)?;
            self.queries.reset(device, self.commands);
        }
        Ok(())
    }

    fn encode<'a>(&self, device: &Device, batch: &'a Batch, barriers: &mut Barriers<'a>) {
        let mut render_passes = self.render_passes.iter().copied();
        let mut rest = batch.steps.as_slice();
        while !rest.is_empty() {
            let group;
            (group, rest) = rest.split_at(independent_steps(rest));
            group.iter().for_each(|step| prepare(device, barriers, batch, step));
            barriers.record();
            for step in group {
                match step {
                    Step::Pass(pass) => self.record_pass(device, batch, pass, render_passes.next().unwrap_or_default()),
                    // SAFETY: commands are being recorded, and no pass is open between steps.
                    Step::Transfer(transfer) => unsafe { transfer.record(device, self.commands) },
                    Step::Timestamp(segment) => {
                        let (pool, slot) = self.queries.place(*segment);
                        // SAFETY: the query was reset, and the queue has timestamps.
                        unsafe { device.raw.cmd_write_timestamp(self.commands, Stages::BOTTOM_OF_PIPE, pool, slot) };
                    }
                    Step::Acquire(_) | Step::Release(_) => {}
                }
            }
        }
        barriers.finish();
    }

    fn record_pass(&self, device: &Device, batch: &Batch, pass: &Pass, render_pass: vk::RenderPass) {
        let formats = &pass.targets.formats;
        let colors = formats.colors.iter().zip(pass.clear_colors).filter(|(format, _)| format.is_some());
        let clear_values: SmallVec<[_; MAX_COLOR_TARGETS + 1]> = colors
            .map(|(_, uint32)| vk::ClearValue { color: vk::ClearColorValue { uint32 } })
            .chain(formats.depth_stencil.map(|_| vk::ClearValue { depth_stencil: pass.clear_depth_stencil }))
            .collect();
        let info = vk::RenderPassBeginInfo::default()
            .render_pass(render_pass)
            .framebuffer(**pass.targets.framebuffer)
            .render_area(pass.targets.area.into())
            .clear_values(if pass.operations.cleared == 0 { &[] } else { &clear_values });
        // SAFETY: the framebuffer was made for these formats, and the attachments are in their layouts.
        unsafe {
            device.raw.cmd_begin_render_pass(self.commands, &info, vk::SubpassContents::INLINE);
            command::record(device, self.commands, batch, pass, &self.queries);
            device.raw.cmd_end_render_pass(self.commands);
        }
    }

    /// Tells whether the batch has finished, and if so adds its results to its queries.
    pub fn collect(&self, device: &Device, batch: &Batch) -> VkResult<bool> {
        // SAFETY: the fence is alive.
        if !unsafe { device.raw.get_fence_status(**self.fence) }? {
            return Ok(false);
        }
        self.queries.collect(device, &batch.segments).map(|()| true)
    }
}

fn new_fence(device: &Arc<Device>) -> Result<Arc<Owned<vk::Fence>>> {
    // SAFETY: the default structure is valid.
    unsafe { Owned::new(device, &Default::default()) }.map(Arc::new)
}

/// How many of the first steps can share a barrier. A GPU drains at each, which makes loading slow.
fn independent_steps(steps: &[Step]) -> usize {
    /// Each step is compared with all before it.
    const LIMIT: usize = 32;
    let are_independent = |this: &Step, that: &Step| match (this, that) {
        (Step::Transfer(this), Step::Transfer(that)) => this.is_independent_of(that),
        _ => false,
    };
    let joins = |&index: &usize| steps[..index].iter().all(|earlier| are_independent(earlier, &steps[index]));
    (0..steps.len().min(LIMIT)).take_while(joins).count()
}

fn prepare<'a>(device: &Device, barriers: &mut Barriers<'a>, batch: &'a Batch, step: &'a Step) {
    match step {
        Step::Pass(pass) => {
            prepare_resources(device, barriers, batch, pass);
            prepare_attachments(barriers, pass);
        }
        Step::Transfer(transfer) => transfer.prepare(barriers),
        Step::Timestamp(_) => {}
        Step::Acquire(image) => barriers.acquire(image),
        Step::Release(image) => {
            let access = Access::read(Stages::BOTTOM_OF_PIPE, AccessFlags::empty());
            barriers.image(image, 0..1, access.in_layout(ImageLayout::PRESENT_SRC_KHR), false);
        }
    }
}

fn prepare_resources<'a>(device: &Device, barriers: &mut Barriers<'a>, batch: &'a Batch, pass: &Pass) {
    let mut stages = Stages::DRAW_INDIRECT | Stages::VERTEX_INPUT | Stages::VERTEX_SHADER | Stages::FRAGMENT_SHADER;
    if device.has(Features::GEOMETRY_SHADER) {
        stages |= Stages::GEOMETRY_SHADER;
    }
    if device.has(Features::TESSELLATION_SHADER) {
        stages |= Stages::TESSELLATION_CONTROL_SHADER | Stages::TESSELLATION_EVALUATION_SHADER;
    }
    let mut reads = AccessFlags::INDIRECT_COMMAND_READ
        | AccessFlags::INDEX_READ
        | AccessFlags::VERTEX_ATTRIBUTE_READ
        | AccessFlags::UNIFORM_READ
        | AccessFlags::SHADER_READ;
    if device.has(Features::FEEDBACK_DRAW) {
        reads |= AccessFlags::TRANSFORM_FEEDBACK_COUNTER_READ_EXT;
    }
    let buffers = &batch.buffers[pass.buffers.clone()];
    for used in buffers.iter().filter(|used| !used.writes) {
        barriers.buffer(&used.buffer, Access::read(stages, reads));
    }
    // Drivers differ in the stage at which they read the counters.
    let feedback = Access::read(
        Stages::TRANSFORM_FEEDBACK_EXT | Stages::DRAW_INDIRECT,
        AccessFlags::TRANSFORM_FEEDBACK_COUNTER_READ_EXT,
    )
    .and_write(AccessFlags::TRANSFORM_FEEDBACK_WRITE_EXT | AccessFlags::TRANSFORM_FEEDBACK_COUNTER_WRITE_EXT);
    for used in buffers.iter().filter(|used| used.writes) {
        barriers.buffer(&used.buffer, feedback);
    }
    let sampled = Access::read(pass.resource_stages | Stages::FRAGMENT_SHADER, AccessFlags::SHADER_READ);
    for view in &batch.views[pass.views.clone()] {
        barriers.image(view.image(), view.levels(), sampled.in_layout(ImageLayout::SHADER_READ_ONLY_OPTIMAL), false);
    }
}

fn prepare_attachments<'a>(barriers: &mut Barriers<'a>, pass: &'a Pass) {
    let targets = &pass.targets;
    let mut prepare = |attachment: &'a Attachment, access, bits: u16| {
        let size = attachment.image.description().level_size(attachment.level);
        let is_covered = size == [targets.area.width, targets.area.height, targets.layers];
        let overwrites = is_covered && pass.operations.cleared & bits == bits;
        barriers.image(&attachment.image, attachment.level..attachment.level + 1, access, overwrites);
    };
    let color = Access::read(Stages::COLOR_ATTACHMENT_OUTPUT, AccessFlags::COLOR_ATTACHMENT_READ)
        .and_write(AccessFlags::COLOR_ATTACHMENT_WRITE)
        .in_layout(ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
    let colors = &targets.description.colors;
    for (index, attachment) in colors.iter().enumerate() {
        let Some(attachment) = attachment else { continue };
        // Layers of one level share its state.
        let shares_state = |other: &Attachment| other.image == attachment.image && other.level == attachment.level;
        if !colors[..index].iter().flatten().any(shares_state) {
            prepare(attachment, color, 1 << index);
        }
    }
    if let Some(attachment) = &targets.description.depth_stencil {
        let stages = Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS;
        let access = Access::read(stages, AccessFlags::DEPTH_STENCIL_ATTACHMENT_READ)
            .and_write(AccessFlags::DEPTH_STENCIL_ATTACHMENT_WRITE)
            .in_layout(ImageLayout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL);
        let bits =
            DEPTH_BIT * u16::from(targets.formats.has_depth()) + STENCIL_BIT * u16::from(targets.formats.has_stencil());
        prepare(attachment, access, bits);
    }
}
