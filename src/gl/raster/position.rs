//! The current raster position (GL 2.1 §2.13).

use glam::Vec4;
use tachylite_glsl::StateMatrix;

use crate::enums::*;
use crate::limits::FIXED_TEXTURE_UNITS;
use crate::pipeline::saturate;
use crate::vertex::Slot;
use crate::{Component, Context, GlError, Result, Value};

const ORIGIN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

#[derive(Clone)]
pub(crate) struct RasterPosition {
    pub is_valid: bool,
    /// Window x, y and z, and clip w.
    pub window: [f32; 4],
    /// What fog goes by.
    pub distance: f32,
    pub color: [f32; 4],
    pub secondary_color: [f32; 4],
    pub texture_coordinates: [[f32; 4]; FIXED_TEXTURE_UNITS],
}

impl Default for RasterPosition {
    fn default() -> Self {
        Self {
            is_valid: true,
            window: ORIGIN,
            distance: 0.0,
            color: [1.0; 4],
            secondary_color: ORIGIN,
            texture_coordinates: [ORIGIN; FIXED_TEXTURE_UNITS],
        }
    }
}

fn homogeneous<T: Component>(coordinates: &[T]) -> Vec4 {
    Vec4::from(std::array::from_fn(|index| coordinates.get(index).map_or(ORIGIN[index], |value| value.to_f32())))
}

impl Context {
    pub fn raster_pos<T: Component>(&mut self, coordinates: &[T]) -> Result<()> {
        let object = homogeneous(coordinates);
        let eye = self.state_matrix(StateMatrix::ModelView) * object;
        let clip = self.state_matrix(StateMatrix::Projection) * eye;
        let transform = &self.fixed.transform;
        let mut planes = transform.clip_planes.iter().zip(transform.clip_planes_enabled);
        let is_clipped = planes.any(|(plane, is_enabled)| is_enabled && plane.dot(eye) < 0.0);
        let Some(window) = self.window_coordinates(clip).filter(|_| !is_clipped) else {
            self.raster.position.is_valid = false;
            return Ok(());
        };
        let mut position = self.current_raster_data(window, eye.truncate().length());
        for (unit, coordinates) in (0..).zip(&mut position.texture_coordinates) {
            *coordinates = (self.state_matrix(StateMatrix::Texture(unit)) * Vec4::from(*coordinates)).into();
        }
        self.set_raster_position(position);
        Ok(())
    }

    pub fn window_pos<T: Component>(&mut self, coordinates: &[T]) -> Result<()> {
        let [x, y, z, _] = homogeneous(coordinates).into();
        self.set_raster_position(self.current_raster_data([x, y, self.window_depth(z), 1.0], 0.0));
        Ok(())
    }

    pub(super) fn raster_texture_coordinates(&mut self) -> Result<Value> {
        let coordinates = self.raster.position.texture_coordinates.get(self.active_texture_unit());
        Ok((*coordinates.ok_or_else(|| GlError::invalid_operation("the active unit has no coordinates"))?).into())
    }

    /// A position with the current values as they are.
    fn current_raster_data(&self, window: [f32; 4], eye_distance: f32) -> RasterPosition {
        let has_coordinate = self.fixed.fog.source == FOG_COORD;
        RasterPosition {
            is_valid: true,
            window,
            distance: if has_coordinate { self.current_value(Slot::FOG_COORD)[0] } else { eye_distance },
            color: self.current_value(Slot::COLOR),
            secondary_color: self.current_value(Slot::SECONDARY_COLOR),
            texture_coordinates: std::array::from_fn(|unit| self.current_value(Slot::texture_coord(unit))),
        }
    }

    fn set_raster_position(&mut self, mut position: RasterPosition) {
        if self.clamps_vertex_color() {
            position.color = position.color.map(saturate);
            position.secondary_color = position.secondary_color.map(saturate);
        }
        self.raster.position = position;
    }

    /// `None` outside the view volume.
    fn window_coordinates(&self, clip: Vec4) -> Option<[f32; 4]> {
        let viewport = &self.pipeline.viewport;
        let device = clip / clip.w;
        let depth = if viewport.clip_depth_mode == ZERO_TO_ONE { device.z } else { 0.5 * device.z + 0.5 };
        let is_in_depth = viewport.depth_clamp || (0.0..=1.0).contains(&depth);
        let is_in_window = self.raster.is_unclipped || clip.x.abs().max(clip.y.abs()) <= clip.w;
        let up = if viewport.clip_origin == UPPER_LEFT { -device.y } else { device.y };
        let [left, bottom, width, height] = viewport.rectangle.map(|value| value as f32);
        let [x, y] = [left + 0.5 * width * (device.x + 1.0), bottom + 0.5 * height * (up + 1.0)];
        (clip.w > 0.0 && is_in_depth && is_in_window).then(|| [x, y, self.window_depth(depth), clip.w])
    }

    fn window_depth(&self, depth: f32) -> f32 {
        let [near, far] = self.pipeline.viewport.depth_range;
        (near + f64::from(saturate(depth)) * (far - near)) as f32
    }
}
