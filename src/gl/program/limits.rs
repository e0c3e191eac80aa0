//! The limits on shaders. The compiler and `glGet*` take them from the same place.

use tachylite_glsl::{self as glsl, Extensions, Options, Stage};
use tachylite_shader::Target;
use tachylite_vulkan::{self as vulkan, Device, Features};

use super::environment::STRICT_GLSL;
use super::in_use::InUse;
use crate::Feature::{Es2Compatibility, GeometryShaders, TransformFeedback, UniformBuffers};
use crate::capability::Capabilities;
use crate::enums::*;
use crate::state::Variable;
use crate::{Api, Context, Feature, Value, Version, limits};

use Stage::{Fragment, Geometry, Vertex};

const POSITION_COMPONENTS: u32 = 4;
/// Kept out of `GL_MAX_VARYING_COMPONENTS` where the device has room, for point sizes, clip distances and stipple.
const LAYER_VARYING_COMPONENTS: u32 = 12;
/// The least that GL 3.0 and ES 3.0 allow.
const REQUIRED_VARYING_COMPONENTS: u32 = 60;
const UNIFORM_COMPONENTS: u32 = 4096;
const UNIFORM_BLOCK_BYTES: u32 = 65536;
const STAGE_UNIFORM_BLOCKS: u32 = 12;
const GRAPHICS_STAGES: u32 = 3;

pub(super) fn target(device: &Device) -> Target {
    Target {
        push_constant_bytes: device.limits().push_constant_size,
        varying_locations: varying_components(device.limits()) / 4,
        clip_distances: device.has(Features::CLIP_DISTANCE),
    }
}

/// Vulkan counts the position among a stage's outputs.
fn varying_components(device: &vulkan::Limits) -> u32 {
    device.vertex_output_components.min(device.fragment_input_components).min(128) - POSITION_COMPONENTS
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
        max_version: if capabilities.api == Api::Es { 0 } else { language_version(capabilities.version) },
        max_es_version: es_versions.iter().find(|(feature, _)| capabilities.has(*feature)).map_or(0, |row| row.1),
        extensions: Extensions::all().iter_names().filter(|(name, _)| is_offered(name)).map(|(_, flag)| flag).collect(),
        limits: compiler_limits(capabilities, device),
        strict: *STRICT_GLSL,
    }
}

fn language_version(version: Version) -> u16 {
    match (u16::from(version.major), u16::from(version.minor)) {
        (..=2, _) => 120,
        (3, minor @ ..=2) => 130 + 10 * minor,
        (major, minor) => 100 * major + 10 * minor,
    }
}

fn compiler_limits(capabilities: &Capabilities, device: &vulkan::Limits) -> glsl::Limits {
    let by_stage = |vertex: u32, geometry: u32, fragment: u32| {
        Stage::ALL.map(|stage| match stage {
            Vertex => vertex.min(128),
            Geometry => geometry.min(128),
            _ => fragment.min(128),
        })
    };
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
        input_components: by_stage(128, device.geometry_input_components, device.fragment_input_components),
        output_components: by_stage(device.vertex_output_components, device.geometry_output_components, 128),
        uniform_components: [uniform_components; Stage::COUNT],
        texture_image_units: [limits::STAGE_TEXTURE_UNITS as u32; Stage::COUNT],
        combined_texture_image_units: limits::TEXTURE_UNITS as u32,
        uniform_blocks: [blocks; Stage::COUNT],
        combined_uniform_blocks: blocks * GRAPHICS_STAGES,
        uniform_buffer_bindings: crate::buffer::UNIFORM_BUFFER_BINDINGS as u32,
        uniform_block_size: device.uniform_buffer_size.min(UNIFORM_BLOCK_BYTES),
        min_texel_offset: device.texel_offset[0],
        max_texel_offset: device.texel_offset[1],
        geometry_output_vertices: device.geometry_output_vertices,
        geometry_total_output_components: device.geometry_total_output_components,
        ..Default::default()
    }
}

impl Context {
    #[inline]
    pub(crate) fn shader_limits(&self) -> &glsl::Limits {
        &self.program.options.limits
    }
}

fn combined_uniform_components(context: &Context, stage: Stage) -> Value {
    let limits = context.shader_limits();
    let in_blocks = limits.uniform_blocks[stage as usize] * limits.uniform_block_size / 4;
    (in_blocks + limits.uniform_components[stage as usize]).into()
}

