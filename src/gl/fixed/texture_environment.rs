//! Which textures a unit applies, and how it combines them (GL 2.1 §3.8.13).

use crate::enums::*;
use crate::error::one_of;
use crate::limits::{FIXED_TEXTURE_UNITS, TEXTURE_UNITS};
use crate::state::{Variable, saved};
use crate::texture::TextureTarget;
use crate::{Context, Dirty, Enum, GlError, Result, Value};

/// The targets that can be enabled, in order of precedence.
pub(super) const TARGETS: [(Enum, TextureTarget); 5] = [
    (TEXTURE_CUBE_MAP, TextureTarget::Cube),
    (TEXTURE_3D, TextureTarget::D3),
    (TEXTURE_RECTANGLE, TextureTarget::Rectangle),
    (TEXTURE_2D, TextureTarget::D2),
    (TEXTURE_1D, TextureTarget::D1),
];

/// Every unit keeps this state, though the fixed stage applies only the first few (GL 3.3 compatibility §3.9).
pub(super) struct Texturing {
    pub environments: Vec<Environment>,
    /// For each unit, which of [`TARGETS`] are enabled.
    pub enabled_targets: Vec<[bool; TARGETS.len()]>,
}

impl Default for Texturing {
    fn default() -> Self {
        Self {
            environments: vec![Environment::default(); TEXTURE_UNITS],
            enabled_targets: vec![[false; TARGETS.len()]; TEXTURE_UNITS],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Environment {
    pub mode: Enum,
    pub color: [f32; 4],
    pub rgb: Combiner,
    pub alpha: Combiner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Combiner {
    pub function: Enum,
    pub sources: [Enum; 3],
    pub operands: [Enum; 3],
    /// 1, 2 or 4.
    pub scale: u8,
}

impl Default for Environment {
    fn default() -> Self {
        let sources = [TEXTURE, PREVIOUS, CONSTANT];
        let alpha = Combiner { function: MODULATE, sources, operands: [SRC_ALPHA; 3], scale: 1 };
        let rgb = Combiner { operands: [SRC_COLOR, SRC_COLOR, SRC_ALPHA], ..alpha };
        Self { mode: MODULATE, color: [0.0; 4], rgb, alpha }
    }
}

impl Environment {
    /// The field that an enum-valued `pname` names, and whether it may hold `value`.
    fn choice(&mut self, pname: Enum, value: Enum) -> Result<(&mut Enum, bool)> {
        let is_function = matches!(value, REPLACE | MODULATE | ADD | ADD_SIGNED | INTERPOLATE | SUBTRACT)
            || matches!(value, MODULATE_ADD_ATI | MODULATE_SIGNED_ADD_ATI | MODULATE_SUBTRACT_ATI);
        let is_dot = matches!(value, DOT3_RGB | DOT3_RGBA | DOT3_RGB_EXT | DOT3_RGBA_EXT);
        let is_source = matches!(value, TEXTURE | CONSTANT | PRIMARY_COLOR | PREVIOUS | ZERO | ONE)
            || (TEXTURE0..TEXTURE0 + FIXED_TEXTURE_UNITS as Enum).contains(&value);
        let is_alpha = matches!(value, SRC_ALPHA | ONE_MINUS_SRC_ALPHA);
        let is_color = matches!(value, SRC_COLOR | ONE_MINUS_SRC_COLOR);
        let argument = |first: Enum| (pname - first) as usize;
        Ok(match pname {
            TEXTURE_ENV_MODE => (&mut self.mode, matches!(value, REPLACE | MODULATE | DECAL | BLEND | ADD | COMBINE)),
            COMBINE_RGB => (&mut self.rgb.function, is_function || is_dot),
            COMBINE_ALPHA => (&mut self.alpha.function, is_function),
            SRC0_RGB..=SRC2_RGB => (&mut self.rgb.sources[argument(SRC0_RGB)], is_source),
            SRC0_ALPHA..=SRC2_ALPHA => (&mut self.alpha.sources[argument(SRC0_ALPHA)], is_source),
            OPERAND0_RGB..=OPERAND2_RGB => (&mut self.rgb.operands[argument(OPERAND0_RGB)], is_color || is_alpha),
            OPERAND0_ALPHA..=OPERAND2_ALPHA => (&mut self.alpha.operands[argument(OPERAND0_ALPHA)], is_alpha),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    fn scale(&mut self, pname: Enum) -> &mut u8 {
        if pname == RGB_SCALE { &mut self.rgb.scale } else { &mut self.alpha.scale }
    }
}

impl Context {
    pub fn tex_env(&mut self, target: Enum, pname: Enum, value: &Value) -> Result<()> {
        check_environment_target(target, pname)?;
        if target == TEXTURE_FILTER_CONTROL {
            self.set_unit_lod_bias(value.float());
            return Ok(());
        }
        let unit = self.environment_unit(target)?;
        let (environment, dirty) = (&mut self.fixed.texturing.environments[unit], &mut self.dirty);
        match (pname, value.float()) {
            (COORD_REPLACE, 0.0 | 1.0) => {
                dirty.assign(Dirty::VARIANT, &mut self.pipeline.point.coord_replace[unit], value.boolean());
            }
            (COORD_REPLACE, _) => return Err(GlError::invalid_value("param", "is neither GL_TRUE nor GL_FALSE")),
            (RGB_SCALE | ALPHA_SCALE, scale @ (1.0 | 2.0 | 4.0)) => {
                dirty.assign(Dirty::FIXED_FRAGMENT, environment.scale(pname), scale as u8);
            }
            (RGB_SCALE | ALPHA_SCALE, _) => return Err(GlError::invalid_value("param", "is not 1, 2 or 4")),
            (TEXTURE_ENV_COLOR, _) => {
                dirty.assign(Dirty::TEXTURE_ENVIRONMENT, &mut environment.color, value.color(pname)?)
            }
            _ => match environment.choice(pname, value.enumerant())? {
                (field, true) => dirty.assign(Dirty::FIXED_FRAGMENT, field, value.enumerant()),
                (_, false) => return Err(GlError::invalid_enum("param", value.enumerant())),
            },
        }
        Ok(())
    }

    pub fn get_tex_env(&mut self, target: Enum, pname: Enum) -> Result<Value> {
        check_environment_target(target, pname)?;
        if target == TEXTURE_FILTER_CONTROL {
            return Ok(self.unit_lod_bias().into());
        }
        let unit = self.environment_unit(target)?;
        let mut environment = self.fixed.texturing.environments[unit];
        Ok(match pname {
            COORD_REPLACE => self.pipeline.point.coord_replace[unit].into(),
            RGB_SCALE | ALPHA_SCALE => (*environment.scale(pname)).into(),
            TEXTURE_ENV_COLOR => self.queried_color(environment.color)?,
            _ => (*environment.choice(pname, NONE)?.0).into(),
        })
    }

    fn environment_unit(&self, target: Enum) -> Result<usize> {
        if target == POINT_SPRITE { self.fixed_unit() } else { Ok(self.active_texture_unit()) }
    }
}

fn check_environment_target(target: Enum, pname: Enum) -> Result<()> {
    let owner = match pname {
        TEXTURE_LOD_BIAS => TEXTURE_FILTER_CONTROL,
        COORD_REPLACE => POINT_SPRITE,
        _ => TEXTURE_ENV,
    };
    if one_of("target", target, &[TEXTURE_ENV, TEXTURE_FILTER_CONTROL, POINT_SPRITE])? == owner {
        Ok(())
    } else {
        Err(GlError::invalid_enum("pname", pname))
    }
}

const fn texturing<const TARGET: usize>() -> Variable {
    Variable::computed(TARGETS[TARGET].0, |context| {
        context.fixed.texturing.enabled_targets[context.active_texture_unit()][TARGET].into()
    })
    .switched_by(|context, enabled| {
        let unit = context.active_texture_unit();
        context.fixed.texturing.enabled_targets[unit][TARGET] = enabled;
        Ok(())
    })
    .group(0, Dirty::FIXED_FRAGMENT)
    .legacy()
}

pub(crate) static STATE: &[Variable] = &[
    texturing::<0>(),
    texturing::<1>(),
    texturing::<2>(),
    texturing::<3>(),
    texturing::<4>(),
    Variable::unnamed(saved!(fixed.texturing.enabled_targets)).group(TEXTURE_BIT | ENABLE_BIT, Dirty::FIXED_FRAGMENT),
    Variable::unnamed(saved!(fixed.texturing.environments))
        .group(TEXTURE_BIT, Dirty::FIXED_FRAGMENT.union(Dirty::TEXTURE_ENVIRONMENT)),
    Variable::computed(MAX_TEXTURE_UNITS, |_| FIXED_TEXTURE_UNITS.into()).legacy(),
];
