//! A set of shader stages, and the pipelines that have been compiled from them.

use std::sync::Arc;

use ash::vk;
use parking_lot::Mutex;
use rspirv::spirv::{Capability, Op};
use rustc_hash::FxHashMap;

use super::ahead::Unused;
use super::{Layout, PipelineKey, create};
use crate::device::{Owned, free_objects};
use crate::error::require;
use crate::resource::{Mark, compare_by_identity, unique_id};
use crate::{Device, Error, Features, ProgramDescription, Result, STAGE_COUNT, Stage, StageDescription};

/// Far above any real program's number of bindings and descriptors.
const RESOURCE_LIMIT: u32 = 1024;

#[derive(Clone)]
pub struct Program(pub(crate) Arc<ProgramInner>);
compare_by_identity!(Program);

pub(crate) struct ProgramInner {
    pub(super) device: Arc<Device>,
    pub(super) modules: Vec<(Stage, Owned<vk::ShaderModule>)>,
    pub id: u64,
    pub layout: Arc<Layout>,
    pub buffer_sizes: [u32; STAGE_COUNT],
    /// Set 1's descriptors are numbered through all of its bindings. This has each binding's first one and count.
    slots: Vec<(u32, u32)>,
    pub slot_count: usize,
    /// The stages that read set 1.
    pub resource_stages: vk::PipelineStageFlags,
    pub color_outputs: u8,
    /// Whether the primitives that are rasterized may differ from those drawn.
    pub changes_primitives: bool,
    pub tessellates: bool,
    /// How many viewports its primitives can go to.
    pub viewports: u32,
    /// Whether it is one of the back end's own.
    pub(super) is_helper: bool,
    pub mark: Mark,
    pipelines: Mutex<Pipelines>,
}

#[derive(Default)]
struct Pipelines {
    by_key: FxHashMap<PipelineKey, vk::Pipeline>,
    /// Held while no draw has asked for any of them.
    unused: Option<Unused>,
}

impl Program {
    /// The modules must be valid SPIR-V for Vulkan 1.1, and use only the resources described.
    pub fn new(device: &Arc<Device>, description: &ProgramDescription) -> Result<Self> {
        Self::create(device, description, false)
    }

    pub(super) fn create(device: &Arc<Device>, description: &ProgramDescription, is_helper: bool) -> Result<Self> {
        let mut modules = Vec::new();
        let mut buffer_sizes = [0; STAGE_COUNT];
        for stage in description.stages {
            let supported = match stage.stage {
                Stage::Vertex | Stage::Fragment => true,
                Stage::Geometry => device.has(Features::GEOMETRY_SHADER),
                Stage::TessellationControl | Stage::TessellationEvaluation => device.has(Features::TESSELLATION_SHADER),
                Stage::Compute => false,
            };
            if !supported {
                return Err(Error::Unsupported("this shader stage"));
            }
            let is_new = modules.iter().all(|(other, _)| *other != stage.stage);
            require(is_new && !stage.spirv.is_empty(), "a stage is empty or repeated")?;
            // SAFETY: the caller's compiler makes valid modules.
            let module = unsafe { Owned::new(device, &vk::ShaderModuleCreateInfo::default().code(stage.spirv)) }?;
            modules.push((stage.stage, module));
            buffer_sizes[stage.stage as usize] = stage.buffer_size;
        }
        let has_stage = |wanted| description.stages.iter().any(|stage| stage.stage == wanted);
        require(has_stage(Stage::Vertex), "a program has no vertex stage")?;
        let tessellates = has_stage(Stage::TessellationEvaluation);
        require(tessellates == has_stage(Stage::TessellationControl), "a program has only one tessellation stage")?;
        let descriptors: u64 = description.resources.iter().map(|resource| u64::from(resource.count)).sum();
        let last_binding = description.resources.iter().map(|resource| resource.binding).max().unwrap_or(0);
        require(descriptors.max(last_binding.into()) <= RESOURCE_LIMIT.into(), "a program has too many resources")?;

        let layout = Layout::new(device, description)?;
        let (mut slots, mut slot_count) = (vec![(0, 0); last_binding as usize + 1], 0);
        for binding in &layout.resources.bindings {
            slots[binding.number as usize] = (slot_count, binding.count);
            slot_count += binding.count;
        }
        let readers = description.resources.iter().fold(0, |stages, resource| stages | resource.stages);
        let present = modules.iter().fold(0, |stages, (stage, _)| stages | 1 << *stage as u8);
        // The bits of the shaders' pipeline stages are in `Stage`'s order too.
        let resource_stages = u32::from(readers & present) * vk::PipelineStageFlags::VERTEX_SHADER.as_raw();
        Ok(Self(Arc::new(ProgramInner {
            device: device.clone(),
            modules,
            id: unique_id(),
            layout,
            buffer_sizes,
            slots,
            slot_count: slot_count as usize,
            resource_stages: vk::PipelineStageFlags::from_raw(resource_stages),
            color_outputs: if has_stage(Stage::Fragment) { description.color_outputs } else { 0 },
            changes_primitives: tessellates || has_stage(Stage::Geometry),
            tessellates,
            viewports: if description.stages.iter().any(selects_viewport) { device.limits().viewports } else { 1 },
            is_helper,
            mark: Mark::default(),
            pipelines: Mutex::default(),
        })))
    }

    /// The number of a descriptor of set 1, if the program has it.
    #[inline]
    pub(crate) fn slot(&self, binding: u32, element: u32) -> Option<usize> {
        let &(first, count) = self.0.slots.get(binding as usize)?;
        (element < count).then(|| (first + element) as usize)
    }

    /// The pipeline for `key`, which lives as long as the program. A compile adds one to `compiled`.
    pub(crate) fn pipeline(&self, key: &PipelineKey, compiled: &mut u64) -> Result<vk::Pipeline> {
        let (pipeline, is_new) = self.find_or_compile(key, None)?;
        if is_new {
            *compiled += 1;
            self.0.device.caches.guesses.learn(self, key);
        }
        Ok(pipeline)
    }

    /// Also tells whether the pipeline is new. A draw gives no `unused`.
    pub(super) fn find_or_compile(&self, key: &PipelineKey, unused: Option<Unused>) -> Result<(vk::Pipeline, bool)> {
        let mut pipelines = self.0.pipelines.lock();
        if unused.is_none() || pipelines.by_key.is_empty() {
            pipelines.unused = unused;
        }
        if let Some(&pipeline) = pipelines.by_key.get(key) {
            return Ok((pipeline, false));
        }
        let pipeline = create::pipeline(&self.0, key)?;
        pipelines.by_key.insert(key.clone(), pipeline);
        Ok((pipeline, true))
    }
}

/// Looks at the capabilities, which come first in a module, after its header.
fn selects_viewport(stage: &StageDescription) -> bool {
    const HEADER_WORDS: usize = 5;
    let instructions = stage.spirv.get(HEADER_WORDS..).unwrap_or_default().chunks_exact(2);
    let mut capabilities = instructions.take_while(|words| words[0] == 2 << 16 | Op::Capability as u32);
    stage.stage != Stage::Fragment && capabilities.any(|words| words[1] == Capability::MultiViewport as u32)
}

impl Drop for ProgramInner {
    fn drop(&mut self) {
        for &pipeline in self.pipelines.get_mut().by_key.values() {
            // SAFETY: batches keep their programs, so the device has finished with the pipeline.
            free_objects(|| unsafe { self.device.raw.destroy_pipeline(pipeline, None) });
        }
    }
}
