//! The process's one Vulkan instance, and the physical devices that it offers.

use std::ffi::{CStr, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use ash::{ext, khr, vk};
use parking_lot::{ReentrantMutex, ReentrantMutexGuard};

use super::profile::Profile;
use crate::{Error, Result};

static INSTANCE: OnceLock<Instance> = OnceLock::new();
static VALIDATION_MESSAGES: AtomicU64 = AtomicU64::new(0);

const OPTIONAL_EXTENSIONS: [&CStr; 4] =
    [khr::surface::NAME, khr::xcb_surface::NAME, khr::wayland_surface::NAME, ext::debug_utils::NAME];

/// In order of preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DeviceKind {
    Discrete,
    Integrated,
    Virtual,
    Cpu,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeviceInfo {
    /// The position in `Device::list`.
    pub index: usize,
    pub name: String,
    pub kind: DeviceKind,
    pub vendor_id: u32,
    pub device_id: u32,
    pub api_version: [u32; 3],
    /// The driver's name and version.
    pub driver: String,
    pub driver_version: u32,
    pub uuid: [u8; 16],
    pub pipeline_cache_uuid: [u8; 16],
}

/// A physical device that has Vulkan 1.1 and can draw.
pub(crate) struct Adapter {
    pub handle: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub properties: vk::PhysicalDeviceProperties,
    pub queue_family: u32,
    pub timestamp_bits: u32,
    extensions: Vec<vk::ExtensionProperties>,
}

pub(crate) struct Instance {
    pub entry: ash::Entry,
    pub raw: ash::Instance,
    /// Best first.
    pub adapters: Vec<Adapter>,
    extensions: Vec<&'static CStr>,
}

impl Instance {
    /// Starts Vulkan on first use. Hold no lock while calling this, since a driver may call back into libEGL.
    pub fn get() -> Result<&'static Self> {
        if let Some(instance) = INSTANCE.get() {
            return Ok(instance);
        }
        let _turn = turn_to_start();
        if let Some(instance) = INSTANCE.get() {
            return Ok(instance);
        }
        let mut created = Some(Self::create()?);
        let instance = INSTANCE.get_or_init(|| created.take().expect("it was just created"));
        match created {
            // SAFETY: another thread won the race, so nothing was made from this instance.
            Some(spare) => unsafe { spare.raw.destroy_instance(None) },
            None => {
                super::fork::watch();
                instance.listen_to_validation();
            }
        }
        Ok(instance)
    }

    pub fn has_extension(&self, name: &CStr) -> bool {
        self.extensions.contains(&name)
    }

    fn create() -> Result<Self> {
        // SAFETY: this loads the system's Vulkan loader, whose initializers are trusted.
        let entry = unsafe { ash::Entry::load() }.map_err(|_| no_driver("libvulkan.so.1 was not found"))?;
        let entry = super::simulation::wrap(entry);
        // SAFETY: the call has no preconditions.
        let offered = unsafe { entry.enumerate_instance_extension_properties(None) }?;
        let extensions: Vec<_> = OPTIONAL_EXTENSIONS.into_iter().filter(|name| lists(&offered, name)).collect();
        let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        let application = vk::ApplicationInfo::default().engine_name(c"tachylite").api_version(vk::API_VERSION_1_1);
        let info = vk::InstanceCreateInfo::default().application_info(&application).enabled_extension_names(&names);
        // SAFETY: `info` and all that it points to outlive the call.
        let raw = unsafe { entry.create_instance(&info, None) }
            .map_err(|error| no_driver(&format!("Vulkan did not start ({error:?})")))?;

        // SAFETY: after a failure, nothing was made from the instance.
        let adapters = Adapter::list(&raw).inspect_err(|_| unsafe { raw.destroy_instance(None) })?;
        Ok(Self { entry, raw, adapters, extensions })
    }

    fn listen_to_validation(&self) {
        use vk::DebugUtilsMessageSeverityFlagsEXT as Severity;
        if !self.has_extension(ext::debug_utils::NAME) {
            return;
        }
        let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::ERROR | Severity::WARNING)
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(log_validation_message));
        let functions = ext::debug_utils::Instance::new(&self.entry, &self.raw);
        // SAFETY: the extension is enabled, and the messenger lives as long as the instance, which is for good.
        if let Err(error) = unsafe { functions.create_debug_utils_messenger(&info, None) } {
            log::warn!("validation messages cannot be logged: {error}");
        }
    }

    /// A structure that extends the properties of a device, which must have the extension that defines it.
    pub fn properties<T: vk::ExtendsPhysicalDeviceProperties2 + Default>(&self, adapter: &Adapter) -> T {
        extended_properties(&self.raw, adapter.handle)
    }
}

