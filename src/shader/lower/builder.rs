//! Builds a naga module one function at a time, and records what the finishing pass must add to it.

use std::num::NonZeroU32;

use naga::proc::Emitter;
use naga::{AddressSpace, Block, Expression, Function, Handle, Span, Statement, TypeInner, VectorSize};
use rspirv::spirv::{GlslStd450Op, Op};
use rustc_hash::FxHashMap;
use tachylite_glsl::{Scalar, Type};

use crate::finish::{Placeholder, Port};

/// The result of an expression. `scalar` and `size` describe a scalar or a vector, and mean nothing for other values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub handle: Handle<Expression>,
    pub scalar: Scalar,
    pub size: u8,
}

impl Value {
    pub fn new(handle: Handle<Expression>, ty: &Type) -> Value {
        Value { handle, scalar: ty.scalar().unwrap_or(Scalar::Float), size: ty.rows() }
    }

    pub fn ty(self) -> Type {
        Type::vector(self.scalar, self.size)
    }
}

/// An expression that points to a variable, or into one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pointer(pub Handle<Expression>);

pub(super) type Variable = Handle<naga::GlobalVariable>;

#[derive(Default)]
pub(super) struct Builder {
    pub module: naga::Module,
    pub ports: Vec<(Variable, Port)>,
    pub placeholders: Vec<(usize, Placeholder)>,
    pub function: Function,
    block: Block,
    emitter: Emitter,
    types: FxHashMap<Type, Handle<naga::Type>>,
    placeholder_functions: FxHashMap<(Placeholder, Vec<Type>, Type), Handle<Function>>,
}

pub(super) fn naga_scalar(scalar: Scalar) -> naga::Scalar {
    match scalar {
        Scalar::Bool => naga::Scalar::BOOL,
        Scalar::Int => naga::Scalar::I32,
        Scalar::Uint => naga::Scalar::U32,
        Scalar::Float => naga::Scalar::F32,
        Scalar::Double => naga::Scalar::F64,
    }
}

pub(super) fn vector_size(size: u8) -> VectorSize {
    match size {
        2 => VectorSize::Bi,
        3 => VectorSize::Tri,
        _ => VectorSize::Quad,
    }
}

impl Builder {
    pub fn ty(&mut self, ty: &Type) -> Handle<naga::Type> {
        if let Some(&handle) = self.types.get(ty) {
            return handle;
        }
        let inner = match *ty {
            // A structure may hold a sampler that nothing reads.
            Type::Void | Type::Sampler(_) => TypeInner::Scalar(naga::Scalar::U32),
            Type::Scalar(scalar) => TypeInner::Scalar(naga_scalar(scalar)),
            Type::Vector(scalar, size) => TypeInner::Vector { size: vector_size(size), scalar: naga_scalar(scalar) },
            Type::Matrix { scalar, columns, rows } => TypeInner::Matrix {
                columns: vector_size(columns),
                rows: vector_size(rows),
                scalar: naga_scalar(scalar),
            },
            Type::Array(ref element, length) => {
                let base = self.ty(element);
                let size = naga::ArraySize::Constant(NonZeroU32::new(length).unwrap_or(NonZeroU32::MIN));
                TypeInner::Array { base, size, stride: self.size_of(base) }
            }
            Type::Struct(ref definition) => {
                // Structures never reach memory that the host sees, so naga lets all their members lie at zero.
                let member = |ty| naga::StructMember { name: None, ty, binding: None, offset: 0 };
                let members: Vec<_> = definition.members.iter().map(|field| member(self.ty(&field.ty))).collect();
                let span = members.iter().map(|member| self.size_of(member.ty)).max().unwrap_or(0);
                TypeInner::Struct { members, span }
            }
        };
        let handle = self.intern(inner);
        self.types.insert(ty.clone(), handle);
        handle
    }

    fn size_of(&self, ty: Handle<naga::Type>) -> u32 {
        self.module.types[ty].inner.size(self.module.to_ctx())
    }

