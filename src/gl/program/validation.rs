//! What only a draw can know to be wrong with a program or a pipeline (GL 4.6 §11.1.3.11).
//!
//! A draw turns the reason into `GL_INVALID_OPERATION`, and `glValidate*` into the info log.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use tachylite_glsl::ir::{Global, Interface, Module};
use tachylite_glsl::{Sampler, Stage, Uniform};

use super::executable::Executable;
use super::pipeline::Pipeline;
use crate::{Context, Name, Result, limits};

pub(super) type Verdict = std::result::Result<(), String>;

impl Context {
    pub fn validate_program(&mut self, program: Name) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let mut state = program.state.lock();
        let verdict = state.linked().map(|executable| check_samplers([&**executable]));
        state.is_validated = verdict == Some(Ok(()));
        // A failed link's own log says best why the program cannot run.
        if verdict.is_some() || state.last_link.is_none() {
            state.later_log = Some(log(verdict.unwrap_or_else(|| Err("the program has not been linked".into()))));
        }
        Ok(())
    }
}

impl Executable {
    /// [`check_samplers`] for one program. It remembers a success, so that switching programs stays cheap.
    #[inline]
    pub(super) fn check_own_samplers(&self) -> Verdict {
        let time = self.values.bindings_changed();
        if self.samplers_checked.load(Ordering::Relaxed) != time {
            check_samplers([self])?;
            self.samplers_checked.store(time, Ordering::Relaxed);
        }
        Ok(())
    }
}

pub(super) fn log(verdict: Verdict) -> String {
    verdict.err().map(|reason| format!("error: {reason}\n")).unwrap_or_default()
}

/// Samplers of different types must not share a texture unit.
pub(super) fn check_samplers<'a>(executables: impl IntoIterator<Item = &'a Executable>) -> Verdict {
    let mut users: [Option<(&str, Sampler)>; limits::TEXTURE_UNITS] = [None; _];
    // An array is active as a whole, so an element that is still on its initial unit may well be one that is never read.
    let may_be_unread = |uniform: &Uniform, unit| unit == 0 && uniform.array_length.is_some_and(|length| length > 1);
    let samplers = executables.into_iter().flat_map(Executable::samplers);
    for (uniform, sampler, unit) in samplers.filter(|&(uniform, _, unit)| !may_be_unread(uniform, unit)) {
        let Some(user) = users.get_mut(unit) else { return Err(format!("there is no texture unit {unit}")) };
        let (name, (other_name, other)) = (&uniform.name, *user.get_or_insert((&uniform.name, sampler)));
        if other != sampler {
            return Err(format!("{other} `{other_name}` and {sampler} `{name}` both use texture unit {unit}"));
        }
    }
    Ok(())
}

pub(super) fn check_pipeline(pipeline: &Pipeline, is_es: bool) -> Verdict {
    let executable = |stage: Stage| pipeline.stages[stage as usize].as_ref().map(|held| &held.executable);
    let active: Vec<_> = Stage::ALL.into_iter().filter_map(|stage| Some((stage, executable(stage)?))).collect();
    if active.is_empty() {
        return Err("the pipeline has no program".into());
    }
    for (index, &(stage, program)) in active.iter().enumerate() {
        let is_same = |other: &Arc<Executable>| Arc::ptr_eq(other, program);
        if !program.recipe.settings.separable {
            return Err(format!("the program of the {stage} stage was linked again, and is no longer separable"));
        }
        let mut own_stages = Stage::ALL.into_iter().filter(|&own| program.stage(own).is_some());
        if let Some(unused) = own_stages.find(|&own| !executable(own).is_some_and(is_same)) {
            return Err(format!(
                "the program of the {stage} stage has a {unused} stage that the pipeline does not use"
            ));
        }
        if active[index..].iter().skip_while(|(_, other)| is_same(other)).any(|(_, other)| is_same(other)) {
            return Err(format!("another program comes between the stages of the {stage} stage's program"));
        }
    }
    if executable(Stage::Vertex).is_none() && active[0].0 < Stage::Fragment {
        return Err(format!("the pipeline has a {} stage but no vertex stage", active[0].0));
    }
    let module = |stage| Some(&*executable(stage)?.stage(stage)?.module);
    match (module(Stage::Vertex), module(Stage::Fragment)) {
        (Some(vertex), Some(fragment)) if is_es => check_interface(vertex, fragment),
        _ => Ok(()),
    }
}

/// ES refuses inputs that desktop GL leaves undefined (ES 3.2 §7.4.1).
fn check_interface(producer: &Module, consumer: &Module) -> Verdict {
    let is_written = |input: &Global, wanted: &Interface| {
        producer.outputs().any(|(_, output, given)| {
            let is_paired =
                given.location == wanted.location && (wanted.location.is_some() || output.name == input.name);
            is_paired && output.ty == input.ty
        })
    };
    match consumer.inputs().find(|(_, input, wanted)| wanted.built_in.is_none() && !is_written(input, wanted)) {
        Some((_, input, _)) => Err(format!("no {} output matches the input `{}`", producer.stage, input.name)),
        None => Ok(()),
    }
}
