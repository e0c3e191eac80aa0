//! Descriptor sets, written once and found again by the ids of what they refer to.
//!
//! Ids are never reused, so a set whose resources have died is simply never found again. When there are too many
//! sets, all their pools retire together with the current batch.
//!
//! Streamed uniforms are found through dynamic offsets. But lavapipe maps and unmaps a page for each use of those, so
//! on a software rasterizer each change gets a set, which is written again once its batch has finished.

use std::collections::VecDeque;
use std::sync::Arc;

use ash::vk::{self, DescriptorType};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Recorder;
use super::state::Slot;
use crate::batch::{Batch, Command};
use crate::device::Owned;
use crate::error::require;
use crate::pipeline::{SetLayout, descriptor_type};
use crate::{BufferSlice, Device, Features, ResourceKind, Result, STAGE_COUNT};

const SETS_PER_POOL: u32 = 256;
/// Of each type; enough for the largest set.
const DESCRIPTORS_PER_POOL: u32 = 1024;
const POOL_LIMIT: usize = 32;

#[derive(Clone, Copy)]
enum Descriptor {
    Image(vk::DescriptorImageInfo),
    Texels(vk::BufferView),
    Buffer(vk::DescriptorBufferInfo),
}

#[derive(Default)]
pub(super) struct DescriptorCache {
    sets: FxHashMap<Box<[u64]>, vk::DescriptorSet>,
    /// Sets for one use: by layout those of earlier batches, oldest first and each with its batch's serial number.
    used: FxHashMap<u64, VecDeque<(vk::DescriptorSet, u64)>>,
    /// And those of the current batch, each with its layout.
    in_use: Vec<(vk::DescriptorSet, u64)>,
    pools: Vec<Owned<vk::DescriptorPool>>,
    /// What the last pool has left. Counting all types together errs on the safe side.
    free_sets: u32,
    free_descriptors: u32,
    /// The set being looked for: its key, and its contents in case it has to be written.
    key: Vec<u64>,
    contents: Vec<Descriptor>,
    pub allocated: u64,
}

impl DescriptorCache {
    pub fn into_pools(self) -> Vec<Owned<vk::DescriptorPool>> {
        self.pools
    }

    pub fn note_submission(&mut self, serial: u64) {
        for (set, layout) in self.in_use.drain(..) {
            self.used.entry(layout).or_default().push_back((set, serial));
        }
    }

    fn begin(&mut self, layout: &SetLayout) {
        self.key.clear();
        self.contents.clear();
        self.key.push(layout.id);
    }

    fn add(&mut self, key: &[u64], descriptor: Descriptor) {
        self.key.extend_from_slice(key);
        self.contents.push(descriptor);
    }

    fn add_buffer(&mut self, slice: &BufferSlice, offset: u64, range: u64) {
        let info = vk::DescriptorBufferInfo { buffer: slice.buffer.handle(), offset, range };
        self.add(&[slice.buffer.0.id, offset, range], Descriptor::Buffer(info));
    }

    /// The set with the descriptors added since `begin`, which are one for each of the layout's.
    fn finish(&mut self, device: &Arc<Device>, batch: &mut Batch, layout: &SetLayout) -> Result<vk::DescriptorSet> {
        if let Some(&set) = self.sets.get(self.key.as_slice()) {
            return Ok(set);
        }
        let set = self.allocate(device, batch, layout)?;
        self.write(device, set, layout);
        self.sets.insert(self.key.as_slice().into(), set);
        Ok(set)
    }

    /// Like `finish`, for a set that is good only in the current batch.
    fn finish_for_one_use(
        &mut self,
        device: &Arc<Device>,
        batch: &mut Batch,
        layout: &SetLayout,
    ) -> Result<vk::DescriptorSet> {
        let is_idle =
            |used: &&mut VecDeque<(_, u64)>| used.front().is_some_and(|(_, serial)| device.has_retired(*serial));
        let set = match self.used.get_mut(&layout.id).filter(is_idle).and_then(VecDeque::pop_front) {
            Some((set, _)) => set,
            None => self.allocate(device, batch, layout)?,
        };
        self.write(device, set, layout);
        self.in_use.push((set, layout.id));
        Ok(set)
    }

