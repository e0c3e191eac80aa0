//! A GL context on EGL's surfaceless platform, which needs no display server.

use std::sync::LazyLock;
use std::{fs, thread};

use crate::RENDERER;
use crate::egl::{self, Handle};

/// The width and height of the default pbuffer.
pub const SIZE: i32 = 64;

static IS_VALIDATED: LazyLock<bool> =
    LazyLock::new(|| fs::read_to_string("/proc/self/maps").unwrap().contains("libVkLayer_khronos_validation"));

/// Whether the environment takes features from the device.
pub fn is_weakened() -> bool {
    ["TACHYLITE_DISABLE", "TACHYLITE_PROFILE"].into_iter().any(|name| std::env::var_os(name).is_some())
}

/// An API, and the lowest version that will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Api {
    Compatibility(i32, i32),
    Core(i32, i32),
    Es(i32, i32),
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub api: Api,
    /// Of the pbuffer, which is RGBA8 with depth and stencil. `None` leaves the context without a surface.
    pub size: Option<[i32; 2]>,
    pub samples: i32,
    pub srgb: bool,
    pub debug: bool,
    /// With robust access, and told of a reset.
    pub robust: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            api: Api::Compatibility(2, 1),
            size: Some([SIZE; 2]),
            samples: 0,
            srgb: false,
            debug: false,
            robust: false,
        }
    }
}

/// A context. Its GL methods, as in C, go to whichever context is current.
pub struct Gl {
    pub display: Handle,
    pub context: Handle,
    pub surface: Handle,
    options: Options,
    messages_before: u64,
}

impl Gl {
    /// A current context with the compatibility profile.
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self::with(Options::default())
    }

    pub fn core() -> Self {
        Self::with(Options { api: Api::Core(3, 3), ..Options::default() })
    }

    pub fn es2() -> Self {
        Self::with(Options { api: Api::Es(2, 0), ..Options::default() })
    }

    pub fn es3() -> Self {
        Self::with(Options { api: Api::Es(3, 0), ..Options::default() })
    }

    /// For a version that `TACHYLITE_DISABLE` or `TACHYLITE_PROFILE` may take away. Nothing else excuses its absence.
    pub fn if_offered(api: Api) -> Option<Self> {
        let options = Options { api, ..Options::default() };
        if is_weakened() { Self::try_with(options) } else { Some(Self::with(options)) }
    }

    pub fn with(options: Options) -> Self {
        Self::try_with(options).unwrap_or_else(|| panic!("no context with {options:?}"))
    }

    /// `None` if the device is too weak for the version, as it may be under `TACHYLITE_DISABLE`.
    pub fn try_with(options: Options) -> Option<Self> {
        Self::create(options, 0)
    }

    /// A second context in this one's share group, with its own pbuffer. It becomes current.
    pub fn shared(&self) -> Self {
        Self::create(self.options, self.context).unwrap()
    }

    fn create(options: Options, share: Handle) -> Option<Self> {
        let display = egl::display();
        let sizes = [(egl::RED_SIZE, 8), (egl::ALPHA_SIZE, 8), (egl::DEPTH_SIZE, 24), (egl::STENCIL_SIZE, 8)];
        let config = *egl::configs(display, &[&sizes[..], &[(egl::SAMPLES, options.samples)]].concat()).first()?;

        let (api, major, minor, profile) = match options.api {
            Api::Compatibility(major, minor) => {
                (egl::OPENGL_API, major, minor, Some(egl::CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT))
            }
            Api::Core(major, minor) => (egl::OPENGL_API, major, minor, Some(egl::CONTEXT_OPENGL_CORE_PROFILE_BIT)),
            Api::Es(major, minor) => (egl::OPENGL_ES_API, major, minor, None),
        };
        let mut wanted = vec![(egl::CONTEXT_MAJOR_VERSION, major), (egl::CONTEXT_MINOR_VERSION, minor)];
        wanted.push((egl::CONTEXT_OPENGL_DEBUG, options.debug.into()));
        if options.robust {
            wanted.push((egl::CONTEXT_OPENGL_ROBUST_ACCESS, 1));
            wanted.push((egl::CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, egl::LOSE_CONTEXT_ON_RESET));
        }
        wanted.extend(profile.map(|profile| (egl::CONTEXT_OPENGL_PROFILE_MASK, profile)));
        egl::bind_api(api);
        let context = egl::create_context(display, config, share, egl::list(&wanted).as_ptr());
        if context == 0 {
            assert_eq!(egl::get_error(), egl::BAD_MATCH);
            return None;
        }

        let surface = options.size.map_or(0, |[width, height]| {
            let space = if options.srgb { egl::GL_COLORSPACE_SRGB } else { egl::GL_COLORSPACE_LINEAR };
            let wanted = egl::list(&[(egl::WIDTH, width), (egl::HEIGHT, height), (egl::GL_COLORSPACE, space)]);
            egl::create_pbuffer_surface(display, config, wanted.as_ptr())
        });
        let mut gl = Self { display, context, surface, options, messages_before: 0 };
        gl.make_current();
        assert!(gl.string(RENDERER).starts_with("tachylite ("), "the renderer is {}", gl.string(RENDERER));
        assert!(*IS_VALIDATED, "the Vulkan validation layer is not installed; ci/test installs it");
        gl.messages_before = gl.counter("validation_messages");
        Some(gl)
    }

    pub fn make_current(&self) {
        let outcome = egl::make_current(self.display, self.surface, self.surface, self.context);
        assert_eq!(outcome, egl::TRUE, "EGL error {:#x}", egl::get_error());
    }

    /// Leaves this thread without a context.
    pub fn release(&self) {
        assert_eq!(egl::make_current(self.display, 0, 0, 0), egl::TRUE);
    }

    pub fn swap_buffers(&self) {
        assert_eq!(egl::swap_buffers(self.display, self.surface), egl::TRUE);
    }

    /// Of the pbuffer.
    pub fn size(&self) -> [i32; 2] {
        self.options.size.unwrap_or_default()
    }

    pub fn api(&self) -> Api {
        self.options.api
    }
}

impl Drop for Gl {
    /// Destroys the context at once, and leaves any other context current.
    fn drop(&mut self) {
        let (previous, previous_surface) = (egl::get_current_context(), egl::get_current_surface(egl::DRAW));
        let mut messages = self.messages_before;
        if egl::make_current(self.display, self.surface, self.surface, self.context) == egl::TRUE {
            self.finish();
            messages = self.counter("validation_messages");
        }
        if previous == self.context {
            self.release();
        } else {
            egl::make_current(self.display, previous_surface, previous_surface, previous);
        }
        egl::destroy_context(self.display, self.context);
        egl::destroy_surface(self.display, self.surface);
        // The count is the process's, so tests that run beside the guilty one fail too.
        assert!(thread::panicking() || messages == self.messages_before, "the validation layer complained");
    }
}
