//! Turns accesses to the shaders' globals into accesses to a module's, which it creates on first use.
//!
//! A uniform or varying that holds structures becomes one global for each member, whose array dimensions are
//! flattened: `a[i].b[j]` is element `i * length + j` of `a.b`. An aggregate is read and written piece by piece.

use rustc_hash::FxHashMap;

use super::merge::Merged;
use super::std140;
use super::subroutines::StageSubroutines;
use super::uniforms::Uniforms;
use crate::bounds;
use crate::ir::{
    Binary, Block, Expression, Global, GlobalId, Interface, Interpolation, Kind, Module, Statement, Storage,
    UniformSource,
};
use crate::make;
use crate::shader::{Class, Variable};
use crate::types::{Scalar, Stage, Type};

#[derive(Clone, PartialEq)]
pub enum Step {
    Member(u32),
    /// An int, which selects an element of an array.
    Index(Expression),
}

/// A global of the merged stage, or a part of one.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub variable: usize,
    pub steps: Vec<Step>,
    pub ty: Type,
}

impl Step {
    /// The type that this step leads to from `ty`.
    pub fn within<'t>(&self, ty: &'t Type) -> &'t Type {
        match (self, ty) {
            (Step::Member(member), Type::Struct(definition)) => &definition.members[*member as usize].ty,
            (Step::Index(_), Type::Array(element, _)) => element,
            _ => ty,
        }
    }
}

impl Place {
    pub fn whole(index: usize, variable: &Variable) -> Place {
        Place { variable: index, steps: Vec::new(), ty: variable.ty.clone() }
    }

    pub fn then(mut self, step: Step) -> Place {
        self.ty = step.within(&self.ty).clone();
        self.steps.push(step);
        self
    }

    /// The members or elements of an aggregate.
    pub fn parts(&self) -> Option<Vec<Place>> {
        let part = |step| self.clone().then(step);
        match &self.ty {
            Type::Struct(definition) => {
                Some((0..definition.members.len() as u32).map(Step::Member).map(part).collect())
            }
            Type::Array(_, length) => Some((0..*length as i32).map(make::int).map(Step::Index).map(part).collect()),
            _ => None,
        }
    }
}

/// An index into flattened dimensions, built from the outermost one inwards.
#[derive(Default)]
struct FlatIndex {
    index: Option<Expression>,
    length: u32,
}

impl FlatIndex {
    fn push(&mut self, index: &Expression, length: u32) {
        self.length = self.length.max(1) * length;
        self.index =
            Some(self.index.take().map_or(index.clone(), |outer| outer * make::int(length as i32) + index.clone()));
    }

    fn type_for(&self, element: &Type) -> Type {
        if self.index.is_some() { element.clone().array(self.length) } else { element.clone() }
    }

    fn select(self, global: Expression) -> Expression {
        self.index.into_iter().fold(global, make::index)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// A variable, and the members taken on the way to a leaf.
    Variable(usize, Vec<u32>),
    Uniform(Vec<UniformSource>),
    Block(usize),
    Subroutines,
}

pub struct Places<'p, 's> {
    merged: &'p Merged<'s>,
    uniforms: &'p mut Uniforms,
    pub subroutines: &'p StageSubroutines,
    pub module: Module,
    globals: FxHashMap<Key, GlobalId>,
    /// Roughly how many expressions have been made.
    pub work: usize,
}

fn is_simple(ty: &Type) -> bool {
    let element = if let Type::Array(element, _) = ty { element } else { ty };
    !matches!(element, Type::Array(..) | Type::Struct(_))
}

/// What it costs to find the way through a type.
fn declared_members(ty: &Type) -> usize {
    let Type::Struct(definition) = ty.innermost() else { return 1 };
    definition.members.iter().map(|member| declared_members(&member.ty)).sum()
}

impl<'p, 's> Places<'p, 's> {
    pub fn new(
        merged: &'p Merged<'s>,
        uniforms: &'p mut Uniforms,
        subroutines: &'p StageSubroutines,
    ) -> Places<'p, 's> {
        let module = Module { layout: merged.layout, ..Module::new(merged.stage) };
        Places { merged, uniforms, subroutines, module, globals: FxHashMap::default(), work: 0 }
    }

    pub fn is_used(&self, private: usize) -> bool {
        self.globals.contains_key(&Key::Variable(private, Vec::new()))
    }

    pub fn add_private(&mut self, name: &str, ty: Type) -> Expression {
        let id = self.module.add_global(Global { name: name.into(), ty: ty.clone(), storage: Storage::Private });
        Expression::new(ty, Kind::Global(id))
    }

    fn global(&mut self, key: Key, create: impl FnOnce() -> Global) -> Expression {
        let id = *self.globals.entry(key).or_insert_with(|| self.module.add_global(create()));
        Expression::new(self.module.globals[id.0].ty.clone(), Kind::Global(id))
    }

