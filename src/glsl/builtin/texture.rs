//! The texture functions (GLSL 4.10 §8.9). A name spells out a form, and the form and the sampler give the parameters.

use super::words::sampler_shape;
use crate::ir::{Expression, Kind, Level, Lookup, Texture};
use crate::language::{ALWAYS, GLSL_130, Language, NEVER, Since, since};
use crate::make::{self, Builder};
use crate::options::{Extensions, Limits};
use crate::types::{Dimension, Sampler, Scalar, Stage, Type};

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Sample,
    SampleLevel,
    SampleGradient,
    Fetch,
    Size,
    QueryLod,
}

#[derive(Clone, Copy)]
pub struct Form {
    operation: Operation,
    projective: bool,
    offset: bool,
    /// The one sampler type that a function from before GLSL 1.30 takes.
    sampler: Option<Sampler>,
    /// Whether a comparison gives a vec4.
    spreads_comparison: bool,
    pub since: Since,
}

const PLAIN: Form = Form {
    operation: Operation::Sample,
    projective: false,
    offset: false,
    sampler: None,
    spreads_comparison: false,
    since: GLSL_130,
};

/// Removes `suffix` from the end of `name`, and tells whether it was there.
fn strip(name: &mut &str, suffix: &str) -> bool {
    name.strip_suffix(suffix).map(|rest| *name = rest).is_some()
}

pub fn find(mut name: &str, stage: Stage, language: &Language) -> Option<Form> {
    let in_fragment = stage == Stage::Fragment;
    let query = |since| Form { operation: Operation::QueryLod, since, ..PLAIN };
    match name {
        "textureQueryLod" if in_fragment => {
            return Some(query(since(400, NEVER).or(Extensions::ARB_texture_query_lod)));
        }
        "textureQueryLOD" if in_fragment => {
            return Some(query(since(NEVER, NEVER).or(Extensions::ARB_texture_query_lod)));
        }
        _ => {}
    }
    let vendor = ["ARB", "EXT"].into_iter().find(|vendor| strip(&mut name, vendor));
    let offset = strip(&mut name, "Offset");
    let suffixes = [("Lod", Operation::SampleLevel), ("Grad", Operation::SampleGradient)];
    let operation = suffixes.into_iter().find(|(suffix, _)| strip(&mut name, suffix));
    let operation = operation.map_or(Operation::Sample, |(_, operation)| operation);
    let projective = strip(&mut name, "Proj");
    let form = Form { operation, projective, offset, ..PLAIN };
    let plain = operation == Operation::Sample && !projective;
    match (name, vendor) {
        // The extension has no functions with older names, and programs use these with it in any version.
        ("texture", None) => Some(Form { since: GLSL_130.or(Extensions::ARB_texture_cube_map_array), ..form }),
        ("texelFetch", None) if plain => Some(Form { operation: Operation::Fetch, ..form }),
        ("textureSize", None) if plain && !offset => Some(Form { operation: Operation::Size, ..form }),
        _ if offset || language.is_es(300) => None,
        _ => find_old(name, vendor, form, stage),
    }
}

/// The functions that name their sampler type, such as `shadow2DProj`.
fn find_old(name: &str, vendor: Option<&str>, form: Form, stage: Stage) -> Option<Form> {
    let (sampler, of_sampler) = match name.strip_prefix("shadow") {
        Some(shape) => sampler_shape(&[shape, "Shadow"].concat())?,
        None => sampler_shape(name.strip_prefix("texture").filter(|shape| !shape.ends_with("Shadow"))?)?,
    };
    let only = |extension| since(NEVER, NEVER).or(extension);
    let in_es_100 = of_sampler.es == ALWAYS.es;
    let of_sampler = match sampler {
        Sampler { dimension: Dimension::Cube, .. } if sampler.shadow || sampler.arrayed => return None,
        Sampler { arrayed: true, .. } => only(Extensions::EXT_texture_array),
        Sampler { shadow: true, dimension: Dimension::Two, .. } => since(of_sampler.desktop, NEVER),
        _ => of_sampler,
    };
    let since = match (form.operation, vendor) {
        (Operation::Sample, None) => of_sampler,
        (Operation::SampleLevel, None) if stage != Stage::Fragment || sampler.arrayed => of_sampler,
        (Operation::SampleLevel, None) => since(130, NEVER).or(Extensions::ARB_shader_texture_lod),
        (Operation::SampleGradient, Some("ARB")) if !sampler.arrayed => only(Extensions::ARB_shader_texture_lod),
        (Operation::Sample, Some("EXT")) if name == "shadow2D" => only(Extensions::EXT_shadow_samplers),
        (Operation::SampleLevel | Operation::SampleGradient, Some("EXT")) if in_es_100 => {
            only(Extensions::EXT_shader_texture_lod)
        }
        _ => return None,
    };
    Some(Form { sampler: Some(sampler), spreads_comparison: vendor != Some("EXT"), since, ..form })
}

