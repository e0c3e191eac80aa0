//! One compilation of one shader: what it started from, and its outcome when that is ready.
//!
//! If the disk cache knows that a source compiles, the work is put off until a link needs it. A link that is cached as
//! well never does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use tachylite_glsl::{self as glsl, Options, Outcome, Stage};

use super::cache;
use super::task::Task;

/// The strings of one `glShaderSource`.
pub(super) type Strings = Arc<[Vec<u8>]>;

/// Everything that a compilation depends on.
#[derive(Clone, Hash)]
pub(super) struct Source {
    pub stage: Stage,
    pub strings: Strings,
    pub options: Arc<Options>,
}

/// A source that is compiled when that is first needed.
pub(super) struct Unit {
    pub source: Source,
    compiled: OnceLock<Outcome<glsl::Shader>>,
}

impl Unit {
    pub fn new(source: Source) -> Arc<Self> {
        Arc::new(Self { source, compiled: OnceLock::new() })
    }

    pub fn compiled(&self) -> &Outcome<glsl::Shader> {
        self.compiled.get_or_init(|| {
            let Source { stage, strings, options } = &self.source;
            let strings: Vec<&[u8]> = strings.iter().map(Vec::as_slice).collect();
            log::debug!("compiling a {stage} shader");
            let outcome = contained(|| glsl::compile(*stage, &strings, options));
            if outcome.result.is_none() {
                log::warn!("a {stage} shader does not compile:\n{}", outcome.log.trim_end());
            }
            outcome
        })
    }

    /// The info log, as a success or as a failure.
    fn verdict(&self) -> Result<String, String> {
        let compile = || match self.compiled() {
            Outcome { result: Some(_), log } => Ok(log.clone()),
            Outcome { result: None, log } => Err(log.clone()),
        };
        cache::get_or_compute(|| cache::digest(&self.source), compile)
    }
}

#[derive(Clone)]
pub(super) struct Compilation {
    pub unit: Arc<Unit>,
    verdict: Arc<Task<Result<String, String>>>,
}

impl Compilation {
    pub fn start(source: Source, threads: u32) -> Self {
        let unit = Unit::new(source);
        let (cached, compiled) = (cache::get(|| cache::digest(&unit.source)), unit.clone());
        let verdict =
            cached.map_or_else(|| Task::start(threads, move || compiled.verdict()), |log| Task::done(Ok(log)));
        Self { unit, verdict }
    }

    pub fn is_finished(&self) -> bool {
        self.verdict.is_finished()
    }

    pub fn succeeded(&self) -> bool {
        self.verdict.wait().is_ok()
    }

    pub fn log(&self) -> &str {
        let (Ok(log) | Err(log)) = self.verdict.wait();
        log
    }
}

/// A fault in the compiler costs one shader, and not the context or a worker.
pub(super) fn contained<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Outcome::failure("the compiler met a fault of its own"))
}
