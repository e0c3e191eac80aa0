//! What a successful link yields. It is shared and immutable but for its uniforms' values, so that nothing done later
//! to the program or its shaders can touch what draws.

use std::process;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use tachylite_glsl::ir::Module;
use tachylite_glsl::{self as glsl, Reflection, Sampler, Stage, Type, Uniform};

use super::ahead::Ahead;
use super::link::Recipe;
use super::locations::Locations;
use super::values::Values;
use super::{cache, subroutine};

/// One stage's code, from any front end. Variants are cached under its serial number for as long as it lives.
#[derive(Debug)]
pub(crate) struct StageCode {
    pub(super) serial: u64,
    pub(super) module: Arc<Module>,
    /// Where it came from, for the log and for the names of dumped files.
    pub(super) label: String,
    /// What each subroutine uniform location selects until the program says otherwise.
    pub(super) default_subroutines: Box<[u32]>,
    digest: OnceLock<u128>,
}

impl StageCode {
    pub fn new(module: Arc<Module>) -> Arc<Self> {
        Self::labelled(module, "assembly", Box::default())
    }

    fn labelled(module: Arc<Module>, label: &str, default_subroutines: Box<[u32]>) -> Arc<Self> {
        Arc::new(Self {
            serial: next_serial(),
            module,
            label: label.into(),
            default_subroutines,
            digest: OnceLock::new(),
        })
    }

    /// What the disk cache knows the code by. Code that cannot be encoded matches no other.
    pub(super) fn digest(&self) -> u128 {
        let unique = || cache::digest((process::id(), SystemTime::now(), self.serial));
        *self.digest.get_or_init(|| cache::encode(&*self.module).map_or_else(unique, cache::digest))
    }
}

/// A number that is not zero, and unique in the process.
pub(super) fn next_serial() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

pub(crate) struct Executable {
    pub(super) recipe: Recipe,
    /// `GL_PROGRAM_BINARY_RETRIEVABLE_HINT`, which is only stored: every binary can be retrieved.
    pub(super) retrievable: bool,
    version: glsl::Version,
    pub(super) stages: [Option<Arc<StageCode>>; Stage::COUNT],
    pub(super) reflection: Reflection,
    pub(super) locations: Locations,
    pub(super) values: Values,
    /// The time of the last texture units that were found free of conflict.
    pub(super) samplers_checked: AtomicU64,
    pub(super) ahead: Option<Ahead>,
    uniform_indices: FxHashMap<Box<str>, usize>,
    feedback_users: Arc<()>,
}

/// Keeps a program from being linked again while a transform feedback object records it (GL 4.6 §13.3.2).
pub(crate) struct FeedbackHold {
    executable: Arc<Executable>,
    _user: Arc<()>,
}

impl FeedbackHold {
    pub fn is_of(&self, executable: &Arc<Executable>) -> bool {
        Arc::ptr_eq(&self.executable, executable)
    }
}

impl Executable {
    pub(super) fn new(recipe: Recipe, retrievable: bool, linked: glsl::Program, label: &str) -> Self {
        let glsl::Program { stages, reflection, version } = linked;
        let listed = reflection.uniforms.iter().chain(&reflection.state_uniforms);
        let code = |module: Arc<Module>| {
            let defaults = subroutine::default_indices(&reflection.subroutines[module.stage as usize]);
            StageCode::labelled(module, label, defaults)
        };
        Self {
            retrievable,
            version,
            stages: stages.map(|module| module.map(code)),
            locations: Locations::assign(&reflection, &recipe.uniform_locations),
            recipe,
            values: Values::new(&reflection),
            samplers_checked: AtomicU64::new(0),
            ahead: None,
            uniform_indices: listed.enumerate().map(|(index, uniform)| (uniform.name.as_str().into(), index)).collect(),
            reflection,
            feedback_users: Arc::default(),
        }
    }

    /// What the linker gave.
    pub(super) fn to_linked(&self) -> glsl::Program {
        let stages = self.stages.each_ref().map(|code| Some(code.as_ref()?.module.clone()));
        glsl::Program { stages, reflection: self.reflection.clone(), version: self.version }
    }

    /// The bytes that one vertex takes in each transform feedback buffer. Empty if nothing is recorded.
    pub fn feedback_strides(&self) -> &[u32] {
        &self.reflection.feedback_strides
    }

    /// The vertex stream that each of those buffers takes.
    pub fn feedback_streams(&self) -> &[u8] {
        &self.reflection.feedback_streams
    }

    pub fn hold_for_feedback(self: &Arc<Self>) -> FeedbackHold {
        FeedbackHold { executable: self.clone(), _user: self.feedback_users.clone() }
    }

    pub(super) fn is_held_for_feedback(&self) -> bool {
        Arc::strong_count(&self.feedback_users) > 1
    }

    #[inline]
    pub(super) fn stage(&self, stage: Stage) -> Option<&Arc<StageCode>> {
        self.stages[stage as usize].as_ref()
    }

    /// The API lists the user's uniforms, and then the built-in ones.
    pub(super) fn active_uniforms(&self) -> impl Iterator<Item = &Uniform> {
        self.reflection.uniforms.iter().chain(&self.reflection.state_uniforms)
    }

    pub(super) fn active_uniform(&self, index: usize) -> Option<&Uniform> {
        self.active_uniforms().nth(index)
    }

    /// The index and the array length of the active uniform whose name, without a final `[0]`, is `name`.
    pub(super) fn find_uniform(&self, name: &str) -> Option<(usize, Option<u32>)> {
        let index = *self.uniform_indices.get(name)?;
        Some((index, self.active_uniform(index)?.array_length))
    }

    /// Each element of each active sampler, as its uniform, type and texture unit.
    pub(super) fn samplers(&self) -> impl Iterator<Item = (&Uniform, Sampler, usize)> {
        let samplers = self.reflection.uniforms.iter().enumerate().filter_map(|(index, uniform)| match uniform.ty {
            Type::Sampler(sampler) => Some((index, uniform, sampler)),
            _ => None,
        });
        samplers.flat_map(move |(index, uniform, sampler)| {
            let elements = 0..self.values.slot(index).elements;
            elements.map(move |element| (uniform, sampler, self.values.unit(index, element)))
        })
    }
}
