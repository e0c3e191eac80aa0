//! Inputs, outputs and uniforms: the types and qualifiers that each may have (GLSL 4.10 §4.3).

use super::Compiler;
use super::declaration::Declarator;
use super::layout::{MATRIX_ORDERS, PACKINGS};
use super::qualifier::{Category, Qualifiers};
use super::scope::Symbol;
use crate::ir::{BuiltIn, Interface, Interpolation};
use crate::language::{
    ATTRIBUTE_LOCATIONS, COORDINATE_CONVENTIONS, DOUBLE_ATTRIBUTES, ES_DUAL_SOURCE, GLSL_130, GLSL_150,
    IMPLICIT_CONVERSIONS, NEVER, Since, UNIFORM_LOCATIONS, VARYING_LOCATIONS, since,
};
use crate::shader::{Class, Initializer, Variable, color_output_conflict};
use crate::source::{Position, Result, fail};
use crate::types::{Scalar, Stage, Type};

const IN_AND_OUT: Since =
    GLSL_130.or(ATTRIBUTE_LOCATIONS.extensions).or(VARYING_LOCATIONS.extensions).or(COORDINATE_CONVENTIONS.extensions);
const UNIFORM_INITIALIZERS: Since = Since { es: NEVER, ..IMPLICIT_CONVERSIONS };

pub(super) const VARYING_QUALIFIERS: [Category; 5] =
    [Category::Invariant, Category::Interpolation, Category::Layout, Category::Auxiliary, Category::Storage];

fn holds(ty: &Type, test: fn(Scalar) -> bool) -> bool {
    ty.contains(&|part| part.scalar().is_some_and(test))
}

fn is_aggregate(ty: &Type) -> bool {
    matches!(ty, Type::Array(..) | Type::Struct(_))
}

impl<'a> Compiler<'a> {
    /// What a global's storage qualifier makes of it in this stage.
    pub(super) fn class_of(&self, qualifiers: &Qualifiers) -> Result<Class> {
        let Some(keyword) = qualifiers.get(Category::Storage) else { return Ok(Class::Private) };
        let stage = self.shader.stage;
        match keyword.text {
            "in" | "out" => self.require(keyword.position, IN_AND_OUT, &format!("`{}` variables", keyword.text))?,
            "attribute" | "varying" if self.language.is_es(300) => {
                return fail(keyword.position, format!("`{}` is a reserved word in GLSL ES 3.00", keyword.text));
            }
            _ => {}
        }
        match (keyword.text, stage) {
            ("uniform", _) => Ok(Class::Uniform),
            ("in", _) | ("attribute", Stage::Vertex) | ("varying", Stage::Fragment) => Ok(Class::Input),
            ("out", _) | ("varying", Stage::Vertex | Stage::Geometry) => Ok(Class::Output),
            (word, _) => fail(keyword.position, format!("a global of a {stage} shader cannot be `{word}`")),
        }
    }

    /// Checks that a global may have these qualifiers and this type.
    pub(super) fn check_global(&self, qualifiers: &Qualifiers, ty: &Type) -> Result<()> {
        match (self.class_of(qualifiers)?, self.shader.stage) {
            (Class::Private, _) => {
                qualifiers.allow_only(&[Category::Constant], "a global that is no input, output or uniform")
            }
            (Class::Uniform, _) => self.check_uniform(qualifiers, ty),
            (Class::Input, Stage::Vertex) => self.check_attribute(qualifiers, ty),
            (Class::Output, Stage::Fragment) => self.check_fragment_output(qualifiers, ty),
            (class, _) => self.check_varying(qualifiers, class, ty, &qualifiers.interface()),
        }
    }

