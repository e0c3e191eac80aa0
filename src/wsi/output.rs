//! The way from a finished image to the screen, and the choice among the ways.

use std::sync::{Arc, OnceLock};

use tachylite_vulkan::{Device, DeviceKind, Image, Recorder, Swapchain, Window};
use x11rb::xcb_ffi::XCBConnection;

use crate::x11::{Canvas, Display, Presenter, Visual};
use crate::{Result, wayland};

pub(crate) enum Output {
    Swapchain {
        swapchain: Swapchain,
        /// Declared last, to outlive the swapchain.
        _connection: Option<Arc<XCBConnection>>,
    },
    Copy(Presenter),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Swapchain,
    SharedMemory,
    PutImage,
}

impl Method {
    /// The best way that is allowed; each falls back to the next.
    fn preferred(device: &Device) -> Self {
        static FORCED: OnceLock<Option<Method>> = OnceLock::new();
        let forced = FORCED.get_or_init(|| match std::env::var("TACHYLITE_PRESENT").ok()?.as_str() {
            "swapchain" => Some(Self::Swapchain),
            "shm" => Some(Self::SharedMemory),
            "put" => Some(Self::PutImage),
            other => {
                log::error!("TACHYLITE_PRESENT is {other:?}, but must be swapchain, shm or put");
                None
            }
        });
        // A CPU device's swapchain copies the frame too, but more often.
        forced.unwrap_or(if device.info().kind == DeviceKind::Cpu { Self::SharedMemory } else { Self::Swapchain })
    }
}

impl Output {
    pub fn for_x11_window(device: &Arc<Device>, display: &Display, window: u32, visual: Visual) -> Result<Self> {
        if Method::preferred(device) == Method::Swapchain {
            let connection = display.presenting_connection()?;
            let native = Window::Xcb { connection: connection.get_raw_xcb_connection(), window };
            // SAFETY: the connection is kept for as long as the swapchain.
            match unsafe { Swapchain::new(device, native) } {
                Ok(mut swapchain) => {
                    swapchain.set_transparent(visual.depth == 32);
                    return Ok(Self::Swapchain { swapchain, _connection: Some(connection) });
                }
                Err(error) => log::info!("copying frames to the window, for want of a swapchain: {error}"),
            }
        }
        Self::copying(device, display, window, visual)
    }

    pub fn for_wayland(device: &Arc<Device>, window: &wayland::Window, is_translucent: bool) -> Result<Self> {
        // SAFETY: the drawable drops its output before its window.
        let mut swapchain = unsafe { Swapchain::new(device, window.for_swapchain()) }?;
        swapchain.set_transparent(is_translucent);
        Ok(Self::Swapchain { swapchain, _connection: None })
    }

    pub fn copying(device: &Arc<Device>, display: &Display, drawable: u32, visual: Visual) -> Result<Self> {
        let share_memory = Method::preferred(device) != Method::PutImage;
        Ok(Self::Copy(Presenter::new(Canvas::new(display, drawable, visual)?, share_memory)?))
    }

    /// Only a swapchain can wait for the display's refresh.
    pub fn present(&mut self, recorder: &mut Recorder, image: &Image, interval: i32) -> Result<()> {
        match self {
            Self::Swapchain { swapchain, .. } => {
                swapchain.set_interval(interval);
                Ok(recorder.present(swapchain, image)?)
            }
            Self::Copy(presenter) => presenter.present(recorder, image),
        }
    }

    /// Waits until the server has what was presented, as far as that can be known.
    pub fn finish(&mut self) -> Result<()> {
        match self {
            Self::Swapchain { .. } => Ok(()),
            Self::Copy(presenter) => presenter.finish(),
        }
    }

    /// What is on the screen, as BGRA rows from the top, if we still have it.
    pub fn last_frame(&mut self, size: [u32; 2]) -> Option<&[u8]> {
        match self {
            Self::Swapchain { .. } => None,
            Self::Copy(presenter) => presenter.last_frame(size),
        }
    }
}
