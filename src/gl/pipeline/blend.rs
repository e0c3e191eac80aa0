//! What happens to a fragment's colour: the alpha test, blending, dithering, the logic operation and the masks.

use std::ops::Range;

use super::{comparison, saturate};
use crate::enums::*;
use crate::error::index_below;
use crate::limits::DRAW_BUFFERS;
use crate::state::{Variable, saved, stored, switch};
use crate::{Api, Context, Dirty, Enum, Feature, GlError, Result, Value};

#[derive(Clone)]
pub(crate) struct Color {
    pub alpha_test: bool,
    pub alpha_function: Enum,
    /// Not clamped, since a float buffer may need it whole.
    pub alpha_reference: f32,
    pub blend: [bool; DRAW_BUFFERS],
    pub equations: [Equations; DRAW_BUFFERS],
    /// Not clamped either.
    pub constant: [f32; 4],
    pub dither: bool,
    pub logic: bool,
    pub logic_operation: Enum,
    pub write_masks: [[bool; 4]; DRAW_BUFFERS],
    /// Whether sRGB buffers are written encoded. Always on in ES.
    pub srgb_writes: bool,
    /// Only stored: no framebuffer has colour indices.
    index_logic: bool,
    index_write_mask: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Equations {
    pub rgb: Equation,
    pub alpha: Equation,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Equation {
    pub operation: Enum,
    pub source: Enum,
    pub destination: Enum,
}

impl Color {
    pub fn new(api: Api) -> Self {
        let replace = Equation { operation: FUNC_ADD, source: ONE, destination: ZERO };
        Self {
            alpha_test: false,
            alpha_function: ALWAYS,
            alpha_reference: 0.0,
            blend: [false; DRAW_BUFFERS],
            equations: [Equations { rgb: replace, alpha: replace }; DRAW_BUFFERS],
            constant: [0.0; 4],
            dither: true,
            logic: false,
            logic_operation: COPY,
            write_masks: [[true; 4]; DRAW_BUFFERS],
            srgb_writes: api == Api::Es,
            index_logic: false,
            index_write_mask: u32::MAX,
        }
    }
}

impl Context {
    pub fn alpha_func(&mut self, function: Enum, reference: f32) -> Result<()> {
        self.dirty.assign(Dirty::ALPHA_TEST, &mut self.pipeline.color.alpha_function, comparison("func", function)?);
        self.dirty.assign(Dirty::ALPHA_TEST, &mut self.pipeline.color.alpha_reference, reference);
        Ok(())
    }

    pub fn blend_func(&mut self, buffer: Option<u32>, rgb: [Enum; 2], alpha: [Enum; 2]) -> Result<()> {
        let buffers = self.draw_buffer_indices(buffer)?;
        self.check_factors(rgb)?;
        self.check_factors(alpha)?;
        for equations in &mut self.pipeline.color.equations[buffers] {
            for (equation, [source, destination]) in [(&mut equations.rgb, rgb), (&mut equations.alpha, alpha)] {
                self.dirty.assign(Dirty::BLEND, equation, Equation { source, destination, ..*equation });
            }
        }
        Ok(())
    }

    fn check_factors(&self, [source, destination]: [Enum; 2]) -> Result<()> {
        for (argument, factor) in [("sfactor", source), ("dfactor", destination)] {
            match factor {
                ZERO | ONE | SRC_COLOR..=SRC_ALPHA_SATURATE | CONSTANT_COLOR..=ONE_MINUS_CONSTANT_ALPHA => {}
                SRC1_COLOR | SRC1_ALPHA | ONE_MINUS_SRC1_COLOR | ONE_MINUS_SRC1_ALPHA => {
                    self.enum_needs(Feature::DualSourceBlend, argument, factor)?;
                }
                _ => return Err(GlError::invalid_enum(argument, factor)),
            }
        }
        if destination == SRC_ALPHA_SATURATE && !(self.is_es() && self.has(Feature::Version3)) {
            self.enum_needs(Feature::DualSourceBlend, "dfactor", destination)?;
        }
        Ok(())
    }

    pub fn blend_equation(&mut self, buffer: Option<u32>, rgb: Enum, alpha: Enum) -> Result<()> {
        let buffers = self.draw_buffer_indices(buffer)?;
        for mode in [rgb, alpha] {
            match mode {
                FUNC_ADD | FUNC_SUBTRACT | FUNC_REVERSE_SUBTRACT => {}
                MIN | MAX if self.has(Feature::BlendMinMax) => {}
                _ => return Err(GlError::invalid_enum("mode", mode)),
            }
        }
        for equations in &mut self.pipeline.color.equations[buffers] {
            self.dirty.assign(Dirty::BLEND, &mut equations.rgb.operation, rgb);
            self.dirty.assign(Dirty::BLEND, &mut equations.alpha.operation, alpha);
        }
        Ok(())
    }

    pub fn blend_color(&mut self, red: f32, green: f32, blue: f32, alpha: f32) -> Result<()> {
        self.dirty.assign(Dirty::BLEND, &mut self.pipeline.color.constant, [red, green, blue, alpha]);
        Ok(())
    }

    pub fn logic_op(&mut self, opcode: Enum) -> Result<()> {
        if !(CLEAR..=SET).contains(&opcode) {
            return Err(GlError::invalid_enum("opcode", opcode));
        }
        self.dirty.assign(Dirty::BLEND, &mut self.pipeline.color.logic_operation, opcode);
        Ok(())
    }

    pub fn color_mask(&mut self, red: bool, green: bool, blue: bool, alpha: bool) -> Result<()> {
        let masks = [[red, green, blue, alpha]; DRAW_BUFFERS];
        self.dirty.assign(Dirty::BLEND, &mut self.pipeline.color.write_masks, masks);
        Ok(())
    }

    pub fn indexed_color_mask(&mut self, index: u32, red: bool, green: bool, blue: bool, alpha: bool) -> Result<()> {
        let index = self.draw_buffer_index(index)?;
        self.dirty.assign(Dirty::BLEND, &mut self.pipeline.color.write_masks[index], [red, green, blue, alpha]);
        Ok(())
    }

    pub fn index_mask(&mut self, mask: u32) -> Result<()> {
        self.pipeline.color.index_write_mask = mask;
        Ok(())
    }

    /// One draw buffer, or all for a command with no such argument.
    fn draw_buffer_indices(&self, index: Option<u32>) -> Result<Range<usize>> {
        index.map_or(Ok(0..DRAW_BUFFERS), |index| self.draw_buffer_index(index).map(|index| index..index + 1))
    }

    pub(super) fn draw_buffer_index(&self, index: u32) -> Result<usize> {
        index_below("index", index, DRAW_BUFFERS.min(self.device.limits().color_targets as usize))
    }

    /// Raises the errors of a draw whose blending does not suit its targets. Valid after `prepare_targets`.
    #[inline(never)]
    pub(crate) fn check_blending(&self) -> Result<()> {
        let (color, targets) = (&self.pipeline.color, self.targets());
        if targets.refuses_blending && color.blend[0] {
            return Err(GlError::invalid_operation("32-bit floats cannot be blended without GL_EXT_float_blend"));
        }
        let reads_second_source = |index: usize| color.blend[index] && color.equations[index].reads_second_source();
        if targets.exceeds_dual_source && (0..DRAW_BUFFERS).any(reads_second_source) {
            return Err(GlError::invalid_operation("there are more draw buffers than dual-source blending allows"));
        }
        Ok(())
    }

    /// A colour of the state as fragments meet it. Valid after `prepare_targets`.
    pub(crate) fn fragment_color<const N: usize>(&self, color: [f32; N]) -> [f32; N] {
        if self.clamps_fragment_color() || !self.has(Feature::Version3) { color.map(saturate) } else { color }
    }

    /// A query shows a colour in the same way.
    pub(crate) fn queried_color<const N: usize>(&mut self, color: [f32; N]) -> Result<Value> {
        self.refresh_targets();
        Ok(Value::from(self.fragment_color(color)).into_normalized())
    }
}

/// A row for something of the colour buffer's group that changes blending.
const fn blending(variable: Variable) -> Variable {
    variable.group(COLOR_BUFFER_BIT, Dirty::BLEND)
}

impl Equations {
    pub fn reads_second_source(&self) -> bool {
        let factors = [self.rgb.source, self.rgb.destination, self.alpha.source, self.alpha.destination];
        factors
            .iter()
            .any(|factor| matches!(*factor, SRC1_COLOR | ONE_MINUS_SRC1_COLOR | SRC1_ALPHA | ONE_MINUS_SRC1_ALPHA))
    }

    fn parameter(&self, name: Enum) -> Enum {
        match name {
            BLEND_SRC | BLEND_SRC_RGB => self.rgb.source,
            BLEND_DST | BLEND_DST_RGB => self.rgb.destination,
            BLEND_EQUATION_RGB => self.rgb.operation,
            BLEND_SRC_ALPHA => self.alpha.source,
            BLEND_DST_ALPHA => self.alpha.destination,
            _ => self.alpha.operation,
        }
    }
}

const fn equation_row<const NAME: Enum>() -> Variable {
    let first = Variable::computed(NAME, |context| context.pipeline.color.equations[0].parameter(NAME).into());
    first.also_indexed(|context, index| {
        context.enum_needs(Feature::IndexedBlendFunctions, "target", NAME)?;
        Ok(context.pipeline.color.equations[context.draw_buffer_index(index)?].parameter(NAME).into())
    })
}

pub(crate) static STATE: &[Variable] = &[
    switch!(ALPHA_TEST, pipeline.color.alpha_test).group(COLOR_BUFFER_BIT, Dirty::ALPHA_TEST).legacy(),
    stored!(ALPHA_TEST_FUNC, pipeline.color.alpha_function).group(COLOR_BUFFER_BIT, Dirty::ALPHA_TEST).legacy(),
    Variable::checked(ALPHA_TEST_REF, |context| context.queried_color([context.pipeline.color.alpha_reference]))
        .saved_by(saved!(pipeline.color.alpha_reference))
        .group(COLOR_BUFFER_BIT, Dirty::ALPHA_TEST)
        .legacy(),
    blending(Variable::computed(BLEND, |context| context.pipeline.color.blend[0].into()))
        .also_indexed(|context, index| Ok(context.pipeline.color.blend[context.draw_buffer_index(index)?].into()))
        .saved_by(saved!(pipeline.color.blend))
        .switched_by(|context, enabled| {
            context.pipeline.color.blend.fill(enabled);
            Ok(())
        }),
    blending(Variable::unnamed(saved!(pipeline.color.equations))),
    equation_row::<BLEND_SRC_RGB>(),
    equation_row::<BLEND_DST_RGB>(),
    equation_row::<BLEND_EQUATION_RGB>(),
    equation_row::<BLEND_SRC_ALPHA>(),
    equation_row::<BLEND_DST_ALPHA>(),
    equation_row::<BLEND_EQUATION_ALPHA>(),
    equation_row::<BLEND_SRC>().desktop(),
    equation_row::<BLEND_DST>().desktop(),
    blending(Variable::checked(BLEND_COLOR, |context| context.queried_color(context.pipeline.color.constant)))
        .saved_by(saved!(pipeline.color.constant)),
    switch!(DITHER, pipeline.color.dither).group(COLOR_BUFFER_BIT, Dirty::empty()),
    blending(switch!(COLOR_LOGIC_OP, pipeline.color.logic)).desktop(),
    blending(stored!(LOGIC_OP_MODE, pipeline.color.logic_operation)).desktop(),
    blending(Variable::computed(COLOR_WRITEMASK, |context| context.pipeline.color.write_masks[0].into()))
        .also_indexed(|context, index| Ok(context.pipeline.color.write_masks[context.draw_buffer_index(index)?].into()))
        .saved_by(saved!(pipeline.color.write_masks)),
    switch!(FRAMEBUFFER_SRGB, pipeline.color.srgb_writes)
        .group(COLOR_BUFFER_BIT, Dirty::FRAMEBUFFER)
        .needs(Feature::FramebufferSrgb),
    Variable::computed(MAX_DUAL_SOURCE_DRAW_BUFFERS, |context| context.device.limits().dual_source_targets.into())
        .needs(Feature::DualSourceBlend),
    switch!(INDEX_LOGIC_OP, pipeline.color.index_logic).group(COLOR_BUFFER_BIT, Dirty::empty()).legacy(),
    stored!(INDEX_WRITEMASK, pipeline.color.index_write_mask).group(COLOR_BUFFER_BIT, Dirty::empty()).legacy(),
];
