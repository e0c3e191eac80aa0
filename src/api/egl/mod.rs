//! EGL 1.5, on X11, on Wayland, on a chosen device, and with no window system at all.

#![allow(non_snake_case)]

mod config;
mod context;
mod device;
mod display;
mod error;
mod image;
mod platform;
mod surface;
mod swap;
mod sync;
mod texture;

pub use display::{PLATFORM_EXTENSIONS, eglGetDisplay, eglGetPlatformDisplay, forget_display};

use self::config::*;
use self::context::*;
use self::device::*;
use self::display::*;
use self::error::eglGetError;
use self::image::*;
use self::surface::*;
use self::swap::*;
use self::sync::*;
use self::texture::*;
use crate::window::boundary::{self, Procedure, Text, procedure_named};

type Boolean = i32;

#[unsafe(no_mangle)]
pub extern "C" fn eglGetProcAddress(name: Text) -> Procedure {
    boundary::procedure(&name)
}

/// An extension's functions are not exported, as they are not by the system's libEGL.
pub fn procedure(name: &str) -> Option<Procedure> {
    procedure_named!(name;
        eglBindAPI, eglBindTexImage, eglChooseConfig, eglClientWaitSync | eglClientWaitSyncKHR, eglCopyBuffers,
        eglCreateContext, eglCreateImage, eglCreateImageKHR,
        eglCreatePbufferFromClientBuffer, eglCreatePbufferSurface,
        eglCreatePixmapSurface, eglCreatePlatformPixmapSurface, eglCreatePlatformPixmapSurfaceEXT,
        eglCreatePlatformWindowSurface, eglCreatePlatformWindowSurfaceEXT, eglCreateSync, eglCreateSyncKHR,
        eglCreateWindowSurface, eglDestroyContext, eglDestroyImage | eglDestroyImageKHR, eglDestroySurface,
        eglDestroySync | eglDestroySyncKHR, eglGetConfigAttrib, eglGetConfigs, eglGetCurrentContext,
        eglGetCurrentDisplay, eglGetCurrentSurface, eglGetDisplay, eglGetError, eglGetPlatformDisplay,
        eglGetPlatformDisplayEXT, eglGetProcAddress, eglGetSyncAttrib, eglGetSyncAttribKHR, eglInitialize,
        eglMakeCurrent, eglQueryAPI, eglQueryContext, eglQueryDeviceAttribEXT, eglQueryDeviceStringEXT,
        eglQueryDevicesEXT, eglQueryDisplayAttribEXT, eglQueryString, eglQuerySurface, eglReleaseTexImage,
        eglReleaseThread, eglSurfaceAttrib, eglSwapBuffers,
        eglSwapBuffersWithDamageKHR | eglSwapBuffersWithDamageEXT, eglSwapInterval, eglTerminate, eglWaitClient,
        eglWaitGL, eglWaitNative, eglWaitSync | eglWaitSyncKHR,
    )
}