/// A row for one of the compiler's limits.
macro_rules! limit {
    ($name:expr, $field:ident $([$stage:expr])? $(/ $divisor:literal)?) => {
        Variable::computed($name, |context| (context.shader_limits().$field $([$stage as usize])? $(/ $divisor)?).into())
    };
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(CURRENT_PROGRAM, |context| InUse::name(context.program.current.as_ref()).into()),
    Variable::computed(PROGRAM_PIPELINE_BINDING, |context| context.program.pipelines.bound_name().into())
        .needs(Feature::SeparateShaders),
    Variable::computed(MAX_SHADER_COMPILER_THREADS_KHR, |context| context.program.compiler_threads.into())
        .needs(Feature::ParallelShaderCompile),
    Variable::computed(SHADER_COMPILER, |_| true.into()).needs(Es2Compatibility),
    Variable::computed(NUM_SHADER_BINARY_FORMATS, |_| 0.into()).needs(Es2Compatibility),
    Variable::computed(SHADER_BINARY_FORMATS, |_| [0_u32; 0].into()).needs(Es2Compatibility),
    Variable::computed(NUM_PROGRAM_BINARY_FORMATS, |_| 1.into()).needs(Feature::ProgramBinaries),
    Variable::computed(PROGRAM_BINARY_FORMATS, |_| super::binary::FORMAT.into()).needs(Feature::ProgramBinaries),
    // Uniforms.
    limit!(MAX_VERTEX_UNIFORM_COMPONENTS, uniform_components[Vertex]).needs(Feature::ComponentLimits),
    limit!(MAX_GEOMETRY_UNIFORM_COMPONENTS, uniform_components[Geometry]).needs(GeometryShaders),
    limit!(MAX_FRAGMENT_UNIFORM_COMPONENTS, uniform_components[Fragment]).needs(Feature::ComponentLimits),
    limit!(MAX_VERTEX_UNIFORM_VECTORS, uniform_components[Vertex] / 4).needs(Es2Compatibility),
    limit!(MAX_FRAGMENT_UNIFORM_VECTORS, uniform_components[Fragment] / 4).needs(Es2Compatibility),
    limit!(MAX_UNIFORM_LOCATIONS, uniform_locations).needs(Feature::ExplicitUniformLocation),
    // Uniform blocks.
    limit!(MAX_VERTEX_UNIFORM_BLOCKS, uniform_blocks[Vertex]).needs(UniformBuffers),
    limit!(MAX_GEOMETRY_UNIFORM_BLOCKS, uniform_blocks[Geometry]).needs(GeometryShaders),
    limit!(MAX_FRAGMENT_UNIFORM_BLOCKS, uniform_blocks[Fragment]).needs(UniformBuffers),
    limit!(MAX_COMBINED_UNIFORM_BLOCKS, combined_uniform_blocks).needs(UniformBuffers),
    limit!(MAX_UNIFORM_BLOCK_SIZE, uniform_block_size).needs(UniformBuffers),
    Variable::computed(MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS, |context| combined_uniform_components(context, Vertex))
        .needs(UniformBuffers),
    Variable::computed(MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS, |context| {
        combined_uniform_components(context, Geometry)
    })
    .needs(GeometryShaders),
    Variable::computed(MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS, |context| {
        combined_uniform_components(context, Fragment)
    })
    .needs(UniformBuffers),
    // Samplers.
    limit!(MAX_VERTEX_TEXTURE_IMAGE_UNITS, texture_image_units[Vertex]),
    limit!(MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, texture_image_units[Geometry]).needs(GeometryShaders),
    limit!(MAX_TEXTURE_IMAGE_UNITS, texture_image_units[Fragment]),
    limit!(MAX_COMBINED_TEXTURE_IMAGE_UNITS, combined_texture_image_units),
    limit!(MIN_PROGRAM_TEXEL_OFFSET, min_texel_offset).needs(Feature::Version3),
    limit!(MAX_PROGRAM_TEXEL_OFFSET, max_texel_offset).needs(Feature::Version3),
    // Inputs and outputs.
    limit!(MAX_VARYING_COMPONENTS, varying_components).needs(Feature::ComponentLimits),
    limit!(MAX_VARYING_VECTORS, varying_components / 4).needs(Es2Compatibility),
    limit!(MAX_VERTEX_OUTPUT_COMPONENTS, output_components[Vertex]).needs(Feature::InterfaceLimits),
    limit!(MAX_GEOMETRY_INPUT_COMPONENTS, input_components[Geometry]).needs(GeometryShaders),
    limit!(MAX_GEOMETRY_OUTPUT_COMPONENTS, output_components[Geometry]).needs(GeometryShaders),
    limit!(MAX_FRAGMENT_INPUT_COMPONENTS, input_components[Fragment]).needs(Feature::InterfaceLimits),
    limit!(MAX_GEOMETRY_OUTPUT_VERTICES, geometry_output_vertices).needs(GeometryShaders),
    limit!(MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, geometry_total_output_components).needs(GeometryShaders),
    limit!(MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS, feedback_interleaved_components).needs(TransformFeedback),
    limit!(MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS, feedback_separate_components).needs(TransformFeedback),
    limit!(MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, feedback_separate_attribs).needs(TransformFeedback),
];
