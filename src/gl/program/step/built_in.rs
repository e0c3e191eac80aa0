//! The layer's own GLSL, compiled at its first use: fixed function, and the shaders of internal draws.

use std::hash::Hash;
use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tachylite_glsl::ir::{BuiltIn, Module};
use tachylite_glsl::{LinkSettings, Options, Outcome, Stage};
use tachylite_shader::Target;

use crate::fixed::{FixedFragmentKey, FixedReads, FixedVertexKey};
use crate::program::compile::Source;
use crate::program::executable::Executable;
use crate::program::link::{Linker, Recipe};
use crate::{Context, GlError, Result};

/// Past this many shaders for one stage, the cache starts again. Real programs use a few dozen.
const MAX_FIXED_SHADERS: usize = 1024;

/// A shader for the layer's own draws. Its only uniforms are built-in ones and samplers.
pub(crate) struct InternalShader {
    pub name: &'static str,
    pub source: &'static str,
}

/// Stands in where a profile without fixed function has no fragment shader, so that depth is still written.
pub(super) static NO_OUTPUT: InternalShader = InternalShader { name: "no-output", source: "void main() {}" };

#[derive(Default)]
pub(super) struct BuiltInShaders {
    vertex: FixedShaders<FixedVertexKey>,
    fragment: FixedShaders<FixedFragmentKey>,
    internal: Vec<(&'static InternalShader, Arc<Executable>)>,
}

struct FixedShaders<Key> {
    by_key: FxHashMap<Key, Arc<Executable>>,
    last: Option<(Key, Arc<Executable>)>,
}

impl<Key> Default for FixedShaders<Key> {
    fn default() -> Self {
        Self { by_key: FxHashMap::default(), last: None }
    }
}

impl<Key: Clone + Eq + Hash> FixedShaders<Key> {
    fn get(&mut self, key: &Key, build: impl FnOnce() -> Result<Arc<Executable>>) -> Result<&Arc<Executable>> {
        let last = match self.last.take().filter(|(last_key, _)| last_key == key) {
            Some(last) => last,
            None => (key.clone(), self.find_or_build(key, build)?),
        };
        Ok(&self.last.insert(last).1)
    }

    fn find_or_build(&mut self, key: &Key, build: impl FnOnce() -> Result<Arc<Executable>>) -> Result<Arc<Executable>> {
        if let Some(executable) = self.by_key.get(key) {
            return Ok(executable.clone());
        }
        if self.by_key.len() == MAX_FIXED_SHADERS {
            self.by_key.clear();
        }
        let executable = build()?;
        self.by_key.insert(key.clone(), executable.clone());
        Ok(executable)
    }
}

impl Context {
    pub(super) fn fixed_fragment_shader(&mut self) -> Result<&Arc<Executable>> {
        let (key, target) = (self.fixed_fragment_key(), self.program.target);
        self.program.step.built_in.fragment.get(&key, || build("fixed", Stage::Fragment, &key.source(), target))
    }

    /// The shader that feeds `consumer`.
    pub(super) fn fixed_vertex_shader(&mut self, consumer: &Module) -> Result<&Arc<Executable>> {
        let (key, target) = (self.fixed_vertex_key(reads(consumer)), self.program.target);
        self.program.step.built_in.vertex.get(&key, || build("fixed", Stage::Vertex, &key.source(), target))
    }

    pub(super) fn internal_shader(
        &mut self,
        shader: &'static InternalShader,
        stage: Stage,
    ) -> Result<&Arc<Executable>> {
        let built = &mut self.program.step.built_in.internal;
        let index = built.iter().position(|(other, _)| ptr::eq(*other, shader)).unwrap_or(built.len());
        if index == built.len() {
            built.push((shader, build(shader.name, stage, shader.source, self.program.target)?));
        }
        Ok(&built[index].1)
    }
}

fn reads(consumer: &Module) -> FixedReads {
    let mut reads = FixedReads::default();
    for (_, _, input) in consumer.inputs() {
        match input.built_in {
            Some(BuiltIn::Color | BuiltIn::FrontColor | BuiltIn::BackColor) => reads.color = true,
            Some(BuiltIn::SecondaryColor | BuiltIn::FrontSecondaryColor | BuiltIn::BackSecondaryColor) => {
                reads.secondary_color = true
            }
            Some(BuiltIn::TexCoord) => reads.texture_coordinates = input.used_elements as u8,
            Some(BuiltIn::FogFragCoord) => reads.fog = true,
            _ => {}
        }
    }
    reads
}

/// Links one stage as a separable program, so that it pairs with any other.
fn build(name: &str, stage: Stage, text: &str, target: Target) -> Result<Arc<Executable>> {
    let options = Arc::new(Options { strict: false, ..Options::default() });
    let attribute_bindings = FixedVertexKey::attribute_bindings().collect();
    let recipe = Recipe {
        api: options.api,
        sources: vec![Source { stage, strings: [text.into()].into(), options }],
        settings: LinkSettings { separable: true, attribute_bindings, ..Default::default() },
        uniform_locations: Vec::new(),
    };
    let linker = Linker::new(name, target, false, None);
    let mut outcome = linker.build(&recipe);
    for uniform in outcome.result.iter_mut().flat_map(|linked| &mut linked.reflection.uniforms) {
        uniform.initial.extend(FixedFragmentKey::sampler_unit(&uniform.name));
    }
    let Outcome { result, log } = linker.finish(recipe, outcome);
    result.ok_or_else(|| {
        log::error!("the layer's own {name} shader is faulty:\n{log}");
        GlError::invalid_operation(format_args!("the layer's own {name} shader is faulty"))
    })
}
