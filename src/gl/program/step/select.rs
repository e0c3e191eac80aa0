//! Chooses each stage's code: GLSL if a program has the stage, else an enabled assembly program, else fixed function.

use std::ptr;
use std::sync::Arc;

use tachylite_glsl::Stage;

use super::built_in::{InternalShader, NO_OUTPUT};
use super::combination::Combination;
use crate::program::executable::{Executable, StageCode};
use crate::program::validation::{check_pipeline, check_samplers};
use crate::program::values::Time;
use crate::{Context, Dirty, Feature, GlError, Result};

/// The layer's own shaders, in place of the stages that the state selects.
///
/// With a vertex override the primitives are rectangles of the window, with depths from 0 to 1. They meet no geometry
/// stage and none of the state of vertices, points, lines or polygons, but all the state of fragments.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overrides {
    pub vertex: Option<&'static InternalShader>,
    pub fragment: Option<&'static InternalShader>,
}

impl Overrides {
    pub const NONE: Self = Self { vertex: None, fragment: None };
}

impl PartialEq for Overrides {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let addresses =
            |overrides: &Self| [overrides.vertex, overrides.fragment].map(|shader| shader.map(ptr::from_ref));
        addresses(self) == addresses(other)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Program,
    Assembly,
    Fixed,
    Internal,
}

pub(super) struct Chosen {
    pub origin: Origin,
    pub code: Arc<StageCode>,
    /// Has the values of the code's uniforms. Assembly has none.
    pub executable: Option<Arc<Executable>>,
    /// When its samplers were last checked.
    bindings_seen: Time,
}

impl Chosen {
    fn new(origin: Origin, executable: &Arc<Executable>, stage: Stage) -> Option<Self> {
        let code = executable.stage(stage)?.clone();
        Some(Self { origin, code, executable: Some(executable.clone()), bindings_seen: 0 })
    }
}

/// Indexed by stage.
pub(super) type ChosenStages = [Option<Chosen>; Stage::COUNT];

#[derive(Default)]
pub(super) struct Selection {
    pub stages: ChosenStages,
    pub overrides: Overrides,
    /// The index of its combination in the cache.
    pub entry: usize,
    /// What can change the choice. It is empty while there is none, so that each draw tries again.
    dependencies: Dirty,
}

impl Selection {
    #[inline]
    pub fn executable(&self, stage: Stage) -> Option<&Executable> {
        self.stages[stage as usize].as_ref()?.executable.as_deref()
    }

    pub fn origin(&self, stage: Stage) -> Option<Origin> {
        self.stages[stage as usize].as_ref().map(|chosen| chosen.origin)
    }

    /// Whether a sampler's unit or a block's binding has changed since the last call.
    #[inline]
    fn notice_bindings(&mut self) -> bool {
        let mut changed = false;
        for chosen in self.stages.iter_mut().flatten().filter(|chosen| chosen.origin == Origin::Program) {
            let time = chosen.executable.as_ref().map_or(0, |executable| executable.values.bindings_changed());
            changed |= std::mem::replace(&mut chosen.bindings_seen, time) != time;
        }
        changed
    }

    fn check_samplers(&mut self) -> Result<()> {
        let programs = self.stages.iter().flatten().filter(|chosen| chosen.origin == Origin::Program);
        let mut previous = ptr::null();
        let distinct = programs.filter_map(|chosen| chosen.executable.as_deref());
        let distinct =
            distinct.filter(|&executable| !ptr::eq(std::mem::replace(&mut previous, executable), executable));
        check_samplers(distinct).map_err(|reason| {
            self.dependencies = Dirty::empty();
            GlError::invalid_operation(reason)
        })
    }
}

impl Context {
    /// Chooses the stages of the next draw, and raises the errors that they give it. False means that there is nothing
    /// to draw with, which is no error. The dirty bits may be cleared at any time after this.
    #[inline]
    pub(crate) fn select_program(&mut self, overrides: Overrides) -> Result<bool> {
        self.follow_links();
        self.program.step.changed |= self.dirty;
        let Selection { dependencies, overrides: last_overrides, .. } = self.program.step.selection;
        let is_stale = dependencies.is_empty() || self.dirty.intersects(dependencies) || overrides != last_overrides;
        if is_stale && !self.select_again(overrides)? {
            return Ok(false);
        }
        let step = &mut self.program.step;
        if step.selection.notice_bindings() {
            step.changed |= Dirty::TEXTURES | Dirty::UNIFORM_BUFFERS;
            step.selection.check_samplers()?;
        }
        Ok(true)
    }

    /// Valid after `select_program` has returned true.
    #[inline]
    pub(crate) fn selected_program(&self) -> &Arc<Combination> {
        let step = &self.program.step;
        &step.combinations.entries[step.selection.entry].combination
    }

