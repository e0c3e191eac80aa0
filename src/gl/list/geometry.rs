//! A list's whole primitives, which one draw takes from the list's buffer.
//!
//! The vertices also stay on the host, for selection, for polygon modes, and for a call inside another primitive.

use tachylite_vulkan::{Buffer, BufferKind, Recorder};

use super::Node;
use crate::draw::{DrawCall, Listing, Provoking, Run, Source, Stored};
use crate::vertex::{Vector, Vertices};
use crate::{Command, Context, Result};

/// Fewer vertices are copied to the device with each draw, which costs less than binding another buffer.
const FEWEST_STORED: u32 = 24;
const WORDS_IN_VECTOR: usize = size_of::<Vector>() / size_of::<u32>();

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

    /// Appends the vertices and, if they may be needed, the indices. Returns where each starts and the latter end.
    fn append_to(&self, words: &mut Vec<u32>) -> Result<[usize; 3]> {
        let vertex_words: &[u32] = self.vertices.vectors.as_flattened();
        words.try_reserve(vertex_words.len() + WORDS_IN_VECTOR)?;
        words.resize(words.len().next_multiple_of(WORDS_IN_VECTOR), 0);
        let vertices_start = words.len();
        words.extend_from_slice(vertex_words);
        let indices_start = words.len();
        let family = self.runs[0].mode.family();
        if family.is_list() && self.runs.iter().any(|run| run.mode.topology() != Some(family)) {
            Listing { runs: &self.runs, indices: None }.assemble(Provoking::Last, false, words)?;
        }
        Ok([vertices_start, indices_start, words.len()])
    }
}

/// Puts all the geometry of a list into one buffer.
pub(super) fn store(recorder: &mut Recorder, nodes: &mut [Node]) -> Result<()> {
    let (mut words, mut placed) = (Vec::new(), Vec::new());
    for node in nodes {
        if let Node::Geometry(geometry) = node
            && geometry.vertices.count >= FEWEST_STORED
        {
            placed.push((geometry.append_to(&mut words)?, geometry));
        }
    }
    if placed.is_empty() {
        return Ok(());
    }
    let mut buffer = Buffer::new(recorder.device(), size_of_val(&words[..]) as u64, BufferKind::Static)?;
    recorder.write_buffer(&mut buffer, 0, bytemuck::cast_slice(&words))?;
    for ([vertices_start, indices_start, end], geometry) in placed {
        let vertex_offset = (vertices_start * size_of::<u32>()) as u64;
        let (first_index, index_count) = (indices_start as u32, (end - indices_start) as u32);
        geometry.stored = Some(Stored { buffer: buffer.clone(), vertex_offset, first_index, index_count });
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
        let source = stored.as_ref().map_or(Source::Vertices(vertices), |stored| Source::Stored(vertices, stored));
        self.draw(&DrawCall::of_runs(source, runs))
    }

    fn run_as_commands(&mut self, vertices: &Vertices, run: Run) -> Result<()> {
        self.run(Command::Begin, |context| context.begin_primitive(run.mode));
        vertices.commands(run.first..run.end()).try_for_each(|(slot, value)| self.apply_attribute(slot, value))?;
        self.end_primitive()
    }
}
