//! Keywords, reserved words and the names of the basic types, with the versions that have them.

use crate::language::{
    ALWAYS, ATTRIBUTE_LOCATIONS, COORDINATE_CONVENTIONS, CUBE_ARRAYS, DESKTOP, DOUBLES, GLSL_120, GLSL_130,
    GPU_SHADER_5, Language, MULTISAMPLE, NEVER, PACK_420, PRECISION, RECTANGLES, SUBROUTINES, Since, TESSELLATION,
    TEXTURE_ARRAYS, UNIFORM_BLOCKS, VARYING_LOCATIONS, since,
};
use crate::options::Extensions;
use crate::types::{Dimension, Sampler, Scalar, Type};

const LAYOUTS: Since = UNIFORM_BLOCKS
    .or(ATTRIBUTE_LOCATIONS.extensions)
    .or(COORDINATE_CONVENTIONS.extensions)
    .or(VARYING_LOCATIONS.extensions)
    .or(PACK_420.extensions)
    .or(TESSELLATION.extensions)
    .or(GPU_SHADER_5.extensions)
    .or(SUBROUTINES.extensions);

/// When a word became a keyword, if it is one.
pub fn keyword(word: &str) -> Option<Since> {
    Some(match word {
        "attribute" | "const" | "uniform" | "varying" | "break" | "continue" | "do" | "for" | "while" | "if"
        | "else" | "in" | "out" | "inout" | "true" | "false" | "discard" | "return" | "struct" => ALWAYS,
        "invariant" => since(120, 100),
        "centroid" => GLSL_120,
        "flat" | "smooth" | "switch" | "case" | "default" => GLSL_130,
        "noperspective" => since(130, NEVER),
        "lowp" | "mediump" | "highp" | "precision" => PRECISION,
        "layout" => LAYOUTS,
        "sample" | "precise" => GPU_SHADER_5,
        "patch" => TESSELLATION,
        "subroutine" => SUBROUTINES,
        _ => return basic_type(word).map(|(_, since)| since),
    })
}

/// Whether a keyword is so common as a name that it must not be taken for one before its version.
pub fn is_common_name(word: &str) -> bool {
    matches!(word, "sample" | "precise" | "patch" | "subroutine")
}

/// Whether a word is kept for future use.
pub fn is_reserved(word: &str, language: &Language) -> bool {
    let since = match word {
        "asm"
        | "class"
        | "union"
        | "enum"
        | "typedef"
        | "template"
        | "this"
        | "goto"
        | "switch"
        | "default"
        | "inline"
        | "noinline"
        | "volatile"
        | "public"
        | "static"
        | "extern"
        | "external"
        | "interface"
        | "long"
        | "short"
        | "double"
        | "half"
        | "fixed"
        | "unsigned"
        | "input"
        | "output"
        | "hvec2"
        | "hvec3"
        | "hvec4"
        | "dvec2"
        | "dvec3"
        | "dvec4"
        | "fvec2"
        | "fvec3"
        | "fvec4"
        | "sampler1D"
        | "sampler3D"
        | "sampler1DShadow"
        | "sampler2DShadow"
        | "sampler2DRect"
        | "sampler3DRect"
        | "sampler2DRectShadow"
        | "sizeof"
        | "cast"
        | "namespace"
        | "using" => ALWAYS,
        "packed" => return !language.is_es(300),
        "lowp" | "mediump" | "highp" | "precision" => since(120, 100),
        "superp" | "flat" => PRECISION,
        "common" | "partition" | "active" | "filter" | "samplerBuffer" => GLSL_130,
        "row_major" => since(130, NEVER),
        "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint" | "noperspective" | "patch"
        | "sample" | "subroutine" => since(NEVER, 300),
        _ if is_image_type(word) => GLSL_130,
        _ if sampler_type(word).is_some() && !word.contains("CubeArray") => since(NEVER, 300),
        _ => return false,
    };
    language.has(since)
}

