//! Program objects: their shaders, the settings of their next link, and the outcome of their last (GL 4.6 §7.3).

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::Mutex;
use tachylite_glsl::LinkSettings;

use super::executable::Executable;
use super::link::{LinkOutcome, Linker};
use super::namespace::{Object, OwnedName};
use super::shader_object::Shader;
use super::task::Task;
use crate::error::non_negative;
use crate::{ClientMut, Context, GlError, Name, Result};

pub(super) type Link = Task<LinkOutcome>;

pub(super) struct Program {
    pub name: OwnedName,
    pub state: Mutex<ProgramState>,
    /// Counts links, so that the program's users notice one without a lock.
    links: AtomicU32,
}

#[derive(Default)]
pub(super) struct ProgramState {
    pub shaders: Vec<Arc<Shader>>,
    /// For the next link.
    pub settings: LinkSettings,
    /// For the next link.
    pub retrievable: bool,
    /// Whether `GL_PROGRAM_SEPARABLE` has been set since the last link.
    pub has_new_separable: bool,
    pub last_link: Option<Arc<Link>>,
    /// From the last successful link before `last_link`. It goes on drawing if that one fails.
    earlier_executable: Option<Arc<Executable>>,
    pub is_validated: bool,
    /// Replaces the link's log.
    pub later_log: Option<String>,
}

impl ProgramState {
    /// The executable, if `GL_LINK_STATUS` is true.
    pub fn linked(&self) -> Option<&Arc<Executable>> {
        self.last_link.as_ref()?.wait().result.as_ref()
    }

    /// The executable that draws wherever the program is in use.
    pub fn installed(&self) -> Option<&Arc<Executable>> {
        self.linked().or(self.earlier_executable.as_ref())
    }

    pub fn log(&self) -> &str {
        self.later_log.as_deref().or_else(|| Some(&self.last_link.as_ref()?.wait().log)).unwrap_or_default()
    }
}

impl Program {
    pub fn linked(&self) -> Option<Arc<Executable>> {
        self.state.lock().linked().cloned()
    }

    /// For the commands that refuse a program whose `GL_LINK_STATUS` is false.
    pub fn require_linked(&self) -> Result<Arc<Executable>> {
        let name = self.name.number();
        self.linked().ok_or_else(|| GlError::invalid_operation(format_args!("program {name} is not linked")))
    }

    #[inline]
    pub fn link_count(&self) -> u32 {
        self.links.load(Ordering::Acquire)
    }

    /// Replaces the last link by the one that `start` begins, from the program's present state.
    pub fn relink(&self, start: impl FnOnce(&ProgramState) -> Arc<Link>) -> Result<()> {
        let mut state = self.state.lock();
        if state.installed().is_some_and(|executable| executable.is_held_for_feedback()) {
            return Err(GlError::invalid_operation("transform feedback is recording the program"));
        }
        state.earlier_executable = state.installed().cloned();
        state.last_link = Some(start(&state));
        state.has_new_separable = false;
        state.is_validated = false;
        state.later_log = None;
        self.links.fetch_add(1, Ordering::Release);
        Ok(())
    }
}

impl Context {
    pub fn create_program(&mut self) -> Result<Name> {
        let make = |name| Program { name, state: Mutex::default(), links: AtomicU32::new(0) };
        Ok(self.shared.programs.create(|name| Object::Program(Arc::new(make(name)))))
    }

    pub fn delete_program(&mut self, program: Name) -> Result<()> {
        if program != 0 {
            self.shared.programs.delete(&self.shared.programs.program(program)?.name);
        }
        Ok(())
    }

    pub fn is_program(&mut self, program: Name) -> Result<bool> {
        Ok(matches!(self.shared.programs.find(program), Some(Object::Program(_))))
    }

    pub fn attach_shader(&mut self, program: Name, shader: Name) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let shader = self.shared.programs.shader(shader)?;
        let attached = &mut program.state.lock().shaders;
        if attached.iter().any(|other| Arc::ptr_eq(other, &shader)) {
            return Err(GlError::invalid_operation("the shader is attached already"));
        }
        if self.is_es() && attached.iter().any(|other| other.stage == shader.stage) {
            return Err(GlError::invalid_operation(format_args!("the program has a {} shader already", shader.stage)));
        }
        attached.push(shader);
        Ok(())
    }

    pub fn detach_shader(&mut self, program: Name, shader: Name) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let shader = self.shared.programs.shader(shader)?;
        let attached = &mut program.state.lock().shaders;
        let index = attached.iter().position(|other| Arc::ptr_eq(other, &shader));
        attached.remove(index.ok_or_else(|| GlError::invalid_operation("the shader is not attached"))?);
        Ok(())
    }

    pub fn get_attached_shaders(
        &mut self,
        program: Name,
        capacity: i32,
        count: ClientMut<i32>,
        shaders: ClientMut<Name>,
    ) -> Result<()> {
        let capacity = non_negative("maxCount", capacity)?;
        let program = self.shared.programs.program(program)?;
        let names: Vec<Name> =
            program.state.lock().shaders.iter().take(capacity).map(|shader| shader.name.number()).collect();
        if !shaders.is_null() {
            shaders.write(0, &names)?;
        }
        count.write_optional(names.len() as i32)
    }

    pub fn link_program(&mut self, name: Name) -> Result<()> {
        let program = self.shared.programs.program(name)?;
        program.relink(|state| {
            let shaders: Vec<_> =
                state.shaders.iter().map(|shader| (shader.name.number(), shader.compilation())).collect();
            let (api, threads) = (self.program.options.api, self.program.compiler_threads);
            self.linker(name, state).start(api, shaders, state.settings.clone(), threads)
        })?;
        self.report_link(&program);
        Ok(())
    }

    pub(super) fn linker(&self, program: Name, state: &ProgramState) -> Linker {
        Linker::new(format_args!("program{program}"), self.program.target, state.retrievable, self.forecast())
    }

    /// Debug output is synchronous, so it waits for the link.
    pub(super) fn report_link(&mut self, program: &Program) {
        if self.debug.is_enabled() {
            let state = program.state.lock();
            self.debug.report_compiler_log(program.name.number(), state.linked().is_some(), state.log());
        }
    }

    pub fn get_program_info_log(
        &mut self,
        program: Name,
        capacity: i32,
        length: ClientMut<i32>,
        log: ClientMut,
    ) -> Result<()> {
        log.write_text(self.shared.programs.program(program)?.state.lock().log().as_bytes(), capacity, length)
    }
}
