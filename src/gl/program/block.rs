//! Uniform blocks: their queries, the layout of their members, and their bindings (GL 4.6 §7.6.2, §7.6.3).

use std::sync::Arc;

use tachylite_glsl::{BlockMember, Stage, Uniform};

use super::executable::Executable;
use super::introspection::{not_active, or_minus_one};
use super::resource_name::{listed, locate};
use super::types::type_enum;
use crate::enums::*;
use crate::error::index_below;
use crate::{ClientMut, ClientPtr, Context, Enum, GlError, Name, Result, Value};

const NO_INDEX: u32 = u32::MAX;
/// Indexed by stage.
const REFERENCED_BY: [Enum; Stage::COUNT] = [
    UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_TESS_CONTROL_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_TESS_EVALUATION_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_COMPUTE_SHADER,
];

impl Context {
    pub fn get_uniform_indices(
        &mut self,
        program: Name,
        count: i32,
        names: ClientPtr<ClientPtr>,
        indices: ClientMut<u32>,
    ) -> Result<()> {
        let executable = self.shared.programs.program(program)?.linked();
        let index_of = |name: &Vec<u8>| match locate(name, |name| executable.as_ref()?.find_uniform(name)) {
            Some((index, 0)) => index as u32,
            _ => NO_INDEX,
        };
        indices.write(0, &names.strings(count, ClientPtr::NULL)?.iter().map(index_of).collect::<Vec<_>>())
    }

    pub fn get_active_uniforms(&mut self, program: Name, indices: &[u32], pname: Enum) -> Result<Value> {
        let executable = self.shared.programs.program(program)?.linked();
        let uniforms = indices.iter().map(|&index| active_uniform(&executable, index)).collect::<Result<Vec<_>>>()?;
        let property = uniform_property(pname).ok_or_else(|| GlError::invalid_enum("pname", pname))?;
        Ok(uniforms.into_iter().map(property).collect::<Vec<_>>()[..].into())
    }

    pub fn get_active_uniform_name(
        &mut self,
        program: Name,
        index: u32,
        capacity: i32,
        length: ClientMut<i32>,
        name: ClientMut,
    ) -> Result<()> {
        let executable = self.shared.programs.program(program)?.linked();
        let uniform = active_uniform(&executable, index)?;
        name.write_text(listed(&uniform.name, uniform.array_length).as_bytes(), capacity, length)
    }

    /// The name of an array of blocks stands for its first element.
    pub fn get_uniform_block_index(&mut self, program: Name, name: &[u8]) -> Result<u32> {
        let executable = self.shared.programs.program(program)?.linked();
        let mut names = executable.iter().flat_map(|it| &it.reflection.blocks).map(|block| block.name.as_bytes());
        let index = names.position(|other| other == name || other.strip_suffix(b"[0]") == Some(name));
        Ok(index.map_or(NO_INDEX, |index| index as u32))
    }

    pub fn get_active_uniform_block(&mut self, program: Name, index: u32, pname: Enum) -> Result<Value> {
        let executable = self.executable_with_block(program, index)?;
        let block = &executable.reflection.blocks[index as usize];
        Ok(match pname {
            UNIFORM_BLOCK_BINDING => executable.values.block_binding(index as usize).into(),
            UNIFORM_BLOCK_DATA_SIZE => block.size.into(),
            UNIFORM_BLOCK_NAME_LENGTH => (block.name.len() + 1).into(),
            UNIFORM_BLOCK_ACTIVE_UNIFORMS => block.uniforms.len().into(),
            UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => block.uniforms[..].into(),
            _ => {
                let asked = |&stage: &Stage| REFERENCED_BY[stage as usize] == pname && self.has_stage(stage);
                let stage = Stage::ALL.into_iter().find(asked).ok_or_else(|| GlError::invalid_enum("pname", pname))?;
                block.stages.contains(stage).into()
            }
        })
    }

    pub fn get_active_uniform_block_name(
        &mut self,
        program: Name,
        index: u32,
        capacity: i32,
        length: ClientMut<i32>,
        name: ClientMut,
    ) -> Result<()> {
        let executable = self.executable_with_block(program, index)?;
        name.write_text(executable.reflection.blocks[index as usize].name.as_bytes(), capacity, length)
    }

    pub fn uniform_block_binding(&mut self, program: Name, index: u32, binding: u32) -> Result<()> {
        let executable = self.executable_with_block(program, index)?;
        index_below("uniformBlockBinding", binding, self.shader_limits().uniform_buffer_bindings as usize)?;
        executable.values.set_block_binding(index as usize, binding);
        Ok(())
    }

    fn executable_with_block(&self, program: Name, index: u32) -> Result<Arc<Executable>> {
        let executable = self.shared.programs.program(program)?.linked();
        let executable = executable.filter(|executable| (index as usize) < executable.reflection.blocks.len());
        executable.ok_or_else(|| not_active("uniformBlockIndex", index))
    }
}

fn active_uniform(executable: &Option<Arc<Executable>>, index: u32) -> Result<&Uniform> {
    let uniform = executable.as_ref().and_then(|executable| executable.active_uniform(index as usize));
    uniform.ok_or_else(|| not_active("a uniform's index", index))
}

fn uniform_property(pname: Enum) -> Option<fn(&Uniform) -> i32> {
    fn in_block(uniform: &Uniform, property: fn(BlockMember) -> u32) -> i32 {
        or_minus_one(uniform.block.map(property))
    }
    Some(match pname {
        UNIFORM_TYPE => |uniform| type_enum(&uniform.ty) as i32,
        UNIFORM_SIZE => |uniform| uniform.array_length.unwrap_or(1) as i32,
        UNIFORM_NAME_LENGTH => |uniform| listed(&uniform.name, uniform.array_length).len() as i32 + 1,
        UNIFORM_BLOCK_INDEX => |uniform| in_block(uniform, |member| member.block as u32),
        UNIFORM_OFFSET => |uniform| in_block(uniform, |member| member.offset),
        UNIFORM_ARRAY_STRIDE => |uniform| in_block(uniform, |member| member.array_stride),
        UNIFORM_MATRIX_STRIDE => |uniform| in_block(uniform, |member| member.matrix_stride),
        UNIFORM_IS_ROW_MAJOR => {
            |uniform| uniform.block.is_some_and(|member| member.row_major && uniform.ty.columns() > 1).into()
        }
        _ => return None,
    })
}
