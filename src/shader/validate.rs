//! Checks finished modules with spirv-tools, when `TACHYLITE_VALIDATE` is set.

use std::sync::LazyLock;

use spirv_tools::TargetEnv;
use spirv_tools::val::Validator;

use crate::Error;

static REQUESTED: LazyLock<bool> = LazyLock::new(|| {
    cfg!(test) || std::env::var_os("TACHYLITE_VALIDATE").is_some_and(|value| !value.is_empty() && value != "0")
});

pub(crate) fn when_requested(spirv: &[u32]) -> Result<(), Error> {
    if !*REQUESTED {
        return Ok(());
    }
    let validator = spirv_tools::val::create(Some(TargetEnv::Vulkan_1_1));
    validator.validate(spirv, None).map_err(|error| Error::Internal(format!("spirv-val: {error}")))
}
