//! The built-in inputs, outputs and constants (GLSL 4.10 §7).

use crate::ir::{BuiltIn, Interface, Interpolation};
use crate::language::{
    ALWAYS, DESKTOP, ES_DUAL_SOURCE, GLSL_130, GLSL_150, GPU_SHADER_5, Language, NEVER, PACK_420, SAMPLE_SHADING,
    Since, TESSELLATION, VIEWPORT_ARRAYS, since,
};
use crate::options::{Extensions, Limits};
use crate::shader::{Class, Variable};
use crate::types::{Stage, Type};

const CLIP_DISTANCES: Since = since(130, NEVER).or(Extensions::APPLE_clip_distance);

/// The members of the `gl_PerVertex` block.
pub const PER_VERTEX: [&str; 10] = [
    "gl_Position",
    "gl_PointSize",
    "gl_ClipDistance",
    "gl_ClipVertex",
    "gl_FrontColor",
    "gl_BackColor",
    "gl_FrontSecondaryColor",
    "gl_BackSecondaryColor",
    "gl_TexCoord",
    "gl_FogFragCoord",
];

/// The input or output of this name, if the stage and language have it.
pub fn find(name: &str, stage: Stage, language: &Language, limits: &Limits) -> Option<Variable> {
    let (class, (built_in, ty, exists)) = match stage {
        Stage::Vertex => match vertex_input(name, language) {
            Some(input) => (Class::Input, input),
            None => (Class::Output, vertex_output(name, language)?),
        },
        Stage::TessellationControl | Stage::TessellationEvaluation => tessellation(name, stage, language)?,
        Stage::Geometry => match name {
            "gl_PrimitiveIDIn" => (Class::Input, (BuiltIn::PrimitiveId, Type::INT, true)),
            "gl_InvocationID" => (Class::Input, (BuiltIn::InvocationId, Type::INT, language.tolerates(GPU_SHADER_5))),
            "gl_PrimitiveID" => (Class::Output, (BuiltIn::PrimitiveId, Type::INT, true)),
            "gl_Layer" => (Class::Output, (BuiltIn::Layer, Type::INT, true)),
            "gl_ViewportIndex" => {
                (Class::Output, (BuiltIn::ViewportIndex, Type::INT, language.tolerates(VIEWPORT_ARRAYS)))
            }
            _ => (Class::Output, vertex_output(name, language)?),
        },
        Stage::Fragment => match name {
            "gl_SecondaryFragColorEXT" => return second_source(name, Type::VEC4, language),
            "gl_SecondaryFragDataEXT" => {
                return second_source(name, Type::VEC4.array(limits.dual_source_draw_buffers.max(1)), language);
            }
            _ => match fragment_input(name, language) {
                Some(input) => (Class::Input, input),
                None => (Class::Output, fragment_output(name, language, limits)?),
            },
        },
        Stage::Compute => return None,
    };
    let interpolation = (ty == Type::INT).then_some(Interpolation::Flat);
    let patch = matches!(built_in, BuiltIn::TessLevelOuter | BuiltIn::TessLevelInner);
    let interface = Interface { interpolation, patch, ..built_in.into() };
    exists.then(|| Variable { interface, ..Variable::new(name, ty, class) })
}

/// These are ordinary outputs with index 1.
fn second_source(name: &str, ty: Type, language: &Language) -> Option<Variable> {
    let interface = Interface { location: Some(0), index: 1, ..Interface::default() };
    (language.is_es(100) && language.has(ES_DUAL_SOURCE))
        .then(|| Variable { interface, ..Variable::new(name, ty, Class::Output) })
}

/// Identity, type, and whether the language has it.
type Row = (BuiltIn, Type, bool);

fn vertex_input(name: &str, language: &Language) -> Option<Row> {
    let legacy = language.compatibility;
    let instancing = since(NEVER, NEVER).or(Extensions::ARB_draw_instanced);
    Some(match name {
        "gl_Vertex" => (BuiltIn::Vertex, Type::VEC4, legacy),
        "gl_Normal" => (BuiltIn::Normal, Type::VEC3, legacy),
        "gl_Color" => (BuiltIn::Color, Type::VEC4, legacy),
        "gl_SecondaryColor" => (BuiltIn::SecondaryColor, Type::VEC4, legacy),
        "gl_FogCoord" => (BuiltIn::FogCoord, Type::FLOAT, legacy),
        "gl_VertexID" => (BuiltIn::VertexId, Type::INT, language.tolerates(GLSL_130)),
        "gl_InstanceID" => {
            (BuiltIn::InstanceId, Type::INT, language.tolerates(since(140, 300).or(instancing.extensions)))
        }
        "gl_InstanceIDARB" => (BuiltIn::InstanceId, Type::INT, language.tolerates(instancing)),
        _ => match name.strip_prefix("gl_MultiTexCoord")?.as_bytes() {
            [digit @ b'0'..=b'7'] => (BuiltIn::MultiTexCoord(digit - b'0'), Type::VEC4, legacy),
            _ => return None,
        },
    })
}