    pub(super) fn declare_interface_variable(&mut self, declarator: Declarator<'_, 'a>) -> Result<()> {
        let Declarator { qualifiers, name, mut ty, precision, value } = declarator;
        let class = self.class_of(qualifiers)?;
        let per_vertex = class.is_per_vertex(self.shader.stage) && !qualifiers.is_patch();
        let interface = Interface { per_vertex, stream: self.stream_of(qualifiers, class)?, ..qualifiers.interface() };
        if interface.location.is_some()
            && matches!(qualifiers.storage(), "attribute" | "varying")
            && !self.language.version.es
        {
            self.object(qualifiers.position, "a location needs `in` or `out`")?;
        }
        self.check_global(qualifiers, &ty)?;
        if per_vertex {
            let length = self.vertex_array_length(class, ty.array_length(), name.position)?;
            ty = ty.innermost().clone().array(length);
            self.check_size(&ty, name.position)?;
        }
        let initializer = match value {
            None => Initializer::None,
            Some(_) if class != Class::Uniform => {
                return fail(name.position, format!("an {} cannot have an initializer", class.name()));
            }
            Some(value) if value.as_constant().is_none() => {
                return fail(name.position, "the initializer of a uniform must be a constant expression");
            }
            Some(value) => {
                self.require(name.position, UNIFORM_INITIALIZERS, "initializers of uniforms")?;
                Initializer::Constant(value)
            }
        };
        let binding = qualifiers.layout.value("binding");
        let variable = Variable { interface, precision, binding, initializer, ..Variable::new(name.text, ty, class) };
        let id = self.add_variable(variable);
        self.scopes.declare(name, Symbol::Global(id))
    }

