//! Moves values between a stage's ports and the private variables that stand for its inputs and outputs.

use rspirv::spirv::{self, GlslStd450Op};
use tachylite_glsl::ir::{BuiltIn, GlobalId, Interface, Interpolation, Sampling, Storage};
use tachylite_glsl::{Scalar, Stage, Type};

use super::Lowering;
use super::builder::{Pointer, Value};
use crate::finish::{Placeholder, Port, PortKind};
use crate::key::KeyFlags;
use crate::layout::LayerUniform;
use crate::layout::varyings::{COLOR_OUTPUTS, Piece, Row, rows};

/// One of the `interpolateAt*` functions, with its sample or offset.
#[derive(Clone, Copy)]
pub(super) struct Interpolant {
    pub function: GlslStd450Op,
    pub operand: Option<Value>,
}

pub(super) fn piece_port(piece: &Piece, is_output: bool) -> Port {
    let kind = PortKind::Location { location: piece.location, component: piece.component };
    let port = Port { patch: piece.class.patch, ..Port::input(kind) };
    let (invariant, stream, recording) = (piece.invariant, piece.class.stream, piece.recording);
    if is_output { Port { is_output, invariant, stream, recording, ..port } } else { port }
}

impl<'a> Lowering<'a> {
    pub(super) fn input(&self, built_in: BuiltIn) -> Option<GlobalId> {
        self.module.inputs().find(|(.., interface)| interface.built_in == Some(built_in)).map(|(id, ..)| id)
    }

    pub(super) fn output(&self, built_in: BuiltIn) -> Option<GlobalId> {
        self.module.outputs().find(|(.., interface)| interface.built_in == Some(built_in)).map(|(id, ..)| id)
    }

    /// The private variable of an input or output.
    fn variable(&mut self, global: GlobalId) -> Pointer {
        let variable = self.variables[global.0].expect("inputs and outputs have variables");
        self.builder.pointer(variable)
    }

    /// The value that the shader left in a built-in output, if it writes it.
    pub(super) fn load_output(&mut self, built_in: BuiltIn) -> Option<Value> {
        let global = self.output(built_in)?;
        let pointer = self.variable(global);
        Some(self.builder.load(pointer, &self.module.globals[global.0].ty))
    }

    pub(super) fn store_global(&mut self, global: GlobalId, value: Value) {
        let pointer = self.variable(global);
        self.builder.store(pointer, value);
    }

    /// Fills a built-in input, if the shader reads it.
    pub(super) fn provide(&mut self, built_in: BuiltIn, value: impl FnOnce(&mut Self) -> Value) {
        if let Some(global) = self.input(built_in) {
            let value = value(self);
            self.store_global(global, value);
        }
    }

    pub(super) fn read_built_in(&mut self, built_in: spirv::BuiltIn, ty: &Type) -> Value {
        let mut port = Port::input(PortKind::BuiltIn(built_in));
        if self.module.stage == Stage::Fragment && ty.innermost().scalar() == Some(Scalar::Int) {
            port.interpolation = Interpolation::Flat;
        }
        self.builder.read_port(port, ty)
    }

    pub(super) fn row_pointer(&mut self, row: Row) -> Pointer {
        let ty = &self.module.globals[row.global.0].ty;
        let columns = u32::from(ty.innermost().columns());
        let element = ty.array_length().map(|_| row.index / columns);
        let column = (columns > 1).then_some(row.index % columns);
        let variable = self.variable(row.global);
        [element, column].into_iter().flatten().fold(variable, |base, index| self.builder.part(base, index))
    }

    pub(super) fn load_row_of(&mut self, row: Row) -> Value {
        let pointer = self.row_pointer(row);
        self.builder.load(pointer, &Type::vector(row.scalar, row.size))
    }

    /// Texture coordinates start as (0, 0, 0, 1): old programs write s and t, and fixed function divides them by q.
    pub(super) fn initialize_tex_coords(&mut self) {
        for (index, global) in self.module.globals.iter().enumerate() {
            let interface = match &global.storage {
                Storage::Input(interface) if self.module.stage == Stage::Fragment => interface,
                Storage::Output(interface) if !interface.per_vertex => interface,
                _ => continue,
            };
            if interface.built_in == Some(BuiltIn::TexCoord) {
                for row in rows(GlobalId(index), &global.ty, interface) {
                    let (pointer, one) = (self.row_pointer(row), self.builder.float(1.0));
                    let q = self.builder.part(pointer, 3);
                    self.builder.store(q, one);
                }
            }
        }
    }

    pub(super) fn store_row(&mut self, row: Row, value: Value) {
        let pointer = self.row_pointer(row);
        self.builder.store(pointer, value);
    }

