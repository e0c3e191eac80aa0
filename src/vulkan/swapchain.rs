//! A window's surface and swapchain, rebuilt whenever it no longer fits the window.

use std::collections::VecDeque;
use std::ffi::c_void;
use std::sync::Arc;
use std::time::Duration;

use ash::{khr, vk};
use tachylite_format::Format;

use crate::batch::Presentation;
use crate::device::{Owned, image_format, is_forked};
use crate::{Device, Error, Features, FormatSupport, Image, ImageDescription, Result};

/// A window that gives no image for this long is taken to be hidden, and the frame is skipped.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(1);

const OUT_OF_DATE: Error = Error::Driver(vk::Result::ERROR_OUT_OF_DATE_KHR.as_raw());
const TIMEOUT: Error = Error::Driver(vk::Result::TIMEOUT.as_raw());
const NOT_READY: Error = Error::Driver(vk::Result::NOT_READY.as_raw());

/// In order of preference. None is sRGB, since frames are already encoded.
const FORMATS: [Format; 5] = [
    Format::B8G8R8A8Unorm,
    Format::R8G8B8A8Unorm,
    Format::A2R10G10B10UnormPack32,
    Format::A2B10G10R10UnormPack32,
    Format::R5G6B5UnormPack16,
];

#[derive(Clone, Copy, Debug)]
pub enum Window {
    Xcb { connection: *mut c_void, window: u32 },
    Wayland { display: *mut c_void, surface: *mut c_void },
}

/// Use it with `Recorder::present`. Dropping it waits for its frames.
pub struct Swapchain {
    device: Arc<Device>,
    functions: khr::surface::Instance,
    surface: vk::SurfaceKHR,
    /// On Wayland, presenting commits the surface, which must have happened when the swap returns.
    presents_at_once: bool,
    wanted: Settings,
    chain: Option<Chain>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Settings {
    /// The frame's size, which a window without a size of its own takes.
    size: [u32; 2],
    /// The sign of the swap interval.
    pacing: i32,
    transparent: bool,
}

struct Chain {
    handle: vk::SwapchainKHR,
    settings: Settings,
    is_stale: bool,
    /// Each with the semaphore that its presentation waits for.
    images: Vec<(Image, Owned<vk::Semaphore>)>,
    /// Semaphores for acquiring, oldest first, each with the submission that last waited for it.
    acquire_semaphores: VecDeque<(Owned<vk::Semaphore>, u64)>,
    /// The last presentation and its batch, until its outcome is known.
    pending: Option<(Presentation, u64)>,
}

/// An acquired image.
pub(crate) struct Frame {
    pub image: Image,
    pub presentation: Presentation,
}

impl Swapchain {
    /// Fails with `Unsupported` if the device cannot present to this window.
    ///
    /// # Safety
    /// The window's pointers must stay valid until the swapchain is dropped.
    pub unsafe fn new(device: &Arc<Device>, window: Window) -> Result<Self> {
        const UNSUPPORTED: Error = Error::Unsupported("presenting to this window");
        let instance = device.instance;
        let extension = match window {
            Window::Xcb { .. } => khr::xcb_surface::NAME,
            Window::Wayland { .. } => khr::wayland_surface::NAME,
        };
        if !device.has(Features::SWAPCHAIN) || !instance.has_extension(extension) {
            return Err(UNSUPPORTED);
        }
        // SAFETY: the extension is on, and the caller vouches for the pointers.
        let surface = unsafe {
            match window {
                Window::Xcb { connection, window } => khr::xcb_surface::Instance::new(&instance.entry, &instance.raw)
                    .create_xcb_surface(
                        &vk::XcbSurfaceCreateInfoKHR::default().connection(connection).window(window),
                        None,
                    ),
                Window::Wayland { display, surface } => {
                    khr::wayland_surface::Instance::new(&instance.entry, &instance.raw).create_wayland_surface(
                        &vk::WaylandSurfaceCreateInfoKHR::default().display(display).surface(surface),
                        None,
                    )
                }
            }
        }?;
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        let wanted = Settings { size: [1, 1], pacing: 1, transparent: false };
        let presents_at_once = matches!(window, Window::Wayland { .. });
        let swapchain = Self { device: device.clone(), functions, surface, presents_at_once, wanted, chain: None };
        let adapter = device.adapter;
        // SAFETY: the surface and the device come from one instance.
        let is_supported = unsafe {
            swapchain.functions.get_physical_device_surface_support(adapter.handle, adapter.queue_family, surface)
        }?;
        if !is_supported || !swapchain.capabilities()?.supported_usage_flags.contains(vk::ImageUsageFlags::TRANSFER_DST)
        {
            return Err(UNSUPPORTED);
        }
        swapchain.format()?;
        Ok(swapchain)
    }

