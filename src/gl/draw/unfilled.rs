//! Polygons drawn as lines or points (GL 2.1 §3.5.4).
//!
//! Vulkan has one mode for both faces, so two modes take two passes that each cull the other face. It also draws
//! every edge of every triangle. Where some must not show (diagonals, and edges whose flag is false), each vertex
//! carries a value that stays zero along those, and the fragment stage drops them. Culling, facing and offset are
//! thus still the device's.

use tachylite_shader::KeyFlags;
use tachylite_vulkan::{Cull, Features, PolygonMode, Topology};

use super::state::Pass;
use super::{DrawCall, Mode, Source};
use crate::enums::*;
use crate::vertex::{Slot, Vertices, vector};
use crate::{Context, Enum, Result};

impl Context {
    #[inline(never)]
    pub(super) fn draw_unfilled(&mut self, call: &DrawCall) -> Result<()> {
        let [front, back] = self.pipeline.polygon.modes;
        match self.cull() {
            Cull::None if front != back => {
                self.draw_faces(call, back, Cull::Front)?;
                self.draw_again(|context| context.draw_faces(call, front, Cull::Back))
            }
            Cull::Front => self.draw_faces(call, back, Cull::Front),
            Cull::Both => self.draw_faces(call, FILL, Cull::Both),
            cull => self.draw_faces(call, front, cull),
        }
    }

    fn draw_faces(&mut self, call: &DrawCall, mode: Enum, cull: Cull) -> Result<()> {
        let pass = self.polygon_pass(mode, cull);
        let can_fetch = mode != FILL && !self.remakes_primitives();
        let lacks_mode = !self.device.has(Features::FILL_MODES) && can_fetch;
        if mode != FILL && (lacks_mode || self.must_expand(call, pass.rasterized)) {
            self.draw_emulated(call, pass)
        } else if can_fetch && self.has_hidden_edges(call) {
            self.apply_state(Pass { marks: KeyFlags::HIDDEN_EDGES, ..pass });
            (0..call.instances).try_for_each(|instance| self.draw_hiding_edges(call, instance, pass))
        } else {
            self.apply_state(pass);
            self.submit(call)
        }
    }

    fn has_hidden_edges(&self, call: &DrawCall) -> bool {
        let has_flags = match call.source {
            Source::Arrays => self.vertex.bound.array_for(Slot::EDGE_FLAG).is_some(),
            Source::Vertices(vertices) | Source::Stored(vertices, _) => vertices.slots.contains(Slot::EDGE_FLAG),
        };
        let may_be_false = has_flags || self.current_value(Slot::EDGE_FLAG)[0] == 0.0;
        call.has_mode(Mode::has_diagonals) || may_be_false && call.has_mode(Mode::obeys_edge_flags)
    }

    fn draw_hiding_edges(&mut self, call: &DrawCall, instance: u32, pass: Pass) -> Result<()> {
        let (slots, provoking) = (self.read_slots().with(Slot::EDGE_FLAG), self.provoking());
        let mut triangles = Vertices { slots, ..Vertices::default() };
        self.fetch_primitives(call, instance, slots, |_, polygon| {
            let count = polygon.vertices.len();
            for step in 1..count - 1 {
                let corners = [0, step, step + 1].map(|corner| polygon.vertices[(polygon.provoking + corner) % count]);
                let is_boundary = [step == 1, true, step == count - 2];
                let shows = [0, 1, 2].map(|edge| is_boundary[edge] && corners[edge].starts_edge);
                for corner in provoking.place([0, 1, 2]) {
                    triangles.push_vectors(corners[corner].vectors())?;
                    triangles.set_last(Slot::EDGE_FLAG, vector(edge_marks(shows, corner, pass.polygon_mode)));
                }
            }
            Ok(())
        })?;
        self.submit_gathered(&triangles, Topology::Triangles, instance)
    }
}

/// Component n is zero at both ends of the edge that starts at corner n, if that edge is hidden.
/// A point is shown if the edge that it starts is.
fn edge_marks(shows: [bool; 3], corner: usize, mode: PolygonMode) -> [f32; 4] {
    let hides = |edge: usize| match mode {
        PolygonMode::Point => !shows[corner],
        _ => edge < 3 && !shows[edge] && corner != (edge + 2) % 3,
    };
    std::array::from_fn(|edge| if hides(edge) { 0.0 } else { 1.0 })
}
