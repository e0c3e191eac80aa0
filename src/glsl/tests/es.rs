//! What GLSL ES 1.00 and 3.00 accept, from the table in `es_cases.txt`.
//!
//! A row has `+` or `-` for each version, then `v` or `f` for one shader, or `l` for two that are linked and
//! separated by `||`. `IN`, `OUT` and `TEXTURE` are spelt as the version has them, and `CHECK` asserts a constant.

use super::*;
use crate::{Api, Extensions};

fn source(text: &str, stage: Stage, version: &str) -> String {
    let spellings = match version {
        "100" => [if stage == V { "attribute " } else { "varying " }, "varying ", "texture2D"],
        _ => ["in ", "out ", "texture"],
    };
    let spelt = [" IN ", " OUT ", " TEXTURE"].iter().zip(spellings);
    let text = spelt.fold(format!(" {text}"), |text, (word, spelling)| text.replace(word, &format!(" {spelling}")));
    let check = "#define CHECK(x) bool checked[(x) ? 1 : -1];";
    format!("#version {version}\n{check}\n{}\nvoid main() {{}}", text.replace("\\n", "\n"))
}

fn es_options() -> Options {
    Options { api: Api::Es, max_version: 0, ..Options::default() }
}

/// The error is the log.
fn build(kind: &str, text: &str, version: &str) -> Result<(), String> {
    let parts = match text.split_once("||").filter(|_| kind == "l") {
        Some((vertex, fragment)) => vec![(V, vertex), (F, fragment)],
        None => vec![(if kind == "v" { V } else { F }, text)],
    };
    let compile = |(stage, text)| {
        let outcome = crate::compile(stage, &[source(text, stage, version).as_bytes()], &es_options());
        outcome.result.ok_or(outcome.log)
    };
    let shaders = parts.into_iter().map(compile).collect::<Result<Vec<_>, _>>()?;
    if let [vertex, fragment] = &shaders[..] {
        let outcome = crate::link(&[vertex, fragment], &LinkSettings::default());
        outcome.result.ok_or(outcome.log)?;
    }
    Ok(())
}

#[test]
fn each_version_accepts_what_its_specification_does() {
    let rows = include_str!("es_cases.txt").lines().filter(|row| row.starts_with(['+', '-']));
    let mut wrong = Vec::new();
    for row in rows {
        for (verdict, version) in row.chars().zip(["100", "300 es"]) {
            let result = build(&row[3..4], &row[5..], version);
            if result.is_ok() != (verdict == '+') {
                wrong.push(format!("{version}: {row}: {result:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn several_outputs_need_locations_unless_the_api_can_bind_them() {
    let source = source("out lowp vec4 a, b;", F, "300 es");
    succeeded(crate::compile(F, &[source.as_bytes()], &es_options()));
    let options = Options { extensions: Extensions::empty(), ..es_options() };
    assert_refused(crate::compile(F, &[source.as_bytes()], &options), "each needs a location");
}
