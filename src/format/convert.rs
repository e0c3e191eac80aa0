//! Converts rows of pixels from one [`Layout`] to another, by the cheapest way that is exact.

use crate::codec::{DEFAULT_PIXEL, Pixel, read_word};
use crate::layout::{self, Channel, Encoding, Layout, Packing, Scalar};
use crate::swizzle::{Component, Swizzle};

/// The general path works on this many pixels at a time, which keeps it on the stack and in the cache.
pub const PIXELS_PER_SPAN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Path {
    Copy,
    /// Both sides are arrays of one scalar. Each entry indexes the source's components, then zero and one.
    Shuffle(Scalar, [usize; 4]),
    /// Normalised bit fields become bytes; the entries are as for `Shuffle`.
    Widen(Packing, [usize; 4]),
    General,
}

const ZERO: usize = 4;
const ONE: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Converter {
    from: Layout,
    swizzle: Swizzle,
    to: Layout,
    path: Path,
}

impl Converter {
    /// `swizzle` acts on the colour between reading it and writing it.
    pub fn new(from: Layout, swizzle: Swizzle, to: Layout) -> Self {
        let (from, to) = (as_bytes(from), as_bytes(to));
        Self { from, swizzle, to, path: choose_path(from, swizzle, to) }
    }

    /// Whether the bytes pass unchanged.
    pub fn is_copy(&self) -> bool {
        self.path == Path::Copy
    }

    /// Whether each pixel goes through doubles, which is many times slower than any other way.
    pub fn is_general(&self) -> bool {
        self.path == Path::General
    }

    /// Converts as many pixels as both slices hold. The target is only written, so it may be uncached memory.
    pub fn convert(&self, source: &[u8], target: &mut [u8]) {
        match self.path {
            Path::Copy => {
                let length = source.len().min(target.len());
                target[..length].copy_from_slice(&source[..length]);
            }
            Path::Shuffle(scalar, picks) => match scalar.bytes() {
                1 => self.shuffle::<1>(scalar, picks, source, target),
                2 => self.shuffle::<2>(scalar, picks, source, target),
                _ => self.shuffle::<4>(scalar, picks, source, target),
            },
            Path::Widen(packing, picks) => widen(packing, &picks[..self.to.channels.len()], source, target),
            Path::General => self.convert_through(source, target, |_| {}),
        }
    }

    /// As [`Self::convert`], with `change` applied to the pixels after the swizzle.
    pub fn convert_through(&self, source: &[u8], target: &mut [u8], mut change: impl FnMut(&mut [Pixel])) {
        let mut span = [DEFAULT_PIXEL; PIXELS_PER_SPAN];
        let sources = source.chunks(PIXELS_PER_SPAN * self.from.pixel_bytes());
        for (source, target) in sources.zip(target.chunks_mut(PIXELS_PER_SPAN * self.to.pixel_bytes())) {
            let pixels = &mut span[..source.len() / self.from.pixel_bytes()];
            self.from.decode(source, pixels);
            if self.swizzle != Swizzle::IDENTITY {
                pixels.iter_mut().for_each(|pixel| *pixel = self.swizzle.apply(*pixel));
            }
            change(pixels);
            self.to.encode(pixels, target);
        }
    }

    fn shuffle<const SIZE: usize>(&self, scalar: Scalar, picks: [usize; 4], source: &[u8], target: &mut [u8]) {
        let mut one = [0; SIZE];
        scalar.encode_one(self.to.integer, &mut one);
        let (source, target) = (source.as_chunks::<SIZE>().0, target.as_chunks_mut::<SIZE>().0);
        // The commonest cases have constant picks, so that they compile to vector code.
        match (self.from.channels.len(), &picks[..self.to.channels.len()]) {
            (3, [0, 1, 2, ONE]) => map_pixels(source, target, |[red, green, blue]| [red, green, blue, one]),
            (3, [2, 1, 0, ONE]) => map_pixels(source, target, |[blue, green, red]| [red, green, blue, one]),
            (4, [0, 1, 2, ONE]) => map_pixels(source, target, |[red, green, blue, _]| [red, green, blue, one]),
            (4, [2, 1, 0, ONE]) => map_pixels(source, target, |[blue, green, red, _]| [red, green, blue, one]),
            (4, [2, 1, 0, 3]) => map_pixels(source, target, |[blue, green, red, alpha]| [red, green, blue, alpha]),
            (4, [0, 1, 2]) => map_pixels(source, target, |[red, green, blue, _]| [red, green, blue]),
            (4, [2, 1, 0]) => map_pixels(source, target, |[blue, green, red, _]| [red, green, blue]),
            (1, [0, 0, 0, ONE]) => map_pixels(source, target, |[grey]| [grey, grey, grey, one]),
            (count, picks) => {
                let mut choices = [[0; SIZE]; 6];
                choices[ONE] = one;
                for (source, target) in source.chunks_exact(count).zip(target.chunks_exact_mut(picks.len())) {
                    choices.iter_mut().zip(source).for_each(|(choice, component)| *choice = *component);
                    target.iter_mut().zip(picks).for_each(|(component, &pick)| *component = choices[pick]);
                }
            }
        }
    }
}

fn map_pixels<T: Copy, const FROM: usize, const TO: usize>(
    source: &[T],
    target: &mut [T],
    map: impl Fn([T; FROM]) -> [T; TO],
) {
    for (source, target) in source.as_chunks().0.iter().zip(target.as_chunks_mut().0) {
        *target = map(*source);
    }
}

