//! The result of a query, summed over all the render passes and submissions that it spans.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Read it with `Recorder::query_result`.
#[derive(Clone)]
pub struct Query(Arc<QueryInner>);
compare_by_identity!(Query);

/// Which of a Vulkan query's values is summed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Count,
    /// The second value of a feedback query: the primitives that reached the stream, whether they fitted or not.
    Offered,
    Ticks,
}

struct QueryInner {
    sum: AtomicU64,
    /// The last submission that adds to the sum.
    serial: AtomicU64,
    reading: Reading,
    /// For a query with nothing to count: the earlier one whose result must come first.
    predecessor: Option<Query>,
}

impl Query {
    const UNSUBMITTED: u64 = u64::MAX;

    pub(crate) fn new(reading: Reading) -> Self {
        Self(Arc::new(QueryInner { sum: AtomicU64::new(0), serial: AtomicU64::new(0), reading, predecessor: None }))
    }

    /// A count of zero that is ready when this query is.
    pub(crate) fn empty_successor(&self) -> Self {
        let (reading, predecessor) = (Reading::Count, Some(self.clone()));
        Self(Arc::new(QueryInner { sum: AtomicU64::new(0), serial: AtomicU64::new(0), reading, predecessor }))
    }

    pub(crate) fn reading(&self) -> Reading {
        self.0.reading
    }

    /// Adds with wrapping, so that adding a negated value subtracts.
    pub(crate) fn add(&self, value: u64) {
        self.0.sum.fetch_add(value, Ordering::Relaxed);
    }

    pub(crate) fn sum(&self) -> u64 {
        self.0.sum.load(Ordering::Relaxed)
    }

    /// The submission to wait for, or `None` while part of the query is only recorded.
    pub(crate) fn serial(&self) -> Option<u64> {
        let query = self.0.predecessor.as_ref().unwrap_or(self);
        Some(query.0.serial.load(Ordering::Relaxed)).filter(|&serial| serial != Self::UNSUBMITTED)
    }

    pub(crate) fn set_serial(&self, serial: Option<u64>) {
        self.0.serial.store(serial.unwrap_or(Self::UNSUBMITTED), Ordering::Relaxed);
    }
}
