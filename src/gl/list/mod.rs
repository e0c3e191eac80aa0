//! Display lists (GL 2.1 §5.4).
//!
//! A list is immutable once ended, and shared, so calling it holds no lock. Most commands are kept as closures that
//! own their arguments, and raise their errors when called. Whole primitives become [`Geometry`] instead.

mod builder;
mod compile;
mod geometry;
mod names;

use std::mem;

use builder::Builder;
use geometry::Geometry;
pub(crate) use names::ListTable;

use crate::draw::Mode;
use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::state::{Variable, stored};
use crate::vertex::{Slot, Vector};
use crate::{ClientPtr, Command, Context, Dirty, Enum, GlError, Name, Result};

const MAX_NESTING: u32 = 64;
/// After this many, no nested call runs: a list that calls itself twice would otherwise run 2^64 times.
const MAX_CALLS_TOO_DEEP: u32 = 1 << 16;

/// A command with its arguments.
pub type Call = Box<dyn Fn(&mut Context) -> Result<()> + Send + Sync>;

enum Node {
    Call(Command, Call),
    Geometry(Box<Geometry>),
    /// This and the next two are for what is not known to be a whole primitive.
    Attribute(Slot, Vector),
    Begin(Mode),
    End,
}

#[derive(Default)]
pub(crate) struct ListState {
    /// False while a command runs that the open list has taken, so that what it does is not taken too.
    is_compiling: bool,
    open: Option<Box<OpenList>>,
    base: Name,
    depth: u32,
    /// Since the outermost call began.
    calls_too_deep: u32,
}

struct OpenList {
    name: Name,
    mode: Enum,
    builder: Builder,
}

impl Context {
    #[inline]
    pub fn is_compiling_list(&self) -> bool {
        self.lists.is_compiling
    }

    pub fn new_list(&mut self, name: Name, mode: Enum) -> Result<()> {
        if name == 0 {
            return Err(GlError::invalid_value("list", "is zero"));
        }
        one_of("mode", mode, &[COMPILE, COMPILE_AND_EXECUTE])?;
        if self.lists.open.is_some() {
            return Err(GlError::invalid_operation("another list is open"));
        }
        self.lists.open = Some(Box::new(OpenList { name, mode, builder: Builder::default() }));
        self.lists.is_compiling = true;
        Ok(())
    }

    pub fn end_list(&mut self) -> Result<()> {
        let open = self.lists.open.take().ok_or_else(|| GlError::invalid_operation("no list is open"))?;
        self.lists.is_compiling = false;
        let mut nodes = open.builder.finish()?;
        geometry::store(&mut self.recorder, &mut nodes)?;
        self.shared.lists.write().insert(open.name, nodes);
        Ok(())
    }

    pub fn list_base(&mut self, base: Name) -> Result<()> {
        self.lists.base = base;
        Ok(())
    }

    /// Unknown names, and calls that nest too deeply, do nothing.
    pub fn call_list(&mut self, name: Name) -> Result<()> {
        match self.lists.depth {
            0 => self.lists.calls_too_deep = 0,
            MAX_NESTING => {
                self.lists.calls_too_deep = self.lists.calls_too_deep.saturating_add(1);
                return Ok(());
            }
            _ if self.lists.calls_too_deep > MAX_CALLS_TOO_DEEP => return Ok(()),
            _ => {}
        }
        let Some(nodes) = self.shared.lists.read().get(name) else { return Ok(()) };
        self.lists.depth += 1;
        nodes.iter().for_each(|node| self.run_node(node));
        self.lists.depth -= 1;
        Ok(())
    }

    pub fn call_lists(&mut self, count: i32, kind: Enum, lists: ClientPtr) -> Result<()> {
        let offsets = list_offsets(count, kind, &lists);
        if self.is_compiling_list() {
            let offsets: Result<Vec<Name>> = offsets.map(Iterator::collect);
            let call =
                move |context: &mut Self| context.call_each(offsets.as_ref().map_err(Clone::clone)?.iter().copied());
            return self.record(Command::CallLists, Box::new(call));
        }
        self.call_each(offsets?)
    }

    fn call_each(&mut self, mut offsets: impl Iterator<Item = Name>) -> Result<()> {
        let base = self.lists.base;
        offsets.try_for_each(|offset| self.call_list(base.wrapping_add(offset)))
    }

    /// Each node raises its own error, and the list goes on.
    fn run_node(&mut self, node: &Node) {
        match node {
            Node::Call(command, call) => self.run(*command, call),
            Node::Geometry(geometry) => self.run(Command::CallList, |context| context.run_geometry(geometry)),
            Node::Attribute(slot, value) => {
                self.run(Command::CallList, |context| context.apply_attribute(*slot, *value))
            }
            Node::Begin(mode) => self.run(Command::Begin, |context| context.begin_primitive(*mode)),
            Node::End => self.run(Command::End, Self::end_primitive),
        };
    }

    /// The builder of the open list, which must exist.
    fn builder(&mut self) -> Result<&mut Builder> {
        self.lists
            .open
            .as_mut()
            .map(|open| &mut open.builder)
            .ok_or_else(|| GlError::invalid_operation("no list is open"))
    }

    /// Runs a command that the open list has taken, if the list's mode says so.
    fn execute_if_asked(&mut self, execute: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.lists.open.as_ref().is_none_or(|open| open.mode == COMPILE) {
            return Ok(());
        }
        let was_compiling = mem::take(&mut self.lists.is_compiling);
        let result = execute(self);
        self.lists.is_compiling = was_compiling;
        result
    }
}

/// The numbers that `glCallLists` adds to the list base.
fn list_offsets(count: i32, kind: Enum, lists: &ClientPtr) -> Result<impl Iterator<Item = Name>> {
    use bytemuck::pod_read_unaligned as read;
    let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |number, byte| number << 8 | Name::from(*byte));
    let (size, decode): (usize, fn(&[u8]) -> Name) = match kind {
        BYTE => (1, |bytes| read::<i8>(bytes) as Name),
        UNSIGNED_BYTE => (1, big_endian),
        SHORT => (2, |bytes| read::<i16>(bytes) as Name),
        UNSIGNED_SHORT => (2, |bytes| read::<u16>(bytes).into()),
        INT | UNSIGNED_INT => (4, read),
        FLOAT => (4, |bytes| read::<f32>(bytes).floor() as i64 as Name),
        GL_2_BYTES => (2, big_endian),
        GL_3_BYTES => (3, big_endian),
        GL_4_BYTES => (4, big_endian),
        _ => return Err(GlError::invalid_enum("type", kind)),
    };
    let length = non_negative::<usize>("n", count)?.saturating_mul(size);
    Ok(lists.bytes(0, if lists.is_null() { 0 } else { length })?.chunks_exact(size).map(decode))
}

pub(crate) static STATE: &[Variable] = &[
    stored!(LIST_BASE, lists.base).group(LIST_BIT, Dirty::empty()).legacy(),
    Variable::computed(LIST_INDEX, |context| context.lists.open.as_ref().map_or(0, |open| open.name).into()).legacy(),
    Variable::computed(LIST_MODE, |context| context.lists.open.as_ref().map_or(0, |open| open.mode).into()).legacy(),
    Variable::computed(MAX_LIST_NESTING, |_| MAX_NESTING.into()).legacy(),
];
