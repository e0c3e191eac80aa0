//! Texture targets, and the enums that name them, their faces and their proxies.

use tachylite_glsl::{Dimension, Sampler};
use tachylite_vulkan::ImageKind;

use crate::enums::*;
use crate::{Context, Enum, Feature, GlError, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureTarget {
    D1,
    D2,
    D3,
    Cube,
    Rectangle,
    D1Array,
    D2Array,
    CubeArray,
    Buffer,
    D2Multisample,
    D2MultisampleArray,
}

use TextureTarget::*;

pub(super) const TARGET_COUNT: usize = 11;
/// No device has a texture of more levels.
pub(super) const MAX_LEVELS: u32 = 16;

/// The images that a command's `target` argument names.
#[derive(Clone, Copy, Debug)]
pub(super) struct ImageTarget {
    pub target: TextureTarget,
    pub face: u32,
    pub is_proxy: bool,
}

impl TextureTarget {
    pub const ALL: [Self; TARGET_COUNT] =
        [D1, D2, D3, Cube, Rectangle, D1Array, D2Array, CubeArray, Buffer, D2Multisample, D2MultisampleArray];

    /// Its enum, its proxy's, and the feature that brings it.
    const fn names(self) -> (Enum, Option<Enum>, Feature) {
        match self {
            D1 => (TEXTURE_1D, Some(PROXY_TEXTURE_1D), Feature::Desktop),
            D2 => (TEXTURE_2D, Some(PROXY_TEXTURE_2D), Feature::Common),
            D3 => (TEXTURE_3D, Some(PROXY_TEXTURE_3D), Feature::Texture3D),
            Cube => (TEXTURE_CUBE_MAP, Some(PROXY_TEXTURE_CUBE_MAP), Feature::Common),
            Rectangle => (TEXTURE_RECTANGLE, Some(PROXY_TEXTURE_RECTANGLE), Feature::TextureRectangle),
            D1Array => (TEXTURE_1D_ARRAY, Some(PROXY_TEXTURE_1D_ARRAY), Feature::ArrayTextures),
            D2Array => (TEXTURE_2D_ARRAY, Some(PROXY_TEXTURE_2D_ARRAY), Feature::ArrayTextures),
            CubeArray => (TEXTURE_CUBE_MAP_ARRAY, Some(PROXY_TEXTURE_CUBE_MAP_ARRAY), Feature::CubeArrayTextures),
            Buffer => (TEXTURE_BUFFER, None, Feature::TextureBuffers),
            D2Multisample => (TEXTURE_2D_MULTISAMPLE, Some(PROXY_TEXTURE_2D_MULTISAMPLE), Feature::MultisampleTextures),
            D2MultisampleArray => {
                (TEXTURE_2D_MULTISAMPLE_ARRAY, Some(PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY), Feature::MultisampleTextures)
            }
        }
    }

    pub const fn enumerant(self) -> Enum {
        self.names().0
    }

    pub(super) const fn feature(self) -> Feature {
        self.names().2
    }

    pub(super) fn image_kind(self) -> ImageKind {
        match self {
            D1 | Buffer => ImageKind::D1,
            D2 | Rectangle | D2Multisample => ImageKind::D2,
            D3 => ImageKind::D3,
            Cube => ImageKind::Cube,
            D1Array => ImageKind::D1Array,
            D2Array | D2MultisampleArray => ImageKind::D2Array,
            CubeArray => ImageKind::CubeArray,
        }
    }

    /// The axes that are filtered, have borders and shrink from level to level.
    pub(super) fn spatial_axes(self) -> usize {
        match self {
            D1 | D1Array | Buffer => 1,
            D3 => 3,
            _ => 2,
        }
    }

    pub fn is_array(self) -> bool {
        matches!(self, D1Array | D2Array | CubeArray | D2MultisampleArray)
    }

    /// The number in the name of the commands that give it images.
    pub(super) fn dimensions(self) -> usize {
        self.spatial_axes() + usize::from(self.is_array())
    }

    pub fn is_multisample(self) -> bool {
        matches!(self, D2Multisample | D2MultisampleArray)
    }

    pub(super) fn has_mipmaps(self) -> bool {
        !matches!(self, Rectangle | Buffer | D2Multisample | D2MultisampleArray)
    }

    pub(super) fn faces(self) -> u32 {
        if self == Cube { 6 } else { 1 }
    }

    /// The size of the image that is `steps` levels further down.
    pub(super) fn minified(self, size: [u32; 3], steps: u32) -> [u32; 3] {
        let shrink = |extent: u32| extent.checked_shr(steps).unwrap_or(0).max(1);
        std::array::from_fn(|axis| if axis < self.spatial_axes() { shrink(size[axis]) } else { size[axis] })
    }

    /// How many levels lead from this size down to one texel.
    pub(super) fn full_chain(self, size: [u32; 3]) -> u32 {
        let largest = size[..self.spatial_axes()].iter().copied().fold(1, u32::max);
        if self.has_mipmaps() { largest.ilog2() + 1 } else { 1 }
    }

    /// From GL's order of axes to the back end's, in which layers always come third.
    pub(super) fn layers_last(self, [x, y, z]: [u32; 3]) -> [u32; 3] {
        if self == D1Array { [x, z, y] } else { [x, y, z] }
    }
}

impl From<Sampler> for TextureTarget {
    fn from(sampler: Sampler) -> Self {
        match (sampler.dimension, sampler.arrayed, sampler.multisampled) {
            (Dimension::One, false, _) => D1,
            (Dimension::One, true, _) => D1Array,
            (Dimension::Two, false, false) => D2,
            (Dimension::Two, true, false) => D2Array,
            (Dimension::Two, false, true) => D2Multisample,
            (Dimension::Two, true, true) => D2MultisampleArray,
            (Dimension::Three, ..) => D3,
            (Dimension::Cube, false, _) => Cube,
            (Dimension::Cube, true, _) => CubeArray,
            (Dimension::Rectangle, ..) => Rectangle,
            (Dimension::Buffer, ..) => Buffer,
        }
    }
}

impl Context {
    fn offers_target(&self, target: TextureTarget) -> bool {
        self.has(target.feature()) && !(self.is_es() && target == D1Array)
    }

    /// A target that textures can be bound to.
    pub(crate) fn texture_target(&self, target: Enum) -> Result<TextureTarget> {
        let found = TextureTarget::ALL.into_iter().find(|known| known.enumerant() == target);
        found.filter(|found| self.offers_target(*found)).ok_or_else(|| GlError::invalid_enum("target", target))
    }

    /// A target that names one image of each level, with its face.
    pub(crate) fn image_target(&self, target: Enum) -> Result<(TextureTarget, u32)> {
        match target {
            TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                Ok((Cube, target - TEXTURE_CUBE_MAP_POSITIVE_X))
            }
            TEXTURE_CUBE_MAP => Err(GlError::invalid_enum("target", target)),
            _ => Ok((self.texture_target(target)?, 0)),
        }
    }

    pub(super) fn proxy_target(&self, target: Enum) -> Option<ImageTarget> {
        let found = TextureTarget::ALL.into_iter().find(|known| known.names().1 == Some(target))?;
        (self.offers_target(found) && !self.is_es()).then_some(ImageTarget { target: found, face: 0, is_proxy: true })
    }

    pub(super) fn image_or_proxy_target(&self, target: Enum) -> Result<ImageTarget> {
        match self.proxy_target(target) {
            Some(proxy) => Ok(proxy),
            None => self.image_target(target).map(|(target, face)| ImageTarget { target, face, is_proxy: false }),
        }
    }

    /// The target of a command that takes pixels in so many dimensions.
    pub(super) fn pixel_target(&self, dimensions: usize, target: Enum, allows_proxy: bool) -> Result<ImageTarget> {
        let found = self.image_or_proxy_target(target)?;
        let takes_pixels = found.target != Buffer && !found.target.is_multisample();
        if takes_pixels && found.target.dimensions() == dimensions && (allows_proxy || !found.is_proxy) {
            Ok(found)
        } else {
            Err(GlError::invalid_enum("target", target))
        }
    }

    /// The largest width of level 0: a power of two.
    pub(crate) fn max_texture_size(&self, target: TextureTarget) -> u32 {
        let limits = self.device.limits();
        let size = match target {
            D3 => limits.image_size_3d,
            // A face is also a two-dimensional image, and an attachment.
            Cube | CubeArray => limits.image_size_cube.min(limits.image_size_2d),
            // GL has one limit for both.
            _ => limits.image_size_1d.min(limits.image_size_2d),
        };
        1 << size.max(1).ilog2().min(MAX_LEVELS - 1)
    }

    pub(crate) fn max_texture_levels(&self, target: TextureTarget) -> u32 {
        target.full_chain([self.max_texture_size(target); 3])
    }

    pub(super) fn texture_level(&self, target: TextureTarget, level: i32) -> Result<u32> {
        let limit = self.max_texture_levels(target);
        let level_below_limit = u32::try_from(level).ok().filter(|level| *level < limit);
        level_below_limit
            .ok_or_else(|| GlError::invalid_value("level", format_args!("is {level}, not 0 to {}", limit - 1)))
    }
}
