//! Derives the limits of a device from its properties and from the features that are enabled.

use ash::{khr, vk};

use super::capabilities::Selection;
use crate::{Features, Limits, MAX_COLOR_TARGETS, MAX_STREAMS, MAX_VERTEX_ATTRIBUTES, MAX_VIEWPORTS};

/// The most bytes of push constants that are used.
pub(crate) const MAX_PUSH_SIZE: usize = 256;

/// Facts about a device that only this crate needs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// Pipelines of one render pass may differ in their provoking vertex.
    pub mixed_provoking_vertex: bool,
    pub format_lists: bool,
    pub import_alignment: u64,
    pub custom_border_samplers: u32,
    pub largest_allocation: u64,
    /// The most bytes that one binding of transform feedback can take.
    pub largest_feedback: u64,
}

impl Selection {
    /// The properties that go with `feature`, or zeros if it is off.
    fn properties<T: vk::ExtendsPhysicalDeviceProperties2 + Default>(&self, feature: Features) -> T {
        if self.features.contains(feature) { self.instance.properties(self.adapter) } else { T::default() }
    }

    pub fn traits(&self) -> Traits {
        let provoking: vk::PhysicalDeviceProvokingVertexPropertiesEXT = self.properties(Features::PROVOKING_VERTEX);
        let import: vk::PhysicalDeviceExternalMemoryHostPropertiesEXT = self.properties(Features::HOST_MEMORY_IMPORT);
        let borders: vk::PhysicalDeviceCustomBorderColorPropertiesEXT = self.properties(Features::CUSTOM_BORDER_COLOR);
        let maintenance: vk::PhysicalDeviceMaintenance3Properties = self.instance.properties(self.adapter);
        let feedback: vk::PhysicalDeviceTransformFeedbackPropertiesEXT = self.properties(Features::TRANSFORM_FEEDBACK);
        Traits {
            largest_feedback: feedback.max_transform_feedback_buffer_size,
            largest_allocation: maintenance.max_memory_allocation_size,
            custom_border_samplers: borders.max_custom_border_color_samplers,
            mixed_provoking_vertex: provoking.provoking_vertex_mode_per_pipeline == vk::TRUE,
            format_lists: self.extensions.contains(&khr::image_format_list::NAME),
            import_alignment: import.min_imported_host_pointer_alignment,
        }
    }

