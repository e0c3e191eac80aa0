//! Gives a stage's subroutines their indices, and its subroutine uniforms their locations (GL 4.1 §2.11.8).

use rustc_hash::FxHashMap;

use super::Result;
use super::calls::CallGraph;
use super::liveness::{Live, Node};
use super::locations::{Request, Row};
use super::merge::Merged;
use crate::options::Limits;
use crate::reflection::{Subroutine, SubroutineUniform, Subroutines};
use crate::shader::{Class, Role};

#[derive(Default)]
pub struct StageSubroutines {
    pub reflection: Subroutines,
    /// The index of each definition that is a subroutine.
    indices: FxHashMap<usize, u32>,
}

impl StageSubroutines {
    pub fn new(merged: &Merged, graph: &CallGraph, live: &Live, limits: &Limits) -> Result<StageSubroutines> {
        let mut subroutines = StageSubroutines::default();
        subroutines.number_functions(graph, limits)?;
        subroutines.locate_uniforms(merged, graph, live, limits)?;
        Ok(subroutines)
    }

    pub fn index(&self, definition: usize) -> u32 {
        self.indices.get(&definition).copied().unwrap_or(0)
    }

    pub fn location(&self, name: &str) -> u32 {
        self.reflection.uniforms.iter().find(|uniform| uniform.name == name).map_or(0, |uniform| uniform.location)
    }

    fn number_functions(&mut self, graph: &CallGraph, limits: &Limits) -> Result<()> {
        let (mut definitions, mut requests) = (Vec::new(), Vec::new());
        for (number, definition) in graph.definitions.iter().enumerate() {
            if let Role::Subroutine { index, .. } = definition.routine.role {
                definitions.push(number);
                requests.push(Request { name: &definition.routine.name, count: 1, location: index, index: 0 });
            }
        }
        if requests.is_empty() {
            return Ok(());
        }
        Row::new("subroutine", limits.subroutines).place(requests.iter_mut())?;
        for (definition, request) in definitions.into_iter().zip(requests) {
            let index = request.location.unwrap_or(0);
            self.indices.insert(definition, index);
            self.reflection.functions.push(Subroutine { name: request.name.into(), index });
        }
        self.reflection.functions.sort_by_key(|function| function.index);
        Ok(())
    }

    /// A uniform that is not active keeps the locations that a layout qualifier gives it.
    fn locate_uniforms(&mut self, merged: &Merged, graph: &CallGraph, live: &Live, limits: &Limits) -> Result<()> {
        let (mut uniforms, mut requests) = (Vec::new(), Vec::new());
        for (number, uniform) in
            merged.variables.iter().enumerate().filter(|(_, variable)| variable.class == Class::Subroutine)
        {
            let (is_active, location) = (live.contains(&Node::Global(number)), uniform.interface.location);
            if is_active || location.is_some() {
                uniforms.push((uniform, is_active));
                requests.push(Request { name: &uniform.name, count: uniform.ty.leaves(), location, index: 0 });
            }
        }
        if requests.is_empty() {
            return Ok(());
        }
        Row::new("subroutine uniform", limits.subroutine_uniform_locations).place(requests.iter_mut())?;
        for ((uniform, is_active), request) in uniforms.into_iter().zip(requests) {
            let location = request.location.unwrap_or(0);
            self.reflection.locations = self.reflection.locations.max(location + request.count);
            if !is_active {
                continue;
            }
            let functions = graph.subroutines(uniform.subroutine_type.as_deref().unwrap_or_default());
            let compatible: Vec<u32> = functions.iter().map(|&definition| self.index(definition)).collect();
            let (name, array_length) = (uniform.name.clone(), uniform.ty.array_length());
            self.reflection.uniforms.push(SubroutineUniform { name, array_length, location, compatible });
        }
        Ok(())
    }
}
