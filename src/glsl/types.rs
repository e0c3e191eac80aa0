//! Stages and the types of GLSL values. Types compare by structure, and are cheap to clone.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A programmable stage, in pipeline order. `stage as usize` indexes per-stage arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Stage {
    Vertex,
    TessellationControl,
    TessellationEvaluation,
    Geometry,
    Fragment,
    Compute,
}

impl Stage {
    pub const COUNT: usize = 6;
    pub const ALL: [Stage; Stage::COUNT] = [
        Stage::Vertex,
        Stage::TessellationControl,
        Stage::TessellationEvaluation,
        Stage::Geometry,
        Stage::Fragment,
        Stage::Compute,
    ];
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Stage::Vertex => "vertex",
            Stage::TessellationControl => "tessellation control",
            Stage::TessellationEvaluation => "tessellation evaluation",
            Stage::Geometry => "geometry",
            Stage::Fragment => "fragment",
            Stage::Compute => "compute",
        })
    }
}

/// A set of stages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Stages(u8);

impl Stages {
    pub fn insert(&mut self, stage: Stage) {
        self.0 |= 1 << stage as u8;
    }

    pub fn contains(self, stage: Stage) -> bool {
        self.0 & (1 << stage as u8) != 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
    Double,
}

impl Scalar {
    pub fn is_integer(self) -> bool {
        matches!(self, Scalar::Int | Scalar::Uint)
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Scalar::Float | Scalar::Double)
    }

    /// How many 32-bit words it takes.
    pub fn words(self) -> u32 {
        if self == Scalar::Double { 2 } else { 1 }
    }

