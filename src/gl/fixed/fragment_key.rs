//! The state that shapes the fixed fragment stage, and the GLSL that it gives.
//!
//! Every texture function is first restated as a pair of combiners, so there is one way to generate code.

use smallvec::SmallVec;

use super::texture_environment::{Combiner, Environment, TARGETS};
use super::{FixedReads, define_switches};
use crate::enums::*;
use crate::limits::FIXED_TEXTURE_UNITS;
use crate::mask::mask;
use crate::texture::{BaseFormat, TextureTarget};
use crate::{Context, Enum};

const SHADER: &str = include_str!("../../../shaders/fixed.frag");
const SAMPLER_PREFIX: &str = "unit_";

/// Only what makes a difference is set, so that equal stages have equal keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FixedFragmentKey {
    /// The enabled units that have a complete texture.
    units: SmallVec<[Unit; 2]>,
    color_sum: bool,
    clamps: bool,
    /// A fog mode, or `NONE`.
    fog: Enum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Unit {
    number: u8,
    target: TextureTarget,
    shadow: bool,
    rgb: Combiner,
    alpha: Combiner,
}

impl Context {
    /// Rests on `Dirty::FIXED_FRAGMENT`, `Dirty::TEXTURES` and `Dirty::TARGETS`.
    pub(crate) fn fixed_fragment_key(&self) -> FixedFragmentKey {
        let fixed = &self.fixed;
        let separates_specular = fixed.lighting.enabled && fixed.lighting.color_control == SEPARATE_SPECULAR_COLOR;
        FixedFragmentKey {
            units: (0..FIXED_TEXTURE_UNITS).filter_map(|number| self.unit_key(number)).collect(),
            color_sum: fixed.color_sum || separates_specular,
            clamps: self.clamps_fragment_color(),
            fog: if fixed.fog.enabled { fixed.fog.mode } else { NONE },
        }
    }

    /// A unit whose foremost target is incomplete is off; a lesser target does not stand in (GL 2.1 §3.8.15).
    fn unit_key(&self, number: usize) -> Option<Unit> {
        let (_, target) = TARGETS[self.fixed.texturing.enabled_targets[number].iter().position(|enabled| *enabled)?];
        let texture = self.fixed_texture(number, target)?;
        let (rgb, alpha) = combiners(&self.fixed.texturing.environments[number], texture.base);
        Some(Unit { number: number as u8, target, shadow: texture.shadow, rgb: rgb.trimmed(), alpha: alpha.trimmed() })
    }
}

/// The colour and alpha combiners that a texture function means for a base format (GL 2.1 tables 3.22 and 3.23).
fn combiners(environment: &Environment, base: BaseFormat) -> (Combiner, Combiner) {
    let combiner = |function, sources| Combiner { function, sources, operands: [SRC_COLOR; 3], scale: 1 };
    let keep = combiner(REPLACE, [PREVIOUS; 3]);
    let plain = |function| combiner(function, [TEXTURE, PREVIOUS, NONE]);
    let blend = combiner(INTERPOLATE, [CONSTANT, PREVIOUS, TEXTURE]);
    let decal =
        Combiner { operands: [SRC_COLOR, SRC_COLOR, SRC_ALPHA], ..combiner(INTERPOLATE, [TEXTURE, PREVIOUS, TEXTURE]) };
    let rgb = match (environment.mode, base) {
        (COMBINE, _) => return (environment.rgb, environment.alpha),
        (_, BaseFormat::Alpha) => keep,
        (DECAL, BaseFormat::Rgba) => decal,
        (DECAL, BaseFormat::Luminance | BaseFormat::LuminanceAlpha | BaseFormat::Intensity) => keep,
        (DECAL, _) => plain(REPLACE),
        (BLEND, _) => blend,
        (function, _) => plain(function),
    };
    let alpha = match (environment.mode, base) {
        (DECAL, _) => keep,
        (BLEND, BaseFormat::Intensity) => blend,
        (function, BaseFormat::Intensity) => plain(function),
        _ if !base.has_alpha() => keep,
        (REPLACE, _) => plain(REPLACE),
        _ => plain(MODULATE),
    };
    (rgb, alpha)
}

impl Combiner {
    /// The macro in the shader, and how many arguments it takes.
    fn operation(&self) -> (&'static str, usize) {
        match self.function {
            REPLACE => ("REPLACE", 1),
            MODULATE => ("MODULATE", 2),
            ADD => ("ADD", 2),
            ADD_SIGNED => ("ADD_SIGNED", 2),
            SUBTRACT => ("SUBTRACT", 2),
            INTERPOLATE => ("INTERPOLATE", 3),
            MODULATE_ADD_ATI => ("MODULATE_ADD", 3),
            MODULATE_SIGNED_ADD_ATI => ("MODULATE_SIGNED_ADD", 3),
            MODULATE_SUBTRACT_ATI => ("MODULATE_SUBTRACT", 3),
            _ => ("DOT3", 2),
        }
    }

