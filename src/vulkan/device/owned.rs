//! Vulkan objects that are destroyed on drop.

use std::ops::Deref;
use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;

use super::{Device, free_objects};
use crate::Result;

/// A kind of Vulkan object that a device makes from one structure.
pub(crate) trait Object: Copy {
    type Info<'a>;

    /// # Safety
    /// `info` must meet Vulkan's rules for this device.
    unsafe fn create(device: &ash::Device, info: &Self::Info<'_>) -> VkResult<Self>;

    /// # Safety
    /// The object must belong to the device, and nothing may still use it.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($object:ident: $info:ident, $create:ident, $destroy:ident;)*) => {$(
        impl Object for vk::$object {
            type Info<'a> = vk::$info<'a>;

            unsafe fn create(device: &ash::Device, info: &Self::Info<'_>) -> VkResult<Self> {
                // SAFETY: the caller's promise.
                unsafe { device.$create(info, None) }
            }

            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer: BufferCreateInfo, create_buffer, destroy_buffer;
    BufferView: BufferViewCreateInfo, create_buffer_view, destroy_buffer_view;
    CommandPool: CommandPoolCreateInfo, create_command_pool, destroy_command_pool;
    DescriptorPool: DescriptorPoolCreateInfo, create_descriptor_pool, destroy_descriptor_pool;
    DescriptorSetLayout: DescriptorSetLayoutCreateInfo, create_descriptor_set_layout, destroy_descriptor_set_layout;
    DeviceMemory: MemoryAllocateInfo, allocate_memory, free_memory;
    Fence: FenceCreateInfo, create_fence, destroy_fence;
    Framebuffer: FramebufferCreateInfo, create_framebuffer, destroy_framebuffer;
    Image: ImageCreateInfo, create_image, destroy_image;
    ImageView: ImageViewCreateInfo, create_image_view, destroy_image_view;
    PipelineCache: PipelineCacheCreateInfo, create_pipeline_cache, destroy_pipeline_cache;
    PipelineLayout: PipelineLayoutCreateInfo, create_pipeline_layout, destroy_pipeline_layout;
    QueryPool: QueryPoolCreateInfo, create_query_pool, destroy_query_pool;
    RenderPass: RenderPassCreateInfo, create_render_pass, destroy_render_pass;
    Sampler: SamplerCreateInfo, create_sampler, destroy_sampler;
    Semaphore: SemaphoreCreateInfo, create_semaphore, destroy_semaphore;
    ShaderModule: ShaderModuleCreateInfo, create_shader_module, destroy_shader_module;
}

/// Owns a Vulkan object. Whoever records a use of it must keep it in the batch.
pub(crate) struct Owned<T: Object> {
    device: Arc<Device>,
    handle: T,
}

impl<T: Object> Owned<T> {
    /// # Safety
    /// `info` must meet Vulkan's rules for this device.
    pub unsafe fn new(device: &Arc<Device>, info: &T::Info<'_>) -> Result<Self> {
        // SAFETY: the caller's promise.
        let handle = device.attempt(|| unsafe { T::create(&device.raw, info) })?;
        Ok(Self { device: device.clone(), handle })
    }
}

impl<T: Object> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.handle
    }
}

impl<T: Object> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: batches keep what they use, so the device has finished with the object.
        free_objects(|| unsafe { self.handle.destroy(&self.device.raw) });
    }
}
