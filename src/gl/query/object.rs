//! Query objects (GL 4.6 §4.2).

use tachylite_vulkan::Query;

use super::{ActiveQuery, is_occlusion};
use crate::enums::*;
use crate::error::{index_below, one_of};
use crate::{ClientMut, Context, Enum, Feature, GlError, Name, Plain, Result, Value};

pub(crate) struct QueryObject {
    /// Fixed by its first use.
    pub target: Enum,
    /// `None` while it is active.
    pub measurement: Option<Query>,
}

/// A type in which a program can ask for a result. One that is too large for it saturates.
pub trait QueryResult: Plain + TryFrom<u64> {
    const LARGEST: Self;
}

impl QueryResult for i32 {
    const LARGEST: Self = Self::MAX;
}

impl QueryResult for u32 {
    const LARGEST: Self = Self::MAX;
}

impl QueryResult for i64 {
    const LARGEST: Self = Self::MAX;
}

impl QueryResult for u64 {
    const LARGEST: Self = Self::MAX;
}

impl Context {
    pub fn gen_queries(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.queries.objects.generate(count, names)
    }

    pub fn is_query(&mut self, name: Name) -> Result<bool> {
        Ok(self.queries.objects.get(name).is_some())
    }

    /// An active query ends here, since nothing could ask for its result.
    pub fn delete_queries(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            if let Some(active) = self.active_query(|active| active.name == name) {
                self.end_query(active.target, active.index)?;
            }
            self.queries.objects.remove(name);
        }
        Ok(())
    }

    pub fn begin_query(&mut self, target: Enum, index: u32, name: Name) -> Result<()> {
        let kind = self.query_kind(target, index)?;
        let rivals =
            |active: &ActiveQuery| active.kind == kind || (is_occlusion(active.target) && is_occlusion(target));
        if self.active_query(rivals).is_some() {
            return Err(GlError::invalid_operation(format_args!("a query such as {} is active", Named(target))));
        }
        self.check_query_to_start(name, target)?;
        self.recorder.begin_query(kind)?;
        self.store_query(name, target, None);
        self.queries.active.push(ActiveQuery { name, target, index, kind });
        Ok(())
    }

    pub fn end_query(&mut self, target: Enum, index: u32) -> Result<()> {
        self.query_kind(target, index)?;
        let ActiveQuery { name, kind, .. } = self
            .active_query(|active| (active.target, active.index) == (target, index))
            .ok_or_else(|| GlError::invalid_operation(format_args!("no {} query is active", Named(target))))?;
        self.queries.active.retain(|active| active.name != name);
        let measurement = self.recorder.end_query(kind)?;
        self.store_query(name, target, Some(measurement));
        Ok(())
    }

    pub fn query_counter(&mut self, name: Name, target: Enum) -> Result<()> {
        self.check_query_to_start(name, one_of("target", target, &[TIMESTAMP])?)?;
        let measurement = self.recorder.timestamp()?;
        self.store_query(name, target, Some(measurement));
        Ok(())
    }

    pub fn get_query(&mut self, target: Enum, index: u32, pname: Enum) -> Result<Value> {
        if target != TIMESTAMP || !self.has(Feature::TimerQueries) {
            self.query_kind(target, index)?;
        } else {
            index_below("index", index, 1)?;
        }
        match pname {
            CURRENT_QUERY => {
                let active = self.active_query(|active| (active.target, active.index) == (target, index));
                Ok(active.map_or(0, |active| active.name).into())
            }
            QUERY_COUNTER_BITS if !self.is_es() => Ok(self.query_counter_bits(target).into()),
            _ => Err(GlError::invalid_enum("pname", pname)),
        }
    }

    /// Writes its answer itself, since a `Value` cannot hold every 64-bit count.
    pub fn get_query_object<T: QueryResult>(&mut self, name: Name, pname: Enum, answer: ClientMut<T>) -> Result<()> {
        if self.is_lost() {
            answer.write(0, &[T::try_from(1).unwrap_or(T::LARGEST)][..usize::from(pname == QUERY_RESULT_AVAILABLE)])?;
            return Err(self.refusal());
        }
        one_of("pname", pname, &[QUERY_RESULT, QUERY_RESULT_AVAILABLE])?;
        let Some(QueryObject { target, measurement: Some(measurement) }) = self.queries.objects.get(name) else {
            return Err(GlError::invalid_operation(format_args!("{name} is not a query that has ended")));
        };
        let result = self.recorder.query_result(measurement, pname == QUERY_RESULT)?;
        let number = match (pname, *target) {
            (QUERY_RESULT_AVAILABLE, _) => result.is_some().into(),
            (_, ANY_SAMPLES_PASSED | ANY_SAMPLES_PASSED_CONSERVATIVE) => result.unwrap_or(0).min(1),
            _ => result.unwrap_or(0),
        };
        answer.write(0, &[T::try_from(number).unwrap_or(T::LARGEST)])
    }

    fn active_query(&self, is_wanted: impl Fn(&ActiveQuery) -> bool) -> Option<ActiveQuery> {
        self.queries.active.iter().copied().find(is_wanted)
    }

    fn check_query_to_start(&self, name: Name, target: Enum) -> Result<()> {
        let objects = &self.queries.objects;
        let may_be_chosen = name != 0 && self.has(Feature::Legacy) && target != TIMESTAMP;
        let fault = if !objects.is_reserved(name) && !may_be_chosen {
            "did not come from glGenQueries"
        } else if self.active_query(|active| active.name == name).is_some() {
            "is active"
        } else if self.queries.condition.is_some() && self.queries.condition_name == name {
            "is the condition of rendering"
        } else if objects.get(name).is_some_and(|object| object.target != target) {
            "has another target"
        } else {
            return Ok(());
        };
        Err(GlError::invalid_operation(format_args!("query {name} {fault}")))
    }

    fn store_query(&mut self, name: Name, target: Enum, measurement: Option<Query>) {
        let create = || QueryObject { target, measurement: None };
        self.queries.objects.get_or_insert_with(name, create).measurement = measurement;
    }
}
