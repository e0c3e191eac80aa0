//! Random choices that a seed repeats exactly, on any machine.

use std::ops::Range;

use crate::setting;

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

/// A seed for each round. A round depends on nothing else, so one that fails can be run alone.
pub fn seeds(usual_rounds: u64) -> Range<u64> {
    let first = setting("TACHYLITE_FUZZ_SEED", 1);
    first..first + setting("TACHYLITE_FUZZ_ROUNDS", usual_rounds)
}
