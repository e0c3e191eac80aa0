//! What a context says of itself: `glGetString` and the version queries.
//!
//! The variables read here only lower what is reported, for programs that choke on a high version or a long list.
//! What they hide still works.

use std::env;
use std::ffi::{CStr, CString};

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::{Api, Capabilities, Feature, Version};
use crate::enums::*;
use crate::error::{index_below, one_of};
use crate::state::Variable;
use crate::{Context, ContextFlags, Enum, GlError, Result};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

pub(crate) struct Report {
    version: Version,
    version_text: &'static CStr,
    language_text: &'static CStr,
    renderer: &'static CStr,
    extensions: Vec<&'static CStr>,
    extension_text: &'static CStr,
}

impl Report {
    /// `requested` is the version that the program asked for, which it must be told that it got.
    pub fn new(capabilities: &Capabilities, device_name: &str, requested: Version) -> Self {
        let api = capabilities.api;
        let lowered = setting("TACHYLITE_GL_VERSION", parse_version).filter(|_| api != Api::Es);
        let version = lowered.map_or(capabilities.version, |lowered| lowered.max(requested).min(capabilities.version));
        let last_year = setting("TACHYLITE_EXTENSION_YEAR", |year| year.parse().ok()).unwrap_or(u16::MAX);
        let shown = capabilities.extensions.iter().filter(|&&(name, year)| year <= last_year && !is_hidden(name));
        let names: Vec<&str> = shown.map(|&(name, _)| name).collect();
        Self {
            version,
            version_text: lasting(&version_text(capabilities, version)),
            language_text: lasting(&language_text(capabilities, version)),
            renderer: renderer_name(device_name),
            // Some programs search for a name with a space after it.
            extension_text: lasting(&names.iter().flat_map(|name| [*name, " "]).collect::<String>()),
            extensions: names.into_iter().map(lasting).collect(),
        }
    }
}

/// Whether `TACHYLITE_HIDE` names an extension of GL, GLX or EGL.
pub fn is_hidden(extension: &str) -> bool {
    env::var("TACHYLITE_HIDE").is_ok_and(|hidden| hidden.split([',', ' ']).any(|name| name == extension))
}

fn setting<T>(variable: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
    let text = env::var(variable).ok().filter(|text| !text.is_empty())?;
    parse(text.trim()).or_else(|| {
        log::error!("{variable} cannot be `{text}`, and is ignored");
        None
    })
}

fn parse_version(text: &str) -> Option<Version> {
    let (major, minor) = text.split_once('.')?;
    Some(Version::new(major.parse().ok()?, minor.parse().ok()?))
}

fn version_text(capabilities: &Capabilities, version: Version) -> String {
    match capabilities.api {
        _ if capabilities.has(Feature::Es1) => format!("OpenGL ES-CM 1.1 Tachylite {RELEASE}"),
        Api::Es => format!("OpenGL ES {version} Tachylite {RELEASE}"),
        _ if version < Version::new(3, 2) => format!("{version} Tachylite {RELEASE}"),
        Api::Core => format!("{version} (Core Profile) Tachylite {RELEASE}"),
        Api::Compatibility => format!("{version} (Compatibility Profile) Tachylite {RELEASE}"),
    }
}

fn language_text(capabilities: &Capabilities, version: Version) -> String {
    let number = if version < capabilities.version { version.language() } else { capabilities.language_version() };
    match (capabilities.api, version.major) {
        (Api::Es, 2) => "OpenGL ES GLSL ES 1.00".to_owned(),
        (Api::Es, _) => format!("OpenGL ES GLSL ES {version}0"),
        _ => format!("{}.{:02}", number / 100, number % 100),
    }
}

