//! The environment variables that concern shaders. Each is read once.

use std::env;
use std::path::PathBuf;
use std::sync::LazyLock;

use tachylite_shader::is_privileged;

/// `TACHYLITE_GLSL=strict`: refuse every shader that the specification refuses.
pub(super) static STRICT_GLSL: LazyLock<bool> = LazyLock::new(|| match env::var("TACHYLITE_GLSL").as_deref() {
    Ok("strict") => true,
    Ok("" | "lenient") | Err(_) => false,
    Ok(other) => {
        log::warn!("TACHYLITE_GLSL is `{other}`, but can only be `strict` or `lenient`");
        false
    }
});

/// A variable that names a path, which a privileged process must not take from its caller.
pub(super) fn path_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|path| !path.is_empty() && !is_privileged()).map(PathBuf::from)
}
