//! The feedback buffer and its tokens.

use glam::Vec4;

use super::Output;
use crate::enums::*;
use crate::error::one_of;
use crate::{ClientMut, Context, Enum, GlError, Result};

pub(super) struct Feedback {
    pub output: Output<f32>,
    pub kind: Enum,
}

impl Default for Feedback {
    fn default() -> Self {
        Self { output: Output::default(), kind: GL_2D }
    }
}

/// A vertex as feedback reports it.
#[derive(Clone, Copy)]
pub(crate) struct WindowVertex {
    /// Window x, y and z, and clip w.
    pub position: Vec4,
    pub color: Vec4,
    pub texture_coordinates: Vec4,
}

impl Feedback {
    pub fn write(&mut self, token: Enum, vertices: &[WindowVertex]) -> Result<()> {
        self.output.push(&[token as f32])?;
        if token == POLYGON_TOKEN {
            self.output.push(&[vertices.len() as f32])?;
        }
        let (coordinates, colors, texture_coordinates) = match self.kind {
            GL_2D => (2, 0, 0),
            GL_3D => (3, 0, 0),
            GL_3D_COLOR => (3, 4, 0),
            GL_3D_COLOR_TEXTURE => (3, 4, 4),
            _ => (4, 4, 4),
        };
        for vertex in vertices {
            self.output.push(&vertex.position.to_array()[..coordinates])?;
            self.output.push(&vertex.color.to_array()[..colors])?;
            self.output.push(&vertex.texture_coordinates.to_array()[..texture_coordinates])?;
        }
        Ok(())
    }
}

impl Context {
    pub fn feedback_buffer(&mut self, size: i32, kind: Enum, buffer: ClientMut<f32>) -> Result<()> {
        if self.render_mode.mode == FEEDBACK {
            return Err(GlError::invalid_operation("the feedback buffer is in use"));
        }
        one_of("type", kind, &[GL_2D, GL_3D, GL_3D_COLOR, GL_3D_COLOR_TEXTURE, GL_4D_COLOR_TEXTURE])?;
        self.render_mode.feedback = Feedback { output: Output::new(size, buffer)?, kind };
        Ok(())
    }

    pub fn pass_through(&mut self, token: f32) -> Result<()> {
        match self.render_mode.mode {
            FEEDBACK => self.render_mode.feedback.output.push(&[PASS_THROUGH_TOKEN as f32, token]),
            _ => Ok(()),
        }
    }
}
