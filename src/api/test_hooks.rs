//! The exported functions through which tests look inside the library.

use tachylite_gl::ClientPtr;

use crate::current;
use crate::window::boundary::guard;

/// One of the current context's counters, such as `render_passes`, or `u64::MAX` for an unknown name.
#[unsafe(no_mangle)]
extern "C" fn tachyliteGetCounter(name: ClientPtr) -> u64 {
    let name = name.until_nul().ok().and_then(|name| str::from_utf8(name).ok()).unwrap_or_default();
    if name == "heap_allocations" {
        return crate::heap::allocations();
    }
    current::with_context(|context| context.counter(name)).flatten().unwrap_or(u64::MAX)
}

/// Replaces the plan that `TACHYLITE_FAULTS` began with, and returns how many faults the last one caused, or
/// `u64::MAX` if the variable is not set or the text is no plan.
#[unsafe(no_mangle)]
extern "C" fn tachylitePlanFaults(plan: ClientPtr) -> u64 {
    let plan = plan.until_nul().ok().and_then(|plan| str::from_utf8(plan).ok()).unwrap_or_default();
    guard(|| tachylite_vulkan::plan_faults(plan)).flatten().unwrap_or(u64::MAX)
}
