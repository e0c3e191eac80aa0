//! The commands that describe and enable arrays (GL 2.1 §2.8, GL 4.6 §10.3.2).

use tachylite_vulkan::VertexConversion::{self, Integer, Normalized, Scaled};

use super::{Array, ArrayFormat, Slot};
use crate::buffer::{BufferTarget, holds};
use crate::enums::*;
use crate::error::{index_below, non_negative, numbered};
use crate::{ClientPtr, Context, Dirty, Enum, Feature, GlError, Result, limits};

/// What one command accepts.
struct Rules {
    counts: [u8; 2],
    kinds: &'static [&'static [Enum]],
    takes_bgra: bool,
}

const SIGNED: &[Enum] = &[SHORT, INT];
const INTEGERS: &[Enum] = &[BYTE, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT, INT, UNSIGNED_INT];
const FLOATS: &[Enum] = &[FLOAT, DOUBLE, HALF_FLOAT];
const PACKED: &[Enum] = &[INT_2_10_10_10_REV, UNSIGNED_INT_2_10_10_10_REV];

const POSITIONS: Rules = Rules { counts: [2, 4], kinds: &[FLOATS, SIGNED, PACKED], takes_bgra: false };
const TEXTURE_COORDS: Rules = Rules { counts: [1, 4], ..POSITIONS };
const NORMALS: Rules = Rules { counts: [3, 3], kinds: &[FLOATS, &[BYTE], SIGNED, PACKED], takes_bgra: false };
const COLORS: Rules = Rules { counts: [3, 4], kinds: &[FLOATS, INTEGERS, PACKED], takes_bgra: true };
const FOG_COORDS: Rules = Rules { counts: [1, 1], kinds: &[FLOATS], takes_bgra: false };
const COLOR_INDICES: Rules = Rules { kinds: &[&[UNSIGNED_BYTE, FLOAT, DOUBLE], SIGNED], ..FOG_COORDS };
const GENERIC: Rules =
    Rules { counts: [1, 4], kinds: &[FLOATS, INTEGERS, PACKED, &[FIXED, HALF_FLOAT_OES]], takes_bgra: true };
const GENERIC_INTEGERS: Rules = Rules { counts: [1, 4], kinds: &[INTEGERS], takes_bgra: false };
const GENERIC_DOUBLES: Rules = Rules { kinds: &[&[DOUBLE]], ..GENERIC_INTEGERS };

pub(crate) fn generic_slot(index: u32) -> Result<Slot> {
    index_below("index", index, limits::VERTEX_ATTRIBUTES).map(Slot::generic)
}

