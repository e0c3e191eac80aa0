//! Subroutines: their queries, and which ones a context has selected (GL 4.6 §7.10).
//!
//! A selection belongs to the context and not to the program. It is forgotten whenever programs are chosen again.

use std::sync::Arc;

use tachylite_glsl::{Stage, SubroutineUniform, Subroutines};

use super::executable::Executable;
use super::introspection::{longest, not_active, or_minus_one};
use super::resource_name::{listed, locate};
use crate::enums::*;
use crate::error::index_below;
use crate::{ClientMut, Context, Dirty, Enum, GlError, Name, Result, Value};

/// What `glUniformSubroutinesuiv` has set for one stage: an index for each location.
pub(super) struct Selection {
    stage: Stage,
    /// The serial number of the code that it was made for. Linking again ends it.
    code: u64,
    indices: Vec<u32>,
}

/// For each location, the first subroutine that fits it.
pub(super) fn default_indices(subroutines: &Subroutines) -> Box<[u32]> {
    let first = |location| uniform_at(subroutines, location)?.compatible.first().copied();
    (0..subroutines.locations).map(|location| first(location).unwrap_or(0)).collect()
}

fn uniform_at(subroutines: &Subroutines, location: u32) -> Option<&SubroutineUniform> {
    let covers =
        |it: &&SubroutineUniform| (it.location..it.location + it.array_length.unwrap_or(1)).contains(&location);
    subroutines.uniforms.iter().find(covers)
}

/// One stage of a program, which need not be linked or have that stage.
struct ProgramStage {
    executable: Option<Arc<Executable>>,
    stage: Stage,
}

impl ProgramStage {
    fn subroutines(&self) -> &Subroutines {
        static NONE: Subroutines = Subroutines { functions: Vec::new(), uniforms: Vec::new(), locations: 0 };
        self.executable.as_ref().map_or(&NONE, |executable| &executable.reflection.subroutines[self.stage as usize])
    }

    fn uniform(&self, index: u32) -> Result<&SubroutineUniform> {
        self.subroutines().uniforms.get(index as usize).ok_or_else(|| not_active("index", index))
    }
}

