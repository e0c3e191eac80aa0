//! Layout qualifiers, and the declarations that consist of nothing else (GLSL 3.30 §4.3.8).

use super::Compiler;
use super::qualifier::{Category, Qualifiers};
use crate::ir::Primitive;
use crate::language::{
    ALWAYS, ATTRIBUTE_LOCATIONS, COORDINATE_CONVENTIONS, ES_DUAL_SOURCE, GLSL_150, NEVER, PACK_420, Since,
    UNIFORM_BLOCKS,
};
use crate::make;
use crate::preprocess::{Token, TokenKind};
use crate::shader::Packing;
use crate::source::{Position, Result, fail};
use crate::types::{Stage, Type};

pub(super) const PACKINGS: [&str; 3] = ["shared", "packed", "std140"];
pub(super) const MATRIX_ORDERS: [&str; 2] = ["column_major", "row_major"];
pub(super) const CONVENTIONS: [&str; 2] = ["origin_upper_left", "pixel_center_integer"];
const WITH_VALUES: [&str; 4] = ["location", "index", "binding", "max_vertices"];

const PRIMITIVES: [(&str, Primitive); 7] = [
    ("points", Primitive::Points),
    ("lines", Primitive::Lines),
    ("lines_adjacency", Primitive::LinesAdjacency),
    ("triangles", Primitive::Triangles),
    ("triangles_adjacency", Primitive::TrianglesAdjacency),
    ("line_strip", Primitive::LineStrip),
    ("triangle_strip", Primitive::TriangleStrip),
];

/// The entries of `layout(...)` in order, where a later one overrides an earlier one.
#[derive(Clone, Default)]
pub(super) struct Layout<'a> {
    entries: Vec<(Token<'a>, u32)>,
}

/// The layout of uniform blocks and their members.
#[derive(Clone, Copy, Default)]
pub(super) struct BlockDefaults {
    pub packing: Packing,
    pub row_major: bool,
}

impl Layout<'_> {
    pub fn value(&self, name: &str) -> Option<u32> {
        self.entries.iter().rfind(|(token, _)| token.text == name).map(|(_, value)| *value)
    }

    pub fn allow_only(&self, allowed: &[&[&str]], what: &str) -> Result<()> {
        match self.entries.iter().find(|(token, _)| !allowed.iter().any(|names| names.contains(&token.text))) {
            Some((token, _)) => fail(token.position, format!("{what} cannot have the layout `{}`", token.text)),
            None => Ok(()),
        }
    }

    pub fn applied_to(&self, mut defaults: BlockDefaults) -> BlockDefaults {
        for (token, _) in &self.entries {
            match token.text {
                "shared" => defaults.packing = Packing::Shared,
                "packed" => defaults.packing = Packing::Packed,
                "std140" => defaults.packing = Packing::Std140,
                "row_major" | "column_major" => defaults.row_major = token.text == "row_major",
                _ => {}
            }
        }
        defaults
    }

    fn primitives(&self) -> impl Iterator<Item = Primitive> {
        let find = |name| PRIMITIVES.iter().find(|(known, _)| *known == name).map(|(_, primitive)| *primitive);
        self.entries.iter().filter_map(move |(token, _)| find(token.text))
    }
}

/// Sets part of a stage's layout, which may be declared again only in the same way.
fn settle<T: PartialEq + Copy>(setting: &mut Option<T>, value: T, position: Position) -> Result<()> {
    if *setting.get_or_insert(value) != value {
        return fail(position, "this layout contradicts an earlier one");
    }
    Ok(())
}

impl<'a> Compiler<'a> {
    pub(super) fn layout_list(&mut self, layout: &mut Layout<'a>) -> Result<()> {
        self.expect("(")?;
        loop {
            let name = self.layout_name()?;
            let mut value = 0;
            if WITH_VALUES.contains(&name.text) {
                self.expect("=")?;
                value = self.layout_value()?;
            }
            if name.text == "location" && layout.value(name.text).is_some() && !self.language.has(PACK_420) {
                self.object(name.position, "a layout can give only one location")?;
            }
            layout.entries.retain(|(earlier, _)| earlier.text != name.text);
            layout.entries.push((name, value));
            if !self.accept(",") {
                return self.expect(")");
            }
        }
    }

