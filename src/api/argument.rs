//! Conversions that the generated entry points apply to their parameters.

use std::borrow::Cow;

use tachylite_gl::{ClientPtr, Enum, GlError, Plain, Result, Value, enums, fixed_point, parameter_count};

/// `count` elements. `count_name` is what the specification calls their number.
#[inline]
pub fn slice<'a, T: Plain>(pointer: &'a ClientPtr<T>, count_name: &str, count: i64) -> Result<Cow<'a, [T]>> {
    pointer.read(usize::try_from(count).map_err(|_| GlError::invalid_value(count_name, "is negative"))?)
}

/// How many numbers `glClearBuffer*v` reads.
pub fn clear_count(buffer: Enum) -> usize {
    match buffer {
        enums::COLOR => 4,
        enums::DEPTH | enums::STENCIL => 1,
        _ => 0,
    }
}

/// `count` fixed-point numbers.
pub fn fixed_numbers(pointer: ClientPtr<i32>, count: usize) -> Result<Vec<f64>> {
    Ok(fixed_point::to_doubles(&pointer.read(count)?))
}

/// As many fixed-point numbers as `pname` takes.
pub fn fixed_value(pname: u32, pointer: ClientPtr<i32>) -> Result<Value> {
    Ok(fixed_point::to_value(pname, &pointer.read(parameter_count(pname))?))
}
