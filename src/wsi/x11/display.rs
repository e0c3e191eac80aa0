//! A connection to an X server.
//!
//! Questions go over the program's own connection, on the program's thread, so that they are answered after the
//! requests that it has made. Frames go over a second, private connection: another thread may use that one whether or
//! not the program prepared Xlib for threads, and it stays open until the last drawable is gone.

use std::ffi::{CStr, CString, c_int, c_ulong, c_void};
use std::ptr::{self, NonNull};
use std::sync::{Arc, OnceLock};

use parking_lot::RwLock;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::ConnectionExt;
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use super::visual::{Screen, screens};
use super::xlib::{CloseHook, XDisplay, XErrorEvent, XVisualInfo, Xlib};
use crate::{Error, Result};

const VISUAL_ID_AND_SCREEN: std::ffi::c_long = 0x3;

pub struct Display {
    /// `None` once the program has closed it.
    program: RwLock<Option<Link>>,
    /// Where to make the private connection.
    name: Option<CString>,
    presenting: OnceLock<Option<Arc<XCBConnection>>>,
    screens: Vec<Screen>,
    default_screen: usize,
}

struct Link {
    connection: Arc<XCBConnection>,
    xlib: Option<XlibDisplay>,
}

#[derive(Clone, Copy)]
struct XlibDisplay(&'static Xlib, NonNull<XDisplay>);

// SAFETY: we call Xlib only inside the program's own calls on this display, under whatever locking it has chosen.
unsafe impl Send for XlibDisplay {}
// SAFETY: as above.
unsafe impl Sync for XlibDisplay {}

/// The size and depth of a window or pixmap.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub width: u32,
    pub height: u32,
    pub depth: u8,
    pub screen: usize,
}

/// The numbers that the server gives to one of its extensions.
#[derive(Clone, Copy, Debug)]
pub struct ExtensionCodes {
    pub opcode: u8,
    pub first_event: u8,
    pub first_error: u8,
}

impl Display {
    /// Wraps an Xlib display. Xlib calls `on_close` when the program closes it.
    ///
    /// # Safety
    /// `display` is an open Xlib display, and `on_close` calls [`Self::close`].
    pub unsafe fn from_xlib(display: NonNull<XDisplay>, on_close: CloseHook) -> Result<Self> {
        let xlib = Xlib::get()?;
        let raw = display.as_ptr();
        // SAFETY: the display is open, and so is its connection until `close`.
        unsafe {
            let connection = borrow((xlib.connection)(raw))?;
            if let Some(&extension) = (xlib.add_extension)(raw).as_ref() {
                (xlib.set_close_hook)(raw, extension, on_close);
            }
            let name = CStr::from_ptr((xlib.display_string)(raw)).to_owned();
            let screen = (xlib.default_screen)(raw) as usize;
            Ok(Self::new(connection, Some(XlibDisplay(xlib, display)), Some(name), screen))
        }
    }

    /// Wraps an XCB connection, which any thread may use.
    ///
    /// # Safety
    /// `connection` stays open while this value or a drawable on it is used.
    pub unsafe fn from_xcb(connection: NonNull<c_void>) -> Result<Self> {
        // SAFETY: passed on to the caller.
        Ok(Self::new(unsafe { borrow(connection.as_ptr()) }?, None, None, 0))
    }

    /// Connects to the server that `DISPLAY` names.
    pub fn open_default() -> Result<Self> {
        load_libxcb().map_err(|error| Error::Library(error.to_string()))?;
        let (connection, screen) = XCBConnection::connect(None).map_err(|error| Error::Server(error.to_string()))?;
        Ok(Self::new(connection, None, None, screen))
    }

    fn new(connection: XCBConnection, xlib: Option<XlibDisplay>, name: Option<CString>, default_screen: usize) -> Self {
        let screens = screens(connection.setup());
        let program = RwLock::new(Some(Link { connection: Arc::new(connection), xlib }));
        Self { program, name, presenting: OnceLock::new(), screens, default_screen }
    }

    /// Forgets the program's connection. From now on every question fails.
    pub fn close(&self) {
        *self.program.write() = None;
    }

    pub fn screens(&self) -> &[Screen] {
        &self.screens
    }

    pub fn default_screen(&self) -> usize {
        self.default_screen
    }

    /// Runs `ask` on the program's connection.
    pub(super) fn ask<T>(&self, ask: impl FnOnce(&XCBConnection) -> Result<T>) -> Result<T> {
        ask(&self.program.read_recursive().as_ref().ok_or(Error::Closed)?.connection)
    }

