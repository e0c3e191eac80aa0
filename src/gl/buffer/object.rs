//! A buffer object's data: storage on the device, and a copy on the host once something needs one.
//!
//! The copy is what a mapping points to, and what draws read when they convert vertices or rewrite indices. Writes
//! go to both, so a buffer waits for the device at most once, unless the device itself writes to it.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use tachylite_vulkan::{Buffer, BufferKind, Recorder};

use super::host_copy::HostCopy;
use crate::enums::*;
use crate::{Bitfield, Dirty, Enum, GlError, Name, Result};

/// Part of a buffer's data. The buffer is locked meanwhile.
pub(crate) type HostBytes<'a> = MappedMutexGuard<'a, [u8]>;

/// The storage flags that `glBufferData` implies.
pub(super) const MUTABLE_FLAGS: Bitfield = MAP_READ_BIT | MAP_WRITE_BIT | DYNAMIC_STORAGE_BIT;

pub(crate) struct BufferObject {
    pub name: Name,
    is_deleted: AtomicBool,
    /// The dirty bits of the state that has ever rested on this buffer's storage.
    dependents: AtomicU64,
    store: Mutex<Store>,
}

pub(super) struct Store {
    pub size: usize,
    pub usage: Enum,
    pub flags: Bitfield,
    pub is_immutable: bool,
    pub mapping: Option<Mapping>,
    pub storage: Option<Buffer>,
    /// Whether writes keep a copy on the host from the start, as the next read would otherwise wait.
    pub is_read_by_host: bool,
    /// How many unfinished transform feedback operations hold the storage, which must stay in place for them.
    pub captures: u32,
    host: Option<HostCopy>,
    contents: Contents,
}

/// Where the data is up to date.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Undefined,
    OnDevice,
    Everywhere,
}

#[derive(Clone)]
pub(super) struct Mapping {
    pub range: Range<usize>,
    pub access: Bitfield,
    pub address: usize,
}

impl BufferObject {
    pub(super) fn new(name: Name) -> Self {
        let store = Store {
            size: 0,
            usage: STATIC_DRAW,
            flags: 0,
            is_immutable: false,
            mapping: None,
            storage: None,
            is_read_by_host: false,
            captures: 0,
            host: None,
            contents: Contents::Undefined,
        };
        Self { name, is_deleted: false.into(), dependents: 0.into(), store: store.into() }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Store> {
        self.store.lock()
    }

    pub fn size(&self) -> usize {
        self.lock().size
    }

    pub fn is_deleted(&self) -> bool {
        self.is_deleted.load(Ordering::Relaxed)
    }

    pub(super) fn mark_deleted(&self) {
        self.is_deleted.store(true, Ordering::Relaxed);
        self.lock().mapping = None;
    }

    /// What must be resolved again once the storage is replaced or mapped.
    pub(super) fn dependents(&self) -> Dirty {
        Dirty::from_bits_retain(self.dependents.load(Ordering::Relaxed))
    }

    /// Has `dirty` set whenever the storage is replaced or mapped from now on.
    fn add_dependent(&self, dirty: Dirty) {
        if !self.dependents().contains(dirty) {
            self.dependents.fetch_or(dirty.bits(), Ordering::Relaxed);
        }
    }

    /// Fails if the buffer is mapped. `dirty` is set when the answer may have changed.
    pub fn check_usable(&self, dirty: Dirty) -> Result<()> {
        self.add_dependent(dirty);
        self.check_unmapped()
    }

    /// The storage, unless the buffer is mapped. `dirty` is set when the answer may have changed.
    pub fn storage_for(&self, dirty: Dirty) -> Result<Option<Buffer>> {
        self.add_dependent(dirty);
        let store = self.lock();
        store.check_unmapped()?;
        Ok(store.storage.clone())
    }

    /// The storage, for a buffer texture.
    pub fn storage(&self) -> Option<Buffer> {
        self.add_dependent(Dirty::TEXTURES);
        self.lock().storage.clone()
    }

    pub fn check_unmapped(&self) -> Result<()> {
        self.lock().check_unmapped()
    }

    /// The storage, if reading this range on the host could have to wait for the device.
    pub fn storage_unknown_to_host(&self, offset: usize, length: usize) -> Result<Option<Buffer>> {
        let store = self.lock();
        store.accessible(offset, length)?;
        Ok(store.storage.clone().filter(|_| store.is_only_on_device()))
    }

    pub fn read(&self, recorder: &mut Recorder, offset: usize, length: usize) -> Result<HostBytes<'_>> {
        let store = self.lock();
        let range = store.accessible(offset, length)?;
        Self::lend(store, recorder, range)
    }

    /// As much of a range as lies inside the buffer.
    pub fn read_clipped(&self, recorder: &mut Recorder, offset: usize, length: usize) -> Result<HostBytes<'_>> {
        let store = self.lock();
        store.check_unmapped()?;
        let range = offset.min(store.size)..offset.saturating_add(length).min(store.size);
        Self::lend(store, recorder, range)
    }

    fn lend<'a>(
        mut store: MutexGuard<'a, Store>,
        recorder: &mut Recorder,
        range: Range<usize>,
    ) -> Result<HostBytes<'a>> {
        store.fetch(recorder, range.clone())?;
        Ok(MutexGuard::map(store, |store| store.host.as_mut().map_or(&mut [][..], |host| &mut host.bytes()[range])))
    }

    /// Lets `change` edit a range, whose other bytes stay as they are.
    pub fn update(
        &self,
        recorder: &mut Recorder,
        offset: usize,
        length: usize,
        change: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let mut store = self.lock();
        let range = store.accessible(offset, length)?;
        change(store.fetch(recorder, range.clone())?)?;
        store.upload(recorder, range, Write::InPlace).map(drop)
    }

    /// Notes that the device writes to the storage.
    pub fn written_by_device(&self) {
        self.lock().written_by_device();
    }

    /// Keeps the storage in place, or lets go of it, for transform feedback.
    pub fn set_captured(&self, is_captured: bool) {
        let mut store = self.lock();
        store.captures = store.captures.saturating_add_signed(if is_captured { 1 } else { -1 });
    }
}

