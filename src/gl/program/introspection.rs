//! Queries of a program and of its active variables (GL 4.6 §7.3.1, §7.14).
//!
//! A program whose last link failed, or that was never linked, has none. Asking for a location is then an error,
//! and asking by index finds the index out of range.

use std::sync::Arc;

use tachylite_glsl::ir::{Domain, GeometryLayout, Primitive, Spacing, StageLayout, TessellationLayout};
use tachylite_glsl::{FeedbackMode, FragmentOutput, Stage, Type};

use super::executable::Executable;
use super::resource_name::{length_with_nul, listed, locate};
use super::types::type_enum;
use crate::enums::*;
use crate::{ClientMut, Context, Enum, Feature, GlError, Name, Result, Value};

/// The lists of variables that `glGetActive*` enumerates.
#[derive(Clone, Copy)]
enum List {
    Attributes,
    Uniforms,
    FeedbackVaryings,
}

struct Variable<'a> {
    name: &'a str,
    ty: &'a Type,
    /// Set if the listed name ends in an added `[0]`.
    array_length: Option<u32>,
    size: u32,
}

impl<'a> Variable<'a> {
    fn new(name: &'a str, ty: &'a Type, array_length: Option<u32>) -> Self {
        Self { name, ty, array_length, size: array_length.unwrap_or(1) }
    }
}

impl List {
    fn get(self, executable: &Executable, index: usize) -> Option<Variable<'_>> {
        let reflection = &executable.reflection;
        match self {
            // Before GL 4.3 only uniforms have `[0]` added, and programs compare the plain name.
            List::Attributes => {
                let attribute = reflection.attributes.get(index)?;
                Some(Variable {
                    array_length: None,
                    ..Variable::new(&attribute.name, &attribute.ty, attribute.array_length)
                })
            }
            List::Uniforms => {
                executable.active_uniform(index).map(|it| Variable::new(&it.name, &it.ty, it.array_length))
            }
            List::FeedbackVaryings => {
                let varying = reflection.feedback_varyings.get(index)?;
                Some(Variable { size: varying.size, ..Variable::new(&varying.name, &varying.ty, None) })
            }
        }
    }

    fn all(self, executable: Option<&Executable>) -> impl Iterator<Item = Variable<'_>> {
        (0..).map_while(move |index| self.get(executable?, index))
    }

    fn longest_name(self, executable: Option<&Executable>) -> usize {
        longest(self.all(executable).map(|variable| listed(variable.name, variable.array_length).len()))
    }
}

impl Context {
    pub fn get_program(&mut self, program: Name, pname: Enum) -> Result<Value> {
        let program = self.shared.programs.program(program)?;
        let state = program.state.lock();
        Ok(match pname {
            DELETE_STATUS => program.name.is_deleted().into(),
            ATTACHED_SHADERS => state.shaders.len().into(),
            VALIDATE_STATUS => state.is_validated.into(),
            INFO_LOG_LENGTH => length_with_nul(state.log().len()).into(),
            COMPLETION_STATUS_KHR if self.has(Feature::ParallelShaderCompile) => {
                state.last_link.as_ref().is_none_or(|link| link.is_finished()).into()
            }
            // Programs expect to read back what they have set, though it has no effect yet.
            PROGRAM_SEPARABLE if state.has_new_separable => {
                (state.settings.separable && state.linked().is_some()).into()
            }
            _ => self.get_linked(state.linked().map(Arc::as_ref), pname)?,
        })
    }

