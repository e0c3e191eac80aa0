//! Turns the commands of an open list into nodes.
//!
//! Attributes and primitives gather in a batch until another command arrives. The batch's vertices carry every slot
//! that has been set since; the other slots are inherited from the caller. A primitive that is cut in two, or that
//! inherits a slot for only some of its vertices, is spilled: kept as the commands that made it.

use super::{Geometry, Node};
use crate::Result;
use crate::draw::Mode;
use crate::immediate::Batch;
use crate::vertex::{Slot, Slots, Vector, Vertices};

#[derive(Default)]
pub(super) struct Builder {
    nodes: Vec<Node>,
    batch: Batch,
    /// Whether the batch's primitives come from commands that are an error between `glBegin` and `glEnd`.
    is_standalone: bool,
    /// Whether the nodes have a `glBegin` that still waits for its `glEnd`.
    is_spilling: bool,
}

impl Builder {
    /// Adds a command of any other kind.
    pub fn push(&mut self, node: Node) -> Result<()> {
        self.settle()?;
        self.append(node)
    }

    pub fn attribute(&mut self, slot: Slot, value: Vector) -> Result<()> {
        match slot {
            Slot::POSITION | Slot::FIRST_GENERIC if self.is_inside() => return self.batch.push_vertex(value),
            Slot::POSITION | Slot::FIRST_GENERIC => return self.push(Node::Attribute(slot, value)),
            _ if self.batch.vertices.slots.contains(slot) => {}
            _ => {
                if self.batch.open_count() > 0 {
                    self.settle()?;
                }
                self.close_geometry()?;
                self.batch.carry(slot)?;
            }
        }
        self.batch.current[slot.index()] = value;
        Ok(())
    }

    /// Whether the list is known to be between `glBegin` and `glEnd` here.
    pub fn is_inside(&self) -> bool {
        self.batch.open.is_some()
    }

    pub fn begin(&mut self, mode: Mode, is_standalone: bool) -> Result<()> {
        if self.is_inside() || (self.is_spilling && !is_standalone) {
            // It will fail, and the next glEnd belongs to the primitive before it.
            return self.push(Node::Begin(mode));
        }
        if !self.batch.can_take(mode) || is_standalone != self.is_standalone {
            self.close_geometry()?;
        }
        (self.batch.open, self.is_standalone) = (Some(mode), is_standalone);
        Ok(())
    }

    pub fn end(&mut self) -> Result<()> {
        if self.is_inside() { self.batch.end() } else { self.push(Node::End) }
    }

    pub fn finish(mut self) -> Result<Vec<Node>> {
        self.settle()?;
        Ok(self.nodes)
    }

    fn append(&mut self, node: Node) -> Result<()> {
        self.nodes.try_reserve(1)?;
        if matches!(node, Node::Begin(_) | Node::End) {
            self.is_spilling = matches!(node, Node::Begin(_));
        }
        self.nodes.push(node);
        Ok(())
    }

    /// Makes a node of the finished primitives.
    fn close_geometry(&mut self) -> Result<()> {
        if self.batch.runs.is_empty() {
            return Ok(());
        }
        let (slots, count) = (self.batch.vertices.slots, self.batch.finished_count());
        let mut vertices = Vertices { slots, count, vectors: Vec::new() };
        vertices.vectors.try_reserve_exact(count as usize * slots.width())?;
        vertices.vectors.extend_from_slice(&self.batch.vertices.vectors[..count as usize * slots.width()]);
        let geometry = Geometry::new(vertices, self.batch.runs.clone(), self.is_standalone);
        self.batch.remove_finished();
        self.append(Node::Geometry(Box::new(geometry)))
    }

    /// Empties the batch into nodes, after which nothing is known of the current values.
    fn settle(&mut self) -> Result<()> {
        self.close_geometry()?;
        if let Some(mode) = self.batch.open.take() {
            self.append(Node::Begin(mode))?;
            self.nodes.try_reserve(self.batch.vertices.vectors.len())?;
            let commands = self.batch.vertices.commands(0..self.batch.vertices.count);
            self.nodes.extend(commands.map(|(slot, value)| Node::Attribute(slot, value)));
        }
        for slot in self.batch.vertices.slots.without(Slot::POSITION) {
            self.append(Node::Attribute(slot, self.batch.current[slot.index()]))?;
        }
        self.batch.vertices.truncate(0);
        self.batch.vertices.slots = Slots::POSITION;
        Ok(())
    }
}
