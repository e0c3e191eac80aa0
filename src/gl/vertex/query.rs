//! Queries of vertex arrays, and their rows in the state table.

use tachylite_vulkan::VertexConversion;

use super::{Array, Slot, generic_slot};
use crate::buffer::name_of;
use crate::enums::*;
use crate::error::one_of;
use crate::state::{Variable, saved, stored, switch};
use crate::{Api, ClientMut, Context, Dirty, Enum, Feature, GlError, Result, Value, limits};

/// How a query reads the bits of a generic attribute's current value.
#[derive(Clone, Copy)]
pub enum CurrentAs {
    Floats,
    Signed,
    Unsigned,
    Doubles,
}

impl Array {
    fn size_value(&self) -> Value {
        if self.format.bgra { BGRA.into() } else { self.format.count.into() }
    }
}

impl Context {
    fn array(&self, slot: Slot) -> &Array {
        &self.vertex.bound.arrays[slot.index()]
    }

    pub fn get_vertex_attrib(&mut self, index: u32, pname: Enum, current_as: CurrentAs) -> Result<Value> {
        let slot = generic_slot(index)?;
        let array = self.array(slot);
        Ok(match pname {
            VERTEX_ATTRIB_ARRAY_ENABLED => self.vertex.bound.enabled.contains(slot).into(),
            VERTEX_ATTRIB_ARRAY_SIZE => array.size_value(),
            VERTEX_ATTRIB_ARRAY_TYPE => array.format.kind.into(),
            VERTEX_ATTRIB_ARRAY_STRIDE => array.given_stride.into(),
            VERTEX_ATTRIB_ARRAY_NORMALIZED => (array.format.conversion == VertexConversion::Normalized).into(),
            VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&array.buffer).into(),
            VERTEX_ATTRIB_ARRAY_INTEGER if self.has(Feature::IntegerTextures) => {
                (array.format.conversion == VertexConversion::Integer).into()
            }
            VERTEX_ATTRIB_ARRAY_LONG if self.has(Feature::DoubleAttributes) => array.format.is_long.into(),
            VERTEX_ATTRIB_ARRAY_DIVISOR if self.has(Feature::InstancedArrays) => array.divisor.into(),
            CURRENT_VERTEX_ATTRIB if index == 0 && self.api() == Api::Compatibility => {
                return Err(GlError::invalid_operation("attribute 0 is the position, which has no current value"));
            }
            CURRENT_VERTEX_ATTRIB => match current_as {
                CurrentAs::Floats => self.current_value(slot).into(),
                CurrentAs::Signed => self.current_vector(slot).map(u32::cast_signed).into(),
                CurrentAs::Unsigned => self.current_vector(slot).into(),
                CurrentAs::Doubles => {
                    let halves = [slot, Slot::upper_half(index as usize)].map(|half| self.current_vector(half));
                    bytemuck::cast::<_, [f64; 4]>(halves).into()
                }
            },
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    pub fn get_vertex_attrib_pointer(&mut self, index: u32, pname: Enum, pointer: ClientMut<usize>) -> Result<()> {
        let slot = generic_slot(index)?;
        one_of("pname", pname, &[VERTEX_ATTRIB_ARRAY_POINTER])?;
        pointer.write(0, &[self.array(slot).pointer.address()])
    }

    pub fn get_pointer(&mut self, pname: Enum, pointer: ClientMut<usize>) -> Result<()> {
        if let Some(address) = self.debug.pointer(pname) {
            return pointer.write(0, &[address]);
        }
        let slot = match pname {
            SELECTION_BUFFER_POINTER | FEEDBACK_BUFFER_POINTER if self.has(Feature::Legacy) => {
                return pointer.write(0, &[self.render_mode.buffer_address(pname)]);
            }
            VERTEX_ARRAY_POINTER => Slot::POSITION,
            NORMAL_ARRAY_POINTER => Slot::NORMAL,
            COLOR_ARRAY_POINTER => Slot::COLOR,
            SECONDARY_COLOR_ARRAY_POINTER => Slot::SECONDARY_COLOR,
            FOG_COORD_ARRAY_POINTER => Slot::FOG_COORD,
            POINT_SIZE_ARRAY_POINTER_OES if self.has(Feature::Es1) => Slot::FOG_COORD,
            INDEX_ARRAY_POINTER => Slot::COLOR_INDEX,
            EDGE_FLAG_ARRAY_POINTER => Slot::EDGE_FLAG,
            TEXTURE_COORD_ARRAY_POINTER => self.client_texture_slot(),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        };
        self.enum_needs(Feature::Legacy, "pname", pname)?;
        pointer.write(0, &[self.array(slot).pointer.address()])
    }

    fn conventional_array(&self, name: Enum) -> &Array {
        self.array(self.conventional_slot(name).unwrap_or(Slot::POSITION))
    }
}

/// `glEnable` takes these too, as EXT_vertex_array has it.
const fn enable_of<const ARRAY: Enum>() -> Variable {
    Variable::computed(ARRAY, |context| {
        context.conventional_slot(ARRAY).is_some_and(|slot| context.vertex.bound.enabled.contains(slot)).into()
    })
    .switched_by(|context, enabled| context.set_client_state(ARRAY, enabled))
    .legacy()
}

const fn size_of<const ARRAY: Enum>(name: Enum) -> Variable {
    Variable::computed(name, |context| context.conventional_array(ARRAY).size_value()).legacy()
}

const fn type_of<const ARRAY: Enum>(name: Enum) -> Variable {
    Variable::computed(name, |context| context.conventional_array(ARRAY).format.kind.into()).legacy()
}

const fn stride_of<const ARRAY: Enum>(name: Enum) -> Variable {
    Variable::computed(name, |context| context.conventional_array(ARRAY).given_stride.into()).legacy()
}

const fn buffer_of<const ARRAY: Enum>(name: Enum) -> Variable {
    Variable::computed(name, |context| name_of(&context.conventional_array(ARRAY).buffer).into()).legacy()
}

/// EXT_vertex_array's count was only ever a hint, and is not kept.
const fn count_of(name: Enum) -> Variable {
    Variable::computed(name, |_| 0.into()).legacy()
}

pub(crate) static STATE: &[Variable] = &[
    enable_of::<VERTEX_ARRAY>(),
    size_of::<VERTEX_ARRAY>(VERTEX_ARRAY_SIZE),
    type_of::<VERTEX_ARRAY>(VERTEX_ARRAY_TYPE),
    stride_of::<VERTEX_ARRAY>(VERTEX_ARRAY_STRIDE),
    buffer_of::<VERTEX_ARRAY>(VERTEX_ARRAY_BUFFER_BINDING),
    enable_of::<NORMAL_ARRAY>(),
    type_of::<NORMAL_ARRAY>(NORMAL_ARRAY_TYPE),
    stride_of::<NORMAL_ARRAY>(NORMAL_ARRAY_STRIDE),
    buffer_of::<NORMAL_ARRAY>(NORMAL_ARRAY_BUFFER_BINDING),
    enable_of::<COLOR_ARRAY>(),
    size_of::<COLOR_ARRAY>(COLOR_ARRAY_SIZE),
    type_of::<COLOR_ARRAY>(COLOR_ARRAY_TYPE),
    stride_of::<COLOR_ARRAY>(COLOR_ARRAY_STRIDE),
    buffer_of::<COLOR_ARRAY>(COLOR_ARRAY_BUFFER_BINDING),
    enable_of::<SECONDARY_COLOR_ARRAY>(),
    size_of::<SECONDARY_COLOR_ARRAY>(SECONDARY_COLOR_ARRAY_SIZE),
    type_of::<SECONDARY_COLOR_ARRAY>(SECONDARY_COLOR_ARRAY_TYPE),
    stride_of::<SECONDARY_COLOR_ARRAY>(SECONDARY_COLOR_ARRAY_STRIDE),
    buffer_of::<SECONDARY_COLOR_ARRAY>(SECONDARY_COLOR_ARRAY_BUFFER_BINDING),
    enable_of::<POINT_SIZE_ARRAY_OES>().needs(Feature::Es1),
    type_of::<POINT_SIZE_ARRAY_OES>(POINT_SIZE_ARRAY_TYPE_OES).needs(Feature::Es1),
    stride_of::<POINT_SIZE_ARRAY_OES>(POINT_SIZE_ARRAY_STRIDE_OES).needs(Feature::Es1),
    buffer_of::<POINT_SIZE_ARRAY_OES>(POINT_SIZE_ARRAY_BUFFER_BINDING_OES).needs(Feature::Es1),
    enable_of::<FOG_COORD_ARRAY>(),
    type_of::<FOG_COORD_ARRAY>(FOG_COORD_ARRAY_TYPE),
    stride_of::<FOG_COORD_ARRAY>(FOG_COORD_ARRAY_STRIDE),
    buffer_of::<FOG_COORD_ARRAY>(FOG_COORD_ARRAY_BUFFER_BINDING),
    enable_of::<INDEX_ARRAY>(),
    type_of::<INDEX_ARRAY>(INDEX_ARRAY_TYPE),
    stride_of::<INDEX_ARRAY>(INDEX_ARRAY_STRIDE),
    buffer_of::<INDEX_ARRAY>(INDEX_ARRAY_BUFFER_BINDING),
    enable_of::<EDGE_FLAG_ARRAY>(),
    stride_of::<EDGE_FLAG_ARRAY>(EDGE_FLAG_ARRAY_STRIDE),
    buffer_of::<EDGE_FLAG_ARRAY>(EDGE_FLAG_ARRAY_BUFFER_BINDING),
    enable_of::<TEXTURE_COORD_ARRAY>(),
    size_of::<TEXTURE_COORD_ARRAY>(TEXTURE_COORD_ARRAY_SIZE),
    type_of::<TEXTURE_COORD_ARRAY>(TEXTURE_COORD_ARRAY_TYPE),
    stride_of::<TEXTURE_COORD_ARRAY>(TEXTURE_COORD_ARRAY_STRIDE),
    buffer_of::<TEXTURE_COORD_ARRAY>(TEXTURE_COORD_ARRAY_BUFFER_BINDING),
    count_of(VERTEX_ARRAY_COUNT_EXT),
    count_of(NORMAL_ARRAY_COUNT_EXT),
    count_of(COLOR_ARRAY_COUNT_EXT),
    count_of(INDEX_ARRAY_COUNT_EXT),
    count_of(EDGE_FLAG_ARRAY_COUNT_EXT),
    count_of(TEXTURE_COORD_ARRAY_COUNT_EXT),
    Variable::unnamed(Context::save_vertex_array)
        .client_group(CLIENT_VERTEX_ARRAY_BIT, Dirty::VERTEX_ARRAYS.union(Dirty::INDICES)),
    Variable::unnamed(saved!(vertex.restart)).client_group(CLIENT_VERTEX_ARRAY_BIT, Dirty::empty()),
    Variable::computed(CLIENT_ACTIVE_TEXTURE, |context| {
        (TEXTURE0 as usize + context.vertex.client_texture_unit).into()
    })
    .saved_by(saved!(vertex.client_texture_unit))
    .client_group(CLIENT_VERTEX_ARRAY_BIT, Dirty::empty())
    .legacy(),
    stored!(ARRAY_ELEMENT_LOCK_FIRST_EXT, vertex.locked[0])
        .client_group(CLIENT_VERTEX_ARRAY_BIT, Dirty::empty())
        .legacy(),
    stored!(ARRAY_ELEMENT_LOCK_COUNT_EXT, vertex.locked[1])
        .client_group(CLIENT_VERTEX_ARRAY_BIT, Dirty::empty())
        .legacy(),
    Variable::computed(VERTEX_ARRAY_BINDING, |context| context.vertex.bound.name.into())
        .needs(Feature::VertexArrayObjects),
    Variable::computed(MAX_VERTEX_ATTRIBS, |_| limits::VERTEX_ATTRIBUTES.into()),
    switch!(PRIMITIVE_RESTART, vertex.restart.enabled).unsaved().needs(Feature::PrimitiveRestart),
    stored!(PRIMITIVE_RESTART_INDEX, vertex.restart.index).needs(Feature::PrimitiveRestart),
    switch!(PRIMITIVE_RESTART_NV, vertex.restart.enabled).unsaved().needs(Feature::PrimitiveRestartNv),
    stored!(PRIMITIVE_RESTART_INDEX_NV, vertex.restart.index).needs(Feature::PrimitiveRestartNv),
    switch!(PRIMITIVE_RESTART_FIXED_INDEX, vertex.restart.fixed_index).unsaved().needs(Feature::Es3Compatibility),
];
