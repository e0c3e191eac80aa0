//! EGL images (EGL 1.5 §3.9). No client API of ours can be the source of one, so only the errors are here.

use super::Boolean;
use super::display::Session;
use super::error::{attempt, call, fail};
use super::tokens::*;
use crate::window::boundary::AttributeList;
use crate::window::handles::{Handle, NO_HANDLE};

#[unsafe(no_mangle)]
pub extern "C" fn eglCreateImage(
    display: Handle,
    context: Handle,
    target: i32,
    _: Handle,
    _: AttributeList<isize>,
) -> Handle {
    call("eglCreateImage", || {
        let session = Session::get(display)?;
        (context != NO_HANDLE).then(|| session.context(context)).transpose()?;
        fail(BAD_PARAMETER, format_args!("images of type {target:#x} are not supported"))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyImage(display: Handle, _image: Handle) -> Boolean {
    attempt("eglDestroyImage", || {
        Session::get(display).and_then(|_| fail(BAD_PARAMETER, "the image is not one of this display's"))
    })
}
