//! Moves pixels between the host and images, one aspect at a time.

use tachylite_format::{Aspect, Converter, Format, Kind, Layout};
use tachylite_vulkan::{Aspects, Image, Region};

use super::pixels::copied;
use super::{Conversion, PixelClass, Pixels};
use crate::debug::SlowPath;
use crate::texture::ImageFormat;
use crate::{Context, GlError, Result};

fn aspect_bit(aspect: Aspect) -> Aspects {
    match aspect {
        Aspect::Color => Aspects::COLOR,
        Aspect::Depth => Aspects::DEPTH,
        Aspect::Stencil => Aspects::STENCIL,
    }
}

/// The layout in which one aspect of an uncompressed format travels.
pub(crate) fn plane_layout(storage: Format, aspect: Aspect) -> Result<Layout> {
    storage.plane(aspect).info().layout.ok_or_else(|| GlError::invalid_operation("the image is compressed"))
}

impl Context {
    /// What happens to the program's pixels on their way into an image.
    pub(crate) fn conversion_to(&self, format: &ImageFormat, class: PixelClass) -> Conversion {
        // The storage may be floating-point where the format is not.
        let clamp = format.kind() == Kind::Unorm || format.base.has_depth();
        Conversion { transfer: self.transfer(class), sum_luminance: false, clamp }
    }

    /// Uploads each aspect that both sides have.
    pub(crate) fn store_through(
        &mut self,
        pixels: &Pixels,
        image: &Image,
        region: &Region,
        conversion: &Conversion,
    ) -> Result<()> {
        let storage = image.description().format;
        for &aspect in storage.aspects() {
            let is_given = match aspect {
                Aspect::Color => true,
                Aspect::Depth => pixels.class.has_depth(),
                Aspect::Stencil => pixels.class.has_stencil(),
            };
            if is_given && !pixels.is_empty() {
                let layout = plane_layout(storage, aspect)?;
                if conversion.transfer.is_some() || Converter::new(pixels.layout, pixels.swizzle, layout).is_general() {
                    let reason = format_args!("the host converts each pixel for an image stored as {storage:?}");
                    self.debug.report_slow_path(SlowPath::Conversion, reason);
                }
                let fill = |staging: &mut [u8]| pixels.convert_into(layout, conversion, staging);
                self.recorder.write_image_with(image, region, aspect_bit(aspect), fill)?;
            }
        }
        Ok(())
    }

    /// Reads back the aspects of `class` as they are stored, which waits for the device.
    pub(crate) fn fetch_pixels(
        &mut self,
        image: &Image,
        format: &ImageFormat,
        region: &Region,
        class: PixelClass,
    ) -> Result<Pixels<'static>> {
        let aspect = match class {
            PixelClass::Color | PixelClass::Integer | PixelClass::ColorIndex => Aspect::Color,
            PixelClass::Depth => Aspect::Depth,
            PixelClass::Stencil => Aspect::Stencil,
            PixelClass::DepthStencil => {
                let depths = self.fetch_pixels(image, format, region, PixelClass::Depth)?;
                return depths.with_stencil(&self.fetch_pixels(image, format, region, PixelClass::Stencil)?);
            }
        };
        let layout = plane_layout(image.description().format, aspect)?;
        let pixels = Pixels::from_bytes(self.fetch_bytes(image, region, aspect)?, layout, class, region.size);
        Ok(if aspect == Aspect::Color { pixels.with_swizzle(format.read_swizzle()) } else { pixels })
    }

    pub(crate) fn fetch_bytes(&mut self, image: &Image, region: &Region, aspect: Aspect) -> Result<Vec<u8>> {
        if region.size.contains(&0) {
            return Ok(Vec::new());
        }
        self.debug.report_slow_path(SlowPath::Stall, "pixels are read back, which waits for the device");
        copied(&self.recorder.read_image(image, region, aspect_bit(aspect))?)
    }
}
