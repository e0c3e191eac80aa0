//! The stages that work on whole patches and primitives: their entry points, barriers and vertex streams.

use rspirv::spirv::{self, MemorySemantics, Op, Scope};
use tachylite_glsl::ir::{BuiltIn, Global, Storage};
use tachylite_glsl::{Stage, Type};

use super::Lowering;
use super::builder::Value;
use crate::finish::{Port, PortKind};
use crate::layout::LayerUniform;

/// The port that a global is, if it holds tessellation levels. A copy would not be shared between invocations.
pub(super) fn level_port(global: &Global) -> Option<Port> {
    let (Storage::Input(interface) | Storage::Output(interface)) = &global.storage else { return None };
    let built_in = match interface.built_in? {
        BuiltIn::TessLevelOuter => spirv::BuiltIn::TessLevelOuter,
        BuiltIn::TessLevelInner => spirv::BuiltIn::TessLevelInner,
        _ => return None,
    };
    Some(Port { is_output: matches!(global.storage, Storage::Output(_)), ..level_output(built_in) })
}

fn level_output(built_in: spirv::BuiltIn) -> Port {
    Port { patch: true, ..Port::output(PortKind::BuiltIn(built_in)) }
}

impl Lowering<'_> {
    pub(super) fn primitive_entry_point(&mut self) {
        for (own, given, ty) in [
            (BuiltIn::PrimitiveId, spirv::BuiltIn::PrimitiveId, Type::INT),
            (BuiltIn::InvocationId, spirv::BuiltIn::InvocationId, Type::INT),
            (BuiltIn::PatchVertices, spirv::BuiltIn::PatchVertices, Type::INT),
            (BuiltIn::TessCoord, spirv::BuiltIn::TessCoord, Type::VEC3),
        ] {
            self.provide(own, |this| this.read_built_in(given, &ty));
        }
        self.call_main();
        match self.module.stage {
            Stage::TessellationControl if self.layout.passes_patches_through() => self.write_default_levels(),
            Stage::TessellationEvaluation => self.call_deliver_vertex(0),
            _ => {}
        }
    }

    /// The vertices that a control stage gives each patch.
    pub(super) fn output_patch_vertices(&self) -> Option<u32> {
        let of_state = u32::from(self.key.patch_vertices).max(1);
        (self.module.stage == Stage::TessellationControl).then(|| self.module.layout.patch_vertices.unwrap_or(of_state))
    }

    fn write_default_levels(&mut self) {
        for (uniform, built_in) in [
            (LayerUniform::OuterLevels, spirv::BuiltIn::TessLevelOuter),
            (LayerUniform::InnerLevels, spirv::BuiltIn::TessLevelInner),
        ] {
            let vector = self.layer_uniform(uniform);
            let (levels, ty) = (self.builder.components(vector), Type::FLOAT.array(vector.size.into()));
            let array = self.builder.compose(&ty, &levels);
            self.builder.write_typed_port(level_output(built_in), &ty, array);
        }
    }

    /// In a control stage, the barrier itself makes outputs visible, and needs no memory semantics.
    pub(super) fn barrier(&mut self) {
        let operands = [Scope::Workgroup as u32, Scope::Invocation as u32, MemorySemantics::empty().bits()];
        let operands = operands.map(|operand| self.builder.uint(operand));
        self.builder.instruction(Op::ControlBarrier, &operands, &Type::Void);
    }

    pub(super) fn emit_vertex(&mut self, stream: u8) {
        if self.module.layout.geometry.is_some_and(|geometry| geometry.max_vertices > 0) {
            self.call_deliver_vertex(stream);
            self.stream_instruction(stream, Op::EmitVertex, Op::EmitStreamVertex);
        }
    }

    pub(super) fn end_primitive(&mut self, stream: u8) {
        self.stream_instruction(stream, Op::EndPrimitive, Op::EndStreamPrimitive);
    }

    /// SPIR-V has the plain instructions only for a stage with one stream.
    fn stream_instruction(&mut self, stream: u8, plain: Op, numbered: Op) {
        let number: Option<Value> = (self.streams() > 1).then(|| self.builder.uint(stream.into()));
        self.builder.instruction(if number.is_some() { numbered } else { plain }, number.as_slice(), &Type::Void);
    }

    /// A bit for each stream to which the stage delivers vertices.
    pub(super) fn streams(&self) -> u32 {
        match self.module.stage {
            Stage::Vertex | Stage::TessellationEvaluation => 1,
            _ => self.module.layout.geometry.map_or(0, |geometry| geometry.streams),
        }
    }
}
