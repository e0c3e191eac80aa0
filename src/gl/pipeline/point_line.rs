//! How points and lines are rasterized.

use tachylite_vulkan::Limits;

use crate::draw::{line_width_range, point_size_range};
use crate::enums::*;
use crate::state::{Variable, stored, switch};
use crate::{Api, Context, ContextFlags, Dirty, Enum, Feature, GlError, Result, Value, limits};

#[derive(Clone)]
pub(crate) struct Point {
    pub size: f32,
    pub minimum_size: f32,
    pub maximum_size: f32,
    pub fade_threshold: f32,
    /// The constant, linear and quadratic terms.
    pub attenuation: [f32; 3],
    pub smooth: bool,
    /// Always on outside the compatibility profile.
    pub sprite: bool,
    pub sprite_origin: Enum,
    pub coord_replace: [bool; limits::FIXED_TEXTURE_UNITS],
    /// Whether the size comes from the shader. Always on in ES.
    pub program_size: bool,
}

impl Point {
    pub fn new(api: Api, limits: &Limits) -> Self {
        Self {
            size: 1.0,
            minimum_size: 0.0,
            maximum_size: point_size_range(limits)[1],
            fade_threshold: 1.0,
            attenuation: [1.0, 0.0, 0.0],
            smooth: false,
            sprite: api != Api::Compatibility,
            sprite_origin: UPPER_LEFT,
            coord_replace: Default::default(),
            program_size: api == Api::Es,
        }
    }

    pub fn is_attenuated(&self) -> bool {
        self.attenuation != [1.0, 0.0, 0.0]
    }
}

#[derive(Clone)]
pub(crate) struct Line {
    pub width: f32,
    pub smooth: bool,
    pub stipple: bool,
    pub stipple_factor: u32,
    pub stipple_pattern: u16,
}

impl Default for Line {
    fn default() -> Self {
        Self { width: 1.0, smooth: false, stipple: false, stipple_factor: 1, stipple_pattern: u16::MAX }
    }
}

impl Context {
    pub fn point_size(&mut self, size: f32) -> Result<()> {
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.point.size, positive("size", size)?);
        Ok(())
    }

    pub fn point_parameter(&mut self, pname: Enum, value: &Value) -> Result<()> {
        let is_legacy = self.has(Feature::Legacy);
        let point = &mut self.pipeline.point;
        let size = || match value.float() {
            size if size >= 0.0 => Ok(size),
            size => Err(GlError::invalid_value("param", format_args!("is {size}, which is negative"))),
        };
        match pname {
            POINT_SIZE_MIN if is_legacy => point.minimum_size = size()?,
            POINT_SIZE_MAX if is_legacy => point.maximum_size = size()?,
            POINT_DISTANCE_ATTENUATION if is_legacy => point.attenuation = value.floats(pname)?,
            POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = size()?,
            POINT_SPRITE_COORD_ORIGIN => match value.enumerant() {
                origin @ (LOWER_LEFT | UPPER_LEFT) => point.sprite_origin = origin,
                _ => return Err(GlError::invalid_value("param", "is neither GL_LOWER_LEFT nor GL_UPPER_LEFT")),
            },
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        self.dirty |= POINT_SHAPE;
        Ok(())
    }

    pub fn line_width(&mut self, width: f32) -> Result<()> {
        if width > 1.0 && self.flags.contains(ContextFlags::FORWARD_COMPATIBLE) {
            return Err(GlError::invalid_value("width", "is over 1 in a forward-compatible context"));
        }
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.line.width, positive("width", width)?);
        Ok(())
    }

    pub fn line_stipple(&mut self, factor: i32, pattern: u16) -> Result<()> {
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.line.stipple_factor, factor.clamp(1, 256) as u32);
        self.dirty.assign(Dirty::RASTER, &mut self.pipeline.line.stipple_pattern, pattern);
        Ok(())
    }
}

fn positive(argument: &str, size: f32) -> Result<f32> {
    if size > 0.0 { Ok(size) } else { Err(GlError::invalid_value(argument, format_args!("is {size}, not above 0"))) }
}

const POINT_SHAPE: Dirty = Dirty::RASTER.union(Dirty::VARIANT).union(Dirty::FIXED_VERTEX);
const LINE_SHAPE: Dirty = Dirty::RASTER.union(Dirty::VARIANT);

pub(crate) static STATE: &[Variable] = &[
    stored!(POINT_SIZE, pipeline.point.size).group(POINT_BIT, Dirty::RASTER).desktop(),
    stored!(POINT_SIZE_MIN, pipeline.point.minimum_size).group(POINT_BIT, Dirty::RASTER).legacy(),
    stored!(POINT_SIZE_MAX, pipeline.point.maximum_size).group(POINT_BIT, Dirty::RASTER).legacy(),
    stored!(POINT_FADE_THRESHOLD_SIZE, pipeline.point.fade_threshold).group(POINT_BIT, Dirty::RASTER).desktop(),
    stored!(POINT_DISTANCE_ATTENUATION, pipeline.point.attenuation).group(POINT_BIT, POINT_SHAPE).legacy(),
    switch!(POINT_SMOOTH, pipeline.point.smooth).group(POINT_BIT, POINT_SHAPE).legacy(),
    switch!(POINT_SPRITE, pipeline.point.sprite).group(POINT_BIT, POINT_SHAPE).legacy(),
    stored!(POINT_SPRITE_COORD_ORIGIN, pipeline.point.sprite_origin).group(POINT_BIT, POINT_SHAPE).desktop(),
    Variable::unnamed(crate::state::saved!(pipeline.point.coord_replace)).group(POINT_BIT, POINT_SHAPE),
    switch!(PROGRAM_POINT_SIZE, pipeline.point.program_size).group(ENABLE_BIT, POINT_SHAPE).desktop(),
    Variable::computed(ALIASED_POINT_SIZE_RANGE, |context| point_size_range(context.device.limits()).into()),
    Variable::computed(POINT_SIZE_RANGE, |context| point_size_range(context.device.limits()).into()).desktop(),
    Variable::computed(POINT_SIZE_GRANULARITY, |context| context.device.limits().point_size_granularity.into())
        .desktop(),
    stored!(LINE_WIDTH, pipeline.line.width).group(LINE_BIT, Dirty::RASTER),
    switch!(LINE_SMOOTH, pipeline.line.smooth).group(LINE_BIT, LINE_SHAPE).desktop(),
    switch!(LINE_STIPPLE, pipeline.line.stipple).group(LINE_BIT, LINE_SHAPE).legacy(),
    stored!(LINE_STIPPLE_REPEAT, pipeline.line.stipple_factor).group(LINE_BIT, Dirty::RASTER).legacy(),
    stored!(LINE_STIPPLE_PATTERN, pipeline.line.stipple_pattern).group(LINE_BIT, Dirty::RASTER).legacy(),
    Variable::computed(ALIASED_LINE_WIDTH_RANGE, |context| line_width_range(context.device.limits()).into()),
    Variable::computed(LINE_WIDTH_RANGE, |context| line_width_range(context.device.limits()).into()).desktop(),
    Variable::computed(LINE_WIDTH_GRANULARITY, |context| context.device.limits().line_width_granularity.into())
        .desktop(),
];
