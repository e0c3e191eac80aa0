//! Sync objects (GL 4.6 §4.1).
//!
//! A `GLsync` is a name in the share group and never an address, so a stale or made-up one is merely an error.

use std::time::Duration;

use tachylite_vulkan::Fence;

use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::{Bitfield, ClientMut, Context, Enum, GlError, Name, Result};

impl Context {
    pub fn fence_sync(&mut self, condition: Enum, flags: Bitfield) -> Result<usize> {
        one_of("condition", condition, &[SYNC_GPU_COMMANDS_COMPLETE])?;
        check_flags(flags, 0)?;
        let fence = self.recorder.fence()?;
        let mut syncs = self.shared.syncs.lock();
        let name = syncs.reserve();
        syncs.get_or_insert_with(name, || fence);
        Ok(name as usize)
    }

    pub fn is_sync(&mut self, sync: usize) -> Result<bool> {
        Ok(self.sync_fence(sync).is_ok())
    }

    /// A thread that waits holds the fence, so its wait goes on.
    pub fn delete_sync(&mut self, sync: usize) -> Result<()> {
        if sync != 0 {
            self.sync_fence(sync)?;
            self.shared.syncs.lock().remove(sync as Name);
        }
        Ok(())
    }

    /// Making a fence has already flushed.
    pub fn client_wait_sync(&mut self, sync: usize, flags: Bitfield, timeout: u64) -> Result<Enum> {
        let fence = self.sync_fence(sync)?;
        check_flags(flags, SYNC_FLUSH_COMMANDS_BIT)?;
        Ok(if fence.wait(Duration::ZERO)? {
            ALREADY_SIGNALED
        } else if timeout != 0 && fence.wait(Duration::from_nanos(timeout))? {
            CONDITION_SATISFIED
        } else {
            TIMEOUT_EXPIRED
        })
    }

    /// The fence is already in the one queue, ahead of whatever comes now.
    pub fn wait_sync(&mut self, sync: usize, flags: Bitfield, timeout: u64) -> Result<()> {
        self.sync_fence(sync)?;
        check_flags(flags, 0)?;
        if timeout == u64::MAX { Ok(()) } else { Err(GlError::invalid_value("timeout", "is not GL_TIMEOUT_IGNORED")) }
    }

    pub fn get_sync(
        &mut self,
        sync: usize,
        pname: Enum,
        capacity: i32,
        length: ClientMut<i32>,
        values: ClientMut<i32>,
    ) -> Result<()> {
        if self.is_lost() {
            values.write(0, &[SIGNALED as i32][..usize::from(pname == SYNC_STATUS && capacity > 0)])?;
            return Err(self.refusal());
        }
        let fence = self.sync_fence(sync)?;
        let value = match pname {
            OBJECT_TYPE => SYNC_FENCE,
            SYNC_CONDITION => SYNC_GPU_COMMANDS_COMPLETE,
            SYNC_FLAGS => 0,
            SYNC_STATUS if fence.wait(Duration::ZERO)? => SIGNALED,
            SYNC_STATUS => UNSIGNALED,
            _ => return Err(GlError::invalid_enum("pname", pname)),
        };
        let count = non_negative::<usize>("bufSize", capacity)?.min(1);
        values.write(0, &[value as i32][..count])?;
        length.write_optional(count as i32)
    }

    fn sync_fence(&self, sync: usize) -> Result<Fence> {
        let fence = Name::try_from(sync).ok().and_then(|name| self.shared.syncs.lock().get(name).cloned());
        fence.ok_or_else(|| GlError::invalid_value("sync", "is not a sync object"))
    }
}

fn check_flags(flags: Bitfield, allowed: Bitfield) -> Result<()> {
    if flags & !allowed == 0 { Ok(()) } else { Err(GlError::invalid_value("flags", "has an unknown bit")) }
}
