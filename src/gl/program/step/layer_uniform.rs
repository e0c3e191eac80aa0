//! The values that a variant reads to carry out its key, and the state that each depends on.

use bytemuck::cast_slice;
use tachylite_shader::LayerUniform;

use crate::{Context, Dirty};

pub(super) fn dependencies(uniform: LayerUniform) -> Dirty {
    match uniform {
        LayerUniform::AlphaReference => Dirty::ALPHA_TEST | Dirty::VARIANT | Dirty::TARGETS,
        LayerUniform::ClipSpacePlane(_) => Dirty::CLIP_PLANES | Dirty::PROJECTION,
        LayerUniform::PointSize => Dirty::RASTER | Dirty::MULTISAMPLE | Dirty::TARGETS,
        LayerUniform::FramebufferHeight | LayerUniform::LastLayer | LayerUniform::SampleCount => Dirty::TARGETS,
        LayerUniform::OuterLevels | LayerUniform::InnerLevels => Dirty::PATCH,
        LayerUniform::Viewport => Dirty::VIEWPORT,
        LayerUniform::PolygonStipple => Dirty::POLYGON_STIPPLE,
        LayerUniform::LineStipple => Dirty::RASTER,
        LayerUniform::BorderColor(_) => Dirty::TEXTURES | Dirty::PROGRAM,
        LayerUniform::VertexIdOffset | LayerUniform::FirstInstance => Dirty::DRAW_IDS,
    }
}

impl Context {
    /// Gives the value's words to `write`.
    pub(super) fn layer_uniform(&self, uniform: LayerUniform, write: impl FnOnce(&[u32])) {
        let (step, pipeline) = (&self.program.step, &self.pipeline);
        match uniform {
            LayerUniform::AlphaReference => write(&[self.alpha_reference().to_bits()]),
            LayerUniform::ClipSpacePlane(index) => write(cast_slice(&self.clip_space_plane(index.into()).to_array())),
            LayerUniform::PointSize => write(cast_slice(&self.point_sizes())),
            LayerUniform::FramebufferHeight => write(&[(self.targets().size[1] as f32).to_bits()]),
            LayerUniform::LastLayer => write(&[self.targets().last_layer]),
            LayerUniform::SampleCount => write(&[self.targets().samples.max(1)]),
            LayerUniform::OuterLevels => write(cast_slice(&pipeline.patch.outer_levels)),
            LayerUniform::InnerLevels => write(cast_slice(&pipeline.patch.inner_levels)),
            LayerUniform::Viewport => write(&pipeline.viewport.rectangles[0].map(f32::to_bits)),
            LayerUniform::PolygonStipple => write(&pipeline.polygon.stipple_pattern.map(u32::reverse_bits)),
            LayerUniform::LineStipple => write(&[pipeline.line.stipple_pattern.into(), pipeline.line.stipple_factor]),
            LayerUniform::BorderColor(binding) => {
                write(cast_slice(&step.resources.textures[binding as usize].border_color))
            }
            LayerUniform::VertexIdOffset => write(&[step.id_offsets.0 as u32]),
            LayerUniform::FirstInstance => write(&[step.id_offsets.1]),
        }
    }

    fn alpha_reference(&self) -> f32 {
        let reference = self.pipeline.color.alpha_reference;
        if self.clamps_fragment_color() { reference.clamp(0.0, 1.0) } else { reference }
    }

    /// The size of the state, and the least and greatest size (GL 2.1 §3.3).
    fn point_sizes(&self) -> [f32; 3] {
        if self.program.step.selection.overrides.vertex.is_some() {
            return [1.0; 3];
        }
        let point = &self.pipeline.point;
        let [device_least, device_greatest] = crate::draw::point_size_range(self.device.limits());
        let [least, greatest] =
            [point.minimum_size, point.maximum_size].map(|size| size.max(device_least).min(device_greatest));
        let size = point.size.max(least).min(greatest);
        // Vulkan draws every point as a sprite, which covers the same pixels as a plain point if its size is whole.
        let is_plain = !(point.sprite || point.smooth || self.is_multisampling());
        [if is_plain { size.round().max(1.0) } else { size }, least, greatest]
    }
}
