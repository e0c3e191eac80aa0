//! Pbuffers as textures (EGL 1.5 §3.6).

use tachylite_gl::SurfaceTextureKind;
use tachylite_wsi::{Config, Role};

use super::Boolean;
use super::context::Current;
use super::display::Session;
use super::error::{Result, attempt, fail};
use super::surface::EglSurface;
use crate::tokens::egl::*;
use crate::window::handles::Handle;
use crate::window::selection::Wish;

/// What a pbuffer's attributes let it be bound as.
pub fn texture_kind(wish: &Wish, config: &Config) -> Result<Option<SurfaceTextureKind>> {
    match [TEXTURE_FORMAT, TEXTURE_TARGET].map(|token| wish.get(token).unwrap_or(NO_TEXTURE)) {
        [NO_TEXTURE, NO_TEXTURE] => Ok(None),
        [NO_TEXTURE, _] | [_, NO_TEXTURE] => fail(BAD_MATCH, "a texture needs both a format and a target"),
        [format, _] => {
            let has_alpha = format == TEXTURE_RGBA && config.has_alpha();
            Ok(Some(SurfaceTextureKind { has_alpha, ..Default::default() }))
        }
    }
}

fn bindable_as(surface: &EglSurface, buffer: i32) -> Result<SurfaceTextureKind> {
    match (surface.kind, buffer, surface.texture_kind) {
        (PBUFFER_BIT, BACK_BUFFER, Some(kind)) => Ok(kind),
        (PBUFFER_BIT, BACK_BUFFER, None) => fail(BAD_MATCH, "the pbuffer's texture format is EGL_NO_TEXTURE"),
        (PBUFFER_BIT, ..) => fail(BAD_PARAMETER, "the buffer is not EGL_BACK_BUFFER"),
        _ => fail(BAD_SURFACE, "the surface is not a pbuffer"),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn eglBindTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean {
    attempt("eglBindTexImage", || {
        let surface = Session::get(display)?.surface(surface)?;
        let kind = bindable_as(&surface, buffer)?;
        if surface.texture.is_bound() {
            return fail(BAD_ACCESS, "the pbuffer is bound to a texture already");
        }
        Current::get().inspect(|_| surface.texture.bind(&surface.drawable, Role::Back, kind));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean {
    attempt("eglReleaseTexImage", || {
        let surface = Session::get(display)?.surface(surface)?;
        bindable_as(&surface, buffer).map(|_| surface.texture.release())
    })
}
