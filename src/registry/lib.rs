//! Generates entry points and tables from the Khronos registry at build time.
//!
//! [`Registry`] holds what Khronos's `gl.xml` says about every command and enum. The files in `commands/` add what
//! it lacks: which method of the front end runs a command, whether the command may stand between `glBegin` and
//! `glEnd`, and whether a display list records it. `commands/README.md` describes their rows.

mod binding;
pub mod generate;
mod khronos;

pub use binding::Bindings;
pub use khronos::{CType, Command, Parameter, Registry, snake_case};

/// Why the registry or a table of ours cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("gl.xml: {0}")]
    Xml(#[from] roxmltree::Error),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("gl.xml has the unknown type `{0}`")]
    UnknownType(String),
    #[error("{place}: {reason}")]
    Row { place: String, reason: String },
}