    fn select_again(&mut self, overrides: Overrides) -> Result<bool> {
        self.draw.shader_lookups += 1;
        let was_valid = !std::mem::take(&mut self.program.step.selection.dependencies).is_empty();
        let Some(stages) = self.choose_stages(overrides)? else { return Ok(false) };
        let step = &mut self.program.step;
        let serials = |stages: &ChosenStages| stages.each_ref().map(|chosen| chosen.as_ref().map(|it| it.code.serial));
        if !was_valid || serials(&stages) != serials(&step.selection.stages) {
            step.selection.entry = step.combinations.find_or_add(&stages, &self.program.target)?;
            step.selection.stages = stages;
            step.changed |= Dirty::PROGRAM;
        }
        let if_fixed =
            |stage, bits| if step.selection.origin(stage) == Some(Origin::Fixed) { bits } else { Dirty::empty() };
        step.selection.dependencies = Dirty::PROGRAM
            | if_fixed(Stage::Vertex, Dirty::FIXED_VERTEX)
            | if_fixed(Stage::Fragment, Dirty::FIXED_FRAGMENT | Dirty::TEXTURES | Dirty::TARGETS);
        step.selection.overrides = overrides;
        Ok(true)
    }

    /// Later stages are chosen first, since the fixed vertex stage computes only what they read.
    fn choose_stages(&mut self, overrides: Overrides) -> Result<Option<ChosenStages>> {
        self.check_bound_pipeline()?;
        let mut stages = ChosenStages::default();
        stages[Stage::Fragment as usize] = match overrides.fragment {
            Some(shader) => self.internal_stage(shader, Stage::Fragment)?,
            None => self.fragment_stage()?,
        };
        stages[Stage::Vertex as usize] = match overrides.vertex {
            Some(shader) => self.internal_stage(shader, Stage::Vertex)?,
            None => {
                for stage in [Stage::TessellationControl, Stage::TessellationEvaluation, Stage::Geometry] {
                    stages[stage as usize] = self.program_stage(stage);
                }
                // Its patches could go nowhere: neither the rasteriser nor transform feedback takes them.
                if let [_, Some(_), None, ..] = stages {
                    return Err(GlError::invalid_operation("a tessellation control stage needs an evaluation stage"));
                }
                self.vertex_stage(stages.iter().flatten().next())?
            }
        };
        if stages[Stage::Vertex as usize].is_none() {
            // Nothing is drawn, but the fragment stage still has its errors.
            check_samplers(self.stage_executable(Stage::Fragment).map(Arc::as_ref))
                .map_err(GlError::invalid_operation)?;
            return Ok(None);
        }
        Ok(Some(stages))
    }

    /// In the compatibility profile an empty pipeline is just fixed function.
    fn check_bound_pipeline(&self) -> Result<()> {
        match self.program.pipelines.bound().filter(|_| self.program.current.is_none()) {
            Some(pipeline) if pipeline.stages.iter().any(Option::is_some) || !self.has(Feature::Legacy) => {
                check_pipeline(pipeline, self.is_es()).map_err(GlError::invalid_operation)
            }
            _ => Ok(()),
        }
    }

    fn fragment_stage(&mut self) -> Result<Option<Chosen>> {
        match self.programmable_stage(Stage::Fragment)? {
            None if self.has(Feature::Legacy) => {
                Ok(Chosen::new(Origin::Fixed, self.fixed_fragment_shader()?, Stage::Fragment))
            }
            None => self.internal_stage(&NO_OUTPUT, Stage::Fragment),
            chosen => Ok(chosen),
        }
    }

    fn vertex_stage(&mut self, next: Option<&Chosen>) -> Result<Option<Chosen>> {
        match (self.programmable_stage(Stage::Vertex)?, next) {
            (None, Some(next)) if self.has(Feature::Legacy) => {
                Ok(Chosen::new(Origin::Fixed, self.fixed_vertex_shader(&next.code.module)?, Stage::Vertex))
            }
            (chosen, _) => Ok(chosen),
        }
    }

    /// Whether the stage runs the program's code, and not fixed function.
    pub(crate) fn has_programmable_stage(&mut self, stage: Stage) -> Result<bool> {
        self.follow_links();
        Ok(self.programmable_stage(stage)?.is_some())
    }

    fn programmable_stage(&mut self, stage: Stage) -> Result<Option<Chosen>> {
        if let Some(chosen) = self.program_stage(stage) {
            return Ok(Some(chosen));
        }
        let code = self.assembly_stage(stage)?;
        Ok(code.map(|code| Chosen { origin: Origin::Assembly, code, executable: None, bindings_seen: 0 }))
    }

    fn program_stage(&self, stage: Stage) -> Option<Chosen> {
        Chosen::new(Origin::Program, self.stage_executable(stage)?, stage)
    }

    fn internal_stage(&mut self, shader: &'static InternalShader, stage: Stage) -> Result<Option<Chosen>> {
        Ok(Chosen::new(Origin::Internal, self.internal_shader(shader, stage)?, stage))
    }
}
