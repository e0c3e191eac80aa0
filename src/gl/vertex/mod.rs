//! Vertex arrays and the objects that hold them (GL 4.6 §10.3).
//!
//! Conventional and generic arrays are alike but for their [`Slot`]. The bound object is held by value, so that a
//! draw reaches it with no look-up; its place in the name table is empty meanwhile.

mod array;
mod format;
mod interleaved;
mod pointer;
mod query;
mod slot;

use std::mem;
use std::sync::Arc;

pub(crate) use array::Array;
pub(crate) use format::{ArrayFormat, widened_integers};
pub(crate) use pointer::{coordinate_unit, generic_slot};
pub use query::CurrentAs;
pub(crate) use query::STATE;
pub(crate) use slot::{DEFAULT_FLOATS, Slot, Slots, Vector, Vertices, floats, vector, widened};

use crate::buffer::{BufferBinding, BufferObject, holds};
use crate::names::NameTable;
use crate::state::Restore;
use crate::{Api, ClientMut, Context, Dirty, GlError, Name, Result, limits};

#[derive(Clone)]
pub(crate) struct VertexArray {
    pub name: Name,
    arrays: [Array; Slot::ARRAY_COUNT],
    enabled: Slots,
    pub elements: BufferBinding,
}

impl VertexArray {
    fn new(name: Name) -> Box<Self> {
        let arrays = std::array::from_fn(|index| Array::initial(Slot::at(index)));
        Box::new(Self { name, arrays, enabled: Slots::default(), elements: None })
    }

    /// The array that feeds a slot, if one does. The first generic array takes the place of the positions.
    #[inline]
    pub fn array_for(&self, slot: Slot) -> Option<&Array> {
        let active =
            |slot: Slot| self.arrays.get(slot.index()).filter(|array| self.enabled.contains(slot) && array.has_data());
        match slot {
            Slot::POSITION | Slot::FIRST_GENERIC => active(Slot::FIRST_GENERIC).or_else(|| active(Slot::POSITION)),
            _ => match slot.lower_half() {
                Some(generic) => active(generic).filter(|array| array.format.is_long && array.format.count > 2),
                None => active(slot),
            },
        }
    }

    /// The slots that arrays feed, with the first generic one counted as the position.
    pub fn fed_slots(&self) -> Slots {
        let candidates = self.enabled.with(Slot::POSITION).without(Slot::FIRST_GENERIC);
        let candidates = candidates.chain((0..limits::VERTEX_ATTRIBUTES).map(Slot::upper_half));
        candidates.filter(|slot| self.array_for(*slot).is_some()).fold(Slots::default(), Slots::with)
    }

    pub fn enabled_arrays(&self) -> impl Iterator<Item = &Array> {
        self.enabled.map(|slot| &self.arrays[slot.index()])
    }

    pub fn detach(&mut self, buffer: &Arc<BufferObject>) {
        let bindings = self.arrays.iter_mut().map(|array| &mut array.buffer).chain([&mut self.elements]);
        bindings.filter(|binding| holds(binding, buffer)).for_each(|binding| *binding = None);
    }
}

/// Which index, if any, restarts a primitive.
#[derive(Clone, Copy, Default)]
pub(crate) struct Restart {
    pub enabled: bool,
    pub index: u32,
    /// The largest index of the type restarts, whatever the other two say.
    pub fixed_index: bool,
}

pub(crate) struct VertexState {
    pub bound: Box<VertexArray>,
    /// The objects that are not bound.
    pub objects: NameTable<Option<Box<VertexArray>>>,
    default_object: Option<Box<VertexArray>>,
    client_texture_unit: usize,
    /// The first element and the count of `glLockArraysEXT`.
    locked: [i32; 2],
    pub restart: Restart,
}

impl Default for VertexState {
    fn default() -> Self {
        Self {
            bound: VertexArray::new(0),
            objects: NameTable::default(),
            default_object: None,
            client_texture_unit: 0,
            locked: [0; 2],
            restart: Restart::default(),
        }
    }
}

impl VertexState {
    fn place(&mut self, name: Name) -> &mut Option<Box<VertexArray>> {
        if name == 0 { &mut self.default_object } else { self.objects.get_or_insert_with(name, || None) }
    }

    fn exists(&self, name: Name) -> bool {
        self.objects.get(name).is_some()
    }

    fn bind(&mut self, name: Name) {
        if name != self.bound.name {
            let object = self.place(name).take().unwrap_or_else(|| VertexArray::new(name));
            let previous = mem::replace(&mut self.bound, object);
            let previous_name = previous.name;
            *self.place(previous_name) = Some(previous);
        }
    }
}

impl Context {
    pub fn gen_vertex_arrays(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.vertex.objects.generate(count, names)
    }

    pub fn is_vertex_array(&mut self, name: Name) -> Result<bool> {
        Ok(self.vertex.exists(name))
    }

    pub fn bind_vertex_array(&mut self, name: Name) -> Result<()> {
        if name == self.vertex.bound.name {
            return Ok(());
        }
        if name != 0 {
            self.vertex.objects.check_reserved(name, "glGenVertexArrays")?;
        }
        self.vertex.bind(name);
        self.dirty |= Dirty::VERTEX_ARRAYS | Dirty::INDICES;
        Ok(())
    }

    pub fn delete_vertex_arrays(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            if name == self.vertex.bound.name {
                self.bind_vertex_array(0)?;
            }
            self.vertex.objects.remove(name);
        }
        Ok(())
    }

    /// The core profile has no default object.
    #[inline]
    pub(crate) fn check_vertex_array_bound(&self) -> Result<()> {
        if self.api() == Api::Core && self.vertex.bound.name == 0 {
            return Err(GlError::invalid_operation("no vertex array object is bound"));
        }
        Ok(())
    }

    /// For the client attribute stack. Nothing comes back if the object is deleted meanwhile.
    fn save_vertex_array(&self) -> Restore {
        let mut saved = self.vertex.bound.clone();
        Box::new(move |context| {
            if saved.name == 0 || context.vertex.exists(saved.name) {
                context.vertex.bind(saved.name);
                saved.elements.take_if(|buffer| buffer.is_deleted());
                context.vertex.bound = saved;
            }
        })
    }
}
