//! Wayland windows, through the program's own libwayland-client.
//!
//! Frames go through a swapchain that never blocks, since a compositor stops taking the frames of a hidden window.
//! The swap interval is kept here instead, by waiting for the compositor's frame callback for a short time only.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use libloading::Library;
use parking_lot::Mutex;

use crate::{Error, Result};

type Object = *mut c_void;

/// How long a frame of a hidden window takes.
const PATIENCE: Duration = Duration::from_millis(100);
/// The opcode of `wl_surface.frame`.
const FRAME_REQUEST: u32 = 3;
/// The first version of `wl_egl_window` with the layout below. Before it, that field was a pointer.
const WINDOW_VERSIONS: std::ops::Range<isize> = 3..4096;

struct Client {
    connect: unsafe extern "C" fn(*const c_char) -> Object,
    disconnect: unsafe extern "C" fn(Object),
    descriptor: unsafe extern "C" fn(Object) -> c_int,
    flush: unsafe extern "C" fn(Object) -> c_int,
    create_queue: unsafe extern "C" fn(Object) -> Object,
    destroy_queue: unsafe extern "C" fn(Object),
    prepare_read: unsafe extern "C" fn(Object, Object) -> c_int,
    read_events: unsafe extern "C" fn(Object) -> c_int,
    cancel_read: unsafe extern "C" fn(Object),
    dispatch_pending: unsafe extern "C" fn(Object, Object) -> c_int,
    create_wrapper: unsafe extern "C" fn(Object) -> Object,
    destroy_wrapper: unsafe extern "C" fn(Object),
    set_queue: unsafe extern "C" fn(Object, Object),
    request_object: unsafe extern "C" fn(Object, u32, usize, ...) -> Object,
    add_listener:
        unsafe extern "C" fn(Object, *const extern "C" fn(&AtomicBool, Object, u32), *const AtomicBool) -> c_int,
    destroy: unsafe extern "C" fn(Object),
    /// The address of `wl_callback_interface`.
    callback_interface: usize,
    _library: Library,
}

impl Client {
    fn get() -> Result<&'static Self> {
        static CLIENT: OnceLock<std::result::Result<Client, String>> = OnceLock::new();
        let loaded = CLIENT.get_or_init(|| Self::load().map_err(|error| error.to_string()));
        loaded.as_ref().map_err(|reason| Error::Library(reason.clone()))
    }

    fn load() -> std::result::Result<Self, libloading::Error> {
        // SAFETY: this is the system's library, and each field's type is its symbol's declaration there.
        unsafe {
            let library = Library::new("libwayland-client.so.0")?;
            Ok(Self {
                connect: *library.get(b"wl_display_connect\0")?,
                disconnect: *library.get(b"wl_display_disconnect\0")?,
                descriptor: *library.get(b"wl_display_get_fd\0")?,
                flush: *library.get(b"wl_display_flush\0")?,
                create_queue: *library.get(b"wl_display_create_queue\0")?,
                destroy_queue: *library.get(b"wl_event_queue_destroy\0")?,
                prepare_read: *library.get(b"wl_display_prepare_read_queue\0")?,
                read_events: *library.get(b"wl_display_read_events\0")?,
                cancel_read: *library.get(b"wl_display_cancel_read\0")?,
                dispatch_pending: *library.get(b"wl_display_dispatch_queue_pending\0")?,
                create_wrapper: *library.get(b"wl_proxy_create_wrapper\0")?,
                destroy_wrapper: *library.get(b"wl_proxy_wrapper_destroy\0")?,
                set_queue: *library.get(b"wl_proxy_set_queue\0")?,
                request_object: *library.get(b"wl_proxy_marshal_constructor\0")?,
                add_listener: *library.get(b"wl_proxy_add_listener\0")?,
                destroy: *library.get(b"wl_proxy_destroy\0")?,
                callback_interface: *library.get(b"wl_callback_interface\0")?,
                _library: library,
            })
        }
    }
}

/// A `wl_display`.
pub struct Display {
    client: &'static Client,
    raw: NonNull<c_void>,
    is_ours: bool,
}

// SAFETY: libwayland-client locks a display inside each call.
unsafe impl Send for Display {}
// SAFETY: as above.
unsafe impl Sync for Display {}

impl Display {
    /// # Safety
    /// `raw` is a `wl_display` that stays connected while this value or a window on it is used.
    pub unsafe fn from_raw(raw: NonNull<c_void>) -> Result<Self> {
        Ok(Self { client: Client::get()?, raw, is_ours: false })
    }

    /// Connects to the compositor that `WAYLAND_DISPLAY` names.
    pub fn open_default() -> Result<Self> {
        let client = Client::get()?;
        // SAFETY: null asks for the default.
        let raw = NonNull::new(unsafe { (client.connect)(ptr::null()) });
        Ok(Self {
            client,
            raw: raw.ok_or_else(|| Error::Server("no Wayland compositor answers".into()))?,
            is_ours: true,
        })
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if self.is_ours {
            // SAFETY: the connection is ours, and every window on it holds this value.
            unsafe { (self.client.disconnect)(self.raw.as_ptr()) };
        }
    }
}

/// `struct wl_egl_window`, which libwayland-egl shares with drivers.
#[repr(C)]
struct EglWindow {
    version: isize,
    size: [c_int; 2],
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver_data: *const NativeWindow,
    on_resize: usize,
    on_destroy: Option<extern "C" fn(&NativeWindow)>,
    surface: Object,
}

