//! Renderbuffer objects (GL 4.6 §9.2.4).

use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_format::Format;
use tachylite_vulkan::{Aspects, Attachment, Filter, FormatSupport, ImageDescription};

use super::LogicalBuffer;
use super::attach::Attached;
use crate::enums::*;
use crate::error::{index_below, non_negative, one_of};
use crate::texture::ImageFormat;
use crate::{Api, ClientMut, Context, Dirty, Enum, Feature, GlError, Name, Result, Value};

pub(crate) struct Renderbuffer {
    pub name: Name,
    storage: Mutex<Storage>,
}

#[derive(Clone, Default)]
struct Storage {
    /// As it was specified. The image's own format differs once depth and stencil have been joined.
    format: Option<ImageFormat>,
    size: [u32; 2],
    samples: u32,
    /// `None` while it has no pixels.
    image: Option<Attachment>,
}

impl Renderbuffer {
    pub(super) fn format(&self) -> Option<ImageFormat> {
        self.storage.lock().format
    }

    pub(super) fn buffer(&self) -> Option<LogicalBuffer> {
        let storage = self.storage.lock();
        let (attachment, mut format) = (storage.image.clone()?, storage.format?);
        format.storage = attachment.format;
        Some(LogicalBuffer { attachment, format })
    }
}

impl Context {
    pub fn gen_renderbuffers(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.shared.renderbuffers.lock().generate(count, names)
    }

    pub fn is_renderbuffer(&mut self, name: Name) -> Result<bool> {
        Ok(self.shared.renderbuffers.lock().get(name).is_some())
    }

    pub fn bind_renderbuffer(&mut self, target: Enum, name: Name) -> Result<()> {
        one_of("target", target, &[RENDERBUFFER])?;
        let mut table = self.shared.renderbuffers.lock();
        if name != 0 && self.api() == Api::Core {
            table.check_reserved(name, "glGenRenderbuffers")?;
        }
        let create = || Arc::new(Renderbuffer { name, storage: Mutex::default() });
        self.framebuffers.renderbuffer = (name != 0).then(|| table.get_or_insert_with(name, create).clone());
        Ok(())
    }

