//! Calls the program's debug callback, while the context is free for the callback's own GL calls.

use std::cell::Cell;
use std::ffi::c_void;
use std::{mem, ptr};

use tachylite_gl::{Context, DebugCall, DebugMessage};

use crate::current;

/// A callback that answers each message with a GL error would otherwise recurse until the stack ends.
const MAX_NESTING: u8 = 4;

type Callback = unsafe extern "C" fn(u32, u32, u32, u32, i32, *const u8, *const c_void);

thread_local! {
    static NESTING: Cell<u8> = const { Cell::new(0) };
}

#[cold]
pub fn make_calls() {
    let calls = current::with_context(Context::take_debug_calls).unwrap_or_default();
    let nesting = NESTING.get();
    if nesting < MAX_NESTING {
        NESTING.set(nesting + 1);
        calls.iter().for_each(make_call);
        NESTING.set(nesting);
    }
}

fn make_call(call: &DebugCall) {
    let DebugMessage { source, kind, id, severity, ref text } = call.message;
    let user_parameter = ptr::with_exposed_provenance(call.user_parameter);
    // SAFETY: the program gave this address, which is not null, as a `GLDEBUGPROC`. The text ends in a NUL.
    unsafe {
        let callback = mem::transmute::<*const (), Callback>(ptr::with_exposed_provenance(call.callback));
        callback(source, kind, id, severity, text.len() as i32 - 1, text.as_ptr(), user_parameter);
    }
}
