//! The thread's EGL error, which every call sets.

use std::cell::Cell;
use std::fmt::Display;

use super::Boolean;
use crate::tokens::egl::*;
use crate::window::boundary::{Output, guard};

pub type Result<T> = std::result::Result<T, EglError>;

pub struct EglError {
    code: i32,
    reason: String,
}

thread_local! {
    static LAST_ERROR: Cell<i32> = const { Cell::new(SUCCESS) };
}

pub fn error(code: i32, reason: impl Display) -> EglError {
    EglError { code, reason: reason.to_string() }
}

pub fn fail<T>(code: i32, reason: impl Display) -> Result<T> {
    Err(error(code, reason))
}

pub fn bad_attribute<T>(token: i32, value: impl Display) -> Result<T> {
    fail(BAD_ATTRIBUTE, format_args!("the attribute {token:#x} cannot be {value} here"))
}

pub fn unknown_attribute<T>(token: i32) -> Result<T> {
    fail(BAD_ATTRIBUTE, format_args!("there is no attribute {token:#x} here"))
}

/// Gives a query's result.
pub fn answer<T: Copy>(place: Output<T>, value: T) -> Result<()> {
    if place.is_null() {
        return fail(BAD_PARAMETER, "there is no room for the answer");
    }
    place.set(value);
    Ok(())
}

impl EglError {
    /// A window system error, for which `unknown` is the code if the native object does not exist.
    pub fn about_native(unknown: i32) -> impl Fn(tachylite_wsi::Error) -> Self {
        move |cause| match cause {
            tachylite_wsi::Error::Device(tachylite_vulkan::Error::SurfaceLost) => error(unknown, cause),
            tachylite_wsi::Error::Device(cause) => cause.into(),
            tachylite_wsi::Error::Mismatch(_) => error(BAD_MATCH, cause),
            tachylite_wsi::Error::InUse => error(BAD_ALLOC, cause),
            _ => error(unknown, cause),
        }
    }
}

impl From<tachylite_vulkan::Error> for EglError {
    fn from(cause: tachylite_vulkan::Error) -> Self {
        error(if matches!(cause, tachylite_vulkan::Error::DeviceLost) { CONTEXT_LOST } else { BAD_ALLOC }, cause)
    }
}

/// Runs one EGL call. If it fails, the result is zero.
pub fn call<T: Default>(name: &str, body: impl FnOnce() -> Result<T>) -> T {
    let outcome = guard(body).unwrap_or_else(|| fail(BAD_ALLOC, "an internal fault"));
    LAST_ERROR.set(outcome.as_ref().map_or_else(|error| error.code, |_| SUCCESS));
    outcome
        .inspect_err(|EglError { code, reason }| log::warn!("{name}: EGL error {code:#x}: {reason}"))
        .unwrap_or_default()
}

/// Runs one EGL call that returns only whether it worked.
pub fn attempt(name: &str, body: impl FnOnce() -> Result<()>) -> Boolean {
    call(name, || body().map(|()| TRUE))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetError() -> i32 {
    LAST_ERROR.replace(SUCCESS)
}
