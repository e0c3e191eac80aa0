//! The Vulkan back end: device, memory, pipelines, commands and retirement.
