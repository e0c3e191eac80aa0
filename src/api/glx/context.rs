//! Making, binding and destroying contexts (GLX 1.4 §3.3.7, GLX_ARB_create_context).

use std::ffi::c_int;
use std::sync::Arc;

use tachylite_gl::{Api, ContextFlags, Version};
use tachylite_wsi::Drawable;
use tachylite_wsi::x11::XVisualInfo;

use super::config::SUCCESS;
use super::display::{FbConfig, GlxDisplay, Screen};
use super::error::{Code, GlxError, Request, Result, call};
use super::{Bool, END, Xid};
use crate::current::Busy;
use crate::tokens::glx::*;
use crate::window::binding::{self, Binding};
use crate::window::boundary::{AttributeList, Output, guard};
use crate::window::context::{self, Refusal, RenderContext};
use crate::window::handles::{Handle, Handles, NO_HANDLE};
use crate::window::selection::Wish;
use crate::window::xlib::XlibDisplay;

static CONTEXTS: Handles<GlxContext> = Handles::new();

pub struct GlxContext {
    context: Arc<RenderContext>,
    screen: Arc<Screen>,
}

/// What the thread has current, as GLX names it.
pub struct Current {
    pub display: Handle,
    context: Handle,
    /// Kept so that a context that was destroyed while current can still be bound to other drawables.
    object: Arc<GlxContext>,
    draw: Xid,
    read: Xid,
}

impl Current {
    pub fn get() -> Option<Arc<Self>> {
        binding::names()
    }

    pub fn screen(&self) -> &Screen {
        &self.object.screen
    }

    /// The drawable that is being drawn to, if `id` names it.
    pub fn drawable_named(id: Xid) -> Option<Arc<Drawable>> {
        Self::drawable().filter(|_| Self::get().is_some_and(|current| current.draw == id))
    }

    pub fn drawable() -> Option<Arc<Drawable>> {
        let [draw, _] = Self::get().and(binding::get())?.drawables?;
        Some(draw)
    }
}

fn find(handle: Handle) -> Result<Arc<GlxContext>> {
    let current = || Current::get().filter(|current| current.context == handle).map(|current| current.object.clone());
    CONTEXTS.get(handle).or_else(current).ok_or_else(|| Code::GlxContext.because("the context is not one of ours"))
}

fn create(screen: &Arc<Screen>, config: Option<&FbConfig>, request: context::Request, share: Handle) -> Result<Handle> {
    let share = (share != NO_HANDLE).then(|| find(share)).transpose()?;
    if share.as_ref().is_some_and(|share| share.screen.number != screen.number) {
        return Err(Code::Match.because("the context to share with is on another screen"));
    }
    let share = share.as_ref().map(|share| &*share.context);
    let context = RenderContext::new(&screen.device, config.map(|found| found.config), request, share);
    let context = context.map_err(|refusal| {
        let code = match refusal {
            Refusal::UndefinedVersion if request.api == Api::Es => Code::GlxProfile,
            Refusal::UndefinedVersion | Refusal::Contradiction(_) => Code::Match,
            Refusal::Unavailable(_) => Code::GlxFbConfig,
            Refusal::Device(_) => Code::Alloc,
        };
        code.because(refusal)
    })?;
    Ok(CONTEXTS.add(GlxContext { context: Arc::new(context), screen: screen.clone() }))
}

fn check_render_type(render_type: c_int) -> Result<()> {
    match render_type {
        RGBA_TYPE => Ok(()),
        COLOR_INDEX_TYPE => Err(Code::Match.because("no config has colour indices")),
        _ => Err(Code::Value.because(format_args!("{render_type:#x} is no render type"))),
    }
}

