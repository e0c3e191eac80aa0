//! Queries. Counting starts at the first draw that a query covers, and stops whenever the pass or the query ends.

use std::time::Duration;

use ash::vk;
use smallvec::{SmallVec, smallvec};

use super::Recorder;
use super::state::Dirty;
use crate::batch::{Command, Counter, Segment, Step};
use crate::error::require;
use crate::resource::Reading;
use crate::{Error, Features, Query, QueryKind, Result};

#[derive(Default)]
pub(super) struct ActiveQueries {
    active: SmallVec<[(QueryKind, Query); 2]>,
    /// The last query of each kind that had something to count.
    last_ended: SmallVec<[(QueryKind, Query); 2]>,
    /// The segments that have begun in the open pass and not ended.
    counting: SmallVec<[u32; 4]>,
    skips_primitives: bool,
}

impl QueryKind {
    /// What the device counts for it, and in which stream.
    fn source(self, features: Features) -> (Counter, u32) {
        let counts = |stream| if stream == 0 { Features::PRIMITIVES_GENERATED } else { Features::GENERATED_IN_STREAMS };
        match self {
            Self::SamplesPassed | Self::AnySamplesPassed => (Counter::Samples, 0),
            Self::TimeElapsed => (Counter::Time, 0),
            Self::PrimitivesGenerated { stream } if features.contains(counts(stream)) => {
                (Counter::PrimitivesGenerated, stream.into())
            }
            Self::PrimitivesGenerated { stream } | Self::PrimitivesWritten { stream } => {
                (Counter::PrimitivesWritten, stream.into())
            }
        }
    }
}

impl Recorder {
    /// One query of each kind can be active. Clears and blits do not count.
    pub fn begin_query(&mut self, kind: QueryKind) -> Result<()> {
        let (counter, stream) = kind.source(self.device.features());
        let needs = match counter {
            Counter::Samples => Features::empty(),
            Counter::Time => Features::TIMESTAMPS,
            Counter::PrimitivesGenerated => Features::PRIMITIVES_GENERATED,
            Counter::PrimitivesWritten => Features::TRANSFORM_FEEDBACK,
        };
        if !self.device.has(needs) || stream >= self.device.limits().feedback_streams {
            return Err(Error::Unsupported("this kind of query"));
        }
        let is_new = self.queries.active.iter().all(|(other, _)| *other != kind);
        require(is_new, "a query of this kind is already active")?;
        let query = Query::new(match (kind, counter) {
            (QueryKind::TimeElapsed, _) => Reading::Ticks,
            (QueryKind::PrimitivesGenerated { .. }, Counter::PrimitivesWritten) => Reading::Offered,
            _ => Reading::Count,
        });
        if kind == QueryKind::TimeElapsed {
            self.write_time(&query, true);
        }
        self.stop_counting();
        self.queries.active.push((kind, query));
        Ok(())
    }

    pub fn end_query(&mut self, kind: QueryKind) -> Result<Query> {
        let index = self.queries.active.iter().position(|(other, _)| *other == kind);
        let (_, mut query) =
            self.queries.active.remove(index.ok_or(Error::Invalid("no query of this kind is active"))?);
        if kind == QueryKind::TimeElapsed {
            self.write_time(&query, false);
        }
        self.stop_counting();
        // Results become ready in the order in which their queries ended (GL 4.6 §4.2.3).
        match self.queries.last_ended.iter_mut().find(|(other, _)| *other == kind) {
            Some((_, last)) if query.serial() == Some(0) => query = last.empty_successor(),
            Some((_, last)) => *last = query.clone(),
            None => self.queries.last_ended.push((kind, query.clone())),
        }
        self.flush_if_full().map(|()| query)
    }

    /// Hides the following draws from the queries of primitives, or shows them again. Their samples still count.
    pub fn skip_primitives(&mut self, skips: bool) {
        self.stop_counting();
        self.queries.skips_primitives = skips;
    }

    /// The device's time, in nanoseconds, when all earlier work is done.
    pub fn timestamp(&mut self) -> Result<Query> {
        if !self.device.has(Features::TIMESTAMPS) {
            return Err(Error::Unsupported("timestamps"));
        }
        let query = Query::new(Reading::Ticks);
        self.write_time(&query, false);
        self.flush_if_full().map(|()| query)
    }

    /// The result of one of this recorder's queries, or `None` if it is not ready and `wait` is false. Asking
    /// again and again will get it.
    pub fn query_result(&mut self, query: &Query, wait: bool) -> Result<Option<u64>> {
        match query.serial() {
            None if wait => self.finish()?,
            None => self.submit()?,
            Some(_) => {}
        }
        let serial = query.serial().ok_or(Error::Invalid("a query belongs to another recorder"))?;
        if wait {
            self.wait_for(serial)?;
        } else if !self.device.wait(serial, Duration::ZERO)? {
            return Ok(None);
        }
        if query.reading() != Reading::Ticks {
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
        let segment = self.add_segment(Segment {
            counter: Counter::Time,
            stream: 0,
            flags,
            subtract,
            queries: smallvec![query.clone()],
        });
        self.batch.steps.push(Step::Timestamp(segment));
    }

    /// Begins a segment in the open pass for each counter that an active query needs.
    pub(super) fn start_counting(&mut self) {
        if !self.queries.counting.is_empty() {
            return;
        }
        let mut segments = SmallVec::<[Segment; 2]>::new();
        for (kind, query) in &self.queries.active {
            let (counter, stream) = kind.source(self.device.features());
            if counter == Counter::Time || counter != Counter::Samples && self.queries.skips_primitives {
                continue;
            }
            let is_precise = *kind == QueryKind::SamplesPassed && self.device.has(Features::PRECISE_OCCLUSION);
            let flags = if is_precise { vk::QueryControlFlags::PRECISE } else { Default::default() };
            // Vulkan allows one query of a type for each stream.
            match segments.iter_mut().find(|segment| (segment.counter, segment.stream) == (counter, stream)) {
                Some(shared) => {
                    shared.flags |= flags;
                    shared.queries.push(query.clone());
                }
                None => segments.push(Segment {
                    counter,
                    stream,
                    flags,
                    subtract: false,
                    queries: smallvec![query.clone()],
                }),
            }
        }
        // The first stream's command, which has no index, may not follow another query of its type.
        segments.sort_by_key(|segment| segment.stream);
        for segment in segments {
            let segment = self.add_segment(segment);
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
