//! Versions, strings, and what the renderer is (GLX 1.4 §3.3.1, §3.3.2, GLX_MESA_query_renderer).

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::ptr;

use tachylite_gl::{Api, highest_version};
use tachylite_vulkan::{Device, DeviceKind};

use super::Bool;
use super::context::Current;
use super::error::{Request, call};
use crate::tokens::glx::*;
use crate::window::boundary::{Output, extension_text, guard};
use crate::window::xlib::XlibDisplay;

const VENDOR_NAME: &CStr = c"Tachylite";

const EXTENSION_NAMES: &str = "\
    GLX_ARB_context_flush_control GLX_ARB_create_context GLX_ARB_create_context_no_error \
    GLX_ARB_create_context_profile GLX_ARB_create_context_robustness GLX_ARB_framebuffer_sRGB \
    GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_buffer_age GLX_EXT_create_context_es2_profile \
    GLX_EXT_create_context_es_profile GLX_EXT_framebuffer_sRGB GLX_EXT_no_config_context GLX_EXT_swap_control \
    GLX_EXT_swap_control_tear GLX_EXT_texture_from_pixmap GLX_EXT_visual_info GLX_EXT_visual_rating \
    GLX_MESA_query_renderer GLX_MESA_swap_control GLX_SGIX_fbconfig GLX_SGIX_pbuffer GLX_SGI_make_current_read \
    GLX_SGI_swap_control";

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryExtension(
    display: XlibDisplay,
    first_error: Output<c_int>,
    first_event: Output<c_int>,
) -> Bool {
    call(display, Request::GetFBConfigs, |display| {
        first_error.set(display.codes.first_error.into());
        first_event.set(display.codes.first_event.into());
        Ok(1)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryVersion(_: XlibDisplay, major: Output<c_int>, minor: Output<c_int>) -> Bool {
    major.set(1);
    minor.set(4);
    1
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryExtensionsString(_: XlibDisplay, _screen: c_int) -> *const c_char {
    extension_text(EXTENSION_NAMES)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetClientString(_: XlibDisplay, name: c_int) -> *const c_char {
    match name {
        VENDOR => VENDOR_NAME.as_ptr(),
        VERSION => c"1.4".as_ptr(),
        EXTENSIONS => extension_text(EXTENSION_NAMES),
        _ => ptr::null(),
    }
}

/// We are the server's side too.
#[unsafe(no_mangle)]
pub extern "C" fn glXQueryServerString(display: XlibDisplay, _screen: c_int, name: c_int) -> *const c_char {
    glXGetClientString(display, name)
}

fn renderer_integers(device: &Device, token: c_int) -> Option<Vec<c_uint>> {
    let version = |api| {
        highest_version(device, api).map_or(vec![0, 0], |version| vec![version.major.into(), version.minor.into()])
    };
    let info = device.info();
    Some(match token {
        RENDERER_VENDOR_ID_MESA => vec![info.vendor_id],
        RENDERER_DEVICE_ID_MESA => vec![info.device_id],
        RENDERER_VERSION_MESA => {
            env!("CARGO_PKG_VERSION").split('.').take(3).map(|part| part.parse().unwrap_or(0)).collect()
        }
        RENDERER_ACCELERATED_MESA => vec![(info.kind != DeviceKind::Cpu).into()],
        RENDERER_VIDEO_MEMORY_MESA => vec![(device.limits().memory_size >> 20) as c_uint],
        RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA => vec![(info.kind != DeviceKind::Discrete).into()],
        RENDERER_PREFERRED_PROFILE_MESA => vec![CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB as c_uint],
        RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA => version(Api::Core),
        RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA => version(Api::Compatibility),
        RENDERER_OPENGL_ES_PROFILE_VERSION_MESA => vec![1, 1],
        RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA => version(Api::Es),
        _ => return None,
    })
}

fn renderer_string(device: &Device, token: c_int) -> Option<*const c_char> {
    match token {
        RENDERER_VENDOR_ID_MESA => Some(VENDOR_NAME.as_ptr()),
        RENDERER_DEVICE_ID_MESA => Some(tachylite_gl::renderer_name(&device.info().name).as_ptr()),
        _ => None,
    }
}

/// A screen has one renderer.
fn ask_renderer<T>(
    display: XlibDisplay,
    screen: c_int,
    renderer: c_int,
    ask: impl FnOnce(&Device) -> Option<T>,
) -> Option<T> {
    call(display, Request::GetFBConfigs, |display| Ok(ask(&display.screen(screen)?.device).filter(|_| renderer == 0)))
}

fn ask_current_renderer<T>(ask: impl FnOnce(&Device) -> Option<T>) -> Option<T> {
    guard(|| ask(&Current::get()?.screen().device)).flatten()
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryRendererIntegerMESA(
    display: XlibDisplay,
    screen: c_int,
    renderer: c_int,
    token: c_int,
    values: Output<c_uint>,
) -> Bool {
    let found = ask_renderer(display, screen, renderer, |device| renderer_integers(device, token));
    found.map(|found| values.fill(&found)).is_some().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryCurrentRendererIntegerMESA(token: c_int, values: Output<c_uint>) -> Bool {
    ask_current_renderer(|device| renderer_integers(device, token)).map(|found| values.fill(&found)).is_some().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryRendererStringMESA(
    display: XlibDisplay,
    screen: c_int,
    renderer: c_int,
    token: c_int,
) -> *const c_char {
    ask_renderer(display, screen, renderer, |device| renderer_string(device, token)).unwrap_or(ptr::null())
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryCurrentRendererStringMESA(token: c_int) -> *const c_char {
    ask_current_renderer(|device| renderer_string(device, token)).unwrap_or(ptr::null())
}
