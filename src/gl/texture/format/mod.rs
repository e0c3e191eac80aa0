//! Internal formats, for textures and renderbuffers: what the program asked for, and how the device stores it.

mod base;
mod choose;
mod es;
mod sized;

use tachylite_format::{Format, Kind, Swizzle};

pub(crate) use base::BaseFormat;
pub(crate) use choose::Renderable;
use sized::{SIZED_FORMATS, SizedFormat};

use crate::Enum;
use crate::enums::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageFormat {
    /// As the program named it.
    pub internal: Enum,
    pub base: BaseFormat,
    /// Its channels that the base lacks hold no meaning.
    pub storage: Format,
    row: &'static SizedFormat,
}

impl ImageFormat {
    /// For images that the window system made.
    pub fn of_storage(storage: Format, base: BaseFormat) -> Self {
        let has_same_bits = |row: &&SizedFormat| {
            let (ours, theirs) = (row.candidates[0].info(), storage.info());
            (ours.kind, ours.color_bits, ours.depth_bits, ours.linear.is_some())
                == (theirs.kind, theirs.color_bits, theirs.depth_bits, theirs.linear.is_some())
        };
        let rows = || SIZED_FORMATS.iter().filter(|row| row.base == base);
        let row = rows().find(has_same_bits).or_else(|| rows().next()).unwrap_or(&SIZED_FORMATS[0]);
        Self { internal: row.name, base, storage, row }
    }

    /// The effective sized format.
    pub fn sized(&self) -> Enum {
        self.row.name
    }

    /// The storage that GL believes in, which a device may lack.
    fn nominal(&self) -> Format {
        self.row.candidates[0]
    }

    pub fn kind(&self) -> Kind {
        self.nominal().kind()
    }

    pub fn component_type(&self) -> Enum {
        match self.kind() {
            Kind::Unorm => UNSIGNED_NORMALIZED,
            Kind::Snorm => SIGNED_NORMALIZED,
            Kind::Uint => UNSIGNED_INT,
            Kind::Sint => INT,
            Kind::Float => FLOAT,
        }
    }

    pub fn is_integer(&self) -> bool {
        self.nominal().is_integer()
    }

    pub fn is_srgb(&self) -> bool {
        self.storage.is_srgb()
    }

    /// The format of the blocks that the program sees. The storage is either that, or what it decodes to.
    pub fn blocks(&self) -> Option<Format> {
        Some(self.nominal()).filter(|format| format.is_compressed())
    }

    pub fn is_compressed(&self) -> bool {
        self.blocks().is_some()
    }

    /// Whose sizes queries report: the storage's, unless it only stands in for another type.
    fn measured(&self) -> Format {
        if self.kind() == Kind::Unorm && self.storage.kind() == Kind::Unorm && !self.is_compressed() {
            self.storage
        } else {
            self.nominal()
        }
    }

    /// Luminance and intensity count as red.
    pub fn color_bits(&self) -> [u8; 4] {
        let (bits, channels) = (self.measured().info().color_bits, self.base.channels());
        std::array::from_fn(|channel| if channels[channel] { bits[channel] } else { 0 })
    }

    /// The same for the sized format, whatever the device stores.
    pub(super) fn nominal_color_bits(&self) -> [u8; 4] {
        Self { storage: self.nominal(), ..*self }.color_bits()
    }

    pub fn depth_bits(&self) -> u8 {
        if self.base.has_depth() { self.measured().info().depth_bits } else { 0 }
    }

    pub fn stencil_bits(&self) -> u8 {
        if self.base.has_stencil() { self.storage.info().stencil_bits } else { 0 }
    }

    /// From the storage to the colour that is read back or copied.
    pub fn read_swizzle(&self) -> Swizzle {
        self.without_defaults(self.base.read_swizzle())
    }

    /// Drops the constants that the storage's missing channels give anyway, so that more swizzles are the identity.
    pub(super) fn without_defaults(&self, swizzle: Swizzle) -> Swizzle {
        use tachylite_format::Component::{One, Zero};
        let bits = self.storage.info().color_bits;
        Swizzle(std::array::from_fn(|index| {
            let is_default = bits[index] == 0 && swizzle.0[index] == [Zero, Zero, Zero, One][index];
            if is_default && self.base.is_color() { Swizzle::IDENTITY.0[index] } else { swizzle.0[index] }
        }))
    }
}
