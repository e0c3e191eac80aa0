//! The commands that define, write, copy and query a buffer's data (GL 4.6 §6.2, §6.5 to §6.7).

use std::ops::Range;

use tachylite_vulkan::BufferKind;

use super::BufferObject;
use super::object::{MUTABLE_FLAGS, Store};
use crate::enums::*;
use crate::error::non_negative;
use crate::{Bitfield, ClientMut, ClientPtr, Context, Enum, Feature, GlError, Name, Result, Value};

const STORAGE_FLAGS: Bitfield = MUTABLE_FLAGS | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT | CLIENT_STORAGE_BIT;

/// The range that a command's `offset` and `size` name, or `GL_INVALID_VALUE`.
pub(super) fn named_range(store: &Store, offset: isize, size: isize) -> Result<Range<usize>> {
    let range = store.range(non_negative("offset", offset)?, non_negative("size", size)?);
    range
        .ok_or_else(|| GlError::invalid_value("the range", format_args!("runs past the buffer's {} bytes", store.size)))
}

/// Only the mapped part of a buffer is out of bounds for these commands.
fn unmapped_range(store: &Store, offset: isize, size: isize) -> Result<Range<usize>> {
    let range = named_range(store, offset, size)?;
    match &store.mapping {
        Some(mapping) if mapping.range.start < range.end && range.start < mapping.range.end => {
            store.check_unmapped()?
        }
        _ => {}
    }
    Ok(range)
}

fn check_mutable(store: &Store) -> Result<()> {
    if store.is_immutable { Err(GlError::invalid_operation("the buffer's storage is immutable")) } else { Ok(()) }
}

impl Context {
    pub fn buffer_data(&mut self, target: Enum, size: isize, data: ClientPtr, usage: Enum) -> Result<()> {
        let buffer = self.buffer_at(target)?;
        let size = non_negative("size", size)?;
        let kind = self.kind_for_usage(usage)?;
        let mut store = buffer.lock();
        check_mutable(&store)?;
        let is_reusable = store.storage.as_ref().is_some_and(|storage| !storage.is_busy());
        if is_reusable && (store.size, store.usage) == (size, usage) {
            store.discard_contents();
        } else {
            store.allocate(&mut self.recorder, size, kind)?;
        }
        (store.usage, store.flags) = (usage, MUTABLE_FLAGS);
        self.fill_new_storage(&buffer, &mut store, target, data)
    }

    pub fn buffer_storage(&mut self, target: Enum, size: isize, data: ClientPtr, flags: Bitfield) -> Result<()> {
        let buffer = self.buffer_at(target)?;
        let size = non_negative("size", size)?;
        let has = |bits| flags & bits != 0;
        if size == 0 {
            return Err(GlError::invalid_value("size", "is zero"));
        }
        if has(!STORAGE_FLAGS)
            || has(MAP_PERSISTENT_BIT) && !has(MAP_READ_BIT | MAP_WRITE_BIT)
            || has(MAP_COHERENT_BIT) && !has(MAP_PERSISTENT_BIT)
        {
            return Err(GlError::invalid_value("flags", format_args!("cannot be {flags:#x}")));
        }
        let kind = match (has(MAP_PERSISTENT_BIT), has(MUTABLE_FLAGS | CLIENT_STORAGE_BIT)) {
            (true, _) => BufferKind::Persistent,
            (false, true) => BufferKind::Dynamic,
            (false, false) => BufferKind::Static,
        };
        let mut store = buffer.lock();
        check_mutable(&store)?;
        store.allocate(&mut self.recorder, size, kind)?;
        (store.usage, store.flags, store.is_immutable) = (DYNAMIC_DRAW, flags, true);
        self.fill_new_storage(&buffer, &mut store, target, data)
    }

    fn fill_new_storage(
        &mut self,
        buffer: &BufferObject,
        store: &mut Store,
        target: Enum,
        data: ClientPtr,
    ) -> Result<()> {
        store.mapping = None;
        store.is_read_by_host |= matches!(target, ELEMENT_ARRAY_BUFFER | PIXEL_UNPACK_BUFFER | DRAW_INDIRECT_BUFFER);
        self.object_changed(buffer.dependents());
        if !data.is_null() {
            store.write(&mut self.recorder, 0, data.bytes(0, store.size)?)?;
        }
        Ok(())
    }

