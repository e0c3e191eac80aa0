//! A list's whole primitives, which one draw takes from the list's buffer.
//!
//! The vertices also stay on the host, for selection, for polygon modes, and for a call inside another primitive.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tachylite_vulkan::{Buffer, BufferKind, Features, Recorder};

use super::Node;
use crate::draw::{DrawCall, Listing, Mode, Provoking, Run, Source, Stored};
use crate::vertex::{Slot, Vector, Vertices};
use crate::{Command, Context, Result};

/// Fewer vertices are copied to the device with each draw, which costs less than binding another buffer.
const FEWEST_STORED: u32 = 24;

pub(super) struct Geometry {
    vertices: Vertices,
    runs: Vec<Run>,
    /// Whether it comes from commands that are an error between `glBegin` and `glEnd`.
    is_standalone: bool,
    stored: Option<Stored>,
}

impl Geometry {
    pub fn new(vertices: Vertices, runs: Vec<Run>, is_standalone: bool) -> Self {
        Self { vertices, runs, is_standalone, stored: None }
    }

    fn is_worth_storing(&self) -> bool {
        let mode = self.runs[0].mode;
        self.vertices.count >= FEWEST_STORED && mode.family().is_list() && mode != Mode::Patches
    }

    /// Appends each distinct vertex once, so that the device transforms it once. Returns the index that each has got.
    fn append_vertices(&self, words: &mut Vec<u32>) -> Result<Vec<u32>> {
        let (mut known, mut indices) = (FxHashMap::<&[Vector], u32>::default(), Vec::new());
        known.try_reserve(self.vertices.count as usize)?;
        indices.try_reserve_exact(self.vertices.count as usize)?;
        words.try_reserve(self.vertices.vectors.as_flattened().len())?;
        for vertex in (0..self.vertices.count).map(|index| self.vertices.vertex(index)) {
            let next = known.len() as u32;
            indices.push(*known.entry(vertex).or_insert_with(|| {
                words.extend_from_slice(vertex.as_flattened());
                next
            }));
        }
        Ok(indices)
    }

    /// Appends the vertices and their indices, and returns how to describe them once they are in a buffer.
    fn append_to(&self, words: &mut Vec<u32>, ways: &[Provoking]) -> Result<impl FnOnce(Buffer) -> Stored + use<>> {
        let vertex_offset = size_of_val(&words[..]) as u64;
        let indices = self.append_vertices(words)?;
        let (mut first_indices, mut index_count) = (SmallVec::new(), 0);
        for &way in ways {
            let first = words.len();
            Listing { runs: &self.runs, indices: Some(&indices) }.assemble(way, false, words)?;
            first_indices.push((way, first as u32));
            index_count = (words.len() - first) as u32;
        }
        Ok(move |buffer| Stored { buffer, vertex_offset, first_indices, index_count })
    }
}

/// Puts all the geometry of a list into one buffer.
pub(super) fn store(recorder: &mut Recorder, nodes: &mut [Node]) -> Result<()> {
    let ways: &[Provoking] = match recorder.device().has(Features::PROVOKING_VERTEX) {
        true => &[Provoking::Last],
        false => &[Provoking::Last, Provoking::LastMovedFirst],
    };
    let (mut words, mut placed) = (Vec::new(), Vec::new());
    for node in nodes {
        if let Node::Geometry(geometry) = node
            && geometry.is_worth_storing()
        {
            placed.push((geometry.append_to(&mut words, ways)?, geometry));
        }
    }
    if placed.is_empty() {
        return Ok(());
    }
    let mut buffer = Buffer::new(recorder.device(), size_of_val(&words[..]) as u64, BufferKind::Static)?;
    recorder.write_buffer(&mut buffer, 0, bytemuck::cast_slice(&words))?;
    for (describe, geometry) in placed {
        geometry.stored = Some(describe(buffer.clone()));
    }
    Ok(())
}

impl Context {
    pub(super) fn run_geometry(&mut self, geometry: &Geometry) -> Result<()> {
        let Geometry { vertices, runs, stored, is_standalone } = geometry;
        if self.immediate.is_inside() && !is_standalone {
            return runs.iter().try_for_each(|run| self.run_as_commands(vertices, *run));
        }
        self.leave_vertices()?;
        // For a vertex shader that reads a material which tracks it. A later node sets the colour that stays.
        if let Some(color) = vertices.get(0, Slot::COLOR) {
            self.apply_attribute(Slot::COLOR, color)?;
        }
        let source = stored.as_ref().map_or(Source::Vertices(vertices), |stored| Source::Stored(vertices, stored));
        self.draw(&DrawCall::of_runs(source, runs))
    }

    fn run_as_commands(&mut self, vertices: &Vertices, run: Run) -> Result<()> {
        self.run(Command::Begin, |context| context.begin_primitive(run.mode));
        vertices.commands(run.first..run.end()).try_for_each(|(slot, value)| self.apply_attribute(slot, value))?;
        self.end_primitive()
    }
}
