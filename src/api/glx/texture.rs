//! Pixmaps as textures (GLX_EXT_texture_from_pixmap). Each bind fetches the pixmap from the server.

use std::ffi::c_int;
use std::sync::Arc;

use tachylite_gl::SurfaceTextureKind;
use tachylite_wsi::{Config, Role};

use super::Xid;
use super::context::Current;
use super::display::GlxDisplay;
use super::drawable::GlxDrawable;
use super::error::{Code, Request, Result, call};
use crate::tokens::glx::*;
use crate::window::boundary::AttributeList;
use crate::window::handles::Handle;
use crate::window::selection::Wish;
use crate::window::xlib::XlibDisplay;

/// The attributes of a GLXPixmap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TextureAttributes {
    pub format: i32,
    pub target: i32,
    /// Any texture can be given mipmaps, so this is only kept to be read back.
    pub has_mipmaps: bool,
}

impl TextureAttributes {
    pub const NONE: Self = Self { format: TEXTURE_FORMAT_NONE_EXT, target: TEXTURE_2D_EXT, has_mipmaps: false };

    pub fn new(wish: &Wish, config: &Config) -> Result<Self> {
        let format = wish.get(TEXTURE_FORMAT_EXT).unwrap_or(Self::NONE.format);
        let target = wish.get(TEXTURE_TARGET_EXT).unwrap_or(Self::NONE.target);
        match (format, target) {
            (TEXTURE_FORMAT_RGBA_EXT, _) if !config.has_alpha() => {
                Err(Code::GlxFbConfig.because("the config has no alpha for the texture"))
            }
            (_, TEXTURE_1D_EXT) => Err(Code::GlxFbConfig.because("no config can be bound to a 1D texture")),
            (TEXTURE_FORMAT_NONE_EXT..=TEXTURE_FORMAT_RGBA_EXT, TEXTURE_2D_EXT | TEXTURE_RECTANGLE_EXT) => {
                Ok(Self { format, target, has_mipmaps: wish.wants(MIPMAP_TEXTURE_EXT) })
            }
            _ => Err(Code::Value.because(format_args!("{format:#x} and {target:#x} are no texture format and target"))),
        }
    }
}

fn bindable(display: &GlxDisplay, id: Xid, buffer: c_int) -> Result<(Arc<GlxDrawable>, Role, SurfaceTextureKind)> {
    let found = display.drawables.get(id as Handle).and_then(|known| Some((known.texture_attributes()?, known)));
    let (TextureAttributes { format, target, .. }, pixmap) = found.ok_or_else(|| Code::GlxPixmap.for_id(id))?;
    let role = match buffer {
        FRONT_LEFT_EXT => Role::Front,
        BACK_LEFT_EXT if pixmap.drawable.config().double_buffered => Role::Back,
        _ => return Err(Code::Value.because(format_args!("the pixmap has no buffer {buffer:#x}"))),
    };
    if format == TEXTURE_FORMAT_NONE_EXT {
        return Err(Code::Match.because("the pixmap has no texture format"));
    }
    // Other implementations have X's order of rows, and many programs assume it without asking.
    let (has_alpha, is_rectangle) = (format == TEXTURE_FORMAT_RGBA_EXT, target == TEXTURE_RECTANGLE_EXT);
    Ok((pixmap, role, SurfaceTextureKind { has_alpha, is_rectangle, is_inverted: true }))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXBindTexImageEXT(display: XlibDisplay, id: Xid, buffer: c_int, _: AttributeList<c_int>) {
    call(display, Request::VendorPrivate, |display| {
        let (pixmap, role, kind) = bindable(display, id, buffer)?;
        Current::get().inspect(|_| pixmap.texture.bind(&pixmap.drawable, role, kind));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXReleaseTexImageEXT(display: XlibDisplay, id: Xid, buffer: c_int) {
    call(display, Request::VendorPrivate, |display| {
        bindable(display, id, buffer).map(|(pixmap, ..)| pixmap.texture.release())
    })
}
