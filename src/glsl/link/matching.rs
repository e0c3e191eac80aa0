//! When two declarations of one name agree: within a stage, and from one stage to the next (GLSL 3.30 §4.3).

use rustc_hash::FxHashMap;

use super::merge::{Merged, size_array, unite};
use super::{Result, Rules};
use crate::builtin::variables::PER_VERTEX;
use crate::ir::{BuiltIn, Interpolation, Sampling};
use crate::shader::{Class, Field, Initializer, InterfaceBlock, PER_VERTEX_BLOCK, Variable};
use crate::types::{Stage, Type};

/// The type that two declarations share, where either may leave an array unsized.
fn common_type(first: &Type, second: &Type) -> Option<Type> {
    match (first, second) {
        (Type::Array(first, length), Type::Array(second, other)) if length == other || *length == 0 || *other == 0 => {
            Some(common_type(first, second)?.array(*length.max(other)))
        }
        _ => (first == second).then(|| first.clone()),
    }
}

/// Between stages, the members of structures may differ in precision.
fn same_but_for_precision(first: &Type, second: &Type) -> bool {
    match (first, second) {
        (Type::Array(first, length), Type::Array(second, other)) => {
            length == other && same_but_for_precision(first, second)
        }
        (Type::Struct(first), Type::Struct(second)) => {
            let mut members = first.members.iter().zip(&second.members);
            first.members.len() == second.members.len()
                && members
                    .all(|(first, second)| first.name == second.name && same_but_for_precision(&first.ty, &second.ty))
        }
        _ => first == second,
    }
}

fn differ<T: PartialEq>(first: Option<T>, second: Option<T>) -> bool {
    first.zip(second).is_some_and(|(first, second)| first != second)
}

/// Checks two declarations of one global or uniform, and returns its type.
pub fn check_same_variable(first: &Variable, second: &Variable, rules: &Rules) -> Result<Type> {
    let name = &first.name;
    let Some(ty) = common_type(&first.ty, &second.ty) else {
        return Err(format!("`{name}` is declared as both {} and {}, or with different members", first.ty, second.ty));
    };
    let (ours, theirs) = (&first.interface, &second.interface);
    let is_user = ours.built_in.is_none();
    // GLSL ES 1.00 minds a uniform's precision only where both stages use it. In a block it changes nothing.
    let precision_counts = first.block.is_none() && (!rules.is_es(100) || (first.used && second.used));
    let initializers_conflict = match (&first.initializer, &second.initializer) {
        (Initializer::None, _) | (_, Initializer::None) => false,
        (Initializer::Constant(first), Initializer::Constant(second)) => first != second,
        _ => true,
    };
    let differences = [
        (first.class != second.class, "storage qualifiers"),
        (is_user && first.block.is_some() != second.block.is_some(), "blocks"),
        (precision_counts && first.precision != second.precision, "precisions"),
        (initializers_conflict, "initializers"),
        (differ(ours.location, theirs.location) || ours.index != theirs.index, "locations"),
        (differ(first.binding, second.binding), "bindings"),
        (is_user && ours.invariant != theirs.invariant, "invariance"),
        (is_user && ours.sampling != theirs.sampling, "`centroid` or `sample` qualifiers"),
        (ours.patch != theirs.patch, "`patch` qualifiers"),
        (ours.stream != theirs.stream, "streams"),
        (first.subroutine_type != second.subroutine_type, "subroutine types"),
        (differ(ours.interpolation, theirs.interpolation), "interpolation"),
    ];
    match differences.into_iter().find(|(different, _)| *different) {
        Some((_, what)) => Err(format!("the {} `{name}` is declared with different {what}", first.class.name())),
        None => Ok(ty),
    }
}

fn same_fields(first: &InterfaceBlock, second: &InterfaceBlock, same: impl Fn(&Field, &Field) -> bool) -> bool {
    first.fields.len() == second.fields.len()
        && first
            .fields
            .iter()
            .zip(&second.fields)
            .all(|(first, second)| first.name == second.name && same(first, second))
}

/// Checks two declarations of a block in one stage, or of a uniform block anywhere.
pub fn check_same_block(first: &InterfaceBlock, second: &InterfaceBlock) -> Result<()> {
    let same_instance = match first.class {
        Class::Uniform => first.instance.is_some() == second.instance.is_some(),
        _ => first.instance == second.instance,
    };
    let same_length = first.length.is_some() == second.length.is_some()
        && !differ(first.length.filter(|&length| length > 0), second.length.filter(|&length| length > 0));
    let same_field = |first: &Field, second: &Field| {
        common_type(&first.ty, &second.ty).is_some()
            && first.interface == second.interface
            && first.row_major == second.row_major
    };
    let same_layout = first.packing == second.packing && !differ(first.binding, second.binding);
    if same_instance && same_length && same_layout && same_fields(first, second, same_field) {
        return Ok(());
    }
    Err(format!("the block `{}` is declared in two different ways", first.name))
}

