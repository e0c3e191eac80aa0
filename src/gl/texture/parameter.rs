//! `glTexParameter` and `glGetTexParameter` (GL 3.3 compatibility §3.9.8).

use tachylite_format::{Component, Swizzle};

use super::object::Contents;
use super::sampler::{BorderType, SamplerState, sampler_feature};
use super::{BaseFormat, TextureTarget};
use crate::enums::*;
use crate::error::non_negative;
use crate::pipeline::saturate;
use crate::{Api, Context, Dirty, Enum, Feature, GlError, Result, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Parameters {
    pub sampler: SamplerState,
    pub base_level: u32,
    pub max_level: u32,
    pub swizzle: Swizzle,
    pub depth_mode: BaseFormat,
    pub generate_mipmap: bool,
    pub priority: f32,
}

/// In the order of [`Component`].
const COMPONENTS: [(Enum, Component); 6] = [
    (RED, Component::Red),
    (GREEN, Component::Green),
    (BLUE, Component::Blue),
    (ALPHA, Component::Alpha),
    (ZERO, Component::Zero),
    (ONE, Component::One),
];

impl Parameters {
    pub fn new(target: TextureTarget) -> Self {
        let mut sampler = SamplerState::default();
        if target == TextureTarget::Rectangle {
            (sampler.wrap, sampler.min_filter) = ([CLAMP_TO_EDGE; 3], LINEAR);
        } else if target.is_multisample() {
            (sampler.wrap, sampler.min_filter, sampler.mag_filter) = ([CLAMP_TO_EDGE; 3], NEAREST, NEAREST);
        }
        Self {
            sampler,
            base_level: 0,
            max_level: 1000,
            swizzle: Swizzle::IDENTITY,
            depth_mode: BaseFormat::Luminance,
            generate_mipmap: false,
            priority: 1.0,
        }
    }

    /// What targets without mipmaps or without filtering rule out.
    fn check_for(&self, target: TextureTarget, pname: Enum, value: &Value) -> Result<()> {
        let repeats = self.sampler.wrap.iter().any(|wrap| !matches!(*wrap, CLAMP | CLAMP_TO_EDGE | CLAMP_TO_BORDER));
        if target == TextureTarget::Rectangle && (repeats || self.sampler.filters().mipmap.is_some()) {
            Err(GlError::invalid_enum("a rectangle texture's mode", value.enumerant()))
        } else if target.is_multisample() && sampler_feature(pname).is_some() {
            Err(GlError::invalid_enum("a multisample texture's pname", pname))
        } else if !target.has_mipmaps() && self.base_level != 0 {
            Err(GlError::invalid_operation("the target has no level but 0"))
        } else {
            Ok(())
        }
    }
}

fn component(name: Enum) -> Result<Component> {
    let found = COMPONENTS.iter().find(|(known, _)| *known == name);
    found.map(|(_, component)| *component).ok_or_else(|| GlError::invalid_enum("the swizzle", name))
}

impl Context {
    fn parameter_target(&self, target: Enum) -> Result<TextureTarget> {
        match self.texture_target(target)? {
            TextureTarget::Buffer => Err(GlError::invalid_enum("target", target)),
            target => Ok(target),
        }
    }

    fn offers_texture_parameter(&self, pname: Enum) -> bool {
        match pname {
            TEXTURE_BASE_LEVEL | TEXTURE_MAX_LEVEL => self.has(Feature::TextureLod),
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => self.has(Feature::TextureSwizzle),
            TEXTURE_SWIZZLE_RGBA => self.has(Feature::TextureSwizzle) && !self.is_es(),
            DEPTH_TEXTURE_MODE | GENERATE_MIPMAP | TEXTURE_PRIORITY | TEXTURE_RESIDENT => self.has(Feature::Legacy),
            TEXTURE_IMMUTABLE_FORMAT => self.has(Feature::TextureStorage),
            TEXTURE_IMMUTABLE_LEVELS => self.has(Feature::Es3Compatibility),
            _ => false,
        }
    }

    pub fn tex_parameter(&mut self, target: Enum, pname: Enum, value: &Value, border: BorderType) -> Result<()> {
        let texture = self.current_texture(self.parameter_target(target)?);
        let contents = &mut *texture.lock();
        let mut parameters = contents.parameters;
        match pname {
            _ if !self.offers_texture_parameter(pname) => {
                self.set_sampler_state(&mut parameters.sampler, pname, value, border)?;
            }
            TEXTURE_BASE_LEVEL => parameters.base_level = non_negative("the base level", value.int())?,
            TEXTURE_MAX_LEVEL => parameters.max_level = non_negative("the maximum level", value.int())?,
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => {
                parameters.swizzle.0[(pname - TEXTURE_SWIZZLE_R) as usize] = component(value.enumerant())?;
            }
            TEXTURE_SWIZZLE_RGBA => {
                for (source, name) in parameters.swizzle.0.iter_mut().zip(value.doubles::<4>(pname)?) {
                    *source = component(name as Enum)?;
                }
            }
            DEPTH_TEXTURE_MODE => parameters.depth_mode = self.depth_texture_mode(value.enumerant())?,
            GENERATE_MIPMAP => parameters.generate_mipmap = value.boolean(),
            TEXTURE_PRIORITY => parameters.priority = saturate(value.float()),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        parameters.check_for(texture.target, pname, value)?;
        // ARB_texture_storage's clamp shows in queries, where ES applies it only when sampling.
        if let Some(last) = contents.immutable_levels.checked_sub(1).filter(|_| !self.is_es()) {
            match pname {
                TEXTURE_BASE_LEVEL => parameters.base_level = parameters.base_level.min(last),
                TEXTURE_MAX_LEVEL => parameters.max_level = parameters.max_level.max(parameters.base_level).min(last),
                _ => {}
            }
        }
        self.set_parameters(contents, parameters);
        Ok(())
    }

    fn depth_texture_mode(&self, mode: Enum) -> Result<BaseFormat> {
        match mode {
            LUMINANCE => Ok(BaseFormat::Luminance),
            INTENSITY => Ok(BaseFormat::Intensity),
            ALPHA => Ok(BaseFormat::Alpha),
            RED if self.has(Feature::RgTextures) => Ok(BaseFormat::Red),
            _ => Err(GlError::invalid_enum("the depth texture mode", mode)),
        }
    }

    pub(super) fn set_parameters(&mut self, contents: &mut Contents, parameters: Parameters) {
        if contents.parameters == parameters {
            return;
        }
        let before = std::mem::replace(&mut contents.parameters, parameters);
        // What draws keep is keyed on the sampling parameters, so programs that switch those back and forth keep it.
        if (Parameters { sampler: parameters.sampler, ..before }) != parameters {
            contents.forget_resolved();
        }
        let moves_range = (before.base_level, before.max_level) != (parameters.base_level, parameters.max_level);
        if moves_range && self.is_es() && contents.immutable_levels == 0 {
            // The completeness of framebuffers depends on it.
            self.images_changed();
        } else {
            self.object_changed(Dirty::TEXTURES);
        }
    }

    pub fn get_tex_parameter(&mut self, target: Enum, pname: Enum, border: BorderType) -> Result<Value> {
        let texture = self.current_texture(self.parameter_target(target)?);
        if pname == TEXTURE_BORDER_COLOR && border == BorderType::Color && self.has(Feature::Legacy) {
            let color = texture.lock().parameters.sampler.border.map(f32::from_bits);
            return self.queried_color(color);
        }
        let contents = texture.lock();
        let parameters = &contents.parameters;
        let swizzle = parameters.swizzle.0.map(|source| COMPONENTS[source as usize].0);
        Ok(match pname {
            _ if !self.offers_texture_parameter(pname) => self.get_sampler_state(&parameters.sampler, pname, border)?,
            TEXTURE_BASE_LEVEL => parameters.base_level.into(),
            TEXTURE_MAX_LEVEL => parameters.max_level.into(),
            TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_A => swizzle[(pname - TEXTURE_SWIZZLE_R) as usize].into(),
            TEXTURE_SWIZZLE_RGBA => swizzle.into(),
            DEPTH_TEXTURE_MODE => parameters.depth_mode.enumerant().into(),
            GENERATE_MIPMAP => parameters.generate_mipmap.into(),
            TEXTURE_PRIORITY => Value::from(parameters.priority).into_normalized(),
            TEXTURE_RESIDENT => true.into(),
            TEXTURE_IMMUTABLE_FORMAT => (contents.immutable_levels != 0).into(),
            _ => contents.immutable_levels.into(),
        })
    }

    /// The colour format that a depth texture poses as.
    pub(super) fn effective_depth_mode(&self, contents: &Contents, internal_format: Enum) -> BaseFormat {
        match self.api() {
            Api::Compatibility => contents.parameters.depth_mode,
            // OES_depth_texture's unsized formats keep their meaning in ES 3.0.
            Api::Es if matches!(internal_format, DEPTH_COMPONENT | DEPTH_STENCIL) => BaseFormat::Luminance,
            Api::Es if !self.has(Feature::Version3) => BaseFormat::Luminance,
            Api::Es | Api::Core => BaseFormat::Red,
        }
    }
}
