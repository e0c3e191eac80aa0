//! GL's rasterization and per-fragment state, in the back end's terms.

use std::mem;

use tachylite_format::Kind;
use tachylite_shader::KeyFlags;
use tachylite_vulkan::{
    self as vulkan, Blend, BlendEquation, BlendFactor, BlendOp, BlendState, Cull, DepthBias, DepthStencilState,
    Features, LineMode, LogicOp, MultisampleState, PolygonMode, RasterState, StencilOp, TargetBlend, Viewport,
};

use crate::enums::*;
use crate::mask::mask;
use crate::pipeline::blend::Equation;
use crate::pipeline::depth_stencil::StencilFace;
use crate::pipeline::device_comparison;
use crate::program::Rasterized;
use crate::texture::BaseFormat;
use crate::{Context, Dirty, Enum};

/// The groups that `apply_fragment_state` deals with.
const FRAGMENT_GROUPS: Dirty = Dirty::SCISSOR.union(Dirty::MULTISAMPLE).union(Dirty::DEPTH_STENCIL).union(Dirty::BLEND);
const RASTER_GROUPS: Dirty = Dirty::RASTER.union(Dirty::VIEWPORT).union(Dirty::MULTISAMPLE).union(Dirty::TARGETS);
pub(super) const ALL_GROUPS: Dirty =
    FRAGMENT_GROUPS.union(RASTER_GROUPS).union(Dirty::TRANSFORM_FEEDBACK).union(Dirty::PATCH);

/// How one trip of the primitives through the device is rasterized. Polygons with two modes make two.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pass {
    pub rasterized: Rasterized,
    pub polygon_mode: PolygonMode,
    pub cull: Cull,
    pub is_offset: bool,
    /// The trip is only for transform feedback.
    pub is_discarded: bool,
    /// If not empty, each vertex has one more vector in the edge flag's slot, and this says what it means.
    pub marks: KeyFlags,
}

impl Context {
    #[inline(always)]
    pub(super) fn apply_state(&mut self, pass: Pass) {
        self.draw.pending.assign(Dirty::RASTER, &mut self.draw.pass, Some(pass));
        let changed = self.draw.pending & ALL_GROUPS;
        if !changed.is_empty() {
            self.apply_changed_state(pass, changed);
        }
    }

    #[inline(never)]
    fn apply_changed_state(&mut self, pass: Pass, changed: Dirty) {
        if changed.intersects(RASTER_GROUPS) {
            self.apply_raster(pass);
        }
        if changed.contains(Dirty::VIEWPORT) {
            self.recorder.set_viewport(&self.device_viewport(0));
        }
        if changed.intersects(Dirty::VIEWPORT | Dirty::SCISSOR) {
            self.draw.has_later_viewports = false;
        }
        if changed.contains(Dirty::PATCH) {
            self.recorder.set_patch_size(self.pipeline.patch.vertices);
        }
        if changed.contains(Dirty::TRANSFORM_FEEDBACK) {
            self.recorder.set_feedback(self.feedback.running());
        }
        self.apply_fragment_state(changed);
        self.draw.pending -= ALL_GROUPS;
    }

    /// Only a program that chooses among the viewports needs those after the first.
    #[inline(never)]
    pub(super) fn apply_later_viewports(&mut self) {
        if !mem::replace(&mut self.draw.has_later_viewports, true) {
            for index in 1..self.viewport_count() {
                self.recorder.set_viewport_at(index, &self.device_viewport(index));
                self.recorder.set_scissor_at(index, self.pipeline.scissor.of_viewport(index));
            }
        }
    }

