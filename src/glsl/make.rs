//! Makes well-typed IR from operands that are already checked, and folds whatever is constant.
//!
//! The free functions make pure expressions. [`Builder`] adds what needs a temporary or a statement.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::evaluate::{self, Value};
use crate::ir::{Binary, Block, Expression, Function, Intrinsic, Kind, Literal, Statement, Unary};
use crate::types::{Scalar, Type};

fn folded(ty: Type, kind: Kind) -> Expression {
    let expression = Expression::new(ty, kind);
    match evaluate::evaluate(&expression, &mut |operand| operand.as_constant().map(Value::from_slice)) {
        Some(value) => constant(expression.ty, &value),
        None => expression,
    }
}

pub fn constant(ty: Type, components: &[Literal]) -> Expression {
    Expression::new(ty, Kind::Constant(components.into()))
}

pub fn float(value: f32) -> Expression {
    Expression::literal(Literal::Float(value))
}

pub fn int(value: i32) -> Expression {
    Expression::literal(Literal::Int(value))
}

pub fn number(scalar: Scalar, value: f64) -> Expression {
    Expression::literal(Literal::from_f64(scalar, value))
}

/// What stands for the value of a call that has none.
pub fn void() -> Expression {
    Expression::new(Type::Void, Kind::Construct(Vec::new()))
}

pub fn zero(ty: &Type) -> Expression {
    let mut components = Vec::new();
    evaluate::append_zeros(ty, &mut components);
    constant(ty.clone(), &components)
}

/// The value of a constant int or uint.
pub fn integer_value(expression: &Expression) -> Option<i64> {
    match (&expression.ty, expression.as_constant()?) {
        (Type::Scalar(scalar), [value]) if scalar.is_integer() => Some(value.as_f64() as i64),
        _ => None,
    }
}

pub fn index(base: Expression, index: Expression) -> Expression {
    let ty = base.ty.indexed().map_or(Type::Void, |(element, _)| element);
    match (base.as_constant(), index.as_constant()) {
        (_, Some([component])) if matches!(base.ty, Type::Vector(..)) => swizzle(base, &[component.to_word() as u8]),
        (Some(components), Some([index])) => part(ty, components, evaluate::element_offset(&base.ty, *index)),
        _ => Expression::new(ty, Kind::Index(Box::new(base), Box::new(index))),
    }
}

pub fn element(base: Expression, number: u32) -> Expression {
    index(base, int(number as i32))
}

pub fn member(base: Expression, member: u32) -> Expression {
    let Type::Struct(definition) = &base.ty else { return base };
    let ty = definition.members[member as usize].ty.clone();
    match base.as_constant() {
        Some(components) => part(ty, components, evaluate::member_offset(&base.ty, member)),
        None => Expression::new(ty, Kind::Member(Box::new(base), member)),
    }
}

fn part(ty: Type, components: &[Literal], offset: usize) -> Expression {
    let length = ty.components() as usize;
    constant(ty, &components[offset..][..length])
}

/// The members, elements or columns of a value that is cheap to repeat.
pub fn parts(whole: &Expression) -> Vec<Expression> {
    match &whole.ty {
        Type::Struct(definition) => (0..definition.members.len() as u32).map(|at| member(whole.clone(), at)).collect(),
        ty => (0..ty.indexed().map_or(0, |(_, length)| length)).map(|at| element(whole.clone(), at)).collect(),
    }
}

pub fn swizzle(base: Expression, components: &[u8]) -> Expression {
    let size = components.len() as u8;
    let Type::Vector(scalar, _) = base.ty else { return splat(base, size) };
    let mut pattern = [0; 4];
    pattern[..components.len()].copy_from_slice(components);
    let kind = match base.kind {
        Kind::Swizzle(inner, first) => Kind::Swizzle(inner, pattern.map(|component| first[usize::from(component)])),
        _ => Kind::Swizzle(Box::new(base), pattern),
    };
    folded(Type::vector(scalar, size), kind)
}

/// The first `size` components of a vector.
pub fn leading(vector: Expression, size: u8) -> Expression {
    if vector.ty.rows() == size { vector } else { swizzle(vector, &[0, 1, 2, 3][..size.into()]) }
}

