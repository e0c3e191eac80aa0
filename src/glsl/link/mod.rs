//! The linker.
//!
//! 1. `merge` unites the globals of each stage's shaders, `layout` their layouts, and `calls` their functions.
//! 2. `matching` checks the stages' declarations against each other.
//! 3. `lower` copies what `main` reaches, and `liveness` finds to matter, into a module. On the way `places` splits
//!    uniforms and varyings into plain variables, and `uniforms` and `subroutines` list those that are read.
//! 4. `feedback`, `varyings` and `locations` settle each module's interface.

mod calls;
mod feedback;
mod layout;
mod liveness;
mod locations;
mod lower;
mod matching;
mod merge;
mod places;
mod std140;
mod subroutines;
mod uniforms;
mod varyings;

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::calls::CallGraph;
use self::feedback::Feedback;
use self::liveness::{Live, Node};
use self::merge::Merged;
use self::places::Places;
use self::subroutines::StageSubroutines;
use self::uniforms::Uniforms;
use crate::Outcome;
use crate::bounds;
use crate::ir::Module;
use crate::options::{Limits, LinkSettings, Version};
use crate::reflection::{Program, Reflection, Subroutines};
use crate::shader::{Class, Shader, Variable};
use crate::types::Stage;

/// The error is a line for the info log.
type Result<T> = std::result::Result<T, String>;

/// What holds for a whole link.
struct Rules<'l> {
    version: Version,
    strict: bool,
    limits: &'l Limits,
    settings: &'l LinkSettings,
    warnings: &'l RefCell<String>,
}

impl Rules<'_> {
    /// Reports a breach of the specification whose meaning is plain: an error if strict, or else a warning.
    fn object(&self, message: String) -> Result<()> {
        if self.strict {
            return Err(message);
        }
        self.warnings.borrow_mut().push_str(&format!("warning: {message}\n"));
        Ok(())
    }

    fn is_es(&self, number: u16) -> bool {
        self.version == Version { number, es: true }
    }
}

pub fn link(shaders: &[&Shader], settings: &LinkSettings) -> Outcome<Program> {
    let warnings = RefCell::default();
    let Some(newest) = shaders.iter().max_by_key(|shader| shader.version.number) else {
        let version = Version { number: 110, es: false };
        let empty = Program { stages: Default::default(), reflection: Default::default(), version };
        return Outcome { result: Some(empty), log: String::new() };
    };
    let (version, strict) = (newest.version, newest.language.strict);
    let rules = Rules { version, strict, limits: &newest.limits, settings, warnings: &warnings };
    match link_stages(shaders, &rules) {
        Ok(program) => Outcome { result: Some(program), log: warnings.take() },
        Err(message) => Outcome::failure(message),
    }
}

