//! Object labels (GL 4.6 §20.7). The name tables keep them.

use super::bounded_text;
use crate::enums::*;
use crate::error::non_negative;
use crate::{ClientMut, ClientPtr, Context, Enum, Feature, GlError, Name, Result};

/// With the NUL.
pub(super) const MAX_LENGTH: usize = 256;

impl Context {
    pub fn object_label(&mut self, identifier: Enum, name: Name, length: i32, label: ClientPtr) -> Result<()> {
        self.with_label(identifier, name, |stored| set(stored, length, label))
    }

    pub fn get_object_label(
        &mut self,
        identifier: Enum,
        name: Name,
        capacity: i32,
        length: ClientMut<i32>,
        label: ClientMut,
    ) -> Result<()> {
        self.with_label(identifier, name, |stored| get(stored, capacity, length, label))
    }

    pub fn object_ptr_label(&mut self, sync: usize, length: i32, label: ClientPtr) -> Result<()> {
        self.with_sync_label(sync, |stored| set(stored, length, label))
    }

    pub fn get_object_ptr_label(
        &mut self,
        sync: usize,
        capacity: i32,
        length: ClientMut<i32>,
        label: ClientMut,
    ) -> Result<()> {
        self.with_sync_label(sync, |stored| get(stored, capacity, length, label))
    }

    fn with_sync_label(&self, sync: usize, access: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<()> {
        let mut syncs = self.shared.syncs.lock();
        let label = Name::try_from(sync).ok().and_then(|name| syncs.label(name));
        access(label.ok_or_else(|| GlError::invalid_value("ptr", "is not a sync object"))?)
    }

    /// A name that was generated and never bound is not yet an object.
    fn with_label(
        &mut self,
        identifier: Enum,
        name: Name,
        access: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let exists = match identifier {
            BUFFER => self.is_buffer(name),
            SHADER => self.is_shader(name),
            PROGRAM => self.is_program(name),
            VERTEX_ARRAY => self.is_vertex_array(name),
            QUERY => self.is_query(name),
            PROGRAM_PIPELINE => self.is_program_pipeline(name),
            TRANSFORM_FEEDBACK => self.is_transform_feedback(name),
            SAMPLER => self.is_sampler(name),
            TEXTURE => self.is_texture(name),
            RENDERBUFFER => self.is_renderbuffer(name),
            FRAMEBUFFER => self.is_framebuffer(name),
            DISPLAY_LIST if self.has(Feature::Legacy) => self.is_list(name),
            _ => Err(GlError::invalid_enum("identifier", identifier)),
        }?;
        let access = |label: Option<&mut Vec<u8>>| match label.filter(|_| exists) {
            Some(label) => access(label),
            None => Err(GlError::invalid_value("name", format_args!("is {name}, which is no {}", Named(identifier)))),
        };
        let shared = &self.shared;
        match identifier {
            BUFFER => access(shared.buffers.lock().label(name)),
            SHADER | PROGRAM => access(shared.programs.names().label(name)),
            VERTEX_ARRAY => access(self.vertex.objects.label(name)),
            QUERY => access(self.queries.objects.label(name)),
            PROGRAM_PIPELINE => access(self.program.pipeline_names().label(name)),
            TRANSFORM_FEEDBACK => access(self.feedback.objects.label(name)),
            SAMPLER => access(shared.samplers.lock().label(name)),
            TEXTURE => access(shared.textures.lock().label(name)),
            RENDERBUFFER => access(shared.renderbuffers.lock().label(name)),
            FRAMEBUFFER => access(shared.framebuffers.lock().label(name)),
            _ => access(shared.lists.write().label(name)),
        }
    }
}

/// Null removes the label.
fn set(stored: &mut Vec<u8>, length: i32, label: ClientPtr) -> Result<()> {
    *stored = if label.is_null() { Vec::new() } else { bounded_text(&label, length, MAX_LENGTH)?.to_vec() };
    Ok(())
}

/// With no room for the label, the program is asking how long it is.
fn get(stored: &[u8], capacity: i32, length: ClientMut<i32>, label: ClientMut) -> Result<()> {
    if non_negative::<usize>("bufSize", capacity)? == 0 || label.is_null() {
        return length.write_optional(stored.len() as i32);
    }
    label.write_text(stored, capacity, length)
}
