//! An EGL device for each Vulkan device, the best first (EGL_EXT_device_base).

use std::ffi::c_char;
use std::sync::LazyLock;

use tachylite_vulkan::{Device, DeviceInfo, DeviceKind};

use super::Boolean;
use super::display::Session;
use super::error::{Result, attempt, call, error, fail, unknown_attribute};
use crate::tokens::egl::*;
use crate::window::boundary::Output;
use crate::window::context::with_vulkan;
use crate::window::handles::{self, Handle};

const MOST_DEVICES: usize = 256;

static FIRST_HANDLE: LazyLock<Handle> = LazyLock::new(|| handles::reserve(MOST_DEVICES));

fn devices() -> Vec<DeviceInfo> {
    with_vulkan(Device::list).unwrap_or_default().into_iter().take(MOST_DEVICES).collect()
}

fn find(device: Handle) -> Result<DeviceInfo> {
    let found = device.checked_sub(*FIRST_HANDLE).filter(|index| *index < MOST_DEVICES);
    found
        .and_then(|index| devices().into_iter().nth(index))
        .ok_or_else(|| error(BAD_DEVICE_EXT, "the device is not one of ours"))
}

/// The device's place in the back end's list.
pub fn index(device: Handle) -> Result<usize> {
    Ok(find(device)?.index)
}

pub extern "C" fn eglQueryDevicesEXT(room: i32, found: Output<Handle>, count: Output<i32>) -> Boolean {
    attempt("eglQueryDevicesEXT", || {
        if count.is_null() || (room <= 0 && !found.is_null()) {
            return fail(BAD_PARAMETER, "there is no room for the answer");
        }
        let handles: Vec<Handle> = devices().iter().map(|device| *FIRST_HANDLE + device.index).collect();
        count.set(found.fill_up_to(room, &handles));
        Ok(())
    })
}

pub extern "C" fn eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char {
    call("eglQueryDeviceStringEXT", || {
        let device = find(device)?;
        Ok(match name {
            EXTENSIONS if device.kind == DeviceKind::Cpu => {
                c"EGL_EXT_device_query_name EGL_MESA_device_software".as_ptr()
            }
            EXTENSIONS => c"EGL_EXT_device_query_name".as_ptr(),
            VENDOR => c"Tachylite".as_ptr(),
            RENDERER_EXT => tachylite_gl::renderer_name(&device.name).as_ptr(),
            _ => return fail(BAD_PARAMETER, format_args!("{name:#x} names no string")),
        })
    })
}

/// None of our extensions gives a device an attribute.
pub extern "C" fn eglQueryDeviceAttribEXT(device: Handle, token: i32, _value: Output<isize>) -> Boolean {
    attempt("eglQueryDeviceAttribEXT", || find(device).and_then(|_| unknown_attribute(token)))
}

pub extern "C" fn eglQueryDisplayAttribEXT(display: Handle, token: i32, value: Output<Handle>) -> Boolean {
    attempt("eglQueryDisplayAttribEXT", || {
        let session = Session::get(display)?;
        if token != DEVICE_EXT {
            return unknown_attribute(token);
        }
        value.set(*FIRST_HANDLE + session.device.info().index);
        Ok(())
    })
}
