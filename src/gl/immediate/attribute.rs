//! The commands that give one attribute of a vertex, in every type.

use tachylite_vulkan::VertexConversion::{Normalized, Scaled};

use crate::enums::*;
use crate::error::one_of;
use crate::state::{Restore, Variable};
use crate::vertex::{
    ArrayFormat, DEFAULT_FLOATS, Slot, Vector, coordinate_unit, generic_slot, widened, widened_integers,
};
use crate::{Command, Component, Context, Dirty, Enum, Result, Value, Version};

/// What the commands that end in `P…ui` set.
#[derive(Clone, Copy)]
pub enum Packed {
    Vertex,
    Normal,
    Color,
    SecondaryColor,
    TexCoord(Enum),
    Generic { index: u32, normalized: bool },
}

impl Context {
    #[inline]
    pub fn vertex<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::POSITION, widened(components, T::to_f32))
    }

    #[inline]
    pub fn normal<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::NORMAL, widened(components, T::normalized))
    }

    #[inline]
    pub fn color<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::COLOR, widened(components, T::normalized))
    }

    pub fn secondary_color<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::SECONDARY_COLOR, widened(components, T::normalized))
    }

    #[inline]
    pub fn tex_coord<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::texture_coord(0), widened(components, T::to_f32))
    }

    #[inline]
    pub fn multi_tex_coord<T: Component>(&mut self, texture: Enum, components: &[T]) -> Result<()> {
        let slot = coordinate_unit(texture).map(Slot::texture_coord);
        self.checked_attribute(Command::MultiTexCoord4f, slot, widened(components, T::to_f32))
    }

    pub fn fog_coord<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::FOG_COORD, widened(components, T::to_f32))
    }

    pub fn color_index<T: Component>(&mut self, components: &[T]) -> Result<()> {
        self.attribute(Slot::COLOR_INDEX, widened(components, T::to_f32))
    }

    pub fn edge_flag(&mut self, flag: &[u8]) -> Result<()> {
        self.attribute(Slot::EDGE_FLAG, widened(flag, |flag| flag.min(1).into()))
    }

    pub fn vertex_attrib<T: Component>(&mut self, index: u32, components: &[T]) -> Result<()> {
        self.checked_attribute(Command::VertexAttrib4f, generic_slot(index), widened(components, T::to_f32))
    }

    pub fn normalized_attrib<T: Component>(&mut self, index: u32, components: &[T]) -> Result<()> {
        self.checked_attribute(Command::VertexAttrib4f, generic_slot(index), widened(components, T::normalized))
    }

    pub fn integer_attrib<T: Component>(&mut self, index: u32, components: &[T]) -> Result<()> {
        self.checked_attribute(Command::VertexAttrib4f, generic_slot(index), widened_integers(components))
    }

    pub fn double_attrib(&mut self, index: u32, components: &[f64]) -> Result<()> {
        let doubles = std::array::from_fn(|at| components.get(at).copied().unwrap_or(DEFAULT_FLOATS[at].into()));
        let ([lower, upper], slot) = (bytemuck::cast::<[f64; 4], [Vector; 2]>(doubles), generic_slot(index));
        // The lower half comes last, since it may make a vertex.
        if slot.is_ok() {
            self.attribute(Slot::upper_half(index as usize), upper)?;
        }
        self.checked_attribute(Command::VertexAttrib4f, slot, lower)
    }

    pub fn packed_attrib(&mut self, index: u32, kind: Enum, normalized: bool, count: u8, word: &[u32]) -> Result<()> {
        self.packed_attribute(Packed::Generic { index, normalized }, count, kind, word)
    }

    pub fn packed_attribute(&mut self, target: Packed, count: u8, kind: Enum, word: &[u32]) -> Result<()> {
        let (slot, normalized) = match target {
            Packed::Vertex => (Ok(Slot::POSITION), false),
            Packed::Normal => (Ok(Slot::NORMAL), true),
            Packed::Color => (Ok(Slot::COLOR), true),
            Packed::SecondaryColor => (Ok(Slot::SECONDARY_COLOR), true),
            Packed::TexCoord(texture) => (coordinate_unit(texture).map(Slot::texture_coord), false),
            Packed::Generic { index, normalized } => (generic_slot(index), normalized),
        };
        let slot = one_of("type", kind, &[INT_2_10_10_10_REV, UNSIGNED_INT_2_10_10_10_REV]).and(slot);
        let format = ArrayFormat::new(kind, count, if normalized { Normalized } else { Scaled });
        let value = match kind == INT_2_10_10_10_REV && normalized && self.version() < Version::new(4, 2) {
            true => format.decode_symmetrically(word[0]),
            false => format.decode_packed(word[0]),
        };
        self.checked_attribute(Command::VertexAttrib4f, slot, value)
    }

    #[inline]
    fn checked_attribute(&mut self, command: Command, slot: Result<Slot>, value: Vector) -> Result<()> {
        match slot {
            Ok(slot) => self.attribute(slot, value),
            Err(error) => self.fail_now_or_in_list(command, error),
        }
    }

    pub fn array_element(&mut self, index: i32) -> Result<()> {
        let (index, restart) = (crate::error::non_negative("i", index)?, self.vertex.restart);
        if restart.enabled && restart.index == index {
            return match self.is_compiling_list() {
                true => self.record(Command::PrimitiveRestartNV, Box::new(Self::primitive_restart)),
                false => self.primitive_restart(),
            };
        }
        // The position comes last, since it makes the vertex.
        for slot in self.vertex.bound.fed_slots().without(Slot::POSITION).chain([Slot::POSITION]) {
            if let Some(array) = self.vertex.bound.array_for(slot) {
                let value = array.part(slot).decoded(&mut self.recorder, if array.divisor == 0 { index } else { 0 })?;
                self.attribute(slot, value)?;
            }
        }
        Ok(())
    }

    fn save_current_values(&self) -> Restore {
        let saved = self.immediate.batch.current;
        Box::new(move |context| context.immediate.batch.current = saved)
    }

    fn current_texture_coords(&mut self) -> Result<Value> {
        Ok(self.current_value(Slot::texture_coord(self.fixed_unit()?)).into())
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(CURRENT_COLOR, |context| Value::from(context.current_value(Slot::COLOR)).into_normalized())
        .legacy(),
    Variable::computed(CURRENT_SECONDARY_COLOR, |context| {
        Value::from(context.current_value(Slot::SECONDARY_COLOR)).into_normalized()
    })
    .legacy(),
    Variable::computed(CURRENT_NORMAL, |context| {
        Value::from(&context.current_value(Slot::NORMAL)[..3]).into_normalized()
    })
    .legacy(),
    Variable::computed(CURRENT_FOG_COORD, |context| context.current_value(Slot::FOG_COORD)[0].into()).legacy(),
    Variable::computed(CURRENT_INDEX, |context| context.current_value(Slot::COLOR_INDEX)[0].into()).legacy(),
    Variable::computed(EDGE_FLAG, |context| (context.current_value(Slot::EDGE_FLAG)[0] != 0.0).into()).legacy(),
    Variable::checked(CURRENT_TEXTURE_COORDS, Context::current_texture_coords).legacy(),
    Variable::unnamed(Context::save_current_values).group(CURRENT_BIT, Dirty::CURRENT_VALUES),
];
