//! Every enum of the Khronos registry, without its `GL_` prefix.
#![allow(non_upper_case_globals, reason = "the registry has names such as FLOAT_MAT2x3")]

use std::fmt;

include!(concat!(env!("OUT_DIR"), "/enums.rs"));

/// Shows an enum by its name, or as a number if it has none.
pub struct Named(pub u32);

impl fmt::Display for Named {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match NAMES.binary_search_by_key(&self.0, |(value, _)| *value) {
            Ok(index) => formatter.write_str(NAMES[index].1),
            Err(_) => write!(formatter, "{:#06x}", self.0),
        }
    }
}
