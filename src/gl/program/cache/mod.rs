//! The disk cache: results of the compiler, each under a digest of all that it depends on, this build included.
//!
//! An entry is never stale, since anything that would change it changes its key. One that cannot be read is a miss,
//! and one that cannot be written is forgotten.

mod encoding;
mod pipelines;
mod store;

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use xxhash_rust::xxh3::Xxh3Default;

use super::environment::path_variable;
use encoding::Stored;
pub(super) use encoding::{decode, encode};
pub(super) use pipelines::PipelineFile;
use store::Store;

/// A digest of the compiler's source code and dependencies.
const BUILD: &str = env!("COMPILER_DIGEST");
const COMPILER_BYTES: u64 = 256 << 20;
/// Enough that trimming one of them stays quick.
const COMPILER_SHARDS: u8 = 64;

static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| match path_variable("TACHYLITE_CACHE") {
    Some(path) if path == Path::new("off") => None,
    Some(path) => std::path::absolute(path).ok(),
    None => {
        let configured = path_variable("XDG_CACHE_HOME").filter(|path| path.is_absolute());
        Some(configured.or_else(|| Some(path_variable("HOME")?.join(".cache")))?.join("tachylite"))
    }
});

static COMPILER: LazyLock<Option<Store>> =
    LazyLock::new(|| Some(Store::new(FOLDER.as_ref()?.join("shaders"), COMPILER_BYTES, COMPILER_SHARDS)));

/// The same in every run of one build, and different in any other build.
pub(super) fn digest(inputs: impl Hash) -> u128 {
    let mut hasher = Xxh3Default::new();
    (BUILD, usize::BITS, inputs).hash(&mut hasher);
    hasher.digest128()
}

/// The cached result for the inputs with this digest.
pub(super) fn get<T: Stored>(inputs: impl FnOnce() -> u128) -> Option<T> {
    decode(&COMPILER.as_ref()?.read(key::<T>(inputs()))?)
}

/// The cached result for `inputs`, or else that of `compute`. Failures are not kept.
pub(super) fn get_or_compute<T: Stored, E>(
    inputs: impl FnOnce() -> u128,
    compute: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    let Some(store) = COMPILER.as_ref() else { return compute() };
    let inputs = inputs();
    if let Some(cached) = get(|| inputs) {
        return Ok(cached);
    }
    let computed = compute()?;
    if let Some(bytes) = encode(&computed) {
        store.write(key::<T>(inputs), &bytes);
    }
    Ok(computed)
}

fn key<T>(inputs: u128) -> u128 {
    digest((std::any::type_name::<T>(), inputs))
}
