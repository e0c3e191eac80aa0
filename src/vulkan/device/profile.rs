//! Kinds of hardware that `TACHYLITE_PROFILE` makes a device resemble: what each lacks, its limits and its memory.

use std::sync::LazyLock;

use ash::vk::{self, Format, FormatFeatureFlags as Uses, MemoryPropertyFlags as Flags};

use crate::Features;

/// `maxMemoryAllocationCount`, at the least that Vulkan allows.
pub(super) const ALLOCATION_LIMIT: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Profile {
    Discrete,
    Amd,
    Phone,
}

pub(super) struct MemoryLayout {
    /// Each with the index of its heap.
    pub types: &'static [(Flags, u32)],
    pub heaps: &'static [u64],
    /// Whether images can be in memory that the host can map.
    pub has_visible_images: bool,
}

const fn both(first: Flags, second: Flags) -> Flags {
    Flags::from_raw(first.as_raw() | second.as_raw())
}

const LOCAL: Flags = Flags::DEVICE_LOCAL;
const COHERENT: Flags = both(Flags::HOST_VISIBLE, Flags::HOST_COHERENT);
const CACHED: Flags = both(Flags::HOST_VISIBLE, Flags::HOST_CACHED);
/// The card's memory, the host's, and the window through which the host sees some of the card's.
const CARD_HEAPS: &[u64] = &[2 << 30, 2 << 30, 256 << 20];

impl Profile {
    pub fn chosen() -> Option<Self> {
        static CHOSEN: LazyLock<Option<Profile>> =
            LazyLock::new(|| match std::env::var("TACHYLITE_PROFILE").unwrap_or_default().as_str() {
                "" => None,
                "discrete" => Some(Profile::Discrete),
                "amd" => Some(Profile::Amd),
                "phone" => Some(Profile::Phone),
                other => {
                    log::warn!("TACHYLITE_PROFILE: {other} is none of discrete, amd and phone");
                    None
                }
            });
        *CHOSEN
    }

    pub fn lacks(self) -> Features {
        use Features as F;
        let card = F::UNIFIED_MEMORY | F::FINE_ALIGNMENT | F::ETC2_FORMATS;
        let stages = F::GEOMETRY_SHADER | F::TESSELLATION_SHADER | F::GEOMETRY_POINT_SIZE | F::FLOAT64;
        let lines = F::WIDE_LINES | F::SMOOTH_LINES | F::LINE_STIPPLE | F::FILL_MODES;
        let blending = F::LOGIC_OP | F::DUAL_SOURCE_BLEND | F::ALPHA_TO_ONE | F::DYNAMIC_BLEND;
        let vertices = F::CLIP_DISTANCE | F::CULL_DISTANCE | F::DYNAMIC_VERTEX_INPUT | F::ROBUST_INDICES;
        let counting = F::GENERATED_WITH_DISCARD | F::GENERATED_IN_STREAMS;
        (F::LARGE_PUSH_CONSTANTS | F::CLEAN_MEMORY | F::SOFTWARE_TUNING)
            | match self {
                Self::Discrete => card,
                Self::Amd => card | F::DEPTH_24,
                Self::Phone => stages | lines | blending | vertices | counting | F::BC_FORMATS,
            }
    }

    pub(super) fn memory(self) -> &'static MemoryLayout {
        const DISCRETE: MemoryLayout = MemoryLayout {
            types: &[(Flags::empty(), 1), (LOCAL, 0), (CACHED, 1), (COHERENT, 1), (both(LOCAL, COHERENT), 2)],
            heaps: CARD_HEAPS,
            has_visible_images: false,
        };
        const AMD: MemoryLayout = MemoryLayout {
            types: &[(LOCAL, 0), (COHERENT, 1), (both(LOCAL, COHERENT), 2), (both(COHERENT, CACHED), 1)],
            heaps: CARD_HEAPS,
            has_visible_images: true,
        };
        const PHONE: MemoryLayout = MemoryLayout {
            types: &[(both(LOCAL, CACHED), 0), (both(LOCAL, COHERENT), 0)],
            heaps: &[1 << 30],
            has_visible_images: true,
        };
        match self {
            Self::Discrete => &DISCRETE,
            Self::Amd => &AMD,
            Self::Phone => &PHONE,
        }
    }

    /// A phone has the least that Vulkan allows.
    pub(super) fn lower_limits(self, limits: &mut vk::PhysicalDeviceLimits) {
        let lower = |limit: &mut u32, most: u32| *limit = most.min(*limit);
        lower(&mut limits.max_memory_allocation_count, ALLOCATION_LIMIT);
        lower(&mut limits.max_sampler_allocation_count, 4000);
        lower(&mut limits.max_vertex_input_binding_stride, 2048);
        lower(&mut limits.max_vertex_input_attribute_offset, 2047);
        if self != Self::Phone {
            return;
        }
        for (limit, most) in [
            (&mut limits.max_image_dimension1_d, 4096),
            (&mut limits.max_image_dimension2_d, 4096),
            (&mut limits.max_image_dimension3_d, 256),
            (&mut limits.max_image_dimension_cube, 4096),
            (&mut limits.max_image_array_layers, 256),
            (&mut limits.max_framebuffer_width, 4096),
            (&mut limits.max_framebuffer_height, 4096),
            (&mut limits.max_framebuffer_layers, 256),
            (&mut limits.max_texel_buffer_elements, 65536),
            (&mut limits.max_uniform_buffer_range, 16384),
            (&mut limits.max_per_stage_descriptor_samplers, 16),
            (&mut limits.max_per_stage_descriptor_sampled_images, 16),
            (&mut limits.max_vertex_input_attributes, 16),
            (&mut limits.max_vertex_input_bindings, 16),
            (&mut limits.max_vertex_output_components, 64),
            (&mut limits.max_fragment_input_components, 64),
            (&mut limits.max_color_attachments, 4),
        ] {
            lower(limit, most);
        }
    }

    /// Takes away the uses of a format that such hardware lacks, and that Vulkan does not require.
    pub(super) fn narrow_format(self, format: Format, properties: &mut vk::FormatProperties) {
        let between = |first: Format, last: Format| (first..=last).contains(&format);
        let rendering = Uses::COLOR_ATTACHMENT | Uses::COLOR_ATTACHMENT_BLEND | Uses::BLIT_DST;
        if between(Format::R32G32B32_UINT, Format::R32G32B32_SFLOAT) {
            properties.optimal_tiling_features = Uses::empty();
        }
        if format == Format::E5B9G9R9_UFLOAT_PACK32 {
            properties.optimal_tiling_features &= !rendering;
        }
        if self != Self::Phone {
            return;
        }
        if [Format::S8_UINT, Format::A2R10G10B10_UNORM_PACK32, Format::R4G4B4A4_UNORM_PACK16].contains(&format) {
            properties.optimal_tiling_features = Uses::empty();
        }
        let has_three_small_parts = between(Format::R8G8B8_UNORM, Format::B8G8R8_SRGB)
            || between(Format::R16G16B16_UNORM, Format::R16G16B16_SFLOAT);
        // Each of these families has its two scaled formats after its two normalized ones.
        let is_scaled =
            [9, 16, 37, 44, 58, 64, 70, 77, 91].iter().any(|first| matches!(format.as_raw() - first, 2 | 3));
        if has_three_small_parts || is_scaled {
            properties.buffer_features = Uses::empty();
        }
    }
}