    pub(super) fn apply_fragment_state(&mut self, changed: Dirty) {
        if changed.contains(Dirty::SCISSOR) {
            self.recorder.set_scissor(self.scissor_box());
        }
        if changed.intersects(Dirty::MULTISAMPLE | Dirty::TARGETS) {
            self.recorder.set_multisample(&self.multisample_state());
        }
        if changed.intersects(Dirty::DEPTH_STENCIL | Dirty::TARGETS) {
            self.recorder.set_depth_stencil(&self.depth_stencil_state());
        }
        if changed.intersects(Dirty::BLEND | Dirty::TARGETS) {
            self.recorder.set_blend(&self.blend_state());
            self.recorder.set_blend_color(self.pipeline.color.constant);
        }
    }

    /// For points, lines or filled polygons.
    #[inline]
    pub(super) fn plain_pass(&self, rasterized: Rasterized) -> Pass {
        match rasterized {
            Rasterized::Polygons => self.polygon_pass(FILL, self.cull()),
            _ => Pass { rasterized, ..Pass::default() },
        }
    }

    #[inline]
    pub(super) fn polygon_pass(&self, mode: Enum, cull: Cull) -> Pass {
        let polygon = &self.pipeline.polygon;
        let (rasterized, polygon_mode, is_offset) = match mode {
            POINT => (Rasterized::Points, PolygonMode::Point, polygon.offset_points),
            LINE => (Rasterized::Lines, PolygonMode::Line, polygon.offset_lines),
            _ => (Rasterized::Polygons, PolygonMode::Fill, polygon.offset_fill),
        };
        Pass { rasterized, polygon_mode, cull, is_offset, ..Pass::default() }
    }

    #[inline]
    pub(super) fn cull(&self) -> Cull {
        match self.pipeline.polygon.cull_face {
            _ if !self.pipeline.polygon.cull => Cull::None,
            FRONT => Cull::Front,
            BACK => Cull::Back,
            _ => Cull::Both,
        }
    }

    /// What is the same for the program's primitives and for the layer's own.
    pub(super) fn common_raster_state(&self) -> RasterState {
        let polygon = &self.pipeline.polygon;
        let provoking_last = polygon.provoking_vertex == LAST_VERTEX_CONVENTION;
        RasterState { discard: polygon.rasterizer_discard, provoking_last, ..RasterState::default() }
    }

    fn apply_raster(&mut self, pass: Pass) {
        let (polygon, line, viewport) = (&self.pipeline.polygon, &self.pipeline.line, &self.pipeline.viewport);
        let has_lines = pass.rasterized == Rasterized::Lines;
        let is_front_counter_clockwise = polygon.front_face == CCW || pass.marks.contains(KeyFlags::EXPANDED);
        let state = RasterState {
            cull: pass.cull,
            front_clockwise: is_front_counter_clockwise == (viewport.clip_origin == LOWER_LEFT),
            polygon_mode: pass.polygon_mode,
            depth_clamp: viewport.depth_clamp,
            depth_bias: pass.is_offset,
            line_mode: match (has_lines, self.is_multisampling(), line.smooth) {
                (true, true, _) => LineMode::Rectangular,
                (true, false, true) => LineMode::Smooth,
                _ => LineMode::Bresenham,
            },
            line_stipple: has_lines && line.stipple && !pass.marks.contains(KeyFlags::EXPANDED),
            negative_one_to_one: viewport.clip_depth_mode == NEGATIVE_ONE_TO_ONE,
            discard: polygon.rasterizer_discard || pass.is_discarded,
            ..self.common_raster_state()
        };
        self.recorder.set_raster(&state);
        if state.depth_bias {
            self.recorder.set_depth_bias(DepthBias {
                constant: polygon.offset_units,
                slope: polygon.offset_factor,
                clamp: 0.0,
            });
        }
        if has_lines {
            let is_aliased = state.line_mode == LineMode::Bresenham;
            self.recorder.set_line_width(if is_aliased { line.width.round().max(1.0) } else { line.width });
            self.recorder.set_line_stipple(line.stipple_factor, line.stipple_pattern);
        }
    }

