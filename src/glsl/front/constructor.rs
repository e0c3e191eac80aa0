//! Constructors, and the initializer lists that stand for them (GLSL 3.30 §5.4).

use super::{Compiler, Operand};
use crate::ir::Expression;
use crate::language::{GLSL_120, PACK_420, since};
use crate::make;
use crate::source::{Position, Result, fail};
use crate::types::{Scalar, Type};

impl Compiler<'_> {
    pub(super) fn constructor(&mut self) -> Result<Operand> {
        let position = self.position();
        let ty = self.type_specifier()?;
        if ty.array_length().is_some() {
            self.require(position, GLSL_120, "array constructors")?;
        }
        let arguments = self.arguments()?;
        let depth = arguments.iter().map(|argument| argument.operand.depth).max().unwrap_or(0);
        let values = self.argument_values(arguments);
        let value = match ty {
            _ if ty == Type::Void || ty.contains_sampler() => {
                return fail(position, format!("cannot construct a {ty}"));
            }
            Type::Array(..) | Type::Struct(_) => self.construct_from_parts(ty, values, position)?,
            _ => self.construct_from_components(ty, values, position)?,
        };
        Ok(self.result(value, depth + 2))
    }

    /// An expression, or a list in braces, that initializes a variable of type `ty`.
    pub(super) fn initializer(&mut self, ty: &Type) -> Result<Operand> {
        let position = self.position();
        if !self.accept("{") {
            return self.assignment_expression();
        }
        self.require(position, PACK_420, "initializer lists")?;
        let mut arguments = Vec::new();
        loop {
            let Some(part) = part_type(ty, arguments.len()) else {
                return fail(self.position(), format!("too many initializers for a {ty}"));
            };
            let operand = self.nested(|this| this.initializer(&part))?;
            arguments.push(self.argument(operand, position));
            if !self.accept(",") || self.at("}") {
                break;
            }
        }
        self.expect("}")?;
        let values = self.argument_values(arguments);
        Ok(Operand::value(self.construct_from_parts(ty.clone(), values, position)?))
    }

    /// Takes exactly one value for each member, element, column or component.
    fn construct_from_parts(&mut self, ty: Type, values: Vec<Expression>, position: Position) -> Result<Expression> {
        let ty = match ty {
            Type::Array(element, 0) if !values.is_empty() => Type::Array(element, values.len() as u32),
            other => other,
        };
        self.check_size(&ty, position)?;
        self.spend_on(&ty, position)?;
        let types: Vec<Type> = (0..values.len()).map_while(|index| part_type(&ty, index)).collect();
        if types.len() != values.len() || part_type(&ty, values.len()).is_some() {
            return fail(position, format!("a {ty} cannot be made of {} values", values.len()));
        }
        let parts = values.into_iter().zip(&types).map(|(value, ty)| self.coerce(value, ty, position));
        Ok(make::construct(ty, parts.collect::<Result<_>>()?))
    }

    fn construct_from_components(
        &mut self,
        ty: Type,
        mut values: Vec<Expression>,
        position: Position,
    ) -> Result<Expression> {
        if let Some(value) = values.iter().find(|value| value.ty.scalar().is_none()) {
            return fail(position, format!("a {ty} cannot be made from a {}", value.ty));
        }
        let scalar = ty.scalar().unwrap_or(Scalar::Float);
        let is_matrix = ty.columns() > 1;
        if is_matrix && values.iter().any(|value| value.ty.columns() > 1) {
            self.require(position, since(120, 100), "matrices made from matrices")?;
            if values.len() > 1 {
                return fail(position, "a matrix made from a matrix takes no other argument");
            }
            return Ok(self.resize_matrix(ty, values.remove(0)));
        }
        if let [Expression { ty: Type::Scalar(_), .. }] = values[..] {
            let value = make::convert(values.remove(0), scalar);
            return Ok(if is_matrix { self.diagonal_matrix(ty, value) } else { make::splat(value, ty.rows()) });
        }
        let given: usize = values.iter().map(|value| value.ty.components() as usize).sum();
        let needed = ty.components() as usize;
        if given < needed {
            return fail(position, format!("a {ty} needs {needed} components, and has only {given}"));
        }
        if values.last().is_some_and(|last| given - last.ty.components() as usize >= needed) {
            return fail(position, format!("too many arguments for a {ty}"));
        }
        Ok(self.fill_columns(ty, values, scalar))
    }

    /// Deals the components of `values` out to the columns of a matrix, or to one vector or scalar.
    fn fill_columns(&mut self, ty: Type, values: Vec<Expression>, scalar: Scalar) -> Expression {
        let mut pieces = Vec::new();
        for value in values {
            match value.ty.columns() {
                1 => pieces.push(value),
                count => pieces.extend(self.builder.columns(value, count)),
            }
        }
        pieces.reverse();
        let mut columns = Vec::new();
        for column in 0..ty.columns() {
            let (mut parts, mut room) = (Vec::new(), ty.rows());
            while let Some(mut piece) = pieces.pop_if(|_| room > 0) {
                let size = piece.ty.rows();
                if size > room && column + 1 < ty.columns() {
                    piece = self.builder.share(piece);
                    pieces.push(make::swizzle(piece.clone(), &[0, 1, 2, 3][room.into()..size.into()]));
                }
                parts.push(make::convert(make::leading(piece, size.min(room)), scalar));
                room -= size.min(room);
            }
            columns.push(make::construct(Type::vector(scalar, ty.rows()), parts));
        }
        make::construct(ty, columns)
    }

    fn diagonal_matrix(&mut self, ty: Type, value: Expression) -> Expression {
        let value = self.builder.share(value);
        matrix_of(ty, |column, row| if column == row { value.clone() } else { make::float(0.0) })
    }

    /// Cuts a matrix down, or extends it with the identity.
    fn resize_matrix(&mut self, ty: Type, source: Expression) -> Expression {
        if source.ty == ty {
            return source;
        }
        let source = self.builder.share(source);
        matrix_of(ty, |column, row| match column < source.ty.columns() && row < source.ty.rows() {
            true => make::swizzle(make::element(source.clone(), column.into()), &[row]),
            false => make::float(if column == row { 1.0 } else { 0.0 }),
        })
    }
}

fn matrix_of(ty: Type, entry: impl Fn(u8, u8) -> Expression) -> Expression {
    let scalar = ty.scalar().unwrap_or(Scalar::Float);
    let column = |column| {
        let entries = (0..ty.rows()).map(|row| make::convert(entry(column, row), scalar));
        make::construct(Type::Vector(scalar, ty.rows()), entries.collect())
    };
    make::construct(ty.clone(), (0..ty.columns()).map(column).collect())
}

fn part_type(ty: &Type, index: usize) -> Option<Type> {
    match ty {
        Type::Struct(definition) => definition.members.get(index).map(|member| member.ty.clone()),
        _ => ty.indexed().filter(|&(_, length)| length == 0 || index < length as usize).map(|(element, _)| element),
    }
}
