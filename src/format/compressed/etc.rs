//! ETC2 colour blocks, of which ETC1's are a subset (ES 3.0 §C.1.1 and §C.1.9).

use super::Block;

const INTENSITIES: [[i32; 2]; 8] = [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];
/// The index that means transparent, in a block that is not opaque.
const TRANSPARENT: usize = 2;

type Color = [i32; 3];
type Palette = [Color; 4];

/// A block as the big-endian word that the specification's bit numbers refer to.
#[derive(Clone, Copy)]
pub struct Bits(u64);

impl Bits {
    pub fn new(bytes: &[u8]) -> Self {
        Self(bytes[..8].iter().fold(0, |word, &byte| word << 8 | u64::from(byte)))
    }

    pub fn range(self, high: usize, low: usize) -> i32 {
        (self.0 >> low & ((1 << (high - low + 1)) - 1)) as i32
    }

    fn bit(self, position: usize) -> i32 {
        self.range(position, position)
    }
}

/// Blocks number their texels down each column.
pub fn column_order(place: usize) -> usize {
    place % 4 * 4 + place / 4
}

fn extend(value: i32, bits: u32) -> i32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

fn shifted(color: Color, amount: i32) -> Color {
    color.map(|component| component + amount)
}

fn opaque_texel(color: Color) -> [u8; 4] {
    let [red, green, blue] = color.map(|component| component.clamp(0, 255) as u8);
    [red, green, blue, u8::MAX]
}

pub fn decode(bytes: &[u8], punch_through: bool) -> Block {
    let bits = Bits::new(bytes);
    let opaque = !punch_through || bits.bit(33) == 1;
    let base = [63, 55, 47].map(|high| bits.range(high, high - 4));
    let delta = [58, 50, 42].map(|high| (bits.range(high, high - 2) ^ 4) - 4);
    let other: Color = std::array::from_fn(|component| base[component] + delta[component]);
    let palettes = if !punch_through && bits.bit(33) == 0 {
        let halves = [[63, 55, 47], [59, 51, 43]].map(|half| half.map(|high| extend(bits.range(high, high - 3), 4)));
        intensity_palettes(bits, halves, opaque)
    } else {
        // A difference that leaves its range selects one of ETC2's further modes.
        match other.iter().position(|component| !(0..32).contains(component)) {
            Some(0) => [t_palette(bits); 2],
            Some(1) => [h_palette(bits); 2],
            Some(_) => return planar(bits),
            None => intensity_palettes(bits, [base, other].map(|half| half.map(|value| extend(value, 5))), opaque),
        }
    };
    std::array::from_fn(|place| {
        let texel = column_order(place);
        let index = (bits.bit(16 + texel) << 1 | bits.bit(texel)) as usize;
        let half = if bits.bit(32) == 1 { place / 8 } else { texel / 8 };
        if !opaque && index == TRANSPARENT { [0; 4] } else { opaque_texel(palettes[half][index]) }
    })
}

fn intensity_palettes(bits: Bits, halves: [Color; 2], opaque: bool) -> [Palette; 2] {
    [(halves[0], 39), (halves[1], 36)].map(|(color, high)| {
        let [small, large] = INTENSITIES[bits.range(high, high - 2) as usize];
        let small = if opaque { small } else { 0 };
        [small, large, -small, -large].map(|amount| shifted(color, amount))
    })
}

fn t_palette(bits: Bits) -> Palette {
    let first = [bits.range(60, 59) << 2 | bits.range(57, 56), bits.range(55, 52), bits.range(51, 48)];
    let second = [47, 43, 39].map(|high| bits.range(high, high - 3));
    let [first, second] = [first, second].map(|color| color.map(|value| extend(value, 4)));
    let distance = DISTANCES[(bits.range(35, 34) << 1 | bits.bit(32)) as usize];
    [first, shifted(second, distance), second, shifted(second, -distance)]
}

fn h_palette(bits: Bits) -> Palette {
    let first = [bits.range(62, 59), bits.range(58, 56) << 1 | bits.bit(52), bits.bit(51) << 3 | bits.range(49, 47)];
    let second = [46, 42, 38].map(|high| bits.range(high, high - 3));
    let [first, second] = [first, second].map(|color| color.map(|value| extend(value, 4)));
    let distance = DISTANCES[(bits.bit(34) << 2 | bits.bit(32) << 1 | i32::from(first >= second)) as usize];
    [shifted(first, distance), shifted(first, -distance), shifted(second, distance), shifted(second, -distance)]
}

fn planar(bits: Bits) -> Block {
    let origin = [
        bits.range(62, 57),
        bits.bit(56) << 6 | bits.range(54, 49),
        bits.bit(48) << 5 | bits.range(44, 43) << 3 | bits.range(41, 39),
    ];
    let right = [bits.range(38, 34) << 1 | bits.bit(32), bits.range(31, 25), bits.range(24, 19)];
    let below = [bits.range(18, 13), bits.range(12, 6), bits.range(5, 0)];
    let [origin, right, below] =
        [origin, right, below].map(|[red, green, blue]| [extend(red, 6), extend(green, 7), extend(blue, 6)]);
    std::array::from_fn(|place| {
        let (x, y) = (place as i32 % 4, place as i32 / 4);
        opaque_texel(std::array::from_fn(|component| {
            let start = origin[component];
            (x * (right[component] - start) + y * (below[component] - start) + 4 * start + 2) >> 2
        }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn individual_halves_lie_side_by_side_unless_flipped() {
        let block = decode(&[0xf0, 0x00, 0x0f, 0x00, 0, 0, 0, 0], false);
        assert_eq!([block[0], block[3], block[12]], [[255, 2, 2, 255], [2, 2, 255, 255], [255, 2, 2, 255]]);
        let block = decode(&[0xf0, 0x00, 0x0f, 0x01, 0, 0, 0, 0], false);
        assert_eq!([block[3], block[12]], [[255, 2, 2, 255], [2, 2, 255, 255]]);
    }

    #[test]
    fn punch_through_clears_the_third_index() {
        let block = decode(&[0x80, 0x80, 0x80, 0x00, 0, 1, 0, 0], true);
        assert_eq!([block[0], block[1]], [[0; 4], [132, 132, 132, 255]]);
    }
}
