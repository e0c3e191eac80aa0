//! `textureGather` and its forms with offsets (GLSL 4.10 §8.9.3).

use crate::ir::{Expression, Intrinsic, Kind, Lookup, Texture};
use crate::language::{GPU_SHADER_5, Language, Since};
use crate::make::{self, Builder};
use crate::options::{Extensions, Limits};
use crate::types::{Dimension, Scalar, Type};

/// The first component only, without comparison, and with a constant offset.
pub const SIMPLE: Since = GPU_SHADER_5.or(Extensions::ARB_texture_gather);
const OFFSET: Type = Type::Vector(Scalar::Int, 2);

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    Offset,
    /// An offset for each of the four texels.
    Offsets,
}

pub fn find(name: &str) -> Option<Form> {
    match name {
        "textureGather" => Some(Form::Plain),
        "textureGatherOffset" => Some(Form::Offset),
        "textureGatherOffsets" => Some(Form::Offsets),
        _ => None,
    }
}

impl Form {
    /// The parameter types of the one overload that could take these arguments.
    pub fn parameters(self, arguments: &[Type]) -> Option<(Vec<Type>, Since)> {
        let &Type::Sampler(sampler) = arguments.first()? else { return None };
        let mut types = vec![Type::Sampler(sampler), Type::vector(Scalar::Float, sampler.coordinates())];
        types.extend(sampler.shadow.then_some(Type::FLOAT));
        match (self, sampler.dimension) {
            (_, Dimension::One | Dimension::Three | Dimension::Buffer) => return None,
            (Form::Plain, _) => {}
            (_, Dimension::Cube) => return None,
            (Form::Offset, _) => types.push(OFFSET),
            (Form::Offsets, _) => types.push(OFFSET.array(4)),
        }
        let has_component = !sampler.shadow && arguments.len() > types.len();
        types.extend(has_component.then_some(Type::INT));
        let is_simple =
            !(has_component || sampler.shadow || self == Form::Offsets || sampler.dimension == Dimension::Rectangle);
        (!sampler.multisampled).then_some((types, if is_simple { SIMPLE } else { GPU_SHADER_5 }))
    }

    /// The value of a call whose arguments have the types of [`Form::parameters`].
    pub fn apply(
        self,
        builder: &mut Builder,
        mut arguments: Vec<Expression>,
        language: &Language,
        limits: &Limits,
    ) -> Result<Expression, String> {
        let (variable, mut coordinate) = (arguments.remove(0), arguments.remove(0));
        let Type::Sampler(sampler) = variable.ty else { return Err("expected a sampler".into()) };
        let mut reference = sampler.shadow.then(|| arguments.remove(0));
        let offset = (self != Form::Plain).then(|| arguments.remove(0));
        let Some(component @ 0..=3) = arguments.first().map_or(Some(0), make::integer_value) else {
            return Err("the component to gather must be a constant from 0 to 3".into());
        };
        let may_vary = self == Form::Offset && language.tolerates(GPU_SHADER_5);
        if !may_vary && offset.as_ref().is_some_and(|offset| offset.as_constant().is_none()) {
            return Err("this offset must be a constant expression".into());
        }
        if self == Form::Offsets {
            coordinate = builder.share(coordinate);
            reference = reference.map(|reference| builder.share(reference));
        }
        let texel = Type::Vector(sampler.scalar, 4);
        let gather = |offset: Option<Expression>| {
            let offset = offset.map(|offset| within_limits(offset, limits));
            let constant = offset.as_ref().and_then(constant_offset);
            let (coordinate, reference) = (coordinate.clone(), reference.clone());
            let offset = offset.filter(|_| constant.is_none());
            let lookup = Lookup::Gather { coordinate, reference, component: component as u8, offset };
            let texture = Texture { sampler: variable.clone(), lookup, offset: constant };
            Expression::new(texel.clone(), Kind::Texture(Box::new(texture)))
        };
        match offset {
            // Each offset chooses the lower left texel of its own footprint, which a gather gives last.
            Some(offsets) if self == Form::Offsets => {
                let texels = make::parts(&offsets).into_iter().map(|offset| make::swizzle(gather(Some(offset)), &[3]));
                Ok(make::construct(texel.clone(), texels.collect()))
            }
            offset => Ok(gather(offset)),
        }
    }
}

/// An offset beyond the limits gives an undefined result, but must not reach the device.
fn within_limits(offset: Expression, limits: &Limits) -> Expression {
    let [least, greatest] = [limits.min_gather_offset, limits.max_gather_offset].map(make::int);
    make::componentwise(Intrinsic::Clamp, vec![offset, least, greatest])
}

fn constant_offset(offset: &Expression) -> Option<[i32; 3]> {
    let &[x, y] = offset.as_constant()? else { return None };
    Some([x.to_word() as i32, y.to_word() as i32, 0])
}
