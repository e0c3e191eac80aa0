//! The commands that the front end runs, and which of them a context offers.

use crate::capability::Capabilities;
use crate::{Api, Version};

include!(concat!(env!("OUT_DIR"), "/commands.rs"));

struct CommandInfo {
    name: &'static str,
    gl: Option<Version>,
    es: Option<Version>,
    removed_from_core: bool,
    extensions: &'static [&'static str],
    inside_begin_end: bool,
    is_listable: bool,
}

impl Command {
    pub fn name(self) -> &'static str {
        COMMANDS[self as usize].name
    }

    #[inline]
    pub(crate) fn is_allowed_inside_begin_end(self) -> bool {
        COMMANDS[self as usize].inside_begin_end
    }

    /// Whether an open display list takes the command.
    #[inline]
    pub(crate) fn is_listable(self) -> bool {
        COMMANDS[self as usize].is_listable
    }
}

impl CommandInfo {
    fn is_offered_by(&self, capabilities: &Capabilities) -> bool {
        let since = match capabilities.api {
            Api::Core if self.removed_from_core => None,
            Api::Compatibility | Api::Core => self.gl,
            Api::Es => self.es,
        };
        since.is_some_and(|since| since <= capabilities.version)
            || self.extensions.iter().any(|name| capabilities.has_extension(name))
    }
}

/// The commands that exist in one context.
pub(crate) struct CommandSet([bool; COMMAND_COUNT]);

impl CommandSet {
    pub fn offered_by(capabilities: &Capabilities) -> Self {
        Self(COMMANDS.each_ref().map(|command| command.is_offered_by(capabilities)))
    }

    pub fn only(commands: &[Command]) -> Self {
        Self(std::array::from_fn(|index| commands.iter().any(|command| *command as usize == index)))
    }

    #[inline]
    pub fn contains(&self, command: Command) -> bool {
        self.0[command as usize]
    }
}
