//! Program pipeline objects, which combine stages of separable programs (GL 4.6 §7.4). Contexts do not share them.

use tachylite_glsl::Stage;

use super::in_use::InUse;
use super::resource_name::length_with_nul;
use super::validation;
use crate::enums::*;
use crate::names::NameTable;
use crate::{Bitfield, ClientMut, ClientPtr, Context, Dirty, Enum, GlError, Name, Result, Value};

/// Indexed by stage.
const STAGE_BITS: [Bitfield; Stage::COUNT] = [
    VERTEX_SHADER_BIT,
    TESS_CONTROL_SHADER_BIT,
    TESS_EVALUATION_SHADER_BIT,
    GEOMETRY_SHADER_BIT,
    FRAGMENT_SHADER_BIT,
    COMPUTE_SHADER_BIT,
];

#[derive(Default)]
pub(super) struct Pipeline {
    pub stages: [Option<InUse>; Stage::COUNT],
    /// The program whose uniforms `glUniform*` sets.
    pub active: Option<InUse>,
    is_validated: bool,
    log: String,
}

impl Pipeline {
    /// Returns whether any of its programs was linked again.
    pub fn follow_links(&mut self) -> bool {
        let held = self.stages.iter_mut().chain([&mut self.active]).flatten();
        held.fold(false, |relinked, held| held.follow_links() | relinked)
    }
}

/// The bound pipeline's state is moved out of the table, so that a draw finds it without hashing its name.
#[derive(Default)]
pub(super) struct Pipelines {
    pub names: NameTable<Pipeline>,
    bound_name: Name,
    bound: Pipeline,
}

impl Pipelines {
    pub fn bound_name(&self) -> Name {
        self.bound_name
    }

    #[inline]
    pub fn bound(&self) -> Option<&Pipeline> {
        (self.bound_name != 0).then_some(&self.bound)
    }

    #[inline]
    pub fn bound_mut(&mut self) -> Option<&mut Pipeline> {
        (self.bound_name != 0).then_some(&mut self.bound)
    }

    /// Any command that names a generated pipeline creates it.
    fn get(&mut self, name: Name) -> Result<&mut Pipeline> {
        if !self.names.is_reserved(name) {
            return Err(GlError::invalid_operation(format_args!("{name} is not the name of a program pipeline")));
        }
        Ok(if name == self.bound_name {
            &mut self.bound
        } else {
            self.names.get_or_insert_with(name, Pipeline::default)
        })
    }

    fn bind(&mut self, name: Name) {
        self.swap_bound_with_table();
        self.bound_name = name;
        self.swap_bound_with_table();
    }

    fn swap_bound_with_table(&mut self) {
        if self.bound_name != 0 {
            std::mem::swap(&mut self.bound, self.names.get_or_insert_with(self.bound_name, Pipeline::default));
        }
    }
}

impl Context {
    pub fn gen_program_pipelines(&mut self, count: i32, pipelines: ClientMut<Name>) -> Result<()> {
        self.program.pipelines.names.generate(count, pipelines)
    }

    pub fn delete_program_pipelines(&mut self, pipelines: &[Name]) -> Result<()> {
        for &name in pipelines {
            if name != 0 && name == self.program.pipelines.bound_name {
                self.program.pipelines.bind(0);
                self.dirty |= Dirty::PROGRAM;
            }
            self.program.pipelines.names.remove(name);
        }
        Ok(())
    }

    pub fn is_program_pipeline(&mut self, pipeline: Name) -> Result<bool> {
        Ok(self.program.pipelines.names.get(pipeline).is_some())
    }

    pub fn bind_program_pipeline(&mut self, pipeline: Name) -> Result<()> {
        self.refuse_during_feedback()?;
        if pipeline != 0 {
            self.program.pipelines.get(pipeline)?;
        }
        if pipeline != self.program.pipelines.bound_name {
            self.program.pipelines.bind(pipeline);
            self.dirty |= Dirty::PROGRAM;
        }
        if self.program.current.is_none() {
            self.reset_subroutines(|_| true);
        }
        Ok(())
    }

