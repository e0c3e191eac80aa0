//! ARB_vertex_program and ARB_fragment_program: program objects, their parameters and their queries.
//!
//! The compiler turns a program's text into the same IR as GLSL, so a draw treats it as one more stage.

mod object;
pub(crate) mod parameter;
mod query;

use std::ffi::{CStr, CString};
use std::sync::Arc;

use tachylite_glsl::Stage;

pub(crate) use object::AssemblyProgram;
use parameter::Parameters;

use crate::enums::*;
use crate::program::StageCode;
use crate::state::{Variable, switch};
use crate::{Context, Dirty, Enum, Feature, GlError, Result};

pub(crate) struct AssemblyState {
    vertex: Target,
    fragment: Target,
    /// Of the last program to be loaded: where it failed, or -1.
    error_position: i32,
    error_text: CString,
}

struct Target {
    enabled: bool,
    bound: Arc<AssemblyProgram>,
    /// The program named zero.
    default: Arc<AssemblyProgram>,
    environment: Parameters,
}

impl Target {
    fn new(stage: Stage) -> Self {
        let default = AssemblyProgram::new(0, stage);
        Self { enabled: false, bound: default.clone(), default, environment: Parameters::default() }
    }
}

impl Default for AssemblyState {
    fn default() -> Self {
        let (vertex, fragment) = (Target::new(Stage::Vertex), Target::new(Stage::Fragment));
        Self { vertex, fragment, error_position: -1, error_text: CString::default() }
    }
}

impl AssemblyState {
    fn target(&self, stage: Stage) -> &Target {
        if stage == Stage::Vertex { &self.vertex } else { &self.fragment }
    }

    fn target_mut(&mut self, stage: Stage) -> &mut Target {
        if stage == Stage::Vertex { &mut self.vertex } else { &mut self.fragment }
    }

    pub fn error_text(&self) -> &CStr {
        &self.error_text
    }
}

fn stage_of(target: Enum) -> Result<Stage> {
    match target {
        VERTEX_PROGRAM_ARB => Ok(Stage::Vertex),
        FRAGMENT_PROGRAM_ARB => Ok(Stage::Fragment),
        _ => Err(GlError::invalid_enum("target", target)),
    }
}

impl Context {
    /// The code of the vertex or fragment stage, if its target is enabled. To draw without a valid one is an error.
    pub(crate) fn assembly_stage(&self, stage: Stage) -> Result<Option<Arc<StageCode>>> {
        let target = self.assembly.target(stage);
        if !target.enabled {
            return Ok(None);
        }
        let code = target.bound.contents.lock().code.clone();
        code.map(Some).ok_or_else(|| GlError::invalid_operation(format!("the enabled {stage} program is not valid")))
    }
}

pub(crate) static STATE: &[Variable] = &[
    switch!(VERTEX_PROGRAM_ARB, assembly.vertex.enabled)
        .group(ENABLE_BIT, Dirty::PROGRAM)
        .needs(Feature::AssemblyPrograms),
    switch!(FRAGMENT_PROGRAM_ARB, assembly.fragment.enabled)
        .group(ENABLE_BIT, Dirty::PROGRAM)
        .needs(Feature::AssemblyPrograms),
    Variable::computed(PROGRAM_ERROR_POSITION_ARB, |context| context.assembly.error_position.into())
        .needs(Feature::AssemblyPrograms),
];
