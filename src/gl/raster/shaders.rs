//! The shaders of this module, each a file of `shaders/` with one name defined.

use crate::program::{InternalShader, Overrides};

macro_rules! shader {
    ($name:literal, $file:literal) => {
        InternalShader {
            name: concat!($file, "-", $name),
            source: concat!(
                "#version 330 compatibility\n#extension GL_ARB_shading_language_420pack : require\n",
                concat!("#define ", $name, "\n#line 1\n"),
                include_str!(concat!("../../../shaders/", $file))
            ),
        }
    };
}

static FRAGMENTS_VERTEX: InternalShader = shader!("FRAGMENTS", "rectangle.vert");
static BITMAP_VERTEX: InternalShader = shader!("BITMAP", "rectangle.vert");
static IMAGE_VERTEX: InternalShader = shader!("IMAGE", "rectangle.vert");
static BITMAP_FRAGMENT: InternalShader = shader!("BITMAP", "bitmap.frag");
static COLOR_FRAGMENT: InternalShader = shader!("COLOR", "pixels.frag");
static DEPTH_FRAGMENT: InternalShader = shader!("DEPTH", "pixels.frag");
static ONLY_DEPTH_FRAGMENT: InternalShader = shader!("ONLY_DEPTH", "pixels.frag");
static STENCIL_FRAGMENT: InternalShader = shader!("STENCIL", "pixels.frag");
static ACCUMULATE_FRAGMENT: InternalShader = shader!("ACCUMULATE", "pixels.frag");

/// What one of our draws does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shading {
    /// Points, through the program's fragment stage.
    Fragments,
    /// Quads, where the others are triangles.
    Bitmap,
    Color,
    /// Depths from an image, with one colour.
    Depth,
    OnlyDepth,
    Stencil,
    Accumulate,
}

impl Shading {
    pub fn overrides(self) -> Overrides {
        let (vertex, fragment) = match self {
            Self::Fragments => (&FRAGMENTS_VERTEX, None),
            Self::Bitmap => (&BITMAP_VERTEX, Some(&BITMAP_FRAGMENT)),
            Self::Color => (&IMAGE_VERTEX, Some(&COLOR_FRAGMENT)),
            Self::Depth => (&IMAGE_VERTEX, Some(&DEPTH_FRAGMENT)),
            Self::OnlyDepth => (&IMAGE_VERTEX, Some(&ONLY_DEPTH_FRAGMENT)),
            Self::Stencil => (&IMAGE_VERTEX, Some(&STENCIL_FRAGMENT)),
            Self::Accumulate => (&IMAGE_VERTEX, Some(&ACCUMULATE_FRAGMENT)),
        };
        Overrides { vertex: Some(vertex), fragment }
    }

    /// How many attributes each vertex has of its own.
    pub fn vertex_width(self) -> usize {
        match self {
            Self::Fragments => 2,
            Self::Bitmap => 4,
            _ => 1,
        }
    }

    /// Whether it moves values between buffers, and makes no fragments in GL's sense.
    pub fn is_transfer(self) -> bool {
        matches!(self, Self::OnlyDepth | Self::Stencil | Self::Accumulate)
    }
}
