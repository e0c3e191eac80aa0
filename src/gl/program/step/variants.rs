//! The back end programs of one combination: one for each key that its stages can tell apart.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tachylite_glsl::Stage;
use tachylite_shader::{Key, Layout};
use tachylite_vulkan as vulkan;

use super::upload::StageUniforms;
use crate::debug::SlowPath;
use crate::program::translate::{Lowered, StageKeys, Translation, stage_keys, translate};
use crate::{Context, Result};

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
    lowered: Lowered,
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
        let keys = stage_keys(layout, &key);
        let index = match variants.indices.get(&keys) {
            Some(&index) => index,
            None => self.add_variant(variants, layout, keys)?,
        };
        Ok(variants.chosen.replace((key, index)).is_none_or(|(_, last_index)| last_index != index))
    }

    #[cold]
    fn add_variant(&mut self, variants: &mut Variants, layout: &Layout, keys: StageKeys) -> Result<usize> {
        let selection = &self.program.step.selection;
        let codes: Vec<_> = selection.stages.iter().flatten().map(|chosen| chosen.code.clone()).collect();
        let ahead = selection.executable(Stage::Vertex).and_then(|executable| executable.ahead.as_ref());
        let Translation { program, stages } = match ahead.and_then(|ahead| ahead.translation(layout, &codes, &keys)) {
            Some(translation) => translation,
            None => {
                if !variants.variants.is_empty() {
                    let reason = format_args!("{} is translated again for other state: {keys:?}", codes[0].label);
                    self.debug.report_slow_path(SlowPath::ShaderVariant, reason);
                }
                translate(&self.device, layout, &codes, &keys, &mut variants.lowered)?
            }
        };
        let uniforms = stages.iter().filter_map(|(stage, lowered)| StageUniforms::new(*stage, lowered)).collect();
        variants.lowered.extend(stages.into_iter().zip(&keys).map(|((stage, it), key)| ((stage, key.clone()), it)));
        variants.indices.insert(keys, variants.variants.len());
        variants.variants.push(Variant { program, uniforms, last_upload: 0 });
        Ok(variants.variants.len() - 1)
    }
}
