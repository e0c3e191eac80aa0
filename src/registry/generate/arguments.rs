//! Turns a command's C parameters into the arguments of its method, as its row asks.

use crate::binding::Binding;
use crate::khronos::{Command, Parameter, rust_name};

/// One argument of a method, as a Rust expression over the C parameters.
pub(super) struct Argument {
    pub expression: String,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    Copied,
    /// The method borrows the expression's result.
    Lent,
    /// The method borrows the program's own memory, which a display list must copy.
    ClientSlice,
}

impl Argument {
    fn new(passing: Passing, expression: impl Into<String>) -> Self {
        Self { expression: expression.into(), passing }
    }
}

pub(super) fn arguments(command: &Command, binding: &Binding) -> Result<Vec<Argument>, String> {
    let inputs: Vec<&Parameter> =
        command.parameters.iter().filter(|parameter| Some(&parameter.name) != binding.output.as_ref()).collect();
    let Some(templates) = &binding.arguments else {
        return Ok(inputs.iter().map(|parameter| by_type(parameter, command)).collect());
    };
    let mut rest = &inputs[..];
    let mut arguments = Vec::new();
    for template in templates {
        arguments.push(match inputs.iter().position(|parameter| parameter.name == *template) {
            Some(index) => {
                rest = &inputs[index + 1..];
                by_type(inputs[index], command)
            }
            None => by_template(template, rest, command)?,
        });
    }
    Ok(arguments)
}

fn by_template(template: &str, rest: &[&Parameter], command: &Command) -> Result<Argument, String> {
    let enclosed = |opening: &str, closing: char| template.strip_prefix(opening)?.strip_suffix(closing);
    if template == ".." {
        return gathered(rest, command);
    }
    if template == "value(..)" {
        let numbers = gathered(rest, command)?.expression;
        return Ok(Argument::new(Passing::Lent, format!("Value::from(&{numbers}[..])")));
    }
    if let Some(pointer) = enclosed("client(", ')') {
        return Ok(Argument::new(Passing::Copied, pointer));
    }
    for Parameter { name, .. } in &command.parameters {
        if let Some(count) = enclosed(&format!("{name}["), ']') {
            return Ok(slice(name, count));
        }
    }
    Ok(match template.strip_prefix('&') {
        Some(expression) => Argument::new(Passing::Lent, expression),
        None => Argument::new(Passing::Copied, template),
    })
}

fn by_type(parameter: &Parameter, command: &Command) -> Argument {
    let Parameter { name, c_type, .. } = parameter;
    match (c_type.base.as_str(), c_type.pointer_depth, c_type.is_const) {
        ("GLboolean", 0, _) => Argument::new(Passing::Copied, format!("{name} != 0")),
        ("GLchar" | "GLcharARB", 1, true) => Argument::new(Passing::ClientSlice, format!("{name}.until_nul()?")),
        (base, 1, true) if base != "void" => match element_count(parameter, command) {
            Some(count) => slice(name, &count),
            None => Argument::new(Passing::Copied, name),
        },
        _ => Argument::new(Passing::Copied, name),
    }
}

/// Scalars as an array, or the one pointer that stands for them as a slice.
fn gathered(rest: &[&Parameter], command: &Command) -> Result<Argument, String> {
    match rest {
        [pointer] if pointer.c_type.pointer_depth > 0 => match element_count(pointer, command) {
            Some(count) => Ok(slice(&pointer.name, &count)),
            None => Err(format!("the registry gives no length for `{}` of {}", pointer.name, command.name)),
        },
        scalars => {
            let names: Vec<&str> = scalars.iter().map(|scalar| scalar.name.as_str()).collect();
            Ok(Argument::new(Passing::Lent, format!("[{}]", names.join(", "))))
        }
    }
}

/// `count` is a product such as `count*4`, multiplied in 64 bits so that it cannot overflow.
fn slice(pointer: &str, count: &str) -> Argument {
    let factors: Vec<String> = count.split('*').map(|factor| format!("({}) as i64", factor.trim())).collect();
    Argument::new(Passing::ClientSlice, format!("argument::slice(&{pointer}, {count:?}, {})?", factors.join(" * ")))
}

fn element_count(pointer: &Parameter, command: &Command) -> Option<String> {
    let has_parameter = |name: &str| command.parameters.iter().any(|parameter| parameter.name == name);
    let length = pointer.length.as_deref();
    if matches!(length, None | Some("COMPSIZE(pname)")) && has_parameter("pname") {
        return Some("parameter_count(pname)".to_owned());
    }
    let factors: Vec<String> = length?.split('*').map(rust_name).collect();
    factors.iter().all(|factor| has_parameter(factor) || factor.parse::<u32>().is_ok()).then(|| factors.join("*"))
}
