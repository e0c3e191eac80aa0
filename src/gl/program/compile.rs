//! One compilation of one shader: what it started from, and its outcome when that is ready.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use tachylite_glsl::{self as glsl, Options, Outcome, Stage};

use super::task::Task;

/// The strings of one `glShaderSource`.
pub(super) type Strings = Arc<[Vec<u8>]>;

/// Everything that a compilation depends on.
#[derive(Clone)]
pub(super) struct Source {
    pub stage: Stage,
    pub strings: Strings,
    pub options: Arc<Options>,
}

impl Source {
    pub fn compile(&self) -> Outcome<glsl::Shader> {
        let strings: Vec<&[u8]> = self.strings.iter().map(Vec::as_slice).collect();
        let outcome = contained(|| glsl::compile(self.stage, &strings, &self.options));
        if outcome.result.is_none() {
            log::warn!("a {} shader does not compile:\n{}", self.stage, outcome.log.trim_end());
        }
        outcome
    }
}

#[derive(Clone)]
pub(super) struct Compilation {
    pub source: Source,
    task: Arc<Task<Outcome<glsl::Shader>>>,
}

impl Compilation {
    pub fn start(source: Source, threads: u32) -> Self {
        Self { source: source.clone(), task: Task::start(threads, move || source.compile()) }
    }

    pub fn is_finished(&self) -> bool {
        self.task.is_finished()
    }

    pub fn succeeded(&self) -> bool {
        self.shader().is_some()
    }

    pub fn log(&self) -> &str {
        &self.task.wait().log
    }

    pub fn shader(&self) -> Option<&glsl::Shader> {
        self.task.wait().result.as_ref()
    }
}

pub(super) fn failure<T>(reason: impl std::fmt::Display) -> Outcome<T> {
    Outcome { result: None, log: format!("error: {reason}\n") }
}

/// A fault in the compiler costs one shader, and not the context or a worker.
pub(super) fn contained<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| failure("the compiler met a fault of its own"))
}
