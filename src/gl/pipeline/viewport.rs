//! The viewport transformation and the scissor test.

use glam::Vec4;

use super::saturate;
use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::state::{Variable, stored, switch};
use crate::{Context, Dirty, Enum, Feature, Result};

#[derive(Clone)]
pub(crate) struct Viewport {
    /// x, y, width and height.
    pub rectangle: [i32; 4],
    pub depth_range: [f64; 2],
    pub depth_clamp: bool,
    pub clip_origin: Enum,
    pub clip_depth_mode: Enum,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            rectangle: [0; 4],
            depth_range: [0.0, 1.0],
            depth_clamp: false,
            clip_origin: LOWER_LEFT,
            clip_depth_mode: NEGATIVE_ONE_TO_ONE,
        }
    }
}

impl Viewport {
    /// Window x, y and z, and clip w.
    pub fn to_window(&self, clip: Vec4) -> Vec4 {
        let device = clip / clip.w;
        let up = if self.clip_origin == UPPER_LEFT { -device.y } else { device.y };
        let [left, bottom, width, height] = self.rectangle.map(|value| value as f32);
        let [x, y] = [left + 0.5 * width * (device.x + 1.0), bottom + 0.5 * height * (up + 1.0)];
        Vec4::new(x, y, self.window_depth(self.depth_fraction(clip)), clip.w)
    }

    /// 0 on the near plane and 1 on the far one.
    pub fn depth_fraction(&self, clip: Vec4) -> f32 {
        if self.clip_depth_mode == ZERO_TO_ONE { clip.z / clip.w } else { 0.5 * clip.z / clip.w + 0.5 }
    }

    pub fn window_depth(&self, fraction: f32) -> f32 {
        let [near, far] = self.depth_range;
        (near + f64::from(saturate(fraction)) * (far - near)) as f32
    }
}

#[derive(Clone, Default)]
pub(crate) struct Scissor {
    pub test: bool,
    /// x, y, width and height.
    pub rectangle: [i32; 4],
}

impl Context {
    pub fn viewport(&mut self, x: i32, y: i32, width: i32, height: i32) -> Result<()> {
        let [widest, tallest] = self.device.limits().viewport_size;
        let width = non_negative::<u32>("width", width)?.min(widest) as i32;
        let height = non_negative::<u32>("height", height)?.min(tallest) as i32;
        self.dirty.assign(Dirty::VIEWPORT, &mut self.pipeline.viewport.rectangle, [x, y, width, height]);
        self.hint_surface_size([width as u32, height as u32]);
        Ok(())
    }

    pub fn depth_range(&mut self, near: f64, far: f64) -> Result<()> {
        let range = [near, far].map(|depth| if depth >= 0.0 { depth.min(1.0) } else { 0.0 });
        self.dirty.assign(Dirty::VIEWPORT, &mut self.pipeline.viewport.depth_range, range);
        Ok(())
    }

    pub fn clip_control(&mut self, origin: Enum, depth: Enum) -> Result<()> {
        one_of("origin", origin, &[LOWER_LEFT, UPPER_LEFT])?;
        one_of("depth", depth, &[NEGATIVE_ONE_TO_ONE, ZERO_TO_ONE])?;
        self.dirty.assign(CLIP_VOLUME, &mut self.pipeline.viewport.clip_origin, origin);
        self.dirty.assign(CLIP_VOLUME, &mut self.pipeline.viewport.clip_depth_mode, depth);
        Ok(())
    }

    pub fn scissor(&mut self, x: i32, y: i32, width: i32, height: i32) -> Result<()> {
        let rectangle = [x, y, non_negative("width", width)?, non_negative("height", height)?];
        self.dirty.assign(Dirty::SCISSOR, &mut self.pipeline.scissor.rectangle, rectangle);
        Ok(())
    }
}

const CLIP_VOLUME: Dirty = Dirty::VIEWPORT.union(Dirty::RASTER).union(Dirty::VARIANT);

pub(crate) static STATE: &[Variable] = &[
    stored!(VIEWPORT, pipeline.viewport.rectangle).group(VIEWPORT_BIT, Dirty::VIEWPORT),
    stored!(DEPTH_RANGE, normalized pipeline.viewport.depth_range).group(VIEWPORT_BIT, Dirty::VIEWPORT),
    switch!(DEPTH_CLAMP, pipeline.viewport.depth_clamp).group(TRANSFORM_BIT, CLIP_VOLUME).needs(Feature::DepthClamp),
    stored!(CLIP_ORIGIN, pipeline.viewport.clip_origin).group(TRANSFORM_BIT, CLIP_VOLUME).needs(Feature::ClipControl),
    stored!(CLIP_DEPTH_MODE, pipeline.viewport.clip_depth_mode)
        .group(TRANSFORM_BIT, CLIP_VOLUME)
        .needs(Feature::ClipControl),
    switch!(SCISSOR_TEST, pipeline.scissor.test).group(SCISSOR_BIT, Dirty::SCISSOR),
    stored!(SCISSOR_BOX, pipeline.scissor.rectangle).group(SCISSOR_BIT, Dirty::SCISSOR),
    Variable::computed(MAX_VIEWPORT_DIMS, |context| context.device.limits().viewport_size.into()),
    Variable::computed(SUBPIXEL_BITS, |context| context.device.limits().subpixel_bits.into()),
];