    fn xlib(&self) -> Option<XlibDisplay> {
        self.program.read_recursive().as_ref()?.xlib
    }

    /// The connection that frames go over.
    pub(crate) fn presenting_connection(&self) -> Result<Arc<XCBConnection>> {
        let Some(name) = &self.name else {
            return Ok(self.program.read_recursive().as_ref().ok_or(Error::Closed)?.connection.clone());
        };
        let connect = || XCBConnection::connect(Some(name)).ok().map(|(connection, _)| Arc::new(connection));
        let connection = self.presenting.get_or_init(connect).clone();
        connection.ok_or_else(|| Error::Server(format!("{name:?} refuses a second connection, for frames")))
    }

    pub fn geometry(&self, drawable: u32) -> Result<Geometry> {
        let reply = self.ask(|connection| Ok(connection.get_geometry(drawable)?.reply()?))?;
        let screen = self.screens.iter().position(|screen| screen.root == reply.root).unwrap_or(self.default_screen);
        Ok(Geometry { width: reply.width.into(), height: reply.height.into(), depth: reply.depth, screen })
    }

    /// The window's visual. Anything but a window fails.
    pub fn window_visual(&self, window: u32) -> Result<u32> {
        self.ask(|connection| Ok(connection.get_window_attributes(window)?.reply()?.visual))
    }

    /// A resource id that nothing else on the server has.
    pub fn new_id(&self) -> Result<u32> {
        self.ask(|connection| Ok(connection.generate_id()?))
    }

    pub fn extension(&self, name: &'static str) -> Option<ExtensionCodes> {
        let found = self.ask(|connection| Ok(connection.extension_information(name)?)).ok()??;
        Some(ExtensionCodes {
            opcode: found.major_opcode,
            first_event: found.first_event,
            first_error: found.first_error,
        })
    }

    /// Sends the requests that the program has queued, such as mapping the window that we are about to fill.
    pub(crate) fn flush(&self) {
        match self.xlib() {
            // SAFETY: the display is open.
            Some(XlibDisplay(xlib, display)) => _ = unsafe { (xlib.flush)(display.as_ptr()) },
            None => _ = self.ask(|connection| Ok(connection.flush()?)),
        }
    }

    /// Waits until the server has carried out the program's requests.
    pub fn synchronize(&self) {
        _ = self.ask(|connection| Ok(connection.get_input_focus()?.reply()?));
    }

    /// Xlib's description of a visual, for the program to free, or null.
    pub fn visual_info(&self, screen: usize, visual: u32) -> *mut XVisualInfo {
        let Some(XlibDisplay(xlib, display)) = self.xlib() else { return ptr::null_mut() };
        // SAFETY: all zeros is a valid XVisualInfo.
        let blank = unsafe { std::mem::zeroed() };
        let template = XVisualInfo { visual_id: c_ulong::from(visual), screen: screen as c_int, ..blank };
        // SAFETY: the display is open, and both pointers are to locals.
        unsafe { (xlib.get_visual_info)(display.as_ptr(), VISUAL_ID_AND_SCREEN, &template, &mut 0) }
    }

    /// Hands an error to the program's X error handler, as if the server had sent it. The handler may call GLX or
    /// exit, so hold no lock.
    pub fn raise_error(&self, error_code: u8, request_code: u8, minor_code: u8, resource: c_ulong) {
        let Some(XlibDisplay(xlib, display)) = self.xlib() else { return };
        let display = display.as_ptr();
        // SAFETY: the display is open, and the handler gets what Xlib would give it.
        unsafe {
            // Toolkits match errors to calls by serial number, so the failed call needs a request of its own.
            let serial = (xlib.next_request)(display);
            (xlib.no_op)(display);
            (xlib.sync)(display, 0);
            let mut event = XErrorEvent { kind: 0, display, resource, serial, error_code, request_code, minor_code };
            xlib.error_handler()(display, &mut event);
        }
    }
}

/// # Safety
/// `connection` outlives the result.
unsafe fn borrow(connection: *mut c_void) -> Result<XCBConnection> {
    load_libxcb().map_err(|error| Error::Library(error.to_string()))?;
    // SAFETY: passed on to the caller.
    unsafe { XCBConnection::from_raw_xcb_connection(connection, false) }
        .map_err(|error| Error::Server(error.to_string()))
}
