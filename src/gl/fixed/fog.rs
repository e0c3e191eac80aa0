//! The colour sum and fog (GL 2.1 §3.9, §3.10).

use super::within;
use crate::enums::*;
use crate::error::one_of;
use crate::state::{Variable, saved, stored, switch};
use crate::{Context, Dirty, Enum, GlError, Result, Value};

#[derive(Clone, PartialEq)]
pub(crate) struct Fog {
    pub enabled: bool,
    pub mode: Enum,
    pub(super) color: [f32; 4],
    pub(super) density: f32,
    pub(super) start: f32,
    pub(super) end: f32,
    pub source: Enum,
    pub(super) distance_mode: Enum,
    /// Only stored: no framebuffer has colour indices.
    index: f32,
}

impl Default for Fog {
    fn default() -> Self {
        Self {
            enabled: false,
            mode: EXP,
            color: [0.0; 4],
            density: 1.0,
            start: 0.0,
            end: 1.0,
            source: FRAGMENT_DEPTH,
            distance_mode: EYE_PLANE_ABSOLUTE_NV,
            index: 0.0,
        }
    }
}

impl Context {
    pub fn fog(&mut self, pname: Enum, value: &Value) -> Result<()> {
        let (fog, dirty) = (&mut self.fixed.fog, &mut self.dirty);
        let choice = |allowed| one_of("param", value.enumerant(), allowed);
        match pname {
            FOG_MODE => dirty.assign(Dirty::FIXED_FRAGMENT, &mut fog.mode, choice(&[LINEAR, EXP, EXP2])?),
            FOG_COLOR => dirty.assign(Dirty::FOG, &mut fog.color, value.color(pname)?),
            FOG_DENSITY => dirty.assign(Dirty::FOG, &mut fog.density, within(value.float(), 0.0..=f32::INFINITY)?),
            FOG_START => dirty.assign(Dirty::FOG, &mut fog.start, value.float()),
            FOG_END => dirty.assign(Dirty::FOG, &mut fog.end, value.float()),
            FOG_INDEX => fog.index = value.float(),
            FOG_COORD_SRC => dirty.assign(Dirty::FIXED_VERTEX, &mut fog.source, choice(&[FOG_COORD, FRAGMENT_DEPTH])?),
            FOG_DISTANCE_MODE_NV => {
                let mode = choice(&[EYE_RADIAL_NV, EYE_PLANE, EYE_PLANE_ABSOLUTE_NV])?;
                dirty.assign(Dirty::FIXED_VERTEX, &mut fog.distance_mode, mode);
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        Ok(())
    }
}

pub(crate) static STATE: &[Variable] = &[
    switch!(COLOR_SUM, fixed.color_sum).group(FOG_BIT, Dirty::FIXED_FRAGMENT).legacy(),
    switch!(FOG, fixed.fog.enabled).group(FOG_BIT, Dirty::FIXED_FRAGMENT).legacy(),
    stored!(FOG_MODE, fixed.fog.mode).group(FOG_BIT, Dirty::FIXED_FRAGMENT).legacy(),
    Variable::checked(FOG_COLOR, |context| context.queried_color(context.fixed.fog.color))
        .saved_by(saved!(fixed.fog.color))
        .group(FOG_BIT, Dirty::FOG)
        .legacy(),
    stored!(FOG_DENSITY, fixed.fog.density).group(FOG_BIT, Dirty::FOG).legacy(),
    stored!(FOG_START, fixed.fog.start).group(FOG_BIT, Dirty::FOG).legacy(),
    stored!(FOG_END, fixed.fog.end).group(FOG_BIT, Dirty::FOG).legacy(),
    stored!(FOG_INDEX, fixed.fog.index).group(FOG_BIT, Dirty::empty()).legacy(),
    stored!(FOG_COORD_SRC, fixed.fog.source).group(FOG_BIT, Dirty::FIXED_VERTEX).legacy(),
    stored!(FOG_DISTANCE_MODE_NV, fixed.fog.distance_mode).group(FOG_BIT, Dirty::FIXED_VERTEX).legacy(),
];
