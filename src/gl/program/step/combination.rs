//! The sets of stages that a context has drawn with.
//!
//! An entry does not keep its stages alive. Entries whose code has died are swept out whenever the cache has doubled.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use tachylite_glsl::Stage;
use tachylite_glsl::ir::{BuiltIn, GeometryLayout, Interpolation, Primitive};
use tachylite_shader::{Layout, Target};

use super::discard::Discards;
use super::select::{ChosenStages, Origin, serial};
use super::variants::Variants;
use crate::program::executable::{StageCode, next_serial};
use crate::{GlError, Result};

const FIRST_SWEEP: usize = 16;

/// One code for each stage of a draw, joined.
pub(crate) struct Combination {
    /// Unique in the process.
    pub serial: u64,
    pub layout: Layout,
    pub has_fixed_vertex_stage: bool,
    /// Whether a stage can tell when draws are merged.
    pub reads_draw_ids: bool,
    /// Whether the provoking vertex matters, even with smooth shading.
    pub has_flat_varyings: bool,
    /// What leaves the evaluation stage.
    pub tessellation: Option<Primitive>,
    pub geometry: Option<GeometryLayout>,
    pub writes_viewport_index: bool,
}

/// The serial number of each stage's code, or zero.
type Identity = [u64; Stage::COUNT];

pub(super) struct Entry {
    pub combination: Arc<Combination>,
    pub variants: Variants,
    pub discards: Discards,
    identity: Identity,
    codes: Vec<Weak<StageCode>>,
}

#[derive(Default)]
pub(super) struct Cache {
    pub entries: Vec<Entry>,
    indices: FxHashMap<Identity, usize>,
    survivors: usize,
}

impl Cache {
    /// The index of the stages' entry. Indices that were returned earlier may now be wrong.
    pub fn find_or_add(&mut self, stages: &ChosenStages, target: &Target) -> Result<usize> {
        let identity = std::array::from_fn(|stage| serial(&stages[stage]));
        if let Some(&index) = self.indices.get(&identity) {
            return Ok(index);
        }
        let combination = Arc::new(Combination::new(stages, target)?);
        if self.entries.len() >= FIRST_SWEEP.max(2 * self.survivors) {
            self.sweep();
        }
        let codes = stages.iter().flatten().map(|chosen| Arc::downgrade(&chosen.code)).collect();
        self.indices.insert(identity, self.entries.len());
        self.entries.push(Entry {
            combination,
            variants: Variants::default(),
            discards: Discards::default(),
            identity,
            codes,
        });
        Ok(self.entries.len() - 1)
    }

    fn sweep(&mut self) {
        self.entries.retain(|entry| entry.codes.iter().all(|code| code.strong_count() > 0));
        self.indices = self.entries.iter().enumerate().map(|(index, entry)| (entry.identity, index)).collect();
        self.survivors = self.entries.len();
    }
}

impl Combination {
    fn new(stages: &ChosenStages, target: &Target) -> Result<Self> {
        let modules: Vec<_> = stages.iter().flatten().map(|chosen| chosen.code.module.clone()).collect();
        let layout = Layout::new(&modules, target).map_err(GlError::invalid_operation)?;
        let mut fragment_inputs =
            modules.iter().filter(|module| module.stage == Stage::Fragment).flat_map(|it| it.inputs());
        Ok(Self {
            serial: next_serial(),
            has_fixed_vertex_stage: stages[Stage::Vertex as usize]
                .as_ref()
                .is_some_and(|it| it.origin == Origin::Fixed),
            reads_draw_ids: layout.reads_draw_ids(),
            has_flat_varyings: fragment_inputs.any(|(_, _, input)| input.interpolation == Some(Interpolation::Flat)),
            tessellation: modules.iter().find_map(|module| Some(module.layout.tessellation?.output())),
            writes_viewport_index: modules.iter().any(|module| module.writes(BuiltIn::ViewportIndex)),
            geometry: modules.iter().find_map(|module| module.layout.geometry),
            layout,
        })
    }
}