fn link_stages(shaders: &[&Shader], rules: &Rules) -> Result<Program> {
    let mut stages = merge_stages(shaders, rules)?;
    matching::check_stages(&mut stages, rules)?;
    let graphs =
        stages.iter().map(|merged| CallGraph::new(merged.stage, &merged.shaders)).collect::<Result<Vec<_>>>()?;
    let recorded = stages.iter().rposition(|merged| merged.stage != Stage::Fragment);
    let can_record = recorded.is_some_and(|index| stages[index].stage != Stage::TessellationControl);
    if !can_record && !rules.settings.feedback_varyings.is_empty() {
        return Err("transform feedback needs a vertex, tessellation evaluation or geometry shader".into());
    }
    if rules.settings.feedback_varyings.len() > bounds::FEEDBACK_NAMES {
        return Err(format!("transform feedback is given more than {} names", bounds::FEEDBACK_NAMES));
    }
    let live = live_variables(&stages, &graphs, recorded, rules);

    let mut uniforms = Uniforms::new(&stages, rules)?;
    let mut modules: Vec<Module> = Vec::new();
    let mut feedback = Feedback::default();
    let mut subroutines: [Subroutines; Stage::COUNT] = Default::default();
    for (index, merged) in stages.iter().enumerate() {
        let of_stage = StageSubroutines::new(merged, &graphs[index], &live[index], rules.limits)?;
        let mut places = Places::new(merged, &mut uniforms, &of_stage);
        let functions = lower::lower(merged, &graphs[index], &live[index], &mut places)?;
        if recorded == Some(index) {
            feedback = feedback::resolve(merged, &mut places, rules)?;
        }
        modules.push(Module { functions, ..places.module });
        subroutines[merged.stage as usize] = of_stage.reflection;
    }
    varyings::connect(&mut modules, rules)?;

    let reflection = Reflection {
        feedback_varyings: feedback.varyings,
        feedback_strides: feedback.buffers.iter().map(|buffer| buffer.stride).collect(),
        feedback_streams: feedback.buffers.iter().map(|buffer| buffer.stream.unwrap_or(0)).collect(),
        subroutines,
        ..uniforms.finish(&modules, rules)?
    };
    let mut program = Program { stages: Default::default(), reflection, version: rules.version };
    for (merged, mut module) in stages.iter().zip(modules) {
        match merged.stage {
            Stage::Vertex => program.reflection.attributes = locations::attributes(merged, &mut module, rules)?,
            Stage::Fragment => program.reflection.outputs = locations::outputs(merged, &mut module, rules)?,
            _ => {}
        }
        program.stages[merged.stage as usize] = Some(Arc::new(module));
    }
    Ok(program)
}

/// The stages that have shaders, in pipeline order.
fn merge_stages<'s>(shaders: &[&'s Shader], rules: &Rules) -> Result<Vec<Merged<'s>>> {
    let version = rules.version;
    if let Some(other) = shaders.iter().find(|shader| (version.es || shader.version.es) && shader.version != version) {
        return Err(format!("{} cannot be linked with {version}", other.version));
    }
    let has = |stage| shaders.iter().any(|shader| shader.stage == stage);
    for (stage, needed) in [
        (Stage::TessellationControl, Stage::TessellationEvaluation),
        (Stage::TessellationEvaluation, Stage::Vertex),
        (Stage::Geometry, Stage::Vertex),
    ] {
        if has(stage) && !has(needed) && !rules.settings.separable {
            return Err(format!("a {stage} shader needs a {needed} shader"));
        }
    }
    let mut stages = Vec::new();
    for stage in Stage::ALL {
        let of_stage: Vec<&Shader> = shaders.iter().copied().filter(|shader| shader.stage == stage).collect();
        if !of_stage.is_empty() {
            stages.push(Merged::new(stage, of_stage, rules)?);
        }
    }
    Ok(stages)
}

/// Works back from the last stage, since a user's varying matters only if the next stage needs it.
fn live_variables(stages: &[Merged], graphs: &[CallGraph], recorded: Option<usize>, rules: &Rules) -> Vec<Live> {
    let mut live = vec![Live::default(); stages.len()];
    let mut read: FxHashSet<&str> = FxHashSet::default();
    for (index, merged) in stages.iter().enumerate().rev() {
        let keeps_all = merged.stage == Stage::Fragment || (rules.settings.separable && index + 1 == stages.len());
        let outputs = merged.variables.iter().enumerate().filter(|(_, output)| {
            output.class == Class::Output
                && (keeps_all || output.interface.built_in.is_some() || read.contains(&*output.name))
        });
        let names = rules.settings.feedback_varyings.iter().filter(|_| recorded == Some(index));
        let captured = names.filter_map(|name| Some(feedback::find(merged, name)?.variable));
        live[index] = liveness::analyse(merged, &graphs[index], outputs.map(|(at, _)| at).chain(captured));
        let is_read =
            |(at, input): &(usize, &Variable)| input.class == Class::Input && live[index].contains(&Node::Global(*at));
        read = merged.variables.iter().enumerate().filter(is_read).map(|(_, input)| &*input.name).collect();
    }
    live
}