/// `None` once the program has destroyed it.
type NativeWindow = Mutex<Option<NonNull<EglWindow>>>;

/// A `wl_egl_window`, with a queue of our own for its frame callbacks.
pub(crate) struct Window {
    display: Arc<Display>,
    native: Box<NativeWindow>,
    surface: Object,
    queue: Object,
    /// The callback that has been asked for, or null.
    callback: Mutex<Object>,
    is_ready: Box<AtomicBool>,
}

// SAFETY: the window and the callback are behind locks, and libwayland-client locks the rest.
unsafe impl Send for Window {}
// SAFETY: as above.
unsafe impl Sync for Window {}

impl Window {
    /// # Safety
    /// `raw` is a `wl_egl_window` on `display`.
    pub unsafe fn new(display: &Arc<Display>, raw: NonNull<c_void>) -> Result<Self> {
        extern "C" fn on_destroy(native: &NativeWindow) {
            *native.lock() = None;
        }
        let native = Box::new(Mutex::new(Some(raw.cast())));
        // SAFETY: the window is valid, its driver's fields are ours to set, and the display is connected.
        unsafe {
            let window = raw.cast::<EglWindow>().as_mut();
            if !WINDOW_VERSIONS.contains(&window.version) {
                return Err(Error::UnknownResource);
            }
            if !window.driver_data.is_null() {
                return Err(Error::InUse);
            }
            let queue =
                NonNull::new((display.client.create_queue)(display.raw.as_ptr())).ok_or(Error::Closed)?.as_ptr();
            window.driver_data = &*native;
            window.on_destroy = Some(on_destroy);
            let (callback, is_ready) = (Mutex::new(ptr::null_mut()), Box::default());
            Ok(Self { display: display.clone(), native, surface: window.surface, queue, callback, is_ready })
        }
    }

    fn with_native<T>(&self, body: impl FnOnce(&mut EglWindow) -> T) -> Result<T> {
        let mut native = self.native.lock();
        // SAFETY: the window's destructor waits for the lock, and then clears the pointer.
        Ok(body(unsafe { native.as_mut().ok_or(Error::UnknownResource)?.as_mut() }))
    }

    /// What the program last gave `wl_egl_window_resize`.
    pub fn size(&self) -> Result<[u32; 2]> {
        self.with_native(|window| window.size.map(|length| length.max(1) as u32))
    }

    pub fn for_swapchain(&self) -> tachylite_vulkan::Window {
        tachylite_vulkan::Window::Wayland { display: self.display.raw.as_ptr(), surface: self.surface }
    }

    /// Called before each present. With `pace`, it waits until the compositor wants another frame.
    pub fn prepare_frame(&self, size: [u32; 2], pace: bool) -> Result<()> {
        extern "C" fn on_frame(is_ready: &AtomicBool, _callback: Object, _time: u32) {
            is_ready.store(true, Ordering::Release);
        }
        static LISTENER: extern "C" fn(&AtomicBool, Object, u32) = on_frame;

        self.with_native(|window| window.attached_size = size.map(|length| length as c_int))?;
        let (client, mut callback) = (self.display.client, self.callback.lock());
        if !pace || (!callback.is_null() && !self.wait_until_ready()) {
            return Ok(());
        }
        self.is_ready.store(false, Ordering::Release);
        // SAFETY: the surface lives as long as its window, and the flag outlives the callback. The wrapper puts the
        // callback on our queue from its birth.
        unsafe {
            NonNull::new(*callback).inspect(|done| (client.destroy)(done.as_ptr()));
            *callback = ptr::null_mut();
            let surface = NonNull::new((client.create_wrapper)(self.surface)).ok_or(Error::Closed)?.as_ptr();
            (client.set_queue)(surface, self.queue);
            *callback =
                (client.request_object)(surface, FRAME_REQUEST, client.callback_interface, ptr::null::<c_void>());
            (client.destroy_wrapper)(surface);
            NonNull::new(*callback).inspect(|new| _ = (client.add_listener)(new.as_ptr(), &LISTENER, &*self.is_ready));
        }
        Ok(())
    }

    /// Follows libwayland's protocol for several threads that read one display.
    fn wait_until_ready(&self) -> bool {
        let (client, display) = (self.display.client, self.display.raw.as_ptr());
        let deadline = Instant::now() + PATIENCE;
        // SAFETY: the display and the queue are alive, and each prepared read is either made or cancelled.
        unsafe {
            while (client.dispatch_pending)(display, self.queue) >= 0 && !self.is_ready.load(Ordering::Acquire) {
                let Some(left) = deadline.checked_duration_since(Instant::now()) else { break };
                if (client.prepare_read)(display, self.queue) != 0 {
                    continue;
                }
                (client.flush)(display);
                let mut socket = libc::pollfd { fd: (client.descriptor)(display), events: libc::POLLIN, revents: 0 };
                if libc::poll(&mut socket, 1, left.as_millis() as c_int + 1) > 0 {
                    (client.read_events)(display);
                } else {
                    (client.cancel_read)(display);
                }
            }
        }
        self.is_ready.load(Ordering::Acquire)
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        _ = self.with_native(|window| (window.driver_data, window.on_destroy) = (ptr::null(), None));
        // SAFETY: both objects are ours, and the queue goes after what is on it.
        unsafe {
            NonNull::new(*self.callback.get_mut()).inspect(|callback| (self.display.client.destroy)(callback.as_ptr()));
            (self.display.client.destroy_queue)(self.queue);
        }
    }
}
