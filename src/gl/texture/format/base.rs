//! Base internal formats: which components an image has, and what a lookup makes of them.

use tachylite_format::Component::{self, One, Zero};
use tachylite_format::Swizzle;

use crate::Enum;
use crate::enums::*;

/// Luminance and intensity are stored in red, and alpha in alpha, so that rendering needs no swizzle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BaseFormat {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Red,
    Rg,
    Rgb,
    Rgba,
    Depth,
    DepthStencil,
    Stencil,
}

impl BaseFormat {
    pub fn enumerant(self) -> Enum {
        match self {
            Self::Alpha => ALPHA,
            Self::Luminance => LUMINANCE,
            Self::LuminanceAlpha => LUMINANCE_ALPHA,
            Self::Intensity => INTENSITY,
            Self::Red => RED,
            Self::Rg => RG,
            Self::Rgb => RGB,
            Self::Rgba => RGBA,
            Self::Depth => DEPTH_COMPONENT,
            Self::DepthStencil => DEPTH_STENCIL,
            Self::Stencil => STENCIL_INDEX,
        }
    }

    pub fn is_color(self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }

    pub fn has_depth(self) -> bool {
        matches!(self, Self::Depth | Self::DepthStencil)
    }

    pub fn has_stencil(self) -> bool {
        matches!(self, Self::Stencil | Self::DepthStencil)
    }

    pub fn has_alpha(self) -> bool {
        self.channels()[3]
    }

    /// Whether the core profile removed it.
    pub fn is_legacy(self) -> bool {
        matches!(self, Self::Alpha | Self::Luminance | Self::LuminanceAlpha | Self::Intensity)
    }

    /// Which of the storage's red, green, blue and alpha mean something.
    pub fn channels(self) -> [bool; 4] {
        match self {
            Self::Alpha => [false, false, false, true],
            Self::Luminance | Self::Intensity | Self::Red => [true, false, false, false],
            Self::LuminanceAlpha => [true, false, false, true],
            Self::Rg => [true, true, false, false],
            Self::Rgb => [true, true, true, false],
            Self::Rgba => [true; 4],
            Self::Depth | Self::DepthStencil | Self::Stencil => [false; 4],
        }
    }

    /// From the storage to the colour that is read back (GL 3.3 compatibility table 6.1).
    pub(super) fn read_swizzle(self) -> Swizzle {
        let absent = [Zero, Zero, Zero, One];
        let channels = if self.is_color() { self.channels() } else { [true; 4] };
        Swizzle(std::array::from_fn(|index| if channels[index] { Swizzle::IDENTITY.0[index] } else { absent[index] }))
    }

    /// From the storage to the colour that a shader sees (GL 3.3 compatibility table 3.25).
    pub(in crate::texture) fn sample_swizzle(self) -> Swizzle {
        let red = Component::Red;
        match self {
            Self::Luminance => Swizzle([red, red, red, One]),
            Self::LuminanceAlpha => Swizzle([red, red, red, Component::Alpha]),
            Self::Intensity => Swizzle([red; 4]),
            _ => self.read_swizzle(),
        }
    }
}
