//! Runs a linked vertex stage on the CPU, for the raster position, selection and feedback.
//!
//! Nothing recurses in GLSL, so every variable has one fixed place in a flat memory.

use std::ops::Range;
use std::sync::Arc;

use crate::bounds;
use crate::evaluate::{self, Value};
use crate::ir::{
    Block, BuiltIn, Case, Direction, Expression, FunctionId, Interface, Kind, Literal, LocalId, Lookup, Module,
    Statement, Storage, UniformSource,
};
use crate::types::{Scalar, Type};

/// Where a stage's uniforms come from.
pub trait UniformValues {
    /// Appends a source's tightly packed words. Whatever is missing reads as zero.
    fn append(&self, source: UniformSource, words: &mut Vec<u32>);

    /// Appends the contents of `Reflection::blocks[index]`.
    fn append_block(&self, _index: usize, _words: &mut Vec<u32>) {}
}

impl<F: Fn(UniformSource, &mut Vec<u32>)> UniformValues for F {
    fn append(&self, source: UniformSource, words: &mut Vec<u32>) {
        self(source, words);
    }
}

/// One location or built-in input of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexInput {
    Location(u32),
    BuiltIn(BuiltIn),
}

pub struct Interpreter {
    module: Arc<Module>,
    memory: Vec<Literal>,
    globals: Vec<Range<usize>>,
    /// For each function, the places of its locals.
    locals: Vec<Vec<Range<usize>>>,
    function: usize,
    steps: u32,
    depth: u32,
}

/// How a statement ends.
enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

impl Interpreter {
    /// Reads the uniforms once. Fails if the stage's variables are too large.
    pub fn new(module: Arc<Module>, uniforms: &dyn UniformValues) -> Option<Interpreter> {
        let mut memory = Vec::new();
        let mut allocate = |ty: &Type| {
            let start = memory.len();
            evaluate::append_zeros(ty, &mut memory);
            (memory.len() <= bounds::EXPANDED_COMPONENTS).then_some(start..memory.len())
        };
        let globals: Vec<_> = module.globals.iter().map(|global| allocate(&global.ty)).collect::<Option<_>>()?;
        let frames =
            module.functions.iter().map(|function| function.locals.iter().map(|local| allocate(&local.ty)).collect());
        let locals = frames.collect::<Option<_>>()?;
        for (global, place) in module.globals.iter().zip(&globals) {
            let mut words = Vec::new();
            match &global.storage {
                Storage::Uniform(sources) => sources.iter().for_each(|&source| uniforms.append(source, &mut words)),
                Storage::UniformBlock(index) => uniforms.append_block(*index, &mut words),
                _ => {}
            }
            fill(&mut memory[place.clone()], words);
        }
        Some(Interpreter { module, memory, globals, locals, function: 0, steps: 0, depth: 0 })
    }

    /// Runs one vertex, whose inputs are four words each: integers if the stage declares so, or else floats.
    /// Returns false if the stage ran for too long and was stopped. Texture lookups give opaque black.
    pub fn run(&mut self, input: &dyn Fn(VertexInput) -> [u32; 4]) -> bool {
        for (global, place) in self.module.globals.iter().zip(&self.globals) {
            let memory = &mut self.memory[place.clone()];
            match global.storage {
                Storage::Input(Interface { built_in, location, .. }) => {
                    for (column, components) in (0..).zip(memory.chunks_mut(global.ty.innermost().rows().into())) {
                        let location = VertexInput::Location(location.unwrap_or(0) + column);
                        let words = input(built_in.map_or(location, VertexInput::BuiltIn));
                        for (component, word) in components.iter_mut().zip(words) {
                            *component = Literal::from_word(component.scalar(), word);
                        }
                    }
                }
                Storage::Private | Storage::Output(_) => fill(memory, std::iter::repeat(0)),
                _ => {}
            }
        }
        (self.steps, self.depth) = (0, 0);
        self.module.functions.len().checked_sub(1).and_then(|entry| self.call(FunctionId(entry), &[], None)).is_some()
    }