fn is_image_type(word: &str) -> bool {
    let shape = ["image", "iimage", "uimage"].iter().find_map(|prefix| word.strip_prefix(prefix));
    matches!(shape, Some("1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer"))
        || matches!(word, "image1DShadow" | "image2DShadow" | "image1DArrayShadow" | "image2DArrayShadow")
}

pub fn basic_type(word: &str) -> Option<(Type, Since)> {
    let size = |digit: &u8| digit - b'0';
    Some(match word.as_bytes() {
        b"void" => (Type::Void, ALWAYS),
        b"bool" => (Type::BOOL, ALWAYS),
        b"int" => (Type::INT, ALWAYS),
        b"uint" => (Type::UINT, GLSL_130),
        b"float" => (Type::FLOAT, ALWAYS),
        b"double" => (Type::DOUBLE, DOUBLES),
        [b'd', b'v' | b'm', ..] => {
            (basic_type(&word[1..]).filter(|(ty, _)| ty.rows() > 1)?.0.with_scalar(Scalar::Double), DOUBLES)
        }
        [prefix @ .., b'v', b'e', b'c', digit @ b'2'..=b'4'] => match prefix {
            b"" => (Type::Vector(Scalar::Float, size(digit)), ALWAYS),
            b"b" => (Type::Vector(Scalar::Bool, size(digit)), ALWAYS),
            b"i" => (Type::Vector(Scalar::Int, size(digit)), ALWAYS),
            b"u" => (Type::Vector(Scalar::Uint, size(digit)), GLSL_130),
            _ => return None,
        },
        [b'm', b'a', b't', digit @ b'2'..=b'4'] => (Type::matrix(size(digit), size(digit)), ALWAYS),
        [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
            (Type::matrix(size(columns), size(rows)), GLSL_120)
        }
        _ => return sampler_type(word).map(|(sampler, since)| (Type::Sampler(sampler), since)),
    })
}

fn sampler_type(word: &str) -> Option<(Sampler, Since)> {
    let prefixes = [("sampler", Scalar::Float), ("isampler", Scalar::Int), ("usampler", Scalar::Uint)];
    let (shape, scalar) = prefixes.iter().find_map(|(prefix, scalar)| Some((word.strip_prefix(prefix)?, *scalar)))?;
    let (sampler, available) = sampler_shape(shape)?;
    match scalar {
        Scalar::Float => Some((sampler, available)),
        _ if sampler.shadow => None,
        _ if sampler.multisampled || sampler.coordinates() == 4 => Some((Sampler { scalar, ..sampler }, available)),
        _ => Some((Sampler { scalar, ..sampler }, since(available.desktop.max(130), available.es.max(300)))),
    }
}

/// The floating-point sampler whose name ends in `shape`.
pub fn sampler_shape(shape: &str) -> Option<(Sampler, Since)> {
    let (dimension, available) = match shape {
        "1D" | "1DShadow" => (Dimension::One, DESKTOP),
        "1DArray" | "1DArrayShadow" => (Dimension::One, Since { es: NEVER, ..TEXTURE_ARRAYS }),
        "2D" => (Dimension::Two, ALWAYS),
        "2DShadow" => (Dimension::Two, since(110, 300).or(Extensions::EXT_shadow_samplers)),
        "2DArray" | "2DArrayShadow" => (Dimension::Two, TEXTURE_ARRAYS),
        "2DMS" | "2DMSArray" => (Dimension::Two, MULTISAMPLE),
        "2DRect" | "2DRectShadow" => (Dimension::Rectangle, RECTANGLES),
        "3D" => (Dimension::Three, since(110, 300).or(Extensions::OES_texture_3D)),
        "Cube" => (Dimension::Cube, ALWAYS),
        "CubeShadow" => (Dimension::Cube, GLSL_130),
        "CubeArray" | "CubeArrayShadow" => (Dimension::Cube, CUBE_ARRAYS),
        "Buffer" => (Dimension::Buffer, since(140, NEVER)),
        _ => return None,
    };
    let (arrayed, shadow, multisampled) = (shape.contains("Array"), shape.ends_with("Shadow"), shape.contains("MS"));
    Some((Sampler { scalar: Scalar::Float, dimension, arrayed, shadow, multisampled }, available))
}
