//! What the API connects to a pipeline: vertex inputs, textures, uniform blocks and colour outputs.
//!
//! Each sampler of each stage has a binding of its own. There are no descriptor arrays, so a device needs no
//! dynamic indexing, and each element can have its own [`crate::TextureKey`].

use std::sync::Arc;

use tachylite_glsl::ir::{BuiltIn, GlobalId, Interface, Module, Storage, UniformSource};
use tachylite_glsl::{Sampler, Scalar, Stage, Type};

use super::varyings::{Row, rows};

/// Where a vertex input comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    Generic(u32),
    Position,
    Normal,
    Color,
    SecondaryColor,
    FogCoord,
    TexCoord(u8),
}

impl Attribute {
    /// `None` for a built-in input that no array feeds.
    pub fn of(input: tachylite_glsl::VertexInput) -> Option<Attribute> {
        use tachylite_glsl::VertexInput::{BuiltIn as Named, Location};
        Some(match input {
            Location(location) => Attribute::Generic(location),
            Named(BuiltIn::Vertex) => Attribute::Position,
            Named(BuiltIn::Normal) => Attribute::Normal,
            Named(BuiltIn::Color) => Attribute::Color,
            Named(BuiltIn::SecondaryColor) => Attribute::SecondaryColor,
            Named(BuiltIn::FogCoord) => Attribute::FogCoord,
            Named(BuiltIn::MultiTexCoord(unit)) => Attribute::TexCoord(unit),
            Named(_) => return None,
        })
    }

    fn new(interface: &Interface, row: u32) -> Option<Attribute> {
        match interface.built_in {
            Some(built_in) => Attribute::of(tachylite_glsl::VertexInput::BuiltIn(built_in)),
            None => Some(Attribute::Generic(interface.location? + row)),
        }
    }
}

/// One four-component input of the vertex stage. A matrix has one for each column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VertexInput {
    pub location: u32,
    pub attribute: Attribute,
    /// The kind of vertex format that must feed it. Doubles arrive two at a time, as four unsigned words.
    pub scalar: Scalar,
    /// Whether it has the third and fourth of the attribute's doubles.
    pub is_upper: bool,
    /// How many of its words are read.
    pub components: u8,
    /// More than one where attributes alias.
    pub(crate) readers: Vec<Row>,
}

pub(super) fn vertex_inputs(module: &Module) -> Vec<VertexInput> {
    let mut inputs: Vec<VertexInput> = Vec::new();
    for (id, global, interface) in module.inputs() {
        for row in rows(id, &global.ty, interface) {
            let Some(attribute) = Attribute::new(interface, row.index) else { continue };
            let components = if row.scalar == Scalar::Double { 4 } else { row.size };
            for is_upper in [false, true].into_iter().take(row.words().div_ceil(4).into()) {
                if let Some(input) = inputs.iter_mut().find(|it| (it.attribute, it.is_upper) == (attribute, is_upper)) {
                    input.components = input.components.max(components);
                    input.readers.push(row);
                } else {
                    let (location, scalar, readers) = (inputs.len() as u32, row.scalar, vec![row]);
                    inputs.push(VertexInput { location, attribute, scalar, is_upper, components, readers });
                }
            }
        }
    }
    inputs
}

/// A combined image and sampler, or a texel buffer for `Dimension::Buffer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureBinding {
    pub binding: u32,
    pub stage: Stage,
    /// The uniform, in the program that `stage` comes from, whose value is the texture unit.
    pub source: UniformSource,
    /// Which element of that uniform.
    pub element: u32,
    pub sampler: Sampler,
    pub(crate) global: GlobalId,
}

pub(super) fn textures(modules: &[Arc<Module>]) -> Vec<TextureBinding> {
    let mut textures = Vec::new();
    for module in modules {
        for (index, global) in module.globals.iter().enumerate() {
            let (Storage::Uniform(sources), &Type::Sampler(sampler)) = (&global.storage, global.ty.innermost()) else {
                continue;
            };
            for &source in sources {
                for element in 0..global.ty.components() / sources.len() as u32 {
                    let (binding, stage, global) = (textures.len() as u32, module.stage, GlobalId(index));
                    textures.push(TextureBinding { binding, stage, source, element, sampler, global });
                }
            }
        }
    }
    textures
}

/// A uniform block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockBinding {
    pub binding: u32,
    pub stage: Stage,
    /// An index into the reflected blocks of the program that `stage` comes from.
    pub block: usize,
    pub(crate) global: GlobalId,
}

pub(super) fn blocks(modules: &[Arc<Module>], first_binding: u32) -> Vec<BlockBinding> {
    let mut blocks = Vec::new();
    for module in modules {
        for (index, global) in module.globals.iter().enumerate() {
            if let Storage::UniformBlock(block) = global.storage {
                let binding = first_binding + blocks.len() as u32;
                blocks.push(BlockBinding { binding, stage: module.stage, block, global: GlobalId(index) });
            }
        }
    }
    blocks
}

/// The draw buffers that the fragment stage writes, one bit each. `gl_FragColor` writes all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ColorOutputs {
    pub float: u8,
    pub signed: u8,
    pub unsigned: u8,
    /// Whether there is an output for the second source of blending.
    pub second_source: bool,
}

impl ColorOutputs {
    pub(super) fn new(module: &Module) -> ColorOutputs {
        let mut outputs = ColorOutputs::default();
        for color in color_rows(module) {
            match color.row.scalar {
                _ if color.second_source => outputs.second_source = true,
                Scalar::Int => outputs.signed |= color.buffers,
                Scalar::Uint => outputs.unsigned |= color.buffers,
                _ => outputs.float |= color.buffers,
            }
        }
        outputs
    }

    pub fn written(self) -> u8 {
        self.float | self.signed | self.unsigned
    }
}

/// One colour that a fragment stage gives.
pub(crate) struct ColorRow {
    pub row: Row,
    /// A bit for each draw buffer that it goes to.
    pub buffers: u8,
    pub second_source: bool,
}

pub(crate) fn color_rows(module: &Module) -> impl Iterator<Item = ColorRow> {
    module.outputs().flat_map(|(id, global, interface)| {
        rows(id, &global.ty, interface).filter_map(|row| {
            let buffers = match interface.built_in {
                Some(BuiltIn::FragColor) => u8::MAX,
                Some(BuiltIn::FragData) | None => 1u8.checked_shl(interface.location.unwrap_or(0) + row.index)?,
                Some(_) => return None,
            };
            Some(ColorRow { row, buffers, second_source: interface.index == 1 })
        })
    })
}
