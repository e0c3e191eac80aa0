//! Writing, reading and copying images, and making their mipmaps.

use std::ops::Deref;
use std::ptr::NonNull;

use ash::vk::FormatFeatureFlags;
use tachylite_format::Aspect;

use super::Recorder;
use crate::batch::{ImageRegion, Transfer};
use crate::error::require;
use crate::resource::BufferUse;
use crate::{
    Aspects, Attachment, Blit, Buffer, BufferSlice, Error, Filter, FormatSupport, Image, ImageDescription, ImageKind,
    Region, Result,
};

/// A multiple of every texel size, and of 4.
const TEXEL_ALIGNMENT: u32 = 48;

/// Bytes read from an image.
pub struct Readback {
    /// Keeps the bytes from being reused.
    _buffer: Buffer,
    bytes: NonNull<[u8]>,
}

impl Deref for Readback {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: the device has finished writing the range, and nothing else is given it while the buffer is held.
        unsafe { self.bytes.as_ref() }
    }
}

/// Checks a region for a transfer to or from memory, and returns its size there.
fn packed_size(image: &Image, region: &Region, aspect: Aspects) -> Result<usize> {
    image.check_region(region)?;
    require(image.has_one_aspect(aspect), "a transfer needs exactly one of its image's aspects")?;
    let plane =
        image.description().format.plane(if aspect == Aspects::STENCIL { Aspect::Stencil } else { Aspect::Depth });
    plane.size_in_bytes(region.size).ok_or(Error::OutOfMemory)
}

impl Recorder {
    /// Writes one aspect of a single-sample image from tightly packed bytes.
    pub fn write_image(&mut self, image: &Image, region: &Region, aspect: Aspects, bytes: &[u8]) -> Result<()> {
        if region.size.contains(&0) {
            return Ok(());
        }
        let bytes =
            bytes.get(..packed_size(image, region, aspect)?).ok_or(Error::Invalid("too few bytes for a region"))?;
        self.write_image_with(image, region, aspect, |target| target.copy_from_slice(bytes))
    }

    /// Like [`Self::write_image`], but `fill` writes the bytes, which are aligned to 16.
    pub fn write_image_with(
        &mut self,
        image: &Image,
        region: &Region,
        aspect: Aspects,
        fill: impl FnOnce(&mut [u8]),
    ) -> Result<()> {
        if region.size.contains(&0) {
            return Ok(());
        }
        require(image.description().samples == 1, "a multisampled image cannot be written from memory")?;
        let staged = self.staging.write(&self.device, packed_size(image, region, aspect)?, TEXEL_ALIGNMENT, fill)?;
        self.upload(&staged, ImageRegion::new(image, *region, aspect));
        self.flush_if_full()
    }

    fn upload(&mut self, source: &BufferSlice, destination: ImageRegion) {
        if !self.upload_to_stand_in(source, &destination) {
            self.order_image_transfer(&destination.image, destination.region.level, true);
            self.transfer(Transfer::upload(source, destination));
        }
    }

    /// Records a copy of a checked region to staging memory.
    fn download(&mut self, source: ImageRegion) -> Result<(BufferSlice, usize)> {
        let size = packed_size(&source.image, &source.region, source.aspects)?;
        let staged = self.staging.reserve(&self.device, size, TEXEL_ALIGNMENT)?;
        self.order_image_transfer(&source.image, source.region.level, false);
        let destination = BufferUse::write(&staged.buffer, 0);
        self.transfer(Transfer::Download { source, destination, offset: staged.offset });
        Ok((staged, size))
    }

    /// Reads one aspect, tightly packed, and waits for it. A multisampled image is resolved.
    pub fn read_image(&mut self, image: &Image, region: &Region, aspect: Aspects) -> Result<Readback> {
        if region.size.contains(&0) {
            return Ok(Readback { _buffer: self.zeros()?, bytes: NonNull::from(&[][..]) });
        }
        packed_size(image, region, aspect)?;
        let source = match image.description().samples {
            1 => ImageRegion::new(image, *region, aspect),
            _ => self.resolved(image, region, aspect)?,
        };
        let (staged, size) = self.download(source)?;
        self.finish()?;
        Ok(Readback { bytes: staged.buffer.bytes(staged.offset, size)?, _buffer: staged.buffer })
    }

    /// Copies the colours of a single-sampled image into a buffer, tightly packed, without waiting.
    pub fn copy_image_to_buffer(&mut self, image: &Image, region: &Region, buffer: &Buffer, offset: u64) -> Result<()> {
        require(image.description().samples == 1, "a multisampled image cannot be copied to a buffer")?;
        // By way of staging memory, since the offset need not be aligned as Vulkan requires.
        let (staged, size) = self.download(ImageRegion::new(image, *region, Aspects::COLOR))?;
        self.copy_buffer(&staged.buffer, staged.offset, buffer, offset, size as u64)
    }