impl Context {
    pub fn vertex_pointer(&mut self, size: i32, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::POSITION, self.array_format(&POSITIONS, size, kind, Scaled)?, stride, pointer)
    }

    pub fn normal_pointer(&mut self, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::NORMAL, self.array_format(&NORMALS, 3, kind, Normalized)?, stride, pointer)
    }

    pub fn color_pointer(&mut self, size: i32, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::COLOR, self.array_format(&COLORS, size, kind, Normalized)?, stride, pointer)
    }

    pub fn secondary_color_pointer(&mut self, size: i32, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::SECONDARY_COLOR, self.array_format(&COLORS, size, kind, Normalized)?, stride, pointer)
    }

    pub fn tex_coord_pointer(&mut self, size: i32, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        let slot = self.client_texture_slot();
        self.set_array(slot, self.array_format(&TEXTURE_COORDS, size, kind, Scaled)?, stride, pointer)
    }

    pub fn fog_coord_pointer(&mut self, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::FOG_COORD, self.array_format(&FOG_COORDS, 1, kind, Scaled)?, stride, pointer)
    }

    /// ES 1.1 has no fog coordinates, so the sizes take their slot.
    pub fn point_size_pointer(&mut self, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.fog_coord_pointer(kind, stride, pointer)
    }

    pub(crate) fn has_point_size_array(&self) -> bool {
        self.has(Feature::Es1) && self.vertex.bound.enabled.contains(Slot::FOG_COORD)
    }

    pub fn index_pointer(&mut self, kind: Enum, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::COLOR_INDEX, self.array_format(&COLOR_INDICES, 1, kind, Scaled)?, stride, pointer)
    }

    pub fn edge_flag_pointer(&mut self, stride: i32, pointer: ClientPtr) -> Result<()> {
        self.set_array(Slot::EDGE_FLAG, ArrayFormat::new(UNSIGNED_BYTE, 1, Scaled), stride, pointer)
    }

    pub fn vertex_attrib_pointer(
        &mut self,
        index: u32,
        size: i32,
        kind: Enum,
        normalized: bool,
        stride: i32,
        pointer: ClientPtr,
    ) -> Result<()> {
        let (slot, conversion) = (generic_slot(index)?, if normalized { Normalized } else { Scaled });
        self.set_array(slot, self.array_format(&GENERIC, size, kind, conversion)?, stride, pointer)
    }

    pub fn integer_attrib_pointer(
        &mut self,
        index: u32,
        size: i32,
        kind: Enum,
        stride: i32,
        pointer: ClientPtr,
    ) -> Result<()> {
        self.set_array(
            generic_slot(index)?,
            self.array_format(&GENERIC_INTEGERS, size, kind, Integer)?,
            stride,
            pointer,
        )
    }

    pub fn double_attrib_pointer(
        &mut self,
        index: u32,
        size: i32,
        kind: Enum,
        stride: i32,
        pointer: ClientPtr,
    ) -> Result<()> {
        let (slot, format) = (generic_slot(index)?, self.array_format(&GENERIC_DOUBLES, size, kind, Scaled)?);
        self.set_array(slot, ArrayFormat { is_long: true, ..format }, stride, pointer)
    }

    fn has_array_kind(&self, kind: Enum) -> bool {
        match kind {
            INT | UNSIGNED_INT => self.has(Feature::Desktop) || self.has(Feature::Version3),
            DOUBLE => self.has(Feature::Desktop),
            HALF_FLOAT => self.has(Feature::HalfFloatVertex),
            HALF_FLOAT_OES => self.has(Feature::HalfFloatVertexOes),
            FIXED => self.has(Feature::Es2Compatibility),
            INT_2_10_10_10_REV | UNSIGNED_INT_2_10_10_10_REV => self.has(Feature::PackedVertex),
            _ => true,
        }
    }

    fn array_format(&self, rules: &Rules, size: i32, kind: Enum, conversion: VertexConversion) -> Result<ArrayFormat> {
        let is_es1_kind = matches!(kind, BYTE | FIXED) && self.has(Feature::Es1);
        if !(is_es1_kind || rules.kinds.iter().any(|kinds| kinds.contains(&kind))) || !self.has_array_kind(kind) {
            return Err(GlError::invalid_enum("type", kind));
        }
        let bgra = size == BGRA as i32 && rules.takes_bgra && self.has(Feature::BgraVertex);
        let [least, most] = rules.counts;
        if !bgra && !(least.into()..=most.into()).contains(&size) {
            return Err(GlError::invalid_value("size", format_args!("is {size}, but must be from {least} to {most}")));
        }
        let format = ArrayFormat { kind, count: if bgra { 4 } else { size as u8 }, conversion, bgra, is_long: false };
        if bgra && (conversion != Normalized || kind != UNSIGNED_BYTE && !format.is_packed()) {
            return Err(GlError::invalid_operation("GL_BGRA needs normalized unsigned bytes or a packed type"));
        }
        if format.is_packed() && format.count != most {
            return Err(GlError::invalid_operation("a packed type has four components"));
        }
        Ok(format)
    }

    pub(super) fn set_array(&mut self, slot: Slot, format: ArrayFormat, stride: i32, pointer: ClientPtr) -> Result<()> {
        let given_stride = non_negative("stride", stride)?;
        self.check_vertex_array_bound()?;
        let buffer = self.bound_buffer(BufferTarget::Array);
        let is_in_client_memory = buffer.is_none() && !pointer.is_null();
        if is_in_client_memory && self.vertex.bound.name != 0 {
            return Err(GlError::invalid_operation("the arrays of a vertex array object must be in buffers"));
        }
        let old = &self.vertex.bound.arrays[slot.index()];
        let is_same_place = buffer.map_or(old.buffer.is_none(), |buffer| holds(&old.buffer, buffer))
            && (old.pointer, old.is_in_client_memory) == (pointer, is_in_client_memory);
        if !is_same_place || (old.format, old.given_stride) != (format, given_stride) {
            let (buffer, divisor) = (buffer.cloned(), old.divisor);
            self.vertex.bound.arrays[slot.index()] =
                Array { format, given_stride, pointer, buffer, is_in_client_memory, divisor };
            self.dirty |= Dirty::VERTEX_ARRAYS;
        }
        Ok(())
    }

    pub fn vertex_attrib_divisor(&mut self, index: u32, divisor: u32) -> Result<()> {
        let slot = generic_slot(index)?;
        self.check_vertex_array_bound()?;
        self.dirty.assign(Dirty::VERTEX_ARRAYS, &mut self.vertex.bound.arrays[slot.index()].divisor, divisor);
        Ok(())
    }

    pub fn set_attrib_array_enabled(&mut self, index: u32, enabled: bool) -> Result<()> {
        let slot = generic_slot(index)?;
        // Programs tidy up after unbinding their object, and other drivers let them.
        if enabled {
            self.check_vertex_array_bound()?;
        }
        self.enable_array(slot, enabled)
    }

    pub fn set_client_state(&mut self, array: Enum, enabled: bool) -> Result<()> {
        if array == POINT_SIZE_ARRAY_OES {
            self.dirty |= Dirty::FIXED_VERTEX;
        }
        match self.conventional_slot(array) {
            Some(slot) => self.enable_array(slot, enabled),
            None if array == PRIMITIVE_RESTART_NV => self.set_enabled(array, enabled),
            None => Err(GlError::invalid_enum("array", array)),
        }
    }

    pub(super) fn conventional_slot(&self, array: Enum) -> Option<Slot> {
        Some(match array {
            VERTEX_ARRAY => Slot::POSITION,
            NORMAL_ARRAY => Slot::NORMAL,
            COLOR_ARRAY => Slot::COLOR,
            SECONDARY_COLOR_ARRAY => Slot::SECONDARY_COLOR,
            FOG_COORD_ARRAY => Slot::FOG_COORD,
            POINT_SIZE_ARRAY_OES if self.has(Feature::Es1) => Slot::FOG_COORD,
            INDEX_ARRAY => Slot::COLOR_INDEX,
            EDGE_FLAG_ARRAY => Slot::EDGE_FLAG,
            TEXTURE_COORD_ARRAY => self.client_texture_slot(),
            _ => return None,
        })
    }

    pub(super) fn client_texture_slot(&self) -> Slot {
        Slot::texture_coord(self.vertex.client_texture_unit)
    }

    pub(super) fn enable_array(&mut self, slot: Slot, enabled: bool) -> Result<()> {
        let slots = &mut self.vertex.bound.enabled;
        let changed = if enabled { slots.with(slot) } else { slots.without(slot) };
        self.dirty.assign(Dirty::VERTEX_ARRAYS, slots, changed);
        Ok(())
    }

    pub fn client_active_texture(&mut self, texture: Enum) -> Result<()> {
        self.vertex.client_texture_unit = coordinate_unit(texture)?;
        Ok(())
    }

    /// Only a hint: programs change locked arrays, against the rules, and expect the change to show.
    pub fn lock_arrays(&mut self, first: i32, count: i32) -> Result<()> {
        if first < 0 || count <= 0 {
            return Err(GlError::invalid_value("the range", "is empty or negative"));
        }
        if self.vertex.locked != [0; 2] {
            return Err(GlError::invalid_operation("the arrays are locked already"));
        }
        self.vertex.locked = [first, count];
        Ok(())
    }

    pub fn unlock_arrays(&mut self) -> Result<()> {
        match std::mem::take(&mut self.vertex.locked) {
            [0, 0] => Err(GlError::invalid_operation("the arrays are not locked")),
            _ => Ok(()),
        }
    }

    pub fn primitive_restart_index(&mut self, index: u32) -> Result<()> {
        self.vertex.restart.index = index;
        Ok(())
    }
}

/// The texture coordinate set that `GL_TEXTUREi` names.
#[inline]
pub(crate) fn coordinate_unit(texture: Enum) -> Result<usize> {
    numbered("texture", texture, TEXTURE0, limits::FIXED_TEXTURE_UNITS)
}
