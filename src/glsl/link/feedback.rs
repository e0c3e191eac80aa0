//! Transform feedback: finds the outputs that the application named, and lays them out in buffers (GL 4.1 §2.11.10).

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
    pub buffers: Vec<Buffer>,
    captured: FxHashSet<(GlobalId, Option<u32>)>,
}

#[derive(Clone, Copy, Default)]
pub struct Buffer {
    pub stride: u32,
    /// Unknown until the buffer records an output.
    pub stream: Option<u8>,
}

/// Adds the captures to the module.
pub fn resolve(merged: &Merged, places: &mut Places, rules: &Rules) -> Result<Feedback> {
    let limits = rules.limits;
    let separate = rules.settings.feedback_mode == FeedbackMode::Separate;
    let (components, buffers) = match separate {
        true => (limits.feedback_separate_components, limits.feedback_separate_attribs),
        false => (limits.feedback_interleaved_components, limits.feedback_buffers.max(1)),
    };
    let has_markers = !separate && !rules.version.es && limits.feedback_buffers > 0;
    let mut feedback = Feedback::default();
    for name in &rules.settings.feedback_varyings {
        if separate || feedback.buffers.is_empty() {
            feedback.buffers.push(Buffer::default());
        }
        match skipped_components(name).filter(|_| has_markers) {
            Some(size) => feedback.skip(name, size),
            None => feedback.record(name, merged, places, components)?,
        }
        if feedback.buffers.len() > buffers as usize {
            return Err(format!("transform feedback has only {buffers} buffers"));
        }
        if feedback.buffers.iter().any(|buffer| buffer.stride / 4 > components) {
            return Err(too_many_components(name, components));
        }
    }
    for capture in &mut places.module.captures {
        capture.stride = feedback.buffers[capture.buffer as usize].stride;
    }
    Ok(feedback)
}

fn too_many_components(name: &str, limit: u32) -> String {
    format!("with `{name}`, transform feedback records more than {limit} components in a buffer")
}

/// What a name stands for that is no output. `gl_NextBuffer` has no components.
fn skipped_components(name: &str) -> Option<u32> {
    match name.strip_prefix("gl_SkipComponents").map(str::as_bytes) {
        Some(&[digit @ b'1'..=b'4']) => Some((digit - b'0').into()),
        _ => (name == "gl_NextBuffer").then_some(0),
    }
}

impl Feedback {
    fn skip(&mut self, name: &str, size: u32) {
        match self.buffers.last_mut() {
            Some(buffer) if size > 0 => buffer.stride += 4 * size,
            _ => self.buffers.push(Buffer::default()),
        }
        self.varyings.push(FeedbackVarying { name: name.into(), ty: Type::Void, size });
    }

    /// Appends an output of at most `limit` components to the last buffer.
    fn record(&mut self, name: &str, merged: &Merged, places: &mut Places, limit: u32) -> Result<()> {
        let place = find(merged, name)
            .ok_or_else(|| format!("the {} shader has no output `{name}` to record", merged.stage))?;
        if place.ty.words() > limit {
            return Err(too_many_components(name, limit));
        }
        let number = self.buffers.len() - 1;
        let (buffer, stream) = (&mut self.buffers[number], merged.variables[place.variable].interface.stream);
        if *buffer.stream.get_or_insert(stream) != stream {
            return Err(format!("`{name}` is not in the vertex stream of the other outputs in its buffer"));
        }
        for part in place.parts().unwrap_or_else(|| vec![place.clone()]) {
            let (output, element) =
                location(&places.read(&part)).ok_or_else(|| format!("`{name}` cannot be recorded"))?;
            if !self.captured.insert((output, element)) {
                return Err(format!("transform feedback records `{name}` twice"));
            }
            places.module.captures.push(Capture {
                output,
                element,
                buffer: number as u32,
                offset: buffer.stride,
                stride: 0,
            });
            buffer.stride += 4 * part.ty.words();
        }
        let size = place.ty.array_length().unwrap_or(1);
        self.varyings.push(FeedbackVarying { name: name.into(), ty: place.ty.innermost().clone(), size });
        Ok(())
    }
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
