//! Chooses each stage's code: GLSL if a program has the stage, else an enabled assembly program, else fixed function.

use std::ptr;
use std::sync::Arc;

use smallvec::SmallVec;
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
}

impl Chosen {
    fn new(origin: Origin, executable: &Arc<Executable>, stage: Stage) -> Option<Self> {
        let code = executable.stage(stage)?.clone();
        Some(Self { origin, code, executable: Some(executable.clone()) })
    }
}

/// Indexed by stage.
pub(super) type ChosenStages = [Option<Chosen>; Stage::COUNT];

/// The serial number of a stage's code, or zero.
#[inline]
pub(super) fn serial(chosen: &Option<Chosen>) -> u64 {
    chosen.as_ref().map_or(0, |chosen| chosen.code.serial)
}

/// The first stage of each of the application's programs, and when its samplers were last checked.
type Watched = SmallVec<[(Stage, Time); 2]>;

fn programs(stages: &ChosenStages) -> Watched {
    let (mut watched, mut previous) = (Watched::new(), None);
    for chosen in stages.iter().flatten().filter(|chosen| chosen.origin == Origin::Program) {
        let executable = chosen.executable.as_ref().map(Arc::as_ptr);
        if std::mem::replace(&mut previous, executable) != executable {
            watched.push((chosen.code.module.stage, 0));
        }
    }
    watched
}

#[derive(Default)]
pub(super) struct Selection {
    pub stages: ChosenStages,
    watched: Watched,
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
        for (stage, seen) in &mut self.watched {
            let executable = self.stages[*stage as usize].as_ref().and_then(|chosen| chosen.executable.as_ref());
            let time = executable.map_or(0, |executable| executable.values.bindings_changed());
            changed |= std::mem::replace(seen, time) != time;
        }
        changed
    }

    #[inline(never)]
    fn check_samplers(&mut self) -> Result<()> {
        let verdict = match self.watched[..] {
            [(only, _)] => self.executable(only).map_or(Ok(()), Executable::check_own_samplers),
            _ => check_samplers(self.watched.iter().filter_map(|&(stage, _)| self.executable(stage))),
        };
        verdict.map_err(|reason| {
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

    #[inline(never)]
    fn select_again(&mut self, overrides: Overrides) -> Result<bool> {
        self.draw.shader_lookups += 1;
        let was_valid = !std::mem::take(&mut self.program.step.selection.dependencies).is_empty();
        let Some(stages) = self.choose_stages(overrides)? else { return Ok(false) };
        let step = &mut self.program.step;
        if !was_valid || !stages.iter().map(serial).eq(step.selection.stages.iter().map(serial)) {
            step.selection.entry = step.combinations.find_or_add(&stages, &self.program.target)?;
            step.selection.watched = programs(&stages);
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
        Ok(code.map(|code| Chosen { origin: Origin::Assembly, code, executable: None }))
    }

    fn program_stage(&self, stage: Stage) -> Option<Chosen> {
        Chosen::new(Origin::Program, self.stage_executable(stage)?, stage)
    }

    fn internal_stage(&mut self, shader: &'static InternalShader, stage: Stage) -> Result<Option<Chosen>> {
        Ok(Chosen::new(Origin::Internal, self.internal_shader(shader, stage)?, stage))
    }
}
