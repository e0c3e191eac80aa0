//! `glDrawPixels` (GL 2.1 §3.6.4, §4.3.1).

use tachylite_format::layout::{self, Encoding, Scalar};
use tachylite_format::{Format, Layout};
use tachylite_vulkan::{
    Aspects, Compare, DepthStencilState, ImageView, MultisampleState, Rect, StencilFace, StencilOp,
};

use super::image::whole_view;
use super::placement::{Placement, Visible};
use super::primitives::Fragment;
use super::shaders::Shading;
use crate::enums::DRAW_PIXEL_TOKEN;
use crate::error::non_negative;
use crate::pixel::{Conversion, PixelClass, PixelSource, Pixels};
use crate::{ClientPtr, Command, Context, Enum, GlError, Result};

const FLOAT_COLORS: Layout = Layout::new(layout::RGBA, Encoding::Array(Scalar::F32));
const BYTE_COLORS: Layout = Layout::new(layout::RGBA, Encoding::Array(Scalar::U8));
const FLOAT_DEPTHS: Layout = Layout::new(layout::DEPTH, Encoding::Array(Scalar::F32));
const BYTE_INDICES: Layout = Layout::new(layout::INDEX, Encoding::Array(Scalar::U8));

/// Up to this many fragments go as points, which costs less than to interrupt the render pass for an upload.
const FEW_FRAGMENTS: u64 = 256;

impl Context {
    pub fn draw_pixels(&mut self, size: [i32; 2], format: Enum, kind: Enum, pixels: ClientPtr) -> Result<()> {
        let capture = |context: &mut Self| context.capture_pixels(pixels, format, kind, [size[0], size[1], 1], false);
        self.run_or_record(Command::DrawPixels, pixels, capture, move |context, source| {
            context.draw_pixel_source(size, format, kind, source)
        })
    }

    fn draw_pixel_source(&mut self, size: [i32; 2], format: Enum, kind: Enum, source: &PixelSource) -> Result<()> {
        let [width, height] = [non_negative("width", size[0])?, non_negative("height", size[1])?];
        self.prepare_targets()?;
        // Integers are refused whatever their type (GL 3.0 §3.7.4).
        if self.pixel_format(format, crate::enums::INT).is_ok_and(|any| any.class == PixelClass::Integer) {
            return self.check_pixel_destination(PixelClass::Integer);
        }
        let format = self.pixel_format(format, kind)?;
        self.check_pixel_destination(format.class)?;
        let Some(pixels) = self.unpack(source, format, [width, height, 1], false)? else { return Ok(()) };
        if !self.can_draw_at_raster_position(DRAW_PIXEL_TOKEN)? {
            return Ok(());
        }
        // With a small zoom, more can be seen than one image holds.
        let step = self.device.limits().image_size_2d;
        for y in (0..size[1]).step_by(step as usize) {
            for x in (0..size[0]).step_by(step as usize) {
                let part = Rect { x, y, width: step, height: step }.intersect(Rect::sized(width, height));
                if let Some(visible) = self.raster_placement().clip(part, self.drawable_area()) {
                    let Rect { x, y, width, height } = visible.pixels;
                    self.draw_visible(&pixels.clone().crop([x as u32, y as u32, 0], [width, height, 1]), &visible)?;
                }
            }
        }
        Ok(())
    }

    /// The origin is rounded, as other implementations do, so that a whole zoom gives every pixel the same size.
    pub(super) fn raster_placement(&self) -> Placement {
        let [x, y, ..] = self.raster.position.window;
        Placement { origin: [x.round().into(), y.round().into()], zoom: self.raster.zoom.map(f64::from) }
    }

    /// Valid after `prepare_targets`.
    pub(super) fn check_pixel_destination(&self, class: PixelClass) -> Result<()> {
        let fault = if class == PixelClass::Integer {
            "integer pixels cannot be drawn"
        } else if class.has_depth() && self.targets().depth_bits == 0 {
            "the draw framebuffer has no depth buffer"
        } else if class.has_stencil() && self.targets().stencil_bits == 0 {
            "the draw framebuffer has no stencil buffer"
        } else {
            return Ok(());
        };
        Err(GlError::invalid_operation(fault))
    }

