//! Unites the shaders of one stage: globals of one name become one, and unsized arrays get their sizes.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::layout::stage_layout;
use super::matching::{check_same_block, check_same_variable};
use super::{Result, Rules};
use crate::bounds;
use crate::builtin::variables::{self, PER_VERTEX};
use crate::ir::{BuiltIn, StageLayout};
use crate::shader::{Class, Initializer, InterfaceBlock, PER_VERTEX_BLOCK, Shader, Variable, color_output_conflict};
use crate::types::{Stage, Type};

pub struct Merged<'s> {
    pub stage: Stage,
    pub shaders: Vec<&'s Shader>,
    /// Their `block` indexes `blocks` here.
    pub variables: Vec<Variable>,
    pub blocks: Vec<&'s InterfaceBlock>,
    /// For each shader, where each of its variables is in `variables`.
    pub variable_indices: Vec<Vec<usize>>,
    pub layout: StageLayout,
}

impl<'s> Merged<'s> {
    pub fn new(stage: Stage, shaders: Vec<&'s Shader>, rules: &Rules) -> Result<Merged<'s>> {
        let layout = stage_layout(stage, &shaders, rules.limits)?;
        let mut merged = Merged {
            stage,
            shaders: shaders.clone(),
            variables: Vec::new(),
            blocks: Vec::new(),
            variable_indices: Vec::new(),
            layout,
        };
        let mut by_name = FxHashMap::default();
        for shader in shaders {
            let blocks = shader.blocks.iter().map(|block| merged.add_block(block)).collect::<Result<Vec<_>>>()?;
            let mut indices = Vec::with_capacity(shader.variables.len());
            for variable in &shader.variables {
                // Built-in names, and those of blocks, can be in several interfaces at once.
                let interface =
                    (variable.interface.built_in.is_some() || variable.name.contains('.')).then_some(variable.class);
                indices.push(match by_name.entry((variable.name.as_str(), interface)) {
                    Entry::Occupied(entry) => {
                        unite(&mut merged.variables[*entry.get()], variable, rules)?;
                        *entry.get()
                    }
                    Entry::Vacant(entry) => {
                        let block = variable.block.map(|(block, field)| (blocks[block], field));
                        merged.variables.push(Variable { block, ..variable.clone() });
                        *entry.insert(merged.variables.len() - 1)
                    }
                });
            }
            merged.variable_indices.push(indices);
        }
        merged.declare_recorded_built_ins(rules);
        merged.size_arrays()?;
        merged.number_varyings();
        merged.check_outputs(rules)?;
        Ok(merged)
    }

    fn add_block(&mut self, block: &'s InterfaceBlock) -> Result<usize> {
        match self.blocks.iter().position(|known| known.name == block.name && known.class == block.class) {
            Some(index) => check_same_block(self.blocks[index], block).map(|()| index),
            None => {
                self.blocks.push(block);
                Ok(self.blocks.len() - 1)
            }
        }
    }

    /// Transform feedback may name a built-in output that no shader mentions.
    fn declare_recorded_built_ins(&mut self, rules: &Rules) {
        for name in &rules.settings.feedback_varyings {
            let output = variables::find(name, self.stage, &self.shaders[0].language, rules.limits).filter(|output| {
                output.class == Class::Output && self.of_class(Class::Output).all(|known| known.name != *name)
            });
            self.variables.extend(output);
        }
    }

    fn number_varyings(&mut self) {
        for class in [Class::Input, Class::Output] {
            let users = self.variables.iter_mut().filter(|it| it.class == class && it.interface.built_in.is_none());
            for (ordinal, Variable { interface, .. }) in (0..).zip(users) {
                interface.ordinal = interface.location.is_none().then_some(ordinal);
            }
        }
    }

    pub fn is_all_invariant(&self) -> bool {
        self.shaders.iter().any(|shader| shader.all_invariant)
    }

    pub fn of_class(&self, class: Class) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.class == class)
    }

    pub fn built_in(&self, class: Class, built_in: BuiltIn) -> Option<&Variable> {
        self.of_class(class).find(|variable| variable.interface.built_in == Some(built_in))
    }

    /// The members of an unsized array of blocks are separate arrays, which must all get one length.
    fn block_lengths(&self) -> Vec<u32> {
        let mut lengths = vec![0; self.blocks.len()];
        for variable in &self.variables {
            if let Some((block, _)) = variable.block.filter(|&(block, _)| self.blocks[block].length.is_some()) {
                lengths[block] = lengths[block].max(variable.used_lengths[0]);
            }
        }
        lengths
    }

    fn size_arrays(&mut self) -> Result<()> {
        let block_lengths = self.block_lengths();
        let vertices = self.layout.geometry.map(|layout| layout.input.vertices()).or(self.layout.patch_vertices);
        // Uniforms wait until every stage has had its say.
        for variable in self.variables.iter_mut().filter(|variable| variable.class != Class::Uniform) {
            let at_least = variable.block.map_or(0, |(block, _)| block_lengths[block]);
            // The inputs of tessellation stages already have their length.
            let follows_layout =
                variable.interface.per_vertex && (self.stage == Stage::Geometry || variable.class == Class::Output);
            size_array(variable, at_least, vertices.filter(|_| follows_layout))?;
        }
        Ok(())
    }

    fn check_outputs(&self, rules: &Rules) -> Result<()> {
        let writes = |built_in| self.built_in(Class::Output, built_in).is_some_and(|output| output.written);
        if writes(BuiltIn::ClipVertex) && writes(BuiltIn::ClipDistance) {
            return Err(format!("the {} shader writes both `gl_ClipVertex` and `gl_ClipDistance`", self.stage));
        }
        let needs_position = self.stage == Stage::Vertex && !rules.version.es && rules.version.number < 140;
        if needs_position && !writes(BuiltIn::Position) {
            rules.object("the vertex shader does not write `gl_Position`".into())?;
        }
        self.check_per_vertex_redeclarations()?;
        color_output_conflict(self.of_class(Class::Output))
            .filter(|_| self.stage == Stage::Fragment)
            .map_or(Ok(()), Err)
    }

    /// If one shader redeclares the output `gl_PerVertex`, all that use its members must (GLSL 4.10 §7.1).
    fn check_per_vertex_redeclarations(&self) -> Result<()> {
        let is_redeclaration =
            |block: &InterfaceBlock| block.name == PER_VERTEX_BLOCK && block.class == Class::Output && block.declared;
        let uses_default = |variable: &Variable| {
            variable.used && variable.block.is_none() && PER_VERTEX.contains(&variable.name.as_str())
        };
        if self.blocks.iter().any(|block| is_redeclaration(block))
            && self.shaders.iter().any(|shader| shader.variables.iter().any(uses_default))
        {
            return Err(format!("only some of the {} shaders redeclare gl_PerVertex", self.stage));
        }
        Ok(())
    }
}

