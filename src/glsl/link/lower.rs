//! Copies the code that `main` reaches into a module, leaving out what can never run or never matter.
//!
//! A function that takes samplers is copied once for each set of uniforms passed to it, and loses those parameters.

use std::cmp::Reverse;

use super::Result;
use super::calls::CallGraph;
use super::liveness::{self, Live, Node};
use super::merge::Merged;
use super::places::{Place, Places, Step};
use crate::bounds;
use crate::ir::{Block, Case, Direction, Expression, Function, FunctionId, Kind, Literal, LocalId, Statement};
use crate::make::{self, Builder};
use crate::shader::{Class, Initializer, Role};
use crate::types::{Scalar, Type};

/// One copy of a function.
#[derive(Clone, PartialEq)]
struct Instance {
    definition: usize,
    /// For each parameter that holds a sampler, the uniform that it stands for.
    bindings: Vec<Option<Place>>,
}

#[derive(Clone)]
enum Binding {
    Local(Expression),
    Uniform(Place),
    Dead,
}

struct Lowering<'l, 'p, 's> {
    merged: &'l Merged<'s>,
    graph: &'l CallGraph<'s>,
    live: &'l Live,
    places: &'l mut Places<'p, 's>,
    instances: Vec<Instance>,
    /// For each definition, its copies so far.
    copies: Vec<Vec<usize>>,
    work: usize,
    /// The function being copied, its shader, and what each of its locals has become.
    definition: usize,
    shader: usize,
    locals: Vec<Binding>,
    builder: Builder,
}

/// Returns the stage's functions, callees first.
pub fn lower<'s>(
    merged: &Merged<'s>,
    graph: &CallGraph<'s>,
    live: &Live,
    places: &mut Places<'_, 's>,
) -> Result<Vec<Function>> {
    let mut lowering = Lowering {
        merged,
        graph,
        live,
        definition: 0,
        places,
        instances: Vec::new(),
        copies: vec![Vec::new(); graph.definitions.len()],
        work: 0,
        shader: 0,
        locals: Vec::new(),
        builder: Builder::new(Function::new("", Type::Void)),
    };
    lowering.instance(graph.main, Vec::new());
    let initializers: Vec<_> =
        graph.initializers().map(|definition| lowering.instance(definition, Vec::new())).collect();
    let mut functions = Vec::new();
    while let Some(instance) = lowering.instances.get(functions.len()).cloned() {
        functions.push(lowering.function(&instance)?);
    }
    let calls =
        initializers.into_iter().map(|function| Statement::Call { function, arguments: Vec::new(), result: None });
    functions[0].body.splice(0..0, lowering.constant_initializers().into_iter().chain(calls));
    let heights: Vec<u32> =
        lowering.instances.iter().map(|instance| graph.definitions[instance.definition].height).collect();
    let functions = callees_first(functions, &heights);
    let mut sizes = Vec::with_capacity(functions.len());
    for function in &functions {
        sizes.push(inlined_size(&function.body, &sizes));
    }
    if sizes.iter().any(|&size| size > bounds::INLINED_STATEMENTS) {
        return Err(format!("the {} shader is too large once its functions are inlined", merged.stage));
    }
    Ok(functions)
}

/// The statements of a block, with those of every call. `functions` has the sizes of the callees.
fn inlined_size(block: &Block, functions: &[u64]) -> u64 {
    let inside = |statement: &Statement| match statement {
        Statement::Call { function, .. } => functions.get(function.0).copied().unwrap_or(0),
        _ => statement.blocks().map(|block| inlined_size(block, functions)).fold(0, u64::saturating_add),
    };
    block.iter().map(inside).fold(block.len() as u64, u64::saturating_add)
}

/// Sorts by height, but for the entry point, which goes from first to last.
fn callees_first(functions: Vec<Function>, heights: &[u32]) -> Vec<Function> {
    let mut sorted: Vec<(usize, Function)> = functions.into_iter().enumerate().collect();
    sorted.sort_by_key(|&(index, _)| (index == 0, heights[index], Reverse(index)));
    let mut new_ids = vec![FunctionId(0); sorted.len()];
    for (new, (old, _)) in sorted.iter().enumerate() {
        new_ids[*old] = FunctionId(new);
    }
    sorted.iter_mut().for_each(|(_, function)| renumber_calls(&mut function.body, &new_ids));
    sorted.into_iter().map(|(_, function)| function).collect()
}