fn widen(packing: Packing, picks: &[usize], source: &[u8], target: &mut [u8]) {
    // Scaling by a 16.16 factor rounds as a division would, for fields of up to 8 bits.
    let fields: [_; 4] = std::array::from_fn(|component| {
        let (shift, largest) = packing.field(component);
        (shift, largest, ((255 << 16) + largest / 2) / largest.max(1))
    });
    for (source, target) in source.chunks_exact(packing.bytes.into()).zip(target.chunks_exact_mut(picks.len())) {
        let word = read_word(source, source.len());
        let [first, second, third, fourth] =
            fields.map(|(shift, largest, factor)| (((word >> shift & largest) * factor + 0x8000) >> 16) as u8);
        let choices = [first, second, third, fourth, 0, u8::MAX];
        target.iter_mut().zip(picks).for_each(|(component, &pick)| *component = choices[pick]);
    }
}

/// Restates four bytes in a word as an array, where there is an order of channels for it.
fn as_bytes(layout: Layout) -> Layout {
    let Encoding::Packed(Packing { bits: [8, 8, 8, 8], reversed, .. }) = layout.encoding else { return layout };
    const ARGB: layout::Channels = &[Channel::Alpha, Channel::Red, Channel::Green, Channel::Blue];
    let channels = match layout.channels {
        channels if reversed == cfg!(target_endian = "little") => channels,
        layout::RGBA => layout::ABGR,
        layout::ABGR => layout::RGBA,
        layout::BGRA => ARGB,
        _ => return layout,
    };
    Layout { channels, encoding: Encoding::Array(Scalar::U8), ..layout }
}

/// For each component of `to`, the component of `from` or the constant that supplies it.
fn picks(from: Layout, swizzle: Swizzle, to: Layout) -> [usize; 4] {
    let supplier = |slot: usize| {
        let supplies = |channel: &Channel| channel.slot() == slot || (*channel == Channel::Luminance && slot < 3);
        from.channels.iter().position(supplies).unwrap_or(if slot == 3 { ONE } else { ZERO })
    };
    std::array::from_fn(|component| match to.channels.get(component).map(|channel| swizzle.0[channel.slot()]) {
        Some(Component::One) => ONE,
        source => source.and_then(Component::position).map_or(ZERO, supplier),
    })
}

fn choose_path(from: Layout, swizzle: Swizzle, to: Layout) -> Path {
    let is_index = |layout: Layout| layout.channels == layout::INDEX;
    if from.integer != to.integer && !(is_index(from) && is_index(to)) {
        return Path::General;
    }
    let picks = picks(from, swizzle, to);
    let count = to.channels.len();
    let in_order = from.channels.len() == count && picks[..count] == [0, 1, 2, 3][..count];
    match (from.encoding, to.encoding) {
        (source, target) if source == target && in_order => Path::Copy,
        (Encoding::Array(source), Encoding::Array(target)) if source == target => Path::Shuffle(source, picks),
        (Encoding::Packed(packing), Encoding::Array(Scalar::U8)) if packing.bytes <= 2 && !to.integer => {
            Path::Widen(packing, picks)
        }
        _ => Path::General,
    }
}

#[cfg(test)]
mod tests {
    use super::Component::{Alpha, Blue, Green, One, Red, Zero};
    use super::*;
    use crate::layout::{A, ABGR, BGR, BGRA, LUMINANCE, LUMINANCE_ALPHA, R, RG, RGB, RGBA};

    fn layouts() -> Vec<Layout> {
        let arrays =
            [R, A, RG, RGB, BGR, RGBA, BGRA, ABGR, LUMINANCE, LUMINANCE_ALPHA].into_iter().flat_map(|channels| {
                [Scalar::U8, Scalar::U16].map(|scalar| Layout::new(channels, Encoding::Array(scalar)))
            });
        let packed = [
            (RGB, Packing::BITS_3_3_2),
            (RGB, Packing::BITS_5_6_5),
            (RGBA, Packing::BITS_4_4_4_4),
            (BGRA, Packing::BITS_1_5_5_5_REVERSED),
            (RGBA, Packing::BITS_8_8_8_8),
            (BGRA, Packing::BITS_8_8_8_8),
            (BGRA, Packing::BITS_8_8_8_8_REVERSED),
        ];
        arrays.chain(packed.map(|(channels, packing)| Layout::new(channels, Encoding::Packed(packing)))).collect()
    }

    #[test]
    fn fast_paths_agree_with_the_general_one() {
        const PIXELS: usize = 150;
        let noise: Vec<u8> =
            (0..PIXELS as u32 * 8).map(|index| (index.wrapping_mul(0x9e37_79b9) >> 17) as u8).collect();
        let swizzles = [Swizzle::IDENTITY, Swizzle([Red, Green, Blue, One]), Swizzle([Alpha, Red, Zero, Red])];
        for (from, to) in layouts().into_iter().flat_map(|from| layouts().into_iter().map(move |to| (from, to))) {
            for swizzle in swizzles {
                let source = &noise[..PIXELS * from.pixel_bytes()];
                let (mut fast, mut general) = (vec![0; PIXELS * to.pixel_bytes()], vec![0; PIXELS * to.pixel_bytes()]);
                Converter::new(from, swizzle, to).convert(source, &mut fast);
                Converter { from, swizzle, to, path: Path::General }.convert(source, &mut general);
                assert_eq!(fast, general, "{from:?} through {swizzle:?} to {to:?}");
            }
        }
    }

    #[test]
    fn the_same_bytes_under_another_name_are_copied() {
        let bytes = |channels| Layout::new(channels, Encoding::Array(Scalar::U8));
        let word = Layout::new(BGRA, Encoding::Packed(Packing::BITS_8_8_8_8_REVERSED));
        assert!(Converter::new(word, Swizzle::IDENTITY, bytes(BGRA)).is_copy());
        assert!(Converter::new(bytes(LUMINANCE_ALPHA), Swizzle([Red, Alpha, Zero, One]), bytes(RG)).is_copy());
    }
}
