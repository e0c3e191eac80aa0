//! The accumulation buffer (GL 2.1 §4.2.4).
//!
//! It is an image of floats. Every operation is one draw that sums two copies, each scaled, and a constant; so nothing
//! is read back, and the device need not be able to blend floats.

use tachylite_vulkan::{ALL_CHANNELS, Attachment, BlendState, Clear, ColorClear, DepthStencilState};

use super::image::whole_view;
use super::placement::{Placement, Visible};
use super::shaders::Shading;
use crate::enums::*;
use crate::error::one_of;
use crate::framebuffer::LogicalBuffer;
use crate::pixel::PixelClass;
use crate::texture::{BaseFormat, ImageFormat};
use crate::{Context, Enum, GlError, Result};

impl Context {
    pub fn clear_accum(&mut self, red: f32, green: f32, blue: f32, alpha: f32) -> Result<()> {
        self.raster.accumulation_clear = [red, green, blue, alpha].map(|value| value.clamp(-1.0, 1.0));
        Ok(())
    }

    pub fn accum(&mut self, operation: Enum, value: f32) -> Result<()> {
        one_of("op", operation, &[ACCUM, LOAD, RETURN, MULT, ADD])?;
        self.prepare_targets()?;
        let attachment = self.accumulation_buffer()?;
        let attachment = attachment.ok_or_else(|| GlError::invalid_operation("there is no accumulation buffer"))?;
        if !self.reads_what_it_draws() {
            return Err(GlError::invalid_operation("the read and draw framebuffers differ"));
        }
        let area = self.drawable_area();
        if area.is_empty() || !self.is_rendering()? {
            return Ok(());
        }
        match operation {
            RETURN => self.return_accumulation(&attachment, value),
            ACCUM => self.accumulate(attachment, 1.0, Some(value), 0.0),
            LOAD => self.accumulate(attachment, 0.0, Some(value), 0.0),
            MULT => self.accumulate(attachment, value, None, 0.0),
            _ => self.accumulate(attachment, 1.0, None, value),
        }
    }

    /// The part of `glClear`.
    pub(crate) fn clear_accumulation(&mut self) -> Result<()> {
        let Some(attachment) = self.accumulation_buffer()? else { return Ok(()) };
        let mut clear = Clear { scissor: self.scissor_box(), ..Clear::default() };
        let value = self.raster.accumulation_clear.map(f32::to_bits);
        clear.colors[0] = Some(ColorClear { value, write_mask: ALL_CHANNELS });
        self.divert_targets(&attachment);
        Ok(self.recorder.clear(&clear)?)
    }

    /// Sets the buffer to `kept` times itself, plus `taken` times the read buffer, plus `added`.
    fn accumulate(&mut self, attachment: Attachment, kept: f32, taken: Option<f32>, added: f32) -> Result<()> {
        let area = self.drawable_area();
        let colors = taken.map(|_| self.read_source(PixelClass::Color)).transpose()?;
        let colors = colors.map(|colors| self.snapshot(&colors, area)).transpose()?;
        let sums = match &colors {
            // What is loaded over may be anything, and zero times that is not always zero.
            Some(colors) if kept == 0.0 => colors.clone(),
            _ => {
                let format = ImageFormat::of_storage(attachment.format, BaseFormat::Rgba);
                self.snapshot(&LogicalBuffer { attachment: attachment.clone(), format }, area)?
            }
        };
        let images = [sums.clone(), colors.unwrap_or(sums)];
        self.begin_transfer(&DepthStencilState::default())?;
        self.recorder.set_blend(&BlendState::default());
        self.divert_targets(&attachment);
        let visible = Visible { pixels: area, fragments: area, placement: Placement::at(area.x, area.y) };
        self.draw_images(Shading::Accumulate, &visible, [kept, taken.unwrap_or(0.0), added, 0.0], &images)
    }

    fn return_accumulation(&mut self, attachment: &Attachment, scale: f32) -> Result<()> {
        let sums = whole_view(&attachment.image)?;
        let visible =
            Visible { pixels: attachment.rect(), fragments: self.drawable_area(), placement: Placement::at(0, 0) };
        self.begin_transfer(&DepthStencilState::default())?;
        self.draw_images(Shading::Accumulate, &visible, [scale, 0.0, 0.0, 0.0], &[sums.clone(), sums])
    }
}