    pub fn delete_renderbuffers(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            let Some(deleted) = self.shared.renderbuffers.lock().remove(name) else { continue };
            self.framebuffers.renderbuffer.take_if(|bound| Arc::ptr_eq(bound, &deleted));
            let deleted = Attached::Renderbuffer(deleted);
            self.detach(|attached| *attached == deleted);
        }
        Ok(())
    }

    pub fn renderbuffer_storage(
        &mut self,
        target: Enum,
        samples: i32,
        internal_format: Enum,
        width: i32,
        height: i32,
    ) -> Result<()> {
        let renderbuffer = self.bound_renderbuffer(target)?;
        let format = self.renderbuffer_storage_format(internal_format)?;
        let limit = self.max_renderbuffer_size() as usize + 1;
        let extent = |argument, value| index_below(argument, non_negative(argument, value)?, limit);
        let [width, height] = [extent("width", width)? as u32, extent("height", height)? as u32];
        let samples = self.sample_count(&format, samples)?;
        let description =
            ImageDescription { samples: samples.max(1), ..ImageDescription::flat(format.storage, width, height) };
        let image = (width != 0 && height != 0).then(|| self.recorder.new_image(&description)).transpose()?;
        let image = image.map(|image| Attachment::new(&image, 0, 0));
        *renderbuffer.storage.lock() = Storage { format: Some(format), size: [width, height], samples, image };
        self.object_changed(Dirty::FRAMEBUFFER);
        Ok(())
    }

    /// `None` if there is no such renderbuffer, or it is empty or multisampled.
    pub(crate) fn share_renderbuffer(&self, name: Name) -> Option<(Attachment, ImageFormat)> {
        let renderbuffer = self.shared.renderbuffers.lock().get(name).cloned();
        let buffer = renderbuffer.and_then(|renderbuffer| renderbuffer.buffer());
        let single = buffer.filter(|buffer| buffer.attachment.image.description().samples == 1);
        single.map(|buffer| (buffer.attachment, buffer.format))
    }

    pub fn egl_image_target_renderbuffer(&mut self, target: Enum, handle: usize) -> Result<()> {
        let (renderbuffer, source) = (self.bound_renderbuffer(target)?, self.egl_image(handle)?);
        if !source.place.image.is_renderable() {
            return Err(GlError::invalid_operation("the EGL image cannot be rendered to"));
        }
        let (format, image) = (Some(source.format), Some(source.place.clone()));
        *renderbuffer.storage.lock() = Storage { format, size: source.size(), samples: 0, image };
        self.object_changed(Dirty::FRAMEBUFFER);
        Ok(())
    }

    pub fn get_renderbuffer_parameter(&mut self, target: Enum, pname: Enum) -> Result<Value> {
        let Storage { format, size, samples, .. } = self.bound_renderbuffer(target)?.storage.lock().clone();
        let bits = |of: &dyn Fn(ImageFormat) -> u8| u32::from(format.map_or(0, of));
        Ok(Value::from(match pname {
            RENDERBUFFER_WIDTH => size[0],
            RENDERBUFFER_HEIGHT => size[1],
            RENDERBUFFER_INTERNAL_FORMAT => {
                format.map_or(if self.is_es() { RGBA4 } else { RGBA }, |format| format.internal)
            }
            RENDERBUFFER_RED_SIZE..=RENDERBUFFER_ALPHA_SIZE => {
                bits(&|format| format.color_bits()[(pname - RENDERBUFFER_RED_SIZE) as usize])
            }
            RENDERBUFFER_DEPTH_SIZE => bits(&|format| format.depth_bits()),
            RENDERBUFFER_STENCIL_SIZE => bits(&|format| format.stencil_bits()),
            RENDERBUFFER_SAMPLES if self.has(Feature::FramebufferMultisample) => samples,
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }))
    }

    pub(super) fn max_renderbuffer_size(&self) -> u32 {
        let limits = self.device.limits();
        limits.framebuffer_size.min(limits.image_size_2d)
    }

    /// Moves two renderbuffers into the aspects of one new image, since Vulkan renders depth and stencil to one only.
    /// Returns false if their sizes differ.
    pub(super) fn join_depth_and_stencil(&mut self, depth: &Renderbuffer, stencil: &Renderbuffer) -> Result<bool> {
        let (Some(old_depth), Some(old_stencil)) = (depth.buffer(), stencil.buffer()) else { return Ok(false) };
        // A packed renderbuffer would lose the aspect that is not attached here.
        if old_depth.size() != old_stencil.size()
            || old_depth.format.base.has_stencil()
            || old_stencil.format.base.has_depth()
        {
            return Ok(false);
        }
        let has_packed_24 = self.device.format_support(Format::D24UnormS8Uint).contains(FormatSupport::RENDER);
        let is_float = old_depth.attachment.format.info().depth_bits > 24;
        let format = if has_packed_24 && !is_float { Format::D24UnormS8Uint } else { Format::D32SfloatS8Uint };
        let (area, samples) = (old_depth.attachment.rect(), old_depth.attachment.image.description().samples);
        let description = ImageDescription { samples, ..ImageDescription::flat(format, area.width, area.height) };
        let image = self.recorder.new_image(&description)?;
        let joined = Attachment::new(&image, 0, 0);
        for (old, aspects) in [(old_depth, Aspects::DEPTH), (old_stencil, Aspects::STENCIL)] {
            let corners = super::blit::corners(joined.rect());
            self.recorder.blit(&old.blit(corners, &joined, corners, aspects, Filter::Nearest))?;
        }
        for renderbuffer in [depth, stencil] {
            renderbuffer.storage.lock().image = Some(joined.clone());
        }
        self.object_changed(Dirty::empty());
        self.framebuffers.forget_resolutions();
        Ok(true)
    }

    fn bound_renderbuffer(&self, target: Enum) -> Result<Arc<Renderbuffer>> {
        one_of("target", target, &[RENDERBUFFER])?;
        self.framebuffers.renderbuffer.clone().ok_or_else(|| GlError::invalid_operation("no renderbuffer is bound"))
    }
}
