//! The bindings of attributes, results, constants and program parameters.

use super::parameter::Parameter;
use super::parser::Parser;
use super::program::{Attribute, Variable};
use super::{PARAMETER_SLOTS, Result};
use crate::ir::BuiltIn;
use crate::state::Face;

pub(super) const FACES: [(&str, Face); 2] = [("front", Face::Front), ("back", Face::Back)];

impl Parser<'_> {
    pub fn attribute_keyword(&self) -> &'static str {
        if self.is_vertex() { "vertex" } else { "fragment" }
    }

    pub fn attribute(&mut self) -> Result<Attribute> {
        let (start, is_vertex) = (self.lexer, self.is_vertex());
        self.lexer.expect(self.attribute_keyword())?;
        self.lexer.expect(".")?;
        let item = self.lexer;
        let variable = match (self.lexer.word("an attribute", Some)?, is_vertex) {
            ("position", true) => BuiltIn::Vertex.into(),
            ("position", false) => BuiltIn::FragCoord.into(),
            ("normal", true) => BuiltIn::Normal.into(),
            ("color", _) if self.is_secondary() => BuiltIn::SecondaryColor.into(),
            ("color", _) => BuiltIn::Color.into(),
            ("fogcoord", true) => BuiltIn::FogCoord.into(),
            ("fogcoord", false) => BuiltIn::FogFragCoord.into(),
            ("texcoord", true) => BuiltIn::MultiTexCoord(self.coordinate_set()?).into(),
            ("texcoord", false) => Variable { built_in: BuiltIn::TexCoord, element: self.coordinate_set()? },
            ("attrib", true) => {
                let attribute = Attribute::Generic(self.lexer.index(self.limits.vertex_attribs)?);
                return self.bind_attribute(attribute).map_err(|message| start.error(message));
            }
            _ => return Err(item.expected("an attribute")),
        };
        self.bind_attribute(Attribute::BuiltIn(variable)).map_err(|message| start.error(message))
    }

    fn bind_attribute(&mut self, attribute: Attribute) -> std::result::Result<Attribute, String> {
        if self.program.attributes.contains(&attribute) {
            return Ok(attribute);
        }
        let number = generic_number(attribute).filter(|_| self.is_vertex());
        if let Some(number) = number
            && self.program.attributes.iter().any(|&other| generic_number(other) == Some(number))
        {
            return Err(format!("`vertex.attrib[{number}]` and its conventional attribute are both bound"));
        }
        self.program.attributes.push(attribute);
        Ok(attribute)
    }

    fn is_secondary(&mut self) -> bool {
        self.lexer.optional_field(&[("primary", false), ("secondary", true)]).unwrap_or(false)
    }

    pub fn coordinate_set(&mut self) -> Result<u8> {
        self.lexer.optional_index(self.limits.texture_coords)
    }

    pub fn result(&mut self) -> Result<Variable> {
        self.lexer.expect("result")?;
        self.lexer.expect(".")?;
        let item = self.lexer;
        Ok(match (self.lexer.word("a result", Some)?, self.is_vertex()) {
            ("position", true) if self.program.options.position_invariant => {
                return Err(item.error("a position-invariant program has no `result.position`"));
            }
            ("position", true) => BuiltIn::Position.into(),
            ("color", true) => self.vertex_color().into(),
            ("fogcoord", true) => BuiltIn::FogFragCoord.into(),
            ("pointsize", true) => BuiltIn::PointSize.into(),
            ("texcoord", true) => Variable { built_in: BuiltIn::TexCoord, element: self.coordinate_set()? },
            ("color", false) if self.program.options.draw_buffers => {
                Variable { built_in: BuiltIn::FragData, element: self.lexer.optional_index(self.limits.draw_buffers)? }
            }
            ("color", false) => BuiltIn::FragColor.into(),
            ("depth", false) => BuiltIn::FragDepth.into(),
            _ => return Err(item.expected("a result")),
        })
    }

    fn vertex_color(&mut self) -> BuiltIn {
        match (self.lexer.optional_field(&FACES).unwrap_or(Face::Front), self.is_secondary()) {
            (Face::Front, false) => BuiltIn::FrontColor,
            (Face::Front, true) => BuiltIn::FrontSecondaryColor,
            (Face::Back, false) => BuiltIn::BackColor,
            (Face::Back, true) => BuiltIn::BackSecondaryColor,
        }
    }

    pub fn single_parameter(&mut self) -> Result<Parameter> {
        let parameter = self.parameters(false)?[0];
        self.program.parameters.push(parameter);
        Ok(parameter)
    }

    /// One binding. It gives one parameter, or with `allows_many` at least one.
    pub fn parameters(&mut self, allows_many: bool) -> Result<Vec<Parameter>> {
        if self.lexer.accept("state") {
            return self.state(allows_many);
        }
        if self.lexer.accept("program") {
            let is_local = self.lexer.field("`env` or `local`", &[("env", false), ("local", true)])?;
            let kind = if is_local { Parameter::Local } else { Parameter::Environment };
            return Ok(self.lexer.range(PARAMETER_SLOTS, allows_many)?.map(kind).collect());
        }
        Ok(vec![Parameter::Constant(self.constant()?.map(f32::to_bits))])
    }

    fn constant(&mut self) -> Result<[f32; 4]> {
        if !self.lexer.accept("{") {
            return Ok([self.lexer.signed_float()?; 4]);
        }
        let mut vector = [self.lexer.signed_float()?, 0.0, 0.0, 1.0];
        for component in &mut vector[1..] {
            if self.lexer.accept(",") {
                *component = self.lexer.signed_float()?;
            }
        }
        self.lexer.expect("}")?;
        Ok(vector)
    }
}

/// The generic attribute that a vertex attribute is, or may share its storage with (ARB_vertex_program, table X.2.1).
fn generic_number(attribute: Attribute) -> Option<u8> {
    let built_in = match attribute {
        Attribute::Generic(number) => return Some(number),
        Attribute::BuiltIn(variable) => variable.built_in,
    };
    Some(match built_in {
        BuiltIn::Vertex => 0,
        BuiltIn::Normal => 2,
        BuiltIn::Color => 3,
        BuiltIn::SecondaryColor => 4,
        BuiltIn::FogCoord => 5,
        BuiltIn::MultiTexCoord(unit) => 8 + unit,
        _ => return None,
    })
}
