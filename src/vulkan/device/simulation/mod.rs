//! Stands between this crate and the driver, to make a forgiving driver fail and misplace memory as real ones do.
//!
//! Every function pointer comes through `vkGetInstanceProcAddr`, so replacing that one puts a wrapper around any
//! command, whoever calls it. Nothing is wrapped unless `TACHYLITE_FAULTS` or `TACHYLITE_PROFILE` is set.

/// A [`Wrapper`] for a Vulkan command. In the body, `next` is the function that it stands in front of.
macro_rules! wrapper {
    ($name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?, |$next:ident| $body:expr) => {{
        static NEXT: std::sync::atomic::AtomicPtr<()> = std::sync::atomic::AtomicPtr::new(std::ptr::null_mut());
        unsafe extern "system" fn function($($argument: $kind),*) $(-> $result)? {
            type Function = unsafe extern "system" fn($($kind),*) $(-> $result)?;
            let next = NEXT.load(std::sync::atomic::Ordering::Acquire);
            // SAFETY: `NEXT` is set to this command before the wrapper is handed out, and the body uses the
            // arguments only as the command may.
            unsafe {
                let $next = std::mem::transmute::<*mut (), Function>(next);
                $body
            }
        }
        super::Wrapper { name: stringify!($name), function: function as *const (), next: &NEXT }
    }};
}

mod faults;
mod memory;

use std::ffi::{CStr, c_char};
use std::mem;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

use ash::vk::{self, PFN_vkVoidFunction as Address};

pub use self::faults::plan_faults;
use super::profile::Profile;

static FIND_IN_INSTANCE: OnceLock<vk::PFN_vkGetInstanceProcAddr> = OnceLock::new();
static FIND_IN_DEVICE: OnceLock<vk::PFN_vkGetDeviceProcAddr> = OnceLock::new();

struct Wrapper {
    name: &'static str,
    function: *const (),
    next: &'static AtomicPtr<()>,
}

/// Innermost first.
fn wrappers() -> impl Iterator<Item = Wrapper> {
    let memory = Profile::chosen().map(|_| memory::wrappers());
    memory.into_iter().flatten().chain(faults::is_wanted().then(faults::wrappers).into_iter().flatten())
}

/// The loader's entry, with wrappers if the environment asks for any.
pub(super) fn wrap(entry: ash::Entry) -> ash::Entry {
    if wrappers().next().is_none() {
        return entry;
    }
    FIND_IN_INSTANCE.get_or_init(|| entry.static_fn().get_instance_proc_addr);
    // The wrappers keep the loader's addresses, so it must stay loaded.
    mem::forget(entry);
    // SAFETY: the function behaves as `vkGetInstanceProcAddr`.
    unsafe { ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr: find_in_instance }) }
}

/// Tells the wrappers of a new device, before anything is made from it.
pub(super) fn adopt(device: &ash::Device, memory: &vk::PhysicalDeviceMemoryProperties) {
    memory::adopt(device.handle(), memory);
    faults::adopt(device);
}

/// Puts the command's wrappers in front of the loader's function, and returns the outermost.
fn chain(name: &[u8], loaders: Address) -> Address {
    let mut outermost = loaders? as *const ();
    for wrapper in wrappers().filter(|wrapper| wrapper.name.as_bytes() == name) {
        wrapper.next.store(outermost.cast_mut(), Ordering::Release);
        outermost = wrapper.function;
    }
    // SAFETY: it is the address of a function, which callers cast to the command's type.
    unsafe { mem::transmute::<*const (), Address>(outermost) }
}

unsafe extern "system" fn find_in_instance(instance: vk::Instance, name: *const c_char) -> Address {
    let find = FIND_IN_INSTANCE.get()?;
    // SAFETY: the caller passes what `vkGetInstanceProcAddr` takes.
    let (found, name) = unsafe { (find(instance, name), CStr::from_ptr(name)) };
    if name != c"vkGetDeviceProcAddr" {
        return chain(name.to_bytes(), found);
    }
    // The addresses that an instance gives for a device's commands serve every device.
    for wrapper in wrappers() {
        let name = format!("{}\0", wrapper.name);
        // SAFETY: the instance is the caller's, and the name ends with a NUL.
        chain(wrapper.name.as_bytes(), unsafe { find(instance, name.as_ptr().cast()) });
    }
    // SAFETY: both functions have the type of `vkGetDeviceProcAddr`.
    unsafe {
        let found = mem::transmute::<unsafe extern "system" fn(), vk::PFN_vkGetDeviceProcAddr>(found?);
        FIND_IN_DEVICE.get_or_init(|| found);
        mem::transmute::<*const (), Address>(find_in_device as *const ())
    }
}

unsafe extern "system" fn find_in_device(device: vk::Device, name: *const c_char) -> Address {
    // SAFETY: the caller passes what `vkGetDeviceProcAddr` takes.
    let (found, name) = unsafe { (FIND_IN_DEVICE.get()?(device, name)?, CStr::from_ptr(name)) };
    let is_ready = |wrapper: &Wrapper| !wrapper.next.load(Ordering::Acquire).is_null();
    let outermost = wrappers().filter(|wrapper| wrapper.name.as_bytes() == name.to_bytes()).filter(is_ready).last();
    // SAFETY: it is the address of a function, which callers cast to the command's type.
    outermost.map_or(Some(found), |wrapper| unsafe { mem::transmute::<*const (), Address>(wrapper.function) })
}
