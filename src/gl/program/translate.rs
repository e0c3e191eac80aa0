//! Makes one variant of a set of stages: SPIR-V for each, through the disk cache, and the back end's program.
//!
//! It needs no context, so a worker can do it ahead of the first draw.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tachylite_glsl::{Dimension, Stage};
use tachylite_shader::{self as shader, Key, Layout};
use tachylite_vulkan::{self as vulkan, Device, ProgramDescription, ResourceBinding, ResourceKind, StageDescription};

use super::environment::VALIDATE;
use super::executable::StageCode;
use super::{cache, dump};
use crate::{GlError, Result};

/// Each stage's normalised key, in pipeline order.
pub(super) type StageKeys = SmallVec<[Key; 3]>;

/// A stage is lowered once for all the variants in which only other stages differ.
pub(super) type Lowered = FxHashMap<(Stage, Key), Arc<shader::Variant>>;

#[derive(Clone)]
pub(super) struct Translation {
    pub program: vulkan::Program,
    /// In pipeline order.
    pub stages: Vec<(Stage, Arc<shader::Variant>)>,
}

pub(super) fn stage_keys(layout: &Layout, key: &Key) -> StageKeys {
    layout.modules().map(|module| layout.normalize(module.stage, key)).collect()
}

/// `layout` joins `codes`.
pub(super) fn translate(
    device: &Arc<Device>,
    layout: &Layout,
    codes: &[Arc<StageCode>],
    keys: &StageKeys,
    lowered: &mut Lowered,
) -> Result<Translation> {
    let mut stages = Vec::new();
    for (stage, key) in layout.modules().map(|module| module.stage).zip(keys) {
        let variant = match lowered.entry((stage, key.clone())) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Arc::new(lower(layout, codes, stage, key)?)),
        };
        stages.push((stage, variant.clone()));
    }
    let descriptions: Vec<_> = stages.iter().map(|(stage, lowered)| describe(*stage, lowered)).collect();
    let color_outputs = keys.last().map_or(0, |fragment| fragment.color_outputs);
    let description = ProgramDescription { stages: &descriptions, resources: &resources(layout), color_outputs };
    Ok(Translation { program: vulkan::Program::new(device, &description)?, stages })
}

fn lower(layout: &Layout, codes: &[Arc<StageCode>], stage: Stage, key: &Key) -> Result<shader::Variant> {
    // A control stage that the layout made goes by the name of the evaluation stage.
    let label = codes.iter().find(|code| code.module.stage >= stage).map_or("", |code| &code.label);
    let digest = || {
        let digests: Vec<u128> = codes.iter().map(|code| code.digest()).collect();
        cache::digest((digests, layout.target, stage, key))
    };
    let lower = || {
        log::debug!("translating the {stage} stage of {label}");
        shader::lower(layout, stage, key)
            .and_then(|variant| if *VALIDATE { variant.validated() } else { Ok(variant) })
            .inspect_err(|error| log::error!("{stage} stage: {error}"))
    };
    let lowered = cache::get_or_compute(digest, lower).map_err(GlError::invalid_operation)?;
    dump::spirv(label, stage, &lowered.spirv);
    Ok(lowered)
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
