//! Reads uniforms out of the push and buffer areas, which the shader sees as runs of uvec4.

use naga::{AddressSpace, BinaryOperator, TypeInner};
use rustc_hash::FxHashMap;
use tachylite_glsl::ir::{Expression, Kind};
use tachylite_glsl::{Scalar, Type};

use super::Lowering;
use super::builder::{Builder, Pointer, Value, Variable};
use super::expression::Index;
use crate::layout::uniforms::{AreaKind, Placement, SLOT_BYTES, SLOT_WORDS, Uniforms, row_stride};
use crate::layout::{Area, LayerUniform, Source};

const SLOT: Type = Type::vector(Scalar::Uint, 4);
/// The descriptor set of the stages' buffer areas.
const AREA_SET: u32 = 0;

pub(super) struct UniformAreas {
    uniforms: Uniforms,
    /// What this variant added to the layout's uniforms.
    added: FxHashMap<Source, Placement>,
    /// Indexed by [`AreaKind`], and declared when first read.
    variables: [Option<Variable>; 2],
}

impl UniformAreas {
    pub fn new(uniforms: Uniforms) -> UniformAreas {
        UniformAreas { uniforms, added: FxHashMap::default(), variables: [None; 2] }
    }

    /// Gives the variables their final lengths, and returns the push area and the buffer area.
    pub fn finish(self, builder: &mut Builder) -> (Area, Area) {
        let (push, buffer) = self.uniforms.into_areas();
        if let Some(variable) = self.variables[AreaKind::Push as usize] {
            // naga allows no array here, and push constants take only constant indices anyway.
            let ty = builder.ty(&SLOT);
            let member = |slot| naga::StructMember { name: None, ty, binding: None, offset: slot * SLOT_BYTES };
            let members = (0..push.size / SLOT_BYTES).map(member).collect();
            builder.module.global_variables[variable].ty =
                builder.intern(TypeInner::Struct { members, span: push.size });
        }
        if let Some(variable) = self.variables[AreaKind::Buffer as usize] {
            builder.module.global_variables[variable].ty = builder.ty(&SLOT.array(buffer.size / SLOT_BYTES));
        }
        (push, buffer)
    }
}

/// Where a uniform, or an element or column of one, starts.
#[derive(Clone, Copy)]
struct Address {
    placement: Placement,
    /// A number of rows to add.
    rows: Option<Value>,
}

