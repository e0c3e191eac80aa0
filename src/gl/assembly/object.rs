//! Program objects. Both targets share one name space, apart from that of GLSL's programs.

use std::ffi::CString;
use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_glsl::Stage;
use tachylite_glsl::assembly::{Usage, assemble};

use super::parameter::Parameters;
use super::stage_of;
use crate::enums::*;
use crate::error::one_of;
use crate::program::StageCode;
use crate::{ClientMut, Context, Dirty, Enum, GlError, Name, Result};

const CHANGED: Dirty = Dirty::PROGRAM.union(Dirty::ASSEMBLY_PARAMETERS);

pub(crate) struct AssemblyProgram {
    pub(super) name: Name,
    stage: Stage,
    pub(super) contents: Mutex<Contents>,
}

#[derive(Default)]
pub(super) struct Contents {
    /// These three are of the last text that loaded.
    pub text: Vec<u8>,
    pub code: Option<Arc<StageCode>>,
    pub usage: Usage,
    pub locals: Parameters,
}

impl AssemblyProgram {
    pub(super) fn new(name: Name, stage: Stage) -> Arc<Self> {
        Arc::new(Self { name, stage, contents: Mutex::default() })
    }
}

impl Context {
    pub fn gen_assembly_programs(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.shared.assembly_programs.lock().generate(count, names)
    }

    pub fn is_assembly_program(&mut self, name: Name) -> Result<bool> {
        Ok(self.shared.assembly_programs.lock().get(name).is_some())
    }

    pub fn delete_assembly_programs(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            let Some(deleted) = self.shared.assembly_programs.lock().remove(name) else { continue };
            let target = self.assembly.target_mut(deleted.stage);
            if Arc::ptr_eq(&target.bound, &deleted) {
                target.bound = target.default.clone();
                self.dirty |= CHANGED;
            }
        }
        Ok(())
    }

    pub fn bind_assembly_program(&mut self, target: Enum, name: Name) -> Result<()> {
        let stage = stage_of(target)?;
        let target = self.assembly.target_mut(stage);
        let program = match name {
            0 => target.default.clone(),
            _ => self
                .shared
                .assembly_programs
                .lock()
                .get_or_insert_with(name, || AssemblyProgram::new(name, stage))
                .clone(),
        };
        if program.stage != stage {
            return Err(GlError::invalid_operation(format!("program {name} is a {} program", program.stage)));
        }
        // Binding again is also how a context sees the local parameters that another has set.
        self.dirty |= if Arc::ptr_eq(&target.bound, &program) { Dirty::ASSEMBLY_PARAMETERS } else { CHANGED };
        target.bound = program;
        Ok(())
    }

    /// A text that fails to load leaves the program as it was.
    pub fn program_string(&mut self, target: Enum, format: Enum, text: &[u8]) -> Result<()> {
        let stage = stage_of(target)?;
        one_of("format", format, &[PROGRAM_FORMAT_ASCII_ARB])?;
        let assembled = assemble(stage, text, self.shader_limits()).map_err(|error| {
            let description = error.describe(text);
            self.assembly.error_position = error.position as i32;
            self.assembly.error_text = CString::new(description.as_str()).unwrap_or_default();
            GlError::invalid_operation(description)
        })?;
        self.assembly.error_position = -1;
        self.assembly.error_text = CString::default();

        let mut contents = self.assembly.target(stage).bound.contents.lock();
        contents.text = text.to_vec();
        contents.code = Some(StageCode::new(Arc::new(assembled.module)));
        contents.usage = assembled.usage;
        drop(contents);
        self.object_changed(CHANGED);
        Ok(())
    }
}
