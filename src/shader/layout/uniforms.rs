//! Places each stage's uniforms in its push area and its buffer area.
//!
//! An area is an array of 16-byte slots, and a value is a run of rows (scalars, vectors or columns) in it.
//! No row of up to four words crosses a slot, and longer ones (of doubles) start one. So rows of three words are four
//! apart and rows of six are eight; all others lie tightly, as the front end keeps them.
//! What changes most often goes to the push area, as far as the device's budget reaches.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tachylite_glsl::ir::{Module, Storage, UniformSource};
use tachylite_glsl::{Stage, StateMatrix, StateUniform, Type};

const WORD_BYTES: u32 = 4;
pub(crate) const SLOT_WORDS: u32 = 4;
pub(crate) const SLOT_BYTES: u32 = SLOT_WORDS * WORD_BYTES;

/// A value of the layer's own, which a variant reads to carry out its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum LayerUniform {
    /// A float.
    AlphaReference,
    /// A user plane in clip coordinates (the eye plane times the inverse projection), for a stage that writes no
    /// `gl_ClipVertex`.
    ClipSpacePlane(u8),
    /// Three floats: the size of the state, and the least and greatest size that a shader's own is clamped to.
    PointSize,
    /// A float, for `origin_upper_left`.
    FramebufferHeight,
    /// Four floats: x, y, width and height.
    Viewport,
    /// 32 words, the bottom row first, with the leftmost pixel in the highest bit.
    PolygonStipple,
    /// Two unsigned words: the pattern and the factor.
    LineStipple,
    /// Four floats, as a lookup would return them, for the texture at this binding.
    BorderColor(u32),
    /// An int that is added to Vulkan's vertex index to give `gl_VertexID`.
    VertexIdOffset,
    /// An int that is subtracted from Vulkan's instance index to give `gl_InstanceID`.
    FirstInstance,
    /// An unsigned word: the highest layer of the framebuffer.
    LastLayer,
    /// Four floats: the outer tessellation levels of patches that meet no control shader.
    OuterLevels,
    /// Two floats: their inner levels.
    InnerLevels,
    /// An int: the samples of the framebuffer, and at least 1.
    SampleCount,
}

impl LayerUniform {
    pub fn ty(self) -> Type {
        match self {
            LayerUniform::AlphaReference | LayerUniform::FramebufferHeight => Type::FLOAT,
            LayerUniform::ClipSpacePlane(_) | LayerUniform::Viewport | LayerUniform::BorderColor(_) => Type::VEC4,
            LayerUniform::OuterLevels => Type::VEC4,
            LayerUniform::InnerLevels => Type::VEC2,
            LayerUniform::LastLayer => Type::UINT,
            LayerUniform::PointSize => Type::VEC3,
            LayerUniform::PolygonStipple => Type::UINT.array(32),
            LayerUniform::LineStipple => Type::vector(tachylite_glsl::Scalar::Uint, 2),
            LayerUniform::VertexIdOffset | LayerUniform::FirstInstance | LayerUniform::SampleCount => Type::INT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Source {
    /// Of the program that the stage comes from, or of the context's state.
    Uniform(UniformSource),
    Layer(LayerUniform),
}

/// Where one source's whole value goes in an area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UniformCopy {
    pub source: Source,
    /// In words, from the start of the area.
    pub offset: u32,
    pub row_words: u32,
    pub rows: u32,
}

impl UniformCopy {
    /// Writes the source's tightly packed `value` into the area's words.
    #[inline]
    pub fn write(&self, value: &[u32], area: &mut [u32]) {
        self.write_with(value, area, |word| *word);
    }

    /// The same, from words that only `read` can get at.
    #[inline]
    pub fn write_with<Word>(&self, value: &[Word], area: &mut [u32], read: impl Fn(&Word) -> u32) {
        let (target, row_words) = (&mut area[self.offset as usize..], self.row_words as usize);
        let value = &value[..value.len().min(row_words * self.rows as usize)];
        let copy = |target: &mut [u32], words: &[Word]| {
            target.iter_mut().zip(words).for_each(|(target, word)| *target = read(word));
        };
        if row_words.is_power_of_two() {
            copy(target, value);
        } else {
            let rows = target.chunks_mut(row_words.next_power_of_two()).zip(value.chunks_exact(row_words));
            rows.for_each(|(target, row)| copy(target, row));
        }
    }
}

/// One stage's range of the push constants, or its uniform buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Area {
    /// Where the range starts in the push constants, in bytes. It is 0 for a buffer.
    pub offset: u32,
    /// In bytes: a multiple of 16, and 0 if the area is not used.
    pub size: u32,
    pub copies: Vec<UniformCopy>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AreaKind {
    Push,
    Buffer,
}

/// Where a value starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub area: AreaKind,
    pub word: u32,
}

/// The words of one row of a type.
fn row_words(ty: &Type) -> u32 {
    ty.innermost().column_words()
}

/// The words from one row of a type to the next.
pub(crate) fn row_stride(ty: &Type) -> u32 {
    row_words(ty).next_power_of_two()
}

fn words(ty: &Type) -> u32 {
    (ty.locations() - 1) * row_stride(ty) + row_words(ty)
}

#[derive(Clone, Debug, Default)]
struct Allocator {
    area: Area,
    next_word: u32,
}

impl Allocator {
    fn start(&self, ty: &Type) -> u32 {
        self.next_word.next_multiple_of(row_stride(ty).min(SLOT_WORDS))
    }

