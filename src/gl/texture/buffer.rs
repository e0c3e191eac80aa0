//! Buffer textures: a buffer object's data as a row of texels (GL 3.3 §3.8.7).

use std::sync::Arc;

use tachylite_format::{Format, Kind};
use tachylite_glsl::Sampler as SamplerType;
use tachylite_shader::{BufferFormat, TextureKey};
use tachylite_vulkan::{Buffer, BufferView, FormatSupport};

use super::object::Shape;
use super::sampled::{ResolvedTexture, TextureResource, can_read, type_key};
use super::{BaseFormat, ImageFormat, Texture, TextureTarget};
use crate::buffer::BufferObject;
use crate::enums::*;
use crate::{Context, Dirty, Enum, Feature, GlError, Name, Result};

pub(super) struct TextureBuffer {
    object: Option<Arc<BufferObject>>,
    format: ImageFormat,
    /// How the texels lie in the buffer: with no unused channel, unlike in an image.
    texels: Format,
    /// The view that draws use, and the storage that it shows.
    view: Option<(Buffer, BufferView)>,
}

impl TextureBuffer {
    pub fn name(&self) -> Name {
        self.object.as_ref().map_or(0, |object| object.name)
    }

    pub fn shape(&self, max_texels: u32) -> Shape {
        let bytes = self.object.as_ref().map_or(0, |object| object.size());
        let texels = (bytes / self.texels.info().block_bytes as usize).min(max_texels as usize);
        Shape::new([texels as u32, 1, 1], self.format)
    }
}

fn packed_texels(format: &ImageFormat) -> Option<Format> {
    let mut bits = format.color_bits();
    bits.sort_unstable_by(|first, second| second.cmp(first));
    Format::ALL.iter().copied().find(|texels| (texels.kind(), texels.info().color_bits) == (format.kind(), bits))
}

/// With its number of channels. Vulkan requires texel buffers of these, and not of the normalized formats.
fn integer_stand_in(format: Format) -> Option<(Format, u8)> {
    match format {
        Format::R16Unorm => Some((Format::R16Uint, 1)),
        Format::R16G16Unorm => Some((Format::R16G16Uint, 2)),
        Format::R16G16B16A16Unorm => Some((Format::R16G16B16A16Uint, 4)),
        _ => None,
    }
}

impl Context {
    /// What a buffer texture has before `glTexBuffer`.
    pub(super) fn default_buffer_format(&self) -> Enum {
        if self.has(Feature::Legacy) { LUMINANCE8 } else { R8 }
    }

    pub(super) fn max_buffer_texels(&self) -> u32 {
        self.device.limits().texel_buffer_elements.min(i32::MAX as u32)
    }

    /// The buffer and the format of the active unit's buffer texture.
    pub(super) fn texture_buffer_state(&self) -> (Name, Enum) {
        let texture = self.current_texture(TextureTarget::Buffer);
        texture
            .lock()
            .buffer
            .as_ref()
            .map_or((0, self.default_buffer_format()), |buffer| (buffer.name(), buffer.format.internal))
    }

    /// The formats of one, two or four components of 8, 16 or 32 bits, but for the signed normalized and sRGB ones.
    /// Three components must have 32 bits each.
    fn buffer_format(&self, internal: Enum) -> Option<ImageFormat> {
        const UNORM_FORMATS: [Enum; 14] = [
            R8,
            R16,
            RG8,
            RG16,
            RGBA8,
            RGBA16,
            ALPHA8,
            ALPHA16,
            LUMINANCE8,
            LUMINANCE16,
            LUMINANCE8_ALPHA8,
            LUMINANCE16_ALPHA16,
            INTENSITY8,
            INTENSITY16,
        ];
        let format = self.sized_format(internal)?;
        let is_listed = match format.kind() {
            Kind::Unorm => UNORM_FORMATS.contains(&internal),
            Kind::Snorm => false,
            _ if format.base == BaseFormat::Rgb => {
                format.color_bits()[0] == 32 && self.has(Feature::Rgb32TextureBuffers)
            }
            _ => format.base.is_color() && internal != RGB10_A2UI,
        };
        is_listed.then_some(format)
    }

    pub fn tex_buffer(&mut self, target: Enum, internal: Enum, name: Name) -> Result<()> {
        if self.texture_target(target)? != TextureTarget::Buffer {
            return Err(GlError::invalid_enum("target", target));
        }
        let format = self.buffer_format(internal).ok_or_else(|| GlError::invalid_enum("internalformat", internal))?;
        let texels = packed_texels(&format).ok_or_else(|| GlError::invalid_enum("internalformat", internal))?;
        let object = self.buffer_object(name);
        if object.is_none() && name != 0 {
            return Err(GlError::invalid_operation(format_args!("{name} is not a buffer")));
        }
        self.current_texture(TextureTarget::Buffer).lock().buffer =
            Some(TextureBuffer { object, format, texels, view: None });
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
        let is_supported = |format| self.device.format_support(format).contains(FormatSupport::TEXEL_BUFFER);
        let stand_in = integer_stand_in(buffer.texels).filter(|_| !is_supported(buffer.texels));
        let (format, unorm16_channels) = stand_in.unwrap_or((buffer.texels, 0));
        let texels = buffer.shape(self.max_buffer_texels()).size[0];
        let is_usable = texels > 0 && can_read(sampler_type, &buffer.format) && is_supported(format);
        let Some(storage) = buffer.object.as_ref().and_then(|object| object.storage()).filter(|_| is_usable) else {
            return self.fallback(sampler_type);
        };
        let view = match buffer.view.take() {
            Some((shown, view)) if shown == storage => view,
            _ => storage.texel_view(format, 0, u64::from(texels) * u64::from(format.info().block_bytes))?,
        };
        buffer.view = Some((storage, view.clone()));
        let buffer_format = match buffer.format.base {
            BaseFormat::Alpha => BufferFormat::Alpha,
            BaseFormat::Luminance => BufferFormat::Luminance,
            BaseFormat::LuminanceAlpha => BufferFormat::LuminanceAlpha,
            BaseFormat::Intensity => BufferFormat::Intensity,
            _ => BufferFormat::Plain,
        };
        let key = TextureKey { buffer_format, unorm16_channels, ..type_key(sampler_type, &buffer.format) };
        Ok(ResolvedTexture { key, ..TextureResource::Buffer(view).into() })
    }
}
