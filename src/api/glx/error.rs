//! GLX's errors, which reach the program through its X error handler.

use std::fmt::Display;

use super::Xid;
use super::display::GlxDisplay;
use crate::window::boundary::guard;
use crate::window::xlib::XlibDisplay;

pub type Result<T> = std::result::Result<T, GlxError>;

/// The errors of the core protocol, then those of GLX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Value,
    Window,
    Pixmap,
    Font,
    Match,
    Access,
    Alloc,
    GlxContext,
    GlxContextState,
    GlxDrawable,
    GlxPixmap,
    GlxFbConfig,
    GlxPbuffer,
    GlxWindow,
    GlxProfile,
}

/// The GLX requests that can fail, with the minor opcodes that an error names them by.
#[derive(Clone, Copy, Debug)]
pub enum Request {
    CreateContext = 3,
    DestroyContext = 4,
    MakeCurrent = 5,
    IsDirect = 6,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGLXPixmap = 13,
    /// Those of the extensions for the swap interval and for textures.
    VendorPrivate = 16,
    GetFBConfigs = 21,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    QueryContext = 25,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    QueryDrawable = 29,
    SelectEvent = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    CreateContextAttribsARB = 34,
}

pub struct GlxError {
    /// `None` if the call fails with no X error.
    code: Option<Code>,
    resource: Xid,
    reason: String,
}

impl Code {
    pub fn because(self, reason: impl Display) -> GlxError {
        GlxError { code: Some(self), resource: 0, reason: reason.to_string() }
    }

    /// The error for an id that names nothing of the right kind.
    pub fn for_id(self, resource: Xid) -> GlxError {
        GlxError { resource, ..self.because(format_args!("{resource:#x} names no such object")) }
    }

    fn number(self, first_glx_error: u8) -> u8 {
        let glx = |offset| first_glx_error.saturating_add(offset);
        match self {
            Self::Value => 2,
            Self::Window => 3,
            Self::Pixmap => 4,
            Self::Font => 7,
            Self::Match => 8,
            Self::Access => 10,
            Self::Alloc => 11,
            Self::GlxContext => glx(0),
            Self::GlxContextState => glx(1),
            Self::GlxDrawable => glx(2),
            Self::GlxPixmap => glx(3),
            Self::GlxFbConfig => glx(9),
            Self::GlxPbuffer => glx(10),
            Self::GlxWindow => glx(12),
            Self::GlxProfile => glx(13),
        }
    }
}

impl GlxError {
    /// A failure that only the call's result tells of. By default, an X error ends the program.
    pub fn quiet(reason: impl Display) -> Self {
        Self { code: None, resource: 0, reason: reason.to_string() }
    }

    /// A window system error about `resource`, for which `unknown` is the code if it does not exist.
    pub fn about(resource: Xid, unknown: Code) -> impl Fn(tachylite_wsi::Error) -> Self {
        move |error| match error {
            tachylite_wsi::Error::UnknownResource => unknown.for_id(resource),
            other => other.into(),
        }
    }
}

impl From<tachylite_wsi::Error> for GlxError {
    fn from(error: tachylite_wsi::Error) -> Self {
        match error {
            tachylite_wsi::Error::Mismatch(_) => Code::Match.because(error),
            tachylite_wsi::Error::Device(tachylite_vulkan::Error::OutOfMemory) => Code::Alloc.because(error),
            _ => Self::quiet(error),
        }
    }
}

/// Runs one GLX call on `display`. If it fails, the program's error handler hears of it and the result is zero.
pub fn call<T: Default>(display: XlibDisplay, request: Request, body: impl FnOnce(&GlxDisplay) -> Result<T>) -> T {
    let outcome = guard(|| {
        let display = GlxDisplay::get(display).inspect_err(|error| log::warn!("glX{request:?}: {error}")).ok()?;
        body(&display).inspect_err(|error| report(&display, request, error)).ok()
    });
    outcome.flatten().unwrap_or_default()
}

pub fn report(display: &GlxDisplay, request: Request, GlxError { code, resource, reason }: &GlxError) {
    log::warn!("glX{request:?}: {reason}");
    if let Some(code) = code {
        display.x11.raise_error(code.number(display.codes.first_error), display.codes.opcode, request as u8, *resource);
    }
}
