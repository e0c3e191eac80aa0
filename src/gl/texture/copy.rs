//! Copies from the read framebuffer into textures (GL 3.3 §3.8.4, ES 3.0 §3.8.5).
//!
//! A blit does it where it can. Transfer operations, compressed formats and formats that the device cannot draw to
//! take the pixels through the host.

use smallvec::{SmallVec, smallvec};
use tachylite_format::Kind;
use tachylite_vulkan::{Aspects, Attachment, Blit, Error, Filter, FormatSupport, Region};

use super::define::{Definition, check_takes_pixels};
use super::object::{Contents, Interior, Shape, Slot};
use super::update::{SubImage, changed_interior};
use super::{BaseFormat, ImageFormat};
use crate::enums::*;
use crate::framebuffer::LogicalBuffer;
use crate::pixel::PixelClass;
use crate::{Context, Dirty, Enum, Feature, GlError, Result};

/// The buffer for each aspect that a copy fills: one, or depth and stencil.
type Sources = SmallVec<[(PixelClass, LogicalBuffer); 2]>;

impl Context {
    fn copy_sources(&mut self, format: &ImageFormat) -> Result<Sources> {
        let classes: SmallVec<[_; 2]> = match format.base {
            BaseFormat::Depth => smallvec![PixelClass::Depth],
            BaseFormat::DepthStencil => smallvec![PixelClass::Depth, PixelClass::Stencil],
            _ => smallvec![PixelClass::Color],
        };
        let sources: Sources =
            classes.into_iter().map(|class| Ok((class, self.read_source(class)?))).collect::<Result<_>>()?;
        check_takes_pixels(format)?;
        if self.can_copy(&sources[0].1.format, format) {
            Ok(sources)
        } else {
            let (from, to) = (Named(sources[0].1.format.internal), Named(format.internal));
            Err(GlError::invalid_operation(format_args!("a buffer of {from} cannot be copied to a texture of {to}")))
        }
    }

    fn can_copy(&self, from: &ImageFormat, to: &ImageFormat) -> bool {
        if !self.is_es() {
            return from.is_integer() == to.is_integer();
        }
        let adds_channels = from.base.channels().into_iter().zip(to.base.channels()).any(|(has, needs)| needs && !has);
        let can_be_target = to.base.is_color() && !to.is_compressed() && to.sized() != RGB9_E5;
        can_be_target && !adds_channels && from.kind() == to.kind() && from.is_srgb() == to.is_srgb()
    }

    /// In ES the read buffer decides an unsized format's precision, and a sized format must match it.
    fn copied_format(&mut self, internal: Enum) -> Result<ImageFormat> {
        let format = self.internal_format(internal).filter(|format| format.base != BaseFormat::Stencil && internal > 4);
        if !self.is_es() {
            return format.ok_or_else(|| GlError::invalid_enum("internalformat", internal));
        }
        let mismatch = || GlError::invalid_operation(format_args!("{} does not suit the read buffer", Named(internal)));
        let format = format.ok_or_else(|| match internal {
            DEPTH_COMPONENT | DEPTH_STENCIL => mismatch(),
            _ => GlError::invalid_enum("internalformat", internal),
        })?;
        let source = self.read_source(PixelClass::Color)?.format;
        let has_same_sizes = |format: &ImageFormat| {
            format
                .nominal_color_bits()
                .into_iter()
                .zip(source.nominal_color_bits())
                .all(|(ours, theirs)| ours == 0 || ours == theirs)
        };
        if format.sized() == internal {
            return if has_same_sizes(&format) || !self.has(Feature::Version3) { Ok(format) } else { Err(mismatch()) };
        }
        let kinds: &[Enum] = match source.kind() {
            Kind::Float if self.has(Feature::Version3) => return Err(mismatch()),
            Kind::Float => &[HALF_FLOAT, FLOAT],
            _ if source.sized() == RGB10_A2 => return Err(mismatch()),
            _ => &[UNSIGNED_BYTE, UNSIGNED_SHORT_5_6_5, UNSIGNED_SHORT_4_4_4_4, UNSIGNED_SHORT_5_5_5_1],
        };
        let candidates = || kinds.iter().filter_map(|&kind| self.unsized_es_format(internal, kind));
        Ok(candidates().find(has_same_sizes).or_else(|| candidates().next()).unwrap_or(format))
    }

    /// `corner` is the lower left one of the rectangle that is read.
    pub fn copy_tex_image(&mut self, definition: Definition, corner: [i32; 2]) -> Result<()> {
        let (named, slot, size) = self.check_definition(&definition, false)?;
        let format = self.copied_format(definition.internal_format)?;
        let shape = Self::defined_shape(named.target, &definition, size, format)?;
        self.check_limits(named.target, slot.level, &shape)?;
        let sources = self.copy_sources(&format)?;

        let texture = self.current_texture(named.target);
        let contents = &mut *texture.lock();
        contents.check_mutable()?;
        self.define(contents, slot, shape, true)?;
        self.copy_into(contents, slot, shape.whole(named.target), corner, &sources)?;
        self.copy_border(contents, slot, [0; 3], shape.size_with_border(named.target), corner, &sources)?;
        self.follow_base_level(contents, slot)
    }

