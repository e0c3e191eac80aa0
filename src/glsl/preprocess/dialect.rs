//! The directives that choose the language: `#version`, `#extension` and `#pragma`.

use super::{Preprocessor, Token};
use crate::language::{GLSL_120, Language, PRECISION};
use crate::options::{Api, Extensions, Options, Version};
use crate::source::{Position, Result, fail};
use crate::types::Stage;

const DESKTOP_VERSIONS: [u16; 8] = [110, 120, 130, 140, 150, 330, 400, 410];
const ES_VERSIONS: [u16; 2] = [100, 300];

/// The language of a shader without `#version`.
pub fn default_language(options: &Options) -> Language {
    let es = options.api == Api::Es;
    Language::new(Version { number: if es { 100 } else { 110 }, es }, false, options)
}

fn supported_versions(options: &Options) -> impl Iterator<Item = Version> {
    let desktop = DESKTOP_VERSIONS.into_iter().filter(|&number| number <= options.max_version);
    let es = ES_VERSIONS.into_iter().filter(|&number| number <= options.max_es_version);
    desktop.map(|number| Version { number, es: false }).chain(es.map(|number| Version { number, es: true }))
}

impl Preprocessor<'_> {
    /// Switches to a language, and to its predefined macros.
    pub(super) fn adopt(&mut self, language: Language) {
        let version = language.version;
        self.output.language = language;
        self.output.extension_changes = vec![(0, language.enabled)];
        self.macros.defined.retain(|name, _| !name.starts_with("GL_"));
        self.macros.predefine("__VERSION__", version.number.into());
        let has_profiles = !version.es && version.number >= 150;
        let flags = [
            ("GL_ES", version.es),
            ("GL_FRAGMENT_PRECISION_HIGH", language.has(PRECISION)),
            ("GL_core_profile", has_profiles),
            ("GL_compatibility_profile", has_profiles && language.compatibility),
        ];
        for (name, _) in flags.into_iter().filter(|(_, defined)| *defined) {
            self.macros.predefine(name, 1);
        }
        self.macros.extensions = language.supported;
    }

    pub(super) fn version(&mut self, position: Position, arguments: &[Token]) -> Result<()> {
        if !self.at_start {
            self.object(position, "#version must come once, before anything else")?;
        }
        let digits = arguments.first().map(|token| token.text).filter(|text| !text.starts_with('0'));
        let Some(number) = digits.and_then(|text| text.parse::<u16>().ok()) else {
            return fail(position, "#version needs a version number");
        };
        let profile = arguments.get(1).map(|token| token.text);
        match profile {
            None => {}
            Some("es") if number >= 300 => {}
            Some("core" | "compatibility") if number >= 150 => {}
            Some("core" | "compatibility") if number > 100 => self.object(position, "profiles need GLSL 1.50")?,
            Some(other) => return fail(arguments[1].position, format!("version {number} has no profile `{other}`")),
        }
        let version = Version { number, es: number == 100 || profile == Some("es") };
        if !supported_versions(self.options).any(|supported| supported == version) {
            let supported: Vec<String> = supported_versions(self.options).map(|version| version.to_string()).collect();
            return fail(position, format!("{version} is not supported; this context has {}", supported.join(", ")));
        }
        let compatibility = profile == Some("compatibility");
        if compatibility && self.options.api != Api::Compatibility {
            return fail(position, "this context does not have the compatibility profile");
        }
        // Of repeated directives the highest counts, since it is the one that can compile all parts.
        if !self.has_version || number > self.output.language.version.number {
            let mut language = Language::new(version, compatibility, self.options);
            language.enabled |= self.output.language.enabled & language.supported;
            self.adopt(language);
        }
        self.has_version = true;
        self.expect_end(arguments.get(2..).unwrap_or_default())
    }

    pub(super) fn extension(&mut self, position: Position, arguments: &[Token]) -> Result<()> {
        let (name, behavior, rest) = match arguments {
            [name, Token { text: ":", .. }, behavior, rest @ ..] if name.is_word() => (name, behavior, rest),
            _ => return fail(position, "expected `#extension name : behavior`"),
        };
        self.expect_end(rest)?;
        if !matches!(behavior.text, "require" | "enable" | "warn" | "disable") {
            return fail(behavior.position, "the behavior must be `require`, `enable`, `warn` or `disable`");
        }
        if !self.output.tokens.is_empty() {
            self.object(position, "#extension must come before all declarations")?;
        }
        let supported = self.output.language.supported;
        let named = match (name.text, behavior.text) {
            ("all", "warn" | "disable") => supported - Extensions::ARB_compatibility,
            ("all", _) => return fail(behavior.position, "`all` takes only `warn` or `disable`"),
            (name, _) => Extensions::from_names([name]) & supported,
        };
        if named.is_empty() && name.text != "all" {
            let message = format!("the extension {} is not supported", name.text);
            if behavior.text == "require" {
                return fail(name.position, message);
            }
            self.source.warn(name.position, &message);
        }
        self.output.language.enabled.set(named, behavior.text != "disable");
        self.output.language.compatibility |= self.output.language.enabled.contains(Extensions::ARB_compatibility);
        self.output.extension_changes.push((self.output.tokens.len(), self.output.language.enabled));
        Ok(())
    }

    fn is_inside_braces(&mut self) -> bool {
        let (counted, open) = &mut self.braces;
        for token in &self.output.tokens[std::mem::replace(counted, self.output.tokens.len())..] {
            *open += isize::from(token.text == "{") - isize::from(token.text == "}");
        }
        *open > 0
    }

    /// Unknown pragmas are ignored, and `optimize` and `debug` change nothing.
    pub(super) fn pragma(&mut self, position: Position, arguments: &[Token]) -> Result<()> {
        let words: Vec<&str> = arguments.iter().map(|token| token.text).collect();
        let language = self.output.language;
        match words[..] {
            ["STDGL", "invariant", "(", "all", ")"] => {}
            ["optimize" | "debug", "(", "on" | "off", ")"] if !language.version.es && self.is_inside_braces() => {
                return self.object(position, "this pragma can be used only outside functions");
            }
            _ => return Ok(()),
        }
        if self.stage == Stage::Fragment && language.version.es && language.has(GLSL_120) {
            return fail(position, "a fragment shader cannot make all outputs invariant");
        }
        self.output.all_invariant = true;
        Ok(())
    }
}
