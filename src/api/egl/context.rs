//! Making, binding and destroying contexts (EGL 1.5 §3.7, §3.12).

use std::cell::Cell;
use std::sync::Arc;

use tachylite_gl::{Api, ContextFlags};

use super::Boolean;
use super::display::{EglDisplay, Session};
use super::error::{Result, answer, attempt, bad_attribute, call, error, fail, unknown_attribute};
use super::surface::EglSurface;
use crate::tokens::egl::*;
use crate::window::binding::{self, Binding};
use crate::window::boundary::{AttributeList, Output, no_flags};
use crate::window::context::{Refusal, RenderContext, Request};
use crate::window::handles::{Handle, NO_HANDLE};

thread_local! {
    static BOUND_API: Cell<i32> = const { Cell::new(OPENGL_ES_API) };
}

/// What a thread has current, as EGL names it.
pub struct Current {
    pub display: Handle,
    context: Handle,
    /// To draw to, and to read from.
    pub surfaces: Option<[(Handle, Arc<EglSurface>); 2]>,
}

impl Current {
    pub fn get() -> Option<Arc<Self>> {
        binding::names()
    }

    pub fn draw_surface(&self) -> Option<&Arc<EglSurface>> {
        self.surfaces.as_ref().map(|[(_, draw), _]| draw)
    }
}

impl Session {
    pub fn context(&self, handle: Handle) -> Result<Arc<RenderContext>> {
        self.contexts.get(handle).ok_or_else(|| error(BAD_CONTEXT, "the context is not one of this display's"))
    }
}

