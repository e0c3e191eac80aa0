//! Delivers one vertex: its varyings and, before the rasteriser, its position, point size and clip distances.

use naga::MathFunction;
use rspirv::spirv;
use tachylite_glsl::ir::{BuiltIn, UniformSource};
use tachylite_glsl::{Scalar, Stage, StateUniform, Type};

use super::Lowering;
use super::builder::Value;
use crate::finish::{Port, PortKind};
use crate::key::KeyFlags;
use crate::layout::{LayerUniform, Source};

/// What every device with more than one has. An index beyond them is undefined in GL, and invalid in Vulkan.
const VIEWPORTS: u32 = 16;

fn built_in_output(built_in: spirv::BuiltIn) -> Port {
    Port::output(PortKind::BuiltIn(built_in))
}

impl Lowering<'_> {
    pub(super) fn write_vertex_outputs(&mut self, stream: u8) {
        self.write_varyings(stream);
        if !self.layout.feeds_rasterizer(self.module.stage) {
            return;
        }
        if stream != 0 {
            // Vulkan wants a size even of a stage that never emits to the first stream.
            if self.key.has(KeyFlags::POINTS) {
                self.write_point_size();
            }
            return;
        }
        let position = self.load_output(BuiltIn::Position).unwrap_or_else(|| self.builder.zero(&Type::VEC4));
        let point_size = self.key.has(KeyFlags::POINTS).then(|| self.write_point_size());
        let moved = if self.key.has(KeyFlags::EXPANDED) { self.expanded(position, point_size) } else { position };
        self.write_position(moved);
        if self.key.clip_planes != 0 {
            self.write_clip_distances(position);
        }
        self.write_layer_varyings(position);
        if self.module.stage == Stage::Geometry {
            self.write_primitive_outputs();
        }
    }

    fn write_primitive_outputs(&mut self) {
        if let Some(layer) = self.load_output(BuiltIn::Layer) {
            // GL ignores the layer where the framebuffer has none. Vulkan leaves one beyond the last undefined.
            let (layer, last) =
                (self.builder.bitcast(layer, Scalar::Uint), self.layer_uniform(LayerUniform::LastLayer));
            let layer = self.builder.math(MathFunction::Min, [layer, last]);
            self.builder.write_port(built_in_output(spirv::BuiltIn::Layer), layer);
        }
        if let Some(viewport) = self.load_output(BuiltIn::ViewportIndex) {
            let viewport = self.builder.clamp_index(viewport, VIEWPORTS);
            self.builder.write_port(built_in_output(spirv::BuiltIn::ViewportIndex), viewport);
        }
        // Vulkan requires a geometry stage to write the number that the fragment stage reads.
        let is_read = self.layout.stage(Stage::Fragment).is_some_and(|next| next.module.reads(BuiltIn::PrimitiveId));
        if is_read {
            let own = self.load_output(BuiltIn::PrimitiveId);
            let id = own.unwrap_or_else(|| self.read_built_in(spirv::BuiltIn::PrimitiveId, &Type::INT));
            self.builder.write_port(built_in_output(spirv::BuiltIn::PrimitiveId), id);
        }
    }

    fn write_position(&mut self, mut position: Value) {
        let builder = &mut self.builder;
        if self.key.has(KeyFlags::REMAP_DEPTH) {
            let (z, w, half) = (builder.component(position, 2), builder.component(position, 3), builder.float(0.5));
            let sum = builder.add(z, w);
            let depth = builder.multiply(sum, half);
            position = builder.replace(position, 2, depth);
        }
        // Programs draw the same geometry in several passes and variants, and count on equal depths.
        builder.write_port(Port { invariant: true, ..built_in_output(spirv::BuiltIn::Position) }, position);
    }

    fn write_point_size(&mut self) -> Value {
        let state = self.layer_uniform(LayerUniform::PointSize);
        let [mut size, least, greatest] = [0, 1, 2].map(|index| self.builder.component(state, index));
        if self.key.has(KeyFlags::PROGRAM_POINT_SIZE)
            && let Some(own) = self.load_output(BuiltIn::PointSize)
        {
            let raised = self.builder.math(MathFunction::Max, [own, least]);
            size = self.builder.math(MathFunction::Min, [raised, greatest]);
        }
        if self.key.has(KeyFlags::SMOOTH_POINTS) {
            // Room for the pixels that the rim partly covers.
            size = self.builder.scale(size, 1.0, 1.0);
        }
        self.builder.write_port(built_in_output(spirv::BuiltIn::PointSize), size);
        size
    }

    fn marks(&mut self) -> Value {
        self.builder.read_port(Port::input(PortKind::at(self.layout.vertex_inputs.len() as u32)), &Type::VEC4)
    }

    /// Moves the position to a corner of its point or line.
    fn expanded(&mut self, mut position: Value, point_size: Option<Value>) -> Value {
        let (marks, viewport) = (self.marks(), self.layer_uniform(LayerUniform::Viewport));
        let builder = &mut self.builder;
        let w = builder.component(position, 3);
        let unit = point_size.map_or(w, |size| builder.multiply(size, w));
        let unit = builder.add(unit, unit);
        for axis in 0..2 {
            let (pixels, extent) = (builder.component(marks, axis), builder.component(viewport, 2 + axis));
            let (share, start) = (builder.divide(pixels, extent), builder.component(position, axis));
            let offset = builder.multiply(share, unit);
            let moved = builder.add(start, offset);
            position = builder.replace(position, axis, moved);
        }
        position
    }

    /// Writes the distances to the enabled planes, side by side.
    fn write_clip_distances(&mut self, position: Value) {
        let planes = self.key.clip_planes;
        let distances: Vec<Value> = (0..8)
            .filter(|plane| planes & (1 << plane) != 0)
            .map(|plane| self.clip_distance(plane, position))
            .collect();
        if self.layout.target.clip_distances {
            let ty = Type::FLOAT.array(distances.len() as u32);
            let all = self.builder.compose(&ty, &distances);
            return self.builder.write_typed_port(built_in_output(spirv::BuiltIn::ClipDistance), &ty, all);
        }
        let first = self.stage.link.layer_locations(self.key).clip_distances;
        for (location, group) in (first..).zip(distances.chunks(4)) {
            let group = self.builder.vector(group);
            self.builder.write_port(Port::output(PortKind::at(location)), group);
        }
    }

    fn clip_distance(&mut self, plane: u8, position: Value) -> Value {
        if let Some(distances) = self.load_output(BuiltIn::ClipDistance) {
            return self.builder.extract(distances, plane.into(), &Type::FLOAT);
        }
        let stand_in = self.module.layout.position_is_clip_vertex.then_some(position);
        let (vertex, source) = match self.load_output(BuiltIn::ClipVertex).or(stand_in) {
            Some(vertex) => (vertex, Source::Uniform(UniformSource::State(StateUniform::ClipPlane(plane)))),
            None => (position, Source::Layer(LayerUniform::ClipSpacePlane(plane))),
        };
        let equation = self.added_uniform(source, &Type::VEC4);
        self.builder.typed_math(MathFunction::Dot, &[vertex, equation], &Type::FLOAT)
    }

    fn write_layer_varyings(&mut self, position: Value) {
        let locations = self.stage.link.layer_locations(self.key);
        if self.key.has_marks() {
            let marks = self.marks();
            self.builder.write_port(Port::output(PortKind::at(locations.marks)), marks);
        }
        if self.key.has(KeyFlags::LINE_STIPPLE) {
            let viewport = self.layer_uniform(LayerUniform::Viewport);
            let builder = &mut self.builder;
            let (origin, size) = (builder.slice(viewport, 0, 2), builder.slice(viewport, 2, 2));
            let (xy, w) = (builder.slice(position, 0, 2), builder.component(position, 3));
            let device = builder.divide(xy, w);
            let fraction = builder.scale(device, 0.5, 0.5);
            let offset = builder.multiply(fraction, size);
            let window = builder.add(origin, offset);
            builder.write_port(Port::output(PortKind::at(locations.line_start)), window);
        }
    }
}
