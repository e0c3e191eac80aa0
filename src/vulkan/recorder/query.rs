//! Queries. Counting starts at the first draw that a query covers, and stops whenever the pass or the query ends.

use std::time::Duration;

use ash::vk;
use smallvec::{SmallVec, smallvec};

use super::Recorder;
use super::state::Dirty;
use crate::batch::{Command, Counter, Segment, Step};
use crate::error::require;
use crate::{Error, Features, Query, QueryKind, Result};

const COUNTERS: [(Counter, &[QueryKind]); 3] = [
    (Counter::Samples, &[QueryKind::SamplesPassed, QueryKind::AnySamplesPassed]),
    (Counter::PrimitivesGenerated, &[QueryKind::PrimitivesGenerated]),
    (Counter::PrimitivesWritten, &[QueryKind::PrimitivesWritten]),
];

#[derive(Default)]
pub(super) struct ActiveQueries {
    by_kind: [Option<Query>; QueryKind::PrimitivesWritten as usize + 1],
    /// The last query of each kind that had something to count.
    last_ended: [Option<Query>; QueryKind::PrimitivesWritten as usize + 1],
    /// The segments that have begun in the open pass and not ended.
    counting: SmallVec<[u32; COUNTERS.len()]>,
}

impl Recorder {
    /// One query of each kind can be active. Clears and blits do not count.
    pub fn begin_query(&mut self, kind: QueryKind) -> Result<()> {
        let needs = match kind {
            QueryKind::SamplesPassed | QueryKind::AnySamplesPassed => Features::empty(),
            QueryKind::TimeElapsed => Features::TIMESTAMPS,
            QueryKind::PrimitivesGenerated => Features::PRIMITIVES_GENERATED,
            QueryKind::PrimitivesWritten => Features::TRANSFORM_FEEDBACK,
        };
        if !self.device.has(needs) {
            return Err(Error::Unsupported("this kind of query"));
        }
        require(self.queries.by_kind[kind as usize].is_none(), "a query of this kind is already active")?;
        let query = Query::new(kind == QueryKind::TimeElapsed);
        if kind == QueryKind::TimeElapsed {
            self.write_time(&query, true);
        }
        self.stop_counting();
        self.queries.by_kind[kind as usize] = Some(query);
        Ok(())
    }

    pub fn end_query(&mut self, kind: QueryKind) -> Result<Query> {
        let query =
            self.queries.by_kind[kind as usize].take().ok_or(Error::Invalid("no query of this kind is active"))?;
        if kind == QueryKind::TimeElapsed {
            self.write_time(&query, false);
        }
        self.stop_counting();
        // Results become ready in the order in which their queries ended (GL 4.6 §4.2.3).
        let query = match &mut self.queries.last_ended[kind as usize] {
            Some(last) if query.serial() == Some(0) => last.empty_successor(),
            last => last.insert(query).clone(),
        };
        self.flush_if_full().map(|()| query)
    }

    /// The device's time, in nanoseconds, when all earlier work is done.
    pub fn timestamp(&mut self) -> Result<Query> {
        if !self.device.has(Features::TIMESTAMPS) {
            return Err(Error::Unsupported("timestamps"));
        }
        let query = Query::new(true);
        self.write_time(&query, false);
        self.flush_if_full().map(|()| query)
    }

    /// The result of one of this recorder's queries, or `None` if it is not ready and `wait` is false. Asking
    /// again and again will get it.
    pub fn query_result(&mut self, query: &Query, wait: bool) -> Result<Option<u64>> {
        if query.serial().is_none() {
            self.submit()?;
        }
        let serial = query.serial().ok_or(Error::Invalid("a query belongs to another recorder"))?;
        if wait {
            self.wait_for(serial)?;
        } else if !self.device.wait(serial, Duration::ZERO)? {
            return Ok(None);
        }
        if !query.is_time() {
            return Ok(Some(query.sum()));
        }
        let ticks = query.sum() & (u64::MAX >> (64 - self.device.limits().timestamp_bits));
        // In fixed point, since an `f64` would round a large count of ticks.
        let period = (f64::from(self.device.adapter.properties.limits.timestamp_period) * 2f64.powi(32)) as u128;
        Ok(Some(((u128::from(ticks) * period) >> 32) as u64))
    }

    fn add_segment(&mut self, segment: Segment) -> u32 {
        segment.queries.iter().for_each(|query| query.set_serial(None));
        self.batch.segments.push(segment);
        self.batch.segments.len() as u32 - 1
    }

    fn write_time(&mut self, query: &Query, subtract: bool) {
        self.end_pass();
        let flags = vk::QueryControlFlags::empty();
        let segment =
            self.add_segment(Segment { counter: Counter::Time, flags, subtract, queries: smallvec![query.clone()] });
        self.batch.steps.push(Step::Timestamp(segment));
    }

    /// Begins a segment in the open pass for each counter that an active query needs.
    pub(super) fn start_counting(&mut self) {
        if !self.queries.counting.is_empty() {
            return;
        }
        let is_precise = self.queries.by_kind[QueryKind::SamplesPassed as usize].is_some()
            && self.device.has(Features::PRECISE_OCCLUSION);
        for (counter, kinds) in COUNTERS {
            let queries: SmallVec<_> =
                kinds.iter().filter_map(|&kind| self.queries.by_kind[kind as usize].clone()).collect();
            if queries.is_empty() {
                continue;
            }
            let flags = if is_precise && counter == Counter::Samples {
                vk::QueryControlFlags::PRECISE
            } else {
                Default::default()
            };
            let segment = self.add_segment(Segment { counter, flags, subtract: false, queries });
            self.batch.commands.push(Command::BeginQuery(segment));
            self.queries.counting.push(segment);
        }
    }

    /// Ends those segments. The next draw begins new ones.
    pub(super) fn stop_counting(&mut self) {
        self.batch.commands.extend(self.queries.counting.drain(..).map(Command::EndQuery));
        self.dirty |= Dirty::QUERIES;
    }
}
