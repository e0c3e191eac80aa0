//! The sampling parameters, which textures and sampler objects both have (GL 3.3 compatibility table 3.24).

use tachylite_vulkan::Filter;

use crate::enums::*;
use crate::error::one_of;
use crate::pipeline::comparison;
use crate::{Context, Enum, Feature, GlError, Result, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SamplerState {
    pub wrap: [Enum; 3],
    pub min_filter: Enum,
    pub mag_filter: Enum,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    pub compare_mode: Enum,
    pub compare_function: Enum,
    pub srgb_decode: Enum,
    /// The bits of floats or of integers, as they were given.
    pub border: [u32; 4],
}

impl Default for SamplerState {
    fn default() -> Self {
        Self {
            wrap: [REPEAT; 3],
            min_filter: NEAREST_MIPMAP_LINEAR,
            mag_filter: LINEAR,
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare_mode: NONE,
            compare_function: LEQUAL,
            srgb_decode: DECODE_EXT,
            border: [0; 4],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Filters {
    pub mag: Filter,
    pub min: Filter,
    pub mipmap: Option<Filter>,
}

/// How a command passes the border colour. The other parameters are the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BorderType {
    /// Floats, or integers that stand for them.
    Color,
    Signed,
    Unsigned,
}

impl SamplerState {
    pub fn filters(&self) -> Filters {
        let linear_if = |is_linear| if is_linear { Filter::Linear } else { Filter::Nearest };
        let has_mipmaps = !matches!(self.min_filter, NEAREST | LINEAR);
        Filters {
            mag: linear_if(self.mag_filter == LINEAR),
            min: linear_if(matches!(self.min_filter, LINEAR | LINEAR_MIPMAP_NEAREST | LINEAR_MIPMAP_LINEAR)),
            mipmap: has_mipmaps
                .then(|| linear_if(matches!(self.min_filter, NEAREST_MIPMAP_LINEAR | LINEAR_MIPMAP_LINEAR))),
        }
    }

    /// Whether no two texels are ever blended.
    pub fn is_nearest(&self) -> bool {
        self.mag_filter == NEAREST && matches!(self.min_filter, NEAREST | NEAREST_MIPMAP_NEAREST)
    }

    pub fn compares(&self) -> bool {
        self.compare_mode != NONE
    }
}

/// The feature that brings a sampling parameter, or `None` if `pname` is not one.
pub(super) fn sampler_feature(pname: Enum) -> Option<Feature> {
    Some(match pname {
        TEXTURE_WRAP_S | TEXTURE_WRAP_T | TEXTURE_MIN_FILTER | TEXTURE_MAG_FILTER => Feature::Common,
        TEXTURE_WRAP_R => Feature::Texture3D,
        TEXTURE_MIN_LOD | TEXTURE_MAX_LOD => Feature::TextureLod,
        TEXTURE_LOD_BIAS => Feature::Desktop,
        TEXTURE_MAX_ANISOTROPY_EXT => Feature::Anisotropy,
        TEXTURE_COMPARE_MODE | TEXTURE_COMPARE_FUNC => Feature::ShadowSamplers,
        TEXTURE_SRGB_DECODE_EXT => Feature::SrgbDecode,
        TEXTURE_BORDER_COLOR => Feature::BorderClamp,
        _ => return None,
    })
}

impl Context {
    fn check_sampler_parameter(&self, pname: Enum) -> Result<()> {
        let feature = sampler_feature(pname).ok_or_else(|| GlError::invalid_enum("pname", pname))?;
        self.enum_needs(feature, "pname", pname)
    }

    fn wrap_mode(&self, mode: Enum) -> Result<Enum> {
        let feature = match mode {
            REPEAT | MIRRORED_REPEAT | CLAMP_TO_EDGE => Feature::Common,
            CLAMP => Feature::Legacy,
            CLAMP_TO_BORDER => Feature::BorderClamp,
            MIRROR_CLAMP_TO_EDGE => Feature::MirrorClamp,
            _ => return Err(GlError::invalid_enum("the wrap mode", mode)),
        };
        self.check_es1_enums([mode])?;
        self.enum_needs(feature, "the wrap mode", mode).map(|()| mode)
    }

    pub(super) fn set_sampler_state(
        &self,
        state: &mut SamplerState,
        pname: Enum,
        value: &Value,
        border: BorderType,
    ) -> Result<()> {
        const MIN_FILTERS: &[Enum] = &[
            NEAREST,
            LINEAR,
            NEAREST_MIPMAP_NEAREST,
            LINEAR_MIPMAP_NEAREST,
            NEAREST_MIPMAP_LINEAR,
            LINEAR_MIPMAP_LINEAR,
        ];
        self.check_sampler_parameter(pname)?;
        let mode = value.enumerant();
        match pname {
            TEXTURE_WRAP_S => state.wrap[0] = self.wrap_mode(mode)?,
            TEXTURE_WRAP_T => state.wrap[1] = self.wrap_mode(mode)?,
            TEXTURE_WRAP_R => state.wrap[2] = self.wrap_mode(mode)?,
            TEXTURE_MIN_FILTER => state.min_filter = one_of("the filter", mode, MIN_FILTERS)?,
            TEXTURE_MAG_FILTER => state.mag_filter = one_of("the filter", mode, &[NEAREST, LINEAR])?,
            TEXTURE_MIN_LOD => state.min_lod = value.float(),
            TEXTURE_MAX_LOD => state.max_lod = value.float(),
            TEXTURE_LOD_BIAS => state.lod_bias = value.float(),
            TEXTURE_MAX_ANISOTROPY_EXT if value.float() >= 1.0 => state.max_anisotropy = value.float(),
            TEXTURE_MAX_ANISOTROPY_EXT => return Err(GlError::invalid_value("the anisotropy", "is less than 1")),
            TEXTURE_COMPARE_MODE => state.compare_mode = one_of("the mode", mode, &[NONE, COMPARE_REF_TO_TEXTURE])?,
            TEXTURE_COMPARE_FUNC => state.compare_function = comparison("the function", mode)?,
            TEXTURE_SRGB_DECODE_EXT => state.srgb_decode = one_of("the mode", mode, &[DECODE_EXT, SKIP_DECODE_EXT])?,
            _ if border == BorderType::Color => state.border = value.color(pname)?.map(f32::to_bits),
            _ => state.border = value.doubles(pname)?.map(|number| number as i64 as u32),
        }
        Ok(())
    }

    pub(super) fn get_sampler_state(&self, state: &SamplerState, pname: Enum, border: BorderType) -> Result<Value> {
        self.check_sampler_parameter(pname)?;
        Ok(match pname {
            TEXTURE_WRAP_S => state.wrap[0].into(),
            TEXTURE_WRAP_T => state.wrap[1].into(),
            TEXTURE_WRAP_R => state.wrap[2].into(),
            TEXTURE_MIN_FILTER => state.min_filter.into(),
            TEXTURE_MAG_FILTER => state.mag_filter.into(),
            TEXTURE_MIN_LOD => state.min_lod.into(),
            TEXTURE_MAX_LOD => state.max_lod.into(),
            TEXTURE_LOD_BIAS => state.lod_bias.into(),
            TEXTURE_MAX_ANISOTROPY_EXT => state.max_anisotropy.into(),
            TEXTURE_COMPARE_MODE => state.compare_mode.into(),
            TEXTURE_COMPARE_FUNC => state.compare_function.into(),
            TEXTURE_SRGB_DECODE_EXT => state.srgb_decode.into(),
            _ => match border {
                BorderType::Color => Value::from(state.border.map(f32::from_bits)).into_normalized(),
                BorderType::Signed => state.border.map(u32::cast_signed).into(),
                BorderType::Unsigned => state.border.into(),
            },
        })
    }
}