    /// A built-in output of the last run, or one element of it, padded with zeros. `None` if the stage has none.
    pub fn output(&self, built_in: BuiltIn, element: usize) -> Option<[f32; 4]> {
        let (id, global, interface) =
            self.module.outputs().find(|(_, _, interface)| interface.built_in == Some(built_in))?;
        let components =
            self.memory[self.globals[id.0].clone()].chunks(global.ty.innermost().rows().into()).nth(element)?;
        let written = element >= 32 || interface.used_elements & (1 << element) != 0;
        written.then(|| std::array::from_fn(|index| components.get(index).map_or(0.0, |value| value.as_f64() as f32)))
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Expression], result: Option<LocalId>) -> Option<()> {
        let module = self.module.clone();
        let function = &module.functions[callee.0];
        let values = arguments.iter().map(|argument| self.value(argument)).collect::<Option<Vec<_>>>()?;
        for (index, place) in self.locals[callee.0].iter().enumerate() {
            match values.get(index) {
                Some(value) => self.memory[place.clone()].copy_from_slice(value),
                None => fill(&mut self.memory[place.clone()], std::iter::repeat(0)),
            }
            self.steps += place.len() as u32 / 16;
        }
        let caller = std::mem::replace(&mut self.function, callee.0);
        let flow = self.block(&function.body)?;
        self.function = caller;
        for (index, _) in function.parameters.iter().enumerate().filter(|(_, direction)| **direction != Direction::In) {
            let value = Value::from_slice(&self.memory[self.locals[callee.0][index].clone()]);
            self.assign(&arguments[index], &value)?;
        }
        if let (Some(result), Flow::Return(value)) = (result, flow) {
            self.memory[self.locals[caller][result.0].clone()].copy_from_slice(&value);
        }
        Some(())
    }

    fn block(&mut self, block: &Block) -> Option<Flow> {
        self.steps += 1 + block.len() as u32;
        if self.steps > bounds::INTERPRETER_STEPS || self.depth > bounds::INTERPRETER_NESTING {
            return None;
        }
        self.depth += 1;
        let flow =
            block.iter().map(|statement| self.statement(statement)).find(|flow| !matches!(flow, Some(Flow::Next)));
        self.depth -= 1;
        flow.unwrap_or(Some(Flow::Next))
    }

    fn statement(&mut self, statement: &Statement) -> Option<Flow> {
        match statement {
            Statement::Assign { target, value } => self.assign(target, &self.value(value)?)?,
            Statement::Call { function, arguments, result } => self.call(*function, arguments, *result)?,
            Statement::If { condition, accept, reject } => {
                return self.block(if self.holds(condition)? { accept } else { reject });
            }
            Statement::Loop { body, continuing, break_if } => return self.repeat(body, continuing, break_if.as_ref()),
            Statement::Switch { selector, cases } => return self.switch(selector, cases),
            Statement::Break => return Some(Flow::Break),
            Statement::Continue => return Some(Flow::Continue),
            Statement::Return(Some(value)) => return self.value(value).map(Flow::Return),
            Statement::Return(None) => return Some(Flow::Return(Value::new())),
            Statement::Discard | Statement::EmitVertex(_) | Statement::EndPrimitive(_) | Statement::Barrier => {
                return None;
            }
        }
        Some(Flow::Next)
    }

    fn repeat(&mut self, body: &Block, continuing: &Block, break_if: Option<&Expression>) -> Option<Flow> {
        loop {
            match self.block(body)? {
                Flow::Break => return Some(Flow::Next),
                Flow::Return(value) => return Some(Flow::Return(value)),
                Flow::Next | Flow::Continue => self.block(continuing)?,
            };
            if break_if.map_or(Some(false), |condition| self.holds(condition))? {
                return Some(Flow::Next);
            }
        }
    }

    fn switch(&mut self, selector: &Expression, cases: &[Case]) -> Option<Flow> {
        let labelled = |label| cases.iter().position(|case| case.label == label);
        let first = labelled(Some(self.value(selector)?[0])).or_else(|| labelled(None))?;
        for case in &cases[first..] {
            match self.block(&case.body)? {
                Flow::Next => {}
                Flow::Break => break,
                jump => return Some(jump),
            }
        }
        Some(Flow::Next)
    }

    fn holds(&self, condition: &Expression) -> Option<bool> {
        Some(self.value(condition)?[0] == Literal::Bool(true))
    }

    fn assign(&mut self, target: &Expression, value: &[Literal]) -> Option<()> {
        self.steps += value.len() as u32 / 16;
        if let Kind::Swizzle(vector, pattern) = &target.kind {
            let start = self.address(vector)?;
            pattern
                .iter()
                .zip(value)
                .for_each(|(&component, &value)| self.memory[start + usize::from(component)] = value);
        } else {
            let start = self.address(target)?;
            self.memory[start..][..value.len()].copy_from_slice(value);
        }
        Some(())
    }

    /// Where a variable, or a part of one, starts in memory.
    fn address(&self, place: &Expression) -> Option<usize> {
        Some(match &place.kind {
            Kind::Global(id) => self.globals[id.0].start,
            Kind::Local(id) => self.locals[self.function][id.0].start,
            Kind::Index(base, index) => self.address(base)? + evaluate::element_offset(&base.ty, self.value(index)?[0]),
            Kind::Member(base, member) => self.address(base)? + evaluate::member_offset(&base.ty, *member),
            _ => return None,
        })
    }

    fn value(&self, expression: &Expression) -> Option<Value> {
        let length = expression.ty.components() as usize;
        if let Kind::Texture(texture) = &expression.kind {
            let scalar = expression.ty.scalar().unwrap_or(Scalar::Float);
            let is_one = |index| index == 3 || matches!(texture.lookup, Lookup::Size { .. });
            return Some((0..length).map(|index| evaluate::convert(Literal::Bool(is_one(index)), scalar)).collect());
        }
        match self.address(expression) {
            Some(start) => Some(Value::from_slice(&self.memory[start..][..length])),
            None => evaluate::evaluate(expression, &mut |operand| self.value(operand)),
        }
    }
}

/// Overwrites scalars with words, keeping their types.
fn fill(memory: &mut [Literal], words: impl IntoIterator<Item = u32>) {
    let mut words = words.into_iter();
    for value in memory {
        let Some(next) = Literal::from_words(value.scalar(), &mut words) else { break };
        *value = next;
    }
}
