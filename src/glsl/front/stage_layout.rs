//! The layouts of geometry and tessellation stages, and the per-vertex arrays that they size (GLSL 4.10 §4.3.8).

use std::ops::RangeInclusive;

use super::Compiler;
use super::qualifier::Qualifiers;
use crate::ir::{Domain, Primitive, Spacing};
use crate::preprocess::Token;
use crate::shader::Class;
use crate::source::{Position, Result, fail};
use crate::types::Stage::{Geometry, TessellationControl, TessellationEvaluation};
use crate::types::Type;

/// Sets part of a stage's layout, which may be declared again only in the same way.
fn settle<T: PartialEq + Copy>(setting: &mut Option<T>, value: T, name: Token) -> Result<()> {
    if *setting.get_or_insert(value) != value {
        return fail(name.position, format!("the layout `{}` contradicts an earlier one", name.text));
    }
    Ok(())
}

fn within(range: RangeInclusive<u32>, value: u32, name: Token) -> Result<u32> {
    if !range.contains(&value) {
        return fail(name.position, format!("`{}` must be from {} to {}", name.text, range.start(), range.end()));
    }
    Ok(value)
}

impl Compiler<'_> {
    /// One entry of `layout(...) in;`.
    pub(super) fn input_layout(&mut self, name: Token, value: u32) -> Result<()> {
        let (layout, limits) = (&mut self.shader.layout, &self.shader.limits);
        match (self.shader.stage, name.text) {
            (Geometry, "points") => self.input_primitive(Primitive::Points, name),
            (Geometry, "lines") => self.input_primitive(Primitive::Lines, name),
            (Geometry, "lines_adjacency") => self.input_primitive(Primitive::LinesAdjacency, name),
            (Geometry, "triangles") => self.input_primitive(Primitive::Triangles, name),
            (Geometry, "triangles_adjacency") => self.input_primitive(Primitive::TrianglesAdjacency, name),
            (Geometry, "invocations") => {
                settle(&mut layout.invocations, within(1..=limits.geometry_invocations, value, name)?, name)
            }
            (TessellationEvaluation, "triangles") => settle(&mut layout.domain, Domain::Triangles, name),
            (TessellationEvaluation, "quads") => settle(&mut layout.domain, Domain::Quads, name),
            (TessellationEvaluation, "isolines") => settle(&mut layout.domain, Domain::Isolines, name),
            (TessellationEvaluation, "equal_spacing") => settle(&mut layout.spacing, Spacing::Equal, name),
            (TessellationEvaluation, "fractional_even_spacing") => {
                settle(&mut layout.spacing, Spacing::FractionalEven, name)
            }
            (TessellationEvaluation, "fractional_odd_spacing") => {
                settle(&mut layout.spacing, Spacing::FractionalOdd, name)
            }
            (TessellationEvaluation, "cw" | "ccw") => settle(&mut layout.clockwise, name.text == "cw", name),
            (TessellationEvaluation, "point_mode") => {
                layout.point_mode = true;
                Ok(())
            }
            (stage, text) => fail(name.position, format!("a {stage} shader's input cannot have the layout `{text}`")),
        }
    }

    /// One entry of `layout(...) out;`.
    pub(super) fn output_layout(&mut self, name: Token, value: u32) -> Result<()> {
        let (layout, limits) = (&mut self.shader.layout, &self.shader.limits);
        match (self.shader.stage, name.text) {
            (Geometry, "points") => settle(&mut layout.output, Primitive::Points, name),
            (Geometry, "line_strip") => settle(&mut layout.output, Primitive::LineStrip, name),
            (Geometry, "triangle_strip") => settle(&mut layout.output, Primitive::TriangleStrip, name),
            (Geometry, "max_vertices") => {
                settle(&mut layout.max_vertices, within(0..=limits.geometry_output_vertices, value, name)?, name)
            }
            (Geometry, "stream") => {
                self.default_stream = self.checked_stream(value, name.position)?;
                Ok(())
            }
            (TessellationControl, "vertices") => {
                let is_first = layout.patch_vertices.is_none();
                settle(&mut layout.patch_vertices, within(1..=limits.patch_vertices, value, name)?, name)?;
                if is_first { self.size_vertex_arrays(Class::Output, value, name.position) } else { Ok(()) }
            }
            (stage, text) => fail(name.position, format!("a {stage} shader's output cannot have the layout `{text}`")),
        }
    }

    fn input_primitive(&mut self, primitive: Primitive, name: Token) -> Result<()> {
        let is_first = self.shader.layout.input.is_none();
        settle(&mut self.shader.layout.input, primitive, name)?;
        if is_first { self.size_vertex_arrays(Class::Input, primitive.vertices(), name.position) } else { Ok(()) }
    }

    fn checked_stream(&self, stream: u32, position: Position) -> Result<u8> {
        let count = self.shader.limits.vertex_streams.max(1);
        if stream >= count {
            return fail(position, format!("there are only {count} vertex streams"));
        }
        Ok(stream as u8)
    }

    /// The vertex stream of a variable or block.
    pub(super) fn stream_of(&self, qualifiers: &Qualifiers, class: Class) -> Result<u8> {
        match (qualifiers.layout.value("stream"), (class, self.shader.stage) == (Class::Output, Geometry)) {
            (Some(stream), true) => self.checked_stream(stream, qualifiers.position),
            (Some(_), false) => fail(qualifiers.position, "only the outputs of a geometry shader have a stream"),
            (None, true) => Ok(self.default_stream),
            (None, false) => Ok(0),
        }
    }

    /// The length of a per-vertex array that is declared without one. It is 0 until the layout is known.
    pub(super) fn implied_vertices(&self, class: Class) -> u32 {
        match (class, self.shader.stage) {
            (Class::Input, TessellationControl | TessellationEvaluation) => self.shader.limits.patch_vertices.max(1),
            _ => self.shader.layout.vertices().unwrap_or(0),
        }
    }

    /// The length that a per-vertex array gets, if it is declared as an array of `length`.
    pub(super) fn vertex_array_length(&mut self, class: Class, length: Option<u32>, position: Position) -> Result<u32> {
        let (implied, stage) = (self.implied_vertices(class), self.shader.stage);
        let length = match length {
            None => return fail(position, format!("this {} of a {stage} shader must be an array", class.name())),
            Some(0) => return Ok(implied),
            Some(length) => length,
        };
        if class == Class::Input && stage != Geometry {
            if length != implied {
                self.object(position, "the size of a tessellation shader's input can be only gl_MaxPatchVertices")?;
            }
            return Ok(implied);
        }
        match *self.array_vertices.get_or_insert(length) {
            earlier if earlier != length => {
                fail(position, format!("the {}s have {earlier} vertices, not {length}", class.name()))
            }
            _ => Ok(length),
        }
    }

    fn size_vertex_arrays(&mut self, class: Class, vertices: u32, position: Position) -> Result<()> {
        self.vertex_array_length(class, Some(vertices), position)?;
        let arrays = self.shader.variables.iter_mut().filter(|variable| variable.interface.per_vertex);
        for variable in arrays.filter(|variable| variable.class == class) {
            if variable.used_lengths[0] > vertices {
                return fail(position, format!("`{}` is already indexed beyond {vertices} vertices", variable.name));
            }
            if let Type::Array(_, length) = &mut variable.ty {
                *length = vertices;
            }
        }
        Ok(())
    }
}
