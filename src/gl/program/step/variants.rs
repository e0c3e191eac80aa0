//! The back end programs of one combination: one for each key that its stages can tell apart.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tachylite_glsl::{Dimension, Stage};
use tachylite_shader::{self as shader, Key, Layout};
use tachylite_vulkan::{self as vulkan, Device, ProgramDescription, ResourceBinding, ResourceKind, StageDescription};

use super::combination::Combination;
use super::upload::StageUniforms;
use crate::program::dump;
use crate::{GlError, Result};

/// Each stage's normalised key, in pipeline order.
type StageKeys = SmallVec<[Key; 3]>;

pub(super) struct Variant {
    pub program: vulkan::Program,
    pub uniforms: SmallVec<[StageUniforms; 2]>,
    /// When its built-in values were last brought up to date, on the clock of `History`.
    pub last_upload: u64,
}

#[derive(Default)]
pub(super) struct Variants {
    variants: Vec<Variant>,
    indices: FxHashMap<StageKeys, usize>,
    /// A stage is lowered once for all the variants in which only other stages differ.
    lowered: FxHashMap<(Stage, Key), Arc<shader::Variant>>,
    /// The last key, as it was given, and its variant.
    chosen: Option<(Key, usize)>,
}

impl Variants {
    #[inline]
    pub fn chosen(&mut self) -> Option<&mut Variant> {
        self.variants.get_mut(self.chosen.as_ref()?.1)
    }

    /// Returns whether that is another variant than the last.
    #[inline]
    pub fn choose(&mut self, device: &Arc<Device>, combination: &Combination, key: Key) -> Result<bool> {
        if self.chosen.as_ref().is_some_and(|(last_key, _)| *last_key == key) {
            return Ok(false);
        }
        let layout = &combination.layout;
        let keys: StageKeys = layout.modules().map(|module| layout.normalize(module.stage, &key)).collect();
        let index = match self.indices.get(&keys) {
            Some(&index) => index,
            None => self.add(device, combination, keys)?,
        };
        Ok(self.chosen.replace((key, index)).is_none_or(|(_, last_index)| last_index != index))
    }

    #[cold]
    fn add(&mut self, device: &Arc<Device>, combination: &Combination, keys: StageKeys) -> Result<usize> {
        let layout = &combination.layout;
        let mut stages = Vec::new();
        for ((module, key), label) in layout.modules().zip(&keys).zip(&combination.labels) {
            stages.push((module.stage, self.lower(layout, module.stage, key, label)?));
        }
        let descriptions: Vec<_> = stages.iter().map(|(stage, lowered)| describe(*stage, lowered)).collect();
        let color_outputs = keys.last().map_or(0, |fragment| fragment.color_outputs);
        let description = ProgramDescription { stages: &descriptions, resources: &resources(layout), color_outputs };
        self.variants.push(Variant {
            program: vulkan::Program::new(device, &description)?,
            uniforms: stages.iter().filter_map(|(stage, lowered)| StageUniforms::new(*stage, lowered)).collect(),
            last_upload: 0,
        });
        self.indices.insert(keys, self.variants.len() - 1);
        Ok(self.variants.len() - 1)
    }

    fn lower(&mut self, layout: &Layout, stage: Stage, key: &Key, label: &str) -> Result<Arc<shader::Variant>> {
        let identity = (stage, key.clone());
        if let Some(lowered) = self.lowered.get(&identity) {
            return Ok(lowered.clone());
        }
        log::debug!("translating the {stage} stage of {label} for {key:?}");
        let lowered = Arc::new(shader::lower(layout, stage, key).map_err(|error| {
            log::error!("the {stage} stage of {label}: {error}");
            GlError::invalid_operation(error)
        })?);
        dump::spirv(label, stage, &lowered.spirv);
        self.lowered.insert(identity, lowered.clone());
        Ok(lowered)
    }
}

pub(super) fn back_end_stage(stage: Stage) -> vulkan::Stage {
    match stage {
        Stage::Vertex => vulkan::Stage::Vertex,
        Stage::TessellationControl => vulkan::Stage::TessellationControl,
        Stage::TessellationEvaluation => vulkan::Stage::TessellationEvaluation,
        Stage::Geometry => vulkan::Stage::Geometry,
        Stage::Fragment => vulkan::Stage::Fragment,
        Stage::Compute => vulkan::Stage::Compute,
    }
}

fn describe(stage: Stage, lowered: &shader::Variant) -> StageDescription<'_> {
    StageDescription {
        stage: back_end_stage(stage),
        spirv: &lowered.spirv,
        push_offset: lowered.push.offset,
        push_size: lowered.push.size,
        buffer_size: lowered.buffer.size,
    }
}

fn resources(layout: &Layout) -> Vec<ResourceBinding> {
    let resource =
        |binding, kind, stage| ResourceBinding { binding, kind, count: 1, stages: 1 << back_end_stage(stage) as u8 };
    let textures = layout.textures.iter().map(|texture| {
        let is_buffer = texture.sampler.dimension == Dimension::Buffer;
        resource(
            texture.binding,
            if is_buffer { ResourceKind::TexelBuffer } else { ResourceKind::Texture },
            texture.stage,
        )
    });
    let blocks = layout.blocks.iter().map(|block| resource(block.binding, ResourceKind::UniformBlock, block.stage));
    textures.chain(blocks).collect()
}