fn has_levels(sampler: Sampler) -> bool {
    !sampler.multisampled && !matches!(sampler.dimension, Dimension::Rectangle | Dimension::Buffer)
}

/// The component of a coordinate that holds the depth reference.
fn reference_component(sampler: Sampler) -> u8 {
    sampler.coordinates().max(2)
}

/// Whether the coordinate has no room for the depth reference, which is then an argument of its own.
fn has_separate_reference(sampler: Sampler) -> bool {
    sampler.shadow && sampler.coordinates() == 4
}

impl Form {
    fn takes(&self, sampler: Sampler) -> bool {
        let cube = sampler.dimension == Dimension::Cube;
        let filtered = !sampler.multisampled && sampler.dimension != Dimension::Buffer;
        let suits_operation = match self.operation {
            Operation::Size => true,
            Operation::Fetch => !cube && !sampler.shadow,
            Operation::SampleLevel => has_levels(sampler) && !(sampler.shadow && sampler.coordinates() >= 3),
            Operation::SampleGradient => filtered && !has_separate_reference(sampler),
            Operation::Sample => filtered,
            Operation::QueryLod => has_levels(sampler),
        };
        suits_operation
            && self.sampler.is_none_or(|only| only == sampler)
            && !(self.projective && (cube || sampler.arrayed))
            && !(self.offset && (cube || !filtered))
    }

    /// ES lacks one overload that desktop compilers have.
    pub fn since_for(&self, first: &Type) -> Since {
        let is_shadow_array = matches!(first, Type::Sampler(Sampler { shadow: true, arrayed: true, .. }));
        let is_lacking = is_shadow_array && self.offset && self.operation == Operation::Sample;
        if is_lacking { Since { es: NEVER, ..self.since } } else { self.since }
    }

    /// The parameter types of the one overload that could take these arguments.
    pub fn parameters(&self, arguments: &[Type], stage: Stage) -> Option<Vec<Type>> {
        let &Type::Sampler(sampler) = arguments.first()? else { return None };
        let mut types = vec![Type::Sampler(sampler)];
        match self.operation {
            Operation::Size => types.extend(has_levels(sampler).then_some(Type::INT)),
            Operation::Fetch => {
                types.push(Type::vector(Scalar::Int, sampler.coordinates()));
                types.extend((has_levels(sampler) || sampler.multisampled).then_some(Type::INT));
            }
            Operation::QueryLod => types.push(Type::vector(Scalar::Float, sampler.axes())),
            _ if has_separate_reference(sampler) => types.extend([Type::VEC4, Type::FLOAT]),
            _ => types.push(Type::vector(Scalar::Float, self.coordinate_size(sampler, arguments.get(1)?))),
        }
        match self.operation {
            Operation::SampleLevel => types.push(Type::FLOAT),
            Operation::SampleGradient => types.extend(vec![Type::vector(Scalar::Float, sampler.axes()); 2]),
            _ => {}
        }
        types.extend(self.offset.then(|| Type::vector(Scalar::Int, sampler.axes())));
        let shadow_array = sampler.shadow && sampler.arrayed && sampler.dimension != Dimension::One;
        let may_bias = self.operation == Operation::Sample && stage == Stage::Fragment && has_levels(sampler);
        types.extend((may_bias && !shadow_array && arguments.len() > types.len()).then_some(Type::FLOAT));
        self.takes(sampler).then_some(types)
    }

