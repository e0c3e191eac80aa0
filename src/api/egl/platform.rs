//! The window systems that a display can stand on, and which one a native display belongs to.

use std::env;
use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::ptr::NonNull;
use std::sync::Arc;

use tachylite_vulkan::Device;
use tachylite_wsi::{wayland, x11};

use super::device;
use super::error::{Result, bad_attribute, error, fail};
use crate::tokens::egl::*;
use crate::window::context::{best_device, with_vulkan};
use crate::window::handles::Handle;
use crate::window::xlib::XlibDisplay;

/// What a program asked for. Asking again gives the same display.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    /// With no address, we connect by ourselves.
    Xlib {
        address: Handle,
        screen: Option<usize>,
    },
    Xcb {
        address: Handle,
        screen: Option<usize>,
    },
    Wayland(Handle),
    Surfaceless,
    /// An index into the list of devices.
    Device(usize),
}

/// A platform's connection, while its display is initialised.
pub enum Connection {
    Headless,
    Wayland(Arc<wayland::Display>),
    X11 { display: Arc<x11::Display>, screen: usize },
}

impl Platform {
    pub fn new(platform: i32, address: Handle, attributes: &[(i32, isize)]) -> Result<Self> {
        let screen = |screen_token: Option<i32>| {
            attributes.iter().try_fold(None, |_, &(token, value)| match usize::try_from(value) {
                Ok(screen) if Some(token) == screen_token => Ok(Some(screen)),
                _ => bad_attribute(token, value),
            })
        };
        match platform {
            PLATFORM_X11_KHR => Ok(Self::Xlib { address, screen: screen(Some(PLATFORM_X11_SCREEN_KHR))? }),
            PLATFORM_XCB_EXT => Ok(Self::Xcb { address, screen: screen(Some(PLATFORM_XCB_SCREEN_EXT))? }),
            PLATFORM_WAYLAND_KHR => screen(None).map(|_| Self::Wayland(address)),
            PLATFORM_SURFACELESS_MESA if address == 0 => screen(None).map(|_| Self::Surfaceless),
            PLATFORM_DEVICE_EXT => {
                let index =
                    device::index(address).map_err(|_| error(BAD_PARAMETER, "the device is not one of ours"))?;
                screen(None).map(|_| Self::Device(index))
            }
            _ => fail(
                BAD_PARAMETER,
                format_args!("the platform {platform:#x} is not supported with this native display"),
            ),
        }
    }

    /// For `eglGetDisplay`, which does not say what its argument is. `EGL_PLATFORM` is Mesa's way to say it.
    pub fn guess(address: Handle) -> Option<Self> {
        match (env::var("EGL_PLATFORM").as_deref(), address) {
            (Ok("surfaceless" | "device"), 0) => Some(Self::Surfaceless),
            (Ok("wayland"), _) => Some(Self::Wayland(address)),
            (Ok("xcb"), _) => Some(Self::Xcb { address, screen: None }),
            (Ok("x11"), _) => Some(Self::Xlib { address, screen: None }),
            (_, 0) if env::var_os("DISPLAY").is_none_or(|name| name.is_empty()) => Some(Self::Surfaceless),
            (_, 0) => Some(Self::Xlib { address, screen: None }),
            _ => match first_field_symbol(address).map(CStr::to_bytes) {
                Some(b"wl_display_interface") => Some(Self::Wayland(address)),
                Some(b"gbm_create_device") => None,
                _ => Some(Self::Xlib { address, screen: None }),
            },
        }
    }

    pub fn device(self) -> Result<Arc<Device>> {
        let device = match self {
            Self::Device(index) => with_vulkan(|| Device::open(index)),
            _ => best_device(),
        };
        device.map_err(|cause| error(NOT_INITIALIZED, cause))
    }

    pub fn connect(self) -> Result<Connection> {
        let own = || x11::Display::open_default().map(Arc::new);
        let (display, screen) = match self {
            Self::Surfaceless | Self::Device(_) => return Ok(Connection::Headless),
            Self::Wayland(address) => {
                let display = match NonNull::new(address as *mut c_void) {
                    // SAFETY: the program keeps its display connected while it uses ours.
                    Some(raw) => unsafe { wayland::Display::from_raw(raw) },
                    None => wayland::Display::open_default(),
                };
                return Ok(Connection::Wayland(Arc::new(display.map_err(|cause| error(NOT_INITIALIZED, cause))?)));
            }
            Self::Xlib { address: 0, screen } | Self::Xcb { address: 0, screen } => (own(), screen),
            // SAFETY: the program keeps its display open while it uses ours, and we forget ours when it closes it.
            Self::Xlib { address, screen } => (unsafe { XlibDisplay::from_address(address) }.connection(), screen),
            Self::Xcb { address, screen } => {
                // SAFETY: the address is not null, and the program keeps its connection open while it uses ours.
                let display = unsafe { x11::Display::from_xcb(NonNull::new_unchecked(address as *mut c_void)) };
                (display.map(Arc::new), screen)
            }
        };
        let display = display.map_err(|cause| error(NOT_INITIALIZED, cause))?;
        let screen = screen.unwrap_or(display.default_screen());
        if screen >= display.screens().len() {
            return fail(NOT_INITIALIZED, format_args!("the X server has no screen {screen}"));
        }
        Ok(Connection::X11 { display, screen })
    }
}

/// Wayland's and GBM's displays begin with a pointer to a known symbol.
fn first_field_symbol(address: Handle) -> Option<&'static CStr> {
    let mut found = MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: every kind of native display begins with a pointer, which `dladdr` only compares. The name is its
    // library's, which is loaded since the program has an object from it.
    unsafe {
        libc::dladdr((address as *const *const c_void).read_unaligned(), found.as_mut_ptr());
        let name = found.assume_init().dli_sname;
        (!name.is_null()).then(|| CStr::from_ptr(name))
    }
}
