//! How an array's elements are stored, and their conversion on the host (GL 4.6 §10.3).

use half::f16;
use tachylite_vulkan::{VertexConversion, VertexFormat, VertexType};

use super::slot::{DEFAULT_INTEGERS, Vector, floats, widened};
use crate::enums::*;
use crate::{Component, Enum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ArrayFormat {
    pub kind: Enum,
    pub count: u8,
    pub conversion: VertexConversion,
    pub bgra: bool,
    /// Whether doubles reach the shader as they are.
    pub is_long: bool,
}

impl ArrayFormat {
    pub const fn new(kind: Enum, count: u8, conversion: VertexConversion) -> Self {
        Self { kind, count, conversion, bgra: false, is_long: false }
    }

    /// The size of a component, or of the word into which all are packed.
    pub fn alignment(self) -> usize {
        match self.kind {
            BYTE | UNSIGNED_BYTE => 1,
            SHORT | UNSIGNED_SHORT | HALF_FLOAT | HALF_FLOAT_OES => 2,
            DOUBLE => 8,
            _ => 4,
        }
    }

    pub fn is_packed(self) -> bool {
        matches!(self.kind, INT_2_10_10_10_REV | UNSIGNED_INT_2_10_10_10_REV)
    }

    /// The size of an element in bytes.
    pub fn size(self) -> usize {
        self.alignment() * if self.is_packed() { 1 } else { self.count.into() }
    }

    /// The same in the back end's terms, unless no device would convert it.
    pub fn on_device(self) -> Option<VertexFormat> {
        let Self { count, conversion, bgra, .. } = self;
        let (component, conversion) = match self.kind {
            BYTE => (VertexType::I8, conversion),
            UNSIGNED_BYTE => (VertexType::U8, conversion),
            SHORT => (VertexType::I16, conversion),
            UNSIGNED_SHORT => (VertexType::U16, conversion),
            INT => (VertexType::I32, conversion),
            UNSIGNED_INT => (VertexType::U32, conversion),
            INT_2_10_10_10_REV => (VertexType::I2_10_10_10, conversion),
            UNSIGNED_INT_2_10_10_10_REV => (VertexType::U2_10_10_10, conversion),
            HALF_FLOAT | HALF_FLOAT_OES => (VertexType::F16, VertexConversion::Scaled),
            FLOAT => (VertexType::F32, VertexConversion::Scaled),
            _ => return None,
        };
        Some(VertexFormat { component, count, conversion, bgra })
    }

    /// `bytes` is one element.
    pub fn decode(self, bytes: &[u8]) -> Vector {
        let mut decoded = match self.kind {
            FLOAT => self.decode_with(bytes, f32::to_f32),
            DOUBLE => self.decode_with(bytes, f64::to_f32),
            HALF_FLOAT | HALF_FLOAT_OES => self.decode_with(bytes, |bits| f16::from_bits(bits).to_f32()),
            FIXED => self.decode_with(bytes, |fixed: i32| fixed as f32 / 65536.0),
            BYTE => self.decode_integers::<i8>(bytes),
            UNSIGNED_BYTE => self.decode_integers::<u8>(bytes),
            SHORT => self.decode_integers::<i16>(bytes),
            UNSIGNED_SHORT => self.decode_integers::<u16>(bytes),
            INT => self.decode_integers::<i32>(bytes),
            UNSIGNED_INT => self.decode_integers::<u32>(bytes),
            _ => self.decode_packed(bytemuck::pod_read_unaligned(bytes)),
        };
        if self.bgra {
            decoded.swap(0, 2);
        }
        decoded
    }

    fn decode_with<T: Component + bytemuck::Pod>(self, bytes: &[u8], convert: impl Fn(T) -> f32) -> Vector {
        widened(&components::<T>(bytes)[..self.count.into()], convert)
    }

    fn decode_integers<T: Component + bytemuck::Pod>(self, bytes: &[u8]) -> Vector {
        match self.conversion {
            VertexConversion::Scaled => self.decode_with(bytes, T::to_f32),
            VertexConversion::Normalized => self.decode_with(bytes, T::normalized),
            VertexConversion::Integer => widened_integers(&components::<T>(bytes)[..self.count.into()]),
        }
    }

    /// Three fields of ten bits and one of two, the first in the lowest bits.
    pub fn decode_packed(self, word: u32) -> Vector {
        let field = |shift: u32, bits: u32| {
            let top_aligned = word << (32 - shift - bits);
            let (value, largest) = match self.kind {
                INT_2_10_10_10_REV => ((top_aligned as i32 >> (32 - bits)) as f32, (1 << (bits - 1)) - 1),
                _ => ((top_aligned >> (32 - bits)) as f32, (1 << bits) - 1),
            };
            if self.conversion == VertexConversion::Normalized { (value / largest as f32).max(-1.0) } else { value }
        };
        let fields = [field(0, 10), field(10, 10), field(20, 10), field(30, 2)];
        widened(&fields[..self.count.into()], f32::to_f32)
    }

    /// Normalizes signed fields as GL did before 4.2: they lie evenly about zero, and none gives it (GL 3.3 equation 2.2).
    pub fn decode_symmetrically(self, word: u32) -> Vector {
        let whole = floats(Self { conversion: VertexConversion::Scaled, ..self }.decode_packed(word));
        let fields: [f32; 4] = std::array::from_fn(|at| (2.0 * whole[at] + 1.0) / if at < 3 { 1023.0 } else { 3.0 });
        widened(&fields[..self.count.into()], f32::to_f32)
    }
}

fn components<T: bytemuck::Pod>(bytes: &[u8]) -> [T; 4] {
    let mut components = [T::zeroed(); 4];
    bytemuck::cast_slice_mut(&mut components)[..bytes.len()].copy_from_slice(bytes);
    components
}

/// Extends up to four integers to 32 bits, and fills in the others.
pub(crate) fn widened_integers<T: Component>(components: &[T]) -> Vector {
    std::array::from_fn(|index| {
        components.get(index).map_or(DEFAULT_INTEGERS[index], |value| value.to_f64() as i64 as u32)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn missing_components_are_zero_and_one() {
        let shorts = [(-3_i16).to_ne_bytes(), 7_i16.to_ne_bytes()].concat();
        assert_eq!(floats(ArrayFormat::new(SHORT, 2, VertexConversion::Scaled).decode(&shorts)), [-3.0, 7.0, 0.0, 1.0]);
        assert_eq!(ArrayFormat::new(SHORT, 2, VertexConversion::Integer).decode(&shorts), [-3_i32 as u32, 7, 0, 1]);
    }

    #[test]
    fn packed_fields_keep_their_signs_and_follow_bgra() {
        let format =
            ArrayFormat { bgra: true, ..ArrayFormat::new(INT_2_10_10_10_REV, 4, VertexConversion::Normalized) };
        let word: u32 = 511 | 512 << 20 | 3 << 30;
        assert_eq!(floats(format.decode(&word.to_ne_bytes())), [-1.0, 0.0, 1.0, -1.0]);
    }
}
