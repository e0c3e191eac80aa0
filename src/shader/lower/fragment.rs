//! The fragment stage's entry point: built-in inputs, the tests that Vulkan lacks, and the colour outputs.
//!
//! The layer discards only after the shader has run, so that it never spoils the shader's derivatives.

use naga::{BinaryOperator, DerivativeAxis, MathFunction, RelationalFunction};
use rspirv::spirv;
use tachylite_glsl::ir::{BuiltIn, Interpolation};
use tachylite_glsl::{Scalar, Stage, Type};

use super::Lowering;
use super::builder::Value;
use crate::finish::{Port, PortKind};
use crate::key::{AlphaTest, KeyFlags};
use crate::layout::varyings::{LayerLocations, Row};
use crate::layout::{LayerUniform, color_rows};

impl Lowering<'_> {
    pub(super) fn fragment_entry_point(&mut self) {
        self.read_varyings();
        self.read_fragment_built_ins();
        self.read_sample_built_ins();
        self.replace_tex_coords();
        let coverage = self.key.has(KeyFlags::SMOOTH_POINTS).then(|| self.point_coverage());
        let mut rejections = self.rejections();
        rejections.extend(coverage.map(|coverage| self.builder.binary_number(BinaryOperator::LessEqual, coverage, 0)));

        self.call_main();

        for rejected in rejections {
            self.builder.discard_if(rejected);
        }
        self.write_colors(coverage);
        if let Some(depth) = self.load_output(BuiltIn::FragDepth) {
            let depth = self.builder.saturate(depth);
            self.builder.write_port(Port::output(PortKind::BuiltIn(spirv::BuiltIn::FragDepth)), depth);
        }
        if self.key.has(KeyFlags::MULTISAMPLE)
            && let Some(mask) = self.load_output(BuiltIn::SampleMask)
        {
            let port = Port::output(PortKind::BuiltIn(spirv::BuiltIn::SampleMask));
            self.builder.write_typed_port(port, &Type::INT.array(1), mask);
        }
    }

    fn read_fragment_built_ins(&mut self) {
        self.provide(BuiltIn::FragCoord, Self::frag_coord);
        self.provide(BuiltIn::PointCoord, Self::point_coord);
        self.provide(BuiltIn::FrontFacing, |this| this.read_built_in(spirv::BuiltIn::FrontFacing, &Type::BOOL));
        if !self.key.has(KeyFlags::POLYGON) {
            self.provide(BuiltIn::PrimitiveId, Self::primitive_id);
        }
        self.provide(BuiltIn::Layer, |this| this.read_built_in(spirv::BuiltIn::Layer, &Type::INT));
        self.provide(BuiltIn::ViewportIndex, |this| this.read_built_in(spirv::BuiltIn::ViewportIndex, &Type::INT));
        if let Some(depth) = self.output(BuiltIn::FragDepth) {
            // A path that writes no depth keeps the rasteriser's.
            let position = self.window_position();
            let z = self.builder.component(position, 2);
            self.store_global(depth, z);
        }
    }

    /// Without multisampling a fragment is its own only sample, and the shader runs once for it.
    fn read_sample_built_ins(&mut self) {
        let mask = |this: &mut Self, bits| {
            let word = this.builder.number(Scalar::Int, bits);
            this.builder.compose(&Type::INT.array(1), &[word])
        };
        self.provide(BuiltIn::NumSamples, |this| this.layer_uniform(LayerUniform::SampleCount));
        if !self.key.has(KeyFlags::MULTISAMPLE) {
            self.provide(BuiltIn::SampleMask, |this| mask(this, 1));
            return self.provide(BuiltIn::SamplePosition, |this| {
                let half = this.builder.float(0.5);
                this.builder.splat(half, 2)
            });
        }
        if self.module.layout.per_sample {
            // Naming it is what makes Vulkan shade each sample, even if the use that asked for that has no effect.
            self.read_built_in(spirv::BuiltIn::SampleId, &Type::INT);
        }
        self.provide(BuiltIn::SampleId, |this| this.read_built_in(spirv::BuiltIn::SampleId, &Type::INT));
        self.provide(BuiltIn::SamplePosition, |this| this.read_built_in(spirv::BuiltIn::SamplePosition, &Type::VEC2));
        self.provide(BuiltIn::SampleMask, |this| this.read_built_in(spirv::BuiltIn::SampleMask, &Type::INT.array(1)));
        if let Some(output) = self.output(BuiltIn::SampleMask) {
            let all = mask(self, -1);
            self.store_global(output, all);
        }
    }

    /// Images are stored bottom row first, so Vulkan's coordinates are already GL's.
    fn window_position(&mut self) -> Value {
        self.read_built_in(spirv::BuiltIn::FragCoord, &Type::VEC4)
    }

    fn frag_coord(&mut self) -> Value {
        let mut position = self.window_position();
        if self.module.layout.origin_upper_left {
            let (height, y) =
                (self.layer_uniform(LayerUniform::FramebufferHeight), self.builder.component(position, 1));
            let flipped = self.builder.subtract(height, y);
            position = self.builder.replace(position, 1, flipped);
        }
        if self.module.layout.pixel_center_integer {
            let shift = [0.5, 0.5, 0.0, 0.0].map(|component| self.builder.float(component));
            let shift = self.builder.vector(&shift);
            position = self.builder.subtract(position, shift);
        }
        position
    }

    /// What the host says of this fragment, if its point or line is drawn as triangles.
    fn expansion(&mut self) -> Option<Value> {
        let producer = self.layout.producer(Stage::Fragment).filter(|_| self.key.has(KeyFlags::EXPANDED))?;
        let port = Port::input(PortKind::at(producer.link.layer_locations(self.key).marks));
        let marks = self.builder.read_port(port, &Type::VEC4);
        Some(self.builder.slice(marks, 2, 2))
    }

    /// From the point's lower left corner.
    fn place_in_point(&mut self) -> Value {
        self.expansion().unwrap_or_else(|| self.read_built_in(spirv::BuiltIn::PointCoord, &Type::VEC2))
    }

    fn primitive_id(&mut self) -> Value {
        let id = self.read_built_in(spirv::BuiltIn::PrimitiveId, &Type::INT);
        if self.key.has(KeyFlags::QUADS) { self.builder.binary_number(BinaryOperator::Divide, id, 2) } else { id }
    }

    fn point_coord(&mut self) -> Value {
        let upwards = self.place_in_point();
        if self.key.has(KeyFlags::POINT_ORIGIN_LOWER_LEFT) {
            return upwards;
        }
        let t = self.builder.component(upwards, 1);
        let downwards = self.builder.scale(t, -1.0, 1.0);
        self.builder.replace(upwards, 1, downwards)
    }

    fn replace_tex_coords(&mut self) {
        let (units, Some(global)) = (self.key.coord_replace, self.input(BuiltIn::TexCoord)) else { return };
        for index in (0..8).filter(|unit| units & (1 << unit) != 0) {
            let parts = [self.point_coord(), self.builder.float(0.0), self.builder.float(1.0)];
            let value = self.builder.vector(&parts);
            self.store_row(Row::new(global, index, &Type::VEC4), value);
        }
    }

    /// How much of this pixel a round point covers. Its square is one pixel wider than the point.
    fn point_coverage(&mut self) -> Value {
        let coordinate = self.place_in_point();
        let builder = &mut self.builder;
        let from_center = builder.scale(coordinate, 1.0, -0.5);
        let distance = builder.typed_math(MathFunction::Length, &[from_center], &Type::FLOAT);
        let margin = builder.scale(distance, -1.0, 0.5);
        let s = builder.component(coordinate, 0);
        let pixel = builder.derivative(DerivativeAxis::Width, s);
        let coverage = builder.divide(margin, pixel);
        builder.saturate(coverage)
    }

    /// The conditions under which this fragment should not have been rasterised.
    fn rejections(&mut self) -> Vec<Value> {
        let mut rejections = Vec::new();
        if self.key.has(KeyFlags::POLYGON_STIPPLE) {
            rejections.push(self.outside_polygon_stipple());
        }
        let Some(producer) = self.layout.producer(Stage::Fragment) else { return rejections };
        let LayerLocations { marks, line_start, clip_distances } = producer.link.layer_locations(self.key);
        if self.key.has(KeyFlags::HIDDEN_EDGES) {
            rejections.push(self.on_hidden_edge(marks));
        }
        if self.key.has(KeyFlags::LINE_STIPPLE) {
            rejections.push(self.outside_line_stipple(line_start));
        }
        let planes = self.key.clip_planes.count_ones();
        for group in 0..planes.div_ceil(4) {
            let ty = Type::vector(Scalar::Float, (planes - group * 4).min(4) as u8);
            let distances = self.builder.read_port(Port::input(PortKind::at(clip_distances + group)), &ty);
            let outside = self.builder.binary_number(BinaryOperator::Less, distances, 0);
            rejections.push(self.builder.relational(RelationalFunction::Any, outside));
        }
        rejections
    }

    fn outside_polygon_stipple(&mut self) -> Value {
        let position = self.window_position();
        let position = self.builder.slice(position, 0, 2);
        let pixel = self.builder.convert(position, Scalar::Uint);
        let in_pattern = self.builder.binary_number(BinaryOperator::And, pixel, 31);
        let [x, y] = [0, 1].map(|axis| self.builder.component(in_pattern, axis));
        let row = self.layer_uniform_element(LayerUniform::PolygonStipple, y);
        let bit = self.builder.binary_number(BinaryOperator::ExclusiveOr, x, 31);
        self.bit_is_clear(row, bit)
    }

    /// Counts fragments along the major axis, from the window position of the provoking vertex.
    fn length_along_line(&mut self, location: u32) -> Value {
        if let Some(counter) = self.expansion() {
            let [scaled, w] = [0, 1].map(|index| self.builder.component(counter, index));
            return self.builder.divide(scaled, w);
        }
        let position = self.window_position();
        let builder = &mut self.builder;
        let port = Port { interpolation: Interpolation::Flat, ..Port::input(PortKind::at(location)) };
        let (start, position) = (builder.read_port(port, &Type::VEC2), builder.slice(position, 0, 2));
        let offset = builder.subtract(position, start);
        let lengths = builder.math(MathFunction::Abs, [offset]);
        let lengths = [0, 1].map(|axis| builder.component(lengths, axis));
        builder.math(MathFunction::Max, lengths)
    }

    fn outside_line_stipple(&mut self, location: u32) -> Value {
        let (length, stipple) = (self.length_along_line(location), self.layer_uniform(LayerUniform::LineStipple));
        let builder = &mut self.builder;
        // From a vertex at a pixel's centre the lengths are whole, and rounding must not lower them.
        let length = builder.scale(length, 1.0, 1.0 / 64.0);
        let counter = builder.convert(length, Scalar::Uint);
        let [pattern, factor] = [0, 1].map(|index| builder.component(stipple, index));
        let step = builder.divide(counter, factor);
        let bit = builder.binary_number(BinaryOperator::And, step, 15);
        self.bit_is_clear(pattern, bit)
    }

    fn bit_is_clear(&mut self, word: Value, bit: Value) -> Value {
        let shifted = self.builder.binary(BinaryOperator::ShiftRight, word, bit);
        let lowest = self.builder.binary_number(BinaryOperator::And, shifted, 1);
        self.builder.binary_number(BinaryOperator::Equal, lowest, 0)
    }

    fn on_hidden_edge(&mut self, location: u32) -> Value {
        let builder = &mut self.builder;
        let edges = builder.read_port(Port::input(PortKind::at(location)), &Type::VEC4);
        let (size, change) =
            (builder.math(MathFunction::Abs, [edges]), builder.derivative(DerivativeAxis::Width, edges));
        let sum = builder.add(size, change);
        let stays_zero = builder.binary_number(BinaryOperator::Equal, sum, 0);
        builder.relational(RelationalFunction::Any, stays_zero)
    }

    fn write_colors(&mut self, coverage: Option<Value>) {
        for output in color_rows(self.module) {
            let mut color = self.load_color(output.row);
            if color.scalar == Scalar::Float {
                color = self.finish_color(color, coverage, output.buffers & 1 != 0 && !output.second_source);
            }
            if !output.second_source {
                let broadcast = if output.buffers & 1 != 0 { u8::MAX } else { 0 };
                let buffers = if self.key.has(KeyFlags::BROADCAST) { broadcast } else { output.buffers };
                let buffers = buffers & self.key.color_outputs;
                for location in (0..8).filter(|buffer| buffers & (1 << buffer) != 0) {
                    let color = match (self.key.resigned_outputs >> location & 1, color.scalar) {
                        (1, Scalar::Int) => self.builder.convert(color, Scalar::Uint),
                        (1, Scalar::Uint) => self.builder.convert(color, Scalar::Int),
                        _ => color,
                    };
                    self.builder.write_port(Port::output(PortKind::at(location)), color);
                }
            } else if self.key.has(KeyFlags::DUAL_SOURCE) {
                self.builder.write_port(Port::output(PortKind::SecondSource), color);
            }
        }
    }

    /// An output with four components, since Vulkan leaves missing ones undefined.
    fn load_color(&mut self, row: Row) -> Value {
        let mut parts = vec![self.load_row_of(row)];
        parts.extend((row.size..4).map(|index| self.builder.number(row.scalar, (index == 3).into())));
        self.builder.vector(&parts)
    }

    /// The steps between the shader and blending, in the order of GL 2.1 §3.12 and §4.1.
    fn finish_color(&mut self, mut color: Value, coverage: Option<Value>, is_tested: bool) -> Value {
        if self.key.has(KeyFlags::CLAMP_FRAGMENT_COLOR) {
            color = self.builder.saturate(color);
        } else if self.key.has(KeyFlags::CLAMP_SIGNED_COLOR) {
            let [least, most] = [-1.0, 1.0].map(|bound| self.builder.float(bound));
            color = self.builder.math(naga::MathFunction::Clamp, [color, least, most]);
        }
        if let Some(coverage) = coverage {
            let alpha = self.builder.component(color, 3);
            let covered = self.builder.multiply(alpha, coverage);
            color = self.builder.replace(color, 3, covered);
        }
        if self.key.has(KeyFlags::ALPHA_TO_ONE) {
            let one = self.builder.float(1.0);
            color = self.builder.replace(color, 3, one);
        }
        if is_tested {
            self.test_alpha(color);
        }
        color
    }

    fn test_alpha(&mut self, color: Value) {
        let failing = match self.key.alpha_test {
            AlphaTest::Always => return,
            AlphaTest::Never => {
                let always = self.builder.number(Scalar::Bool, 1);
                return self.builder.discard_if(always);
            }
            AlphaTest::Less => BinaryOperator::GreaterEqual,
            AlphaTest::Equal => BinaryOperator::NotEqual,
            AlphaTest::LessOrEqual => BinaryOperator::Greater,
            AlphaTest::Greater => BinaryOperator::LessEqual,
            AlphaTest::NotEqual => BinaryOperator::Equal,
            AlphaTest::GreaterOrEqual => BinaryOperator::Less,
        };
        let (alpha, reference) = (self.builder.component(color, 3), self.layer_uniform(LayerUniform::AlphaReference));
        let fails = self.builder.binary(failing, alpha, reference);
        self.builder.discard_if(fails);
    }
}
