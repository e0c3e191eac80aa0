//! A link: the API's rules around the GLSL linker (GL 4.6 §7.3, ES 3.0 §2.12.3).

use std::sync::Arc;

use tachylite_glsl::{self as glsl, Api, LinkSettings, Outcome, Stage};
use tachylite_shader::{Layout, Target};

use super::compile::{Compilation, Source, contained, failure};
use super::dump;
use super::executable::{Executable, next_serial};
use crate::Name;

/// What an executable was made from, which is enough to make it again.
#[derive(Clone)]
pub(super) struct Recipe {
    pub sources: Vec<Source>,
    pub settings: LinkSettings,
    /// `GL_PROGRAM_BINARY_RETRIEVABLE_HINT`.
    pub retrievable: bool,
}

/// The program's state at `glLinkProgram`, which later commands do not affect.
pub(super) struct LinkRequest {
    pub program: Name,
    /// For each attached shader, its name and its last compilation.
    pub shaders: Vec<(Name, Option<Compilation>)>,
    pub settings: LinkSettings,
    pub retrievable: bool,
    pub api: Api,
    pub target: Target,
}

impl LinkRequest {
    pub fn run(self) -> Outcome<Arc<Executable>> {
        let label = format!("program{}-{}", self.program, next_serial());
        let compilations = self.shaders.iter().filter_map(|(_, compilation)| compilation.as_ref());
        let sources: Vec<Source> = compilations.map(|compilation| compilation.source.clone()).collect();
        dump::sources(&label, &sources);

        let Outcome { result, log } = contained(|| self.link().unwrap_or_else(failure));
        if result.is_none() {
            log::warn!("program {} does not link:\n{}", self.program, log.trim_end());
        }
        let recipe = Recipe { sources, settings: self.settings, retrievable: self.retrievable };
        Outcome { result: result.map(|linked| Arc::new(Executable::new(recipe, linked, &label))), log }
    }

    fn link(&self) -> Result<Outcome<glsl::Program>, String> {
        let shaders = self.shaders.iter().map(|(name, compilation)| {
            let shader = compilation.as_ref().and_then(Compilation::shader);
            shader.ok_or_else(|| format!("shader {name} has not been compiled successfully"))
        });
        let shaders = shaders.collect::<Result<Vec<_>, _>>()?;
        self.check_stages(&shaders)?;
        let outcome = glsl::link(&shaders, &self.settings);
        if let Some(linked) = &outcome.result {
            let modules: Vec<_> = linked.stages.iter().flatten().cloned().collect();
            Layout::new(&modules, &self.target).map_err(|error| error.to_string())?;
        }
        Ok(outcome)
    }

    fn check_stages(&self, shaders: &[&glsl::Shader]) -> Result<(), String> {
        let has = |stage| shaders.iter().any(|shader| shader.stage == stage);
        if shaders.is_empty() && self.api != Api::Compatibility {
            return Err("no shader is attached".into());
        }
        if self.settings.separable {
            return Ok(());
        }
        if (self.api == Api::Es || has(Stage::Geometry)) && !has(Stage::Vertex) {
            return Err("the program has no vertex shader, and is not separable".into());
        }
        if self.api == Api::Es && !has(Stage::Fragment) {
            return Err("the program has no fragment shader, and is not separable".into());
        }
        Ok(())
    }
}
