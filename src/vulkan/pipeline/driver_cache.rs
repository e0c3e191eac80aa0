//! The driver's cache of compiled pipelines, whose bytes a caller can keep between runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ash::vk;
use parking_lot::RwLock;

use crate::device::Owned;
use crate::{Device, Result};

#[derive(Default)]
pub(super) struct DriverCache {
    /// A cache only grows, so there is none unless somebody means to save it.
    handle: RwLock<Option<Owned<vk::PipelineCache>>>,
    pipelines_created: AtomicU64,
}

impl Device {
    /// Starts caching pipelines, and adds what `pipeline_cache_data` returned in an earlier run. Empty data and that
    /// of another driver are ignored, but drivers trust the rest, so check that it is intact.
    pub fn merge_pipeline_cache(self: &Arc<Self>, bytes: &[u8]) {
        let bytes = if self.made_cache_data(bytes) { bytes } else { &[] };
        // SAFETY: the data is empty, or this driver's own.
        let loaded = unsafe { Owned::new(self, &vk::PipelineCacheCreateInfo::default().initial_data(bytes)) };
        let merged = loaded.and_then(|loaded| match &mut *self.caches.driver.handle.write() {
            // SAFETY: the lock keeps everybody else from the cache.
            Some(cache) => Ok(unsafe { self.raw.merge_pipeline_caches(**cache, &[*loaded]) }?),
            none => {
                *none = Some(loaded);
                Ok(())
            }
        });
        if let Err(error) = merged {
            log::info!("cached pipelines were not loaded: {error}");
        }
    }

    /// Empty until `merge_pipeline_cache` has been called.
    pub fn pipeline_cache_data(&self) -> Result<Vec<u8>> {
        match &*self.caches.driver.handle.write() {
            // SAFETY: the cache is alive, and the lock keeps it from growing between the two calls that this makes.
            Some(cache) => Ok(unsafe { self.raw.get_pipeline_cache_data(**cache) }?),
            None => Ok(Vec::new()),
        }
    }

    /// How many pipelines all contexts have created.
    pub fn pipelines_created(&self) -> u64 {
        self.caches.driver.pipelines_created.load(Ordering::Relaxed)
    }

    /// Looks at `VkPipelineCacheHeaderVersionOne`.
    fn made_cache_data(&self, bytes: &[u8]) -> bool {
        let info = self.info();
        let words = [1, info.vendor_id, info.device_id].map(u32::to_le_bytes);
        bytes.get(4..16) == Some(words.as_flattened()) && bytes.get(16..32) == Some(&info.pipeline_cache_uuid)
    }

    /// # Safety
    /// `info` must meet Vulkan's rules for this device.
    pub(super) unsafe fn create_pipeline(&self, info: vk::GraphicsPipelineCreateInfo) -> Result<vk::Pipeline> {
        let cache = self.caches.driver.handle.read();
        let handle = cache.as_deref().copied().unwrap_or_default();
        let pipelines = self.attempt(|| {
            // SAFETY: the caller's promise.
            unsafe { self.raw.create_graphics_pipelines(handle, &[info], None) }.map_err(|(_, error)| error)
        })?;
        self.caches.driver.pipelines_created.fetch_add(1, Ordering::Relaxed);
        Ok(pipelines[0])
    }
}
