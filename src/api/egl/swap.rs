//! Posting a surface, and ordering GL's drawing with the window system's (EGL 1.5 §3.8, §3.10).

use super::Boolean;
use super::context::Current;
use super::display::Session;
use super::error::{EglError, Result, attempt, error, fail};
use super::platform::Connection;
use crate::tokens::egl::*;
use crate::window::binding;
use crate::window::handles::Handle;

fn swap(display: Handle, surface: Handle) -> Result<()> {
    let surface = Session::get(display)?.surface(surface)?;
    if !surface.is_current_for_drawing() {
        return fail(BAD_SURFACE, "the surface is not current");
    }
    if surface.kind != WINDOW_BIT {
        // There is nothing to post, but programs rely on the flush to keep the device busy.
        binding::run("eglSwapBuffers", tachylite_gl::Context::flush);
        return Ok(());
    }
    binding::swap(&surface.drawable).map_err(EglError::about_native(BAD_NATIVE_WINDOW))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapBuffers(display: Handle, surface: Handle) -> Boolean {
    attempt("eglSwapBuffers", || swap(display, surface))
}

/// The damage is a hint, and we show the whole frame.
pub extern "C" fn eglSwapBuffersWithDamageKHR(
    display: Handle,
    surface: Handle,
    rectangles: *const i32,
    count: i32,
) -> Boolean {
    attempt("eglSwapBuffersWithDamageKHR", || {
        if count < 0 || (count > 0 && rectangles.is_null()) {
            return fail(BAD_PARAMETER, "the rectangles are missing, or their number is negative");
        }
        swap(display, surface)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSwapInterval(display: Handle, interval: i32) -> Boolean {
    attempt("eglSwapInterval", || {
        Session::get(display)?;
        let current = Current::get().filter(|current| current.display == display);
        let current = current.ok_or_else(|| error(BAD_CONTEXT, "no context of this display is current"))?;
        let surface = current.draw_surface().ok_or_else(|| error(BAD_SURFACE, "no surface is current"))?;
        surface.drawable.set_swap_interval(interval.clamp(0, 1));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCopyBuffers(display: Handle, surface: Handle, pixmap: Handle) -> Boolean {
    attempt("eglCopyBuffers", || {
        let session = Session::get(display)?;
        let drawable = &session.surface(surface)?.drawable;
        let Connection::X11 { display, .. } = &session.connection else {
            return fail(BAD_NATIVE_PIXMAP, "the display has no pixmaps");
        };
        let copied = binding::record(drawable, |recorder| drawable.copy_to_pixmap(recorder, display, pixmap as u32));
        copied.map_err(EglError::about_native(BAD_NATIVE_PIXMAP))
    })
}

fn wait_for_drawing() -> Result<()> {
    let waited = Current::get().and(binding::get()).map_or(Ok(()), |binding| binding.wait_for_drawing());
    waited.map_err(EglError::about_native(BAD_CURRENT_SURFACE))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitClient() -> Boolean {
    attempt("eglWaitClient", wait_for_drawing)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitGL() -> Boolean {
    attempt("eglWaitGL", wait_for_drawing)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglWaitNative(engine: i32) -> Boolean {
    attempt("eglWaitNative", || {
        if engine != CORE_NATIVE_ENGINE {
            return fail(BAD_PARAMETER, format_args!("{engine:#x} names no engine"));
        }
        // The next use of a drawable asks the server, which answers only after the program's earlier requests.
        Current::get().and(binding::get()).inspect(|binding| binding.catch_up_with_window_system());
        Ok(())
    })
}