    fn device_viewport(&self, index: usize) -> Viewport {
        let viewport = &self.pipeline.viewport;
        let [x, y, width, height] = viewport.rectangles[index];
        let (y, height) = if viewport.clip_origin == UPPER_LEFT { (y + height, -height) } else { (y, height) };
        let [near, far] = viewport.depth_ranges[index].map(|depth| depth as f32);
        Viewport { x, y, width, height, near, far }
    }

    fn multisample_state(&self) -> MultisampleState {
        if !self.is_multisampling() {
            return MultisampleState::default();
        }
        let (multisample, targets) = (&self.pipeline.multisample, self.targets());
        let mut sample_mask = if multisample.mask { multisample.mask_value } else { u32::MAX };
        if multisample.coverage {
            let covered = (multisample.coverage_value * targets.samples as f32).round() as u32;
            let uncovered = u32::MAX.unbounded_shl(covered);
            sample_mask &= if multisample.coverage_invert { uncovered } else { !uncovered };
        }
        // GL 4.6 §17.3.1: the alpha operations are skipped if the first buffer holds integers.
        let has_alpha = !targets.colors[0].is_some_and(|target| matches!(target.kind, Kind::Uint | Kind::Sint));
        let shaded = multisample.least_shaded * targets.samples as f32;
        MultisampleState {
            sample_mask,
            alpha_to_coverage: multisample.alpha_to_coverage && has_alpha,
            alpha_to_one: multisample.alpha_to_one && has_alpha,
            shaded_samples: if multisample.sample_shading { shaded.ceil() as u8 } else { 0 },
        }
    }

    pub(super) fn depth_stencil_state(&self) -> DepthStencilState {
        let (depth, stencil, targets) = (&self.pipeline.depth, &self.pipeline.stencil, self.targets());
        let mut state = DepthStencilState::default();
        if depth.test && targets.depth_bits > 0 {
            (state.depth_test, state.depth_write, state.depth_compare) =
                (true, depth.write, device_comparison(depth.function));
        }
        if stencil.test && targets.stencil_bits > 0 {
            (state.stencil_test, state.front, state.back) =
                (true, stencil_face(stencil.front()), stencil_face(stencil.back()));
        }
        state
    }

    pub(super) fn blend_state(&self) -> BlendState {
        let (color, targets) = (&self.pipeline.color, self.targets());
        let logic = color.logic.then(|| (color.logic_operation - CLEAR) as usize);
        let has_logic = self.device.has(Features::LOGIC_OP);
        let target_blend = |slot: usize| {
            let Some(target) = targets.colors[slot] else { return TargetBlend::default() };
            let index = if targets.broadcast { 0 } else { slot };
            let blend = match logic {
                Some(operation) => (!has_logic && target.kind != Kind::Float).then(|| blend_like_logic(operation)),
                None => color.blend[index].then(|| Blend {
                    color: blend_equation(color.equations[index].rgb, target.base),
                    alpha: blend_equation(color.equations[index].alpha, BaseFormat::Rgba),
                }),
            };
            TargetBlend { blend, write_mask: mask(color.write_masks[index]) }
        };
        let logic_op = logic.filter(|_| has_logic).map(|operation| LOGIC_OPERATIONS[operation]);
        BlendState { targets: std::array::from_fn(target_blend), logic_op }
    }
}

const LOGIC_OPERATIONS: [LogicOp; 16] = {
    use LogicOp::*;
    [
        Clear,
        And,
        AndReverse,
        Copy,
        AndInverted,
        NoOp,
        Xor,
        Or,
        Nor,
        Equivalent,
        Invert,
        OrReverse,
        CopyInverted,
        OrInverted,
        Nand,
        Set,
    ]
};

