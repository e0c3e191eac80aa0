//! What the program learns from the device some time after asking: query objects and sync objects.

mod condition;
mod object;
mod sync;

use tachylite_vulkan::{Features, QueryKind};

use crate::enums::*;
use crate::error::index_below;
use crate::names::NameTable;
use crate::state::Variable;
use crate::{Context, Enum, Feature, GlError, Name, Result};

/// Query objects are not shared between contexts.
#[derive(Default)]
pub(crate) struct Queries {
    pub objects: NameTable<object::QueryObject>,
    /// What is between its begin and its end.
    active: Vec<ActiveQuery>,
    condition: Option<condition::Condition>,
    /// The query that `condition` comes from.
    condition_name: Name,
}

#[derive(Clone, Copy)]
struct ActiveQuery {
    name: Name,
    target: Enum,
    index: u32,
    kind: QueryKind,
}

fn is_occlusion(target: Enum) -> bool {
    matches!(target, SAMPLES_PASSED | ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE)
}

impl Context {
    /// A target of `glBeginQuery`. Only those that count primitives have an index, which is the vertex stream.
    fn query_kind(&self, target: Enum, index: u32) -> Result<QueryKind> {
        let stream = index as u8;
        let (kind, is_offered) = match target {
            SAMPLES_PASSED => (QueryKind::SamplesPassed, self.has(Feature::OcclusionQueries)),
            ANY_SAMPLES_PASSED => (QueryKind::AnySamplesPassed, self.has(Feature::BooleanOcclusionQueries)),
            ANY_SAMPLES_PASSED_CONSERVATIVE => (QueryKind::AnySamplesPassed, self.has(Feature::Es3Compatibility)),
            TIME_ELAPSED => (QueryKind::TimeElapsed, self.has(Feature::TimerQueries)),
            PRIMITIVES_GENERATED => {
                (QueryKind::PrimitivesGenerated { stream }, self.has(Feature::TransformFeedback) && !self.is_es())
            }
            TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN => {
                (QueryKind::PrimitivesWritten { stream }, self.has(Feature::TransformFeedback))
            }
            _ => return Err(GlError::invalid_enum("target", target)),
        };
        if !is_offered {
            return Err(GlError::invalid_enum("target", target));
        }
        let has_streams = matches!(target, PRIMITIVES_GENERATED | TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
        index_below("index", index, if has_streams { self.vertex_stream_count() } else { 1 }).map(|_| kind)
    }

    /// Zero says that results carry no count (GL 4.6 §4.2.3).
    fn query_counter_bits(&self, target: Enum) -> u32 {
        match target {
            SAMPLES_PASSED if !self.device.has(Features::PRECISE_OCCLUSION) => 0,
            ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE => 1,
            TIME_ELAPSED | TIMESTAMP => self.device.limits().timestamp_bits,
            _ => u32::BITS,
        }
    }

    fn current_time(&mut self) -> Result<u64> {
        let query = self.recorder.timestamp()?;
        Ok(self.recorder.query_result(&query, true)?.unwrap_or(0))
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::checked(TIMESTAMP, |context| Ok(context.current_time()?.into())).needs(Feature::TimerQueries),
    // There is one queue, so the device never has to wait for a sync object, and any limit holds.
    Variable::computed(MAX_SERVER_WAIT_TIMEOUT, |_| i32::MAX.into()).needs(Feature::SyncObjects),
];
