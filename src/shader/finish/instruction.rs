//! Rewrites the instructions of function bodies.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Capability, Decoration, GlslStd450Op, Op, Word};
use rustc_hash::FxHashMap;

use super::{Editor, Placeholder, id_operand};

impl Editor {
    pub(super) fn rewrite(
        &mut self,
        mut instruction: Instruction,
        placeholders: &FxHashMap<Word, Placeholder>,
        output: &mut Vec<Instruction>,
    ) {
        match instruction.class.opcode {
            // In GLSL a NaN differs from everything.
            Op::FOrdNotEqual => instruction = with_op(Op::FUnordNotEqual, instruction),
            Op::AccessChain => self.follow_port(&mut instruction),
            Op::FunctionCall => match placeholders.get(&id_operand(&instruction, 0)) {
                None => {}
                Some(Placeholder::Image(call)) => return self.write_image_call(call, instruction, output),
                Some(&Placeholder::Instruction(op)) => instruction = plain(op, instruction),
                Some(&Placeholder::Extended(op)) => instruction = self.extended(op, instruction),
                Some(&Placeholder::Interpolate(op, port)) => {
                    self.require(Capability::InterpolationFunction);
                    instruction.operands.insert(1, Operand::IdRef(self.variables[port]));
                    instruction = self.extended(op, instruction);
                }
            },
            _ => {}
        }
        if let Some(result) = instruction.result_id.filter(|_| self.is_precise && can_be_fused(&instruction)) {
            self.builder.decorate(result, Decoration::NoContraction, []);
        }
        output.push(instruction);
    }

    /// A pointer into a port has the port's storage class.
    fn follow_port(&mut self, chain: &mut Instruction) {
        let Some(&class) = self.classes.get(&id_operand(chain, 0)) else { return };
        chain.result_type = chain.result_type.map(|ty| self.builder.type_pointer(None, class, self.pointees[&ty]));
        self.classes.extend(chain.result_id.map(|pointer| (pointer, class)));
    }

    fn extended(&mut self, op: GlslStd450Op, mut call: Instruction) -> Instruction {
        // naga imports this one set into every module.
        let set = self.builder.module_ref().ext_inst_imports.first().and_then(|import| import.result_id);
        call.operands.splice(..1, [Operand::IdRef(set.unwrap_or_default()), Operand::LiteralExtInstInteger(op as u32)]);
        with_op(Op::ExtInst, call)
    }
}

fn with_op(op: Op, instruction: Instruction) -> Instruction {
    Instruction::new(op, instruction.result_type, instruction.result_id, instruction.operands)
}

/// The instruction whose operands are the arguments of `call`.
fn plain(op: Op, mut call: Instruction) -> Instruction {
    call.operands.remove(0);
    match op {
        Op::EmitVertex | Op::EndPrimitive | Op::EmitStreamVertex | Op::EndStreamPrimitive | Op::ControlBarrier => {
            Instruction::new(op, None, None, call.operands)
        }
        _ => with_op(op, call),
    }
}

fn can_be_fused(instruction: &Instruction) -> bool {
    use GlslStd450Op::{Cross, FMix, Fma, Fract, Length, Normalize};
    match instruction.class.opcode {
        Op::FAdd | Op::FSub | Op::FMul | Op::FDiv | Op::FNegate | Op::Dot | Op::VectorTimesScalar => true,
        Op::MatrixTimesScalar | Op::VectorTimesMatrix | Op::MatrixTimesVector | Op::MatrixTimesMatrix => true,
        // Drivers take these apart, and simplify what they find.
        Op::ExtInst => [Fma, FMix, Fract, Cross, Length, Normalize]
            .iter()
            .any(|&op| instruction.operands[1] == Operand::LiteralExtInstInteger(op as u32)),
        _ => false,
    }
}
