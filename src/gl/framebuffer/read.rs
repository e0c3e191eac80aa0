//! Reading from the read framebuffer (GL 4.6 §18.2, ES 3.0 §4.3.2).

use tachylite_format::{Format, Kind};
use tachylite_vulkan::{Rect, Region};

use super::{LogicalBuffer, Role};
use crate::enums::*;
use crate::error::non_negative;
use crate::pixel::{Packing, PixelClass, PixelFormat, Pixels};
use crate::texture::{BaseFormat, ImageFormat};
use crate::{ClientMut, Context, Dirty, Enum, GlError, Result};

impl Context {
    /// `capacity` is the `bufSize` of `glReadnPixels`.
    pub fn read_pixels(
        &mut self,
        [x, y, width, height]: [i32; 4],
        format: Enum,
        kind: Enum,
        capacity: Option<i32>,
        destination: ClientMut,
    ) -> Result<()> {
        let wanted = Rect { x, y, width: non_negative("width", width)?, height: non_negative("height", height)? };
        self.check_read_framebuffer()?;
        let format = self.pixel_format(format, kind)?;
        let source = self.read_source(format.class)?;
        self.check_read_format(&source.format, &format)?;

        let inside = wanted.intersect(source.attachment.rect());
        let packing = Packing {
            format,
            destination,
            capacity,
            size: [wanted.width, wanted.height, 1],
            offset: if inside.is_empty() { [0; 3] } else { [inside.x.abs_diff(x), inside.y.abs_diff(y), 0] },
            volume: false,
            sum_luminance: source.format.color_bits()[1] != 0,
            clamp: self.clamps_read_color(&source.format),
        };
        self.check_packing(&packing)?;
        if inside.is_empty() || (inside == wanted && self.read_on_device(&source, inside, &packing)?) {
            return Ok(());
        }
        let pixels = self.fetch_rectangle(&source, inside, format.class)?;
        self.pack(&pixels, &packing)
    }

    /// Reads into a pixel buffer without waiting, as programs that capture video expect. False if it cannot.
    fn read_on_device(&mut self, source: &LogicalBuffer, rect: Rect, packing: &Packing) -> Result<bool> {
        let has_bytes = packing.format.kind == UNSIGNED_BYTE
            || (packing.format.kind == UNSIGNED_INT_8_8_8_8_REV && cfg!(target_endian = "little"));
        let format = match packing.format.format {
            RGBA if has_bytes => Format::R8G8B8A8Unorm,
            BGRA if has_bytes => Format::B8G8R8A8Unorm,
            _ => return Ok(false),
        };
        let Some((buffer, offset)) = self.plain_pack_buffer(packing)? else { return Ok(false) };
        let Some(storage) = buffer.storage_for(Dirty::empty())? else { return Ok(false) };
        let copy = self.copy_to_scratch(source, rect, format)?;
        self.recorder.copy_image_to_buffer(&copy, &copy.whole_level(0), &storage, offset as u64)?;
        buffer.written_by_device();
        Ok(true)
    }

    /// An incomplete framebuffer's error goes before those of the arguments that depend on it.
    pub(crate) fn check_read_framebuffer(&mut self) -> Result<()> {
        self.resolved(Role::Read).map(drop)
    }

    /// The buffer from which pixels of a class are read or copied. Its sRGB values are not decoded.
    pub(crate) fn read_source(&mut self, class: PixelClass) -> Result<LogicalBuffer> {
        let resolved = self.resolved(Role::Read)?;
        if resolved.samples != 0 && !resolved.is_default {
            return Err(GlError::invalid_operation("the read framebuffer is multisampled"));
        }
        let (buffer, name) = match class {
            PixelClass::Color | PixelClass::Integer => (resolved.colors[0].clone(), "selected colour"),
            PixelClass::ColorIndex => (None, "colour index"),
            PixelClass::Depth => (resolved.depth.clone(), "depth"),
            PixelClass::Stencil => (resolved.stencil.clone(), "stencil"),
            PixelClass::DepthStencil => {
                (resolved.depth.clone().filter(|_| resolved.stencil.is_some()).map(with_stencil), "depth and stencil")
            }
        };
        let missing = || GlError::invalid_operation(format_args!("the read framebuffer has no {name} buffer"));
        buffer.map(LogicalBuffer::linear).ok_or_else(missing)
    }

    /// Waits for the pixels of a rectangle that lies inside the buffer.
    pub(crate) fn fetch_rectangle(
        &mut self,
        buffer: &LogicalBuffer,
        rect: Rect,
        class: PixelClass,
    ) -> Result<Pixels<'static>> {
        let attachment = &buffer.attachment;
        let offset = [rect.x as u32, rect.y as u32, attachment.first_layer];
        let region = Region { level: attachment.level, offset, size: [rect.width, rect.height, 1] };
        self.fetch_pixels(&attachment.image, &buffer.format, &region, class)
    }

    /// The format and type that `GL_IMPLEMENTATION_COLOR_READ_FORMAT` and `_TYPE` give.
    pub(super) fn implementation_read_format(&mut self) -> Result<(Enum, Enum)> {
        let buffer = self.resolution(Role::Read)?.ok().and_then(|resolved| resolved.colors[0].clone());
        let buffer = buffer.ok_or_else(|| GlError::invalid_operation("there is no colour buffer to read"))?;
        Ok(self.preferred_read_format(&buffer.format))
    }

    fn check_read_format(&self, source: &ImageFormat, wanted: &PixelFormat) -> Result<()> {
        let is_color = matches!(wanted.class, PixelClass::Color | PixelClass::Integer);
        if is_color && source.is_integer() != (wanted.class == PixelClass::Integer) {
            return Err(GlError::invalid_operation("only one of the buffer and the format is of integers"));
        }
        if !self.is_es() {
            return Ok(());
        }
        let pair = (wanted.format, wanted.kind);
        let is_allowed = match (source.kind(), pair) {
            _ if !is_color => false,
            (Kind::Unorm, (RGBA, UNSIGNED_BYTE))
            | (Kind::Snorm, (RGBA, BYTE))
            | (Kind::Float, (RGBA, FLOAT))
            | (Kind::Sint, (RGBA_INTEGER, INT))
            | (Kind::Uint, (RGBA_INTEGER, UNSIGNED_INT)) => true,
            // EXT_read_format_bgra.
            (Kind::Unorm, (BGRA, UNSIGNED_BYTE | UNSIGNED_SHORT_4_4_4_4_REV | UNSIGNED_SHORT_1_5_5_5_REV)) => true,
            (_, (RGBA, UNSIGNED_INT_2_10_10_10_REV)) => source.sized() == RGB10_A2,
            _ => false,
        };
        if is_allowed || (is_color && pair == self.preferred_read_format(source)) {
            return Ok(());
        }
        Err(GlError::invalid_operation(format_args!(
            "this buffer cannot be read as {}, {}",
            Named(pair.0),
            Named(pair.1)
        )))
    }
}

/// A depth renderbuffer may share its image with a separate stencil renderbuffer.
fn with_stencil(mut depth: LogicalBuffer) -> LogicalBuffer {
    if !depth.format.base.has_stencil() {
        depth.format = ImageFormat::of_storage(depth.format.storage, BaseFormat::DepthStencil);
    }
    depth
}
