//! Which messages a debug group lets through (GL 4.6 §20.4).

use rustc_hash::FxHashMap;

use crate::Enum;
use crate::enums::*;

pub(super) const SOURCES: [Enum; 6] = [
    DEBUG_SOURCE_API,
    DEBUG_SOURCE_WINDOW_SYSTEM,
    DEBUG_SOURCE_SHADER_COMPILER,
    DEBUG_SOURCE_THIRD_PARTY,
    DEBUG_SOURCE_APPLICATION,
    DEBUG_SOURCE_OTHER,
];
pub(super) const TYPES: [Enum; 9] = [
    DEBUG_TYPE_ERROR,
    DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    DEBUG_TYPE_PORTABILITY,
    DEBUG_TYPE_PERFORMANCE,
    DEBUG_TYPE_OTHER,
    DEBUG_TYPE_MARKER,
    DEBUG_TYPE_PUSH_GROUP,
    DEBUG_TYPE_POP_GROUP,
];
pub(super) const SEVERITIES: [Enum; 4] =
    [DEBUG_SEVERITY_HIGH, DEBUG_SEVERITY_MEDIUM, DEBUG_SEVERITY_LOW, DEBUG_SEVERITY_NOTIFICATION];

/// A flag for each of `SEVERITIES`.
type Enabled = [bool; SEVERITIES.len()];

/// The message ids of one source and type.
#[derive(Clone)]
struct Namespace {
    /// The ids that were named one by one.
    named: FxHashMap<u32, Enabled>,
    others: Enabled,
}

#[derive(Clone)]
pub(super) struct Filter(FxHashMap<(Enum, Enum), Namespace>);

impl Default for Filter {
    fn default() -> Self {
        let namespace =
            Namespace { named: FxHashMap::default(), others: SEVERITIES.map(|it| it != DEBUG_SEVERITY_LOW) };
        let pairs = SOURCES.into_iter().flat_map(|source| TYPES.map(|kind| (source, kind)));
        Self(pairs.map(|pair| (pair, namespace.clone())).collect())
    }
}

impl Filter {
    pub fn passes(&self, source: Enum, kind: Enum, id: u32, severity: Enum) -> bool {
        let enabled =
            self.0.get(&(source, kind)).map(|namespace| namespace.named.get(&id).unwrap_or(&namespace.others));
        enabled.into_iter().flatten().zip(SEVERITIES).any(|(&enabled, other)| enabled && other == severity)
    }

    pub fn set_ids(&mut self, source: Enum, kind: Enum, ids: &[u32], enabled: bool) {
        if let Some(namespace) = self.0.get_mut(&(source, kind)) {
            namespace.named.extend(ids.iter().map(|&id| (id, [enabled; _])));
        }
    }

    /// Each argument may be `GL_DONT_CARE`.
    pub fn set_matching(&mut self, source: Enum, kind: Enum, severity: Enum, enabled: bool) {
        let matches = |wanted, found| wanted == DONT_CARE || wanted == found;
        for (_, namespace) in self.0.iter_mut().filter(|(pair, _)| matches(source, pair.0) && matches(kind, pair.1)) {
            for flags in namespace.named.values_mut().chain([&mut namespace.others]) {
                let chosen = flags.iter_mut().zip(SEVERITIES).filter(|&(_, other)| matches(severity, other));
                chosen.for_each(|(flag, _)| *flag = enabled);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_control_that_covers_a_message_decides() {
        let mut filter = Filter::default();
        let passing = |filter: &Filter, id| {
            SEVERITIES.map(|severity| filter.passes(DEBUG_SOURCE_API, DEBUG_TYPE_OTHER, id, severity))
        };
        assert_eq!(passing(&filter, 7), [true, true, false, true]);
        filter.set_ids(DEBUG_SOURCE_API, DEBUG_TYPE_OTHER, &[7], false);
        filter.set_matching(DONT_CARE, DEBUG_TYPE_OTHER, DEBUG_SEVERITY_LOW, true);
        assert_eq!([passing(&filter, 7), passing(&filter, 8)], [[false, false, true, false], [true; 4]]);
    }
}
