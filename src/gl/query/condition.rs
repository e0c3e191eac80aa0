//! Conditional rendering (GL 4.6 §10.9). The host decides, at the first command that depends on the result.

use tachylite_vulkan::Query;

use super::is_occlusion;
use crate::enums::*;
use crate::error::one_of;
use crate::{Context, Enum, GlError, Name, Result};

pub(super) enum Condition {
    Pending { measurement: Query, waits: bool },
    Known(bool),
}

impl Context {
    pub fn begin_conditional_render(&mut self, name: Name, mode: Enum) -> Result<()> {
        if self.queries.condition.is_some() {
            return Err(GlError::invalid_operation("conditional rendering has already begun"));
        }
        let object = self.queries.objects.get(name).ok_or_else(|| GlError::invalid_value("id", "is not a query"))?;
        one_of("mode", mode, &[QUERY_WAIT, QUERY_NO_WAIT, QUERY_BY_REGION_WAIT, QUERY_BY_REGION_NO_WAIT])?;
        let Some(measurement) = object.measurement.clone().filter(|_| is_occlusion(object.target)) else {
            return Err(GlError::invalid_operation(format_args!("{name} is not an occlusion query that has ended")));
        };
        let waits = matches!(mode, QUERY_WAIT | QUERY_BY_REGION_WAIT);
        self.queries.condition = Some(Condition::Pending { measurement, waits });
        self.queries.condition_name = name;
        Ok(())
    }

    pub fn end_conditional_render(&mut self) -> Result<()> {
        let ended = self.queries.condition.take();
        ended.map(drop).ok_or_else(|| GlError::invalid_operation("conditional rendering has not begun"))
    }

    /// False if draws, clears and blits are to be dropped.
    #[inline]
    pub(crate) fn passes_render_condition(&mut self) -> Result<bool> {
        match &self.queries.condition {
            None => Ok(true),
            Some(Condition::Known(passes)) => Ok(*passes),
            Some(Condition::Pending { measurement, waits }) => {
                let passes = self.recorder.query_result(measurement, *waits)? != Some(0);
                self.queries.condition = Some(Condition::Known(passes));
                Ok(passes)
            }
        }
    }
}
