//! Evaluates Bézier curves and surfaces into vertices (GL 2.1 §5.1).

use std::ops::RangeInclusive;

use glam::{Vec4, Vec4Swizzles};
use smallvec::SmallVec;

use super::evaluator_map::{GridAxis, MAX_ORDER, Map, Target};
use crate::draw::Mode;
use crate::enums::*;
use crate::vertex::{Slot, vector};
use crate::{Component, Context, Enum, GlError, Result};

const CURVE: usize = 0;
const SURFACE: usize = 1;

/// The maps that can give each attribute. The first that is enabled does.
const ATTRIBUTES: [(Slot, &[Target]); 4] = [
    (Slot::COLOR, &[Target::Color]),
    (Slot::COLOR_INDEX, &[Target::Index]),
    (Slot::NORMAL, &[Target::Normal]),
    (Slot::texture_coord(0), &[Target::TexCoord4, Target::TexCoord3, Target::TexCoord2, Target::TexCoord1]),
];

/// The point of a curve at `t`, and a positive multiple of its derivative, by de Casteljau's algorithm.
fn curve(points: &[Vec4], t: f32) -> (Vec4, Vec4) {
    let mut points = SmallVec::<[Vec4; MAX_ORDER]>::from_slice(points);
    let mut tangent = Vec4::ZERO;
    for count in (1..points.len()).rev() {
        tangent = points[1] - points[0];
        for index in 0..count {
            points[index] = points[index].lerp(points[index + 1], t);
        }
    }
    (points[0], tangent)
}

impl Map {
    /// The point, and the directions in which u and v grow.
    fn evaluate(&self, parameters: [f32; 2]) -> (Vec4, [Vec4; 2]) {
        let spans = self.domains.map(|[start, end]| end - start);
        let [u, v] = [0, 1].map(|axis| (parameters[axis] - self.domains[axis][0]) / spans[axis]);
        type Row = SmallVec<[Vec4; MAX_ORDER]>;
        let (points, tangents): (Row, Row) = self.points.chunks(self.orders[1]).map(|row| curve(row, v)).unzip();
        let (point, along_u) = curve(&points, u);
        (point, [along_u / spans[0], curve(&tangents, u).0 / spans[1]])
    }
}

impl GridAxis {
    /// The last step lands exactly on the domain's end.
    fn parameter(self, step: i32) -> f32 {
        let [start, end] = self.domain;
        if step == self.segments { end } else { start + step as f32 * (end - start) / self.segments as f32 }
    }
}

impl Context {
    /// One parameter for a curve, and two for a surface.
    pub fn eval_coord<T: Component>(&mut self, parameters: &[T]) -> Result<()> {
        self.evaluate(parameters.len() - 1, [0, 1].map(|axis| parameters.get(axis).map_or(0.0, |value| value.to_f32())))
    }

    pub fn eval_point(&mut self, steps: &[i32]) -> Result<()> {
        let grid = self.evaluators.grids[steps.len() - 1];
        self.evaluate(
            steps.len() - 1,
            [0, 1].map(|axis| steps.get(axis).map_or(0.0, |step| grid[axis].parameter(*step))),
        )
    }

    fn enabled_map(&self, dimension: usize, targets: &[Target]) -> Option<&Map> {
        let kind =
            targets.iter().map(|target| *target as usize).find(|kind| self.evaluators.enabled[dimension][*kind])?;
        Some(&self.evaluators.maps[dimension][kind])
    }

    fn position_map(&self, dimension: usize) -> Option<&Map> {
        self.enabled_map(dimension, &[Target::Vertex4, Target::Vertex3])
    }

    /// The values go into one vertex, and the current values stay as they are.
    fn evaluate(&mut self, dimension: usize, parameters: [f32; 2]) -> Result<()> {
        let Some((position, tangents)) = self.position_map(dimension).map(|map| map.evaluate(parameters)) else {
            return Ok(());
        };
        let saved = ATTRIBUTES.map(|(slot, _)| (slot, self.current_vector(slot)));
        for (slot, targets) in ATTRIBUTES {
            let value = if slot == Slot::NORMAL && dimension == SURFACE && self.evaluators.auto_normal {
                let [along_u, along_v] =
                    tangents.map(|tangent| tangent.xyz() * position.w - position.xyz() * tangent.w);
                Some(along_u.cross(along_v).normalize_or_zero().extend(1.0))
            } else {
                self.enabled_map(dimension, targets).map(|map| map.evaluate(parameters).0)
            };
            value.map_or(Ok(()), |value| self.apply_attribute(slot, vector(value.into())))?;
        }
        self.apply_attribute(Slot::POSITION, vector(position.into()))?;
        saved.into_iter().try_for_each(|(slot, value)| self.apply_attribute(slot, value))
    }

    pub fn eval_mesh_1(&mut self, mode: Enum, first: i32, last: i32) -> Result<()> {
        let mode = match mode {
            POINT => Mode::Points,
            LINE => Mode::LineStrip,
            _ => return Err(GlError::invalid_enum("mode", mode)),
        };
        if self.position_map(CURVE).is_some() {
            self.mesh_primitive(mode, (first..=last).map(|step| [step]))
        } else {
            Ok(())
        }
    }

    pub fn eval_mesh_2(&mut self, mode: Enum, first_u: i32, last_u: i32, first_v: i32, last_v: i32) -> Result<()> {
        let (columns, rows): (RangeInclusive<i32>, _) = (first_u..=last_u, first_v..=last_v);
        let row = |v: i32| columns.clone().map(move |u| [u, v]);
        match mode {
            POINT | LINE | FILL if self.position_map(SURFACE).is_none() || columns.is_empty() || rows.is_empty() => {
                Ok(())
            }
            POINT => self.mesh_primitive(Mode::Points, rows.flat_map(row)),
            LINE => {
                rows.clone().try_for_each(|v| self.mesh_primitive(Mode::LineStrip, row(v)))?;
                columns.clone().try_for_each(|u| self.mesh_primitive(Mode::LineStrip, rows.clone().map(|v| [u, v])))
            }
            FILL => (first_v..last_v)
                .try_for_each(|v| self.mesh_primitive(Mode::QuadStrip, row(v).flat_map(|[u, v]| [[u, v], [u, v + 1]]))),
            _ => Err(GlError::invalid_enum("mode", mode)),
        }
    }

    fn mesh_primitive<const N: usize>(&mut self, mode: Mode, mut points: impl Iterator<Item = [i32; N]>) -> Result<()> {
        self.begin_primitive(mode)?;
        let evaluated = points.try_for_each(|steps| self.eval_point(&steps));
        self.end_primitive().and(evaluated)
    }
}