    /// Whether the place's variable stays in one piece.
    pub fn is_plain(&self, place: &Place) -> bool {
        let variable = &self.merged.variables[place.variable];
        match (variable.class, &variable.ty) {
            (Class::Private, _) => true,
            (Class::Uniform | Class::Subroutine, _) => false,
            (_, Type::Array(element, _)) if variable.interface.per_vertex => is_simple(element),
            (_, ty) => is_simple(ty),
        }
    }

    /// The value of a place. Unless it is an aggregate of a split variable, the result can also be assigned to.
    pub fn read(&mut self, place: &Place) -> Expression {
        self.work += 1 + place.steps.len();
        let variable = &self.merged.variables[place.variable];
        if self.is_plain(place) {
            return self.plain(place, variable);
        }
        // One statement can ask for very many parts. The caller fails the link when it has the result.
        if self.work > bounds::LINKED_EXPRESSIONS {
            return Expression::new(place.ty.clone(), Kind::Construct(Vec::new()));
        }
        self.work += declared_members(&variable.ty) / 4;
        let is_uniform_leaf = variable.class == Class::Uniform && variable.block.is_none() && variable.state.is_none();
        if is_uniform_leaf && is_simple(&place.ty) && place.steps.is_empty() {
            return self.uniform(place, variable);
        }
        match (place.parts(), variable.class, variable.block) {
            (Some(parts), ..) => make::construct(place.ty.clone(), parts.iter().map(|part| self.read(part)).collect()),
            (None, Class::Uniform, Some(slot)) => self.block_member(place, slot),
            (None, Class::Uniform, None) => self.uniform(place, variable),
            (None, Class::Subroutine, _) => self.selected_subroutine(place, variable),
            (None, ..) => self.split_varying(place, variable),
        }
    }

    /// The value must be cheap to repeat, unless the place is plain.
    pub fn write(&mut self, place: &Place, value: Expression, block: &mut Block) {
        match if self.is_plain(place) { None } else { place.parts() } {
            Some(parts) => {
                parts.iter().zip(make::parts(&value)).for_each(|(part, value)| self.write(part, value, block))
            }
            None => block.push(Statement::Assign { target: self.read(place), value }),
        }
    }

    fn plain(&mut self, place: &Place, variable: &Variable) -> Expression {
        let merged = self.merged;
        let per_vertex = variable.interface.per_vertex;
        let has_elements =
            matches!(&variable.ty, Type::Array(element, _) if !per_vertex || element.array_length().is_some());
        let global = self.global(Key::Variable(place.variable, Vec::new()), || {
            let interface = Interface { used_elements: if has_elements { 0 } else { u32::MAX }, ..variable.interface };
            Global {
                name: variable.name.clone(),
                ty: variable.ty.clone(),
                storage: storage(variable, interface, &variable.ty, merged),
            }
        });
        if let Kind::Global(id) = global.kind
            && let Storage::Input(interface) | Storage::Output(interface) = &mut self.module.globals[id.0].storage
        {
            let element = match place.steps.get(usize::from(per_vertex)) {
                Some(Step::Index(index)) => make::integer_value(index),
                _ => None,
            };
            interface.used_elements |= element.and_then(|element| 1u32.checked_shl(element as u32)).unwrap_or(u32::MAX);
        }
        place.steps.iter().fold(global, |base, step| match step {
            Step::Member(member) => make::member(base, *member),
            Step::Index(index) => make::index(base, index.clone()),
        })
    }

    fn split_varying(&mut self, place: &Place, variable: &Variable) -> Expression {
        let merged = self.merged;
        let (mut vertex, mut flat) = (FlatIndex::default(), FlatIndex::default());
        let (mut name, mut members, mut location_offset) = (variable.name.clone(), Vec::new(), 0);
        let mut ty = &variable.ty;
        for (depth, step) in place.steps.iter().enumerate() {
            match (step, ty) {
                (Step::Index(index), Type::Array(_, length)) if depth == 0 && variable.interface.per_vertex => {
                    vertex.push(index, *length)
                }
                (Step::Index(index), Type::Array(_, length)) => flat.push(index, *length),
                (Step::Member(member), Type::Struct(definition)) => {
                    let (before, rest) = definition.members.split_at(*member as usize);
                    location_offset +=
                        flat.length.max(1) * before.iter().map(|member| member.ty.varying_locations()).sum::<u32>();
                    name = format!("{name}.{}", rest[0].name);
                    members.push(*member);
                }
                _ => {}
            }
            ty = step.within(ty);
        }
        let global = self.global(Key::Variable(place.variable, members), || {
            let location = variable.interface.location.map(|first| first + location_offset);
            let storage = storage(variable, Interface { location, ordinal: None, ..variable.interface }, ty, merged);
            Global { name, ty: vertex.type_for(&flat.type_for(ty)), storage }
        });
        flat.select(vertex.select(global))
    }

