//! Rust source for the build scripts of `gl` and `api` to write to `OUT_DIR`.

mod arguments;
mod commands;
mod entry_points;
mod enums;
mod tokens;

pub use commands::commands;
pub use entry_points::entry_points;
pub use enums::enums;
pub use tokens::{WindowSystem, tokens};
