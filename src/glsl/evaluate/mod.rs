//! The arithmetic of the IR, shared by constant folding and the interpreter. A value is the flat list of its scalars.

mod bits;
mod intrinsic;
mod scalar;

use smallvec::SmallVec;

pub use self::scalar::convert;
use self::scalar::zero;
use crate::ir::{Binary, Expression, Kind, Literal};
use crate::types::{Scalar, Type};

pub type Value = SmallVec<[Literal; 4]>;

/// Applies the outermost operation of `expression` to the values that `operand` gives for its operands.
///
/// Variables, textures and derivatives have no value here, nor has anything whose operand has none.
pub fn evaluate(expression: &Expression, operand: &mut dyn FnMut(&Expression) -> Option<Value>) -> Option<Value> {
    let ty = &expression.ty;
    Some(match &expression.kind {
        Kind::Constant(components) => Value::from_slice(components),
        Kind::Global(_) | Kind::Local(_) | Kind::Texture(_) => return None,
        Kind::Index(base, index) => {
            let offset = element_offset(&base.ty, operand(index)?[0]);
            Value::from_slice(&operand(base)?[offset..][..ty.components() as usize])
        }
        Kind::Member(base, member) => {
            Value::from_slice(&operand(base)?[member_offset(&base.ty, *member)..][..ty.components() as usize])
        }
        Kind::Swizzle(base, pattern) => {
            let base = operand(base)?;
            pattern[..ty.rows().into()].iter().map(|&component| base[usize::from(component)]).collect()
        }
        Kind::Splat(value) => Value::from_elem(operand(value)?[0], ty.rows().into()),
        Kind::Construct(parts) => {
            let mut value = Value::new();
            for part in parts {
                value.extend(operand(part)?);
            }
            value
        }
        Kind::Convert(value) => {
            let scalar = ty.scalar()?;
            operand(value)?.into_iter().map(|component| convert(component, scalar)).collect()
        }
        Kind::Unary(operator, value) => operand(value)?.into_iter().map(|x| scalar::unary(*operator, x)).collect(),
        Kind::Binary(Binary::Product, left, right) => product(&left.ty, &operand(left)?, &operand(right)?),
        Kind::Binary(operator, left, right) => {
            operand(left)?.into_iter().zip(operand(right)?).map(|(a, b)| scalar::binary(*operator, a, b)).collect()
        }
        Kind::Select(parts) => {
            let (condition, accept, reject) = (operand(&parts[0])?, operand(&parts[1])?, operand(&parts[2])?);
            let choices = accept.into_iter().zip(reject).zip(condition.iter().cycle());
            choices
                .map(|((accept, reject), &chosen)| if chosen == Literal::Bool(true) { accept } else { reject })
                .collect()
        }
        Kind::Intrinsic(function, arguments) => {
            let values = arguments.iter().map(operand).collect::<Option<SmallVec<[Value; 3]>>>()?;
            intrinsic::call(*function, &values, &arguments[0].ty, ty.scalar()?)?
        }
    })
}

/// Where an element starts among its parent's scalars. The index is clamped into range.
pub fn element_offset(parent: &Type, index: Literal) -> usize {
    let Some((element, length)) = parent.indexed() else { return 0 };
    (index.as_f64() as u32).min(length.saturating_sub(1)) as usize * element.components() as usize
}

pub fn member_offset(parent: &Type, member: u32) -> usize {
    let Type::Struct(definition) = parent else { return 0 };
    definition.members[..member as usize].iter().map(|member| member.ty.components() as usize).sum()
}

/// Appends the zero value of a type. A sampler's is the number of a texture unit.
pub fn append_zeros(ty: &Type, value: &mut Vec<Literal>) {
    match ty {
        Type::Array(element, length) => (0..*length).for_each(|_| append_zeros(element, value)),
        Type::Struct(definition) => definition.members.iter().for_each(|member| append_zeros(&member.ty, value)),
        _ => value.extend((0..ty.components()).map(|_| zero(ty.scalar().unwrap_or(Scalar::Int)))),
    }
}

fn sum_of_products(pairs: impl Iterator<Item = (Literal, Literal)>) -> Option<Literal> {
    pairs.map(|(a, b)| scalar::binary(Binary::Multiply, a, b)).reduce(|a, b| scalar::binary(Binary::Add, a, b))
}

fn product(left_type: &Type, left: &[Literal], right: &[Literal]) -> Value {
    if let [factor] = right {
        return left.iter().map(|&component| scalar::binary(Binary::Multiply, component, *factor)).collect();
    }
    // A vector on the left is a matrix of one row.
    let rows = if let Type::Matrix { rows, .. } = left_type { usize::from(*rows) } else { 1 };
    let entry = |row: usize, column: &[Literal]| {
        sum_of_products(left[row..].iter().step_by(rows).copied().zip(column.iter().copied()))
    };
    right.chunks(left.len() / rows).flat_map(|column| (0..rows).filter_map(move |row| entry(row, column))).collect()
}
