//! Finds the variables whose values can matter, so that assignments to the others, and the uniforms and attributes
//! that only they read, can be left out. The order of statements is ignored, and control flow always matters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::CallGraph;
use super::merge::Merged;
use crate::ir::{Block, Expression, Kind, Statement};
use crate::make;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// An index into `Merged::variables`.
    Global(usize),
    Local {
        definition: usize,
        index: usize,
    },
}

pub type Live = FxHashSet<Node>;

struct Analysis<'a, 's> {
    merged: &'a Merged<'s>,
    graph: &'a CallGraph<'s>,
    /// The variables that are read to compute each variable.
    sources: FxHashMap<Node, Vec<Node>>,
    needed: Vec<Node>,
    /// The definitions that are yet to be read, and whether a call has reached each.
    functions: Vec<usize>,
    reached: Vec<bool>,
}

/// The variable that an expression of a function names, if it is one.
pub fn node(merged: &Merged, graph: &CallGraph, definition: usize, expression: &Expression) -> Option<Node> {
    match expression.kind {
        Kind::Global(id) => Some(Node::Global(merged.variable_indices[graph.definitions[definition].shader][id.0])),
        Kind::Local(id) => Some(Node::Local { definition, index: id.0 }),
        _ => None,
    }
}

/// `outputs` are the variables that something after the stage reads.
pub fn analyse(merged: &Merged, graph: &CallGraph, outputs: impl Iterator<Item = usize>) -> Live {
    let mut analysis = Analysis {
        merged,
        graph,
        sources: FxHashMap::default(),
        needed: outputs.map(Node::Global).collect(),
        functions: graph.initializers().chain([graph.main]).collect(),
        reached: vec![false; graph.definitions.len()],
    };
    while let Some(definition) = analysis.functions.pop() {
        let function = graph.definitions[definition].function;
        analysis.needed.extend((0..function.parameters.len()).map(|index| Node::Local { definition, index }));
        analysis.block(definition, &function.body);
    }
    let mut live = Live::default();
    while let Some(node) = analysis.needed.pop() {
        if live.insert(node) {
            analysis.needed.extend(analysis.sources.remove(&node).unwrap_or_default());
        }
    }
    live
}

impl Analysis<'_, '_> {
    fn block(&mut self, definition: usize, block: &Block) {
        for statement in block {
            match statement {
                Statement::Assign { target, value } => {
                    let variable = node(self.merged, self.graph, definition, make::root(target));
                    self.read(definition, target, variable);
                    self.read(definition, value, variable);
                }
                Statement::Call { function, arguments, result } => {
                    arguments.iter().for_each(|argument| self.read(definition, argument, None));
                    self.needed.extend(result.map(|id| Node::Local { definition, index: id.0 }));
                    let callees = self.graph.callees(self.graph.definitions[definition].shader, *function);
                    self.functions
                        .extend(callees.iter().filter(|&&callee| !std::mem::replace(&mut self.reached[callee], true)));
                }
                Statement::If { condition, accept, reject } => {
                    self.read(definition, condition, None);
                    let known = condition.as_constant().map(|value| value[0].to_word() != 0);
                    for (block, _) in
                        [(accept, true), (reject, false)].into_iter().filter(|&(_, when)| known != Some(!when))
                    {
                        self.block(definition, block);
                    }
                }
                Statement::Loop { body, continuing, break_if } => {
                    self.block(definition, body);
                    self.block(definition, continuing);
                    break_if.iter().for_each(|condition| self.read(definition, condition, None));
                }
                Statement::Switch { selector, cases } => {
                    self.read(definition, selector, None);
                    cases.iter().for_each(|case| self.block(definition, &case.body));
                }
                Statement::Return(Some(value)) => self.read(definition, value, None),
                _ => {}
            }
        }
    }

    /// Records that the variables in an expression matter if `reader` does, or in any case.
    fn read(&mut self, definition: usize, expression: &Expression, reader: Option<Node>) {
        match (node(self.merged, self.graph, definition, expression), reader) {
            (Some(variable), Some(reader)) => self.sources.entry(reader).or_default().push(variable),
            (Some(variable), None) => self.needed.push(variable),
            (None, _) => expression.for_each_operand(&mut |operand| self.read(definition, operand, reader)),
        }
    }
}
