//! Reads the rows in `commands/`, which bind GL commands to methods of the front end.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::Error;
use crate::khronos::{Availability, Command, Registry, snake_case};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/commands");
const UNLISTED_NAMES: &str = include_str!("unlisted.txt");

/// The registry together with our rows.
pub struct Bindings {
    pub(crate) registry: Registry,
    pub(crate) by_command: BTreeMap<String, Binding>,
}

/// How one command is run.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Binding {
    pub place: String,
    pub method: String,
    /// `None` passes every parameter in order.
    pub arguments: Option<Vec<String>>,
    /// The pointer that receives the value which the method returns.
    pub output: Option<String>,
    pub inside_begin_end: bool,
    /// The entry point hands the call to an open display list.
    pub listed: bool,
    /// The method does so itself.
    pub records_itself: bool,
    /// What the command returns on an error, if not zero.
    pub failure: Option<String>,
}

impl Bindings {
    /// Also tells Cargo to run the build script again when a row changes.
    pub fn load() -> Result<Self, Error> {
        println!("cargo::rerun-if-changed={FOLDER}");
        let mut bindings = Self { registry: Registry::load()?, by_command: BTreeMap::new() };
        for entry in fs::read_dir(FOLDER)? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "txt") {
                bindings.add_file(&path)?;
            }
        }
        Ok(bindings)
    }

    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// Each command that has a row, after the name of the method that runs it.
    pub fn bound_commands(&self) -> impl Iterator<Item = (&str, &Command)> {
        self.by_command.iter().map(|(name, binding)| (binding.method.as_str(), &self.registry.commands[name]))
    }

    fn add_file(&mut self, path: &Path) -> Result<(), Error> {
        for (index, line) in fs::read_to_string(path)?.lines().enumerate() {
            let place = format!("{}:{}", path.display(), index + 1);
            let row = line.split('#').next().unwrap_or_default().trim();
            if !row.is_empty() {
                self.add_row(row, &place).map_err(|reason| Error::Row { place, reason })?;
            }
        }
        Ok(())
    }

    fn add_row(&mut self, row: &str, place: &str) -> Result<(), String> {
        let (pattern, rest) = row.split_once(' ').unwrap_or((row, ""));
        for (name, choices) in expand_braces(pattern) {
            let mut text = rest.to_owned();
            for (index, choice) in choices.iter().enumerate() {
                text = text.replace(&format!("${}", index + 1), choice);
            }
            let binding = Binding { place: place.to_owned(), ..Binding::parse(&name, &text)? };
            let name = format!("gl{name}");
            if !self.registry.commands.contains_key(&name) {
                return Err(format!("the registry has no {name}"));
            }
            if let Some(earlier) = self.by_command.insert(name.clone(), binding) {
                return Err(format!("{name} is also bound at {}", earlier.place));
            }
        }
        Ok(())
    }

    /// The bound command that a name stands for: itself, or the one of which it is an alias.
    pub(crate) fn resolve<'a>(&'a self, command: &'a Command) -> Option<&'a Command> {
        if self.by_command.contains_key(&command.name) {
            return Some(command);
        }
        // The registry does not say that ES 1.1's extensions are the core commands under another name.
        let alias = command.alias.as_deref().or_else(|| command.name.strip_suffix("OES"))?;
        self.resolve(
            self.registry.commands.get(alias).filter(|other| other.parameters.len() == command.parameters.len())?,
        )
    }

    /// For each bound command, everything that offers it under any of its names.
    pub(crate) fn availability(&self) -> BTreeMap<&str, Availability> {
        let mut merged: BTreeMap<&str, Availability> = BTreeMap::new();
        for command in self.registry.commands.values() {
            let Some(bound) = self.resolve(command) else { continue };
            let offer = merged.entry(&bound.name).or_insert_with(|| bound.availability.clone());
            offer.extensions.extend(command.availability.extensions.iter().cloned());
            offer.extensions.sort();
            offer.extensions.dedup();
        }
        merged
    }

    /// Every `gl*` name that the library exports, sorted.
    pub(crate) fn exported_names(&self) -> Vec<&str> {
        let unlisted = UNLISTED_NAMES.lines().filter(|line| line.starts_with("gl"));
        let mut names: Vec<&str> = self.registry.commands.keys().map(String::as_str).chain(unlisted).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}

impl Binding {
    fn parse(command: &str, text: &str) -> Result<Self, String> {
        let (text, flags) = text.split_once('|').unwrap_or((text, ""));
        let (call, output) = match text.split_once("->") {
            Some((call, output)) => (call.trim(), Some(output.trim().to_owned())),
            None => (text.trim(), None),
        };
        let (method, arguments) = match call.split_once('(') {
            Some((method, rest)) => (method, Some(split_arguments(rest.strip_suffix(')').ok_or("missing `)`")?))),
            None => (call, None),
        };
        let method = if method.is_empty() { snake_case(command) } else { method.to_owned() };
        let mut binding = Self { method, arguments, output, ..Self::default() };
        for flag in flags.split_whitespace() {
            match (flag, flag.strip_prefix("fails=")) {
                ("inside", _) => binding.inside_begin_end = true,
                ("list", _) => binding.listed = true,
                ("records", _) => binding.records_itself = true,
                (_, Some(value)) => binding.failure = Some(value.to_owned()),
                _ => return Err(format!("unknown flag `{flag}`")),
            }
        }
        Ok(binding)
    }
}

/// Every spelling of a pattern such as `Vertex{2,3}{f,d}`, with the choice made in each pair of braces.
fn expand_braces(pattern: &str) -> Vec<(String, Vec<&str>)> {
    let Some((head, (choices, tail))) =
        pattern.split_once('{').and_then(|(head, rest)| Some((head, rest.split_once('}')?)))
    else {
        return vec![(pattern.to_owned(), Vec::new())];
    };
    let mut spellings = Vec::new();
    for choice in choices.split(',') {
        for (ending, later_choices) in expand_braces(tail) {
            spellings.push((format!("{head}{choice}{ending}"), [vec![choice], later_choices].concat()));
        }
    }
    spellings
}

/// Splits at the commas that no bracket encloses.
fn split_arguments(list: &str) -> Vec<String> {
    let mut depth = 0;
    let is_separator = |letter| {
        match letter {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim).filter(|argument| !argument.is_empty()).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_give_every_spelling() {
        let names: Vec<String> = expand_braces("Rect{f,d}{,v}").into_iter().map(|(name, _)| name).collect();
        assert_eq!(names, ["Rectf", "Rectfv", "Rectd", "Rectdv"]);
    }

    #[test]
    fn a_row_has_a_call_an_output_and_flags() {
        let binding = Binding::parse("GetLightfv", "get_light(light, pair(a, b)) -> params | inside list").unwrap();
        assert_eq!(binding.method, "get_light");
        assert_eq!(binding.arguments.unwrap(), ["light", "pair(a, b)"]);
        assert_eq!(binding.output.as_deref(), Some("params"));
        assert!(binding.inside_begin_end && binding.listed);
    }

    #[test]
    fn a_misspelt_flag_is_refused() {
        assert_eq!(Binding::parse("Enable", "| lsit"), Err("unknown flag `lsit`".to_owned()));
    }
}
