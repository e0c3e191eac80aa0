//! Locations of vertex attributes and fragment outputs: by layout qualifier, by binding, or else the first that fit.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::merge::Merged;
use super::{Result, Rules};
use crate::ir::{BuiltIn, Global, Interface, Module, Storage};
use crate::reflection::{Attribute, FragmentOutput};
use crate::shader::{Class, Variable};

/// A variable that needs `count` locations in a row.
pub struct Request<'n> {
    pub name: &'n str,
    pub count: u32,
    pub location: Option<u32>,
    pub index: u32,
}

/// One row of locations, in which `taken` marks those in use.
pub struct Row {
    taken: Vec<bool>,
    what: &'static str,
    may_alias: bool,
}

impl Row {
    pub fn new(what: &'static str, length: u32) -> Row {
        Row { taken: vec![false; length as usize], what, may_alias: false }
    }

    /// Gives each request a location, the largest first so that they are not kept out by gaps.
    pub fn place<'r, 'n: 'r>(&mut self, requests: impl Iterator<Item = &'r mut Request<'n>>) -> Result<()> {
        let mut requests: Vec<_> = requests.collect();
        requests.sort_by_key(|request| (request.location.is_none(), Reverse(request.count)));
        for Request { name, count, location, .. } in requests {
            let (what, limit, count) = (self.what, self.taken.len(), *count as usize);
            let free =
                || self.taken.windows(count).position(|window| !window.contains(&true)).map(|first| first as u32);
            let first = location
                .or_else(free)
                .ok_or_else(|| format!("no room for the {what} `{name}` in {limit} locations"))?;
            let Some(range) = self.taken.get_mut(first as usize..).and_then(|rest| rest.get_mut(..count)) else {
                return Err(format!("the {what} `{name}` at location {first} goes beyond the {limit} locations"));
            };
            if range.contains(&true) && !self.may_alias {
                return Err(format!("the {what} `{name}` shares location {first} with another"));
            }
            range.fill(true);
            *location = Some(first);
        }
        Ok(())
    }
}

fn is_user(global: &Global, class: Class) -> bool {
    match (&global.storage, class) {
        (Storage::Input(interface), Class::Input) | (Storage::Output(interface), Class::Output) => {
            interface.built_in.is_none()
        }
        _ => false,
    }
}

fn record(module: &mut Module, class: Class, request: &Request) {
    for global in module.globals.iter_mut().filter(|global| global.name == request.name && is_user(global, class)) {
        if let Storage::Input(interface) | Storage::Output(interface) = &mut global.storage {
            (interface.location, interface.index) = (request.location, request.index);
        }
    }
}

/// Whether a binding's name means this variable. An array may be bound as `name[0]`.
fn binds(binding: &str, name: &str) -> bool {
    matches!(binding.strip_prefix(name), Some("" | "[0]"))
}

fn attribute_request<'v>(input: &'v Variable, rules: &Rules) -> Request<'v> {
    let bound = rules.settings.attribute_bindings.iter().rfind(|(binding, _)| binds(binding, &input.name));
    let location = input.interface.location.or(bound.map(|(_, location)| *location));
    Request { name: &input.name, count: input.ty.locations(), location, index: 0 }
}

