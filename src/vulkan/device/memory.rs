//! Device memory, sub-allocated from large blocks.
//!
//! Only coherent memory is ever mapped, so nothing is flushed or invalidated. Vulkan promises such a type to buffers.

use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::Arc;

use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, AllocatorDebugSettings, MemoryLocation};

use super::instance::{Adapter, Instance};
use super::slabs::{Class, SLOTS, Slabs, Slot};
use super::{Device, free_objects};
use crate::{Error, Features, Result};

const MEBIBYTE: u64 = 1 << 20;
/// GL promises this of a mapping, and a device may ask for as little as 4.
const MAPPING_ALIGNMENT: u64 = 64;

thread_local! {
    /// By thread, so that one context's allocations do not make another submit.
    static ALLOCATED: Cell<u64> = const { Cell::new(0) };
}

pub(super) struct Pools {
    allocator: Allocator,
    slabs: Slabs<Allocation>,
    /// The allocations that were given a block of their own because no larger one could be had.
    exact_blocks: u32,
}

impl Pools {
    pub fn new(instance: &Instance, adapter: &Adapter, device: &ash::Device) -> Result<Self> {
        // Blocks start small for small programs, and grow so that large ones stay far below 4,096 allocations.
        let allocation_sizes = AllocationSizes::new(16 * MEBIBYTE, 16 * MEBIBYTE)
            .with_max_device_memblock_size(256 * MEBIBYTE)
            .with_max_host_memblock_size(64 * MEBIBYTE);
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: device.clone(),
            physical_device: adapter.handle,
            debug_settings: AllocatorDebugSettings::default(),
            buffer_device_address: false,
            allocation_sizes,
        });
        Ok(Self { allocator: allocator.map_err(|_| Error::OutOfMemory)?, slabs: Slabs::default(), exact_blocks: 0 })
    }

    fn take_slot(&mut self, request: &AllocationCreateDesc) -> Option<Range> {
        let AllocationCreateDesc { requirements, location, linear, .. } = *request;
        let placement = u64::from(requirements.memory_type_bits) << 8 | (location as u64) << 1 | u64::from(linear);
        let class = Class::of(requirements.size, requirements.alignment, placement)?;
        let requirements = requirements.size(class.slot_size * SLOTS);
        let allocate = || self.allocator.allocate(&AllocationCreateDesc { requirements, ..request.clone() }).ok();
        let (slot, slab, offset) = self.slabs.take(class, allocate)?;
        Some(Range { place: Place::within(slab, offset), owner: Owner::Slab(slot) })
    }

    fn free(&mut self, owner: &mut Owner) {
        let allocation = match owner {
            Owner::Allocator(allocation) => Some(std::mem::take(allocation)),
            Owner::Slab(slot) => self.slabs.give_back(*slot),
        };
        let Some(allocation) = allocation else { return };
        self.exact_blocks -= u32::from(allocation.is_dedicated());
        if let Err(error) = self.allocator.free(allocation) {
            log::error!("device memory was not freed: {error}");
        }
    }
}

struct Range {
    place: Place,
    owner: Owner,
}

enum Owner {
    Allocator(Allocation),
    Slab(Slot),
}

#[derive(Clone, Copy)]
struct Place {
    block: vk::DeviceMemory,
    offset: u64,
    mapping: Option<NonNull<u8>>,
    is_cached: bool,
}

// SAFETY: mapped memory belongs to no thread.
unsafe impl Send for Place {}
// SAFETY: the value itself only hands out the address.
unsafe impl Sync for Place {}

impl Place {
    /// `offset` must be inside the allocation.
    fn within(allocation: &Allocation, offset: u64) -> Self {
        Self {
            // SAFETY: the block is only bound to, within this allocation, and never freed through this handle.
            block: unsafe { allocation.memory() },
            offset: allocation.offset() + offset,
            mapping: allocation
                .mapped_ptr()
                .map(|start| start.cast().map_addr(|it| it.saturating_add(offset as usize))),
            is_cached: allocation.memory_properties().contains(vk::MemoryPropertyFlags::HOST_CACHED),
        }
    }
}

/// A range of device memory that is bound to one resource, and freed on drop.
pub(crate) struct Memory {
    device: Arc<Device>,
    range: Range,
    location: MemoryLocation,
}

impl Memory {
    /// The bytes that this thread has allocated since it last asked.
    #[inline]
    pub fn newly_allocated() -> u64 {
        ALLOCATED.take()
    }

