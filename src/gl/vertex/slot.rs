//! One numbering for everything that a vertex can carry, and vertices packed by it.

use std::ops::Range;

use crate::{Component, Result, limits};

/// The bits of an attribute's four components: floats, or integers for an integer attribute. Or those of two doubles.
pub(crate) type Vector = [u32; 4];

/// What stands in for the components that a program leaves out.
pub(crate) const DEFAULT_FLOATS: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
pub(crate) const DEFAULT_INTEGERS: Vector = [0, 0, 0, 1];

#[inline]
pub(crate) fn vector(floats: [f32; 4]) -> Vector {
    bytemuck::cast(floats)
}

#[inline]
pub(crate) fn floats(vector: Vector) -> [f32; 4] {
    bytemuck::cast(vector)
}

/// Converts up to four components, and fills in the others.
#[inline]
pub(crate) fn widened<T: Component>(components: &[T], convert: impl Fn(T) -> f32) -> Vector {
    let mut floats = DEFAULT_FLOATS;
    for (float, component) in floats.iter_mut().zip(components) {
        *float = convert(*component);
    }
    vector(floats)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(u8);

impl Slot {
    pub const POSITION: Self = Self(0);
    pub const NORMAL: Self = Self(1);
    pub const COLOR: Self = Self(2);
    pub const SECONDARY_COLOR: Self = Self(3);
    pub const FOG_COORD: Self = Self(4);
    pub const COLOR_INDEX: Self = Self(5);
    /// Zero or one, as a float.
    pub const EDGE_FLAG: Self = Self(6);
    /// It stands for the position too, in the compatibility profile.
    pub const FIRST_GENERIC: Self = Self::generic(0);

    const TEXTURE_COORDS: usize = 7;
    const GENERICS: usize = Self::TEXTURE_COORDS + limits::FIXED_TEXTURE_UNITS;
    /// The slots before this have arrays; the materials after it change only through `glMaterial`.
    pub const ARRAY_COUNT: usize = Self::GENERICS + limits::VERTEX_ATTRIBUTES;
    /// Ambient, diffuse, specular, emission and shininess, each for the front and then the back.
    pub const MATERIAL_COUNT: usize = 10;
    const UPPER_HALVES: usize = Self::ARRAY_COUNT + Self::MATERIAL_COUNT;
    pub const COUNT: usize = Self::UPPER_HALVES + limits::VERTEX_ATTRIBUTES;

    pub const fn texture_coord(unit: usize) -> Self {
        Self((Self::TEXTURE_COORDS + unit) as u8)
    }

    pub const fn generic(index: usize) -> Self {
        Self((Self::GENERICS + index) as u8)
    }

    pub const fn material(index: usize) -> Self {
        Self((Self::ARRAY_COUNT + index) as u8)
    }

    /// A generic slot has room for two doubles. The third and fourth are in this one.
    pub const fn upper_half(index: usize) -> Self {
        Self((Self::UPPER_HALVES + index) as u8)
    }

    /// The generic slot, if this is the upper half of one.
    pub fn lower_half(self) -> Option<Self> {
        self.index().checked_sub(Self::UPPER_HALVES).map(Self::generic)
    }

    pub const fn at(index: usize) -> Self {
        Self(index as u8)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slots(u64);

impl Slots {
    pub const POSITION: Self = Self(1 << Slot::POSITION.0);

    #[inline]
    pub fn contains(self, slot: Slot) -> bool {
        self.0 >> slot.0 & 1 != 0
    }

    pub fn with(self, slot: Slot) -> Self {
        Self(self.0 | 1 << slot.0)
    }

    #[inline]
    pub fn without(self, slot: Slot) -> Self {
        Self(self.0 & !(1 << slot.0))
    }

    /// The number of members, and so of vectors in a vertex.
    #[inline]
    pub fn width(self) -> usize {
        self.0.count_ones() as usize
    }

    /// How many members come before `slot`.
    pub fn rank(self, slot: Slot) -> usize {
        Self(self.0 & ((1 << slot.0) - 1)).width()
    }

    /// One bit for each material.
    pub fn materials(self) -> u16 {
        (self.0 >> Slot::ARRAY_COUNT) as u16 & ((1 << Slot::MATERIAL_COUNT) - 1)
    }
}

impl Iterator for Slots {
    type Item = Slot;

    #[inline]
    fn next(&mut self) -> Option<Slot> {
        let lowest = (self.0 != 0).then(|| Slot(self.0.trailing_zeros() as u8));
        self.0 &= self.0.wrapping_sub(1);
        lowest
    }
}

/// Vertices that each have one vector for every member of `slots`, in the order of the slots.
#[derive(Default)]
pub(crate) struct Vertices {
    pub slots: Slots,
    pub count: u32,
    pub vectors: Vec<Vector>,
}

impl Vertices {
    #[inline]
    pub fn vertex(&self, index: u32) -> &[Vector] {
        let width = self.slots.width();
        &self.vectors[index as usize * width..][..width]
    }

    pub fn get(&self, index: u32, slot: Slot) -> Option<Vector> {
        self.slots.contains(slot).then(|| self.vertex(index)[self.slots.rank(slot)])
    }

    /// The attribute commands that make these vertices again. The position comes last in each.
    pub fn commands(&self, range: Range<u32>) -> impl Iterator<Item = (Slot, Vector)> {
        range.flat_map(|index| {
            let values = self.slots.zip(self.vertex(index).iter().copied());
            values.clone().skip(1).chain(values.take(1))
        })
    }

    /// Appends a vertex with this position, and the other values that `current` has.
    #[inline]
    pub fn push(&mut self, position: Vector, current: &[Vector; Slot::COUNT]) -> Result<()> {
        self.vectors.try_reserve(Slot::COUNT)?;
        self.vectors.push(position);
        for slot in self.slots.without(Slot::POSITION) {
            self.vectors.push(current[slot.index()]);
        }
        self.count += 1;
        Ok(())
    }

    /// Appends a vertex of others that have the same slots.
    pub fn push_vectors(&mut self, vectors: &[Vector]) -> Result<()> {
        self.vectors.try_reserve(vectors.len())?;
        self.vectors.extend_from_slice(vectors);
        self.count += 1;
        Ok(())
    }

    /// Changes the last vertex, if it has the slot.
    pub fn set_last(&mut self, slot: Slot, value: Vector) {
        if self.slots.contains(slot) {
            let start = self.vectors.len() - self.slots.width();
            self.vectors[start + self.slots.rank(slot)] = value;
        }
    }

    /// Adds a slot, with `value` in the vertices that are there.
    pub fn add_slot(&mut self, slot: Slot, value: Vector) -> Result<()> {
        let (count, width, rank) = (self.count as usize, self.slots.width(), self.slots.rank(slot));
        self.vectors.try_reserve(count)?;
        self.vectors.resize(count * (width + 1), value);
        for index in (0..count).rev() {
            let (from, to) = (index * width, index * (width + 1));
            self.vectors.copy_within(from + rank..from + width, to + rank + 1);
            self.vectors.copy_within(from..from + rank, to);
            self.vectors[to + rank] = value;
        }
        self.slots = self.slots.with(slot);
        Ok(())
    }

    pub fn truncate(&mut self, count: u32) {
        self.vectors.truncate(count as usize * self.slots.width());
        self.count = count;
    }

    pub fn remove_first(&mut self, count: u32) {
        if count == self.count {
            return self.truncate(0);
        }
        self.vectors.drain(..count as usize * self.slots.width());
        self.count -= count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_added_late_fills_the_earlier_vertices() {
        let mut vertices = Vertices { slots: Slots::POSITION.with(Slot::COLOR), ..Default::default() };
        for number in [1, 2] {
            vertices.push([number, 0, 0, 0], &std::array::from_fn(|slot| [number, slot as u32, 0, 0])).unwrap();
        }
        vertices.add_slot(Slot::NORMAL, [9; 4]).unwrap();
        assert_eq!(vertices.vertex(0), [[1, 0, 0, 0], [9; 4], [1, 2, 0, 0]]);
        assert_eq!(vertices.vertex(1), [[2, 0, 0, 0], [9; 4], [2, 2, 0, 0]]);
    }
}
