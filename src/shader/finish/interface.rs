//! Turns private globals into a stage's inputs and outputs, and declares its entry point.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{BuiltIn, Capability, Decoration, ExecutionMode, ExecutionModel, Op, StorageClass, Word};
use rustc_hash::FxHashMap;
use tachylite_glsl::Stage;
use tachylite_glsl::ir::{GeometryLayout, Interpolation, Primitive, Sampling};

use super::{Editor, Plan, id_operand};
use crate::layout::varyings::Recording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PortKind {
    BuiltIn(BuiltIn),
    Location {
        location: u32,
        component: u8,
    },
    /// The second source of blending.
    SecondSource,
}

/// One variable of a stage's interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    pub is_output: bool,
    pub kind: PortKind,
    pub interpolation: Interpolation,
    pub sampling: Sampling,
    pub invariant: bool,
    pub recording: Option<Recording>,
}

impl Port {
    pub fn input(kind: PortKind) -> Port {
        let (interpolation, sampling) = (Interpolation::Smooth, Sampling::Center);
        Port { is_output: false, kind, interpolation, sampling, invariant: false, recording: None }
    }

    pub fn output(kind: PortKind) -> Port {
        Port { is_output: true, ..Port::input(kind) }
    }
}

impl PortKind {
    /// From the first component of a location.
    pub fn at(location: u32) -> PortKind {
        PortKind::Location { location, component: 0 }
    }
}

impl Editor {
    pub(super) fn declare_entry_point(&mut self, function: Word, plan: &Plan) {
        let interface = self.declare_ports(&plan.ports);
        let model = match plan.stage {
            Stage::Vertex => ExecutionModel::Vertex,
            Stage::TessellationControl => ExecutionModel::TessellationControl,
            Stage::TessellationEvaluation => ExecutionModel::TessellationEvaluation,
            Stage::Geometry => ExecutionModel::Geometry,
            Stage::Fragment => ExecutionModel::Fragment,
            Stage::Compute => ExecutionModel::GLCompute,
        };
        self.builder.entry_point(model, function, "main", interface);
        let ports = || plan.ports.iter().map(|(_, port)| port);
        if plan.stage == Stage::Fragment {
            self.builder.execution_mode(function, ExecutionMode::OriginUpperLeft, []);
        }
        if ports().any(|port| port.kind == PortKind::BuiltIn(BuiltIn::FragDepth)) {
            self.builder.execution_mode(function, ExecutionMode::DepthReplacing, []);
        }
        if ports().any(|port| port.recording.is_some()) {
            self.require(Capability::TransformFeedback);
            self.builder.execution_mode(function, ExecutionMode::Xfb, []);
        }
        if let Some(geometry) = plan.geometry {
            self.declare_geometry(function, geometry);
        }
    }

    fn declare_geometry(&mut self, function: Word, geometry: GeometryLayout) {
        let input = match geometry.input {
            Primitive::Points => ExecutionMode::InputPoints,
            Primitive::Lines | Primitive::LineStrip => ExecutionMode::InputLines,
            Primitive::LinesAdjacency => ExecutionMode::InputLinesAdjacency,
            Primitive::Triangles | Primitive::TriangleStrip => ExecutionMode::Triangles,
            Primitive::TrianglesAdjacency => ExecutionMode::InputTrianglesAdjacency,
        };
        let output = match geometry.output {
            Primitive::Points => ExecutionMode::OutputPoints,
            Primitive::LineStrip => ExecutionMode::OutputLineStrip,
            _ => ExecutionMode::OutputTriangleStrip,
        };
        self.require(Capability::Geometry);
        self.builder.execution_mode(function, input, []);
        self.builder.execution_mode(function, output, []);
        // GL allows a maximum of no vertices, and Vulkan does not.
        self.builder.execution_mode(function, ExecutionMode::OutputVertices, [geometry.max_vertices.max(1)]);
        self.builder.execution_mode(function, ExecutionMode::Invocations, [geometry.invocations.max(1)]);
    }

    /// Declares each port's variable anew, in its own storage class, and returns their ids.
    fn declare_ports(&mut self, ports: &[(usize, Port)]) -> Vec<Word> {
        let values = &mut self.builder.module_mut().types_global_values;
        let is = |op| move |value: &&Instruction| value.class.opcode == op;
        let pointees: FxHashMap<_, _> =
            values.iter().filter(is(Op::TypePointer)).map(|ty| (ty.result_id, id_operand(ty, 1))).collect();
        let variables: Vec<_> = (values.iter().filter(is(Op::Variable)))
            .map(|variable| (variable.result_id.unwrap_or_default(), pointees[&variable.result_type]))
            .collect();
        let interface: Vec<Word> = ports.iter().map(|&(index, _)| variables[index].0).collect();
        values.retain(|value| value.class.opcode != Op::Variable || !interface.contains(&value.result_id.unwrap_or(0)));
        for (index, port) in ports {
            let (id, pointee) = variables[*index];
            let class = if port.is_output { StorageClass::Output } else { StorageClass::Input };
            let pointer = self.builder.type_pointer(None, class, pointee);
            self.builder.variable(pointer, Some(id), class, None);
            self.decorate_place(id, port.kind);
            self.decorate_qualifiers(id, port);
        }
        interface
    }

    pub(super) fn decorate_number(&mut self, id: Word, decoration: Decoration, number: u32) {
        self.builder.decorate(id, decoration, [Operand::LiteralBit32(number)]);
    }

    fn decorate_place(&mut self, id: Word, kind: PortKind) {
        match kind {
            PortKind::BuiltIn(built_in) => {
                self.builder.decorate(id, Decoration::BuiltIn, [Operand::BuiltIn(built_in)]);
                match built_in {
                    BuiltIn::ClipDistance => self.require(Capability::ClipDistance),
                    BuiltIn::PrimitiveId | BuiltIn::Layer => self.require(Capability::Geometry),
                    BuiltIn::PointSize if self.stage == Stage::Geometry => self.require(Capability::GeometryPointSize),
                    _ => {}
                }
            }
            PortKind::Location { location, component } => {
                self.decorate_number(id, Decoration::Location, location);
                if component != 0 {
                    self.decorate_number(id, Decoration::Component, component.into());
                }
            }
            PortKind::SecondSource => {
                self.decorate_number(id, Decoration::Location, 0);
                self.decorate_number(id, Decoration::Index, 1);
            }
        }
    }

    fn decorate_qualifiers(&mut self, id: Word, port: &Port) {
        let qualifiers = [
            (port.interpolation == Interpolation::Flat, Decoration::Flat),
            (port.interpolation == Interpolation::NoPerspective, Decoration::NoPerspective),
            (port.sampling == Sampling::Centroid, Decoration::Centroid),
            (port.sampling == Sampling::Sample, Decoration::Sample),
            (port.invariant, Decoration::Invariant),
        ];
        for (_, decoration) in qualifiers.into_iter().filter(|&(present, _)| present) {
            self.builder.decorate(id, decoration, []);
        }
        if port.sampling == Sampling::Sample {
            self.require(Capability::SampleRateShading);
        }
        if let Some(recording) = port.recording {
            self.decorate_number(id, Decoration::XfbBuffer, recording.buffer);
            self.decorate_number(id, Decoration::XfbStride, recording.stride);
            self.decorate_number(id, Decoration::Offset, recording.offset);
        }
    }
}
