//! The Xlib displays that the program has shown us, until it closes them. GLX and EGL share them.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;
use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_wsi::x11::{Display, XDisplay};
use tachylite_wsi::{Error, Result};

use super::boundary::guard;
use super::handles::{Handle, Handles};

static DISPLAYS: Handles<Display> = Handles::new();

/// A `Display *` from the program: open, or null.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct XlibDisplay(*mut XDisplay);

impl XlibDisplay {
    /// # Safety
    /// `address` is that of an open Xlib display.
    pub unsafe fn from_address(address: Handle) -> Self {
        Self(address as *mut XDisplay)
    }

    pub fn address(self) -> Handle {
        self.0 as Handle
    }

    pub fn connection(self) -> Result<Arc<Display>> {
        static ADDING: Mutex<()> = Mutex::new(());
        let _only_one = ADDING.lock();
        if let Some(known) = DISPLAYS.get(self.address()) {
            return Ok(known);
        }
        // SAFETY: the display is open, and the hook closes our side of it.
        let display = Arc::new(unsafe { Display::from_xlib(NonNull::new(self.0).ok_or(Error::Closed)?, on_close) }?);
        DISPLAYS.set(self.address(), display.clone());
        Ok(display)
    }
}

/// `XCloseDisplay` calls this. The address may soon be another display's.
extern "C" fn on_close(display: *mut XDisplay, _codes: *mut c_void) -> c_int {
    guard(|| {
        crate::glx::forget_display(display as Handle);
        crate::egl::forget_display(display as Handle);
        DISPLAYS.remove(display as Handle).inspect(|display| display.close());
    });
    0
}
