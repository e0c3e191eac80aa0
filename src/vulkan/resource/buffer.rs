//! Buffers, and views of them as texels.

use std::any::Any;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use ash::vk;
use gpu_allocator::MemoryLocation;
use parking_lot::Mutex;
use tachylite_format::Format;

use super::{Mark, unique_id};
use crate::batch::AccessState;
use crate::device::{Memory, Owned, image_format};
use crate::error::require;
use crate::{Device, Error, Features, FormatSupport, Result};

/// No driver has to support more (`maxBufferSize` is at least 1 GiB, and most stop short of 4).
const MAX_SIZE: u64 = (1 << 31) - 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BufferKind {
    /// In the device's own memory.
    Static,
    /// Rewritten often, so in memory that the host can write.
    Dynamic,
    /// In coherent host memory, mapped for life and never replaced.
    Persistent,
}

/// Storage for vertices, indices, uniforms, texels or feedback. Its contents start undefined.
#[derive(Clone)]
pub struct Buffer(pub(crate) Arc<BufferInner>);
compare_by_identity!(Buffer);

pub(crate) struct BufferInner {
    pub handle: Owned<vk::Buffer>,
    _backing: Box<dyn Any + Send + Sync>,
    device: Arc<Device>,
    pub id: u64,
    size: u64,
    pub kind: BufferKind,
    mapping: Option<Mapping>,
    /// Unfinished batches that use it, and those among them that write it.
    uses: AtomicU32,
    writes: AtomicU32,
    /// Nothing at or after this offset was ever written, so nothing can depend on what is there.
    written_end: AtomicU64,
    pub mark: Mark,
    pub state: Mutex<AccessState>,
}

#[derive(Clone, Copy)]
struct Mapping {
    start: NonNull<u8>,
    cached: bool,
}

// SAFETY: mapped memory belongs to no thread.
unsafe impl Send for Mapping {}
// SAFETY: as above; what is read and written through it is plain bytes.
unsafe impl Sync for Mapping {}

/// A place in a buffer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BufferSlice {
    pub buffer: Buffer,
    pub offset: u64,
}

