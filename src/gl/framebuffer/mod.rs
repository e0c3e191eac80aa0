//! Framebuffers: the window system's and the program's own, and the commands that work on whole buffers.
//!
//! A [`Framebuffer`] holds what the program attached and selected. Each binding resolves it into images, once, and
//! keeps the result until `Dirty::FRAMEBUFFER` is set or its surface changes. Draws, clears, blits and reads see only
//! the resolved form, in which the two kinds of framebuffer look alike.

mod attach;
mod blit;
pub(crate) mod clamp;
pub(crate) mod clear;
mod completeness;
mod float_blending;
mod invalidate;
mod object;
pub(crate) mod parameters;
mod read;
mod renderbuffer;
mod resolve;
pub(crate) mod samples;
pub(crate) mod select;
mod surface;
mod targets;
mod window;

use std::sync::Arc;

pub(crate) use blit::corners;
pub(crate) use object::Framebuffer;
pub(crate) use renderbuffer::Renderbuffer;
pub(crate) use resolve::LogicalBuffer;
use resolve::Resolution;
pub use surface::{Surface, SurfaceBuffer, Visual};
pub(crate) use targets::Targets;

use crate::enums::*;
use crate::limits::DRAW_BUFFERS;
use crate::{Api, Context, Enum, Feature, GlError, Result};

/// One context's framebuffer state.
pub(crate) struct Framebuffers {
    /// Holds the draw and read buffers that are selected for the window system's surfaces.
    default: Arc<Framebuffer>,
    /// By [`Role`].
    bindings: [Binding; 2],
    renderbuffer: Option<Arc<Renderbuffer>>,
    targets: Targets,
    /// Whether the recorder has the images of the draw binding's resolution.
    are_targets_set: bool,
    has_had_surface: bool,
    /// Whether the front buffer has something that the screen lacks.
    is_front_drawn: bool,
    clear: clear::ClearValues,
    clamp: clamp::ClampModes,
    float_copies: float_blending::FloatCopies,
}

/// Which of the two bindings.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Draw,
    Read,
}

struct Binding {
    framebuffer: Arc<Framebuffer>,
    /// What the default framebuffer means in this role.
    surface: Option<Arc<dyn Surface>>,
    resolution: Option<Resolution>,
    /// The surface's generation when `resolution` was made.
    generation: u64,
}

impl Framebuffers {
    pub fn new(api: Api) -> Self {
        let default = Arc::new(Framebuffer::new(0, NONE));
        let binding = || Binding { framebuffer: default.clone(), surface: None, resolution: None, generation: 0 };
        Self {
            bindings: [binding(), binding()],
            default,
            renderbuffer: None,
            targets: Targets::default(),
            are_targets_set: false,
            has_had_surface: false,
            is_front_drawn: false,
            clear: Default::default(),
            clamp: clamp::ClampModes::new(api),
            float_copies: Default::default(),
        }
    }

    fn binding(&self, role: Role) -> &Binding {
        &self.bindings[role as usize]
    }

    fn bound(&self, role: Role) -> &Arc<Framebuffer> {
        &self.binding(role).framebuffer
    }

    fn visual(&self, role: Role) -> Option<Visual> {
        Some(self.binding(role).surface.as_ref()?.visual())
    }
}

impl Context {
    /// The binding that a `target` argument means, for every command but `glBindFramebuffer`.
    fn framebuffer_role(&self, target: Enum) -> Result<Role> {
        match target {
            FRAMEBUFFER => Ok(Role::Draw),
            DRAW_FRAMEBUFFER if self.has(Feature::FramebufferBlit) => Ok(Role::Draw),
            READ_FRAMEBUFFER if self.has(Feature::FramebufferBlit) => Ok(Role::Read),
            _ => Err(GlError::invalid_enum("target", target)),
        }
    }

    /// Both the number of draw buffers and that of colour attachments.
    pub(crate) fn max_draw_buffers(&self) -> usize {
        if self.has(Feature::DrawBuffers) { DRAW_BUFFERS.min(self.device.limits().color_targets as usize) } else { 1 }
    }

    /// ES 2.0 has rules of its own, which ES 3.0 dropped for those of desktop GL.
    fn is_es2(&self) -> bool {
        self.is_es() && !self.has(Feature::Version3)
    }
}
