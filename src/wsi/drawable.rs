//! A window, pixmap or pbuffer: its images, its size, and showing it.
//!
//! A swap copies the back buffer to the screen, so the back buffer keeps its image and its contents, which old
//! programs rely on. A double-buffered drawable has no front image until a program uses one. A window's size is asked
//! for lazily, at the first use after a swap, by when the program has seen the same events as we have.

use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, Ordering};

use parking_lot::Mutex;
use tachylite_vulkan::{Device, Image, Recorder};

use crate::hud::Hud;
use crate::images::{self, Images, Mipmaps, Role};
use crate::native::{FrameSink, Native, X11Drawable};
use crate::output::Output;
use crate::x11::Display;
use crate::{Config, Error, Result, wayland};

/// A window that is new or resized is still settling, so programs are asked for whole frames at first, as they are
/// by a swapchain of three images. A recording of partial frames depends on those to replay elsewhere.
const SETTLING_SWAPS: u32 = 3;

pub struct Drawable {
    config: Config,
    device: Arc<Device>,
    /// Declared first, since its output must go before the window does.
    state: Mutex<State>,
    native: Native,
    generation: AtomicU64,
    /// The window system may have changed the size of a window, or the pixels of a pixmap.
    stale: AtomicBool,
    swap_interval: AtomicI32,
}

struct State {
    images: Images,
    mipmaps: Mipmaps,
    hud: Option<Hud>,
    /// Made at the first frame.
    output: Option<Output>,
    /// How often the back buffer has been shown at its present size.
    swaps: u32,
    last_viewport: [u32; 2],
}

impl Drawable {
    fn new(device: &Arc<Device>, config: Config, native: Native, size: [u32; 2]) -> Self {
        let images = Images::new(size.map(|length| length.min(Self::largest_size(device))));
        let hud = Hud::if_wanted().filter(|_| native.is_window());
        Self {
            config,
            device: device.clone(),
            native,
            state: Mutex::new(State {
                images,
                mipmaps: Mipmaps::default(),
                hud,
                output: None,
                swaps: 0,
                last_viewport: [0; 2],
            }),
            generation: AtomicU64::new(0),
            stale: AtomicBool::new(true),
            swap_interval: AtomicI32::new(1),
        }
    }

    /// The greatest width or height. X has 16 bits for each, with a sign.
    pub fn largest_size(device: &Device) -> u32 {
        device.limits().framebuffer_size.min(device.limits().image_size_2d).min(i16::MAX as u32)
    }

    /// A drawable that is never shown.
    pub fn off_screen(device: &Arc<Device>, config: Config, size: [u32; 2]) -> Result<Self> {
        Self::of_exact_size(device, config, Native::Nothing, size)
    }

    /// A drawable that is shown by handing its pixels to `sink`.
    pub fn in_memory(device: &Arc<Device>, config: Config, size: [u32; 2], sink: FrameSink) -> Result<Self> {
        Self::of_exact_size(device, config, Native::Memory(sink), size)
    }

    fn of_exact_size(device: &Arc<Device>, config: Config, native: Native, size: [u32; 2]) -> Result<Self> {
        if size.iter().any(|&length| length > Self::largest_size(device)) {
            return Err(Error::Device(tachylite_vulkan::Error::OutOfMemory));
        }
        Ok(Self::new(device, config, native, size))
    }

    /// # Safety
    /// `window` is a `wl_egl_window` on `display`.
    pub unsafe fn wayland_window(
        device: &Arc<Device>,
        config: Config,
        display: &Arc<wayland::Display>,
        window: NonNull<c_void>,
    ) -> Result<Self> {
        // SAFETY: passed on to the caller.
        let window = unsafe { wayland::Window::new(display, window) }?;
        let size = window.size()?;
        Ok(Self::new(device, config, Native::Wayland(window), size))
    }

    /// Frames are converted to the window's own visual, so it need not be the config's.
    pub fn x11_window(device: &Arc<Device>, config: Config, display: &Arc<Display>, id: u32) -> Result<Self> {
        let (window, size) = X11Drawable::window(display, id)?;
        Ok(Self::new(device, config, Native::X11Window(window), size))
    }

