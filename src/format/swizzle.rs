//! Rearranging the components of a colour.

/// Where one component of the result comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Component {
    Red,
    Green,
    Blue,
    Alpha,
    Zero,
    One,
}

impl Component {
    /// The position in an RGBA colour, unless it is a constant.
    pub const fn position(self) -> Option<usize> {
        match self {
            Self::Zero | Self::One => None,
            _ => Some(self as usize),
        }
    }
}

/// The sources of red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Swizzle(pub [Component; 4]);

impl Swizzle {
    pub const IDENTITY: Self = Self([Component::Red, Component::Green, Component::Blue, Component::Alpha]);

    /// This swizzle, and `next` applied to its result.
    pub fn then(self, next: Self) -> Self {
        Self(next.0.map(|component| component.position().map_or(component, |position| self.0[position])))
    }

    pub fn apply<T: Copy + From<u8>>(self, color: [T; 4]) -> [T; 4] {
        self.0.map(|component| match component.position() {
            Some(position) => color[position],
            None => T::from(u8::from(component == Component::One)),
        })
    }
}

impl Default for Swizzle {
    fn default() -> Self {
        Self::IDENTITY
    }
}

#[cfg(test)]
mod tests {
    use super::Component::{Alpha, Green, One, Red, Zero};
    use super::*;

    #[test]
    fn composing_is_applying_in_turn() {
        let (first, second) = (Swizzle([Green, Green, Zero, Red]), Swizzle([Alpha, Red, One, Component::Blue]));
        let color = [10, 20, 30, 40];
        assert_eq!(first.then(second).apply(color), [10, 20, 1, 0]);
        assert_eq!(second.apply(first.apply(color)), [10, 20, 1, 0]);
    }
}
