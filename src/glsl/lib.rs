//! The GLSL compiler and linker: text to typed IR and reflection.
//!
//! [`compile`] preprocesses, parses and checks one shader. [`link`] merges the shaders of each stage into one
//! [`ir::Module`], and describes the program's resources in a [`Reflection`].

pub mod assembly;
mod bounds;
mod builtin;
mod discard;
mod evaluate;
mod front;
mod interpret;
pub mod ir;
mod language;
mod link;
mod make;
mod options;
mod preprocess;
mod reflection;
mod shader;
mod source;
mod state;
#[cfg(test)]
mod tests;
mod types;

pub use discard::DiscardCondition;
pub use interpret::{Interpreter, UniformValues, VertexInput};
pub use options::{Api, Extensions, FeedbackMode, Limits, LinkSettings, Options, Version};
pub use reflection::{
    Attribute, BlockMember, FeedbackVarying, FragmentOutput, Program, Reflection, Subroutine, SubroutineUniform,
    Subroutines, Uniform, UniformBlock,
};
pub use shader::Shader;
pub use state::{
    DepthRangeField, Face, FogField, LightField, MaterialField, PointField, ProductField, StateMatrix, StateUniform,
};
pub use types::{Dimension, Member, Precision, Sampler, Scalar, Stage, Stages, Struct, Type};

/// The result of compiling or linking, with its info log. A success may still log warnings.
#[derive(Debug)]
pub struct Outcome<T> {
    pub result: Option<T>,
    pub log: String,
}

impl<T> Outcome<T> {
    pub fn failure(message: impl std::fmt::Display) -> Outcome<T> {
        Outcome { result: None, log: format!("error: {message}\n") }
    }
}

/// Compiles the strings of `glShaderSource`, which need not be UTF-8.
pub fn compile(stage: Stage, sources: &[&[u8]], options: &Options) -> Outcome<Shader> {
    compile_on_this_stack(stage, sources, options, false)
        .or_else(|| on_large_stack(|| compile_on_this_stack(stage, sources, options, true)).flatten())
        .unwrap_or_else(|| Outcome::failure(NO_THREAD))
}

/// Links shaders of any stages. The API decides whether a program may lack a vertex or a fragment stage.
pub fn link(shaders: &[&Shader], settings: &LinkSettings) -> Outcome<Program> {
    if shaders.iter().any(|shader| shader.needs_large_stack) {
        return on_large_stack(|| link::link(shaders, settings)).unwrap_or_else(|| Outcome::failure(NO_THREAD));
    }
    link::link(shaders, settings)
}

const NO_THREAD: &str = "the shader nests so deeply that it needs a thread of its own, which could not be started";

/// Gives up, with `None`, on a shader that nests too deeply for the application's own stack.
fn compile_on_this_stack(stage: Stage, sources: &[&[u8]], options: &Options, large: bool) -> Option<Outcome<Shader>> {
    let source = match source::Source::new(sources) {
        Ok(source) => source,
        Err(message) => return Some(Outcome::failure(message)),
    };
    let arena = typed_arena::Arena::new();
    let result = preprocess::preprocess(&source, &arena, stage, options)
        .and_then(|tokens| front::parse(&source, &tokens, stage, &options.limits, large));
    match &result {
        Err(error) if error.message == front::NEEDS_LARGE_STACK => return None,
        Err(error) if error.message == front::ALREADY_REPORTED => {}
        Err(error) => source.report("error", error.position, &error.message),
        Ok(_) => {}
    }
    Some(Outcome { result: result.ok(), log: source.take_log() })
}

/// Runs `work` on a thread whose stack can take the deepest shader. `None` if there is no such thread, or it panics.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(bounds::LARGE_STACK_BYTES).spawn_scoped(scope, work).ok()?.join().ok()
    })
}
