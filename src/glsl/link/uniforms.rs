//! The program's active uniforms and uniform blocks, and the limits on them.
//!
//! When any part of a uniform is read, all of it is active, as applications expect. `Uniform::stages` tells which
//! parts are really read.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::merge::Merged;
use super::{Result, Rules, std140};
use crate::bounds;
use crate::ir::{Module, Storage, UniformSource};
use crate::reflection::{BlockMember, Reflection, Uniform, UniformBlock};
use crate::shader::{Class, Initializer, InterfaceBlock, Packing, Variable};
use crate::types::{Stage, Stages, Type};

#[derive(Default)]
pub struct Uniforms {
    reflection: Reflection,
    /// Where each active variable's leaves start, in `uniforms` or `state_uniforms`.
    first_leaves: FxHashMap<String, usize>,
    /// The first element of each active block, and the offsets of its fields.
    first_blocks: FxHashMap<String, (usize, Vec<u32>)>,
    block_bindings: FxHashMap<String, u32>,
    /// The locations that layout qualifiers give, by the name of each variable.
    explicit_locations: Vec<(String, Range<u32>)>,
}

/// Where a leaf lies in its variable.
struct Leaf<'t> {
    name: String,
    ty: &'t Type,
    /// In the standard layout.
    offset: u32,
}

/// Lists the scalars, vectors, matrices and samplers in `leaf`. An array of them is one leaf, unless `per_element`.
fn flatten<'t>(leaf: Leaf<'t>, row_major: bool, per_element: bool, leaves: &mut Vec<Leaf<'t>>) {
    let Leaf { name, ty, offset } = &leaf;
    match ty {
        Type::Struct(definition) => {
            for (member, within) in definition.members.iter().zip(std140::member_offsets(ty, row_major)) {
                let part = Leaf { name: format!("{name}.{}", member.name), ty: &member.ty, offset: offset + within };
                flatten(part, row_major, per_element, leaves);
            }
        }
        Type::Array(element, length) if per_element || matches!(**element, Type::Struct(_)) => {
            let stride = std140::stride(element, row_major);
            for index in 0..*length {
                let part = Leaf { name: format!("{name}[{index}]"), ty: element, offset: offset + index * stride };
                flatten(part, row_major, per_element, leaves);
            }
        }
        _ => leaves.push(leaf),
    }
}

fn describe(leaf: &Leaf) -> Uniform {
    Uniform {
        name: leaf.name.clone(),
        ty: leaf.ty.innermost().clone(),
        array_length: leaf.ty.array_length(),
        initial: Vec::new(),
        location: None,
        block: None,
        stages: Stages::default(),
    }
}

/// The leaves of a uniform outside blocks, with their locations and initial values.
fn describe_variable(variable: &Variable) -> Vec<Uniform> {
    let mut leaves = Vec::new();
    flatten(
        Leaf { name: variable.name.clone(), ty: &variable.ty, offset: 0 },
        false,
        variable.state.is_some(),
        &mut leaves,
    );
    let mut initial = match &variable.initializer {
        Initializer::Constant(value) => value.as_constant().unwrap_or_default().iter(),
        _ => [].iter(),
    };
    let (mut location, mut binding) = (variable.interface.location, variable.binding);
    let with_values = |leaf: &Leaf| {
        let count = leaf.ty.leaves();
        let mut uniform = Uniform { location, ..describe(leaf) };
        location = location.map(|first| first + count);
        uniform.initial =
            initial.by_ref().take(leaf.ty.components() as usize).flat_map(|value| value.to_words()).collect();
        if let Some(first) = binding.as_mut().filter(|_| leaf.ty.contains_sampler()) {
            uniform.initial = (*first..*first + count).collect();
            *first += count;
        }
        uniform
    };
    leaves.iter().map(with_values).collect()
}

