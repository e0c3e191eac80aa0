//! Vulkan's queries. One of those cannot leave its render pass, so a [`Query`] is the sum of many segments.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk;
use smallvec::SmallVec;

use crate::device::Owned;
use crate::resource::Reading;
use crate::{Device, Query, Result};

/// What the device counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counter {
    Samples,
    PrimitivesGenerated,
    PrimitivesWritten,
    Time,
}

const QUERY_TYPES: [vk::QueryType; 4] = [
    vk::QueryType::OCCLUSION,
    vk::QueryType::PRIMITIVES_GENERATED_EXT,
    vk::QueryType::TRANSFORM_FEEDBACK_STREAM_EXT,
    vk::QueryType::TIMESTAMP,
];

/// One Vulkan query, and where its result goes.
pub(crate) struct Segment {
    pub counter: Counter,
    pub stream: u32,
    pub flags: vk::QueryControlFlags,
    /// For the time at which an interval starts.
    pub subtract: bool,
    pub queries: SmallVec<[Query; 2]>,
}

/// A pool for each counter, as large as the largest batch needed.
#[derive(Default)]
pub(super) struct QueryPools {
    pools: [Option<(Owned<vk::QueryPool>, u32)>; QUERY_TYPES.len()],
    used: [u32; QUERY_TYPES.len()],
    places: Vec<(vk::QueryPool, u32)>,
}

impl QueryPools {
    /// Gives each segment a place.
    pub fn prepare(&mut self, device: &Arc<Device>, segments: &[Segment]) -> Result<()> {
        self.used = Default::default();
        self.places.clear();
        for segment in segments {
            self.places.push((vk::QueryPool::null(), self.used[segment.counter as usize]));
            self.used[segment.counter as usize] += 1;
        }
        for ((pool, needed), query_type) in self.pools.iter_mut().zip(self.used).zip(QUERY_TYPES) {
            if needed > pool.as_ref().map_or(0, |(_, capacity)| *capacity) {
                let capacity = needed.next_power_of_two().max(16);
                let info = vk::QueryPoolCreateInfo::default().query_type(query_type).query_count(capacity);
                // SAFETY: the recorder begins only the kinds of query that the device has.
                *pool = Some((unsafe { Owned::new(device, &info) }?, capacity));
            }
        }
        for ((handle, _), segment) in self.places.iter_mut().zip(segments) {
            *handle = self.pools[segment.counter as usize].as_ref().map_or(*handle, |(pool, _)| **pool);
        }
        Ok(())
    }

    /// # Safety
    /// `target` must be recording outside a render pass.
    pub unsafe fn reset(&self, device: &Device, target: vk::CommandBuffer) {
        for (pool, used) in self.pools.iter().zip(self.used) {
            if let (Some((pool, _)), 1..) = (pool, used) {
                // SAFETY: the pool has that many queries, and its last batch has finished.
                unsafe { device.raw.cmd_reset_query_pool(target, **pool, 0, used) };
            }
        }
    }

    pub fn place(&self, segment: u32) -> (vk::QueryPool, u32) {
        self.places[segment as usize]
    }

    /// Adds the results of a finished batch to its queries: all of them, or none if that fails.
    pub fn collect(&self, device: &Device, segments: &[Segment]) -> VkResult<()> {
        // A feedback query has two values, of which the first is the number of primitives written.
        let mut results = self.used.map(|used| vec![[0u64; 2]; used as usize]);
        for (pool, values) in self.pools.iter().zip(&mut results).filter(|(_, values)| !values.is_empty()) {
            let Some((pool, _)) = pool else { continue };
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WAIT;
            // SAFETY: the queries have ended, and there is room for their results.
            unsafe { device.raw.get_query_pool_results(**pool, 0, values, flags) }?;
        }
        for (segment, &(_, slot)) in segments.iter().zip(&self.places) {
            let [value, offered] = results[segment.counter as usize][slot as usize];
            let value = if segment.subtract { value.wrapping_neg() } else { value };
            for query in &segment.queries {
                query.add(if query.reading() == Reading::Offered { offered } else { value });
            }
        }
        Ok(())
    }
}
