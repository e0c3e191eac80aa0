//! Makes chosen allocations fail, in this crate's tests. In any other build it is nothing.

#[cfg(test)]
thread_local! {
    /// The checks, counted from the next one, that fail on this thread.
    pub(crate) static FAILING: std::cell::Cell<(u32, u32)> = const { std::cell::Cell::new((0, 0)) };
}

/// Comes before each Vulkan call that can run out of memory.
#[inline]
pub(crate) fn check() -> ash::prelude::VkResult<()> {
    #[cfg(test)]
    {
        let (start, end) = FAILING.get();
        FAILING.set((start.saturating_sub(1), end.saturating_sub(1)));
        if start == 0 && end > 0 {
            return Err(ash::vk::Result::ERROR_OUT_OF_DEVICE_MEMORY);
        }
    }
    Ok(())
}
