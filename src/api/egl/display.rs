//! Displays, their initialisation and their strings (EGL 1.5 §3.2, §3.3).
//!
//! A display's handle lasts for the whole process. Everything made on it belongs to a [`Session`], which
//! `eglTerminate` drops; what a thread has current lives on until that thread lets go.

use std::ffi::{CStr, c_char};
use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_gl::{Api, EglImage, Version, highest_version};
use tachylite_vulkan::{Device, Fence};
use tachylite_wsi::Config;

use super::Boolean;
use super::error::{Result, attempt, call, error, fail};
use super::platform::{Connection, Platform};
use super::surface::EglSurface;
use crate::tokens::egl::*;
use crate::window::boundary::{AttributeList, Output, extension_text};
use crate::window::context::RenderContext;
use crate::window::handles::{Handle, Handles, NO_HANDLE};

static DISPLAYS: Handles<EglDisplay> = Handles::new();

pub const PLATFORM_EXTENSIONS: &CStr = c"\
    EGL_EXT_platform_device EGL_EXT_platform_wayland EGL_EXT_platform_x11 EGL_EXT_platform_xcb \
    EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";

const CLIENT_EXTENSIONS: &str = "\
    EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query \
    EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses";

const DISPLAY_EXTENSIONS: &str = "\
    EGL_EXT_buffer_age EGL_EXT_create_context_robustness EGL_EXT_swap_buffers_with_damage EGL_KHR_config_attribs \
    EGL_KHR_context_flush_control EGL_KHR_create_context EGL_KHR_create_context_no_error EGL_KHR_fence_sync \
    EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image EGL_KHR_gl_texture_2D_image \
    EGL_KHR_gl_texture_3D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base EGL_KHR_no_config_context \
    EGL_KHR_surfaceless_context EGL_KHR_swap_buffers_with_damage EGL_KHR_wait_sync EGL_MESA_configless_context";

pub struct EglDisplay {
    platform: Platform,
    session: Mutex<Option<Arc<Session>>>,
}

/// An initialised display.
pub struct Session {
    pub device: Arc<Device>,
    pub platform: Platform,
    pub connection: Connection,
    /// A config's handle is its id.
    pub configs: Vec<Config>,
    pub renderable_types: i32,
    pub contexts: Handles<RenderContext>,
    pub surfaces: Handles<EglSurface>,
    pub syncs: Handles<Fence>,
    pub images: Handles<EglImage>,
}

impl EglDisplay {
    pub fn get(handle: Handle) -> Result<Arc<Self>> {
        DISPLAYS.get(handle).ok_or_else(|| error(BAD_DISPLAY, "the display is not one of ours"))
    }

    fn handle_for(platform: Platform) -> Handle {
        static ADDING: Mutex<()> = Mutex::new(());
        let _only_one = ADDING.lock();
        let known = DISPLAYS.all().into_iter().find(|(_, display)| display.platform == platform);
        known.map_or_else(|| DISPLAYS.add(Self { platform, session: Mutex::new(None) }), |(handle, _)| handle)
    }

    fn terminate(&self) {
        let session = self.session.lock().take();
        drop(session);
    }
}

impl Session {
    pub fn get(display: Handle) -> Result<Arc<Self>> {
        EglDisplay::get(display)?
            .session
            .lock()
            .clone()
            .ok_or_else(|| error(NOT_INITIALIZED, "the display is not initialised"))
    }

    fn new(platform: Platform) -> Result<Self> {
        let connection = platform.connect()?;
        let device = platform.device()?;
        let screen = match &connection {
            Connection::X11 { display, screen } => Some(&display.screens()[*screen]),
            Connection::Headless | Connection::Wayland(_) => None,
        };
        // In EGL, buffering and colour space belong to the surface.
        let mut configs = tachylite_wsi::configs(&device, screen);
        configs.retain(|config| config.double_buffered && !config.srgb);
        configs.iter_mut().zip(1..).for_each(|(config, id)| config.id = id);

        let has = |api, major, bit| if highest_version(&device, api) >= Some(Version::new(major, 0)) { bit } else { 0 };
        let renderable_types = has(Api::Compatibility, 1, OPENGL_BIT | OPENGL_ES_BIT)
            | has(Api::Es, 2, OPENGL_ES2_BIT)
            | has(Api::Es, 3, OPENGL_ES3_BIT);
        let (contexts, surfaces, syncs, images) = (Handles::new(), Handles::new(), Handles::new(), Handles::new());
        Ok(Self { device, platform, connection, configs, renderable_types, contexts, surfaces, syncs, images })
    }

    pub fn config(&self, handle: Handle) -> Result<Config> {
        let config = handle.checked_sub(1).and_then(|index| self.configs.get(index));
        config.copied().ok_or_else(|| error(BAD_CONFIG, "the config is not one of this display's"))
    }
}

/// Called as the program closes an Xlib display.
pub fn forget_display(closing: Handle) {
    for (_, display) in DISPLAYS.all() {
        if matches!(display.platform, Platform::Xlib { address, .. } if address == closing) {
            display.terminate();
        }
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetDisplay(native: Handle) -> Handle {
    call("eglGetDisplay", || Ok(Platform::guess(native).map_or(NO_HANDLE, EglDisplay::handle_for)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetPlatformDisplay(platform: i32, native: Handle, attributes: AttributeList<isize>) -> Handle {
    call("eglGetPlatformDisplay", || {
        Platform::new(platform, native, &attributes.wide_pairs(NONE)).map(EglDisplay::handle_for)
    })
}

pub extern "C" fn eglGetPlatformDisplayEXT(platform: i32, native: Handle, attributes: AttributeList<i32>) -> Handle {
    call("eglGetPlatformDisplayEXT", || {
        Platform::new(platform, native, &attributes.wide_pairs(NONE)).map(EglDisplay::handle_for)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglInitialize(display: Handle, major: Output<i32>, minor: Output<i32>) -> Boolean {
    attempt("eglInitialize", || {
        let display = EglDisplay::get(display)?;
        if display.session.lock().is_none() {
            // Vulkan starts here, with no lock held.
            let session = Arc::new(Session::new(display.platform)?);
            display.session.lock().get_or_insert(session);
        }
        major.set(1);
        minor.set(5);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglTerminate(display: Handle) -> Boolean {
    attempt("eglTerminate", || EglDisplay::get(display).map(|display| display.terminate()))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryString(display: Handle, name: i32) -> *const c_char {
    call("eglQueryString", || {
        if display != NO_HANDLE || !matches!(name, EXTENSIONS | VERSION) {
            Session::get(display)?;
        }
        Ok(match name {
            EXTENSIONS if display == NO_HANDLE => {
                extension_text(&format!("{CLIENT_EXTENSIONS} {}", PLATFORM_EXTENSIONS.to_string_lossy()))
            }
            EXTENSIONS => extension_text(DISPLAY_EXTENSIONS),
            VERSION => c"1.5 Tachylite".as_ptr(),
            VENDOR => c"Tachylite".as_ptr(),
            CLIENT_APIS => c"OpenGL OpenGL_ES".as_ptr(),
            _ => return fail(BAD_PARAMETER, format_args!("{name:#x} names no string")),
        })
    })
}
