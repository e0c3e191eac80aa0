//! The exported `gl*` functions, generated from the registry and our command rows.

use std::collections::BTreeSet;
use std::ffi::{CStr, c_void};

use parking_lot::Mutex;
use tachylite_gl::{Command, Context, GlError, Result};

use crate::{current, debug};

/// The address of an entry point.
struct Address(*const ());

// SAFETY: the address of a function is the same to every thread, and nothing is written through it.
unsafe impl Sync for Address {}

#[allow(non_snake_case, unused, clippy::all, reason = "generated")]
pub mod generated {
    use tachylite_gl::{
        BorderType, ClientMut, ClientPtr, Command, Definition, SubImage, Value, enums, parameter_count,
    };

    use tachylite_gl::fixed_point::{to_double, to_float, to_value};

    use super::{Address, dispatch, unsupported};
    use crate::argument;

    include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));

    pub(super) fn find(name: &[u8]) -> Option<&'static Address> {
        let index = ENTRY_POINTS.binary_search_by_key(&name, |(name, _)| name.as_bytes()).ok()?;
        Some(&ENTRY_POINTS[index].1)
    }
}

/// The `gl*` function of this name.
pub fn gl_proc_address(name: &CStr) -> Option<*const c_void> {
    generated::find(name.to_bytes()).map(|address| address.0.cast())
}

/// Runs a command on the current context. With none, or on an error, the result is `failure`.
#[inline(always)]
fn dispatch<T>(command: Command, failure: T, body: impl FnOnce(&mut Context) -> Result<T>) -> T {
    let outcome = current::with_context(|context| (context.run(command, body), context.has_debug_calls()));
    let (result, has_debug_calls) = outcome.unwrap_or((None, false));
    if has_debug_calls {
        debug::make_calls();
    }
    result.unwrap_or(failure)
}

/// Stands for every command that the library exports only because programs link to it.
fn unsupported(name: &'static str) -> usize {
    static REPORTED: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    current::with_context(|context| {
        if REPORTED.lock().insert(name) {
            log::error!("{name} is not supported");
        }
        context.raise(name, &GlError::invalid_operation("this context has no such command"));
    });
    debug::make_calls();
    0
}
