//! Makes chosen Vulkan calls fail, each only in the ways that the specification lists for it.
//!
//! A plan names a kind of fault and a range of the calls that can have it, counted through the whole process.

use std::ffi::c_void;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use ash::vk;
use parking_lot::Mutex;

use super::Wrapper;

const MEMORY: vk::Result = vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
const LOST: vk::Result = vk::Result::ERROR_DEVICE_LOST;
const OUT_OF_DATE: vk::Result = vk::Result::ERROR_OUT_OF_DATE_KHR;
const SURFACE_LOST: vk::Result = vk::Result::ERROR_SURFACE_LOST_KHR;
/// Any command that returns a result may return this one.
const UNKNOWN: vk::Result = vk::Result::ERROR_UNKNOWN;
const HIDDEN: vk::Result = vk::Result::TIMEOUT;
/// Not a result of any command: the surface has no area, as that of a minimised window may.
const MINIMISED: vk::Result = vk::Result::INCOMPLETE;

const KINDS: [(&str, vk::Result); 8] = [
    ("none", vk::Result::SUCCESS),
    ("memory", MEMORY),
    ("lost", LOST),
    ("unknown", UNKNOWN),
    ("out_of_date", OUT_OF_DATE),
    ("surface_lost", SURFACE_LOST),
    ("hidden", HIDDEN),
    ("minimised", MINIMISED),
];

/// `None` unless `TACHYLITE_FAULTS` holds a plan.
static PLAN: LazyLock<Option<Mutex<Plan>>> = LazyLock::new(|| {
    let text = std::env::var("TACHYLITE_FAULTS").ok().filter(|text| !text.is_empty())?;
    let plan = Plan::parse(&text);
    if plan.is_none() {
        log::error!("TACHYLITE_FAULTS is {text:?}, but must be like memory:12, memory:12-20 or lost:3-");
    }
    plan.map(Mutex::new)
});

/// The newest device. The lock is held around every use of a queue, so that a loss can wait for the device.
static DEVICE: Mutex<Option<(vk::Device, vk::PFN_vkDeviceWaitIdle)>> = Mutex::new(None);

#[derive(Debug, PartialEq)]
struct Plan {
    fault: vk::Result,
    failing: RangeInclusive<u64>,
    /// The calls so far that could have had the fault, and those that did.
    calls: u64,
    injected: u64,
}

impl Plan {
    fn parse(text: &str) -> Option<Self> {
        let (kind, range) = text.split_once(':').unwrap_or((text, "0-"));
        let fault = KINDS.iter().find(|(name, _)| *name == kind)?.1;
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        // A lost device stays lost.
        let last = if last.is_empty() || fault == LOST { u64::MAX } else { last.parse().ok()? };
        Some(Self { fault, failing: first.parse().ok()?..=last, calls: 0, injected: 0 })
    }
}

/// Replaces the plan, and returns how many faults the last one caused. `None` means that the text is no plan, or that
/// `TACHYLITE_FAULTS` was not set when Vulkan started.
pub fn plan_faults(text: &str) -> Option<u64> {
    let plan = Plan::parse(text)?;
    Some(std::mem::replace(&mut *PLAN.as_ref()?.lock(), plan).injected)
}

pub(super) fn is_wanted() -> bool {
    PLAN.is_some()
}

pub(super) fn adopt(device: &ash::Device) {
    *DEVICE.lock() = Some((device.handle(), device.fp_v1_0().device_wait_idle));
}

/// The fault for this call of a command that can have the `possible` ones.
fn next_fault(command: &str, possible: &[vk::Result]) -> Option<vk::Result> {
    let fault = {
        let mut plan = PLAN.as_ref()?.lock();
        let is_counted = possible.contains(&plan.fault) || plan.fault == UNKNOWN;
        let fails = is_counted && plan.failing.contains(&plan.calls);
        plan.calls += u64::from(is_counted);
        plan.injected += u64::from(fails);
        fails.then_some(plan.fault)?
    };
    log::info!("{command} is made to fail with {fault:?}");
    if fault == LOST
        && let Some((device, wait_idle)) = *DEVICE.lock()
    {
        // SAFETY: the lock keeps every thread from the queue. A device that is really lost uses nothing any more.
        let _ = unsafe { wait_idle(device) };
    }
    Some(fault)
}

