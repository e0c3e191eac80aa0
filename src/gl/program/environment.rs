//! The environment variables that concern shaders. Each is read once.

use std::env;
use std::path::PathBuf;
use std::sync::LazyLock;

/// `TACHYLITE_GLSL=strict`: refuse every shader that the specification refuses.
pub(super) static STRICT_GLSL: LazyLock<bool> = LazyLock::new(|| match env::var("TACHYLITE_GLSL").as_deref() {
    Ok("strict") => true,
    Ok("" | "lenient") | Err(_) => false,
    Ok(other) => {
        log::warn!("TACHYLITE_GLSL is `{other}`, but can only be `strict` or `lenient`");
        false
    }
});

/// `TACHYLITE_VALIDATE=1`: check every module with `spirv-val`. `PATH` decides which program that is.
pub(super) static VALIDATE: LazyLock<bool> = LazyLock::new(|| {
    env::var_os("TACHYLITE_VALIDATE").is_some_and(|value| !value.is_empty() && value != "0") && !is_privileged()
});

/// A variable that names a path, which a privileged process must not take from its caller.
pub(super) fn path_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|path| !path.is_empty() && !is_privileged()).map(PathBuf::from)
}

/// The kernel's `AT_SECURE`, which covers setuid, setgid and file capabilities. In doubt, it is set.
fn is_privileged() -> bool {
    const AT_SECURE: usize = 23;
    let Ok(vector) = std::fs::read("/proc/self/auxv") else { return true };
    let words: Vec<_> = vector.as_chunks().0.iter().copied().map(usize::from_ne_bytes).collect();
    !words.as_chunks().0.contains(&[AT_SECURE, 0])
}