    fn add(&mut self, ty: &Type, sources: impl ExactSizeIterator<Item = Source>) -> u32 {
        let start = self.start(ty);
        let rows = ty.locations() / sources.len().max(1) as u32;
        self.area.copies.extend((0..).zip(sources).map(|(index, source)| UniformCopy {
            source,
            offset: start + index * rows * row_stride(ty),
            row_words: row_words(ty),
            rows,
        }));
        self.next_word = start + words(ty);
        self.area.size = self.next_word.next_multiple_of(SLOT_WORDS) * WORD_BYTES;
        start
    }
}

/// One stage's two areas. A variant adds the layer's values to its own copy.
#[derive(Clone, Debug, Default)]
pub(crate) struct Uniforms {
    push: Allocator,
    buffer: Allocator,
    push_limit: u32,
    /// Indexed by global.
    pub placements: Vec<Option<Placement>>,
}

impl Uniforms {
    pub fn add(&mut self, ty: &Type, sources: impl ExactSizeIterator<Item = Source>) -> Placement {
        if (self.push.start(ty) + words(ty)) * WORD_BYTES <= self.push_limit {
            Placement { area: AreaKind::Push, word: self.push.add(ty, sources) }
        } else {
            Placement { area: AreaKind::Buffer, word: self.buffer.add(ty, sources) }
        }
    }

    /// The push area and the buffer area.
    pub fn into_areas(self) -> (Area, Area) {
        (self.push.area, self.buffer.area)
    }

    fn new(module: &Module, push_offset: u32, push_limit: u32) -> Uniforms {
        let mut uniforms = Uniforms { push_limit, placements: vec![None; module.globals.len()], ..Uniforms::default() };
        uniforms.push.area.offset = push_offset;
        let mut values: Vec<_> = values(module).collect();
        // Among equals the widest rows come first, which leaves the least padding.
        values.sort_by_key(|&(_, ty, sources)| (rank(ty, sources), std::cmp::Reverse(row_stride(ty))));
        for (index, ty, sources) in values {
            uniforms.placements[index] = Some(uniforms.add(ty, sources.iter().copied().map(Source::Uniform)));
        }
        // One slot is kept for the layer's values.
        uniforms.push_limit = push_limit.min(uniforms.push.area.size + SLOT_BYTES);
        uniforms
    }
}

/// The globals that need a place.
fn values(module: &Module) -> impl Iterator<Item = (usize, &Type, &[UniformSource])> {
    module.globals.iter().enumerate().filter_map(|(index, global)| match &global.storage {
        Storage::Uniform(sources) if !global.ty.contains_sampler() => Some((index, &global.ty, sources.as_slice())),
        _ => None,
    })
}

/// Lower for values that more often change between draws.
fn rank(ty: &Type, sources: &[UniformSource]) -> u8 {
    match sources.first() {
        _ if ty.array_length().is_some() => 5,
        Some(UniformSource::State(StateUniform::Matrix { matrix: StateMatrix::ModelViewProjection, .. })) => 0,
        Some(UniformSource::State(
            StateUniform::Matrix { matrix: StateMatrix::ModelView, .. }
            | StateUniform::NormalMatrix
            | StateUniform::NormalScale,
        )) => 1,
        Some(UniformSource::State(_)) => 4,
        _ if ty.columns() > 1 => 2,
        _ => 3,
    }
}

/// Shares `budget` bytes of push constants among the stages, which are in pipeline order.
pub(super) fn place(modules: &[Arc<Module>], budget: u32) -> Vec<Uniforms> {
    let budget = budget / SLOT_BYTES * SLOT_BYTES;
    // Earlier stages come first, but for a quarter that the fragment stage may claim.
    let fragment = modules.iter().find(|module| module.stage == Stage::Fragment);
    let reserved = fragment.map_or(0, |module| {
        let uniforms = Uniforms::new(module, 0, budget / 4 / SLOT_BYTES * SLOT_BYTES);
        uniforms.push.area.size
    });
    let mut offset = 0;
    let place_stage = |module: &Arc<Module>| {
        let end = if module.stage == Stage::Fragment { budget } else { budget - reserved };
        let uniforms = Uniforms::new(module, offset, end - offset);
        offset += uniforms.push_limit;
        uniforms
    };
    modules.iter().map(place_stage).collect()
}
