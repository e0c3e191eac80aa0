//! The objects that contexts share, and how one context learns of another's changes.
//!
//! Lock order: a name table, then a container (program, framebuffer), then what it holds (shader, texture, buffer),
//! then the back end's locks. Two objects of one kind are never locked together.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use parking_lot::{Mutex, RwLock};
use tachylite_vulkan::{Device, Fence};

use crate::buffer::BufferObject;
use crate::framebuffer::{Framebuffer, Renderbuffer};
use crate::list::ListTable;
use crate::names::NameTable;
use crate::texture::{SamplerObject, Texture};
use crate::{Context, Dirty};

pub struct ShareGroup {
    pub(super) device: Arc<Device>,
    /// Counts changes to objects that a context's resolved state may rest on.
    changes: AtomicUsize,
    pub(crate) assembly_programs: Mutex<NameTable<Arc<crate::assembly::AssemblyProgram>>>,
    pub(crate) buffers: Mutex<NameTable<Arc<BufferObject>>>,
    pub(crate) lists: RwLock<ListTable>,
    pub(crate) framebuffers: Mutex<NameTable<Arc<Framebuffer>>>,
    pub(crate) renderbuffers: Mutex<NameTable<Arc<Renderbuffer>>>,
    pub(crate) textures: Mutex<NameTable<Arc<Texture>>>,
    pub(crate) samplers: Mutex<NameTable<Arc<SamplerObject>>>,
    pub(crate) syncs: Mutex<NameTable<Fence>>,
    pub(crate) programs: crate::program::Namespace,
}

impl ShareGroup {
    pub(super) fn new(device: &Arc<Device>) -> Self {
        Self {
            device: device.clone(),
            changes: AtomicUsize::new(0),
            assembly_programs: Mutex::default(),
            buffers: Mutex::default(),
            lists: RwLock::default(),
            framebuffers: Mutex::default(),
            renderbuffers: Mutex::default(),
            textures: Mutex::default(),
            samplers: Mutex::default(),
            syncs: Mutex::default(),
            programs: Default::default(),
        }
    }

    /// Makes every context of the group resolve its objects again.
    pub(crate) fn note_change(&self) {
        self.changes.fetch_add(1, Ordering::Release);
    }
}

impl Context {
    /// Marks `groups` dirty here, and makes every other context of the share group resolve its objects again.
    pub(crate) fn object_changed(&mut self, groups: Dirty) {
        self.dirty |= groups;
        if self.shared.changes.fetch_add(1, Ordering::Release) == self.changes_seen {
            self.changes_seen = self.changes_seen.wrapping_add(1);
        }
    }

    /// Comes before anything that trusts the dirty bits.
    #[inline]
    pub(crate) fn notice_shared_changes(&mut self) {
        let changes = self.shared.changes.load(Ordering::Acquire);
        self.dirty.assign(Dirty::SHARED_OBJECTS, &mut self.changes_seen, changes);
    }
}
