//! The call graph of a stage: finds each function's definition, and refuses recursion.

use rustc_hash::FxHashMap;

use super::Result;
use crate::bounds;
use crate::ir::{Function, FunctionId};
use crate::shader::{Routine, Shader};
use crate::types::Stage;

/// A defined function. They are numbered across all shaders of the stage.
pub struct Definition<'s> {
    pub shader: usize,
    pub routine: &'s Routine,
    pub function: &'s Function,
    /// The length of the longest chain of calls that starts here.
    pub height: u32,
}

pub struct CallGraph<'s> {
    pub definitions: Vec<Definition<'s>>,
    /// For each shader, the definition of each of its routines, if there is one.
    resolved: Vec<Vec<Option<usize>>>,
    pub main: usize,
}

impl<'s> CallGraph<'s> {
    pub fn new(stage: Stage, shaders: &[&'s Shader]) -> Result<CallGraph<'s>> {
        let mut definitions: Vec<Definition> = Vec::new();
        let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (index, shader) in shaders.iter().enumerate() {
            for routine in &shader.routines {
                let Some(function) = &routine.definition else { continue };
                let overloads = by_name.entry(&routine.name).or_default();
                if !routine.name.is_empty()
                    && overloads.iter().any(|&other| definitions[other].routine.takes_same_types(routine))
                {
                    return Err(format!("the function `{}` is defined in two {stage} shaders", routine.name));
                }
                overloads.push(definitions.len());
                definitions.push(Definition { shader: index, routine, function, height: 0 });
            }
        }
        let resolve = |routine: &Routine| {
            let fits = |defined: &Routine| {
                let directions =
                    defined.parameters.iter().zip(&routine.parameters).all(|(a, b)| a.direction == b.direction);
                defined.takes_same_types(routine) && defined.result == routine.result && directions
            };
            by_name.get(&*routine.name)?.iter().copied().find(|&index| fits(definitions[index].routine))
        };
        let resolved = shaders.iter().map(|shader| shader.routines.iter().map(resolve).collect()).collect();
        let main =
            by_name.get("main").map(|overloads| overloads[0]).ok_or(format!("the {stage} shader has no `main`"))?;
        let mut graph = CallGraph { definitions, resolved, main };
        graph.measure_heights()?;
        if shaders[0].version.es {
            graph.check_all_defined(shaders)?;
        }
        Ok(graph)
    }

    pub fn callee(&self, shader: usize, function: FunctionId) -> Option<usize> {
        self.resolved[shader][function.0]
    }

    /// The routines that initialize globals.
    pub fn initializers(&self) -> impl Iterator<Item = usize> {
        (0..self.definitions.len()).filter(|&index| self.definitions[index].routine.name.is_empty())
    }

    /// In ES, even a function that `main` never reaches must have its callees.
    fn check_all_defined(&self, shaders: &[&Shader]) -> Result<()> {
        for Definition { shader, routine, .. } in &self.definitions {
            if let Some(callee) = routine.callees.iter().find(|&&callee| self.callee(*shader, callee).is_none()) {
                return Err(format!(
                    "the function `{}` is called, but not defined",
                    shaders[*shader].routines[callee.0].name
                ));
            }
        }
        Ok(())
    }

    /// Works up from the functions that call nothing. Whatever is left over takes part in recursion.
    fn measure_heights(&mut self) -> Result<()> {
        let mut callers = vec![Vec::new(); self.definitions.len()];
        let mut waiting = vec![0usize; self.definitions.len()];
        for (caller, definition) in self.definitions.iter().enumerate() {
            for callee in definition.routine.callees.iter().filter_map(|&callee| self.callee(definition.shader, callee))
            {
                callers[callee].push(caller);
                waiting[caller] += 1;
            }
        }
        let mut ready: Vec<usize> = (0..waiting.len()).filter(|&index| waiting[index] == 0).collect();
        while let Some(callee) = ready.pop() {
            let height = self.definitions[callee].height + 1;
            if height > bounds::CALL_DEPTH {
                return Err(format!("function calls nest more than {} deep", bounds::CALL_DEPTH));
            }
            for &caller in &callers[callee] {
                self.definitions[caller].height = self.definitions[caller].height.max(height);
                waiting[caller] -= 1;
                ready.extend((waiting[caller] == 0).then_some(caller));
            }
        }
        match waiting.iter().position(|&count| count > 0) {
            Some(index) => Err(format!("the function `{}` leads to recursion", self.definitions[index].routine.name)),
            None => Ok(()),
        }
    }
}
