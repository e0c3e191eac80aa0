//! Points and lines that the device cannot rasterize: large ones, stippled strips, and the outlines of polygons.
//!
//! The host assembles them anew, and finds clip positions only to decide facing, direction and stipple. The device
//! still runs the vertex stage, and then moves each corner of a large point or a wide line by what the host marked
//! it with. So depths and varyings are as they would be without this.

use glam::{Mat3, Mat4, Vec2, Vec4, Vec4Swizzles, vec2};
use smallvec::SmallVec;
use tachylite_glsl::StateMatrix;
use tachylite_glsl::ir::BuiltIn;
use tachylite_shader::KeyFlags;
use tachylite_vulkan::{Cull, DeviceKind, Features, Limits, Topology};

use super::state::Pass;
use super::{DrawCall, FetchedPrimitive, FetchedVertex, Mode, Provoking};
use crate::debug::SlowPath;
use crate::enums::*;
use crate::program::Rasterized;
use crate::render_mode::HostVertexStage;
use crate::vertex::{Slot, Vertices, vector};
use crate::{Context, Result};

/// The sizes offered where the device has only 1.
const EXPANDED_RANGE: [f32; 2] = [1.0, 255.0];
/// A square's two triangles.
const POINT_CORNERS: [[f32; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];

pub(crate) fn point_size_range(limits: &Limits) -> [f32; 2] {
    // Some devices begin their range at zero, which is no size in GL.
    if limits.point_size[1] > 1.0 { [1.0, limits.point_size[1]] } else { EXPANDED_RANGE }
}

pub(crate) fn line_width_range(limits: &Limits) -> [f32; 2] {
    if limits.line_width[1] > 1.0 { limits.line_width } else { EXPANDED_RANGE }
}

enum Projector {
    Fixed(Mat4),
    Programmed(Box<HostVertexStage>),
}

impl Projector {
    fn clip_position(&mut self, vertex: &FetchedVertex, instance: u32) -> Result<Vec4> {
        match self {
            Self::Fixed(matrix) => Ok(*matrix * Vec4::from(vertex.get(Slot::POSITION))),
            Self::Programmed(stage) => {
                stage.run(instance, |slot| vertex.get(slot)).map(|()| stage.output(BuiltIn::Position, 0))
            }
        }
    }
}

/// A vertex with its clip position.
type Placed<'a> = (FetchedVertex<'a>, Vec4);

/// Collects what the device is to draw.
struct Emitter {
    output: Vertices,
    topology: Topology,
    provoking: Provoking,
    half_viewport: Vec2,
    line_width: f32,
    /// Aliased lines widen along an axis, and the others at a right angle.
    is_aliased: bool,
    /// The fragments since the stipple pattern began.
    counter: f32,
    /// For a flat polygon: the values that decide the colour of its whole outline.
    flat_values: Option<[(Slot, [f32; 4]); 3]>,
}

impl Emitter {
    fn vertex(&mut self, vertex: &FetchedVertex, offset: Vec2, passed_on: Vec2) -> Result<()> {
        self.output.push_vectors(vertex.vectors())?;
        self.output.set_last(Slot::EDGE_FLAG, vector([offset.x, offset.y, passed_on.x, passed_on.y]));
        for (slot, value) in self.flat_values.into_iter().flatten() {
            self.output.set_last(slot, vector(value));
        }
        Ok(())
    }

    fn point(&mut self, vertex: &FetchedVertex) -> Result<()> {
        if self.topology == Topology::Points {
            return self.vertex(vertex, Vec2::ZERO, Vec2::ZERO);
        }
        POINT_CORNERS.into_iter().map(Vec2::from).try_for_each(|corner| self.vertex(vertex, corner - 0.5, corner))
    }

