//! Vertex input and the arguments of draws.

use super::Topology;
use crate::Buffer;

/// The most attributes, and the most bindings. `Limits::vertex_attributes` may be lower.
pub const MAX_VERTEX_ATTRIBUTES: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum VertexType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    #[default]
    F32,
    /// No device fetches these. Inputs of doubles take their words as `U32`.
    F64,
    /// Four components in one word, the first in the lowest bits.
    I2_10_10_10,
    U2_10_10_10,
    /// Three components in one word.
    F10_11_11,
}

/// How integer components reach the shader. Floating-point types ignore it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum VertexConversion {
    /// To the float of the same value.
    #[default]
    Scaled,
    Normalized,
    Integer,
}

/// Ask `Device::supports_vertex_format`; 32-bit floats and integers always work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexFormat {
    pub component: VertexType,
    /// From 1 to 4.
    pub count: u8,
    pub conversion: VertexConversion,
    /// The first and third components are swapped.
    pub bgra: bool,
}

impl VertexFormat {
    pub const fn floats(count: u8) -> Self {
        Self { component: VertexType::F32, count, conversion: VertexConversion::Scaled, bgra: false }
    }
}

/// Every input of the vertex stage needs one. Its address must be a multiple of the component's size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexAttribute {
    pub location: u8,
    /// An index into the bindings.
    pub binding: u8,
    /// At most `Limits::vertex_offset`.
    pub offset: u16,
    pub format: VertexFormat,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct VertexBinding {
    /// At most `Limits::vertex_stride`. With 0, every vertex reads the same value.
    pub stride: u32,
    /// 0 advances by vertex and n by n instances, up to `Limits::vertex_divisor`.
    pub divisor: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum IndexType {
    /// Needs `Features::INDEX_U8`.
    U8,
    #[default]
    U16,
    U32,
}

impl IndexType {
    /// The size of one index in bytes.
    pub fn size(self) -> u32 {
        1 << self as u32
    }
}

/// One draw. `first` and `count` are in vertices or, for an indexed draw, in indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draw {
    pub topology: Topology,
    pub first: u32,
    pub count: u32,
    pub first_instance: u32,
    pub instances: u32,
    /// Indexed draws only: added to each index.
    pub base_vertex: i32,
    /// Indexed draws only: the index with all bits set restarts the primitive.
    pub restart: bool,
}

impl Draw {
    /// One instance, with no base vertex and no restart.
    pub fn new(topology: Topology, first: u32, count: u32) -> Self {
        Self { topology, first, count, first_instance: 0, instances: 1, base_vertex: 0, restart: false }
    }
}

/// A draw whose counts the device reads from a buffer, where they lie as in both GL and Vulkan.
#[derive(Clone, Copy, Debug)]
pub struct IndirectDraw<'a> {
    pub topology: Topology,
    /// Holds the count, the instances, the first vertex or index, if indexed the base vertex, and the first instance.
    /// That must be 0 without `Features::INDIRECT_FIRST_INSTANCE`.
    pub buffer: &'a Buffer,
    /// A multiple of 4.
    pub offset: u64,
    pub indexed: bool,
    /// As in [`Draw`].
    pub restart: bool,
}
