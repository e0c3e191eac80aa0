//! The commands inside a render pass.

use ash::vk;
use smallvec::SmallVec;

use super::queries::QueryPools;
use super::{Batch, Pass, Segment, Span};
use crate::device::vertex_format;
use crate::pipeline::{blend_attachment, stencil_face};
use crate::{
    Cull, DepthBias, DepthStencilState, Device, Draw, Feedback, IndexType, MAX_COLOR_TARGETS, Rect, STAGE_COUNT,
    StencilFace, TargetBlend, Topology, VertexAttribute, VertexBinding,
};

#[derive(Clone, Copy)]
pub(crate) enum Command {
    Draw(Draw),
    DrawIndexed(Draw),
    DrawIndirect {
        buffer: vk::Buffer,
        offset: u64,
        indexed: bool,
    },
    /// As many vertices as a counter of transform feedback has strides.
    DrawFeedback {
        counters: vk::Buffer,
        offset: u64,
        stride: u32,
        instances: u32,
    },
    Pipeline(vk::Pipeline),
    Push {
        layout: vk::PipelineLayout,
        stage: vk::ShaderStageFlags,
        offset: u32,
        bytes: Span,
    },
    Uniforms {
        layout: vk::PipelineLayout,
        set: vk::DescriptorSet,
        offsets: [u32; STAGE_COUNT],
        count: u8,
    },
    Resources {
        layout: vk::PipelineLayout,
        set: vk::DescriptorSet,
    },
    VertexBuffer {
        binding: u32,
        buffer: vk::Buffer,
        offset: u64,
    },
    IndexBuffer {
        buffer: vk::Buffer,
        offset: u64,
        index_type: IndexType,
    },
    /// These start with the viewport's index.
    Viewport(u32, vk::Viewport),
    Scissor(u32, Rect),
    LineWidth(f32),
    LineStipple {
        factor: u32,
        pattern: u16,
    },
    DepthBias(DepthBias),
    BlendColor([f32; 4]),
    /// The references and masks of the front and the back.
    StencilValues([StencilFace; 2]),
    Tests(DepthStencilState),
    Culling {
        cull: Cull,
        front_clockwise: bool,
    },
    Topology(Topology),
    Restart(bool),
    RasterSwitches {
        depth_bias: bool,
        discard: bool,
    },
    Blend(Span),
    VertexInput {
        attributes: Span,
        bindings: Span,
    },
    Clear {
        attachment: vk::ClearAttachment,
        area: Rect,
    },
    /// These take the index of a segment.
    BeginQuery(u32),
    EndQuery(u32),
    /// `resumes` says that the counters hold where to go on.
    BeginFeedback {
        resumes: bool,
    },
}

impl From<Rect> for vk::Rect2D {
    fn from(Rect { x, y, width, height }: Rect) -> Self {
        Self { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } }
    }
}

