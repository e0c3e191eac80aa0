//! Uniform locations: one for each element of each uniform in the default block (GL 4.6 §7.6).
//!
//! An array's are consecutive and the first free one is 0, because programs that never ask rely on both.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tachylite_glsl::{Reflection, Uniform};

/// A uniform's name, and the locations of its elements.
pub(super) type NamedLocations = (String, Range<u32>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Location {
    Unused,
    /// A layout qualifier gave it to a uniform that is not active. Setting it is ignored, like setting -1.
    Inactive,
    Active {
        uniform: u32,
        element: u32,
    },
}

pub(super) struct Locations {
    by_number: Vec<Location>,
    /// Indexed as the reflection's uniforms.
    first_of_uniform: Vec<Option<u32>>,
}

impl Locations {
    /// The linker has checked that explicit locations are under the limit and do not overlap.
    ///
    /// `earlier` has the locations from a program binary. Each uniform gets its own again if it still fits there.
    pub fn assign(reflection: &Reflection, earlier: &[NamedLocations]) -> Self {
        let by_name: FxHashMap<&str, &Range<u32>> =
            earlier.iter().map(|(name, range)| (name.as_str(), range)).collect();
        let required = |uniform: &Uniform| {
            let fits = |range: &&&Range<u32>| range.len() >= uniform.array_length.unwrap_or(1) as usize;
            uniform.location.or_else(|| Some(by_name.get(uniform.name.as_str()).filter(fits)?.start))
        };
        let mut locations = Self { by_number: Vec::new(), first_of_uniform: vec![None; reflection.uniforms.len()] };
        for range in reflection.inactive_locations.iter().chain(earlier.iter().map(|(_, range)| range)) {
            locations.range(range.start as usize..range.end as usize).fill(Location::Inactive);
        }
        let in_default_block = reflection.uniforms.iter().enumerate().filter(|(_, uniform)| uniform.block.is_none());
        let (explicit, automatic): (Vec<_>, Vec<_>) =
            in_default_block.partition(|(_, uniform)| required(uniform).is_some());
        let mut first_free = 0;
        for (index, uniform) in explicit.into_iter().chain(automatic) {
            let count = uniform.array_length.unwrap_or(1) as usize;
            let first = required(uniform).map_or_else(|| locations.find_gap(&mut first_free, count), |at| at as usize);
            for (element, location) in (0..).zip(locations.range(first..first + count)) {
                *location = Location::Active { uniform: index as u32, element };
            }
            locations.first_of_uniform[index] = Some(first as u32);
        }
        locations
    }

    #[inline]
    pub fn get(&self, number: i32) -> Location {
        let location = usize::try_from(number).ok().and_then(|number| self.by_number.get(number));
        location.copied().unwrap_or(Location::Unused)
    }

    pub fn first(&self, uniform: usize) -> Option<u32> {
        *self.first_of_uniform.get(uniform)?
    }

    /// The lowest run of `count` unused locations. None lies below `first_free`.
    fn find_gap(&self, first_free: &mut usize, count: usize) -> usize {
        let is_used = |location: &Location| *location != Location::Unused;
        *first_free += self.by_number[*first_free..].iter().take_while(|location| is_used(location)).count();
        let mut first = *first_free;
        while let Some(used) = self.by_number[first..].iter().take(count).rposition(is_used) {
            first += used + 1;
        }
        first
    }

    fn range(&mut self, range: Range<usize>) -> &mut [Location] {
        if self.by_number.len() < range.end {
            self.by_number.resize(range.end, Location::Unused);
        }
        &mut self.by_number[range]
    }
}

#[cfg(test)]
mod tests {
    use tachylite_glsl::Type;

    use super::*;

    fn uniform(location: Option<u32>, array_length: Option<u32>) -> Uniform {
        let (name, initial, stages) = Default::default();
        Uniform { name, ty: Type::VEC4, array_length, initial, location, block: None, stages }
    }

    #[test]
    fn automatic_locations_fill_the_gaps_that_fit() {
        let uniforms = vec![uniform(None, Some(3)), uniform(Some(2), Some(2)), uniform(None, None)];
        let inactive_locations = vec![5..6, 10..11];
        let locations = Locations::assign(&Reflection { uniforms, inactive_locations, ..Default::default() }, &[]);
        assert_eq!([0, 1, 2].map(|uniform| locations.first(uniform)), [Some(6), Some(2), Some(0)]);
        assert_eq!(locations.get(8), Location::Active { uniform: 0, element: 2 });
        assert_eq!(
            [5, 1, -2].map(|number| locations.get(number)),
            [Location::Inactive, Location::Unused, Location::Unused]
        );
    }

    #[test]
    fn earlier_locations_are_kept_or_left_alone() {
        let named = |name: &str, length| Uniform { name: name.into(), ..uniform(None, Some(length)) };
        let reflection =
            Reflection { uniforms: vec![named("new", 1), named("kept", 2), named("grown", 2)], ..Default::default() };
        let earlier = [("gone".into(), 0..1), ("grown".into(), 1..2), ("kept".into(), 2..4)];
        let locations = Locations::assign(&reflection, &earlier);
        assert_eq!([0, 1, 2].map(|uniform| locations.first(uniform)), [Some(4), Some(2), Some(5)]);
        assert_eq!(locations.get(0), Location::Inactive);
    }
}
