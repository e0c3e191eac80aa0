//! The linker.
//!
//! 1. `merge` unites the globals of each stage's shaders, and `calls` their functions.
//! 2. `matching` checks the stages' declarations against each other.
//! 3. `lower` copies what `main` reaches into a module. On the way `places` splits uniforms and varyings into
//!    plain variables, and `uniforms` lists those that are read.
//! 4. `feedback`, `varyings` and `locations` settle each module's interface.

mod calls;
mod feedback;
mod locations;
mod lower;
mod matching;
mod merge;
mod places;
mod std140;
mod uniforms;
mod varyings;

use std::cell::RefCell;
use std::sync::Arc;

use self::merge::Merged;
use self::uniforms::Uniforms;
use crate::Outcome;
use crate::ir::Module;
use crate::options::{Limits, LinkSettings, Version};
use crate::reflection::Program;
use crate::shader::Shader;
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
        return Outcome::failure("the program has no shaders");
    };
    let (version, strict) = (newest.version, newest.language.strict);
    let rules = Rules { version, strict, limits: &newest.limits, settings, warnings: &warnings };
    match link_stages(shaders, &rules) {
        Ok(program) => Outcome { result: Some(program), log: warnings.take() },
        Err(message) => Outcome::failure(&message),
    }
}

fn link_stages(shaders: &[&Shader], rules: &Rules) -> Result<Program> {
    let version = rules.version;
    if let Some(other) = shaders.iter().find(|shader| (version.es || shader.version.es) && shader.version != version) {
        return Err(format!("{} cannot be linked with {version}", other.version));
    }
    let mut stages = Vec::new();
    for stage in Stage::ALL {
        let of_stage: Vec<&Shader> = shaders.iter().copied().filter(|shader| shader.stage == stage).collect();
        if !of_stage.is_empty() {
            stages.push(Merged::new(stage, of_stage, rules)?);
        }
    }
    if stages[0].stage == Stage::Geometry && !rules.settings.separable {
        return Err("a geometry shader needs a vertex shader".into());
    }
    matching::check_stages(&mut stages, rules)?;

    let mut uniforms = Uniforms::new(&stages, rules)?;
    let recorded = stages.iter().rposition(|merged| merged.stage != Stage::Fragment);
    let mut modules: Vec<Module> = Vec::new();
    let mut feedback = feedback::Feedback::default();
    for (index, merged) in stages.iter().enumerate() {
        let mut places = places::Places::new(merged, &mut uniforms);
        let functions = lower::lower(merged, &mut places)?;
        if recorded == Some(index) {
            feedback = feedback::resolve(merged, &mut places, rules)?;
        }
        modules.push(Module { functions, ..places.module });
    }
    if recorded.is_none() && !rules.settings.feedback_varyings.is_empty() {
        return Err("transform feedback needs a vertex or geometry shader".into());
    }
    varyings::connect(&mut modules, rules)?;

    let mut reflection = uniforms.finish(&modules, rules)?;
    (reflection.feedback_varyings, reflection.feedback_strides) = (feedback.varyings, feedback.strides);
    let mut program = Program { stages: Default::default(), reflection, version };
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
