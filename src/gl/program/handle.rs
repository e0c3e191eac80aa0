//! The commands of ARB_shader_objects that take a handle of either kind. Its others are aliases of core ones.

use super::in_use::InUse;
use super::namespace::Object;
use crate::enums::*;
use crate::error::one_of;
use crate::{ClientMut, Context, Enum, GlError, Name, Result, Value};

impl Context {
    pub fn delete_object(&mut self, object: Name) -> Result<()> {
        if object != 0 {
            self.shared.programs.delete(self.shared.programs.object("obj", object)?.name());
        }
        Ok(())
    }

    pub fn get_handle(&mut self, pname: Enum) -> Result<Name> {
        one_of("pname", pname, &[PROGRAM_OBJECT_ARB])?;
        Ok(InUse::name(self.program.current.as_ref()))
    }

    /// A parameter of the other kind of object is `GL_INVALID_OPERATION` here, unlike in the core queries.
    pub fn get_object_parameter(&mut self, object: Name, pname: Enum) -> Result<Value> {
        const OF_SHADERS: &[Enum] = &[SHADER_TYPE, COMPILE_STATUS, SHADER_SOURCE_LENGTH];
        const OF_PROGRAMS: &[Enum] = &[
            LINK_STATUS,
            VALIDATE_STATUS,
            ATTACHED_SHADERS,
            ACTIVE_UNIFORMS,
            ACTIVE_UNIFORM_MAX_LENGTH,
            ACTIVE_ATTRIBUTES,
            ACTIVE_ATTRIBUTE_MAX_LENGTH,
        ];
        match self.shared.programs.object("obj", object)? {
            Object::Shader(_) if pname == OBJECT_TYPE_ARB => Ok(SHADER_OBJECT_ARB.into()),
            Object::Program(_) if pname == OBJECT_TYPE_ARB => Ok(PROGRAM_OBJECT_ARB.into()),
            Object::Shader(_) if !OF_PROGRAMS.contains(&pname) => self.get_shader(object, pname),
            Object::Program(_) if !OF_SHADERS.contains(&pname) => self.get_program(object, pname),
            _ => Err(GlError::invalid_operation(format_args!(
                "object {object} is of the wrong kind for {}",
                Named(pname)
            ))),
        }
    }

    pub fn get_info_log(&mut self, object: Name, capacity: i32, length: ClientMut<i32>, log: ClientMut) -> Result<()> {
        match self.shared.programs.object("obj", object)? {
            Object::Shader(_) => self.get_shader_info_log(object, capacity, length, log),
            Object::Program(_) => self.get_program_info_log(object, capacity, length, log),
        }
    }
}