    pub(super) fn read_attributes(&mut self) {
        let inputs = &self.layout.vertex_inputs;
        for &row in inputs.iter().filter(|input| !input.is_upper).flat_map(|input| &input.readers) {
            let halves: Vec<(u8, Value)> = (inputs.iter().filter(|input| input.readers.contains(&row)))
                .map(|input| {
                    let scalar = if input.scalar == Scalar::Double { Scalar::Uint } else { input.scalar };
                    let port = Port::input(PortKind::at(input.location));
                    (
                        4 * u8::from(input.is_upper),
                        self.builder.read_port(port, &Type::vector(scalar, input.components)),
                    )
                })
                .collect();
            let value = self.builder.assemble(&halves, row.scalar, row.size);
            self.store_row(row, value);
        }
        self.provide(BuiltIn::VertexId, |this| {
            let index = this.read_built_in(spirv::BuiltIn::VertexIndex, &Type::INT);
            let offset = this.layer_uniform(LayerUniform::VertexIdOffset);
            this.builder.add(index, offset)
        });
        self.provide(BuiltIn::InstanceId, |this| {
            let index = this.read_built_in(spirv::BuiltIn::InstanceIndex, &Type::INT);
            let first = match this.key.has(KeyFlags::INDIRECT) {
                true => this.read_built_in(spirv::BuiltIn::BaseInstance, &Type::INT),
                false => this.layer_uniform(LayerUniform::FirstInstance),
            };
            this.builder.subtract(index, first)
        });
    }

    /// The pieces that this stage reads, and the rows that they fill.
    pub(super) fn incoming(&self) -> impl Iterator<Item = (&'a Piece, Row)> + use<'a> {
        let pieces = self.layout.producer(self.module.stage).into_iter().flat_map(|producer| &producer.link.pieces);
        pieces.filter_map(|piece| Some((piece, piece.input?)))
    }

    /// Reads the fragment stage's varyings.
    pub(super) fn read_varyings(&mut self) {
        let mut rows: Vec<Row> = self.incoming().map(|(_, row)| row).collect();
        rows.sort_by_key(|row| (row.global, row.index));
        rows.dedup();
        for row in rows {
            let value = self.read_fragment_row(row, None);
            self.store_row(row, value);
        }
    }

    pub(super) fn read_fragment_row(&mut self, row: Row, interpolant: Option<Interpolant>) -> Value {
        let read_side = |this: &mut Self, is_back: bool| {
            let pieces = this.incoming().filter(|(piece, input)| *input == row && piece.is_back_color == is_back);
            pieces.map(|(piece, _)| (piece.first, this.interpolate(piece, interpolant))).collect::<Vec<_>>()
        };
        let front = read_side(self, false);
        let front = self.builder.assemble(&front, row.scalar, row.size);
        let back = if self.key.has(KeyFlags::TWO_SIDED_COLOR) { read_side(self, true) } else { Vec::new() };
        if back.is_empty() {
            return front;
        }
        let back = self.builder.assemble(&back, row.scalar, row.size);
        let is_front = self.read_built_in(spirv::BuiltIn::FrontFacing, &Type::BOOL);
        self.builder.select(is_front, front, back)
    }

    fn interpolate(&mut self, piece: &Piece, interpolant: Option<Interpolant>) -> Value {
        let shade_model =
            if self.key.has(KeyFlags::FLAT_SHADING) { Interpolation::Flat } else { Interpolation::Smooth };
        let interpolation = piece.class.interpolation.unwrap_or(shade_model);
        let sampling = match piece.class.sampling {
            _ if self.key.has(KeyFlags::SAMPLE_INPUTS) && interpolation != Interpolation::Flat => Sampling::Sample,
            Sampling::Sample if !self.key.has(KeyFlags::MULTISAMPLE) => Sampling::Center,
            sampling => sampling,
        };
        let (port, ty) = (Port { interpolation, sampling, ..piece_port(piece, false) }, piece.ty());
        match interpolant.filter(|_| interpolation != Interpolation::Flat) {
            None => self.builder.read_port(port, &ty),
            Some(Interpolant { function, operand }) => {
                let placeholder = Placeholder::Interpolate(function, self.builder.port_variable(port, &ty).index());
                self.builder.call_placeholder(placeholder, operand.as_slice(), &ty)
            }
        }
    }

    pub(super) fn write_varyings(&mut self, stream: u8) {
        let is_two_sided = self.key.has(KeyFlags::TWO_SIDED_COLOR);
        for piece in self.stage.link.pieces.iter().filter(|piece| piece.class.stream == stream) {
            if piece.is_back_color && !is_two_sided && piece.recording.is_none() {
                continue;
            }
            let mut value = self.load_row_of(piece.output);
            if self.key.has(KeyFlags::CLAMP_VERTEX_COLOR) && self.is_color(piece.output.global) {
                value = self.builder.saturate(value);
            }
            let value = self.cut_piece(value, piece);
            self.builder.write_port(piece_port(piece, true), value);
        }
    }

    /// What `piece` carries of the value of its row.
    pub(super) fn cut_piece(&mut self, row: Value, piece: &Piece) -> Value {
        let bits = if row.scalar == Scalar::Double {
            let words = self.builder.words(row);
            self.builder.vector(&words[piece.first.into()..][..piece.size.into()])
        } else {
            self.builder.slice(row, piece.first, piece.size)
        };
        self.builder.bitcast(bits, piece.class.scalar())
    }

    fn is_color(&self, output: GlobalId) -> bool {
        matches!(
            self.module.globals[output.0].storage,
            Storage::Output(Interface { built_in: Some(built_in), .. }) if COLOR_OUTPUTS.contains(&built_in)
        )
    }
}
