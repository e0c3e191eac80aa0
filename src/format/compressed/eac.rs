//! EAC blocks: the alpha of ETC2, and the 11-bit red and green formats (ES 3.0 §C.1.3, §C.1.5 and §C.1.7).

use super::Block;
use super::etc::{Bits, column_order};

/// The positive half of each table. The negative half mirrors it, less one.
const MODIFIERS: [[i32; 4]; 16] = [
    [2, 5, 8, 14],
    [2, 6, 9, 12],
    [1, 4, 7, 12],
    [1, 3, 5, 12],
    [2, 5, 7, 11],
    [2, 6, 8, 10],
    [3, 6, 7, 10],
    [2, 4, 7, 10],
    [1, 5, 7, 9],
    [1, 4, 7, 9],
    [1, 3, 7, 9],
    [1, 4, 6, 9],
    [2, 3, 6, 9],
    [0, 1, 2, 9],
    [3, 5, 7, 8],
    [2, 4, 6, 8],
];

fn modifier(bits: Bits, place: usize) -> i32 {
    let high = 47 - 3 * column_order(place);
    let index = bits.range(high, high - 2) as usize;
    let magnitude = MODIFIERS[bits.range(51, 48) as usize][index % 4];
    if index < 4 { -magnitude - 1 } else { magnitude }
}

pub fn with_alpha(mut block: Block, bytes: &[u8]) -> Block {
    let bits = Bits::new(bytes);
    for (place, texel) in block.iter_mut().enumerate() {
        texel[3] = (bits.range(63, 56) + bits.range(55, 52) * modifier(bits, place)).clamp(0, 255) as u8;
    }
    block
}

/// Decodes one or two channels to 16 bits each.
pub fn decode(bytes: &[u8], signed: bool) -> Block {
    let mut block = Block::default();
    for (channel, bytes) in bytes.chunks_exact(8).enumerate() {
        let bits = Bits::new(bytes);
        let multiplier = (8 * bits.range(55, 52)).max(1);
        for (place, texel) in block.iter_mut().enumerate() {
            let change = multiplier * modifier(bits, place);
            let wide = if signed {
                let value = (8 * i32::from(bytes[0] as i8).max(-127) + change).clamp(-1023, 1023);
                value.signum() * (value.abs() << 5 | value.abs() >> 5)
            } else {
                let value = (8 * i32::from(bytes[0]) + 4 + change).clamp(0, 2047);
                value << 5 | value >> 6
            };
            texel[2 * channel..][..2].copy_from_slice(&(wide as u16).to_ne_bytes());
        }
    }
    block
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worked example of §C.1.5: base 103, multiplier 2, table 13, index 3.
    #[test]
    fn eleven_bits_are_kept() {
        let block = decode(&[103, 0x2d, 0b0110_0000, 0, 0, 0, 0, 0], false);
        assert_eq!(u16::from_ne_bytes([block[0][0], block[0][1]]), 21386);
    }

    #[test]
    fn signed_values_reach_minus_one() {
        let block = decode(&[0x80, 0xf0, 0, 0, 0, 0, 0, 0], true);
        assert_eq!(i16::from_ne_bytes([block[5][0], block[5][1]]), -32767);
    }
}