    pub fn use_program_stages(&mut self, pipeline: Name, stages: Bitfield, program: Name) -> Result<()> {
        self.program.pipelines.get(pipeline)?;
        let known = Stage::ALL.into_iter().filter(|&stage| self.has_stage(stage));
        let known = known.fold(0, |bits, stage| bits | STAGE_BITS[stage as usize]);
        if stages != ALL_SHADER_BITS && stages & !known != 0 {
            return Err(GlError::invalid_value("stages", "has a bit that names no stage"));
        }
        let is_bound = pipeline == self.program.pipelines.bound_name;
        if is_bound {
            self.refuse_during_feedback()?;
        }
        let held = self.hold_program(program)?;
        if held.as_ref().is_some_and(|held| !held.executable.recipe.settings.separable) {
            return Err(GlError::invalid_operation(format_args!("program {program} was not linked as separable")));
        }
        let pipeline = self.program.pipelines.get(pipeline)?;
        for stage in Stage::ALL.into_iter().filter(|&stage| stages & STAGE_BITS[stage as usize] != 0) {
            pipeline.stages[stage as usize] = held.clone().filter(|held| held.executable.stage(stage).is_some());
        }
        if is_bound && self.program.current.is_none() {
            self.reset_subroutines(|stage| stages & STAGE_BITS[stage as usize] != 0);
        }
        self.dirty |= Dirty::PROGRAM;
        Ok(())
    }

    pub fn active_shader_program(&mut self, pipeline: Name, program: Name) -> Result<()> {
        let held = self.hold_program(program)?;
        self.program.pipelines.get(pipeline)?.active = held;
        Ok(())
    }

    pub fn validate_program_pipeline(&mut self, pipeline: Name) -> Result<()> {
        let is_es = self.is_es();
        let pipeline = self.program.pipelines.get(pipeline)?;
        pipeline.follow_links();
        let verdict = validation::check_pipeline(pipeline, is_es)
            .and_then(|()| validation::check_samplers(pipeline.stages.iter().flatten().map(|held| &*held.executable)));
        pipeline.is_validated = verdict.is_ok();
        pipeline.log = validation::log(verdict);
        Ok(())
    }

    pub fn get_program_pipeline(&mut self, pipeline: Name, pname: Enum) -> Result<Value> {
        let stage = self.stage_of_type(pname);
        let pipeline = self.program.pipelines.get(pipeline)?;
        Ok(match (pname, stage) {
            (_, Some(stage)) => InUse::name(pipeline.stages[stage as usize].as_ref()).into(),
            (ACTIVE_PROGRAM, _) => InUse::name(pipeline.active.as_ref()).into(),
            (VALIDATE_STATUS, _) => pipeline.is_validated.into(),
            (INFO_LOG_LENGTH, _) => length_with_nul(pipeline.log.len()).into(),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    /// Unlike the others, this command gives `GL_INVALID_VALUE` for a bad name (GL 4.6 §7.14).
    pub fn get_program_pipeline_info_log(
        &mut self,
        pipeline: Name,
        capacity: i32,
        length: ClientMut<i32>,
        log: ClientMut,
    ) -> Result<()> {
        let pipeline =
            self.program.pipelines.get(pipeline).map_err(|error| GlError::new(INVALID_VALUE, error.reason()))?;
        log.write_text(pipeline.log.as_bytes(), capacity, length)
    }

    /// The sequence of commands by which the specification defines it.
    pub fn create_shader_program(&mut self, kind: Enum, count: i32, strings: ClientPtr<ClientPtr>) -> Result<Name> {
        let shader = self.create_shader(kind)?;
        self.shader_source(shader, count, strings, ClientPtr::NULL)
            .inspect_err(|_| drop(self.delete_shader(shader)))?;
        let program = self.create_program()?;
        self.compile_shader(shader)?;
        self.program_parameter(program, PROGRAM_SEPARABLE, 1)?;
        let shader_object = self.shared.programs.shader(shader)?;
        if shader_object.compilation().is_some_and(|compilation| compilation.succeeded()) {
            self.attach_shader(program, shader)?;
            self.link_program(program)?;
            self.detach_shader(program, shader)?;
        }
        let program_object = self.shared.programs.program(program)?;
        let mut state = program_object.state.lock();
        state.later_log = Some(state.log().to_owned() + &shader_object.log());
        self.delete_shader(shader)?;
        Ok(program)
    }
}
