//! Mapping (GL 4.6 §6.3).
//!
//! An ordinary mapping is the host's copy, which is written to the device like any other data, so it never waits
//! for draws. Storage that allows persistent mappings is mapped itself.

use std::ops::Range;

use tachylite_vulkan::{Buffer, BufferKind};

use super::BufferObject;
use super::data::named_range;
use super::object::{Mapping, Store, Write};
use crate::debug::SlowPath;
use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::{Bitfield, ClientMut, Context, Enum, Feature, GlError, Result};

const INVALIDATING: Bitfield = MAP_INVALIDATE_RANGE_BIT | MAP_INVALIDATE_BUFFER_BIT;
const PERSISTING: Bitfield = MAP_PERSISTENT_BIT | MAP_COHERENT_BIT;
const READ_AND_WRITE: Bitfield = MAP_READ_BIT | MAP_WRITE_BIT;
const ORDINARY: Bitfield = READ_AND_WRITE | INVALIDATING | MAP_FLUSH_EXPLICIT_BIT | MAP_UNSYNCHRONIZED_BIT;

fn check_access(store: &Store, access: Bitfield) -> Result<()> {
    let has = |bits| access & bits != 0;
    let reason = if store.mapping.is_some() {
        "the buffer is mapped already"
    } else if !has(READ_AND_WRITE) {
        "access asks neither to read nor to write"
    } else if has(MAP_READ_BIT) && has(INVALIDATING | MAP_UNSYNCHRONIZED_BIT) {
        "a mapping for reading cannot invalidate or be unsynchronized"
    } else if has(MAP_FLUSH_EXPLICIT_BIT) && !has(MAP_WRITE_BIT) {
        "only a mapping for writing can be flushed"
    } else if has((READ_AND_WRITE | PERSISTING) & !store.flags) {
        "the buffer's storage does not allow this access"
    } else {
        return Ok(());
    };
    Err(GlError::invalid_operation(reason))
}

fn current_mapping(store: &Store) -> Result<Mapping> {
    store.mapping.clone().ok_or_else(|| GlError::invalid_operation("the buffer is not mapped"))
}

impl Context {
    pub fn map_buffer(&mut self, target: Enum, access: Enum) -> Result<usize> {
        let access = match access {
            WRITE_ONLY => MAP_WRITE_BIT,
            READ_ONLY if !self.is_es() => MAP_READ_BIT,
            READ_WRITE if !self.is_es() => READ_AND_WRITE,
            _ => return Err(GlError::invalid_enum("access", access)),
        };
        let buffer = self.buffer_at(target)?;
        let mut store = buffer.lock();
        let whole = 0..store.size;
        self.map(&buffer, &mut store, whole, access)
    }

    pub fn map_buffer_range(&mut self, target: Enum, offset: isize, length: isize, access: Bitfield) -> Result<usize> {
        let buffer = self.buffer_at(target)?;
        let mut store = buffer.lock();
        let range = named_range(&store, offset, length)?;
        let known = if self.has(Feature::BufferStorage) { ORDINARY | PERSISTING } else { ORDINARY };
        if access & !known != 0 {
            return Err(GlError::invalid_value("access", format_args!("cannot be {access:#x}")));
        }
        if range.is_empty() {
            return Err(GlError::invalid_operation("length is zero"));
        }
        self.map(&buffer, &mut store, range, access)
    }

    fn map(
        &mut self,
        buffer: &BufferObject,
        store: &mut Store,
        range: Range<usize>,
        access: Bitfield,
    ) -> Result<usize> {
        check_access(store, access)?;
        let is_busy = store.storage.as_ref().is_some_and(Buffer::is_busy);
        let address = match store.storage.as_ref().and_then(Buffer::mapping).filter(|_| store.is_persistent()) {
            Some(memory) => {
                if is_busy && access & MAP_UNSYNCHRONIZED_BIT == 0 {
                    self.debug.report_slow_path(SlowPath::Stall, "a mapping waits for the draws that use the buffer");
                    self.recorder.finish()?;
                }
                memory.as_ptr().expose_provenance() + range.start
            }
            None => self.map_host_copy(store, range.clone(), access, is_busy)?.as_mut_ptr().expose_provenance(),
        };
        store.mapping = Some(Mapping { range, access, address });
        self.object_changed(buffer.dependents());
        Ok(address)
    }

    fn map_host_copy<'a>(
        &mut self,
        store: &'a mut Store,
        range: Range<usize>,
        access: Bitfield,
        is_busy: bool,
    ) -> Result<&'a mut [u8]> {
        if access & MAP_INVALIDATE_BUFFER_BIT != 0 {
            if is_busy && store.captures == 0 {
                store.allocate(&mut self.recorder, store.size, BufferKind::Dynamic)?;
            }
            store.discard_contents();
        }
        if access & INVALIDATING != 0 {
            return store.host_range(range);
        }
        if is_busy && store.is_only_on_device() {
            self.debug.report_slow_path(SlowPath::Stall, "a mapping waits for the device to give the buffer's data");
        }
        store.fetch(&mut self.recorder, range)
    }

    pub fn flush_mapped_buffer_range(&mut self, target: Enum, offset: isize, length: isize) -> Result<()> {
        let buffer = self.buffer_at(target)?;
        let (offset, length): (usize, usize) = (non_negative("offset", offset)?, non_negative("length", length)?);
        let mut store = buffer.lock();
        let mapping = current_mapping(&store)?;
        if mapping.access & MAP_FLUSH_EXPLICIT_BIT == 0 {
            return Err(GlError::invalid_operation("the mapping lacks GL_MAP_FLUSH_EXPLICIT_BIT"));
        }
        if offset + length > mapping.range.len() {
            return Err(GlError::invalid_value("the range", "runs past the mapping's end"));
        }
        let start = mapping.range.start + offset;
        self.flush_mapping(&buffer, &mut store, start..start + length, mapping.access)
    }

    pub fn unmap_buffer(&mut self, target: Enum) -> Result<bool> {
        let buffer = self.buffer_at(target)?;
        let mut store = buffer.lock();
        let Mapping { range, access, .. } = current_mapping(&store)?;
        store.mapping = None;
        if access & (MAP_WRITE_BIT | MAP_FLUSH_EXPLICIT_BIT) == MAP_WRITE_BIT {
            self.flush_mapping(&buffer, &mut store, range, access)?;
        }
        Ok(true)
    }

    fn flush_mapping(
        &mut self,
        buffer: &BufferObject,
        store: &mut Store,
        range: Range<usize>,
        access: Bitfield,
    ) -> Result<()> {
        let how = if access & MAP_UNSYNCHRONIZED_BIT != 0 { Write::Unsynchronized } else { Write::Replacing };
        if !store.is_persistent() && store.upload(&mut self.recorder, range, how)? {
            self.object_changed(buffer.dependents());
        }
        Ok(())
    }

    pub fn get_buffer_pointer(&mut self, target: Enum, pname: Enum, pointer: ClientMut<usize>) -> Result<()> {
        one_of("pname", pname, &[BUFFER_MAP_POINTER])?;
        let address = self.buffer_at(target)?.lock().mapping.as_ref().map_or(0, |mapping| mapping.address);
        pointer.write(0, &[address])
    }
}
