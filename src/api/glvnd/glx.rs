//! The GLX vendor interface, version 1 (`libglxabi.h`).
//!
//! We serve only a process that names us in `__GLX_VENDOR_LIBRARY_NAME`, which makes us the vendor of every screen. So
//! an extension's function needs no dispatch, except that glvnd must learn of the objects that it makes.

use std::ffi::{CStr, CString, c_int, c_ulong};
use std::sync::OnceLock;

use libloading::os::unix::{Library, RTLD_LAZY};

use crate::window::boundary::{self, Procedure, Text};
use crate::window::handles::Handle;
use crate::window::xlib::XlibDisplay;

type Unused = usize;

/// What glvnd offers.
#[repr(C)]
pub struct Exports {
    _dispatch_and_contexts: [Unused; 7],
    add_config: extern "C" fn(XlibDisplay, Handle, Handle) -> c_int,
    _configs: [Unused; 2],
    add_drawable: extern "C" fn(XlibDisplay, c_ulong, Handle) -> c_int,
}

/// What we fill in. The optional fields after these stay null.
#[repr(C)]
pub struct Imports {
    is_screen_supported: Option<extern "C" fn(XlibDisplay, c_int) -> c_int>,
    procedure: Option<extern "C" fn(Text) -> Procedure>,
    dispatcher: Option<extern "C" fn(Text) -> Procedure>,
    set_dispatch_index: Option<extern "C" fn(Text, c_int)>,
}

/// glvnd's functions, and its name for us.
static GLVND: OnceLock<(&Exports, Handle)> = OnceLock::new();

#[unsafe(no_mangle)]
extern "C" fn __glx_Main(version: u32, exports: &'static Exports, vendor: Handle, imports: &mut Imports) -> c_int {
    extern "C" fn is_screen_supported(_: XlibDisplay, _: c_int) -> c_int {
        1
    }
    extern "C" fn set_dispatch_index(_: Text, _: c_int) {}

    if version >> 16 != 1 {
        return 0;
    }
    GLVND.get_or_init(|| (exports, vendor));
    *imports = Imports {
        is_screen_supported: Some(is_screen_supported),
        procedure: Some(crate::glx::glXGetProcAddress),
        dispatcher: Some(dispatcher),
        set_dispatch_index: Some(set_dispatch_index),
    };
    1
}

/// An older name of a core function goes to glvnd's own, which keeps its books.
extern "C" fn dispatcher(name: Text) -> Procedure {
    let Some(text) = name.get().and_then(|name| name.to_str().ok()).filter(|name| name.starts_with("glX")) else {
        return std::ptr::null();
    };
    let core = crate::glx::core_name(text).and_then(|core| system_function(&CString::new(core).ok()?));
    core.unwrap_or_else(|| boundary::procedure(&name))
}

fn system_function(name: &CStr) -> Option<Procedure> {
    // SAFETY: the library is only found, not loaded; it has loaded us and stays. The symbol is only an address.
    unsafe {
        let library = Library::open(Some("libGLX.so.0"), RTLD_LAZY | libc::RTLD_NOLOAD).ok()?;
        library.get::<Procedure>(name.to_bytes_with_nul()).ok().map(|symbol| *symbol)
    }
}

/// Tells glvnd, if it is in use, of a config that came from an extension's function.
pub fn adopt_config(display: XlibDisplay, config: Handle) -> Handle {
    GLVND.get().filter(|_| config != 0).map(|(glvnd, vendor)| (glvnd.add_config)(display, config, *vendor));
    config
}

/// Tells glvnd, if it is in use, of a drawable that came from an extension's function.
pub fn adopt_drawable(display: XlibDisplay, drawable: c_ulong) -> c_ulong {
    GLVND.get().filter(|_| drawable != 0).map(|(glvnd, vendor)| (glvnd.add_drawable)(display, drawable, *vendor));
    drawable
}
