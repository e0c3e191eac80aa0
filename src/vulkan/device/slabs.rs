//! Small allocations, grouped in slabs of equal slots.
//!
//! The general allocator looks at every hole for each request, so it would slow down with the number of objects that a
//! program has deleted. A hole in a slab is found at once, and the general allocator never sees it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

pub(super) const SLOTS: u64 = u32::BITS as u64;
const LARGEST_SLOT: u64 = 32 << 10;

/// Requests of one class can take each other's slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class {
    pub slot_size: u64,
    alignment: u64,
    /// Whatever else decides where a slab may lie.
    placement: u64,
}

impl Class {
    /// `None` if the request is too large for a slab. Beyond its alignment, a slot wastes less than a fifth.
    pub fn of(size: u64, alignment: u64, placement: u64) -> Option<Self> {
        let step = (size.checked_next_power_of_two()? / 8).max(alignment);
        let slot_size = size.checked_next_multiple_of(step)?;
        (slot_size <= LARGEST_SLOT).then_some(Self { slot_size, alignment, placement })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    slab: u64,
    index: u32,
}

struct Slab<Memory> {
    memory: Memory,
    class: Class,
    /// A bit for each slot.
    taken: u32,
}

pub(super) struct Slabs<Memory> {
    by_number: FxHashMap<u64, Slab<Memory>>,
    /// The oldest of a class is filled first, so that newer ones can empty.
    with_room: BTreeSet<(Class, u64)>,
    made: u64,
}

impl<Memory> Default for Slabs<Memory> {
    fn default() -> Self {
        Self { by_number: FxHashMap::default(), with_room: BTreeSet::new(), made: 0 }
    }
}

impl<Memory> Slabs<Memory> {
    /// A slot, its slab's memory and its offset there. If no slab has room, `allocate` gives the memory for `SLOTS` more.
    pub fn take(&mut self, class: Class, allocate: impl FnOnce() -> Option<Memory>) -> Option<(Slot, &Memory, u64)> {
        let number = match self.with_room.range((class, 0)..=(class, u64::MAX)).next() {
            Some(&(_, number)) => number,
            None => self.add(class, allocate()?),
        };
        let slab = self.by_number.get_mut(&number)?;
        let index = slab.taken.trailing_ones();
        slab.taken |= 1 << index;
        if slab.taken == u32::MAX {
            self.with_room.remove(&(class, number));
        }
        Some((Slot { slab: number, index }, &slab.memory, u64::from(index) * class.slot_size))
    }

    /// Returns the slab's memory if that was its last slot.
    pub fn give_back(&mut self, slot: Slot) -> Option<Memory> {
        let slab = self.by_number.get_mut(&slot.slab)?;
        if slab.taken == u32::MAX {
            self.with_room.insert((slab.class, slot.slab));
        }
        slab.taken &= !(1 << slot.index);
        if slab.taken != 0 {
            return None;
        }
        self.with_room.remove(&(slab.class, slot.slab));
        self.by_number.remove(&slot.slab).map(|slab| slab.memory)
    }

    fn add(&mut self, class: Class, memory: Memory) -> u64 {
        self.made += 1;
        self.by_number.insert(self.made, Slab { memory, class, taken: 0 });
        self.with_room.insert((class, self.made));
        self.made
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_hold_their_requests_and_keep_their_alignment() {
        for (size, alignment) in (1..=LARGEST_SLOT).step_by(7).flat_map(|size| [(size, 16), (size, 256)]) {
            let slot_size = Class::of(size, alignment, 0).unwrap().slot_size;
            assert!(slot_size >= size && slot_size.is_multiple_of(alignment));
            assert!(slot_size - size < alignment.max(size / 4), "{size} takes {slot_size}");
        }
        assert_eq!(Class::of(LARGEST_SLOT + 1, 16, 0), None);
        assert_eq!(Class::of(16, 2 * LARGEST_SLOT, 0), None);
        assert_eq!(Class::of(u64::MAX, 16, 0), None);
    }

    #[test]
    fn holes_are_filled_before_a_slab_is_added_and_empty_slabs_are_freed() {
        let (mut slabs, class, mut made) = (Slabs::default(), Class::of(100, 64, 0).unwrap(), 0);
        let mut take = |slabs: &mut Slabs<u32>, class| {
            let allocate = || {
                made += 1;
                Some(made)
            };
            slabs.take(class, allocate).map(|(slot, &memory, offset)| (slot, (memory, offset))).unwrap()
        };
        let taken: Vec<_> = (0..2 * SLOTS).map(|_| take(&mut slabs, class)).collect();
        assert_eq!([taken[1].1, taken[SLOTS as usize].1], [(1, 128), (2, 0)]);

        assert_eq!(slabs.give_back(taken[5].0), None);
        assert_eq!(take(&mut slabs, Class::of(100, 64, 1).unwrap()).1, (3, 0));
        assert_eq!(take(&mut slabs, class), taken[5]);
        let freed: Vec<_> = taken.iter().filter_map(|(slot, _)| slabs.give_back(*slot)).collect();
        assert_eq!(freed, [1, 2]);
        assert!(slabs.take(class, || None).is_none());
    }
}