    fn coordinate_size(&self, sampler: Sampler, given: &Type) -> u8 {
        match (self.projective, sampler.shadow) {
            (true, false) if given.rows() != 4 => sampler.coordinates() + 1,
            (true, _) => 4,
            (false, true) => reference_component(sampler) + 1,
            (false, false) => sampler.coordinates(),
        }
    }

    /// The value of a call whose arguments have the types of [`Form::parameters`].
    pub fn apply(
        &self,
        builder: &mut Builder,
        mut arguments: Vec<Expression>,
        stage: Stage,
        limits: &Limits,
    ) -> Result<Expression, String> {
        let variable = arguments.remove(0);
        let Type::Sampler(sampler) = variable.ty else { return Err("expected a sampler".into()) };
        // Only a bias follows the offset.
        let offset_index = if self.operation == Operation::Sample { 1 } else { arguments.len().saturating_sub(1) };
        let offset = self.offset.then(|| texel_offset(&arguments.remove(offset_index), limits)).transpose()?;
        let texel = Type::Vector(sampler.scalar, 4);
        let (ty, lookup) = match self.operation {
            Operation::Size => {
                let size = sampler.coordinates() - u8::from(sampler.dimension == Dimension::Cube);
                (Type::vector(Scalar::Int, size), Lookup::Size { level: arguments.pop() })
            }
            Operation::Fetch => {
                (texel, Lookup::Fetch { coordinate: arguments.remove(0), level_or_sample: arguments.pop() })
            }
            Operation::QueryLod => (Type::VEC2, Lookup::Lod { coordinate: arguments.remove(0) }),
            _ => {
                let (coordinate, reference) = match has_separate_reference(sampler) {
                    true => (arguments.remove(0), arguments.pop()),
                    false => self.split_coordinate(builder, arguments.remove(0), sampler),
                };
                let level = match (self.operation, arguments.pop(), arguments.pop()) {
                    (_, Some(along_y), Some(along_x)) => Level::Gradient(along_x, along_y),
                    (Operation::SampleLevel, Some(level), _) => Level::Exact(level),
                    (_, Some(bias), _) => Level::Bias(bias),
                    _ if stage == Stage::Fragment => Level::Automatic,
                    _ => Level::Exact(make::float(0.0)),
                };
                let ty = if sampler.shadow && !self.spreads_comparison { Type::FLOAT } else { texel };
                (ty, Lookup::Sample { coordinate, reference, level })
            }
        };
        Ok(Expression::new(ty, Kind::Texture(Box::new(Texture { sampler: variable, lookup, offset }))))
    }

    fn split_coordinate(
        &self,
        builder: &mut Builder,
        given: Expression,
        sampler: Sampler,
    ) -> (Expression, Option<Expression>) {
        if !self.projective && !sampler.shadow {
            return (given, None);
        }
        let given = builder.share(given);
        let component = |index: u8| make::swizzle(given.clone(), &[index]);
        let project = |value: Expression| if self.projective { value / component(given.ty.rows() - 1) } else { value };
        let reference = sampler.shadow.then(|| project(component(reference_component(sampler))));
        (project(make::leading(given.clone(), sampler.coordinates())), reference)
    }
}

fn texel_offset(argument: &Expression, limits: &Limits) -> Result<[i32; 3], String> {
    let components = argument.as_constant().ok_or("a texel offset must be a constant expression")?;
    let mut offset = [0; 3];
    for (axis, component) in offset.iter_mut().zip(components) {
        *axis = component.to_word() as i32;
        if !(limits.min_texel_offset..=limits.max_texel_offset).contains(axis) {
            return Err(format!(
                "a texel offset must be from {} to {}",
                limits.min_texel_offset, limits.max_texel_offset
            ));
        }
    }
    Ok(offset)
}
