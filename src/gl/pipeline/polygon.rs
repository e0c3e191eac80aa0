//! How polygons are culled, filled, offset and shaded.

use super::faces;
use crate::enums::*;
use crate::error::one_of;
use crate::state::{Variable, saved, stored, switch};
use crate::{Context, Dirty, Enum, Feature, Result};

#[derive(Clone)]
pub(crate) struct Polygon {
    pub cull: bool,
    pub cull_face: Enum,
    pub front_face: Enum,
    /// By facing.
    pub modes: [Enum; 2],
    pub smooth: bool,
    pub stipple: bool,
    /// The bottom row first, each with its leftmost pixel in bit 0.
    pub stipple_pattern: [u32; 32],
    pub offset_factor: f32,
    pub offset_units: f32,
    pub offset_points: bool,
    pub offset_lines: bool,
    pub offset_fill: bool,
    /// This and the next two hold for every kind of primitive.
    pub shade_model: Enum,
    pub provoking_vertex: Enum,
    pub rasterizer_discard: bool,
}

impl Default for Polygon {
    fn default() -> Self {
        Self {
            cull: false,
            cull_face: BACK,
            front_face: CCW,
            modes: [FILL; 2],
            smooth: false,
            stipple: false,
            stipple_pattern: [u32::MAX; 32],
            offset_factor: 0.0,
            offset_units: 0.0,
            offset_points: false,
            offset_lines: false,
            offset_fill: false,
            shade_model: SMOOTH,
            provoking_vertex: LAST_VERTEX_CONVENTION,
            rasterizer_discard: false,
        }
    }
}

impl Context {
    pub fn cull_face(&mut self, mode: Enum) -> Result<()> {
        one_of("mode", mode, &[FRONT, BACK, FRONT_AND_BACK])?;
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.polygon.cull_face, mode);
        Ok(())
    }

    pub fn front_face(&mut self, mode: Enum) -> Result<()> {
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.polygon.front_face, one_of("mode", mode, &[CW, CCW])?);
        Ok(())
    }

    pub fn polygon_mode(&mut self, face: Enum, mode: Enum) -> Result<()> {
        one_of("mode", mode, &[POINT, LINE, FILL])?;
        if face != FRONT_AND_BACK {
            self.enum_needs(Feature::Legacy, "face", face)?;
        }
        for facing in faces(face)? {
            self.dirty.assign(SHAPE, &mut self.pipeline.polygon.modes[facing], mode);
        }
        Ok(())
    }

    pub fn polygon_offset(&mut self, factor: f32, units: f32) -> Result<()> {
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.polygon.offset_factor, factor);
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.polygon.offset_units, units);
        Ok(())
    }

    pub fn shade_model(&mut self, mode: Enum) -> Result<()> {
        self.dirty.assign(SHAPE, &mut self.pipeline.polygon.shade_model, one_of("mode", mode, &[FLAT, SMOOTH])?);
        Ok(())
    }

    pub fn provoking_vertex(&mut self, mode: Enum) -> Result<()> {
        one_of("mode", mode, &[FIRST_VERTEX_CONVENTION, LAST_VERTEX_CONVENTION])?;
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.polygon.provoking_vertex, mode);
        Ok(())
    }
}

const SHAPE: Dirty = Dirty::RASTER.union(Dirty::VARIANT);

pub(crate) static STATE: &[Variable] = &[
    switch!(CULL_FACE, pipeline.polygon.cull).group(POLYGON_BIT, Dirty::RASTER),
    stored!(CULL_FACE_MODE, pipeline.polygon.cull_face).group(POLYGON_BIT, Dirty::RASTER),
    stored!(FRONT_FACE, pipeline.polygon.front_face).group(POLYGON_BIT, Dirty::RASTER),
    stored!(POLYGON_MODE, pipeline.polygon.modes).group(POLYGON_BIT, SHAPE).desktop(),
    switch!(POLYGON_SMOOTH, pipeline.polygon.smooth).group(POLYGON_BIT, Dirty::RASTER).desktop(),
    switch!(POLYGON_STIPPLE, pipeline.polygon.stipple).group(POLYGON_BIT, SHAPE).legacy(),
    Variable::unnamed(saved!(pipeline.polygon.stipple_pattern)).group(POLYGON_STIPPLE_BIT, Dirty::POLYGON_STIPPLE),
    stored!(POLYGON_OFFSET_FACTOR, pipeline.polygon.offset_factor).group(POLYGON_BIT, Dirty::RASTER),
    stored!(POLYGON_OFFSET_UNITS, pipeline.polygon.offset_units).group(POLYGON_BIT, Dirty::RASTER),
    switch!(POLYGON_OFFSET_POINT, pipeline.polygon.offset_points).group(POLYGON_BIT, Dirty::RASTER).desktop(),
    switch!(POLYGON_OFFSET_LINE, pipeline.polygon.offset_lines).group(POLYGON_BIT, Dirty::RASTER).desktop(),
    switch!(POLYGON_OFFSET_FILL, pipeline.polygon.offset_fill).group(POLYGON_BIT, Dirty::RASTER),
    stored!(SHADE_MODEL, pipeline.polygon.shade_model).group(LIGHTING_BIT, SHAPE).legacy(),
    stored!(PROVOKING_VERTEX, pipeline.polygon.provoking_vertex)
        .group(LIGHTING_BIT, Dirty::RASTER)
        .needs(Feature::ProvokingVertex),
    switch!(RASTERIZER_DISCARD, pipeline.polygon.rasterizer_discard)
        .group(0, Dirty::RASTER)
        .needs(Feature::TransformFeedback),
];