/// Records the commands of `pass`.
///
/// # Safety
/// `target` must be recording inside that render pass, and `pools` prepared for the batch.
pub(super) unsafe fn record(
    device: &Device,
    target: vk::CommandBuffer,
    batch: &Batch,
    pass: &Pass,
    pools: &QueryPools,
) {
    const GRAPHICS: vk::PipelineBindPoint = vk::PipelineBindPoint::GRAPHICS;
    let (raw, extensions, data) = (&device.raw, &device.extensions, &batch.data);
    // SAFETY: the recorder makes only commands that are valid on this device, and the batch keeps what they name.
    unsafe {
        for command in &batch.commands[pass.commands.clone()] {
            match *command {
                Command::Draw(draw) => {
                    raw.cmd_draw(target, draw.count, draw.instances, draw.first, draw.first_instance)
                }
                Command::DrawIndexed(Draw { count, instances, first, base_vertex, first_instance, .. }) => {
                    raw.cmd_draw_indexed(target, count, instances, first, base_vertex, first_instance);
                }
                Command::DrawIndirect { buffer, offset, indexed: false } => {
                    raw.cmd_draw_indirect(target, buffer, offset, 1, 0)
                }
                Command::DrawIndirect { buffer, offset, indexed: true } => {
                    raw.cmd_draw_indexed_indirect(target, buffer, offset, 1, 0)
                }
                Command::DrawFeedback { counters, offset, stride, instances } => {
                    let draw = extensions.feedback.fp().cmd_draw_indirect_byte_count_ext;
                    draw(target, instances, 0, counters, offset, 0, stride);
                }
                Command::Pipeline(pipeline) => raw.cmd_bind_pipeline(target, GRAPHICS, pipeline),
                Command::Push { layout, stage, offset, bytes } => {
                    raw.cmd_push_constants(target, layout, stage, offset, bytes.of(&data.bytes));
                }
                Command::Uniforms { layout, set, offsets, count } => {
                    raw.cmd_bind_descriptor_sets(target, GRAPHICS, layout, 0, &[set], &offsets[..count.into()]);
                }
                Command::Resources { layout, set } => {
                    raw.cmd_bind_descriptor_sets(target, GRAPHICS, layout, 1, &[set], &[])
                }
                Command::VertexBuffer { binding, buffer, offset } => {
                    raw.cmd_bind_vertex_buffers(target, binding, &[buffer], &[offset]);
                }
                Command::IndexBuffer { buffer, offset, index_type } => {
                    let types = [vk::IndexType::UINT8_EXT, vk::IndexType::UINT16, vk::IndexType::UINT32];
                    raw.cmd_bind_index_buffer(target, buffer, offset, types[index_type as usize]);
                }
                Command::Viewport(index, viewport) => raw.cmd_set_viewport(target, index, &[viewport]),
                Command::Scissor(index, scissor) => raw.cmd_set_scissor(target, index, &[scissor.into()]),
                Command::LineWidth(width) => raw.cmd_set_line_width(target, width),
                Command::LineStipple { factor, pattern } => {
                    (extensions.lines.fp().cmd_set_line_stipple_ext)(target, factor, pattern);
                }
                Command::DepthBias(bias) => raw.cmd_set_depth_bias(target, bias.constant, bias.clamp, bias.slope),
                Command::BlendColor(color) => raw.cmd_set_blend_constants(target, &color),
                Command::StencilValues(faces) => {
                    for (flags, face) in distinct_faces(faces) {
                        raw.cmd_set_stencil_reference(target, flags, face.reference.into());
                        raw.cmd_set_stencil_compare_mask(target, flags, face.compare_mask.into());
                        raw.cmd_set_stencil_write_mask(target, flags, face.write_mask.into());
                    }
                }
                Command::Tests(tests) => set_tests(device, target, tests),
                Command::Culling { cull, front_clockwise } => {
                    extensions.dynamic_state.cmd_set_cull_mode(target, vk::CullModeFlags::from_raw(cull as u32));
                    extensions
                        .dynamic_state
                        .cmd_set_front_face(target, vk::FrontFace::from_raw(front_clockwise.into()));
                }
                Command::Topology(topology) => {
                    let topology = vk::PrimitiveTopology::from_raw(topology as i32);
                    extensions.dynamic_state.cmd_set_primitive_topology(target, topology);
                }
                Command::Restart(restart) => {
                    extensions.dynamic_state_2.cmd_set_primitive_restart_enable(target, restart)
                }
                Command::RasterSwitches { depth_bias, discard } => {
                    extensions.dynamic_state_2.cmd_set_depth_bias_enable(target, depth_bias);
                    extensions.dynamic_state_2.cmd_set_rasterizer_discard_enable(target, discard);
                }
                Command::Blend(blends) => set_blend(device, target, blends.of(&data.blends)),
                Command::VertexInput { attributes, bindings } => {
                    set_vertex_input(device, target, attributes.of(&data.attributes), bindings.of(&data.bindings));
                }
                Command::Clear { attachment, area } => {
                    let area =
                        vk::ClearRect { rect: area.into(), base_array_layer: 0, layer_count: pass.targets.layers };
                    raw.cmd_clear_attachments(target, &[attachment], &[area]);
                }
                Command::BeginQuery(segment) => {
                    let (pool, slot) = pools.place(segment);
                    match batch.segments[segment as usize] {
                        Segment { stream: 0, flags, .. } => raw.cmd_begin_query(target, pool, slot, flags),
                        Segment { stream, flags, .. } => {
                            (extensions.feedback.fp().cmd_begin_query_indexed_ext)(target, pool, slot, flags, stream)
                        }
                    }
                }
                Command::EndQuery(segment) => {
                    let (pool, slot) = pools.place(segment);
                    match batch.segments[segment as usize].stream {
                        0 => raw.cmd_end_query(target, pool, slot),
                        stream => (extensions.feedback.fp().cmd_end_query_indexed_ext)(target, pool, slot, stream),
                    }
                }
                Command::BeginFeedback { resumes } => {
                    pass.feedback.iter().for_each(|it| begin_feedback(device, target, it, resumes))
                }
            }
        }
        if let Some(feedback) = &pass.feedback {
            let (buffers, offsets) = feedback_counters(feedback);
            let end = extensions.feedback.fp().cmd_end_transform_feedback_ext;
            end(target, 0, buffers.len() as u32, buffers.as_ptr(), offsets.as_ptr());
        }
    }
}

fn distinct_faces([front, back]: [StencilFace; 2]) -> impl Iterator<Item = (vk::StencilFaceFlags, StencilFace)> {
    let faces = if front == back {
        [Some((vk::StencilFaceFlags::FRONT_AND_BACK, front)), None]
    } else {
        [Some((vk::StencilFaceFlags::FRONT, front)), Some((vk::StencilFaceFlags::BACK, back))]
    };
    faces.into_iter().flatten()
}

