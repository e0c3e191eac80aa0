//! What a context offers: its API, version, features and extensions, all derived from the table in `features`.

mod features;
pub(crate) mod limits;
#[cfg(test)]
mod manual;
mod report;

use std::fmt;

use rustc_hash::FxHashSet;
use tachylite_vulkan::{Device, Features};

pub(crate) use features::Feature;
use features::{DEFINITIONS, Definition, Extension};
pub use report::is_hidden;
pub(crate) use report::{Report, STATE};

/// The versions that a context can have, newest first.
const GL_VERSIONS: &[Version] = &[
    Version::new(4, 1),
    Version::new(4, 0),
    Version::new(3, 3),
    Version::new(3, 2),
    Version::new(3, 1),
    Version::new(3, 0),
    Version::new(2, 1),
];
const ES_VERSIONS: &[Version] = &[Version::new(3, 0), Version::new(2, 0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Api {
    /// Desktop GL with everything that it ever had. Versions before 3.2 have no other profile.
    Compatibility,
    Core,
    /// OpenGL ES 2.0 and later.
    Es,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    pub major: u8,
    pub minor: u8,
}

impl Version {
    pub const fn new(major: u8, minor: u8) -> Self {
        Self { major, minor }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}.{}", self.major, self.minor)
    }
}

/// The newest version of an API that a device can run, if any.
pub fn highest_version(device: &Device, api: Api) -> Option<Version> {
    let (versions, oldest) = match api {
        Api::Compatibility => (GL_VERSIONS, Version::new(1, 0)),
        Api::Core => (GL_VERSIONS, Version::new(3, 1)),
        Api::Es => (ES_VERSIONS, Version::new(2, 0)),
    };
    let is_possible = |version: &Version| *version >= oldest && missing_features(device, api, *version).is_empty();
    versions.iter().copied().find(is_possible)
}

/// The Vulkan features that a version needs and a device lacks.
pub(crate) fn missing_features(device: &Device, api: Api, version: Version) -> Features {
    needs_of(api, version) - device.features()
}

fn needs_of(api: Api, version: Version) -> Features {
    let included = DEFINITIONS.iter().filter(|definition| definition.is_part_of(api, version));
    included.map(|definition| definition.needs).collect()
}

/// As `TACHYLITE_DISABLE` takes them.
pub(crate) fn feature_names(features: Features) -> String {
    let names: Vec<String> = features.iter_names().map(|(name, _)| name.to_lowercase()).collect();
    names.join(", ")
}

pub(crate) struct Capabilities {
    pub api: Api,
    pub version: Version,
    features: [bool; DEFINITIONS.len()],
    /// Oldest first.
    extensions: Vec<Extension>,
    extension_names: FxHashSet<&'static str>,
    /// Sorted. Empty in the other APIs, whose commands know their own enums.
    pub es1_enums: Vec<crate::Enum>,
}

impl Capabilities {
    pub fn new(device_features: Features, api: Api, version: Version) -> Self {
        let is_present = |definition: &Definition| {
            device_features.contains(definition.needs)
                && (definition.is_part_of(api, version) || !definition.extensions(api, version).is_empty())
        };
        let present = DEFINITIONS.iter().filter(|definition| is_present(definition));
        let mut extensions: Vec<Extension> =
            present.flat_map(|definition| definition.extensions(api, version)).copied().collect();
        extensions.sort_by_key(|&(name, year)| (year, name));
        Self {
            api,
            version,
            features: std::array::from_fn(|index| is_present(&DEFINITIONS[index])),
            extension_names: extensions.iter().map(|&(name, _)| name).collect(),
            extensions,
            es1_enums: Vec::new(),
        }
    }

    /// The compatibility profile as OpenGL ES 1.1.
    pub fn into_es1(mut self) -> Self {
        for feature in [Feature::Es1, Feature::Es2Compatibility] {
            self.features[feature as usize] = true;
        }
        let offered = crate::es1::EXTENSIONS.iter().filter(|(_, needs)| self.has(*needs));
        self.extensions = offered.map(|&(name, _)| (name, 0)).collect();
        self.extension_names.extend(self.extensions.iter().map(|&(name, _)| name));
        self.es1_enums = crate::command::es1_enums(&self);
        self
    }

    /// Whether the program is told of it. ES 1.1 also has the compatibility profile's, for our own shaders.
    pub fn lists_extension(&self, name: &str) -> bool {
        self.extensions.iter().any(|&(listed, _)| listed == name)
    }

    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.features[feature as usize]
    }

    /// By its full name, such as `GL_ARB_draw_buffers`.
    pub fn has_extension(&self, name: &str) -> bool {
        self.extension_names.contains(name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extension_needs_its_device_features() {
        let version = Version::new(2, 1);
        let name = "GL_EXT_texture_filter_anisotropic";
        assert!(Capabilities::new(Features::ANISOTROPY, Api::Compatibility, version).has_extension(name));
        assert!(!Capabilities::new(Features::empty(), Api::Compatibility, version).has_extension(name));
    }

    #[test]
    fn no_extension_is_listed_twice() {
        for api in [Api::Compatibility, Api::Core, Api::Es] {
            let capabilities = Capabilities::new(Features::all(), api, GL_VERSIONS[0]);
            assert_eq!(capabilities.extensions.len(), capabilities.extension_names.len());
        }
    }

    #[test]
    fn the_core_profile_has_nothing_legacy() {
        let capabilities = Capabilities::new(Features::all(), Api::Core, GL_VERSIONS[0]);
        assert!(!capabilities.has(Feature::Legacy) && !capabilities.has_extension("GL_EXT_texture_env_add"));
    }
}
