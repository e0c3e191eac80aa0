//! Window, pixmap and pbuffer surfaces, and their attributes (EGL 1.5 §3.5).

use std::ffi::{c_ulong, c_void};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use tachylite_gl::SurfaceTextureKind;
use tachylite_wsi::{Config, Drawable};

use super::Boolean;
use super::config::surface_types;
use super::context::Current;
use super::display::Session;
use super::error::{EglError, Result, answer, attempt, bad_attribute, call, error, fail, unknown_attribute};
use super::platform::{Connection, Platform};
use super::texture::texture_kind;
use crate::tokens::egl::*;
use crate::window::binding;
use crate::window::boundary::{AttributeList, Output};
use crate::window::handles::{Handle, NO_HANDLE};
use crate::window::selection::Wish;
use crate::window::texture::TextureBinding;

pub struct EglSurface {
    pub drawable: Arc<Drawable>,
    /// `WINDOW_BIT`, `PIXMAP_BIT` or `PBUFFER_BIT`.
    pub kind: i32,
    /// `None` unless it is a pbuffer that can be a texture.
    pub texture_kind: Option<SurfaceTextureKind>,
    pub texture: TextureBinding,
    /// The window or pixmap.
    native: Handle,
    attributes: Vec<(i32, i32)>,
    /// Every swap preserves the back buffer, whatever this says.
    swap_behavior: AtomicI32,
    mipmap_level: AtomicI32,
    /// The bindings that hold it, which are all of one thread.
    users: Mutex<Vec<Weak<Current>>>,
}

/// A window or pixmap as the program gives it.
#[derive(Clone, Copy)]
enum Native {
    Itself(Handle),
    /// The platform functions take an X id by its address.
    Address(Handle),
}

impl EglSurface {
    pub fn user(&self) -> Option<Arc<Current>> {
        self.users.lock().iter().find_map(Weak::upgrade)
    }

    /// Keeps other threads off the surface for as long as `binding` lasts.
    pub fn claim(&self, binding: &Arc<Current>) -> Result<()> {
        let mut users = self.users.lock();
        users.retain(|user| user.strong_count() > 0);
        let ours = [Some(Arc::as_ptr(binding)), Current::get().as_ref().map(Arc::as_ptr)];
        if users.iter().any(|user| !ours.contains(&Some(user.as_ptr()))) {
            return fail(BAD_ACCESS, "the surface is current in another thread");
        }
        users.push(Arc::downgrade(binding));
        Ok(())
    }

    pub fn is_current_for_drawing(self: &Arc<Self>) -> bool {
        Current::get().is_some_and(|current| current.draw_surface().is_some_and(|draw| Arc::ptr_eq(draw, self)))
    }

    pub fn render_buffer(&self) -> i32 {
        if self.drawable.config().double_buffered { BACK_BUFFER } else { SINGLE_BUFFER }
    }

    /// `None` leaves the program's variable as it is.
    fn query(self: &Arc<Self>, token: i32) -> Result<Option<i32>> {
        let given = |default| Wish(&self.attributes).get(token).unwrap_or(default);
        let size = || self.drawable.query_size().map_err(EglError::about_native(BAD_NATIVE_WINDOW));
        Ok(Some(match token {
            LARGEST_PBUFFER | TEXTURE_FORMAT | TEXTURE_TARGET | MIPMAP_TEXTURE | MIPMAP_LEVEL
                if self.kind != PBUFFER_BIT =>
            {
                return Ok(None);
            }
            LARGEST_PBUFFER | MIPMAP_TEXTURE => (given(FALSE) != FALSE).into(),
            TEXTURE_FORMAT | TEXTURE_TARGET => given(NO_TEXTURE),
            MIPMAP_LEVEL => self.mipmap_level.load(Ordering::Relaxed),
            WIDTH => size()?[0] as i32,
            HEIGHT => size()?[1] as i32,
            CONFIG_ID => self.drawable.config().id as i32,
            GL_COLORSPACE => given(GL_COLORSPACE_LINEAR),
            VG_COLORSPACE => given(VG_COLORSPACE_SRGB),
            VG_ALPHA_FORMAT => given(VG_ALPHA_FORMAT_NONPRE),
            RENDER_BUFFER => self.render_buffer(),
            SWAP_BEHAVIOR => self.swap_behavior.load(Ordering::Relaxed),
            MULTISAMPLE_RESOLVE => MULTISAMPLE_RESOLVE_DEFAULT,
            HORIZONTAL_RESOLUTION | VERTICAL_RESOLUTION | PIXEL_ASPECT_RATIO => UNKNOWN,
            BUFFER_AGE_EXT if self.is_current_for_drawing() => {
                self.drawable.buffer_age(self.swap_behavior.load(Ordering::Relaxed) == BUFFER_PRESERVED) as i32
            }
            BUFFER_AGE_EXT => return fail(BAD_SURFACE, "the surface is not current"),
            _ => return unknown_attribute(token),
        }))
    }
}