pub fn check_stages(stages: &mut [Merged], rules: &Rules) -> Result<()> {
    share_uniforms(stages, rules)?;
    stages.iter().try_for_each(|merged| check_explicit_locations(merged, rules))?;
    for index in 1..stages.len() {
        let (earlier, later) = stages.split_at_mut(index);
        let (producer, consumer) = (&earlier[index - 1], &mut later[0]);
        check_blocks(producer, consumer)?;
        check_per_vertex(producer, consumer, rules)?;
        check_colors(producer, consumer, rules)?;
        check_varyings(producer, consumer, rules)?;
        if rules.is_es(100) && !producer.is_all_invariant() {
            check_built_in_invariance(producer, consumer)?;
        }
    }
    Ok(())
}

/// Makes every stage see the same declaration of each uniform.
fn share_uniforms(stages: &mut [Merged], rules: &Rules) -> Result<()> {
    let mut blocks: FxHashMap<&str, &InterfaceBlock> = FxHashMap::default();
    let mut owners: FxHashMap<String, &str> = FxHashMap::default();
    let mut shared: FxHashMap<String, Variable> = FxHashMap::default();
    for merged in stages.iter() {
        for &block in merged.blocks.iter().filter(|block| block.class == Class::Uniform) {
            check_same_block(blocks.entry(&block.name).or_insert(block), block)?;
        }
        for uniform in merged.of_class(Class::Uniform).filter(|uniform| uniform.state.is_none()) {
            if let Some((block, _)) = uniform.block {
                let block: &InterfaceBlock = merged.blocks[block];
                if *owners.entry(uniform.name.clone()).or_insert(&block.name) != block.name {
                    return Err(format!("the uniform `{}` is a member of two different blocks", uniform.name));
                }
            }
            match shared.get_mut(&uniform.name) {
                Some(first) => unite(first, uniform, rules)?,
                None => drop(shared.insert(uniform.name.clone(), uniform.clone())),
            }
        }
    }
    for variable in stages.iter_mut().flat_map(|merged| &mut merged.variables) {
        if let Some(united) = shared.get(&variable.name).filter(|_| variable.class == Class::Uniform) {
            *variable = Variable { block: variable.block, used: variable.used, ..united.clone() };
            size_array(variable, 0, None)?;
        }
    }
    Ok(())
}

/// Varyings with layout qualifiers must lie within the limit, and apart, even if unused.
fn check_explicit_locations(merged: &Merged, rules: &Rules) -> Result<()> {
    let limits = rules.limits;
    let sides = [
        (Class::Input, Stage::Vertex, limits.input_components),
        (Class::Output, Stage::Fragment, limits.output_components),
    ];
    for (class, _, components) in sides.into_iter().filter(|(_, exempt, _)| merged.stage != *exempt) {
        let mut taken = vec![false; components[merged.stage as usize] as usize / 4];
        for variable in merged.of_class(class) {
            let Some(first) = variable.interface.location else { continue };
            let count = variable.interface.vertex_type(&variable.ty).varying_locations() as usize;
            match taken.get_mut(first as usize..).and_then(|rest| rest.get_mut(..count)) {
                Some(range) if !range.contains(&true) => range.fill(true),
                _ => {
                    return Err(format!(
                        "the location of the {} `{}` is taken or out of range",
                        class.name(),
                        variable.name
                    ));
                }
            }
        }
    }
    Ok(())
}

fn check_blocks(producer: &Merged, consumer: &Merged) -> Result<()> {
    for input in consumer.blocks.iter().filter(|block| block.class == Class::Input && block.name != PER_VERTEX_BLOCK) {
        let Some(output) =
            producer.blocks.iter().find(|block| block.class == Class::Output && block.name == input.name)
        else {
            continue;
        };
        if !same_fields(output, input, |_, _| true) {
            return Err(format!("the block `{}` has different members in two stages", input.name));
        }
    }
    Ok(())
}

/// Stages that both use `gl_PerVertex` redeclare it alike, as a separable program's must (GLSL 4.10 §7.1).
fn check_per_vertex(producer: &Merged, consumer: &Merged, rules: &Rules) -> Result<()> {
    let is_per_vertex = |block: &InterfaceBlock, class| block.name == PER_VERTEX_BLOCK && block.class == class;
    let output = producer.blocks.iter().find(|block| is_per_vertex(block, Class::Output) && block.declared);
    let Some(input) = consumer.blocks.iter().find(|block| is_per_vertex(block, Class::Input)) else { return Ok(()) };
    let agree = match output {
        Some(output) => input.declared && same_fields(output, input, |_, _| true),
        None if input.declared => {
            !producer.of_class(Class::Output).any(|output| output.used && PER_VERTEX.contains(&&*output.name))
        }
        None => !rules.settings.separable,
    };
    if agree {
        Ok(())
    } else {
        rules.object(format!("the {} and {} shaders must redeclare gl_PerVertex alike", producer.stage, consumer.stage))
    }
}

