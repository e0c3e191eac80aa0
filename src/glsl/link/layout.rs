//! Unites what the shaders of one stage say of its layout (GLSL 4.10 §4.3.8).

use super::Result;
use crate::ir::{BuiltIn, GeometryLayout, Primitive, Sampling, Spacing, StageLayout, TessellationLayout};
use crate::options::Limits;
use crate::shader::{Class, DeclaredLayout, Shader, Variable};
use crate::types::Stage;

/// The one value that the shaders declare for part of their layout.
fn agreed<T: PartialEq>(shaders: &[&Shader], what: &str, part: fn(&DeclaredLayout) -> Option<T>) -> Result<Option<T>> {
    let mut values = shaders.iter().filter_map(|shader| part(&shader.layout));
    let first = values.next();
    if values.any(|value| Some(value) != first) {
        return Err(format!("the shaders disagree about {what}"));
    }
    Ok(first)
}

/// Like `agreed`, for a part that some shader must declare.
fn required<T: PartialEq>(shaders: &[&Shader], what: &str, part: fn(&DeclaredLayout) -> Option<T>) -> Result<T> {
    agreed(shaders, what, part)?.ok_or_else(|| format!("no {} shader declares {what}", shaders[0].stage))
}

pub fn stage_layout(stage: Stage, shaders: &[&Shader], limits: &Limits) -> Result<StageLayout> {
    let common = StageLayout {
        position_is_clip_vertex: shaders.iter().any(|shader| shader.version.number >= 130),
        precise: shaders.iter().any(|shader| shader.layout.precise),
        ..StageLayout::default()
    };
    Ok(match stage {
        Stage::TessellationControl => {
            let vertices = required(shaders, "the vertices of its patch", |layout| layout.patch_vertices)?;
            StageLayout { patch_vertices: Some(vertices), ..common }
        }
        Stage::TessellationEvaluation => StageLayout { tessellation: Some(tessellation(shaders)?), ..common },
        Stage::Geometry => StageLayout { geometry: Some(geometry(shaders, limits)?), ..common },
        Stage::Fragment => fragment(shaders, common)?,
        Stage::Vertex | Stage::Compute => common,
    })
}

fn tessellation(shaders: &[&Shader]) -> Result<TessellationLayout> {
    Ok(TessellationLayout {
        domain: required(shaders, "the primitive mode", |layout| layout.domain)?,
        spacing: agreed(shaders, "the vertex spacing", |layout| layout.spacing)?.unwrap_or(Spacing::Equal),
        clockwise: agreed(shaders, "the vertex order", |layout| layout.clockwise)?.unwrap_or(false),
        point_mode: shaders.iter().any(|shader| shader.layout.point_mode),
    })
}

fn geometry(shaders: &[&Shader], limits: &Limits) -> Result<GeometryLayout> {
    let input = required(shaders, "the input primitive", |layout| layout.input)?;
    let output = required(shaders, "the output primitive", |layout| layout.output)?;
    let emitted = shaders.iter().fold(1, |streams, shader| streams | shader.layout.streams);
    if emitted.ilog2() >= limits.vertex_streams.max(1) {
        return Err(format!(
            "the geometry shader emits to a vertex stream beyond the {} that exist",
            limits.vertex_streams
        ));
    }
    if emitted != 1 && output != Primitive::Points {
        return Err("a geometry shader with several vertex streams must emit points".into());
    }
    let variables = shaders.iter().flat_map(|shader| &shader.variables);
    Ok(GeometryLayout {
        input,
        output,
        max_vertices: required(shaders, "max_vertices", |layout| layout.max_vertices)?,
        invocations: agreed(shaders, "the number of invocations", |layout| layout.invocations)?.unwrap_or(1),
        streams: variables.fold(emitted, |streams, variable| streams | 1 << variable.interface.stream),
    })
}

fn fragment(shaders: &[&Shader], common: StageLayout) -> Result<StageLayout> {
    let conventions = agreed(shaders, "the layout of `gl_FragCoord`", |layout| layout.frag_coord)?;
    let uses_default = |shader: &&Shader| {
        let is_used = |variable: &Variable| variable.used && variable.interface.built_in == Some(BuiltIn::FragCoord);
        shader.layout.frag_coord.is_none() && shader.variables.iter().any(is_used)
    };
    if conventions.is_some() && shaders.iter().any(uses_default) {
        return Err("`gl_FragCoord` must be redeclared in every shader that uses it, or in none".into());
    }
    let (origin_upper_left, pixel_center_integer) = conventions.unwrap_or_default();
    let is_per_sample = |variable: &Variable| {
        let interface = &variable.interface;
        let names_sample = matches!(interface.built_in, Some(BuiltIn::SampleId | BuiltIn::SamplePosition));
        variable.used && variable.class == Class::Input && (names_sample || interface.sampling == Sampling::Sample)
    };
    let per_sample = shaders.iter().flat_map(|shader| &shader.variables).any(is_per_sample);
    Ok(StageLayout { origin_upper_left, pixel_center_integer, per_sample, ..common })
}