/// Programs keep these strings after the context has gone, so each distinct one stays for the life of the process.
pub fn lasting(text: &str) -> &'static CStr {
    static STRINGS: Mutex<FxHashSet<&CStr>> = Mutex::new(FxHashSet::with_hasher(rustc_hash::FxBuildHasher));
    let text = CString::new(text).unwrap_or_default();
    let mut strings = STRINGS.lock();
    strings.get(text.as_c_str()).copied().unwrap_or_else(|| {
        let leaked = &*Box::leak(text.into_boxed_c_str());
        strings.insert(leaked);
        leaked
    })
}

/// What GL, GLX and EGL call a device.
pub fn renderer_name(device_name: &str) -> &'static CStr {
    lasting(&format!("tachylite ({device_name})"))
}

impl Context {
    pub fn get_string(&mut self, name: Enum) -> Result<usize> {
        let text = match name {
            VENDOR => c"Tachylite",
            RENDERER => self.report.renderer,
            VERSION => self.report.version_text,
            SHADING_LANGUAGE_VERSION => self.report.language_text,
            PROGRAM_ERROR_STRING_ARB if self.has(Feature::AssemblyPrograms) => self.assembly.error_text(),
            EXTENSIONS if self.api() != Api::Core => self.report.extension_text,
            _ => return Err(GlError::invalid_enum("name", name)),
        };
        Ok(text.as_ptr().expose_provenance())
    }

    pub fn get_indexed_string(&mut self, name: Enum, index: u32) -> Result<usize> {
        one_of("name", name, &[EXTENSIONS])?;
        let extensions = &self.report.extensions;
        Ok(extensions[index_below("index", index, extensions.len())?].as_ptr().expose_provenance())
    }
}

fn context_flags(context: &Context) -> u32 {
    let bit = |flag, bit| if context.flags.contains(flag) { bit } else { 0 };
    bit(ContextFlags::FORWARD_COMPATIBLE, CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)
        | bit(ContextFlags::DEBUG, CONTEXT_FLAG_DEBUG_BIT)
        | bit(ContextFlags::ROBUST_ACCESS, CONTEXT_FLAG_ROBUST_ACCESS_BIT)
        | bit(ContextFlags::NO_ERROR, CONTEXT_FLAG_NO_ERROR_BIT)
}

fn release_behavior(context: &Context) -> u32 {
    if context.flags.contains(ContextFlags::NO_FLUSH_ON_RELEASE) { NONE } else { CONTEXT_RELEASE_BEHAVIOR_FLUSH }
}

fn profile_mask(context: &Context) -> u32 {
    if context.api() == Api::Core { CONTEXT_CORE_PROFILE_BIT } else { CONTEXT_COMPATIBILITY_PROFILE_BIT }
}

fn reset_strategy(context: &Context) -> Enum {
    if context.flags.contains(ContextFlags::LOSE_CONTEXT_ON_RESET) {
        LOSE_CONTEXT_ON_RESET
    } else {
        NO_RESET_NOTIFICATION
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(RESET_NOTIFICATION_STRATEGY, |context| reset_strategy(context).into())
        .needs(Feature::Robustness),
    Variable::computed(CONTEXT_ROBUST_ACCESS, |context| context.flags.contains(ContextFlags::ROBUST_ACCESS).into())
        .needs(Feature::Robustness),
    Variable::computed(MAJOR_VERSION, |context| context.report.version.major.into()).needs(Feature::Version3),
    Variable::computed(MINOR_VERSION, |context| context.report.version.minor.into()).needs(Feature::Version3),
    Variable::computed(NUM_EXTENSIONS, |context| context.report.extensions.len().into()).needs(Feature::Version3),
    Variable::computed(CONTEXT_FLAGS, |context| context_flags(context).into()).needs(Feature::Desktop3),
    Variable::computed(CONTEXT_RELEASE_BEHAVIOR, |context| release_behavior(context).into())
        .needs(Feature::WindowSystem),
    Variable::computed(CONTEXT_PROFILE_MASK, |context| profile_mask(context).into()).needs(Feature::Profiles),
];
