//! Pairs one stage's outputs with the next one's inputs, and packs them into locations.
//!
//! The unit is a row: a scalar, a vector or a matrix's column. Only rows that are read or captured travel, and
//! rows that are interpolated alike share locations. An input that nobody writes is left out, and so reads zero.
//! A double travels as two words, so no device sees a 64-bit varying.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use tachylite_glsl::ir::{BuiltIn, Global, GlobalId, Interface, Interpolation, Module, Sampling};
use tachylite_glsl::{Scalar, Stage, Type};

use super::Target;
use crate::Error;
use crate::key::{Key, KeyFlags};

pub(crate) const COLOR_OUTPUTS: [BuiltIn; 4] =
    [BuiltIn::FrontColor, BuiltIn::BackColor, BuiltIn::FrontSecondaryColor, BuiltIn::BackSecondaryColor];

/// One row of an input or output. The rows of an array of vertices are those of one vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub global: GlobalId,
    pub index: u32,
    pub scalar: Scalar,
    pub size: u8,
}

impl Row {
    /// Row `index` of a variable, or of a part of one, whose type is `ty`.
    pub fn new(global: GlobalId, index: u32, ty: &Type) -> Row {
        let leaf = ty.innermost();
        Row { global, index, scalar: leaf.scalar().unwrap_or(Scalar::Float), size: leaf.rows() }
    }

    pub fn words(self) -> u8 {
        self.size * self.scalar.words() as u8
    }
}

/// The rows of a variable that may be accessed.
pub(crate) fn rows(global: GlobalId, ty: &Type, interface: &Interface) -> impl Iterator<Item = Row> + use<> {
    let ty = vertex_type(ty, interface);
    let (first, columns) = (Row::new(global, 0, ty), u32::from(ty.innermost().columns()));
    let used = if ty.array_length().is_some() { interface.used_elements } else { u32::MAX };
    (0..ty.locations())
        .filter(move |index| used.checked_shr(index / columns).is_none_or(|bits| bits & 1 != 0))
        .map(move |index| Row { index, ..first })
}

/// The type of an input or output for one vertex.
fn vertex_type<'a>(ty: &'a Type, interface: &Interface) -> &'a Type {
    match ty {
        Type::Array(element, _) if interface.per_vertex => element,
        ty => ty,
    }
}

/// Whether fixed hardware takes the output or gives the input, even where a shader chooses its value.
fn bypasses_varyings(interface: &Interface) -> bool {
    use BuiltIn::{Layer, PrimitiveId, TessLevelInner, TessLevelOuter, ViewportIndex};
    matches!(interface.built_in, Some(PrimitiveId | Layer | ViewportIndex | TessLevelOuter | TessLevelInner))
}

/// What all pieces in one location have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    /// `None` follows the shade model.
    pub interpolation: Option<Interpolation>,
    pub sampling: Sampling,
    pub patch: bool,
    pub stream: u8,
}

impl Class {
    fn flat(output: &Interface) -> Class {
        let (patch, stream) = (output.patch, output.stream);
        Class { interpolation: Some(Interpolation::Flat), sampling: Sampling::Center, patch, stream }
    }

    /// Values that are not interpolated travel as bits, so that floats and integers can share a location.
    pub fn scalar(self) -> Scalar {
        if self.interpolation == Some(Interpolation::Flat) { Scalar::Uint } else { Scalar::Float }
    }

    fn new(stage: Stage, input: &Interface, output: &Interface, scalar: Scalar) -> Class {
        let is_color = matches!(input.built_in, Some(BuiltIn::Color | BuiltIn::SecondaryColor));
        let interpolation = if is_color {
            input.interpolation.or(output.interpolation)
        } else {
            input.interpolation.or(Some(Interpolation::Smooth))
        };
        if stage != Stage::Fragment || scalar != Scalar::Float || interpolation == Some(Interpolation::Flat) {
            return Class::flat(output);
        }
        Class { interpolation, sampling: input.sampling, ..Class::flat(output) }
    }
}

/// Where transform feedback records a piece, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recording {
    pub buffer: u32,
    pub offset: u32,
    pub stride: u32,
}

/// Consecutive words of a row, in one location. It is one variable on each side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub output: Row,
    pub input: Option<Row>,
    /// The input takes it only for back faces, with two-sided colour.
    pub is_back_color: bool,
    /// Which words of the row.
    pub first: u8,
    pub size: u8,
    pub location: u32,
    pub component: u8,
    pub class: Class,
    pub invariant: bool,
    pub recording: Option<Recording>,
}

