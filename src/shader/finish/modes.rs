//! Declares the entry point, with the execution modes of its stage.

use rspirv::spirv::{BuiltIn, Capability, ExecutionMode, ExecutionModel, Word};
use tachylite_glsl::Stage;
use tachylite_glsl::ir::{Domain, GeometryLayout, Primitive, Spacing, TessellationLayout};

use super::{Editor, Plan, PortKind};

impl Editor {
    pub(super) fn declare_entry_point(&mut self, function: Word, plan: &Plan) {
        let interface = self.declare_ports(&plan.ports);
        let (model, capability) = match plan.stage {
            Stage::Vertex => (ExecutionModel::Vertex, Capability::Shader),
            Stage::TessellationControl => (ExecutionModel::TessellationControl, Capability::Tessellation),
            Stage::TessellationEvaluation => (ExecutionModel::TessellationEvaluation, Capability::Tessellation),
            Stage::Geometry => (ExecutionModel::Geometry, Capability::Geometry),
            Stage::Fragment => (ExecutionModel::Fragment, Capability::Shader),
            Stage::Compute => (ExecutionModel::GLCompute, Capability::Shader),
        };
        self.require(capability);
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
        if let Some(vertices) = plan.layout.patch_vertices {
            self.builder.execution_mode(function, ExecutionMode::OutputVertices, [vertices]);
        }
        if let Some(tessellation) = plan.layout.tessellation {
            self.declare_tessellation(function, tessellation);
        }
        if let Some(geometry) = plan.layout.geometry {
            self.declare_geometry(function, geometry);
        }
    }

    /// Pipelines put the domain's origin at the lower left, so the winding is GL's own.
    fn declare_tessellation(&mut self, function: Word, tessellation: TessellationLayout) {
        let domain = match tessellation.domain {
            Domain::Triangles => ExecutionMode::Triangles,
            Domain::Quads => ExecutionMode::Quads,
            Domain::Isolines => ExecutionMode::Isolines,
        };
        let spacing = match tessellation.spacing {
            Spacing::Equal => ExecutionMode::SpacingEqual,
            Spacing::FractionalEven => ExecutionMode::SpacingFractionalEven,
            Spacing::FractionalOdd => ExecutionMode::SpacingFractionalOdd,
        };
        let order = if tessellation.clockwise { ExecutionMode::VertexOrderCw } else { ExecutionMode::VertexOrderCcw };
        for mode in
            [domain, spacing, order].into_iter().chain(tessellation.point_mode.then_some(ExecutionMode::PointMode))
        {
            self.builder.execution_mode(function, mode, []);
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
        if geometry.streams > 1 {
            self.require(Capability::GeometryStreams);
        }
        self.builder.execution_mode(function, input, []);
        self.builder.execution_mode(function, output, []);
        // GL allows a maximum of no vertices, and Vulkan does not.
        self.builder.execution_mode(function, ExecutionMode::OutputVertices, [geometry.max_vertices.max(1)]);
        self.builder.execution_mode(function, ExecutionMode::Invocations, [geometry.invocations.max(1)]);
    }
}
