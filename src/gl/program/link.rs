//! A link: the API's rules around the GLSL linker (GL 4.6 §7.3, ES 3.0 §2.12.3), and the disk cache in front of it.

use std::sync::Arc;

use tachylite_glsl::{self as glsl, Api, LinkSettings, Outcome, Stage};
use tachylite_shader::{Layout, Target};

use super::ahead::Forecast;
use super::compile::{Compilation, Source, Unit, contained};
use super::executable::{Executable, next_serial};
use super::locations::NamedLocations;
use super::task::Task;
use super::{cache, dump};
use crate::Name;

pub(super) type LinkOutcome = Outcome<Arc<Executable>>;

/// What an executable was made from, which is enough to make it again.
#[derive(Clone, Hash)]
pub(super) struct Recipe {
    pub api: Api,
    pub sources: Vec<Source>,
    pub settings: LinkSettings,
    /// Empty, unless the recipe comes from a program binary.
    pub uniform_locations: Vec<NamedLocations>,
}

/// The circumstances of a link, besides its recipe.
pub(super) struct Linker {
    /// For the log, and for the names of dumped files.
    label: String,
    pub target: Target,
    /// `GL_PROGRAM_BINARY_RETRIEVABLE_HINT`.
    retrievable: bool,
    /// Without one, nothing is compiled before a draw needs it.
    forecast: Option<Forecast>,
}

impl Linker {
    pub fn new(name: impl std::fmt::Display, target: Target, retrievable: bool, forecast: Option<Forecast>) -> Self {
        Self { label: format!("{name}-{}", next_serial()), target, retrievable, forecast }
    }

    /// Begins to link a program's shaders, each given by its name and its last compilation.
    pub fn start(
        self,
        api: Api,
        shaders: Vec<(Name, Option<Compilation>)>,
        settings: LinkSettings,
        threads: u32,
    ) -> Arc<Task<LinkOutcome>> {
        let compilations = shaders.iter().filter_map(|(_, compilation)| compilation.as_ref());
        let units: Vec<_> = compilations.map(|compilation| compilation.unit.clone()).collect();
        let recipe = Recipe {
            api,
            sources: units.iter().map(|unit| unit.source.clone()).collect(),
            settings,
            uniform_locations: Vec::new(),
        };
        // Only a success is cached, so a hit needs no word from the compilations.
        if units.len() == shaders.len()
            && let Some((linked, log)) = cache::get(|| self.digest(&recipe))
        {
            return Task::done(self.finish(recipe, Outcome { result: Some(linked), log }));
        }
        Task::start(threads, move || {
            let has_failed = |compilation: &Option<_>| !compilation.as_ref().is_some_and(Compilation::succeeded);
            let outcome = match shaders.iter().find(|(_, compilation)| has_failed(compilation)) {
                Some((name, _)) => Outcome::failure(format_args!("shader {name} has not been compiled successfully")),
                None => self.link_cached(&recipe, &units),
            };
            self.finish(recipe, outcome)
        })
    }

    /// Compiles the recipe's sources and links them.
    pub fn build(&self, recipe: &Recipe) -> Outcome<glsl::Program> {
        self.link_cached(recipe, &recipe.sources.iter().cloned().map(Unit::new).collect::<Vec<_>>())
    }

    pub fn finish(&self, recipe: Recipe, Outcome { result, log }: Outcome<glsl::Program>) -> LinkOutcome {
        dump::sources(&self.label, &recipe.sources);
        if result.is_none() {
            log::warn!("{} does not link:\n{}", self.label, log.trim_end());
        }
        let result = result.map(|linked| {
            let mut executable = Executable::new(recipe, self.retrievable, linked, &self.label);
            executable.ahead = self.forecast.as_ref().and_then(|forecast| forecast.start(&executable, self.target));
            Arc::new(executable)
        });
        Outcome { result, log }
    }

    fn digest(&self, recipe: &Recipe) -> u128 {
        cache::digest((recipe, self.target))
    }

    fn link_cached(&self, recipe: &Recipe, units: &[Arc<Unit>]) -> Outcome<glsl::Program> {
        let link = || match contained(|| self.link(recipe, units).unwrap_or_else(Outcome::failure)) {
            Outcome { result: Some(linked), log } => Ok((linked, log)),
            Outcome { result: None, log } => Err(log),
        };
        match cache::get_or_compute(|| self.digest(recipe), link) {
            Ok((linked, log)) => Outcome { result: Some(linked), log },
            Err(log) => Outcome { result: None, log },
        }
    }

    fn link(&self, recipe: &Recipe, units: &[Arc<Unit>]) -> Result<Outcome<glsl::Program>, String> {
        recipe.check_stages()?;
        let shaders = units.iter().map(|unit| {
            let Outcome { result, log } = unit.compiled();
            result
                .as_ref()
                .ok_or_else(|| format!("the {} shader does not compile:\n{}", unit.source.stage, log.trim_end()))
        });
        let outcome = glsl::link(&shaders.collect::<Result<Vec<_>, _>>()?, &recipe.settings);
        if let Some(linked) = &outcome.result {
            let modules: Vec<_> = linked.stages.iter().flatten().cloned().collect();
            Layout::new(&modules, &self.target).map_err(|error| error.to_string())?;
        }
        Ok(outcome)
    }
}

impl Recipe {
    fn check_stages(&self) -> Result<(), String> {
        let has = |stage| self.sources.iter().any(|source| source.stage == stage);
        if self.sources.is_empty() && self.api != Api::Compatibility {
            return Err("no shader is attached".into());
        }
        let needs_both = self.api == Api::Es && !self.settings.separable;
        match [Stage::Vertex, Stage::Fragment].into_iter().find(|&stage| needs_both && !has(stage)) {
            Some(stage) => Err(format!("the program has no {stage} shader, and is not separable")),
            None => Ok(()),
        }
    }
}
