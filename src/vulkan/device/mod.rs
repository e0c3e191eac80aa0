//! A logical device, and what all of its contexts share. It lives until the process ends.

mod capabilities;
mod fork;
mod formats;
mod heap;
mod instance;
mod memory;
mod owned;
mod profile;
mod properties;
mod queue;
mod simulation;
mod slabs;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ash::prelude::VkResult;
use ash::{ext, khr, vk};
use parking_lot::Mutex;

use self::capabilities::Selection;
pub(crate) use self::fork::is_forked;
use self::formats::FormatTable;
pub(crate) use self::formats::{image_format, vertex_format};
pub(crate) use self::instance::validation_messages;
use self::instance::{Adapter, Instance};
pub use self::instance::{DeviceInfo, DeviceKind};
pub(crate) use self::memory::Memory;
use self::memory::Pools;
pub(crate) use self::owned::Owned;
use self::profile::Profile;
pub(crate) use self::properties::MAX_PUSH_SIZE;
use self::properties::Traits;
pub(crate) use self::queue::ExitGuard;
use self::queue::Queue;
pub use self::queue::{Fence, spawn_worker};
pub use self::simulation::plan_faults;
use crate::pipeline::PipelineCaches;
use crate::resource::SamplerCache;
use crate::{Error, Features, Limits, Result};

static OPEN_DEVICES: Mutex<Vec<Arc<Device>>> = Mutex::new(Vec::new());

/// The commands of extensions. Each may be called only if its feature is on.
pub(crate) struct Extensions {
    pub dynamic_state: ext::extended_dynamic_state::Device,
    pub dynamic_state_2: ext::extended_dynamic_state2::Device,
    pub dynamic_state_3: ext::extended_dynamic_state3::Device,
    pub vertex_input: ext::vertex_input_dynamic_state::Device,
    pub lines: ext::line_rasterization::Device,
    pub feedback: ext::transform_feedback::Device,
    pub host_memory: ext::external_memory_host::Device,
    pub swapchain: khr::swapchain::Device,
}

pub struct Device {
    pub(crate) instance: &'static Instance,
    pub(crate) adapter: &'static Adapter,
    pub(crate) raw: ash::Device,
    pub(crate) extensions: Extensions,
    pub(crate) traits: Traits,
    pub(crate) memory_properties: vk::PhysicalDeviceMemoryProperties,
    features: Features,
    limits: Limits,
    formats: FormatTable,
    pools: Mutex<Pools>,
    queue: Queue,
    lost: AtomicBool,
    pub(crate) samplers: SamplerCache,
    pub(crate) caches: PipelineCaches,
}

impl Device {
    /// The usable devices, best first.
    pub fn list() -> Result<Vec<DeviceInfo>> {
        Ok(Instance::get()?.adapters.iter().map(|adapter| adapter.info.clone()).collect())
    }

    /// The device that `TACHYLITE_DEVICE` names by index or by part of its name, or else the best one.
    pub fn best() -> Result<Arc<Self>> {
        let wanted = std::env::var("TACHYLITE_DEVICE").unwrap_or_default();
        Self::open(choose(&Self::list()?, wanted.trim())?)
    }

    /// The device at this position of the list; the same one each time, until it is lost. Hold no lock while
    /// calling this.
    pub fn open(index: usize) -> Result<Arc<Self>> {
        if is_forked() {
            return Err(Error::NoDriver(
                "Vulkan was started before this process forked: start GL after the fork".into(),
            ));
        }
        let find = |devices: &[Arc<Self>]| {
            devices.iter().find(|device| device.info().index == index && !device.is_lost()).cloned()
        };
        let _turn = instance::turn_to_start();
        if let Some(device) = find(&OPEN_DEVICES.lock()) {
            return Ok(device);
        }
        let created = Self::create(index, Features::disabled())?;
        let mut devices = OPEN_DEVICES.lock();
        if let Some(winner) = find(&devices) {
            let raw = created.raw.clone();
            drop((devices, created));
            // SAFETY: another thread won the race, so nothing was made from this device.
            unsafe { raw.destroy_device(None) };
            return Ok(winner);
        }
        devices.push(created.clone());
        Ok(created)
    }

