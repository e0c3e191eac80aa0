//! Environment and local parameters, and the value of anything that a program binds.

use tachylite_glsl::assembly::{PARAMETER_SLOTS, Parameter};
use tachylite_glsl::{Stage, StateUniform};

use super::stage_of;
use crate::error::index_below;
use crate::{Component, Context, Dirty, Enum, GlError, Result, Value, fixed};

/// Holds the vectors up to the last one that was set. The others are zero.
#[derive(Default)]
pub(super) struct Parameters(Vec<[f32; 4]>);

impl Parameters {
    fn get(&self, index: u32) -> [f32; 4] {
        self.0.get(index as usize).copied().unwrap_or_default()
    }

    fn query(&self, index: u32) -> Result<Value> {
        index_below("index", index, PARAMETER_SLOTS as usize)?;
        Ok(self.get(index).into())
    }

    /// Takes four numbers for each vector.
    fn set<T: Component>(&mut self, first: u32, numbers: &[T], dirty: &mut Dirty) -> Result<()> {
        let (first, vectors) = (first as usize, numbers.as_chunks::<4>().0);
        let end = first.saturating_add(vectors.len());
        if end > PARAMETER_SLOTS as usize {
            return Err(GlError::invalid_value("index", format!("there are only {PARAMETER_SLOTS} parameters")));
        }
        self.0.resize(self.0.len().max(end), [0.0; 4]);
        for (slot, vector) in self.0[first..].iter_mut().zip(vectors) {
            dirty.assign(Dirty::ASSEMBLY_PARAMETERS, slot, vector.map(|number| number.to_f64() as f32));
        }
        Ok(())
    }
}

/// The groups whose change can change a parameter's value.
pub(crate) fn dependencies(parameter: Parameter) -> Dirty {
    match parameter {
        // A constant needs only the first upload, for which every group counts as changed.
        Parameter::Environment(_) | Parameter::Local(_) | Parameter::Constant(_) => Dirty::ASSEMBLY_PARAMETERS,
        Parameter::MatrixRow { matrix, inverse, transpose, .. } => {
            fixed::dependencies(StateUniform::Matrix { matrix, inverse, transpose })
        }
        Parameter::Vector(state) => fixed::dependencies(state),
        Parameter::Gathered(gathered) => gathered.parts().map(fixed::dependencies).collect(),
    }
}

impl Context {
    pub fn set_environment_parameters<T: Component>(&mut self, target: Enum, first: u32, numbers: &[T]) -> Result<()> {
        self.assembly.target_mut(stage_of(target)?).environment.set(first, numbers, &mut self.dirty)
    }

    pub fn set_local_parameters<T: Component>(&mut self, target: Enum, first: u32, numbers: &[T]) -> Result<()> {
        self.assembly.target(stage_of(target)?).bound.contents.lock().locals.set(first, numbers, &mut self.dirty)
    }

    pub fn get_environment_parameter(&mut self, target: Enum, index: u32) -> Result<Value> {
        self.assembly.target(stage_of(target)?).environment.query(index)
    }

    pub fn get_local_parameter(&mut self, target: Enum, index: u32) -> Result<Value> {
        self.assembly.target(stage_of(target)?).bound.contents.lock().locals.query(index)
    }

    /// The value that the bound program of `stage` reads.
    pub(crate) fn assembly_parameter(&self, stage: Stage, parameter: Parameter) -> [f32; 4] {
        let target = self.assembly.target(stage);
        match parameter {
            Parameter::Environment(index) => target.environment.get(index),
            Parameter::Local(index) => target.bound.contents.lock().locals.get(index),
            Parameter::Constant(bits) => bits.map(f32::from_bits),
            Parameter::MatrixRow { matrix, inverse, transpose, row } => {
                let rows = self.state_uniform(StateUniform::Matrix { matrix, inverse, transpose: !transpose });
                rows.as_chunks().0[usize::from(row)]
            }
            Parameter::Vector(state) => self.state_uniform(state).as_chunks().0[0],
            Parameter::Gathered(gathered) => {
                let numbers = |part: StateUniform| self.state_uniform(part).into_iter().take(part.ty().rows().into());
                let mut value = [0.0, 0.0, 0.0, 1.0];
                value.iter_mut().zip(gathered.parts().flat_map(numbers)).for_each(|(slot, number)| *slot = number);
                value
            }
        }
    }
}
