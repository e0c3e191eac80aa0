//! Swapping, the swap interval, and ordering GL's drawing with X's (GLX 1.4 §3.3.9, §3.3.10).

use std::ffi::{c_int, c_uint};

use super::Xid;
use super::config::SUCCESS;
use super::context::Current;
use super::display::GlxDisplay;
use super::error::{Code, Request, call};
use crate::tokens::glx::*;
use crate::window::binding;
use crate::window::boundary::guard;
use crate::window::xlib::XlibDisplay;

/// Vulkan shows each frame for one refresh at least, and has no way to ask for more.
pub const MAX_INTERVAL: c_int = 1;

#[unsafe(no_mangle)]
pub extern "C" fn glXSwapBuffers(display: XlibDisplay, id: Xid) {
    call(display, Request::SwapBuffers, |display| {
        let named = || display.drawable(id, None).map(|known| known.drawable.clone());
        Ok(binding::swap(&*Current::drawable_named(id).map_or_else(named, Ok)?)?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSwapIntervalEXT(display: XlibDisplay, id: Xid, interval: c_int) {
    call(display, Request::VendorPrivate, |display| {
        let known = display.drawable(id, None).ok().filter(|known| known.is_window());
        let known = known.ok_or_else(|| Code::Window.for_id(id))?;
        known.drawable.set_swap_interval(interval.clamp(-MAX_INTERVAL, MAX_INTERVAL));
        Ok(())
    })
}

fn set_current_interval(interval: c_int, least: c_int) -> c_int {
    let Some(drawable) = guard(Current::drawable).flatten() else { return BAD_CONTEXT };
    if interval < least {
        return BAD_VALUE;
    }
    drawable.set_swap_interval(interval.min(MAX_INTERVAL));
    SUCCESS
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSwapIntervalSGI(interval: c_int) -> c_int {
    set_current_interval(interval, 1)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSwapIntervalMESA(interval: c_uint) -> c_int {
    set_current_interval(interval.cast_signed(), 0)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetSwapIntervalMESA() -> c_int {
    guard(Current::drawable).flatten().map_or(0, |drawable| drawable.swap_interval().abs())
}

#[unsafe(no_mangle)]
pub extern "C" fn glXWaitGL() {
    guard(|| Current::get().and(binding::get()).map(|binding| binding.wait_for_drawing()));
}

#[unsafe(no_mangle)]
pub extern "C" fn glXWaitX() {
    guard(|| {
        GlxDisplay::find(Current::get()?.display)?.x11.synchronize();
        binding::get().map(|binding| binding.catch_up_with_window_system())
    });
}