    fn line(&mut self, ends: [Placed; 2]) -> Result<()> {
        let [(_, start), (_, end)] = ends;
        let direction = (end.xy() * start.w - start.xy() * end.w) * self.half_viewport;
        let length = (direction / (start.w * end.w)).abs().max_element();
        let counters = [self.counter, self.counter + if length.is_finite() { length } else { 0.0 }];
        self.counter = counters[1];
        let across = match self.is_aliased {
            true if direction.x.abs() >= direction.y.abs() => Vec2::Y,
            true => Vec2::X,
            false => direction.perp().normalize_or_zero(),
        };
        // Each corner is an end and a side. Both triangles have both ends, so that either can provoke.
        let (provoking, other) = if self.provoking == Provoking::First { (0, 1) } else { (1, 0) };
        // They wind counter-clockwise, so as to face the front.
        let across = if (direction.perp_dot(across) > 0.0) == (provoking == 0) { across } else { -across };
        let triangles =
            [[(provoking, -0.5), (other, -0.5), (other, 0.5)], [(provoking, 0.5), (provoking, -0.5), (other, 0.5)]];
        let triangles = triangles.map(|triangle| self.provoking.place(triangle));
        let thin =
            if self.provoking == Provoking::LastMovedFirst { [(1, 0.0), (0, 0.0)] } else { [(0, 0.0), (1, 0.0)] };
        for &(index, side) in if self.topology == Topology::Lines { &thin[..] } else { triangles.as_flattened() } {
            let (vertex, clip): Placed = ends[index];
            // Scaled by w, the counter grows evenly on the screen.
            self.vertex(&vertex, across * side * self.line_width, vec2(counters[index], 1.0) * clip.w)?;
        }
        Ok(())
    }

    fn outline(&mut self, corners: &[Placed], rasterized: Rasterized) -> Result<()> {
        for (index, &corner) in corners.iter().enumerate().filter(|(_, (vertex, _))| vertex.starts_edge) {
            match rasterized {
                Rasterized::Points => self.point(&corner.0)?,
                _ => self.line([corner, corners[(index + 1) % corners.len()]])?,
            }
        }
        Ok(())
    }
}

/// In homogeneous coordinates, so that corners behind the eye count rightly.
fn is_counter_clockwise(corners: &[Placed]) -> bool {
    let area = |pair: &[Placed]| Mat3::from_cols(corners[0].1.xyw(), pair[0].1.xyw(), pair[1].1.xyw()).determinant();
    corners[1..].windows(2).map(area).sum::<f32>() > 0.0
}

impl Context {
    fn is_too_large(&self, rasterized: Rasterized) -> bool {
        let (point, line) = (&self.pipeline.point, &self.pipeline.line);
        match rasterized {
            Rasterized::Points if !self.device.has(Features::LARGE_POINTS) => {
                point.size.max(point.minimum_size) > 1.0 || point.smooth || point.program_size || self.draw.sizes_points
            }
            Rasterized::Lines => !self.device.has(Features::WIDE_LINES) && line.width >= 1.5,
            _ => false,
        }
    }

    /// Whether the vertices need marks from the host, for their size or to place a stipple pattern.
    #[inline]
    pub(super) fn must_expand(&self, call: &DrawCall, rasterized: Rasterized) -> bool {
        if rasterized == Rasterized::Polygons {
            return false;
        }
        let counts_stipple =
            rasterized == Rasterized::Lines && self.pipeline.line.stipple && self.must_count_stipple(call);
        // The host cannot see what a geometry or tessellation stage makes.
        (counts_stipple || self.is_too_large(rasterized)) && !self.remakes_primitives()
    }

    fn must_count_stipple(&self, call: &DrawCall) -> bool {
        let has_strips = call.has_mode(|mode| mode != Mode::Lines);
        if self.device.has(Features::LINE_STIPPLE) {
            // Lavapipe rounds each line's length up, so that its pattern drifts along a strip. Only fixed function is
            // cheap enough on the host to make up for that.
            return has_strips
                && self.device.info().kind == DeviceKind::Cpu
                && self.selected_program().has_fixed_vertex_stage;
        }
        // Unaided, the fragment stage counts from the vertex that provokes on the device.
        let starts_at_provoking_vertex = match self.provoking() {
            Provoking::First => true,
            Provoking::Last => !self.device.has(Features::PROVOKING_VERTEX),
            Provoking::LastMovedFirst => false,
        };
        has_strips || !starts_at_provoking_vertex
    }