    fn write(&self, device: &Device, set: vk::DescriptorSet, layout: &SetLayout) {
        let places =
            layout.bindings.iter().flat_map(|binding| (0..binding.count).map(move |element| (binding, element)));
        let writes: SmallVec<[_; 8]> = places
            .zip(&self.contents)
            .map(|((binding, element), descriptor)| {
                let write = vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(binding.number)
                    .dst_array_element(element)
                    .descriptor_type(binding.kind);
                match descriptor {
                    Descriptor::Image(info) => write.image_info(std::slice::from_ref(info)),
                    Descriptor::Texels(view) => write.texel_buffer_view(std::slice::from_ref(view)),
                    Descriptor::Buffer(info) => write.buffer_info(std::slice::from_ref(info)),
                }
            })
            .collect();
        // SAFETY: nothing uses the set, and each descriptor is alive and of its binding's type.
        unsafe { device.raw.update_descriptor_sets(&writes, &[]) };
    }

    fn allocate(&mut self, device: &Arc<Device>, batch: &mut Batch, layout: &SetLayout) -> Result<vk::DescriptorSet> {
        let descriptors = self.contents.len() as u32;
        if self.free_sets == 0 || self.free_descriptors < descriptors {
            self.add_pool(device, batch)?;
        }
        self.allocated += 1;
        self.free_sets -= 1;
        self.free_descriptors -= descriptors;
        let (pool, layouts) = (self.pools.last().map(|pool| **pool).unwrap_or_default(), [*layout.handle]);
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts);
        // SAFETY: the pool is this recorder's own, and has room.
        Ok(device.attempt(|| unsafe { device.raw.allocate_descriptor_sets(&info) })?[0])
    }

    fn add_pool(&mut self, device: &Arc<Device>, batch: &mut Batch) -> Result<()> {
        let sizes = [
            DescriptorType::UNIFORM_BUFFER_DYNAMIC,
            DescriptorType::UNIFORM_BUFFER,
            DescriptorType::UNIFORM_TEXEL_BUFFER,
            DescriptorType::COMBINED_IMAGE_SAMPLER,
        ]
        .map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: DESCRIPTORS_PER_POOL });
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL).pool_sizes(&sizes);
        // SAFETY: no count is zero.
        let pool = unsafe { Owned::new(device, &info) }?;
        if self.pools.len() >= POOL_LIMIT {
            self.sets.clear();
            self.used.clear();
            self.in_use.clear();
            batch.kept.push(Arc::new(std::mem::take(&mut self.pools)));
        }
        self.pools.push(pool);
        (self.free_sets, self.free_descriptors) = (SETS_PER_POOL, DESCRIPTORS_PER_POOL);
        Ok(())
    }
}

impl Recorder {
    /// Streams the uniform buffers that changed, and binds set 0.
    pub(super) fn send_uniforms(&mut self) -> Result<()> {
        let (Some(pass), Some(program)) = (&self.pass, &self.state.program) else { return Ok(()) };
        let layout = &program.0.layout;
        if layout.uniforms.bindings.is_empty() {
            return Ok(());
        }
        let is_dynamic = !self.device.has(Features::SOFTWARE_TUNING);
        self.descriptors.begin(&layout.uniforms);
        let mut offsets = [0; STAGE_COUNT];
        for (offset, binding) in offsets.iter_mut().zip(&layout.uniforms.bindings) {
            let stage = binding.number as usize;
            let (area, size) = (&mut self.state.uniforms[stage], program.0.buffer_sizes[stage]);
            let (slice, _) = match &mut area.streamed {
                Some(streamed) if streamed.1 >= size => streamed,
                stale => {
                    let alignment = self.device.limits().uniform_buffer_alignment;
                    let slice = self.draw_stream.write(&self.device, size as usize, alignment, |target| {
                        let (given, rest) = target.split_at_mut(area.bytes.len().min(target.len()));
                        given.copy_from_slice(&area.bytes[..given.len()]);
                        rest.fill(0);
                    })?;
                    stale.insert((slice, size))
                }
            };
            pass.read_buffer(&mut self.batch, &slice.buffer);
            self.descriptors.add_buffer(slice, if is_dynamic { 0 } else { slice.offset }, size.into());
            *offset = slice.offset as u32;
        }
        let (cache, batch, uniforms) = (&mut self.descriptors, &mut self.batch, &layout.uniforms);
        let (set, count) = match is_dynamic {
            true => (cache.finish(&self.device, batch, uniforms)?, uniforms.bindings.len() as u8),
            false => (cache.finish_for_one_use(&self.device, batch, uniforms)?, 0),
        };
        self.batch.commands.push(Command::Uniforms { layout: *layout.handle, set, offsets, count });
        Ok(())
    }

