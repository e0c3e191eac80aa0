//! The commands that the front end runs, and which of them a context offers.

use crate::capability::Capabilities;
use crate::{Api, Enum, Feature, Version};

include!(concat!(env!("OUT_DIR"), "/commands.rs"));

struct CommandInfo {
    name: &'static str,
    gl: Option<Version>,
    es: Option<Version>,
    es1: bool,
    removed_from_core: bool,
    extensions: &'static [&'static str],
    inside_begin_end: bool,
    is_listable: bool,
}

/// A constant, so that an entry point is compiled with its own answer.
const INSIDE_BEGIN_END: [bool; COMMAND_COUNT] = {
    let (mut flags, mut index) = ([false; COMMAND_COUNT], 0);
    while index < COMMAND_COUNT {
        flags[index] = COMMANDS[index].inside_begin_end;
        index += 1;
    }
    flags
};

impl Command {
    pub fn name(self) -> &'static str {
        COMMANDS[self as usize].name
    }

    #[inline]
    pub(crate) fn is_allowed_inside_begin_end(self) -> bool {
        INSIDE_BEGIN_END[self as usize]
    }

    /// Whether an open display list takes the command.
    #[inline]
    pub(crate) fn is_listable(self) -> bool {
        COMMANDS[self as usize].is_listable
    }
}

/// The extensions that brought the commands for GLSL 1.30, which every desktop context has.
const GLSL_130_SOURCES: [&str; 2] = ["GL_EXT_gpu_shader4", "GL_NV_vertex_program4"];

impl CommandInfo {
    fn is_offered_by(&self, capabilities: &Capabilities) -> bool {
        if capabilities.has(Feature::Es1) {
            return self.es1 || self.extensions.iter().any(|name| capabilities.lists_extension(name));
        }
        let since = match capabilities.api {
            Api::Core if self.removed_from_core => None,
            Api::Compatibility | Api::Core => self.gl,
            Api::Es => self.es,
        };
        since.is_some_and(|since| since <= capabilities.version)
            || self.extensions.iter().any(|name| capabilities.has_extension(name))
            || (capabilities.api != Api::Es && self.extensions.iter().any(|name| GLSL_130_SOURCES.contains(name)))
    }
}

/// The enums of an ES 1.1 context, sorted.
pub(crate) fn es1_enums(capabilities: &Capabilities) -> Vec<Enum> {
    let offered = ES1_ENUMS
        .iter()
        .filter(|(source, _)| *source == "GL_VERSION_ES_CM_1_0" || capabilities.lists_extension(source));
    let mut enums: Vec<Enum> =
        offered.flat_map(|(_, values)| values.iter().copied()).chain(crate::es1::UNLISTED_ENUMS).collect();
    enums.sort_unstable();
    enums
}

/// The commands that exist in one context.
pub(crate) struct CommandSet([bool; COMMAND_COUNT]);

impl CommandSet {
    pub fn offered_by(capabilities: &Capabilities) -> Self {
        Self(COMMANDS.each_ref().map(|command| command.is_offered_by(capabilities)))
    }

    /// Those whose names begin in one of these ways.
    pub fn named(starts: &[&str]) -> Self {
        Self(COMMANDS.each_ref().map(|command| starts.iter().any(|start| command.name.starts_with(start))))
    }

    pub fn only(commands: &[Command]) -> Self {
        Self(std::array::from_fn(|index| commands.iter().any(|command| *command as usize == index)))
    }

    #[inline]
    pub fn contains(&self, command: Command) -> bool {
        self.0[command as usize]
    }
}

#[cfg(test)]
mod tests {
    use tachylite_vulkan::Features;

    use super::*;

    /// Commands that an extension has only together with something that is not offered.
    const CONDITIONAL: &[&str] = &[
        // Direct state access.
        "glTextureStorage",
        // ES 3.1.
        "glGetProgramResource",
        // An older desktop extension that has the name of ES's EXT_separate_shader_objects.
        "glActiveProgramEXT",
        "glCreateShaderProgramEXT",
        "glUseShaderProgramEXT",
        // The imaging subset.
        "glGetnColorTable",
        "glGetnConvolutionFilter",
        "glGetnHistogram",
        "glGetnMinmax",
        "glGetnSeparableFilter",
    ];

    #[test]
    fn every_command_of_an_offered_version_or_extension_is_bound() {
        let gl = Version::new(4, 1);
        for (api, version) in [(Api::Compatibility, gl), (Api::Core, gl), (Api::Es, Version::new(3, 0))] {
            let capabilities = Capabilities::new(Features::all(), &crate::capability::desktop_limits(), api, version);
            let offered = UNBOUND.iter().filter(|command| command.is_offered_by(&capabilities));
            let is_excused = |name: &str| CONDITIONAL.iter().any(|start| name.starts_with(start));
            let missing: Vec<&str> = offered.map(|command| command.name).filter(|name| !is_excused(name)).collect();
            assert!(missing.is_empty(), "{api:?} lacks {missing:?}");
        }
    }
}
