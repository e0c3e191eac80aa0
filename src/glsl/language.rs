//! The dialect of one shader: which version or extension brings each feature.

use crate::options::{Api, Extensions, Options, Version};
use crate::source::{Position, Result, Source, fail};

/// Stands for "in no version".
pub const NEVER: u16 = u16::MAX;

/// The first desktop and ES versions with a feature, and the extensions that bring it earlier.
#[derive(Clone, Copy, Debug)]
pub struct Since {
    pub desktop: u16,
    pub es: u16,
    pub extensions: Extensions,
}

pub const fn since(desktop: u16, es: u16) -> Since {
    Since { desktop, es, extensions: Extensions::empty() }
}

impl Since {
    pub const fn or(self, extensions: Extensions) -> Since {
        Since { extensions: self.extensions.union(extensions), ..self }
    }
}

pub const ALWAYS: Since = since(110, 100);
pub const DESKTOP: Since = since(110, NEVER);
pub const GLSL_120: Since = since(120, 300);
pub const GLSL_130: Since = since(130, 300);
pub const GLSL_150: Since = since(150, NEVER);
pub const IMPLICIT_CONVERSIONS: Since = since(120, NEVER);
pub const PRECISION: Since = since(130, 100);
pub const UNIFORM_BLOCKS: Since = since(140, 300).or(Extensions::ARB_uniform_buffer_object);
pub const PACK_420: Since = since(420, NEVER).or(Extensions::ARB_shading_language_420pack);
pub const ATTRIBUTE_LOCATIONS: Since = since(330, 300).or(Extensions::ARB_explicit_attrib_location);
pub const ES_DUAL_SOURCE: Since = since(NEVER, NEVER).or(Extensions::EXT_blend_func_extended);
pub const UNIFORM_LOCATIONS: Since = since(430, 310).or(Extensions::ARB_explicit_uniform_location);
pub const VARYING_LOCATIONS: Since =
    since(410, 310).or(Extensions::ARB_separate_shader_objects).or(Extensions::EXT_separate_shader_objects);
pub const COORDINATE_CONVENTIONS: Since = GLSL_150.or(Extensions::ARB_fragment_coord_conventions);
pub const RECTANGLES: Since = since(140, NEVER).or(Extensions::ARB_texture_rectangle);
pub const TEXTURE_ARRAYS: Since = GLSL_130.or(Extensions::EXT_texture_array);
pub const MULTISAMPLE: Since = since(150, 310).or(Extensions::ARB_texture_multisample);
pub const GPU_SHADER_5: Since = since(400, NEVER).or(Extensions::ARB_gpu_shader5);
pub const DOUBLE_ATTRIBUTES: Since = since(410, NEVER).or(Extensions::ARB_vertex_attrib_64bit);
pub const DOUBLES: Since = since(400, NEVER).or(Extensions::ARB_gpu_shader_fp64).or(DOUBLE_ATTRIBUTES.extensions);
pub const TESSELLATION: Since = since(400, NEVER).or(Extensions::ARB_tessellation_shader);
pub const SUBROUTINES: Since = since(400, NEVER).or(Extensions::ARB_shader_subroutine);
pub const SAMPLE_SHADING: Since = since(400, NEVER).or(Extensions::ARB_sample_shading);
pub const CUBE_ARRAYS: Since = since(400, NEVER).or(Extensions::ARB_texture_cube_map_array);
pub const VIEWPORT_ARRAYS: Since = since(410, NEVER).or(Extensions::ARB_viewport_array);

const ES_EXTENSIONS: Extensions = Extensions::OES_standard_derivatives
    .union(Extensions::OES_texture_3D)
    .union(Extensions::APPLE_clip_distance)
    .union(Extensions::EXT_frag_depth)
    .union(Extensions::EXT_blend_func_extended)
    .union(Extensions::EXT_shader_texture_lod)
    .union(Extensions::EXT_draw_buffers)
    .union(Extensions::EXT_shadow_samplers)
    .union(Extensions::EXT_separate_shader_objects);

#[derive(Clone, Copy, Debug)]
pub struct Language {
    pub version: Version,
    /// Whether the fixed-function variables exist.
    pub compatibility: bool,
    pub strict: bool,
    pub supported: Extensions,
    pub enabled: Extensions,
}

impl Language {
    pub fn new(version: Version, compatibility_profile: bool, options: &Options) -> Language {
        let mut supported =
            if version.es { options.extensions & ES_EXTENSIONS } else { options.extensions - ES_EXTENSIONS };
        supported.set(Extensions::ARB_compatibility, options.api == Api::Compatibility && !version.es);
        let has_arb_compatibility = version.number == 140 && options.api == Api::Compatibility;
        Language {
            version,
            compatibility: !version.es && (version.number < 140 || has_arb_compatibility || compatibility_profile),
            strict: options.strict || version.es,
            supported,
            // These two predate `#extension`, and are on unless a shader turns them off.
            enabled: supported & (Extensions::ARB_texture_rectangle | Extensions::ARB_draw_buffers),
        }
    }

    pub fn has(&self, feature: Since) -> bool {
        self.version.number >= if self.version.es { feature.es } else { feature.desktop }
            || self.enabled.intersects(feature.extensions)
    }

    /// Whether the feature exists, or is let through with a warning.
    pub fn tolerates(&self, feature: Since) -> bool {
        self.has(feature) || (!self.strict && (feature.desktop <= 330 || self.supported.intersects(feature.extensions)))
    }

    pub fn is_es(&self, number: u16) -> bool {
        self.version == Version { number, es: true }
    }

    /// Reports a breach of the specification whose meaning is plain: an error if strict, or else a warning.
    pub fn object(&self, source: &Source, position: Position, message: &str) -> Result<()> {
        if self.strict {
            return fail(position, message);
        }
        source.warn(position, message);
        Ok(())
    }

    pub fn require(&self, source: &Source, position: Position, feature: Since, what: &str) -> Result<()> {
        if self.has(feature) {
            return Ok(());
        }
        let number = if self.version.es { feature.es } else { feature.desktop };
        let version = (number != NEVER).then(|| Version { number, ..self.version }.to_string());
        let extensions = (feature.extensions & self.supported).iter_names().map(|(name, _)| format!("GL_{name}"));
        let remedies: Vec<String> = version.into_iter().chain(extensions).collect();
        let mut message = format!("{} does not have {what}", self.version);
        if !remedies.is_empty() {
            message += &format!("; use {}", remedies.join(" or "));
        }
        if self.tolerates(feature) { self.object(source, position, &message) } else { fail(position, message) }
    }
}
