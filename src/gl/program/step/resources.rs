//! Binds the textures and uniform buffers that the selected stages read.

use tachylite_glsl::ir::UniformSource;
use tachylite_shader::{Layout, TextureBinding};
use tachylite_vulkan::{Buffer, BufferKind};

use super::ProgramDraw;
use super::select::Origin;
use crate::texture::{ResolvedTexture, TextureResource};
use crate::{Context, GlError, Result};

#[derive(Default)]
pub(super) struct Resources {
    /// Indexed by binding.
    pub textures: Vec<ResolvedTexture>,
    /// What a uniform block reads when no buffer is bound for it.
    zeros: Option<Buffer>,
}

impl Context {
    pub(super) fn resolve_textures(&mut self, layout: &Layout, draw: &ProgramDraw) -> Result<()> {
        self.program.step.resources.textures.clear();
        for binding in &layout.textures {
            let unit = self.texture_unit(binding);
            let texture = if self.program.step.selection.origin(binding.stage) == Some(Origin::Internal) {
                let given = draw
                    .textures
                    .get(unit)
                    .ok_or_else(|| GlError::invalid_operation("an internal draw lacks a texture"));
                given.map(|&(view, sampler)| ResolvedTexture::plain(view.clone(), sampler.clone()))?
            } else {
                self.resolve_texture(unit, binding.sampler)?
            };
            self.program.step.resources.textures.push(texture);
        }
        Ok(())
    }

    fn texture_unit(&self, binding: &TextureBinding) -> usize {
        match (binding.source, self.program.step.selection.executable(binding.stage)) {
            (UniformSource::User(uniform), Some(executable)) => {
                executable.values.unit(uniform, binding.element as usize)
            }
            (UniformSource::TextureUnit(unit), _) => unit.into(),
            _ => 0,
        }
    }

    pub(super) fn bind_textures(&mut self) {
        for (binding, texture) in (0..).zip(&self.program.step.resources.textures) {
            match &texture.resource {
                TextureResource::Image(view, sampler) => self.recorder.set_texture(binding, 0, view, sampler),
                TextureResource::Buffer(view) => self.recorder.set_texel_buffer(binding, 0, view),
            }
        }
    }

    /// GL leaves a block undefined if its buffer is missing or short. Here it reads zeros, or stays inside the buffer.
    pub(super) fn bind_uniform_blocks(&mut self, layout: &Layout) -> Result<()> {
        for binding in &layout.blocks {
            let Some(executable) = self.program.step.selection.executable(binding.stage) else { continue };
            let needed = u64::from(executable.reflection.blocks[binding.block].size);
            let (buffer, offset, size) =
                match self.uniform_buffer_range(executable.values.block_binding(binding.block) as usize) {
                    Some(range) => range,
                    None => (self.zero_buffer()?, 0, needed),
                };
            self.recorder.set_uniform_block(binding.binding, 0, &buffer, offset, size.min(needed));
        }
        Ok(())
    }

    fn zero_buffer(&mut self) -> Result<Buffer> {
        if let Some(zeros) = &self.program.step.resources.zeros {
            return Ok(zeros.clone());
        }
        let size = self.shader_limits().uniform_block_size;
        let mut zeros = Buffer::new(&self.device, size.into(), BufferKind::Static)?;
        self.recorder.write_buffer(&mut zeros, 0, &vec![0; size as usize])?;
        Ok(self.program.step.resources.zeros.insert(zeros).clone())
    }
}
