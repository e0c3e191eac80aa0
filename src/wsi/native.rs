//! What a drawable stands for outside GL, and how its frames get there.

use std::sync::Arc;

use tachylite_vulkan::{Aspects, Image, Recorder};

use crate::output::Output;
use crate::x11::{Display, Visual};
use crate::{Config, Error, Result, wayland};

/// Takes a frame's BGRA rows, bottom row first.
pub type FrameSink = Box<dyn Fn(&[u8]) + Send + Sync>;

pub(crate) enum Native {
    Nothing,
    Memory(FrameSink),
    X11Window(X11Drawable),
    X11Pixmap(X11Drawable),
    Wayland(wayland::Window),
}

pub(crate) struct X11Drawable {
    pub display: Arc<Display>,
    pub id: u32,
    pub visual: Visual,
}

impl Native {
    pub fn is_window(&self) -> bool {
        matches!(self, Self::X11Window(_) | Self::Wayland(_))
    }

    /// `None` for what cannot change its size.
    pub fn window_size(&self) -> Result<Option<[u32; 2]>> {
        match self {
            Self::X11Window(window) => {
                window.display.geometry(window.id).map(|found| Some([found.width, found.height]))
            }
            Self::Wayland(window) => window.size().map(Some),
            _ => Ok(None),
        }
    }

    /// `output` is made at the first frame.
    pub fn show(
        &self,
        output: &mut Option<Output>,
        config: &Config,
        recorder: &mut Recorder,
        image: &Image,
        mut interval: i32,
    ) -> Result<()> {
        match self {
            Self::Nothing => {}
            Self::Memory(sink) => sink(&recorder.read_image(image, &image.whole_level(0), Aspects::COLOR)?),
            Self::X11Window(target) | Self::X11Pixmap(target) => target.display.flush(),
            Self::Wayland(window) => {
                // The device draws while we wait.
                recorder.flush()?;
                window.prepare_frame([image.description().width, image.description().height], interval != 0)?;
                interval = 0;
            }
        }
        if output.is_none() {
            *output = self.new_output(config, recorder)?;
        }
        match output {
            Some(output) => output.present(recorder, image, interval),
            None => Ok(recorder.flush()?),
        }
    }

    fn new_output(&self, config: &Config, recorder: &Recorder) -> Result<Option<Output>> {
        let device = recorder.device();
        Ok(Some(match self {
            Self::Nothing | Self::Memory(_) => return Ok(None),
            Self::X11Window(window) => {
                // The window is probably being mapped just now, and what comes before that is lost.
                window.display.synchronize();
                Output::for_x11_window(device, &window.display, window.id, window.visual)?
            }
            Self::X11Pixmap(pixmap) => Output::copying(device, &pixmap.display, pixmap.id, pixmap.visual)?,
            Self::Wayland(window) => Output::for_wayland(device, window, config.has_alpha())?,
        }))
    }
}

impl X11Drawable {
    /// The window, and its size.
    pub fn window(display: &Arc<Display>, id: u32) -> Result<(Self, [u32; 2])> {
        let visual = display.window_visual(id)?;
        let geometry = display.geometry(id)?;
        let visual = display.screens()[geometry.screen].visual(visual);
        let visual = visual.ok_or(Error::Mismatch("the window's visual is neither TrueColor nor DirectColor"))?;
        Ok((Self { display: display.clone(), id, visual }, [geometry.width, geometry.height]))
    }

    /// The pixmap, and its size.
    pub fn pixmap(display: &Arc<Display>, id: u32) -> Result<(Self, [u32; 2])> {
        let geometry = display.geometry(id)?;
        if display.window_visual(id).is_ok() {
            return Err(Error::UnknownResource);
        }
        let visual = display.screens()[geometry.screen].visual_of_depth(geometry.depth);
        let visual = visual.ok_or(Error::Mismatch("no visual has the pixmap's depth"))?;
        Ok((Self { display: display.clone(), id, visual }, [geometry.width, geometry.height]))
    }
}
