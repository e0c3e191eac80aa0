//! Makes contexts, by the rules that GLX_ARB_create_context and EGL share.

use std::cell::Cell;
use std::sync::{Arc, Once};

use tachylite_gl::{Api, Context, ContextError, ContextFlags, ContextRequest, Version};
use tachylite_vulkan::Device;
use tachylite_wsi::Config;

use crate::current::ContextHandle;

/// The last minor version of each major one, from 1.
const GL_VERSIONS: [i32; 4] = [5, 1, 3, 6];
const ES_VERSIONS: [i32; 3] = [1, 0, 2];

/// What the program's attributes say.
#[derive(Clone, Copy)]
pub struct Request {
    /// The profile counts only from GL 3.2 on.
    pub api: Api,
    pub major: i32,
    pub minor: i32,
    pub flags: ContextFlags,
}

/// Why there is no context.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("no specification defines that version")]
    UndefinedVersion,
    /// The attributes contradict each other, or the context to share with.
    #[error("{0}")]
    Contradiction(&'static str),
    /// We do not offer the version on this device.
    #[error("{0}")]
    Unavailable(String),
    #[error(transparent)]
    Device(tachylite_vulkan::Error),
}

pub struct RenderContext {
    pub handle: Arc<ContextHandle>,
    pub device: Arc<Device>,
    /// `None` for a context that can draw to any drawable.
    pub config: Option<Config>,
    pub request: Request,
    pub version: Version,
}

impl Request {
    pub fn new(api: Api) -> Self {
        Self { api, major: 1, minor: 0, flags: ContextFlags::empty() }
    }

    /// The bits are the same in GLX and EGL. False if one is unknown.
    pub fn add_flag_bits(&mut self, bits: i32) -> bool {
        let known = [ContextFlags::DEBUG, ContextFlags::FORWARD_COMPATIBLE, ContextFlags::ROBUST_ACCESS];
        self.flags.extend(known.into_iter().enumerate().filter(|(bit, _)| bits >> bit & 1 != 0).map(|(_, flag)| flag));
        bits >> known.len() == 0
    }

    pub fn has_profiles(&self) -> bool {
        (self.major, self.minor) >= (3, 2)
    }

    fn resolve(&self) -> Result<ContextRequest, Refusal> {
        let &Self { major, minor, flags, .. } = self;
        let versions: &[i32] = if self.api == Api::Es { &ES_VERSIONS } else { &GL_VERSIONS };
        let last_minor = usize::try_from(major).ok().and_then(|major| versions.get(major.checked_sub(1)?));
        if !last_minor.is_some_and(|last| (0..=*last).contains(&minor)) {
            return Err(Refusal::UndefinedVersion);
        }
        let forward_compatible = flags.contains(ContextFlags::FORWARD_COMPATIBLE);
        if forward_compatible && (major < 3 || self.api == Api::Es) {
            return Err(Refusal::Contradiction("only OpenGL 3.0 and later can be forward-compatible"));
        }
        if flags.contains(ContextFlags::NO_ERROR) && flags.intersects(ContextFlags::DEBUG | ContextFlags::ROBUST_ACCESS)
        {
            return Err(Refusal::Contradiction("a context without errors can be neither debug nor robust"));
        }
        let api = match self.api {
            Api::Es => Api::Es,
            // What is left of 3.0 or 3.1 without its deprecated features is the core profile.
            _ if forward_compatible && !self.has_profiles() => Api::Core,
            Api::Core if self.has_profiles() => Api::Core,
            _ => Api::Compatibility,
        };
        Ok(ContextRequest { api, version: Version::new(major as u8, minor as u8), flags })
    }
}

impl RenderContext {
    pub fn new(
        device: &Arc<Device>,
        config: Option<Config>,
        request: Request,
        share: Option<&Self>,
    ) -> Result<Self, Refusal> {
        let resolved = request.resolve()?;
        let policy = |request: &Request| request.flags & (ContextFlags::LOSE_CONTEXT_ON_RESET | ContextFlags::NO_ERROR);
        if share.is_some_and(|share| policy(&share.request) != policy(&request)) {
            return Err(Refusal::Contradiction("contexts that share must treat resets and errors alike"));
        }
        let context = Context::new(device, &resolved, share.map(|share| share.handle.share_group())).map_err(
            |error| match error {
                ContextError::Version { .. } => Refusal::Unavailable(error.to_string()),
                ContextError::OtherDevice => Refusal::Contradiction("the context to share with is on another device"),
                ContextError::Device(error) => Refusal::Device(error),
            },
        )?;
        let version = context.version();
        Ok(Self { handle: ContextHandle::new(context), device: device.clone(), config, request, version })
    }
}

/// The device that programs get unless they choose one.
pub fn best_device() -> tachylite_vulkan::Result<Arc<Device>> {
    with_vulkan(Device::best)
}

/// Runs a call that may have to start Vulkan.
pub fn with_vulkan<T>(call: impl FnOnce() -> tachylite_vulkan::Result<T>) -> tachylite_vulkan::Result<T> {
    thread_local!(static IS_INSIDE: Cell<bool> = const { Cell::new(false) });
    // NVIDIA's driver starts itself through libEGL, which asks every vendor. It must find that we have no device.
    if IS_INSIDE.replace(true) {
        return Err(tachylite_vulkan::Error::Unsupported("GL inside a Vulkan driver that is starting"));
    }
    let outcome = call();
    IS_INSIDE.set(false);
    // Programs try many ways to a context, and the user needs to hear only once what to install.
    static REPORTED: Once = Once::new();
    outcome.inspect_err(|error| REPORTED.call_once(|| log::error!("{error}")))
}