    /// Checks that `count` locations or bindings, from the one that the layout `name` gives, are below `limit`.
    pub(super) fn check_range(&self, qualifiers: &Qualifiers, name: &str, count: u32, limit: u32) -> Result<()> {
        match qualifiers.layout.value(name) {
            Some(first) if first.saturating_add(count.max(1)) > limit => {
                fail(qualifiers.position, format!("this {name} is out of range: there are {limit}"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_location(&self, qualifiers: &Qualifiers, feature: Since, what: &str) -> Result<()> {
        match qualifiers.layout.value("location") {
            Some(_) => self.require(qualifiers.position, feature, &format!("locations for {what}")),
            None => Ok(()),
        }
    }

    fn check_uniform(&self, qualifiers: &Qualifiers, ty: &Type) -> Result<()> {
        qualifiers.allow_only(&[Category::Layout, Category::Storage], "a uniform")?;
        let for_samplers: &[&str] = if ty.contains_sampler() { &["binding"] } else { &[] };
        let ignored: [&[&str]; 2] = if self.language.strict { [&[], &[]] } else { [&PACKINGS, &MATRIX_ORDERS] };
        qualifiers.layout.allow_only(&[&["location"], for_samplers, ignored[0], ignored[1]], "this uniform")?;
        self.check_location(qualifiers, UNIFORM_LOCATIONS, "uniforms")?;
        self.check_location(qualifiers, ATTRIBUTE_LOCATIONS, "any variable")?;
        let limits = &self.shader.limits;
        self.check_range(qualifiers, "location", ty.leaves(), limits.uniform_locations)?;
        self.check_range(qualifiers, "binding", ty.array_length().unwrap_or(1), limits.combined_texture_image_units)
    }

    fn check_attribute(&self, qualifiers: &Qualifiers, ty: &Type) -> Result<()> {
        let position = qualifiers.position;
        qualifiers.allow_only(&[Category::Layout, Category::Storage], "a vertex input")?;
        qualifiers.layout.allow_only(&[&["location"]], "a vertex input")?;
        self.check_location(qualifiers, ATTRIBUTE_LOCATIONS, "vertex inputs")?;
        if ty.array_length().is_some() {
            self.require(position, GLSL_150, "arrays as vertex inputs")?;
        }
        match ty.innermost().scalar() {
            Some(Scalar::Float) => Ok(()),
            Some(Scalar::Double) => self.require(position, DOUBLE_ATTRIBUTES, "doubles as vertex inputs"),
            Some(Scalar::Int | Scalar::Uint) => self.require(position, GLSL_130, "integer vertex inputs"),
            _ => fail(position, format!("a vertex input cannot be a {ty}")),
        }
    }

    fn check_fragment_output(&self, qualifiers: &Qualifiers, ty: &Type) -> Result<()> {
        let (layout, position) = (&qualifiers.layout, qualifiers.position);
        qualifiers.allow_only(&[Category::Invariant, Category::Layout, Category::Storage], "a fragment output")?;
        layout.allow_only(&[&["location", "index"]], "a fragment output")?;
        self.check_location(qualifiers, ATTRIBUTE_LOCATIONS, "fragment outputs")?;
        if layout.value("index").is_some_and(|index| index > 1 || layout.value("location").is_none()) {
            return fail(position, "an index must be 0 or 1, and needs a location");
        }
        match ty.innermost() {
            Type::Scalar(scalar) | Type::Vector(scalar, _) if !matches!(scalar, Scalar::Bool | Scalar::Double) => {
                Ok(())
            }
            _ => fail(position, format!("a fragment output cannot be a {ty}")),
        }
    }

    pub(super) fn check_varying(
        &self,
        qualifiers: &Qualifiers,
        class: Class,
        ty: &Type,
        interface: &Interface,
    ) -> Result<()> {
        let (position, es) = (qualifiers.position, self.language.version.es);
        qualifiers.allow_only(&VARYING_QUALIFIERS, "an input or output")?;
        qualifiers.layout.allow_only(&[&["location", "stream"]], "this variable")?;
        self.check_patch(qualifiers, class)?;
        self.check_location(qualifiers, VARYING_LOCATIONS, "variables between stages")?;
        if interface.invariant {
            self.check_may_be_invariant(class, None, position)?;
        }
        if qualifiers.storage() == "varying" && interface.interpolation.is_some() && self.language.has(GLSL_130) {
            self.object(position, "an interpolation qualifier needs `in` or `out`, not `varying`")?;
        }
        if ty.contains_sampler() || holds(ty, |scalar| scalar == Scalar::Bool) {
            return fail(position, format!("an {} cannot be a {ty}", class.name()));
        }
        if let Type::Struct(definition) = ty.innermost() {
            self.require(position, since(150, 300), "structures as inputs and outputs")?;
            if es && (ty.array_length().is_some() || definition.members.iter().any(|member| is_aggregate(&member.ty))) {
                return fail(
                    position,
                    "a structure between stages cannot be in an array, nor hold arrays or structures",
                );
            }
        }
        if holds(ty, |scalar| scalar != Scalar::Float) {
            self.require(position, GLSL_130, "integers between stages")?;
            if interface.interpolation != Some(Interpolation::Flat) && (es || self.shader.stage == Stage::Fragment) {
                self.object(position, "an integer or double between stages must be `flat`")?;
            }
        }
        Ok(())
    }

    pub(super) fn check_patch(&self, qualifiers: &Qualifiers, class: Class) -> Result<()> {
        match (class, self.shader.stage) {
            (Class::Output, Stage::TessellationControl) | (Class::Input, Stage::TessellationEvaluation) => Ok(()),
            _ if !qualifiers.is_patch() => Ok(()),
            (_, stage) => {
                fail(qualifiers.position, format!("an {} of a {stage} shader cannot be `patch`", class.name()))
            }
        }
    }

    pub(super) fn check_may_be_invariant(
        &self,
        class: Class,
        built_in: Option<BuiltIn>,
        position: Position,
    ) -> Result<()> {
        let allowed = match (class, self.shader.stage) {
            (Class::Output, Stage::Fragment) => self.language.has(since(130, 100)),
            (Class::Output, _) => true,
            (Class::Input, Stage::Vertex) => false,
            (Class::Input, _) => !self.language.is_es(300) && built_in != Some(BuiltIn::FrontFacing),
            _ => false,
        };
        if allowed { Ok(()) } else { fail(position, format!("this {} cannot be invariant", class.name())) }
    }

    /// A shader writes its colours in just one of three ways (GLSL 3.30 §7.2).
    pub(super) fn check_fragment_outputs(&self) -> Result<()> {
        if self.shader.stage != Stage::Fragment {
            return Ok(());
        }
        let outputs = || self.shader.variables.iter().filter(|variable| variable.class == Class::Output);
        let declared = || outputs().filter(|variable| variable.interface.built_in.is_none());
        if let Some(message) = color_output_conflict(outputs()) {
            return fail(self.position(), message);
        }
        // Only in a context with this extension can an ES application bind outputs by name.
        if self.language.version.es
            && !self.language.supported.contains(ES_DUAL_SOURCE.extensions)
            && declared().count() > 1
            && declared().any(|output| output.interface.location.is_none())
        {
            return fail(self.position(), "where there are several fragment outputs, each needs a location");
        }
        Ok(())
    }
}
