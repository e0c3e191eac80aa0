//! Lowers linked shaders through naga to SPIR-V.
//!
//! A [`Layout`] joins any stages into one pipeline: it pairs their varyings and places their resources.
//! [`lower`] then makes one [`Variant`] of one stage, for the state in a [`Key`].

mod finish;
mod key;
mod layout;
mod lower;
#[cfg(test)]
mod tests;
mod validate;

pub use key::{AlphaTest, BufferFormat, Key, KeyFlags, ShadowComponent, ShadowSwizzle, TextureKey};
pub use layout::{
    Area, Attribute, BlockBinding, ColorOutputs, LayerUniform, Layout, Source, Target, TextureBinding, UniformCopy,
    VertexInput,
};
pub use lower::{Variant, lower};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the varyings need {needed} locations, and the device has {available}")]
    TooManyVaryings { needed: u32, available: u32 },
    /// A fault of the compiler's, and not of the shader's.
    #[error("the shader could not be translated to SPIR-V: {0}")]
    Internal(String),
}

impl Error {
    fn internal(cause: impl std::fmt::Debug) -> Error {
        Error::Internal(format!("{cause:?}"))
    }
}