    pub fn x11_pixmap(device: &Arc<Device>, config: Config, display: &Arc<Display>, id: u32) -> Result<Self> {
        let (pixmap, size) = X11Drawable::pixmap(display, id)?;
        Ok(Self::new(device, config, Native::X11Pixmap(pixmap), size))
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    /// Changes whenever the size or an image may have.
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }

    /// Has the next use ask the window system for a window's size, or a pixmap's pixels.
    pub fn invalidate(&self) {
        if !matches!(self.native, Native::Nothing | Native::Memory(_)) {
            self.stale.store(true, Ordering::Release);
            self.generation.fetch_add(1, Ordering::AcqRel);
        }
    }

    /// A new viewport that is not the window's size suggests that the window has a new size.
    pub fn viewport_changed(&self, size: [u32; 2]) {
        let mut state = self.state.lock();
        let is_news = std::mem::replace(&mut state.last_viewport, size) != size && size != state.images.size();
        if is_news && self.native.is_window() {
            self.invalidate();
        }
    }

    pub fn swap_interval(&self) -> i32 {
        self.swap_interval.load(Ordering::Relaxed)
    }

    /// 0 does not wait for the display's refresh; a negative interval waits unless the frame is late.
    pub fn set_swap_interval(&self, interval: i32) {
        self.swap_interval.store(interval, Ordering::Relaxed);
    }

    /// The size as the window system has it now. It fails for a window that is gone.
    pub fn query_size(&self) -> Result<[u32; 2]> {
        let known = {
            let state = self.state.lock();
            state.mipmaps.base_size().unwrap_or(state.images.size())
        };
        let size = self.window_size()?.unwrap_or(known);
        if size != known {
            self.invalidate();
        }
        Ok(size)
    }

    /// How many swaps ago the back buffer's contents were shown, or 0 if they are undefined. A program that has asked
    /// for them to be preserved is told so from the first swap on.
    pub fn buffer_age(&self, is_preserved: bool) -> u32 {
        let size = self.query_size().ok();
        let state = self.state.lock();
        // The program is about to rely on the answer, so the size must not change before it has drawn.
        let unchanged = size == Some(state.images.size());
        if unchanged && self.native.is_window() {
            self.stale.store(false, Ordering::Release);
        }
        u32::from(unchanged && state.swaps >= if is_preserved { 1 } else { SETTLING_SWAPS })
    }

    fn window_size(&self) -> Result<Option<[u32; 2]>> {
        Ok(self.native.window_size()?.map(|size| size.map(|length| length.min(Self::largest_size(&self.device)))))
    }

    /// Catches up with the window system, and returns the size. A window that is gone keeps its last size.
    pub fn refresh(&self, recorder: &mut Recorder) -> Result<[u32; 2]> {
        let mut state = self.state.lock();
        if self.stale.swap(false, Ordering::AcqRel) {
            if let Some(size) = self.window_size().ok().flatten().filter(|size| *size != state.images.size()) {
                state.images.resize(size, &self.config, recorder)?;
                state.swaps = 0;
                self.generation.fetch_add(1, Ordering::AcqRel);
            }
            if let Native::X11Pixmap(pixmap) = &self.native {
                state.output.as_mut().map_or(Ok(()), Output::finish)?;
                if let Ok(pixels) = pixmap.display.get_pixels(pixmap.id, pixmap.visual, state.images.size()) {
                    let front = state.images.get(Role::Front, &self.config, recorder)?;
                    images::load(recorder, &pixels, &front)?;
                }
            }
        }
        Ok(state.images.size())
    }

    pub fn image(&self, role: Role, recorder: &mut Recorder) -> Result<Image> {
        let State { images, output, swaps, .. } = &mut *self.state.lock();
        let is_new = images.existing(role).is_none();
        let image = images.get(role, &self.config, recorder)?;
        if is_new && role == Role::Front && *swaps > 0 {
            match (output.as_mut().and_then(|output| output.last_frame(images.size())), images.existing(Role::Back)) {
                (Some(pixels), _) => images::load(recorder, pixels, &image)?,
                (None, Some(back)) => images::copy(recorder, back, &image)?,
                (None, None) => {}
            }
        }
        Ok(image)
    }

