//! What all variants of a set of stages agree on: varyings, vertex inputs, uniform areas and bindings.

mod normalize;
mod pairing;
mod pass_through;
mod resources;
pub(crate) mod uniforms;
pub(crate) mod varyings;

use std::sync::Arc;

use tachylite_glsl::ir::{BuiltIn, Module};
use tachylite_glsl::{DiscardCondition, Stage};

pub(crate) use resources::color_rows;
pub use resources::{Attribute, BlockBinding, ColorOutputs, TextureBinding, VertexInput};
use uniforms::Uniforms;
pub use uniforms::{Area, LayerUniform, Source, UniformCopy};
use varyings::Link;

use crate::Error;

/// What a layout needs to know of the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// The push constants that all stages share.
    pub push_constant_bytes: u32,
    /// The four-component locations that each stage can read for one vertex, indexed by stage.
    pub input_locations: [u32; Stage::COUNT],
    /// Those that it can write, of which the position takes one.
    pub output_locations: [u32; Stage::COUNT],
    /// Those that a control stage can write for a whole patch.
    pub patch_locations: u32,
    /// Without clip distances, the fragment stage discards what user planes clip.
    pub clip_distances: bool,
    /// Whether stages after the vertex stage can give a point its size. If not, it is one pixel.
    pub late_point_size: bool,
}

impl Default for Target {
    /// What every Vulkan device has.
    fn default() -> Target {
        Target {
            push_constant_bytes: 128,
            input_locations: [16; Stage::COUNT],
            output_locations: [16; Stage::COUNT],
            patch_locations: 30,
            clip_distances: false,
            late_point_size: false,
        }
    }
}

/// Stages joined into a pipeline. They may come from different programs, fixed function or assembly.
#[derive(Debug)]
pub struct Layout {
    /// In the order of their locations, which are dense. A draw feeds all of them.
    pub vertex_inputs: Vec<VertexInput>,
    /// The first bindings of set 1, in order.
    pub textures: Vec<TextureBinding>,
    /// The bindings of set 1 that follow the textures.
    pub blocks: Vec<BlockBinding>,
    pub color_outputs: ColorOutputs,
    /// Of a fragment stage whose uniforms can keep it from discarding.
    pub discard_condition: Option<DiscardCondition>,
    pub target: Target,
    stages: Vec<StageLayout>,
}

#[derive(Debug)]
pub(crate) struct StageLayout {
    pub module: Arc<Module>,
    pub uniforms: Uniforms,
    /// The varyings that it writes.
    pub link: Link,
}

impl Layout {
    /// Joins at most one module of each stage, in any order. An evaluation stage that has no control stage gets one.
    pub fn new(modules: &[Arc<Module>], target: &Target) -> Result<Layout, Error> {
        let mut modules = modules.to_vec();
        modules.extend(pass_through::control_stage(&modules).map(Arc::new));
        modules.sort_by_key(|module| module.stage);
        let mut stages = Vec::with_capacity(modules.len());
        for (index, uniforms) in uniforms::place(&modules, target.push_constant_bytes).into_iter().enumerate() {
            let link = Link::new(&modules[index], modules.get(index + 1).map(Arc::as_ref), target)?;
            stages.push(StageLayout { module: modules[index].clone(), uniforms, link });
        }
        let module = |stage| modules.iter().find(|module| module.stage == stage).map(Arc::as_ref);
        let textures = resources::textures(&modules);
        Ok(Layout {
            vertex_inputs: module(Stage::Vertex).map(resources::vertex_inputs).unwrap_or_default(),
            blocks: resources::blocks(&modules, textures.len() as u32),
            textures,
            color_outputs: module(Stage::Fragment).map(ColorOutputs::new).unwrap_or_default(),
            discard_condition: module(Stage::Fragment).and_then(DiscardCondition::of),
            target: *target,
            stages,
        })
    }

    /// The modules, in pipeline order.
    pub fn modules(&self) -> impl Iterator<Item = &Arc<Module>> {
        self.stages.iter().map(|stage| &stage.module)
    }

    /// Whether a stage reads a vertex, instance or primitive number, and so can tell when draws are merged.
    pub fn reads_draw_ids(&self) -> bool {
        let ids = [BuiltIn::VertexId, BuiltIn::InstanceId, BuiltIn::PrimitiveId];
        self.modules().any(|module| ids.iter().any(|&id| module.reads(id)))
    }

    /// Whether the layout made the control stage itself, so that it depends on the patch size and the default levels.
    pub fn passes_patches_through(&self) -> bool {
        self.stage(Stage::TessellationControl).is_some_and(|control| control.module.layout.patch_vertices.is_none())
    }

    pub(crate) fn stage(&self, stage: Stage) -> Option<&StageLayout> {
        self.stages.iter().find(|layout| layout.module.stage == stage)
    }

    /// The stage that writes `stage`'s inputs.
    pub(crate) fn producer(&self, stage: Stage) -> Option<&StageLayout> {
        self.stages.iter().rfind(|layout| layout.module.stage < stage)
    }

    /// Whether `stage` is the last one before the rasteriser.
    pub(crate) fn feeds_rasterizer(&self, stage: Stage) -> bool {
        self.producer(Stage::Fragment).is_some_and(|last| last.module.stage == stage)
    }
}