/// Widens a scalar, and leaves anything else alone.
pub fn splat(value: Expression, size: u8) -> Expression {
    match value.ty {
        Type::Scalar(scalar) if size > 1 => folded(Type::Vector(scalar, size), Kind::Splat(Box::new(value))),
        _ => value,
    }
}

pub fn construct(ty: Type, mut parts: Vec<Expression>) -> Expression {
    if parts.len() == 1 && parts[0].ty == ty { parts.remove(0) } else { folded(ty, Kind::Construct(parts)) }
}

/// Converts the components of a scalar, vector or matrix. A matrix is repeated for each column.
pub fn convert(value: Expression, scalar: Scalar) -> Expression {
    if value.ty.scalar() == Some(scalar) {
        return value;
    }
    if value.ty.columns() > 1 {
        let columns = parts(&value).into_iter().map(|column| convert(column, scalar));
        return construct(value.ty.with_scalar(scalar), columns.collect());
    }
    folded(value.ty.with_scalar(scalar), Kind::Convert(Box::new(value)))
}

pub fn unary(operator: Unary, value: Expression) -> Expression {
    folded(value.ty.clone(), Kind::Unary(operator, Box::new(value)))
}

/// An operator on each component of scalars and vectors, which may be mixed.
pub fn binary(operator: Binary, left: Expression, right: Expression) -> Expression {
    use Binary::*;
    let size = left.ty.rows().max(right.ty.rows());
    let (left, mut right) = (splat(left, size), splat(right, size));
    if matches!(operator, Divide | Remainder) {
        right = without_integer_zeros(right);
    }
    let ty = match operator {
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => Type::vector(Scalar::Bool, size),
        _ => left.ty.clone(),
    };
    folded(ty, Kind::Binary(operator, Box::new(left), Box::new(right)))
}

/// Integer division by zero may give any value, so a constant zero divisor becomes one.
fn without_integer_zeros(divisor: Expression) -> Expression {
    let (Some(components), Some(scalar @ (Scalar::Int | Scalar::Uint))) = (divisor.as_constant(), divisor.ty.scalar())
    else {
        return divisor;
    };
    let components: Value = components.iter().map(|x| Literal::from_word(scalar, x.to_word().max(1))).collect();
    constant(divisor.ty, &components)
}

pub fn product(ty: Type, left: Expression, right: Expression) -> Expression {
    folded(ty, Kind::Binary(Binary::Product, Box::new(left), Box::new(right)))
}

pub fn select(condition: Expression, accept: Expression, reject: Expression) -> Expression {
    let size = condition.ty.rows();
    let (accept, reject) = (splat(accept, size), splat(reject, size));
    folded(accept.ty.clone(), Kind::Select(Box::new([condition, accept, reject])))
}

pub fn intrinsic(function: Intrinsic, ty: Type, arguments: Vec<Expression>) -> Expression {
    folded(ty, Kind::Intrinsic(function, arguments))
}

/// An intrinsic on each component of scalars and vectors, which may be mixed.
pub fn componentwise(function: Intrinsic, arguments: Vec<Expression>) -> Expression {
    let size = arguments.iter().map(|argument| argument.ty.rows()).max().unwrap_or(1);
    let arguments: Vec<_> = arguments.into_iter().map(|argument| splat(argument, size)).collect();
    intrinsic(function, arguments[0].ty.clone(), arguments)
}

impl Add for Expression {
    type Output = Expression;
    fn add(self, other: Expression) -> Expression {
        binary(Binary::Add, self, other)
    }
}

impl Sub for Expression {
    type Output = Expression;
    fn sub(self, other: Expression) -> Expression {
        binary(Binary::Subtract, self, other)
    }
}

impl Mul for Expression {
    type Output = Expression;
    fn mul(self, other: Expression) -> Expression {
        binary(Binary::Multiply, self, other)
    }
}

impl Div for Expression {
    type Output = Expression;
    fn div(self, other: Expression) -> Expression {
        binary(Binary::Divide, self, other)
    }
}

impl Neg for Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        unary(Unary::Negate, self)
    }
}

/// The variable under any indexing, member selection and swizzling, or else the value so taken apart.
pub fn root(expression: &Expression) -> &Expression {
    match &expression.kind {
        Kind::Index(base, _) | Kind::Member(base, _) | Kind::Swizzle(base, _) => root(base),
        _ => expression,
    }
}

