//! GL's enums as constants, and their names for messages.

use std::collections::BTreeMap;

use crate::Bindings;

/// A constant for each enum, without its `GL_`, and `NAMES`, sorted by value.
pub fn enums(bindings: &Bindings) -> String {
    let mut source = String::new();
    let mut names: BTreeMap<u32, (bool, usize, &str)> = BTreeMap::new();
    for (name, enumerant) in &bindings.registry.enums {
        let short = name.trim_start_matches("GL_");
        let constant = if short.starts_with(|first: char| first.is_ascii_digit()) { name } else { short };
        let Ok(value) = u32::try_from(enumerant.value) else {
            source += &format!("pub const {constant}: u64 = {:#x};\n", enumerant.value);
            continue;
        };
        source += &format!("pub const {constant}: u32 = {value:#x};\n");
        // Small values mean too many things to have one name.
        if value >= 0x100 && !enumerant.is_bit {
            let rank = (!enumerant.is_core, name.len(), name.as_str());
            names.entry(value).and_modify(|best| *best = rank.min(*best)).or_insert(rank);
        }
    }
    let rows: String = names.iter().map(|(value, (_, _, name))| format!("({value:#x}, {name:?}),\n")).collect();
    source + &format!("static NAMES: &[(u32, &str)] = &[\n{rows}];\n")
}
