//! The limits on shaders. The compiler and `glGet*` take them from the same place.

use tachylite_glsl::{self as glsl, Extensions, Options, Stage};
use tachylite_shader::Target;
use tachylite_vulkan::{self as vulkan, Device, Features};

use super::environment::STRICT_GLSL;
use super::in_use::InUse;
use crate::Feature::{
    Es2Compatibility, GeometryShaders, GpuShader5, Subroutines, Tessellation, TransformFeedback, UniformBuffers,
};
use crate::capability::Capabilities;
use crate::enums::*;
use crate::state::Variable;
use crate::{Api, Context, Feature, Value, Version, limits};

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
        ..Default::default()
    }
}

impl Context {
    #[inline]
    pub(crate) fn shader_limits(&self) -> &glsl::Limits {
        &self.program.options.limits
    }
}

/// The components of a stage's uniforms, in blocks and outside them.
fn all_uniforms(context: &Context, stage: Stage) -> Value {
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
    Variable::computed(MAX_SHADER_COMPILER_THREADS_KHR, |context| {
        context.program.compiler_threads.cast_signed().into()
    })
    .needs(Feature::ParallelShaderCompile),
    Variable::computed(SHADER_COMPILER, |_| true.into()).needs(Es2Compatibility),
    Variable::computed(NUM_SHADER_BINARY_FORMATS, |_| 0.into()).needs(Es2Compatibility),
    Variable::computed(SHADER_BINARY_FORMATS, |_| [0_u32; 0].into()).needs(Es2Compatibility),
    Variable::computed(NUM_PROGRAM_BINARY_FORMATS, |_| 1.into()).needs(Feature::ProgramBinaries),
    Variable::computed(PROGRAM_BINARY_FORMATS, |_| super::binary::FORMAT.into()).needs(Feature::ProgramBinaries),
    // Uniforms.
    limit!(MAX_VERTEX_UNIFORM_COMPONENTS, uniform_components[Vertex]).needs(Feature::ComponentLimits),
    limit!(MAX_TESS_CONTROL_UNIFORM_COMPONENTS, uniform_components[Control]).needs(Tessellation),
    limit!(MAX_TESS_EVALUATION_UNIFORM_COMPONENTS, uniform_components[Evaluation]).needs(Tessellation),
    limit!(MAX_GEOMETRY_UNIFORM_COMPONENTS, uniform_components[Geometry]).needs(GeometryShaders),
    limit!(MAX_FRAGMENT_UNIFORM_COMPONENTS, uniform_components[Fragment]).needs(Feature::ComponentLimits),
    limit!(MAX_VERTEX_UNIFORM_VECTORS, uniform_components[Vertex] / 4).needs(Es2Compatibility),
    limit!(MAX_FRAGMENT_UNIFORM_VECTORS, uniform_components[Fragment] / 4).needs(Es2Compatibility),
    limit!(MAX_UNIFORM_LOCATIONS, uniform_locations).needs(Feature::ExplicitUniformLocation),
    limit!(MAX_SUBROUTINES, subroutines).needs(Subroutines),
    limit!(MAX_SUBROUTINE_UNIFORM_LOCATIONS, subroutine_uniform_locations).needs(Subroutines),
    // Uniform blocks.
    limit!(MAX_VERTEX_UNIFORM_BLOCKS, uniform_blocks[Vertex]).needs(UniformBuffers),
    limit!(MAX_TESS_CONTROL_UNIFORM_BLOCKS, uniform_blocks[Control]).needs(Tessellation),
    limit!(MAX_TESS_EVALUATION_UNIFORM_BLOCKS, uniform_blocks[Evaluation]).needs(Tessellation),
    limit!(MAX_GEOMETRY_UNIFORM_BLOCKS, uniform_blocks[Geometry]).needs(GeometryShaders),
    limit!(MAX_FRAGMENT_UNIFORM_BLOCKS, uniform_blocks[Fragment]).needs(UniformBuffers),
    limit!(MAX_COMBINED_UNIFORM_BLOCKS, combined_uniform_blocks).needs(UniformBuffers),
    limit!(MAX_UNIFORM_BLOCK_SIZE, uniform_block_size).needs(UniformBuffers),
    Variable::computed(MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS, |it| all_uniforms(it, Vertex)).needs(UniformBuffers),
    Variable::computed(MAX_COMBINED_TESS_CONTROL_UNIFORM_COMPONENTS, |it| all_uniforms(it, Control))
        .needs(Tessellation),
    Variable::computed(MAX_COMBINED_TESS_EVALUATION_UNIFORM_COMPONENTS, |it| all_uniforms(it, Evaluation))
        .needs(Tessellation),
    Variable::computed(MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS, |it| all_uniforms(it, Geometry))
        .needs(GeometryShaders),
    Variable::computed(MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS, |it| all_uniforms(it, Fragment)).needs(UniformBuffers),
    // Samplers.
    limit!(MAX_VERTEX_TEXTURE_IMAGE_UNITS, texture_image_units[Vertex]),
    limit!(MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS, texture_image_units[Control]).needs(Tessellation),
    limit!(MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS, texture_image_units[Evaluation]).needs(Tessellation),
    limit!(MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, texture_image_units[Geometry]).needs(GeometryShaders),
    limit!(MAX_TEXTURE_IMAGE_UNITS, texture_image_units[Fragment]),
    limit!(MAX_COMBINED_TEXTURE_IMAGE_UNITS, combined_texture_image_units),
    limit!(MIN_PROGRAM_TEXEL_OFFSET, min_texel_offset).needs(Feature::Version3),
    limit!(MAX_PROGRAM_TEXEL_OFFSET, max_texel_offset).needs(Feature::Version3),
    // Inputs and outputs.
    limit!(MAX_VARYING_COMPONENTS, varying_components).needs(Feature::ComponentLimits),
    limit!(MAX_VARYING_VECTORS, varying_components / 4).needs(Es2Compatibility),
    limit!(MAX_VERTEX_OUTPUT_COMPONENTS, output_components[Vertex]).needs(Feature::InterfaceLimits),
    limit!(MAX_TESS_CONTROL_INPUT_COMPONENTS, input_components[Control]).needs(Tessellation),
    limit!(MAX_TESS_CONTROL_OUTPUT_COMPONENTS, output_components[Control]).needs(Tessellation),
    limit!(MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS, control_total_output_components).needs(Tessellation),
    limit!(MAX_TESS_PATCH_COMPONENTS, patch_components).needs(Tessellation),
    limit!(MAX_TESS_GEN_LEVEL, tessellation_level).needs(Tessellation),
    limit!(MAX_TESS_EVALUATION_INPUT_COMPONENTS, input_components[Evaluation]).needs(Tessellation),
    limit!(MAX_TESS_EVALUATION_OUTPUT_COMPONENTS, output_components[Evaluation]).needs(Tessellation),
    limit!(MAX_GEOMETRY_INPUT_COMPONENTS, input_components[Geometry]).needs(GeometryShaders),
    limit!(MAX_GEOMETRY_OUTPUT_COMPONENTS, output_components[Geometry]).needs(GeometryShaders),
    limit!(MAX_FRAGMENT_INPUT_COMPONENTS, input_components[Fragment]).needs(Feature::InterfaceLimits),
    limit!(MAX_GEOMETRY_OUTPUT_VERTICES, geometry_output_vertices).needs(GeometryShaders),
    limit!(MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, geometry_total_output_components).needs(GeometryShaders),
    limit!(MAX_GEOMETRY_SHADER_INVOCATIONS, geometry_invocations).needs(GpuShader5),
    Variable::computed(MIN_FRAGMENT_INTERPOLATION_OFFSET, |context| {
        context.device.limits().interpolation_offset[0].into()
    })
    .needs(GpuShader5),
    Variable::computed(MAX_FRAGMENT_INTERPOLATION_OFFSET, |context| {
        context.device.limits().interpolation_offset[1].into()
    })
    .needs(GpuShader5),
    Variable::computed(FRAGMENT_INTERPOLATION_OFFSET_BITS, |context| {
        context.device.limits().interpolation_offset_bits.into()
    })
    .needs(GpuShader5),
    limit!(MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS, feedback_interleaved_components).needs(TransformFeedback),
    limit!(MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS, feedback_separate_components).needs(TransformFeedback),
    limit!(MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, feedback_separate_attribs).needs(TransformFeedback),
];
