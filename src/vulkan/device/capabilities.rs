//! Chooses the features and extensions to enable.
//!
//! A masked feature is really left off in the device, so the validation layer catches any use of it.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::instance::{Adapter, DeviceKind, Instance};
use crate::{Features, MAX_STREAMS, Result};

/// What will be enabled.
pub(super) struct Selection {
    pub instance: &'static Instance,
    pub adapter: &'static Adapter,
    allowed: Features,
    pub features: Features,
    core: vk::PhysicalDeviceFeatures,
    pub extensions: Vec<&'static CStr>,
    structures: Vec<Box<dyn vk::ExtendsDeviceCreateInfo>>,
}

impl Selection {
    pub fn new(instance: &'static Instance, adapter: &'static Adapter, allowed: Features) -> Self {
        let (features, core) = Default::default();
        let mut selection =
            Self { instance, adapter, allowed, features, core, extensions: Vec::new(), structures: Vec::new() };
        selection.select_core();
        selection.select_rasterization();
        selection.select_sampling();
        selection.select_vertex_processing();
        selection.select_dynamic_state();
        selection.select_others();
        selection
    }

    /// Adds `feature` if the device `offers` it and it is not masked, and tells whether it did.
    fn take(&mut self, feature: Features, offers: bool) -> bool {
        let taken = offers && self.allowed.contains(feature);
        self.features.set(feature, taken);
        taken
    }

    /// Like `take`, for a feature made of fields of a Vulkan structure, which it sets to the outcome.
    fn take_fields<const N: usize>(&mut self, feature: Features, fields: [&mut vk::Bool32; N]) {
        let taken = self.take(feature, fields.iter().all(|field| **field == vk::TRUE));
        fields.into_iter().for_each(|field| *field = taken.into());
    }