    /// Binds set 1.
    pub(super) fn send_resources(&mut self) -> Result<()> {
        if self.state.slots.is_empty() {
            return Ok(());
        }
        self.fill_empty_blocks()?;
        let (Some(pass), Some(program)) = (&self.pass, &self.state.program) else { return Ok(()) };
        let (layout, cache, batch) = (&program.0.layout, &mut self.descriptors, &mut self.batch);
        cache.begin(&layout.resources);
        let kinds = layout.resources.bindings.iter().flat_map(|binding| (0..binding.count).map(|_| binding.kind));
        for (slot, kind) in self.state.slots.iter().zip(kinds) {
            require(slot.kind().map(descriptor_type) == Some(kind), "a resource of the program is not set")?;
            match slot {
                Slot::Empty => {}
                Slot::Texture(view, sampler) => {
                    let view = self.snapshots.iter().find(|it| it.original == *view).map_or(view, |it| &it.copy);
                    let stand_in = self.stand_ins.view(view)?;
                    let view = stand_in.as_ref().unwrap_or(view);
                    let sampler = if view.0.filterable { sampler } else { sampler.unfiltered(&self.device)? };
                    pass.sample(batch, view);
                    pass.keep(batch, &sampler.0, &sampler.0.mark);
                    let image_layout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
                    let info = vk::DescriptorImageInfo {
                        sampler: *sampler.0.handle,
                        image_view: *view.0.handle,
                        image_layout,
                    };
                    cache.add(&[view.0.id, sampler.0.id], Descriptor::Image(info));
                }
                Slot::Texels(view) => {
                    pass.read_buffer(batch, view.buffer());
                    pass.keep(batch, &view.0, &view.0.mark);
                    cache.add(&[view.0.id], Descriptor::Texels(*view.0.handle));
                }
                Slot::Block { slice, size } => {
                    let alignment = self.device.limits().uniform_buffer_alignment;
                    require(slice.offset.is_multiple_of(alignment.into()), "a uniform block is misaligned")?;
                    pass.read_buffer(batch, &slice.buffer);
                    cache.add_buffer(slice, slice.offset, *size);
                }
            }
        }
        let set = cache.finish(&self.device, batch, &layout.resources)?;
        batch.commands.push(Command::Resources { layout: *layout.handle, set });
        Ok(())
    }

    /// A descriptor cannot have an empty range, so such blocks read zeros.
    fn fill_empty_blocks(&mut self) -> Result<()> {
        for index in 0..self.state.slots.len() {
            if let Slot::Block { size: 0, .. } = self.state.slots[index] {
                let buffer = self.zeros()?;
                self.state.slots[index] = Slot::Block { size: buffer.size(), slice: BufferSlice { buffer, offset: 0 } };
            }
        }
        Ok(())
    }
}

impl Slot {
    fn kind(&self) -> Option<ResourceKind> {
        match self {
            Self::Empty => None,
            Self::Texture(..) => Some(ResourceKind::Texture),
            Self::Texels(_) => Some(ResourceKind::TexelBuffer),
            Self::Block { .. } => Some(ResourceKind::UniformBlock),
        }
    }
}