impl Piece {
    fn new(output: Row, interface: &Interface) -> Piece {
        Piece {
            output,
            input: None,
            is_back_color: false,
            first: 0,
            size: output.words(),
            location: 0,
            component: 0,
            class: Class::flat(interface),
            invariant: interface.invariant,
            recording: None,
        }
    }

    /// The type of its variables, for one vertex.
    pub fn ty(&self) -> Type {
        Type::vector(self.class.scalar(), self.size)
    }

    /// The first `size` words, and the rest if there is any.
    fn split(self, size: u8) -> (Piece, Option<Piece>) {
        if size >= self.size {
            return (self, None);
        }
        let recording = self.recording.map(|whole| Recording { offset: whole.offset + 4 * u32::from(size), ..whole });
        (Piece { size, ..self }, Some(Piece { first: self.first + size, size: self.size - size, recording, ..self }))
    }

    /// Parts that each fit a location. A patch's are single scalars: several invocations may each write one component
    /// of a vector, and drivers store a component by loading and storing the whole.
    fn parts(self) -> impl Iterator<Item = Piece> {
        let size = if self.class.patch { self.output.scalar.words() as u8 } else { 4 };
        std::iter::successors(Some(self.split(size)), move |(_, rest)| Some(rest.as_ref()?.split(size)))
            .map(|(part, _)| part)
    }
}

/// What an input asks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name<'a> {
    BuiltIn(BuiltIn, u32),
    Location(u32),
    User(&'a str, u32),
    /// GL leaves a mismatch between separable programs undefined, and other drivers then go by the order.
    Ordinal(u32, u32, Scalar, u8),
}

impl<'a> Name<'a> {
    /// The names of a row, the most binding one first.
    fn all(global: &'a Global, interface: &Interface, row: Row) -> impl Iterator<Item = Name<'a>> + use<'a> {
        let ordinal = interface.ordinal.map(|ordinal| Name::Ordinal(ordinal, row.index, row.scalar, row.size));
        let (row, offset) = (row.index, row.index * u32::from(row.words().div_ceil(4)));
        let own = interface.built_in.map_or(Name::User(&global.name, row), |built_in| Name::BuiltIn(built_in, row));
        interface.location.map(|location| Name::Location(location + offset)).into_iter().chain([own]).chain(ordinal)
    }
}

/// Where the layer's own varyings go, if a key asks for them.
pub(crate) struct LayerLocations {
    pub marks: u32,
    pub line_start: u32,
    /// The first of up to two.
    pub clip_distances: u32,
}

/// The varyings that leave one stage.
#[derive(Debug, Default)]
pub(crate) struct Link {
    pub pieces: Vec<Piece>,
    /// The locations that one vertex takes. The layer's own varyings follow them.
    pub locations: u32,
    /// Those that it could take.
    pub available: u32,
}

impl Link {
    pub fn new(producer: &Module, consumer: Option<&Module>, target: &Target) -> Result<Link, Error> {
        let mut pieces = consumer.map(|consumer| pair(producer, consumer)).unwrap_or_default();
        add_captures(producer, &mut pieces);
        if producer.stage == Stage::TessellationControl {
            add_shared(producer, &mut pieces);
        }
        let mut pieces: Vec<Piece> = pieces.into_iter().flat_map(Piece::parts).collect();
        // Back colours come last among their equals, so that a variant without them leaves no gap.
        pieces.sort_by_key(|piece| (piece.is_back_color, Reverse(piece.size)));
        let (of_patch, of_vertex): (Vec<_>, Vec<_>) = pieces.into_iter().partition(|piece| piece.class.patch);

        let next = consumer.map_or(Stage::Fragment, |consumer| consumer.stage);
        let writable = target.output_locations[producer.stage as usize] - u32::from(next == Stage::Fragment);
        let mut link = Link::fit(&of_vertex, writable.min(target.input_locations[next as usize]))?;
        let patch = Link::fit(&of_patch, target.patch_locations)?;
        // Drivers count the two kinds apart, as the limits do. Older validators do not, so overlap is the last resort.
        let first = if link.locations + patch.locations <= link.available { link.locations } else { 0 };
        link.pieces.extend(patch.pieces.into_iter().map(|piece| Piece { location: first + piece.location, ..piece }));
        Ok(link)
    }

