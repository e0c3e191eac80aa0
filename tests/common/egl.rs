//! EGL's functions and constants. Handles are plain numbers.

use std::ffi::c_char;
use std::ptr;

include!(concat!(env!("OUT_DIR"), "/egl.rs"));

pub type Handle = usize;

macro_rules! functions {
    ($(fn $name:ident = $symbol:literal ($($parameter:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        #[allow(clippy::not_unsafe_ptr_arg_deref)]
        pub fn $name($($parameter: $kind),*) -> $result {
            // SAFETY: this is the function's type in EGL; the test answers for the pointers.
            unsafe { crate::function::<unsafe extern "C" fn($($kind),*) -> $result>($symbol)($($parameter),*) }
        }
    )*};
}

functions! {
    fn get_error = c"eglGetError"() -> i32;
    fn get_platform_display = c"eglGetPlatformDisplay"(platform: i32, native: Handle, list: *const isize) -> Handle;
    fn initialize = c"eglInitialize"(display: Handle, major: *mut i32, minor: *mut i32) -> i32;
    fn terminate = c"eglTerminate"(display: Handle) -> i32;
    fn query_string = c"eglQueryString"(display: Handle, name: i32) -> *const c_char;
    fn query_devices = c"eglQueryDevicesEXT"(size: i32, devices: *mut Handle, count: *mut i32) -> i32;
    fn choose_config = c"eglChooseConfig"(display: Handle, list: *const i32, configs: *mut Handle, size: i32, count: *mut i32) -> i32;
    fn get_config_attrib = c"eglGetConfigAttrib"(display: Handle, config: Handle, name: i32, value: *mut i32) -> i32;
    fn bind_api = c"eglBindAPI"(api: i32) -> i32;
    fn create_context = c"eglCreateContext"(display: Handle, config: Handle, share: Handle, list: *const i32) -> Handle;
    fn destroy_context = c"eglDestroyContext"(display: Handle, context: Handle) -> i32;
    fn query_context = c"eglQueryContext"(display: Handle, context: Handle, name: i32, value: *mut i32) -> i32;
    fn make_current = c"eglMakeCurrent"(display: Handle, draw: Handle, read: Handle, context: Handle) -> i32;
    fn get_current_context = c"eglGetCurrentContext"() -> Handle;
    fn get_current_surface = c"eglGetCurrentSurface"(which: i32) -> Handle;
    fn create_pbuffer_surface = c"eglCreatePbufferSurface"(display: Handle, config: Handle, list: *const i32) -> Handle;
    fn destroy_surface = c"eglDestroySurface"(display: Handle, surface: Handle) -> i32;
    fn query_surface = c"eglQuerySurface"(display: Handle, surface: Handle, name: i32, value: *mut i32) -> i32;
    fn surface_attrib = c"eglSurfaceAttrib"(display: Handle, surface: Handle, name: i32, value: i32) -> i32;
    fn bind_tex_image = c"eglBindTexImage"(display: Handle, surface: Handle, buffer: i32) -> i32;
    fn release_tex_image = c"eglReleaseTexImage"(display: Handle, surface: Handle, buffer: i32) -> i32;
    fn swap_buffers = c"eglSwapBuffers"(display: Handle, surface: Handle) -> i32;
    fn create_image = c"eglCreateImage"(display: Handle, context: Handle, target: i32, name: usize, list: *const isize) -> Handle;
    fn destroy_image = c"eglDestroyImage"(display: Handle, image: Handle) -> i32;
    fn create_sync = c"eglCreateSync"(display: Handle, kind: i32, list: *const isize) -> Handle;
    fn client_wait_sync = c"eglClientWaitSync"(display: Handle, sync: Handle, flags: i32, timeout: u64) -> i32;
    fn get_sync_attrib = c"eglGetSyncAttrib"(display: Handle, sync: Handle, name: i32, value: *mut isize) -> i32;
    fn destroy_sync = c"eglDestroySync"(display: Handle, sync: Handle) -> i32;
}

/// The surfaceless display, initialised. All the tests of a process share it, so none may terminate it.
pub fn display() -> Handle {
    let display = get_platform_display(PLATFORM_SURFACELESS_MESA, 0, ptr::null());
    assert_eq!(initialize(display, ptr::null_mut(), ptr::null_mut()), TRUE, "EGL error {:#x}", get_error());
    display
}

/// Attribute pairs with their terminator.
pub fn list(pairs: &[(i32, i32)]) -> Vec<i32> {
    pairs.iter().flat_map(|&(name, value)| [name, value]).chain([NONE]).collect()
}

/// The pbuffer configs that match, best first.
pub fn configs(display: Handle, wanted: &[(i32, i32)]) -> Vec<Handle> {
    let wanted = list(&[&[(SURFACE_TYPE, PBUFFER_BIT), (RENDERABLE_TYPE, OPENGL_ES2_BIT)], wanted].concat());
    let (mut found, mut count) = (vec![0; 1024], 0);
    assert_eq!(choose_config(display, wanted.as_ptr(), found.as_mut_ptr(), 1024, &mut count), TRUE);
    found.truncate(count as usize);
    found
}
