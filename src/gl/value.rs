//! Numbers on their way into or out of GL state, and the conversions between their types (GL 4.6 §2.2, §2.3.5).

use smallvec::SmallVec;

use crate::client::Plain;
use crate::enums::*;
use crate::{ClientMut, Enum, GlError, Result};

/// A number type that commands come in.
pub trait Component: Plain + Send + Sync {
    const IS_FLOAT: bool;

    fn to_f64(self) -> f64;

    /// Maps an integer's range to [0, 1], or to [-1, 1] if it is signed. A float stays as it is.
    fn normalized(self) -> f32;

    #[inline]
    fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }
}

macro_rules! components {
    (floats: $($float:ty),*; integers: $($integer:ty),*) => {
        $(impl Component for $float {
            const IS_FLOAT: bool = true;

            #[inline]
            fn to_f64(self) -> f64 {
                self.into()
            }

            #[inline]
            fn normalized(self) -> f32 {
                self.to_f32()
            }
        })*
        $(impl Component for $integer {
            const IS_FLOAT: bool = false;

            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline]
            fn normalized(self) -> f32 {
                (self as f32 / Self::MAX as f32).max(-1.0)
            }
        })*
    };
}

components!(floats: f32, f64; integers: i8, u8, i16, u16, i32, u32, i64, u64, isize, usize);

/// The parameters of a command such as `glLightiv`, or the answer to a query, whatever type the program chose.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    kind: Kind,
    numbers: SmallVec<[f64; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Also booleans, enums and masks.
    Integer,
    Float,
    /// A colour, normal or depth, which an integer query scales to the integer's range.
    Normalized,
}

impl Value {
    pub(crate) fn into_normalized(self) -> Self {
        Self { kind: Kind::Normalized, ..self }
    }

    pub(crate) fn scaled(&self, factor: f64) -> Self {
        Self { kind: Kind::Float, numbers: self.numbers.iter().map(|number| number * factor).collect() }
    }

    /// Converts to the type that the program asked for, and writes every number.
    pub fn write_to<T: Queried>(&self, target: ClientMut<T>) -> Result<()> {
        let converted: SmallVec<[T; 16]> = self.numbers.iter().map(|number| T::convert(*number, self.kind)).collect();
        target.write(0, &converted)
    }

    pub(crate) fn count(&self) -> usize {
        self.numbers.len()
    }

    /// The first number, rounded.
    pub(crate) fn int(&self) -> i32 {
        self.first().round() as i32
    }

    pub(crate) fn enumerant(&self) -> Enum {
        self.first() as i64 as Enum
    }

    pub(crate) fn boolean(&self) -> bool {
        self.first() != 0.0
    }

    pub(crate) fn float(&self) -> f32 {
        self.first() as f32
    }

    /// Exactly `N` numbers. The scalar form of a command cannot set a vector, and that is `GL_INVALID_ENUM`.
    pub(crate) fn doubles<const N: usize>(&self, pname: Enum) -> Result<[f64; N]> {
        self.numbers[..].try_into().map_err(|_| GlError::invalid_enum("pname", pname))
    }

    pub(crate) fn floats<const N: usize>(&self, pname: Enum) -> Result<[f32; N]> {
        Ok(self.doubles(pname)?.map(|number| number as f32))
    }

    /// Four numbers, of which integers are normalized.
    pub(crate) fn color(&self, pname: Enum) -> Result<[f32; 4]> {
        match self.kind {
            Kind::Integer => Ok(self.doubles(pname)?.map(|number| (number as i32).normalized())),
            Kind::Float | Kind::Normalized => self.floats(pname),
        }
    }

    fn first(&self) -> f64 {
        self.numbers.first().copied().unwrap_or_default()
    }
}

impl<T: Component> From<&[T]> for Value {
    fn from(numbers: &[T]) -> Self {
        let kind = if T::IS_FLOAT { Kind::Float } else { Kind::Integer };
        Self { kind, numbers: numbers.iter().map(|number| number.to_f64()).collect() }
    }
}

impl<T: Component, const N: usize> From<[T; N]> for Value {
    fn from(numbers: [T; N]) -> Self {
        Self::from(&numbers[..])
    }
}

impl<T: Component> From<T> for Value {
    fn from(number: T) -> Self {
        Self::from([number])
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::from(u8::from(flag))
    }
}

impl<const N: usize> From<[bool; N]> for Value {
    fn from(flags: [bool; N]) -> Self {
        Self::from(flags.map(u8::from))
    }
}

/// A type in which a program can ask for state. `u8` is `GLboolean`.
pub trait Queried: Plain {
    fn convert(number: f64, kind: Kind) -> Self;
}

impl Queried for u8 {
    fn convert(number: f64, _: Kind) -> Self {
        (number != 0.0).into()
    }
}

impl Queried for f32 {
    fn convert(number: f64, _: Kind) -> Self {
        number as Self
    }
}

impl Queried for f64 {
    fn convert(number: f64, _: Kind) -> Self {
        number
    }
}

impl Queried for i64 {
    fn convert(number: f64, kind: Kind) -> Self {
        match kind {
            Kind::Normalized => (number.clamp(-1.0, 1.0) * f64::from(i32::MAX)).round() as Self,
            Kind::Integer | Kind::Float => number.round() as Self,
        }
    }
}

impl Queried for u64 {
    fn convert(number: f64, kind: Kind) -> Self {
        i64::convert(number, kind).max(0) as Self
    }
}

impl Queried for i32 {
    fn convert(number: f64, kind: Kind) -> Self {
        let wide = i64::convert(number, kind);
        match u32::try_from(wide) {
            // A mask or an unsigned name keeps its bits.
            Ok(bits) if kind == Kind::Integer => bits as Self,
            _ => wide.clamp(Self::MIN.into(), Self::MAX.into()) as Self,
        }
    }
}

impl Queried for u32 {
    fn convert(number: f64, kind: Kind) -> Self {
        i64::convert(number, kind).min(Self::MAX.into()) as Self
    }
}

/// How many numbers the vector form of a command reads for `pname`.
pub fn parameter_count(pname: Enum) -> usize {
    match pname {
        AMBIENT | DIFFUSE | SPECULAR | EMISSION | AMBIENT_AND_DIFFUSE | POSITION | LIGHT_MODEL_AMBIENT | FOG_COLOR
        | TEXTURE_ENV_COLOR | TEXTURE_BORDER_COLOR | TEXTURE_SWIZZLE_RGBA | OBJECT_PLANE | EYE_PLANE => 4,
        SPOT_DIRECTION | COLOR_INDEXES | POINT_DISTANCE_ATTENUATION => 3,
        PATCH_DEFAULT_OUTER_LEVEL => 4,
        PATCH_DEFAULT_INNER_LEVEL => 2,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_queries_round_floats_and_scale_colours() {
        assert_eq!(i32::convert(2.5, Kind::Float), 3);
        assert_eq!(i32::convert(3e9, Kind::Float), i32::MAX);
        assert_eq!(i32::convert(1.0, Kind::Normalized), i32::MAX);
        assert_eq!(i32::convert(u32::MAX.into(), Kind::Integer), -1);
    }

    #[test]
    fn a_scalar_cannot_set_a_vector() {
        assert_eq!(Value::from(1.0).color(FOG_COLOR).unwrap_err().code(), INVALID_ENUM);
        assert_eq!(Value::from([i32::MAX, 0, 0, i32::MIN]).color(FOG_COLOR), Ok([1.0, 0.0, 0.0, -1.0]));
    }
}