    /// The properties that a link puts into effect.
    fn get_linked(&self, executable: Option<&Executable>, pname: Enum) -> Result<Value> {
        let recipe = executable.map(|executable| &executable.recipe);
        let blocks = executable.map_or(&[][..], |executable| &executable.reflection.blocks);
        let has_feedback = self.has(Feature::TransformFeedback);
        let has_blocks = self.has(Feature::UniformBuffers);
        let has_geometry = self.has(Feature::GeometryShaders);
        let has_tessellation = self.has(Feature::Tessellation);
        Ok(match pname {
            LINK_STATUS => executable.is_some().into(),
            ACTIVE_ATTRIBUTES => List::Attributes.all(executable).count().into(),
            ACTIVE_ATTRIBUTE_MAX_LENGTH => List::Attributes.longest_name(executable).into(),
            ACTIVE_UNIFORMS => List::Uniforms.all(executable).count().into(),
            ACTIVE_UNIFORM_MAX_LENGTH => List::Uniforms.longest_name(executable).into(),
            ACTIVE_UNIFORM_BLOCKS if has_blocks => blocks.len().into(),
            ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH if has_blocks => {
                longest(blocks.iter().map(|block| block.name.len())).into()
            }
            TRANSFORM_FEEDBACK_VARYINGS if has_feedback => List::FeedbackVaryings.all(executable).count().into(),
            TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH if has_feedback => {
                List::FeedbackVaryings.longest_name(executable).into()
            }
            TRANSFORM_FEEDBACK_BUFFER_MODE if has_feedback => {
                match recipe.map(|recipe| recipe.settings.feedback_mode) {
                    Some(FeedbackMode::Separate) => SEPARATE_ATTRIBS.into(),
                    Some(FeedbackMode::Interleaved) | None => INTERLEAVED_ATTRIBS.into(),
                }
            }
            GEOMETRY_VERTICES_OUT if has_geometry => geometry(executable)?.max_vertices.into(),
            GEOMETRY_INPUT_TYPE if has_geometry => primitive_enum(geometry(executable)?.input).into(),
            GEOMETRY_OUTPUT_TYPE if has_geometry => primitive_enum(geometry(executable)?.output).into(),
            GEOMETRY_SHADER_INVOCATIONS if self.has(Feature::GpuShader5) => geometry(executable)?.invocations.into(),
            TESS_CONTROL_OUTPUT_VERTICES if has_tessellation => {
                declared(executable, Stage::TessellationControl, |layout| layout.patch_vertices)?.into()
            }
            TESS_GEN_MODE if has_tessellation => match tessellation(executable)?.domain {
                Domain::Triangles => TRIANGLES.into(),
                Domain::Quads => QUADS.into(),
                Domain::Isolines => ISOLINES.into(),
            },
            TESS_GEN_SPACING if has_tessellation => match tessellation(executable)?.spacing {
                Spacing::Equal => EQUAL.into(),
                Spacing::FractionalEven => FRACTIONAL_EVEN.into(),
                Spacing::FractionalOdd => FRACTIONAL_ODD.into(),
            },
            TESS_GEN_VERTEX_ORDER if has_tessellation => {
                if tessellation(executable)?.clockwise { CW } else { CCW }.into()
            }
            TESS_GEN_POINT_MODE if has_tessellation => tessellation(executable)?.point_mode.into(),
            PROGRAM_SEPARABLE if self.has(Feature::SeparateShaders) => {
                recipe.is_some_and(|recipe| recipe.settings.separable).into()
            }
            PROGRAM_BINARY_RETRIEVABLE_HINT if self.has(Feature::ProgramBinaryHint) => {
                executable.is_some_and(|executable| executable.retrievable).into()
            }
            PROGRAM_BINARY_LENGTH if self.has(Feature::ProgramBinaries) => {
                executable.map_or(0, |executable| self.binary_of(executable).len()).into()
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    /// `glGetActiveAttrib`, `glGetActiveUniform` or `glGetTransformFeedbackVarying`, as `list` counts them.
    pub fn get_active_variable(
        &mut self,
        list: Enum,
        program: Name,
        index: u32,
        capacity: i32,
        length: ClientMut<i32>,
        size: ClientMut<i32>,
        kind: ClientMut<Enum>,
        name: ClientMut,
    ) -> Result<()> {
        let list = match list {
            ACTIVE_ATTRIBUTES => List::Attributes,
            ACTIVE_UNIFORMS => List::Uniforms,
            _ => List::FeedbackVaryings,
        };
        let executable = self.shared.programs.program(program)?.linked();
        let variable = executable.as_ref().and_then(|executable| list.get(executable, index as usize));
        let variable = variable.ok_or_else(|| not_active("index", index))?;
        name.write_text(listed(variable.name, variable.array_length).as_bytes(), capacity, length)?;
        size.write_optional(variable.size as i32)?;
        kind.write_optional(type_enum(variable.ty))
    }

    pub fn get_attrib_location(&mut self, program: Name, name: &[u8]) -> Result<i32> {
        let executable = self.shared.programs.program(program)?.require_linked()?;
        let attributes = &executable.reflection.attributes;
        let found = locate(name, |name| attributes.iter().find(|it| it.name == name).map(|it| (it, it.array_length)));
        let location =
            found.and_then(|(attribute, element)| Some(attribute.location? + element * attribute.ty.locations()));
        Ok(or_minus_one(location))
    }

    pub fn get_uniform_location(&mut self, program: Name, name: &[u8]) -> Result<i32> {
        let executable = self.shared.programs.program(program)?.require_linked()?;
        let found = locate(name, |name| executable.find_uniform(name));
        Ok(or_minus_one(found.and_then(|(uniform, element)| Some(executable.locations.first(uniform)? + element))))
    }

    pub fn get_frag_data_location(&mut self, program: Name, name: &[u8]) -> Result<i32> {
        self.query_output(program, name, |output, element| output.location + element)
    }

    pub fn get_frag_data_index(&mut self, program: Name, name: &[u8]) -> Result<i32> {
        self.query_output(program, name, |output, _| output.index)
    }

    fn query_output(&self, program: Name, name: &[u8], answer: fn(&FragmentOutput, u32) -> u32) -> Result<i32> {
        let executable = self.shared.programs.program(program)?.require_linked()?;
        let outputs = &executable.reflection.outputs;
        let found = locate(name, |name| outputs.iter().find(|it| it.name == name).map(|it| (it, it.array_length)));
        Ok(or_minus_one(found.map(|(output, element)| answer(output, element))))
    }
}

pub(super) fn not_active(argument: &str, index: u32) -> GlError {
    GlError::invalid_value(argument, format_args!("is {index}, which is past the program's active ones"))
}

pub(super) fn or_minus_one(number: Option<u32>) -> i32 {
    number.map_or(-1, |number| number as i32)
}

pub(super) fn longest(name_lengths: impl Iterator<Item = usize>) -> usize {
    length_with_nul(name_lengths.max().unwrap_or(0))
}

/// What the layout qualifiers of a stage say. The program must have that stage.
fn declared<T>(executable: Option<&Executable>, stage: Stage, read: fn(StageLayout) -> Option<T>) -> Result<T> {
    let value = executable.and_then(|executable| read(executable.stage(stage)?.module.layout));
    value.ok_or_else(|| GlError::invalid_operation(format_args!("the program has no linked {stage} shader")))
}

fn geometry(executable: Option<&Executable>) -> Result<GeometryLayout> {
    declared(executable, Stage::Geometry, |layout| layout.geometry)
}

fn tessellation(executable: Option<&Executable>) -> Result<TessellationLayout> {
    declared(executable, Stage::TessellationEvaluation, |layout| layout.tessellation)
}

fn primitive_enum(primitive: Primitive) -> Enum {
    match primitive {
        Primitive::Points => POINTS,
        Primitive::Lines => LINES,
        Primitive::LinesAdjacency => LINES_ADJACENCY,
        Primitive::Triangles => TRIANGLES,
        Primitive::TrianglesAdjacency => TRIANGLES_ADJACENCY,
        Primitive::LineStrip => LINE_STRIP,
        Primitive::TriangleStrip => TRIANGLE_STRIP,
    }
}
