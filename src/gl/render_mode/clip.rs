//! Clipping lines and polygons on the host (GL 2.1 §2.12).

use super::ProcessedVertex;

/// A vertex of a polygon, and whether the edge that it starts is a boundary edge.
pub(super) type Corner = (ProcessedVertex, bool);

pub(super) fn clip_line(mut ends: [ProcessedVertex; 2]) -> Option<[ProcessedVertex; 2]> {
    for plane in 0..ProcessedVertex::PLANES {
        match ends.each_ref().map(|end| end.is_inside(plane)) {
            [true, true] => {}
            [true, false] => ends[1] = crossing(&ends[0], &ends[1], plane),
            [false, true] => ends[0] = crossing(&ends[1], &ends[0], plane),
            [false, false] => return None,
        }
    }
    Some(ends)
}

/// Edges that clipping makes are boundary edges; those that it shortens keep their flag.
pub(super) fn clip_polygon(mut corners: Vec<Corner>) -> Vec<Corner> {
    for plane in 0..ProcessedVertex::PLANES {
        if corners.iter().all(|(vertex, _)| vertex.is_inside(plane)) {
            continue;
        }
        let mut kept = Vec::new();
        for (&(start, is_boundary), (end, _)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            match (start.is_inside(plane), end.is_inside(plane)) {
                (true, true) => kept.push((start, is_boundary)),
                (true, false) => kept.extend([(start, is_boundary), (crossing(&start, end, plane), true)]),
                (false, true) => kept.push((crossing(end, &start, plane), is_boundary)),
                (false, false) => {}
            }
        }
        corners = kept;
    }
    corners
}

/// Always from the inner vertex, so that two polygons which share an edge cut it at one point.
fn crossing(inner: &ProcessedVertex, outer: &ProcessedVertex, plane: usize) -> ProcessedVertex {
    inner.towards(outer, inner.distances[plane] / (inner.distances[plane] - outer.distances[plane]))
}
