//! The one error type.

use ash::vk;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// No usable device. The text says what to do about it.
    #[error("{0}")]
    NoDriver(String),
    #[error("out of memory")]
    OutOfMemory,
    #[error("the Vulkan device was lost")]
    DeviceLost,
    #[error("the window is gone")]
    SurfaceLost,
    #[error("the Vulkan device does not support {0}")]
    Unsupported(&'static str),
    /// The caller broke a rule of this crate; nothing was done.
    #[error("invalid use of the back end: {0}")]
    Invalid(&'static str),
    /// Any other `VkResult`.
    #[error("the Vulkan driver failed with {:?}", vk::Result::from_raw(*.0))]
    Driver(i32),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<vk::Result> for Error {
    fn from(result: vk::Result) -> Self {
        match result {
            vk::Result::ERROR_OUT_OF_HOST_MEMORY
            | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
            | vk::Result::ERROR_OUT_OF_POOL_MEMORY
            | vk::Result::ERROR_FRAGMENTED_POOL
            | vk::Result::ERROR_TOO_MANY_OBJECTS
            | vk::Result::ERROR_MEMORY_MAP_FAILED => Self::OutOfMemory,
            vk::Result::ERROR_DEVICE_LOST => Self::DeviceLost,
            vk::Result::ERROR_SURFACE_LOST_KHR => Self::SurfaceLost,
            other => Self::Driver(other.as_raw()),
        }
    }
}

/// Fails with [`Error::Invalid`] unless `condition` holds.
pub(crate) fn require(condition: bool, problem: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Invalid(problem)) }
}
