//! The types and the guard that stand between C and the window system functions.
//!
//! The pointer types here have no constructor. They arrive only as arguments from C, whose caller promises what the
//! function's reference page asks, and that makes their methods safe.

use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{iter, ptr};

/// Runs one call. A panic, which the log reports, gives `None`.
pub fn guard<T>(call: impl FnOnce() -> T) -> Option<T> {
    crate::logging::start();
    catch_unwind(AssertUnwindSafe(call)).ok()
}

/// A list of attributes that ends with a terminator, or null.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct AttributeList<T>(*const T);

impl<T: Copy + TryInto<isize>> AttributeList<T> {
    /// Reads up to `terminator`. A name for which `is_flag` holds has no value after it, and stands for 1.
    fn read(self, terminator: i32, is_flag: fn(i32) -> bool) -> impl Iterator<Item = (i32, isize)> {
        let mut cursor = self.0;
        let mut next = move || {
            // SAFETY: the list goes on until its terminator, where we stop.
            let item = unsafe { cursor.read_unaligned() };
            cursor = cursor.wrapping_add(1);
            item.try_into().unwrap_or_default()
        };
        let pair = move || {
            let name = (!self.0.is_null()).then(|| next() as i32).filter(|name| *name != terminator)?;
            Some((name, if is_flag(name) { 1 } else { next() }))
        };
        iter::from_fn(pair).fuse()
    }

    /// Pair by pair, so that a list that is out of step is read no further than its first fault.
    pub fn each(self, terminator: i32, is_flag: fn(i32) -> bool) -> impl Iterator<Item = (i32, i32)> {
        self.read(terminator, is_flag).map(|(name, value)| (name, value as i32))
    }

    pub fn pairs(self, terminator: i32) -> Vec<(i32, i32)> {
        self.each(terminator, no_flags).collect()
    }

    /// Stops at the first pair that `check` refuses, since a list that is out of step may never end.
    pub fn checked_pairs<E>(
        self,
        terminator: i32,
        check: impl Fn(i32, i32) -> Result<(), E>,
    ) -> Result<Vec<(i32, i32)>, E> {
        self.each(terminator, no_flags).map(|(name, value)| check(name, value).map(|()| (name, value))).collect()
    }

    /// Names with values of any width, such as pointers.
    pub fn wide_pairs(self, terminator: i32) -> Vec<(i32, isize)> {
        self.read(terminator, no_flags).collect()
    }
}

pub fn no_flags(_name: i32) -> bool {
    false
}

/// Room for results, or null.
#[repr(transparent)]
pub struct Output<T>(*mut T);

impl<T: Copy> Output<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub fn set(&self, value: T) {
        self.fill(&[value]);
    }

    /// Writes as many as there is room for, and returns their number. If this is null, it returns the number of all.
    pub fn fill_up_to(&self, room: i32, values: &[T]) -> i32 {
        let count = if self.is_null() { values.len() } else { values.len().min(room.max(0) as usize) };
        self.fill(&values[..count]);
        count as i32
    }

    /// `values` must be no more than the call says that there is room for.
    pub fn fill(&self, values: &[T]) {
        if !self.is_null() {
            // SAFETY: the caller gave room for the call's results.
            unsafe { ptr::copy_nonoverlapping(values.as_ptr().cast::<u8>(), self.0.cast(), size_of_val(values)) };
        }
    }
}

/// A C string, or null.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub fn get(&self) -> Option<&CStr> {
        // SAFETY: the caller's string ends with a NUL.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }
}

/// A copy that the program frees with `XFree`. Null if it is empty, or there is no memory.
pub fn allocate_for_caller<T: Copy>(values: &[T]) -> *mut T {
    if values.is_empty() {
        return ptr::null_mut();
    }
    // SAFETY: `malloc` has no precondition.
    let copy = Output(unsafe { libc::malloc(size_of_val(values)) }.cast());
    copy.fill(values);
    copy.0
}

/// A string that stays valid for the rest of the process. Each distinct one is kept once.
pub fn lasting_text(text: &str) -> *const c_char {
    tachylite_gl::lasting(text).as_ptr()
}

/// A list of extensions without those that the user has hidden. Some programs search for a name with a space after it.
pub fn extension_text(names: &str) -> *const c_char {
    let shown = names.split_whitespace().filter(|name| !tachylite_gl::is_hidden(name));
    lasting_text(&shown.flat_map(|name| [name, " "]).collect::<String>())
}

pub type Procedure = *const c_void;

/// Finds a function among those listed, by its name or by that of an extension that became core unchanged.
macro_rules! procedure_named {
    ($name:expr; $($function:ident $(| $alias:ident)*),* $(,)?) => {
        match $name {
            $(stringify!($function) $(| stringify!($alias))* => Some($function as $crate::window::boundary::Procedure),)*
            _ => None,
        }
    };
}
pub(crate) use procedure_named;

/// What every `GetProcAddress` returns: any of our functions, whichever API it belongs to.
pub fn procedure(name: &Text) -> Procedure {
    let find = |name: &CStr| {
        let window_system = |name| {
            [crate::glx::procedure, crate::egl::procedure, crate::osmesa::procedure].iter().find_map(|find| find(name))
        };
        crate::entry::gl_proc_address(name).or_else(|| window_system(name.to_str().ok()?))
    };
    name.get().and_then(find).unwrap_or(ptr::null())
}