    pub fn copy_tex_sub_image(&mut self, part: SubImage, corner: [i32; 2]) -> Result<()> {
        let (target, slot, size) = self.check_sub_image(&part)?;
        self.check_read_framebuffer()?;
        let texture = self.current_texture(target);
        let shape = texture.lock().defined_shape(slot)?;
        let interior = changed_interior(target, &shape, part.offset, size)?;
        // This locks the read buffer's texture, which may be the same one.
        let sources = self.copy_sources(&shape.format)?;
        let contents = &mut *texture.lock();
        if contents.shape(slot) != Some(shape) {
            return Err(GlError::invalid_operation("another context redefined the image meanwhile"));
        }
        self.copy_into(contents, slot, interior, corner, &sources)?;
        if interior.size != size {
            self.copy_border(contents, slot, interior.box_corner(shape.borders(target)), size, corner, &sources)?;
        }
        self.follow_base_level(contents, slot)
    }

    fn copy_into(
        &mut self,
        contents: &mut Contents,
        slot: Slot,
        whole: Interior,
        corner: [i32; 2],
        sources: &Sources,
    ) -> Result<()> {
        let format = contents.defined_shape(slot)?.format;
        for (class, source) in sources {
            let Some((from, interior)) = clip(&source.attachment, whole, corner) else { continue };
            let class = if format.is_integer() { PixelClass::Integer } else { *class };
            if self.can_blit(class, &source.format, &format) {
                let home = contents.home(&mut self.recorder, slot)?;
                let to = interior.region(contents.target, &home);
                let destination = Attachment::new(&home.image, home.level, to.offset[2]);
                match self.blit_rows(class, source, &from, destination, &to) {
                    Err(Error::Unsupported(_)) => {}
                    result => {
                        result?;
                        continue;
                    }
                }
            }
            // Blocks cannot be patched in part, and what lies outside the read buffer is undefined anyway.
            let is_cut_inside_block = format.is_compressed() && interior.size != whole.size;
            let mut pixels = self.fetch_pixels(&source.attachment.image, &source.format, &from, class)?;
            let mut interior = interior;
            if is_cut_inside_block {
                pixels = pixels
                    .padded(std::array::from_fn(|axis| interior.offset[axis] - whole.offset[axis]), whole.size)?;
                interior = whole;
            }
            let conversion = self.conversion_to(&format, class);
            self.write_pixels(contents, slot, interior, pixels, &conversion)?;
        }
        Ok(())
    }

    /// Takes a box that may reach into the border to the host. `offset` counts from the border's corner.
    fn copy_border(
        &mut self,
        contents: &mut Contents,
        slot: Slot,
        offset: [u32; 3],
        size: [u32; 3],
        corner: [i32; 2],
        sources: &Sources,
    ) -> Result<()> {
        let (Shape { format, border, .. }, (class, source)) = (contents.defined_shape(slot)?, &sources[0]);
        let whole = Interior { skipped: [0; 3], offset, size };
        let Some((from, part)) = clip(&source.attachment, whole, corner).filter(|_| border != 0) else { return Ok(()) };
        let class = if format.is_integer() { PixelClass::Integer } else { *class };
        let pixels = self.fetch_pixels(&source.attachment.image, &source.format, &from, class)?;
        self.object_changed(Dirty::TEXTURES);
        contents.keep_border(slot, part.offset, &pixels, &self.conversion_to(&format, class))
    }

    fn can_blit(&self, class: PixelClass, from: &ImageFormat, to: &ImageFormat) -> bool {
        let keeps_type = if to.is_integer() {
            from.kind() == to.kind()
        } else {
            to.storage.kind() == to.kind() || from.kind() == to.kind()
        };
        keeps_type
            && !to.is_compressed()
            && !self.transfer_is_active(class)
            && self.device.format_support(to.storage).contains(FormatSupport::RENDER)
    }

    /// One blit, or one for each row if the rows go to the layers of a 1D array.
    fn blit_rows(
        &mut self,
        class: PixelClass,
        source: &LogicalBuffer,
        from: &Region,
        destination: Attachment,
        to: &Region,
    ) -> tachylite_vulkan::Result<()> {
        let corners = |x: u32, y: u32| [x, y, x + to.size[0], y + to.size[1]].map(u32::cast_signed);
        // Copies take sRGB values as they are.
        let linear = |attachment: &Attachment| Attachment {
            format: attachment.format.to_linear(),
            layers: 1,
            ..attachment.clone()
        };
        for layer in 0..to.size[2] {
            self.recorder.blit(&Blit {
                source: &linear(&source.attachment),
                source_corners: corners(from.offset[0], from.offset[1] + layer),
                swizzle: source.format.read_swizzle(),
                destination: &Attachment { first_layer: destination.first_layer + layer, ..linear(&destination) },
                destination_corners: corners(to.offset[0], to.offset[1]),
                scissor: None,
                aspects: match class {
                    PixelClass::Depth => Aspects::DEPTH,
                    PixelClass::Stencil => Aspects::STENCIL,
                    _ => Aspects::COLOR,
                },
                filter: Filter::Nearest,
            })?;
        }
        Ok(())
    }
}

/// Cuts a copy down to what the read buffer holds: where it is read, and where it goes.
fn clip(source: &Attachment, whole: Interior, corner: [i32; 2]) -> Option<(Region, Interior)> {
    let available = source.image.description().level_size(source.level);
    let mut from = Region { level: source.level, offset: [0, 0, source.first_layer], size: [1; 3] };
    let mut interior = Interior { skipped: [0; 3], ..whole };
    for axis in 0..2 {
        let start = i64::from(corner[axis]) + i64::from(whole.skipped[axis]);
        let [first, end] = [start, start + i64::from(whole.size[axis])].map(|at| at.clamp(0, available[axis].into()));
        if first == end {
            return None;
        }
        (from.offset[axis], from.size[axis]) = (first as u32, (end - first) as u32);
        interior.offset[axis] += (first - start) as u32;
        interior.size[axis] = from.size[axis];
    }
    (!interior.is_empty()).then_some((from, interior))
}
