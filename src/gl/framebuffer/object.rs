//! Framebuffer objects: their names and bindings.
//!
//! They belong to the share group, as EXT_framebuffer_object requires. A program written for the later rule, that
//! they are not shared, never names another context's object and so cannot tell.

use std::sync::Arc;

use parking_lot::Mutex;

use super::Role;
use super::attach::{Attached, Point};
use crate::enums::*;
use crate::limits::DRAW_BUFFERS;
use crate::{Api, ClientMut, Context, Dirty, Enum, Name, Result};

pub(crate) struct Framebuffer {
    /// Zero for a context's default framebuffer.
    pub name: Name,
    pub(super) state: Mutex<FramebufferState>,
}

#[derive(Clone)]
pub(super) struct FramebufferState {
    /// By [`Point::index`].
    pub attached: [Option<Attached>; Point::COUNT],
    pub draw_buffers: [Enum; DRAW_BUFFERS],
    pub read_buffer: Enum,
}

impl Framebuffer {
    pub(super) fn new(name: Name, selected: Enum) -> Self {
        let mut draw_buffers = [NONE; DRAW_BUFFERS];
        draw_buffers[0] = selected;
        let state = FramebufferState { attached: Default::default(), draw_buffers, read_buffer: selected };
        Self { name, state: Mutex::new(state) }
    }

    pub(super) fn is_default(&self) -> bool {
        self.name == 0
    }
}

impl Context {
    pub fn gen_framebuffers(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.shared.framebuffers.lock().generate(count, names)
    }

    pub fn is_framebuffer(&mut self, name: Name) -> Result<bool> {
        Ok(self.shared.framebuffers.lock().get(name).is_some())
    }

    pub fn bind_framebuffer(&mut self, target: Enum, name: Name) -> Result<()> {
        let role = self.framebuffer_role(target)?;
        let framebuffer = if name == 0 { self.framebuffers.default.clone() } else { self.framebuffer_to_bind(name)? };
        self.set_framebuffer(role, &framebuffer);
        if target == FRAMEBUFFER {
            self.set_framebuffer(Role::Read, &framebuffer);
        }
        Ok(())
    }

    pub fn delete_framebuffers(&mut self, names: &[Name]) -> Result<()> {
        let default = self.framebuffers.default.clone();
        for &name in names {
            let Some(deleted) = self.shared.framebuffers.lock().remove(name) else { continue };
            for role in [Role::Draw, Role::Read] {
                if Arc::ptr_eq(self.framebuffers.bound(role), &deleted) {
                    self.set_framebuffer(role, &default);
                }
            }
        }
        Ok(())
    }

    fn framebuffer_to_bind(&self, name: Name) -> Result<Arc<Framebuffer>> {
        let mut table = self.shared.framebuffers.lock();
        if self.api() == Api::Core {
            table.check_reserved(name, "glGenFramebuffers")?;
        }
        Ok(table.get_or_insert_with(name, || Arc::new(Framebuffer::new(name, COLOR_ATTACHMENT0))).clone())
    }

    fn set_framebuffer(&mut self, role: Role, framebuffer: &Arc<Framebuffer>) {
        let bound = &mut self.framebuffers.bindings[role as usize].framebuffer;
        if !Arc::ptr_eq(bound, framebuffer) {
            *bound = framebuffer.clone();
            self.dirty |= Dirty::FRAMEBUFFER;
        }
    }

    /// Changes a framebuffer. `edit` says whether it did change anything.
    pub(super) fn edit_framebuffer(
        &mut self,
        framebuffer: &Framebuffer,
        edit: impl FnOnce(&mut FramebufferState) -> bool,
    ) {
        let is_changed = edit(&mut framebuffer.state.lock());
        match (is_changed, framebuffer.is_default()) {
            (false, _) => {}
            (true, true) => self.dirty |= Dirty::FRAMEBUFFER,
            (true, false) => self.object_changed(Dirty::FRAMEBUFFER),
        }
    }
}