fn renumber_calls(block: &mut Block, new_ids: &[FunctionId]) {
    for statement in block {
        match statement {
            Statement::Call { function, .. } => *function = new_ids[function.0],
            Statement::If { accept: first, reject: second, .. }
            | Statement::Loop { body: first, continuing: second, .. } => {
                renumber_calls(first, new_ids);
                renumber_calls(second, new_ids);
            }
            Statement::Switch { cases, .. } => {
                cases.iter_mut().for_each(|case| renumber_calls(&mut case.body, new_ids))
            }
            _ => {}
        }
    }
}

fn ends_in_jump(block: &Block) -> bool {
    matches!(block.last(), Some(Statement::Break | Statement::Continue | Statement::Return(_) | Statement::Discard))
}

impl Lowering<'_, '_, '_> {
    fn instance(&mut self, definition: usize, bindings: Vec<Option<Place>>) -> FunctionId {
        let instance = Instance { definition, bindings };
        self.work += self.copies[definition].len();
        if let Some(&index) = self.copies[definition].iter().find(|&&index| self.instances[index] == instance) {
            return FunctionId(index);
        }
        self.copies[definition].push(self.instances.len());
        self.instances.push(instance);
        FunctionId(self.instances.len() - 1)
    }

    /// Assignments of their constant initial values to the globals that are used.
    fn constant_initializers(&mut self) -> Block {
        let mut block = Block::new();
        for (index, variable) in self.merged.variables.iter().enumerate() {
            if let (Class::Private, Initializer::Constant(value)) = (variable.class, &variable.initializer)
                && self.places.is_used(index)
            {
                self.places.write(&Place::whole(index, variable), value.clone(), &mut block);
            }
        }
        block
    }

    fn function(&mut self, instance: &Instance) -> Result<Function> {
        let definition = &self.graph.definitions[instance.definition];
        let source = definition.function;
        let mut function = Function::new(&source.name, source.result.clone());
        self.locals.clear();
        for (index, local) in source.locals.iter().enumerate() {
            self.locals.push(match instance.bindings.get(index) {
                Some(Some(place)) => Binding::Uniform(place.clone()),
                _ if !self.live.contains(&Node::Local { definition: instance.definition, index }) => Binding::Dead,
                _ => {
                    function.parameters.extend(source.parameters.get(index));
                    Binding::Local(function.add_local(&local.name, local.ty.clone()))
                }
            });
        }
        (self.definition, self.shader) = (instance.definition, definition.shader);
        self.builder = Builder::new(function);
        self.statements(&source.body)?;
        if source.result != Type::Void && !ends_in_jump(&self.builder.block) {
            let unwritten = self.builder.temporary(source.result.clone());
            self.builder.block.push(Statement::Return(Some(unwritten)));
        }
        Ok(std::mem::replace(&mut self.builder, Builder::new(Function::new("", Type::Void))).finish())
    }

    fn block(&mut self, source: &Block) -> Result<Block> {
        let outer = std::mem::take(&mut self.builder.block);
        self.statements(source)?;
        Ok(std::mem::replace(&mut self.builder.block, outer))
    }

    fn statements(&mut self, source: &Block) -> Result<()> {
        for statement in source {
            if ends_in_jump(&self.builder.block) {
                break;
            }
            self.statement(statement)?;
            self.work += 1;
            if self.work + self.places.work > bounds::LINKED_EXPRESSIONS {
                return Err(format!("the {} shader is too large", self.merged.stage));
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        let lowered = match statement {
            Statement::Assign { target, value } => {
                self.assignment(target, value);
                return Ok(());
            }
            Statement::Call { function, arguments, result } => self.call(*function, arguments, *result)?,
            Statement::If { condition, accept, reject } => match condition.as_constant() {
                Some([Literal::Bool(chosen)]) => return self.statements(if *chosen { accept } else { reject }),
                _ => Statement::If {
                    condition: self.value(condition),
                    accept: self.block(accept)?,
                    reject: self.block(reject)?,
                },
            },
            Statement::Loop { body, continuing, break_if } => Statement::Loop {
                body: self.block(body)?,
                continuing: self.block(continuing)?,
                break_if: break_if.as_ref().map(|condition| self.value(condition)),
            },
            Statement::Switch { selector, cases } => {
                let selector = self.value(selector);
                let cases = cases.iter().map(|case| Ok(Case { label: case.label, body: self.block(&case.body)? }));
                Statement::Switch { selector, cases: cases.collect::<Result<_>>()? }
            }
            Statement::Return(Some(value)) => Statement::Return(Some(self.value(value))),
            other => other.clone(),
        };
        self.builder.block.push(lowered);
        Ok(())
    }

    fn assignment(&mut self, target: &Expression, value: &Expression) {
        let variable = liveness::node(self.merged, self.graph, self.definition, make::root(target));
        if variable.is_none_or(|variable| !self.live.contains(&variable)) {
            return;
        }
        let mut value = self.value(value);
        match self.place(target) {
            Some(place) if matches!(target.ty, Type::Array(..) | Type::Struct(_)) => {
                if !self.places.is_plain(&place) {
                    self.builder.capture(&mut value);
                }
                self.places.write(&place, value, &mut self.builder.block);
            }
            _ => {
                let target = self.value(target);
                self.builder.assign(target, value);
            }
        }
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Expression], result: Option<LocalId>) -> Result<Statement> {
        let routine = &self.merged.shaders[self.shader].routines[callee.0];
        match self.graph.callees(self.shader, callee) {
            [] => Err(format!(
                "the function `{}` is called, but no {} shader defines it",
                routine.name, self.merged.stage
            )),
            definitions if routine.role == Role::SubroutineType => self.dispatch(definitions, arguments, result),
            definitions => self.call_definition(definitions[0], arguments, result),
        }
    }

    /// A call through a subroutine uniform, which is the last argument. The last subroutine is the default.
    fn dispatch(
        &mut self,
        definitions: &[usize],
        arguments: &[Expression],
        result: Option<LocalId>,
    ) -> Result<Statement> {
        let selector = arguments.last().map_or_else(make::void, |selector| self.value(selector));
        let mut cases = Vec::new();
        for (number, &definition) in (1..).zip(definitions) {
            self.work += 8;
            let outer = std::mem::take(&mut self.builder.block);
            let call = self.call_definition(definition, arguments, result)?;
            self.builder.block.extend([call, Statement::Break]);
            let label = (number < definitions.len()).then(|| Literal::Uint(self.places.subroutines.index(definition)));
            cases.push(Case { label, body: std::mem::replace(&mut self.builder.block, outer) });
        }
        Ok(Statement::Switch { selector, cases })
    }

    fn call_definition(
        &mut self,
        definition: usize,
        arguments: &[Expression],
        result: Option<LocalId>,
    ) -> Result<Statement> {
        let routine = self.graph.definitions[definition].routine;
        let (mut values, mut bindings) = (Vec::new(), Vec::new());
        for (argument, parameter) in arguments.iter().zip(&routine.parameters) {
            if parameter.direction != Direction::In || !argument.ty.contains_sampler() {
                values.push(self.value(argument));
                bindings.push(None);
                continue;
            }
            let mut place = self.place(argument).ok_or("a sampler argument must be a uniform or a parameter")?;
            // The callee reads a varying index from a global, which is safe because nothing recurses.
            for step in &mut place.steps {
                if let Step::Index(index) = step
                    && !matches!(index.kind, Kind::Constant(_))
                {
                    let global = self.places.add_private("sampler_index", index.ty.clone());
                    self.builder.assign(global.clone(), std::mem::replace(index, global));
                }
            }
            bindings.push(Some(place));
        }
        let result = result.and_then(|id| match self.locals[id.0] {
            Binding::Local(Expression { kind: Kind::Local(id), .. }) => Some(id),
            _ => None,
        });
        Ok(Statement::Call { function: self.instance(definition, bindings), arguments: values, result })
    }

    /// The global, or the member or array element of one, that an expression names.
    fn place(&mut self, expression: &Expression) -> Option<Place> {
        match &expression.kind {
            Kind::Global(id) => {
                let index = self.merged.variable_indices[self.shader][id.0];
                Some(Place::whole(index, &self.merged.variables[index]))
            }
            Kind::Local(id) => match &self.locals[id.0] {
                Binding::Uniform(place) => Some(place.clone()),
                Binding::Local(_) | Binding::Dead => None,
            },
            Kind::Member(base, member) => Some(self.place(base)?.then(Step::Member(*member))),
            Kind::Index(base, index) if base.ty.array_length().is_some() => {
                let base = self.place(base)?;
                Some(base.then(Step::Index(make::convert(self.value(index), Scalar::Int))))
            }
            _ => None,
        }
    }

    fn value(&mut self, expression: &Expression) -> Expression {
        self.work += 1;
        if let Kind::Local(id) = expression.kind
            && let Binding::Local(local) = &self.locals[id.0]
        {
            return local.clone();
        }
        match self.place(expression) {
            Some(place) => self.places.read(&place),
            None => expression.map_operands(&mut |operand| self.value(operand)),
        }
    }
}
