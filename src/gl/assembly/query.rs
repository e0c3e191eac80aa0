//! Queries of the bound programs and their limits. Every program that loads is native, as it stands.

use tachylite_glsl::Stage;
use tachylite_glsl::assembly::{PARAMETER_SLOTS, Usage};

use super::stage_of;
use crate::enums::*;
use crate::error::one_of;
use crate::{ClientMut, Context, Enum, GlError, Result, Value};

impl Context {
    pub fn get_assembly_program(&mut self, target: Enum, pname: Enum) -> Result<Value> {
        let stage = stage_of(target)?;
        let program = &self.assembly.target(stage).bound;
        let contents = program.contents.lock();
        let (usage, limits, is_fragment) =
            (contents.usage, Usage::limits(stage, self.shader_limits()), stage == Stage::Fragment);
        Ok(Value::from(match pname {
            PROGRAM_BINDING_ARB => program.name,
            PROGRAM_LENGTH_ARB => contents.text.len() as u32,
            PROGRAM_FORMAT_ARB => PROGRAM_FORMAT_ASCII_ARB,
            PROGRAM_UNDER_NATIVE_LIMITS_ARB => contents.code.is_some().into(),
            MAX_PROGRAM_ENV_PARAMETERS_ARB | MAX_PROGRAM_LOCAL_PARAMETERS_ARB => PARAMETER_SLOTS,
            PROGRAM_INSTRUCTIONS_ARB | PROGRAM_NATIVE_INSTRUCTIONS_ARB => usage.instructions,
            MAX_PROGRAM_INSTRUCTIONS_ARB | MAX_PROGRAM_NATIVE_INSTRUCTIONS_ARB => limits.instructions,
            PROGRAM_TEMPORARIES_ARB | PROGRAM_NATIVE_TEMPORARIES_ARB => usage.temporaries,
            MAX_PROGRAM_TEMPORARIES_ARB | MAX_PROGRAM_NATIVE_TEMPORARIES_ARB => limits.temporaries,
            PROGRAM_PARAMETERS_ARB | PROGRAM_NATIVE_PARAMETERS_ARB => usage.parameters,
            MAX_PROGRAM_PARAMETERS_ARB | MAX_PROGRAM_NATIVE_PARAMETERS_ARB => limits.parameters,
            PROGRAM_ATTRIBS_ARB | PROGRAM_NATIVE_ATTRIBS_ARB => usage.attributes,
            MAX_PROGRAM_ATTRIBS_ARB | MAX_PROGRAM_NATIVE_ATTRIBS_ARB => limits.attributes,
            PROGRAM_ADDRESS_REGISTERS_ARB | PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => usage.address_registers,
            MAX_PROGRAM_ADDRESS_REGISTERS_ARB | MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => limits.address_registers,
            PROGRAM_ALU_INSTRUCTIONS_ARB | PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB if is_fragment => usage.alu_instructions,
            MAX_PROGRAM_ALU_INSTRUCTIONS_ARB | MAX_PROGRAM_NATIVE_ALU_INSTRUCTIONS_ARB if is_fragment => {
                limits.alu_instructions
            }
            PROGRAM_TEX_INSTRUCTIONS_ARB | PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB if is_fragment => {
                usage.texture_instructions
            }
            MAX_PROGRAM_TEX_INSTRUCTIONS_ARB | MAX_PROGRAM_NATIVE_TEX_INSTRUCTIONS_ARB if is_fragment => {
                limits.texture_instructions
            }
            PROGRAM_TEX_INDIRECTIONS_ARB | PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB if is_fragment => {
                usage.texture_indirections
            }
            MAX_PROGRAM_TEX_INDIRECTIONS_ARB | MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB if is_fragment => {
                limits.texture_indirections
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }))
    }

    /// Writes the text as it was given, with no NUL after it.
    pub fn get_program_string(&mut self, target: Enum, pname: Enum, string: ClientMut) -> Result<()> {
        let stage = stage_of(target)?;
        one_of("pname", pname, &[PROGRAM_STRING_ARB])?;
        string.write(0, &self.assembly.target(stage).bound.contents.lock().text)
    }
}
