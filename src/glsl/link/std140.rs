//! The standard layout of uniform blocks (GL 3.3 §2.11.4), which `shared` and `packed` blocks have too.
//! Sizes and offsets are in bytes.

use super::places::Step;
use crate::ir::{Expression, Intrinsic};
use crate::make;
use crate::shader::Field;
use crate::types::{Scalar, Type};

/// The size of a vec4, to which arrays, matrices and structures are aligned.
pub const SLOT: u32 = 16;

fn alignment(ty: &Type) -> u32 {
    match ty {
        Type::Scalar(_) => 4,
        Type::Vector(_, 2) => 8,
        _ => SLOT,
    }
}

fn size(ty: &Type, row_major: bool) -> u32 {
    match ty {
        Type::Matrix { columns, rows, .. } => SLOT * u32::from(if row_major { *rows } else { *columns }),
        Type::Array(element, length) => stride(element, row_major) * length,
        Type::Struct(definition) => offsets(definition.members.iter().map(|member| (&member.ty, row_major))).1,
        _ => 4 * u32::from(ty.rows()),
    }
}

pub fn stride(element: &Type, row_major: bool) -> u32 {
    size(element, row_major).next_multiple_of(SLOT)
}

/// The offset of each member, and the size of the whole. Members come with whether they are row-major.
pub fn offsets<'t>(members: impl Iterator<Item = (&'t Type, bool)>) -> (Vec<u32>, u32) {
    let mut end = 0u32;
    let place = |(ty, row_major)| {
        let offset = end.next_multiple_of(alignment(ty));
        // A block this large fails its size check, and must not overflow before it.
        end = (offset + size(ty, row_major)).min(1 << 30);
        offset
    };
    (members.map(place).collect(), end.next_multiple_of(SLOT))
}

pub fn member_offsets(ty: &Type, row_major: bool) -> Vec<u32> {
    let Type::Struct(definition) = ty else { return Vec::new() };
    offsets(definition.members.iter().map(|member| (&member.ty, row_major))).0
}

/// Reads the scalar, vector or matrix that `steps` lead to, from a field at `offset` in the uvec4 array `data`.
pub fn load(data: &Expression, mut offset: u32, field: &Field, steps: &[Step]) -> Expression {
    let mut varying_slot: Option<Expression> = None;
    let mut ty = &field.ty;
    for step in steps {
        let inner = step.within(ty);
        match step {
            Step::Member(member) => offset += member_offsets(ty, field.row_major)[*member as usize],
            Step::Index(index) => match (make::integer_value(index), stride(inner, field.row_major)) {
                (Some(index), stride) => offset += index as u32 * stride,
                (None, stride) => {
                    let term = index.clone() * make::int((stride / SLOT) as i32);
                    varying_slot = Some(varying_slot.into_iter().fold(term, |term, earlier| earlier + term));
                }
            },
        }
        ty = inner;
    }
    let vector = |number: u8, size: u8| {
        let slot = make::int((offset / SLOT + u32::from(number)) as i32);
        let slot = varying_slot.iter().fold(slot, |slot, varying| varying.clone() + slot);
        let words = make::swizzle(
            make::index(data.clone(), slot),
            &[0, 1, 2, 3][(offset % SLOT / 4) as usize..][..size.into()],
        );
        match ty.scalar() {
            Some(scalar @ (Scalar::Float | Scalar::Int)) => {
                make::intrinsic(Intrinsic::Bitcast, Type::vector(scalar, size), vec![words])
            }
            scalar => make::convert(words, scalar.unwrap_or(Scalar::Uint)),
        }
    };
    let matrix =
        |columns, rows| make::construct(Type::matrix(columns, rows), (0..columns).map(|at| vector(at, rows)).collect());
    match *ty {
        Type::Matrix { columns, rows, .. } if field.row_major => {
            make::intrinsic(Intrinsic::Transpose, ty.clone(), vec![matrix(rows, columns)])
        }
        Type::Matrix { columns, rows, .. } => matrix(columns, rows),
        _ => vector(0, ty.rows()),
    }
}
