//! Tests of the compiler and linker as a whole. The interpreter shows what compiled code computes.

mod bounds;
mod discard;
mod es;
mod evaluation;
mod fuzz;
mod linking;
mod preprocessor;
mod reflection;
mod rules;
mod version4;

use crate::ir::{BuiltIn, UniformSource};
use crate::{Interpreter, LinkSettings, Options, Outcome, Program, Stage};

const V: Stage = Stage::Vertex;
const C: Stage = Stage::TessellationControl;
const E: Stage = Stage::TessellationEvaluation;
const G: Stage = Stage::Geometry;
const F: Stage = Stage::Fragment;

fn lenient() -> Options {
    Options { strict: false, ..Options::default() }
}

fn compile(stage: Stage, source: &str) -> Outcome<crate::Shader> {
    crate::compile(stage, &[source.as_bytes()], &Options::default())
}

fn link_with(sources: &[(Stage, &str)], options: &Options, settings: &LinkSettings) -> Outcome<Program> {
    let compile = |(stage, source): &(Stage, &str)| succeeded(crate::compile(*stage, &[source.as_bytes()], options));
    let shaders: Vec<_> = sources.iter().map(compile).collect();
    crate::link(&shaders.iter().collect::<Vec<_>>(), settings)
}

fn link(sources: &[(Stage, &str)]) -> Outcome<Program> {
    link_with(sources, &Options::default(), &LinkSettings::default())
}

#[track_caller]
fn succeeded<T>(outcome: Outcome<T>) -> T {
    outcome.result.unwrap_or_else(|| panic!("{}", outcome.log))
}

#[track_caller]
fn assert_refused<T>(outcome: Outcome<T>, reason: &str) {
    assert!(outcome.result.is_none(), "accepted, where the log should say {reason:?}");
    assert!(outcome.log.contains(reason), "expected {reason:?} in: {}", outcome.log);
}

/// Runs the vertex stage. Float uniforms without an initializer count up from 1 in the order of the reflection.
fn run(program: &Program) -> [f32; 4] {
    let uniforms = &program.reflection.uniforms;
    let words = |uniform: &crate::Uniform| uniform.ty.components() * uniform.array_length.unwrap_or(1);
    let values = |source, output: &mut Vec<u32>| {
        let UniformSource::User(index) = source else { return };
        let first = 1 + uniforms[..index].iter().map(words).sum::<u32>();
        match uniforms[index].initial.as_slice() {
            [] => output.extend((first..first + words(&uniforms[index])).map(|value| (value as f32).to_bits())),
            initial => output.extend(initial),
        }
    };
    let mut interpreter = Interpreter::new(program.stage(V).unwrap().clone(), &values).unwrap();
    assert!(interpreter.run(&|_| [0; 4]));
    interpreter.output(BuiltIn::Position, 0).unwrap()
}

#[track_caller]
fn position(source: &str) -> [f32; 4] {
    run(&succeeded(link(&[(V, source)])))
}
