//! Shows a drawable to the front end as a surface.

use std::sync::Arc;

use tachylite_gl::{Surface, SurfaceBuffer, Visual};
use tachylite_vulkan::{Error, Image, Recorder, Result};
use tachylite_wsi::{Drawable, Role};

pub struct DrawableSurface(pub Arc<Drawable>);

impl Surface for DrawableSurface {
    fn visual(&self) -> Visual {
        let config = self.0.config();
        Visual {
            color_bits: config.color_bits,
            depth_bits: config.depth_bits,
            stencil_bits: config.stencil_bits,
            accumulation_bits: config.accumulation_bits(),
            samples: config.samples.into(),
            double_buffered: config.double_buffered,
        }
    }

    fn generation(&self) -> u64 {
        self.0.generation()
    }

    fn refresh(&self, recorder: &mut Recorder) -> Result<[u32; 2]> {
        self.0.refresh(recorder).map_err(device_error)
    }

    fn image(&self, buffer: SurfaceBuffer, recorder: &mut Recorder) -> Result<Image> {
        let role = match buffer {
            SurfaceBuffer::Front => Role::Front,
            SurfaceBuffer::Back => Role::Back,
            SurfaceBuffer::DepthStencil => Role::DepthStencil,
            SurfaceBuffer::Accumulation => Role::Accumulation,
        };
        self.0.image(role, recorder).map_err(device_error)
    }

    fn show_front(&self, recorder: &mut Recorder, wait: bool) -> Result<()> {
        match self.0.show_front(recorder, wait).map_err(device_error) {
            // GL has no error for a window that is gone.
            Err(Error::SurfaceLost) => Ok(()),
            outcome => outcome,
        }
    }

    fn viewport_changed(&self, size: [u32; 2]) {
        self.0.viewport_changed(size);
    }
}

pub fn device_error(error: tachylite_wsi::Error) -> Error {
    match error {
        tachylite_wsi::Error::Device(error) => error,
        other => {
            log::warn!("{other}");
            Error::SurfaceLost
        }
    }
}
