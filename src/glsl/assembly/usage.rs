//! Counts the resources that a program uses, and checks what can be checked only once all of it is read
//! (ARB_vertex_program §2.14.3.7, ARB_fragment_program §3.11.3.6).

use std::collections::HashSet;

use super::parameter::Parameter;
use super::program::{FogMode, Instruction, Opcode, Program, Source, Target};
use crate::options::Limits;
use crate::types::Stage;

/// What a program uses, or may use, of each resource.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub instructions: u32,
    pub alu_instructions: u32,
    pub texture_instructions: u32,
    pub texture_indirections: u32,
    pub temporaries: u32,
    pub parameters: u32,
    pub attributes: u32,
    pub address_registers: u32,
}

impl Usage {
    pub fn limits(stage: Stage, limits: &Limits) -> Usage {
        const INSTRUCTIONS: u32 = 16384;
        let is_vertex = stage == Stage::Vertex;
        let fragment_instructions = if is_vertex { 0 } else { INSTRUCTIONS };
        Usage {
            instructions: INSTRUCTIONS,
            alu_instructions: fragment_instructions,
            texture_instructions: fragment_instructions,
            texture_indirections: fragment_instructions,
            temporaries: 4096,
            parameters: limits.uniform_components[stage as usize] / 4,
            attributes: 16,
            address_registers: if is_vertex { 4 } else { 0 },
        }
    }
}

pub(super) fn check(program: &Program, limits: &Limits) -> Result<Usage, String> {
    let mut usage = Usage {
        instructions: program.instructions.len() as u32,
        temporaries: program.temporaries as u32,
        parameters: count_parameters(program)?,
        attributes: program.attributes.len() as u32,
        address_registers: program.addresses as u32,
        ..Usage::default()
    };
    if program.stage == Stage::Fragment {
        usage.texture_instructions = program.instructions.iter().filter(|it| is_texture(it)).count() as u32;
        usage.alu_instructions = usage.instructions - usage.texture_instructions;
        usage.texture_indirections = count_indirections(program);
    }
    // Options take their share of the limits.
    let fog = u32::from(program.options.fog.is_some());
    let added_instructions = match program.options.fog {
        Some(FogMode::Linear) => 2,
        Some(FogMode::Exponential) => 3,
        Some(FogMode::SquaredExponential) => 4,
        None => 4 * u32::from(program.options.position_invariant),
    };
    let limits = Usage::limits(program.stage, limits);
    let checks = [
        ("instructions", usage.instructions, limits.instructions - added_instructions),
        ("temporaries", usage.temporaries, limits.temporaries - fog),
        ("parameters", usage.parameters, limits.parameters - 2 * fog),
        ("address registers", usage.address_registers, limits.address_registers),
        ("attributes", usage.attributes, limits.attributes - fog),
    ];
    match checks.into_iter().find(|(_, used, limit)| used > limit) {
        Some((what, used, limit)) => Err(format!("the program has {used} {what}, and the limit is {limit}")),
        None => Ok(usage),
    }
}

fn is_texture(instruction: &Instruction) -> bool {
    instruction.texture_unit.is_some() || instruction.opcode == Opcode::Kil
}

/// Every element of a relatively addressed array counts, and each other value once.
fn count_parameters(program: &Program) -> Result<u32, String> {
    let elements = |is_relative| {
        program.arrays.iter().filter(move |array| array.is_relative == is_relative).flat_map(|array| &array.elements)
    };
    let mut seen = HashSet::new();
    for parameter in elements(true) {
        if !seen.insert(parameter) && !matches!(parameter, Parameter::Constant(_)) {
            return Err("a value is bound twice in arrays that an address register indexes".into());
        }
    }
    let others = elements(false).chain(&program.parameters).filter(|&parameter| seen.insert(parameter));
    Ok((others.count() + elements(true).count()) as u32)
}

/// As ARB_fragment_program counts them: a lookup starts a new phase if it depends on the current one.
fn count_indirections(program: &Program) -> u32 {
    let (mut written, mut used_by_alu) = (HashSet::new(), HashSet::new());
    let mut indirections = 1;
    for instruction in &program.instructions {
        let mut sources = instruction.operands.iter().filter_map(|operand| match operand.source {
            Source::Temporary(index) => Some(index),
            _ => None,
        });
        let target = match instruction.target {
            Some((Target::Temporary(index), _)) => Some(index),
            _ => None,
        };
        if !is_texture(instruction) {
            used_by_alu.extend(sources.chain(target));
        } else if sources.any(|index| written.contains(&index))
            || target.is_some_and(|index| used_by_alu.contains(&index))
        {
            indirections += 1;
            written.clear();
            used_by_alu.clear();
        }
        written.extend(target);
    }
    indirections
}
