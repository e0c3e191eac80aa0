//! Adds to naga's SPIR-V what naga cannot say: the entry point, its interface, and some instructions.
//!
//! naga is given inputs and outputs as private globals, and missing instructions as calls of empty functions. It
//! writes globals and functions in the order of its arenas, which is how a [`Plan`] names them.

mod image;
mod instruction;
mod interface;
mod modes;

use rspirv::binary::Assemble;
use rspirv::dr::{self, Instruction, Operand};
use rspirv::spirv::{Capability, Decoration, GlslStd450Op, Op, StorageClass, Word};
use rustc_hash::{FxHashMap, FxHashSet};
use tachylite_glsl::Stage;
use tachylite_glsl::ir::StageLayout;

pub(crate) use image::{ImageCall, ImageOperation, LevelOperands, RESOURCE_SET};
pub(crate) use interface::{Port, PortKind};

use crate::Error;

/// What a call of an empty function stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Placeholder {
    /// One instruction, whose operands are the arguments.
    Instruction(Op),
    /// The same, from GLSL.std.450.
    Extended(GlslStd450Op),
    /// One of its interpolation functions. The first operand is the port whose global has this index.
    Interpolate(GlslStd450Op, usize),
    Image(ImageCall),
}

/// The changes to make to one module. Its last function is the entry point.
#[derive(Debug)]
pub(crate) struct Plan {
    pub stage: Stage,
    pub layout: StageLayout,
    /// By the index of their globals.
    pub ports: Vec<(usize, Port)>,
    /// By the index of their functions.
    pub placeholders: Vec<(usize, Placeholder)>,
    /// Where the stage's push constants start, in bytes.
    pub push_offset: u32,
}

/// A module being edited.
struct Editor {
    builder: dr::Builder,
    stage: Stage,
    is_precise: bool,
    /// naga's globals, in order.
    variables: Vec<Word>,
    /// The storage class of each port, and of each pointer into one.
    classes: FxHashMap<Word, StorageClass>,
    /// What each of naga's pointer types points to.
    pointees: FxHashMap<Word, Word>,
    /// The variable and the types of each texture binding.
    textures: FxHashMap<u32, image::Texture>,
}

pub(crate) fn finish(words: &[u32], plan: &Plan) -> Result<Vec<u32>, Error> {
    let mut module = dr::load_words(words).map_err(Error::internal)?;
    module.capabilities.retain(|capability| capability.operands != [Operand::Capability(Capability::Linkage)]);
    let mut functions = std::mem::take(&mut module.functions);
    let function_id = |function: &dr::Function| function.def_id().unwrap_or_default();
    let placeholders: FxHashMap<Word, Placeholder> =
        plan.placeholders.iter().map(|&(index, placeholder)| (function_id(&functions[index]), placeholder)).collect();
    functions.retain(|function| !placeholders.contains_key(&function_id(function)));

    let mut editor = Editor::new(module, plan);
    editor.settle_layouts(plan.push_offset);
    editor.declare_entry_point(functions.last().map(function_id).unwrap_or_default(), plan);
    for block in functions.iter_mut().flat_map(|function| &mut function.blocks) {
        for instruction in std::mem::take(&mut block.instructions) {
            editor.rewrite(instruction, &placeholders, &mut block.instructions);
        }
    }
    let mut module = editor.builder.module();
    module.functions = functions;
    Ok(module.assemble())
}

/// The id that is an instruction's operand number `index`, or 0.
fn id_operand(instruction: &Instruction, index: usize) -> Word {
    instruction.operands.get(index).and_then(Operand::id_ref_any).unwrap_or_default()
}

impl Editor {
    fn new(module: dr::Module, plan: &Plan) -> Editor {
        let declared = |op| module.types_global_values.iter().filter(move |value| value.class.opcode == op);
        Editor {
            stage: plan.stage,
            is_precise: plan.layout.precise,
            variables: declared(Op::Variable).filter_map(|variable| variable.result_id).collect(),
            classes: FxHashMap::default(),
            pointees: declared(Op::TypePointer).filter_map(|ty| Some((ty.result_id?, id_operand(ty, 1)))).collect(),
            textures: FxHashMap::default(),
            builder: dr::Builder::new_from_module(module),
        }
    }

    fn require(&mut self, capability: Capability) {
        let operands = [Operand::Capability(capability)];
        if !self.builder.module_ref().capabilities.iter().any(|present| present.operands == operands) {
            self.builder.capability(capability);
        }
    }

    /// Moves the push constants to their range, and takes offsets and strides off the types that have no memory layout.
    fn settle_layouts(&mut self, push_offset: u32) {
        let module = self.builder.module_mut();
        let definitions: FxHashMap<Word, &Instruction> =
            module.types_global_values.iter().filter_map(|value| Some((value.result_id?, value))).collect();
        let operand = |id: Word, index| definitions.get(&id).map_or(0, |definition| id_operand(definition, index));
        let mut laid_out = FxHashSet::default();
        let mut push_block = None;
        for variable in module.types_global_values.iter().filter(|value| value.class.opcode == Op::Variable) {
            let class = variable.operands[0].unwrap_storage_class();
            if matches!(class, StorageClass::Uniform | StorageClass::PushConstant) {
                let block = operand(variable.result_type.unwrap_or_default(), 1);
                laid_out.extend([block, operand(block, 0)]);
                push_block = push_block.or((class == StorageClass::PushConstant).then_some(block));
            }
        }
        module.annotations.retain_mut(|annotation| {
            let target = id_operand(annotation, 0);
            let is_member = annotation.class.opcode == Op::MemberDecorate;
            if is_member && push_block == Some(target) {
                annotation.operands[3] = Operand::LiteralBit32(push_offset);
            }
            let is_layout = is_member || annotation.operands[1] == Operand::Decoration(Decoration::ArrayStride);
            !is_layout || laid_out.contains(&target)
        });
    }
}
