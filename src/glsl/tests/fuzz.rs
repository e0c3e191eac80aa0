//! Damaged shaders and assembly programs compile or fail with a message, and never panic or hang.
//!
//! Each round damages the programs of `fuzz_corpus.txt` in a way that depends only on its seed.
//! `TACHYLITE_FUZZ_SEED` is the first seed, and `TACHYLITE_FUZZ_ROUNDS` the number of rounds.

use super::*;
use crate::{Limits, assembly};

const ROUNDS: u64 = 400;
const CORPUS: &str = include_str!("fuzz_corpus.txt");
/// The stage of each program in the corpus.
const STAGES: [Stage; 9] = [V, V, V, C, E, G, F, V, F];
const ODDITIES: [&str; 14] =
    ["0", "-1", "2147483647", "4294967295u", "1e39", "[]", "[0]", "(", ")", "\\\n", "\n#", "/*", "\0", "\u{e9}"];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    fn pick<'t>(&mut self, choices: &[&'t str]) -> &'t str {
        choices[self.below(choices.len())]
    }
}

fn is_word(piece: &str) -> bool {
    piece.starts_with(|first: char| first.is_ascii_alphanumeric() || first == '_')
}

/// Words, and the single characters between them.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let length = (0..text.len()).take_while(|&at| is_word(&text[at..])).count();
        let (piece, rest) = text.split_at(length.max(1));
        pieces.push(piece);
        text = rest;
    }
    pieces
}

fn damage(original: &[&str], everything: &[&str], random: &mut Random) -> String {
    let mut damaged = original.to_vec();
    for _ in 0..=random.below(4) / 2 {
        let (at, from, length) = (random.below(damaged.len()), random.below(original.len()), 1 + random.below(12));
        let of_words = |pieces: &[&'_ str], start: usize| {
            pieces[start..].iter().position(|piece| is_word(piece)).map_or(start, |ahead| start + ahead)
        };
        let word = of_words(&damaged, at);
        match random.below(8) {
            0 => drop(damaged.drain(at..damaged.len().min(at + length))),
            1 => drop(damaged.splice(at..at, original[from..].iter().take(length).copied())),
            2 => damaged[at] = random.pick(&ODDITIES),
            3 => damaged[at] = random.pick(everything),
            4 => damaged[word] = everything[of_words(everything, random.below(everything.len()))],
            _ => damaged[word] = original[of_words(original, from)],
        }
    }
    damaged.concat()
}

/// Takes a program as far as it goes, and tells whether that is the end.
fn builds(stage: Stage, text: &str, is_assembly: bool, options: &Options) -> bool {
    let module = if is_assembly {
        let assembled = assembly::assemble(stage, text.as_bytes(), &Limits::default());
        assembled.map(|assembled| assembled.module.into()).map_err(|error| error.describe(text.as_bytes()))
    } else {
        let Outcome { result, log } = crate::compile(stage, &[text.as_bytes()], options);
        result.ok_or(log).and_then(|shader| {
            let Outcome { result, log } =
                crate::link(&[&shader], &LinkSettings { separable: true, ..Default::default() });
            result.and_then(|program| program.stage(stage).cloned()).ok_or(log)
        })
    };
    match module {
        Ok(module) => {
            if let Some(mut interpreter) =
                (stage == V).then(|| Interpreter::new(module, &|_, _: &mut Vec<u32>| {})).flatten()
            {
                interpreter.run(&|_| [1; 4]);
            }
            true
        }
        Err(log) => {
            assert!(log.contains("error"), "the log is {log:?}");
            false
        }
    }
}

fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |value| value.parse().expect(name))
}

#[test]
fn damaged_programs_never_panic() {
    let everything = pieces(CORPUS);
    let (first, rounds) = (setting("TACHYLITE_FUZZ_SEED", 1), setting("TACHYLITE_FUZZ_ROUNDS", ROUNDS));
    for (stage, text) in STAGES.into_iter().zip(CORPUS.split("----\n")) {
        let (original, is_assembly) = (pieces(text), text.starts_with("!!"));
        assert!(builds(stage, text, is_assembly, &Options::default()), "{text}\n{}", compile(stage, text).log);
        let mut built = 0;
        for seed in first..first + rounds {
            let damaged = damage(&original, &everything, &mut Random(seed));
            let options = Options { strict: seed % 4 == 0, ..Options::default() };
            let outcome = std::panic::catch_unwind(|| builds(stage, &damaged, is_assembly, &options));
            built += u64::from(outcome.unwrap_or_else(|_| panic!("TACHYLITE_FUZZ_SEED={seed} fails on:\n{damaged}")));
        }
        assert!(built >= rounds / 100, "only {built} variants reached the end:\n{text}");
    }
}
