//! `glCopyPixels` (GL 2.1 §4.3.3).

use tachylite_vulkan::Rect;

use super::shaders::Shading;
use crate::enums::*;
use crate::error::non_negative;
use crate::pixel::PixelClass;
use crate::{Context, Enum, GlError, Result};

impl Context {
    pub fn copy_pixels(&mut self, x: i32, y: i32, width: i32, height: i32, kind: Enum) -> Result<()> {
        let wanted = Rect { x, y, width: non_negative("width", width)?, height: non_negative("height", height)? };
        let class = match kind {
            COLOR => PixelClass::Color,
            DEPTH => PixelClass::Depth,
            STENCIL => PixelClass::Stencil,
            DEPTH_STENCIL => PixelClass::DepthStencil,
            _ => return Err(GlError::invalid_enum("type", kind)),
        };
        let source = self.read_source(class)?;
        self.prepare_targets()?;
        self.check_pixel_destination(if source.format.is_integer() { PixelClass::Integer } else { class })?;
        let inside = wanted.intersect(source.attachment.rect());
        if !self.can_draw_at_raster_position(COPY_PIXEL_TOKEN)? || inside.is_empty() {
            return Ok(());
        }
        let available = Rect { x: inside.x - x, y: inside.y - y, ..inside };
        let Some(visible) = self.raster_placement().clip(available, self.drawable_area()) else { return Ok(()) };
        let rect = Rect { x: x + visible.pixels.x, y: y + visible.pixels.y, ..visible.pixels };

        if class == PixelClass::Color && !self.transfer_is_active(class) && self.is_fragment_stage_plain()? {
            let image = self.snapshot(&source, rect)?;
            self.begin_own_draw()?;
            return self.draw_images(Shading::Color, &visible, [0.0; 4], &[image]);
        }
        let pixels = self.fetch_rectangle(&source, rect, class)?;
        self.draw_visible(&pixels, &visible)
    }
}