impl Buffer {
    pub fn new(device: &Arc<Device>, size: u64, kind: BufferKind) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        if size > MAX_SIZE.min(device.traits.largest_allocation) {
            return Err(Error::OutOfMemory);
        }
        let mut usage = Usage::TRANSFER_SRC | Usage::TRANSFER_DST | Usage::VERTEX_BUFFER | Usage::INDEX_BUFFER;
        usage |= Usage::UNIFORM_BUFFER | Usage::UNIFORM_TEXEL_BUFFER | Usage::INDIRECT_BUFFER;
        if device.has(Features::TRANSFORM_FEEDBACK) {
            usage |= Usage::TRANSFORM_FEEDBACK_BUFFER_EXT | Usage::TRANSFORM_FEEDBACK_COUNTER_BUFFER_EXT;
        }
        let info = vk::BufferCreateInfo::default().size(size.max(4)).usage(usage);
        // SAFETY: the size is not zero, and each use is core or has its feature on.
        let handle = unsafe { Owned::<vk::Buffer>::new(device, &info) }?;
        let location = match kind {
            BufferKind::Static if !device.has(Features::UNIFIED_MEMORY) => MemoryLocation::GpuOnly,
            BufferKind::Static | BufferKind::Dynamic => MemoryLocation::CpuToGpu,
            BufferKind::Persistent => MemoryLocation::GpuToCpu,
        };
        // SAFETY: the buffer is new, and dies with its memory.
        let memory = unsafe { Memory::for_buffer(device, *handle, location) }?;
        let mapping = memory.mapping().map(|start| Mapping { start, cached: memory.is_cached() });
        Ok(Self::assemble(device, handle, Box::new(memory), size, kind, mapping))
    }

    /// Wraps page-aligned memory of the program, as a destination for [`Recorder::read_frame`](crate::Recorder).
    /// `owner` is dropped once the device has finished with the memory.
    ///
    /// # Safety
    /// The memory must stay mapped and writable for as long as `owner` lives.
    pub unsafe fn import(
        device: &Arc<Device>,
        memory: NonNull<u8>,
        size: usize,
        owner: Box<dyn Any + Send + Sync>,
    ) -> Result<Self> {
        const HOST: vk::ExternalMemoryHandleTypeFlags = vk::ExternalMemoryHandleTypeFlags::HOST_ALLOCATION_EXT;
        const UNSUPPORTED: Error = Error::Unsupported("importing this host memory");
        let (size, pointer) = (size as u64, memory.as_ptr().cast());
        let aligned = |value: u64| value != 0 && value.is_multiple_of(device.traits.import_alignment);
        if !device.has(Features::HOST_MEMORY_IMPORT) || !aligned(size) || !aligned(memory.addr().get() as u64) {
            return Err(UNSUPPORTED);
        }
        let mut external = vk::ExternalMemoryBufferCreateInfo::default().handle_types(HOST);
        let info = vk::BufferCreateInfo::default()
            .size(size)
            .usage(vk::BufferUsageFlags::TRANSFER_DST)
            .push_next(&mut external);
        let mut host = vk::MemoryHostPointerPropertiesEXT::default();
        let get_properties = device.extensions.host_memory.fp().get_memory_host_pointer_properties_ext;
        // SAFETY: the extension is on, and the pointer is aligned and mapped.
        let (handle, requirements) = unsafe {
            get_properties(device.raw.handle(), HOST, pointer, &mut host).result().map_err(|_| UNSUPPORTED)?;
            let handle = Owned::<vk::Buffer>::new(device, &info)?;
            let requirements = device.raw.get_buffer_memory_requirements(*handle);
            (handle, requirements)
        };
        let coherent = |&index: &u32| {
            let flags = device.memory_properties.memory_types[index as usize].property_flags;
            (host.memory_type_bits & requirements.memory_type_bits) >> index & 1 != 0
                && flags.contains(vk::MemoryPropertyFlags::HOST_COHERENT)
        };
        let memory_type = (0..device.memory_properties.memory_type_count).find(coherent);
        let memory_type = memory_type.filter(|_| requirements.size <= size).ok_or(UNSUPPORTED)?;
        let mut import = vk::ImportMemoryHostPointerInfoEXT::default().handle_type(HOST).host_pointer(pointer);
        let info = vk::MemoryAllocateInfo::default()
            .allocation_size(size)
            .memory_type_index(memory_type)
            .push_next(&mut import);
        // SAFETY: the type suits both the pointer and the buffer, and `owner` outlives the memory object.
        let block = unsafe {
            let block = Owned::<vk::DeviceMemory>::new(device, &info).map_err(|_| UNSUPPORTED)?;
            device.attempt(|| device.raw.bind_buffer_memory(*handle, *block, 0))?;
            block
        };
        let mapping = Some(Mapping { start: memory, cached: true });
        Ok(Self::assemble(device, handle, Box::new((block, owner)), size, BufferKind::Persistent, mapping))
    }

    fn assemble(
        device: &Arc<Device>,
        handle: Owned<vk::Buffer>,
        backing: Box<dyn Any + Send + Sync>,
        size: u64,
        kind: BufferKind,
        mapping: Option<Mapping>,
    ) -> Self {
        Self(Arc::new(BufferInner {
            handle,
            _backing: backing,
            device: device.clone(),
            id: unique_id(),
            size,
            kind,
            mapping,
            uses: AtomicU32::new(0),
            writes: AtomicU32::new(0),
            written_end: AtomicU64::new(if kind == BufferKind::Persistent { size } else { 0 }),
            mark: Mark::default(),
            state: Mutex::default(),
        }))
    }

    #[inline]
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// The address of a `Persistent` buffer's contents.
    pub fn mapping(&self) -> Option<NonNull<u8>> {
        self.0.mapping.filter(|_| self.0.kind == BufferKind::Persistent).map(|mapping| mapping.start)
    }

    /// Whether recorded or unfinished work may use it.
    pub fn is_busy(&self) -> bool {
        self.0.uses.load(Ordering::Acquire) != 0
    }

    /// A view of up to `size` bytes. The offset is a multiple of `Limits::texel_buffer_alignment`, and at least one
    /// texel must fit.
    pub fn texel_view(&self, format: Format, offset: u64, size: u64) -> Result<BufferView> {
        let device = &self.0.device;
        if !device.format_support(format).contains(FormatSupport::TEXEL_BUFFER) {
            return Err(Error::Unsupported("this format in a texel buffer"));
        }
        let texel_size = u64::from(format.info().block_bytes);
        let texels = size.min(self.size().saturating_sub(offset)) / texel_size;
        let texels = texels.min(device.limits().texel_buffer_elements.into());
        let aligned = offset.is_multiple_of(device.limits().texel_buffer_alignment.into());
        require(texels > 0 && aligned, "a texel view is empty or misaligned")?;
        let info = vk::BufferViewCreateInfo::default()
            .buffer(self.handle())
            .format(image_format(format))
            .offset(offset)
            .range(texels * texel_size);
        // SAFETY: the format and the range were checked.
        let handle = unsafe { Owned::new(device, &info) }?;
        Ok(BufferView(Arc::new(BufferViewInner {
            handle,
            buffer: self.clone(),
            id: unique_id(),
            mark: Mark::default(),
        })))
    }

    #[inline]
    pub(crate) fn handle(&self) -> vk::Buffer {
        *self.0.handle
    }

    /// Whether this is the only handle, so that no batch and no binding refers to it.
    pub(crate) fn is_unique(&mut self) -> bool {
        Arc::get_mut(&mut self.0).is_some()
    }

    pub(crate) fn has_pending_writes(&self) -> bool {
        self.0.writes.load(Ordering::Acquire) != 0
    }

    pub(crate) fn is_mapped(&self) -> bool {
        self.0.mapping.is_some()
    }

    /// Whether the host can read it at full speed.
    pub(crate) fn is_cached(&self) -> bool {
        self.0.mapping.is_some_and(|mapping| mapping.cached)
    }

    pub(crate) fn written_end(&self) -> u64 {
        self.0.written_end.load(Ordering::Relaxed)
    }

    /// Only for a buffer that nothing else holds.
    pub(crate) fn forget_contents(&self) {
        self.0.written_end.store(0, Ordering::Relaxed);
    }

    pub(crate) fn note_written(&self, end: u64) {
        self.0.written_end.fetch_max(end, Ordering::Relaxed);
    }

    /// The range, if it lies inside the buffer.
    pub(crate) fn range(&self, offset: u64, size: u64) -> Result<Range<u64>> {
        let end = offset.checked_add(size).filter(|&end| end <= self.size());
        Ok(offset..end.ok_or(Error::Invalid("a range is outside its buffer"))?)
    }

    /// The host's view of a range.
    #[inline]
    pub(crate) fn bytes(&self, offset: u64, size: usize) -> Result<NonNull<[u8]>> {
        self.range(offset, size as u64)?;
        let mapping = self.0.mapping.ok_or(Error::Invalid("a buffer is not mapped"))?;
        // SAFETY: the range is inside the mapping.
        Ok(NonNull::slice_from_raw_parts(unsafe { mapping.start.add(offset as usize) }, size))
    }

    /// Copies into mapped memory at once, whatever the device is doing.
    pub(crate) fn store(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        let target = self.bytes(offset, bytes.len())?.cast::<u8>();
        // SAFETY: both ranges are valid; they may overlap if the program passes its own mapping.
        unsafe { std::ptr::copy(bytes.as_ptr(), target.as_ptr(), bytes.len()) };
        self.note_written(offset + bytes.len() as u64);
        Ok(())
    }

    /// Copies out of mapped memory at once, whatever the device is doing.
    pub(crate) fn load(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        let source = self.bytes(offset, bytes.len())?.cast::<u8>();
        // SAFETY: both ranges are valid; they may overlap if the program passes its own mapping.
        unsafe { std::ptr::copy(source.as_ptr(), bytes.as_mut_ptr(), bytes.len()) };
        Ok(())
    }
}

