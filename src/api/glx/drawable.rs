//! Windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6, §3.4.2).
//!
//! A plain X window becomes a drawable when it is first used as one. Nothing tells us when it is destroyed, so those
//! that are gone are swept up whenever another appears or a context is destroyed.

use std::ffi::{c_int, c_uint, c_ulong};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use tachylite_wsi::Drawable;
use tachylite_wsi::x11::XVisualInfo;

use super::display::{FbConfig, GlxDisplay};
use super::error::{Code, GlxError, Request, Result, call};
use super::texture::TextureAttributes;
use super::{END, Xid};
use crate::tokens::glx::*;
use crate::window::boundary::{AttributeList, Output};
use crate::window::handles::Handle;
use crate::window::selection::Wish;
use crate::window::texture::TextureBinding;
use crate::window::xlib::XlibDisplay;

pub struct GlxDrawable {
    pub drawable: Arc<Drawable>,
    pub texture: TextureBinding,
    kind: Kind,
    screen: usize,
    /// Only kept to be read back: no buffer is ever clobbered, so no event is ever sent.
    event_mask: AtomicU32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    PlainWindow,
    Window(Xid),
    Pixmap(TextureAttributes),
    Pbuffer { largest: bool },
}

impl GlxDrawable {
    fn new(drawable: Drawable, kind: Kind, config: &FbConfig) -> Arc<Self> {
        let (screen, texture) = (config.screen.number, TextureBinding::default());
        Arc::new(Self { drawable: Arc::new(drawable), texture, kind, screen, event_mask: AtomicU32::new(0) })
    }

    fn is_current(&self) -> bool {
        Arc::strong_count(&self.drawable) > 1
    }

    pub fn is_window(&self) -> bool {
        matches!(self.kind, Kind::PlainWindow | Kind::Window(_))
    }

    /// `None` unless it is a pixmap.
    pub fn texture_attributes(&self) -> Option<TextureAttributes> {
        match self.kind {
            Kind::Pixmap(attributes) => Some(attributes),
            _ => None,
        }
    }
}

impl GlxDisplay {
    /// The drawable that `id` names. A plain window takes the config of the context that is about to draw to it,
    /// since its visual may stand for several.
    pub fn drawable(&self, id: Xid, for_config: Option<&FbConfig>) -> Result<Arc<GlxDrawable>> {
        let known = self.drawables.get(id as Handle);
        if let Some(known) = &known {
            let suits = for_config.is_none_or(|wanted| wanted.config.id == known.drawable.config().id);
            if known.kind != Kind::PlainWindow || suits || known.is_current() {
                return Ok(known.clone());
            }
        }
        // Programs mix the two names of a GLXWindow.
        if let Some(named) = self.glx_window_of(id) {
            return Ok(named);
        }
        let unknown = GlxError::about(id, Code::GlxDrawable);
        let visual = self.x11.window_visual(id as u32).map_err(&unknown)?;
        let config = match for_config {
            Some(config) => config.clone(),
            None => self.config_of_visual(self.x11.geometry(id as u32).map_err(&unknown)?.screen as c_int, visual)?,
        };
        let drawable =
            Drawable::x11_window(&config.screen.device, config.config, &self.x11, id as u32).map_err(&unknown)?;
        known.inspect(|replaced| drawable.set_swap_interval(replaced.drawable.swap_interval()));
        self.sweep_windows();
        let new = GlxDrawable::new(drawable, Kind::PlainWindow, &config);
        self.drawables.set(id as Handle, new.clone());
        Ok(new)
    }

    fn glx_window_of(&self, window: Xid) -> Option<Arc<GlxDrawable>> {
        self.drawables.all().into_iter().map(|(_, drawable)| drawable).find(|known| known.kind == Kind::Window(window))
    }

    pub fn sweep_windows(&self) {
        for (id, known) in self.drawables.all() {
            if known.is_window() && !known.is_current() && known.drawable.query_size().is_err() {
                self.drawables.remove(id);
            }
        }
    }

