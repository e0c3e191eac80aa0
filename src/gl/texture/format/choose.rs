//! Which internal formats a context accepts, for what, and the storage that its device gives them.

use tachylite_format::{Format, Kind};
use tachylite_vulkan::FormatSupport;

use super::sized::{self, SIZED_FORMATS, SizedFormat};
use super::{BaseFormat, ImageFormat, es};
use crate::enums::*;
use crate::pixel::{PixelClass, PixelFormat};
use crate::{Context, Enum, Feature, GlError, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Renderable {
    Yes,
    No,
    /// The API allows it, but the device cannot.
    Unsupported,
}

fn mismatch(internal: Enum, pixels: &PixelFormat) -> GlError {
    let (internal, format, kind) = (Named(internal), Named(pixels.format), Named(pixels.kind));
    GlError::invalid_operation(format_args!("pixels of {format} and {kind} do not suit a texture of {internal}"))
}

/// Texture commands give `GL_INVALID_VALUE` for this, since it once was a count.
fn unknown_internal_format(internal: Enum) -> GlError {
    GlError::invalid_value("internalformat", format_args!("cannot be {}", Named(internal)))
}

impl Context {
    fn offers_format(&self, row: &SizedFormat) -> bool {
        (self.has(row.feature) || (row.feature == Feature::Es && self.has(Feature::Es1)))
            && (!row.base.is_legacy() || self.has(Feature::OutsideCore))
            && (!matches!(row.base, BaseFormat::Red | BaseFormat::Rg) || self.has(Feature::RgTextures))
            && (!row.candidates[0].is_srgb() || self.has(Feature::SrgbTextures))
    }

    /// The first candidate that the device can do the most with. Compressed formats can always be decoded.
    fn storage_for(&self, row: &SizedFormat) -> Option<Format> {
        let decoded = row.candidates[0].info().decoded;
        let first_with = |wanted: FormatSupport| {
            row.candidates.iter().copied().find(|&format| self.device.format_support(format).contains(wanted))
        };
        let drawn =
            if row.base.is_color() { FormatSupport::FILTER | FormatSupport::RENDER } else { FormatSupport::RENDER };
        let as_float = row.candidates.last().is_some_and(|last| last.kind() != row.candidates[0].kind());
        // Floats take twice the room, which only being unable to sample justifies.
        let wanted = if as_float && row.base.is_color() { FormatSupport::empty() } else { drawn };
        first_with(FormatSupport::SAMPLE | wanted).or_else(|| first_with(FormatSupport::SAMPLE)).or(decoded)
    }

    fn format_as(&self, internal: Enum, sized: Enum) -> Option<ImageFormat> {
        let row = sized::find(sized).filter(|row| self.offers_format(row))?;
        Some(ImageFormat { internal, base: row.base, storage: self.storage_for(row)?, row })
    }

    /// A sized format of this API, compressed ones included.
    pub(in crate::texture) fn sized_format(&self, internal: Enum) -> Option<ImageFormat> {
        let format = self.format_as(internal, internal)?;
        let is_es_format = || es::is_sized(internal) || internal == STENCIL_INDEX8 || format.is_compressed();
        (!self.is_es() || is_es_format()).then_some(format)
    }

    /// Any internal format of this API, where no pixels help to choose its size.
    pub(in crate::texture) fn internal_format(&self, internal: Enum) -> Option<ImageFormat> {
        if self.is_es() && es::is_unsized(internal) {
            return self.format_as(internal, es::effective_format(internal, internal, UNSIGNED_BYTE)?);
        } else if self.is_es() || (internal <= 4 && !self.has(Feature::Legacy)) {
            return self.sized_format(internal);
        }
        let plain = sized::without_generic_compression(internal);
        let format = self.format_as(plain, sized::for_unsized(plain).unwrap_or(plain))?;
        Some(if plain == internal { format } else { ImageFormat { internal: format.base.enumerant(), ..format } })
    }

    /// An unsized ES format, as if pixels of the given type had defined it.
    pub(in crate::texture) fn unsized_es_format(&self, internal: Enum, kind: Enum) -> Option<ImageFormat> {
        self.format_as(internal, es::effective_format(internal, internal, kind)?)
    }

    /// The format of a texture image that is defined with these pixels.
    pub(in crate::texture) fn texture_format(&self, internal: Enum, pixels: &PixelFormat) -> Result<ImageFormat> {
        let is_es1 = self.has(Feature::Es1);
        if is_es1 && !(es::is_unsized(internal) && self.check_es1_enums([internal]).is_ok()) {
            return Err(unknown_internal_format(internal));
        } else if (self.is_es() || is_es1) && es::is_unsized(internal) {
            let format = es::defines(internal, pixels.format, pixels.kind)
                .then(|| self.unsized_es_format(internal, pixels.kind));
            let format = format.flatten().filter(|format| !is_es1 || format.kind() == Kind::Unorm);
            return format.ok_or_else(|| mismatch(internal, pixels));
        }
        let format = self.internal_format(internal).filter(|format| format.base != BaseFormat::Stencil);
        let format = format.ok_or_else(|| unknown_internal_format(internal))?;
        self.check_pixels_suit(&format, pixels)?;
        if self.is_es() && !es::defines(internal, pixels.format, pixels.kind) {
            return Err(mismatch(internal, pixels));
        }
        Ok(format)
    }

    /// Whether such pixels can be stored in an image of this format (GL 3.3 §3.8.3, ES 3.0 §3.8.3).
    pub(in crate::texture) fn check_pixels_suit(&self, format: &ImageFormat, pixels: &PixelFormat) -> Result<()> {
        let suits = match pixels.class {
            PixelClass::Stencil => false,
            _ if self.is_es() && !format.is_compressed() => {
                let effective = es::effective_format(format.internal, pixels.format, pixels.kind);
                // An unsized format takes any of its types, but fixed and floating point do not mix.
                effective.and_then(sized::find).is_some_and(|row| row.candidates[0].kind() == format.kind())
            }
            PixelClass::Color | PixelClass::ColorIndex => format.base.is_color() && !format.is_integer(),
            PixelClass::Integer => format.is_integer(),
            PixelClass::Depth | PixelClass::DepthStencil => format.base.has_depth(),
        };
        if suits { Ok(()) } else { Err(mismatch(format.internal, pixels)) }
    }

    pub(crate) fn renderbuffer_format(&self, internal: Enum) -> Result<ImageFormat> {
        let is_texture_only = internal <= 4 || sized::without_generic_compression(internal) != internal;
        // EXT_texture_format_BGRA8888 counts its one unsized name as sized.
        let needs_size = self.is_es() && internal != BGRA;
        let format = if needs_size { self.sized_format(internal) } else { self.internal_format(internal) };
        let format = format.filter(|format| !is_texture_only && self.renderable(format) != Renderable::No);
        format.ok_or_else(|| GlError::invalid_enum("internalformat", internal))
    }

    /// EXT_texture_shared_exponent lets a renderbuffer have its format, though no framebuffer is complete with it.
    pub(crate) fn renderbuffer_storage_format(&self, internal: Enum) -> Result<ImageFormat> {
        let shared_exponent = self.sized_format(internal).filter(|_| internal == RGB9_E5 && !self.is_es());
        shared_exponent.map_or_else(|| self.renderbuffer_format(internal), Ok)
    }

    pub(crate) fn renderable(&self, format: &ImageFormat) -> Renderable {
        let is_allowed = match format.kind() {
            _ if format.is_compressed() || format.sized() == RGB9_E5 => false,
            _ if !self.is_es() || !format.base.is_color() => true,
            _ if format.base.is_legacy() => false,
            // EXT_texture_type_2_10_10_10_REV and OES_texture_float bring only textures.
            _ if format.internal == RGBA && matches!(format.sized(), RGB10_A2 | RGBA32F) => false,
            _ if format.sized() == RGB10_A2 => self.has(Feature::Version3),
            Kind::Unorm => !matches!(format.sized(), SRGB8 | RGB10),
            Kind::Snorm => false,
            Kind::Uint | Kind::Sint => format.base != BaseFormat::Rgb,
            Kind::Float if format.color_bits()[0] == 16 => true,
            Kind::Float => format.sized() != RGB32F && self.has(Feature::Version3),
        };
        match is_allowed {
            false => Renderable::No,
            true if self.device.format_support(format.storage).contains(FormatSupport::RENDER) => Renderable::Yes,
            true => Renderable::Unsupported,
        }
    }

    /// Whether a texture of this format is complete with linear filters. `compares` is the sampler's mode.
    pub(in crate::texture) fn is_filterable(&self, format: &ImageFormat, compares: bool) -> bool {
        if !self.is_es() {
            !format.is_integer()
        } else if format.base.has_depth() {
            // ES 3.0 §3.8.13; OES_depth_texture's unsized formats came first, and filter.
            compares || es::is_unsized(format.internal)
        } else {
            !format.is_integer()
                && (format.color_bits().iter().all(|&bits| bits < 32) || self.has(Feature::FloatFiltering))
        }
    }

    /// `GL_COMPRESSED_TEXTURE_FORMATS`: in desktop GL, only those that suit any picture.
    pub(in crate::texture) fn listed_compressed_formats(&self) -> Vec<Enum> {
        if self.has(Feature::Es1) {
            let dxt1 = [COMPRESSED_RGB_S3TC_DXT1_EXT, COMPRESSED_RGBA_S3TC_DXT1_EXT];
            return crate::es1::PALETTED_FORMATS.chain(dxt1).collect();
        }
        let is_listed = |row: &&SizedFormat| {
            let blocks = row.candidates[0];
            let is_special = blocks.is_srgb() || blocks == Format::Bc1RgbaUnormBlock || row.feature == Feature::Rgtc;
            blocks.is_compressed() && self.offers_format(row) && (self.is_es() || !is_special)
        };
        SIZED_FORMATS.iter().filter(is_listed).map(|row| row.name).collect()
    }
}
