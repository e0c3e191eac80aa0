//! Moves values between a stage's ports and the private variables that stand for its inputs and outputs.

use rspirv::spirv;
use tachylite_glsl::ir::{BuiltIn, GlobalId, Interface, Interpolation, Storage};
use tachylite_glsl::{Stage, Type};

use super::Lowering;
use super::builder::{Pointer, Value};
use crate::finish::{Port, PortKind};
use crate::key::KeyFlags;
use crate::layout::LayerUniform;
use crate::layout::varyings::{COLOR_OUTPUTS, Piece, Row, rows, vertex_type};

fn place(piece: &Piece) -> PortKind {
    PortKind::Location { location: piece.location, component: piece.component }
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
        if self.module.stage == Stage::Fragment && *ty == Type::INT {
            port.interpolation = Interpolation::Flat;
        }
        self.builder.read_port(port, ty)
    }

    /// `vertex` chooses among a geometry input's vertices.
    pub(super) fn row_pointer(&mut self, row: Row, vertex: Option<u32>) -> Pointer {
        let global = &self.module.globals[row.global.0];
        let ty = if vertex.is_some() { vertex_type(self.module.stage, global) } else { &global.ty };
        let columns = u32::from(ty.innermost().columns());
        let element = ty.array_length().map(|_| row.index / columns);
        let column = (columns > 1).then_some(row.index % columns);
        let variable = self.variable(row.global);
        [vertex, element, column].into_iter().flatten().fold(variable, |base, index| self.builder.part(base, index))
    }

    pub(super) fn load_row_of(&mut self, row: Row) -> Value {
        let pointer = self.row_pointer(row, None);
        self.builder.load(pointer, &Type::vector(row.scalar, row.size))
    }

    /// Texture coordinates start as (0, 0, 0, 1): old programs write s and t, and fixed function divides them by q.
    pub(super) fn initialize_tex_coords(&mut self) {
        for (index, global) in self.module.globals.iter().enumerate() {
            let interface = match &global.storage {
                Storage::Input(interface) if self.module.stage == Stage::Fragment => interface,
                Storage::Output(interface) => interface,
                _ => continue,
            };
            if interface.built_in == Some(BuiltIn::TexCoord) {
                for row in rows(GlobalId(index), &global.ty, interface) {
                    let (pointer, one) = (self.row_pointer(row, None), self.builder.float(1.0));
                    let q = self.builder.part(pointer, 3);
                    self.builder.store(q, one);
                }
            }
        }
    }

    pub(super) fn read_attributes(&mut self) {
        for input in &self.layout.vertex_inputs {
            let port = Port::input(PortKind::at(input.location));
            let whole = self.builder.read_port(port, &Type::vector(input.scalar, input.components));
            for &row in &input.readers {
                let part = self.builder.slice(whole, 0, row.size);
                let (pointer, value) = (self.row_pointer(row, None), self.builder.bitcast(part, row.scalar));
                self.builder.store(pointer, value);
            }
        }
        self.provide(BuiltIn::VertexId, |this| {
            let index = this.read_built_in(spirv::BuiltIn::VertexIndex, &Type::INT);
            let offset = this.layer_uniform(LayerUniform::VertexIdOffset);
            this.builder.add(index, offset)
        });
        self.provide(BuiltIn::InstanceId, |this| {
            let index = this.read_built_in(spirv::BuiltIn::InstanceIndex, &Type::INT);
            let first = this.layer_uniform(LayerUniform::FirstInstance);
            this.builder.subtract(index, first)
        });
    }

    /// The pieces that this stage reads, and the rows that they fill.
    fn incoming(&self) -> impl Iterator<Item = (&'a Piece, Row)> + use<'a> {
        let pieces = self.layout.producer(self.module.stage).into_iter().flat_map(|producer| &producer.link.pieces);
        pieces.filter_map(|piece| Some((piece, piece.input?)))
    }

    /// Reads a geometry stage's inputs.
    pub(super) fn read_primitive(&mut self) {
        let vertices = self.module.layout.geometry.map_or(1, |geometry| geometry.input.vertices());
        for (piece, row) in self.incoming() {
            let ty = Type::vector(piece.class.scalar(), piece.size);
            let all = self.builder.read_port(Port::input(place(piece)), &ty.clone().array(vertices));
            for vertex in 0..vertices {
                let value = self.builder.extract(all, vertex, &ty);
                self.store_piece(piece, row, Some(vertex), value);
            }
        }
        self.provide(BuiltIn::PrimitiveId, |this| this.read_built_in(spirv::BuiltIn::PrimitiveId, &Type::INT));
    }

    /// Reads the fragment stage's varyings.
    pub(super) fn read_varyings(&mut self) {
        let read_side = |this: &mut Self, back: bool| {
            for (piece, row) in this.incoming().filter(|(piece, _)| piece.is_back_color == back) {
                let value = this.interpolate(piece);
                this.store_piece(piece, row, None, value);
            }
        };
        read_side(self, false);
        if self.key.has(KeyFlags::TWO_SIDED_COLOR) {
            let condition = self.read_built_in(spirv::BuiltIn::FrontFacing, &Type::BOOL).handle;
            let reject = self.nested(|this| read_side(this, true));
            self.builder.push(naga::Statement::If { condition, accept: naga::Block::new(), reject });
        }
    }

    fn interpolate(&mut self, piece: &Piece) -> Value {
        let shade_model =
            if self.key.has(KeyFlags::FLAT_SHADING) { Interpolation::Flat } else { Interpolation::Smooth };
        let interpolation = piece.class.interpolation.unwrap_or(shade_model);
        let port = Port { interpolation, sampling: piece.class.sampling, ..Port::input(place(piece)) };
        self.builder.read_port(port, &Type::vector(piece.class.scalar(), piece.size))
    }

    fn store_piece(&mut self, piece: &Piece, row: Row, vertex: Option<u32>, value: Value) {
        let (pointer, value) = (self.row_pointer(row, vertex), self.builder.bitcast(value, row.scalar));
        if piece.size == row.size && piece.first == 0 {
            return self.builder.store(pointer, value);
        }
        for (index, component) in (piece.first..row.size).zip(self.builder.components(value)) {
            let part = if row.size == 1 { pointer } else { self.builder.part(pointer, index.into()) };
            self.builder.store(part, component);
        }
    }

    pub(super) fn write_varyings(&mut self) {
        let is_two_sided = self.key.has(KeyFlags::TWO_SIDED_COLOR);
        for piece in &self.stage.link.pieces {
            if piece.is_back_color && !is_two_sided && piece.recording.is_none() {
                continue;
            }
            let mut value = self.load_row_of(piece.output);
            if self.key.has(KeyFlags::CLAMP_VERTEX_COLOR) && self.is_color(piece.output.global) {
                value = self.builder.saturate(value);
            }
            let value = self.builder.slice(value, piece.first, piece.size);
            let value = self.builder.bitcast(value, piece.class.scalar());
            let port = Port { invariant: piece.invariant, recording: piece.recording, ..Port::output(place(piece)) };
            self.builder.write_port(port, value);
        }
    }

    fn is_color(&self, output: GlobalId) -> bool {
        matches!(
            self.module.globals[output.0].storage,
            Storage::Output(Interface { built_in: Some(built_in), .. }) if COLOR_OUTPUTS.contains(&built_in)
        )
    }
}
