//! The viewport transformation (GL 4.6 §13.8.1). Only a geometry stage can choose another viewport than the first.

use std::ops::Range;

use glam::Vec4;

use super::saturate;
use crate::enums::*;
use crate::error::{index_below, one_of};
use crate::limits::VIEWPORTS;
use crate::state::{Variable, saved, stored, switch};
use crate::{Context, Dirty, Enum, Feature, GlError, Result, Value};

#[derive(Clone)]
pub(crate) struct Viewport {
    /// Each has x, y, width and height.
    pub rectangles: [[f32; 4]; VIEWPORTS],
    pub depth_ranges: [[f64; 2]; VIEWPORTS],
    pub depth_clamp: bool,
    pub clip_origin: Enum,
    pub clip_depth_mode: Enum,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            rectangles: Default::default(),
            depth_ranges: [[0.0, 1.0]; VIEWPORTS],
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
        let [left, bottom, width, height] = self.rectangles[0];
        let [x, y] = [left + 0.5 * width * (device.x + 1.0), bottom + 0.5 * height * (up + 1.0)];
        Vec4::new(x, y, self.window_depth(self.depth_fraction(clip)), clip.w)
    }

    /// 0 on the near plane and 1 on the far one.
    pub fn depth_fraction(&self, clip: Vec4) -> f32 {
        if self.clip_depth_mode == ZERO_TO_ONE { clip.z / clip.w } else { 0.5 * clip.z / clip.w + 0.5 }
    }

    pub fn window_depth(&self, fraction: f32) -> f32 {
        let [near, far] = self.depth_ranges[0];
        (near + f64::from(saturate(fraction)) * (far - near)) as f32
    }
}

fn check_size(&[_, _, width, height]: &[f32; 4]) -> Result<()> {
    if width < 0.0 || height < 0.0 { Err(GlError::invalid_value("width or height", "is negative")) } else { Ok(()) }
}

fn clamped_depths(range: [f64; 2]) -> [f64; 2] {
    range.map(|depth| if depth >= 0.0 { depth.min(1.0) } else { 0.0 })
}

impl Context {
    pub fn viewport(&mut self, x: i32, y: i32, width: i32, height: i32) -> Result<()> {
        let given = [x, y, width, height].map(|number| number as f32);
        check_size(&given)?;
        let rectangle @ [_, _, width, height] = self.clamped_viewport(given);
        self.dirty.assign(Dirty::VIEWPORT, &mut self.pipeline.viewport.rectangles, [rectangle; VIEWPORTS]);
        self.hint_surface_size([width as u32, height as u32]);
        Ok(())
    }

    pub fn viewport_array(&mut self, first: u32, numbers: &[f32]) -> Result<()> {
        let (rectangles, _) = numbers.as_chunks();
        let indices = self.viewport_indices(first, rectangles.len())?;
        rectangles.iter().try_for_each(check_size)?;
        for (index, given) in indices.zip(rectangles) {
            let rectangle = self.clamped_viewport(*given);
            self.dirty.assign(Dirty::VIEWPORT, &mut self.pipeline.viewport.rectangles[index], rectangle);
        }
        Ok(())
    }

    /// The corner has bounds only where they can be queried. Unlike `clamp`, this makes a number of NaN.
    fn clamped_viewport(&self, [x, y, width, height]: [f32; 4]) -> [f32; 4] {
        let limits = self.device.limits();
        let [low, high] = if self.has(Feature::ViewportArrays) { limits.viewport_bounds } else { [f32::MIN, f32::MAX] };
        let [widest, tallest] = limits.viewport_size.map(|size| size as f32);
        [x.max(low).min(high), y.max(low).min(high), width.min(widest), height.min(tallest)]
    }

    pub fn depth_range(&mut self, near: f64, far: f64) -> Result<()> {
        let ranges = [clamped_depths([near, far]); VIEWPORTS];
        self.dirty.assign(Dirty::VIEWPORT, &mut self.pipeline.viewport.depth_ranges, ranges);
        Ok(())
    }

    pub fn depth_range_array(&mut self, first: u32, numbers: &[f64]) -> Result<()> {
        let (ranges, _) = numbers.as_chunks();
        for (index, range) in self.viewport_indices(first, ranges.len())?.zip(ranges) {
            self.dirty.assign(Dirty::VIEWPORT, &mut self.pipeline.viewport.depth_ranges[index], clamped_depths(*range));
        }
        Ok(())
    }

