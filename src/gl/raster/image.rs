//! Pixel rectangles that the device reads from images.

use tachylite_format::Format;
use tachylite_vulkan::{Aspects, Attachment, Filter, Image, ImageDescription, ImageView, Rect};

use super::placement::Visible;
use super::primitives::triangle_corners;
use super::shaders::Shading;
use crate::framebuffer::{LogicalBuffer, corners};
use crate::vertex::vector;
use crate::{Context, Result};

/// Enough for a program that accumulates and draws pixels in every frame.
const SCRATCH_IMAGES: usize = 4;

pub(super) fn whole_view(image: &Image) -> Result<ImageView> {
    Ok(image.view(&image.whole_view())?)
}

impl Context {
    /// An image to be overwritten. It stays the caller's until another of the same size and format is asked for.
    pub(super) fn scratch_image(&mut self, format: Format, rect: Rect) -> Result<Image> {
        let description = ImageDescription::flat(format, rect.width, rect.height);
        let scratch = &mut self.raster.scratch;
        let image = match scratch.iter().position(|image| *image.description() == description) {
            Some(index) => scratch.remove(index),
            None => Image::new(&self.device, &description)?,
        };
        if scratch.len() == SCRATCH_IMAGES {
            scratch.remove(0);
        }
        scratch.push(image.clone());
        Ok(image)
    }

    /// A copy of part of a colour buffer, with one sample, which can be read while the buffer is drawn to.
    pub(super) fn snapshot(&mut self, buffer: &LogicalBuffer, rect: Rect) -> Result<ImageView> {
        // A format with fewer channels could not hold the constants that reading gives to the others.
        let is_rgba = buffer.attachment.format.info().color_bits[3] != 0;
        let format = if is_rgba { buffer.attachment.format } else { Format::R32G32B32A32Sfloat };
        whole_view(&self.copy_to_scratch(buffer, rect, format)?)
    }

    /// Resolves and converts part of a colour buffer into an image that is good until the next such call.
    pub(crate) fn copy_to_scratch(&mut self, buffer: &LogicalBuffer, rect: Rect, format: Format) -> Result<Image> {
        let copy = Attachment::new(&self.scratch_image(format, rect)?, 0, 0);
        let blit = buffer.blit(corners(rect), &copy, corners(copy.rect()), Aspects::COLOR, Filter::Nearest);
        self.recorder.blit(&blit)?;
        Ok(copy.image)
    }

    /// Comes after `begin_own_draw`. The images hold `visible.pixels`; `shaders/pixels.frag` explains `parameter`.
    pub(super) fn draw_images(
        &mut self,
        shading: Shading,
        visible: &Visible,
        parameter: [f32; 4],
        images: &[ImageView],
    ) -> Result<()> {
        let Visible { fragments, placement, .. } = *visible;
        let depth = self.raster.position.window[2];
        let vertices = triangle_corners(fragments)
            .map(|[right, up]| vector([fragments.x as f32 + right as f32, fragments.y as f32 + up as f32, depth, 1.0]));
        let placement = [placement.origin[0], placement.origin[1], placement.zoom[0], placement.zoom[1]];
        self.draw_in_window(shading, &vertices, &[placement.map(|value| value as f32), parameter], images)
    }
}