    /// `pixels` are those of `visible.pixels`, before the transfer operations.
    pub(super) fn draw_visible(&mut self, pixels: &Pixels, visible: &Visible) -> Result<()> {
        let is_small = u64::from(visible.fragments.width) * u64::from(visible.fragments.height) <= FEW_FRAGMENTS;
        match pixels.class {
            PixelClass::Stencil => self.write_stencil(pixels, visible),
            PixelClass::DepthStencil => {
                self.write_depth(pixels, visible).and_then(|()| self.write_stencil(pixels, visible))
            }
            _ if is_small || !self.is_fragment_stage_plain()? => self.draw_as_fragments(pixels, visible),
            PixelClass::Depth => {
                let image = self.upload(pixels, FLOAT_DEPTHS, Format::R32Sfloat, visible)?;
                self.begin_own_draw()?;
                self.draw_images(Shading::Depth, visible, self.raster.position.color, &[image])
            }
            _ => {
                let image = match pixels.has_byte_components() && !self.transfer_is_active(pixels.class) {
                    true => self.upload(pixels, BYTE_COLORS, Format::R8G8B8A8Unorm, visible)?,
                    false => self.upload(pixels, FLOAT_COLORS, Format::R32G32B32A32Sfloat, visible)?,
                };
                self.begin_own_draw()?;
                self.draw_images(Shading::Color, visible, [0.0; 4], &[image])
            }
        }
    }

    fn draw_as_fragments(&mut self, pixels: &Pixels, visible: &Visible) -> Result<()> {
        let is_depth = pixels.class == PixelClass::Depth;
        let layout = if is_depth { FLOAT_DEPTHS } else { FLOAT_COLORS };
        let bytes = pixels.converted(layout, &self.fragment_conversion(pixels.class))?;
        let Visible { pixels: source, fragments, placement } = *visible;
        let (depth, color) = (self.raster.position.window[2], self.raster.position.color);
        let fragment = |pixel: [i32; 2]| {
            let index = |axis: usize, count: u32| (placement.pixel(axis, pixel[axis]) as usize).min(count as usize - 1);
            let position = index(1, source.height) * source.width as usize + index(0, source.width);
            let value = &bytes[position * layout.pixel_bytes()..][..layout.pixel_bytes()];
            match is_depth {
                true => Fragment { pixel, depth: bytemuck::pod_read_unaligned(value), color },
                false => Fragment { pixel, depth, color: bytemuck::pod_read_unaligned(value) },
            }
        };
        let columns = || fragments.x..fragments.x + fragments.width as i32;
        let rows = fragments.y..fragments.y + fragments.height as i32;
        self.draw_fragments(rows.flat_map(|y| columns().map(move |x| [x, y])).map(fragment))
    }

    /// Only the scissor and the write mask apply.
    fn write_depth(&mut self, pixels: &Pixels, visible: &Visible) -> Result<()> {
        let image = self.upload(pixels, FLOAT_DEPTHS, Format::R32Sfloat, visible)?;
        let state =
            DepthStencilState { depth_test: true, depth_write: self.pipeline.depth.write, ..Default::default() };
        self.begin_transfer(&state)?;
        self.draw_images(Shading::OnlyDepth, visible, [0.0; 4], &[image])
    }

    /// Likewise. One pass zeroes the rectangle, and then one for each bit sets it where the pixels have it.
    fn write_stencil(&mut self, pixels: &Pixels, visible: &Visible) -> Result<()> {
        let images = [self.upload(pixels, BYTE_INDICES, Format::R8Uint, visible)?];
        let mask = self.pipeline.stencil.front().write_mask as u8;
        let bits = (0..u8::BITS).map(|bit| 1 << bit).filter(|bit| mask & bit != 0);
        for (reference, write_mask) in [(0, mask)].into_iter().chain(bits.map(|bit| (bit, bit))) {
            let face = StencilFace {
                pass: StencilOp::Replace,
                compare: Compare::Always,
                reference,
                write_mask,
                ..Default::default()
            };
            self.begin_transfer(&DepthStencilState {
                stencil_test: true,
                front: face,
                back: face,
                ..Default::default()
            })?;
            self.draw_images(Shading::Stencil, visible, [reference.into(); 4], &images)?;
        }
        Ok(())
    }

    /// Begins a draw that meets no per-fragment operation of GL's but the scissor and the colour masks.
    pub(super) fn begin_transfer(&mut self, depth_stencil: &DepthStencilState) -> Result<()> {
        let mut blend = self.begin_own_draw()?;
        blend.logic_op = None;
        blend.targets.iter_mut().for_each(|target| target.blend = None);
        self.recorder.set_blend(&blend);
        self.recorder.set_depth_stencil(depth_stencil);
        self.recorder.set_multisample(&MultisampleState::default());
        Ok(())
    }

    /// `format` has the same bits as `layout`.
    fn upload(&mut self, pixels: &Pixels, layout: Layout, format: Format, visible: &Visible) -> Result<ImageView> {
        let image = self.scratch_image(format, visible.pixels)?;
        let conversion = self.fragment_conversion(pixels.class);
        let fill = |staging: &mut [u8]| pixels.convert_into(layout, &conversion, staging);
        self.recorder.write_image_with(&image, &image.whole_level(0), Aspects::COLOR, fill)?;
        whole_view(&image)
    }

    fn fragment_conversion(&self, class: PixelClass) -> Conversion {
        let clamp = class.has_depth() || self.clamps_fragment_color();
        Conversion { transfer: self.transfer(class), sum_luminance: false, clamp }
    }
}