    fn resolved(&mut self, image: &Image, region: &Region, aspects: Aspects) -> Result<ImageRegion> {
        let ([x, y, first_layer], [width, height, depth]) = (region.offset, region.size);
        let flat = ImageDescription::flat(image.description().format, width, height);
        let resolved = self.scratch_image(&ImageDescription { kind: ImageKind::D2Array, depth, ..flat })?;
        for layer in 0..depth {
            let (source, destination) =
                (Attachment::new(image, 0, first_layer + layer), Attachment::new(&resolved, 0, layer));
            let source_corners = [x, y, x + width, y + height].map(|coordinate| coordinate as i32);
            self.blit(&Blit { source_corners, aspects, ..Blit::whole(&source, &destination) })?;
        }
        Ok(ImageRegion::new(&resolved, resolved.whole_level(0), aspects))
    }

    /// Copies all aspects between images with the same texel size and samples. The two boxes may overlap.
    pub fn copy_image(
        &mut self,
        source: &Image,
        region: &Region,
        destination: &Image,
        level: u32,
        offset: [u32; 3],
    ) -> Result<()> {
        if region.size.contains(&0) {
            return Ok(());
        }
        let (from, to) = (source.description(), destination.description());
        let shape = |it: &ImageDescription| (it.format.info().block_bytes, it.format.info().block_extent, it.samples);
        let is_compatible =
            shape(from) == shape(to) && (from.format == to.format || (from.format.is_color() && to.format.is_color()));
        require(is_compatible, "images of these formats cannot be copied")?;
        let aspects = source.aspects();
        let target = Region { level, offset, size: region.size };
        self.copy_region(ImageRegion::new(source, *region, aspects), ImageRegion::new(destination, target, aspects))?;
        self.flush_if_full()
    }

    /// Copies or resolves between regions of one size and compatible formats.
    pub(super) fn copy_region(&mut self, source: ImageRegion, destination: ImageRegion) -> Result<()> {
        source.image.check_region(&source.region)?;
        destination.image.check_region(&destination.region)?;
        let overlaps = source.overlaps(&destination);
        if overlaps && source.image.description().samples > 1 {
            let [width, height, depth] = source.region.size;
            let shape =
                ImageDescription { kind: ImageKind::D2Array, width, height, depth, ..*source.image.description() };
            let (between, aspects) = (self.scratch_image(&shape)?, source.aspects);
            self.copy_region(source, ImageRegion::new(&between, between.whole_level(0), aspects))?;
            return self.copy_region(ImageRegion::new(&between, between.whole_level(0), aspects), destination);
        }
        if overlaps || source.image.is_one_dimensional() != destination.image.is_one_dimensional() {
            // Vulkan copies neither of these directly.
            for aspect in source.aspects {
                let (staged, _) = self.download(ImageRegion::new(&source.image, source.region, aspect))?;
                self.upload(&staged, ImageRegion::new(&destination.image, destination.region, aspect));
            }
            return Ok(());
        }
        self.order_image_transfer(&source.image, source.region.level, false);
        self.order_image_transfer(&destination.image, destination.region.level, true);
        self.transfer(Transfer::CopyImage { source, destination });
        Ok(())
    }

    pub(super) fn blit_region(
        &mut self,
        source: ImageRegion,
        destination: ImageRegion,
        flip: [bool; 2],
        filter: Filter,
    ) {
        self.order_image_transfer(&source.image, source.region.level, false);
        self.order_image_transfer(&destination.image, destination.region.level, true);
        self.transfer(Transfer::Blit { source, destination, flip, filter });
    }

    /// Fills the levels after `base_level`, up to `last_level`, each from the one before. If the device cannot, this
    /// fails with `Unsupported` and does nothing.
    pub fn generate_mipmaps(&mut self, image: &Image, base_level: u32, last_level: u32) -> Result<()> {
        let description = *image.description();
        require(last_level < description.levels, "a level is outside its image")?;
        let format = description.format;
        let by_transfer =
            self.device.format_features(format).contains(FormatFeatureFlags::BLIT_SRC | FormatFeatureFlags::BLIT_DST);
        let by_drawing = image.is_renderable() && description.kind != ImageKind::D3;
        if !format.is_color()
            || !self.device.format_support(format).contains(FormatSupport::FILTER)
            || !(by_transfer || by_drawing)
        {
            return Err(Error::Unsupported("making mipmaps of this format"));
        }
        for level in base_level..last_level {
            if by_transfer {
                let whole = |level| ImageRegion::new(image, image.whole_level(level), Aspects::COLOR);
                self.blit_region(whole(level), whole(level + 1), [false; 2], Filter::Linear);
                continue;
            }
            for layer in 0..description.layers() {
                let (source, destination) =
                    (Attachment::new(image, level, layer), Attachment::new(image, level + 1, layer));
                self.blit(&Blit { filter: Filter::Linear, ..Blit::whole(&source, &destination) })?;
            }
        }
        self.flush_if_full()
    }
}

impl ImageRegion {
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let (this, that) = (&self.region, &other.region);
        let meet = |axis: usize| {
            this.offset[axis] < that.offset[axis] + that.size[axis]
                && that.offset[axis] < this.offset[axis] + this.size[axis]
        };
        self.is_in_level_of(other) && (0..3).all(meet)
    }
}
