//! Pipeline layouts, shared by value so that switching between programs of one shape rebinds nothing.

use std::sync::Arc;

use ash::vk;

use crate::device::Owned;
use crate::error::require;
use crate::resource::unique_id;
use crate::{Device, Error, Features, ProgramDescription, ResourceKind, Result, STAGE_COUNT, Stage};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Binding {
    pub number: u32,
    pub kind: vk::DescriptorType,
    pub count: u32,
    stages: vk::ShaderStageFlags,
}

pub(crate) struct SetLayout {
    pub handle: Owned<vk::DescriptorSetLayout>,
    pub id: u64,
    /// In order of their numbers.
    pub bindings: Vec<Binding>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct LayoutKey {
    sets: [u64; 2],
    push_ranges: [(u32, u32); STAGE_COUNT],
}

pub(crate) struct Layout {
    pub handle: Owned<vk::PipelineLayout>,
    /// Set 0: each stage's uniform buffer.
    pub uniforms: Arc<SetLayout>,
    /// Set 1.
    pub resources: Arc<SetLayout>,
    /// Each stage's offset and size in the push constants.
    pub push_ranges: [(u32, u32); STAGE_COUNT],
}

/// `Stage` is in the order of Vulkan's bits.
pub(crate) fn shader_stage(index: usize) -> vk::ShaderStageFlags {
    vk::ShaderStageFlags::from_raw(1 << index)
}

pub(crate) fn descriptor_type(kind: ResourceKind) -> vk::DescriptorType {
    match kind {
        ResourceKind::Texture => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
        ResourceKind::TexelBuffer => vk::DescriptorType::UNIFORM_TEXEL_BUFFER,
        ResourceKind::UniformBlock => vk::DescriptorType::UNIFORM_BUFFER,
    }
}

impl Layout {
    pub(super) fn new(device: &Arc<Device>, program: &ProgramDescription) -> Result<Arc<Self>> {
        let mut push_ranges = [(0, 0); STAGE_COUNT];
        let mut buffers = Vec::new();
        let kind = match device.has(Features::SOFTWARE_TUNING) {
            true => vk::DescriptorType::UNIFORM_BUFFER,
            false => vk::DescriptorType::UNIFORM_BUFFER_DYNAMIC,
        };
        for stage in program.stages {
            let end = stage.push_offset.saturating_add(stage.push_size);
            let fits = end <= device.limits().push_constant_size && (stage.push_offset | stage.push_size) % 4 == 0;
            require(stage.push_size == 0 || fits, "a push range is misaligned or too large")?;
            if stage.push_size != 0 {
                push_ranges[stage.stage as usize] = (stage.push_offset, stage.push_size);
            }
            if stage.buffer_size > device.limits().uniform_buffer_size {
                return Err(Error::Unsupported("this many uniforms"));
            }
            if stage.buffer_size != 0 {
                let stages = shader_stage(stage.stage as usize);
                buffers.push(Binding { number: stage.stage as u32, kind, count: 1, stages });
            }
        }
        let resources = program.resources.iter().filter(|resource| resource.count != 0).map(|resource| Binding {
            number: resource.binding,
            kind: descriptor_type(resource.kind),
            count: resource.count,
            stages: vk::ShaderStageFlags::from_raw(u32::from(resource.stages) & ((1 << Stage::Compute as u32) - 1)),
        });
        let (uniforms, resources) = (SetLayout::new(device, buffers)?, SetLayout::new(device, resources.collect())?);

        let key = LayoutKey { sets: [uniforms.id, resources.id], push_ranges };
        let mut cache = device.caches.layouts.lock();
        if let Some(layout) = cache.get(&key) {
            return Ok(layout.clone());
        }
        let ranges: Vec<_> = (push_ranges.iter().enumerate())
            .filter(|(_, (_, size))| *size != 0)
            .map(|(stage, &(offset, size))| vk::PushConstantRange { stage_flags: shader_stage(stage), offset, size })
            .collect();
        let sets = [*uniforms.handle, *resources.handle];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&ranges);
        // SAFETY: the ranges were checked, and the set layouts are alive.
        let handle = unsafe { Owned::new(device, &info) }?;
        Ok(cache.entry(key).or_insert(Arc::new(Self { handle, uniforms, resources, push_ranges })).clone())
    }
}

impl SetLayout {
    fn new(device: &Arc<Device>, mut bindings: Vec<Binding>) -> Result<Arc<Self>> {
        bindings.sort_by_key(|binding| binding.number);
        require(bindings.windows(2).all(|pair| pair[0].number != pair[1].number), "two resources share a binding")?;
        let mut cache = device.caches.set_layouts.lock();
        if let Some(layout) = cache.get(&bindings) {
            return Ok(layout.clone());
        }
        let describe = |binding: &Binding| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding.number)
                .descriptor_type(binding.kind)
                .descriptor_count(binding.count)
                .stage_flags(binding.stages)
        };
        let described: Vec<_> = bindings.iter().map(describe).collect();
        // SAFETY: the binding numbers are distinct.
        let handle = unsafe { Owned::new(device, &vk::DescriptorSetLayoutCreateInfo::default().bindings(&described)) }?;
        Ok(cache.entry(bindings.clone()).or_insert(Arc::new(Self { handle, id: unique_id(), bindings })).clone())
    }
}