    /// Without the state that its function ignores.
    fn trimmed(mut self) -> Self {
        let (_, count) = self.operation();
        self.sources[count..].fill(NONE);
        self.operands[count..].fill(NONE);
        if matches!(self.function, DOT3_RGB_EXT | DOT3_RGBA_EXT) {
            self.scale = 1;
        }
        self
    }

    /// A `vec4` expression, of which the caller takes the channels that it wants.
    fn expression(&self, unit: u8) -> String {
        let (name, count) = self.operation();
        let arguments = self.sources.iter().zip(self.operands).take(count).map(|(source, operand)| {
            let color = match *source {
                TEXTURE => format!("texel_{unit}"),
                CONSTANT => format!("gl_TextureEnvColor[{unit}]"),
                PRIMARY_COLOR => "gl_Color".to_owned(),
                PREVIOUS => "color".to_owned(),
                ZERO | ONE => format!("vec4({source})"),
                other_unit => format!("texel_{}", other_unit - TEXTURE0),
            };
            match operand {
                SRC_COLOR => color,
                ONE_MINUS_SRC_COLOR => format!("(1.0 - {color})"),
                SRC_ALPHA => format!("{color}.aaaa"),
                _ => format!("(1.0 - {color}.aaaa)"),
            }
        });
        let combined = format!("{name}({})", arguments.collect::<Vec<_>>().join(", "));
        if self.scale == 1 { combined } else { format!("SATURATE({}.0 * {combined})", self.scale) }
    }
}

impl Unit {
    /// The sampler's type, and the function that looks it up with four coordinates.
    fn sampling(&self) -> (&'static str, &'static str) {
        match (self.target, self.shadow) {
            (TextureTarget::D1, false) => ("sampler1D", "texture1DProj"),
            (TextureTarget::D1, true) => ("sampler1DShadow", "shadow1DProj"),
            (TextureTarget::Rectangle, false) => ("sampler2DRect", "texture2DRectProj"),
            (TextureTarget::Rectangle, true) => ("sampler2DRectShadow", "shadow2DRectProj"),
            (TextureTarget::D3, _) => ("sampler3D", "texture3DProj"),
            (TextureTarget::Cube, _) => ("samplerCube", "CUBE_LOOKUP"),
            (_, false) => ("sampler2D", "texture2DProj"),
            (_, true) => ("sampler2DShadow", "shadow2DProj"),
        }
    }

    fn statement(&self) -> String {
        let rgb = self.rgb.expression(self.number);
        if matches!(self.rgb.function, DOT3_RGBA | DOT3_RGBA_EXT) || self.rgb == self.alpha {
            format!("color = {rgb}; ")
        } else {
            format!("color = vec4({rgb}.rgb, {}.a); ", self.alpha.expression(self.number))
        }
    }
}

impl FixedFragmentKey {
    /// The texture unit that a sampler uniform of the source stands for.
    pub fn sampler_unit(name: &str) -> Option<u32> {
        name.strip_prefix(SAMPLER_PREFIX)?.parse().ok()
    }

    pub fn reads(&self) -> FixedReads {
        let units = (0..FIXED_TEXTURE_UNITS).map(|number| self.has_unit(number as Enum));
        FixedReads {
            color: true,
            secondary_color: self.color_sum,
            texture_coordinates: mask(units),
            fog: self.fog != NONE,
        }
    }

    fn has_unit(&self, number: Enum) -> bool {
        self.units.iter().any(|unit| Enum::from(unit.number) == number)
    }

    /// A unit that names another, disabled unit does nothing (ARB_texture_env_crossbar).
    fn has_sources(&self, unit: &Unit) -> bool {
        let sources = unit.rgb.sources.iter().chain(&unit.alpha.sources);
        sources.filter(|source| (TEXTURE0..=TEXTURE31).contains(source)).all(|source| self.has_unit(source - TEXTURE0))
    }

    pub fn source(&self) -> String {
        let mut source = "#version 120\n#extension GL_ARB_texture_rectangle : enable\n".to_owned();
        let mut lookups = String::new();
        for unit in &self.units {
            let (number, (sampler, lookup)) = (unit.number, unit.sampling());
            source += &format!("uniform {sampler} {SAMPLER_PREFIX}{number};\n");
            lookups += &format!("vec4 texel_{number} = {lookup}({SAMPLER_PREFIX}{number}, gl_TexCoord[{number}]); ");
        }
        let combining: String = self.units.iter().filter(|unit| self.has_sources(unit)).map(Unit::statement).collect();
        source += &format!("#define LOOK_UP_TEXELS {lookups}\n#define COMBINE_TEXELS {combining}\n");
        source += &define_switches(&[("COLOR_SUM", self.color_sum), ("CLAMPS_COLORS", self.clamps)]);
        source += match self.fog {
            LINEAR => "#define FOG_FACTOR linear_fog\n",
            EXP => "#define FOG_FACTOR exponential_fog\n",
            EXP2 => "#define FOG_FACTOR squared_exponential_fog\n",
            _ => "",
        };
        source + SHADER
    }
}
