//! Indexed binding points: uniform buffers and the buffers of transform feedback (GL 4.6 §6.1.1).

use tachylite_vulkan::Buffer;

use super::{BufferBinding, BufferTarget, name_of};
use crate::enums::*;
use crate::error::{index_below, non_negative};
use crate::state::Variable;
use crate::{Context, Dirty, Enum, Feature, GlError, Name, Result, Value};

/// Twelve for each of six stages.
pub(crate) const UNIFORM_BUFFER_BINDINGS: usize = 72;
/// Captured values are words.
const FEEDBACK_ALIGNMENT: usize = 4;

#[derive(Clone, Default)]
pub(crate) struct BufferRange {
    pub buffer: BufferBinding,
    offset: usize,
    /// Zero reaches to the buffer's end, wherever that is at the time of use.
    size: usize,
}

impl BufferRange {
    /// The storage, the offset, and as much of the size as the buffer has. `dirty` is set when that changes.
    pub fn resolve(&self, dirty: Dirty) -> Result<Option<(Buffer, u64, u64)>> {
        let Some(buffer) = &self.buffer else { return Ok(None) };
        Ok(buffer.storage_for(dirty)?.map(|storage| {
            let offset = storage.size().min(self.offset as u64);
            let available = storage.size() - offset;
            (storage, offset, if self.size == 0 { available } else { available.min(self.size as u64) })
        }))
    }
}

impl Context {
    pub fn bind_buffer_base(&mut self, target: Enum, index: u32, name: Name) -> Result<()> {
        self.bind_indexed_buffer(target, index, name, 0, 0)
    }

    pub fn bind_buffer_offset(&mut self, target: Enum, index: u32, name: Name, offset: isize) -> Result<()> {
        self.bind_indexed_buffer(target, index, name, non_negative("offset", offset)?, 0)
    }

    pub fn bind_buffer_range(
        &mut self,
        target: Enum,
        index: u32,
        name: Name,
        offset: isize,
        size: isize,
    ) -> Result<()> {
        match (name, size) {
            (0, _) => self.bind_buffer_base(target, index, name),
            (_, ..=0) => Err(GlError::invalid_value("size", "is not positive")),
            _ => self.bind_indexed_buffer(target, index, name, non_negative("offset", offset)?, size as usize),
        }
    }

    fn bind_indexed_buffer(&mut self, target: Enum, index: u32, name: Name, offset: usize, size: usize) -> Result<()> {
        let generic = self.buffer_target(target)?;
        let is_aligned = match generic {
            BufferTarget::Uniform => offset.is_multiple_of(self.device.limits().uniform_buffer_alignment as usize),
            BufferTarget::Feedback => {
                self.feedback.bound.check_inactive()?;
                (offset | size).is_multiple_of(FEEDBACK_ALIGNMENT)
            }
            _ => return Err(GlError::invalid_enum("target", target)),
        };
        self.indexed_binding(generic, index)?;
        if !is_aligned {
            return Err(GlError::invalid_value("the range", "is not aligned for this target"));
        }
        let range = BufferRange { buffer: self.buffer_to_bind(name)?, offset, size };
        self.buffers.generic[generic as usize] = range.buffer.clone();
        if generic == BufferTarget::Uniform {
            self.buffers.uniform[index as usize] = range;
            self.dirty |= Dirty::UNIFORM_BUFFERS;
        } else {
            self.feedback.bound.ranges[index as usize] = range;
        }
        Ok(())
    }

    fn indexed_binding(&self, target: BufferTarget, index: u32) -> Result<&BufferRange> {
        let ranges = match target {
            BufferTarget::Uniform => &self.buffers.uniform[..],
            _ => &self.feedback.bound.ranges[..self.feedback_buffer_count()],
        };
        Ok(&ranges[index_below("index", index, ranges.len())?])
    }

    /// The storage, offset and size behind a uniform block's binding point, if there is any.
    pub(crate) fn uniform_buffer_range(&self, index: usize) -> Option<(Buffer, u64, u64)> {
        self.buffers.uniform.get(index)?.resolve(Dirty::UNIFORM_BUFFERS).ok()?.filter(|&(_, _, size)| size > 0)
    }

    fn indexed_name(&self, target: BufferTarget, index: u32) -> Result<Value> {
        Ok(name_of(&self.indexed_binding(target, index)?.buffer).into())
    }

    fn indexed_start(&self, target: BufferTarget, index: u32) -> Result<Value> {
        Ok(self.indexed_binding(target, index)?.offset.into())
    }

    fn indexed_size(&self, target: BufferTarget, index: u32) -> Result<Value> {
        Ok(self.indexed_binding(target, index)?.size.into())
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(UNIFORM_BUFFER_BINDING, |context| context.binding_name(BufferTarget::Uniform))
        .also_indexed(|context, index| context.indexed_name(BufferTarget::Uniform, index))
        .needs(Feature::UniformBuffers),
    Variable::indexed(UNIFORM_BUFFER_START, |context, index| context.indexed_start(BufferTarget::Uniform, index))
        .needs(Feature::UniformBuffers),
    Variable::indexed(UNIFORM_BUFFER_SIZE, |context, index| context.indexed_size(BufferTarget::Uniform, index))
        .needs(Feature::UniformBuffers),
    Variable::computed(MAX_UNIFORM_BUFFER_BINDINGS, |_| UNIFORM_BUFFER_BINDINGS.into()).needs(Feature::UniformBuffers),
    Variable::computed(UNIFORM_BUFFER_OFFSET_ALIGNMENT, |context| {
        context.device.limits().uniform_buffer_alignment.into()
    })
    .needs(Feature::UniformBuffers),
    Variable::computed(TRANSFORM_FEEDBACK_BUFFER_BINDING, |context| context.binding_name(BufferTarget::Feedback))
        .also_indexed(|context, index| context.indexed_name(BufferTarget::Feedback, index))
        .needs(Feature::TransformFeedback),
    Variable::indexed(TRANSFORM_FEEDBACK_BUFFER_START, |context, index| {
        context.indexed_start(BufferTarget::Feedback, index)
    })
    .needs(Feature::TransformFeedback),
    Variable::indexed(TRANSFORM_FEEDBACK_BUFFER_SIZE, |context, index| {
        context.indexed_size(BufferTarget::Feedback, index)
    })
    .needs(Feature::TransformFeedback),
];
