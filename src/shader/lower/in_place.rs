//! Varyings that are read and written in their ports, wherever the shader names them.
//!
//! Most have a private copy. Those of whole primitives and patches do not: copying up to 32 vertices would be slow,
//! and a control stage's outputs are shared between its invocations. `interpolateAt*` also needs the port itself.
//!
//! Rows are packed, so only the vertex can be a dynamic index into a port. For any other, a read takes the whole array,
//! and a write is a switch.

use rspirv::spirv::{self, GlslStd450Op};
use tachylite_glsl::ir::{BuiltIn, Expression, Global, GlobalId, Interface, Intrinsic, Kind, Storage};
use tachylite_glsl::{Scalar, Type};

use super::Lowering;
use super::builder::{Pointer, Value};
use super::expression::Index;
use super::interface::{Interpolant, piece_port};
use super::primitive::level_port;
use crate::layout::LayerUniform;
use crate::layout::varyings::{Piece, Row};

/// The interface of a global that has no variable of its own.
pub(super) fn in_place(global: &Global) -> Option<&Interface> {
    let (Storage::Input(interface) | Storage::Output(interface)) = &global.storage else { return None };
    ((interface.per_vertex || interface.patch) && level_port(global).is_none()).then_some(interface)
}

/// Where a part of a varying starts.
#[derive(Clone, Copy)]
struct Place {
    global: GlobalId,
    vertex: Option<Index>,
    row: u32,
}

impl Place {
    fn whole(global: GlobalId, vertex: Option<Index>) -> Place {
        Place { global, vertex, row: 0 }
    }

    /// An element or column, whose type is `part`.
    fn part(self, index: u32, part: &Type) -> Place {
        Place { row: self.row + index * part.locations(), ..self }
    }
}

/// The global that an expression is an element, column or component of.
fn root(expression: &Expression) -> Option<GlobalId> {
    match &expression.kind {
        Kind::Global(global) => Some(*global),
        Kind::Index(base, _) => root(base),
        _ => None,
    }
}

