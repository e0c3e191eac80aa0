//! Primitive modes, and their assembly into lists that any device can draw (GL 4.6 §10.1, §13.4).

use tachylite_glsl::ir::Primitive;
use tachylite_vulkan::Topology;

use crate::enums::*;
use crate::program::Rasterized;
use crate::{Enum, Result};

/// In assembled strips, the index that starts the next one.
pub(super) const RESTART: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    Quads,
    QuadStrip,
    Polygon,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
    /// Their size is state, which a display list does not know. So a run of them keeps all its vertices.
    Patches,
}

impl Mode {
    #[inline]
    pub fn named(mode: Enum) -> Option<Self> {
        Some(match mode {
            POINTS => Self::Points,
            LINES => Self::Lines,
            LINE_LOOP => Self::LineLoop,
            LINE_STRIP => Self::LineStrip,
            TRIANGLES => Self::Triangles,
            TRIANGLE_STRIP => Self::TriangleStrip,
            TRIANGLE_FAN => Self::TriangleFan,
            QUADS => Self::Quads,
            QUAD_STRIP => Self::QuadStrip,
            POLYGON => Self::Polygon,
            LINES_ADJACENCY => Self::LinesAdjacency,
            LINE_STRIP_ADJACENCY => Self::LineStripAdjacency,
            TRIANGLES_ADJACENCY => Self::TrianglesAdjacency,
            TRIANGLE_STRIP_ADJACENCY => Self::TriangleStripAdjacency,
            PATCHES => Self::Patches,
            _ => return None,
        })
    }

    /// Vulkan's name for the mode, if it has one.
    #[inline]
    pub fn topology(self) -> Option<Topology> {
        Some(match self {
            Self::Points => Topology::Points,
            Self::Lines => Topology::Lines,
            Self::LineStrip => Topology::LineStrip,
            Self::Triangles => Topology::Triangles,
            Self::TriangleStrip => Topology::TriangleStrip,
            Self::TriangleFan => Topology::TriangleFan,
            Self::LinesAdjacency => Topology::LinesAdjacency,
            Self::LineStripAdjacency => Topology::LineStripAdjacency,
            Self::TrianglesAdjacency => Topology::TrianglesAdjacency,
            Self::TriangleStripAdjacency => Topology::TriangleStripAdjacency,
            Self::Patches => Topology::Patches,
            Self::LineLoop | Self::Quads | Self::QuadStrip | Self::Polygon => return None,
        })
    }

    /// What the mode is assembled into. Modes of one family can share a draw.
    #[inline]
    pub fn family(self) -> Topology {
        match self {
            Self::LineLoop | Self::LineStrip => Topology::Lines,
            Self::TriangleStrip | Self::TriangleFan => Topology::Triangles,
            _ => self.topology().unwrap_or(Topology::Triangles),
        }
    }

    /// The vertices of a primitive's point, line or triangles: 1, 2 or 3.
    #[inline]
    pub fn dimension(self) -> u32 {
        match self.rasterized() {
            Rasterized::Points => 1,
            Rasterized::Lines => 2,
            _ => 3,
        }
    }

    #[inline]
    pub(super) fn rasterized(self) -> Rasterized {
        match self {
            Self::Points => Rasterized::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip | Self::LinesAdjacency | Self::LineStripAdjacency => {
                Rasterized::Lines
            }
            _ => Rasterized::Polygons,
        }
    }

    /// What the mode gives a geometry stage, if one can take it.
    pub(super) fn primitive(self) -> Option<Primitive> {
        Some(match self {
            Self::Points => Primitive::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Primitive::Lines,
            Self::Triangles | Self::TriangleStrip | Self::TriangleFan => Primitive::Triangles,
            Self::LinesAdjacency | Self::LineStripAdjacency => Primitive::LinesAdjacency,
            Self::TrianglesAdjacency | Self::TriangleStripAdjacency => Primitive::TrianglesAdjacency,
            Self::Quads | Self::QuadStrip | Self::Polygon | Self::Patches => return None,
        })
    }

    pub fn has_adjacency(self) -> bool {
        use Mode::*;
        matches!(self, LinesAdjacency | LineStripAdjacency | TrianglesAdjacency | TriangleStripAdjacency)
    }

    /// Whether splitting into triangles makes edges that the primitive does not have.
    #[inline]
    pub fn has_diagonals(self) -> bool {
        matches!(self, Self::Quads | Self::QuadStrip | Self::Polygon)
    }

    pub fn obeys_edge_flags(self) -> bool {
        matches!(self, Self::Triangles | Self::Quads | Self::Polygon)
    }

