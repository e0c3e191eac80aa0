//! Transform feedback: finds the outputs that the application named, and lays them out in buffers (GL 3.3 §2.11.6).

use rustc_hash::FxHashSet;

use super::merge::Merged;
use super::places::{Place, Places, Step};
use super::{Result, Rules};
use crate::ir::{Capture, Expression, GlobalId, Kind};
use crate::make;
use crate::options::FeedbackMode;
use crate::reflection::FeedbackVarying;
use crate::shader::{Class, Variable};
use crate::types::Type;

#[derive(Default)]
pub struct Feedback {
    pub varyings: Vec<FeedbackVarying>,
    pub strides: Vec<u32>,
}

/// Adds the captures to the module.
pub fn resolve(merged: &Merged, places: &mut Places, rules: &Rules) -> Result<Feedback> {
    let (names, limits) = (&rules.settings.feedback_varyings, rules.limits);
    let separate = rules.settings.feedback_mode == FeedbackMode::Separate;
    let limit = if separate { limits.feedback_separate_components } else { limits.feedback_interleaved_components };
    if separate && names.len() > limits.feedback_separate_attribs as usize {
        return Err(format!("transform feedback has only {} buffers", limits.feedback_separate_attribs));
    }
    let mut feedback = Feedback::default();
    let mut captured = FxHashSet::default();
    for name in names {
        let place = find(merged, name)
            .ok_or_else(|| format!("the {} shader has no output `{name}` to record", merged.stage))?;
        if separate || feedback.strides.is_empty() {
            feedback.strides.push(0);
        }
        let buffer = feedback.strides.len() - 1;
        let offset = &mut feedback.strides[buffer];
        if *offset / 4 + place.ty.components() > limit {
            return Err(format!("with `{name}`, transform feedback records more than {limit} components in a buffer"));
        }
        for part in place.parts().unwrap_or_else(|| vec![place.clone()]) {
            let (output, element) =
                location(&places.read(&part)).ok_or_else(|| format!("`{name}` cannot be recorded"))?;
            if !captured.insert((output, element)) {
                return Err(format!("transform feedback records `{name}` twice"));
            }
            places.module.captures.push(Capture { output, element, buffer: buffer as u32, offset: *offset, stride: 0 });
            *offset += 4 * part.ty.components();
        }
        let size = place.ty.array_length().unwrap_or(1);
        feedback.varyings.push(FeedbackVarying { name: name.clone(), ty: place.ty.innermost().clone(), size });
    }
    for capture in &mut places.module.captures {
        capture.stride = feedback.strides[capture.buffer as usize];
    }
    Ok(feedback)
}

fn location(value: &Expression) -> Option<(GlobalId, Option<u32>)> {
    match (&make::root(value).kind, &value.kind) {
        (Kind::Global(id), Kind::Index(_, index)) => Some((*id, Some(make::integer_value(index)? as u32))),
        (Kind::Global(id), _) => Some((*id, None)),
        _ => None,
    }
}

/// The output, or the part of one, that `name` stands for. It may be an array, but holds no structure.
pub fn find(merged: &Merged, name: &str) -> Option<Place> {
    let outputs = merged.variables.iter().enumerate().filter(|(_, variable)| variable.class == Class::Output);
    let mut matches = outputs.filter_map(|(index, variable)| {
        let (place, path) = enter(merged, Place::whole(index, variable), variable, name)?;
        follow(place, path)
    });
    matches.next().filter(|place| !matches!(place.ty.innermost(), Type::Struct(_)))
}

/// Reads the part of a name that selects a variable: `name`, `Block.name` or `Block[1].name`.
fn enter<'n>(merged: &Merged, place: Place, variable: &Variable, name: &'n str) -> Option<(Place, &'n str)> {
    let Some((block, field)) = variable.block.map(|(block, field)| (merged.blocks[block], field)) else {
        return Some((place, name.strip_prefix(&variable.name)?));
    };
    let (place, rest) = match (&block.instance, block.length) {
        (None, _) => (place, name),
        (Some(_), None) => (place, name.strip_prefix(&block.name)?.strip_prefix('.')?),
        (Some(_), Some(_)) => {
            let (subscript, rest) = name.strip_prefix(&block.name)?.split_once('.')?;
            (follow(place, subscript).filter(|place| place.steps.len() == 1)?, rest)
        }
    };
    Some((place, rest.strip_prefix(&block.fields.get(field)?.name)?))
}

/// Follows a path such as `[2].color`.
fn follow(mut place: Place, mut path: &str) -> Option<Place> {
    while !path.is_empty() {
        let (step, rest) = match &place.ty {
            Type::Array(_, length) => {
                let (digits, rest) = path.strip_prefix('[')?.split_once(']')?;
                let index = digits.parse::<u32>().ok().filter(|index| index < length && index.to_string() == digits)?;
                (Step::Index(make::int(index as i32)), rest)
            }
            Type::Struct(definition) => {
                let path = path.strip_prefix('.')?;
                let (name, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
                (Step::Member(definition.members.iter().position(|member| member.name == name)? as u32), rest)
            }
            _ => return None,
        };
        (place, path) = (place.then(step), rest);
    }
    Some(place)
}
