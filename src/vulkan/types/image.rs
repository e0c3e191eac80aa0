//! The shapes of images, and ways to name parts of them. Row 0 is GL's bottom row throughout.

use bitflags::bitflags;
use tachylite_format::{Format, Swizzle};

use super::{Filter, Rect};
use crate::Image;

/// The shape of an image or of a view. Rectangle and multisample textures are `D2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ImageKind {
    D1,
    D2,
    D3,
    Cube,
    D1Array,
    D2Array,
    CubeArray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageDescription {
    pub kind: ImageKind,
    pub format: Format,
    pub width: u32,
    /// 1 for `D1` and `D1Array`.
    pub height: u32,
    /// The depth of a `D3` image, or else the number of layers (six for each cube).
    pub depth: u32,
    pub levels: u32,
    /// 1 when not multisampled.
    pub samples: u32,
}

impl ImageDescription {
    /// A two-dimensional image with one level and one sample.
    pub fn flat(format: Format, width: u32, height: u32) -> Self {
        Self { kind: ImageKind::D2, format, width, height, depth: 1, levels: 1, samples: 1 }
    }

    /// The width, the height, and the depth or number of layers of a level.
    pub fn level_size(&self, level: u32) -> [u32; 3] {
        let shrink = |size: u32| size.checked_shr(level).unwrap_or(0).max(1);
        let depth = if self.kind == ImageKind::D3 { shrink(self.depth) } else { self.depth };
        [shrink(self.width), shrink(self.height), depth]
    }

    /// The number of array layers, which is 1 for a `D3` image.
    pub fn layers(&self) -> u32 {
        if self.kind == ImageKind::D3 { 1 } else { self.depth }
    }
}

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Aspects: u8 {
        const COLOR = 1;
        const DEPTH = 2;
        const STENCIL = 4;
    }

    /// What a device can do with a format. Empty if it has no images of it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct FormatSupport: u8 {
        /// Images can be sampled, written and read.
        const SAMPLE = 1;
        const FILTER = 2;
        /// As a colour or as a depth and stencil target.
        const RENDER = 4;
        const BLEND = 8;
        const TEXEL_BUFFER = 16;
    }
}

/// How a shader sees an image. Start from `Image::whole_view`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ViewDescription {
    pub kind: ImageKind,
    /// The image's format or, for an sRGB image, its linear twin.
    pub format: Format,
    /// Exactly one aspect.
    pub aspect: Aspects,
    pub swizzle: Swizzle,
    pub first_level: u32,
    pub levels: u32,
    pub first_layer: u32,
    pub layers: u32,
}

/// A box inside one level. The third coordinate counts slices, layers or faces, also in a `D1Array`.
///
/// In memory its rows and slices are tightly packed. Depth and stencil travel separately: depth as `u16`, as `f32`, or
/// in the low 24 bits of a `u32` (whose other bits are undefined when read), and stencil as `u8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub level: u32,
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

/// Layers or slices of one level, to render to or to blit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attachment {
    pub image: Image,
    /// The image's format or, for an sRGB image that is not to be converted, its linear twin.
    pub format: Format,
    pub level: u32,
    pub first_layer: u32,
    /// More than 1 for layered rendering.
    pub layers: u32,
}

impl Attachment {
    /// One layer, face or slice, in the image's own format.
    pub fn new(image: &Image, level: u32, layer: u32) -> Self {
        Self { image: image.clone(), format: image.description().format, level, first_layer: layer, layers: 1 }
    }

    /// The whole of its level.
    pub fn rect(&self) -> Rect {
        let [width, height, _] = self.image.description().level_size(self.level);
        Rect::sized(width, height)
    }
}

/// What draws and clears go to. The area is that of the smallest attachment; all have the same number of samples.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RenderTargets {
    /// Indexed by the fragment stage's output location.
    pub colors: [Option<Attachment>; super::MAX_COLOR_TARGETS],
    pub depth_stencil: Option<Attachment>,
    /// The width and height when nothing is attached.
    pub empty_size: [u32; 2],
}

/// A copy that may scale, flip, convert and resolve. Corners are `[x0, y0, x1, y1]` as in `glBlitFramebuffer`:
/// they may be reversed, and may lie outside the images.
#[derive(Clone, Copy, Debug)]
pub struct Blit<'a> {
    pub source: &'a Attachment,
    pub source_corners: [i32; 4],
    /// Rearranges a colour source's channels, for example to make alpha one.
    pub swizzle: Swizzle,
    pub destination: &'a Attachment,
    pub destination_corners: [i32; 4],
    pub scissor: Option<Rect>,
    pub aspects: Aspects,
    pub filter: Filter,
}