impl Context {
    pub fn get_program_stage(&mut self, program: Name, kind: Enum, pname: Enum) -> Result<Value> {
        let stage = self.stage_of_program(program, kind)?;
        let Subroutines { functions, uniforms, locations } = stage.subroutines();
        Ok(match pname {
            ACTIVE_SUBROUTINES => functions.len().into(),
            ACTIVE_SUBROUTINE_MAX_LENGTH => longest(functions.iter().map(|function| function.name.len())).into(),
            ACTIVE_SUBROUTINE_UNIFORMS => uniforms.len().into(),
            ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS => (*locations).into(),
            ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH => {
                longest(uniforms.iter().map(|uniform| listed(&uniform.name, uniform.array_length).len())).into()
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    pub fn get_subroutine_index(&mut self, program: Name, kind: Enum, name: &[u8]) -> Result<u32> {
        let stage = self.stage_of_program(program, kind)?;
        let found = stage.subroutines().functions.iter().find(|function| function.name.as_bytes() == name);
        Ok(found.map_or(u32::MAX, |function| function.index))
    }

    pub fn get_subroutine_uniform_location(&mut self, program: Name, kind: Enum, name: &[u8]) -> Result<i32> {
        let stage = self.stage_of_program(program, kind)?;
        self.shared.programs.program(program)?.require_linked()?;
        let uniforms = &stage.subroutines().uniforms;
        let found = locate(name, |name| uniforms.iter().find(|it| it.name == name).map(|it| (it, it.array_length)));
        Ok(or_minus_one(found.map(|(uniform, element)| uniform.location + element)))
    }

    pub fn get_active_subroutine_name(
        &mut self,
        program: Name,
        kind: Enum,
        index: u32,
        capacity: i32,
        length: ClientMut<i32>,
        name: ClientMut,
    ) -> Result<()> {
        let stage = self.stage_of_program(program, kind)?;
        let function = stage.subroutines().functions.iter().find(|function| function.index == index);
        name.write_text(function.ok_or_else(|| not_active("index", index))?.name.as_bytes(), capacity, length)
    }

    pub fn get_active_subroutine_uniform_name(
        &mut self,
        program: Name,
        kind: Enum,
        index: u32,
        capacity: i32,
        length: ClientMut<i32>,
        name: ClientMut,
    ) -> Result<()> {
        let stage = self.stage_of_program(program, kind)?;
        let uniform = stage.uniform(index)?;
        name.write_text(listed(&uniform.name, uniform.array_length).as_bytes(), capacity, length)
    }

    pub fn get_active_subroutine_uniform(
        &mut self,
        program: Name,
        kind: Enum,
        index: u32,
        pname: Enum,
    ) -> Result<Value> {
        let stage = self.stage_of_program(program, kind)?;
        let uniform = stage.uniform(index)?;
        Ok(match pname {
            NUM_COMPATIBLE_SUBROUTINES => uniform.compatible.len().into(),
            COMPATIBLE_SUBROUTINES => uniform.compatible[..].into(),
            UNIFORM_SIZE => uniform.array_length.unwrap_or(1).into(),
            UNIFORM_NAME_LENGTH => (listed(&uniform.name, uniform.array_length).len() + 1).into(),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    pub fn uniform_subroutines(&mut self, kind: Enum, indices: &[u32]) -> Result<()> {
        let (stage, code, executable) = self.stage_in_use(kind)?;
        let subroutines = &executable.reflection.subroutines[stage as usize];
        if indices.len() != subroutines.locations as usize {
            let reason = format_args!("is not the {} locations of the {stage} stage", subroutines.locations);
            return Err(GlError::invalid_value("count", reason));
        }
        for (location, index) in (0..).zip(indices) {
            // Layout qualifiers can leave a location unused, and its index is then ignored.
            let Some(uniform) = uniform_at(subroutines, location) else { continue };
            if subroutines.functions.iter().all(|function| function.index != *index) {
                return Err(not_active("a subroutine's index", *index));
            }
            if !uniform.compatible.contains(index) {
                let reason = format_args!("subroutine {index} is not of the type of `{}`", uniform.name);
                return Err(GlError::invalid_operation(reason));
            }
        }
        if self.subroutine_indices(stage) != indices {
            self.program.subroutines.retain(|selection| selection.stage != stage);
            self.program.subroutines.push(Selection { stage, code, indices: indices.to_vec() });
            self.dirty |= Dirty::SUBROUTINES;
        }
        Ok(())
    }

    pub fn get_uniform_subroutine(&mut self, kind: Enum, location: i32) -> Result<Value> {
        let (stage, ..) = self.stage_in_use(kind)?;
        let indices = self.subroutine_indices(stage);
        Ok(indices[index_below("location", location as u32, indices.len())?].into())
    }

    /// The subroutine at each location of the program that runs in `stage`.
    pub(super) fn subroutine_indices(&self, stage: Stage) -> &[u32] {
        let Some(code) = self.stage_executable(stage).and_then(|executable| executable.stage(stage)) else {
            return &[];
        };
        let selection = self.program.subroutines.iter().find(|selection| selection.code == code.serial);
        selection.map_or(&code.default_subroutines, |selection| &selection.indices)
    }

    /// Returns the subroutine uniforms of the stages that `is_reset` picks to their defaults.
    #[inline]
    pub(super) fn reset_subroutines(&mut self, is_reset: impl Fn(Stage) -> bool) {
        if !self.program.subroutines.is_empty() {
            self.program.subroutines.retain(|selection| !is_reset(selection.stage));
            self.dirty |= Dirty::SUBROUTINES;
        }
    }

    fn stage_of_program(&self, program: Name, kind: Enum) -> Result<ProgramStage> {
        let stage = self.stage_of_type(kind).ok_or_else(|| GlError::invalid_enum("shadertype", kind))?;
        Ok(ProgramStage { executable: self.shared.programs.program(program)?.linked(), stage })
    }

    /// The stage, the serial number of its code, and its program.
    fn stage_in_use(&mut self, kind: Enum) -> Result<(Stage, u64, Arc<Executable>)> {
        let stage = self.stage_of_type(kind).ok_or_else(|| GlError::invalid_enum("shadertype", kind))?;
        self.follow_links();
        let in_use = self.stage_executable(stage).and_then(|it| Some((stage, it.stage(stage)?.serial, it.clone())));
        in_use.ok_or_else(|| GlError::invalid_operation(format_args!("no program runs in the {stage} stage")))
    }
}
