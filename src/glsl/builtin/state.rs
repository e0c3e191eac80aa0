//! The built-in uniforms (GLSL 1.20 §7.5): the type of each, and the state values that fill it.

use std::sync::Arc;

use crate::language::Language;
use crate::options::Limits;
use crate::shader::{Class, Variable};
use crate::state::{
    DepthRangeField, Face, FogField, LightField, MaterialField, PointField, ProductField, StateMatrix, StateUniform,
};
use crate::types::{Member, Struct, Type};

/// A type, and its values in order of declaration.
type Layout = (Type, Vec<StateUniform>);

const DEPTH_RANGE: [(&str, DepthRangeField); 3] =
    [("near", DepthRangeField::Near), ("far", DepthRangeField::Far), ("diff", DepthRangeField::Difference)];

const POINT: [(&str, PointField); 7] = [
    ("size", PointField::Size),
    ("sizeMin", PointField::SizeMin),
    ("sizeMax", PointField::SizeMax),
    ("fadeThresholdSize", PointField::FadeThresholdSize),
    ("distanceConstantAttenuation", PointField::ConstantAttenuation),
    ("distanceLinearAttenuation", PointField::LinearAttenuation),
    ("distanceQuadraticAttenuation", PointField::QuadraticAttenuation),
];

const MATERIAL: [(&str, MaterialField); 5] = [
    ("emission", MaterialField::Emission),
    ("ambient", MaterialField::Ambient),
    ("diffuse", MaterialField::Diffuse),
    ("specular", MaterialField::Specular),
    ("shininess", MaterialField::Shininess),
];

const LIGHT: [(&str, LightField); 12] = [
    ("ambient", LightField::Ambient),
    ("diffuse", LightField::Diffuse),
    ("specular", LightField::Specular),
    ("position", LightField::Position),
    ("halfVector", LightField::HalfVector),
    ("spotDirection", LightField::SpotDirection),
    ("spotExponent", LightField::SpotExponent),
    ("spotCutoff", LightField::SpotCutoff),
    ("spotCosCutoff", LightField::SpotCosCutoff),
    ("constantAttenuation", LightField::ConstantAttenuation),
    ("linearAttenuation", LightField::LinearAttenuation),
    ("quadraticAttenuation", LightField::QuadraticAttenuation),
];

const PRODUCT: [(&str, ProductField); 3] =
    [("ambient", ProductField::Ambient), ("diffuse", ProductField::Diffuse), ("specular", ProductField::Specular)];

const FOG: [(&str, FogField); 5] = [
    ("color", FogField::Color),
    ("density", FogField::Density),
    ("start", FogField::Start),
    ("end", FogField::End),
    ("scale", FogField::Scale),
];

/// Each built-in structure type, and a uniform that has it.
const STRUCTURES: [(&str, &str); 8] = [
    ("gl_DepthRangeParameters", "gl_DepthRange"),
    ("gl_PointParameters", "gl_Point"),
    ("gl_MaterialParameters", "gl_FrontMaterial"),
    ("gl_LightSourceParameters", "gl_LightSource"),
    ("gl_LightModelParameters", "gl_LightModel"),
    ("gl_LightModelProducts", "gl_FrontLightModelProduct"),
    ("gl_LightProducts", "gl_FrontLightProduct"),
    ("gl_FogParameters", "gl_Fog"),
];

pub fn find(name: &str, language: &Language, limits: &Limits) -> Option<Variable> {
    if !language.compatibility && name != "gl_DepthRange" {
        return None;
    }
    let (ty, values) = layout(name.strip_prefix("gl_")?, limits)?;
    Some(Variable { state: Some(values.into()), ..Variable::new(name, ty, Class::Uniform) })
}

pub fn structure_type(name: &str, language: &Language, limits: &Limits) -> Option<Type> {
    let (_, uniform) = STRUCTURES.iter().find(|(structure, _)| *structure == name)?;
    Some(find(uniform, language, limits)?.ty.innermost().clone())
}