    /// A logical device of its own, without the `disabled` features. It is never destroyed.
    pub fn create(index: usize, disabled: Features) -> Result<Arc<Self>> {
        let instance = Instance::get()?;
        let adapter = instance.adapters.get(index).ok_or(Error::Invalid("no device has this index"))?;
        let lacked = Profile::chosen().map_or(Features::empty(), Profile::lacks);
        let mut selection = Selection::new(instance, adapter, !(disabled | lacked));
        let raw = selection.create_device()?;
        // SAFETY: the handle comes from this instance, and the device was made with this queue.
        let (memory_properties, queue) = unsafe {
            (
                instance.raw.get_physical_device_memory_properties(adapter.handle),
                raw.get_device_queue(adapter.queue_family, 0),
            )
        };
        if selection.features.contains(Features::SOFTWARE_TUNING) {
            heap::keep_freed_memory();
        }
        simulation::adopt(&raw, &memory_properties);
        log::info!("using {} ({}) without {:?}", adapter.info.name, adapter.info.driver, !selection.features);
        Ok(Arc::new(Self {
            instance,
            adapter,
            extensions: Extensions::new(&instance.raw, &raw),
            traits: selection.traits(),
            memory_properties,
            features: selection.features,
            limits: selection.limits(&memory_properties),
            formats: FormatTable::new(instance, adapter, selection.features),
            pools: Mutex::new(Pools::new(instance, adapter, &raw)?),
            queue: Queue::new(queue),
            lost: AtomicBool::new(false),
            samplers: SamplerCache::default(),
            caches: PipelineCaches::default(),
            raw,
        }))
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.adapter.info
    }

    #[inline]
    pub fn features(&self) -> Features {
        self.features
    }

    /// Whether all of these features are on.
    #[inline]
    pub fn has(&self, features: Features) -> bool {
        self.features.contains(features)
    }

    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Once lost, a device stays lost, and every submission and wait fails.
    pub fn is_lost(&self) -> bool {
        self.lost.load(Ordering::Relaxed) || is_forked()
    }

    /// Makes a Vulkan call that does nothing when it fails. If memory ran out, it is made again once the work in
    /// flight has released what it holds.
    pub(crate) fn attempt<T>(&self, mut call: impl FnMut() -> VkResult<T>) -> Result<T> {
        let outcome = call().or_else(|error| {
            if Error::from(error) != Error::OutOfMemory {
                return Err(error);
            }
            self.reclaim();
            call()
        });
        if let Err(error @ vk::Result::ERROR_DEVICE_LOST) = outcome {
            self.lose(error);
        }
        Ok(outcome?)
    }
}

impl std::fmt::Debug for Device {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_tuple("Device").field(&self.info().name).finish()
    }
}

impl Extensions {
    fn new(instance: &ash::Instance, device: &ash::Device) -> Self {
        Self {
            dynamic_state: ext::extended_dynamic_state::Device::new(instance, device),
            dynamic_state_2: ext::extended_dynamic_state2::Device::new(instance, device),
            dynamic_state_3: ext::extended_dynamic_state3::Device::new(instance, device),
            vertex_input: ext::vertex_input_dynamic_state::Device::new(instance, device),
            lines: ext::line_rasterization::Device::new(instance, device),
            feedback: ext::transform_feedback::Device::new(instance, device),
            host_memory: ext::external_memory_host::Device::new(instance, device),
            swapchain: khr::swapchain::Device::new(instance, device),
        }
    }
}

/// Whether this thread is inside `exit`, where work whose result nobody asks for should be left undone.
pub fn is_exiting() -> bool {
    ExitGuard::is_exiting()
}

/// Destroys objects, or leaves them to the end of the process. A forked child shares them with its parent, and once any
/// thread is inside `exit` the driver or a layer may already be torn down.
pub(crate) fn free_objects(destroy: impl FnOnce()) {
    if !is_forked() {
        ExitGuard::before_exit(destroy);
    }
}

/// The index of the device that `wanted` names. An empty name matches the first.
fn choose(devices: &[DeviceInfo], wanted: &str) -> Result<usize> {
    let by_index = wanted.parse().ok().filter(|&index: &usize| index < devices.len());
    let by_name = || devices.iter().position(|device| device.name.to_lowercase().contains(&wanted.to_lowercase()));
    by_index.or_else(by_name).ok_or_else(|| {
        let names: Vec<_> = devices.iter().map(|device| format!("{}: {}", device.index, device.name)).collect();
        Error::NoDriver(format!("TACHYLITE_DEVICE={wanted} matches no device; choose from {}", names.join(", ")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_chosen_by_index_or_by_part_of_its_name() {
        let device = |(index, name): (usize, &str)| DeviceInfo {
            index,
            name: name.into(),
            kind: DeviceKind::Other,
            vendor_id: 0,
            device_id: 0,
            api_version: [1, 1, 0],
            driver: String::new(),
            driver_version: 0,
            uuid: [0; 16],
            pipeline_cache_uuid: [0; 16],
        };
        let devices: Vec<_> = ["Radeon 610", "GeForce 4090", "llvmpipe"].into_iter().enumerate().map(device).collect();
        for (wanted, index) in [("", 0), ("2", 2), ("geforce", 1), ("4090", 1)] {
            assert_eq!(choose(&devices, wanted), Ok(index));
        }
        assert!(choose(&devices, "voodoo").unwrap_err().to_string().contains("2: llvmpipe"));
    }
}
