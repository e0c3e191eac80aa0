//! Layout qualifiers, and the declarations that consist of nothing else (GLSL 4.10 §4.3.8).

use super::Compiler;
use super::qualifier::{Category, Qualifiers};
use crate::language::{
    ALWAYS, ATTRIBUTE_LOCATIONS, COORDINATE_CONVENTIONS, ES_DUAL_SOURCE, GLSL_150, GPU_SHADER_5, NEVER, PACK_420,
    Since, TESSELLATION, UNIFORM_BLOCKS, UNIFORM_LOCATIONS,
};
use crate::make;
use crate::preprocess::{Token, TokenKind};
use crate::shader::Packing;
use crate::source::{Result, fail};
use crate::types::Stage;

pub(super) const PACKINGS: [&str; 3] = ["shared", "packed", "std140"];
pub(super) const MATRIX_ORDERS: [&str; 2] = ["column_major", "row_major"];
pub(super) const CONVENTIONS: [&str; 2] = ["origin_upper_left", "pixel_center_integer"];
const INPUT_PRIMITIVES: [&str; 5] = ["points", "lines", "lines_adjacency", "triangles", "triangles_adjacency"];
const WITH_VALUES: [&str; 7] = ["location", "index", "binding", "max_vertices", "invocations", "stream", "vertices"];

/// Every name, by the feature that brings it.
const NAMES: [(&[&str], Since); 10] = [
    (&PACKINGS, UNIFORM_BLOCKS),
    (&MATRIX_ORDERS, UNIFORM_BLOCKS),
    (&CONVENTIONS, COORDINATE_CONVENTIONS),
    (&["location"], ALWAYS),
    (
        &["index"],
        Since { es: NEVER, ..ATTRIBUTE_LOCATIONS }.or(ES_DUAL_SOURCE.extensions).or(UNIFORM_LOCATIONS.extensions),
    ),
    (&["binding"], PACK_420),
    (&INPUT_PRIMITIVES, GLSL_150),
    (&["line_strip", "triangle_strip", "max_vertices"], GLSL_150),
    (&["invocations", "stream"], GPU_SHADER_5),
    (
        &[
            "vertices",
            "quads",
            "isolines",
            "equal_spacing",
            "fractional_even_spacing",
            "fractional_odd_spacing",
            "cw",
            "ccw",
            "point_mode",
        ],
        TESSELLATION,
    ),
];

/// The entries of `layout(...)` in order, where a later one overrides an earlier one.
#[derive(Clone, Default)]
pub(super) struct Layout<'a> {
    pub entries: Vec<(Token<'a>, u32)>,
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
            let is_single = matches!(name.text, "location" | "stream") || INPUT_PRIMITIVES.contains(&name.text);
            if is_single
                && layout.value(name.text).is_some()
                && !self.language.has(PACK_420)
                && self.shader.stage != Stage::TessellationEvaluation
            {
                self.object(name.position, &format!("a layout can have `{}` only once", name.text))?;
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
        let mut known = NAMES.iter().flat_map(|(names, since)| names.iter().map(|name| (*name, *since)));
        let is_written =
            |name: &str| name == token.text || (!self.language.version.es && name.eq_ignore_ascii_case(token.text));
        let Some((text, since)) = known.find(|(name, _)| is_written(name)) else {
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
        let layout = &qualifiers.layout;
        qualifiers.allow_only(&[Category::Layout, Category::Storage], "a default layout")?;
        match qualifiers.storage() {
            _ if !self.scopes.is_global() => return self.expected("a type"),
            "uniform" => {
                layout.allow_only(&[&PACKINGS, &MATRIX_ORDERS], "the default for uniform blocks")?;
                self.block_defaults = layout.applied_to(self.block_defaults);
            }
            "in" => layout.entries.iter().try_for_each(|&(name, value)| self.input_layout(name, value))?,
            "out" => layout.entries.iter().try_for_each(|&(name, value)| self.output_layout(name, value))?,
            _ => return self.expected("a type"),
        }
        self.expect(";")
    }
}