    /// The vertices that the first primitive needs, and those that each later one adds.
    #[inline]
    fn steps(self) -> (u32, u32) {
        match self {
            Self::Points | Self::Patches => (1, 1),
            Self::Lines => (2, 2),
            Self::LineLoop | Self::LineStrip => (2, 1),
            Self::Triangles => (3, 3),
            Self::TriangleStrip | Self::TriangleFan | Self::Polygon => (3, 1),
            Self::Quads | Self::LinesAdjacency => (4, 4),
            Self::QuadStrip => (4, 2),
            Self::LineStripAdjacency => (4, 1),
            Self::TrianglesAdjacency => (6, 6),
            Self::TriangleStripAdjacency => (6, 2),
        }
    }

    /// How many of `count` vertices belong to whole primitives.
    #[inline]
    pub fn whole(self, count: u32) -> u32 {
        let (first, later) = self.steps();
        // A single primitive is common, and needs no division.
        if count == first { count } else { count.checked_sub(first).map_or(0, |rest| count - rest % later) }
    }
}

/// Consecutive vertices or indices that form whole primitives of one mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub mode: Mode,
    pub first: u32,
    pub count: u32,
}

/// Which vertex of a primitive provokes it, and where assembly puts that vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provoking {
    First,
    Last,
    /// GL's last vertex, for a device that knows only the first.
    LastMovedFirst,
}

/// The corners of one polygon, in the order of its winding.
#[derive(Clone, Copy)]
pub(super) struct Corners {
    first: u32,
    /// Each of the first corners' distance from `first`. Any others follow in order.
    offsets: [u32; 4],
    pub count: u32,
    /// Which corner provokes.
    pub provoking: u32,
}

impl Corners {
    /// Counting goes on around the polygon, once.
    #[inline]
    pub fn at(&self, corner: u32) -> u32 {
        let corner = if corner < self.count { corner } else { corner - self.count };
        self.first + self.offsets.get(corner as usize).copied().unwrap_or(corner)
    }

    /// A fan around the provoking corner, which comes first in each triangle.
    #[inline]
    pub fn triangles(self) -> impl Iterator<Item = [u32; 3]> {
        (1..self.count - 1).map(move |step| {
            [self.at(self.provoking), self.at(self.provoking + step), self.at(self.provoking + step + 1)]
        })
    }
}

impl Run {
    #[inline]
    pub fn new(mode: Mode, first: u32, count: u32) -> Self {
        Self { mode, first, count: mode.whole(count) }
    }

    #[inline]
    pub fn end(self) -> u32 {
        self.first + self.count
    }

    /// The first vertex of each primitive, but for the line that closes a loop.
    fn starts(self) -> impl Iterator<Item = u32> {
        let (_, step) = self.mode.steps();
        (0..self.start_count()).map(move |primitive| self.first + primitive * step)
    }

    fn start_count(self) -> u32 {
        let (needed, step) = self.mode.steps();
        self.count.checked_sub(needed).map_or(0, |rest| rest / step + 1)
    }

    /// The number of vertices once the run is split into separate points, lines or triangles.
    pub(super) fn separated_count(self) -> u64 {
        let primitives = match self.mode {
            Mode::LineLoop => self.count,
            Mode::Quads | Mode::QuadStrip => 2 * self.start_count(),
            _ => self.start_count(),
        };
        u64::from(primitives) * u64::from(self.mode.dimension())
    }

    /// The ends of each line, with no adjacent vertices.
    pub(super) fn lines(self) -> impl Iterator<Item = [u32; 2]> {
        let skipped = u32::from(self.mode.has_adjacency());
        let closing = (self.mode == Mode::LineLoop && self.count > 0).then(|| [self.end() - 1, self.first]);
        self.starts().map(move |start| [start + skipped, start + skipped + 1]).chain(closing)
    }

    /// Each polygon, with no adjacent vertices.
    #[inline]
    pub(super) fn polygons(self, provoking: Provoking) -> impl Iterator<Item = Corners> {
        let polygons = if self.mode == Mode::Polygon { 1 } else { usize::MAX };
        self.starts().take(polygons).enumerate().map(move |(number, start)| {
            let is_odd = number % 2 == 1;
            let (first, offsets, count, [if_first, if_last]) = match self.mode {
                Mode::TriangleStrip if is_odd => (start, [1, 0, 2, 0], 3, [1, 2]),
                Mode::TriangleFan => (self.first, [0, number as u32 + 1, number as u32 + 2, 0], 3, [1, 2]),
                Mode::Quads => (start, [0, 1, 2, 3], 4, [0, 3]),
                Mode::QuadStrip => (start, [0, 1, 3, 2], 4, [0, 2]),
                Mode::Polygon => (start, [0, 1, 2, 3], self.count, [0, 0]),
                Mode::TriangleStripAdjacency if is_odd => (start, [2, 0, 4, 0], 3, [1, 2]),
                Mode::TrianglesAdjacency | Mode::TriangleStripAdjacency => (start, [0, 2, 4, 0], 3, [0, 2]),
                _ => (start, [0, 1, 2, 0], 3, [0, 2]),
            };
            Corners { first, offsets, count, provoking: if provoking == Provoking::First { if_first } else { if_last } }
        })
    }
}

