//! Making a context.

use std::sync::Arc;

use bitflags::bitflags;
use tachylite_vulkan::{Device, Recorder};

use super::{Context, ShareGroup};
use crate::capability::{Capabilities, Report, highest_version, shortfalls};
use crate::command::CommandSet;
use crate::framebuffer::Framebuffers;
use crate::pipeline::PipelineState;
use crate::program::Programs;
use crate::{Api, Dirty, Version};

/// What a program asks of a new context.
#[derive(Clone, Copy, Debug)]
pub struct ContextRequest {
    pub api: Api,
    /// The least version that will do. The context gets the highest that the device can run.
    pub version: Version,
    pub flags: ContextFlags,
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct ContextFlags: u8 {
        const DEBUG = 1 << 0;
        const FORWARD_COMPATIBLE = 1 << 1;
        const ROBUST_ACCESS = 1 << 2;
        const LOSE_CONTEXT_ON_RESET = 1 << 3;
        /// Errors are still found and reported, which KHR_no_error allows.
        const NO_ERROR = 1 << 4;
        const NO_FLUSH_ON_RELEASE = 1 << 5;
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ContextError {
    #[error("{} {version} is not available: {}", title(*.api), obstacle(.missing))]
    Version { api: Api, version: Version, missing: Vec<String> },
    #[error("contexts on different devices cannot share objects")]
    OtherDevice,
    #[error(transparent)]
    Device(#[from] tachylite_vulkan::Error),
}

fn title(api: Api) -> &'static str {
    match api {
        Api::Compatibility => "OpenGL",
        Api::Core => "core OpenGL",
        Api::Es => "OpenGL ES",
    }
}

fn obstacle(missing: &[String]) -> String {
    if missing.is_empty() {
        "Tachylite does not offer that version".to_owned()
    } else {
        format!("the Vulkan device lacks {}", missing.join(", "))
    }
}

impl Context {
    /// A context that shares the objects of `share_group`, or starts a group of its own.
    pub fn new(
        device: &Arc<Device>,
        request: &ContextRequest,
        share_group: Option<&Arc<ShareGroup>>,
    ) -> Result<Self, ContextError> {
        let ContextRequest { api, version: requested, flags } = *request;
        let is_es1 = api == Api::Es && requested.major == 1;
        let api = if is_es1 { Api::Compatibility } else { api };
        let version = highest_version(device, api).filter(|highest| *highest >= requested).ok_or_else(|| {
            ContextError::Version { api, version: requested, missing: shortfalls(device, api, requested) }
        })?;
        let shared = share_group.cloned().unwrap_or_else(|| Arc::new(ShareGroup::new(device)));
        if !Arc::ptr_eq(&shared.device, device) {
            return Err(ContextError::OtherDevice);
        }
        let capabilities = Capabilities::new(device.features(), device.limits(), api, version);
        let capabilities = if is_es1 { capabilities.into_es1() } else { capabilities };
        let mut pipeline = PipelineState::new(api, device.limits());
        // No ES has a switch for this.
        pipeline.color.srgb_writes |= is_es1;
        Ok(Self {
            device: device.clone(),
            recorder: Recorder::new(device)?,
            report: Report::new(&capabilities, &device.info().name, requested),
            flags,
            commands: CommandSet::offered_by(&capabilities),
            errors: Default::default(),
            debug: crate::debug::Debug::new(flags),
            changes_seen: 0,

            dirty: Dirty::all(),
            attribute_stacks: Default::default(),

            assembly: Default::default(),
            buffers: Default::default(),
            vertex: Default::default(),
            immediate: Default::default(),
            evaluators: Default::default(),
            lists: Default::default(),
            draw: Default::default(),
            feedback: Default::default(),
            fixed: Default::default(),
            render_mode: Default::default(),
            framebuffers: Framebuffers::new(api),
            pipeline,
            pixel: Default::default(),
            textures: Default::default(),
            queries: Default::default(),
            raster: Default::default(),
            program: Programs::new(&capabilities, device),

            capabilities,
            shared,
        })
    }
}
