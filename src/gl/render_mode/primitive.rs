//! Takes a draw's primitives through clipping, culling and the polygon mode, to a hit or to feedback.

use glam::Vec4;
use tachylite_glsl::ir::BuiltIn;

use super::clip::{Corner, clip_line, clip_polygon};
use super::feedback::WindowVertex;
use super::vertex::{HostVertexStage, ProcessedVertex, READS_EVERYTHING, READS_NOTHING};
use crate::draw::{DrawCall, FetchedPrimitive, FetchedVertex, Mode};
use crate::enums::*;
use crate::pipeline::{BACK_FACING, FRONT_FACING};
use crate::{Context, Enum, Result};

impl Context {
    #[inline(never)]
    pub(crate) fn capture_draw(&mut self, call: &DrawCall) -> Result<()> {
        // Only the vertex stage runs on the host, and it makes no primitives of patches.
        if call.mode() == Mode::Patches {
            return Ok(());
        }
        let reader = if self.render_mode.mode == SELECT { &READS_NOTHING } else { &READS_EVERYTHING };
        let Some(mut stage) = self.host_vertex_stage(reader)? else { return Ok(()) };
        let slots = self.read_slots();
        for instance in 0..call.instances {
            self.fetch_primitives(call, instance, slots, |context, primitive| {
                context.capture_primitive(&mut stage, instance, primitive)
            })?;
        }
        Ok(())
    }

    /// Stands in for drawing a bitmap or a pixel rectangle at a valid raster position.
    pub(crate) fn capture_raster(&mut self, token: Enum) -> Result<()> {
        let raster = &self.raster.position;
        let vertex = WindowVertex {
            position: raster.window.into(),
            color: raster.color.into(),
            texture_coordinates: raster.texture_coordinates[0].into(),
        };
        if self.render_mode.mode == FEEDBACK { self.capture(token, &[vertex]) } else { Ok(()) }
    }

    /// A valid raster position counts as a hit.
    pub(crate) fn select_raster_position(&mut self, depth: f32) {
        if self.render_mode.mode == SELECT {
            self.render_mode.selection.note_hit(depth);
        }
    }

    fn capture_primitive(
        &mut self,
        stage: &mut HostVertexStage,
        instance: u32,
        primitive: &FetchedPrimitive,
    ) -> Result<()> {
        let process = |vertex: &FetchedVertex| {
            stage.run(instance, |slot| vertex.get(slot))?;
            Ok((self.processed_vertex(stage), vertex.starts_edge))
        };
        let mut corners = primitive.vertices.iter().map(process).collect::<Result<Vec<Corner>>>()?;
        if self.pipeline.polygon.shade_model == FLAT {
            let colors = corners[primitive.provoking].0.colors;
            corners.iter_mut().for_each(|(vertex, _)| vertex.colors = colors);
        }
        match corners[..] {
            [(point, _)] if point.is_visible() => {
                self.capture(POINT_TOKEN, &[self.window_vertex(&point, FRONT_FACING)])
            }
            [_] => Ok(()),
            [(start, _), (end, _)] => clip_line([start, end]).map_or(Ok(()), |ends| {
                let token = if primitive.resets_stipple { LINE_RESET_TOKEN } else { LINE_TOKEN };
                self.capture(token, &ends.map(|end| self.window_vertex(&end, FRONT_FACING)))
            }),
            _ => self.capture_polygon(&clip_polygon(corners)),
        }
    }

    fn capture_polygon(&mut self, corners: &[Corner]) -> Result<()> {
        let polygon = &self.pipeline.polygon;
        let is_front = (doubled_area(corners) > 0.0) == (polygon.front_face == CCW);
        let is_culled = polygon.cull && polygon.cull_face != if is_front { BACK } else { FRONT };
        if corners.len() < 3 || is_culled {
            return Ok(());
        }
        let facing = if is_front { FRONT_FACING } else { BACK_FACING };
        let vertices: Vec<WindowVertex> =
            corners.iter().map(|(vertex, _)| self.window_vertex(vertex, facing)).collect();
        let boundary = (0..corners.len()).filter(|start| corners[*start].1);
        match polygon.modes[facing] {
            POINT => boundary.into_iter().try_for_each(|start| self.capture(POINT_TOKEN, &[vertices[start]])),
            LINE => boundary.enumerate().try_for_each(|(number, start)| {
                let token = if number == 0 { LINE_RESET_TOKEN } else { LINE_TOKEN };
                self.capture(token, &[vertices[start], vertices[(start + 1) % vertices.len()]])
            }),
            // Many programs parse only triangles, which is all that other drivers give.
            _ => vertices[1..]
                .windows(2)
                .try_for_each(|pair| self.capture(POLYGON_TOKEN, &[vertices[0], pair[0], pair[1]])),
        }
    }

    fn capture(&mut self, token: Enum, vertices: &[WindowVertex]) -> Result<()> {
        if self.render_mode.mode == FEEDBACK {
            return self.render_mode.feedback.write(token, vertices);
        }
        vertices.iter().for_each(|vertex| self.render_mode.selection.note_hit(vertex.position.z));
        Ok(())
    }

    fn window_vertex(&self, vertex: &ProcessedVertex, facing: usize) -> WindowVertex {
        WindowVertex {
            position: self.pipeline.viewport.to_window(vertex.position),
            color: vertex.colors[facing],
            texture_coordinates: vertex.texture_coordinates,
        }
    }

    fn processed_vertex(&self, stage: &HostVertexStage) -> ProcessedVertex {
        let back = if self.uses_back_colors(stage.is_fixed()) { BuiltIn::BackColor } else { BuiltIn::FrontColor };
        let clamp = |color: Vec4| if self.clamps_vertex_color() { color.clamp(Vec4::ZERO, Vec4::ONE) } else { color };
        ProcessedVertex {
            position: stage.output(BuiltIn::Position, 0),
            distances: self.plane_distances(stage),
            colors: [BuiltIn::FrontColor, back].map(|color| clamp(stage.output(color, 0))),
            texture_coordinates: stage.output(BuiltIn::TexCoord, 0),
        }
    }
}

/// Positive for a counter-clockwise polygon.
fn doubled_area(corners: &[Corner]) -> f32 {
    let points = corners.iter().map(|(vertex, _)| glam::vec2(vertex.position.x, vertex.position.y) / vertex.position.w);
    points.clone().zip(points.cycle().skip(1)).map(|(start, end)| start.perp_dot(end)).sum()
}