/// A command that does nothing when it fails.
macro_rules! fallible {
    ($name:ident($($argument:ident: $kind:ty),*), $possible:expr) => {
        wrapper!($name($($argument: $kind),*) -> vk::Result, |next| {
            next_fault(stringify!($name), &$possible).unwrap_or_else(|| next($($argument),*))
        })
    };
}

/// Commands with the parameters of `vkCreateBuffer`.
macro_rules! creators {
    ($($name:ident),* $(,)?) => {
        [$(fallible!($name(parent: Pointer, info: Pointer, allocator: Pointer, object: Pointer), [MEMORY])),*]
    };
}

/// Any pointer, or the handle of an instance, a device, a queue or a command buffer.
type Pointer = *mut c_void;
/// The handle of anything else.
type Handle = u64;

pub(super) fn wrappers() -> impl Iterator<Item = Wrapper> {
    let creators = creators![
        vkAllocateMemory,
        vkCreateBuffer,
        vkCreateBufferView,
        vkCreateCommandPool,
        vkCreateDescriptorPool,
        vkCreateDescriptorSetLayout,
        vkCreateDevice,
        vkCreateFence,
        vkCreateFramebuffer,
        vkCreateImage,
        vkCreateImageView,
        vkCreatePipelineCache,
        vkCreatePipelineLayout,
        vkCreateQueryPool,
        vkCreateRenderPass,
        vkCreateSampler,
        vkCreateSemaphore,
        vkCreateShaderModule,
        vkCreateWaylandSurfaceKHR,
        vkCreateXcbSurfaceKHR,
    ];
    creators.into_iter().chain(of_objects()).chain(of_the_queue()).chain(of_windows())
}

#[rustfmt::skip]
fn of_objects() -> [Wrapper; 17] {
    [
        fallible!(vkEnumerateInstanceExtensionProperties(layer: Pointer, count: Pointer, list: Pointer), [MEMORY]),
        fallible!(vkCreateInstance(info: Pointer, allocator: Pointer, instance: Pointer), [MEMORY]),
        fallible!(vkEnumeratePhysicalDevices(instance: Pointer, count: Pointer, devices: Pointer), [MEMORY]),
        fallible!(vkEnumerateDeviceExtensionProperties(adapter: Pointer, layer: Pointer, count: Pointer, list: Pointer), [MEMORY]),
        fallible!(vkGetPhysicalDeviceImageFormatProperties(adapter: Pointer, format: u32, kind: u32, tiling: u32, usage: u32, flags: u32, limits: Pointer), [MEMORY]),
        fallible!(vkMapMemory(device: Pointer, memory: Handle, offset: u64, size: u64, flags: u32, address: Pointer), [MEMORY]),
        fallible!(vkBindBufferMemory(device: Pointer, buffer: Handle, memory: Handle, offset: u64), [MEMORY]),
        fallible!(vkBindImageMemory(device: Pointer, image: Handle, memory: Handle, offset: u64), [MEMORY]),
        fallible!(vkAllocateDescriptorSets(device: Pointer, info: Pointer, sets: Pointer), [MEMORY]),
        fallible!(vkAllocateCommandBuffers(device: Pointer, info: Pointer, buffers: Pointer), [MEMORY]),
        fallible!(vkResetCommandPool(device: Pointer, pool: Handle, flags: u32), [MEMORY]),
        fallible!(vkResetFences(device: Pointer, count: u32, fences: Pointer), [MEMORY]),
        fallible!(vkBeginCommandBuffer(commands: Pointer, info: Pointer), [MEMORY]),
        fallible!(vkEndCommandBuffer(commands: Pointer), [MEMORY]),
        fallible!(vkCreateGraphicsPipelines(device: Pointer, cache: Handle, count: u32, infos: Pointer, allocator: Pointer, pipelines: Pointer), [MEMORY]),
        fallible!(vkMergePipelineCaches(device: Pointer, cache: Handle, count: u32, sources: Pointer), [MEMORY]),
        fallible!(vkGetPipelineCacheData(device: Pointer, cache: Handle, size: Pointer, data: Pointer), [MEMORY]),
    ]
}

