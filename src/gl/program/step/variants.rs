//! The back end programs of one combination: one for each key that its stages can tell apart.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tachylite_glsl::{Dimension, Stage};
use tachylite_shader::{self as shader, Key, Layout};
use tachylite_vulkan::{self as vulkan, ProgramDescription, ResourceBinding, ResourceKind, StageDescription};

use super::upload::StageUniforms;
use crate::debug::SlowPath;
use crate::program::executable::StageCode;
use crate::program::{cache, dump};
use crate::{Context, GlError, Result};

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

    #[inline]
    fn was_chosen_by(&self, key: &Key) -> bool {
        self.chosen.as_ref().is_some_and(|(last_key, _)| last_key == key)
    }
}

impl Context {
    /// Chooses the variant of the selected stages for `key`. Returns whether that is another one than the last.
    #[inline]
    pub(super) fn choose_variant(&mut self, variants: &mut Variants, layout: &Layout, key: Key) -> Result<bool> {
        if variants.was_chosen_by(&key) {
            return Ok(false);
        }
        self.draw.shader_lookups += 1;
        let keys: StageKeys = layout.modules().map(|module| layout.normalize(module.stage, &key)).collect();
        let index = match variants.indices.get(&keys) {
            Some(&index) => index,
            None => self.add_variant(variants, layout, keys)?,
        };
        Ok(variants.chosen.replace((key, index)).is_none_or(|(_, last_index)| last_index != index))
    }

    #[cold]
    fn add_variant(&mut self, variants: &mut Variants, layout: &Layout, keys: StageKeys) -> Result<usize> {
        let codes: Vec<&StageCode> =
            self.program.step.selection.stages.iter().flatten().map(|chosen| &*chosen.code).collect();
        if !variants.variants.is_empty() {
            let reason = format_args!("{} is translated again for other state: {keys:?}", codes[0].label);
            self.debug.report_slow_path(SlowPath::ShaderVariant, reason);
        }
        let mut stages = Vec::new();
        for (stage, key) in layout.modules().map(|module| module.stage).zip(&keys) {
            let lowered = match variants.lowered.entry((stage, key.clone())) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(Arc::new(self.lower(layout, &codes, stage, key)?)),
            };
            stages.push((stage, lowered.clone()));
        }
        let descriptions: Vec<_> = stages.iter().map(|(stage, lowered)| describe(*stage, lowered)).collect();
        let color_outputs = keys.last().map_or(0, |fragment| fragment.color_outputs);
        let description = ProgramDescription { stages: &descriptions, resources: &resources(layout), color_outputs };
        let index = variants.variants.len();
        variants.variants.push(Variant {
            program: vulkan::Program::new(&self.device, &description)?,
            uniforms: stages.iter().filter_map(|(stage, lowered)| StageUniforms::new(*stage, lowered)).collect(),
            last_upload: 0,
        });
        variants.indices.insert(keys, index);
        Ok(index)
    }

    /// Translates one stage of `layout`, which joins `codes`.
    fn lower(&self, layout: &Layout, codes: &[&StageCode], stage: Stage, key: &Key) -> Result<shader::Variant> {
        let code = codes.iter().find(|code| code.module.stage >= stage).unwrap_or(&codes[0]);
        let digest = || {
            let digests: Vec<u128> = codes.iter().map(|code| code.digest()).collect();
            cache::digest((digests, self.program.target, stage, key))
        };
        let lower = || {
            log::debug!("translating the {stage} stage of {}", code.label);
            shader::lower(layout, stage, key)
        };
        let lowered = cache::get_or_compute(digest, lower).map_err(GlError::invalid_operation)?;
        dump::spirv(&code.label, stage, &lowered.spirv);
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