pub fn attributes(merged: &Merged, module: &mut Module, rules: &Rules) -> Result<Vec<Attribute>> {
    let row = |may_alias| Row { may_alias, ..Row::new("attribute", rules.limits.vertex_attribs) };
    // Aliasing is the application's own risk, but GLSL ES 3.00 §12.46 forbids it even among inactive attributes.
    if rules.is_es(300) {
        let mut declared: Vec<_> = merged.of_class(Class::Input).map(|input| attribute_request(input, rules)).collect();
        row(false).place(declared.iter_mut().filter(|request| request.location.is_some()))?;
    }
    let read: FxHashSet<&str> = module.inputs().map(|(_, global, _)| &*global.name).collect();
    let active = merged.of_class(Class::Input).filter(|input| read.contains(&*input.name));
    let (users, built_ins): (Vec<_>, Vec<_>) = active.partition(|input| input.interface.built_in.is_none());
    let mut requests: Vec<_> = users.iter().map(|input| attribute_request(input, rules)).collect();
    let mut row = row(true);
    // Attribute 0 is the same array as gl_Vertex.
    if let Some(first) = row.taken.first_mut() {
        *first = module.reads(BuiltIn::Vertex);
    }
    row.place(requests.iter_mut())?;
    let conventional = built_ins.iter().filter(|input| {
        !matches!(input.interface.built_in, Some(BuiltIn::Vertex | BuiltIn::VertexId | BuiltIn::InstanceId))
    });
    // A dvec3 or dvec4 has one location, but counts twice (GL 4.1 §2.11.6).
    let second_halves: u32 = users.iter().map(|input| input.ty.varying_locations() - input.ty.locations()).sum();
    if row.taken.iter().filter(|taken| **taken).count() + conventional.count() + second_halves as usize
        > row.taken.len()
    {
        return Err(format!("the vertex shader uses more than {} attributes", row.taken.len()));
    }
    requests.iter().for_each(|request| record(module, Class::Input, request));
    let locations = requests.iter().map(|request| request.location).chain(std::iter::repeat(None));
    let describe = |(input, location): (&&Variable, _)| Attribute {
        name: input.name.clone(),
        ty: input.ty.innermost().clone(),
        array_length: input.ty.array_length(),
        location,
        built_in: input.interface.built_in,
    };
    Ok(users.iter().chain(&built_ins).zip(locations).map(describe).collect())
}

/// An output that is never mentioned, and has no layout qualifier, gets no location.
pub fn outputs(merged: &Merged, module: &mut Module, rules: &Rules) -> Result<Vec<FragmentOutput>> {
    let is_placed = |output: &&Variable| {
        output.interface.built_in.is_none() && (output.used || output.interface.location.is_some())
    };
    let users: Vec<_> = merged.of_class(Class::Output).filter(is_placed).collect();
    let mut requests: Vec<Request> = Vec::new();
    for output in &users {
        let explicit = output.interface.location.map(|location| (location, output.interface.index));
        let bound = rules.settings.output_bindings.iter().rfind(|(binding, ..)| binds(binding, &output.name));
        let (location, index) = explicit.or(bound.map(|&(_, location, index)| (location, index))).unzip();
        requests.push(Request {
            name: &output.name,
            count: output.ty.locations(),
            location,
            index: index.unwrap_or(0),
        });
    }
    for (index, limit) in [(0, rules.limits.draw_buffers), (1, rules.limits.dual_source_draw_buffers)] {
        Row::new("fragment output", limit).place(requests.iter_mut().filter(|request| request.index == index))?;
    }
    requests.iter().for_each(|request| record(module, Class::Output, request));
    if requests.iter().any(|request| request.index == 1) {
        // GL 3.3 §3.9.2.
        let limit = rules.limits.dual_source_draw_buffers;
        let is_beyond = |request: &Request| request.location.is_some_and(|first| first + request.count > limit);
        if let Some((output, _)) = users.iter().zip(&requests).find(|(output, at)| output.used && is_beyond(at)) {
            let name = &output.name;
            rules.object(format!("`{name}` lies beyond the {limit} draw buffers that a second source allows"))?;
        }
        stop_broadcast(module);
    }
    let describe = |(output, request): (&&Variable, &Request)| FragmentOutput {
        name: output.name.clone(),
        ty: output.ty.innermost().clone(),
        array_length: output.ty.array_length(),
        location: request.location.unwrap_or(0),
        index: request.index,
    };
    Ok(users.iter().zip(&requests).filter(|(output, _)| !output.name.starts_with("gl_")).map(describe).collect())
}

/// Beside a second source of blending, `gl_FragColor` goes to the first draw buffer alone.
fn stop_broadcast(module: &mut Module) {
    for global in &mut module.globals {
        if let Storage::Output(interface @ Interface { built_in: Some(BuiltIn::FragColor), .. }) = &mut global.storage {
            (interface.built_in, interface.location) = (None, Some(0));
        }
    }
}
