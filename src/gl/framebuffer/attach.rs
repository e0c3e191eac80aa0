//! Attaching images to framebuffer objects (GL 4.6 §9.2.7, §9.2.8).

use std::sync::Arc;

use super::{Renderbuffer, Role};
use crate::enums::*;
use crate::error::{index_below, non_negative, one_of};
use crate::limits::DRAW_BUFFERS;
use crate::texture::{Texture, TextureTarget};
use crate::{Context, Enum, Feature, GlError, Name, Result};

/// A place where an image can be attached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Point {
    Color(usize),
    Depth,
    Stencil,
    /// Both of the last two.
    DepthStencil,
}

impl Point {
    pub const COUNT: usize = DRAW_BUFFERS + 2;

    /// The position in a framebuffer's list. For both depth and stencil, that of the depth.
    pub fn index(self) -> usize {
        match self {
            Self::Color(index) => index,
            Self::Depth | Self::DepthStencil => DRAW_BUFFERS,
            Self::Stencil => DRAW_BUFFERS + 1,
        }
    }

    pub fn at(index: usize) -> Self {
        match index.checked_sub(DRAW_BUFFERS) {
            None => Self::Color(index),
            Some(0) => Self::Depth,
            Some(_) => Self::Stencil,
        }
    }
}

/// The `i` of `GL_COLOR_ATTACHMENTi`, which may be beyond the limit.
pub(super) fn color_attachment_index(attachment: Enum) -> Option<usize> {
    (COLOR_ATTACHMENT0..=COLOR_ATTACHMENT31).contains(&attachment).then(|| (attachment - COLOR_ATTACHMENT0) as usize)
}

#[derive(Clone)]
pub(super) enum Attached {
    Renderbuffer(Arc<Renderbuffer>),
    /// `layer` is a face, a slice or a layer, or `None` for all of them.
    Texture {
        texture: Arc<Texture>,
        level: u32,
        layer: Option<u32>,
    },
}

impl PartialEq for Attached {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Renderbuffer(one), Self::Renderbuffer(other)) => Arc::ptr_eq(one, other),
            (Self::Texture { texture, level, layer }, Self::Texture { texture: other, level: at, layer: within }) => {
                Arc::ptr_eq(texture, other) && (level, layer) == (at, within)
            }
            _ => false,
        }
    }
}

impl Context {
    pub fn framebuffer_renderbuffer(
        &mut self,
        target: Enum,
        attachment: Enum,
        renderbuffer_target: Enum,
        name: Name,
    ) -> Result<()> {
        let (role, point) = self.place_to_attach(target, attachment)?;
        if name == 0 {
            self.attach(role, point, None);
            return Ok(());
        }
        one_of("renderbuffertarget", renderbuffer_target, &[RENDERBUFFER])?;
        let renderbuffer = self.shared.renderbuffers.lock().get(name).cloned();
        let renderbuffer =
            renderbuffer.ok_or_else(|| GlError::invalid_operation(format_args!("{name} is not a renderbuffer")))?;
        self.attach(role, point, Some(Attached::Renderbuffer(renderbuffer)));
        Ok(())
    }

    /// `glFramebufferTexture1D`, `2D` and `3D`. Only the last has a `slice` other than zero.
    pub fn framebuffer_texture_image(
        &mut self,
        dimensions: u32,
        target: Enum,
        attachment: Enum,
        image_target: Enum,
        name: Name,
        level: i32,
        slice: i32,
    ) -> Result<()> {
        use TextureTarget::*;
        self.attach_texture(target, attachment, name, level, |context, texture| {
            let (kind, face) = context.image_target(image_target).map_err(|error| {
                let is_other_target = !context.is_es() && context.texture_target(image_target).is_ok();
                if is_other_target { mismatch("textarget") } else { error }
            })?;
            match (dimensions, kind) {
                (1, D1) | (2, D2 | Cube | Rectangle | D2Multisample) | (3, D3) if kind != texture => {
                    Err(mismatch("the texture"))
                }
                (1, D1) | (2, D2 | Cube | Rectangle | D2Multisample) => Ok(Some(face)),
                (3, D3) => context.attachable_layer(D3, slice),
                _ if context.is_es() => Err(GlError::invalid_enum("textarget", image_target)),
                _ => Err(mismatch("textarget")),
            }
        })
    }

    pub fn framebuffer_texture_layer(
        &mut self,
        target: Enum,
        attachment: Enum,
        name: Name,
        level: i32,
        layer: i32,
    ) -> Result<()> {
        self.attach_texture(target, attachment, name, level, |context, texture| {
            context.attachable_layer(texture, layer)
        })
    }