    pub(crate) fn viewport_count(&self) -> usize {
        VIEWPORTS.min(self.device.limits().viewports as usize)
    }

    pub(super) fn viewport_indices(&self, first: u32, count: usize) -> Result<Range<usize>> {
        let (indices, most) = (first as usize..count.saturating_add(first as usize), self.viewport_count());
        if indices.end > most {
            return Err(GlError::invalid_value("the range", format_args!("runs past the {most} viewports")));
        }
        Ok(indices)
    }

    /// For the indexed queries and switches.
    pub(super) fn viewport_index(&self, index: u32) -> Result<usize> {
        if !self.has(Feature::ViewportArrays) {
            return Err(GlError::new(INVALID_ENUM, "this context has no array of viewports"));
        }
        index_below("index", index, self.viewport_count())
    }

    pub fn clip_control(&mut self, origin: Enum, depth: Enum) -> Result<()> {
        one_of("origin", origin, &[LOWER_LEFT, UPPER_LEFT])?;
        one_of("depth", depth, &[NEGATIVE_ONE_TO_ONE, ZERO_TO_ONE])?;
        self.dirty.assign(CLIP_VOLUME, &mut self.pipeline.viewport.clip_origin, origin);
        self.dirty.assign(CLIP_VOLUME, &mut self.pipeline.viewport.clip_depth_mode, depth);
        Ok(())
    }
}

const CLIP_VOLUME: Dirty = Dirty::VIEWPORT.union(Dirty::RASTER).union(Dirty::VARIANT);

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(VIEWPORT, |context| context.pipeline.viewport.rectangles[0].into())
        .also_indexed(|context, index| Ok(context.pipeline.viewport.rectangles[context.viewport_index(index)?].into()))
        .saved_by(saved!(pipeline.viewport.rectangles))
        .group(VIEWPORT_BIT, Dirty::VIEWPORT),
    // Other drivers scale it for an integer query only when there is no index.
    Variable::computed(DEPTH_RANGE, |context| Value::from(context.pipeline.viewport.depth_ranges[0]).into_normalized())
        .also_indexed(
            |context, index| Ok(context.pipeline.viewport.depth_ranges[context.viewport_index(index)?].into()),
        )
        .saved_by(saved!(pipeline.viewport.depth_ranges))
        .group(VIEWPORT_BIT, Dirty::VIEWPORT),
    switch!(DEPTH_CLAMP, pipeline.viewport.depth_clamp).group(TRANSFORM_BIT, CLIP_VOLUME).needs(Feature::DepthClamp),
    stored!(CLIP_ORIGIN, pipeline.viewport.clip_origin).group(TRANSFORM_BIT, CLIP_VOLUME).needs(Feature::ClipControl),
    stored!(CLIP_DEPTH_MODE, pipeline.viewport.clip_depth_mode)
        .group(TRANSFORM_BIT, CLIP_VOLUME)
        .needs(Feature::ClipControl),
    Variable::computed(MAX_VIEWPORT_DIMS, |context| context.device.limits().viewport_size.into()),
    Variable::computed(SUBPIXEL_BITS, |context| context.device.limits().subpixel_bits.into()),
    Variable::computed(MAX_VIEWPORTS, |context| context.viewport_count().into()).needs(Feature::ViewportArrays),
    Variable::computed(VIEWPORT_SUBPIXEL_BITS, |context| context.device.limits().viewport_subpixel_bits.into())
        .needs(Feature::ViewportArrays),
    Variable::computed(VIEWPORT_BOUNDS_RANGE, |context| context.device.limits().viewport_bounds.into())
        .needs(Feature::ViewportArrays),
    // Vulkan asks that all vertices of a primitive agree.
    Variable::computed(LAYER_PROVOKING_VERTEX, |_| UNDEFINED_VERTEX.into()).needs(Feature::ViewportArrays),
    Variable::computed(VIEWPORT_INDEX_PROVOKING_VERTEX, |_| UNDEFINED_VERTEX.into()).needs(Feature::ViewportArrays),
];