    fn query<T: vk::ExtendsPhysicalDeviceFeatures2 + Default>(&self) -> T {
        let mut structure = T::default();
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut structure);
        // SAFETY: the device has Vulkan 1.1, and the chain outlives the call.
        unsafe { self.instance.raw.get_physical_device_features2(self.adapter.handle, &mut features) };
        structure
    }

    /// Enables an extension and its feature structure if `choose` takes anything from that.
    fn extension<T>(&mut self, name: &'static CStr, choose: impl FnOnce(&mut Self, &mut T))
    where
        T: vk::ExtendsPhysicalDeviceFeatures2 + vk::ExtendsDeviceCreateInfo + Default + 'static,
    {
        if !self.adapter.has_extension(name) {
            return;
        }
        let (before, mut structure) = (self.features, self.query::<T>());
        choose(self, &mut structure);
        if self.features != before {
            self.extensions.push(name);
            self.structures.push(Box::new(structure));
        }
    }

    fn plain_extension(&mut self, name: &'static CStr, feature: Features) {
        if self.take(feature, self.adapter.has_extension(name)) {
            self.extensions.push(name);
        }
    }

    fn select_core(&mut self) {
        type Field = fn(&mut vk::PhysicalDeviceFeatures) -> &mut vk::Bool32;
        const CORE: &[(Features, Field)] = &[
            (Features::WIDE_LINES, |core| &mut core.wide_lines),
            (Features::LARGE_POINTS, |core| &mut core.large_points),
            (Features::FILL_MODES, |core| &mut core.fill_mode_non_solid),
            (Features::LOGIC_OP, |core| &mut core.logic_op),
            (Features::CLIP_DISTANCE, |core| &mut core.shader_clip_distance),
            (Features::CULL_DISTANCE, |core| &mut core.shader_cull_distance),
            (Features::ANISOTROPY, |core| &mut core.sampler_anisotropy),
            (Features::CUBE_ARRAYS, |core| &mut core.image_cube_array),
            (Features::DEPTH_CLAMP, |core| &mut core.depth_clamp),
            (Features::DEPTH_BIAS_CLAMP, |core| &mut core.depth_bias_clamp),
            (Features::INDEPENDENT_BLEND, |core| &mut core.independent_blend),
            (Features::DUAL_SOURCE_BLEND, |core| &mut core.dual_src_blend),
            (Features::ALPHA_TO_ONE, |core| &mut core.alpha_to_one),
            (Features::SAMPLE_SHADING, |core| &mut core.sample_rate_shading),
            (Features::BC_FORMATS, |core| &mut core.texture_compression_bc),
            (Features::ETC2_FORMATS, |core| &mut core.texture_compression_etc2),
            (Features::FULL_INDEX_RANGE, |core| &mut core.full_draw_index_uint32),
            (Features::GEOMETRY_SHADER, |core| &mut core.geometry_shader),
            (Features::TESSELLATION_SHADER, |core| &mut core.tessellation_shader),
            (Features::GEOMETRY_POINT_SIZE, |core| &mut core.shader_tessellation_and_geometry_point_size),
            (Features::PRECISE_OCCLUSION, |core| &mut core.occlusion_query_precise),
            (Features::ROBUST_BUFFERS, |core| &mut core.robust_buffer_access),
            (Features::SAMPLER_ARRAY_INDEXING, |core| &mut core.shader_sampled_image_array_dynamic_indexing),
            (Features::BLOCK_ARRAY_INDEXING, |core| &mut core.shader_uniform_buffer_array_dynamic_indexing),
            (Features::GATHER_EXTENDED, |core| &mut core.shader_image_gather_extended),
            (Features::FLOAT64, |core| &mut core.shader_float64),
            (Features::MULTI_VIEWPORT, |core| &mut core.multi_viewport),
            (Features::INDIRECT_FIRST_INSTANCE, |core| &mut core.draw_indirect_first_instance),
        ];
        // SAFETY: the handle comes from this instance.
        let mut offered = unsafe { self.instance.raw.get_physical_device_features(self.adapter.handle) };
        for &(feature, field) in CORE {
            let taken = self.take(feature, *field(&mut offered) == vk::TRUE);
            *field(&mut self.core) = taken.into();
        }
        let mut parameters: vk::PhysicalDeviceShaderDrawParametersFeatures = self.query();
        self.take_fields(Features::DRAW_PARAMETERS, [&mut parameters.shader_draw_parameters]);
        self.structures.push(Box::new(parameters));
    }

    fn select_rasterization(&mut self) {
        self.extension(
            ext::depth_clip_control::NAME,
            |this, it: &mut vk::PhysicalDeviceDepthClipControlFeaturesEXT| {
                this.take_fields(Features::DEPTH_CLIP_CONTROL, [&mut it.depth_clip_control]);
            },
        );
        self.extension(ext::provoking_vertex::NAME, |this, it: &mut vk::PhysicalDeviceProvokingVertexFeaturesEXT| {
            this.take_fields(Features::PROVOKING_VERTEX, [&mut it.provoking_vertex_last]);
        });
        type Lines = vk::PhysicalDeviceLineRasterizationFeaturesEXT<'static>;
        self.extension(ext::line_rasterization::NAME, |this, it: &mut Lines| {
            this.take_fields(Features::BRESENHAM_LINES, [&mut it.bresenham_lines]);
            this.take_fields(Features::RECTANGULAR_LINES, [&mut it.rectangular_lines]);
            this.take_fields(Features::SMOOTH_LINES, [&mut it.smooth_lines]);
            if this.features.contains(Features::BRESENHAM_LINES | Features::RECTANGULAR_LINES | Features::SMOOTH_LINES)
            {
                this.take_fields(
                    Features::LINE_STIPPLE,
                    [
                        &mut it.stippled_bresenham_lines,
                        &mut it.stippled_rectangular_lines,
                        &mut it.stippled_smooth_lines,
                    ],
                );
            }
        });
    }

    fn select_sampling(&mut self) {
        type Border = vk::PhysicalDeviceCustomBorderColorFeaturesEXT<'static>;
        self.extension(ext::custom_border_color::NAME, |this, it: &mut Border| {
            let fields = [&mut it.custom_border_colors, &mut it.custom_border_color_without_format];
            this.take_fields(Features::CUSTOM_BORDER_COLOR, fields);
        });
        if self.features.contains(Features::CUSTOM_BORDER_COLOR) {
            type Swizzle = vk::PhysicalDeviceBorderColorSwizzleFeaturesEXT<'static>;
            self.extension(ext::border_color_swizzle::NAME, |this, it: &mut Swizzle| {
                let fields = [&mut it.border_color_swizzle, &mut it.border_color_swizzle_from_image];
                this.take_fields(Features::BORDER_COLOR_SWIZZLE, fields);
            });
        }
        type Cubes = vk::PhysicalDeviceNonSeamlessCubeMapFeaturesEXT<'static>;
        self.extension(ext::non_seamless_cube_map::NAME, |this, it: &mut Cubes| {
            this.take_fields(Features::NON_SEAMLESS_CUBE, [&mut it.non_seamless_cube_map]);
        });
        self.extension(ext::image_robustness::NAME, |this, it: &mut vk::PhysicalDeviceImageRobustnessFeatures| {
            this.take_fields(Features::ROBUST_IMAGES, [&mut it.robust_image_access]);
        });
        self.plain_extension(khr::sampler_mirror_clamp_to_edge::NAME, Features::MIRROR_CLAMP);
    }

    fn select_vertex_processing(&mut self) {
        self.extension(ext::index_type_uint8::NAME, |this, it: &mut vk::PhysicalDeviceIndexTypeUint8FeaturesEXT| {
            this.take_fields(Features::INDEX_U8, [&mut it.index_type_uint8]);
        });
        if self.features.contains(Features::ROBUST_BUFFERS) {
            self.extension(ext::robustness2::NAME, |this, it: &mut vk::PhysicalDeviceRobustness2FeaturesEXT| {
                (it.robust_image_access2, it.null_descriptor) = (vk::FALSE, vk::FALSE);
                this.take_fields(Features::ROBUST_INDICES, [&mut it.robust_buffer_access2]);
            });
        }
        type Restart = vk::PhysicalDevicePrimitiveTopologyListRestartFeaturesEXT<'static>;
        self.extension(ext::primitive_topology_list_restart::NAME, |this, it: &mut Restart| {
            this.take_fields(Features::LIST_RESTART, [&mut it.primitive_topology_list_restart]);
            it.primitive_topology_patch_list_restart &= this.core.tessellation_shader;
            this.take_fields(Features::PATCH_RESTART, [&mut it.primitive_topology_patch_list_restart]);
        });
        type Divisor = vk::PhysicalDeviceVertexAttributeDivisorFeaturesEXT<'static>;
        self.extension(ext::vertex_attribute_divisor::NAME, |this, it: &mut Divisor| {
            this.take_fields(Features::VERTEX_DIVISOR, [&mut it.vertex_attribute_instance_rate_divisor]);
        });
        self.extension(
            ext::transform_feedback::NAME,
            |this, it: &mut vk::PhysicalDeviceTransformFeedbackFeaturesEXT| {
                let properties: vk::PhysicalDeviceTransformFeedbackPropertiesEXT =
                    this.instance.properties(this.adapter);
                it.transform_feedback &= properties.transform_feedback_queries;
                this.take_fields(Features::TRANSFORM_FEEDBACK, [&mut it.transform_feedback]);
                let is_on = it.transform_feedback == vk::TRUE;
                this.take(Features::FEEDBACK_DRAW, is_on && properties.transform_feedback_draw == vk::TRUE);
                let has_streams = is_on && properties.max_transform_feedback_streams >= MAX_STREAMS as u32;
                it.geometry_streams &= this.core.geometry_shader & u32::from(has_streams);
                this.take_fields(Features::GEOMETRY_STREAMS, [&mut it.geometry_streams]);
            },
        );
        if self.features.contains(Features::TRANSFORM_FEEDBACK) {
            type Generated = vk::PhysicalDevicePrimitivesGeneratedQueryFeaturesEXT<'static>;
            self.extension(ext::primitives_generated_query::NAME, |this, it: &mut Generated| {
                this.take_fields(Features::PRIMITIVES_GENERATED, [&mut it.primitives_generated_query]);
                if this.features.contains(Features::PRIMITIVES_GENERATED) {
                    let with_discard = &mut it.primitives_generated_query_with_rasterizer_discard;
                    this.take_fields(Features::GENERATED_WITH_DISCARD, [with_discard]);
                    let in_streams = &mut it.primitives_generated_query_with_non_zero_streams;
                    this.take_fields(Features::GENERATED_IN_STREAMS, [in_streams]);
                }
            });
        }
    }

    fn select_dynamic_state(&mut self) {
        type First = vk::PhysicalDeviceExtendedDynamicStateFeaturesEXT<'static>;
        self.extension(ext::extended_dynamic_state::NAME, |this, it: &mut First| {
            this.take_fields(Features::DYNAMIC_STATE, [&mut it.extended_dynamic_state]);
        });
        type Second = vk::PhysicalDeviceExtendedDynamicState2FeaturesEXT<'static>;
        self.extension(ext::extended_dynamic_state2::NAME, |this, it: &mut Second| {
            this.take_fields(Features::DYNAMIC_STATE_2, [&mut it.extended_dynamic_state2]);
        });
        type Third = vk::PhysicalDeviceExtendedDynamicState3FeaturesEXT<'static>;
        self.extension(ext::extended_dynamic_state3::NAME, |this, it: &mut Third| {
            let offered = std::mem::take(it);
            it.extended_dynamic_state3_color_blend_enable = offered.extended_dynamic_state3_color_blend_enable;
            it.extended_dynamic_state3_color_blend_equation = offered.extended_dynamic_state3_color_blend_equation;
            it.extended_dynamic_state3_color_write_mask = offered.extended_dynamic_state3_color_write_mask;
            let fields = [
                &mut it.extended_dynamic_state3_color_blend_enable,
                &mut it.extended_dynamic_state3_color_blend_equation,
                &mut it.extended_dynamic_state3_color_write_mask,
            ];
            this.take_fields(Features::DYNAMIC_BLEND, fields);
        });
        type Input = vk::PhysicalDeviceVertexInputDynamicStateFeaturesEXT<'static>;
        self.extension(ext::vertex_input_dynamic_state::NAME, |this, it: &mut Input| {
            this.take_fields(Features::DYNAMIC_VERTEX_INPUT, [&mut it.vertex_input_dynamic_state]);
        });
    }

    fn select_others(&mut self) {
        if self.instance.has_extension(khr::surface::NAME) {
            self.plain_extension(khr::swapchain::NAME, Features::SWAPCHAIN);
        }
        if self.adapter.has_extension(ext::external_memory_host::NAME) && self.imports_buffers() {
            self.plain_extension(ext::external_memory_host::NAME, Features::HOST_MEMORY_IMPORT);
        }
        if self.adapter.has_extension(khr::image_format_list::NAME) {
            self.extensions.push(khr::image_format_list::NAME);
        }
        let (instance, adapter) = (&self.instance.raw, self.adapter.handle);
        // SAFETY: the handle comes from this instance, and the formats are those of Vulkan 1.0.
        let properties = |format| unsafe { instance.get_physical_device_format_properties(adapter, format) };
        let floats = properties(vk::Format::R32G32B32A32_SFLOAT).optimal_tiling_features;
        let has_triples = [vk::Format::R32G32B32_SFLOAT, vk::Format::R32G32B32_SINT, vk::Format::R32G32B32_UINT]
            .iter()
            .all(|&format| properties(format).buffer_features.contains(vk::FormatFeatureFlags::UNIFORM_TEXEL_BUFFER));
        self.take(Features::FLOAT_FILTERING, floats.contains(vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR));
        self.take(Features::FLOAT_BLENDING, floats.contains(vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND));
        self.take(Features::RGB32_TEXEL_BUFFERS, has_triples);
        self.take(Features::SUBMISSION_THREAD, std::thread::available_parallelism().is_ok_and(|count| count.get() > 1));
        self.take(Features::SOFTWARE_TUNING, self.adapter.info.kind == DeviceKind::Cpu);
        self.take(Features::TIMESTAMPS, self.adapter.timestamp_bits != 0);
        self.take(Features::UNIFIED_MEMORY, matches!(self.adapter.info.kind, DeviceKind::Cpu | DeviceKind::Integrated));
        self.take(Features::LARGE_PUSH_CONSTANTS, self.adapter.properties.limits.max_push_constants_size > 128);
        let always = Features::TRIANGLE_FANS
            | Features::TRANSFER_BLIT
            | Features::DEPTH_24
            | Features::UNORM16_TEXEL_BUFFERS
            | Features::FINE_ALIGNMENT
            | Features::CLEAN_MEMORY;
        for feature in always {
            self.take(feature, true);
        }
    }

    /// The extension alone does not promise that a buffer can use imported memory.
    fn imports_buffers(&self) -> bool {
        let info = vk::PhysicalDeviceExternalBufferInfo::default()
            .usage(vk::BufferUsageFlags::TRANSFER_DST)
            .handle_type(vk::ExternalMemoryHandleTypeFlags::HOST_ALLOCATION_EXT);
        let mut answer = vk::ExternalBufferProperties::default();
        // SAFETY: the device has Vulkan 1.1, and the extension that defines the handle type.
        unsafe {
            self.instance.raw.get_physical_device_external_buffer_properties(self.adapter.handle, &info, &mut answer)
        };
        let features = answer.external_memory_properties.external_memory_features;
        features.contains(vk::ExternalMemoryFeatureFlags::IMPORTABLE)
            && !features.contains(vk::ExternalMemoryFeatureFlags::DEDICATED_ONLY)
    }

    pub fn create_device(&mut self) -> Result<ash::Device> {
        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(self.adapter.queue_family)
            .queue_priorities(&[1.0])];
        let names: Vec<_> = self.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&names)
            .enabled_features(&self.core);
        for structure in &mut self.structures {
            info = info.push_next(structure.as_mut());
        }
        // SAFETY: only what the device offers is enabled, and `info` outlives the call.
        Ok(unsafe { self.instance.raw.create_device(self.adapter.handle, &info, None) }?)
    }
}
