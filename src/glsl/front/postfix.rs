//! Indexing, members, swizzles and `length()` (GLSL 3.30 §5.5 to §5.7).

use super::{Compiler, Operand};
use crate::bounds;
use crate::builtin::variables;
use crate::ir::{BuiltIn, Expression, Kind, Literal};
use crate::language::{GLSL_120, GLSL_130, GPU_SHADER_5, PACK_420};
use crate::make;
use crate::preprocess::Token;
use crate::shader::{Class, Variable};
use crate::source::{Position, Result, fail};
use crate::types::{Scalar, Stage, Type};

impl Compiler<'_> {
    pub(super) fn postfix_operators(&mut self, mut operand: Operand) -> Result<Operand> {
        while matches!(self.peek().text, "[" | "." | "++" | "--") {
            let operator = self.advance();
            operand = match operator.text {
                "[" => {
                    let mark = self.builder.block.len();
                    let index = self.subscript()?;
                    if self.builder.block.len() > mark {
                        self.builder.insert_at(mark, |builder| builder.capture_place(&mut operand.expression));
                    }
                    self.index(operand, index, operator.position)?
                }
                "." if self.peek_ahead(1).text == "(" => self.length_method(operand.ty())?,
                "." => self.field(operand)?,
                _ => self.increment(operand, operator, true)?,
            };
        }
        Ok(operand)
    }

    /// An index and its closing bracket.
    pub(super) fn subscript(&mut self) -> Result<Operand> {
        let position = self.position();
        let index = self.expression()?;
        if !matches!(index.ty(), Type::Scalar(Scalar::Int | Scalar::Uint)) {
            return fail(position, format!("an index must be an integer, not a {}", index.ty()));
        }
        self.expect("]")?;
        Ok(self.result(index.expression, index.depth))
    }

    pub(super) fn index(&mut self, base: Operand, index: Operand, position: Position) -> Result<Operand> {
        let Some((element, length)) = base.ty().indexed() else {
            return fail(position, format!("a {} cannot be indexed", base.ty()));
        };
        match make::integer_value(&index.expression) {
            Some(value) if value < 0 || (length > 0 && value >= length.into()) => {
                return fail(position, format!("the index {value} is outside a {}", base.ty()));
            }
            Some(value) if length == 0 => self.note_implicit_length(&base.expression, value + 1, position)?,
            Some(_) => self.spend_on(&element, position)?,
            // A stored program has a copy of the table for each such use.
            None if base.expression.as_constant().is_some() => self.spend_on(base.ty(), position)?,
            None => self.check_dynamic_index(&base.expression, position)?,
        }
        let depth = base.depth.max(index.depth).saturating_add(1);
        let (vector, mut index) = (base.expression, index.expression);
        let is_own_vertex = self.is_vertex_outputs(&vector)
            && self.variable_of(&index).is_some_and(|index| index.interface.built_in == Some(BuiltIn::InvocationId));
        // The linker may repeat the index for each part of an aggregate, and for each block of an array.
        if matches!(element, Type::Array(..) | Type::Struct(_)) || self.is_in_uniform_block_array(make::root(&vector)) {
            index = self.builder.share(index);
        }
        let expression = match vector.kind {
            // Indexing the pattern keeps the result a part of the variable, so that it can be assigned.
            Kind::Swizzle(whole, pattern) => {
                let pattern = pattern.map(|component| Literal::Int(component.into()));
                make::index(*whole, make::index(make::constant(Type::Vector(Scalar::Int, 4), &pattern), index))
            }
            _ => make::index(vector, index),
        };
        Ok(Operand { expression, read_only: base.read_only.filter(|_| !is_own_vertex), depth })
    }

    fn variable_of(&self, expression: &Expression) -> Option<&Variable> {
        if let Kind::Global(id) = expression.kind { Some(&self.shader.variables[id.0]) } else { None }
    }

    /// Whether this is a whole array of a tessellation control stage's per-vertex outputs.
    fn is_vertex_outputs(&self, array: &Expression) -> bool {
        self.variable_of(array).is_some_and(|array| array.class == Class::Output && array.interface.per_vertex)
    }

    fn is_in_uniform_block_array(&self, member: &Expression) -> bool {
        let block =
            self.variable_of(member).filter(|member| member.class == Class::Uniform).and_then(|member| member.block);
        block.is_some_and(|(block, _)| self.shader.blocks[block].length.is_some())
    }

    fn check_dynamic_index(&mut self, array: &Expression, position: Position) -> Result<()> {
        let Some(length) = array.ty.array_length() else { return Ok(()) };
        if length == 0 && !self.is_vertex_outputs(array) {
            let built_in = self.variable_of(make::root(array)).and_then(|variable| variable.interface.built_in);
            // Where this is tolerated, a built-in array simply has its greatest size.
            return match built_in.and_then(|built_in| variables::max_length(built_in, &self.shader.limits)) {
                Some(length) if !self.language.strict => self.note_implicit_length(array, length.into(), position),
                _ => fail(position, "an array without a declared size needs a constant index"),
            };
        }
        if self.language.has(GPU_SHADER_5) {
            return Ok(());
        }
        if matches!(array.ty.innermost(), Type::Sampler(_)) && self.language.has(GLSL_130) {
            return self.object(position, "an array of samplers needs a constant index");
        }
        if self.is_in_uniform_block_array(array) {
            return self.object(position, "an array of uniform blocks needs a constant index");
        }
        let is_output = self.variable_of(array).is_some_and(|array| array.class == Class::Output);
        if is_output && self.shader.stage == Stage::Fragment && self.language.is_es(300) {
            return fail(position, "an array of fragment outputs needs a constant index");
        }
        Ok(())
    }

    /// Records that an unsized array has at least `length` elements.
    fn note_implicit_length(&mut self, array: &Expression, length: i64, position: Position) -> Result<()> {
        let mut limit = bounds::COMPONENTS / array.ty.innermost().components().max(1);
        let used_length = match make::root(array).kind {
            Kind::Global(id) => {
                let variable = &mut self.shader.variables[id.0];
                let dimension = usize::from(!matches!(array.kind, Kind::Global(_)));
                if dimension == 1 || !variable.interface.per_vertex {
                    let built_in = variable.interface.built_in;
                    limit =
                        built_in.and_then(|which| variables::max_length(which, &self.shader.limits)).unwrap_or(limit);
                }
                &mut variable.used_lengths[dimension]
            }
            Kind::Local(id) => self.context.used_lengths.entry(id.0).or_default(),
            _ => return Ok(()),
        };
        if length > limit.into() {
            return fail(position, format!("this array may have at most {limit} elements"));
        }
        *used_length = (length as u32).max(*used_length);
        Ok(())
    }

    pub(super) fn length_method(&mut self, ty: &Type) -> Result<Operand> {
        let position = self.position();
        for text in ["length", "(", ")"] {
            self.expect(text)?;
        }
        match ty.array_length() {
            Some(_) => self.require(position, GLSL_120, "`length()`")?,
            None => self.require(position, PACK_420, "`length()` of anything but arrays")?,
        }
        match ty.indexed() {
            Some((_, 0)) => fail(position, "an array without a declared size has no `length()`"),
            Some((_, length)) => Ok(Operand::value(make::int(length as i32))),
            None => fail(position, format!("a {ty} has no `length()`")),
        }
    }

    fn field(&mut self, base: Operand) -> Result<Operand> {
        let name = self.identifier()?;
        let Type::Struct(definition) = base.ty() else { return self.swizzle(base, name) };
        let Some(member) = definition.members.iter().position(|member| member.name == name.text) else {
            return fail(name.position, format!("{} has no member `{}`", definition.name, name.text));
        };
        let expression = make::member(base.expression, member as u32);
        // The search counts, where a structure is large.
        self.spend(member / 16, name.position)?;
        if expression.as_constant().is_some() {
            self.spend_on(&expression.ty, name.position)?;
        }
        Ok(Operand { expression, depth: base.depth.saturating_add(1), ..base })
    }

    fn swizzle(&mut self, base: Operand, name: Token) -> Result<Operand> {
        match base.ty() {
            Type::Vector(..) => {}
            Type::Scalar(_) => self.require(name.position, PACK_420, "swizzles of scalars")?,
            ty => return fail(name.position, format!("a {ty} has no member `{}`", name.text)),
        }
        let size = usize::from(base.ty().rows());
        let in_set = |set: &&str| -> Option<Vec<u8>> {
            name.text.chars().map(|letter| Some(set[..size].find(letter)? as u8)).collect()
        };
        let Some(components) = ["xyzw", "rgba", "stpq"].iter().find_map(in_set).filter(|list| list.len() <= 4) else {
            return fail(name.position, format!("`{}` is not a swizzle of a {}", name.text, base.ty()));
        };
        let repeats = (1..components.len()).any(|index| components[..index].contains(&components[index]));
        let expression = make::swizzle(base.expression, &components);
        match base.read_only.or(repeats.then_some("names a component twice")) {
            None => Ok(Operand { expression, ..base }),
            read_only => Ok(Operand { read_only, ..self.result(expression, base.depth) }),
        }
    }
}
