//! ARB_vertex_program and ARB_fragment_program: assembly text to the typed IR.

mod parameter;

pub use parameter::{Gathered, Parameter};
