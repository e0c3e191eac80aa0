//! Running the vertex stage on the host.

use std::sync::Arc;

use glam::Vec4;
use tachylite_glsl::ir::BuiltIn;
use tachylite_glsl::{Interpreter, VertexInput};
use tachylite_shader::Attribute;

use crate::draw::slot_of;
use crate::enums::ZERO_TO_ONE;
use crate::limits::CLIP_PLANES;
use crate::program::{Combination, InternalShader, Overrides};
use crate::vertex::{DEFAULT_FLOATS, Slot, vector};
use crate::{Context, GlError, Result};

/// The fixed vertex stage computes only what the next stage reads, so one of these stands in for that.
pub(super) static READS_NOTHING: InternalShader = InternalShader { name: "position-reader", source: "void main() {}" };
pub(crate) static READS_EVERYTHING: InternalShader =
    InternalShader { name: "varying-reader", source: include_str!("../../../shaders/read_varyings.frag") };

/// The view volume's planes come first, in the order left, right, bottom, top, near, far.
const VOLUME_PLANES: usize = 6;

/// The current vertex stage, with the uniforms that it had when it was made.
pub(crate) struct HostVertexStage {
    interpreter: Interpreter,
    combination: Arc<Combination>,
}

/// What clipping, selection and feedback need of a vertex.
#[derive(Clone, Copy)]
pub(super) struct ProcessedVertex {
    /// In clip coordinates.
    pub position: Vec4,
    /// How far inside each plane it is.
    pub distances: [f32; Self::PLANES],
    /// By facing.
    pub colors: [Vec4; 2],
    pub texture_coordinates: Vec4,
}

impl ProcessedVertex {
    pub const PLANES: usize = VOLUME_PLANES + CLIP_PLANES;

    pub fn is_inside(&self, plane: usize) -> bool {
        self.distances[plane] >= 0.0
    }

    pub fn is_visible(&self) -> bool {
        (0..Self::PLANES).all(|plane| self.is_inside(plane))
    }

    pub fn towards(&self, other: &Self, share: f32) -> Self {
        let distance = |plane: usize| self.distances[plane] + share * (other.distances[plane] - self.distances[plane]);
        Self {
            position: self.position.lerp(other.position, share),
            distances: std::array::from_fn(distance),
            colors: [0, 1].map(|facing| self.colors[facing].lerp(other.colors[facing], share)),
            texture_coordinates: self.texture_coordinates.lerp(other.texture_coordinates, share),
        }
    }
}

impl HostVertexStage {
    pub fn is_fixed(&self) -> bool {
        self.combination.has_fixed_vertex_stage
    }

    pub fn run(&mut self, instance: u32, value: impl Fn(Slot) -> [f32; 4]) -> Result<()> {
        let finished = self.interpreter.run(&|input| match Attribute::of(input) {
            Some(attribute) => vector(value(slot_of(attribute, &self.combination))),
            None if input == VertexInput::BuiltIn(BuiltIn::InstanceId) => [instance; 4],
            None => [0; 4],
        });
        if finished { Ok(()) } else { Err(GlError::invalid_operation("the vertex shader runs for too long")) }
    }

    /// From the last run.
    pub fn output(&self, built_in: BuiltIn, element: usize) -> Vec4 {
        self.interpreter.output(built_in, element).unwrap_or(DEFAULT_FLOATS).into()
    }
}

impl Context {
    /// Selects the stages, with `reader` as the fragment stage. `None` if there is no vertex stage.
    pub(crate) fn host_vertex_stage(&mut self, reader: &'static InternalShader) -> Result<Option<HostVertexStage>> {
        if !self.select_program(Overrides { vertex: None, fragment: Some(reader) })? {
            return Ok(None);
        }
        self.selected_vertex_stage().map(Some)
    }

    pub(crate) fn selected_vertex_stage(&mut self) -> Result<HostVertexStage> {
        Ok(HostVertexStage { interpreter: self.vertex_interpreter()?, combination: self.selected_program().clone() })
    }

    /// How far the stage's last vertex is inside each user clip plane. It is inside those that are off.
    pub(crate) fn user_plane_distances(&self, stage: &HostVertexStage) -> [f32; CLIP_PLANES] {
        let (transform, output) =
            (&self.fixed.transform, |built_in, element| stage.interpreter.output(built_in, element));
        std::array::from_fn(|plane| match (output(BuiltIn::ClipDistance, plane), output(BuiltIn::ClipVertex, 0)) {
            _ if !transform.clip_planes_enabled[plane] => 0.0,
            (Some([distance, ..]), _) => distance,
            (None, Some(eye)) => transform.clip_planes[plane].dot(eye.into()),
            (None, None) => self.clip_space_plane(plane).dot(stage.output(BuiltIn::Position, 0)),
        })
    }

    pub(super) fn plane_distances(&self, stage: &HostVertexStage) -> [f32; ProcessedVertex::PLANES] {
        let ([x, y, z, w], viewport) = (stage.output(BuiltIn::Position, 0).into(), &self.pipeline.viewport);
        let [near, far] = match viewport.clip_depth_mode {
            _ if viewport.depth_clamp => [0.0; 2],
            ZERO_TO_ONE => [z, w - z],
            _ => [w + z, w - z],
        };
        let mut distances = [0.0; ProcessedVertex::PLANES];
        distances[..VOLUME_PLANES].copy_from_slice(&[w + x, w - x, w + y, w - y, near, far]);
        distances[VOLUME_PLANES..].copy_from_slice(&self.user_plane_distances(stage));
        distances
    }
}
