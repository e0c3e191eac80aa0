//! Turns a parsed program into a module with one function, in which every register is a local.

use std::collections::HashMap;

use super::build::{call, clamp, component, constant, first, vec4};
use super::operation::compute;
use super::parameter::Parameter;
use super::program::{Attribute, FogMode, Instruction, Opcode, Operand, Program, Selector, Source, Target, Variable};
use crate::ir::{
    Binary, BuiltIn, Expression, Function, Global, GlobalId, Interface, Intrinsic, Kind, Level, Lookup, Module,
    Statement, Storage, Texture, UniformSource,
};
use crate::make::{self, binary, convert, float, int, swizzle};
use crate::state::{FogField, StateMatrix, StateUniform};
use crate::types::{Scalar, Type};

/// The length of `gl_TexCoord` and `gl_FragData` here. Only the elements in use cost anything.
const ARRAY_LENGTH: u32 = 8;

struct Translator<'a> {
    program: &'a Program,
    module: Module,
    main: Function,
    registers: HashMap<Target, Expression>,
    /// The results that are written, in order.
    results: Vec<Variable>,
    /// By name.
    globals: HashMap<String, GlobalId>,
    /// The array and position of each value in an indexed array. It is read from there, and takes room only once.
    in_arrays: HashMap<Parameter, (usize, usize)>,
    /// Whether a `KIL` has asked to drop the fragment.
    killed: Option<Expression>,
}

pub(super) fn translate(program: &Program) -> Module {
    let mut in_arrays = HashMap::new();
    for (index, array) in program.arrays.iter().enumerate().filter(|(_, array)| array.is_relative) {
        in_arrays.extend(array.elements.iter().enumerate().map(|(position, &element)| (element, (index, position))));
    }
    let mut translator = Translator {
        program,
        module: Module { layout: program.options.layout, ..Module::new(program.stage) },
        main: Function::new("main", Type::Void),
        registers: HashMap::new(),
        results: Vec::new(),
        globals: HashMap::new(),
        in_arrays,
        killed: None,
    };
    program.instructions.iter().for_each(|instruction| translator.instruction(instruction));
    translator.finish()
}

fn built_in_type(built_in: BuiltIn) -> Type {
    match built_in {
        BuiltIn::Normal => Type::VEC3,
        BuiltIn::FogCoord | BuiltIn::FogFragCoord | BuiltIn::PointSize | BuiltIn::FragDepth => Type::FLOAT,
        BuiltIn::TexCoord | BuiltIn::FragData => Type::VEC4.array(ARRAY_LENGTH),
        _ => Type::VEC4,
    }
}

fn constant_value(parameter: &Parameter) -> Option<[f32; 4]> {
    if let Parameter::Constant(bits) = parameter { Some(bits.map(f32::from_bits)) } else { None }
}

