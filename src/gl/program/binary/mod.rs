//! Program binaries (GL 4.6 §7.5).
//!
//! A binary holds the linker's result, which only the same build can use, and the recipe from which any other build
//! makes its own. So an update or a new device costs a compile, and never a program.

mod format;

use std::sync::Arc;

use tachylite_glsl::{self as glsl, LinkSettings, Options, Outcome};
use tachylite_shader::Target;

use super::cache;
use super::compile::Source;
use super::executable::Executable;
use super::link::{LinkOutcome, Linker, Recipe};
use super::locations::NamedLocations;
use super::task::Task;
use crate::error::non_negative;
use crate::{ClientMut, ClientPtr, Context, Enum, GlError, Name, Result};
use format::{Binary, Refusal};

/// The letters TLB. Khronos has assigned no enum near it.
pub(super) const FORMAT: Enum = 0x54_4C42;

impl Context {
    pub fn get_program_binary(
        &mut self,
        program: Name,
        capacity: i32,
        length: ClientMut<i32>,
        format: ClientMut<Enum>,
        binary: ClientMut,
    ) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let capacity: usize = non_negative("bufSize", capacity)?;
        let bytes = self.binary_of(&*program.require_linked()?);
        if bytes.len() > capacity {
            return Err(GlError::invalid_operation(format_args!("the binary needs {} bytes", bytes.len())));
        }
        binary.write(0, &bytes)?;
        format.write_optional(FORMAT)?;
        length.write_optional(bytes.len() as i32)
    }

    /// Another driver's format fails the load besides raising its error, so that a program which checks either notices.
    pub fn program_binary(&mut self, name: Name, format: Enum, binary: ClientPtr, length: i32) -> Result<()> {
        let program = self.shared.programs.program(name)?;
        let length = non_negative("length", length)?;
        let mut bytes = Vec::new();
        if format == FORMAT && !binary.is_null() {
            bytes.try_reserve_exact(length)?;
            bytes.extend_from_slice(binary.bytes(0, length)?);
        }
        let options = self.rebuilding_options();
        program.relink(|state| {
            let linker = self.linker(name, state);
            Task::start(self.program.compiler_threads, move || load(&linker, &bytes, &options))
        })?;
        self.report_link(&program);
        if format == FORMAT { Ok(()) } else { Err(GlError::invalid_enum("binaryFormat", format)) }
    }

    pub(super) fn binary_of(&self, executable: &Executable) -> Vec<u8> {
        let options = self.rebuilding_options();
        let Recipe { api, sources, .. } = &executable.recipe;
        let sources = sources.iter().map(|source| Source { options: options.clone(), ..source.clone() }).collect();
        let recipe = Recipe {
            api: *api,
            sources,
            settings: settings_in_effect(executable),
            uniform_locations: uniform_locations(executable),
        };
        let compiled = &cache::encode(&executable.to_linked()).unwrap_or_default();
        Binary { digest: digest_of(&recipe, &self.program.target, compiled), recipe, compiled }.write()
    }

    /// The sources were accepted once, so strictness must not refuse them now.
    fn rebuilding_options(&self) -> Arc<Options> {
        Arc::new(Options { strict: false, ..Options::clone(&self.program.options) })
    }
}

/// Binds every attribute and output to where it is now, since a later linker might choose otherwise.
fn settings_in_effect(executable: &Executable) -> LinkSettings {
    let reflection = &executable.reflection;
    let attributes = reflection.attributes.iter().filter_map(|input| Some((input.name.clone(), input.location?)));
    LinkSettings {
        attribute_bindings: attributes.collect(),
        output_bindings: reflection
            .outputs
            .iter()
            .map(|output| (output.name.clone(), output.location, output.index))
            .collect(),
        ..executable.recipe.settings.clone()
    }
}

/// Programs that store locations beside a binary count on its refusal to tell them of an update, and none will come.
fn uniform_locations(executable: &Executable) -> Vec<NamedLocations> {
    let located = executable.reflection.uniforms.iter().enumerate().filter_map(|(index, uniform)| {
        let first = executable.locations.first(index)?;
        Some((uniform.name.clone(), first..first + uniform.array_length.unwrap_or(1)))
    });
    located.collect()
}

/// It covers the compiled form too, since nothing checks that the IR in it keeps the linker's promises.
fn digest_of(recipe: &Recipe, target: &Target, compiled: &[u8]) -> u128 {
    cache::digest((recipe, target, compiled))
}

fn load(linker: &Linker, bytes: &[u8], options: &Arc<Options>) -> LinkOutcome {
    let refuse = |refusal: Refusal| {
        log::warn!("glProgramBinary: {refusal}");
        Outcome::failure(refusal)
    };
    Binary::read(bytes, options).map_or_else(refuse, |Binary { recipe, digest, compiled }| {
        let is_own = digest == digest_of(&recipe, &linker.target, compiled);
        let usable = is_own.then(|| cache::decode::<glsl::Program>(compiled)).flatten();
        let outcome =
            usable.map_or_else(|| linker.build(&recipe), |linked| Outcome { result: Some(linked), log: String::new() });
        linker.finish(recipe, outcome)
    })
}
