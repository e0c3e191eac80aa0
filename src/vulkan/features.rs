//! What a device can do beyond bare Vulkan 1.1.

use bitflags::bitflags;

bitflags! {
    /// Optional abilities. `TACHYLITE_DISABLE` masks them by these names, in any case.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u128 {
        /// Clip-space depth from -w to w.
        const DEPTH_CLIP_CONTROL = 1 << 0;
        const PROVOKING_VERTEX = 1 << 1;
        const BRESENHAM_LINES = 1 << 2;
        const RECTANGULAR_LINES = 1 << 3;
        const SMOOTH_LINES = 1 << 4;
        /// Stipple, in all three line modes.
        const LINE_STIPPLE = 1 << 5;
        const WIDE_LINES = 1 << 6;
        const LARGE_POINTS = 1 << 7;
        const FILL_MODES = 1 << 8;
        const LOGIC_OP = 1 << 9;
        const CLIP_DISTANCE = 1 << 10;
        const CULL_DISTANCE = 1 << 11;
        const CUSTOM_BORDER_COLOR = 1 << 12;
        /// A view's swizzle applies to any border colour.
        const BORDER_COLOR_SWIZZLE = 1 << 13;
        const ANISOTROPY = 1 << 14;
        const MIRROR_CLAMP = 1 << 15;
        const NON_SEAMLESS_CUBE = 1 << 16;
        const CUBE_ARRAYS = 1 << 17;
        const DEPTH_CLAMP = 1 << 18;
        const DEPTH_BIAS_CLAMP = 1 << 19;
        const INDEPENDENT_BLEND = 1 << 20;
        const DUAL_SOURCE_BLEND = 1 << 21;
        const ALPHA_TO_ONE = 1 << 22;
        const SAMPLE_SHADING = 1 << 23;
        const BC_FORMATS = 1 << 24;
        const ETC2_FORMATS = 1 << 25;
        const INDEX_U8 = 1 << 26;
        /// Indices of 2^24 and above.
        const FULL_INDEX_RANGE = 1 << 27;
        /// Primitive restart in topologies that are lists.
        const LIST_RESTART = 1 << 28;
        /// Missing only on portability drivers, so `TACHYLITE_DISABLE=all` leaves it.
        const TRIANGLE_FANS = 1 << 29;
        /// Instance divisors above 1.
        const VERTEX_DIVISOR = 1 << 30;
        const GEOMETRY_SHADER = 1 << 31;
        const TESSELLATION_SHADER = 1 << 32;
        /// Geometry and tessellation stages can write the point size.
        const GEOMETRY_POINT_SIZE = 1 << 33;
        const TRANSFORM_FEEDBACK = 1 << 34;
        /// A query counts primitives. Without it, they are counted only while transform feedback is active.
        const PRIMITIVES_GENERATED = 1 << 35;
        const PRECISE_OCCLUSION = 1 << 36;
        const TIMESTAMPS = 1 << 37;
        /// Reads outside a buffer stay inside it. Every driver has it, so `TACHYLITE_DISABLE=all` leaves it.
        const ROBUST_BUFFERS = 1 << 38;
        /// Texel fetches outside an image give zero.
        const ROBUST_IMAGES = 1 << 39;
        const SAMPLER_ARRAY_INDEXING = 1 << 40;
        const BLOCK_ARRAY_INDEXING = 1 << 41;
        const GATHER_EXTENDED = 1 << 42;
        const FLOAT64 = 1 << 43;
        /// Shaders can read the base vertex and the base instance.
        const DRAW_PARAMETERS = 1 << 44;
        /// Culling, winding, topology, and the depth and stencil tests need no new pipeline.
        const DYNAMIC_STATE = 1 << 45;
        /// Nor do depth bias, discard and restart.
        const DYNAMIC_STATE_2 = 1 << 46;
        /// Nor does the vertex layout.
        const DYNAMIC_VERTEX_INPUT = 1 << 47;
        /// Nor do blending and write masks.
        const DYNAMIC_BLEND = 1 << 48;
        const SWAPCHAIN = 1 << 49;
        /// The program's memory can back a buffer.
        const HOST_MEMORY_IMPORT = 1 << 50;
        /// Device memory is the host's, so every buffer can be written in place.
        const UNIFIED_MEMORY = 1 << 51;
        /// Transfer commands can blit. Without it, draws do.
        const TRANSFER_BLIT = 1 << 52;
        /// The 24-bit depth formats, which AMD lacks.
        const DEPTH_24 = 1 << 53;
        /// More than the 128 bytes of push constants that every device has.
        const LARGE_PUSH_CONSTANTS = 1 << 54;
        /// Uniform and texel buffers at offsets finer than the 256 bytes that every device allows.
        const FINE_ALIGNMENT = 1 << 55;
        /// New memory is left as it is. Without this it is filled with garbage where the host can reach it, to show up
        /// any reliance on the zeros that a CPU device gives. `TACHYLITE_DISABLE=all` leaves it.
        const CLEAN_MEMORY = 1 << 56;
        /// Images of 32-bit floats can be filtered, which many phones cannot.
        const FLOAT_FILTERING = 1 << 57;
        /// They can be blended.
        const FLOAT_BLENDING = 1 << 58;
        /// Texel buffers can have three components of 32 bits.
        const RGB32_TEXEL_BUFFERS = 1 << 59;
        /// Indices beyond the index buffer read as zero.
        const ROBUST_INDICES = 1 << 60;
        /// `PRIMITIVES_GENERATED` allows rasterizer discard. Without this, an empty scissor stands in for that.
        const GENERATED_WITH_DISCARD = 1 << 61;
        /// `PRIMITIVES_GENERATED` holds for streams after the first too.
        const GENERATED_IN_STREAMS = 1 << 62;
        const MULTI_VIEWPORT = 1 << 64;
        /// Primitive restart in patches.
        const PATCH_RESTART = 1 << 65;
        /// A geometry stage can emit points to four streams, and each stream has its own queries.
        const GEOMETRY_STREAMS = 1 << 66;
        /// An indirect draw's first instance may be other than 0.
        const INDIRECT_FIRST_INSTANCE = 1 << 67;
        /// The device can draw what transform feedback captured, without the host knowing how much that was.
        const FEEDBACK_DRAW = 1 << 68;
        /// A thread of the library's own encodes and submits the work. That takes a second processor.
        const SUBMISSION_THREAD = 1 << 69;
        /// The choices that suit only a CPU device. Without it, one is driven as a GPU would be.
        const SOFTWARE_TUNING = 1 << 70;
        /// Texel buffers of the 16-bit normalized formats, where the device has them.
        const UNORM16_TEXEL_BUFFERS = 1 << 71;
    }
}

