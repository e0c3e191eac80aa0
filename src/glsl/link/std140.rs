//! The standard layout of uniform blocks (GL 4.1 §2.11.7), which `shared` and `packed` blocks have too.
//! Sizes and offsets are in bytes.

use super::places::Step;
use crate::ir::{Expression, Intrinsic};
use crate::make;
use crate::shader::Field;
use crate::types::{Scalar, Type};

/// The size of a vec4, to which arrays, matrices and structures are aligned.
pub const SLOT: u32 = 16;

fn alignment(ty: &Type, row_major: bool) -> u32 {
    match ty {
        Type::Matrix { .. } => matrix_stride(ty, row_major),
        Type::Array(element, _) => alignment(element, row_major).max(SLOT),
        Type::Struct(definition) => {
            definition.members.iter().fold(SLOT, |most, member| alignment(&member.ty, row_major).max(most))
        }
        _ => 4 * ty.column_words().next_power_of_two(),
    }
}

/// The type of the vectors that a matrix is stored as, and their number.
fn stored_vectors(matrix: &Type, row_major: bool) -> (Type, u8) {
    let (size, count) = if row_major { (matrix.columns(), matrix.rows()) } else { (matrix.rows(), matrix.columns()) };
    (Type::vector(matrix.scalar().unwrap_or(Scalar::Float), size), count)
}

pub fn matrix_stride(matrix: &Type, row_major: bool) -> u32 {
    stride(&stored_vectors(matrix, row_major).0, false)
}

fn size(ty: &Type, row_major: bool) -> u32 {
    match ty {
        Type::Matrix { .. } => matrix_stride(ty, row_major) * u32::from(stored_vectors(ty, row_major).1),
        Type::Array(element, length) => stride(element, row_major) * length,
        Type::Struct(definition) => {
            let (_, size) = offsets(definition.members.iter().map(|member| (&member.ty, row_major)));
            size.next_multiple_of(alignment(ty, row_major))
        }
        _ => 4 * ty.column_words(),
    }
}

pub fn stride(element: &Type, row_major: bool) -> u32 {
    size(element, row_major).next_multiple_of(SLOT)
}

/// The offset of each member, and the size of the whole. Members come with whether they are row-major.
pub fn offsets<'t>(members: impl Iterator<Item = (&'t Type, bool)>) -> (Vec<u32>, u32) {
    let mut end = 0u32;
    let place = |(ty, row_major)| {
        let offset = end.next_multiple_of(alignment(ty, row_major));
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

/// Reads the scalar, vector or matrix that `steps` lead to, from a field at `offset`.
/// `read` gives the uvec4 in a slot of the block.
pub fn load(read: &dyn Fn(Expression) -> Expression, mut offset: u32, field: &Field, steps: &[Step]) -> Expression {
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
    let words = |offset: u32, count: u8| {
        let slot = varying_slot.iter().fold(make::int((offset / SLOT) as i32), |slot, varying| varying.clone() + slot);
        make::swizzle(read(slot), &[0, 1, 2, 3][(offset % SLOT / 4) as usize..][..count.into()])
    };
    if ty.columns() == 1 {
        return vector(ty, offset, &words);
    }
    let (stored, count) = stored_vectors(ty, field.row_major);
    let vectors = (0..count.into()).map(|at: u32| vector(&stored, offset + at * stride(&stored, false), &words));
    let scalar = ty.scalar().unwrap_or(Scalar::Float);
    let matrix = make::construct(Type::Matrix { scalar, columns: count, rows: stored.rows() }, vectors.collect());
    if field.row_major { make::intrinsic(Intrinsic::Transpose, ty.clone(), vec![matrix]) } else { matrix }
}

/// A scalar or vector. `words` reads some words from an offset, within one slot.
fn vector(ty: &Type, offset: u32, words: &dyn Fn(u32, u8) -> Expression) -> Expression {
    match ty.scalar() {
        Some(Scalar::Double) => {
            let double =
                |at: u32| make::intrinsic(Intrinsic::PackDouble, Type::DOUBLE, vec![words(offset + 8 * at, 2)]);
            make::construct(ty.clone(), (0..ty.rows().into()).map(double).collect())
        }
        Some(Scalar::Float | Scalar::Int) => {
            make::intrinsic(Intrinsic::Bitcast, ty.clone(), vec![words(offset, ty.rows())])
        }
        scalar => make::convert(words(offset, ty.rows()), scalar.unwrap_or(Scalar::Uint)),
    }
}
