//! The few Xlib functions that we need, found at run time so that a headless machine needs no X library.

use std::ffi::{c_char, c_int, c_uchar, c_ulong, c_void};
use std::sync::OnceLock;

use libloading::Library;

use crate::{Error, Result};

/// Xlib's `Display`.
#[repr(C)]
pub struct XDisplay {
    _opaque: [u8; 0],
}

/// Xlib's `XVisualInfo`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct XVisualInfo {
    pub visual: *mut c_void,
    pub visual_id: c_ulong,
    pub screen: c_int,
    pub depth: c_int,
    pub class: c_int,
    pub masks: [c_ulong; 3],
    pub colormap_size: c_int,
    pub bits_per_rgb: c_int,
}

#[repr(C)]
pub(super) struct XErrorEvent {
    pub kind: c_int,
    pub display: *mut XDisplay,
    pub resource: c_ulong,
    pub serial: c_ulong,
    pub error_code: c_uchar,
    pub request_code: c_uchar,
    pub minor_code: c_uchar,
}

pub(super) type ErrorHandler = unsafe extern "C" fn(*mut XDisplay, *mut XErrorEvent) -> c_int;
pub(super) type CloseHook = unsafe extern "C" fn(*mut XDisplay, *mut c_void) -> c_int;

pub(super) struct Xlib {
    pub connection: unsafe extern "C" fn(*mut XDisplay) -> *mut c_void,
    pub display_string: unsafe extern "C" fn(*mut XDisplay) -> *const c_char,
    pub default_screen: unsafe extern "C" fn(*mut XDisplay) -> c_int,
    pub flush: unsafe extern "C" fn(*mut XDisplay) -> c_int,
    pub sync: unsafe extern "C" fn(*mut XDisplay, c_int) -> c_int,
    pub no_op: unsafe extern "C" fn(*mut XDisplay) -> c_int,
    pub next_request: unsafe extern "C" fn(*mut XDisplay) -> c_ulong,
    pub get_visual_info:
        unsafe extern "C" fn(*mut XDisplay, std::ffi::c_long, *const XVisualInfo, *mut c_int) -> *mut XVisualInfo,
    /// Returns `XExtCodes`, whose first field is the extension's number.
    pub add_extension: unsafe extern "C" fn(*mut XDisplay) -> *const c_int,
    pub set_close_hook: unsafe extern "C" fn(*mut XDisplay, c_int, CloseHook) -> *mut c_void,
    /// The variable behind `XSetErrorHandler`.
    error_handler: *const Option<ErrorHandler>,
    default_error_handler: ErrorHandler,
    _libraries: [Library; 2],
}

// SAFETY: the one raw pointer addresses a global of Xlib's, which we only read.
unsafe impl Send for Xlib {}
// SAFETY: as above.
unsafe impl Sync for Xlib {}

impl Xlib {
    pub fn get() -> Result<&'static Self> {
        static XLIB: OnceLock<std::result::Result<Xlib, String>> = OnceLock::new();
        let loaded = XLIB.get_or_init(|| Self::load().map_err(|error| error.to_string()));
        loaded.as_ref().map_err(|reason| Error::Library(reason.clone()))
    }

    fn load() -> std::result::Result<Self, libloading::Error> {
        // SAFETY: these are the system's X libraries, and each field's type is its symbol's declaration in Xlib.
        unsafe {
            let xlib = Library::new("libX11.so.6")?;
            let bridge = Library::new("libX11-xcb.so.1")?;
            Ok(Self {
                connection: *bridge.get(b"XGetXCBConnection\0")?,
                display_string: *xlib.get(b"XDisplayString\0")?,
                default_screen: *xlib.get(b"XDefaultScreen\0")?,
                flush: *xlib.get(b"XFlush\0")?,
                sync: *xlib.get(b"XSync\0")?,
                no_op: *xlib.get(b"XNoOp\0")?,
                next_request: *xlib.get(b"XNextRequest\0")?,
                get_visual_info: *xlib.get(b"XGetVisualInfo\0")?,
                add_extension: *xlib.get(b"XAddExtension\0")?,
                set_close_hook: *xlib.get(b"XESetCloseDisplay\0")?,
                error_handler: *xlib.get(b"_XErrorFunction\0")?,
                default_error_handler: *xlib.get(b"_XDefaultError\0")?,
                _libraries: [xlib, bridge],
            })
        }
    }

    /// The program's handler for X errors.
    pub fn error_handler(&self) -> ErrorHandler {
        // SAFETY: the variable lives as long as the library, which we keep open.
        unsafe { self.error_handler.read_volatile() }.unwrap_or(self.default_error_handler)
    }
}
