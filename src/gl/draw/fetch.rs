//! A draw's vertices and primitives on the host.

use super::indices::range_of;
use super::{DrawCall, Listing, Mode, Provoking, Source};
use crate::vertex::{Slot, Slots, Vector, Vertices, floats};
use crate::{Context, Result};

/// One vertex of a [`FetchedPrimitive`].
#[derive(Clone, Copy)]
pub(crate) struct FetchedVertex<'a> {
    vertices: &'a Vertices,
    index: u32,
    /// Whether the polygon's edge that starts here is a boundary edge.
    pub starts_edge: bool,
}

impl FetchedVertex<'_> {
    /// The slot must be among those that were asked for.
    pub fn get(&self, slot: Slot) -> [f32; 4] {
        floats(self.vertices.get(self.index, slot).unwrap_or_default())
    }

    pub(super) fn vectors(&self) -> &[Vector] {
        self.vertices.vertex(self.index)
    }
}

/// A point, a line or a whole polygon.
pub(crate) struct FetchedPrimitive<'a> {
    pub vertices: &'a [FetchedVertex<'a>],
    /// Which of them provokes.
    pub provoking: usize,
    /// For a line: whether the stipple pattern starts again.
    pub resets_stipple: bool,
}

impl Context {
    /// The vertices that `indices` names, as one instance of the draw sees them.
    pub(crate) fn gather_vertices(
        &mut self,
        call: &DrawCall,
        instance: u32,
        slots: Slots,
        indices: &[u32],
    ) -> Result<Vertices> {
        let (mut vectors, width) = (Vec::new(), slots.width());
        vectors.try_reserve_exact(indices.len().saturating_mul(width))?;
        vectors.resize(indices.len() * width, Vector::default());
        for (rank, slot) in slots.enumerate() {
            let places = vectors.iter_mut().skip(rank).step_by(width).zip(indices);
            let mut value = self.immediate.constant(slot);
            match (call.source, self.vertex.bound.array_for(slot).map(|array| array.part(slot))) {
                (Source::Vertices(vertices) | Source::Stored(vertices, _), _) => {
                    places.for_each(|(place, index)| *place = vertices.get(*index, slot).unwrap_or(value));
                }
                (Source::Arrays, Some(array)) if array.divisor == 0 => {
                    let reader = array.reader(&mut self.recorder, range_of(indices).unwrap_or_default())?;
                    places.for_each(|(place, index)| *place = reader.decoded(*index));
                }
                (Source::Arrays, array) => {
                    if let Some(array) = array {
                        value = array
                            .decoded(&mut self.recorder, call.base_instance.wrapping_add(instance / array.divisor))?;
                    }
                    places.for_each(|(place, _)| *place = value);
                }
            }
        }
        Ok(Vertices { slots, count: indices.len() as u32, vectors })
    }

    /// The vertices of each run, one run after the other.
    pub(crate) fn gather_runs(
        &mut self,
        call: &DrawCall,
        listing: Listing,
        instance: u32,
        slots: Slots,
    ) -> Result<Vertices> {
        let mut indices = Vec::new();
        indices.try_reserve_exact(listing.runs.iter().map(|run| run.count as usize).sum())?;
        indices
            .extend(listing.runs.iter().flat_map(|run| run.first..run.end()).map(|position| listing.vertex(position)));
        self.gather_vertices(call, instance, slots, &indices)
    }

    /// Visits the primitives of one instance in order, with the values of `slots`.
    pub(crate) fn fetch_primitives(
        &mut self,
        call: &DrawCall,
        instance: u32,
        slots: Slots,
        mut visit: impl FnMut(&mut Self, &FetchedPrimitive) -> Result<()>,
    ) -> Result<()> {
        let convention = self.provoking();
        self.with_listing(call, |context, listing| {
            let vertices = &context.gather_runs(call, listing, instance, slots.with(Slot::EDGE_FLAG))?;
            let (mut first, mut corners) = (0, Vec::new());
            for run in listing.runs {
                let run = super::Run { first, ..*run };
                first = run.end();
                let is_hidden = |index| {
                    run.mode.obeys_edge_flags() && vertices.get(index, Slot::EDGE_FLAG).is_some_and(|flag| flag[0] == 0)
                };
                let vertex = |index| FetchedVertex { vertices, index, starts_edge: !is_hidden(index) };
                let mut emit = |vertices: &[FetchedVertex], provoking, resets_stipple| {
                    visit(context, &FetchedPrimitive { vertices, provoking, resets_stipple })
                };
                match run.mode.dimension() {
                    1 => (run.first..run.end()).try_for_each(|index| emit(&[vertex(index)], 0, true))?,
                    2 => run.lines().enumerate().try_for_each(|(number, ends)| {
                        let is_separate = matches!(run.mode, Mode::Lines | Mode::LinesAdjacency);
                        emit(&ends.map(vertex), usize::from(convention != Provoking::First), number == 0 || is_separate)
                    })?,
                    _ => run.polygons(convention).try_for_each(|polygon| {
                        corners.clear();
                        corners.try_reserve(polygon.count as usize)?;
                        corners.extend((0..polygon.count).map(|corner| vertex(polygon.at(corner))));
                        emit(&corners, polygon.provoking as usize, true)
                    })?,
                }
            }
            Ok(())
        })
    }
}
