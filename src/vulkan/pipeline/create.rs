//! Compiles a graphics pipeline. All pipelines of a device have the same dynamic states, so these outlast a switch.

use ash::vk::{self, DynamicState as Dynamic};

use super::program::ProgramInner;
use super::{PassOperations, PipelineKey, VertexLayout, shader_stage};
use crate::device::vertex_format;
use crate::{BlendFactor, Features, LineMode, LogicOp, RasterState, Result, StencilFace, StencilOp, TargetBlend};

const DYNAMIC_STATES: &[(Features, &[Dynamic])] = &[
    (Features::empty(), &[Dynamic::VIEWPORT, Dynamic::SCISSOR, Dynamic::LINE_WIDTH, Dynamic::DEPTH_BIAS]),
    (Features::empty(), &[Dynamic::STENCIL_COMPARE_MASK, Dynamic::STENCIL_WRITE_MASK, Dynamic::STENCIL_REFERENCE]),
    (Features::empty(), &[Dynamic::BLEND_CONSTANTS]),
    (Features::LINE_STIPPLE, &[Dynamic::LINE_STIPPLE_EXT]),
    (Features::DYNAMIC_STATE, &[Dynamic::CULL_MODE, Dynamic::FRONT_FACE, Dynamic::PRIMITIVE_TOPOLOGY]),
    (Features::DYNAMIC_STATE, &[Dynamic::DEPTH_TEST_ENABLE, Dynamic::DEPTH_WRITE_ENABLE, Dynamic::DEPTH_COMPARE_OP]),
    (Features::DYNAMIC_STATE, &[Dynamic::STENCIL_TEST_ENABLE, Dynamic::STENCIL_OP]),
    (Features::DYNAMIC_STATE_2, &[Dynamic::DEPTH_BIAS_ENABLE, Dynamic::RASTERIZER_DISCARD_ENABLE]),
    (Features::DYNAMIC_STATE_2, &[Dynamic::PRIMITIVE_RESTART_ENABLE]),
    (Features::DYNAMIC_VERTEX_INPUT, &[Dynamic::VERTEX_INPUT_EXT]),
    (Features::DYNAMIC_BLEND, &[Dynamic::COLOR_BLEND_ENABLE_EXT, Dynamic::COLOR_BLEND_EQUATION_EXT]),
    (Features::DYNAMIC_BLEND, &[Dynamic::COLOR_WRITE_MASK_EXT]),
];

pub(super) fn pipeline(program: &ProgramInner, key: &PipelineKey) -> Result<vk::Pipeline> {
    let device = &program.device;
    let stages: Vec<_> = (program.modules.iter())
        .map(|(stage, module)| {
            vk::PipelineShaderStageCreateInfo::default()
                .stage(shader_stage(*stage as usize))
                .module(**module)
                .name(c"main")
        })
        .collect();
    let mut vertex = VertexInput::new(&key.vertex);
    let vertex = vertex.info();
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(vk::PrimitiveTopology::from_raw(key.topology as i32))
        .primitive_restart_enable(key.restart);
    // With GL's origin, the tessellator's winding is GL's too.
    let mut domain = vk::PipelineTessellationDomainOriginStateCreateInfo::default()
        .domain_origin(vk::TessellationDomainOrigin::LOWER_LEFT);
    let tessellation = vk::PipelineTessellationStateCreateInfo::default()
        .patch_control_points(key.patch_size.max(1))
        .push_next(&mut domain);

    let mut clip_control = vk::PipelineViewportDepthClipControlCreateInfoEXT::default().negative_one_to_one(true);
    let mut viewport = vk::PipelineViewportStateCreateInfo::default()
        .viewport_count(program.viewports)
        .scissor_count(program.viewports);
    if key.raster.negative_one_to_one {
        viewport = viewport.push_next(&mut clip_control);
    }
    let mut provoking = vk::PipelineRasterizationProvokingVertexStateCreateInfoEXT::default()
        .provoking_vertex_mode(vk::ProvokingVertexModeEXT::LAST_VERTEX);
    let mut lines = line_state(device.features(), &key.raster);
    let mut raster = raster_state(&key.raster);
    if key.raster.provoking_last {
        raster = raster.push_next(&mut provoking);
    }
    if let Some(lines) = &mut lines {
        raster = raster.push_next(lines);
    }

    let sample_mask = [key.multisample.sample_mask, !0];
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(key.formats.samples.into()))
        .sample_mask(&sample_mask)
        .alpha_to_coverage_enable(key.multisample.alpha_to_coverage)
        .alpha_to_one_enable(key.multisample.alpha_to_one)
        .sample_shading_enable(key.multisample.shaded_samples > 1)
        .min_sample_shading((f32::from(key.multisample.shaded_samples) / f32::from(key.formats.samples)).min(1.0));
    let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(key.depth_stencil.depth_test)
        .depth_write_enable(key.depth_stencil.depth_write)
        .depth_compare_op(vk::CompareOp::from_raw(key.depth_stencil.depth_compare as i32))
        .stencil_test_enable(key.depth_stencil.stencil_test)
        .front(stencil_face(key.depth_stencil.front))
        .back(stencil_face(key.depth_stencil.back));
    let attachments = key.blend.targets.map(blend_attachment);
    let blend = vk::PipelineColorBlendStateCreateInfo::default()
        .attachments(&attachments[..key.formats.color_count()])
        .logic_op_enable(key.blend.logic_op.is_some())
        .logic_op(vk::LogicOp::from_raw(key.blend.logic_op.unwrap_or(LogicOp::Copy) as i32));
    let dynamic_states: Vec<_> = DYNAMIC_STATES
        .iter()
        .filter(|(needs, _)| device.has(*needs))
        .flat_map(|(_, states)| *states)
        .copied()
        .collect();
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic_states);

    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&vertex)
        .input_assembly_state(&assembly)
        .tessellation_state(&tessellation)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(*program.layout.handle)
        .render_pass(device.render_pass(key.formats, PassOperations::default())?);
    // SAFETY: the recorder limits the key to the device's features, and all that `info` points to outlives the call.
    unsafe { device.create_pipeline(info) }
}

