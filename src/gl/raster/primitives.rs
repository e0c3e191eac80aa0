//! Sends vertices in window coordinates to the device, with the shaders of this module.

use smallvec::SmallVec;
use tachylite_glsl::{Scalar, Stage};
use tachylite_shader::Attribute;
use tachylite_vulkan::{
    Draw, ImageView, Rect, Sampler, SamplerDescription, Topology, VertexAttribute, VertexBinding, VertexConversion,
    VertexFormat, VertexType,
};

use super::shaders::Shading;
use crate::draw::Provoking;
use crate::program::{ProgramDraw, Rasterized};
use crate::vertex::{Vector, vector};
use crate::{Context, Enum, Result};

const VECTOR_BYTES: usize = size_of::<Vector>();
/// Where `shaders/rectangle.vert` takes the scale from window to clip coordinates.
const WINDOW_SCALE_LOCATION: usize = 15;
/// Fragments are sent in batches of this many, which bounds the memory that they take.
const FRAGMENTS_PER_DRAW: usize = 16 * 1024;

/// The corners of the two triangles that cover a rectangle, from its own corner.
pub(super) fn triangle_corners(rect: Rect) -> [[u32; 2]; 6] {
    let Rect { width, height, .. } = rect;
    [[0, 0], [width, 0], [0, height], [0, height], [width, 0], [width, height]]
}

/// A fragment on its way to the program's fragment stage.
pub(super) struct Fragment {
    pub pixel: [i32; 2],
    pub depth: f32,
    pub color: [f32; 4],
}

impl Context {
    /// Whether the fragment stage gives each fragment its primary colour and does nothing else.
    pub(super) fn is_fragment_stage_plain(&mut self) -> Result<bool> {
        let reads = self.fixed_fragment_key().reads();
        let is_fixed = !self.has_programmable_stage(Stage::Fragment)?;
        Ok(is_fixed && reads.texture_coordinates == 0 && !reads.secondary_color && !reads.fog)
    }

    /// The checks of a command that makes fragments at the raster position. False if it is to make none.
    pub(super) fn can_draw_at_raster_position(&mut self, feedback_token: Enum) -> Result<bool> {
        if self.raster.position.is_valid {
            self.capture_raster(feedback_token)?;
        }
        Ok(self.raster.position.is_valid && self.is_rendering()?)
    }

    /// Draws with the raster position's secondary colour, distance and texture coordinates.
    pub(super) fn draw_fragments(&mut self, mut fragments: impl Iterator<Item = Fragment>) -> Result<()> {
        let position = &self.raster.position;
        let shared = [position.secondary_color, [position.distance; 4]].into_iter().chain(position.texture_coordinates);
        let constants: SmallVec<[[f32; 4]; 10]> = shared.collect();
        let mut vertices = Vec::new();
        loop {
            vertices.clear();
            for Fragment { pixel: [x, y], depth, color } in fragments.by_ref().take(FRAGMENTS_PER_DRAW) {
                vertices.extend([[x as f32 + 0.5, y as f32 + 0.5, depth, 1.0], color].map(vector));
            }
            if vertices.is_empty() {
                return Ok(());
            }
            self.begin_own_draw()?;
            self.draw_in_window(Shading::Fragments, &vertices, &constants, &[])?;
        }
    }

    /// Comes after `begin_own_draw`. The attributes that follow those of each vertex have the values of `constants`.
    pub(super) fn draw_in_window(
        &mut self,
        shading: Shading,
        vertices: &[Vector],
        constants: &[[f32; 4]],
        images: &[ImageView],
    ) -> Result<()> {
        if !self.select_program(shading.overrides())? {
            return Ok(());
        }
        let (topology, rasterized) = match shading {
            Shading::Fragments => (Topology::Points, Rasterized::Points),
            _ if shading.is_transfer() => (Topology::Triangles, Rasterized::Transfer),
            _ => (Topology::Triangles, Rasterized::Polygons),
        };
        let sampler = Sampler::new(&self.device, &SamplerDescription::default())?;
        let textures: SmallVec<[_; 2]> = images.iter().map(|image| (image, &sampler)).collect();
        self.bind_program(&ProgramDraw { rasterized, textures: &textures, ..ProgramDraw::default() })?;
        if shading == Shading::Fragments {
            // Sampling a texture can move its images, and with them an attachment.
            self.prepare_targets()?;
        }

        let width = shading.vertex_width();
        let mut shared = [[0.0; 4]; WINDOW_SCALE_LOCATION + 1];
        shared[width..][..constants.len()].copy_from_slice(constants);
        let [x_scale, y_scale] = self.targets().size.map(|size| 2.0 / size as f32);
        shared[WINDOW_SCALE_LOCATION] = [x_scale, y_scale, 0.0, 0.0];
        for (binding, bytes) in (0..).zip([bytemuck::cast_slice(vertices), bytemuck::cast_slice(&shared)]) {
            let slice = self.recorder.stream(bytes, VECTOR_BYTES as u32)?;
            self.recorder.set_vertex_buffer(binding, &slice.buffer, slice.offset);
        }
        self.set_window_vertex_layout(width);
        let count = (vertices.len() / width) as u32;
        if shading == Shading::Bitmap {
            let quads = self.bind_quad_indices(Provoking::Last, count)?;
            return Ok(self.recorder.draw_indexed(&quads)?);
        }
        Ok(self.recorder.draw(&Draw::new(topology, 0, count))?)
    }

    fn set_window_vertex_layout(&mut self, width: usize) {
        let integers = VertexFormat {
            component: VertexType::U32,
            conversion: VertexConversion::Integer,
            ..VertexFormat::floats(4)
        };
        let mut attributes = SmallVec::<[VertexAttribute; WINDOW_SCALE_LOCATION + 1]>::new();
        for input in &self.selected_program().layout.vertex_inputs {
            let Attribute::Generic(index) = input.attribute else { continue };
            attributes.push(VertexAttribute {
                location: input.location as u8,
                binding: u8::from(index as usize >= width),
                offset: (index as usize * VECTOR_BYTES) as u16,
                format: if input.scalar == Scalar::Float { VertexFormat::floats(4) } else { integers },
            });
        }
        let bindings = [width * VECTOR_BYTES, 0].map(|stride| VertexBinding { stride: stride as u32, divisor: 0 });
        self.recorder.set_vertex_layout(&attributes, &bindings);
    }
}