impl Lowering<'_> {
    /// The value of a uniform, or of an element or column of one. Nothing is evaluated for other expressions.
    pub(super) fn uniform(&mut self, expression: &Expression) -> Option<Value> {
        let address = self.address(expression)?;
        Some(self.load_uniform(address, &expression.ty))
    }

    /// A value that this variant reads although the shader does not name it.
    pub(super) fn added_uniform(&mut self, source: Source, ty: &Type) -> Value {
        let placement = self.add_uniform(source, ty);
        self.load_uniform(Address { placement, rows: None }, ty)
    }

    pub(super) fn layer_uniform(&mut self, uniform: LayerUniform) -> Value {
        self.added_uniform(Source::Layer(uniform), &uniform.ty())
    }

    /// One element of an array of the layer's. `index` must be in range.
    pub(super) fn layer_uniform_element(&mut self, uniform: LayerUniform, index: Value) -> Value {
        // A variant has one slot of push constants for itself, so an array lies in the buffer.
        let placement = self.add_uniform(Source::Layer(uniform), &uniform.ty());
        self.load_uniform(Address { placement, rows: Some(index) }, uniform.ty().innermost())
    }

    fn add_uniform(&mut self, source: Source, ty: &Type) -> Placement {
        let UniformAreas { uniforms, added, .. } = &mut self.uniforms;
        *added.entry(source).or_insert_with(|| uniforms.add(ty, [source].into_iter()))
    }

    fn address(&mut self, expression: &Expression) -> Option<Address> {
        match &expression.kind {
            Kind::Global(global) => Some(Address { placement: self.stage.uniforms.placements[global.0]?, rows: None }),
            Kind::Index(base, index) if !matches!(base.ty, Type::Vector(..)) => {
                // Vulkan allows only dynamically uniform indices into push constants, so those are loaded whole.
                if index.as_constant().is_none() && self.area_of(base)? == AreaKind::Push {
                    return None;
                }
                let mut address = self.address(base)?;
                let rows_each = expression.ty.locations();
                match self.index(&base.ty, index) {
                    Index::Constant(index) => address.placement.word += index * rows_each * row_stride(&base.ty),
                    Index::Dynamic(index) => {
                        let rows = self.builder.binary_number(BinaryOperator::Multiply, index, rows_each as i32);
                        address.rows = Some(address.rows.map_or(rows, |outer| self.builder.add(outer, rows)));
                    }
                }
                Some(address)
            }
            _ => None,
        }
    }

    fn area_of(&self, expression: &Expression) -> Option<AreaKind> {
        match &expression.kind {
            Kind::Global(global) => Some(self.stage.uniforms.placements[global.0]?.area),
            Kind::Index(base, _) => self.area_of(base),
            _ => None,
        }
    }

    fn load_uniform(&mut self, address: Address, ty: &Type) -> Value {
        let Some((part, count)) = ty.indexed().filter(|_| !matches!(ty, Type::Vector(..))) else {
            return self.load_row(address, ty);
        };
        let parts: Vec<Value> = (0..count)
            .map(|index| {
                let word = address.placement.word + index * part.locations() * row_stride(ty);
                self.load_uniform(Address { placement: Placement { word, ..address.placement }, ..address }, &part)
            })
            .collect();
        self.builder.compose(ty, &parts)
    }

    /// One scalar or vector.
    fn load_row(&mut self, address: Address, ty: &Type) -> Value {
        let words = ty.column_words();
        let slots: Vec<(u8, Value)> = (0..words)
            .step_by(SLOT_WORDS as usize)
            .map(|first| {
                let size = (words - first).min(SLOT_WORDS) as u8;
                (first as u8, self.load_words(address, first, size, row_stride(ty)))
            })
            .collect();
        self.builder.assemble(&slots, ty.scalar().unwrap_or(Scalar::Uint), ty.rows())
    }

    /// Words of a row that lie in one slot.
    fn load_words(&mut self, address: Address, first: u32, size: u8, stride: u32) -> Value {
        let word = address.placement.word + first;
        let area = self.area(address.placement.area);
        let builder = &mut self.builder;
        let pointer = match address.rows {
            None => builder.part(area, word / SLOT_WORDS),
            Some(rows) if stride >= SLOT_WORDS => {
                let slots = if stride == SLOT_WORDS { rows } else { builder.add(rows, rows) };
                let slot = builder.binary_number(BinaryOperator::Add, slots, (word / SLOT_WORDS) as i32);
                builder.element(area, slot)
            }
            Some(rows) => {
                let start = builder.binary_number(BinaryOperator::Multiply, rows, stride as i32);
                let words: Vec<Value> =
                    (word..word + u32::from(size)).map(|at| load_word(builder, area, start, at)).collect();
                return builder.vector(&words);
            }
        };
        let whole = builder.load(pointer, &SLOT);
        builder.slice(whole, (word % SLOT_WORDS) as u8, size)
    }

    fn area(&mut self, kind: AreaKind) -> Pointer {
        let variable = *self.uniforms.variables[kind as usize].get_or_insert_with(|| match kind {
            AreaKind::Push => self.builder.global(&SLOT, AddressSpace::Immediate, None),
            AreaKind::Buffer => {
                let binding = naga::ResourceBinding { group: AREA_SET, binding: self.module.stage as u32 };
                self.builder.global(&SLOT, AddressSpace::Uniform, Some(binding))
            }
        });
        self.builder.pointer(variable)
    }
}

/// The word at `start + offset` of an area.
fn load_word(builder: &mut Builder, area: Pointer, start: Value, offset: u32) -> Value {
    let word = builder.binary_number(BinaryOperator::Add, start, offset as i32);
    let slot = builder.binary_number(BinaryOperator::Divide, word, SLOT_WORDS as i32);
    let component = builder.binary_number(BinaryOperator::Modulo, word, SLOT_WORDS as i32);
    let slot = builder.element(area, slot);
    let pointer = builder.element(slot, component);
    builder.load(pointer, &Type::UINT)
}
