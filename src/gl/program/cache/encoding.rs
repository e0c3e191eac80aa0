//! The compiler's results as bytes, which only the same build can read.
//!
//! Encoding recurses over a stage's blocks. So the first byte tells whether they are too deep for the caller's stack.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tachylite_glsl::ir::Module;
use tachylite_glsl::{Program, on_large_stack};

pub(in crate::program) trait Stored: Serialize + DeserializeOwned + Send + Sync {
    fn nests_deeply(&self) -> bool {
        false
    }
}

impl Stored for String {}

impl Stored for tachylite_shader::Variant {}

impl Stored for Module {
    fn nests_deeply(&self) -> bool {
        Module::nests_deeply(self)
    }
}

impl Stored for Program {
    fn nests_deeply(&self) -> bool {
        self.stages.iter().flatten().any(|module| module.nests_deeply())
    }
}

/// A result with its info log.
impl<T: Stored> Stored for (T, String) {
    fn nests_deeply(&self) -> bool {
        self.0.nests_deeply()
    }
}

/// `None` if it needs a thread, and none can be started.
pub(in crate::program) fn encode(value: &impl Stored) -> Option<Vec<u8>> {
    let is_deep = value.nests_deeply();
    on_fitting_stack(is_deep, || postcard::to_allocvec(&(is_deep, value)).ok())
}

pub(in crate::program) fn decode<T: Stored>(bytes: &[u8]) -> Option<T> {
    let (is_deep, value) = postcard::take_from_bytes(bytes).ok()?;
    on_fitting_stack(is_deep, || postcard::from_bytes(value).ok())
}

fn on_fitting_stack<T: Send>(is_deep: bool, work: impl FnOnce() -> Option<T> + Send) -> Option<T> {
    if is_deep { on_large_stack(work)? } else { work() }
}