fn layout(name: &str, limits: &Limits) -> Option<Layout> {
    let face = if name.starts_with("Back") { Face::Back } else { Face::Front };
    let coordinate = "STRQ".find(name.chars().last()?).unwrap_or(0) as u8;
    Some(match name {
        "DepthRange" => structure("gl_DepthRangeParameters", &DEPTH_RANGE, StateUniform::DepthRange),
        "NormalMatrix" => single(StateUniform::NormalMatrix),
        "NormalScale" => single(StateUniform::NormalScale),
        "ClipPlane" => array(limits.clip_planes, |plane| single(StateUniform::ClipPlane(plane))),
        "Point" => structure("gl_PointParameters", &POINT, StateUniform::Point),
        "FrontMaterial" | "BackMaterial" => {
            structure("gl_MaterialParameters", &MATERIAL, |field| StateUniform::Material(face, field))
        }
        "LightSource" => array(limits.lights, |light| {
            structure("gl_LightSourceParameters", &LIGHT, |field| StateUniform::Light(light, field))
        }),
        "LightModel" => structure("gl_LightModelParameters", &[("ambient", ())], |()| StateUniform::LightModelAmbient),
        "FrontLightModelProduct" | "BackLightModelProduct" => {
            structure("gl_LightModelProducts", &[("sceneColor", face)], StateUniform::SceneColor)
        }
        "FrontLightProduct" | "BackLightProduct" => array(limits.lights, |light| {
            structure("gl_LightProducts", &PRODUCT, |field| StateUniform::LightProduct(face, light, field))
        }),
        "TextureEnvColor" => array(limits.texture_units, |unit| single(StateUniform::TextureEnvColor(unit))),
        "EyePlaneS" | "EyePlaneT" | "EyePlaneR" | "EyePlaneQ" => {
            array(limits.texture_coords, |unit| single(StateUniform::EyePlane { unit, coordinate }))
        }
        "ObjectPlaneS" | "ObjectPlaneT" | "ObjectPlaneR" | "ObjectPlaneQ" => {
            array(limits.texture_coords, |unit| single(StateUniform::ObjectPlane { unit, coordinate }))
        }
        "Fog" => structure("gl_FogParameters", &FOG, StateUniform::Fog),
        _ => return matrix(name, limits),
    })
}

fn matrix(name: &str, limits: &Limits) -> Option<Layout> {
    let (which, form) = name.split_once("Matrix")?;
    let (inverse, transpose) = match form {
        "" => (false, false),
        "Inverse" => (true, false),
        "Transpose" => (false, true),
        "InverseTranspose" => (true, true),
        _ => return None,
    };
    let of = |matrix| single(StateUniform::Matrix { matrix, inverse, transpose });
    Some(match which {
        "ModelView" => of(StateMatrix::ModelView),
        "Projection" => of(StateMatrix::Projection),
        "ModelViewProjection" => of(StateMatrix::ModelViewProjection),
        "Texture" => array(limits.texture_coords, |unit| of(StateMatrix::Texture(unit))),
        _ => return None,
    })
}

fn single(value: StateUniform) -> Layout {
    (value.ty(), vec![value])
}

fn structure<F: Copy>(name: &str, fields: &[(&str, F)], value: impl Fn(F) -> StateUniform) -> Layout {
    let member = |&(name, field): &(&str, F)| Member { name: name.into(), ty: value(field).ty(), precision: None };
    let definition = Struct { name: name.into(), members: fields.iter().map(member).collect() };
    (Type::Struct(Arc::new(definition)), fields.iter().map(|&(_, field)| value(field)).collect())
}

fn array(length: u32, element: impl Fn(u8) -> Layout) -> Layout {
    let length = length.clamp(1, u8::MAX.into());
    (element(0).0.array(length), (0..length as u8).flat_map(|index| element(index).1).collect())
}
