//! Writes the versions and extensions of `docs/support.md` from the table of features, and fails if that changed it.

use std::collections::BTreeMap;
use std::fs;

use super::features::{DEFINITIONS, Definition};
use super::{Api, ES_VERSIONS, GL_VERSIONS, Version, feature_names, parts_of};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/support.md");

/// The features and then the limits that some definitions need.
fn needs<'a>(definitions: impl Iterator<Item = &'a Definition>) -> Vec<String> {
    let definitions: Vec<_> = definitions.collect();
    let features = feature_names(definitions.iter().map(|definition| definition.needs).collect());
    let minimums = definitions.iter().flat_map(|definition| definition.minimums);
    features.chain(minimums.map(|minimum| minimum.describe())).collect()
}

fn beyond(mut needs: Vec<String>, earlier: &[String]) -> String {
    needs.retain(|need| !earlier.contains(need));
    needs.dedup();
    needs.join(", ")
}

fn version_rows(title: &str, api: Api, versions: &[Version]) -> String {
    let mut rows = String::new();
    let mut earlier = Vec::new();
    for &version in versions.iter().rev() {
        let more = beyond(needs(parts_of(api, version)), &earlier);
        rows += &format!("| {title} {version} | {} |\n", if more.is_empty() { "Nothing more" } else { &more });
        earlier = needs(parts_of(api, version));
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
        let more = beyond(needs([definition].into_iter()), &needs(parts_of(api, oldest)));
        groups.entry((oldest, more)).or_default().extend(names.map(|name| format!("{name}{mark}")));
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