    pub fn limits(&self, memory: &vk::PhysicalDeviceMemoryProperties) -> Limits {
        let core = &self.adapter.properties.limits;
        let has = |feature| self.features.contains(feature);
        let alignment = |own: u64| if has(Features::FINE_ALIGNMENT) { own as u32 } else { 256 };
        let divisor: vk::PhysicalDeviceVertexAttributeDivisorPropertiesEXT = self.properties(Features::VERTEX_DIVISOR);
        let feedback: vk::PhysicalDeviceTransformFeedbackPropertiesEXT = self.properties(Features::TRANSFORM_FEEDBACK);
        let sample_counts = core.framebuffer_color_sample_counts
            & core.framebuffer_depth_sample_counts
            & core.framebuffer_stencil_sample_counts
            & core.sampled_image_color_sample_counts
            & core.sampled_image_depth_sample_counts
            & core.sampled_image_stencil_sample_counts;
        let local_heaps =
            memory.memory_heaps_as_slice().iter().filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        Limits {
            image_size_1d: core.max_image_dimension1_d,
            image_size_2d: core.max_image_dimension2_d,
            image_size_3d: core.max_image_dimension3_d,
            image_size_cube: core.max_image_dimension_cube,
            image_layers: core.max_image_array_layers,
            framebuffer_size: core.max_framebuffer_width.min(core.max_framebuffer_height),
            framebuffer_layers: core.max_framebuffer_layers,
            viewport_size: core.max_viewport_dimensions,
            viewport_bounds: core.viewport_bounds_range,
            viewports: if has(Features::MULTI_VIEWPORT) { core.max_viewports.min(MAX_VIEWPORTS as u32) } else { 1 },
            viewport_subpixel_bits: core.viewport_sub_pixel_bits,
            subpixel_bits: core.sub_pixel_precision_bits,
            color_targets: (core.max_color_attachments.min(core.max_fragment_output_attachments))
                .min(core.max_fragment_combined_output_resources)
                .min(MAX_COLOR_TARGETS as u32),
            dual_source_targets: if has(Features::DUAL_SOURCE_BLEND) {
                core.max_fragment_dual_src_attachments
            } else {
                0
            },
            sample_counts: sample_counts.as_raw(),
            integer_sample_counts: (sample_counts & core.sampled_image_integer_sample_counts).as_raw(),
            push_constant_size: core.max_push_constants_size.min(if has(Features::LARGE_PUSH_CONSTANTS) {
                MAX_PUSH_SIZE as u32
            } else {
                128
            }),
            uniform_buffer_size: core.max_uniform_buffer_range,
            uniform_buffer_alignment: alignment(core.min_uniform_buffer_offset_alignment),
            stage_uniform_buffers: core.max_per_stage_descriptor_uniform_buffers,
            texel_buffer_elements: core.max_texel_buffer_elements,
            texel_buffer_alignment: alignment(core.min_texel_buffer_offset_alignment),
            texel_offset: [core.min_texel_offset, core.max_texel_offset as i32],
            gather_offset: [core.min_texel_gather_offset, core.max_texel_gather_offset as i32],
            interpolation_offset: [core.min_interpolation_offset, core.max_interpolation_offset],
            interpolation_offset_bits: core.sub_pixel_interpolation_offset_bits,
            lod_bias: core.max_sampler_lod_bias,
            anisotropy: if has(Features::ANISOTROPY) { core.max_sampler_anisotropy } else { 1.0 },
            vertex_attributes: (core.max_vertex_input_attributes.min(core.max_vertex_input_bindings))
                .min(MAX_VERTEX_ATTRIBUTES as u32),
            vertex_offset: core.max_vertex_input_attribute_offset.min(u16::MAX.into()),
            vertex_stride: core.max_vertex_input_binding_stride,
            vertex_divisor: divisor.max_vertex_attrib_divisor.max(1),
            index_value: if has(Features::FULL_INDEX_RANGE) {
                core.max_draw_indexed_index_value
            } else {
                (1 << 24) - 1
            },
            vertex_output_components: core.max_vertex_output_components,
            fragment_input_components: core.max_fragment_input_components,
            tessellation_level: core.max_tessellation_generation_level,
            patch_size: core.max_tessellation_patch_size,
            control_input_components: core.max_tessellation_control_per_vertex_input_components,
            control_output_components: core.max_tessellation_control_per_vertex_output_components,
            control_patch_components: core.max_tessellation_control_per_patch_output_components,
            control_total_output_components: core.max_tessellation_control_total_output_components,
            evaluation_input_components: core.max_tessellation_evaluation_input_components,
            evaluation_output_components: core.max_tessellation_evaluation_output_components,
            geometry_invocations: core.max_geometry_shader_invocations,
            geometry_input_components: core.max_geometry_input_components,
            geometry_output_components: core.max_geometry_output_components,
            geometry_output_vertices: core.max_geometry_output_vertices,
            geometry_total_output_components: core.max_geometry_total_output_components,
            point_size: if has(Features::LARGE_POINTS) { core.point_size_range } else { [1.0; 2] },
            point_size_granularity: core.point_size_granularity,
            line_width: if has(Features::WIDE_LINES) { core.line_width_range } else { [1.0; 2] },
            line_width_granularity: core.line_width_granularity,
            feedback_buffers: feedback.max_transform_feedback_buffers.min(crate::resource::MAX_FEEDBACK_BUFFERS as u32),
            feedback_streams: if has(Features::GEOMETRY_STREAMS) { MAX_STREAMS as u32 } else { 1 },
            feedback_stride: feedback.max_transform_feedback_buffer_data_stride,
            timestamp_bits: if has(Features::TIMESTAMPS) { self.adapter.timestamp_bits } else { 0 },
            memory_size: local_heaps.map(|heap| heap.size).max().unwrap_or(0),
        }
    }
}
