//! What a device and a context allow shaders. The compiler and `glGet*` take their limits from the same place.

use tachylite_glsl::{self as glsl, Extensions, Options, Stage};
use tachylite_shader::Target;
use tachylite_vulkan::{self as vulkan, Device, Features};

use super::environment::STRICT_GLSL;
use crate::Feature::{Es2Compatibility, Tessellation};
use crate::capability::Capabilities;
use crate::{Api, Context, Feature, limits};

use Stage::{Fragment, Geometry, TessellationControl as Control, TessellationEvaluation as Evaluation, Vertex};

/// The most inputs or outputs that a stage is offered for one vertex.
const STAGE_COMPONENTS: u32 = 128;
const PATCH_COMPONENTS: u32 = 120;
const POSITION_COMPONENTS: u32 = 4;
/// Kept out of `GL_MAX_VARYING_COMPONENTS` where the device has room, for point sizes, clip distances and stipple.
const LAYER_VARYING_COMPONENTS: u32 = 12;
/// The least that GL 3.0 and ES 3.0 allow.
const REQUIRED_VARYING_COMPONENTS: u32 = 60;
const UNIFORM_COMPONENTS: u32 = 4096;
const UNIFORM_BLOCK_BYTES: u32 = 65536;
const STAGE_UNIFORM_BLOCKS: u32 = 12;

pub(super) fn target(device: &Device) -> Target {
    let limits = device.limits();
    Target {
        push_constant_bytes: limits.push_constant_size,
        input_locations: input_components(limits).map(|components| components / 4),
        output_locations: output_components(limits).map(|components| components / 4),
        patch_locations: limits.control_patch_components.min(PATCH_COMPONENTS) / 4,
        clip_distances: device.has(Features::CLIP_DISTANCE),
        late_point_size: device.has(Features::GEOMETRY_POINT_SIZE),
    }
}

fn input_components(device: &vulkan::Limits) -> [u32; Stage::COUNT] {
    let of_stage = |stage| match stage {
        Control => device.control_input_components,
        Evaluation => device.evaluation_input_components,
        Geometry => device.geometry_input_components,
        Fragment => device.fragment_input_components,
        Vertex | Stage::Compute => STAGE_COMPONENTS,
    };
    Stage::ALL.map(|stage| of_stage(stage).min(STAGE_COMPONENTS))
}

fn output_components(device: &vulkan::Limits) -> [u32; Stage::COUNT] {
    let of_stage = |stage| match stage {
        Vertex => device.vertex_output_components,
        Control => device.control_output_components,
        Evaluation => device.evaluation_output_components,
        Geometry => device.geometry_output_components,
        Fragment | Stage::Compute => STAGE_COMPONENTS,
    };
    Stage::ALL.map(|stage| of_stage(stage).min(STAGE_COMPONENTS))
}

/// Vulkan counts the position among a stage's outputs.
fn varying_components(device: &vulkan::Limits) -> u32 {
    (output_components(device)[Vertex as usize] - POSITION_COMPONENTS).min(input_components(device)[Fragment as usize])
}

pub(super) fn compiler_options(capabilities: &Capabilities, device: &vulkan::Limits) -> Options {
    let is_offered = |name: &str| capabilities.has_extension(&format!("GL_{name}"));
    let es_versions = [(Feature::Es3Compatibility, 300), (Es2Compatibility, 100)];
    Options {
        api: match capabilities.api {
            Api::Compatibility => glsl::Api::Compatibility,
            Api::Core => glsl::Api::Core,
            Api::Es => glsl::Api::Es,
        },
        max_version: if capabilities.api == Api::Es { 0 } else { capabilities.language_version() },
        max_es_version: es_versions.iter().find(|(feature, _)| capabilities.has(*feature)).map_or(0, |row| row.1),
        extensions: Extensions::all().iter_names().filter(|(name, _)| is_offered(name)).map(|(_, flag)| flag).collect(),
        limits: compiler_limits(capabilities, device),
        strict: *STRICT_GLSL,
    }
}

fn compiler_limits(capabilities: &Capabilities, device: &vulkan::Limits) -> glsl::Limits {
    let stages = if capabilities.has(Tessellation) { 5 } else { 3 };
    // One uniform buffer holds the stage's own uniforms.
    let blocks = STAGE_UNIFORM_BLOCKS.min(device.stage_uniform_buffers - 1);
    // Padding and the layer's own values never double the size of the uniforms.
    let uniform_components = UNIFORM_COMPONENTS.min(device.uniform_buffer_size / 8);
    let draw_buffers = device.color_targets.min(limits::DRAW_BUFFERS as u32);
    glsl::Limits {
        lights: limits::LIGHTS as u32,
        clip_planes: limits::CLIP_PLANES as u32,
        texture_units: limits::FIXED_TEXTURE_UNITS as u32,
        texture_coords: limits::FIXED_TEXTURE_UNITS as u32,
        vertex_attribs: limits::VERTEX_ATTRIBUTES as u32,
        draw_buffers: if capabilities.has(Feature::DrawBuffers) { draw_buffers } else { 1 },
        dual_source_draw_buffers: device.dual_source_targets,
        varying_components: (varying_components(device) - LAYER_VARYING_COMPONENTS).max(REQUIRED_VARYING_COMPONENTS),
        input_components: input_components(device),
        output_components: output_components(device),
        uniform_components: [uniform_components; Stage::COUNT],
        texture_image_units: [limits::STAGE_TEXTURE_UNITS as u32; Stage::COUNT],
        combined_texture_image_units: limits::TEXTURE_UNITS as u32,
        uniform_blocks: [blocks; Stage::COUNT],
        combined_uniform_blocks: blocks * stages,
        uniform_buffer_bindings: crate::buffer::UNIFORM_BUFFER_BINDINGS as u32,
        uniform_block_size: device.uniform_buffer_size.min(UNIFORM_BLOCK_BYTES),
        min_texel_offset: device.texel_offset[0],
        max_texel_offset: device.texel_offset[1],
        geometry_output_vertices: device.geometry_output_vertices,
        geometry_total_output_components: device.geometry_total_output_components,
        geometry_invocations: device.geometry_invocations,
        vertex_streams: device.feedback_streams.max(1),
        feedback_buffers: if capabilities.has(Feature::FeedbackStreams) { device.feedback_buffers.min(4) } else { 0 },
        viewports: device.viewports,
        patch_vertices: device.patch_size,
        patch_components: device.control_patch_components.min(PATCH_COMPONENTS),
        tessellation_level: device.tessellation_level,
        control_total_output_components: device.control_total_output_components,
        min_gather_offset: device.gather_offset[0],
        max_gather_offset: device.gather_offset[1],
        interpolation_offsets: device.interpolation_offset.map(|pixels| (pixels * glsl::Limits::PIXEL_PARTS) as i32),
        ..Default::default()
    }
}

impl Context {
    #[inline]
    pub(crate) fn shader_limits(&self) -> &glsl::Limits {
        &self.program.options.limits
    }
}