fn vertex_output(name: &str, language: &Language) -> Option<Row> {
    let legacy = language.compatibility;
    Some(match name {
        "gl_Position" => (BuiltIn::Position, Type::VEC4, true),
        "gl_PointSize" => (BuiltIn::PointSize, Type::FLOAT, true),
        "gl_ClipDistance" => (BuiltIn::ClipDistance, Type::FLOAT.array(0), language.tolerates(CLIP_DISTANCES)),
        "gl_ClipVertex" => (BuiltIn::ClipVertex, Type::VEC4, legacy),
        "gl_FrontColor" => (BuiltIn::FrontColor, Type::VEC4, legacy),
        "gl_BackColor" => (BuiltIn::BackColor, Type::VEC4, legacy),
        "gl_FrontSecondaryColor" => (BuiltIn::FrontSecondaryColor, Type::VEC4, legacy),
        "gl_BackSecondaryColor" => (BuiltIn::BackSecondaryColor, Type::VEC4, legacy),
        "gl_TexCoord" => (BuiltIn::TexCoord, Type::VEC4.array(0), legacy),
        "gl_FogFragCoord" => (BuiltIn::FogFragCoord, Type::FLOAT, legacy),
        _ => return None,
    })
}

/// What the tessellation stages have beside `gl_in` and `gl_out`.
fn tessellation(name: &str, stage: Stage, language: &Language) -> Option<(Class, Row)> {
    let is_control = stage == Stage::TessellationControl;
    let of_levels = if is_control { Class::Output } else { Class::Input };
    Some(match name {
        "gl_PatchVerticesIn" => (Class::Input, (BuiltIn::PatchVertices, Type::INT, true)),
        "gl_PrimitiveID" => (Class::Input, (BuiltIn::PrimitiveId, Type::INT, true)),
        "gl_InvocationID" => (Class::Input, (BuiltIn::InvocationId, Type::INT, is_control)),
        "gl_TessCoord" => (Class::Input, (BuiltIn::TessCoord, Type::VEC3, !is_control)),
        "gl_TessLevelOuter" => (of_levels, (BuiltIn::TessLevelOuter, Type::FLOAT.array(4), true)),
        "gl_TessLevelInner" => (of_levels, (BuiltIn::TessLevelInner, Type::FLOAT.array(2), true)),
        _ if is_control => return None,
        _ => (Class::Output, vertex_output(name, language)?),
    })
}

fn fragment_input(name: &str, language: &Language) -> Option<Row> {
    let (legacy, samples) = (language.compatibility, language.tolerates(SAMPLE_SHADING));
    Some(match name {
        "gl_FragCoord" => (BuiltIn::FragCoord, Type::VEC4, true),
        "gl_FrontFacing" => (BuiltIn::FrontFacing, Type::BOOL, true),
        "gl_PointCoord" => (BuiltIn::PointCoord, Type::VEC2, true),
        "gl_PrimitiveID" => (BuiltIn::PrimitiveId, Type::INT, language.has(GLSL_150)),
        "gl_Color" => (BuiltIn::Color, Type::VEC4, legacy),
        "gl_SecondaryColor" => (BuiltIn::SecondaryColor, Type::VEC4, legacy),
        "gl_TexCoord" | "gl_FogFragCoord" | "gl_ClipDistance" => vertex_output(name, language)?,
        "gl_NumSamples" => (BuiltIn::NumSamples, Type::INT, samples),
        "gl_SampleID" => (BuiltIn::SampleId, Type::INT, samples),
        "gl_SamplePosition" => (BuiltIn::SamplePosition, Type::VEC2, samples),
        "gl_SampleMaskIn" => (BuiltIn::SampleMask, Type::INT.array(1), language.tolerates(GPU_SHADER_5)),
        _ => return None,
    })
}

fn fragment_output(name: &str, language: &Language, limits: &Limits) -> Option<Row> {
    let has_colors = !language.is_es(300);
    let depth_extension = language.is_es(100) && language.enabled.contains(Extensions::EXT_frag_depth);
    Some(match name {
        "gl_FragColor" => (BuiltIn::FragColor, Type::VEC4, has_colors),
        "gl_FragData" => (BuiltIn::FragData, Type::VEC4.array(draw_buffers(language, limits)), has_colors),
        "gl_FragDepth" => (BuiltIn::FragDepth, Type::FLOAT, !language.is_es(100)),
        "gl_FragDepthEXT" => (BuiltIn::FragDepth, Type::FLOAT, depth_extension),
        "gl_SampleMask" => (BuiltIn::SampleMask, Type::INT.array(1), language.tolerates(SAMPLE_SHADING)),
        _ => return None,
    })
}

/// GLSL ES 1.00 has several draw buffers only where the context has them.
fn draw_buffers(language: &Language, limits: &Limits) -> u32 {
    if language.is_es(100) && !language.supported.contains(Extensions::EXT_draw_buffers) {
        return 1;
    }
    limits.draw_buffers.max(1)
}

