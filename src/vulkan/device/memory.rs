//! Device memory, sub-allocated from large blocks.

use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use ash::vk;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, AllocatorDebugSettings, MemoryLocation};

use super::instance::{Adapter, Instance};
use super::{Device, faults, is_forked};
use crate::{Error, Features, Result};

const MEBIBYTE: u64 = 1 << 20;

pub(super) fn create_allocator(instance: &Instance, adapter: &Adapter, device: &ash::Device) -> Result<Allocator> {
    // Blocks start small for small programs, and grow so that large ones stay far below 4,096 allocations.
    let allocation_sizes = AllocationSizes::new(16 * MEBIBYTE, 16 * MEBIBYTE)
        .with_max_device_memblock_size(256 * MEBIBYTE)
        .with_max_host_memblock_size(64 * MEBIBYTE);
    Allocator::new(&AllocatorCreateDesc {
        instance: instance.raw.clone(),
        device: device.clone(),
        physical_device: adapter.handle,
        debug_settings: AllocatorDebugSettings::default(),
        buffer_device_address: false,
        allocation_sizes,
    })
    .map_err(|_| Error::OutOfMemory)
}

/// A range of device memory, freed on drop. If it is mapped, it is coherent.
pub(crate) struct Memory {
    device: Arc<Device>,
    allocation: Allocation,
    location: MemoryLocation,
}

impl Memory {
    /// `linear` is true for buffers. When memory is short, this first lets the work in flight release what it holds,
    /// and then settles for host memory.
    pub fn new(
        device: &Arc<Device>,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let allocate = |location| {
            let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
            let description = AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme };
            faults::check()?;
            device.allocator.lock().allocate(&description).map_err(|_| Error::OutOfMemory)
        };
        let mut allocation = match allocate(location) {
            Ok(allocation) => allocation,
            Err(_) => {
                device.wait_until_idle()?;
                allocate(location).or_else(|_| allocate(MemoryLocation::GpuToCpu))?
            }
        };
        if let Some(bytes) = allocation.mapped_slice_mut().filter(|_| !device.has(Features::CLEAN_MEMORY)) {
            bytes.fill(0xa5);
        }
        device.allocated_bytes.fetch_add(requirements.size, Ordering::Relaxed);
        Ok(Self { device: device.clone(), allocation, location })
    }

    /// The memory object and the offset to bind.
    pub fn place(&self) -> (vk::DeviceMemory, u64) {
        // SAFETY: callers only bind a resource to this allocation's own range.
        (unsafe { self.allocation.memory() }, self.allocation.offset())
    }

    pub fn mapping(&self) -> Option<NonNull<u8>> {
        self.allocation.mapped_ptr().filter(|_| self.location != MemoryLocation::GpuOnly).map(NonNull::cast)
    }

    /// Whether the host reads it at full speed.
    pub fn is_cached(&self) -> bool {
        self.allocation.memory_properties().contains(vk::MemoryPropertyFlags::HOST_CACHED)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if is_forked() {
            return;
        }

        if let Err(error) = self.device.allocator.lock().free(std::mem::take(&mut self.allocation)) {
            log::error!("device memory was not freed: {error}");
        }
    }
}