fn unknown_native(kind: i32) -> i32 {
    if kind == WINDOW_BIT { BAD_NATIVE_WINDOW } else { BAD_NATIVE_PIXMAP }
}

fn check_attribute(kind: i32, token: i32, value: i32) -> Result<()> {
    match (kind, token, value) {
        (_, GL_COLORSPACE, GL_COLORSPACE_LINEAR | GL_COLORSPACE_SRGB)
        | (_, VG_COLORSPACE, VG_COLORSPACE_SRGB)
        | (_, VG_ALPHA_FORMAT, VG_ALPHA_FORMAT_NONPRE)
        | (WINDOW_BIT, RENDER_BUFFER, BACK_BUFFER | SINGLE_BUFFER)
        | (PBUFFER_BIT, WIDTH | HEIGHT, 0..)
        | (PBUFFER_BIT, LARGEST_PBUFFER | MIPMAP_TEXTURE, _)
        | (PBUFFER_BIT, TEXTURE_FORMAT, NO_TEXTURE | TEXTURE_RGB | TEXTURE_RGBA)
        | (PBUFFER_BIT, TEXTURE_TARGET, NO_TEXTURE | TEXTURE_2D) => Ok(()),
        (_, VG_COLORSPACE, VG_COLORSPACE_LINEAR) | (_, VG_ALPHA_FORMAT, VG_ALPHA_FORMAT_PRE) => {
            fail(BAD_MATCH, "no config supports OpenVG")
        }
        (PBUFFER_BIT, WIDTH | HEIGHT, _) => fail(BAD_PARAMETER, "the size is negative"),
        _ => bad_attribute(token, value),
    }
}

impl Session {
    pub fn surface(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        self.surfaces.get(handle).ok_or_else(|| error(BAD_SURFACE, "the surface is not one of this display's"))
    }

    fn native_object(&self, native: Native) -> Handle {
        match (native, &self.connection) {
            (Native::Address(address @ 1..), Connection::X11 { .. }) => {
                // SAFETY: the platform's extension makes this the address of an XCB or an Xlib id.
                unsafe {
                    match self.platform {
                        Platform::Xcb { .. } => (address as *const u32).read_unaligned() as Handle,
                        _ => (address as *const c_ulong).read_unaligned() as Handle,
                    }
                }
            }
            (Native::Itself(object) | Native::Address(object), _) => object,
        }
    }

    fn drawable(&self, kind: i32, config: Config, native: Handle, wish: &Wish) -> Result<Drawable> {
        let unknown = unknown_native(kind);
        let drawable = match &self.connection {
            _ if surface_types(&config, self) & kind == 0 => {
                return fail(BAD_MATCH, "the config is not for such a surface");
            }
            Connection::Wayland(display) if kind == WINDOW_BIT => {
                let window = NonNull::new(native as *mut c_void).ok_or_else(|| error(unknown, "the window is null"))?;
                // SAFETY: on this platform the program gives a `wl_egl_window`.
                unsafe { Drawable::wayland_window(&self.device, config, display, window) }
            }
            Connection::X11 { display, .. } if kind == WINDOW_BIT => {
                Drawable::x11_window(&self.device, config, display, native as u32)
            }
            Connection::X11 { display, .. } if kind == PIXMAP_BIT => {
                Drawable::x11_pixmap(&self.device, config, display, native as u32)
            }
            _ => {
                let limit = if wish.wants(LARGEST_PBUFFER) { Drawable::largest_size(&self.device) } else { u32::MAX };
                let size = [WIDTH, HEIGHT].map(|token| (wish.get(token).unwrap_or(0) as u32).min(limit));
                Drawable::off_screen(&self.device, config, size)
            }
        };
        drawable.map_err(EglError::about_native(unknown))
    }
}

