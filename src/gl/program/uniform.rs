//! Setting and reading the uniforms of the default block (GL 4.6 §7.6.1, §7.14).

use std::sync::atomic::Ordering;

use bytemuck::Pod;
use smallvec::SmallVec;
use tachylite_glsl::{Scalar, Type};

use super::executable::Executable;
use super::locations::Location;
use super::values::{Shape, Slot};
use crate::{Context, Feature, GlError, Name, Result, Value};

/// A type in which `glUniform*` gives its numbers.
pub trait UniformComponent: Pod + PartialEq {
    const SCALAR: Scalar;
}

impl UniformComponent for f32 {
    const SCALAR: Scalar = Scalar::Float;
}

impl UniformComponent for f64 {
    const SCALAR: Scalar = Scalar::Double;
}

impl UniformComponent for i32 {
    const SCALAR: Scalar = Scalar::Int;
}

impl UniformComponent for u32 {
    const SCALAR: Scalar = Scalar::Uint;
}

#[inline]
fn words<T: UniformComponent>(numbers: &[T]) -> impl Iterator<Item = u32> {
    bytemuck::cast_slice(numbers).iter().copied()
}

impl Context {
    /// `numbers` holds any count of vectors, each of `size` components.
    #[inline]
    pub fn uniform<T: UniformComponent>(&mut self, location: i32, size: u8, numbers: &[T]) -> Result<()> {
        self.follow_links();
        self.set_vectors(self.active_executable()?, location, size, numbers)
    }

    pub fn program_uniform<T: UniformComponent>(
        &mut self,
        program: Name,
        location: i32,
        size: u8,
        numbers: &[T],
    ) -> Result<()> {
        self.set_vectors(&*self.shared.programs.program(program)?.require_linked()?, location, size, numbers)
    }

    #[inline]
    pub fn uniform_matrix<T: UniformComponent>(
        &mut self,
        location: i32,
        columns: u8,
        rows: u8,
        transpose: bool,
        numbers: &[T],
    ) -> Result<()> {
        self.follow_links();
        self.set_matrices(self.active_executable()?, location, columns, rows, transpose, numbers)
    }

    pub fn program_uniform_matrix<T: UniformComponent>(
        &mut self,
        program: Name,
        location: i32,
        columns: u8,
        rows: u8,
        transpose: bool,
        numbers: &[T],
    ) -> Result<()> {
        let executable = self.shared.programs.program(program)?.require_linked()?;
        self.set_matrices(&executable, location, columns, rows, transpose, numbers)
    }

    pub fn get_uniform(&mut self, program: Name, location: i32) -> Result<Value> {
        self.get_uniform_within(program, location, i32::MAX)
    }

    /// `capacity` counts numbers of the type that is asked for.
    pub fn get_uniform_within(&mut self, program: Name, location: i32, capacity: i32) -> Result<Value> {
        let executable = self.shared.programs.program(program)?.require_linked()?;
        let (slot, element) = executable.slot_at(location)?.ok_or_else(|| no_such_location(location))?;
        let words = executable.values.words(slot, element).iter().take(slot.shape.words());
        let words: SmallVec<[u32; 16]> = words.map(|word| word.load(Ordering::Relaxed)).collect();
        if capacity < slot.shape.components() as i32 {
            return Err(GlError::invalid_operation(format_args!("the uniform does not fit in {capacity} numbers")));
        }
        Ok(match slot.shape.scalar {
            Scalar::Double => bytemuck::pod_collect_to_vec::<u32, f64>(&words)[..].into(),
            Scalar::Float => bytemuck::cast_slice::<u32, f32>(&words).into(),
            Scalar::Int => bytemuck::cast_slice::<u32, i32>(&words).into(),
            Scalar::Uint | Scalar::Bool => words[..].into(),
        })
    }

    #[inline]
    fn set_vectors<T: UniformComponent>(
        &self,
        executable: &Executable,
        location: i32,
        size: u8,
        numbers: &[T],
    ) -> Result<()> {
        let Some((slot, element)) = executable.slot_at(location)? else { return Ok(()) };
        check_shape(slot, Shape { scalar: T::SCALAR, columns: 1, rows: size }, numbers.len())?;
        if slot.is_sampler {
            let units = self.shader_limits().combined_texture_image_units;
            if words(numbers).take(slot.elements - element).any(|unit| unit >= units) {
                return Err(GlError::invalid_value("value", format_args!("is not one of the {units} texture units")));
            }
        }
        if slot.shape.scalar == Scalar::Bool {
            executable.values.store(slot, element, numbers.iter().map(|number| (*number != T::zeroed()).into()));
        } else {
            executable.values.store(slot, element, words(numbers));
        }
        Ok(())
    }

    #[inline]
    fn set_matrices<T: UniformComponent>(
        &self,
        executable: &Executable,
        location: i32,
        columns: u8,
        rows: u8,
        transpose: bool,
        numbers: &[T],
    ) -> Result<()> {
        if transpose && self.is_es() && !self.has(Feature::Version3) {
            return Err(GlError::invalid_value("transpose", "must be GL_FALSE in OpenGL ES 2.0"));
        }
        let Some((slot, element)) = executable.slot_at(location)? else { return Ok(()) };
        check_shape(slot, Shape { scalar: T::SCALAR, columns, rows }, numbers.len())?;
        if transpose {
            let (columns, rows) = (usize::from(columns), usize::from(rows));
            let by_columns = numbers.chunks_exact(columns * rows).flat_map(|matrix| {
                (0..columns * rows).flat_map(move |index| words(&matrix[index % rows * columns + index / rows..][..1]))
            });
            executable.values.store(slot, element, by_columns);
        } else {
            executable.values.store(slot, element, words(numbers));
        }
        Ok(())
    }
}

impl Executable {
    /// The uniform and element at a location, or `None` where setting it is silently ignored.
    #[inline]
    fn slot_at(&self, location: i32) -> Result<Option<(&Slot, usize)>> {
        match self.locations.get(location) {
            Location::Active { uniform, element } => Ok(Some((self.values.slot(uniform as usize), element as usize))),
            Location::Unused if location != -1 => Err(no_such_location(location)),
            Location::Unused | Location::Inactive => Ok(None),
        }
    }
}

fn no_such_location(location: i32) -> GlError {
    GlError::invalid_operation(format_args!("the program has no uniform at location {location}"))
}

/// Only a boolean takes numbers of another type, and no doubles.
#[inline]
fn check_shape(slot: &Slot, given: Shape, numbers: usize) -> Result<()> {
    let converts = slot.shape.scalar == Scalar::Bool && given.scalar != Scalar::Double;
    let scalar = if converts { Scalar::Bool } else { given.scalar };
    if slot.shape != (Shape { scalar, ..given }) {
        return Err(wrong_shape(slot));
    }
    if numbers > given.components() && !slot.is_array {
        return Err(GlError::invalid_operation("count is above 1, but the uniform is not an array"));
    }
    Ok(())
}

#[cold]
fn wrong_shape(slot: &Slot) -> GlError {
    let Shape { scalar, columns, rows } = slot.shape;
    let ty = if columns > 1 { Type::Matrix { scalar, columns, rows } } else { Type::vector(scalar, rows) };
    let name = if slot.is_sampler { "sampler".to_owned() } else { ty.to_string() };
    GlError::invalid_operation(format_args!("the uniform's type is {name}, which this command cannot set"))
}
