//! The state that a pipeline is compiled for.
//!
//! Each key is a compile, so whatever is dynamic on the device or cannot matter is reset to its default.

use smallvec::SmallVec;

use super::PassFormats;
use crate::{
    BlendState, Cull, DepthStencilState, Features, LineMode, MultisampleState, PolygonMode, RasterState, StencilFace,
    Topology, VertexAttribute, VertexBinding,
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub attributes: SmallVec<[VertexAttribute; 8]>,
    pub bindings: SmallVec<[VertexBinding; 8]>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PipelineKey {
    pub formats: PassFormats,
    pub topology: Topology,
    pub restart: bool,
    /// 0 unless the topology is patches.
    pub patch_size: u32,
    pub raster: RasterState,
    pub multisample: MultisampleState,
    pub depth_stencil: DepthStencilState,
    pub blend: BlendState,
    pub vertex: VertexLayout,
}

impl RasterState {
    /// Without what the device lacks.
    #[inline]
    pub(crate) fn within(self, features: Features) -> Self {
        Self {
            polygon_mode: if features.contains(Features::FILL_MODES) { self.polygon_mode } else { PolygonMode::Fill },
            depth_clamp: self.depth_clamp && features.contains(Features::DEPTH_CLAMP),
            provoking_last: self.provoking_last && features.contains(Features::PROVOKING_VERTEX),
            negative_one_to_one: self.negative_one_to_one && features.contains(Features::DEPTH_CLIP_CONTROL),
            ..self
        }
    }
}

impl PipelineKey {
    /// `changes_primitives` is true if a shader stage decides what is rasterized.
    pub fn normalize(&mut self, features: Features, changes_primitives: bool) {
        self.normalize_lines(features, changes_primitives);
        if self.formats.samples == 1 {
            self.multisample = MultisampleState::default();
        }
        self.multisample.alpha_to_one &= features.contains(Features::ALPHA_TO_ONE);
        let shaded = self.multisample.shaded_samples.min(self.formats.samples);
        self.multisample.shaded_samples =
            if shaded > 1 && features.contains(Features::SAMPLE_SHADING) { shaded } else { 0 };
        if self.topology != Topology::Patches {
            self.patch_size = 0;
        }
        for face in [&mut self.depth_stencil.front, &mut self.depth_stencil.back] {
            *face = StencilFace { reference: 0, compare_mask: 0, write_mask: 0, ..*face };
        }
        if features.contains(Features::DYNAMIC_STATE_2) {
            (self.raster.depth_bias, self.raster.discard, self.restart) = (false, false, false);
        }
        if features.contains(Features::DYNAMIC_STATE) {
            (self.raster.cull, self.raster.front_clockwise) = (Cull::None, false);
            self.depth_stencil = DepthStencilState::default();
            // A topology is dynamic within its class. Strips stand for the class, since they allow restart.
            self.topology = match self.topology {
                Topology::Lines => Topology::LineStrip,
                Topology::Triangles | Topology::TriangleFan => Topology::TriangleStrip,
                other => other,
            };
        }
        if features.contains(Features::DYNAMIC_BLEND) {
            self.blend.targets = Default::default();
        }
    }

    fn normalize_lines(&mut self, features: Features, changes_primitives: bool) {
        use Topology::*;
        let raster = &mut self.raster;
        let draws_lines = match self.topology {
            _ if changes_primitives => true,
            Points => false,
            Lines | LineStrip | LinesAdjacency | LineStripAdjacency => true,
            _ => raster.polygon_mode == PolygonMode::Line,
        };
        // Only rectangular lines can be multisampled, and a driver may apply the mode to other primitives too.
        let needs_samples = self.formats.samples > 1 && (changes_primitives || self.multisample != Default::default());
        if !draws_lines || needs_samples {
            raster.line_mode = LineMode::Rectangular;
        }
        raster.line_stipple &= draws_lines && features.contains(Features::LINE_STIPPLE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Compare;

    fn normalized(features: Features, change: impl FnOnce(&mut PipelineKey)) -> PipelineKey {
        let mut key = PipelineKey::default();
        change(&mut key);
        key.normalize(features, false);
        key
    }

    #[test]
    fn dynamic_state_is_not_part_of_the_key() {
        let change = |key: &mut PipelineKey| {
            key.raster.cull = Cull::Back;
            key.depth_stencil.depth_compare = Compare::Less;
            key.topology = Topology::TriangleFan;
        };
        assert_eq!(normalized(Features::all(), change), normalized(Features::all(), |_| ()));
        assert_ne!(normalized(Features::empty(), change), normalized(Features::empty(), |_| ()));
    }

    #[test]
    fn line_state_does_not_split_triangle_pipelines() {
        let change = |key: &mut PipelineKey| (key.raster.line_mode, key.raster.line_stipple) = (LineMode::Smooth, true);
        assert_eq!(normalized(Features::all(), change), normalized(Features::all(), |_| ()));
    }
}