impl Uniforms {
    /// Starts with what is active whether it is read or not: most blocks, and uniforms with initializers.
    pub fn new(stages: &[Merged], rules: &Rules) -> Result<Uniforms> {
        let mut uniforms = Uniforms { explicit_locations: explicit_locations(stages, rules)?, ..Uniforms::default() };
        let is_huge = |uniform: &&Variable| {
            matches!(uniform.ty.innermost(), Type::Struct(_)) && uniform.ty.leaves() > bounds::UNIFORM_LEAVES
        };
        if let Some(uniform) = stages.iter().flat_map(|merged| merged.of_class(Class::Uniform)).find(is_huge) {
            return Err(format!("the uniform `{}` has more than {} parts", uniform.name, bounds::UNIFORM_LEAVES));
        }
        let blocks = || {
            let of_stage = stages.iter().flat_map(|merged| merged.blocks.iter().map(|block| (merged.stage, *block)));
            of_stage.filter(|(_, block)| block.class == Class::Uniform)
        };
        for shader in stages.iter().flat_map(|merged| &merged.shaders) {
            let bound = shader.blocks.iter().filter_map(|block| Some((block.name.clone(), block.binding?)));
            uniforms.block_bindings.extend(bound);
        }
        for (_, block) in blocks() {
            let (limit, combined) = (rules.limits.uniform_block_size, rules.limits.combined_uniform_blocks);
            if field_offsets(block).1 > limit {
                return Err(format!("the uniform block `{}` is larger than {limit} bytes", block.name));
            }
            if block.length.is_some_and(|length| length > combined) {
                return Err(format!("the array `{}` has more than {combined} uniform blocks", block.name));
            }
        }
        for (stage, block) in blocks().filter(|(_, block)| block.packing != Packing::Packed) {
            let first = uniforms.activate_block(block);
            let elements = &mut uniforms.reflection.blocks[first..][..block.length.unwrap_or(1) as usize];
            elements.iter_mut().for_each(|element| element.stages.insert(stage));
        }
        let all =
            stages.iter().flat_map(|merged| merged.of_class(Class::Uniform).map(|uniform| (merged.stage, uniform)));
        for (stage, uniform) in all.filter(|(_, uniform)| uniform.initializer != Initializer::None) {
            uniforms.sources(uniform, &[], stage);
        }
        Ok(uniforms)
    }

    /// The sources of the leaves that lie at `offsets` among those of `variable`.
    pub fn sources(&mut self, variable: &Variable, offsets: &[u32], stage: Stage) -> Vec<UniformSource> {
        let list =
            if variable.state.is_some() { &mut self.reflection.state_uniforms } else { &mut self.reflection.uniforms };
        let first = *self.first_leaves.entry(variable.name.clone()).or_insert_with(|| {
            let first = list.len();
            list.extend(describe_variable(variable));
            first
        });
        let source = |&offset: &u32| {
            list[first + offset as usize].stages.insert(stage);
            match &variable.state {
                Some(values) => UniformSource::State(values[offset as usize]),
                None => UniformSource::User(first + offset as usize),
            }
        };
        offsets.iter().map(source).collect()
    }

    /// Returns the index and size of one element of a block, and the offset of a field in it.
    pub fn use_block(
        &mut self,
        block: &InterfaceBlock,
        element: usize,
        field: usize,
        stage: Stage,
    ) -> (usize, u32, u32) {
        let index = self.activate_block(block) + element;
        let described = &mut self.reflection.blocks[index];
        described.stages.insert(stage);
        (index, described.size, self.first_blocks[&block.name].1[field])
    }

    /// Returns the index of the block's first element.
    fn activate_block(&mut self, block: &InterfaceBlock) -> usize {
        if let Some(&(first, _)) = self.first_blocks.get(&block.name) {
            return first;
        }
        let Reflection { uniforms, blocks, .. } = &mut self.reflection;
        let (first, first_uniform) = (blocks.len(), uniforms.len());
        let (offsets, size) = field_offsets(block);
        for (field, &offset) in block.fields.iter().zip(&offsets) {
            let name =
                if block.instance.is_some() { format!("{}.{}", block.name, field.name) } else { field.name.clone() };
            let mut leaves = Vec::new();
            flatten(Leaf { name, ty: &field.ty, offset }, field.row_major, false, &mut leaves);
            uniforms.extend(leaves.iter().map(|leaf| {
                let is_matrix = leaf.ty.innermost().columns() > 1;
                let member = BlockMember {
                    block: first,
                    offset: leaf.offset,
                    array_stride: leaf
                        .ty
                        .array_length()
                        .map_or(0, |_| std140::stride(leaf.ty.innermost(), field.row_major)),
                    matrix_stride: if is_matrix {
                        std140::matrix_stride(leaf.ty.innermost(), field.row_major)
                    } else {
                        0
                    },
                    row_major: is_matrix && field.row_major,
                };
                Uniform { block: Some(member), ..describe(leaf) }
            }));
        }
        blocks.extend((0..block.length.unwrap_or(1)).map(|element| UniformBlock {
            name: if block.length.is_some() { format!("{}[{element}]", block.name) } else { block.name.clone() },
            size,
            binding: self.block_bindings.get(&block.name).map_or(0, |first| first + element),
            uniforms: (first_uniform..uniforms.len()).collect(),
            stages: Stages::default(),
        }));
        self.first_blocks.insert(block.name.clone(), (first, offsets));
        first
    }

