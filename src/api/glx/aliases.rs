//! The older names of functions that became part of GLX unchanged.

use std::ffi::{c_int, c_uint, c_ulong};

use tachylite_wsi::x11::XVisualInfo;

use super::*;
use crate::window::boundary::{AttributeList, Output};
use crate::window::handles::Handle;
use crate::window::xlib::XlibDisplay;

macro_rules! aliases {
    ($(fn $alias:ident($($parameter:ident: $kind:ty),*) $(-> $result:ty)? = $function:ident;)*) => {
        $(
            #[unsafe(no_mangle)]
            pub extern "C" fn $alias($($parameter: $kind),*) $(-> $result)? {
                $function($($parameter),*)
            }
        )*

        pub fn core_name(alias: &str) -> Option<&'static str> {
            match alias {
                $(stringify!($alias) => Some(stringify!($function)),)*
                _ => None,
            }
        }
    };
}

aliases! {
    fn glXChooseFBConfigSGIX(display: XlibDisplay, screen: c_int, list: AttributeList<c_int>, count: Output<c_int>)
        -> *mut Handle = glXChooseFBConfig;
    fn glXCreateContextWithConfigSGIX(display: XlibDisplay, config: Handle, kind: c_int, share: Handle, direct: Bool)
        -> Handle = glXCreateNewContext;
    fn glXDestroyGLXPbufferSGIX(display: XlibDisplay, pbuffer: Xid) = glXDestroyPbuffer;
    fn glXDestroyGLXPixmap(display: XlibDisplay, pixmap: Xid) = glXDestroyPixmap;
    fn glXGetCurrentDisplayEXT() -> Handle = glXGetCurrentDisplay;
    fn glXGetCurrentReadDrawableSGI() -> Xid = glXGetCurrentReadDrawable;
    fn glXGetFBConfigAttribSGIX(display: XlibDisplay, config: Handle, token: c_int, value: Output<c_int>)
        -> c_int = glXGetFBConfigAttrib;
    fn glXGetSelectedEventSGIX(display: XlibDisplay, drawable: Xid, mask: Output<c_ulong>) = glXGetSelectedEvent;
    fn glXGetVisualFromFBConfigSGIX(display: XlibDisplay, config: Handle) -> *mut XVisualInfo = glXGetVisualFromFBConfig;
    fn glXMakeCurrentReadSGI(display: XlibDisplay, draw: Xid, read: Xid, context: Handle) -> Bool = glXMakeContextCurrent;
    fn glXQueryGLXPbufferSGIX(display: XlibDisplay, pbuffer: Xid, token: c_int, value: Output<c_uint>) = glXQueryDrawable;
    fn glXSelectEventSGIX(display: XlibDisplay, drawable: Xid, mask: c_ulong) = glXSelectEvent;
}