impl Lowering<'_> {
    /// Nothing is evaluated if the expression is no part of such a varying.
    pub(super) fn read_in_place(&mut self, expression: &Expression) -> Option<Value> {
        in_place(&self.module.globals[root(expression)?.0])?;
        Some(self.read_ports(expression, None))
    }

    /// `None` for any other function, and for a value that comes from no port.
    pub(super) fn interpolate_at(&mut self, intrinsic: Intrinsic, arguments: &[Expression]) -> Option<Value> {
        let function = match intrinsic {
            Intrinsic::InterpolateAtCentroid => GlslStd450Op::InterpolateAtCentroid,
            Intrinsic::InterpolateAtSample => GlslStd450Op::InterpolateAtSample,
            Intrinsic::InterpolateAtOffset => GlslStd450Op::InterpolateAtOffset,
            _ => return None,
        };
        let global = root(&arguments[0])?;
        self.incoming().find(|(_, row)| row.global == global)?;
        let mut operand = arguments.get(1).map(|operand| self.expression(operand));
        if intrinsic == Intrinsic::InterpolateAtSample {
            operand = operand.map(|sample| self.existing_sample(sample));
        }
        Some(self.read_ports(&arguments[0], Some(Interpolant { function, operand })))
    }

    /// Without multisampling GL takes any sample for the centre, where Vulkan knows only sample 0.
    fn existing_sample(&mut self, sample: Value) -> Value {
        let count = self.layer_uniform(LayerUniform::SampleCount);
        let builder = &mut self.builder;
        let (sample, count) = (builder.bitcast(sample, Scalar::Uint), builder.bitcast(count, Scalar::Uint));
        let last = builder.binary_number(naga::BinaryOperator::Subtract, count, 1);
        builder.math(naga::MathFunction::Min, [sample, last])
    }

    fn read_ports(&mut self, expression: &Expression, interpolant: Option<Interpolant>) -> Value {
        let ty = &expression.ty;
        if let Some(place) = self.fixed_place(expression) {
            return self.read_place(place, ty, interpolant);
        }
        match (&expression.kind, ty.indexed()) {
            (Kind::Index(base, index), _) => {
                let (whole, index) = (self.read_ports(base, interpolant), self.index(&base.ty, index));
                self.indexed(whole, index, ty)
            }
            (&Kind::Global(global), Some((element, count))) => {
                let vertices: Vec<Value> = (0..count)
                    .map(|vertex| self.read_place(Place::whole(global, Some(Index::Constant(vertex))), &element, None))
                    .collect();
                self.builder.compose(ty, &vertices)
            }
            _ => self.builder.zero(ty),
        }
    }

    /// The place of an expression that names the same whole rows each time, of one vertex. Otherwise nothing is
    /// evaluated.
    fn fixed_place(&mut self, expression: &Expression) -> Option<Place> {
        match &expression.kind {
            Kind::Global(global) if !self.is_all_vertices(expression) => Some(Place::whole(*global, None)),
            Kind::Index(base, index) if self.is_all_vertices(base) => {
                Some(Place::whole(root(base)?, Some(self.vertex_index(base, index))))
            }
            Kind::Index(base, index) if index.as_constant().is_some() && !matches!(base.ty, Type::Vector(..)) => {
                let Index::Constant(index) = self.index(&base.ty, index) else { return None };
                Some(self.fixed_place(base)?.part(index, &expression.ty))
            }
            _ => None,
        }
    }

    fn is_all_vertices(&self, expression: &Expression) -> bool {
        let Kind::Global(global) = expression.kind else { return false };
        in_place(&self.module.globals[global.0]).is_some_and(|interface| interface.per_vertex)
    }

    /// Drivers keep an invocation's own vertex in registers if they see the built-in itself as the index.
    fn vertex_index(&mut self, vertices: &Expression, index: &Expression) -> Index {
        let is_invocation = self.input(BuiltIn::InvocationId).is_some_and(|id| index.kind == Kind::Global(id));
        let is_in_range = self.output_patch_vertices().is_some();
        if is_invocation && is_in_range { self.own_vertex() } else { self.index(&vertices.ty, index) }
    }

    fn own_vertex(&mut self) -> Index {
        Index::Dynamic(self.read_built_in(spirv::BuiltIn::InvocationId, &Type::INT))
    }

    fn read_place(&mut self, place: Place, ty: &Type, interpolant: Option<Interpolant>) -> Value {
        if let Some((part, count)) = ty.indexed().filter(|_| !matches!(ty, Type::Vector(..))) {
            let parts: Vec<Value> =
                (0..count).map(|index| self.read_place(place.part(index, &part), &part, interpolant)).collect();
            return self.builder.compose(ty, &parts);
        }
        let row = Row::new(place.global, place.row, ty);
        if interpolant.is_some() {
            return self.read_fragment_row(row, interpolant);
        }
        let pieces: Vec<&Piece> = match self.is_output(place.global) {
            true => self.stage.link.pieces.iter().filter(|piece| piece.output == row).collect(),
            false => self.incoming().filter(|(_, input)| *input == row).map(|(piece, _)| piece).collect(),
        };
        let parts: Vec<(u8, Value)> = (pieces.into_iter())
            .map(|piece| {
                let pointer = self.piece_pointer(piece, place);
                (piece.first, self.builder.load(pointer, &piece.ty()))
            })
            .collect();
        self.builder.assemble(&parts, row.scalar, row.size)
    }

    fn is_output(&self, global: GlobalId) -> bool {
        matches!(self.module.globals[global.0].storage, Storage::Output(_))
    }

    fn piece_pointer(&mut self, piece: &Piece, place: Place) -> Pointer {
        let is_output = self.is_output(place.global);
        let port = piece_port(piece, is_output);
        let Some(vertex) = place.vertex else { return self.builder.port(port, &piece.ty()) };
        let declared = self.module.globals[place.global.0].ty.array_length();
        let length = self.output_patch_vertices().filter(|_| is_output).or(declared).unwrap_or(1);
        let vertices = self.builder.port(port, &piece.ty().array(length));
        match vertex {
            Index::Constant(vertex) => self.builder.part(vertices, vertex),
            Index::Dynamic(vertex) => self.builder.element(vertices, vertex),
        }
    }

    /// Returns whether `target` is a part of such a varying. If not, nothing is evaluated.
    pub(super) fn write_in_place(&mut self, target: &Expression, value: Value) -> bool {
        let (target, components) = match &target.kind {
            Kind::Swizzle(vector, indices) => (&**vector, &indices[..target.ty.rows().into()]),
            _ => (target, &[][..]),
        };
        let Some(global) = root(target) else { return false };
        let Some(interface) = in_place(&self.module.globals[global.0]) else { return false };
        // GLSL lets an invocation write no other vertex than its own.
        let vertex = interface.per_vertex.then(|| self.own_vertex());
        let mut steps = Vec::new();
        let mut outer = target;
        while let Kind::Index(base, index) = &outer.kind
            && !self.is_all_vertices(base)
        {
            steps.push(self.index(&base.ty, index));
            outer = base;
        }
        steps.reverse();
        self.write_place(Place::whole(global, vertex), &outer.ty, &steps, components, value);
        true
    }

    /// Follows `steps` from a place of type `ty`, and writes `components` of what is there. None means all.
    fn write_place(&mut self, place: Place, ty: &Type, steps: &[Index], components: &[u8], value: Value) {
        let Some((part, count)) = ty.indexed() else { return self.write_row(place, ty, &[], value) };
        match (steps, matches!(ty, Type::Vector(..))) {
            (&[Index::Dynamic(selector), ref rest @ ..], _) => self.switch(selector, count, |this, index| {
                this.write_place(place, ty, &[&[Index::Constant(index)], rest].concat(), components, value);
            }),
            (&[Index::Constant(component), ..], true) => self.write_row(place, ty, &[component as u8], value),
            (&[Index::Constant(index), ref rest @ ..], false) => {
                self.write_place(place.part(index, &part), &part, rest, components, value);
            }
            ([], true) => self.write_row(place, ty, components, value),
            ([], false) => (0..count).for_each(|index| {
                let element = self.builder.extract(value, index, &part);
                self.write_place(place.part(index, &part), &part, &[], &[], element);
            }),
        }
    }

    fn write_row(&mut self, place: Place, ty: &Type, components: &[u8], value: Value) {
        let row = Row::new(place.global, place.row, ty);
        let each = row.scalar.words() as usize;
        let words = if components.is_empty() { Vec::new() } else { self.builder.words(value) };
        for piece in self.stage.link.pieces.iter().filter(|piece| piece.output == row) {
            let pointer = self.piece_pointer(piece, place);
            if components.is_empty() {
                let bits = self.cut_piece(value, piece);
                self.builder.store(pointer, bits);
            }
            for (index, &word) in words.iter().enumerate() {
                let in_row = usize::from(components[index / each]) * each + index % each;
                if let Some(at) = in_row.checked_sub(piece.first.into()).filter(|at| *at < piece.size.into()) {
                    let part = if piece.size == 1 { pointer } else { self.builder.part(pointer, at as u32) };
                    self.builder.store(part, word);
                }
            }
        }
    }
}
