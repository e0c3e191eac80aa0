//! The matrix stacks (GL 2.1 §2.11.2).

use glam::{DMat4, DVec3, Mat4, Vec4};
use tachylite_glsl::StateMatrix;

use crate::enums::*;
use crate::error::numbered;
use crate::limits::FIXED_TEXTURE_UNITS;
use crate::state::{Variable, stored};
use crate::{Component, Context, Dirty, Enum, Feature, GlError, Result, Value};

/// The specification asks for as few as 2, and programs that were only tried on one driver need more.
const DEPTH: usize = 32;
pub(crate) const PROGRAM_MATRICES: usize = tachylite_glsl::assembly::PROGRAM_MATRICES as usize;

pub(super) struct Matrices {
    mode: Enum,
    modelview: Stack,
    projection: Stack,
    texture: [Stack; FIXED_TEXTURE_UNITS],
    program: [Stack; PROGRAM_MATRICES],
}

#[derive(Default)]
struct Stack {
    top: Mat4,
    below: Vec<Mat4>,
}

impl Default for Matrices {
    fn default() -> Self {
        Self {
            mode: MODELVIEW,
            modelview: Stack::default(),
            projection: Stack::default(),
            texture: Default::default(),
            program: Default::default(),
        }
    }
}

/// The inverse, or the identity for a matrix that has none, so that no NaN spreads into the state.
pub(super) fn invert(matrix: Mat4) -> Mat4 {
    Some(matrix.as_dmat4().inverse().as_mat4()).filter(Mat4::is_finite).unwrap_or_default()
}

impl Context {
    pub(crate) fn state_matrix(&self, matrix: StateMatrix) -> Mat4 {
        let matrices = &self.fixed.matrices;
        let top = |stack: Option<&Stack>| stack.map_or(Mat4::IDENTITY, |stack| stack.top);
        match matrix {
            StateMatrix::ModelView => matrices.modelview.top,
            StateMatrix::Projection => matrices.projection.top,
            StateMatrix::ModelViewProjection => matrices.projection.top * matrices.modelview.top,
            StateMatrix::Texture(unit) => top(matrices.texture.get(usize::from(unit))),
            StateMatrix::Program(index) => top(matrices.program.get(usize::from(index))),
        }
    }

    /// A plane given in object coordinates, in eye coordinates.
    pub(super) fn plane_to_eye(&self, plane: Vec4) -> Vec4 {
        invert(self.state_matrix(StateMatrix::ModelView)).transpose() * plane
    }

    pub fn matrix_mode(&mut self, mode: Enum) -> Result<()> {
        if !matches!(mode, MODELVIEW | PROJECTION | TEXTURE) {
            self.enum_needs(Feature::AssemblyPrograms, "mode", mode)?;
            numbered("mode", mode, MATRIX0_ARB, PROGRAM_MATRICES)?;
        }
        self.fixed.matrices.mode = mode;
        Ok(())
    }

