//! Whether colours are clamped to [0, 1] (ARB_color_buffer_float).

use tachylite_format::Kind;

use crate::enums::*;
use crate::error::one_of;
use crate::state::{Variable, stored};
use crate::texture::ImageFormat;
use crate::{Api, Context, Dirty, Enum, Feature, GlError, Result};

const ALWAYS_CLAMP: Enum = TRUE as Enum;
const NEVER_CLAMP: Enum = FALSE as Enum;

pub(super) struct ClampModes {
    vertex: Enum,
    fragment: Enum,
    read: Enum,
}

impl ClampModes {
    pub fn new(api: Api) -> Self {
        let fragment = if api == Api::Compatibility { FIXED_ONLY } else { NEVER_CLAMP };
        Self { vertex: ALWAYS_CLAMP, fragment, read: FIXED_ONLY }
    }
}

fn applies(mode: Enum, mut kinds: impl Iterator<Item = Kind>) -> bool {
    mode == ALWAYS_CLAMP || (mode == FIXED_ONLY && kinds.all(|kind| matches!(kind, Kind::Unorm | Kind::Snorm)))
}

impl Context {
    pub fn clamp_color(&mut self, target: Enum, clamp: Enum) -> Result<()> {
        one_of("clamp", clamp, &[ALWAYS_CLAMP, NEVER_CLAMP, FIXED_ONLY])?;
        let is_legacy = self.has(Feature::Legacy);
        let modes = &mut self.framebuffers.clamp;
        match target {
            CLAMP_VERTEX_COLOR if is_legacy => self.dirty.assign(CLAMPED, &mut modes.vertex, clamp),
            CLAMP_FRAGMENT_COLOR if is_legacy => self.dirty.assign(CLAMPED, &mut modes.fragment, clamp),
            CLAMP_READ_COLOR => modes.read = clamp,
            _ => return Err(GlError::invalid_enum("target", target)),
        }
        Ok(())
    }

    /// Valid after `prepare_targets`.
    pub(crate) fn clamps_vertex_color(&self) -> bool {
        applies(self.framebuffers.clamp.vertex, self.target_kinds())
    }

    /// Valid after `prepare_targets`.
    pub(crate) fn clamps_fragment_color(&self) -> bool {
        applies(self.framebuffers.clamp.fragment, self.target_kinds())
    }

    pub(super) fn clamps_read_color(&self, format: &ImageFormat) -> bool {
        applies(self.framebuffers.clamp.read, [format.kind()].into_iter())
    }

    /// Brings the two above up to date for a command that does not draw, and so works with any framebuffer.
    pub(crate) fn refresh_targets(&mut self) {
        if self.has(Feature::ColorClampControl) && self.prepare_targets().is_err() {
            self.dirty.assign(Dirty::TARGETS, &mut self.framebuffers.targets, Default::default());
        }
    }

    fn target_kinds(&self) -> impl Iterator<Item = Kind> {
        self.targets().colors.iter().flatten().map(|target| target.kind)
    }
}

/// Shader variants, and the colours of the state that are clamped with fragments.
const CLAMPED: Dirty = Dirty::VARIANT
    .union(Dirty::BLEND)
    .union(Dirty::ALPHA_TEST)
    .union(Dirty::FOG)
    .union(Dirty::TEXTURE_ENVIRONMENT)
    .union(Dirty::FIXED_FRAGMENT);

pub(crate) static STATE: &[Variable] = &[
    stored!(CLAMP_VERTEX_COLOR, framebuffers.clamp.vertex)
        .group(LIGHTING_BIT | ENABLE_BIT, CLAMPED)
        .needs(Feature::LegacyColorClamp),
    stored!(CLAMP_FRAGMENT_COLOR, framebuffers.clamp.fragment)
        .group(COLOR_BUFFER_BIT | ENABLE_BIT, CLAMPED)
        .needs(Feature::LegacyColorClamp),
    stored!(CLAMP_READ_COLOR, framebuffers.clamp.read)
        .group(COLOR_BUFFER_BIT | ENABLE_BIT, Dirty::empty())
        .needs(Feature::ColorClampControl),
    Variable::checked(RGBA_INTEGER_MODE_EXT, |context| {
        context.refresh_targets();
        Ok(context.target_kinds().any(Kind::is_integer).into())
    })
    .needs(Feature::Desktop),
    Variable::checked(RGBA_FLOAT_MODE_ARB, |context| {
        context.refresh_targets();
        Ok(context.target_kinds().any(|kind| kind == Kind::Float).into())
    })
    .needs(Feature::ColorClampControl),
];