    /// Gives an off-screen drawable a set of images for each level of a texture.
    pub fn add_mipmaps(&self) {
        let mut state = self.state.lock();
        state.mipmaps = Mipmaps::new(state.images.size());
    }

    /// Has no effect on a drawable without mipmaps.
    pub fn draw_to_level(&self, level: usize) {
        let State { images, mipmaps, .. } = &mut *self.state.lock();
        mipmaps.lend(level, images);
        self.generation.fetch_add(1, Ordering::AcqRel);
    }

    /// The image of each level, the largest first. An empty drawable has none.
    pub fn levels(&self, role: Role, recorder: &Recorder) -> Result<Vec<Image>> {
        let State { images, mipmaps, .. } = &mut *self.state.lock();
        let levels = mipmaps.all(images).take_while(|images| !images.size().contains(&0));
        levels.map(|images| images.get(role, &self.config, recorder)).collect()
    }

    /// A pixmap or a single-buffered drawable has nothing to swap.
    pub fn can_swap(&self) -> bool {
        self.config.double_buffered && !matches!(self.native, Native::X11Pixmap(_))
    }

    /// Makes the back buffer's contents the front one's, and shows them.
    pub fn swap(&self, recorder: &mut Recorder) -> Result<()> {
        let mut state = self.state.lock();
        let back = state.images.get(Role::Back, &self.config, recorder)?;
        // The frame that is shown cannot stand in for the front buffer if there is none, or if it has figures on it.
        if matches!(self.native, Native::Nothing) || state.hud.is_some() {
            state.images.get(Role::Front, &self.config, recorder)?;
        }
        if let Some(front) = state.images.existing(Role::Front) {
            images::copy(recorder, &back, front)?;
        }
        state.swaps = state.swaps.saturating_add(1);
        self.show(&mut state, recorder, &back, self.swap_interval())
    }

    /// Shows what was drawn to the front buffer. With `wait`, returns once the window system has it.
    pub fn show_front(&self, recorder: &mut Recorder, wait: bool) -> Result<()> {
        // The window is about to go, and the driver may be half torn down.
        if !wait && self.native.is_window() && tachylite_vulkan::is_exiting() {
            return Ok(());
        }
        let mut state = self.state.lock();
        let Some(front) = state.images.existing(Role::Front).cloned() else { return Ok(()) };
        // A flush is no frame, and must not wait for a refresh.
        let interval = if self.config.double_buffered { self.swap_interval() } else { 0 };
        self.show(&mut state, recorder, &front, interval)?;
        drop(state);
        // Programs use a pixmap straight after glFlush.
        if wait || matches!(self.native, Native::X11Pixmap(_)) { self.finish_showing() } else { Ok(()) }
    }

    /// Waits until the window system has every frame, so that the program's next requests come after them.
    pub fn finish_showing(&self) -> Result<()> {
        self.state.lock().output.as_mut().map_or(Ok(()), Output::finish)
    }

    fn show(&self, state: &mut State, recorder: &mut Recorder, image: &Image, interval: i32) -> Result<()> {
        if self.native.is_window() {
            self.invalidate();
        }
        let State { output, hud, .. } = state;
        let mut show =
            |recorder: &mut Recorder, image: &Image| self.native.show(output, &self.config, recorder, image, interval);
        match hud {
            Some(hud) => hud.show_over(recorder, image, show),
            None => show(recorder, image),
        }
    }

    /// Copies the buffer that is being drawn to into a pixmap of the same size.
    pub fn copy_to_pixmap(&self, recorder: &mut Recorder, display: &Arc<Display>, id: u32) -> Result<()> {
        let (pixmap, size) = X11Drawable::pixmap(display, id)?;
        if size != self.refresh(recorder)? {
            return Err(Error::Mismatch("the pixmap's size is not the surface's"));
        }
        let image = self.image(if self.config.double_buffered { Role::Back } else { Role::Front }, recorder)?;
        let mut output = Output::copying(&self.device, display, id, pixmap.visual)?;
        output.present(recorder, &image, 0)?;
        output.finish()
    }
}
