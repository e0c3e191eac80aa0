//! Fence syncs (EGL 1.5 §3.8.1).

use std::sync::Arc;
use std::time::Duration;

use tachylite_vulkan::Fence;

use super::Boolean;
use super::context::Current;
use super::display::Session;
use super::error::{Result, answer, attempt, bad_attribute, call, error, fail, unknown_attribute};
use crate::current;
use crate::tokens::egl::*;
use crate::window::binding;
use crate::window::boundary::{AttributeList, Output};
use crate::window::handles::Handle;

fn find(display: Handle, sync: Handle) -> Result<Arc<Fence>> {
    Session::get(display)?.syncs.get(sync).ok_or_else(|| error(BAD_PARAMETER, "the sync is not one of this display's"))
}

fn require_context(display: Handle) -> Result<()> {
    let current = Current::get().filter(|current| current.display == display);
    current.map(drop).ok_or_else(|| error(BAD_MATCH, "no context of this display is current"))
}

/// EGL 1.5 and the extension differ in the error for an unknown type.
fn create(
    display: Handle,
    kind: i32,
    unknown_kind: i32,
    attributes: AttributeList<impl Copy + TryInto<isize>>,
) -> Result<Handle> {
    let session = Session::get(display)?;
    if kind != SYNC_FENCE {
        return fail(unknown_kind, format_args!("syncs of type {kind:#x} are not supported"));
    }
    attributes.checked_pairs(NONE, bad_attribute)?;
    require_context(display)?;
    binding::run("eglCreateSync", tachylite_gl::Context::flush);
    let fence = current::with_context(|context| context.recorder().fence());
    Ok(session.syncs.add(fence.ok_or_else(|| error(CONTEXT_LOST, "the context is lost"))??))
}

fn query(display: Handle, sync: Handle, token: i32) -> Result<i32> {
    let fence = find(display, sync)?;
    match token {
        SYNC_TYPE => Ok(SYNC_FENCE),
        SYNC_CONDITION => Ok(SYNC_PRIOR_COMMANDS_COMPLETE),
        SYNC_STATUS => Ok(if fence.wait(Duration::ZERO)? { SIGNALED } else { UNSIGNALED }),
        _ => unknown_attribute(token),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreateSync(display: Handle, kind: i32, attributes: AttributeList<isize>) -> Handle {
    call("eglCreateSync", || create(display, kind, BAD_PARAMETER, attributes))
}

pub extern "C" fn eglCreateSyncKHR(display: Handle, kind: i32, attributes: AttributeList<i32>) -> Handle {
    call("eglCreateSyncKHR", || create(display, kind, BAD_ATTRIBUTE, attributes))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySync(display: Handle, sync: Handle) -> Boolean {
    attempt("eglDestroySync", || {
        find(display, sync)?;
        Session::get(display)?.syncs.remove(sync);
        Ok(())
    })
}

/// A fence is flushed when it is made, so the flags change nothing.
#[unsafe(no_mangle)]
pub extern "C" fn eglClientWaitSync(display: Handle, sync: Handle, _flags: i32, nanoseconds: u64) -> i32 {
    call("eglClientWaitSync", || {
        let timeout = if nanoseconds == u64::MAX { Duration::MAX } else { Duration::from_nanos(nanoseconds) };
        Ok(if find(display, sync)?.wait(timeout)? { CONDITION_SATISFIED } else { TIMEOUT_EXPIRED })
    })
}

/// All contexts share one queue, on which the fence's work already lies ahead of whatever comes next.
#[unsafe(no_mangle)]
pub extern "C" fn eglWaitSync(display: Handle, sync: Handle, flags: i32) -> Boolean {
    attempt("eglWaitSync", || {
        find(display, sync)?;
        require_context(display)?;
        if flags == 0 { Ok(()) } else { fail(BAD_PARAMETER, "flags is not 0") }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetSyncAttrib(display: Handle, sync: Handle, token: i32, value: Output<isize>) -> Boolean {
    attempt("eglGetSyncAttrib", || answer(value, query(display, sync, token)? as isize))
}

pub extern "C" fn eglGetSyncAttribKHR(display: Handle, sync: Handle, token: i32, value: Output<i32>) -> Boolean {
    attempt("eglGetSyncAttribKHR", || answer(value, query(display, sync, token)?))
}