fn raster_state(raster: &RasterState) -> vk::PipelineRasterizationStateCreateInfo<'static> {
    vk::PipelineRasterizationStateCreateInfo::default()
        .depth_clamp_enable(raster.depth_clamp)
        .rasterizer_discard_enable(raster.discard)
        .polygon_mode(vk::PolygonMode::from_raw(raster.polygon_mode as i32))
        .cull_mode(vk::CullModeFlags::from_raw(raster.cull as u32))
        .front_face(vk::FrontFace::from_raw(raster.front_clockwise.into()))
        .depth_bias_enable(raster.depth_bias)
        .line_width(1.0)
}

fn line_state(
    features: Features,
    raster: &RasterState,
) -> Option<vk::PipelineRasterizationLineStateCreateInfoEXT<'static>> {
    let (needs, mode) = match raster.line_mode {
        LineMode::Bresenham => (Features::BRESENHAM_LINES, vk::LineRasterizationModeEXT::BRESENHAM),
        LineMode::Rectangular => (Features::RECTANGULAR_LINES, vk::LineRasterizationModeEXT::RECTANGULAR),
        LineMode::Smooth => (Features::SMOOTH_LINES, vk::LineRasterizationModeEXT::RECTANGULAR_SMOOTH),
    };
    let state = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
        .line_rasterization_mode(mode)
        .stippled_line_enable(raster.line_stipple)
        .line_stipple_factor(1);
    features.contains(needs).then_some(state)
}

/// The operations of a face. Its reference and masks are always dynamic.
pub(crate) fn stencil_face(face: StencilFace) -> vk::StencilOpState {
    let operation = |operation: StencilOp| vk::StencilOp::from_raw(operation as i32);
    vk::StencilOpState {
        fail_op: operation(face.fail),
        pass_op: operation(face.pass),
        depth_fail_op: operation(face.depth_fail),
        compare_op: vk::CompareOp::from_raw(face.compare as i32),
        ..Default::default()
    }
}

pub(crate) fn blend_attachment(target: TargetBlend) -> vk::PipelineColorBlendAttachmentState {
    let factor = |factor: BlendFactor| vk::BlendFactor::from_raw(factor as i32);
    let state = vk::PipelineColorBlendAttachmentState::default()
        .color_write_mask(vk::ColorComponentFlags::from_raw(target.write_mask.into()));
    let Some(blend) = target.blend else { return state };
    state
        .blend_enable(true)
        .src_color_blend_factor(factor(blend.color.source))
        .dst_color_blend_factor(factor(blend.color.destination))
        .color_blend_op(vk::BlendOp::from_raw(blend.color.op as i32))
        .src_alpha_blend_factor(factor(blend.alpha.source))
        .dst_alpha_blend_factor(factor(blend.alpha.destination))
        .alpha_blend_op(vk::BlendOp::from_raw(blend.alpha.op as i32))
}

/// A vertex layout in the structures of a pipeline.
#[derive(Default)]
struct VertexInput {
    attributes: Vec<vk::VertexInputAttributeDescription>,
    bindings: Vec<vk::VertexInputBindingDescription>,
    divisors: Vec<vk::VertexInputBindingDivisorDescriptionEXT>,
    divisor_info: vk::PipelineVertexInputDivisorStateCreateInfoEXT<'static>,
}

impl VertexInput {
    fn new(layout: &VertexLayout) -> Self {
        let mut input = Self::default();
        input.attributes.extend(layout.attributes.iter().map(|attribute| vk::VertexInputAttributeDescription {
            location: attribute.location.into(),
            binding: attribute.binding.into(),
            format: vertex_format(attribute.format),
            offset: attribute.offset.into(),
        }));
        for (binding, &crate::VertexBinding { stride, divisor }) in (0..).zip(&layout.bindings) {
            let input_rate = vk::VertexInputRate::from_raw((divisor != 0).into());
            input.bindings.push(vk::VertexInputBindingDescription { binding, stride, input_rate });
            if divisor > 1 {
                input.divisors.push(vk::VertexInputBindingDivisorDescriptionEXT { binding, divisor });
            }
        }
        input
    }

    fn info(&mut self) -> vk::PipelineVertexInputStateCreateInfo<'_> {
        let info = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_attribute_descriptions(&self.attributes)
            .vertex_binding_descriptions(&self.bindings);
        self.divisor_info.vertex_binding_divisor_count = self.divisors.len() as u32;
        self.divisor_info.p_vertex_binding_divisors = self.divisors.as_ptr();
        if self.divisors.is_empty() { info } else { info.push_next(&mut self.divisor_info) }
    }
}