/// For a device with no logic operations. The operation's number is its truth table, and blending has a term for each
/// row but "neither", so this is exact for the first eight where the source's or the destination's bits are all alike.
fn blend_like_logic(operation: usize) -> Blend {
    use BlendFactor::*;
    let source = [Zero, DestinationColor, OneMinusDestinationColor, One][operation % 4];
    let destination = [Zero, OneMinusSourceColor][operation / 4 % 2];
    let equation = BlendEquation { source, destination, op: BlendOp::Add };
    Blend { color: equation, alpha: equation }
}

fn stencil_face(face: &StencilFace) -> vulkan::StencilFace {
    let operation = |operation| match operation {
        ZERO => StencilOp::Zero,
        REPLACE => StencilOp::Replace,
        INCR => StencilOp::IncrementClamp,
        DECR => StencilOp::DecrementClamp,
        INVERT => StencilOp::Invert,
        INCR_WRAP => StencilOp::IncrementWrap,
        DECR_WRAP => StencilOp::DecrementWrap,
        _ => StencilOp::Keep,
    };
    vulkan::StencilFace {
        fail: operation(face.fail),
        depth_fail: operation(face.depth_fail),
        pass: operation(face.pass),
        compare: device_comparison(face.function),
        reference: face.reference,
        compare_mask: face.value_mask as u8,
        write_mask: face.write_mask as u8,
    }
}

fn blend_equation(equation: Equation, base: BaseFormat) -> BlendEquation {
    let op = match equation.operation {
        FUNC_SUBTRACT => BlendOp::Subtract,
        FUNC_REVERSE_SUBTRACT => BlendOp::ReverseSubtract,
        MIN => BlendOp::Min,
        MAX => BlendOp::Max,
        _ => BlendOp::Add,
    };
    let [source, destination] = [equation.source, equation.destination].map(|factor| blend_factor(factor, base));
    BlendEquation { source, destination, op }
}

/// A buffer with no alpha reads as one, whatever its storage holds. An intensity is kept in red.
fn blend_factor(factor: Enum, base: BaseFormat) -> BlendFactor {
    match factor {
        DST_ALPHA if base == BaseFormat::Intensity => BlendFactor::DestinationColor,
        ONE_MINUS_DST_ALPHA if base == BaseFormat::Intensity => BlendFactor::OneMinusDestinationColor,
        DST_ALPHA if !base.has_alpha() => BlendFactor::One,
        ONE_MINUS_DST_ALPHA | SRC_ALPHA_SATURATE if !base.has_alpha() => BlendFactor::Zero,
        ONE => BlendFactor::One,
        SRC_COLOR => BlendFactor::SourceColor,
        ONE_MINUS_SRC_COLOR => BlendFactor::OneMinusSourceColor,
        DST_COLOR => BlendFactor::DestinationColor,
        ONE_MINUS_DST_COLOR => BlendFactor::OneMinusDestinationColor,
        SRC_ALPHA => BlendFactor::SourceAlpha,
        ONE_MINUS_SRC_ALPHA => BlendFactor::OneMinusSourceAlpha,
        DST_ALPHA => BlendFactor::DestinationAlpha,
        ONE_MINUS_DST_ALPHA => BlendFactor::OneMinusDestinationAlpha,
        CONSTANT_COLOR => BlendFactor::ConstantColor,
        ONE_MINUS_CONSTANT_COLOR => BlendFactor::OneMinusConstantColor,
        CONSTANT_ALPHA => BlendFactor::ConstantAlpha,
        ONE_MINUS_CONSTANT_ALPHA => BlendFactor::OneMinusConstantAlpha,
        SRC_ALPHA_SATURATE => BlendFactor::SourceAlphaSaturate,
        SRC1_COLOR => BlendFactor::Source1Color,
        ONE_MINUS_SRC1_COLOR => BlendFactor::OneMinusSource1Color,
        SRC1_ALPHA => BlendFactor::Source1Alpha,
        ONE_MINUS_SRC1_ALPHA => BlendFactor::OneMinusSource1Alpha,
        _ => BlendFactor::Zero,
    }
}
