//! The front end's list of commands, with where each is available.

use crate::Bindings;

/// The enum `Command` and the table `COMMANDS`, in the same order.
pub fn commands(bindings: &Bindings) -> String {
    let mut variants = String::new();
    let mut rows = String::new();
    for (name, offer) in bindings.availability() {
        let binding = &bindings.by_command[name];
        variants += &format!("{},\n", name.trim_start_matches("gl"));
        rows += &format!(
            "CommandInfo {{ name: {name:?}, gl: {}, es: {}, removed_from_core: {}, extensions: &{:?}, \
             inside_begin_end: {}, is_listable: {} }},\n",
            version(offer.gl),
            version(offer.es),
            offer.removed_from_core,
            offer.extensions,
            binding.inside_begin_end,
            binding.listed || binding.records_itself,
        );
    }
    format!(
        "/// A GL command that the front end runs, whichever alias called it.\n\
         #[derive(Clone, Copy, Debug, PartialEq, Eq)]\n\
         #[allow(non_camel_case_types, reason = \"as in GetIntegeri_v\")]\n\
         pub enum Command {{\n{variants}}}\n\
         const COMMAND_COUNT: usize = {};\n\
         static COMMANDS: [CommandInfo; COMMAND_COUNT] = [\n{rows}];\n",
        bindings.by_command.len(),
    )
}

fn version(version: Option<(u8, u8)>) -> String {
    match version {
        Some((major, minor)) => format!("Some(Version::new({major}, {minor}))"),
        None => "None".to_owned(),
    }
}
