//! GLX 1.4, wholly on the client's side: the X server needs no GLX of its own, and sees only finished frames.

#![allow(non_snake_case)]

mod aliases;
mod config;
mod context;
mod display;
mod drawable;
mod error;
mod font;
mod query;
mod swap;
mod texture;
mod unsupported;

use std::ffi::{c_int, c_ulong};

pub use aliases::core_name;
pub use display::forget_display;

use self::aliases::*;
use self::config::*;
use self::context::*;
use self::drawable::*;
use self::font::*;
use self::query::*;
use self::swap::*;
use self::texture::*;
use crate::window::boundary::{self, Procedure, Text, procedure_named};

type Bool = c_int;
/// An X resource id.
type Xid = c_ulong;

/// What ends an attribute list.
const END: i32 = 0;

#[unsafe(no_mangle)]
pub extern "C" fn glXGetProcAddress(name: Text) -> Procedure {
    boundary::procedure(&name)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetProcAddressARB(name: Text) -> Procedure {
    boundary::procedure(&name)
}

pub fn procedure(name: &str) -> Option<Procedure> {
    procedure_named!(name;
        glXChooseFBConfig, glXChooseFBConfigSGIX, glXChooseVisual, glXCopyContext, glXCreateContext,
        glXCreateContextAttribsARB, glXCreateContextWithConfigSGIX, glXCreateGLXPbufferSGIX, glXCreateGLXPixmap,
        glXCreateGLXPixmapWithConfigSGIX, glXCreateNewContext, glXCreatePbuffer, glXCreatePixmap, glXCreateWindow,
        glXDestroyContext, glXDestroyGLXPbufferSGIX, glXDestroyGLXPixmap, glXDestroyPbuffer, glXDestroyPixmap,
        glXDestroyWindow, glXGetClientString, glXGetConfig, glXGetCurrentContext, glXGetCurrentDisplay,
        glXGetCurrentDisplayEXT, glXGetCurrentDrawable, glXGetCurrentReadDrawable, glXGetCurrentReadDrawableSGI,
        glXGetFBConfigAttrib, glXGetFBConfigAttribSGIX, glXGetFBConfigFromVisualSGIX, glXGetFBConfigs,
        glXGetProcAddress, glXGetProcAddressARB, glXGetSelectedEvent, glXGetSelectedEventSGIX, glXGetSwapIntervalMESA,
        glXGetVisualFromFBConfig, glXGetVisualFromFBConfigSGIX, glXIsDirect, glXMakeContextCurrent, glXMakeCurrent,
        glXMakeCurrentReadSGI, glXQueryContext, glXQueryCurrentRendererIntegerMESA, glXQueryCurrentRendererStringMESA,
        glXQueryDrawable, glXQueryExtension, glXQueryExtensionsString, glXQueryGLXPbufferSGIX,
        glXQueryRendererIntegerMESA, glXQueryRendererStringMESA, glXQueryServerString, glXQueryVersion, glXSelectEvent,
        glXSelectEventSGIX, glXSwapBuffers, glXSwapIntervalEXT, glXSwapIntervalMESA, glXSwapIntervalSGI, glXUseXFont,
        glXWaitGL, glXWaitX, glXBindTexImageEXT, glXReleaseTexImageEXT,
    )
}
