//! Buffer objects: their names and bindings here, their data in `object`.

mod data;
mod host_copy;
mod indexed;
mod mapping;
mod object;

use std::sync::Arc;

pub(crate) use indexed::{BufferRange, STATE as INDEXED_STATE, UNIFORM_BUFFER_BINDINGS};
pub(crate) use object::{BufferObject, HostBytes};

use crate::enums::*;
use crate::state::{Variable, saved};
use crate::{Api, ClientMut, Context, Dirty, Enum, Feature, GlError, Name, Result, Value};

/// What a binding point holds.
pub(crate) type BufferBinding = Option<Arc<BufferObject>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BufferTarget {
    Array,
    PixelPack,
    PixelUnpack,
    CopyRead,
    CopyWrite,
    Texture,
    Uniform,
    Feedback,
    DrawIndirect,
    /// Last, since its binding is the vertex array object's.
    Elements,
}

const TARGETS: [(Enum, BufferTarget, Feature); 10] = [
    (ARRAY_BUFFER, BufferTarget::Array, Feature::Common),
    (ELEMENT_ARRAY_BUFFER, BufferTarget::Elements, Feature::Common),
    (PIXEL_PACK_BUFFER, BufferTarget::PixelPack, Feature::PixelBuffers),
    (PIXEL_UNPACK_BUFFER, BufferTarget::PixelUnpack, Feature::PixelBuffers),
    (COPY_READ_BUFFER, BufferTarget::CopyRead, Feature::CopyBuffer),
    (COPY_WRITE_BUFFER, BufferTarget::CopyWrite, Feature::CopyBuffer),
    (TEXTURE_BUFFER, BufferTarget::Texture, Feature::TextureBuffers),
    (UNIFORM_BUFFER, BufferTarget::Uniform, Feature::UniformBuffers),
    (TRANSFORM_FEEDBACK_BUFFER, BufferTarget::Feedback, Feature::TransformFeedback),
    (DRAW_INDIRECT_BUFFER, BufferTarget::DrawIndirect, Feature::DrawIndirect),
];

pub(crate) struct BufferBindings {
    generic: [BufferBinding; BufferTarget::Elements as usize],
    uniform: [BufferRange; UNIFORM_BUFFER_BINDINGS],
}

impl Default for BufferBindings {
    fn default() -> Self {
        Self { generic: Default::default(), uniform: std::array::from_fn(|_| BufferRange::default()) }
    }
}

/// The name that a query of the binding gives.
pub(crate) fn name_of(binding: &BufferBinding) -> Name {
    binding.as_ref().map_or(0, |buffer| buffer.name)
}

pub(crate) fn holds(binding: &BufferBinding, buffer: &Arc<BufferObject>) -> bool {
    binding.as_ref().is_some_and(|bound| Arc::ptr_eq(bound, buffer))
}

impl Context {
    pub fn gen_buffers(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.shared.buffers.lock().generate(count, names)
    }

    pub fn is_buffer(&mut self, name: Name) -> Result<bool> {
        Ok(self.buffer_object(name).is_some())
    }

    pub fn bind_buffer(&mut self, target: Enum, name: Name) -> Result<()> {
        let target = self.buffer_target(target)?;
        if self.bound_buffer(target).is_some_and(|bound| bound.name == name && !bound.is_deleted()) {
            return Ok(());
        }
        let buffer = self.buffer_to_bind(name)?;
        if target == BufferTarget::Elements {
            self.vertex.bound.elements = buffer;
            self.dirty |= Dirty::INDICES;
        } else {
            self.buffers.generic[target as usize] = buffer;
        }
        Ok(())
    }

