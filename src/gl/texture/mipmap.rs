//! Generating mipmaps: on the device, or on the host for formats that it cannot draw to (GL 3.3 §3.8.11).

use std::ops::Range;

use tachylite_format::layout::{self, Encoding, Scalar};
use tachylite_format::{Layout, srgb};
use tachylite_vulkan::Error;

use super::ImageFormat;
use super::format::Renderable;
use super::object::{Contents, Shape, Slot};
use crate::enums::*;
use crate::pixel::{Conversion, PixelClass, Pixels};
use crate::{Context, Enum, Feature, GlError, Result};

impl Context {
    pub fn generate_mipmap(&mut self, target: Enum) -> Result<()> {
        let texture = self.current_texture(self.texture_target(target)?);
        if !texture.target.has_mipmaps() {
            return Err(GlError::invalid_enum("target", target));
        }
        let contents = &mut *texture.lock();
        // The format counts even if the image has no texels.
        let first_face = contents.shape(Slot { level: contents.level_range().0, face: 0 });
        if let Some(Shape { format, .. }) = first_face.filter(|shape| !self.can_generate_mipmaps(&shape.format)) {
            return Err(GlError::invalid_operation(format_args!("{} cannot be filtered", Named(format.internal))));
        }
        let Some(base) = contents.completeness().base else {
            let is_es3 = self.is_es() && self.has(Feature::Version3);
            return match texture.target.faces() {
                // Programs for the older APIs do this by accident, and drivers let them.
                1 if !is_es3 || first_face.is_some() => Ok(()),
                1 => Err(GlError::invalid_operation("the texture has no base image")),
                _ => Err(GlError::invalid_operation("the cube map's faces do not match")),
            };
        };
        self.generate_levels(contents, &base, 0..texture.target.faces())
    }

    fn can_generate_mipmaps(&self, format: &ImageFormat) -> bool {
        if !self.is_es() {
            let can_encode = format.blocks().is_none_or(tachylite_format::compressed::can_encode);
            return !format.is_integer() && !format.base.has_stencil() && can_encode;
        }
        // ES 3.0 §3.8.10.5. The sized luminance and alpha formats of extensions count as their unsized ones, and
        // EXT_sRGB rules its formats out of ES 2.0.
        let is_unsized = format.internal == format.base.enumerant() || format.base.is_legacy();
        format.base.is_color()
            && self.is_filterable(format, false)
            && (is_unsized || self.renderable(format) != Renderable::No)
            && (!format.is_srgb() || self.has(Feature::Version3))
    }

    /// `GL_GENERATE_MIPMAP`: a change to the base image regenerates the levels of its face.
    pub(super) fn follow_base_level(&mut self, contents: &mut Contents, changed: Slot) -> Result<()> {
        if !contents.parameters.generate_mipmap || changed.level != contents.level_range().0 {
            return Ok(());
        }
        match contents.shape(changed) {
            Some(base) if !base.is_empty() && self.can_generate_mipmaps(&base.format) => {
                self.generate_levels(contents, &base, changed.face..changed.face + 1)
            }
            _ => Ok(()),
        }
    }

    fn generate_levels(&mut self, contents: &mut Contents, base: &Shape, faces: Range<u32>) -> Result<()> {
        let (base_level, last_level) = (contents.level_range().0, contents.last_mipmap(base));
        if last_level <= base_level {
            return Ok(());
        }
        for slot in contents.slots(base_level + 1..=last_level).filter(|slot| faces.contains(&slot.face)) {
            self.define(contents, slot, base.minified(contents.target, slot.level - base_level), false)?;
        }
        let chain = self.gather(contents, base_level..=last_level, base)?;
        if !base.format.is_compressed() {
            match self.recorder.generate_mipmaps(
                &chain.image,
                base_level - chain.first_level,
                last_level - chain.first_level,
            ) {
                Err(Error::Unsupported(_)) => {}
                result => return Ok(result?),
            }
        }
        faces
            .into_iter()
            .try_for_each(|face| self.generate_on_host(contents, Slot { level: base_level, face }, last_level))
    }

