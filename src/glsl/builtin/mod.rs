//! What GLSL declares by itself. Nothing is set up ahead: each name is looked up when a shader first uses it.

mod formulas;
pub mod functions;
pub mod gather;
mod signature;
pub mod state;
pub mod texture;
pub mod variables;
pub mod words;