    pub fn finish(self, modules: &[Module], rules: &Rules) -> Result<Reflection> {
        let mut reflection = self.reflection;
        let inactive = self.explicit_locations.into_iter().filter(|(name, _)| !self.first_leaves.contains_key(name));
        reflection.inactive_locations = inactive.map(|(_, range)| range).collect();
        reflection.state_uniforms.retain(|uniform| uniform.stages != Stages::default());
        for block in &reflection.blocks {
            for stage in Stage::ALL.into_iter().filter(|&stage| block.stages.contains(stage)) {
                block.uniforms.iter().for_each(|&index| reflection.uniforms[index].stages.insert(stage));
            }
        }
        check_limits(&reflection, modules, rules)?;
        Ok(reflection)
    }
}

fn field_offsets(block: &InterfaceBlock) -> (Vec<u32>, u32) {
    std140::offsets(block.fields.iter().map(|field| (&field.ty, field.row_major)))
}

/// Checks the locations that layout qualifiers give, and lists them.
fn explicit_locations(stages: &[Merged], rules: &Rules) -> Result<Vec<(String, Range<u32>)>> {
    let uniforms = stages.iter().flat_map(|merged| merged.of_class(Class::Uniform));
    let locate = |uniform: &Variable| {
        uniform.interface.location.map(|first| (uniform.name.clone(), first..first + uniform.ty.leaves()))
    };
    let mut located: Vec<_> = uniforms.filter_map(locate).collect();
    located.sort_by_key(|(_, range)| range.start);
    located.dedup();
    let mut next_free = 0;
    for (name, range) in &located {
        if range.start < next_free || range.end > rules.limits.uniform_locations {
            return Err(format!("location {} of the uniform `{name}` is taken or out of range", range.start));
        }
        next_free = range.end;
    }
    Ok(located)
}

fn within(used: u64, limit: u32, user: &str, what: &str) -> Result<()> {
    if used > limit.into() { Err(format!("the {user} uses {used} {what}, and the limit is {limit}")) } else { Ok(()) }
}

fn check_limits(reflection: &Reflection, modules: &[Module], rules: &Rules) -> Result<()> {
    let limits = rules.limits;
    let elements = |uniform: &Uniform| u64::from(uniform.array_length.unwrap_or(1));
    let (mut all_samplers, mut all_blocks) = (0, 0);
    for module in modules {
        let sources = module.globals.iter().filter_map(|global| match &global.storage {
            Storage::Uniform(sources) => Some(sources),
            _ => None,
        });
        let (mut components, mut samplers) = (0, 0);
        for source in sources.flatten().collect::<FxHashSet<_>>() {
            let UniformSource::User(index) = source else { continue };
            let uniform = &reflection.uniforms[*index];
            match uniform.ty {
                Type::Sampler(_) => samplers += elements(uniform),
                _ => components += elements(uniform) * u64::from(uniform.ty.words()),
            }
        }
        let blocks = reflection.blocks.iter().filter(|block| block.stages.contains(module.stage)).count() as u64;
        let (user, stage) = (format!("{} shader", module.stage), module.stage as usize);
        within(components, limits.uniform_components[stage], &user, "uniform components")?;
        within(samplers, limits.texture_image_units[stage], &user, "samplers")?;
        within(blocks, limits.uniform_blocks[stage], &user, "uniform blocks")?;
        all_samplers += samplers;
        all_blocks += blocks;
    }
    within(all_samplers, limits.combined_texture_image_units, "program", "samplers")?;
    within(all_blocks, limits.combined_uniform_blocks, "program", "uniform blocks")?;
    if reflection.inactive_locations.is_empty() && reflection.uniforms.iter().all(|uniform| uniform.location.is_none())
    {
        return Ok(());
    }
    // Locations can run out only where the shaders take charge of some.
    let active: u64 = reflection.uniforms.iter().filter(|uniform| uniform.block.is_none()).map(elements).sum();
    let inactive: u64 = reflection.inactive_locations.iter().map(|range| range.len() as u64).sum();
    within(active + inactive, limits.uniform_locations, "program", "uniform locations")
}