/// Sizes an array by its highest index, or a per-vertex one by its `vertices`.
pub fn size_array(variable: &mut Variable, at_least: u32, vertices: Option<u32>) -> Result<()> {
    let Type::Array(element, length) = &variable.ty else { return Ok(()) };
    let [outer, inner] = variable.used_lengths;
    let length = if *length == 0 { vertices.unwrap_or(outer.max(at_least).max(1)) } else { *length };
    if outer > length {
        return Err(format!("`{}` has {length} elements, but is indexed with {}", variable.name, outer - 1));
    }
    if let Some(vertices) = vertices.filter(|&vertices| vertices != length) {
        return Err(format!("`{}` has {length} elements, but the layout gives {vertices} vertices", variable.name));
    }
    variable.ty = match &**element {
        Type::Array(innermost, 0) => Type::Array(innermost.clone(), inner.max(1)).array(length),
        Type::Array(_, declared) if inner > *declared => {
            return Err(format!("`{}` has {declared} elements, but is indexed with {}", variable.name, inner - 1));
        }
        _ => Type::Array(element.clone(), length),
    };
    if variable.ty.components() > bounds::COMPONENTS {
        return Err(format!("the array `{}` is too large", variable.name));
    }
    Ok(())
}

/// Adds a second declaration of a variable to the first.
pub fn unite(first: &mut Variable, second: &Variable, rules: &Rules) -> Result<()> {
    first.ty = check_same_variable(first, second, rules)?;
    first.used |= second.used;
    first.written |= second.written;
    first.used_lengths = [0, 1].map(|dimension| first.used_lengths[dimension].max(second.used_lengths[dimension]));
    first.binding = first.binding.or(second.binding);
    first.interface.location = first.interface.location.or(second.interface.location);
    first.interface.interpolation = first.interface.interpolation.or(second.interface.interpolation);
    first.interface.invariant |= second.interface.invariant;
    if first.initializer == Initializer::None {
        first.initializer = second.initializer.clone();
    }
    Ok(())
}
