//! Finds the values of uniforms under which a fragment stage cannot reach a `discard`.
//!
//! Programs often switch an alpha test of their own with a uniform, and mostly leave it off.

use crate::evaluate::{self, Value};
use crate::ir::{Binary, Block, Expression, GlobalId, Kind, Literal, Module, Statement, Storage, Unary, UniformSource};
use crate::make;
use crate::types::{Scalar, Type};

/// A larger condition is taken to hold. This bounds the time and the stack that a draw spends on one.
const MOST_NODES: u32 = 48;

/// A function of scalar uniforms that is true whenever a fragment may be discarded.
#[derive(Debug)]
pub struct DiscardCondition {
    expression: Expression,
    /// The globals that it reads, each with its index among the program's uniforms.
    inputs: Vec<(GlobalId, usize)>,
}

impl DiscardCondition {
    /// `None` if the uniforms make no difference.
    pub fn of(module: &Module) -> Option<Self> {
        if module.nests_deeply() {
            return None;
        }
        let mut search = Search { module, functions: Vec::new() };
        for function in &module.functions {
            let condition = search.block(&function.body);
            search.functions.push(condition);
        }
        let expression = search.functions.pop().filter(|condition| condition.as_constant().is_none())?;
        let mut inputs = Vec::new();
        search.add_inputs(&expression, &mut inputs);
        Some(Self { expression, inputs })
    }

    /// The indices of the uniforms that it depends on.
    pub fn uniforms(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().map(|&(_, uniform)| uniform)
    }

    /// `word` gives the value of a uniform by its index.
    pub fn holds(&self, word: &dyn Fn(usize) -> u32) -> bool {
        self.value(&self.expression, word).is_none_or(|value| value[0] == Literal::Bool(true))
    }

    fn value(&self, expression: &Expression, word: &dyn Fn(usize) -> u32) -> Option<Value> {
        let Kind::Global(global) = expression.kind else {
            return evaluate::evaluate(expression, &mut |operand| self.value(operand, word));
        };
        let &(_, uniform) = self.inputs.iter().find(|(input, _)| *input == global)?;
        Some(Value::from_elem(Literal::from_word(expression.ty.scalar()?, word(uniform)), 1))
    }
}

/// Every condition here errs towards true.
struct Search<'a> {
    module: &'a Module,
    /// When each of the functions seen so far may discard.
    functions: Vec<Expression>,
}

impl Search<'_> {
    fn block(&self, block: &Block) -> Expression {
        any(block.iter().filter_map(|statement| self.statement(statement)))
    }

    fn statement(&self, statement: &Statement) -> Option<Expression> {
        Some(match statement {
            Statement::Discard => truth(true),
            Statement::Call { function, .. } => self.functions[function.0].clone(),
            Statement::If { condition, accept, reject } => {
                let is_small = is_small(condition);
                any([(accept, true), (reject, false)].into_iter().map(|(branch, outcome)| {
                    let taken = if is_small { self.may_be(condition, outcome) } else { truth(true) };
                    join(Binary::And, taken, self.block(branch))
                }))
            }
            Statement::Loop { .. } | Statement::Switch { .. } => any(statement.blocks().map(|inner| self.block(inner))),
            _ => return None,
        })
    }

    /// When `condition` may have this outcome for some fragment.
    fn may_be(&self, condition: &Expression, outcome: bool) -> Expression {
        match &condition.kind {
            Kind::Unary(Unary::Not, operand) => self.may_be(operand, !outcome),
            Kind::Binary(operator @ (Binary::And | Binary::Or), left, right) => {
                let needs_both = (*operator == Binary::And) == outcome;
                let operator = if needs_both { Binary::And } else { Binary::Or };
                join(operator, self.may_be(left, outcome), self.may_be(right, outcome))
            }
            _ if !self.follows_from_uniforms(condition) => truth(true),
            _ if outcome => condition.clone(),
            _ => make::unary(Unary::Not, condition.clone()),
        }
    }

    fn follows_from_uniforms(&self, expression: &Expression) -> bool {
        let mut follows = match expression.kind {
            Kind::Global(global) => self.scalar_uniform(global).is_some(),
            Kind::Constant(_) | Kind::Convert(_) | Kind::Unary(..) | Kind::Binary(..) => true,
            _ => false,
        };
        expression.for_each_operand(&mut |operand| follows &= self.follows_from_uniforms(operand));
        follows
    }

    /// The index of the program's uniform, if that is one word.
    fn scalar_uniform(&self, global: GlobalId) -> Option<usize> {
        let global = &self.module.globals[global.0];
        let (Type::Scalar(scalar), Storage::Uniform(sources)) = (&global.ty, &global.storage) else { return None };
        match sources[..] {
            [UniformSource::User(uniform)] if *scalar != Scalar::Double => Some(uniform),
            _ => None,
        }
    }

    fn add_inputs(&self, expression: &Expression, inputs: &mut Vec<(GlobalId, usize)>) {
        if let Kind::Global(global) = expression.kind
            && inputs.iter().all(|(known, _)| *known != global)
        {
            inputs.extend(self.scalar_uniform(global).map(|uniform| (global, uniform)));
        }
        expression.for_each_operand(&mut |operand| self.add_inputs(operand, inputs));
    }
}

fn truth(value: bool) -> Expression {
    Expression::literal(Literal::Bool(value))
}

fn any(conditions: impl Iterator<Item = Expression>) -> Expression {
    conditions.reduce(|left, right| join(Binary::Or, left, right)).unwrap_or_else(|| truth(false))
}

/// `operator` is `And` or `Or`.
fn join(operator: Binary, left: Expression, right: Expression) -> Expression {
    let neutral = Literal::Bool(operator == Binary::And);
    match (left.as_constant(), right.as_constant()) {
        (Some(constant), _) if constant == [neutral] => right,
        (_, Some(constant)) if constant == [neutral] => left,
        (Some(_), _) => left,
        (_, Some(_)) => right,
        _ if left == right => left,
        _ => Some(make::binary(operator, left, right)).filter(is_small).unwrap_or_else(|| truth(true)),
    }
}

fn is_small(expression: &Expression) -> bool {
    fn count(expression: &Expression, nodes: &mut u32) {
        *nodes += 1;
        if *nodes <= MOST_NODES {
            expression.for_each_operand(&mut |operand| count(operand, nodes));
        }
    }
    let mut nodes = 0;
    count(expression, &mut nodes);
    nodes <= MOST_NODES
}
