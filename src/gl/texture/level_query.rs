//! `glGetTexLevelParameter` (GL 3.3 compatibility §6.1.3).

use super::object::{Shape, Slot};
use super::{BaseFormat, ImageFormat, TextureTarget};
use crate::enums::*;
use crate::{Context, Enum, Feature, GlError, Result, Value};

/// Each component's queries for size and type.
const COMPONENT_QUERIES: [(Enum, Enum); 7] = [
    (TEXTURE_RED_SIZE, TEXTURE_RED_TYPE),
    (TEXTURE_GREEN_SIZE, TEXTURE_GREEN_TYPE),
    (TEXTURE_BLUE_SIZE, TEXTURE_BLUE_TYPE),
    (TEXTURE_ALPHA_SIZE, TEXTURE_ALPHA_TYPE),
    (TEXTURE_LUMINANCE_SIZE, TEXTURE_LUMINANCE_TYPE_ARB),
    (TEXTURE_INTENSITY_SIZE, TEXTURE_INTENSITY_TYPE_ARB),
    (TEXTURE_DEPTH_SIZE, TEXTURE_DEPTH_TYPE),
];

/// In the order of `COMPONENT_QUERIES`.
fn component_bits(format: &ImageFormat) -> [u8; 7] {
    let [red, green, blue, alpha] = format.color_bits();
    match format.base {
        BaseFormat::Luminance | BaseFormat::LuminanceAlpha => [0, 0, 0, alpha, red, 0, 0],
        BaseFormat::Intensity => [0, 0, 0, 0, 0, red, 0],
        _ => [red, green, blue, alpha, 0, 0, format.depth_bits()],
    }
}

/// `None` if `pname` is not about the shape.
fn shape_parameter(target: TextureTarget, shape: &Shape, pname: Enum) -> Option<u32> {
    let format = &shape.format;
    Some(match pname {
        TEXTURE_WIDTH => shape.size_with_border(target)[0],
        TEXTURE_HEIGHT => shape.size_with_border(target)[1],
        TEXTURE_DEPTH => shape.size_with_border(target)[2],
        TEXTURE_BORDER => shape.border,
        TEXTURE_INTERNAL_FORMAT => format.internal,
        TEXTURE_STENCIL_SIZE => format.stencil_bits().into(),
        TEXTURE_SHARED_SIZE if format.sized() == RGB9_E5 => 5,
        TEXTURE_COMPRESSED => format.is_compressed().into(),
        TEXTURE_COMPRESSED_IMAGE_SIZE => format.blocks()?.size_in_bytes(shape.size)?.try_into().ok()?,
        TEXTURE_SAMPLES => shape.samples,
        TEXTURE_FIXED_SAMPLE_LOCATIONS => shape.fixed_sample_locations.into(),
        _ => {
            let component = COMPONENT_QUERIES.iter().position(|&(size, kind)| pname == size || pname == kind)?;
            match component_bits(format)[component] {
                bits if bits == 0 || pname == COMPONENT_QUERIES[component].0 => bits.into(),
                _ => format.component_type(),
            }
        }
    })
}

fn feature_of(pname: Enum) -> Option<Feature> {
    Some(match pname {
        TEXTURE_WIDTH | TEXTURE_HEIGHT | TEXTURE_DEPTH | TEXTURE_INTERNAL_FORMAT => Feature::Common,
        TEXTURE_RED_SIZE..=TEXTURE_ALPHA_SIZE | TEXTURE_DEPTH_SIZE | TEXTURE_STENCIL_SIZE => Feature::Common,
        TEXTURE_COMPRESSED | TEXTURE_COMPRESSED_IMAGE_SIZE => Feature::Common,
        TEXTURE_BORDER | TEXTURE_LUMINANCE_SIZE | TEXTURE_INTENSITY_SIZE => Feature::Legacy,
        TEXTURE_LUMINANCE_TYPE_ARB | TEXTURE_INTENSITY_TYPE_ARB => Feature::Legacy,
        TEXTURE_RED_TYPE..=TEXTURE_ALPHA_TYPE | TEXTURE_DEPTH_TYPE => Feature::FloatTextures,
        TEXTURE_SHARED_SIZE => Feature::SharedExponent,
        TEXTURE_SAMPLES | TEXTURE_FIXED_SAMPLE_LOCATIONS => Feature::MultisampleTextures,
        TEXTURE_BUFFER_DATA_STORE_BINDING => Feature::TextureBuffers,
        _ => return None,
    })
}

impl Context {
    pub fn get_tex_level_parameter(&mut self, target: Enum, level: i32, pname: Enum) -> Result<Value> {
        let named = self.image_or_proxy_target(target)?;
        let slot = Slot { level: self.texture_level(named.target, level)?, face: named.face };
        self.enum_needs(feature_of(pname).ok_or_else(|| GlError::invalid_enum("pname", pname))?, "pname", pname)?;
        let texture = self.current_or_proxy(named);
        let contents = texture.lock();
        let buffer = contents.buffer.as_ref();
        let shape = buffer.map(|buffer| buffer.shape(self.max_buffer_texels())).or(contents.shape(slot));
        let answer = shape.and_then(|shape| shape_parameter(named.target, &shape, pname));
        Ok(Value::from(match (pname, answer) {
            (TEXTURE_COMPRESSED_IMAGE_SIZE, _) if named.is_proxy || answer.is_none() => {
                return Err(GlError::invalid_operation("there is no compressed image"));
            }
            (_, Some(answer)) => answer,
            (TEXTURE_BUFFER_DATA_STORE_BINDING, _) => buffer.map_or(0, |buffer| buffer.name()),
            (TEXTURE_INTERNAL_FORMAT, _) if named.target == TextureTarget::Buffer => self.default_buffer_format(),
            (TEXTURE_INTERNAL_FORMAT, _) if named.is_proxy => NONE,
            (TEXTURE_INTERNAL_FORMAT, _) => RGBA,
            (TEXTURE_FIXED_SAMPLE_LOCATIONS, _) => 1,
            _ => 0,
        }))
    }
}