    pub fn framebuffer_texture(&mut self, target: Enum, attachment: Enum, name: Name, level: i32) -> Result<()> {
        use TextureTarget::*;
        // The other commands that attach call this an invalid operation (GL 3.3 §4.4.2).
        if name != 0 && self.texture_named(name).is_none() {
            self.place_to_attach(target, attachment)?;
            return Err(GlError::invalid_value("texture", "is not a texture"));
        }
        self.attach_texture(target, attachment, name, level, |_, texture| match texture {
            D1 | D2 | Rectangle | D2Multisample => Ok(Some(0)),
            D3 | Cube | D1Array | D2Array | CubeArray | D2MultisampleArray => Ok(None),
            Buffer => Err(mismatch("the texture")),
        })
    }

    /// Detaches a texture that is being deleted from the bound framebuffers. Others keep it alive.
    pub(crate) fn detach_texture(&mut self, deleted: &Arc<Texture>) {
        self.detach(|attached| matches!(attached, Attached::Texture { texture, .. } if Arc::ptr_eq(texture, deleted)));
    }

    pub(super) fn detach(&mut self, is_deleted: impl Fn(&Attached) -> bool) {
        for role in [Role::Draw, Role::Read] {
            self.edit_framebuffer(&self.framebuffers.bound(role).clone(), |state| {
                state.attached.iter_mut().filter_map(|slot| slot.take_if(|attached| is_deleted(attached))).count() > 0
            });
        }
    }

    /// An `attachment` argument, for a framebuffer object.
    pub(super) fn attachment_point(&self, attachment: Enum) -> Result<Point> {
        match (attachment, color_attachment_index(attachment)) {
            (DEPTH_ATTACHMENT, _) => Ok(Point::Depth),
            (STENCIL_ATTACHMENT, _) => Ok(Point::Stencil),
            (DEPTH_STENCIL_ATTACHMENT, _) if !self.is_es2() => Ok(Point::DepthStencil),
            (_, Some(index)) if index < self.max_draw_buffers() => Ok(Point::Color(index)),
            (_, Some(index)) if !self.is_es2() => {
                Err(GlError::invalid_operation(format_args!("there is no colour attachment {index}")))
            }
            _ => Err(GlError::invalid_enum("attachment", attachment)),
        }
    }

    /// `choose_layer` checks the texture's target, and says which of its layers is meant.
    fn attach_texture(
        &mut self,
        target: Enum,
        attachment: Enum,
        name: Name,
        level: i32,
        choose_layer: impl FnOnce(&Self, TextureTarget) -> Result<Option<u32>>,
    ) -> Result<()> {
        let (role, point) = self.place_to_attach(target, attachment)?;
        if name == 0 {
            self.attach(role, point, None);
            return Ok(());
        }
        let texture = self.texture_named(name);
        let texture = texture.ok_or_else(|| GlError::invalid_operation(format_args!("{name} is not a texture")))?;
        let layer = choose_layer(self, texture.target)?;
        let levels = if self.has(Feature::RenderToMipmap) { self.max_texture_levels(texture.target) } else { 1 };
        let level = index_below("level", non_negative("level", level)?, levels as usize)? as u32;
        self.attach(role, point, Some(Attached::Texture { texture, level, layer }));
        Ok(())
    }

    fn attachable_layer(&self, target: TextureTarget, layer: i32) -> Result<Option<u32>> {
        use TextureTarget::*;
        let limit = match target {
            D3 => 1 << (self.max_texture_levels(D3) - 1),
            D1Array | D2Array | CubeArray | D2MultisampleArray => self.device.limits().image_layers,
            D1 | D2 | Cube | Rectangle | D2Multisample | Buffer => return Err(mismatch("the texture")),
        };
        Ok(Some(index_below("layer", non_negative("layer", layer)?, limit as usize)? as u32))
    }

    fn place_to_attach(&self, target: Enum, attachment: Enum) -> Result<(Role, Point)> {
        let role = self.framebuffer_role(target)?;
        if self.framebuffers.bound(role).is_default() {
            return Err(GlError::invalid_operation("nothing can be attached to the default framebuffer"));
        }
        Ok((role, self.attachment_point(attachment)?))
    }

    fn attach(&mut self, role: Role, point: Point, attached: Option<Attached>) {
        let framebuffer = self.framebuffers.bound(role).clone();
        let last = if point == Point::DepthStencil { Point::Stencil } else { point };
        self.edit_framebuffer(&framebuffer, |state| {
            let slots = &mut state.attached[point.index()..=last.index()];
            let is_change = slots.iter().any(|slot| *slot != attached);
            slots.fill(attached);
            is_change
        });
    }
}

fn mismatch(what: &str) -> GlError {
    GlError::invalid_operation(format_args!("{what} is of the wrong kind for this attachment"))
}