/// A colour that is read has the interpolation of the front and back colours behind it (GLSL 1.30 §4.3.7).
fn check_colors(producer: &Merged, consumer: &Merged, rules: &Rules) -> Result<()> {
    use BuiltIn::{BackColor, BackSecondaryColor, Color, FrontColor, FrontSecondaryColor, SecondaryColor};
    for (input, output) in [
        (Color, FrontColor),
        (Color, BackColor),
        (SecondaryColor, FrontSecondaryColor),
        (SecondaryColor, BackSecondaryColor),
    ] {
        if let Some(input) = consumer.built_in(Class::Input, input).filter(|input| input.used)
            && let Some(output) = producer.built_in(Class::Output, output).filter(|output| output.written)
            && input.interface.interpolation != output.interface.interpolation
        {
            rules.object(format!("`{}` and `{}` have different interpolation qualifiers", output.name, input.name))?;
        }
    }
    Ok(())
}

fn check_varyings(producer: &Merged, consumer: &mut Merged, rules: &Rules) -> Result<()> {
    let outputs: FxHashMap<&str, &Variable> =
        producer.of_class(Class::Output).map(|output| (&*output.name, output)).collect();
    let stage = consumer.stage;
    for input in consumer.variables.iter_mut().filter(|input| input.class == Class::Input) {
        if input.interface.built_in.is_some() {
            continue;
        }
        let output = match input.interface.location {
            Some(location) => {
                producer.of_class(Class::Output).find(|output| output.interface.location == Some(location))
            }
            None => outputs.get(&*input.name).copied(),
        };
        match output {
            Some(output) => {
                check_pair(output, input, stage, rules)?;
                let invariance_counts = !rules.is_es(300) && !producer.is_all_invariant();
                if invariance_counts && output.interface.invariant != input.interface.invariant {
                    rules.object(format!("`{}` is invariant in only one of two stages", input.name))?;
                }
                // From here on, the two are paired by name as well as by location.
                input.name.clone_from(&output.name);
                input.interface.location = output.interface.location;
            }
            None if input.used => {
                rules.object(format!(
                    "the {stage} shader reads `{}`, which the {} shader lacks",
                    input.name, producer.stage
                ))?;
            }
            None => {}
        }
    }
    Ok(())
}

fn check_pair(output: &Variable, input: &Variable, stage: Stage, rules: &Rules) -> Result<()> {
    let (ours, theirs) = (&output.interface, &input.interface);
    let (name, written, read) = (&input.name, ours.vertex_type(&output.ty), theirs.vertex_type(&input.ty));
    if ours.patch != theirs.patch {
        return Err(format!("`{name}` is `patch` in only one of two stages"));
    }
    if !same_but_for_precision(written, read) {
        return Err(format!("`{name}` is written as a {written}, and the {stage} shader reads it as a {read}"));
    }
    if ours.stream != 0 && input.used {
        return Err(format!("`{name}` is in vertex stream {}, which the {stage} shader cannot read", ours.stream));
    }
    if ours.interpolation.unwrap_or(Interpolation::Smooth) != theirs.interpolation.unwrap_or(Interpolation::Smooth) {
        rules.object(format!("`{name}` has different interpolation qualifiers in two stages"))?;
    }
    if (ours.sampling == Sampling::Sample) != (theirs.sampling == Sampling::Sample) {
        rules.object(format!("`{name}` is `sample` in only one of two stages"))?;
    }
    if input.used && !output.written && !rules.version.es && rules.version.number <= 120 {
        rules.object(format!("the {stage} shader reads `{name}`, which is never written"))?;
    }
    Ok(())
}

/// GLSL ES 1.00 §4.6.4.
fn check_built_in_invariance(vertex: &Merged, fragment: &Merged) -> Result<()> {
    let invariant = |variable: &&Variable| variable.interface.invariant;
    for (input, output) in [(BuiltIn::FragCoord, BuiltIn::Position), (BuiltIn::PointCoord, BuiltIn::PointSize)] {
        if let Some(input) = fragment.built_in(Class::Input, input).filter(invariant)
            && vertex.built_in(Class::Output, output).filter(invariant).is_none()
        {
            return Err(format!("`{}` is invariant, but the vertex output behind it is not", input.name));
        }
    }
    Ok(())
}
