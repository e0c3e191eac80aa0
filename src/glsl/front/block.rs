//! Interface blocks (GLSL 3.30 §4.3.7).
//!
//! Each member becomes a variable of its own, and `instance[i].member` compiles as `member[i]`.

use super::cursor::check_user_name;
use super::global::VARYING_QUALIFIERS;
use super::layout::{BlockDefaults, MATRIX_ORDERS, PACKINGS};
use super::qualifier::{Category, Qualifiers};
use super::redeclaration::is_resizing;
use super::scope::Symbol;
use super::specifier::MemberDeclaration;
use super::{Compiler, Operand};
use crate::bounds;
use crate::builtin::variables::{self, PER_VERTEX};
use crate::ir::Interface;
use crate::language::{GLSL_150, UNIFORM_BLOCKS, VARYING_LOCATIONS, since};
use crate::preprocess::Token;
use crate::shader::{Class, Field, InterfaceBlock, PER_VERTEX_BLOCK, Packing, Variable};
use crate::source::{Result, fail};
use crate::types::{Stage, Type};

/// Gives a member what belongs to its block as a whole.
fn inherit(field: Field, member: &MemberDeclaration, block: Interface) -> Result<Field> {
    let other_stream = member.qualifiers.layout.value("stream").is_some_and(|stream| stream != block.stream.into());
    if other_stream || (field.interface.patch && !block.patch) {
        return fail(member.name.position, "a member cannot differ from its block in its stream, or in being `patch`");
    }
    let Interface { per_vertex, patch, stream, .. } = block;
    Ok(Field { interface: Interface { per_vertex, patch, stream, ..field.interface }, ..field })
}

impl<'a> Compiler<'a> {
    pub(super) fn interface_block(&mut self, qualifiers: &Qualifiers<'a>) -> Result<()> {
        let name = self.identifier()?;
        if self.shader.blocks.len() >= bounds::BLOCKS {
            return fail(name.position, format!("a shader may have at most {} blocks", bounds::BLOCKS));
        }
        let class = self.block_class(qualifiers)?;
        let members = self.member_declarations(true)?;
        let instance = if self.at(";") { None } else { Some(self.identifier()?) };
        let mut length = self.array_length()?;
        self.expect(";")?;
        if let Some(instance) = instance {
            self.require(instance.position, since(150, 300), "instance names for blocks")?;
        }
        let patch = qualifiers.is_patch() || members.iter().all(|member| member.qualifiers.is_patch());
        let per_vertex = class.is_per_vertex(self.shader.stage) && !patch;
        if per_vertex {
            length = Some(self.vertex_array_length(class, length, name.position)?);
        } else if class == Class::Uniform && length == Some(0) {
            return fail(name.position, "an array of uniform blocks needs a size");
        }
        let common =
            Interface { per_vertex, patch, stream: self.stream_of(qualifiers, class)?, ..Interface::default() };
        self.check_range(qualifiers, "binding", length.unwrap_or(1), self.shader.limits.uniform_buffer_bindings)?;
        self.claim_block_name(name, class, instance)?;

        let layout = qualifiers.layout.applied_to(self.block_defaults);
        let field = |member| match name.text {
            PER_VERTEX_BLOCK => {
                inherit(self.per_vertex_field(member, class)?, member, Interface { stream: 0, ..common })
            }
            _ => inherit(self.field_of(member, class, layout, length)?, member, common),
        };
        let mut block = InterfaceBlock {
            name: name.text.into(),
            class,
            instance: instance.map(|instance| instance.text.into()),
            length,
            packing: if class == Class::Uniform { layout.packing } else { Packing::default() },
            binding: qualifiers.layout.value("binding"),
            fields: members.iter().map(field).collect::<Result<_>>()?,
            variables: Vec::new(),
            declared: true,
        };
        let mut location = qualifiers.layout.value("location");
        let copies = length.filter(|_| !per_vertex).unwrap_or(1);
        for field in &mut block.fields {
            field.interface.location = location;
            location = location.map(|first| first.saturating_add(field.ty.varying_locations().saturating_mul(copies)));
        }
        let index = self.add_block(block);
        if let Some(instance) = instance {
            return self.scopes.declare(instance, Symbol::Instance(index));
        }
        for (member, &id) in members.iter().zip(&self.shader.blocks[index].variables) {
            self.scopes.declare(member.name, Symbol::Global(id))?;
        }
        if name.text == PER_VERTEX_BLOCK {
            for left_out in PER_VERTEX.into_iter().filter(|name| members.iter().all(|member| member.name.text != *name))
            {
                self.scopes.set_global(left_out, Symbol::Unusable);
            }
        }
        Ok(())
    }

