//! The registers that an instruction reads and writes, with their swizzles and masks.

use super::Result;
use super::lexer::Token;
use super::parser::{Parser, Symbol};
use super::program::{Form, Operand, Selector, Source, Target};

/// The specification's range is 64 each way. Programs rely on drivers that allow more.
const MAX_RELATIVE_OFFSET: u32 = 4096;

impl Parser<'_> {
    pub fn target(&mut self) -> Result<(Target, u8)> {
        let start = self.lexer;
        let symbol = if self.lexer.at("result") { Symbol::Result(self.result()?) } else { self.symbol()? };
        let target = match symbol {
            Symbol::Source(Source::Temporary(index)) => Target::Temporary(index),
            Symbol::Result(variable) => Target::Result(variable),
            _ => return Err(start.expected("a temporary or a result")),
        };
        if !self.lexer.accept(".") {
            return Ok((target, 0b1111));
        }
        let components = self.components("a write mask", |components| components.is_sorted_by(|a, b| a < b))?;
        Ok((target, components.iter().fold(0, |mask, component| mask | 1 << component)))
    }

    /// `name.x`.
    pub fn address(&mut self) -> Result<usize> {
        let start = self.lexer;
        let Symbol::Address(index) = self.symbol()? else { return Err(start.expected("an address register")) };
        self.lexer.field("`x`", &[("x", index)])
    }

    pub fn operand(&mut self, form: Form) -> Result<Operand> {
        if form == Form::ExtendedSwizzle {
            return Ok(Operand { source: self.source()?, components: self.extended_swizzle()? });
        }
        let negate = self.lexer.sign();
        let source = self.source()?;
        let is_scalar = matches!(form, Form::Scalars(_));
        let swizzle = match (self.lexer.accept("."), is_scalar) {
            (false, true) => return Err(self.lexer.expected("a component of the scalar operand")),
            (false, false) => vec![0, 1, 2, 3],
            (true, true) => self.components("one component", |components| components.len() == 1)?,
            (true, false) => self.components("a swizzle", |components| matches!(components.len(), 1 | 4))?,
        };
        let components = std::array::from_fn(|index| (Selector::Component(swizzle[index % swizzle.len()]), negate));
        Ok(Operand { source, components })
    }

    fn source(&mut self) -> Result<Source> {
        let start = self.lexer;
        if self.lexer.at(self.attribute_keyword()) {
            return Ok(Source::Attribute(self.attribute()?));
        }
        if matches!(start.token, Token::Word("state" | "program") | Token::Number(_) | Token::Symbol("{")) {
            return Ok(Source::Parameter(self.single_parameter()?));
        }
        match self.symbol()? {
            Symbol::Source(source) => Ok(source),
            Symbol::Array(array) => self.element(array),
            Symbol::Address(_) | Symbol::Result(_) => Err(start.expected("a register that can be read")),
        }
    }

    fn element(&mut self, array: usize) -> Result<Source> {
        self.lexer.expect("[")?;
        let source = if self.is_vertex() && matches!(self.lexer.token, Token::Word(_)) {
            let address = self.address()?;
            let has_offset = self.lexer.at("+") || self.lexer.at("-");
            let sign = if self.lexer.sign() { -1 } else { 1 };
            let offset = if has_offset { self.lexer.integer_below(MAX_RELATIVE_OFFSET)? } else { 0 };
            self.program.arrays[array].is_relative = true;
            Source::Relative { array, address, offset: sign * offset as i32 }
        } else {
            let elements = &self.program.arrays[array].elements;
            Source::Parameter(elements[self.lexer.integer_below(elements.len() as u32)? as usize])
        };
        self.lexer.expect("]")?;
        Ok(source)
    }

    /// The names of the components. One swizzle takes all of its letters from one of them.
    fn alphabets(&self) -> &'static [&'static str] {
        if self.is_vertex() { &["xyzw"] } else { &["xyzw", "rgba"] }
    }

    fn components(&mut self, what: &str, is_valid: fn(&[u8]) -> bool) -> Result<Vec<u8>> {
        let alphabets = self.alphabets();
        self.lexer.word(what, |word| {
            let spell = |alphabet: &&str| word.chars().map(|letter| Some(alphabet.find(letter)? as u8)).collect();
            alphabets.iter().find_map(spell).filter(|components: &Vec<u8>| is_valid(components))
        })
    }

    fn extended_swizzle(&mut self) -> Result<[(Selector, bool); 4]> {
        let mut alphabets = self.alphabets();
        let mut components = [(Selector::Zero, false); 4];
        for (selector, negate) in &mut components {
            self.lexer.expect(",")?;
            *negate = self.lexer.sign();
            *selector = match self.lexer.token {
                Token::Number(_) => [Selector::Zero, Selector::One][self.lexer.integer_below(2)? as usize],
                _ => self.lexer.word("a component, 0 or 1", |word| {
                    let used = alphabets.iter().position(|alphabet| word.len() == 1 && alphabet.contains(word))?;
                    alphabets = &alphabets[used..=used];
                    Some(Selector::Component(alphabets[0].find(word)? as u8))
                })?,
            };
        }
        Ok(components)
    }
}
