//! EGL images (EGL 1.5 §3.9, OES_EGL_image): one image of the device, under several textures or renderbuffers.
//!
//! Whichever of them is given new storage leaves the others with the old.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use tachylite_vulkan::{Attachment, Device};

use crate::texture::ImageFormat;
use crate::{Context, GlError, Name, Result};

/// By address, which the weak reference keeps from being used again.
static IMAGES: Mutex<BTreeMap<usize, Weak<EglImage>>> = Mutex::new(BTreeMap::new());

pub struct EglImage {
    device: Arc<Device>,
    /// One level, and of that one face or slice.
    pub(crate) place: Attachment,
    pub(crate) format: ImageFormat,
}

/// The kind of object that an image is taken from, and which part of it.
#[derive(Clone, Copy, Debug)]
pub enum ImageSource {
    Renderbuffer,
    Flat { level: u32 },
    CubeFace { level: u32, face: u32 },
    Slice { level: u32, slice: u32 },
}

/// Why an object gives no image.
#[derive(Debug, thiserror::Error)]
pub enum ImageRefusal {
    #[error("{0}")]
    Unsuitable(&'static str),
    #[error("the texture has no such level")]
    NoSuchLevel,
    #[error("the object is shared with an EGL image or a surface already")]
    InUse,
    #[error("{0}")]
    Failed(GlError),
}

impl From<GlError> for ImageRefusal {
    fn from(error: GlError) -> Self {
        Self::Failed(error)
    }
}

impl EglImage {
    /// What the program knows it by, for as long as it lives.
    pub fn handle(self: &Arc<Self>) -> usize {
        Arc::as_ptr(self).addr()
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        [self.place.rect().width, self.place.rect().height]
    }
}

impl Context {
    pub fn create_egl_image(
        &mut self,
        source: ImageSource,
        name: Name,
    ) -> std::result::Result<Arc<EglImage>, ImageRefusal> {
        self.before_swap()?;
        let (place, format) = match source {
            ImageSource::Renderbuffer => self.share_renderbuffer(name).ok_or(ImageRefusal::Unsuitable(
                "the name is not that of a single-sampled renderbuffer with storage",
            ))?,
            _ => self.share_texture(name, source)?,
        };
        // Whoever uses the image next must find in it what has been drawn so far.
        self.recorder.flush().map_err(GlError::from)?;

        let mut images = IMAGES.lock();
        images.retain(|_, image| image.strong_count() > 0);
        if images.values().filter_map(Weak::upgrade).any(|other| other.place == place) {
            return Err(ImageRefusal::InUse);
        }
        let new = Arc::new(EglImage { device: self.device.clone(), place, format });
        images.insert(new.handle(), Arc::downgrade(&new));
        Ok(new)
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