impl Translator<'_> {
    fn instruction(&mut self, instruction: &Instruction) {
        let operands: Vec<Expression> = instruction.operands.iter().map(|operand| self.operand(operand)).collect();
        let mut value = compute(instruction.opcode, &operands);
        if let Some(unit) = instruction.texture_unit {
            value = self.sample(instruction.opcode, unit, value);
        }
        if instruction.saturate {
            value = clamp(value, 0.0, 1.0);
        }
        let Some((target, mask)) = instruction.target else { return self.kill(value) };
        let register = self.register(target);
        if instruction.opcode == Opcode::Arl {
            self.assign(register, convert(call(Intrinsic::Floor, [component(&value, 0)]), Scalar::Int));
        } else if mask == 0b1111 {
            self.assign(register, value);
        } else {
            let indices: Vec<u8> = (0..4).filter(|index| mask & (1 << index) != 0).collect();
            self.assign(swizzle(register, &indices), swizzle(value, &indices));
        }
    }

    fn assign(&mut self, target: Expression, value: Expression) {
        self.main.body.push(Statement::Assign { target, value });
    }

    /// The fragment is dropped only at the end, since later lookups need the derivatives of its neighbours.
    fn kill(&mut self, operand: Expression) {
        let killed = self.killed.get_or_insert_with(|| self.main.add_local("killed", Type::BOOL)).clone();
        let is_negative = call(Intrinsic::Any, [binary(Binary::Less, operand, float(0.0))]);
        self.assign(killed.clone(), binary(Binary::Or, killed, is_negative));
    }

    fn sample(&mut self, opcode: Opcode, unit: u8, mut position: Expression) -> Expression {
        let Some(sampler) = self.program.samplers[usize::from(unit)] else { return position };
        let q = component(&position, 3);
        let level = if opcode == Opcode::Txb { Level::Bias(q.clone()) } else { Level::Automatic };
        if opcode == Opcode::Txp {
            position = position / q;
        }
        let reference = sampler.shadow.then(|| component(&position, 2));
        let lookup = Lookup::Sample { coordinate: first(&position, sampler.coordinates()), reference, level };
        let sampler = self.uniform(UniformSource::TextureUnit(unit), Type::Sampler(sampler));
        Expression::new(Type::VEC4, Kind::Texture(Box::new(Texture { sampler, lookup, offset: None })))
    }

    fn register(&mut self, target: Target) -> Expression {
        if let Some(register) = self.registers.get(&target) {
            return register.clone();
        }
        let register =
            self.main.add_local("", if matches!(target, Target::Address(_)) { Type::INT } else { Type::VEC4 });
        if let Target::Result(variable) = target {
            // The components that a program leaves alone are undefined; hardware gave these.
            self.assign(register.clone(), constant([0.0, 0.0, 0.0, 1.0]));
            self.results.push(variable);
        }
        self.registers.insert(target, register.clone());
        register
    }

    fn operand(&mut self, operand: &Operand) -> Expression {
        let value = self.source(operand.source);
        let signed = |value: Expression, is_negated| if is_negated { -value } else { value };
        let is_negated = operand.components[0].1;
        let plain = operand.components.iter().map(|&(selector, negated)| match selector {
            Selector::Component(index) if negated == is_negated => Some(index),
            _ => None,
        });
        if let Some(indices) = plain.collect::<Option<Vec<u8>>>() {
            return signed(swizzle(value, &indices), is_negated);
        }
        vec4(operand.components.map(|(selector, is_negated)| {
            let part = match selector {
                Selector::Component(index) => component(&value, index),
                Selector::Zero => float(0.0),
                Selector::One => float(1.0),
            };
            signed(part, is_negated)
        }))
    }

    fn source(&mut self, source: Source) -> Expression {
        match source {
            Source::Temporary(index) => self.register(Target::Temporary(index)),
            Source::Attribute(attribute) => self.attribute(attribute),
            Source::Parameter(parameter) => self.parameter(parameter),
            Source::Relative { array, address, offset } => {
                let index = self.register(Target::Address(address)) + int(offset);
                make::index(self.array(array), index)
            }
        }
    }

    fn parameter(&mut self, parameter: Parameter) -> Expression {
        if let Some(value) = constant_value(&parameter) {
            return constant(value);
        }
        match self.in_arrays.get(&parameter).copied() {
            Some((array, position)) => make::element(self.array(array), position as u32),
            None => self.uniform(UniformSource::Parameter(parameter), Type::VEC4),
        }
    }

    fn array(&mut self, index: usize) -> Expression {
        let elements = &self.program.arrays[index].elements;
        let sources = || elements.iter().copied().map(UniformSource::Parameter).collect();
        self.global(format!("array {index}"), Type::VEC4.array(elements.len() as u32), || Storage::Uniform(sources()))
    }

    fn attribute(&mut self, attribute: Attribute) -> Expression {
        let value = match attribute {
            Attribute::BuiltIn(variable) => self.built_in(variable, Storage::Input),
            Attribute::Generic(0) => self.built_in(BuiltIn::Vertex.into(), Storage::Input),
            Attribute::Generic(number) => {
                let interface = Interface { location: Some(number.into()), ..Interface::default() };
                self.global(format!("attrib[{number}]"), Type::VEC4, || Storage::Input(interface))
            }
        };
        match value.ty.rows() {
            1 => vec4([value, constant([0.0, 0.0, 1.0])]),
            3 => vec4([value, float(1.0)]),
            _ => value,
        }
    }

    fn global(&mut self, name: String, ty: Type, storage: impl FnOnce() -> Storage) -> Expression {
        let id = self.globals.entry(name).or_insert_with_key(|name| {
            self.module.add_global(Global { name: name.clone(), ty: ty.clone(), storage: storage() })
        });
        Expression::new(ty, Kind::Global(*id))
    }

    fn uniform(&mut self, source: UniformSource, ty: Type) -> Expression {
        self.global(format!("{source:?}"), ty, || Storage::Uniform(vec![source]))
    }

    fn state(&mut self, state: StateUniform) -> Expression {
        self.uniform(UniformSource::State(state), state.ty())
    }

    fn built_in(&mut self, variable: Variable, storage: fn(Interface) -> Storage) -> Expression {
        let ty = built_in_type(variable.built_in);
        let is_array = ty.array_length().is_some();
        let interface = Interface { used_elements: if is_array { 0 } else { u32::MAX }, ..variable.built_in.into() };
        let global = self.global(format!("{:?}", variable.built_in), ty, || storage(interface));
        let (true, &Kind::Global(id)) = (is_array, &global.kind) else { return global };
        if let Storage::Input(interface) | Storage::Output(interface) = &mut self.module.globals[id.0].storage {
            interface.used_elements |= 1 << variable.element;
        }
        make::element(global, variable.element.into())
    }

    fn finish(mut self) -> Module {
        if let Some(condition) = self.killed.take() {
            self.main.body.push(Statement::If { condition, accept: vec![Statement::Discard], reject: Vec::new() });
        }
        if self.program.options.position_invariant {
            self.transform_position();
        }
        for variable in std::mem::take(&mut self.results) {
            let register = self.register(Target::Result(variable));
            let value = match (variable.built_in, self.program.options.fog) {
                (BuiltIn::FragColor | BuiltIn::FragData, Some(mode)) => self.fogged(&register, mode),
                (BuiltIn::FragDepth, _) => component(&register, 2),
                (BuiltIn::FogFragCoord | BuiltIn::PointSize, _) => component(&register, 0),
                _ => register,
            };
            let output = self.built_in(variable, Storage::Output);
            self.assign(output, value);
        }
        self.module.functions.push(self.main);
        self.module
    }

    /// The same expression as `ftransform`, and so the same result as fixed function.
    fn transform_position(&mut self) {
        let matrix =
            StateUniform::Matrix { matrix: StateMatrix::ModelViewProjection, inverse: false, transpose: false };
        let (matrix, vertex) = (self.state(matrix), self.built_in(BuiltIn::Vertex.into(), Storage::Input));
        let position = self.built_in(BuiltIn::Position.into(), Storage::Output);
        self.assign(position, make::product(Type::VEC4, matrix, vertex));
    }

    fn fogged(&mut self, color: &Expression, mode: FogMode) -> Expression {
        let distance = self.built_in(BuiltIn::FogFragCoord.into(), Storage::Input);
        let mut fog = |field| self.state(StateUniform::Fog(field));
        let factor = if mode == FogMode::Linear {
            (fog(FogField::End) - distance) * fog(FogField::Scale)
        } else {
            let depth = fog(FogField::Density) * distance;
            let depth = if mode == FogMode::Exponential { depth } else { depth.clone() * depth };
            call(Intrinsic::Exp, [-depth])
        };
        let ends = [first(&fog(FogField::Color), 3), clamp(first(color, 3), 0.0, 1.0), clamp(factor, 0.0, 1.0)];
        vec4([call(Intrinsic::Mix, ends), component(color, 3)])
    }
}