    /// 0 does not wait for the display, a positive interval does, and a negative one does unless the frame is late.
    pub fn set_interval(&mut self, interval: i32) {
        self.wanted.pacing = interval.signum();
    }

    /// Whether the compositor should blend the window by its alpha.
    pub fn set_transparent(&mut self, transparent: bool) {
        self.wanted.transparent = transparent;
    }

    /// The next image, or `None` if the window cannot show one now.
    pub(crate) fn acquire(&mut self, size: [u32; 2]) -> Result<Option<Frame>> {
        if self.device.is_lost() {
            return Err(Error::DeviceLost);
        }
        self.conclude()?;
        self.wanted.size = size;
        // The second try is on a new chain.
        for _ in 0..2 {
            if self.chain.as_ref().is_none_or(|chain| chain.is_stale || chain.settings != self.wanted) {
                match self.rebuild() {
                    // The window has changed again since it was asked for its size.
                    Err(OUT_OF_DATE) => continue,
                    outcome => outcome?,
                }
            }
            let Some(chain) = &mut self.chain else { break };
            let Some((semaphore, serial)) = chain.acquire_semaphores.front() else { break };
            self.device.wait(*serial, Duration::MAX)?;
            let (acquired, timeout) = (**semaphore, ACQUIRE_TIMEOUT.as_nanos() as u64);
            // SAFETY: the semaphore's last wait has finished.
            match self.device.attempt(|| unsafe {
                self.device.extensions.swapchain.acquire_next_image(chain.handle, timeout, acquired, vk::Fence::null())
            }) {
                Ok((index, is_suboptimal)) => {
                    chain.is_stale = is_suboptimal;
                    let (image, rendered) = &chain.images[index as usize];
                    let (rendered, outcome) = (**rendered, Arc::default());
                    let presentation = Presentation { chain: chain.handle, index, acquired, rendered, outcome };
                    return Ok(Some(Frame { image: image.clone(), presentation }));
                }
                Err(OUT_OF_DATE) => chain.is_stale = true,
                Err(TIMEOUT | NOT_READY) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    /// Sets off batch `serial`, which has been handed over with `presentation`.
    pub(crate) fn present(&mut self, presentation: Presentation, serial: u64) -> Result<()> {
        let Some(chain) = &mut self.chain else { return Ok(()) };
        if let Some((semaphore, _)) = chain.acquire_semaphores.pop_front() {
            chain.acquire_semaphores.push_back((semaphore, serial));
        }
        chain.pending = Some((presentation, serial));
        if self.presents_at_once || !self.device.wake_thread() { self.conclude() } else { Ok(()) }
    }

    /// Returns once no other thread will use the chain, and tells how the last presentation went.
    fn conclude(&mut self) -> Result<()> {
        let Some(chain) = &mut self.chain else { return Ok(()) };
        let Some((presentation, serial)) = chain.pending.take() else { return Ok(()) };
        let submitted = self.device.submit_through(serial).inspect_err(|_| self.device.cancel(serial));
        let outcome = presentation.outcome.get().copied();
        // After a failure the image may still be ours, and only a new chain gives it back.
        chain.is_stale |= outcome != Some(Ok(false));
        match outcome {
            None | Some(Ok(_) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR)) => submitted,
            Some(Err(error)) => Err(error.into()),
        }
    }

    /// Gives up an acquired image that will not be presented.
    pub(crate) fn abandon(&mut self) {
        self.chain.iter_mut().for_each(|chain| chain.is_stale = true);
    }

    fn capabilities(&self) -> Result<vk::SurfaceCapabilitiesKHR> {
        // SAFETY: the surface is alive, and the device supports it.
        self.device.attempt(|| unsafe {
            self.functions.get_physical_device_surface_capabilities(self.device.adapter.handle, self.surface)
        })
    }

    fn format(&self) -> Result<Format> {
        // SAFETY: the surface is alive, and the device supports it.
        let offered = self.device.attempt(|| unsafe {
            self.functions.get_physical_device_surface_formats(self.device.adapter.handle, self.surface)
        })?;
        let is_usable = |format: &Format| {
            let wanted =
                vk::SurfaceFormatKHR { format: image_format(*format), color_space: vk::ColorSpaceKHR::SRGB_NONLINEAR };
            offered.contains(&wanted) && self.device.format_support(*format).contains(FormatSupport::RENDER)
        };
        FORMATS.into_iter().find(is_usable).ok_or(Error::Unsupported("any of the window's formats"))
    }

    fn present_mode(&self) -> Result<vk::PresentModeKHR> {
        use vk::PresentModeKHR as Mode;
        // SAFETY: the surface is alive, and the device supports it.
        let offered = self.device.attempt(|| unsafe {
            self.functions.get_physical_device_surface_present_modes(self.device.adapter.handle, self.surface)
        })?;
        let preferred: &[Mode] = match self.wanted.pacing {
            0 => &[Mode::IMMEDIATE, Mode::MAILBOX],
            ..0 => &[Mode::FIFO_RELAXED],
            _ => &[],
        };
        Ok(preferred.iter().copied().find(|mode| offered.contains(mode)).unwrap_or(Mode::FIFO))
    }

    fn composite_alpha(&self, offered: vk::CompositeAlphaFlagsKHR) -> vk::CompositeAlphaFlagsKHR {
        use vk::CompositeAlphaFlagsKHR as Alpha;
        let first = if self.wanted.transparent { Alpha::PRE_MULTIPLIED } else { Alpha::OPAQUE };
        let choices = [first, Alpha::INHERIT, Alpha::OPAQUE, Alpha::PRE_MULTIPLIED];
        choices.into_iter().find(|&alpha| offered.contains(alpha)).unwrap_or(Alpha::POST_MULTIPLIED)
    }

    /// Leaves no chain if the window has no area.
    fn rebuild(&mut self) -> Result<()> {
        self.destroy_chain();
        let capabilities = self.capabilities()?;
        let (smallest, largest) = (capabilities.min_image_extent, capabilities.max_image_extent);
        let mut extent = capabilities.current_extent;
        if extent.width == u32::MAX {
            extent.width = self.wanted.size[0].max(smallest.width).min(largest.width);
            extent.height = self.wanted.size[1].max(smallest.height).min(largest.height);
        }
        if extent.width == 0 || extent.height == 0 {
            return Ok(());
        }
        let most_images = if capabilities.max_image_count == 0 { u32::MAX } else { capabilities.max_image_count };
        let identity = vk::SurfaceTransformFlagsKHR::IDENTITY;
        let format = self.format()?;
        let usage = vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_DST;
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count(capabilities.min_image_count.max(3).min(most_images))
            .image_format(image_format(format))
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(usage)
            .pre_transform(if capabilities.supported_transforms.contains(identity) {
                identity
            } else {
                capabilities.current_transform
            })
            .composite_alpha(self.composite_alpha(capabilities.supported_composite_alpha))
            .present_mode(self.present_mode()?)
            .clipped(true);
        let device = &self.device;
        // SAFETY: every value is one that the surface offers, and it has no other swapchain.
        let handle = device.attempt(|| unsafe { device.extensions.swapchain.create_swapchain(&info, None) })?;
        // It counts as stale until it is complete.
        let (images, acquire_semaphores) = Default::default();
        let chain = self.chain.insert(Chain {
            handle,
            settings: self.wanted,
            is_stale: true,
            images,
            acquire_semaphores,
            pending: None,
        });
        // SAFETY: the default structure is valid.
        let semaphore = || unsafe { Owned::<vk::Semaphore>::new(device, &Default::default()) };
        let description = ImageDescription::flat(format, extent.width, extent.height);
        // SAFETY: the swapchain is alive.
        for image in device.attempt(|| unsafe { device.extensions.swapchain.get_swapchain_images(handle) })? {
            chain.images.push((Image::wrap(device, image, Box::new(()), &description, usage), semaphore()?));
            chain.acquire_semaphores.push_back((semaphore()?, 0));
        }
        chain.is_stale = false;
        Ok(())
    }

    fn destroy_chain(&mut self) {
        // A failure of the last frame no longer matters.
        let _ = self.conclude();
        let Some(chain) = self.chain.take() else { return };
        // Vulkan 1.1 has no fence for a presentation, so the whole queue has to drain. A lost device uses nothing.
        let _ = self.device.wait_until_idle();
        // SAFETY: the queue is locked.
        let _ =
            self.device.attempt(|| self.device.with_queue(|queue| unsafe { self.device.raw.queue_wait_idle(queue) }));
        let handle = chain.handle;
        drop(chain);
        // SAFETY: nothing uses the swapchain's images any more.
        unsafe { self.device.extensions.swapchain.destroy_swapchain(handle, None) };
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        if is_forked() {
            return;
        }

        self.destroy_chain();
        // SAFETY: the surface has no swapchain left.
        unsafe { self.functions.destroy_surface(self.surface, None) };
    }
}
