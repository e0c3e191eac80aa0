//! The selected vertex stage, made ready to run on the host.

use std::sync::atomic::Ordering;

use tachylite_glsl::ir::UniformSource;
use tachylite_glsl::{Interpreter, Stage};

use crate::{Context, GlError, Result};

impl Context {
    /// Valid after `select_program` has returned true.
    pub(crate) fn vertex_interpreter(&self) -> Result<Interpreter> {
        let selection = &self.program.step.selection;
        let append = |source, words: &mut Vec<u32>| match (source, selection.executable(Stage::Vertex)) {
            (UniformSource::User(uniform), Some(executable)) => {
                let values = executable.values.words(executable.values.slot(uniform), 0);
                words.extend(values.iter().map(|word| word.load(Ordering::Relaxed)));
            }
            (UniformSource::State(state), _) => {
                let count = usize::from(state.ty().rows() * state.ty().columns());
                words.extend(self.state_uniform(state)[..count].iter().map(|number| number.to_bits()));
            }
            (UniformSource::Parameter(parameter), _) => {
                words.extend(self.assembly_parameter(Stage::Vertex, parameter).map(f32::to_bits));
            }
            (UniformSource::Subroutines(stage), _) => words.extend(self.subroutine_indices(stage)),
            (UniformSource::User(_) | UniformSource::TextureUnit(_), _) => {}
        };
        let vertex = selection.stages[Stage::Vertex as usize].as_ref();
        let interpreter = vertex.and_then(|vertex| Interpreter::new(vertex.code.module.clone(), &append));
        interpreter.ok_or_else(|| GlError::out_of_memory("the vertex shader's variables"))
    }
}