    fn add(&self, drawable: Drawable, kind: Kind, config: &FbConfig) -> Result<Xid> {
        let id = self.x11.new_id()?;
        self.drawables.set(id as Handle, GlxDrawable::new(drawable, kind, config));
        Ok(id.into())
    }

    fn destroy(&self, id: Xid, unknown: Code, is_right_kind: fn(Kind) -> bool) -> Result<Arc<GlxDrawable>> {
        let known = self.drawables.get(id as Handle).filter(|known| is_right_kind(known.kind));
        known.and_then(|_| self.drawables.remove(id as Handle)).ok_or_else(|| unknown.for_id(id))
    }

    fn create_pixmap(&self, config: &FbConfig, pixmap: Xid, attributes: &[(i32, i32)]) -> Result<Xid> {
        let kind = Kind::Pixmap(TextureAttributes::new(&Wish(attributes), &config.config)?);
        let drawable = Drawable::x11_pixmap(&config.screen.device, displayable(config)?, &self.x11, pixmap as u32);
        self.add(drawable.map_err(GlxError::about(pixmap, Code::Pixmap))?, kind, config)
    }

    pub fn create_pbuffer(&self, config: Handle, attributes: &[(i32, i32)]) -> Result<Xid> {
        let (config, wish) = (FbConfig::get(config)?, Wish(attributes));
        let largest = wish.wants(LARGEST_PBUFFER);
        let limit = if largest { Drawable::largest_size(&config.screen.device) } else { u32::MAX };
        let length = |token| u32::try_from(wish.get(token).unwrap_or(0)).map(|length| length.min(limit));
        let (Ok(width), Ok(height)) = (length(PBUFFER_WIDTH), length(PBUFFER_HEIGHT)) else {
            return Err(Code::Value.because("the size is negative"));
        };
        let drawable = Drawable::off_screen(&config.screen.device, config.config, [width, height])?;
        self.add(drawable, Kind::Pbuffer { largest }, &config)
    }
}

