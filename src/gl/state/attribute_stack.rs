//! `glPushAttrib` and `glPushClientAttrib` (GL 2.1 §6.1.15).

use super::{Restore, Variable, variables};
use crate::enums::*;
use crate::{Bitfield, Context, Dirty, GlError, Result};

/// The specification asks for 16; some programs nest deeper by accident.
const DEPTH: usize = 32;

#[derive(Default)]
pub(crate) struct AttributeStacks {
    server: Stack,
    client: Stack,
}

#[derive(Default)]
struct Stack(Vec<Frame>);

#[derive(Default)]
struct Frame {
    restores: Vec<Restore>,
    dirty: Dirty,
}

impl Stack {
    fn push(&mut self, frame: Frame) -> Result<()> {
        if self.0.len() == DEPTH {
            return Err(GlError::new(STACK_OVERFLOW, "the attribute stack is full"));
        }
        self.0.push(frame);
        Ok(())
    }

    fn pop(&mut self) -> Result<Frame> {
        self.0.pop().ok_or_else(|| GlError::new(STACK_UNDERFLOW, "the attribute stack is empty"))
    }
}

impl Frame {
    fn save(context: &Context, is_wanted: impl Fn(&Variable) -> bool) -> Self {
        let mut frame = Self::default();
        for variable in variables().filter(|variable| is_wanted(variable) && context.has(variable.feature)) {
            if let Some(save) = variable.save {
                frame.restores.push(save(context));
                frame.dirty |= variable.dirty;
            }
        }
        frame
    }

    fn restore(self, context: &mut Context) {
        for restore in self.restores {
            restore(context);
        }
        context.dirty |= self.dirty;
    }
}

impl Context {
    pub fn push_attrib(&mut self, mask: Bitfield) -> Result<()> {
        let frame = Frame::save(self, |variable| variable.groups & mask != 0);
        self.attribute_stacks.server.push(frame)
    }

    pub fn pop_attrib(&mut self) -> Result<()> {
        self.attribute_stacks.server.pop()?.restore(self);
        Ok(())
    }

    /// For `glXCopyContext`: what `glPushAttrib` would save, as a function that gives it to another context.
    pub fn copy_attributes(&self, mask: Bitfield) -> impl FnOnce(&mut Self) + use<> {
        let frame = Frame::save(self, |variable| variable.groups & mask != 0);
        move |destination| frame.restore(destination)
    }

    pub fn push_client_attrib(&mut self, mask: Bitfield) -> Result<()> {
        let frame = Frame::save(self, |variable| variable.client_groups & mask != 0);
        self.attribute_stacks.client.push(frame)
    }

    pub fn pop_client_attrib(&mut self) -> Result<()> {
        self.attribute_stacks.client.pop()?.restore(self);
        Ok(())
    }
}

pub(super) static STATE: &[Variable] = &[
    Variable::computed(ATTRIB_STACK_DEPTH, |context| context.attribute_stacks.server.0.len().into()).legacy(),
    Variable::computed(CLIENT_ATTRIB_STACK_DEPTH, |context| context.attribute_stacks.client.0.len().into()).legacy(),
    Variable::computed(MAX_ATTRIB_STACK_DEPTH, |_| DEPTH.into()).legacy(),
    Variable::computed(MAX_CLIENT_ATTRIB_STACK_DEPTH, |_| DEPTH.into()).legacy(),
];
