//! Gives a device with one memory type for everything the types and heaps of a profile.
//!
//! All are backed by the real type. Memory that is not host-visible cannot be mapped, and a mapping that is not
//! coherent is a separate copy, which only a flush or an invalidation brings together with the device's. New memory is
//! full of garbage. A breach of the rules is counted as a validation message.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::ptr;

use ash::vk::{self, Handle, MemoryPropertyFlags as Flags};
use parking_lot::Mutex;

use super::Wrapper;
use crate::device::instance::report_violation;
use crate::device::profile::{ALLOCATION_LIMIT, MemoryLayout, Profile};

const GARBAGE: u8 = 0xa5;
/// `nonCoherentAtomSize`, at the largest that Vulkan allows.
const ATOM: usize = 256;

/// The simulated devices, by their handles.
static DEVICES: Mutex<BTreeMap<u64, Allocations>> = Mutex::new(BTreeMap::new());

type Allocations = BTreeMap<vk::DeviceMemory, Allocation>;

struct Allocation {
    size: u64,
    flags: Flags,
    heap: usize,
    shadow: Option<Shadow>,
}

/// What the host sees of memory that is not coherent.
struct Shadow {
    atoms: Vec<Atom>,
    /// The address of what the device sees.
    real: usize,
}

#[derive(Clone, Copy)]
#[repr(C, align(256))]
struct Atom([u8; ATOM]);

fn layout() -> &'static MemoryLayout {
    Profile::chosen().unwrap_or(Profile::Discrete).memory()
}

fn simulated_properties() -> vk::PhysicalDeviceMemoryProperties {
    let types: Vec<_> = layout()
        .types
        .iter()
        .map(|&(property_flags, heap_index)| vk::MemoryType { property_flags, heap_index })
        .collect();
    let heap = |(index, &size): (usize, &u64)| {
        let is_local =
            |it: &vk::MemoryType| it.heap_index as usize == index && it.property_flags.contains(Flags::DEVICE_LOCAL);
        let flags = if types.iter().any(is_local) { vk::MemoryHeapFlags::DEVICE_LOCAL } else { Default::default() };
        vk::MemoryHeap { size, flags }
    };
    let heaps: Vec<_> = layout().heaps.iter().enumerate().map(heap).collect();
    vk::PhysicalDeviceMemoryProperties::default().memory_types(&types).memory_heaps(&heaps)
}

pub(super) fn adopt(device: vk::Device, memory: &vk::PhysicalDeviceMemoryProperties) {
    let heap_sizes = memory.memory_heaps_as_slice().iter().map(|heap| heap.size);
    if Profile::chosen().is_some() && heap_sizes.eq(layout().heaps.iter().copied()) {
        DEVICES.lock().insert(device.as_raw(), Allocations::new());
    }
}

/// Runs `body` on the device's allocations, if it is simulated.
fn with_device<T>(device: vk::Device, body: impl FnOnce(&mut Allocations) -> T) -> Option<T> {
    DEVICES.lock().get_mut(&device.as_raw()).map(body)
}

/// The simulated types that are `suitable`, in place of the one real type.
fn widen(device: vk::Device, bits: &mut u32, suitable: impl Fn(Flags) -> bool) {
    let types = layout().types.iter().enumerate().filter(|(_, (flags, _))| suitable(*flags));
    with_device(device, |_| *bits *= types.map(|(index, _)| 1 << index).sum::<u32>());
}

