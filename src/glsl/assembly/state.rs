//! The bindings that begin with `state` (ARB_vertex_program §2.14.3.2, ARB_fragment_program §3.11.3.2).

use super::binding::FACES;
use super::parameter::Gathered;
use super::parameter::Parameter::{self, Vector};
use super::parser::Parser;
use super::{PROGRAM_MATRICES, Result};
use crate::state::{Face, FogField, LightField, MaterialField, ProductField, StateMatrix, StateUniform};

impl Parser<'_> {
    pub fn state(&mut self, allows_many: bool) -> Result<Vec<Parameter>> {
        self.lexer.expect(".")?;
        let item = self.lexer;
        let parameter = match (self.lexer.word("a kind of state", Some)?, self.is_vertex()) {
            ("matrix", _) => return self.matrix_rows(allows_many),
            ("material", _) => self.material()?,
            ("light", _) => self.light()?,
            ("lightmodel", _) => self.light_model()?,
            ("lightprod", _) => self.light_product()?,
            ("fog", _) => self.property(&[
                ("color", Vector(StateUniform::Fog(FogField::Color))),
                ("params", Gathered::FogParameters.into()),
            ])?,
            ("texgen", true) => self.generation_plane()?,
            ("clip", true) => {
                let plane = self.lexer.index(self.limits.clip_planes)?;
                self.property(&[("plane", Vector(StateUniform::ClipPlane(plane)))])?
            }
            ("point", true) => self.property(&[
                ("size", Gathered::PointSize.into()),
                ("attenuation", Gathered::PointAttenuation.into()),
            ])?,
            ("texenv", false) => {
                let unit = self.lexer.optional_index(self.limits.texture_units)?;
                self.property(&[("color", Vector(StateUniform::TextureEnvColor(unit)))])?
            }
            ("depth", false) => self.property(&[("range", Gathered::DepthRange.into())])?,
            _ => return Err(item.expected("a kind of state")),
        };
        Ok(vec![parameter])
    }

    fn property(&mut self, table: &[(&str, Parameter)]) -> Result<Parameter> {
        self.lexer.field("a property of this state", table)
    }

    fn face(&mut self) -> Face {
        self.lexer.optional_field(&FACES).unwrap_or(Face::Front)
    }

    fn material(&mut self) -> Result<Parameter> {
        let face = self.face();
        let color = |field| Vector(StateUniform::Material(face, field));
        self.property(&[
            ("ambient", color(MaterialField::Ambient)),
            ("diffuse", color(MaterialField::Diffuse)),
            ("specular", color(MaterialField::Specular)),
            ("emission", color(MaterialField::Emission)),
            ("shininess", Gathered::Shininess(face).into()),
        ])
    }

    fn light(&mut self) -> Result<Parameter> {
        let light = self.lexer.index(self.limits.lights)?;
        if self.lexer.optional_field(&[("spot", ())]).is_some() {
            return self.property(&[("direction", Gathered::SpotDirection(light).into())]);
        }
        let vector = |field| Vector(StateUniform::Light(light, field));
        self.property(&[
            ("ambient", vector(LightField::Ambient)),
            ("diffuse", vector(LightField::Diffuse)),
            ("specular", vector(LightField::Specular)),
            ("position", vector(LightField::Position)),
            ("half", vector(LightField::HalfVector)),
            ("attenuation", Gathered::LightAttenuation(light).into()),
        ])
    }

    fn light_model(&mut self) -> Result<Parameter> {
        if let Some(ambient) = self.lexer.optional_field(&[("ambient", StateUniform::LightModelAmbient)]) {
            return Ok(Vector(ambient));
        }
        let face = self.face();
        self.property(&[("scenecolor", Vector(StateUniform::SceneColor(face)))])
    }

    fn light_product(&mut self) -> Result<Parameter> {
        let (light, face) = (self.lexer.index(self.limits.lights)?, self.face());
        let product = |field| Vector(StateUniform::LightProduct(face, light, field));
        self.property(&[
            ("ambient", product(ProductField::Ambient)),
            ("diffuse", product(ProductField::Diffuse)),
            ("specular", product(ProductField::Specular)),
        ])
    }

    fn generation_plane(&mut self) -> Result<Parameter> {
        let unit = self.coordinate_set()?;
        let is_eye = self.lexer.field("`eye` or `object`", &[("eye", true), ("object", false)])?;
        let coordinate = self.lexer.field("a texture coordinate", &[("s", 0), ("t", 1), ("r", 2), ("q", 3)])?;
        Ok(Vector(if is_eye {
            StateUniform::EyePlane { unit, coordinate }
        } else {
            StateUniform::ObjectPlane { unit, coordinate }
        }))
    }

    fn matrix_rows(&mut self, allows_many: bool) -> Result<Vec<Parameter>> {
        self.lexer.expect(".")?;
        let item = self.lexer;
        let matrix = match self.lexer.word("a matrix", Some)? {
            "modelview" => self.lexer.optional_index(1).map(|_| StateMatrix::ModelView)?,
            "projection" => StateMatrix::Projection,
            "mvp" => StateMatrix::ModelViewProjection,
            "texture" => StateMatrix::Texture(self.coordinate_set()?),
            "program" => StateMatrix::Program(self.lexer.index(PROGRAM_MATRICES)?),
            _ => return Err(item.expected("a matrix")),
        };
        let modifiers = [("inverse", (true, false)), ("transpose", (false, true)), ("invtrans", (true, true))];
        let (inverse, transpose) = self.lexer.optional_field(&modifiers).unwrap_or_default();
        let rows = if allows_many && !self.lexer.at(".") {
            0..=3
        } else {
            self.lexer.field("`row`", &[("row", ())])?;
            self.lexer.range(4, allows_many)?
        };
        Ok(rows.map(|row| Parameter::MatrixRow { matrix, inverse, transpose, row: row as u8 }).collect())
    }
}