impl Features {
    const KEPT_BY_ALL: Self =
        Self::TRIANGLE_FANS.union(Self::ROBUST_BUFFERS).union(Self::SWAPCHAIN).union(Self::CLEAN_MEMORY);

    /// What `TACHYLITE_DISABLE` turns off.
    pub(crate) fn disabled() -> Self {
        Self::named(&std::env::var("TACHYLITE_DISABLE").unwrap_or_default())
    }

    /// The features that a value of `TACHYLITE_DISABLE` names.
    pub(crate) fn named(list: &str) -> Self {
        let one = |name: &str| match name {
            "ALL" => Self::all() - Self::KEPT_BY_ALL,
            _ => Self::from_name(name).unwrap_or_else(|| {
                log::warn!("TACHYLITE_DISABLE: there is no feature named {}", name.to_lowercase());
                Self::empty()
            }),
        };
        list.to_uppercase().split(',').map(str::trim).filter(|name| !name.is_empty()).map(one).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_in_any_case_and_unknown_ones_are_skipped() {
        assert_eq!(Features::named("wide_lines, LOGIC_OP,,nonsense"), Features::WIDE_LINES | Features::LOGIC_OP);
    }

    #[test]
    fn all_leaves_what_every_driver_has() {
        assert!(!Features::named("all").intersects(Features::TRIANGLE_FANS | Features::ROBUST_BUFFERS));
    }
}
