//! Checks finished modules with spirv-tools, when `TACHYLITE_VALIDATE` is set.

use std::sync::LazyLock;

use spirv_tools::TargetEnv;
use spirv_tools::val::Validator;

use crate::Error;

static REQUESTED: LazyLock<bool> = LazyLock::new(|| {
    let is_set = std::env::var_os("TACHYLITE_VALIDATE").is_some_and(|value| !value.is_empty() && value != "0");
    // `PATH` decides which program runs.
    cfg!(test) || (is_set && !is_privileged())
});

/// Whether the process must take no path from its caller: the kernel's `AT_SECURE`, which covers setuid, setgid and
/// file capabilities. In doubt, it is set.
pub fn is_privileged() -> bool {
    const AT_SECURE: usize = 23;
    let Ok(vector) = std::fs::read("/proc/self/auxv") else { return true };
    let words: Vec<_> = vector.as_chunks().0.iter().copied().map(usize::from_ne_bytes).collect();
    !words.as_chunks().0.contains(&[AT_SECURE, 0])
}

pub(crate) fn when_requested(spirv: &[u32]) -> Result<(), Error> {
    if !*REQUESTED {
        return Ok(());
    }
    let validator = spirv_tools::val::create(Some(TargetEnv::Vulkan_1_1));
    validator.validate(spirv, None).map_err(|error| Error::Internal(format!("spirv-val: {error}")))
}
