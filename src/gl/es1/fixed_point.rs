//! Numbers in 16.16 fixed point (ES 1.1 §2.1.1, §6.1.2). An enum is never scaled.

use crate::enums::*;
use crate::texture::BorderType;
use crate::{Context, Enum, Result, Value};

const ONE: f64 = 65536.0;

pub fn to_double(number: i32) -> f64 {
    f64::from(number) / ONE
}

pub fn to_float(number: i32) -> f32 {
    to_double(number) as f32
}

pub fn to_doubles(numbers: &[i32]) -> Vec<f64> {
    numbers.iter().copied().map(to_double).collect()
}

/// The parameters that a command such as `glFogxv` gives to `pname`.
pub fn to_value(pname: Enum, numbers: &[i32]) -> Value {
    if holds_enum(pname) { Value::from(numbers) } else { Value::from(&to_doubles(numbers)[..]) }
}

fn from_value(pname: Enum, value: Value) -> Value {
    if holds_enum(pname) { value } else { value.scaled(ONE) }
}

#[rustfmt::skip]
fn holds_enum(pname: Enum) -> bool {
    matches!(pname,
        FOG_MODE | TEXTURE_ENV_MODE | COMBINE_RGB | COMBINE_ALPHA | COORD_REPLACE | SRC0_RGB..=OPERAND2_ALPHA
        | TEXTURE_MAG_FILTER..=TEXTURE_WRAP_T | GENERATE_MIPMAP | MATRIX_MODE | SHADE_MODEL | ACTIVE_TEXTURE
        | CLIENT_ACTIVE_TEXTURE | ALPHA_TEST_FUNC | DEPTH_FUNC | BLEND_SRC | BLEND_DST | LOGIC_OP_MODE | CULL_FACE_MODE
        | FRONT_FACE | STENCIL_FUNC | STENCIL_FAIL..=STENCIL_PASS_DEPTH_PASS | PERSPECTIVE_CORRECTION_HINT..=FOG_HINT
        | GENERATE_MIPMAP_HINT | VERTEX_ARRAY_TYPE | NORMAL_ARRAY_TYPE | COLOR_ARRAY_TYPE | TEXTURE_COORD_ARRAY_TYPE
        | POINT_SIZE_ARRAY_TYPE_OES | IMPLEMENTATION_COLOR_READ_TYPE | IMPLEMENTATION_COLOR_READ_FORMAT
        | COMPRESSED_TEXTURE_FORMATS
    )
}

impl Context {
    pub fn get_fixed(&mut self, pname: Enum) -> Result<Value> {
        Ok(from_value(pname, self.get(pname)?))
    }

    pub fn get_fixed_clip_plane(&mut self, plane: Enum) -> Result<Value> {
        Ok(from_value(plane, self.get_clip_plane(plane)?))
    }

    pub fn get_fixed_light(&mut self, light: Enum, pname: Enum) -> Result<Value> {
        Ok(from_value(pname, self.get_light(light, pname)?))
    }

    pub fn get_fixed_material(&mut self, face: Enum, pname: Enum) -> Result<Value> {
        Ok(from_value(pname, self.get_material(face, pname)?))
    }

    pub fn get_fixed_tex_env(&mut self, target: Enum, pname: Enum) -> Result<Value> {
        Ok(from_value(pname, self.get_tex_env(target, pname)?))
    }

    pub fn get_fixed_tex_parameter(&mut self, target: Enum, pname: Enum) -> Result<Value> {
        Ok(from_value(pname, self.get_tex_parameter(target, pname, BorderType::Color)?))
    }
}
