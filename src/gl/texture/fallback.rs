//! What a draw samples in place of an incomplete texture: one black texel.

use tachylite_format::Component::{One, Zero};
use tachylite_format::{Format, Swizzle};
use tachylite_glsl::{Sampler as SamplerType, Scalar};
use tachylite_shader::TextureKey;
use tachylite_vulkan::{Buffer, BufferKind, Image, Sampler, SamplerDescription, ViewDescription};

use super::object::Shape;
use super::storage::describe;
use super::{BaseFormat, ImageFormat, ResolvedTexture, TextureResource, TextureTarget};
use crate::{Context, Result};

/// A format of four bytes that a sampler type can read.
fn fallback_format(sampler_type: SamplerType) -> Format {
    match sampler_type.scalar {
        Scalar::Int => Format::R8G8B8A8Sint,
        Scalar::Uint => Format::R8G8B8A8Uint,
        _ => Format::R8G8B8A8Unorm,
    }
}

impl Context {
    /// Each context makes one for a sampler type when it first needs it.
    pub(super) fn fallback(&mut self, sampler_type: SamplerType) -> Result<ResolvedTexture> {
        if let Some((_, known)) = self.textures.fallbacks.iter().find(|(known, _)| *known == sampler_type) {
            return Ok(known.clone());
        }
        let (target, storage) = (TextureTarget::from(sampler_type), fallback_format(sampler_type));
        let resource = if target == TextureTarget::Buffer {
            self.zero_texel(storage)?
        } else {
            self.black_texel(target, storage)?
        };
        let key = TextureKey { skip_compare: sampler_type.shadow, ..TextureKey::default() };
        let fallback = ResolvedTexture { key, ..resource.into() };
        self.textures.fallbacks.push((sampler_type, fallback.clone()));
        Ok(fallback)
    }

    fn black_texel(&self, target: TextureTarget, storage: Format) -> Result<TextureResource> {
        let layers = if target == TextureTarget::CubeArray { 6 } else { 1 };
        let mut shape = Shape::new([1, 1, layers], ImageFormat::of_storage(storage, BaseFormat::Rgba));
        shape.samples = self.sample_count(&shape.format, target.is_multisample().into())?;
        let image = Image::new(&self.device, &describe(target, &shape, 1))?;
        let swizzle = Swizzle([Zero, Zero, Zero, One]);
        let view = image.view(&ViewDescription { swizzle, ..image.whole_view() })?;
        Ok(TextureResource::Image(view, Sampler::new(&self.device, &SamplerDescription::default())?))
    }

    fn zero_texel(&mut self, format: Format) -> Result<TextureResource> {
        let zeros = vec![0; format.info().block_bytes as usize];
        let mut buffer = Buffer::new(&self.device, zeros.len() as u64, BufferKind::Static)?;
        self.recorder.write_buffer(&mut buffer, 0, &zeros)?;
        Ok(TextureResource::Buffer(buffer.texel_view(format, 0, zeros.len() as u64)?))
    }
}