    /// The letter before `vec`, `mat` or `sampler` in a type's name.
    fn prefix(self) -> &'static str {
        match self {
            Scalar::Bool => "b",
            Scalar::Int => "i",
            Scalar::Uint => "u",
            Scalar::Float => "",
            Scalar::Double => "d",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Precision {
    Low,
    Medium,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Dimension {
    One,
    Two,
    Three,
    Cube,
    Rectangle,
    Buffer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sampler {
    /// Float, Int or Uint.
    pub scalar: Scalar,
    pub dimension: Dimension,
    pub arrayed: bool,
    pub shadow: bool,
    pub multisampled: bool,
}

impl Sampler {
    /// A plain floating-point sampler.
    pub const fn new(dimension: Dimension) -> Sampler {
        Sampler { scalar: Scalar::Float, dimension, arrayed: false, shadow: false, multisampled: false }
    }

    /// The components of a position in one layer, and so of a gradient.
    pub fn axes(self) -> u8 {
        match self.dimension {
            Dimension::One | Dimension::Buffer => 1,
            Dimension::Two | Dimension::Rectangle => 2,
            Dimension::Three | Dimension::Cube => 3,
        }
    }

    /// The components of a coordinate, the layer included.
    pub fn coordinates(self) -> u8 {
        self.axes() + u8::from(self.arrayed)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Struct {
    pub name: String,
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Member {
    pub name: String,
    pub ty: Type,
    /// Only in ES.
    pub precision: Option<Precision>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    Void,
    Scalar(Scalar),
    /// Two to four components.
    Vector(Scalar, u8),
    Matrix {
        scalar: Scalar,
        columns: u8,
        rows: u8,
    },
    Sampler(Sampler),
    /// The length is 0 while it is unknown, which it never is after linking.
    Array(Arc<Type>, u32),
    Struct(Arc<Struct>),
}

impl Type {
    pub const BOOL: Type = Type::Scalar(Scalar::Bool);
    pub const INT: Type = Type::Scalar(Scalar::Int);
    pub const UINT: Type = Type::Scalar(Scalar::Uint);
    pub const FLOAT: Type = Type::Scalar(Scalar::Float);
    pub const DOUBLE: Type = Type::Scalar(Scalar::Double);
    pub const VEC2: Type = Type::Vector(Scalar::Float, 2);
    pub const VEC3: Type = Type::Vector(Scalar::Float, 3);
    pub const VEC4: Type = Type::Vector(Scalar::Float, 4);
    pub const MAT3: Type = Type::matrix(3, 3);
    pub const MAT4: Type = Type::matrix(4, 4);

    /// A vector, or a scalar if `size` is 1.
    pub const fn vector(scalar: Scalar, size: u8) -> Type {
        if size == 1 { Type::Scalar(scalar) } else { Type::Vector(scalar, size) }
    }

    pub const fn matrix(columns: u8, rows: u8) -> Type {
        Type::Matrix { scalar: Scalar::Float, columns, rows }
    }

    pub fn array(self, length: u32) -> Type {
        Type::Array(Arc::new(self), length)
    }

    /// The component type of a scalar, vector or matrix.
    pub fn scalar(&self) -> Option<Scalar> {
        match *self {
            Type::Scalar(scalar) | Type::Vector(scalar, _) | Type::Matrix { scalar, .. } => Some(scalar),
            _ => None,
        }
    }

    /// The size of a vector, a matrix's column, or 1.
    pub fn rows(&self) -> u8 {
        match *self {
            Type::Vector(_, rows) | Type::Matrix { rows, .. } => rows,
            _ => 1,
        }
    }

    /// A matrix's columns, or 1.
    pub fn columns(&self) -> u8 {
        match *self {
            Type::Matrix { columns, .. } => columns,
            _ => 1,
        }
    }

    /// The same shape with other components.
    pub fn with_scalar(&self, scalar: Scalar) -> Type {
        match *self {
            Type::Matrix { columns, rows, .. } => Type::Matrix { scalar, columns, rows },
            _ => Type::vector(scalar, self.rows()),
        }
    }

    pub fn array_length(&self) -> Option<u32> {
        match *self {
            Type::Array(_, length) => Some(length),
            _ => None,
        }
    }

    /// The type with every array dimension removed.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Array(element, _) => element.innermost(),
            other => other,
        }
    }

    /// The type and count of what indexing gives: elements, columns or components.
    pub fn indexed(&self) -> Option<(Type, u32)> {
        match *self {
            Type::Vector(scalar, size) => Some((Type::Scalar(scalar), size.into())),
            Type::Matrix { scalar, columns, rows } => Some((Type::Vector(scalar, rows), columns.into())),
            Type::Array(ref element, length) => Some((Type::clone(element), length)),
            _ => None,
        }
    }

    /// How many scalars a value holds. A sampler counts as one.
    pub fn components(&self) -> u32 {
        self.sum_over_leaves(&|leaf| u32::from(leaf.rows() * leaf.columns()))
    }

    /// How many 32-bit words a value takes when tightly packed.
    pub fn words(&self) -> u32 {
        self.sum_over_leaves(&|leaf| leaf.column_words() * u32::from(leaf.columns()))
    }

    /// How many locations of four words a value takes between stages. A dvec3 or dvec4 takes two.
    pub fn varying_locations(&self) -> u32 {
        self.sum_over_leaves(&|leaf| leaf.column_words().div_ceil(4) * u32::from(leaf.columns()))
    }

    /// How many scalars, vectors and columns a value holds, and so the locations that it takes as an attribute.
    pub fn locations(&self) -> u32 {
        self.sum_over_leaves(&|leaf| leaf.columns().into())
    }

    /// The words of a scalar, a vector or a matrix's column.
    pub fn column_words(&self) -> u32 {
        u32::from(self.rows()) * self.scalar().map_or(1, Scalar::words)
    }

    /// How many scalars, vectors, matrices and samplers a value holds.
    pub fn leaves(&self) -> u32 {
        self.sum_over_leaves(&|_| 1)
    }

    fn sum_over_leaves(&self, weight: &dyn Fn(&Type) -> u32) -> u32 {
        match self {
            Type::Void => 0,
            Type::Array(element, length) => element.sum_over_leaves(weight).saturating_mul(*length),
            Type::Struct(definition) => {
                definition.members.iter().fold(0, |sum, member| member.ty.sum_over_leaves(weight).saturating_add(sum))
            }
            leaf => weight(leaf),
        }
    }

    /// Whether `test` holds for this type, or any type nested in it through arrays and structures.
    pub fn contains(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Array(element, _) => element.contains(test),
                Type::Struct(definition) => definition.members.iter().any(|member| member.ty.contains(test)),
                _ => false,
            }
    }

    pub fn contains_sampler(&self) -> bool {
        self.contains(&|ty| matches!(ty, Type::Sampler(_)))
    }
}

impl fmt::Display for Sampler {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let dimension = match self.dimension {
            Dimension::One => "1D",
            Dimension::Two => "2D",
            Dimension::Three => "3D",
            Dimension::Cube => "Cube",
            Dimension::Rectangle => "2DRect",
            Dimension::Buffer => "Buffer",
        };
        write!(formatter, "{}sampler{dimension}", self.scalar.prefix())?;
        let suffixes = [(self.multisampled, "MS"), (self.arrayed, "Array"), (self.shadow, "Shadow")];
        suffixes.iter().filter(|(present, _)| *present).try_for_each(|(_, suffix)| formatter.write_str(suffix))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Void => formatter.write_str("void"),
            Type::Scalar(scalar) => formatter.write_str(match scalar {
                Scalar::Bool => "bool",
                Scalar::Int => "int",
                Scalar::Uint => "uint",
                Scalar::Float => "float",
                Scalar::Double => "double",
            }),
            Type::Vector(scalar, size) => write!(formatter, "{}vec{size}", scalar.prefix()),
            Type::Matrix { scalar, columns, rows } if columns == rows => {
                write!(formatter, "{}mat{columns}", scalar.prefix())
            }
            Type::Matrix { scalar, columns, rows } => write!(formatter, "{}mat{columns}x{rows}", scalar.prefix()),
            Type::Sampler(sampler) => sampler.fmt(formatter),
            Type::Array(element, 0) => write!(formatter, "{element}[]"),
            Type::Array(element, length) => write!(formatter, "{element}[{length}]"),
            Type::Struct(definition) => formatter.write_str(&definition.name),
        }
    }
}
