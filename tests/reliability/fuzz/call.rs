//! One call of any GL command, made without knowing its type at compile time.

use std::ffi::CString;
use std::fmt;

use tachylite_registry::Command;

use super::arguments::{Arguments, Value};
use crate::random::Random;

/// On 64-bit Linux, integers and floating-point numbers are passed apart, each kind in order, and a function ignores
/// those beyond its own. So this one type can call every command.
#[rustfmt::skip]
type Anything = unsafe extern "C" fn(
    u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64,
    f64, f64, f64, f64, f64, f64, f64, f64,
) -> u64;

pub struct Call<'a> {
    command: &'a Command,
    arguments: &'a Arguments<'a>,
    function: Anything,
    values: Vec<Value>,
}

impl<'a> Call<'a> {
    pub fn new(command: &'a Command, arguments: &'a Arguments<'a>, random: &mut Random) -> Self {
        let values = (0..command.parameters.len()).map(|index| arguments.choose(command, index, random)).collect();
        // SAFETY: see `Anything`.
        let function = unsafe { common::function(&CString::new(command.name.as_str()).unwrap()) };
        Self { command, arguments, function, values }
    }

    /// The argument with the enum that an error's message refuses.
    pub fn blamed_by(&self, message: &str) -> Option<usize> {
        let refused = self.arguments.enum_named(message.rsplit_once("cannot be ")?.1)?;
        self.values.iter().position(|value| value.shown == refused as f64)
    }

    /// Gives an argument, or any of them, a new value.
    pub fn change(&mut self, index: Option<usize>, random: &mut Random) {
        if !self.values.is_empty() {
            let index = index.unwrap_or_else(|| random.below(self.values.len()));
            self.values[index] = self.arguments.choose(self.command, index, random);
        }
    }

    pub fn make(&self) {
        let (mut integers, mut floats) = (Vec::new(), Vec::new());
        for (parameter, value) in self.command.parameters.iter().zip(&self.values) {
            let is_float = parameter.c_type.pointer_depth == 0 && parameter.c_type.rust_base.starts_with('f');
            if is_float { floats.push(f64::from_bits(value.bits)) } else { integers.push(value.bits) }
        }
        integers.resize(16, 0);
        floats.resize(8, 0.0);
        let (i, f) = (&integers, &floats);
        // SAFETY: `Arguments` gives pointers only to memory that is larger than any size it gives with them.
        #[rustfmt::skip]
        unsafe {
            (self.function)(
                i[0], i[1], i[2], i[3], i[4], i[5], i[6], i[7], i[8], i[9], i[10], i[11], i[12], i[13], i[14], i[15],
                f[0], f[1], f[2], f[3], f[4], f[5], f[6], f[7],
            )
        };
    }
}

/// A pointer is shown as `&` and its first element.
impl fmt::Display for Call<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let shown = self.command.parameters.iter().zip(&self.values).map(|(parameter, value)| {
            let is_pointer = parameter.c_type.pointer_depth > 0 && value.bits >= 4096;
            format!("{}{}", if is_pointer { "&" } else { "" }, self.arguments.describe(value.shown))
        });
        write!(formatter, "{}({})", self.command.name, Vec::from_iter(shown).join(", "))
    }
}
