//! Options, declarations and instructions (ARB_vertex_program §2.14.2, ARB_fragment_program §3.11.2).

use std::collections::HashMap;

use super::lexer::Lexer;
use super::program::{
    FogMode, Form, Instruction, Opcode, Options, ParameterArray, Program, Source, Target, Variable, mnemonic,
};
use super::usage::Usage;
use super::{Error, Result};
use crate::options::Limits;
use crate::types::{Dimension, Sampler, Stage};

/// Arrays that bind the same parameters again cost nothing against the limits, so they need a bound of their own.
const MAX_ARRAY_ELEMENTS: usize = 1 << 16;

/// What a declared name stands for.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Source(Source),
    Array(usize),
    Address(usize),
    Result(Variable),
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub limits: &'a Limits,
    pub program: Program,
    symbols: HashMap<&'a str, Symbol>,
    array_elements: usize,
}

pub(super) fn parse(stage: Stage, text: &[u8], limits: &Limits) -> Result<Program> {
    let header = if stage == Stage::Vertex { "!!ARBvp1.0" } else { "!!ARBfp1.0" };
    if !text.starts_with(header.as_bytes()) {
        return Err(Error { position: 0, message: format!("a {stage} program must begin with `{header}`") });
    }
    let program = Program {
        stage,
        options: Options::default(),
        instructions: Vec::new(),
        temporaries: 0,
        addresses: 0,
        attributes: Vec::new(),
        parameters: Vec::new(),
        arrays: Vec::new(),
        samplers: vec![None; limits.texture_image_units[Stage::Fragment as usize] as usize],
    };
    let lexer = Lexer::new(text, header.len());
    let mut parser = Parser { lexer, limits, program, symbols: HashMap::new(), array_elements: 0 };
    while parser.lexer.accept("OPTION") {
        parser.option()?;
        parser.lexer.expect(";")?;
    }
    while !parser.lexer.at("END") {
        parser.statement()?;
        parser.lexer.expect(";")?;
    }
    Ok(parser.program)
}

impl<'a> Parser<'a> {
    pub fn is_vertex(&self) -> bool {
        self.program.stage == Stage::Vertex
    }

    fn option(&mut self) -> Result<()> {
        /// Chooses one of several options that exclude each other.
        fn choose<T: Copy + PartialEq>(choice: &mut Option<T>, value: T) -> bool {
            *choice.get_or_insert(value) == value
        }
        let enable = |flag: &mut bool| {
            *flag = true;
            true
        };
        let (start, is_vertex) = (self.lexer, self.is_vertex());
        let options = &mut self.program.options;
        let is_consistent = self.lexer.word("a supported option", |name| {
            Some(match (name, is_vertex) {
                ("ARB_position_invariant", true) => enable(&mut options.position_invariant),
                ("ARB_fog_linear", false) => choose(&mut options.fog, FogMode::Linear),
                ("ARB_fog_exp", false) => choose(&mut options.fog, FogMode::Exponential),
                ("ARB_fog_exp2", false) => choose(&mut options.fog, FogMode::SquaredExponential),
                ("ARB_precision_hint_fastest", false) => choose(&mut options.nicest, false),
                ("ARB_precision_hint_nicest", false) => choose(&mut options.nicest, true),
                ("ARB_fragment_program_shadow", false) => enable(&mut options.shadow),
                ("ARB_draw_buffers" | "ATI_draw_buffers", false) => enable(&mut options.draw_buffers),
                ("ARB_fragment_coord_origin_upper_left", false) => enable(&mut options.layout.origin_upper_left),
                ("ARB_fragment_coord_pixel_center_integer", false) => enable(&mut options.layout.pixel_center_integer),
                _ => return None,
            })
        })?;
        if is_consistent { Ok(()) } else { Err(start.error("this option contradicts an earlier one")) }
    }

    fn statement(&mut self) -> Result<()> {
        if self.lexer.accept("TEMP") {
            self.registers(|program| &mut program.temporaries, |index| Symbol::Source(Source::Temporary(index)))
        } else if self.is_vertex() && self.lexer.accept("ADDRESS") {
            self.registers(|program| &mut program.addresses, Symbol::Address)
        } else if self.lexer.accept("ATTRIB") {
            self.definition(|parser| Ok(Symbol::Source(Source::Attribute(parser.attribute()?))))
        } else if self.lexer.accept("OUTPUT") {
            self.definition(|parser| Ok(Symbol::Result(parser.result()?)))
        } else if self.lexer.accept("ALIAS") {
            self.definition(Self::symbol)
        } else if self.lexer.accept("PARAM") {
            self.parameter_declaration()
        } else {
            self.instruction()
        }
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let (start, stage) = (self.lexer, self.program.stage);
        let name = self
            .lexer
            .word("a name", |word| (!word.starts_with(|first: char| first.is_ascii_digit())).then_some(word))?;
        let is_keyword = match name {
            "ALIAS" | "ATTRIB" | "END" | "OPTION" | "OUTPUT" | "PARAM" | "TEMP" | "program" | "result" | "state" => {
                true
            }
            "ADDRESS" | "vertex" => self.is_vertex(),
            "fragment" | "texture" => !self.is_vertex(),
            _ => mnemonic(stage, name).is_some(),
        };
        if is_keyword {
            return Err(start.error(format!("`{name}` is a reserved word")));
        }
        if self.symbols.contains_key(name) {
            return Err(start.error(format!("`{name:.40}` is already declared")));
        }
        Ok(name)
    }

