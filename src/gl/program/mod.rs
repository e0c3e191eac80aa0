//! Shader and program objects, and the step of a draw that turns them into a back end program with its resources.
//!
//! A shader's `Compilation` and a program's link are tasks that may run on worker threads. A successful link yields an
//! [`Executable`], which is all that drawing ever sees. `namespace` explains how long names live, and `step` how a draw
//! finds its code.

mod ahead;
mod binary;
mod block;
mod cache;
mod compile;
mod dump;
mod environment;
mod executable;
mod handle;
mod in_use;
mod introspection;
mod limits;
mod link;
mod link_settings;
mod locations;
mod namespace;
mod pipeline;
mod program_object;
mod resource_name;
mod shader_object;
mod state;
mod step;
mod subroutine;
mod task;
mod translate;
mod types;
mod uniform;
mod validation;
mod values;

use std::sync::Arc;

use tachylite_glsl::Options;
use tachylite_shader::Target;
use tachylite_vulkan::Device;

pub(crate) use executable::{FeedbackHold, StageCode};
pub(crate) use namespace::Namespace;
pub(crate) use state::STATE;
pub(crate) use step::{Combination, InternalShader, Overrides, ProgramDraw, Rasterized};

use crate::capability::Capabilities;
use crate::names::NameTable;

/// What one context keeps about programs.
pub(crate) struct Programs {
    options: Arc<Options>,
    target: Target,
    /// The most workers that a compile or link may use. With none, the command itself does the work.
    compiler_threads: u32,
    /// From `glUseProgram`.
    current: Option<in_use::InUse>,
    pipelines: pipeline::Pipelines,
    /// Of the stages whose subroutines are not the default ones.
    subroutines: Vec<subroutine::Selection>,
    step: step::Step,
    pipeline_file: Option<Arc<cache::PipelineFile>>,
}

impl Programs {
    pub fn pipeline_names(&mut self) -> &mut NameTable<impl Sized + use<>> {
        &mut self.pipelines.names
    }

    pub fn new(capabilities: &Capabilities, device: &Arc<Device>) -> Self {
        Self {
            options: Arc::new(limits::compiler_options(capabilities, device.limits())),
            target: limits::target(device),
            compiler_threads: u32::MAX,
            current: None,
            pipelines: Default::default(),
            subroutines: Vec::new(),
            step: Default::default(),
            pipeline_file: cache::PipelineFile::open(device),
        }
    }

    /// Lets the disk cache take the pipelines that the frame made.
    pub fn end_frame(&self) {
        if let Some(file) = &self.pipeline_file {
            file.end_frame();
        }
    }
}
