//! The memory of the `discrete` profile punishes what a real card would.

use std::process::Command;
use std::{env, thread};

use ash::vk::{self, MemoryPropertyFlags as Flags};

use super::*;
use crate::device::{Owned, validation_messages};

fn allocate(device: &Arc<Device>, flags: Flags) -> Result<Owned<vk::DeviceMemory>> {
    let index = device.memory_properties.memory_types_as_slice().iter().position(|it| it.property_flags == flags);
    let info = vk::MemoryAllocateInfo::default().allocation_size(1024).memory_type_index(index.unwrap() as u32);
    // SAFETY: the device has the type.
    unsafe { Owned::new(device, &info) }
}

#[test]
fn a_missing_flush_a_wrong_mapping_and_too_many_allocations_show() {
    // A profile belongs to the whole process.
    if env::var("TACHYLITE_PROFILE").as_deref() != Ok("discrete") {
        let mut again = Command::new(env::current_exe().unwrap());
        let outcome =
            again.arg(thread::current().name().unwrap()).env("TACHYLITE_PROFILE", "discrete").output().unwrap();
        return assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stdout));
    }
    let device = Device::list().unwrap().iter().position(|info| info.kind == DeviceKind::Cpu);
    let device = Device::create(device.expect("the test needs a software driver"), Features::empty()).unwrap();
    let [local, cached] =
        [Flags::DEVICE_LOCAL, Flags::HOST_VISIBLE | Flags::HOST_CACHED].map(|flags| allocate(&device, flags).unwrap());
    let whole = [vk::MappedMemoryRange::default().memory(*cached).size(vk::WHOLE_SIZE)];
    // SAFETY: the first byte is mapped, and the wrapper keeps the wrong mapping from the driver.
    unsafe {
        let byte = device.raw.map_memory(*cached, 0, vk::WHOLE_SIZE, Default::default()).unwrap().cast::<u8>();
        for (is_flushed, seen_by_device) in [(false, 0xa5), (true, 7)] {
            byte.write(7);
            if is_flushed {
                device.raw.flush_mapped_memory_ranges(&whole).unwrap();
            }
            device.raw.invalidate_mapped_memory_ranges(&whole).unwrap();
            assert_eq!(byte.read(), seen_by_device);
        }
        assert!(device.raw.map_memory(*local, 0, vk::WHOLE_SIZE, Default::default()).is_err());
    }
    assert_eq!(validation_messages(), 1);
    let more: Vec<_> = (0..5000).map_while(|_| allocate(&device, Flags::DEVICE_LOCAL).ok()).collect();
    assert_eq!(more.len() + 2, 4096);
}
