//! Packs what travels between two stages into locations.
//!
//! The unit is a row: a scalar, a vector or a matrix's column. Only rows that are read or captured travel, and
//! rows that are interpolated alike share locations. An input that nobody writes is left out, and so reads zero.
//! A double travels as two words, so no device sees a 64-bit varying.

use std::cmp::Reverse;

use tachylite_glsl::ir::{BuiltIn, GlobalId, Interface, Interpolation, Module, Sampling};
use tachylite_glsl::{Scalar, Stage, Type};

use super::{Target, pairing};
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
    let ty = interface.vertex_type(ty);
    let (first, columns) = (Row::new(global, 0, ty), u32::from(ty.innermost().columns()));
    let used = if ty.array_length().is_some() { interface.used_elements } else { u32::MAX };
    (0..ty.locations())
        .filter(move |index| used.checked_shr(index / columns).is_none_or(|bits| bits & 1 != 0))
        .map(move |index| Row { index, ..first })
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

    pub(super) fn new(stage: Stage, input: &Interface, output: &Interface, scalar: Scalar) -> Class {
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
    pub(super) fn new(output: Row, interface: &Interface) -> Piece {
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
        let mut pieces: Vec<Piece> = pairing::pieces(producer, consumer).into_iter().flat_map(Piece::parts).collect();
        // Back colours come last among their equals, so that a variant without them leaves no gap.
        pieces.sort_by_key(|piece| (piece.is_back_color, Reverse(piece.size)));
        let (of_patch, of_vertex): (Vec<_>, Vec<_>) = pieces.into_iter().partition(|piece| piece.class.patch);

        let next = consumer.map_or(Stage::Fragment, |consumer| consumer.stage);
        let writable = target.output_locations[producer.stage as usize] - u32::from(next == Stage::Fragment);
        let available = writable.min(target.input_locations[next as usize]);
        let patch = Link::fit(&of_patch, 0, target.patch_locations)?;
        // Drivers count the two kinds apart, as the limits do. Older validators do not, so overlap is the last resort.
        let (first, mut link) = match Link::fit(&of_vertex, patch.locations, available) {
            Ok(link) => (link.locations, link),
            Err(_) => (0, Link::fit(&of_vertex, 0, available)?),
        };
        link.pieces.extend(patch.pieces.into_iter().map(|piece| Piece { location: first + piece.location, ..piece }));
        Ok(link)
    }

    /// Leaves `reserved` of the available locations free.
    fn fit(pieces: &[Piece], reserved: u32, available: u32) -> Result<Link, Error> {
        let whole = Link::pack(pieces, false);
        let link = if whole.locations + reserved <= available { whole } else { Link::pack(pieces, true) };
        match link.locations + reserved {
            needed if needed > available => Err(Error::TooManyVaryings { needed, available }),
            _ => Ok(Link { available, ..link }),
        }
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
