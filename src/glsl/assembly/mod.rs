//! ARB_vertex_program and ARB_fragment_program: assembly text to the typed IR.
//!
//! The parser checks everything and resolves every name, so translating its [`program::Program`] cannot fail.

mod binding;
mod build;
mod lexer;
mod operand;
mod operation;
mod parameter;
mod parser;
mod program;
mod state;
#[cfg(test)]
mod tests;
mod translate;
mod usage;

pub use parameter::{Gathered, Parameter};
pub use usage::Usage;

use crate::bounds;
use crate::ir::Module;
use crate::options::Limits;
use crate::types::Stage;

/// The length of each of `program.env` and `program.local`.
pub const PARAMETER_SLOTS: u32 = 1024;
/// The length of `state.matrix.program`.
pub const PROGRAM_MATRICES: u32 = 8;

/// Why a program failed to load.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The offset of the fault in bytes, or the text's length for a fault of the program as a whole.
    pub position: usize,
    pub message: String,
}

impl Error {
    /// The message, after the line and column in `text`.
    pub fn describe(&self, text: &[u8]) -> String {
        let before = &text[..self.position.min(text.len())];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
        format!("line {line}, column {column}: error: {}", self.message)
    }
}

type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub struct Assembled {
    pub module: Module,
    pub usage: Usage,
}

/// Loads a program for the vertex or the fragment stage.
pub fn assemble(stage: Stage, text: &[u8], limits: &Limits) -> Result<Assembled> {
    if text.len() > bounds::ASSEMBLY_BYTES {
        let message = format!("the program is longer than {} bytes", bounds::ASSEMBLY_BYTES);
        return Err(Error { position: bounds::ASSEMBLY_BYTES, message });
    }
    let program = parser::parse(stage, text, limits)?;
    let usage = usage::check(&program, limits).map_err(|message| Error { position: text.len(), message })?;
    Ok(Assembled { module: translate::translate(&program), usage })
}