#[rustfmt::skip]
fn of_the_queue() -> [Wrapper; 5] {
    [
        wrapper!(vkQueueSubmit(queue: Pointer, count: u32, infos: Pointer, fence: Handle) -> vk::Result, |next| {
            next_fault("vkQueueSubmit", &[MEMORY, LOST]).unwrap_or_else(|| with_queue(|| next(queue, count, infos, fence)))
        }),
        wrapper!(vkQueueWaitIdle(queue: Pointer) -> vk::Result, |next| {
            next_fault("vkQueueWaitIdle", &[MEMORY, LOST]).unwrap_or_else(|| with_queue(|| next(queue)))
        }),
        fallible!(vkGetFenceStatus(device: Pointer, fence: Handle), [MEMORY, LOST]),
        fallible!(vkWaitForFences(device: Pointer, count: u32, fences: Pointer, all: u32, timeout: u64), [MEMORY, LOST]),
        fallible!(vkGetQueryPoolResults(device: Pointer, pool: Handle, first: u32, count: u32, size: usize, data: Pointer, stride: u64, flags: u32), [MEMORY, LOST]),
    ]
}

#[rustfmt::skip]
fn of_windows() -> [Wrapper; 8] {
    type Capabilities = *mut vk::SurfaceCapabilitiesKHR;
    [
        fallible!(vkGetPhysicalDeviceSurfaceSupportKHR(adapter: Pointer, family: u32, surface: Handle, answer: Pointer), [MEMORY, SURFACE_LOST]),
        fallible!(vkGetPhysicalDeviceSurfaceFormatsKHR(adapter: Pointer, surface: Handle, count: Pointer, list: Pointer), [MEMORY, SURFACE_LOST]),
        fallible!(vkGetPhysicalDeviceSurfacePresentModesKHR(adapter: Pointer, surface: Handle, count: Pointer, list: Pointer), [MEMORY, SURFACE_LOST]),
        fallible!(vkCreateSwapchainKHR(device: Pointer, info: Pointer, allocator: Pointer, chain: Pointer), [MEMORY, LOST, SURFACE_LOST]),
        fallible!(vkGetSwapchainImagesKHR(device: Pointer, chain: Handle, count: Pointer, list: Pointer), [MEMORY]),
        fallible!(vkAcquireNextImageKHR(device: Pointer, chain: Handle, timeout: u64, semaphore: Handle, fence: Handle, index: Pointer), [MEMORY, LOST, OUT_OF_DATE, SURFACE_LOST, HIDDEN]),
        wrapper!(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(adapter: Pointer, surface: Handle, answer: Capabilities) -> vk::Result, |next| {
            match next_fault("vkGetPhysicalDeviceSurfaceCapabilitiesKHR", &[MEMORY, SURFACE_LOST, MINIMISED]) {
                None => next(adapter, surface, answer),
                Some(MINIMISED) => {
                    let outcome = next(adapter, surface, answer);
                    ((*answer).current_extent, (*answer).min_image_extent, (*answer).max_image_extent) = Default::default();
                    outcome
                }
                Some(fault) => fault,
            }
        }),
        wrapper!(vkQueuePresentKHR(queue: Pointer, info: Pointer) -> vk::Result, |next| {
            match next_fault("vkQueuePresentKHR", &[MEMORY, LOST, OUT_OF_DATE, SURFACE_LOST, MINIMISED]) {
                Some(fault @ (MEMORY | LOST)) => fault,
                // A presentation that the window refuses still waits for its semaphores.
                fault => {
                    let outcome = with_queue(|| next(queue, info));
                    fault.map_or(outcome, |fault| if fault == MINIMISED { OUT_OF_DATE } else { fault })
                }
            }
        }),
    ]
}

fn with_queue(call: impl FnOnce() -> vk::Result) -> vk::Result {
    let _exclusive = DEVICE.lock();
    call()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_has_a_kind_and_a_range() {
        let read = |text| Plan::parse(text).map(|plan| (plan.fault, plan.failing));
        assert_eq!(read("memory:3"), Some((MEMORY, 3..=3)));
        assert_eq!(read("hidden:3-7"), Some((HIDDEN, 3..=7)));
        assert_eq!(read("lost:2"), Some((LOST, 2..=u64::MAX)));
        assert_eq!(read("out_of_date"), Some((OUT_OF_DATE, 0..=u64::MAX)));
        assert_eq!([read("memory:x"), read("fire:1")], [None, None]);
    }
}
