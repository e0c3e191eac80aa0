//! Finds what must leave a stage: the outputs that meet an input of the next one, and those that are recorded or shared.

use rustc_hash::FxHashMap;
use tachylite_glsl::ir::{BuiltIn, Global, Interface, Module};
use tachylite_glsl::{Scalar, Stage};

use super::varyings::{Class, Piece, Recording, Row, rows};

/// Whole rows, with no locations yet.
pub(super) fn pieces(producer: &Module, consumer: Option<&Module>) -> Vec<Piece> {
    let mut pieces = consumer.map(|consumer| pair(producer, consumer)).unwrap_or_default();
    add_captures(producer, &mut pieces);
    if producer.stage == Stage::TessellationControl {
        add_shared(producer, &mut pieces);
    }
    pieces
}

/// Whether fixed hardware takes the output or gives the input, even where a shader chooses its value.
fn bypasses_varyings(interface: &Interface) -> bool {
    use BuiltIn::{Layer, PrimitiveId, TessLevelInner, TessLevelOuter, ViewportIndex};
    matches!(interface.built_in, Some(PrimitiveId | Layer | ViewportIndex | TessLevelOuter | TessLevelInner))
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