/// A batch's hold on a buffer, which makes the buffer busy.
pub(crate) struct BufferUse {
    pub buffer: Buffer,
    pub writes: bool,
}

impl BufferUse {
    pub fn read(buffer: &Buffer) -> Self {
        buffer.0.uses.fetch_add(1, Ordering::Relaxed);
        Self { buffer: buffer.clone(), writes: false }
    }

    /// A use that writes somewhere before `end`.
    pub fn write(buffer: &Buffer, end: u64) -> Self {
        buffer.0.uses.fetch_add(1, Ordering::Relaxed);
        buffer.0.writes.fetch_add(1, Ordering::Relaxed);
        buffer.note_written(end);
        Self { buffer: buffer.clone(), writes: true }
    }
}

impl Drop for BufferUse {
    fn drop(&mut self) {
        if self.writes {
            self.buffer.0.writes.fetch_sub(1, Ordering::Release);
        }
        self.buffer.0.uses.fetch_sub(1, Ordering::Release);
    }
}

/// A range of a buffer that shaders read as texels.
#[derive(Clone)]
pub struct BufferView(pub(crate) Arc<BufferViewInner>);
compare_by_identity!(BufferView);

pub(crate) struct BufferViewInner {
    pub handle: Owned<vk::BufferView>,
    buffer: Buffer,
    pub id: u64,
    pub mark: Mark,
}

impl BufferView {
    pub fn buffer(&self) -> &Buffer {
        &self.0.buffer
    }
}

impl BufferSlice {
    #[inline]
    pub(crate) fn new(buffer: &Buffer, offset: u64) -> Self {
        Self { buffer: buffer.clone(), offset }
    }

    #[inline]
    pub(crate) fn is(&self, buffer: &Buffer, offset: u64) -> bool {
        self.buffer == *buffer && self.offset == offset
    }
}