impl Adapter {
    /// Best first. The list is kept for good, so no device is left out of it for want of memory.
    fn list(instance: &ash::Instance) -> Result<Vec<Self>> {
        // SAFETY: the instance is alive.
        let handles = unsafe { instance.enumerate_physical_devices() }.map_err(|error| match error.into() {
            Error::OutOfMemory => Error::OutOfMemory,
            _ => no_driver(&format!("Vulkan found no device ({error:?})")),
        })?;
        let mut adapters = Vec::new();
        for handle in handles {
            // SAFETY: the handle comes from this instance.
            match unsafe { instance.enumerate_device_extension_properties(handle) }.map_err(Error::from) {
                Ok(extensions) => adapters.extend(Self::new(instance, handle, extensions)),
                Err(Error::OutOfMemory) => return Err(Error::OutOfMemory),
                Err(error) => log::warn!("a device is left out: {error}"),
            }
        }
        adapters.sort_by_key(|adapter| adapter.info.kind);
        for (index, adapter) in adapters.iter_mut().enumerate() {
            adapter.info.index = index;
        }
        if adapters.is_empty() { Err(no_driver("no device has Vulkan 1.1")) } else { Ok(adapters) }
    }

    fn new(
        instance: &ash::Instance,
        handle: vk::PhysicalDevice,
        extensions: Vec<vk::ExtensionProperties>,
    ) -> Option<Self> {
        // SAFETY: the handle comes from this instance.
        let (mut properties, families) = unsafe {
            (
                instance.get_physical_device_properties(handle),
                instance.get_physical_device_queue_family_properties(handle),
            )
        };
        let version = properties.api_version;
        // Another variant, such as Vulkan SC, is another API.
        if version < vk::API_VERSION_1_1 || vk::api_version_variant(version) != 0 {
            return None;
        }
        if let Some(profile) = Profile::chosen() {
            profile.lower_limits(&mut properties.limits);
        }
        let family = families.iter().position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS))?;
        let driver = if lists(&extensions, khr::driver_properties::NAME) {
            let driver: vk::PhysicalDeviceDriverProperties = extended_properties(instance, handle);
            format!("{} {}", text(driver.driver_name_as_c_str().ok()), text(driver.driver_info_as_c_str().ok()))
        } else {
            format!("version {:#x}", properties.driver_version)
        };
        let info = DeviceInfo {
            index: 0,
            name: text(properties.device_name_as_c_str().ok()),
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::VIRTUAL_GPU => DeviceKind::Virtual,
                vk::PhysicalDeviceType::CPU => DeviceKind::Cpu,
                _ => DeviceKind::Other,
            },
            vendor_id: properties.vendor_id,
            device_id: properties.device_id,
            api_version: [
                vk::api_version_major(version),
                vk::api_version_minor(version),
                vk::api_version_patch(version),
            ],
            driver,
            uuid: extended_properties::<vk::PhysicalDeviceIDProperties>(instance, handle).device_uuid,
            driver_version: properties.driver_version,
            pipeline_cache_uuid: properties.pipeline_cache_uuid,
        };
        let timestamp_bits = families[family].timestamp_valid_bits;
        Some(Self { handle, info, properties, queue_family: family as u32, timestamp_bits, extensions })
    }

    pub fn has_extension(&self, name: &CStr) -> bool {
        lists(&self.extensions, name)
    }
}

/// Threads that begin together make one instance and one device, not one each. The wait is bounded, since the thread
/// whose turn it is may need something of the one that waits, such as the dynamic linker's lock.
pub(super) fn turn_to_start() -> Option<ReentrantMutexGuard<'static, ()>> {
    static TURN: ReentrantMutex<()> = ReentrantMutex::new(());
    TURN.try_lock_for(Duration::from_secs(5))
}

pub(crate) fn validation_messages() -> u64 {
    VALIDATION_MESSAGES.load(Ordering::Relaxed)
}

/// Counts and logs a breach of one of Vulkan's rules.
pub(super) fn report_violation(rule: &str, message: &str) {
    VALIDATION_MESSAGES.fetch_add(1, Ordering::Relaxed);
    log::error!("Validation error {rule}: {message}");
}

fn extended_properties<T>(instance: &ash::Instance, handle: vk::PhysicalDevice) -> T
where
    T: vk::ExtendsPhysicalDeviceProperties2 + Default,
{
    let mut extension = T::default();
    let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut extension);
    // SAFETY: the device has Vulkan 1.1, and the chain outlives the call.
    unsafe { instance.get_physical_device_properties2(handle, &mut properties) };
    extension
}

fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

fn text(string: Option<&CStr>) -> String {
    string.unwrap_or_default().to_string_lossy().into_owned()
}

fn no_driver(cause: &str) -> Error {
    Error::NoDriver(format!(
        "{cause}: install the Vulkan loader and a driver (on Debian: apt install libvulkan1 mesa-vulkan-drivers)"
    ))
}

unsafe extern "system" fn log_validation_message(
    severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    _kind: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    _user_data: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: Vulkan passes a valid structure, whose strings are null or terminated.
    let (name, message) = unsafe { (text((*data).message_id_name_as_c_str()), text((*data).message_as_c_str())) };
    if severity.contains(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR) {
        report_violation(&name, &message);
    } else {
        // Warnings are about what GL allows, such as a shader output that nothing receives.
        log::debug!("Vulkan warning {name}: {message}");
    }
    vk::FALSE
}