    /// # Safety
    /// The buffer must be of this device and have no memory, and must not be used once the memory is dropped.
    pub unsafe fn for_buffer(device: &Arc<Device>, buffer: vk::Buffer, location: MemoryLocation) -> Result<Self> {
        // SAFETY: the caller's promise, and the memory meets the buffer's requirements.
        unsafe {
            let mut requirements = device.raw.get_buffer_memory_requirements(buffer);
            requirements.alignment = requirements.alignment.max(MAPPING_ALIGNMENT);
            let memory = Self::new(device, requirements, location, AllocationScheme::DedicatedBuffer(buffer))?;
            let Place { block, offset, .. } = memory.range.place;
            device.attempt(|| device.raw.bind_buffer_memory(buffer, block, offset)).map(|()| memory)
        }
    }

    /// # Safety
    /// As for a buffer. The image's tiling must be optimal.
    pub unsafe fn for_image(device: &Arc<Device>, image: vk::Image) -> Result<Self> {
        // SAFETY: the caller's promise, and the memory meets the image's requirements.
        unsafe {
            let requirements = device.raw.get_image_memory_requirements(image);
            let memory =
                Self::new(device, requirements, MemoryLocation::GpuOnly, AllocationScheme::DedicatedImage(image))?;
            let Place { block, offset, .. } = memory.range.place;
            device.attempt(|| device.raw.bind_image_memory(image, block, offset)).map(|()| memory)
        }
    }

    /// When memory is short, this lets the work in flight release what it holds, then asks for a block of just the
    /// size, which `exact` describes, and then settles for another heap.
    fn new(
        device: &Arc<Device>,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        exact: AllocationScheme,
    ) -> Result<Self> {
        if requirements.size > device.traits.largest_allocation {
            return Err(Error::OutOfMemory);
        }
        let (linear, pooled) =
            (matches!(exact, AllocationScheme::DedicatedBuffer(_)), AllocationScheme::GpuAllocatorManaged);
        let request = AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme: pooled };
        let exactly = |request| AllocationCreateDesc { allocation_scheme: exact, ..request };
        let range = device.allocate(&request).or_else(|| {
            device.reclaim();
            let elsewhere = device.in_another_heap(&request);
            let requests = [request.clone(), exactly(request), elsewhere.clone(), exactly(elsewhere)];
            requests.iter().find_map(|request| device.allocate(request))
        });
        let range = range.ok_or(if device.is_lost() { Error::DeviceLost } else { Error::OutOfMemory })?;
        if let Some(start) = range.place.mapping.filter(|_| !device.has(Features::CLEAN_MEMORY)) {
            // SAFETY: the range is mapped, has at least this size, and is not yet anybody's.
            unsafe { start.write_bytes(0xa5, requirements.size as usize) };
        }
        ALLOCATED.set(ALLOCATED.get().saturating_add(requirements.size));
        Ok(Self { device: device.clone(), range, location })
    }

    pub fn mapping(&self) -> Option<NonNull<u8>> {
        self.range.place.mapping.filter(|_| self.location != MemoryLocation::GpuOnly)
    }

    /// Whether the host reads it at full speed.
    pub fn is_cached(&self) -> bool {
        self.range.place.is_cached
    }
}

impl Device {
    fn allocate(&self, request: &AllocationCreateDesc) -> Option<Range> {
        let mut pools = self.pools.lock();
        let is_exact = request.allocation_scheme != AllocationScheme::GpuAllocatorManaged;
        if !is_exact && let Some(slot) = pools.take_slot(request) {
            return Some(slot);
        }
        // Going beyond the limit is undefined, and most of it is kept for the large blocks.
        if is_exact && pools.exact_blocks >= self.adapter.properties.limits.max_memory_allocation_count / 4 {
            return None;
        }
        let allocation = pools.allocator.allocate(request).ok()?;
        pools.exact_blocks += u32::from(is_exact);
        Some(Range { place: Place::within(&allocation, 0), owner: Owner::Allocator(allocation) })
    }

    /// The same request for the host's memory in place of the device's, or the other way round. An image need not be
    /// allowed in any type that can be mapped, so that is not asked for.
    fn in_another_heap<'a>(&self, request: &AllocationCreateDesc<'a>) -> AllocationCreateDesc<'a> {
        let mut request = request.clone();
        if request.location == MemoryLocation::GpuOnly {
            let types = self.memory_properties.memory_types_as_slice().iter().enumerate();
            let local = types.filter(|(_, it)| it.property_flags.contains(vk::MemoryPropertyFlags::DEVICE_LOCAL));
            request.requirements.memory_type_bits &= !local.map(|(index, _)| 1 << index).sum::<u32>();
        }
        request.location = match request.location {
            MemoryLocation::GpuOnly | MemoryLocation::Unknown => MemoryLocation::Unknown,
            MemoryLocation::CpuToGpu => MemoryLocation::GpuToCpu,
            MemoryLocation::GpuToCpu => MemoryLocation::CpuToGpu,
        };
        request
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        free_objects(|| self.device.pools.lock().free(&mut self.range.owner));
    }
}
