//! Generates a method for every GL command, and the constants of GL and EGL.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use tachylite_registry::generate::{WindowSystem, tokens};
use tachylite_registry::{CType, Command, Registry, snake_case};

fn main() -> Result<(), Box<dyn Error>> {
    let registry = Registry::load()?;
    let methods: String = registry.commands.values().map(method).collect();
    let constants: String = registry.enums.iter().map(|(name, enumerant)| constant(name, enumerant.value)).collect();
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("gl.rs"), format!("{constants}impl crate::Gl {{\n{methods}}}\n"))?;
    fs::write(folder.join("egl.rs"), tokens(WindowSystem::Egl)?)?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}

fn constant(name: &str, value: u64) -> String {
    let short = name.trim_start_matches("GL_");
    let short = if short.starts_with(|first: char| first.is_ascii_digit()) { name } else { short };
    let kind = match short {
        "TRUE" | "FALSE" => "u8",
        _ if value > u32::MAX.into() => "u64",
        _ => "u32",
    };
    format!("pub const {short}: {kind} = {value:#x};\n")
}

/// Inline, so that no code is made for the thousands that no test calls.
fn method(command: &Command) -> String {
    let list = |item: fn(&str, String) -> String| {
        let items = command.parameters.iter().map(|parameter| item(&parameter.name, rust_type(&parameter.c_type)));
        items.collect::<Vec<_>>().join(", ")
    };
    let (parameters, arguments) = (list(|name, kind| format!("{name}: {kind}")), list(|name, _| name.into()));
    let (name, result) = (&command.name, rust_type(&command.result));
    format!(
        "#[inline] pub fn {}(&self, {parameters}) -> {result} {{ \
         unsafe {{ crate::function::<unsafe extern \"C\" fn({}) -> {result}>(c{name:?})({arguments}) }} }}\n",
        snake_case(&name[2..]),
        list(|_, kind| kind),
    )
}

fn rust_type(c_type: &CType) -> String {
    let base = match c_type.base.as_str() {
        "GLchar" | "GLcharARB" => "std::ffi::c_char",
        "void" | "GLvoid" if c_type.pointer_depth > 0 => "std::ffi::c_void",
        _ => c_type.rust_base,
    };
    if c_type.is_const { "*const " } else { "*mut " }.repeat(c_type.pointer_depth) + base
}
