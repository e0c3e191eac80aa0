//! Sampler state.

use super::Compare;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    #[default]
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    Repeat,
    MirroredRepeat,
    #[default]
    ClampToEdge,
    ClampToBorder,
    /// Needs `Features::MIRROR_CLAMP`.
    MirrorClampToEdge,
}

/// The default takes the nearest texel of the first level.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SamplerDescription {
    pub mag_filter: Filter,
    pub min_filter: Filter,
    /// `None` samples the view's first level only.
    pub mipmap_filter: Option<Filter>,
    pub wrap: [Wrap; 3],
    pub lod_bias: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    /// Off at 1 or less; clamped to the device's limit.
    pub max_anisotropy: f32,
    pub compare: Option<Compare>,
    /// The bits of four `f32`, or of integers. Without `Features::CUSTOM_BORDER_COLOR`, the nearest of transparent
    /// black, opaque black and opaque white is used.
    pub border: [u32; 4],
    pub integer_border: bool,
    /// Filters each cube face on its own. Ignored without `Features::NON_SEAMLESS_CUBE`.
    pub non_seamless_cube: bool,
}