fn displayable(config: &FbConfig) -> Result<tachylite_wsi::Config> {
    Some(config.config)
        .filter(|config| config.displayable)
        .ok_or_else(|| Code::Match.because("the config is only for pbuffers"))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateWindow(display: XlibDisplay, config: Handle, window: Xid, _: AttributeList<c_int>) -> Xid {
    call(display, Request::CreateWindow, |display| {
        let config = FbConfig::get(config)?;
        let drawable = Drawable::x11_window(&config.screen.device, displayable(&config)?, &display.x11, window as u32);
        let drawable = drawable.map_err(GlxError::about(window, Code::Window))?;
        if display.glx_window_of(window).is_some() {
            return Err(Code::Alloc.because("the window has a GLXWindow already"));
        }
        display.drawables.remove(window as Handle);
        display.sweep_windows();
        display.add(drawable, Kind::Window(window), &config)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXDestroyWindow(display: XlibDisplay, window: Xid) {
    call(display, Request::DestroyWindow, |display| {
        let destroyed = display.destroy(window, Code::GlxWindow, |kind| matches!(kind, Kind::Window(_)))?;
        destroyed.drawable.finish_showing()?;
        // A GLXWindow goes with its X window.
        destroyed.drawable.query_size().map(drop).map_err(GlxError::about(window, Code::GlxWindow))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreatePixmap(
    display: XlibDisplay,
    config: Handle,
    pixmap: Xid,
    attributes: AttributeList<c_int>,
) -> Xid {
    call(display, Request::CreatePixmap, |display| {
        display.create_pixmap(&FbConfig::get(config)?, pixmap, &attributes.pairs(END))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateGLXPixmapWithConfigSGIX(display: XlibDisplay, config: Handle, pixmap: Xid) -> Xid {
    let created =
        call(display, Request::CreatePixmap, |display| display.create_pixmap(&FbConfig::get(config)?, pixmap, &[]));
    crate::glvnd::adopt_drawable(display, created)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateGLXPixmap(display: XlibDisplay, visual: Option<&XVisualInfo>, pixmap: Xid) -> Xid {
    call(display, Request::CreateGLXPixmap, |display| {
        display.create_pixmap(&display.config_of_visual_info(visual)?, pixmap, &[])
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXDestroyPixmap(display: XlibDisplay, pixmap: Xid) {
    call(display, Request::DestroyPixmap, |display| {
        display.destroy(pixmap, Code::GlxPixmap, |kind| matches!(kind, Kind::Pixmap(_))).map(drop)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreatePbuffer(display: XlibDisplay, config: Handle, attributes: AttributeList<c_int>) -> Xid {
    call(display, Request::CreatePbuffer, |display| display.create_pbuffer(config, &attributes.pairs(END)))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXCreateGLXPbufferSGIX(
    display: XlibDisplay,
    config: Handle,
    width: c_int,
    height: c_int,
    attributes: AttributeList<c_int>,
) -> Xid {
    let created = call(display, Request::CreatePbuffer, |display| {
        let size = vec![(PBUFFER_WIDTH, width), (PBUFFER_HEIGHT, height)];
        display.create_pbuffer(config, &[attributes.pairs(END), size].concat())
    });
    crate::glvnd::adopt_drawable(display, created)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXDestroyPbuffer(display: XlibDisplay, pbuffer: Xid) {
    call(display, Request::DestroyPbuffer, |display| {
        display.destroy(pbuffer, Code::GlxPbuffer, |kind| matches!(kind, Kind::Pbuffer { .. })).map(drop)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXQueryDrawable(display: XlibDisplay, id: Xid, token: c_int, value: Output<c_uint>) {
    call(display, Request::QueryDrawable, |display| {
        let known = display.drawable(id, None)?;
        let drawable = &known.drawable;
        let size = || drawable.query_size().map_err(GlxError::about(id, Code::GlxDrawable));
        let texture = known.texture_attributes().unwrap_or(TextureAttributes::NONE);
        value.set(match token {
            WIDTH => size()?[0],
            HEIGHT => size()?[1],
            FBCONFIG_ID => drawable.config().id,
            PRESERVED_CONTENTS => 1,
            LARGEST_PBUFFER => (known.kind == Kind::Pbuffer { largest: true }).into(),
            EVENT_MASK => known.event_mask.load(Ordering::Relaxed),
            SCREEN => known.screen as u32,
            SWAP_INTERVAL_EXT => drawable.swap_interval().unsigned_abs(),
            MAX_SWAP_INTERVAL_EXT => super::swap::MAX_INTERVAL as u32,
            LATE_SWAPS_TEAR_EXT => (drawable.swap_interval() < 0).into(),
            BACK_BUFFER_AGE_EXT => drawable.buffer_age(false),
            TEXTURE_FORMAT_EXT => texture.format as u32,
            TEXTURE_TARGET_EXT => texture.target as u32,
            MIPMAP_TEXTURE_EXT => texture.has_mipmaps.into(),
            // It is a config's attribute, but programs ask Mesa's drawables for it.
            Y_INVERTED_EXT => 1,
            _ => return Err(GlxError::quiet(format_args!("{token:#x} is no attribute of a drawable"))),
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXSelectEvent(display: XlibDisplay, id: Xid, mask: c_ulong) {
    call(display, Request::SelectEvent, |display| {
        display.drawable(id, None)?.event_mask.store(mask as u32, Ordering::Relaxed);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetSelectedEvent(display: XlibDisplay, id: Xid, mask: Output<c_ulong>) {
    call(display, Request::QueryDrawable, |display| {
        mask.set(display.drawable(id, None)?.event_mask.load(Ordering::Relaxed).into());
        Ok(())
    })
}
