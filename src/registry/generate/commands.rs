//! The front end's list of commands, with where each is available.

use crate::Bindings;
use crate::binding::Binding;
use crate::khronos::Availability;

/// The enum `Command` and the table `COMMANDS`, in the same order, and `ES1_ENUMS`.
/// Tests also get `UNBOUND`, the other commands.
pub fn commands(bindings: &Bindings) -> String {
    let mut variants = String::new();
    let mut rows = String::new();
    for (name, offer) in bindings.availability() {
        variants += &format!("{},\n", name.trim_start_matches("gl"));
        rows += &row(name, &offer, &bindings.by_command[name]);
    }
    let unbound = bindings.registry.commands.values().filter(|command| bindings.resolve(command).is_none());
    let unbound: String =
        unbound.map(|command| row(&command.name, &command.availability, &Binding::default())).collect();
    let es1_enums = bindings.registry.es1_enums.iter();
    let es1_enums: String =
        es1_enums.map(|(source, values)| format!("({source:?}, &{:?}),\n", Vec::from_iter(values))).collect();
    format!(
        "/// A GL command that the front end runs, whichever alias called it.\n\
         #[derive(Clone, Copy, Debug, PartialEq, Eq)]\n\
         #[allow(non_camel_case_types, reason = \"as in GetIntegeri_v\")]\n\
         pub enum Command {{\n{variants}}}\n\
         const COMMAND_COUNT: usize = {};\n\
         static COMMANDS: [CommandInfo; COMMAND_COUNT] = [\n{rows}];\n\
         static ES1_ENUMS: &[(&str, &[u32])] = &[\n{es1_enums}];\n\
         #[cfg(test)]\n\
         static UNBOUND: &[CommandInfo] = &[\n{unbound}];\n",
        bindings.by_command.len(),
    )
}

fn row(name: &str, offer: &Availability, binding: &Binding) -> String {
    format!(
        "CommandInfo {{ name: {name:?}, gl: {}, es: {}, es1: {}, removed_from_core: {}, extensions: &{:?}, \
         inside_begin_end: {}, is_listable: {} }},\n",
        version(offer.gl),
        version(offer.es),
        offer.es1,
        offer.removed_from_core,
        offer.extensions,
        binding.inside_begin_end,
        binding.listed || binding.records_itself,
    )
}

fn version(version: Option<(u8, u8)>) -> String {
    match version {
        Some((major, minor)) => format!("Some(Version::new({major}, {minor}))"),
        None => "None".to_owned(),
    }
}