    fn kind_for_usage(&self, usage: Enum) -> Result<BufferKind> {
        let has_all_usages = self.has(Feature::Desktop) || self.has(Feature::Version3);
        match usage {
            STATIC_DRAW => Ok(BufferKind::Static),
            STREAM_DRAW | DYNAMIC_DRAW => Ok(BufferKind::Dynamic),
            STATIC_COPY | STREAM_COPY | DYNAMIC_COPY if has_all_usages => Ok(BufferKind::Static),
            STATIC_READ | STREAM_READ | DYNAMIC_READ if has_all_usages => Ok(BufferKind::Dynamic),
            _ => Err(GlError::invalid_enum("usage", usage)),
        }
    }

    pub fn buffer_sub_data(&mut self, target: Enum, offset: isize, size: isize, data: ClientPtr) -> Result<()> {
        let buffer = self.buffer_at(target)?;
        let mut store = buffer.lock();
        let range = unmapped_range(&store, offset, size)?;
        if store.is_immutable && store.flags & DYNAMIC_STORAGE_BIT == 0 {
            return Err(GlError::invalid_operation("the buffer's storage lacks GL_DYNAMIC_STORAGE_BIT"));
        }
        if !data.is_null() && store.write(&mut self.recorder, range.start, data.bytes(0, range.len())?)? {
            self.object_changed(buffer.dependents());
        }
        Ok(())
    }

    pub fn get_buffer_sub_data(&mut self, target: Enum, offset: isize, size: isize, mut data: ClientMut) -> Result<()> {
        let buffer = self.buffer_at(target)?;
        let mut store = buffer.lock();
        let range = named_range(&store, offset, size)?;
        store.check_unmapped()?;
        store.read_into(&mut self.recorder, range.start, data.bytes_mut(0, range.len())?)
    }

    pub fn copy_buffer_sub_data(
        &mut self,
        read_target: Enum,
        write_target: Enum,
        read_offset: isize,
        write_offset: isize,
        size: isize,
    ) -> Result<()> {
        let (source, destination) = (self.buffer_at(read_target)?, self.buffer_at(write_target)?);
        let resolve = |buffer: &BufferObject, offset| {
            let store = buffer.lock();
            store.check_unmapped()?;
            named_range(&store, offset, size).map(|range| (store.storage.clone(), range))
        };
        let ((source_storage, from), (destination_storage, to)) =
            (resolve(&source, read_offset)?, resolve(&destination, write_offset)?);
        let Some((source_storage, destination_storage)) = source_storage.zip(destination_storage) else {
            return Ok(());
        };
        if source_storage == destination_storage && from.start < to.end && to.start < from.end {
            return Err(GlError::invalid_value("the two ranges", "overlap"));
        }
        if !from.is_empty() {
            let [from, to, size] = [from.start, to.start, to.len()].map(|number| number as u64);
            self.recorder.copy_buffer(&source_storage, from, &destination_storage, to, size)?;
            destination.written_by_device();
        }
        Ok(())
    }

    /// A hint, of which only the errors are kept. No `range` is the whole buffer.
    pub fn invalidate_buffer(&mut self, name: Name, range: Option<(isize, isize)>) -> Result<()> {
        let buffer = self.buffer_object(name).ok_or_else(|| GlError::invalid_value("buffer", "names no buffer"))?;
        let store = buffer.lock();
        let (offset, size) = range.unwrap_or((0, store.size as isize));
        unmapped_range(&store, offset, size).map(drop)
    }

    pub fn get_buffer_parameter(&mut self, target: Enum, pname: Enum) -> Result<Value> {
        let buffer = self.buffer_at(target)?;
        let store = buffer.lock();
        let (range, access) =
            store.mapping.as_ref().map_or((0..0, 0), |mapping| (mapping.range.clone(), mapping.access));
        let has_ranges = self.has(Feature::MapBufferRange);
        Ok(match pname {
            BUFFER_SIZE => store.size.into(),
            BUFFER_USAGE => store.usage.into(),
            BUFFER_ACCESS if self.has(Feature::MapBuffer) => match access & (MAP_READ_BIT | MAP_WRITE_BIT) {
                MAP_READ_BIT => READ_ONLY.into(),
                MAP_WRITE_BIT => WRITE_ONLY.into(),
                0 if self.is_es() => WRITE_ONLY.into(),
                _ => READ_WRITE.into(),
            },
            BUFFER_MAPPED if has_ranges || self.has(Feature::MapBuffer) => store.mapping.is_some().into(),
            BUFFER_ACCESS_FLAGS if has_ranges => access.into(),
            BUFFER_MAP_OFFSET if has_ranges => range.start.into(),
            BUFFER_MAP_LENGTH if has_ranges => range.len().into(),
            BUFFER_IMMUTABLE_STORAGE if self.has(Feature::BufferStorage) => store.is_immutable.into(),
            BUFFER_STORAGE_FLAGS if self.has(Feature::BufferStorage) => store.flags.into(),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }
}
