//! Buffer textures: a buffer object's data as a row of texels (GL 3.3 §3.8.7).

use std::sync::Arc;

use tachylite_format::{Format, Kind};
use tachylite_glsl::Sampler as SamplerType;
use tachylite_vulkan::{Buffer, BufferKind, BufferView, FormatSupport};

use super::object::Shape;
use super::sampled::{ResolvedTexture, TextureResource, can_read};
use super::{BaseFormat, ImageFormat, Texture, TextureTarget};
use crate::buffer::BufferObject;
use crate::enums::*;
use crate::{Context, Dirty, Enum, GlError, Name, Result};

pub(super) struct TextureBuffer {
    object: Option<Arc<BufferObject>>,
    format: ImageFormat,
    /// The view that draws use, and the storage that it shows.
    view: Option<(Buffer, BufferView)>,
}

impl TextureBuffer {
    pub fn name(&self) -> Name {
        self.object.as_ref().map_or(0, |object| object.name)
    }

    pub fn shape(&self, max_texels: u32) -> Shape {
        let bytes = self.object.as_ref().map_or(0, |object| object.size());
        let texels = (bytes / self.format.storage.info().block_bytes as usize).min(max_texels as usize);
        Shape::new([texels as u32, 1, 1], self.format)
    }
}

impl Context {
    pub(super) fn max_buffer_texels(&self) -> u32 {
        self.device.limits().texel_buffer_elements.min(i32::MAX as u32)
    }

    /// The buffer and the format of the active unit's buffer texture.
    pub(super) fn texture_buffer_state(&self) -> (Name, Enum) {
        let texture = self.current_texture(TextureTarget::Buffer);
        texture.lock().buffer.as_ref().map_or((0, R8), |buffer| (buffer.name(), buffer.format.internal))
    }

    /// The formats of table 3.15: one, two or four components of 8, 16 or 32 bits, neither signed normalized nor sRGB.
    fn buffer_format(&self, internal: Enum) -> Option<ImageFormat> {
        let format = self.sized_format(internal)?;
        let is_listed = match format.base {
            _ if format.is_compressed() || format.is_srgb() || format.kind() == Kind::Snorm => false,
            BaseFormat::Red | BaseFormat::Rg => true,
            BaseFormat::Rgba if format.kind() == Kind::Unorm => matches!(internal, RGBA8 | RGBA16),
            BaseFormat::Rgba => internal != RGB10_A2UI,
            _ => false,
        };
        is_listed.then(|| format.without_stand_in())
    }

    pub fn tex_buffer(&mut self, target: Enum, internal: Enum, name: Name) -> Result<()> {
        if self.texture_target(target)? != TextureTarget::Buffer {
            return Err(GlError::invalid_enum("target", target));
        }
        let format = self.buffer_format(internal).ok_or_else(|| GlError::invalid_enum("internalformat", internal))?;
        let object = self.buffer_object(name);
        if object.is_none() && name != 0 {
            return Err(GlError::invalid_operation(format_args!("{name} is not a buffer")));
        }
        self.current_texture(TextureTarget::Buffer).lock().buffer = Some(TextureBuffer { object, format, view: None });
        self.object_changed(Dirty::TEXTURES);
        Ok(())
    }

    pub(super) fn resolve_buffer_texture(
        &mut self,
        texture: &Texture,
        sampler_type: SamplerType,
    ) -> Result<ResolvedTexture> {
        let mut contents = texture.lock();
        let Some(buffer) = &mut contents.buffer else { return self.fallback(sampler_type) };
        let (format, texels) = (buffer.format.storage, buffer.shape(self.max_buffer_texels()).size[0]);
        let is_usable = texels > 0
            && can_read(sampler_type, &buffer.format)
            && self.device.format_support(format).contains(FormatSupport::TEXEL_BUFFER);
        let Some(storage) = buffer.object.as_ref().and_then(|object| object.storage()).filter(|_| is_usable) else {
            return self.fallback(sampler_type);
        };
        let view = match buffer.view.take() {
            Some((shown, view)) if shown == storage => view,
            _ => storage.texel_view(format, 0, u64::from(texels) * u64::from(format.info().block_bytes))?,
        };
        buffer.view = Some((storage, view.clone()));
        Ok(TextureResource::Buffer(view).into())
    }

    pub(super) fn zero_texel(&mut self, format: Format) -> Result<TextureResource> {
        let zeros = vec![0; format.info().block_bytes as usize];
        let mut buffer = Buffer::new(&self.device, zeros.len() as u64, BufferKind::Static)?;
        self.recorder.write_buffer(&mut buffer, 0, &zeros)?;
        Ok(TextureResource::Buffer(buffer.texel_view(format, 0, zeros.len() as u64)?))
    }
}