    pub fn push_matrix(&mut self) -> Result<()> {
        let (stack, _) = self.stack(self.fixed.matrices.mode)?;
        if stack.below.len() + 1 == DEPTH {
            return Err(GlError::new(STACK_OVERFLOW, "the matrix stack is full"));
        }
        stack.below.push(stack.top);
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> Result<()> {
        let (stack, _) = self.stack(self.fixed.matrices.mode)?;
        let matrix = stack.below.pop().ok_or_else(|| GlError::new(STACK_UNDERFLOW, "the matrix stack is empty"))?;
        self.edit_matrix(|_| matrix)
    }

    pub fn load_identity(&mut self) -> Result<()> {
        self.edit_matrix(|_| Mat4::IDENTITY)
    }

    pub fn load_matrix<T: Component>(&mut self, elements: &[T], transposed: bool) -> Result<()> {
        self.edit_matrix(|_| matrix_from(elements, transposed))
    }

    pub fn mult_matrix<T: Component>(&mut self, elements: &[T], transposed: bool) -> Result<()> {
        self.edit_matrix(|top| top * matrix_from(elements, transposed))
    }

    pub fn translate(&mut self, x: f32, y: f32, z: f32) -> Result<()> {
        self.edit_matrix(|top| Mat4 { w_axis: top * Vec4::new(x, y, z, 1.0), ..top })
    }

    pub fn scale(&mut self, x: f32, y: f32, z: f32) -> Result<()> {
        self.edit_matrix(|top| Mat4::from_cols(top.x_axis * x, top.y_axis * y, top.z_axis * z, top.w_axis))
    }

    pub fn rotate(&mut self, degrees: f64, x: f64, y: f64, z: f64) -> Result<()> {
        // Programs do rotate about a null axis, and expect nothing to happen.
        let Some(axis) = DVec3::new(x, y, z).try_normalize() else { return Ok(()) };
        self.edit_matrix(|top| top * DMat4::from_axis_angle(axis, degrees.to_radians()).as_mat4())
    }

    pub fn ortho(&mut self, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> Result<()> {
        let (size, offset) = view_volume(DVec3::new(left, bottom, near), DVec3::new(right, top, far))?;
        let projection = DMat4::from_translation(-offset) * DMat4::from_scale(DVec3::new(2.0, 2.0, -2.0) / size);
        self.edit_matrix(|top| top * projection.as_mat4())
    }

    pub fn frustum(&mut self, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> Result<()> {
        if near <= 0.0 || far <= 0.0 {
            return Err(GlError::invalid_value("zNear or zFar", "is not above 0"));
        }
        let (size, offset) = view_volume(DVec3::new(left, bottom, near), DVec3::new(right, top, far))?;
        let projection = DMat4::from_cols_array_2d(&[
            [2.0 * near / size.x, 0.0, 0.0, 0.0],
            [0.0, 2.0 * near / size.y, 0.0, 0.0],
            [offset.x, offset.y, -offset.z, -1.0],
            [0.0, 0.0, -2.0 * far * near / size.z, 0.0],
        ]);
        self.edit_matrix(|top| top * projection.as_mat4())
    }

    #[inline]
    fn edit_matrix(&mut self, edit: impl FnOnce(Mat4) -> Mat4) -> Result<()> {
        let (stack, groups) = self.stack(self.fixed.matrices.mode)?;
        let mut dirty = Dirty::empty();
        let edited = edit(stack.top);
        dirty.assign(groups, &mut stack.top, edited);
        self.dirty |= dirty;
        Ok(())
    }

    /// The stack of a matrix mode, and what its top makes dirty.
    #[inline]
    fn stack(&mut self, mode: Enum) -> Result<(&mut Stack, Dirty)> {
        let unit = if mode == TEXTURE { self.fixed_unit()? } else { 0 };
        let matrices = &mut self.fixed.matrices;
        Ok(match mode {
            MODELVIEW => (&mut matrices.modelview, Dirty::MODELVIEW),
            PROJECTION => (&mut matrices.projection, Dirty::PROJECTION),
            // The vertex key says which texture matrices are not the identity.
            TEXTURE => (&mut matrices.texture[unit], Dirty::OTHER_MATRICES | Dirty::FIXED_VERTEX),
            _ => (&mut matrices.program[(mode - MATRIX0_ARB) as usize], Dirty::OTHER_MATRICES),
        })
    }
}

fn matrix_from<T: Component>(elements: &[T], transposed: bool) -> Mat4 {
    let matrix = Mat4::from_cols_array(&std::array::from_fn(|index| elements[index].to_f32()));
    if transposed { matrix.transpose() } else { matrix }
}

/// A box's size, and twice its centre over its size.
fn view_volume(low: DVec3, high: DVec3) -> Result<(DVec3, DVec3)> {
    if low.cmpeq(high).any() {
        return Err(GlError::invalid_value("the view volume", "has two equal sides"));
    }
    Ok((high - low, (high + low) / (high - low)))
}

/// Stands for the current matrix mode in the rows below.
const CURRENT: Enum = 0;

fn queried_stack<const MODE: Enum>(context: &mut Context) -> Result<&Stack> {
    Ok(context.stack(if MODE == CURRENT { context.fixed.matrices.mode } else { MODE })?.0)
}

fn top<const MODE: Enum>(context: &mut Context) -> Result<Value> {
    Ok(queried_stack::<MODE>(context)?.top.to_cols_array().into())
}

fn transposed<const MODE: Enum>(context: &mut Context) -> Result<Value> {
    Ok(queried_stack::<MODE>(context)?.top.transpose().to_cols_array().into())
}

fn depth<const MODE: Enum>(context: &mut Context) -> Result<Value> {
    Ok((queried_stack::<MODE>(context)?.below.len() + 1).into())
}

pub(crate) static STATE: &[Variable] = &[
    stored!(MATRIX_MODE, fixed.matrices.mode).group(TRANSFORM_BIT, Dirty::empty()).legacy(),
    Variable::checked(MODELVIEW_MATRIX, top::<MODELVIEW>).legacy(),
    Variable::checked(PROJECTION_MATRIX, top::<PROJECTION>).legacy(),
    Variable::checked(TEXTURE_MATRIX, top::<TEXTURE>).legacy(),
    Variable::checked(TRANSPOSE_MODELVIEW_MATRIX, transposed::<MODELVIEW>).legacy(),
    Variable::checked(TRANSPOSE_PROJECTION_MATRIX, transposed::<PROJECTION>).legacy(),
    Variable::checked(TRANSPOSE_TEXTURE_MATRIX, transposed::<TEXTURE>).legacy(),
    Variable::checked(MODELVIEW_STACK_DEPTH, depth::<MODELVIEW>).legacy(),
    Variable::checked(PROJECTION_STACK_DEPTH, depth::<PROJECTION>).legacy(),
    Variable::checked(TEXTURE_STACK_DEPTH, depth::<TEXTURE>).legacy(),
    Variable::computed(MAX_MODELVIEW_STACK_DEPTH, |_| DEPTH.into()).legacy(),
    Variable::computed(MAX_PROJECTION_STACK_DEPTH, |_| DEPTH.into()).legacy(),
    Variable::computed(MAX_TEXTURE_STACK_DEPTH, |_| DEPTH.into()).legacy(),
    Variable::checked(CURRENT_MATRIX_ARB, top::<CURRENT>).needs(Feature::AssemblyPrograms),
    Variable::checked(TRANSPOSE_CURRENT_MATRIX_ARB, transposed::<CURRENT>).needs(Feature::AssemblyPrograms),
    Variable::checked(CURRENT_MATRIX_STACK_DEPTH_ARB, depth::<CURRENT>).needs(Feature::AssemblyPrograms),
    Variable::computed(MAX_PROGRAM_MATRICES_ARB, |_| PROGRAM_MATRICES.into()).needs(Feature::AssemblyPrograms),
    Variable::computed(MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB, |_| DEPTH.into()).needs(Feature::AssemblyPrograms),
];
