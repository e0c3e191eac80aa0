//! The current raster position (GL 2.1 §2.13).

use glam::Vec4;
use tachylite_glsl::ir::BuiltIn;
use tachylite_glsl::{Stage, StateMatrix};

use crate::enums::*;
use crate::limits::FIXED_TEXTURE_UNITS;
use crate::pipeline::saturate;
use crate::render_mode::READS_EVERYTHING;
use crate::vertex::{DEFAULT_FLOATS, Slot, floats, widened};
use crate::{Component, Context, Dirty, Result, Value};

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
            window: DEFAULT_FLOATS,
            distance: 0.0,
            color: [1.0; 4],
            secondary_color: DEFAULT_FLOATS,
            texture_coordinates: [DEFAULT_FLOATS; FIXED_TEXTURE_UNITS],
        }
    }
}

fn homogeneous<T: Component>(coordinates: &[T]) -> Vec4 {
    floats(widened(coordinates, T::to_f32)).into()
}

impl Context {
    pub fn raster_pos<T: Component>(&mut self, coordinates: &[T]) -> Result<()> {
        let object = homogeneous(coordinates);
        let is_plain = self.has_plain_fixed_vertex_stage() && !self.has_programmable_stage(Stage::Vertex)?;
        match if is_plain { self.transformed_position(object) } else { self.shaded_position(object)? } {
            Some(position) => self.set_raster_position(position),
            None => self.raster.position.is_valid = false,
        }
        Ok(())
    }

    /// The quick way for text, with no lighting and no generated coordinates. `None` if the position is clipped.
    fn transformed_position(&self, object: Vec4) -> Option<RasterPosition> {
        let eye = self.state_matrix(StateMatrix::ModelView) * object;
        let window = self.window_coordinates(self.state_matrix(StateMatrix::Projection) * eye)?;
        let transform = &self.fixed.transform;
        let mut planes = transform.clip_planes.iter().zip(transform.clip_planes_enabled);
        let is_clipped = planes.any(|(plane, is_enabled)| is_enabled && plane.dot(eye) < 0.0);
        let mut position = self.current_raster_data(window, eye.truncate().length());
        for (unit, coordinates) in (0..).zip(&mut position.texture_coordinates) {
            *coordinates = (self.state_matrix(StateMatrix::Texture(unit)) * Vec4::from(*coordinates)).into();
        }
        (!is_clipped).then_some(position)
    }

    fn shaded_position(&mut self, object: Vec4) -> Result<Option<RasterPosition>> {
        self.dirty.assign(Dirty::FIXED_VERTEX, &mut self.draw.material_arrays, 0);
        let Some(mut stage) = self.host_vertex_stage(&READS_EVERYTHING)? else { return Ok(None) };
        stage.run(0, |slot| if slot == Slot::POSITION { object.into() } else { self.current_value(slot) })?;
        let is_inside = self.user_plane_distances(&stage).iter().all(|distance| *distance >= 0.0);
        let window = self.window_coordinates(stage.output(BuiltIn::Position, 0)).filter(|_| is_inside);
        Ok(window.map(|window| RasterPosition {
            is_valid: true,
            window,
            distance: stage.output(BuiltIn::FogFragCoord, 0).x,
            color: stage.output(BuiltIn::FrontColor, 0).into(),
            secondary_color: stage.output(BuiltIn::FrontSecondaryColor, 0).into(),
            texture_coordinates: std::array::from_fn(|unit| stage.output(BuiltIn::TexCoord, unit).into()),
        }))
    }

    pub fn window_pos<T: Component>(&mut self, coordinates: &[T]) -> Result<()> {
        let [x, y, z, _] = homogeneous(coordinates).into();
        self.set_raster_position(self.current_raster_data([x, y, self.pipeline.viewport.window_depth(z), 1.0], 0.0));
        Ok(())
    }

    pub(super) fn raster_texture_coordinates(&mut self) -> Result<Value> {
        Ok(self.raster.position.texture_coordinates[self.fixed_unit()?].into())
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
        self.select_raster_position(position.window[2]);
        self.raster.position = position;
    }

    /// `None` outside the view volume.
    fn window_coordinates(&self, clip: Vec4) -> Option<[f32; 4]> {
        let viewport = &self.pipeline.viewport;
        let is_in_depth = viewport.depth_clamp || (0.0..=1.0).contains(&viewport.depth_fraction(clip));
        let is_in_window = self.raster.is_unclipped || clip.x.abs().max(clip.y.abs()) <= clip.w;
        (clip.w > 0.0 && is_in_depth && is_in_window).then(|| viewport.to_window(clip).into())
    }
}
