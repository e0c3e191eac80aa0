//! The exported `gl*` functions, and the table that `GetProcAddress` searches.

use super::arguments::{Argument, Passing, arguments};
use crate::binding::Binding;
use crate::khronos::{CType, Command};
use crate::{Bindings, Error, Registry};

/// A function for every name, and `ENTRY_POINTS`, sorted by name.
pub fn entry_points(bindings: &Bindings) -> Result<String, Error> {
    let mut functions = String::new();
    let mut table = String::new();
    for name in bindings.exported_names() {
        functions += "#[unsafe(no_mangle)]\n";
        functions += &entry_point(name, bindings)?;
        table += &format!("({name:?}, Address({name} as *const ())),\n");
    }
    Ok(format!("{functions}static ENTRY_POINTS: &[(&str, Address)] = &[\n{table}];\n"))
}

fn entry_point(name: &str, bindings: &Bindings) -> Result<String, Error> {
    let Some(command) = bindings.registry.commands.get(name).and_then(|command| bindings.resolve(command)) else {
        // The C caller removes the arguments, so this need not declare them.
        return Ok(format!("extern \"C\" fn {name}() -> usize {{ unsupported({name:?}) }}\n"));
    };
    let body = if command.name == name {
        let binding = &bindings.by_command[name];
        body(command, binding, &bindings.registry)
            .map_err(|reason| Error::Row { place: binding.place.clone(), reason })?
    } else {
        let names: Vec<&str> = command.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        format!("{}({})", command.name, names.join(", "))
    };
    let parameters: Vec<String> = command
        .parameters
        .iter()
        .map(|parameter| format!("{}: {}", parameter.name, parameter_type(&parameter.c_type)))
        .collect();
    let result = if command.result.pointer_depth > 0 { "usize" } else { command.result.rust_base };
    Ok(format!("pub extern \"C\" fn {name}({}) -> {result} {{\n{body}\n}}\n", parameters.join(", ")))
}

fn body(command: &Command, binding: &Binding, registry: &Registry) -> Result<String, String> {
    let variant = format!("Command::{}", command.name.trim_start_matches("gl"));
    let arguments = arguments(command, binding)?;
    let mut statements = es1_check(command, registry);
    let mut passed = Vec::new();
    for (index, Argument { expression, passing }) in arguments.iter().enumerate() {
        statements += &format!("let argument_{index} = {expression};\n");
        passed.push(format!("{}argument_{index}", if *passing == Passing::Copied { "" } else { "&" }));
    }
    let call = format!("context.{}({})", binding.method, passed.join(", "));
    if binding.listed {
        statements += &recording(&variant, &arguments, &call);
    }
    let result = match &binding.output {
        Some(pointer) => format!("{call}?.write_to({pointer})"),
        None if command.result.base == "GLboolean" => format!("{call}.map(u8::from)"),
        None => call,
    };
    let failure = binding.failure.as_deref().unwrap_or("Default::default()");
    Ok(format!("dispatch({variant}, {failure}, |context| {{\n{statements}{result}\n}})"))
}

/// ES 1.1 runs the compatibility profile's methods, so the enums that it lacks are stopped before them.
fn es1_check(command: &Command, registry: &Registry) -> String {
    let is_in_es1 = |command: &Command| {
        let offer = &command.availability;
        offer.es1 || offer.extensions.iter().any(|extension| registry.es1_enums.contains_key(extension))
    };
    let aliases = ["", "OES", "EXT"].map(|suffix| registry.commands.get(&format!("{}{suffix}", command.name)));
    let enums = command.parameters.iter().filter(|it| it.c_type.base == "GLenum" && it.c_type.pointer_depth == 0);
    let names: Vec<&str> = enums.map(|parameter| parameter.name.as_str()).collect();
    if names.is_empty() || !aliases.into_iter().flatten().any(is_in_es1) {
        return String::new();
    }
    format!("context.check_es1_enums([{}])?;\n", names.join(", "))
}

/// Hands the open display list a closure that owns its arguments.
fn recording(variant: &str, arguments: &[Argument], call: &str) -> String {
    let copies = arguments.iter().enumerate().map(|(index, argument)| match argument.passing {
        Passing::Copied => String::new(),
        Passing::Lent => format!("let argument_{index} = argument_{index}.clone();\n"),
        Passing::ClientSlice => format!("let argument_{index} = argument_{index}.to_vec();\n"),
    });
    format!(
        "if context.is_compiling_list() {{\n{}return context.record({variant}, Box::new(move |context| {call}));\n}}\n",
        copies.collect::<String>()
    )
}

fn parameter_type(c_type: &CType) -> String {
    let element = if c_type.rust_base == "()" { "u8" } else { c_type.rust_base };
    match (c_type.pointer_depth, c_type.is_const) {
        (0, _) => element.to_owned(),
        (1, true) => format!("ClientPtr<{element}>"),
        (1, false) => format!("ClientMut<{element}>"),
        (_, true) => format!("ClientPtr<ClientPtr<{element}>>"),
        (_, false) => "ClientMut<usize>".to_owned(),
    }
}