    /// A constant index narrows the sources, and any other makes them an array.
    fn uniform(&mut self, place: &Place, variable: &Variable) -> Expression {
        let per_element = variable.state.is_some();
        let (mut offsets, mut flat) = (vec![0], FlatIndex::default());
        let mut name = variable.name.clone();
        let mut ty = &variable.ty;
        for step in &place.steps {
            match (step, ty) {
                (Step::Member(member), Type::Struct(definition)) => {
                    let (before, rest) = definition.members.split_at(*member as usize);
                    let skipped: u32 = before.iter().map(|member| source_count(&member.ty, per_element)).sum();
                    offsets.iter_mut().for_each(|offset| *offset += skipped);
                    name = format!("{name}.{}", rest[0].name);
                }
                (Step::Index(index), Type::Array(_, length)) if is_simple(ty) && !per_element => {
                    flat.push(index, *length)
                }
                (Step::Index(index), Type::Array(element, length)) => {
                    let stride = source_count(element, per_element);
                    if let Some(chosen) = make::integer_value(index) {
                        offsets.iter_mut().for_each(|offset| *offset += chosen as u32 * stride);
                        name = format!("{name}[{chosen}]");
                    } else {
                        offsets = offsets
                            .iter()
                            .flat_map(|offset| (0..*length).map(move |at| offset + at * stride))
                            .collect();
                        flat.push(index, *length);
                    }
                }
                _ => {}
            }
            ty = step.within(ty);
        }
        self.work += offsets.len();
        let sources = self.uniforms.sources(variable, &offsets, self.merged.stage);
        let global = self.global(Key::Uniform(sources.clone()), || Global {
            name,
            ty: flat.type_for(ty),
            storage: Storage::Uniform(sources),
        });
        flat.select(global)
    }

    /// All subroutine uniforms of a stage are parts of one array.
    fn selected_subroutine(&mut self, place: &Place, variable: &Variable) -> Expression {
        let storage = Storage::Uniform(vec![UniformSource::Subroutines(self.merged.stage)]);
        let ty = Type::UINT.array(self.subroutines.reflection.locations);
        let all = self.global(Key::Subroutines, || Global { name: "subroutines".into(), ty, storage });
        let first = make::int(self.subroutines.location(&variable.name) as i32);
        make::index(all, if let [Step::Index(index)] = &place.steps[..] { first + index.clone() } else { first })
    }

    /// An index into an array of blocks that is not constant chooses among reads of every element.
    fn block_member(&mut self, place: &Place, (block, field): (usize, usize)) -> Expression {
        let block = self.merged.blocks[block];
        let (index, steps) = match (block.length, place.steps.as_slice()) {
            (Some(_), [Step::Index(index), rest @ ..]) => (index.clone(), rest),
            (_, steps) => (make::int(0), steps),
        };
        let elements =
            make::integer_value(&index).map_or(0..block.length.unwrap_or(1), |only| only as u32..only as u32 + 1);
        let (mut offset, mut contents) = (0, Vec::new());
        for element in elements {
            let (number, size, field_offset) =
                self.uniforms.use_block(block, element as usize, field, self.merged.stage);
            offset = field_offset;
            contents.push(self.global(Key::Block(number), || Global {
                name: block.name.clone(),
                ty: Type::Vector(Scalar::Uint, 4).array(size / std140::SLOT),
                storage: Storage::UniformBlock(number),
            }));
        }
        self.work += 16 * contents.len();
        std140::load(&|slot| read_one_of(&contents, 0, &index, &slot), offset, &block.fields[field], steps)
    }
}

/// Reads a slot of the block that `index` chooses, where the first of `blocks` has the index `first`.
fn read_one_of(blocks: &[Expression], first: usize, index: &Expression, slot: &Expression) -> Expression {
    if let [only] = blocks {
        return make::index(only.clone(), slot.clone());
    }
    let (lower, upper) = blocks.split_at(blocks.len() / 2);
    let middle = first + lower.len();
    let is_lower = make::binary(Binary::Less, index.clone(), make::int(middle as i32));
    make::select(is_lower, read_one_of(lower, first, index, slot), read_one_of(upper, middle, index, slot))
}

/// How many sources a uniform has. A user's array of a basic type is one, unless sources are `per_element`.
fn source_count(ty: &Type, per_element: bool) -> u32 {
    match ty {
        Type::Struct(definition) => definition.members.iter().map(|member| source_count(&member.ty, per_element)).sum(),
        Type::Array(element, length) if per_element || !is_simple(ty) => length * source_count(element, per_element),
        _ => 1,
    }
}

fn storage(variable: &Variable, mut interface: Interface, ty: &Type, merged: &Merged) -> Storage {
    interface.invariant |= variable.class == Class::Output && merged.is_all_invariant();
    let is_varying =
        !matches!((variable.class, merged.stage), (Class::Input, Stage::Vertex) | (Class::Output, Stage::Fragment));
    if is_varying && ty.innermost().scalar().is_some_and(|scalar| scalar.is_integer() || scalar == Scalar::Double) {
        interface.interpolation = Some(Interpolation::Flat);
    }
    match variable.class {
        Class::Input => Storage::Input(interface),
        Class::Output => Storage::Output(interface),
        Class::Private | Class::Uniform | Class::Subroutine => Storage::Private,
    }
}