    fn generate_on_host(&mut self, contents: &mut Contents, base: Slot, last_level: u32) -> Result<()> {
        let (target, format) = (contents.target, contents.defined_shape(base)?.format);
        let (class, channels) = match format.base.has_depth() {
            true => (PixelClass::Depth, layout::DEPTH),
            false => (PixelClass::Color, layout::RGBA),
        };
        let layout = Layout::new(channels, Encoding::Array(Scalar::F32));
        let pixels = self.read_part(contents, base, contents.defined_shape(base)?.whole(target), class)?;
        let mut texels = Texels::zeroed(pixels.size, channels.len())?;
        pixels.convert_into(layout, &Conversion::default(), bytemuck::cast_slice_mut(&mut texels.values));
        if format.is_srgb() {
            texels.map_colors(srgb::to_linear);
        }
        for slot in (base.level + 1..=last_level).map(|level| Slot { level, ..base }) {
            texels = (0..target.spatial_axes()).try_fold(texels, Texels::halved)?;
            let mut stored = Texels::zeroed(texels.size, texels.channels)?;
            stored.values.copy_from_slice(&texels.values);
            if format.is_srgb() {
                stored.map_colors(srgb::from_linear);
            }
            let pixels = Pixels::from_bytes(bytemuck::cast_slice(&stored.values), layout, class, stored.size);
            let whole = Shape::new(stored.size, format).whole(target);
            self.write_pixels(contents, slot, whole, pixels, &Conversion::default())?;
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Texels {
    values: Vec<f32>,
    size: [u32; 3],
    channels: usize,
}

impl Texels {
    /// Floats can take thirty times the room of a compressed image, so the host may well lack it.
    fn zeroed(size: [u32; 3], channels: usize) -> Result<Self> {
        let count = size.into_iter().try_fold(channels, |count, extent| count.checked_mul(extent as usize));
        let values = count.and_then(|count| bytemuck::try_zeroed_vec(count).ok());
        Ok(Self { values: values.ok_or_else(|| GlError::out_of_memory("filtering mipmaps"))?, size, channels })
    }

    fn map_colors(&mut self, map: fn(f64) -> f64) {
        let colors = self.values.chunks_exact_mut(4).flat_map(|texel| &mut texel[..3]);
        colors.for_each(|value| *value = map((*value).into()) as f32);
    }

    /// Filters linearly at the centres of half as many texels along one axis, as a blit would.
    fn halved(self, axis: usize) -> Result<Self> {
        let (extent, mut size) = (self.size[axis] as usize, self.size);
        size[axis] = (size[axis] / 2).max(1);
        let stride = self.channels * self.size[..axis].iter().map(|&extent| extent as usize).product::<usize>();
        let mut values = Vec::new();
        values.try_reserve_exact(self.values.len() / extent * size[axis] as usize)?;
        for line in self.values.chunks_exact(stride * extent) {
            for index in 0..size[axis] {
                let centre = (index as f32 + 0.5) * extent as f32 / size[axis] as f32 - 0.5;
                let [near, far] =
                    [centre as usize, (centre as usize + 1).min(extent - 1)].map(|at| &line[at * stride..][..stride]);
                values.extend(near.iter().zip(far).map(|(near, far)| near + (far - near) * centre.fract()));
            }
        }
        Ok(Self { values, size, ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_averages_pairs_and_centres_odd_sizes() {
        let texels = Texels { values: vec![0.0, 2.0, 9.0, 4.0, 6.0, 1.0], size: [3, 2, 1], channels: 1 };
        assert_eq!(texels.clone().halved(1).unwrap().values, [2.0, 4.0, 5.0]);
        assert_eq!(
            (0..3).try_fold(texels, Texels::halved),
            Ok(Texels { values: vec![4.0], size: [1; 3], channels: 1 })
        );
    }

    #[test]
    fn too_many_texels_are_an_error() {
        for size in [[u32::MAX; 3], [1 << 20, 1 << 20, 1 << 16]] {
            assert_eq!(Texels::zeroed(size, 4).unwrap_err().code(), OUT_OF_MEMORY);
        }
    }
}