fn parse(attributes: AttributeList<i32>) -> Result<Request> {
    let is_es = BOUND_API.get() == OPENGL_ES_API;
    let mut request = Request::new(if is_es { Api::Es } else { Api::Core });
    let mut profile = CONTEXT_OPENGL_CORE_PROFILE_BIT;
    for (token, value) in attributes.each(NONE, no_flags) {
        match (token, value) {
            (CONTEXT_MAJOR_VERSION, _) => request.major = value,
            (CONTEXT_MINOR_VERSION, _) => request.minor = value,
            (CONTEXT_OPENGL_PROFILE_MASK, _) if !is_es => profile = value,
            // EGL_KHR_create_context: of its flags, ES has only the debug one.
            (CONTEXT_FLAGS_KHR, _)
                if (!is_es || value & !CONTEXT_OPENGL_DEBUG_BIT_KHR == 0) && request.add_flag_bits(value) => {}
            (CONTEXT_OPENGL_DEBUG, TRUE | FALSE) => request.flags.set(ContextFlags::DEBUG, value == TRUE),
            (CONTEXT_OPENGL_FORWARD_COMPATIBLE, TRUE | FALSE) if !is_es => {
                request.flags.set(ContextFlags::FORWARD_COMPATIBLE, value == TRUE);
            }
            (CONTEXT_OPENGL_ROBUST_ACCESS | CONTEXT_OPENGL_ROBUST_ACCESS_EXT, TRUE | FALSE) => {
                request.flags.set(ContextFlags::ROBUST_ACCESS, value == TRUE);
            }
            (
                CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY | CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                NO_RESET_NOTIFICATION | LOSE_CONTEXT_ON_RESET,
            ) => request.flags.set(ContextFlags::LOSE_CONTEXT_ON_RESET, value == LOSE_CONTEXT_ON_RESET),
            (CONTEXT_RELEASE_BEHAVIOR_KHR, CONTEXT_RELEASE_BEHAVIOR_NONE_KHR | CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR) => {
                request.flags.set(ContextFlags::NO_FLUSH_ON_RELEASE, value == CONTEXT_RELEASE_BEHAVIOR_NONE_KHR);
            }
            (CONTEXT_OPENGL_NO_ERROR_KHR, _) => request.flags.set(ContextFlags::NO_ERROR, value != FALSE),
            _ => return bad_attribute(token, value),
        }
    }
    match profile {
        CONTEXT_OPENGL_CORE_PROFILE_BIT => Ok(request),
        _ if !request.has_profiles() => Ok(request),
        CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT => Ok(Request { api: Api::Compatibility, ..request }),
        _ => fail(BAD_MATCH, format_args!("{profile:#x} is no profile")),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreateContext(
    display: Handle,
    config: Handle,
    share: Handle,
    attributes: AttributeList<i32>,
) -> Handle {
    call("eglCreateContext", || {
        let session = Session::get(display)?;
        let config = (config != NO_HANDLE).then(|| session.config(config)).transpose()?;
        let share = (share != NO_HANDLE).then(|| session.context(share)).transpose()?;
        let request = parse(attributes)?;
        if share.as_ref().is_some_and(|share| (share.request.api == Api::Es) != (request.api == Api::Es)) {
            return fail(BAD_CONTEXT, "the context to share with is of another API");
        }
        let context = RenderContext::new(&session.device, config, request, share.as_deref());
        Ok(session.contexts.add(context.map_err(|refusal| match refusal {
            Refusal::Device(cause) => cause.into(),
            _ => error(BAD_MATCH, refusal),
        })?))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyContext(display: Handle, context: Handle) -> Boolean {
    attempt("eglDestroyContext", || {
        let session = Session::get(display)?;
        session.context(context)?;
        session.contexts.remove(context);
        Ok(())
    })
}

fn release() {
    if Current::get().is_some() {
        binding::release();
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> Boolean {
    attempt("eglMakeCurrent", || {
        if (draw, read, context) == (NO_HANDLE, NO_HANDLE, NO_HANDLE) {
            // §3.7.3: this much is allowed on a terminated display.
            return EglDisplay::get(display).map(|_| release());
        }
        let session = Session::get(display)?;
        let object = (context != NO_HANDLE).then(|| session.context(context)).transpose()?;
        let surface =
            |handle| (handle != NO_HANDLE).then(|| session.surface(handle).map(|found| (handle, found))).transpose();
        let (object, surfaces) = match (object, surface(draw)?, surface(read)?) {
            (Some(object), Some(draw), Some(read)) => (object, Some([draw, read])),
            (Some(object), None, None) => (object, None),
            _ => return fail(BAD_MATCH, "surfaces come in pairs, and with a context"),
        };
        if let (None, Some([(_, draw), (_, read)])) = (object.config, &surfaces)
            && draw.drawable.config().id != read.drawable.config().id
        {
            return fail(BAD_MATCH, "with no config of the context's, the two surfaces must have the same");
        }
        let current = Arc::new(Current { display, context, surfaces });
        for (_, surface) in current.surfaces.iter().flatten() {
            if object.config.is_some_and(|config| !config.is_compatible_with(surface.drawable.config())) {
                return fail(BAD_MATCH, "the context's config does not suit the surface");
            }
            surface.claim(&current)?;
        }
        let drawables =
            current.surfaces.as_ref().map(|pair| pair.each_ref().map(|(_, surface)| surface.drawable.clone()));
        let binding = Binding { context: object, drawables, names: current };
        binding.make_current().map_err(|_| error(BAD_ACCESS, "the context is current in another thread"))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryContext(display: Handle, handle: Handle, token: i32, value: Output<i32>) -> Boolean {
    attempt("eglQueryContext", || {
        let session = Session::get(display)?;
        let context = session.context(handle)?;
        let bound_surface = || {
            let mut surfaces = session.surfaces.all().into_iter().map(|(_, surface)| surface);
            let is_drawn_to = |surface: &Arc<EglSurface>, user: &Current| {
                user.context == handle && user.draw_surface().is_some_and(|draw| Arc::ptr_eq(draw, surface))
            };
            surfaces.find(|surface| surface.user().is_some_and(|user| is_drawn_to(surface, &user)))
        };
        let found = match token {
            CONFIG_ID => context.config.map_or(0, |config| config.id as i32),
            CONTEXT_CLIENT_TYPE if context.request.api == Api::Es => OPENGL_ES_API,
            CONTEXT_CLIENT_TYPE => OPENGL_API,
            CONTEXT_CLIENT_VERSION => context.version.major.into(),
            RENDER_BUFFER => bound_surface().map_or(NONE, |surface| surface.render_buffer()),
            _ => return unknown_attribute(token),
        };
        answer(value, found)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindAPI(api: i32) -> Boolean {
    attempt("eglBindAPI", || {
        if !matches!(api, OPENGL_API | OPENGL_ES_API) {
            return fail(BAD_PARAMETER, format_args!("the API {api:#x} is not supported"));
        }
        BOUND_API.set(api);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQueryAPI() -> i32 {
    call("eglQueryAPI", || Ok(BOUND_API.get()))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseThread() -> Boolean {
    attempt("eglReleaseThread", || {
        release();
        BOUND_API.set(OPENGL_ES_API);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentContext() -> Handle {
    call("eglGetCurrentContext", || Ok(Current::get().map_or(NO_HANDLE, |current| current.context)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentDisplay() -> Handle {
    call("eglGetCurrentDisplay", || Ok(Current::get().map_or(NO_HANDLE, |current| current.display)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetCurrentSurface(which: i32) -> Handle {
    call("eglGetCurrentSurface", || {
        let index = [DRAW, READ].iter().position(|name| *name == which);
        let index = index.ok_or_else(|| error(BAD_PARAMETER, "readdraw is neither EGL_DRAW nor EGL_READ"))?;
        Ok(Current::get().and_then(|current| Some(current.surfaces.as_ref()?[index].0)).unwrap_or(NO_HANDLE))
    })
}
