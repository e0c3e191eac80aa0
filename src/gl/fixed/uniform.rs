//! The values of the built-in uniforms (GLSL 1.20 §7.5), and the state on which each rests.

use glam::{Mat3, Vec3, Vec4};
use tachylite_glsl::{
    DepthRangeField, Face, FogField, LightField, MaterialField, PointField, ProductField, StateMatrix, StateUniform,
};

use super::lighting::Light;
use super::matrix::invert;
use crate::{Context, Dirty};

/// The groups whose change can change a value.
pub(crate) fn dependencies(uniform: StateUniform) -> Dirty {
    match uniform {
        StateUniform::Matrix { matrix: StateMatrix::ModelView, .. }
        | StateUniform::NormalMatrix
        | StateUniform::NormalScale => Dirty::MODELVIEW,
        StateUniform::Matrix { matrix: StateMatrix::Projection, .. } => Dirty::PROJECTION,
        StateUniform::Matrix { matrix: StateMatrix::ModelViewProjection, .. } => Dirty::MODELVIEW | Dirty::PROJECTION,
        StateUniform::Matrix { .. } => Dirty::OTHER_MATRICES,
        StateUniform::DepthRange(_) => Dirty::VIEWPORT,
        StateUniform::ClipPlane(_) => Dirty::CLIP_PLANES,
        StateUniform::Point(_) => Dirty::RASTER,
        StateUniform::Light(..) | StateUniform::LightModelAmbient => Dirty::LIGHTING,
        // A material may track the current colour.
        StateUniform::Material(..) | StateUniform::SceneColor(_) | StateUniform::LightProduct(..) => {
            Dirty::LIGHTING | Dirty::CURRENT_VALUES
        }
        StateUniform::EyePlane { .. } | StateUniform::ObjectPlane { .. } => Dirty::TEXTURE_ENVIRONMENT,
        // The targets decide whether colours are clamped.
        StateUniform::TextureEnvColor(_) => Dirty::TEXTURE_ENVIRONMENT | Dirty::TARGETS,
        StateUniform::Fog(_) => Dirty::FOG | Dirty::TARGETS,
    }
}

/// Room for the largest value, a `mat4`.
type Numbers = [f32; 16];

fn padded<const N: usize>(value: [f32; N]) -> Numbers {
    let mut numbers = Numbers::default();
    numbers[..N].copy_from_slice(&value);
    numbers
}

impl Context {
    /// The value's numbers, tightly packed and then zeros.
    pub(crate) fn state_uniform(&self, uniform: StateUniform) -> Numbers {
        let fixed = &self.fixed;
        let light = |index: u8| &fixed.lighting.lights[usize::from(index)];
        let generator = |unit: u8, coordinate: u8| &fixed.generators[usize::from(unit)].0[usize::from(coordinate)];
        match uniform {
            StateUniform::Matrix { matrix, inverse, transpose } => {
                let matrix = self.state_matrix(matrix);
                let matrix = if inverse { invert(matrix) } else { matrix };
                if transpose { matrix.transpose() } else { matrix }.to_cols_array()
            }
            StateUniform::NormalMatrix => padded(self.normal_matrix().to_cols_array()),
            StateUniform::NormalScale => padded([self.normal_matrix().z_axis.length_recip()]),
            StateUniform::DepthRange(field) => padded([self.depth_range_value(field)]),
            StateUniform::ClipPlane(index) => padded(fixed.transform.clip_planes[usize::from(index)].into()),
            StateUniform::Point(field) => padded([self.point_value(field)]),
            StateUniform::Material(face, field) => padded(self.material_of(face, field).into()),
            StateUniform::Light(index, field) => light_value(light(index), field),
            StateUniform::LightModelAmbient => padded(fixed.lighting.ambient),
            StateUniform::SceneColor(face) => padded(self.scene_color(face).into()),
            StateUniform::LightProduct(face, index, field) => {
                padded(self.light_product(face, light(index), field).into())
            }
            StateUniform::TextureEnvColor(unit) => {
                padded(self.fragment_color(fixed.texturing.environments[usize::from(unit)].color))
            }
            StateUniform::EyePlane { unit, coordinate } => padded(generator(unit, coordinate).eye_plane.into()),
            StateUniform::ObjectPlane { unit, coordinate } => padded(generator(unit, coordinate).object_plane.into()),
            StateUniform::Fog(field) => self.fog_value(field),
        }
    }

