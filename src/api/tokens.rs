//! The constants of GLX and EGL, generated from the registry.

pub mod glx {
    include!(concat!(env!("OUT_DIR"), "/glx.rs"));
}

pub mod egl {
    include!(concat!(env!("OUT_DIR"), "/egl.rs"));

    // Newer than the registry that we build with.
    pub const PLATFORM_XCB_EXT: i32 = 0x31dc;
    pub const PLATFORM_XCB_SCREEN_EXT: i32 = 0x31de;
    pub const RENDERER_EXT: i32 = 0x335f;
}
