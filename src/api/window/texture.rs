//! Binding a drawable's colours to a texture of the current context.

use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_gl::{Context, GlError, SurfaceTexture, SurfaceTextureKind};
use tachylite_wsi::{Drawable, Role};

use super::binding;
use super::surface::device_error;

/// The texture, if any, that one drawable is bound to.
#[derive(Default)]
pub struct TextureBinding(Mutex<Option<SurfaceTexture>>);

impl TextureBinding {
    pub fn is_bound(&self) -> bool {
        self.0.lock().as_ref().is_some_and(SurfaceTexture::is_bound)
    }

    /// With no context this does nothing, and a failure is a GL error.
    pub fn bind(&self, drawable: &Drawable, role: Role, kind: SurfaceTextureKind) {
        binding::run("BindTexImage", |context| {
            if !Arc::ptr_eq(context.recorder().device(), drawable.device()) {
                return Err(GlError::invalid_operation("the surface is on another device"));
            }
            // A pixmap is about to be read back, so it must hold what we drew.
            context.flush()?;
            drawable.invalidate();
            drawable.refresh(context.recorder()).map_err(device_error)?;
            let levels = drawable.levels(role, context.recorder()).map_err(device_error)?;
            let texture = context.bind_surface_texture(kind, &levels)?;
            *self.0.lock() = Some(texture);
            Ok(())
        });
    }

    pub fn release(&self) {
        // Vertices that are waiting to be drawn still need the texture.
        binding::run("ReleaseTexImage", Context::before_swap);
        let texture = self.0.lock().take();
        texture.into_iter().for_each(SurfaceTexture::release);
    }
}
