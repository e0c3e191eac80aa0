//! The EGL vendor interface, version 0 (`libeglabi.h`).
//!
//! Other vendors live beside us, and glvnd gives everyone the first vendor's version of an extension's function. So
//! ours have to find the vendor that owns their first argument, and call that vendor's function.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

use crate::egl::{PLATFORM_EXTENSIONS, eglGetDisplay, eglGetPlatformDisplay, eglGetProcAddress};
use crate::tokens::egl::*;
use crate::window::boundary::{AttributeList, Procedure, Text};
use crate::window::handles::Handle;

type Unused = usize;

/// Stands for any function whose arguments and result are integers or pointers, in six words at most. In each Linux
/// ABI the caller removes the arguments, so spare ones do no harm.
type Function = extern "C" fn(usize, usize, usize, usize, usize, usize) -> usize;

/// What glvnd offers.
#[repr(C)]
struct Exports {
    begin_call: extern "C" fn(),
    _current: [Unused; 5],
    function_of_vendor: extern "C" fn(Handle, c_int) -> Option<Function>,
    set_error: extern "C" fn(i32),
    set_last_vendor: extern "C" fn(Handle) -> i32,
    vendor_of_display: extern "C" fn(Handle) -> Handle,
    vendor_of_device: extern "C" fn(Handle) -> Handle,
}

/// What we fill in. The optional fields after these stay null.
#[repr(C)]
struct Imports {
    platform_display: Option<extern "C" fn(i32, Handle, AttributeList<isize>) -> Handle>,
    supports_api: Option<extern "C" fn(i32) -> i32>,
    vendor_string: Option<extern "C" fn(c_int) -> *const c_char>,
    procedure: Option<extern "C" fn(Text) -> Procedure>,
    dispatcher: Option<extern "C" fn(Text) -> Procedure>,
    set_dispatch_index: Option<extern "C" fn(Text, c_int)>,
}

/// The functions of our extensions that glvnd does not know.
const DISPATCHERS: [(&CStr, Function); 12] = [
    (c"eglQueryDeviceAttribEXT", dispatch::<0>),
    (c"eglQueryDeviceStringEXT", dispatch::<1>),
    (c"eglQueryDisplayAttribEXT", dispatch::<2>),
    (c"eglCreateSyncKHR", dispatch::<3>),
    (c"eglDestroySyncKHR", dispatch::<4>),
    (c"eglClientWaitSyncKHR", dispatch::<5>),
    (c"eglGetSyncAttribKHR", dispatch::<6>),
    (c"eglWaitSyncKHR", dispatch::<7>),
    (c"eglSwapBuffersWithDamageKHR", dispatch::<8>),
    (c"eglSwapBuffersWithDamageEXT", dispatch::<9>),
    (c"eglCreateImageKHR", dispatch::<10>),
    (c"eglDestroyImageKHR", dispatch::<11>),
];
/// So many at the head of the list take a device, and the rest a display.
const DEVICE_FUNCTIONS: usize = 2;

static GLVND: OnceLock<&Exports> = OnceLock::new();
/// glvnd's number for each of `DISPATCHERS`.
static INDICES: [AtomicI32; DISPATCHERS.len()] = [const { AtomicI32::new(-1) }; DISPATCHERS.len()];

#[unsafe(no_mangle)]
extern "C" fn __egl_Main(version: u32, exports: &'static Exports, _vendor: Handle, imports: &mut Imports) -> i32 {
    if version >> 16 != 0 {
        return FALSE;
    }
    GLVND.get_or_init(|| exports);
    *imports = Imports {
        platform_display: Some(platform_display),
        supports_api: Some(supports_api),
        vendor_string: Some(vendor_string),
        procedure: Some(eglGetProcAddress),
        dispatcher: Some(dispatcher),
        set_dispatch_index: Some(set_dispatch_index),
    };
    TRUE
}

extern "C" fn platform_display(platform: i32, native: Handle, attributes: AttributeList<isize>) -> Handle {
    if platform == NONE { eglGetDisplay(native) } else { eglGetPlatformDisplay(platform, native, attributes) }
}

extern "C" fn supports_api(api: i32) -> i32 {
    matches!(api, OPENGL_API | OPENGL_ES_API).into()
}

/// There is one such string so far.
extern "C" fn vendor_string(name: c_int) -> *const c_char {
    if name == 0 { PLATFORM_EXTENSIONS.as_ptr() } else { ptr::null() }
}

fn position(name: &Text) -> Option<usize> {
    DISPATCHERS.iter().position(|(known, _)| Some(*known) == name.get())
}

extern "C" fn dispatcher(name: Text) -> Procedure {
    position(&name).map_or(ptr::null(), |position| DISPATCHERS[position].1 as Procedure)
}

extern "C" fn set_dispatch_index(name: Text, index: c_int) {
    if let Some(position) = position(&name) {
        INDICES[position].store(index, Ordering::Release);
    }
}

extern "C" fn dispatch<const POSITION: usize>(owner: usize, b: usize, c: usize, d: usize, e: usize, f: usize) -> usize {
    let Some(glvnd) = GLVND.get() else { return 0 };
    (glvnd.begin_call)();
    let (vendor, error) = if POSITION < DEVICE_FUNCTIONS {
        ((glvnd.vendor_of_device)(owner), BAD_DEVICE_EXT)
    } else {
        ((glvnd.vendor_of_display)(owner), BAD_DISPLAY)
    };
    let index = INDICES[POSITION].load(Ordering::Acquire);
    let Some(function) = (vendor != 0).then(|| (glvnd.function_of_vendor)(vendor, index)).flatten() else {
        (glvnd.set_error)(error);
        return 0;
    };
    (glvnd.set_last_vendor)(vendor);
    function(owner, b, c, d, e, f)
}
