//! The indices of `glDrawElements`, where the host needs them: for their range, or to assemble them anew.

use std::mem;
use std::ops::{Range, RangeInclusive};

use tachylite_vulkan::{IndexType, Recorder};

use super::{DrawCall, Elements, Listing, Mode, Run};
use crate::vertex::VertexArray;
use crate::{ClientPtr, Context, Result};

#[derive(Clone, Copy)]
pub(crate) struct Indexed {
    pub mode: Mode,
    pub count: u32,
    pub kind: IndexType,
    /// An offset if there is an element array buffer.
    pub pointer: ClientPtr,
    pub base_vertex: i32,
    /// The index that restarts the primitive, if the type has room for it.
    pub restart: Option<u32>,
}

/// Indices on the host, with the base vertex added and the restarts made into runs.
#[derive(Default)]
pub(super) struct Loaded {
    runs: Vec<Run>,
    indices: Vec<u32>,
}

pub(super) fn largest_index(kind: IndexType) -> u32 {
    u32::MAX >> (32 - 8 * kind.size())
}

impl Indexed {
    /// Lends out the bytes of the indices, or of as many as their buffer has.
    pub(super) fn read<T>(
        &self,
        vertex_array: &VertexArray,
        recorder: &mut Recorder,
        consume: impl FnOnce(&mut Recorder, &[u8]) -> Result<T>,
    ) -> Result<T> {
        let length = (self.count as usize).saturating_mul(self.kind.size() as usize);
        match &vertex_array.elements {
            Some(buffer) => {
                let bytes = buffer.read_clipped(recorder, self.pointer.address(), length)?;
                consume(recorder, &bytes)
            }
            None if self.pointer.is_null() => consume(recorder, &[]),
            None => consume(recorder, self.pointer.bytes(0, length)?),
        }
    }

    #[inline]
    fn for_each(&self, bytes: &[u8], visit: impl FnMut(u32)) {
        match self.kind {
            IndexType::U8 => bytes.iter().map(|index| u32::from(*index)).for_each(visit),
            IndexType::U16 => bytes.as_chunks().0.iter().map(|index| u16::from_ne_bytes(*index).into()).for_each(visit),
            IndexType::U32 => bytes.as_chunks().0.iter().map(|index| u32::from_ne_bytes(*index)).for_each(visit),
        }
    }

    /// The vertices that these indices use, or none if there are none or the base vertex pushes some out of range.
    pub(super) fn vertex_range(&self, bytes: &[u8]) -> Option<Range<u32>> {
        let (mut least, mut greatest) = (u32::MAX, 0);
        let mut include = |index: u32| (least, greatest) = (least.min(index), greatest.max(index));
        match self.restart {
            Some(restart) => self.for_each(bytes, |index| {
                if index != restart {
                    include(index);
                }
            }),
            None => self.for_each(bytes, include),
        }
        half_open(least.checked_add_signed(self.base_vertex)?..=greatest.checked_add_signed(self.base_vertex)?)
    }

    fn load(&self, bytes: &[u8], Loaded { runs, indices }: &mut Loaded) -> Result<()> {
        runs.clear();
        indices.clear();
        indices.try_reserve(bytes.len() / self.kind.size() as usize)?;
        self.for_each(bytes, |index| indices.push(index));
        let mut first = 0;
        for stretch in indices.split(|index| Some(*index) == self.restart) {
            runs.try_reserve(1)?;
            runs.extend(Some(Run::new(self.mode, first, stretch.len() as u32)).filter(|run| run.count > 0));
            first += stretch.len() as u32 + 1;
        }
        indices.iter_mut().for_each(|index| *index = index.wrapping_add_signed(self.base_vertex));
        Ok(())
    }
}

fn half_open(range: RangeInclusive<u32>) -> Option<Range<u32>> {
    Some(*range.start()..range.end().checked_add(1)?).filter(|range| !range.is_empty())
}

/// The least range that has all of `indices`, but for restarts.
pub(super) fn range_of(indices: &[u32]) -> Option<Range<u32>> {
    // One is added so that a restart wraps to zero.
    let (least, end) =
        indices.iter().fold((u32::MAX, 0), |(least, end), index| (least.min(*index), index.wrapping_add(1).max(end)));
    Some(least..end).filter(|range| !range.is_empty())
}

impl Context {
    /// Lends out the primitives of a draw, with its indices brought to the host.
    pub(crate) fn with_listing(
        &mut self,
        call: &DrawCall,
        consume: impl FnOnce(&mut Self, Listing) -> Result<()>,
    ) -> Result<()> {
        let indexed = match call.elements {
            Elements::Runs(runs) => return consume(self, Listing { runs, indices: None }),
            Elements::Indexed(indexed) => indexed,
        };
        let mut loaded = mem::take(&mut self.draw.loaded);
        indexed.read(&self.vertex.bound, &mut self.recorder, |_, bytes| indexed.load(bytes, &mut loaded))?;
        let result = consume(self, Listing { runs: &loaded.runs, indices: Some(&loaded.indices) });
        self.draw.loaded = loaded;
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn restarts_part_runs_and_are_no_vertices() {
        let (mode, kind, pointer) = (Mode::Lines, IndexType::U8, ClientPtr::NULL);
        let indexed = Indexed { mode, count: 7, kind, pointer, base_vertex: 10, restart: Some(9) };
        let (bytes, mut loaded) = ([1, 2, 3, 9, 9, 4, 5], Loaded::default());
        indexed.load(&bytes, &mut loaded).unwrap();
        assert_eq!(loaded.runs, [Run { mode, first: 0, count: 2 }, Run { mode, first: 5, count: 2 }]);
        assert_eq!(loaded.indices[5..], [14, 15]);
        assert_eq!(indexed.vertex_range(&bytes), Some(11..16));
    }
}