/// What a new allocation would be, if there is room for it.
fn admit(allocations: &Allocations, info: &vk::MemoryAllocateInfo) -> Result<Allocation, vk::Result> {
    let (flags, heap) = layout().types[info.memory_type_index as usize];
    let (size, heap) = (info.allocation_size, heap as usize);
    if allocations.len() >= ALLOCATION_LIMIT as usize {
        report_violation("maxMemoryAllocationCount", "there are too many allocations");
        return Err(vk::Result::ERROR_TOO_MANY_OBJECTS);
    }
    let used: u64 = allocations.values().filter(|other| other.heap == heap).map(|other| other.size).sum();
    if used.saturating_add(size) > layout().heaps[heap] {
        return Err(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
    }
    Ok(Allocation { size, flags, heap, shadow: None })
}

/// Copies each range between the host's view and the device's.
///
/// # Safety
/// There must be `count` ranges, of memory that is mapped.
unsafe fn synchronize(device: vk::Device, count: u32, ranges: *const vk::MappedMemoryRange, to_device: bool) {
    // SAFETY: the caller's promise.
    for range in unsafe { std::slice::from_raw_parts(ranges, count as usize) } {
        with_device(device, |allocations| {
            let Some(Allocation { size, shadow: Some(shadow), .. }) = allocations.get_mut(&range.memory) else {
                return;
            };
            let (start, end) = (range.offset, range.offset.saturating_add(range.size).min(*size));
            let is_aligned = |offset: u64| offset.is_multiple_of(ATOM as u64) || offset == *size;
            if start > end || !is_aligned(start) || !is_aligned(end) {
                return report_violation("nonCoherentAtomSize", "a range of mapped memory is misaligned");
            }
            let views = [shadow.atoms.as_mut_ptr().cast::<u8>(), ptr::with_exposed_provenance_mut(shadow.real)];
            let [from, to] = if to_device { views } else { [views[1], views[0]] };
            // SAFETY: both views have `size` bytes.
            unsafe { ptr::copy(from.add(start as usize), to.add(start as usize), (end - start) as usize) };
        });
    }
}

pub(super) fn wrappers() -> impl Iterator<Item = Wrapper> {
    describing().into_iter().chain(allocating()).chain(mapping())
}

#[rustfmt::skip]
fn describing() -> [Wrapper; 4] {
    type Properties = *mut vk::PhysicalDeviceMemoryProperties;
    type Requirements = *mut vk::MemoryRequirements;
    type Import = *mut vk::MemoryHostPointerPropertiesEXT<'static>;
    [
        wrapper!(vkGetPhysicalDeviceMemoryProperties(adapter: vk::PhysicalDevice, properties: Properties), |next| {
            next(adapter, properties);
            if (*properties).memory_type_count == 1 {
                *properties = simulated_properties();
            }
        }),
        wrapper!(vkGetBufferMemoryRequirements(device: vk::Device, buffer: vk::Buffer, needs: Requirements), |next| {
            next(device, buffer, needs);
            widen(device, &mut (*needs).memory_type_bits, |_| true);
        }),
        wrapper!(vkGetImageMemoryRequirements(device: vk::Device, image: vk::Image, needs: Requirements), |next| {
            next(device, image, needs);
            let is_suitable = |flags: Flags| layout().has_visible_images || !flags.contains(Flags::HOST_VISIBLE);
            widen(device, &mut (*needs).memory_type_bits, is_suitable);
        }),
        wrapper!(vkGetMemoryHostPointerPropertiesEXT(device: vk::Device, kind: u32, address: *const c_void, import: Import) -> vk::Result, |next| {
            let outcome = next(device, kind, address, import);
            widen(device, &mut (*import).memory_type_bits, |flags| flags.contains(Flags::HOST_COHERENT));
            outcome
        }),
    ]
}

#[rustfmt::skip]
fn allocating() -> [Wrapper; 2] {
    type Info = *const vk::MemoryAllocateInfo<'static>;
    [
        wrapper!(vkAllocateMemory(device: vk::Device, info: Info, allocator: *const c_void, memory: *mut vk::DeviceMemory) -> vk::Result, |next| {
            let allocated = with_device(device, |allocations| {
                let allocation = admit(allocations, &*info)?;
                next(device, &(*info).memory_type_index(0), allocator, memory).result()?;
                let extension = (*info).p_next.cast::<vk::BaseInStructure>().as_ref();
                if extension.is_none_or(|it| it.s_type != vk::StructureType::IMPORT_MEMORY_HOST_POINTER_INFO_EXT) {
                    fill_with_garbage(device, *memory, allocation.size);
                }
                allocations.insert(*memory, allocation);
                Ok(vk::Result::SUCCESS)
            });
            allocated.map_or_else(|| next(device, info, allocator, memory), |outcome| outcome.unwrap_or_else(|error| error))
        }),
        wrapper!(vkFreeMemory(device: vk::Device, memory: vk::DeviceMemory, allocator: *const c_void), |next| {
            with_device(device, |allocations| allocations.remove(&memory));
            next(device, memory, allocator);
        }),
    ]
}

/// # Safety
/// The memory must be new, of this size, and of the real type.
unsafe fn fill_with_garbage(device: vk::Device, memory: vk::DeviceMemory, size: u64) {
    let Some(find) = super::FIND_IN_DEVICE.get() else { return };
    // SAFETY: the names are those of commands of these types, which every device has. The real type can be mapped.
    unsafe {
        let map: vk::PFN_vkMapMemory = std::mem::transmute_copy(&find(device, c"vkMapMemory".as_ptr()));
        let unmap: vk::PFN_vkUnmapMemory = std::mem::transmute_copy(&find(device, c"vkUnmapMemory".as_ptr()));
        let mut address = ptr::null_mut();
        if map(device, memory, 0, size, Default::default(), &mut address) == vk::Result::SUCCESS {
            address.cast::<u8>().write_bytes(GARBAGE, size as usize);
            unmap(device, memory);
        }
    }
}

#[rustfmt::skip]
fn mapping() -> [Wrapper; 3] {
    type Ranges = *const vk::MappedMemoryRange<'static>;
    [
        wrapper!(vkMapMemory(device: vk::Device, memory: vk::DeviceMemory, offset: u64, size: u64, flags: u32, address: *mut *mut u8) -> vk::Result, |next| {
            let mapped = with_device(device, |allocations| {
                let allocation = allocations.get_mut(&memory).filter(|it| !it.flags.contains(Flags::HOST_COHERENT))?;
                if !allocation.flags.contains(Flags::HOST_VISIBLE) {
                    report_violation("vkMapMemory", "the memory is not host-visible");
                    return Some(vk::Result::ERROR_MEMORY_MAP_FAILED);
                }
                let outcome = next(device, memory, 0, vk::WHOLE_SIZE, flags, address);
                if outcome == vk::Result::SUCCESS {
                    let atoms = vec![Atom([GARBAGE; ATOM]); (allocation.size as usize).div_ceil(ATOM)];
                    let shadow = allocation.shadow.insert(Shadow { atoms, real: (*address).expose_provenance() });
                    *address = shadow.atoms.as_mut_ptr().cast::<u8>().add(offset as usize);
                }
                Some(outcome)
            });
            mapped.flatten().unwrap_or_else(|| next(device, memory, offset, size, flags, address))
        }),
        wrapper!(vkFlushMappedMemoryRanges(device: vk::Device, count: u32, ranges: Ranges) -> vk::Result, |next| {
            synchronize(device, count, ranges, true);
            next(device, count, ranges)
        }),
        wrapper!(vkInvalidateMappedMemoryRanges(device: vk::Device, count: u32, ranges: Ranges) -> vk::Result, |next| {
            let outcome = next(device, count, ranges);
            synchronize(device, count, ranges, false);
            outcome
        }),
    ]
}
