//! The selected vertex stage, made ready to run on the host.

use std::sync::atomic::Ordering;

use tachylite_glsl::ir::UniformSource;
use tachylite_glsl::{Interpreter, Stage, UniformValues};

use crate::{Context, GlError, Result};

struct VertexUniforms<'a> {
    context: &'a Context,
    /// Indexed as the reflection's blocks. Those that the stage does not read are empty.
    blocks: Vec<Vec<u32>>,
}

impl UniformValues for VertexUniforms<'_> {
    fn append(&self, source: UniformSource, words: &mut Vec<u32>) {
        let context = self.context;
        match (source, context.program.step.selection.executable(Stage::Vertex)) {
            (UniformSource::User(uniform), Some(executable)) => {
                let values = executable.values.words(executable.values.slot(uniform), 0);
                words.extend(values.iter().map(|word| word.load(Ordering::Relaxed)));
            }
            (UniformSource::State(state), _) => {
                let count = usize::from(state.ty().rows() * state.ty().columns());
                words.extend(context.state_uniform(state)[..count].iter().map(|number| number.to_bits()));
            }
            (UniformSource::Parameter(parameter), _) => {
                words.extend(context.assembly_parameter(Stage::Vertex, parameter).map(f32::to_bits));
            }
            (UniformSource::Subroutines(stage), _) => words.extend(context.subroutine_indices(stage)),
            (UniformSource::User(_) | UniformSource::TextureUnit(_), _) => {}
        }
    }

    fn append_block(&self, index: usize, words: &mut Vec<u32>) {
        words.extend(&self.blocks[index]);
    }
}

impl Context {
    /// Valid after `select_program` has returned true.
    pub(crate) fn vertex_interpreter(&mut self) -> Result<Interpreter> {
        let uniforms = VertexUniforms { blocks: self.read_vertex_blocks()?, context: self };
        let vertex = self.program.step.selection.stages[Stage::Vertex as usize].as_ref();
        let interpreter = vertex.and_then(|vertex| Interpreter::new(vertex.code.module.clone(), &uniforms));
        interpreter.ok_or_else(|| GlError::out_of_memory("the vertex shader's variables"))
    }

    fn read_vertex_blocks(&mut self) -> Result<Vec<Vec<u32>>> {
        let Some(executable) = self.program.step.selection.executable(Stage::Vertex) else { return Ok(Vec::new()) };
        let mut blocks = vec![Vec::new(); executable.reflection.blocks.len()];
        for (index, block) in executable.reflection.blocks.iter().enumerate() {
            if block.stages.contains(Stage::Vertex)
                && let Some((buffer, offset, size)) =
                    self.uniform_buffer_range(executable.values.block_binding(index) as usize)
            {
                blocks[index].resize(size.min(block.size.into()) as usize / size_of::<u32>(), 0);
                self.recorder.read_buffer(&buffer, offset, bytemuck::cast_slice_mut(&mut blocks[index]))?;
            }
        }
        Ok(blocks)
    }
}
