//! What a program is made from: SPIR-V stages, and where their resources are.

/// The number of shader stages.
pub const STAGE_COUNT: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Vertex,
    TessellationControl,
    TessellationEvaluation,
    Geometry,
    Fragment,
    Compute,
}

#[derive(Clone, Copy, Debug)]
pub struct StageDescription<'a> {
    pub stage: Stage,
    /// A module whose entry point is named `main`.
    pub spirv: &'a [u32],
    /// The stage's own range of the push constants, in bytes; the size may be 0.
    pub push_offset: u32,
    pub push_size: u32,
    /// The size of the uniform buffer in set 0 whose binding is `stage as u32`; 0 for none.
    pub buffer_size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ResourceKind {
    /// A combined image and sampler.
    Texture,
    TexelBuffer,
    UniformBlock,
}

/// A binding of set 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ResourceBinding {
    pub binding: u32,
    pub kind: ResourceKind,
    /// The array's length, or 1.
    pub count: u32,
    /// Bit `stage as u8` for each stage that uses it.
    pub stages: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct ProgramDescription<'a> {
    pub stages: &'a [StageDescription<'a>],
    pub resources: &'a [ResourceBinding],
    /// Bit n if the fragment stage writes location n. Other targets are left as they are.
    pub color_outputs: u8,
}
