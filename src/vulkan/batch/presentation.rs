//! Presenting a swapchain's image, right after the batch that fills it and on whichever thread submits that.

use std::sync::{Arc, OnceLock};

use ash::prelude::VkResult;
use ash::vk;

use crate::Device;

/// The swapchain must not be used or destroyed until the batch has been submitted or cancelled.
#[derive(Clone)]
pub(crate) struct Presentation {
    pub chain: vk::SwapchainKHR,
    pub index: u32,
    /// The batch waits for the first, and signals the second.
    pub acquired: vk::Semaphore,
    pub rendered: vk::Semaphore,
    /// True if the chain no longer suits the window.
    pub outcome: Arc<OnceLock<VkResult<bool>>>,
}

impl Presentation {
    /// # Safety
    /// The queue must be locked, and have just been given the batch.
    pub(super) unsafe fn present(&self, device: &Device, queue: vk::Queue) {
        let (semaphores, chains, indices) = ([self.rendered], [self.chain], [self.index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&semaphores).swapchains(&chains).image_indices(&indices);
        // SAFETY: the image was acquired, and the batch makes it ready.
        let outcome = unsafe { device.extensions.swapchain.queue_present(queue, &info) };
        if let Err(error @ vk::Result::ERROR_DEVICE_LOST) = outcome {
            device.lose(error);
        }
        self.outcome.get_or_init(|| outcome);
    }
}