/// Runs of one family, over the vertices themselves or over indices of them.
#[derive(Clone, Copy)]
pub(crate) struct Listing<'a> {
    pub runs: &'a [Run],
    pub indices: Option<&'a [u32]>,
}

impl Listing<'_> {
    #[inline]
    pub fn vertex(&self, position: u32) -> u32 {
        self.indices.map_or(position, |indices| indices[position as usize])
    }

    /// Appends the indices that draw all the runs at once, and returns their topology. Lines stay in strips if
    /// `keeps_strips`, which a stipple pattern needs. Strips are parted by [`RESTART`].
    pub fn assemble(&self, provoking: Provoking, keeps_strips: bool, output: &mut Vec<u32>) -> Result<Topology> {
        let topology = match self.runs.first().map_or(Topology::Points, |run| run.mode.family()) {
            Topology::Lines if keeps_strips && provoking != Provoking::LastMovedFirst => Topology::LineStrip,
            family => family,
        };
        for &run in self.runs {
            output.try_reserve((run.count as usize).saturating_mul(3).saturating_add(2))?;
            match topology {
                Topology::Triangles => self.assemble_triangles(run, provoking, output),
                Topology::Lines if provoking == Provoking::LastMovedFirst => {
                    output.extend(run.lines().flat_map(|[start, end]| [end, start]).map(|at| self.vertex(at)));
                }
                Topology::Lines => output.extend(run.lines().flatten().map(|at| self.vertex(at))),
                Topology::LineStrip if run.mode == Mode::Lines => {
                    output.extend(run.lines().flat_map(|[start, end]| [self.vertex(start), self.vertex(end), RESTART]));
                }
                _ => {
                    let closing = (run.mode == Mode::LineLoop && run.count > 0).then_some(run.first);
                    output.extend((run.first..run.end()).chain(closing).map(|at| self.vertex(at)));
                    output.extend((!topology.is_list()).then_some(RESTART));
                }
            }
        }
        Ok(topology)
    }

    /// Appends the indices of the whole patches of each run.
    pub(super) fn assemble_patches(&self, size: u32, output: &mut Vec<u32>) -> Result<Topology> {
        for run in self.runs {
            output.try_reserve(run.count as usize)?;
            output.extend((run.first..run.end() - run.count % size).map(|at| self.vertex(at)));
        }
        Ok(Topology::Patches)
    }

    fn assemble_triangles(&self, run: Run, provoking: Provoking, output: &mut Vec<u32>) {
        for polygon in run.polygons(provoking) {
            for triangle in polygon.triangles() {
                let [first, second, third] = provoking.place(triangle);
                output.extend_from_slice(&[self.vertex(first), self.vertex(second), self.vertex(third)]);
            }
        }
    }
}

impl Provoking {
    /// Turns a triangle that starts with its provoking vertex, so that the device finds that vertex.
    #[inline]
    pub(super) fn place<T>(self, [provoking, second, third]: [T; 3]) -> [T; 3] {
        if self == Self::Last { [second, third, provoking] } else { [provoking, second, third] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assembled(mode: Mode, count: u32, provoking: Provoking, keeps_strips: bool) -> Vec<u32> {
        let mut output = Vec::new();
        Listing { runs: &[Run::new(mode, 0, count)], indices: None }
            .assemble(provoking, keeps_strips, &mut output)
            .unwrap();
        output
    }

    #[test]
    fn every_triangle_of_a_polygon_has_its_provoking_vertex() {
        assert_eq!(assembled(Mode::Quads, 7, Provoking::Last, false), [0, 1, 3, 1, 2, 3]);
        assert_eq!(assembled(Mode::Quads, 4, Provoking::LastMovedFirst, false), [3, 0, 1, 3, 1, 2]);
        assert_eq!(assembled(Mode::QuadStrip, 5, Provoking::Last, false), [2, 0, 3, 0, 1, 3]);
        assert_eq!(assembled(Mode::Polygon, 5, Provoking::Last, false), [1, 2, 0, 2, 3, 0, 3, 4, 0]);
    }

    #[test]
    fn strips_and_fans_keep_their_winding() {
        assert_eq!(assembled(Mode::TriangleStrip, 4, Provoking::Last, false), [0, 1, 2, 2, 1, 3]);
        assert_eq!(assembled(Mode::TriangleStrip, 4, Provoking::First, false), [0, 1, 2, 1, 3, 2]);
        assert_eq!(assembled(Mode::TriangleFan, 4, Provoking::First, false), [1, 2, 0, 2, 3, 0]);
    }

    #[test]
    fn a_loop_is_closed() {
        assert_eq!(assembled(Mode::LineLoop, 3, Provoking::Last, false), [0, 1, 1, 2, 2, 0]);
        assert_eq!(assembled(Mode::LineLoop, 3, Provoking::Last, true), [0, 1, 2, 0, RESTART]);
        assert_eq!(assembled(Mode::LineLoop, 1, Provoking::Last, false), []);
    }
}
