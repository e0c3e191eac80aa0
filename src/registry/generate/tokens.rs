//! The constants of GLX and EGL.

use std::collections::BTreeMap;

use roxmltree::Document;

use crate::Error;

#[derive(Clone, Copy)]
pub enum WindowSystem {
    Glx,
    Egl,
}

/// An `i32` constant for each number in the registry, without its `GLX_` or `EGL_`.
pub fn tokens(system: WindowSystem) -> Result<String, Error> {
    let (xml, prefix) = match system {
        WindowSystem::Glx => (khronos_api::GLX_XML, "GLX_"),
        WindowSystem::Egl => (khronos_api::EGL_XML, "EGL_"),
    };
    let text = String::from_utf8_lossy(xml);
    let document = Document::parse(text.trim_start_matches('\u{feff}'))?;
    let constants = document.descendants().filter(|node| node.has_tag_name("enum")).filter_map(|node| {
        let name = node.attribute("name")?.strip_prefix(prefix)?.to_ascii_uppercase();
        let value = number(node.attribute("value")?)?;
        name.starts_with(|first: char| first.is_ascii_alphabetic()).then_some((name, value))
    });
    let constants: BTreeMap<String, i32> = constants.collect();
    Ok(constants.iter().map(|(name, value)| format!("pub const {name}: i32 = {value};\n")).collect())
}

/// Null handles, strings and 64-bit values are left out.
fn number(text: &str) -> Option<i32> {
    let text = text.strip_prefix("EGL_CAST(EGLint,").and_then(|cast| cast.strip_suffix(')')).unwrap_or(text);
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(u32::cast_signed),
        None => text.parse().ok(),
    }
}
