//! The values of an executable's uniforms and block bindings: the one part of it that changes after the link.
//!
//! Every context that uses the program shares them, so they are atomics, which cost a draw no lock. A change advances a
//! clock and stamps its uniform. A draw that remembers the time of its last upload then finds exactly what is newer.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use tachylite_glsl::{Reflection, Scalar, Type, Uniform};

/// A reading of an executable's clock. It starts above zero, which therefore means "never".
pub(super) type Time = u64;
const LINK_TIME: Time = 1;

/// What `glUniform*` must match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

impl Shape {
    pub fn components(self) -> usize {
        usize::from(self.columns) * usize::from(self.rows)
    }

    #[inline]
    pub fn words(self) -> usize {
        self.components() * self.scalar.words() as usize
    }
}

/// Where a uniform's words are. A member of a block has none.
pub(super) struct Slot {
    pub shape: Shape,
    pub is_sampler: bool,
    pub is_array: bool,
    pub elements: usize,
    first_word: usize,
    changed: AtomicU64,
}

pub(super) struct Values {
    /// Indexed as the reflection's uniforms.
    slots: Box<[Slot]>,
    /// Tightly packed: matrices by columns, doubles low word first, booleans as 0 or 1, samplers as their texture unit.
    words: Box<[AtomicU32]>,
    block_bindings: Box<[AtomicU32]>,
    clock: AtomicU64,
    /// When a sampler's unit or a block's binding last changed.
    bindings_changed: AtomicU64,
}

impl Values {
    /// The initial values.
    pub fn new(reflection: &Reflection) -> Self {
        let mut words = Vec::new();
        let mut add = |uniform: &Uniform| {
            let slot = Slot::new(uniform, words.len());
            let initial = uniform.initial.iter().copied().chain(std::iter::repeat(0));
            words.extend(initial.take(slot.elements * slot.shape.words()).map(AtomicU32::new));
            slot
        };
        Self {
            slots: reflection.uniforms.iter().map(&mut add).collect(),
            words: words.into(),
            block_bindings: reflection.blocks.iter().map(|block| AtomicU32::new(block.binding)).collect(),
            clock: AtomicU64::new(LINK_TIME),
            bindings_changed: AtomicU64::new(LINK_TIME),
        }
    }

    #[inline]
    pub fn slot(&self, uniform: usize) -> &Slot {
        &self.slots[uniform]
    }

    /// The words of a uniform, from `element` to its end.
    #[inline]
    pub fn words(&self, slot: &Slot, element: usize) -> &[AtomicU32] {
        let each = slot.shape.words();
        &self.words[slot.first_word..][element * each..slot.elements * each]
    }

    /// The texture unit of one element of a sampler.
    pub fn unit(&self, uniform: usize, element: usize) -> usize {
        self.words(self.slot(uniform), element)[0].load(Relaxed) as usize
    }

    /// Stores words from `element` on. Those past the uniform's end are ignored.
    #[inline]
    pub fn store(&self, slot: &Slot, element: usize, new_words: impl Iterator<Item = u32>) {
        let mut changed = false;
        for (word, new_word) in self.words(slot, element).iter().zip(new_words) {
            changed |= word.load(Relaxed) != new_word;
            word.store(new_word, Relaxed);
        }
        if changed {
            self.stamp(if slot.is_sampler { &self.bindings_changed } else { &slot.changed });
        }
    }

    pub fn block_binding(&self, block: usize) -> u32 {
        self.block_bindings[block].load(Relaxed)
    }

    pub fn set_block_binding(&self, block: usize, binding: u32) {
        if self.block_bindings[block].swap(binding, Relaxed) != binding {
            self.stamp(&self.bindings_changed);
        }
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.clock.load(Acquire)
    }

    #[inline]
    pub fn bindings_changed(&self) -> Time {
        self.bindings_changed.load(Acquire)
    }

    /// The clock moves last, so that a reader of the new time also sees the stamp and the words. Threads that set
    /// one program's uniforms at once have no guarantee in GL, so it needs no locked instruction.
    #[inline]
    fn stamp(&self, changed: &AtomicU64) {
        let time = self.clock.load(Relaxed) + 1;
        changed.store(time, Release);
        self.clock.store(time, Release);
    }
}

impl Slot {
    fn new(uniform: &Uniform, first_word: usize) -> Self {
        let Uniform { ty, array_length, block, .. } = uniform;
        Self {
            shape: Shape { scalar: ty.scalar().unwrap_or(Scalar::Int), columns: ty.columns(), rows: ty.rows() },
            is_sampler: matches!(ty, Type::Sampler(_)),
            is_array: array_length.is_some(),
            elements: if block.is_some() { 0 } else { array_length.unwrap_or(1) as usize },
            first_word,
            changed: AtomicU64::new(LINK_TIME),
        }
    }

    #[inline]
    pub fn changed_since(&self, time: Time) -> bool {
        self.changed.load(Acquire) > time
    }
}