unsafe fn set_tests(device: &Device, target: vk::CommandBuffer, tests: DepthStencilState) {
    let functions = &device.extensions.dynamic_state;
    // SAFETY: as in `record`.
    unsafe {
        functions.cmd_set_depth_test_enable(target, tests.depth_test);
        functions.cmd_set_depth_write_enable(target, tests.depth_write);
        functions.cmd_set_depth_compare_op(target, vk::CompareOp::from_raw(tests.depth_compare as i32));
        functions.cmd_set_stencil_test_enable(target, tests.stencil_test);
        for (flags, face) in distinct_faces([tests.front, tests.back]) {
            let face = stencil_face(face);
            functions.cmd_set_stencil_op(
                target,
                flags,
                face.fail_op,
                face.pass_op,
                face.depth_fail_op,
                face.compare_op,
            );
        }
    }
}

unsafe fn set_blend(device: &Device, target: vk::CommandBuffer, blends: &[TargetBlend]) {
    let mut enables = [vk::FALSE; MAX_COLOR_TARGETS];
    let mut equations = [vk::ColorBlendEquationEXT::default(); MAX_COLOR_TARGETS];
    let mut masks = [vk::ColorComponentFlags::empty(); MAX_COLOR_TARGETS];
    for (index, state) in blends.iter().copied().map(blend_attachment).enumerate() {
        (enables[index], masks[index]) = (state.blend_enable, state.color_write_mask);
        equations[index] = vk::ColorBlendEquationEXT {
            src_color_blend_factor: state.src_color_blend_factor,
            dst_color_blend_factor: state.dst_color_blend_factor,
            color_blend_op: state.color_blend_op,
            src_alpha_blend_factor: state.src_alpha_blend_factor,
            dst_alpha_blend_factor: state.dst_alpha_blend_factor,
            alpha_blend_op: state.alpha_blend_op,
        };
    }
    let functions = &device.extensions.dynamic_state_3;
    // SAFETY: as in `record`.
    unsafe {
        functions.cmd_set_color_blend_enable(target, 0, &enables[..blends.len()]);
        functions.cmd_set_color_blend_equation(target, 0, &equations[..blends.len()]);
        functions.cmd_set_color_write_mask(target, 0, &masks[..blends.len()]);
    }
}

unsafe fn set_vertex_input(
    device: &Device,
    target: vk::CommandBuffer,
    attributes: &[VertexAttribute],
    bindings: &[VertexBinding],
) {
    let attribute = |attribute: &VertexAttribute| {
        vk::VertexInputAttributeDescription2EXT::default()
            .location(attribute.location.into())
            .binding(attribute.binding.into())
            .format(vertex_format(attribute.format))
            .offset(attribute.offset.into())
    };
    let binding = |(index, binding): (u32, &VertexBinding)| {
        vk::VertexInputBindingDescription2EXT::default()
            .binding(index)
            .stride(binding.stride)
            .input_rate(vk::VertexInputRate::from_raw((binding.divisor != 0).into()))
            .divisor(binding.divisor.max(1))
    };
    let attributes: SmallVec<[_; 16]> = attributes.iter().map(attribute).collect();
    let bindings: SmallVec<[_; 16]> = (0..).zip(bindings).map(binding).collect();
    // SAFETY: as in `record`.
    unsafe { device.extensions.vertex_input.cmd_set_vertex_input(target, &bindings, &attributes) };
}

/// The counter of each binding up to the last one used.
fn feedback_counters(feedback: &Feedback) -> (SmallVec<[vk::Buffer; 4]>, SmallVec<[u64; 4]>) {
    let targets = &feedback.0.targets;
    let count = targets.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let counter = |index: usize| targets[index].as_ref().map_or(vk::Buffer::null(), |_| feedback.0.counters.handle());
    (0..count).map(|index| (counter(index), 4 * index as u64)).unzip()
}

unsafe fn begin_feedback(device: &Device, target: vk::CommandBuffer, feedback: &Feedback, resumes: bool) {
    let functions = device.extensions.feedback.fp();
    let (counters, offsets) = feedback_counters(feedback);
    let count = if resumes { counters.len() as u32 } else { 0 };
    // Every binding that has a place among the counters must be bound, so a gap gets an empty range.
    let empty = (feedback.0.counters.handle(), 0, 0);
    let ranges = feedback.0.targets[..counters.len()].iter();
    let (buffers, starts, sizes): (SmallVec<[_; 4]>, SmallVec<[_; 4]>, SmallVec<[_; 4]>) =
        ranges.map(|it| it.as_ref().map_or(empty, |it| (it.buffer.handle(), it.offset, it.size))).collect();
    // SAFETY: as in `record`.
    unsafe {
        if !buffers.is_empty() {
            let bind = functions.cmd_bind_transform_feedback_buffers_ext;
            bind(target, 0, buffers.len() as u32, buffers.as_ptr(), starts.as_ptr(), sizes.as_ptr());
        }
        let (counters, offsets) =
            if count == 0 { (std::ptr::null(), std::ptr::null()) } else { (counters.as_ptr(), offsets.as_ptr()) };
        (functions.cmd_begin_transform_feedback_ext)(target, 0, count, counters, offsets);
    }
}