    /// Draws points or lines, or the corners or edges of the polygons that the pass does not cull.
    #[inline(never)]
    pub(super) fn draw_emulated(&mut self, call: &DrawCall, pass: Pass) -> Result<()> {
        if self.feedback_is_active_and_unpaused() {
            // What is recorded must be the program's own primitives.
            self.apply_state(Pass { rasterized: self.produced(call.mode()), is_discarded: true, ..Pass::default() });
            self.submit(call)?;
            if self.pipeline.polygon.rasterizer_discard {
                return Ok(());
            }
            return self.draw_again(|context| context.draw_emulated(call, pass));
        }
        let Pass { rasterized, cull, is_offset, .. } = pass;
        self.debug
            .report_slow_path(SlowPath::EmulatedDraw, "the host assembles points or lines that the device cannot draw");
        // Vulkan offsets only triangles.
        let makes_triangles = is_offset || self.is_too_large(rasterized);
        let marks =
            if makes_triangles || self.must_expand(call, rasterized) { KeyFlags::EXPANDED } else { KeyFlags::empty() };
        self.apply_state(Pass { rasterized, is_offset, marks, ..Pass::default() });
        let mut emitter = self.emitter(rasterized, makes_triangles);
        let is_placed = cull != Cull::None || rasterized == Rasterized::Lines && !marks.is_empty();
        let mut projector = match self.selected_program().has_fixed_vertex_stage {
            false if is_placed => Projector::Programmed(Box::new(self.selected_vertex_stage()?)),
            _ => Projector::Fixed(self.state_matrix(StateMatrix::ModelViewProjection)),
        };
        for instance in 0..call.instances {
            emitter.output.truncate(0);
            self.fetch_primitives(call, instance, emitter.output.slots, |context, primitive| {
                let place = |vertex| Ok((vertex, projector.clip_position(&vertex, instance)?));
                let corners =
                    primitive.vertices.iter().copied().map(place).collect::<Result<SmallVec<[Placed; 4]>>>()?;
                context.emit(&mut emitter, primitive, &corners, rasterized, cull)
            })?;
            self.submit_gathered(&emitter.output, emitter.topology, instance)?;
        }
        Ok(())
    }

    fn emitter(&self, rasterized: Rasterized, makes_triangles: bool) -> Emitter {
        let (line, [_, _, width, height]) = (&self.pipeline.line, self.pipeline.viewport.rectangles[0]);
        let is_aliased = !line.smooth && !self.is_multisampling();
        Emitter {
            output: Vertices { slots: self.read_slots().with(Slot::EDGE_FLAG), ..Vertices::default() },
            topology: match rasterized {
                _ if makes_triangles => Topology::Triangles,
                Rasterized::Points => Topology::Points,
                _ => Topology::Lines,
            },
            provoking: self.provoking(),
            half_viewport: vec2(width, height) / 2.0,
            line_width: if is_aliased { line.width.round().max(1.0) } else { line.width }.min(EXPANDED_RANGE[1]),
            is_aliased,
            counter: 0.0,
            flat_values: None,
        }
    }

    fn emit(
        &self,
        emitter: &mut Emitter,
        primitive: &FetchedPrimitive,
        corners: &[Placed],
        rasterized: Rasterized,
        cull: Cull,
    ) -> Result<()> {
        if primitive.resets_stipple {
            emitter.counter = 0.0;
        }
        let polygon = &self.pipeline.polygon;
        let face =
            || if is_counter_clockwise(corners) == (polygon.front_face == CCW) { Cull::Front } else { Cull::Back };
        match *corners {
            [(vertex, _)] => emitter.point(&vertex),
            [start, end] => emitter.line([start, end]),
            _ if cull == face() => Ok(()),
            _ => {
                let value = |slot| (slot, primitive.vertices[primitive.provoking].get(slot));
                emitter.flat_values = (polygon.shade_model == FLAT)
                    .then(|| [Slot::COLOR, Slot::SECONDARY_COLOR, Slot::NORMAL].map(value));
                emitter.outline(corners, rasterized)
            }
        }
    }
}
