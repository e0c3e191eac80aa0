//! User clip planes, and how normals are scaled (GL 2.1 §2.11.3, §2.12).

use glam::Vec4;
use tachylite_glsl::StateMatrix;

use super::matrix::invert;
use crate::enums::*;
use crate::error::numbered;
use crate::limits::CLIP_PLANES;
use crate::state::{Variable, saved, switch};
use crate::{Context, Dirty, Enum, Feature, Result, Value};

#[derive(Default)]
pub(crate) struct Transform {
    /// In eye coordinates.
    pub clip_planes: [Vec4; CLIP_PLANES],
    pub clip_planes_enabled: [bool; CLIP_PLANES],
    pub(super) normalize: bool,
    pub(super) rescale_normal: bool,
}

impl Context {
    pub fn clip_plane(&mut self, plane: Enum, equation: &[f64]) -> Result<()> {
        let index = numbered("plane", plane, CLIP_PLANE0, CLIP_PLANES)?;
        let in_eye = self.plane_to_eye(glam::DVec4::from_slice(equation).as_vec4());
        self.dirty.assign(Dirty::CLIP_PLANES, &mut self.fixed.transform.clip_planes[index], in_eye);
        Ok(())
    }

    pub fn get_clip_plane(&mut self, plane: Enum) -> Result<Value> {
        Ok(self.fixed.transform.clip_planes[numbered("plane", plane, CLIP_PLANE0, CLIP_PLANES)?].to_array().into())
    }

    /// The plane for a vertex stage that gives only a position in clip coordinates.
    pub(crate) fn clip_space_plane(&self, index: usize) -> Vec4 {
        invert(self.state_matrix(StateMatrix::Projection)).transpose() * self.fixed.transform.clip_planes[index]
    }
}

const fn clip_plane<const INDEX: usize>() -> Variable {
    switch!(CLIP_PLANE0 + INDEX as Enum, fixed.transform.clip_planes_enabled[INDEX])
        .group(TRANSFORM_BIT, Dirty::VARIANT.union(Dirty::CLIP_PLANES))
        .needs(Feature::ClipDistances)
}

pub(crate) static STATE: &[Variable] = &[
    switch!(NORMALIZE, fixed.transform.normalize).group(TRANSFORM_BIT, Dirty::FIXED_VERTEX).legacy(),
    switch!(RESCALE_NORMAL, fixed.transform.rescale_normal).group(TRANSFORM_BIT, Dirty::FIXED_VERTEX).legacy(),
    Variable::unnamed(saved!(fixed.transform.clip_planes)).group(TRANSFORM_BIT, Dirty::CLIP_PLANES),
    Variable::computed(MAX_CLIP_PLANES, |_| CLIP_PLANES.into()).needs(Feature::ClipDistances),
    clip_plane::<0>(),
    clip_plane::<1>(),
    clip_plane::<2>(),
    clip_plane::<3>(),
    clip_plane::<4>(),
    clip_plane::<5>(),
    clip_plane::<6>(),
    clip_plane::<7>(),
];
