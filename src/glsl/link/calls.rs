//! The call graph of a stage: finds each function's definition, and refuses recursion.

use rustc_hash::FxHashMap;

use super::Result;
use crate::bounds;
use crate::ir::{Function, FunctionId};
use crate::shader::{Role, Routine, Shader};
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
    /// The definitions of each subroutine type.
    subroutines: FxHashMap<&'s str, Vec<usize>>,
    shaders: Vec<&'s Shader>,
    pub main: usize,
}

fn subroutines_by_type<'s>(
    definitions: &[Definition<'s>],
    by_name: &FxHashMap<&str, Vec<usize>>,
    shaders: &[&Shader],
) -> Result<FxHashMap<&'s str, Vec<usize>>> {
    let mut subroutines: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let (mut count, limit) = (0, shaders[0].limits.subroutines);
    for (index, Definition { routine, .. }) in definitions.iter().enumerate() {
        let Role::Subroutine { types, .. } = &routine.role else { continue };
        if by_name[&*routine.name].len() > 1 {
            return Err(format!("the subroutine `{}` cannot be overloaded", routine.name));
        }
        count += 1;
        if count > limit {
            return Err(format!("a stage may have at most {limit} subroutines"));
        }
        types.iter().for_each(|name| subroutines.entry(name).or_default().push(index));
    }
    let routines = shaders.iter().flat_map(|shader| &shader.routines);
    for declared in routines.filter(|routine| routine.role == Role::SubroutineType) {
        let mut functions = subroutines.get(&*declared.name).into_iter().flatten();
        if by_name.contains_key(&*declared.name)
            || functions.any(|&index| !definitions[index].routine.is_called_like(declared))
        {
            return Err(format!("the subroutine type `{}` is declared in two different ways", declared.name));
        }
    }
    Ok(subroutines)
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
        let subroutines = subroutines_by_type(&definitions, &by_name, shaders)?;
        let resolve = |routine: &Routine| {
            let overloads = by_name.get(&*routine.name).filter(|_| routine.role != Role::SubroutineType)?;
            overloads.iter().copied().find(|&index| definitions[index].routine.is_called_like(routine))
        };
        let resolved = shaders.iter().map(|shader| shader.routines.iter().map(resolve).collect()).collect();
        let main =
            by_name.get("main").map(|overloads| overloads[0]).ok_or(format!("the {stage} shader has no `main`"))?;
        let mut graph = CallGraph { definitions, resolved, subroutines, shaders: shaders.to_vec(), main };
        graph.measure_heights()?;
        if shaders[0].version.es {
            graph.check_all_defined(shaders)?;
        }
        Ok(graph)
    }

    /// The definitions that a call may go to: one or none, unless it goes through a subroutine uniform.
    pub fn callees(&self, shader: usize, function: FunctionId) -> &[usize] {
        let routine = &self.shaders[shader].routines[function.0];
        match routine.role {
            Role::SubroutineType => self.subroutines(&routine.name),
            _ => self.resolved[shader][function.0].as_slice(),
        }
    }

    pub fn subroutines(&self, type_name: &str) -> &[usize] {
        self.subroutines.get(type_name).map_or(&[], Vec::as_slice)
    }

    /// The routines that initialize globals.
    pub fn initializers(&self) -> impl Iterator<Item = usize> {
        (0..self.definitions.len()).filter(|&index| self.definitions[index].routine.name.is_empty())
    }

    /// In ES, even a function that `main` never reaches must have its callees.
    fn check_all_defined(&self, shaders: &[&Shader]) -> Result<()> {
        for Definition { shader, routine, .. } in &self.definitions {
            if let Some(callee) = routine.callees.iter().find(|&&callee| self.callees(*shader, callee).is_empty()) {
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
            for &callee in definition.routine.callees.iter().flat_map(|&callee| self.callees(definition.shader, callee))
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
