//! A name space of objects.

use rustc_hash::FxHashMap;

use crate::error::non_negative;
use crate::{ClientMut, GlError, Name, Result};

/// Names that are in use, each either only generated or with its object. Zero is never among them.
pub(crate) struct NameTable<T> {
    objects: FxHashMap<Name, Option<T>>,
    /// Names are handed out in rising order, so that a stale name does not soon mean a new object.
    last_generated: Name,
    /// From `glObjectLabel`. Only a name can reach a label, so it goes with the name.
    labels: FxHashMap<Name, Vec<u8>>,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self { objects: FxHashMap::default(), last_generated: 0, labels: FxHashMap::default() }
    }
}

impl<T> NameTable<T> {
    /// Marks an unused name as used, with no object yet.
    pub fn reserve(&mut self) -> Name {
        loop {
            self.last_generated = self.last_generated.checked_add(1).unwrap_or(1);
            if !self.is_reserved(self.last_generated) {
                self.objects.insert(self.last_generated, None);
                return self.last_generated;
            }
        }
    }

    /// The whole of a `glGen*` command.
    pub fn generate(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        let count = non_negative("n", count)?;
        self.objects.try_reserve(count)?;
        for index in 0..count {
            let name = self.reserve();
            names.write(index, &[name]).inspect_err(|_| drop(self.remove(name)))?;
        }
        Ok(())
    }

    /// Whether the name is in use, with or without an object.
    pub fn is_reserved(&self, name: Name) -> bool {
        self.objects.contains_key(&name)
    }

    /// For the bindings that take no name of the program's own choice. `generator` is the command that gives them.
    pub fn check_reserved(&self, name: Name, generator: &str) -> Result<()> {
        if self.is_reserved(name) {
            Ok(())
        } else {
            Err(GlError::invalid_operation(format_args!("{name} does not come from {generator}")))
        }
    }

    pub fn get(&self, name: Name) -> Option<&T> {
        self.objects.get(&name)?.as_ref()
    }

    pub fn get_mut(&mut self, name: Name) -> Option<&mut T> {
        self.objects.get_mut(&name)?.as_mut()
    }

    /// The name's object, made now if this is the name's first binding.
    pub fn get_or_insert_with(&mut self, name: Name, create: impl FnOnce() -> T) -> &mut T {
        self.objects.entry(name).or_default().get_or_insert_with(create)
    }

    /// Frees the name, and returns its object if it had one.
    pub fn remove(&mut self, name: Name) -> Option<T> {
        self.labels.remove(&name);
        self.objects.remove(&name)?
    }

    /// The label of a name that is in use.
    pub fn label(&mut self, name: Name) -> Option<&mut Vec<u8>> {
        self.is_reserved(name).then(|| self.labels.entry(name).or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_the_program_chose_are_not_generated() {
        let mut table = NameTable::default();
        table.get_or_insert_with(2, || "chosen");
        assert_eq!([table.reserve(), table.reserve()], [1, 3]);
        assert_eq!((table.get(1), table.get(2)), (None, Some(&"chosen")));
    }
}
