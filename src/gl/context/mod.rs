//! A GL context: all of its state, and the way every command passes into it.

mod create;
mod errors;
mod flush;
mod share_group;

use std::sync::Arc;

use tachylite_vulkan::{Device, Recorder};

pub use create::{ContextError, ContextFlags, ContextRequest};
pub use share_group::ShareGroup;

use crate::buffer::BufferBindings;
use crate::capability::{Capabilities, Report};
use crate::command::CommandSet;
use crate::draw::{DrawState, FeedbackState};
use crate::fixed::FixedState;
use crate::framebuffer::Framebuffers;
use crate::immediate::{Evaluators, Immediate};
use crate::list::ListState;
use crate::pipeline::PipelineState;
use crate::pixel::PixelState;
use crate::program::Programs;
use crate::query::Queries;
use crate::raster::Raster;
use crate::render_mode::RenderMode;
use crate::state::AttributeStacks;
use crate::texture::TextureUnits;
use crate::vertex::VertexState;
use crate::{Api, Command, Dirty, Feature, GlError, Result, Version};

/// Belongs to one thread while it is current, so nothing in it is locked.
pub struct Context {
    pub(crate) device: Arc<Device>,
    pub(crate) recorder: Recorder,
    pub(crate) shared: Arc<ShareGroup>,
    pub(crate) capabilities: Capabilities,
    pub(crate) report: Report,
    pub(crate) flags: ContextFlags,
    commands: CommandSet,
    errors: errors::Errors,
    pub(crate) debug: crate::debug::Debug,
    /// The share group's count of changes when this context last looked.
    changes_seen: usize,

    pub(crate) dirty: Dirty,
    pub(crate) attribute_stacks: AttributeStacks,

    pub(crate) assembly: crate::assembly::AssemblyState,
    pub(crate) buffers: BufferBindings,
    pub(crate) vertex: VertexState,
    pub(crate) immediate: Immediate,
    pub(crate) evaluators: Evaluators,
    pub(crate) lists: ListState,
    pub(crate) draw: DrawState,
    pub(crate) feedback: FeedbackState,
    pub(crate) fixed: FixedState,
    pub(crate) render_mode: RenderMode,
    pub(crate) framebuffers: Framebuffers,
    pub(crate) pipeline: PipelineState,
    pub(crate) pixel: PixelState,
    pub(crate) textures: TextureUnits,
    pub(crate) queries: Queries,
    pub(crate) raster: Raster,
    pub(crate) program: Programs,
}

impl Context {
    /// Runs a command for the program: checks that it may run now, and keeps its error for `glGetError`.
    #[inline(always)]
    pub fn run<T>(&mut self, command: Command, body: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let has_waiting_draws = self.immediate.is_collecting() || self.raster.has_waiting_bitmaps();
        let is_free = self.commands.contains(command) && (command.is_allowed_inside_begin_end() || !has_waiting_draws);
        let admitted = if is_free { Ok(()) } else { self.admit(command) };
        admitted.and_then(|()| body(self)).map_err(|error| self.fail(command, error)).ok()
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, command: Command, error: GlError) {
        self.raise(command.name(), &error);
    }

    #[inline(never)]
    fn admit(&mut self, command: Command) -> Result<()> {
        if !self.commands.contains(command) {
            return Err(self.refusal());
        }
        // A listed command is checked when the list runs it.
        let is_recorded = command.is_listable() && self.is_compiling_list();
        if !command.is_allowed_inside_begin_end() && !is_recorded {
            self.leave_vertices()?;
            self.flush_bitmaps_before(command)?;
        }
        Ok(())
    }

    #[inline]
    pub fn api(&self) -> Api {
        self.capabilities.api
    }

    pub fn version(&self) -> Version {
        self.capabilities.version
    }

    pub fn share_group(&self) -> &Arc<ShareGroup> {
        &self.shared
    }

    /// For the window system, which presents with it.
    pub fn recorder(&mut self) -> &mut Recorder {
        &mut self.recorder
    }

    /// One of the counts of costly events, here or in the back end.
    pub fn counter(&self, name: &str) -> Option<u64> {
        if name == "shader_lookups" { Some(self.draw.shader_lookups) } else { self.recorder.counters().get(name) }
    }

    #[inline]
    pub(crate) fn has(&self, feature: Feature) -> bool {
        self.capabilities.has(feature)
    }

    #[inline]
    pub(crate) fn is_es(&self) -> bool {
        self.api() == Api::Es
    }

    /// An enum that exists only with a feature.
    pub(crate) fn enum_needs(&self, feature: Feature, argument: &str, value: crate::Enum) -> Result<()> {
        if self.has(feature) { Ok(()) } else { Err(GlError::invalid_enum(argument, value)) }
    }
}
