//! Turns private globals into a stage's inputs and outputs.

use rspirv::dr::Operand;
use rspirv::spirv::{BuiltIn, Capability, Decoration, StorageClass, Word};
use rustc_hash::FxHashMap;
use tachylite_glsl::Stage;
use tachylite_glsl::ir::{Interpolation, Sampling};

use super::Editor;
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
    pub patch: bool,
    pub stream: u8,
    pub recording: Option<Recording>,
}

impl Port {
    pub fn input(kind: PortKind) -> Port {
        let (interpolation, sampling) = (Interpolation::Smooth, Sampling::Center);
        Port {
            is_output: false,
            kind,
            interpolation,
            sampling,
            invariant: false,
            patch: false,
            stream: 0,
            recording: None,
        }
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
    /// Declares each port's variable anew, in its own storage class, and returns their ids.
    pub(super) fn declare_ports(&mut self, ports: &[(usize, Port)]) -> Vec<Word> {
        let class = |port: &Port| if port.is_output { StorageClass::Output } else { StorageClass::Input };
        self.classes.extend(ports.iter().map(|(index, port)| (self.variables[*index], class(port))));
        let mut types = FxHashMap::default();
        self.builder.module_mut().types_global_values.retain(|value| {
            let port = value.result_id.filter(|id| self.classes.contains_key(id));
            types.extend(port.zip(value.result_type));
            port.is_none()
        });
        let declare = |(index, port): &(usize, Port)| {
            let id = self.variables[*index];
            let pointer = self.builder.type_pointer(None, class(port), self.pointees[&types[&id]]);
            self.builder.variable(pointer, Some(id), class(port), None);
            self.decorate_place(id, port.kind);
            self.decorate_qualifiers(id, port);
            id
        };
        ports.iter().map(declare).collect()
    }

    pub(super) fn decorate_number(&mut self, id: Word, decoration: Decoration, number: u32) {
        self.builder.decorate(id, decoration, [Operand::LiteralBit32(number)]);
    }

    fn decorate_place(&mut self, id: Word, kind: PortKind) {
        match kind {
            PortKind::BuiltIn(built_in) => {
                self.builder.decorate(id, Decoration::BuiltIn, [Operand::BuiltIn(built_in)]);
                self.require(capability_for(built_in, self.stage));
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
            (port.patch, Decoration::Patch),
        ];
        for (_, decoration) in qualifiers.into_iter().filter(|&(present, _)| present) {
            self.builder.decorate(id, decoration, []);
        }
        if port.sampling == Sampling::Sample {
            self.require(Capability::SampleRateShading);
        }
        if port.stream != 0 {
            self.decorate_number(id, Decoration::Stream, port.stream.into());
        }
        if let Some(recording) = port.recording {
            self.decorate_number(id, Decoration::XfbBuffer, recording.buffer);
            self.decorate_number(id, Decoration::XfbStride, recording.stride);
            self.decorate_number(id, Decoration::Offset, recording.offset);
        }
    }
}

fn capability_for(built_in: BuiltIn, stage: Stage) -> Capability {
    match (built_in, stage) {
        (BuiltIn::ClipDistance, _) => Capability::ClipDistance,
        (BuiltIn::PrimitiveId | BuiltIn::Layer, Stage::Fragment) => Capability::Geometry,
        (BuiltIn::PointSize, Stage::Geometry) => Capability::GeometryPointSize,
        (BuiltIn::PointSize, Stage::TessellationEvaluation) => Capability::TessellationPointSize,
        (BuiltIn::ViewportIndex, _) => Capability::MultiViewport,
        (BuiltIn::SampleId | BuiltIn::SamplePosition, _) => Capability::SampleRateShading,
        (BuiltIn::BaseInstance, _) => Capability::DrawParameters,
        _ => Capability::Shader,
    }
}