    pub fn symbol(&mut self) -> Result<Symbol> {
        self.lexer.word("a declared name", |name| self.symbols.get(name).copied())
    }

    fn registers(&mut self, count: fn(&mut Program) -> &mut usize, symbol: fn(usize) -> Symbol) -> Result<()> {
        loop {
            let name = self.new_name()?;
            let count = count(&mut self.program);
            self.symbols.insert(name, symbol(*count));
            *count += 1;
            if !self.lexer.accept(",") {
                return Ok(());
            }
        }
    }

    /// `name = value`.
    fn definition(&mut self, value: impl FnOnce(&mut Self) -> Result<Symbol>) -> Result<()> {
        let name = self.new_name()?;
        self.lexer.expect("=")?;
        let symbol = value(self)?;
        self.symbols.insert(name, symbol);
        Ok(())
    }

    fn parameter_declaration(&mut self) -> Result<()> {
        let name = self.new_name()?;
        let symbol = if self.lexer.accept("[") {
            self.parameter_array()?
        } else {
            self.lexer.expect("=")?;
            Symbol::Source(Source::Parameter(self.single_parameter()?))
        };
        self.symbols.insert(name, symbol);
        Ok(())
    }

    fn parameter_array(&mut self) -> Result<Symbol> {
        let (start, limit) = (self.lexer, Usage::limits(self.program.stage, self.limits).parameters);
        let size = if self.lexer.at("]") { None } else { Some(self.lexer.integer_below(limit + 1)? as usize) };
        ["]", "=", "{"].into_iter().try_for_each(|symbol| self.lexer.expect(symbol))?;
        let mut elements = Vec::new();
        loop {
            elements.extend(self.parameters(true)?);
            if self.array_elements + elements.len() > MAX_ARRAY_ELEMENTS {
                return Err(self
                    .lexer
                    .error(format!("the arrays have more than {MAX_ARRAY_ELEMENTS} elements in all")));
            }
            if !self.lexer.accept(",") {
                break;
            }
        }
        self.lexer.expect("}")?;
        if let Some(size) = size.filter(|&size| size != elements.len()) {
            return Err(start.error(format!("the array has size {size}, but {} bindings", elements.len())));
        }
        self.array_elements += elements.len();
        self.program.arrays.push(ParameterArray { elements, is_relative: false });
        Ok(Symbol::Array(self.program.arrays.len() - 1))
    }

    fn instruction(&mut self) -> Result<()> {
        let stage = self.program.stage;
        let (opcode, form, saturate) =
            self.lexer.word("an instruction, a declaration or `END`", |word| mnemonic(stage, word))?;
        let target = match opcode {
            Opcode::Kil => None,
            Opcode::Arl => Some((Target::Address(self.address()?), 1)),
            _ => Some(self.target()?),
        };
        let mut operands = Vec::new();
        let count = if let Form::Vectors(count) | Form::Scalars(count) = form { count } else { 1 };
        for _ in 0..count {
            if target.is_some() {
                self.lexer.expect(",")?;
            }
            operands.push(self.operand(form)?);
        }
        let texture_unit = if form == Form::Sample { Some(self.texture()?) } else { None };
        self.program.instructions.push(Instruction { opcode, saturate, target, operands, texture_unit });
        Ok(())
    }

    /// `, texture[n], target`.
    fn texture(&mut self) -> Result<u8> {
        const TARGETS: [(&str, (Dimension, bool)); 8] = [
            ("1D", (Dimension::One, false)),
            ("2D", (Dimension::Two, false)),
            ("3D", (Dimension::Three, false)),
            ("CUBE", (Dimension::Cube, false)),
            ("RECT", (Dimension::Rectangle, false)),
            ("SHADOW1D", (Dimension::One, true)),
            ("SHADOW2D", (Dimension::Two, true)),
            ("SHADOWRECT", (Dimension::Rectangle, true)),
        ];
        self.lexer.expect(",")?;
        self.lexer.expect("texture")?;
        let unit = self.lexer.optional_index(self.program.samplers.len() as u32)?;
        self.lexer.expect(",")?;
        let start = self.lexer;
        let (dimension, shadow) = self.lexer.choice("a texture target", &TARGETS)?;
        if shadow && !self.program.options.shadow {
            return Err(start.error("shadow targets need the option ARB_fragment_program_shadow"));
        }
        let sampler = Sampler { shadow, ..Sampler::new(dimension) };
        if *self.program.samplers[usize::from(unit)].get_or_insert(sampler) != sampler {
            return Err(start.error(format!("texture unit {unit} is sampled with two different targets")));
        }
        Ok(unit)
    }
}