    fn block_class(&self, qualifiers: &Qualifiers) -> Result<Class> {
        let position = qualifiers.position;
        let allowed = [Category::Layout, Category::Storage, Category::Auxiliary];
        qualifiers.allow_only(&allowed[..2 + usize::from(qualifiers.is_patch())], "a block")?;
        if !self.scopes.is_global() || qualifiers.precision.is_some() {
            return fail(position, "a block must be global, and has no precision");
        }
        match (qualifiers.storage(), self.shader.stage) {
            ("uniform", _) => {
                self.require(position, UNIFORM_BLOCKS, "uniform blocks")?;
                qualifiers.layout.allow_only(&[&PACKINGS, &MATRIX_ORDERS, &["binding"]], "a uniform block")?;
            }
            (storage @ ("in" | "out"), stage)
                if !matches!((storage, stage), ("in", Stage::Vertex) | ("out", Stage::Fragment)) =>
            {
                self.require(position, GLSL_150, "input and output blocks")?;
                qualifiers.layout.allow_only(&[&["location", "stream"]], "an input or output block")?;
                self.check_location(qualifiers, VARYING_LOCATIONS, "blocks")?;
            }
            (storage, stage) => return fail(position, format!("a {stage} shader cannot have `{storage}` blocks")),
        }
        let class = self.class_of(qualifiers)?;
        self.check_patch(qualifiers, class)?;
        Ok(class)
    }

    /// A block's name may be used again only by a block of another interface.
    fn claim_block_name(&mut self, name: Token<'a>, class: Class, instance: Option<Token>) -> Result<()> {
        let namesakes = || self.shader.blocks.iter().filter(|block| block.name == name.text);
        if namesakes().any(|block| block.class == class) {
            return fail(name.position, format!("the block `{}` is already declared or used", name.text));
        }
        if name.text != PER_VERTEX_BLOCK {
            [name].into_iter().chain(instance).try_for_each(check_user_name)?;
            // The name is merely reserved, and many shaders give it to the instance as well.
            let reserves = self.language.strict
                && namesakes().next().is_none()
                && instance.is_none_or(|instance| instance.text != name.text);
            return if reserves { self.scopes.declare(name, Symbol::Unusable) } else { Ok(()) };
        }
        match (class, class.is_per_vertex(self.shader.stage), instance.map(|instance| instance.text)) {
            (Class::Input, true, Some("gl_in")) | (Class::Output, true, Some("gl_out")) => Ok(()),
            (Class::Output, false, None) if PER_VERTEX.iter().all(|name| self.scopes.find(name).is_none()) => Ok(()),
            (Class::Output, false, None) => {
                fail(name.position, "gl_PerVertex must be redeclared before its members are used")
            }
            _ => fail(
                name.position,
                "gl_PerVertex can be redeclared only as the stage has it: nameless, `gl_in[]` or `gl_out[]`",
            ),
        }
    }

    fn field_of(
        &self,
        member: &MemberDeclaration,
        class: Class,
        layout: BlockDefaults,
        length: Option<u32>,
    ) -> Result<Field> {
        let MemberDeclaration { name, ty, precision, qualifiers } = member;
        check_user_name(*name)?;
        self.check_member_storage(qualifiers, class)?;
        self.check_size(&ty.clone().array(length.unwrap_or(1)), name.position)?;
        let interface = qualifiers.interface();
        if class == Class::Uniform {
            qualifiers.allow_only(&[Category::Layout, Category::Storage], "a uniform")?;
            qualifiers.layout.allow_only(&[&MATRIX_ORDERS], "a member of a uniform block")?;
            if self.language.version.es {
                self.check_sized(ty, name.position)?;
            }
            if ty.contains_sampler() {
                return fail(name.position, "a block cannot hold samplers");
            }
        } else {
            qualifiers.layout.allow_only(&[&["stream"]], "a member of an input or output block")?;
            self.stream_of(qualifiers, class)?;
            self.check_varying(qualifiers, class, ty, &interface)?;
        }
        let has_order = class == Class::Uniform && ty.contains(&|part| part.columns() > 1);
        let row_major = has_order && qualifiers.layout.applied_to(layout).row_major;
        Ok(Field { name: name.text.into(), ty: ty.clone(), precision: *precision, interface, row_major })
    }

