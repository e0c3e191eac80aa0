//! The enums by which the API names shader stages and the types of variables.

use tachylite_glsl::{Dimension, Sampler, Scalar, Stage, Type};

use crate::Enum;
use crate::enums::*;

/// The shader type of each stage, indexed by stage.
pub(super) const SHADER_TYPES: [Enum; Stage::COUNT] =
    [VERTEX_SHADER, TESS_CONTROL_SHADER, TESS_EVALUATION_SHADER, GEOMETRY_SHADER, FRAGMENT_SHADER, COMPUTE_SHADER];

/// The enum of a scalar, vector, matrix or sampler type.
pub(super) fn type_enum(ty: &Type) -> Enum {
    match *ty {
        Type::Scalar(scalar) => vector_enums(scalar)[0],
        Type::Vector(scalar, size) => vector_enums(scalar)[usize::from(size) - 1],
        Type::Matrix { scalar, columns, rows } => matrix_enums(scalar)[usize::from(columns) - 2][usize::from(rows) - 2],
        Type::Sampler(sampler) => sampler_enum(sampler),
        Type::Void | Type::Array(..) | Type::Struct(_) => NONE,
    }
}

fn vector_enums(scalar: Scalar) -> [Enum; 4] {
    match scalar {
        Scalar::Bool => [BOOL, BOOL_VEC2, BOOL_VEC3, BOOL_VEC4],
        Scalar::Int => [INT, INT_VEC2, INT_VEC3, INT_VEC4],
        Scalar::Uint => [UNSIGNED_INT, UNSIGNED_INT_VEC2, UNSIGNED_INT_VEC3, UNSIGNED_INT_VEC4],
        Scalar::Float => [FLOAT, FLOAT_VEC2, FLOAT_VEC3, FLOAT_VEC4],
        Scalar::Double => [DOUBLE, DOUBLE_VEC2, DOUBLE_VEC3, DOUBLE_VEC4],
    }
}

/// By columns, then rows.
fn matrix_enums(scalar: Scalar) -> [[Enum; 3]; 3] {
    match scalar {
        Scalar::Double => [
            [DOUBLE_MAT2, DOUBLE_MAT2x3, DOUBLE_MAT2x4],
            [DOUBLE_MAT3x2, DOUBLE_MAT3, DOUBLE_MAT3x4],
            [DOUBLE_MAT4x2, DOUBLE_MAT4x3, DOUBLE_MAT4],
        ],
        _ => [
            [FLOAT_MAT2, FLOAT_MAT2x3, FLOAT_MAT2x4],
            [FLOAT_MAT3x2, FLOAT_MAT3, FLOAT_MAT3x4],
            [FLOAT_MAT4x2, FLOAT_MAT4x3, FLOAT_MAT4],
        ],
    }
}

fn sampler_enum(sampler: Sampler) -> Enum {
    use Dimension::*;
    let [float, int, uint, shadow] = match (sampler.dimension, sampler.arrayed) {
        (Two, false) if sampler.multisampled => {
            [SAMPLER_2D_MULTISAMPLE, INT_SAMPLER_2D_MULTISAMPLE, UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE, NONE]
        }
        (Two, true) if sampler.multisampled => [
            SAMPLER_2D_MULTISAMPLE_ARRAY,
            INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            NONE,
        ],
        (One, false) => [SAMPLER_1D, INT_SAMPLER_1D, UNSIGNED_INT_SAMPLER_1D, SAMPLER_1D_SHADOW],
        (One, true) => [SAMPLER_1D_ARRAY, INT_SAMPLER_1D_ARRAY, UNSIGNED_INT_SAMPLER_1D_ARRAY, SAMPLER_1D_ARRAY_SHADOW],
        (Two, false) => [SAMPLER_2D, INT_SAMPLER_2D, UNSIGNED_INT_SAMPLER_2D, SAMPLER_2D_SHADOW],
        (Two, true) => [SAMPLER_2D_ARRAY, INT_SAMPLER_2D_ARRAY, UNSIGNED_INT_SAMPLER_2D_ARRAY, SAMPLER_2D_ARRAY_SHADOW],
        (Three, _) => [SAMPLER_3D, INT_SAMPLER_3D, UNSIGNED_INT_SAMPLER_3D, NONE],
        (Cube, false) => [SAMPLER_CUBE, INT_SAMPLER_CUBE, UNSIGNED_INT_SAMPLER_CUBE, SAMPLER_CUBE_SHADOW],
        (Cube, true) => [
            SAMPLER_CUBE_MAP_ARRAY,
            INT_SAMPLER_CUBE_MAP_ARRAY,
            UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
            SAMPLER_CUBE_MAP_ARRAY_SHADOW,
        ],
        (Rectangle, _) => [SAMPLER_2D_RECT, INT_SAMPLER_2D_RECT, UNSIGNED_INT_SAMPLER_2D_RECT, SAMPLER_2D_RECT_SHADOW],
        (Buffer, _) => [SAMPLER_BUFFER, INT_SAMPLER_BUFFER, UNSIGNED_INT_SAMPLER_BUFFER, NONE],
    };
    match sampler.scalar {
        Scalar::Int => int,
        Scalar::Uint => uint,
        _ if sampler.shadow => shadow,
        _ => float,
    }
}
