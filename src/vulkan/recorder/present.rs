//! Showing a frame: through a swapchain, or by handing its pixels to the window system.

use tachylite_format::Format;

use super::Recorder;
use crate::batch::{ImageRegion, Step, Transfer};
use crate::error::require;
use crate::resource::BufferUse;
use crate::swapchain::Frame;
use crate::{Aspects, Attachment, Blit, Buffer, Features, Fence, Image, ImageDescription, Result, Swapchain};

impl Recorder {
    /// Shows `image` in the swapchain's window, from the top left corner. A hidden window is skipped.
    pub fn present(&mut self, swapchain: &mut Swapchain, image: &Image) -> Result<()> {
        // The frame's own work should not wait for the window's image.
        self.submit()?;
        let ImageDescription { width, height, .. } = *image.description();
        if let Some(Frame { image: target, presentation }) = swapchain.acquire([width, height])? {
            // The image is presented whatever happens, since there is no other way to give it back.
            self.batch.steps.push(Step::Acquire(target.clone()));
            self.batch.presentation = Some(presentation.clone());
            let copied = self.blit_flipped(image, &target);
            self.end_pass();
            self.batch.steps.push(Step::Release(target));
            if let Err(error) = self.hand_over() {
                // The semaphores go with the chain, so the batch must not be tried again.
                self.batch.clear();
                swapchain.abandon();
                return Err(error);
            }
            swapchain.present(presentation, self.pace.last_serial)?;
            copied?;
        }
        self.end_frame()
    }

    /// Writes `image` to `buffer`, top row first, as tightly packed B, G, R, A bytes. This submits, and the bytes are
    /// there once the fence is reached.
    pub fn read_frame(&mut self, image: &Image, buffer: &Buffer) -> Result<Fence> {
        let ImageDescription { width, height, .. } = *image.description();
        let flipped = self.scratch_image(&ImageDescription::flat(Format::B8G8R8A8Unorm, width, height))?;
        self.blit_flipped(image, &flipped)?;
        self.read_frame_as_stored(&flipped, buffer)
    }

    /// Whether it is faster to read `image` as stored, and flip it on the host.
    ///
    /// A CPU device would flip between two frames, while the host can do it beside the next one.
    pub fn leaves_flipping_to_host(&self, image: &Image) -> bool {
        is_plain_bgra(image) && self.device.has(Features::SOFTWARE_TUNING)
    }

    /// Like `read_frame`, but bottom row first, for an image that needs no conversion.
    pub fn read_frame_as_stored(&mut self, image: &Image, buffer: &Buffer) -> Result<Fence> {
        require(is_plain_bgra(image), "a frame that is read as stored must be BGRA with one sample")?;
        let ImageDescription { width, height, .. } = *image.description();
        let size = buffer.range(0, u64::from(width) * u64::from(height) * 4)?.end;
        self.end_pass();
        let region = crate::Region { level: 0, offset: [0; 3], size: [width, height, 1] };
        let source = ImageRegion::new(image, region, Aspects::COLOR);
        self.transfer(Transfer::Download { source, destination: BufferUse::write(buffer, size), offset: 0 });
        let fence = self.fence()?;
        self.end_frame().map(|()| fence)
    }

    /// Copies the stored values, with no sRGB conversion, so that the top rows of the two images meet.
    fn blit_flipped(&mut self, source: &Image, destination: &Image) -> Result<()> {
        let source = Attachment { format: source.description().format.to_linear(), ..Attachment::new(source, 0, 0) };
        let destination = Attachment::new(destination, 0, 0);
        let whole = Blit::whole(&source, &destination);
        let [_, _, width, height] = whole.source_corners;
        self.blit(&Blit { destination_corners: [0, height, width, 0], ..whole })
    }
}

fn is_plain_bgra(image: &Image) -> bool {
    let ImageDescription { format, samples, .. } = *image.description();
    format.to_linear() == Format::B8G8R8A8Unorm && samples == 1
}