fn create(
    display: Handle,
    config: Handle,
    kind: i32,
    native: Native,
    list: AttributeList<impl Copy + TryInto<isize>>,
) -> Result<Handle> {
    let session = Session::get(display)?;
    if kind != PBUFFER_BIT && matches!(session.connection, Connection::Headless) {
        (config != NO_HANDLE).then(|| session.config(config)).transpose()?;
        return fail(unknown_native(kind), "the display has no window system");
    }
    let mut config = session.config(config)?;
    let attributes = list.checked_pairs(NONE, |token, value| check_attribute(kind, token, value))?;
    let wish = Wish(&attributes);
    config.double_buffered = kind != PIXMAP_BIT && wish.get(RENDER_BUFFER) != Some(SINGLE_BUFFER);
    if wish.get(GL_COLORSPACE) == Some(GL_COLORSPACE_SRGB) {
        config = config.with_srgb().ok_or_else(|| error(BAD_MATCH, "the config has no sRGB form"))?;
    }
    let texture_kind = texture_kind(&wish, &config)?;
    let native = session.native_object(native);
    let drawable = Arc::new(session.drawable(kind, config, native, &wish)?);
    if texture_kind.is_some() && wish.wants(MIPMAP_TEXTURE) {
        drawable.add_mipmaps();
    }
    if native != 0
        && matches!(session.connection, Connection::X11 { .. })
        && session.surfaces.all().iter().any(|(_, surface)| surface.native == native)
    {
        return fail(BAD_ALLOC, "the window or pixmap has a surface already");
    }
    Ok(session.surfaces.add(EglSurface {
        drawable,
        kind,
        texture_kind,
        texture: TextureBinding::default(),
        native,
        attributes,
        swap_behavior: AtomicI32::new(BUFFER_DESTROYED),
        mipmap_level: AtomicI32::new(0),
        users: Mutex::default(),
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreateWindowSurface(
    display: Handle,
    config: Handle,
    window: Handle,
    list: AttributeList<i32>,
) -> Handle {
    call("eglCreateWindowSurface", || create(display, config, WINDOW_BIT, Native::Itself(window), list))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePlatformWindowSurface(
    display: Handle,
    config: Handle,
    window: Handle,
    list: AttributeList<isize>,
) -> Handle {
    call("eglCreatePlatformWindowSurface", || create(display, config, WINDOW_BIT, Native::Address(window), list))
}

pub extern "C" fn eglCreatePlatformWindowSurfaceEXT(
    display: Handle,
    config: Handle,
    window: Handle,
    list: AttributeList<i32>,
) -> Handle {
    call("eglCreatePlatformWindowSurfaceEXT", || create(display, config, WINDOW_BIT, Native::Address(window), list))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePixmapSurface(
    display: Handle,
    config: Handle,
    pixmap: Handle,
    list: AttributeList<i32>,
) -> Handle {
    call("eglCreatePixmapSurface", || create(display, config, PIXMAP_BIT, Native::Itself(pixmap), list))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePlatformPixmapSurface(
    display: Handle,
    config: Handle,
    pixmap: Handle,
    list: AttributeList<isize>,
) -> Handle {
    call("eglCreatePlatformPixmapSurface", || create(display, config, PIXMAP_BIT, Native::Address(pixmap), list))
}

pub extern "C" fn eglCreatePlatformPixmapSurfaceEXT(
    display: Handle,
    config: Handle,
    pixmap: Handle,
    list: AttributeList<i32>,
) -> Handle {
    call("eglCreatePlatformPixmapSurfaceEXT", || create(display, config, PIXMAP_BIT, Native::Address(pixmap), list))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePbufferSurface(display: Handle, config: Handle, list: AttributeList<i32>) -> Handle {
    call("eglCreatePbufferSurface", || create(display, config, PBUFFER_BIT, Native::Itself(0), list))
}

/// Only OpenVG has such buffers.
#[unsafe(no_mangle)]
pub extern "C" fn eglCreatePbufferFromClientBuffer(
    display: Handle,
    kind: i32,
    _buffer: Handle,
    config: Handle,
    _: AttributeList<i32>,
) -> Handle {
    call("eglCreatePbufferFromClientBuffer", || {
        Session::get(display)?.config(config)?;
        fail(BAD_PARAMETER, format_args!("buffers of type {kind:#x} are not supported"))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroySurface(display: Handle, surface: Handle) -> Boolean {
    attempt("eglDestroySurface", || {
        let session = Session::get(display)?;
        // The window may be destroyed next, and its last frames should come first.
        _ = session.surface(surface)?.drawable.finish_showing();
        session.surfaces.remove(surface);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglQuerySurface(display: Handle, surface: Handle, token: i32, value: Output<i32>) -> Boolean {
    attempt("eglQuerySurface", || {
        Session::get(display)?.surface(surface)?.query(token)?.map_or(Ok(()), |found| answer(value, found))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglSurfaceAttrib(display: Handle, surface: Handle, token: i32, value: i32) -> Boolean {
    attempt("eglSurfaceAttrib", || {
        let surface = Session::get(display)?.surface(surface)?;
        match (token, value) {
            (MIPMAP_LEVEL, _) => {
                // What is waiting to be drawn belongs to the old level.
                binding::run("eglSurfaceAttrib", tachylite_gl::Context::before_swap);
                surface.mipmap_level.store(value, Ordering::Relaxed);
                surface.drawable.draw_to_level(value.max(0) as usize);
            }
            (SWAP_BEHAVIOR, BUFFER_PRESERVED | BUFFER_DESTROYED) => {
                surface.swap_behavior.store(value, Ordering::Relaxed)
            }
            (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (MULTISAMPLE_RESOLVE, MULTISAMPLE_RESOLVE_BOX) => {
                return fail(BAD_MATCH, "no config promises a box filter");
            }
            (SWAP_BEHAVIOR | MULTISAMPLE_RESOLVE, _) => {
                return fail(BAD_PARAMETER, format_args!("the value cannot be {value:#x}"));
            }
            _ => return unknown_attribute(token),
        }
        Ok(())
    })
}