    fn check_member_storage(&self, qualifiers: &Qualifiers, class: Class) -> Result<()> {
        match (qualifiers.storage(), class) {
            ("", _) | ("in", Class::Input) | ("out", Class::Output) | ("uniform", Class::Uniform) => Ok(()),
            (storage, _) => fail(qualifiers.position, format!("a member of this block cannot be `{storage}`")),
        }
    }

    fn per_vertex_variable(&self, name: &str) -> Option<Variable> {
        variables::find(name, Stage::Vertex, &self.language, &self.shader.limits).filter(|_| PER_VERTEX.contains(&name))
    }

    fn per_vertex_field(&self, member: &MemberDeclaration, class: Class) -> Result<Field> {
        let MemberDeclaration { name, ty, qualifiers, .. } = member;
        qualifiers.allow_only(&VARYING_QUALIFIERS, "a built-in variable")?;
        if qualifiers.is_patch() {
            return fail(name.position, "a member of gl_PerVertex cannot be `patch`");
        }
        self.check_member_storage(qualifiers, class)?;
        let original =
            self.per_vertex_variable(name.text).filter(|original| original.ty == *ty || is_resizing(&original.ty, ty));
        let Some(built_in) = original.and_then(|original| original.interface.built_in) else {
            return fail(name.position, format!("gl_PerVertex has no member `{ty} {}`", name.text));
        };
        self.check_built_in_length(built_in, ty, *name)?;
        let interface = Interface { built_in: Some(built_in), ..qualifiers.interface() };
        Ok(Field { name: name.text.into(), ty: ty.clone(), precision: None, interface, row_major: false })
    }

    pub(super) fn declare_default_per_vertex(&mut self, instance: &str, class: Class) -> usize {
        let field = |Variable { name, ty, interface, .. }| Field {
            name,
            ty,
            precision: None,
            interface: Interface { per_vertex: true, ..interface },
            row_major: false,
        };
        self.add_block(InterfaceBlock {
            name: PER_VERTEX_BLOCK.into(),
            class,
            instance: Some(instance.into()),
            length: Some(self.implied_vertices(class)),
            packing: Packing::default(),
            binding: None,
            fields: PER_VERTEX.iter().filter_map(|name| self.per_vertex_variable(name)).map(field).collect(),
            variables: Vec::new(),
            declared: false,
        })
    }

    fn add_block(&mut self, mut block: InterfaceBlock) -> usize {
        let index = self.shader.blocks.len();
        let plain_names = block.name == PER_VERTEX_BLOCK || (block.class == Class::Uniform && block.instance.is_none());
        for (position, field) in block.fields.iter().enumerate() {
            let name = if plain_names { field.name.clone() } else { format!("{}.{}", block.name, field.name) };
            let ty = block.length.map_or_else(|| field.ty.clone(), |length| field.ty.clone().array(length));
            block.variables.push(self.add_variable(Variable {
                interface: field.interface,
                precision: field.precision,
                block: Some((index, position)),
                ..Variable::new(&name, ty, block.class)
            }));
        }
        self.shader.blocks.push(block);
        index
    }

    /// A uniform block's layout needs the sizes of its arrays, so each shader settles them by its own indices.
    pub(super) fn size_uniform_block_members(&mut self) {
        for block in self.shader.blocks.iter_mut().filter(|block| block.class == Class::Uniform) {
            for (field, id) in block.fields.iter_mut().zip(&block.variables) {
                let Type::Array(_, length @ 0) = &mut field.ty else { continue };
                let variable = &mut self.shader.variables[id.0];
                *length = variable.used_lengths[usize::from(block.length.is_some())].max(1);
                variable.ty = block.length.into_iter().fold(field.ty.clone(), Type::array);
            }
        }
    }

    /// What follows an instance name in an expression. An instance is no value by itself.
    pub(super) fn block_member(&mut self, block: usize) -> Result<Operand> {
        let position = self.position();
        let mut subscript = None;
        if self.shader.blocks[block].length.is_some() {
            if self.accept(".") {
                let ty = self.shader.variables[self.shader.blocks[block].variables[0].0].ty.clone();
                return self.length_method(&ty);
            }
            self.expect("[")?;
            subscript = Some(self.subscript()?);
        }
        self.expect(".")?;
        let name = self.identifier()?;
        let block = &self.shader.blocks[block];
        let Some(field) = block.fields.iter().position(|field| field.name == name.text) else {
            return fail(name.position, format!("the block {} has no member `{}`", block.name, name.text));
        };
        let member = self.global_operand(block.variables[field]);
        self.spend(field / 16, name.position)?;
        match subscript {
            Some(subscript) => self.index(member, subscript, position),
            None => Ok(member),
        }
    }
}