fn parse(attributes: &[(i32, i32)]) -> Result<context::Request> {
    let mut request = context::Request::new(Api::Core);
    for &(token, value) in attributes {
        match (token, value) {
            (CONTEXT_MAJOR_VERSION_ARB, _) => request.major = value,
            (CONTEXT_MINOR_VERSION_ARB, _) => request.minor = value,
            (CONTEXT_FLAGS_ARB, _) if request.add_flag_bits(value) => {}
            (CONTEXT_PROFILE_MASK_ARB, CONTEXT_CORE_PROFILE_BIT_ARB) => request.api = Api::Core,
            (CONTEXT_PROFILE_MASK_ARB, CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB) => request.api = Api::Compatibility,
            (CONTEXT_PROFILE_MASK_ARB, CONTEXT_ES_PROFILE_BIT_EXT) => request.api = Api::Es,
            (CONTEXT_PROFILE_MASK_ARB, _) => {
                return Err(Code::GlxProfile.because(format_args!("{value:#x} is no profile")));
            }
            (CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, NO_RESET_NOTIFICATION_ARB | LOSE_CONTEXT_ON_RESET_ARB) => {
                request.flags.set(ContextFlags::LOSE_CONTEXT_ON_RESET, value == LOSE_CONTEXT_ON_RESET_ARB);
            }
            (CONTEXT_RELEASE_BEHAVIOR_ARB, CONTEXT_RELEASE_BEHAVIOR_NONE_ARB | CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB) => {
                request.flags.set(ContextFlags::NO_FLUSH_ON_RELEASE, value == CONTEXT_RELEASE_BEHAVIOR_NONE_ARB);
            }
            (CONTEXT_OPENGL_NO_ERROR_ARB, _) => request.flags.set(ContextFlags::NO_ERROR, value != 0),
            (RENDER_TYPE, _) => check_render_type(value)?,
            (SCREEN, _) => {}
            _ => return Err(Code::Value.because(format_args!("the attribute {token:#x} cannot be {value:#x}"))),
        }
    }
    Ok(request)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateContext(
    display: XlibDisplay,
    visual: Option<&XVisualInfo>,
    share: Handle,
    _direct: Bool,
) -> Handle {
    call(display, Request::CreateContext, |display| {
        let config = display.config_of_visual_info(visual)?;
        create(&config.screen, Some(&config), context::Request::new(Api::Compatibility), share)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateNewContext(
    display: XlibDisplay,
    config: Handle,
    render_type: c_int,
    share: Handle,
    _direct: Bool,
) -> Handle {
    call(display, Request::CreateNewContext, |_| {
        let config = FbConfig::get(config)?;
        check_render_type(render_type)?;
        create(&config.screen, Some(&config), context::Request::new(Api::Compatibility), share)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateContextAttribsARB(
    display: XlibDisplay,
    config: Handle,
    share: Handle,
    _direct: Bool,
    attributes: AttributeList<c_int>,
) -> Handle {
    call(display, Request::CreateContextAttribsARB, |display| {
        let attributes = attributes.pairs(END);
        // GLX_EXT_no_config_context: a screen may stand in for the config.
        if config == NO_HANDLE {
            let wish = Wish(&attributes);
            let screen = wish.get(SCREEN).filter(|_| wish.get(RENDER_TYPE).is_none());
            let screen = screen.and_then(|screen| display.screen(screen).ok());
            let reason = "a context with no config needs a valid GLX_SCREEN, and no GLX_RENDER_TYPE";
            let screen = screen.ok_or_else(|| Code::Value.because(reason))?;
            return create(screen, None, parse(&attributes)?, share);
        }
        let config = FbConfig::get(config)?;
        create(&config.screen, Some(&config), parse(&attributes)?, share)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXDestroyContext(display: XlibDisplay, context: Handle) {
    // Programs destroy a context that they never got, and other implementations let them.
    if context != NO_HANDLE {
        call(display, Request::DestroyContext, |display| {
            find(context)?;
            CONTEXTS.remove(context);
            display.sweep_windows();
            Ok(())
        })
    }
}

fn make_current(display: &GlxDisplay, draw: Xid, read: Xid, context: Handle) -> Result<Bool> {
    if context == NO_HANDLE {
        // §3.3.7 asks for BadMatch if there are drawables, but programs do release a context so.
        Current::get().inspect(|_| binding::release());
        return Ok(1);
    }
    let object = find(context)?;
    let config = object.context.config.map(|config| FbConfig { screen: object.screen.clone(), config });
    let drawable = |id| {
        let drawable = display.drawable(id, config.as_ref())?.drawable.clone();
        let suits = config.as_ref().is_none_or(|found| found.config.is_compatible_with(drawable.config()));
        if suits { Ok(drawable) } else { Err(Code::Match.because("the context's config does not suit the drawable")) }
    };
    let drawables = match (draw, read) {
        (0, 0) if object.context.version >= Version::new(3, 0) || object.context.request.api == Api::Es => None,
        (0, _) | (_, 0) => return Err(Code::Match.because("the context needs both drawables")),
        _ => Some([drawable(draw)?, drawable(read)?]),
    };
    let names = Arc::new(Current { display: display.address, context, object: object.clone(), draw, read });
    let binding = Binding { context: object.context.clone(), drawables, names };
    binding.make_current().map_err(|_| Code::Access.because("the context is current in another thread"))?;
    Ok(1)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXMakeCurrent(display: XlibDisplay, drawable: Xid, context: Handle) -> Bool {
    call(display, Request::MakeCurrent, |display| make_current(display, drawable, drawable, context))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXMakeContextCurrent(display: XlibDisplay, draw: Xid, read: Xid, context: Handle) -> Bool {
    call(display, Request::MakeContextCurrent, |display| make_current(display, draw, read, context))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCopyContext(display: XlibDisplay, source: Handle, destination: Handle, mask: std::ffi::c_ulong) {
    call(display, Request::CopyContext, |_| {
        let (source, destination) = (find(source)?, find(destination)?);
        if source.screen.number != destination.screen.number {
            return Err(Code::Match.because("the contexts are on different screens"));
        }
        let busy = |_| Code::Access.because("the destination, or a source in another thread, is current");
        if destination.context.handle.is_current() {
            return Err(busy(Busy));
        }
        if source.context.handle.is_current() {
            binding::run("glXCopyContext", tachylite_gl::Context::flush);
        }
        let paste = source.context.handle.borrow(|context| context.copy_attributes(mask as u32)).map_err(busy)?;
        destination.context.handle.borrow(paste).map_err(busy)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXIsDirect(display: XlibDisplay, context: Handle) -> Bool {
    call(display, Request::IsDirect, |_| find(context).map(|_| 1))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryContext(display: XlibDisplay, context: Handle, token: c_int, value: Output<c_int>) -> c_int {
    let status = call(display, Request::QueryContext, |_| {
        let GlxContext { context, screen } = &*find(context)?;
        value.set(match token {
            FBCONFIG_ID => context.config.map_or(0, |config| config.id as i32),
            VISUAL_ID => context.config.and_then(|config| config.visual).map_or(0, |visual| visual.id as i32),
            RENDER_TYPE => context.config.map_or(DONT_CARE, |_| RGBA_TYPE),
            SCREEN => screen.number as i32,
            _ => return Ok::<_, GlxError>(Some(BAD_ATTRIBUTE)),
        });
        Ok(Some(SUCCESS))
    });
    status.unwrap_or(BAD_CONTEXT)
}

fn current<T: Default>(field: fn(&Current) -> T) -> T {
    guard(Current::get).flatten().map(|current| field(&current)).unwrap_or_default()
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentContext() -> Handle {
    current(|current| current.context)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentDisplay() -> Handle {
    current(|current| current.display)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentDrawable() -> Xid {
    current(|current| current.draw)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetCurrentReadDrawable() -> Xid {
    current(|current| current.read)
}