    pub fn intern(&mut self, inner: TypeInner) -> Handle<naga::Type> {
        self.module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED)
    }

    pub fn global(&mut self, ty: &Type, space: AddressSpace, binding: Option<naga::ResourceBinding>) -> Variable {
        let (ty, memory_decorations) = (self.ty(ty), naga::MemoryDecorations::empty());
        let variable = naga::GlobalVariable { name: None, space, binding, ty, init: None, memory_decorations };
        self.module.global_variables.append(variable, Span::UNDEFINED)
    }

    /// The variable for an input or output. Asking again gives the same one.
    pub fn port_variable(&mut self, port: Port, ty: &Type) -> Variable {
        let known = self.ports.iter().find(|(_, other)| *other == port);
        known.map(|&(variable, _)| variable).unwrap_or_else(|| {
            let variable = self.global(ty, AddressSpace::Private, None);
            self.ports.push((variable, port));
            variable
        })
    }

    pub fn port(&mut self, port: Port, ty: &Type) -> Pointer {
        let variable = self.port_variable(port, ty);
        self.pointer(variable)
    }

    pub fn read_port(&mut self, port: Port, ty: &Type) -> Value {
        let pointer = self.port(port, ty);
        self.load(pointer, ty)
    }

    pub fn write_port(&mut self, port: Port, value: Value) {
        self.write_typed_port(port, &value.ty(), value);
    }

    pub fn write_typed_port(&mut self, port: Port, ty: &Type, value: Value) {
        let pointer = self.port(port, ty);
        self.store(pointer, value);
    }

    /// A local variable, which starts as zero or as the constant `initial`.
    pub fn local(&mut self, ty: &Type, initial: Option<Value>) -> Pointer {
        let variable = naga::LocalVariable { name: None, ty: self.ty(ty), init: initial.map(|value| value.handle) };
        let handle = self.function.local_variables.append(variable, Span::UNDEFINED);
        Pointer(self.append(Expression::LocalVariable(handle)))
    }

    pub fn pointer(&mut self, variable: Variable) -> Pointer {
        Pointer(self.append(Expression::GlobalVariable(variable)))
    }

    pub fn part(&mut self, base: Pointer, index: u32) -> Pointer {
        Pointer(self.append(Expression::AccessIndex { base: base.0, index }))
    }

    /// `index` must be in range.
    pub fn element(&mut self, base: Pointer, index: Value) -> Pointer {
        Pointer(self.append(Expression::Access { base: base.0, index: index.handle }))
    }

    pub fn load(&mut self, pointer: Pointer, ty: &Type) -> Value {
        self.value(Expression::Load { pointer: pointer.0 }, ty)
    }

    pub fn store(&mut self, pointer: Pointer, value: Value) {
        self.push(Statement::Store { pointer: pointer.0, value: value.handle });
    }

    pub fn value(&mut self, expression: Expression, ty: &Type) -> Value {
        Value::new(self.append(expression), ty)
    }

    /// Adds an expression, which is evaluated before the next statement.
    pub fn append(&mut self, expression: Expression) -> Handle<Expression> {
        if expression.needs_pre_emit() || matches!(expression, Expression::CallResult(_)) {
            self.flush();
        } else if !self.emitter.is_running() {
            self.emitter.start(&self.function.expressions);
        }
        self.function.expressions.append(expression, Span::UNDEFINED)
    }

    fn flush(&mut self) {
        if self.emitter.is_running() {
            self.block.extend(self.emitter.finish(&self.function.expressions));
        }
    }

    pub fn push(&mut self, statement: Statement) {
        self.flush();
        self.block.push(statement, Span::UNDEFINED);
    }

    /// Makes `block` the one that takes statements, and returns the one that did.
    pub fn swap_block(&mut self, block: Block) -> Block {
        self.flush();
        std::mem::replace(&mut self.block, block)
    }

    pub fn discard_if(&mut self, condition: Value) {
        let accept = Block::from_vec(vec![Statement::Kill]);
        self.push(Statement::If { condition: condition.handle, accept, reject: Block::new() });
    }

    /// Adds the function built so far to the module, and starts a new one.
    pub fn end_function(&mut self) -> Handle<Function> {
        self.function.body = self.swap_block(Block::new());
        self.module.functions.append(std::mem::take(&mut self.function), Span::UNDEFINED)
    }

    pub fn function_result(&mut self, ty: &Type) -> Option<naga::FunctionResult> {
        (*ty != Type::Void).then(|| naga::FunctionResult { ty: self.ty(ty), binding: None })
    }

    pub fn call(
        &mut self,
        function: Handle<Function>,
        arguments: Vec<Handle<Expression>>,
    ) -> Option<Handle<Expression>> {
        let has_result = self.module.functions[function].result.is_some();
        let result = has_result.then(|| self.append(Expression::CallResult(function)));
        self.push(Statement::Call { function, arguments, result });
        result
    }

    /// Calls the empty function that stands for `placeholder`.
    pub fn call_placeholder(&mut self, placeholder: Placeholder, arguments: &[Value], result: &Type) -> Value {
        let signature: (_, Vec<_>, _) =
            (placeholder, arguments.iter().map(|argument| argument.ty()).collect(), result.clone());
        let function = self.placeholder_functions.get(&signature).copied().unwrap_or_else(|| {
            let function = self.empty_function(&signature.1, result);
            self.placeholders.push((function.index(), placeholder));
            self.placeholder_functions.insert(signature, function);
            function
        });
        match self.call(function, arguments.iter().map(|argument| argument.handle).collect()) {
            Some(handle) => Value::new(handle, result),
            None => self.zero(&Type::UINT),
        }
    }

    /// An instruction that naga lacks, or would surround with checks that GLSL does not need.
    pub fn instruction(&mut self, op: Op, arguments: &[Value], result: &Type) -> Value {
        self.call_placeholder(Placeholder::Instruction(op), arguments, result)
    }

    /// The same, from GLSL.std.450.
    pub fn extended(&mut self, op: GlslStd450Op, arguments: &[Value], result: &Type) -> Value {
        self.call_placeholder(Placeholder::Extended(op), arguments, result)
    }

    fn empty_function(&mut self, parameters: &[Type], result: &Type) -> Handle<Function> {
        let arguments =
            parameters.iter().map(|ty| naga::FunctionArgument { name: None, ty: self.ty(ty), binding: None }).collect();
        let function = Function { arguments, result: self.function_result(result), ..Function::default() };
        self.module.functions.append(function, Span::UNDEFINED)
    }
}