    fn fit(pieces: &[Piece], available: u32) -> Result<Link, Error> {
        let whole = Link::pack(pieces, false);
        let link = if whole.locations <= available { whole } else { Link::pack(pieces, true) };
        if link.locations > available {
            return Err(Error::TooManyVaryings { needed: link.locations, available });
        }
        Ok(Link { available, ..link })
    }

    pub fn layer_locations(&self, key: &Key) -> LayerLocations {
        let line_start = self.locations + u32::from(key.has_marks());
        let clip_distances = line_start + u32::from(key.has(KeyFlags::LINE_STIPPLE));
        LayerLocations { marks: self.locations, line_start, clip_distances }
    }

    /// Puts each piece in the first location with room. With `may_split`, one free component is room enough.
    fn pack(pieces: &[Piece], may_split: bool) -> Link {
        let mut locations: Vec<(Class, u8)> = Vec::new();
        let mut packed = Vec::with_capacity(pieces.len());
        for &piece in pieces {
            let mut rest = Some(piece);
            while let Some(piece) = rest {
                let needed = if may_split { 1 } else { piece.size };
                let found = locations.iter().position(|&(class, used)| class == piece.class && used + needed <= 4);
                let location = found.unwrap_or_else(|| {
                    locations.push((piece.class, 0));
                    locations.len() - 1
                });
                let component = locations[location].1;
                let (head, tail) = piece.split(4 - component);
                locations[location].1 += head.size;
                packed.push(Piece { location: location as u32, component, ..head });
                rest = tail;
            }
        }
        Link { pieces: packed, locations: locations.len() as u32, available: 0 }
    }
}

/// One piece for each row that `consumer` reads and `producer` writes.
fn pair(producer: &Module, consumer: &Module) -> Vec<Piece> {
    let mut outputs = FxHashMap::default();
    for (id, global, interface) in producer.outputs().filter(|(.., output)| output.stream == 0) {
        for row in rows(id, &global.ty, interface) {
            outputs.extend(Name::all(global, interface, row).map(|name| ((name, interface.patch), (row, interface))));
        }
    }
    let mut pieces = Vec::new();
    for (id, global, interface) in consumer.inputs().filter(|(.., input)| !bypasses_varyings(input)) {
        for row in rows(id, &global.ty, interface) {
            let named = |name| outputs.get(&(name, interface.patch));
            let find = |built_in| named(Name::BuiltIn(built_in, 0));
            let (front, back) = match interface.built_in {
                Some(BuiltIn::Color) => (find(BuiltIn::FrontColor), find(BuiltIn::BackColor)),
                Some(BuiltIn::SecondaryColor) => {
                    (find(BuiltIn::FrontSecondaryColor), find(BuiltIn::BackSecondaryColor))
                }
                _ => (Name::all(global, interface, row).find_map(named), None),
            };
            for (found, is_back_color) in [(front, false), (back, true)] {
                let Some(&(output, output_interface)) = found else { continue };
                let class = Class::new(consumer.stage, interface, output_interface, row.scalar);
                pieces.push(Piece { input: Some(row), is_back_color, class, ..Piece::new(output, output_interface) });
            }
        }
    }
    pieces
}

/// Marks the pieces that transform feedback records, and adds those that nothing else reads.
fn add_captures(producer: &Module, pieces: &mut Vec<Piece>) {
    for capture in &producer.captures {
        let Some((id, global, interface)) = producer.outputs().find(|(id, ..)| *id == capture.output) else { continue };
        let columns = u32::from(global.ty.innermost().columns());
        let captured = rows(id, &global.ty, &Interface::default())
            .filter(|row| capture.element.is_none_or(|element| row.index / columns == element));
        for (number, row) in (0..).zip(captured) {
            let offset = capture.offset + number * 4 * u32::from(row.words());
            let recording = Some(Recording { buffer: capture.buffer, offset, stride: capture.stride });
            match pieces.iter_mut().find(|piece| piece.output == row && piece.recording.is_none()) {
                Some(piece) => piece.recording = recording,
                None => pieces.push(Piece { recording, ..Piece::new(row, interface) }),
            }
        }
    }
}

/// Adds the outputs of a control stage that the next stage does not read. Its own invocations still may.
fn add_shared(control: &Module, pieces: &mut Vec<Piece>) {
    for (id, global, interface) in control.outputs().filter(|(.., output)| !bypasses_varyings(output)) {
        for row in rows(id, &global.ty, interface) {
            if pieces.iter().all(|piece| piece.output != row) {
                pieces.push(Piece::new(row, interface));
            }
        }
    }
}