    /// A projective modelview matrix is inverted whole (GL 2.1 §2.11.3), as other drivers do.
    fn normal_matrix(&self) -> Mat3 {
        Mat3::from_mat4(invert(self.state_matrix(StateMatrix::ModelView))).transpose()
    }

    fn depth_range_value(&self, field: DepthRangeField) -> f32 {
        let [near, far] = self.pipeline.viewport.depth_ranges[0].map(|depth| depth as f32);
        match field {
            DepthRangeField::Near => near,
            DepthRangeField::Far => far,
            DepthRangeField::Difference => far - near,
        }
    }

    fn point_value(&self, field: PointField) -> f32 {
        let point = &self.pipeline.point;
        match field {
            PointField::Size => point.size,
            PointField::SizeMin => point.minimum_size,
            PointField::SizeMax => point.maximum_size,
            PointField::FadeThresholdSize => point.fade_threshold,
            PointField::ConstantAttenuation => point.attenuation[0],
            PointField::LinearAttenuation => point.attenuation[1],
            PointField::QuadraticAttenuation => point.attenuation[2],
        }
    }

    fn material_of(&self, face: Face, field: MaterialField) -> Vec4 {
        let property = match field {
            MaterialField::Ambient => 0,
            MaterialField::Diffuse => 1,
            MaterialField::Specular => 2,
            MaterialField::Emission => 3,
            MaterialField::Shininess => 4,
        };
        self.material_value(2 * property + usize::from(face == Face::Back)).into()
    }

    fn scene_color(&self, face: Face) -> Vec4 {
        let material = |field| self.material_of(face, field);
        let lit = material(MaterialField::Ambient) * Vec4::from(self.fixed.lighting.ambient);
        (material(MaterialField::Emission) + lit).with_w(material(MaterialField::Diffuse).w)
    }

    /// The alpha is the material's own (ARB_vertex_program, table X.3.3).
    fn light_product(&self, face: Face, light: &Light, field: ProductField) -> Vec4 {
        let (light, property) = match field {
            ProductField::Ambient => (light.ambient, MaterialField::Ambient),
            ProductField::Diffuse => (light.diffuse, MaterialField::Diffuse),
            ProductField::Specular => (light.specular, MaterialField::Specular),
        };
        self.material_of(face, property) * Vec4::from(light).with_w(1.0)
    }

    fn fog_value(&self, field: FogField) -> Numbers {
        let fog = &self.fixed.fog;
        match field {
            FogField::Color => padded(self.fragment_color(fog.color)),
            FogField::Density => padded([fog.density]),
            FogField::Start => padded([fog.start]),
            FogField::End => padded([fog.end]),
            // Finite even if the fog starts where it ends, so that no product is NaN.
            FogField::Scale => padded([(fog.end - fog.start).recip().min(f32::MAX)]),
        }
    }
}

fn light_value(light: &Light, field: LightField) -> Numbers {
    match field {
        LightField::Ambient => padded(light.ambient),
        LightField::Diffuse => padded(light.diffuse),
        LightField::Specular => padded(light.specular),
        LightField::Position => padded(light.position.into()),
        LightField::HalfVector => {
            let half = light.position.truncate().normalize_or_zero() + Vec3::Z;
            padded(half.normalize_or_zero().extend(1.0).into())
        }
        LightField::SpotDirection => padded(light.spot_direction.into()),
        LightField::SpotExponent => padded([light.spot_exponent]),
        LightField::SpotCutoff => padded([light.spot_cutoff]),
        LightField::SpotCosCutoff => padded([light.spot_cutoff.to_radians().cos()]),
        LightField::ConstantAttenuation => padded([light.attenuation[0]]),
        LightField::LinearAttenuation => padded([light.attenuation[1]]),
        LightField::QuadraticAttenuation => padded([light.attenuation[2]]),
    }
}
