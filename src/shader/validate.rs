//! Checks finished modules with spirv-tools.

use spirv_tools::TargetEnv;
use spirv_tools::val::Validator;

use crate::{Error, Variant};

impl Variant {
    /// Runs the `spirv-val` that `PATH` leads to.
    pub fn validated(self) -> Result<Variant, Error> {
        let verdict = spirv_tools::val::create(Some(TargetEnv::Vulkan_1_1)).validate(&self.spirv, None);
        verdict.map(|()| self).map_err(|error| Error::Internal(format!("spirv-val: {error}")))
    }
}
