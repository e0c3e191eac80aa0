//! EGL images (EGL 1.5 §3.9, OES_EGL_image): one image of the device, under several textures or renderbuffers.
//!
//! Whichever of them is given new storage leaves the others with the old.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use tachylite_vulkan::{Device, Image};

use crate::texture::ImageFormat;
use crate::{Context, GlError, Result};

/// By address, which the weak reference keeps from being used again.
static IMAGES: Mutex<BTreeMap<usize, Weak<EglImage>>> = Mutex::new(BTreeMap::new());

/// The first level of a two-dimensional image.
pub struct EglImage {
    device: Arc<Device>,
    pub(crate) image: Image,
    pub(crate) format: ImageFormat,
}

impl EglImage {
    /// What the program knows it by, for as long as it lives.
    pub fn handle(self: &Arc<Self>) -> usize {
        Arc::as_ptr(self).addr()
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        [self.image.description().width, self.image.description().height]
    }
}

impl Context {
    pub(crate) fn new_egl_image(&self, image: Image, format: ImageFormat) -> Arc<EglImage> {
        let new = Arc::new(EglImage { device: self.device.clone(), image, format });
        let mut images = IMAGES.lock();
        images.retain(|_, image| image.strong_count() > 0);
        images.insert(new.handle(), Arc::downgrade(&new));
        new
    }

    pub(crate) fn egl_image(&self, handle: usize) -> Result<Arc<EglImage>> {
        let found = IMAGES.lock().get(&handle).and_then(Weak::upgrade);
        let image = found.ok_or_else(|| GlError::invalid_value("image", "is not an EGL image"))?;
        if !Arc::ptr_eq(&image.device, &self.device) {
            return Err(GlError::invalid_operation("the EGL image is on another device"));
        }
        Ok(image)
    }
}
