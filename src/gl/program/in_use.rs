//! Which program each stage and `glUniform*` take: the one of `glUseProgram`, or else the bound pipeline's.

use std::sync::Arc;

use tachylite_glsl::Stage;

use super::executable::Executable;
use super::program_object::Program;
use crate::{Context, Dirty, GlError, Name, Result};

/// A hold on a program, which keeps its name alive, and the executable that it had when last looked at.
#[derive(Clone)]
pub(super) struct InUse {
    program: Arc<Program>,
    link_count: u32,
    /// Whether it has followed a link, which may have failed.
    was_relinked: bool,
    pub executable: Arc<Executable>,
}

impl InUse {
    pub fn new(program: Arc<Program>) -> Result<Self> {
        Ok(Self {
            link_count: program.link_count(),
            was_relinked: false,
            executable: program.require_linked()?,
            program,
        })
    }

    pub fn name(held: Option<&Self>) -> Name {
        held.map_or(0, |held| held.program.name.number())
    }

    /// Whether holding `name` anew would give the same. Programs often repeat `glUseProgram`, and this takes no lock.
    #[inline]
    fn is_linked_program(&self, name: Name) -> bool {
        self.program.name.number() == name && !self.was_relinked && self.link_count == self.program.link_count()
    }

    /// Takes up the executable of a later successful link, by any context. Returns whether there was a link.
    #[inline]
    pub fn follow_links(&mut self) -> bool {
        let is_stale = self.link_count != self.program.link_count();
        if is_stale {
            self.reinstall();
        }
        is_stale
    }

    #[cold]
    fn reinstall(&mut self) {
        (self.link_count, self.was_relinked) = (self.program.link_count(), true);
        if let Some(executable) = self.program.state.lock().installed() {
            self.executable = executable.clone();
        }
    }
}

impl Context {
    pub fn use_program(&mut self, program: Name) -> Result<()> {
        self.refuse_during_feedback()?;
        if !self.program.current.as_ref().is_some_and(|current| current.is_linked_program(program)) {
            let held = self.hold_program(program)?;
            let executable = |held: &Option<InUse>| held.as_ref().map(|held| Arc::as_ptr(&held.executable));
            if executable(&held) != executable(&self.program.current) {
                self.dirty |= Dirty::PROGRAM;
            }
            self.program.current = held;
        }
        self.reset_subroutines(|_| true);
        Ok(())
    }

    /// The executable of the last stage before rasterization, whose outputs transform feedback records.
    pub(crate) fn feedback_executable(&mut self) -> Option<Arc<Executable>> {
        self.follow_links();
        let stages = [Stage::Geometry, Stage::TessellationEvaluation, Stage::Vertex];
        stages.into_iter().find_map(|stage| self.stage_executable(stage)).cloned()
    }

    /// The executable that has GLSL code for `stage`, if there is one.
    pub(crate) fn stage_executable(&self, stage: Stage) -> Option<&Arc<Executable>> {
        let held =
            self.program.current.as_ref().or_else(|| self.program.pipelines.bound()?.stages[stage as usize].as_ref());
        held.map(|held| &held.executable).filter(|executable| executable.stage(stage).is_some())
    }

    pub(super) fn refuse_during_feedback(&self) -> Result<()> {
        if self.feedback_is_active_and_unpaused() {
            return Err(GlError::invalid_operation("transform feedback is active and not paused"));
        }
        Ok(())
    }

    /// Zero holds nothing, and any other name must be that of a linked program.
    pub(super) fn hold_program(&self, program: Name) -> Result<Option<InUse>> {
        (program != 0).then(|| InUse::new(self.shared.programs.program(program)?)).transpose()
    }

    #[inline]
    pub(super) fn follow_links(&mut self) {
        let relinked = match (&mut self.program.current, self.program.pipelines.bound_mut()) {
            (Some(current), _) => current.follow_links(),
            (None, pipeline) => pipeline.is_some_and(|pipeline| pipeline.follow_links()),
        };
        if relinked {
            self.dirty |= Dirty::PROGRAM;
        }
    }

    /// The executable whose uniforms `glUniform*` sets.
    #[inline]
    pub(super) fn active_executable(&self) -> Result<&Executable> {
        let held = self.program.current.as_ref().or_else(|| self.program.pipelines.bound()?.active.as_ref());
        held.map(|held| &*held.executable).ok_or_else(|| GlError::invalid_operation("no program is in use"))
    }
}