    /// A buffer lives on in other contexts, and in containers that are not bound (GL 4.6 §5.1.2).
    pub fn delete_buffers(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            let Some(buffer) = self.shared.buffers.lock().remove(name) else { continue };
            buffer.mark_deleted();
            let indexed = self.buffers.uniform.iter_mut().chain(&mut self.feedback.bound.ranges);
            indexed.filter(|range| holds(&range.buffer, &buffer)).for_each(|range| *range = BufferRange::default());
            for binding in self.buffers.generic.iter_mut().filter(|binding| holds(binding, &buffer)) {
                *binding = None;
            }
            self.vertex.bound.detach(&buffer);
            self.dirty |= buffer.dependents();
        }
        Ok(())
    }

    pub(crate) fn buffer_object(&self, name: Name) -> BufferBinding {
        self.shared.buffers.lock().get(name).cloned()
    }

    pub(crate) fn bound_buffer(&self, target: BufferTarget) -> Option<&Arc<BufferObject>> {
        self.buffers.generic.get(target as usize).unwrap_or(&self.vertex.bound.elements).as_ref()
    }

    /// The first binding of a name makes its object.
    fn buffer_to_bind(&self, name: Name) -> Result<BufferBinding> {
        if name == 0 {
            return Ok(None);
        }
        let mut buffers = self.shared.buffers.lock();
        if self.api() == Api::Core {
            buffers.check_reserved(name, "glGenBuffers")?;
        }
        Ok(Some(buffers.get_or_insert_with(name, || Arc::new(BufferObject::new(name))).clone()))
    }

    fn buffer_target(&self, target: Enum) -> Result<BufferTarget> {
        let row = TARGETS.iter().find(|&&(name, _, feature)| name == target && self.has(feature));
        row.map(|&(_, target, _)| target).ok_or_else(|| GlError::invalid_enum("target", target))
    }

    /// The buffer on which a command with this `target` argument works.
    fn buffer_at(&self, target: Enum) -> Result<Arc<BufferObject>> {
        let buffer = self.bound_buffer(self.buffer_target(target)?).cloned();
        buffer.ok_or_else(|| GlError::invalid_operation(format_args!("no buffer is bound to {}", Named(target))))
    }

    /// An attribute stack must not bring back the name of a deleted buffer.
    pub(crate) fn drop_deleted_buffer_bindings(&mut self) {
        for binding in &mut self.buffers.generic {
            binding.take_if(|buffer| buffer.is_deleted());
        }
    }

    fn binding_name(&self, target: BufferTarget) -> Value {
        self.bound_buffer(target).map_or(0, |buffer| buffer.name).into()
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(ARRAY_BUFFER_BINDING, |context| context.binding_name(BufferTarget::Array))
        .saved_by(saved!(buffers.generic[BufferTarget::Array as usize]))
        .client_group(CLIENT_VERTEX_ARRAY_BIT, Dirty::empty()),
    Variable::computed(ELEMENT_ARRAY_BUFFER_BINDING, |context| context.binding_name(BufferTarget::Elements)),
    Variable::computed(PIXEL_PACK_BUFFER_BINDING, |context| context.binding_name(BufferTarget::PixelPack))
        .saved_by(saved!(buffers.generic[BufferTarget::PixelPack as usize]))
        .client_group(CLIENT_PIXEL_STORE_BIT, Dirty::empty())
        .needs(Feature::PixelBuffers),
    Variable::computed(PIXEL_UNPACK_BUFFER_BINDING, |context| context.binding_name(BufferTarget::PixelUnpack))
        .saved_by(saved!(buffers.generic[BufferTarget::PixelUnpack as usize]))
        .client_group(CLIENT_PIXEL_STORE_BIT, Dirty::empty())
        .needs(Feature::PixelBuffers),
    Variable::unnamed(|_| Box::new(Context::drop_deleted_buffer_bindings))
        .client_group(CLIENT_VERTEX_ARRAY_BIT | CLIENT_PIXEL_STORE_BIT, Dirty::empty()),
    Variable::computed(COPY_READ_BUFFER, |context| context.binding_name(BufferTarget::CopyRead))
        .needs(Feature::CopyBuffer),
    Variable::computed(COPY_WRITE_BUFFER, |context| context.binding_name(BufferTarget::CopyWrite))
        .needs(Feature::CopyBuffer),
    Variable::computed(TEXTURE_BUFFER, |context| context.binding_name(BufferTarget::Texture))
        .needs(Feature::TextureBuffers),
    Variable::computed(DRAW_INDIRECT_BUFFER_BINDING, |context| context.binding_name(BufferTarget::DrawIndirect))
        .needs(Feature::DrawIndirect),
    Variable::computed(MIN_MAP_BUFFER_ALIGNMENT, |_| host_copy::ALIGNMENT.into()).desktop(),
];
