//! What the context tells the compiler and the linker: its API, extensions and limits.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::types::Stage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Api {
    Compatibility,
    Core,
    Es,
}

/// A language version: `number` is 120 for GLSL 1.20.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Version {
    pub number: u16,
    pub es: bool,
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "GLSL {}{}.{:02}", if self.es { "ES " } else { "" }, self.number / 100, self.number % 100)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub api: Api,
    /// The highest desktop version accepted, such as 330, or 0 for none.
    pub max_version: u16,
    /// The highest ES version accepted: 0, 100 or 300.
    pub max_es_version: u16,
    pub extensions: Extensions,
    pub limits: Limits,
    /// Refuse what the specification refuses, even where its meaning is plain. ES shaders are always strict.
    pub strict: bool,
}

impl Default for Options {
    /// Everything that the compiler knows.
    fn default() -> Options {
        Options {
            api: Api::Compatibility,
            max_version: 410,
            max_es_version: 300,
            extensions: Extensions::all(),
            limits: Limits::default(),
            strict: true,
        }
    }
}

bitflags::bitflags! {
    /// The extensions that change the language.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Extensions: u64 {
        const ARB_draw_buffers = 1 << 0;
        const ARB_texture_rectangle = 1 << 1;
        const ARB_shader_texture_lod = 1 << 2;
        const ARB_fragment_coord_conventions = 1 << 3;
        const ARB_draw_instanced = 1 << 4;
        const ARB_explicit_attrib_location = 1 << 5;
        const ARB_explicit_uniform_location = 1 << 6;
        const ARB_separate_shader_objects = 1 << 7;
        const ARB_shader_bit_encoding = 1 << 8;
        const ARB_shading_language_420pack = 1 << 9;
        const ARB_shading_language_packing = 1 << 10;
        const ARB_texture_multisample = 1 << 11;
        const ARB_uniform_buffer_object = 1 << 12;
        const EXT_texture_array = 1 << 13;
        const OES_standard_derivatives = 1 << 14;
        const OES_texture_3D = 1 << 15;
        const EXT_frag_depth = 1 << 16;
        const EXT_shader_texture_lod = 1 << 17;
        const EXT_draw_buffers = 1 << 18;
        const EXT_shadow_samplers = 1 << 19;
        const EXT_separate_shader_objects = 1 << 20;
        const ARB_compatibility = 1 << 21;
        const APPLE_clip_distance = 1 << 22;
        const EXT_blend_func_extended = 1 << 23;
        const ARB_gpu_shader5 = 1 << 24;
        const ARB_gpu_shader_fp64 = 1 << 25;
        const ARB_sample_shading = 1 << 26;
        const ARB_shader_precision = 1 << 27;
        const ARB_shader_subroutine = 1 << 28;
        const ARB_tessellation_shader = 1 << 29;
        const ARB_texture_cube_map_array = 1 << 30;
        const ARB_texture_gather = 1 << 31;
        const ARB_texture_query_lod = 1 << 32;
        const ARB_vertex_attrib_64bit = 1 << 33;
        const ARB_viewport_array = 1 << 34;
    }
}

impl Extensions {
    /// Picks the language's extensions from a context's list of names, such as `GL_ARB_draw_buffers`.
    pub fn from_names<'a>(names: impl IntoIterator<Item = &'a str>) -> Extensions {
        names.into_iter().filter_map(|name| Extensions::from_name(name.strip_prefix("GL_")?)).collect()
    }
}

/// The values of the `gl_Max*` constants, and the limits that a link checks. Arrays are indexed by stage.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    pub lights: u32,
    pub clip_planes: u32,
    pub texture_units: u32,
    pub texture_coords: u32,
    pub vertex_attribs: u32,
    pub draw_buffers: u32,
    pub dual_source_draw_buffers: u32,
    pub varying_components: u32,
    pub input_components: [u32; Stage::COUNT],
    pub output_components: [u32; Stage::COUNT],
    pub uniform_components: [u32; Stage::COUNT],
    pub uniform_locations: u32,
    pub texture_image_units: [u32; Stage::COUNT],
    pub combined_texture_image_units: u32,
    pub uniform_blocks: [u32; Stage::COUNT],
    pub combined_uniform_blocks: u32,
    pub uniform_buffer_bindings: u32,
    pub uniform_block_size: u32,
    pub min_texel_offset: i32,
    pub max_texel_offset: i32,
    pub geometry_output_vertices: u32,
    pub geometry_total_output_components: u32,
    pub feedback_interleaved_components: u32,
    pub feedback_separate_components: u32,
    pub feedback_separate_attribs: u32,
    /// For `gl_NextBuffer`. With 0, that name and `gl_SkipComponents` mean nothing.
    pub feedback_buffers: u32,
    pub geometry_invocations: u32,
    pub vertex_streams: u32,
    pub viewports: u32,
    pub patch_vertices: u32,
    pub patch_components: u32,
    pub tessellation_level: u32,
    pub control_total_output_components: u32,
    pub min_gather_offset: i32,
    pub max_gather_offset: i32,
    /// The least and the greatest offset of `interpolateAtOffset`, in [`Limits::PIXEL_PARTS`] of a pixel.
    pub interpolation_offsets: [i32; 2],
    pub subroutines: u32,
    pub subroutine_uniform_locations: u32,
}

impl Limits {
    pub const PIXEL_PARTS: f32 = 256.0;
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            lights: 8,
            clip_planes: 8,
            texture_units: 8,
            texture_coords: 8,
            vertex_attribs: 16,
            draw_buffers: 8,
            dual_source_draw_buffers: 1,
            varying_components: 64,
            input_components: [128; Stage::COUNT],
            output_components: [128; Stage::COUNT],
            uniform_components: [4096; Stage::COUNT],
            uniform_locations: 4096,
            texture_image_units: [16; Stage::COUNT],
            combined_texture_image_units: 48,
            uniform_blocks: [12; Stage::COUNT],
            combined_uniform_blocks: 36,
            uniform_buffer_bindings: 36,
            uniform_block_size: 16384,
            min_texel_offset: -8,
            max_texel_offset: 7,
            geometry_output_vertices: 256,
            geometry_total_output_components: 1024,
            feedback_interleaved_components: 64,
            feedback_separate_components: 64,
            feedback_separate_attribs: 4,
            feedback_buffers: 4,
            geometry_invocations: 32,
            vertex_streams: 4,
            viewports: 16,
            patch_vertices: 32,
            patch_components: 120,
            tessellation_level: 64,
            control_total_output_components: 4096,
            min_gather_offset: -8,
            max_gather_offset: 7,
            interpolation_offsets: [-128, 112],
            subroutines: 256,
            subroutine_uniform_locations: 1024,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FeedbackMode {
    #[default]
    Interleaved,
    Separate,
}

/// A program object's state that takes effect at a link. Limits come from the shaders' own options.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LinkSettings {
    /// Name and location. The last entry for a name counts.
    pub attribute_bindings: Vec<(String, u32)>,
    /// Name, colour number and index. The last entry for a name counts.
    pub output_bindings: Vec<(String, u32, u32)>,
    pub feedback_varyings: Vec<String>,
    pub feedback_mode: FeedbackMode,
    pub separable: bool,
}