/// The most elements that a built-in array may be given.
pub fn max_length(built_in: BuiltIn, limits: &Limits) -> Option<u32> {
    match built_in {
        BuiltIn::TexCoord => Some(limits.texture_coords),
        BuiltIn::ClipDistance => Some(limits.clip_planes),
        _ => None,
    }
}

pub fn constant(name: &str, language: &Language, limits: &Limits) -> Option<i32> {
    let [vertex, geometry, fragment] = [Stage::Vertex, Stage::Geometry, Stage::Fragment].map(|stage| stage as usize);
    let legacy = if language.compatibility { DESKTOP } else { since(NEVER, NEVER) };
    let (es_100, es_300) = (since(410, 100), since(NEVER, 300));
    let texel_offsets = GLSL_130.or(PACK_420.extensions);
    let (value, available) = match name.strip_prefix("gl_")? {
        "MinProgramTexelOffset" => return language.has(texel_offsets).then_some(limits.min_texel_offset),
        "MaxProgramTexelOffset" => return language.has(texel_offsets).then_some(limits.max_texel_offset),
        "MaxLights" => (limits.lights, legacy),
        "MaxClipPlanes" => (limits.clip_planes, legacy),
        "MaxTextureUnits" => (limits.texture_units, legacy),
        "MaxTextureCoords" => (limits.texture_coords, legacy),
        "MaxVertexAttribs" => (limits.vertex_attribs, ALWAYS),
        "MaxVertexUniformComponents" => (limits.uniform_components[vertex], DESKTOP),
        "MaxFragmentUniformComponents" => (limits.uniform_components[fragment], DESKTOP),
        "MaxVaryingFloats" => (limits.varying_components, DESKTOP),
        "MaxVertexTextureImageUnits" => (limits.texture_image_units[vertex], ALWAYS),
        "MaxTextureImageUnits" => (limits.texture_image_units[fragment], ALWAYS),
        "MaxCombinedTextureImageUnits" => (limits.combined_texture_image_units, ALWAYS),
        "MaxDrawBuffers" => (draw_buffers(language, limits), ALWAYS),
        "MaxDualSourceDrawBuffersEXT" => (limits.dual_source_draw_buffers, ES_DUAL_SOURCE),
        "MaxVertexUniformVectors" => (limits.uniform_components[vertex] / 4, es_100),
        "MaxFragmentUniformVectors" => (limits.uniform_components[fragment] / 4, es_100),
        "MaxVaryingVectors" if !language.is_es(300) => (limits.varying_components / 4, es_100),
        "MaxVertexOutputVectors" => (limits.output_components[vertex] / 4, es_300),
        "MaxFragmentInputVectors" => (limits.input_components[fragment] / 4, es_300),
        "MaxClipDistances" => (limits.clip_planes, CLIP_DISTANCES),
        "MaxVaryingComponents" => (limits.varying_components, since(130, NEVER)),
        "MaxVertexOutputComponents" => (limits.output_components[vertex], GLSL_150),
        "MaxFragmentInputComponents" => (limits.input_components[fragment], GLSL_150),
        "MaxGeometryInputComponents" => (limits.input_components[geometry], GLSL_150),
        "MaxGeometryOutputComponents" | "MaxGeometryVaryingComponents" => {
            (limits.output_components[geometry], GLSL_150)
        }
        "MaxGeometryTextureImageUnits" => (limits.texture_image_units[geometry], GLSL_150),
        "MaxGeometryOutputVertices" => (limits.geometry_output_vertices, GLSL_150),
        "MaxGeometryTotalOutputComponents" => (limits.geometry_total_output_components, GLSL_150),
        "MaxGeometryUniformComponents" => (limits.uniform_components[geometry], GLSL_150),
        "MaxViewports" => (limits.viewports, VIEWPORT_ARRAYS),
        "MaxPatchVertices" => (limits.patch_vertices, TESSELLATION),
        name => (tessellation_constant(name.strip_prefix("MaxTess")?, limits)?, TESSELLATION),
    };
    language.has(available).then_some(value as i32)
}

/// `name` is what follows `gl_MaxTess`.
fn tessellation_constant(name: &str, limits: &Limits) -> Option<u32> {
    let (stage, what) = match name {
        "GenLevel" => return Some(limits.tessellation_level),
        "PatchComponents" => return Some(limits.patch_components),
        "ControlTotalOutputComponents" => return Some(limits.control_total_output_components),
        _ => match name.strip_prefix("Control") {
            Some(what) => (Stage::TessellationControl, what),
            None => (Stage::TessellationEvaluation, name.strip_prefix("Evaluation")?),
        },
    };
    let by_stage = match what {
        "InputComponents" => limits.input_components,
        "OutputComponents" => limits.output_components,
        "TextureImageUnits" => limits.texture_image_units,
        "UniformComponents" => limits.uniform_components,
        _ => return None,
    };
    Some(by_stage[stage as usize])
}