    /// A known name, in lower case. Only ES minds the case in which it is written.
    fn layout_name(&mut self) -> Result<Token<'a>> {
        let token = self.peek();
        let groups = [
            (&PACKINGS[..], UNIFORM_BLOCKS),
            (&MATRIX_ORDERS, UNIFORM_BLOCKS),
            (&CONVENTIONS, COORDINATE_CONVENTIONS),
            (&["location"], ALWAYS),
            (&["index"], Since { es: NEVER, ..ATTRIBUTE_LOCATIONS }.or(ES_DUAL_SOURCE.extensions)),
            (&["binding"], PACK_420),
            (&["max_vertices"], GLSL_150),
        ];
        let known = groups.iter().flat_map(|(names, since)| names.iter().map(|name| (*name, *since)));
        let is_written =
            |name: &str| name == token.text || (!self.language.version.es && name.eq_ignore_ascii_case(token.text));
        let Some((text, since)) =
            known.chain(PRIMITIVES.map(|(name, _)| (name, GLSL_150))).find(|(name, _)| is_written(name))
        else {
            return self.expected("a layout qualifier");
        };
        self.require(token.position, since, &format!("the layout `{text}`"))?;
        Ok(Token { text, ..self.advance() })
    }

    fn layout_value(&mut self) -> Result<u32> {
        let position = self.position();
        if self.peek().kind != TokenKind::Number || !matches!(self.peek_ahead(1).text, "," | ")") {
            self.object(position, "the value of a layout qualifier must be a literal")?;
        }
        match make::integer_value(&self.constant_integer("the value of a layout qualifier")?.0) {
            Some(value @ 0..=0x7fff_ffff) => Ok(value as u32),
            _ => fail(position, "the value of a layout qualifier is out of range"),
        }
    }

    /// A declaration such as `layout(triangles) in;`.
    pub(super) fn default_layout(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let (layout, position) = (&qualifiers.layout, qualifiers.position);
        qualifiers.allow_only(&[Category::Layout, Category::Storage], "a default layout")?;
        match (qualifiers.storage(), self.shader.stage) {
            ("uniform", _) if self.scopes.is_global() => {
                layout.allow_only(&[&PACKINGS, &MATRIX_ORDERS], "the default for uniform blocks")?;
                self.block_defaults = layout.applied_to(self.block_defaults);
            }
            ("in", Stage::Geometry) if self.scopes.is_global() => {
                let names = ["points", "lines", "lines_adjacency", "triangles", "triangles_adjacency"];
                layout.allow_only(&[&names], "a geometry shader's input")?;
                for primitive in layout.primitives() {
                    if self.shader.layout.input.is_none() {
                        self.size_geometry_inputs(primitive.vertices(), position)?;
                    }
                    settle(&mut self.shader.layout.input, primitive, position)?;
                }
            }
            ("out", Stage::Geometry) if self.scopes.is_global() => {
                let names = ["points", "line_strip", "triangle_strip", "max_vertices"];
                layout.allow_only(&[&names], "a geometry shader's output")?;
                layout
                    .primitives()
                    .try_for_each(|primitive| settle(&mut self.shader.layout.output, primitive, position))?;
                if let Some(count) = layout.value("max_vertices") {
                    let limit = self.shader.limits.geometry_output_vertices;
                    if count > limit {
                        return fail(position, format!("max_vertices may be at most {limit}"));
                    }
                    settle(&mut self.shader.layout.max_vertices, count, position)?;
                }
            }
            _ => return self.expected("a type"),
        }
        self.expect(";")
    }

    /// The length that a geometry input gets if declared with `length`, which may be 0.
    pub(super) fn geometry_input_length(&mut self, length: u32, position: Position) -> Result<u32> {
        if length == 0 {
            return Ok(self.shader.layout.input.map_or(0, Primitive::vertices));
        }
        match *self.input_vertices.get_or_insert(length) {
            earlier if earlier != length => fail(position, format!("the inputs have {earlier} vertices, not {length}")),
            _ => Ok(length),
        }
    }

    fn size_geometry_inputs(&mut self, vertices: u32, position: Position) -> Result<()> {
        self.geometry_input_length(vertices, position)?;
        for variable in self.shader.variables.iter_mut().filter(|variable| variable.is_per_vertex(Stage::Geometry)) {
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
