//! The built-in functions that belong to one stage: emitting vertices, barriers and interpolation (GLSL 4.10 §8).

use super::Compiler;
use crate::builtin::functions::StageFunction;
use crate::ir::{BuiltIn, Expression, Interface, Interpolation, Intrinsic, Kind, Statement};
use crate::make;
use crate::options::Limits;
use crate::shader::Class;
use crate::source::{Position, Result, fail};
use crate::types::Type;

impl Compiler<'_> {
    pub(super) fn stage_function(
        &mut self,
        function: StageFunction,
        mut arguments: Vec<Expression>,
        position: Position,
    ) -> Result<Option<Expression>> {
        let statement = match function {
            StageFunction::Interpolate(at @ Intrinsic::InterpolateAtOffset) => {
                let offset = self.offset_within_limits(arguments.remove(1));
                return self.interpolate(at, arguments.remove(0), Some(offset), position).map(Some);
            }
            StageFunction::Interpolate(at) => {
                return self.interpolate(at, arguments.remove(0), arguments.pop(), position).map(Some);
            }
            StageFunction::EmitVertex => Statement::EmitVertex(self.use_stream(arguments.first(), position)?),
            StageFunction::EndPrimitive => Statement::EndPrimitive(self.use_stream(arguments.first(), position)?),
            StageFunction::Barrier => {
                if self.builder.function.name != "main" || self.context.branches > 0 || self.context.has_return {
                    return fail(
                        position,
                        "`barrier` must be in `main`, outside any control flow and before any `return`",
                    );
                }
                Statement::Barrier
            }
        };
        self.builder.block.push(statement);
        Ok(None)
    }

    /// A stream that does not exist is left for the linker to refuse, as other drivers do.
    fn use_stream(&mut self, argument: Option<&Expression>, position: Position) -> Result<u8> {
        let Some(stream) = argument.map_or(Some(0), make::integer_value) else {
            return fail(position, "a vertex stream must be a constant expression");
        };
        let stream = (stream as u64).min(31) as u8;
        self.shader.layout.streams |= 1 << stream;
        Ok(stream)
    }

    /// An offset beyond the limits gives an undefined result, but must not reach the device.
    fn offset_within_limits(&self, offset: Expression) -> Expression {
        let in_pixels = |parts: i32| make::float(parts as f32 / Limits::PIXEL_PARTS);
        let [least, greatest] = self.shader.limits.interpolation_offsets.map(in_pixels);
        make::componentwise(Intrinsic::Clamp, vec![offset, least, greatest])
    }

    /// Components are chosen from the result, so that the intrinsic gets a whole scalar or vector of an input.
    fn interpolate(
        &mut self,
        at: Intrinsic,
        input: Expression,
        place: Option<Expression>,
        position: Position,
    ) -> Result<Expression> {
        let variable = match make::root(&input).kind {
            Kind::Global(id) if self.shader.variables[id.0].class == Class::Input => &self.shader.variables[id.0],
            _ => return fail(position, "only an input can be interpolated"),
        };
        let Interface { built_in, interpolation, .. } = variable.interface;
        let is_fixed = matches!(built_in, Some(BuiltIn::FragCoord | BuiltIn::PointCoord | BuiltIn::SamplePosition));
        match input.kind {
            Kind::Swizzle(vector, pattern) => {
                self.object(position, "what is interpolated cannot have a swizzle")?;
                Ok(make::swizzle(self.interpolate(at, *vector, place, position)?, &pattern[..input.ty.rows().into()]))
            }
            Kind::Index(vector, index) if matches!(vector.ty, Type::Vector(..)) => {
                Ok(make::index(self.interpolate(at, *vector, place, position)?, *index))
            }
            _ if is_fixed || interpolation == Some(Interpolation::Flat) => Ok(input),
            _ => Ok(make::intrinsic(at, input.ty.clone(), [input].into_iter().chain(place).collect())),
        }
    }
}
