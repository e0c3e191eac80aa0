//! The rows of the state table that concern programs: what is in use, and the compiler's limits.

use tachylite_glsl::Stage::{
    self, Fragment, Geometry, TessellationControl as Control, TessellationEvaluation as Evaluation, Vertex,
};

use super::in_use::InUse;
use crate::Feature::{
    Es2Compatibility, GeometryShaders, GpuShader5, Subroutines, Tessellation, TransformFeedback, UniformBuffers,
};
use crate::enums::*;
use crate::state::Variable;
use crate::{Context, Feature, Value};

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
    limit!(MIN_PROGRAM_TEXEL_OFFSET, min_texel_offset).needs(Feature::IntegerTextures),
    limit!(MAX_PROGRAM_TEXEL_OFFSET, max_texel_offset).needs(Feature::IntegerTextures),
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