fn is_cheap(expression: &Expression) -> bool {
    match &expression.kind {
        Kind::Constant(_) | Kind::Global(_) | Kind::Local(_) => true,
        Kind::Index(base, index) => index.as_constant().is_some() && is_cheap(base),
        Kind::Member(base, _) | Kind::Swizzle(base, _) => is_cheap(base),
        _ => false,
    }
}

/// A function under construction. Statements go to the end of `block`.
pub struct Builder {
    pub function: Function,
    pub block: Block,
}

impl Builder {
    pub fn new(function: Function) -> Builder {
        Builder { function, block: Block::new() }
    }

    pub fn finish(self) -> Function {
        Function { body: self.block, ..self.function }
    }

    pub fn temporary(&mut self, ty: Type) -> Expression {
        self.function.add_local("", ty)
    }

    pub fn assign(&mut self, target: Expression, value: Expression) {
        self.block.push(Statement::Assign { target, value });
    }

    /// Evaluates a value now, into a temporary.
    pub fn store(&mut self, value: Expression) -> Expression {
        let temporary = self.temporary(value.ty.clone());
        self.assign(temporary.clone(), value);
        temporary
    }

    /// Makes a value cheap to repeat, for as long as nothing is assigned.
    pub fn share(&mut self, value: Expression) -> Expression {
        if is_cheap(&value) { value } else { self.store(value) }
    }

    /// Makes a value immune to later assignments.
    pub fn capture(&mut self, value: &mut Expression) {
        if value.as_constant().is_none() && value.ty != Type::Void {
            let original = std::mem::replace(value, void());
            *value = self.store(original);
        }
    }

    /// Makes an expression go on naming the same part of the same variable, whatever is assigned later.
    pub fn capture_place(&mut self, place: &mut Expression) {
        match &mut place.kind {
            Kind::Global(_) | Kind::Local(_) => {}
            Kind::Member(base, _) | Kind::Swizzle(base, _) => self.capture_place(base),
            Kind::Index(base, index) => {
                self.capture_place(base);
                self.capture(index);
            }
            _ => self.capture(place),
        }
    }

    /// Runs `emit` with its statements going to the place where `block` was `mark` long.
    pub fn insert_at(&mut self, mark: usize, emit: impl FnOnce(&mut Builder)) {
        let later = self.block.split_off(mark);
        emit(self);
        self.block.extend(later);
    }

    /// The columns of a matrix, or a scalar that many times.
    pub fn columns(&mut self, value: Expression, count: u8) -> Vec<Expression> {
        let value = self.share(value);
        if value.ty.columns() > 1 { parts(&value) } else { vec![value; count.into()] }
    }

    /// An operator on each component, where either operand may also be a matrix.
    pub fn each_component(&mut self, operator: Binary, left: Expression, right: Expression) -> Expression {
        let Some(ty) = [&left.ty, &right.ty].into_iter().find(|ty| ty.columns() > 1).cloned() else {
            return binary(operator, left, right);
        };
        let pairs = self.columns(left, ty.columns()).into_iter().zip(self.columns(right, ty.columns()));
        construct(ty, pairs.map(|(left, right)| binary(operator, left, right)).collect())
    }

    /// Whether two values of any one type are equal throughout.
    pub fn equal(&mut self, left: Expression, right: Expression) -> Expression {
        match left.ty {
            Type::Scalar(_) => binary(Binary::Equal, left, right),
            Type::Vector(..) => intrinsic(Intrinsic::All, Type::BOOL, vec![binary(Binary::Equal, left, right)]),
            _ => {
                let pairs = parts(&self.share(left)).into_iter().zip(parts(&self.share(right)));
                let tests: Vec<_> = pairs.map(|(left, right)| self.equal(left, right)).collect();
                all_of(tests)
            }
        }
    }
}

/// A balanced tree, so that long arrays make no deep expression.
fn all_of(mut tests: Vec<Expression>) -> Expression {
    if tests.len() <= 1 {
        return tests.pop().unwrap_or(Expression::literal(Literal::Bool(true)));
    }
    let second_half = tests.split_off(tests.len() / 2);
    binary(Binary::And, all_of(tests), all_of(second_half))
}
