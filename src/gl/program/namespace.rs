//! The one name space of shaders and programs, and the lives of their names (GL 4.6 §5.1.3, §7.1, §7.3).
//!
//! A name lives as long as its object, and an object as long as something holds an `Arc` of it. The holders are the
//! name space itself until `glDelete*`, each context that uses the program, each pipeline that has it in a stage, and
//! each program to which the shader is attached. The last one to let go frees the name, in the drop of [`OwnedName`].
//!
//! That drop takes the table's lock, so no object is dropped while the lock is held.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use parking_lot::{Mutex, MutexGuard};

use super::program_object::Program;
use super::shader_object::Shader;
use crate::names::NameTable;
use crate::{GlError, Name, Result};

type Table = Mutex<NameTable<Entry>>;

/// A share group's shaders and programs.
#[derive(Default)]
pub(crate) struct Namespace(Arc<Table>);

pub(crate) struct Entry {
    object: WeakObject,
    /// The name space's own hold, which `glDelete*` releases.
    until_deleted: Option<Object>,
}

enum WeakObject {
    Shader(Weak<Shader>),
    Program(Weak<Program>),
}

#[derive(Clone)]
pub(super) enum Object {
    Shader(Arc<Shader>),
    Program(Arc<Program>),
}

/// An object's name, which is freed when this is dropped.
pub(super) struct OwnedName {
    number: Name,
    deleted: AtomicBool,
    table: Weak<Table>,
}

impl Namespace {
    pub fn names(&self) -> MutexGuard<'_, NameTable<Entry>> {
        self.0.lock()
    }

    pub(super) fn create(&self, make: impl FnOnce(OwnedName) -> Object) -> Name {
        let number = self.0.lock().reserve();
        let object = make(OwnedName { number, deleted: AtomicBool::new(false), table: Arc::downgrade(&self.0) });
        let entry = Entry { object: object.downgrade(), until_deleted: Some(object) };
        self.0.lock().get_or_insert_with(number, || entry);
        number
    }

    pub(super) fn find(&self, name: Name) -> Option<Object> {
        match &self.0.lock().get(name)?.object {
            WeakObject::Shader(shader) => shader.upgrade().map(Object::Shader),
            WeakObject::Program(program) => program.upgrade().map(Object::Program),
        }
    }

    pub(super) fn object(&self, argument: &str, name: Name) -> Result<Object> {
        self.find(name).ok_or_else(|| {
            GlError::invalid_value(argument, format_args!("is {name}, which names no shader or program"))
        })
    }

    pub(super) fn shader(&self, name: Name) -> Result<Arc<Shader>> {
        match self.object("shader", name)? {
            Object::Shader(shader) => Ok(shader),
            Object::Program(_) => Err(GlError::invalid_operation(format_args!("{name} is a program, not a shader"))),
        }
    }

    pub(super) fn program(&self, name: Name) -> Result<Arc<Program>> {
        match self.object("program", name)? {
            Object::Program(program) => Ok(program),
            Object::Shader(_) => Err(GlError::invalid_operation(format_args!("{name} is a shader, not a program"))),
        }
    }

    /// Flags the object and releases the name space's hold. Doing so again changes nothing.
    pub(super) fn delete(&self, name: &OwnedName) {
        name.deleted.store(true, Ordering::Relaxed);
        let released = self.0.lock().get_mut(name.number).and_then(|entry| entry.until_deleted.take());
        drop(released);
    }
}

impl Object {
    pub fn name(&self) -> &OwnedName {
        match self {
            Self::Shader(shader) => &shader.name,
            Self::Program(program) => &program.name,
        }
    }

    fn downgrade(&self) -> WeakObject {
        match self {
            Self::Shader(shader) => WeakObject::Shader(Arc::downgrade(shader)),
            Self::Program(program) => WeakObject::Program(Arc::downgrade(program)),
        }
    }
}

impl OwnedName {
    pub fn number(&self) -> Name {
        self.number
    }

    /// `GL_DELETE_STATUS`.
    pub fn is_deleted(&self) -> bool {
        self.deleted.load(Ordering::Relaxed)
    }
}

impl Drop for OwnedName {
    fn drop(&mut self) {
        // The table is gone already if the whole share group is being dropped.
        if let Some(table) = self.table.upgrade() {
            table.lock().remove(self.number);
        }
    }
}
