//! What a context offers: its API, version, features and extensions, all derived from the table in `features`.

mod features;
pub(crate) mod limits;
#[cfg(test)]
mod manual;
mod minimums;
mod report;

use std::fmt;

use rustc_hash::FxHashSet;
use tachylite_vulkan::{Device, Features, Limits};

pub(crate) use features::Feature;
use features::{DEFINITIONS, Definition, Extension};
#[cfg(test)]
pub(crate) use minimums::desktop_limits;
pub(crate) use report::{Report, STATE};
pub use report::{is_hidden, lasting, renderer_name};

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

    /// The GLSL that is part of this version of desktop GL, such as 120.
    fn language(self) -> u16 {
        match (u16::from(self.major), u16::from(self.minor)) {
            (..=1, _) | (2, 0) => 110,
            (2, _) => 120,
            (3, minor @ ..=2) => 130 + 10 * minor,
            (major, minor) => 100 * major + 10 * minor,
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}.{}", self.major, self.minor)
    }
}

/// The newest version of an API that a device can run, if any.
pub fn highest_version(device: &Device, api: Api) -> Option<Version> {
    highest_within(device.features(), device.limits(), api)
}

fn highest_within(features: Features, limits: &Limits, api: Api) -> Option<Version> {
    let (versions, oldest) = match api {
        Api::Compatibility => (GL_VERSIONS, Version::new(1, 0)),
        Api::Core => (GL_VERSIONS, Version::new(3, 1)),
        Api::Es => (ES_VERSIONS, Version::new(2, 0)),
    };
    let runs = |version| parts_of(api, version).all(|definition| definition.runs_on(features, limits));
    versions.iter().copied().find(|&version| version >= oldest && runs(version))
}

/// The Vulkan features and limits that a version needs and a device lacks, in words.
pub(crate) fn shortfalls(device: &Device, api: Api, version: Version) -> Vec<String> {
    let (features, limits) = (device.features(), device.limits());
    // A feature that is missing has no limits to speak of.
    let offered = parts_of(api, version).filter(|definition| features.contains(definition.needs));
    let unmet = offered.flat_map(|definition| definition.minimums).filter(|minimum| !minimum.is_met_by(limits));
    let missing = feature_names(needs_of(api, version) - features);
    let mut words: Vec<_> = missing.chain(unmet.map(|minimum| minimum.describe_shortfall(limits))).collect();
    words.dedup();
    words
}

fn parts_of(api: Api, version: Version) -> impl Iterator<Item = &'static Definition> {
    DEFINITIONS.iter().filter(move |definition| definition.is_part_of(api, version))
}

fn needs_of(api: Api, version: Version) -> Features {
    parts_of(api, version).map(|definition| definition.needs).collect()
}

/// As `TACHYLITE_DISABLE` takes them.
fn feature_names(features: Features) -> impl Iterator<Item = String> {
    features.iter_names().map(|(name, _)| name.to_lowercase())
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
    pub fn new(device_features: Features, limits: &Limits, api: Api, version: Version) -> Self {
        let is_present = |definition: &Definition| {
            definition.runs_on(device_features, limits)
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

    /// The newest desktop GLSL. 1.30 needs nothing of the device, so GL 2.1 has it too, for its integer textures.
    pub fn language_version(&self) -> u16 {
        self.version.language().max(130)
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
        assert!(
            Capabilities::new(Features::ANISOTROPY, &desktop_limits(), Api::Compatibility, version).has_extension(name)
        );
        assert!(
            !Capabilities::new(Features::empty(), &desktop_limits(), Api::Compatibility, version).has_extension(name)
        );
    }

    #[test]
    fn a_version_needs_its_least_limits() {
        let desktop = desktop_limits;
        for (limits, gl, es) in [
            (desktop(), "4.1", "3.0"),
            (Limits { image_size_2d: 8192, ..desktop() }, "4.0", "3.0"),
            (Limits { control_input_components: 64, ..desktop() }, "3.3", "3.0"),
            (Limits { geometry_output_components: 64, ..desktop() }, "3.1", "3.0"),
            (Limits { stage_uniform_buffers: 12, ..desktop() }, "3.0", "2.0"),
            (Limits { color_targets: 4, ..desktop() }, "2.1", "3.0"),
            (Limits::default(), "2.1", "2.0"),
        ] {
            let highest = |api| highest_within(Features::all(), &limits, api).unwrap().to_string();
            assert_eq!([highest(Api::Compatibility), highest(Api::Es)], [gl, es]);
        }
    }

    #[test]
    fn an_extension_needs_its_least_limits() {
        let limits = Limits { stage_uniform_buffers: 12, ..desktop_limits() };
        let capabilities = Capabilities::new(Features::all(), &limits, Api::Compatibility, Version::new(3, 0));
        assert!(!capabilities.has_extension("GL_ARB_uniform_buffer_object"));
    }

    #[test]
    fn no_extension_is_listed_twice() {
        for api in [Api::Compatibility, Api::Core, Api::Es] {
            let capabilities = Capabilities::new(Features::all(), &desktop_limits(), api, GL_VERSIONS[0]);
            assert_eq!(capabilities.extensions.len(), capabilities.extension_names.len());
        }
    }

    #[test]
    fn the_core_profile_has_nothing_legacy() {
        let capabilities = Capabilities::new(Features::all(), &desktop_limits(), Api::Core, GL_VERSIONS[0]);
        assert!(!capabilities.has(Feature::Legacy) && !capabilities.has_extension("GL_EXT_texture_env_add"));
    }
}
