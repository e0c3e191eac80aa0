//! Writes the versions and extensions of `docs/support.md` from the table of features, and fails if that changed it.

use std::collections::BTreeMap;
use std::fs;

use tachylite_vulkan::Features;

use super::features::DEFINITIONS;
use super::{Api, ES_VERSIONS, GL_VERSIONS, Version, feature_names, needs_of};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/support.md");

fn version_rows(title: &str, api: Api, versions: &[Version]) -> String {
    let mut rows = String::new();
    let mut earlier = Features::empty();
    for &version in versions.iter().rev() {
        let needs = needs_of(api, version);
        let more = if needs == earlier { "Nothing more".to_owned() } else { feature_names(needs - earlier) };
        rows += &format!("| {title} {version} | {more} |\n");
        earlier = needs;
    }
    rows
}

fn versions() -> String {
    let desktop = version_rows("OpenGL", Api::Compatibility, GL_VERSIONS);
    let es = version_rows("OpenGL ES", Api::Es, ES_VERSIONS);
    format!("| Version | Needs, beyond Vulkan 1.1 and the version before |\n|---|---|\n{desktop}{es}")
}

/// One row for each oldest version and set of further needs.
fn extensions(api: Api, versions: &[Version]) -> String {
    let mut groups: BTreeMap<(Version, String), Vec<String>> = BTreeMap::new();
    for definition in DEFINITIONS {
        let Some(&oldest) = versions.iter().rfind(|&&version| !definition.extensions(api, version).is_empty()) else {
            continue;
        };
        let is_legacy = api == Api::Compatibility && definition.extensions(Api::Core, oldest).is_empty();
        let mark = if is_legacy { "†" } else { "" };
        let names = definition.extensions(api, oldest).iter().map(|(name, _)| name.trim_start_matches("GL_"));
        let needs = feature_names(definition.needs - needs_of(api, oldest));
        groups.entry((oldest, needs)).or_default().extend(names.map(|name| format!("{name}{mark}")));
    }
    let mut table = "| From version | Also needs | Extensions |\n|---|---|---|\n".to_owned();
    for ((version, needs), mut names) in groups {
        names.sort();
        table += &format!("| {version} | {needs} | {} |\n", names.join(", "));
    }
    table
}

fn es1_extensions() -> String {
    let mut names: Vec<&str> = crate::es1::EXTENSIONS.iter().map(|(name, _)| name.trim_start_matches("GL_")).collect();
    names.sort_unstable();
    format!("{}.\n", names.join(", "))
}

fn with_section(page: &str, name: &str, text: &str) -> String {
    let (begin, end) = (format!("<!-- begin {name} -->\n"), format!("<!-- end {name} -->"));
    let (before, rest) = page.split_once(&begin).expect("the section begins");
    let (_, after) = rest.split_once(&end).expect("the section ends");
    format!("{before}{begin}{text}{end}{after}")
}

#[test]
fn the_support_page_is_current() {
    let sections = [
        ("versions", versions()),
        ("gl", extensions(Api::Compatibility, GL_VERSIONS)),
        ("es", extensions(Api::Es, ES_VERSIONS)),
        ("es1", es1_extensions()),
    ];
    let old = fs::read_to_string(PAGE).unwrap();
    let new = sections.iter().fold(old.clone(), |page, (name, text)| with_section(&page, name, text));
    if new != old {
        fs::write(PAGE, new).unwrap();
        panic!("docs/support.md was out of date, and has been written again");
    }
}