/// How a write gets past the draws that still read the old data.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Write {
    /// By new storage, if that is cheaper.
    Replacing,
    InPlace,
    /// The program vouches that there are none.
    Unsynchronized,
}

impl Store {
    /// Persistent mappings do not count: the buffer can be used meanwhile.
    pub fn check_unmapped(&self) -> Result<()> {
        match &self.mapping {
            Some(mapping) if mapping.access & MAP_PERSISTENT_BIT == 0 => {
                Err(GlError::invalid_operation("the buffer is mapped"))
            }
            _ => Ok(()),
        }
    }

    pub fn range(&self, offset: usize, length: usize) -> Option<Range<usize>> {
        offset.checked_add(length).filter(|end| *end <= self.size).map(|end| offset..end)
    }

    fn accessible(&self, offset: usize, length: usize) -> Result<Range<usize>> {
        self.check_unmapped()?;
        self.range(offset, length).ok_or_else(|| GlError::invalid_operation("the data runs past the buffer's end"))
    }

    /// Whether the program writes straight to the storage, so that no copy stays true.
    pub fn is_persistent(&self) -> bool {
        self.flags & MAP_PERSISTENT_BIT != 0
    }

    /// Gives the buffer a new size and undefined contents.
    pub fn allocate(&mut self, recorder: &mut Recorder, size: usize, kind: BufferKind) -> Result<()> {
        recorder.renew_buffer(&mut self.storage, size as u64, kind)?;
        self.host.take_if(|_| size != self.size);
        (self.size, self.contents) = (size, Contents::Undefined);
        Ok(())
    }

    pub fn discard_contents(&mut self) {
        self.contents = Contents::Undefined;
    }

    pub fn written_by_device(&mut self) {
        self.contents = Contents::OnDevice;
    }

    /// A range of the host's copy, whatever is in it.
    pub fn host_range(&mut self, range: Range<usize>) -> Result<&mut [u8]> {
        let host = match self.host.take() {
            Some(host) => host,
            None => HostCopy::new(self.size)?,
        };
        if self.contents == Contents::Undefined {
            self.contents = Contents::Everywhere;
        }
        Ok(&mut self.host.insert(host).bytes()[range])
    }

    /// A range of the host's copy, brought up to date.
    pub fn fetch(&mut self, recorder: &mut Recorder, range: Range<usize>) -> Result<&mut [u8]> {
        self.is_read_by_host = true;
        if let Some(storage) = self.storage.clone().filter(|_| self.is_only_on_device()) {
            let stale = if self.is_persistent() { range.clone() } else { 0..self.size };
            recorder.read_buffer(&storage, stale.start as u64, self.host_range(stale)?)?;
            self.contents = Contents::Everywhere;
        }
        self.host_range(range)
    }

    pub fn is_only_on_device(&self) -> bool {
        self.contents == Contents::OnDevice || self.is_persistent()
    }

    /// Reads without making a copy on the host.
    pub fn read_into(&mut self, recorder: &mut Recorder, offset: usize, bytes: &mut [u8]) -> Result<()> {
        match &self.storage {
            Some(storage) if self.is_only_on_device() => recorder.read_buffer(storage, offset as u64, bytes)?,
            _ => bytes.copy_from_slice(self.host_range(offset..offset + bytes.len())?),
        }
        Ok(())
    }

    /// Returns whether the storage was replaced.
    pub fn write(&mut self, recorder: &mut Recorder, offset: usize, bytes: &[u8]) -> Result<bool> {
        if self.is_read_by_host && bytes.len() == self.size {
            self.discard_contents();
        }
        let keeps_copy = self.is_read_by_host || self.contents == Contents::Everywhere;
        if keeps_copy && !self.is_only_on_device() {
            self.host_range(offset..offset + bytes.len())?.copy_from_slice(bytes);
        } else {
            self.contents = Contents::OnDevice;
        }
        let how = self.allowed(Write::Replacing);
        write_storage(recorder, &mut self.storage, offset, bytes, how)
    }

    /// Sends a range of the host's copy to the device. Returns whether the storage was replaced.
    pub fn upload(&mut self, recorder: &mut Recorder, range: Range<usize>, how: Write) -> Result<bool> {
        let how = self.allowed(how);
        let Some(host) = &mut self.host else { return Ok(false) };
        write_storage(recorder, &mut self.storage, range.start, &host.bytes()[range], how)
    }

    fn allowed(&self, how: Write) -> Write {
        if self.captures > 0 { Write::InPlace } else { how }
    }
}

fn write_storage(
    recorder: &mut Recorder,
    storage: &mut Option<Buffer>,
    offset: usize,
    bytes: &[u8],
    how: Write,
) -> Result<bool> {
    let Some(storage) = storage.as_mut().filter(|_| !bytes.is_empty()) else { return Ok(false) };
    let offset = offset as u64;
    match how {
        Write::Replacing => return Ok(recorder.write_buffer(storage, offset, bytes)?),
        Write::InPlace if storage.is_busy() => {
            let staged = recorder.stream(bytes, 4)?;
            recorder.copy_buffer(&staged.buffer, staged.offset, storage, offset, bytes.len() as u64)?;
        }
        Write::InPlace | Write::Unsynchronized => recorder.write_buffer_unsynchronized(storage, offset, bytes)?,
    }
    Ok(false)
}
