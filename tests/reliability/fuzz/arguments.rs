//! Values for the parameters of commands, chosen by their types and names.
//!
//! A program must own the memory that it tells GL to use, and gets the work that it asks for. So pointers lead into
//! one vast mapping of zeros, and the sizes that measure memory or work are small or negative. All else is extreme now
//! and then.

use std::collections::BTreeMap;
use std::ptr;

use tachylite_registry::{Command, Parameter, Registry};

use super::scene;
use crate::random::Random;

/// Any index times any small stride stays inside, in either direction.
const MAPPING_BYTES: usize = 1 << 42;
/// Each parameter has a part of its own, of which the first elements are filled.
const PART_BYTES: usize = 1 << 28;
const FILLED: usize = 80;

const SMALL: [i64; 20] = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 4, 6, 8, 16, 17, 64];
const EXTREME: [i64; 10] = [-1, -2, -64, 255, 65537, 1 << 30, i32::MAX as i64, i32::MIN as i64, i64::MAX, i64::MIN];
const FLOATS: [f64; 10] = [0.0, 0.0, 1.0, 1.0, 1.0, 0.5, -1.0, 0.25, 2.0, 10.0];
const EXTREME_FLOATS: [f64; 8] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e38, -1e38, 1e-40, 4e9, -0.0];

/// Every number that these take is an amount of work or of the program's memory.
const MEASURED_COMMANDS: [&str; 5] = ["glPixelStore", "glMapGrid", "glEvalMesh", "glGenLists", "glClientWaitSync"];

#[derive(Clone, Copy)]
pub struct Value {
    /// As it is passed.
    pub bits: u64,
    /// The number, or a pointer's first element.
    pub shown: f64,
}

pub struct Arguments<'a> {
    registry: &'a Registry,
    core_enums: Vec<i64>,
    names: BTreeMap<u64, &'a str>,
    middle: *mut u8,
}

impl<'a> Arguments<'a> {
    pub fn new(registry: &'a Registry) -> Self {
        let core = || registry.enums.iter().filter(|(_, it)| it.is_core && !it.is_bit && it.value >= 0x100);
        let names: BTreeMap<_, _> = core().map(|(name, it)| (it.value, name.as_str())).collect();
        let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a new mapping disturbs nothing.
        let start = unsafe { libc::mmap(ptr::null_mut(), MAPPING_BYTES, access, flags | libc::MAP_NORESERVE, -1, 0) };
        assert_ne!(start, libc::MAP_FAILED, "the fuzzer needs address space that is not counted as memory");
        let core_enums = names.keys().map(|&value| value as i64).collect();
        Self { registry, core_enums, names, middle: start.cast::<u8>().wrapping_add(MAPPING_BYTES / 2) }
    }

    /// The value of an enum as the library's messages spell it.
    pub fn enum_named(&self, name: &str) -> Option<u64> {
        let known = self.registry.enums.get(name).map(|it| it.value);
        known.or_else(|| u64::from_str_radix(name.strip_prefix("0x")?, 16).ok())
    }

    pub fn describe(&self, number: f64) -> String {
        self.names
            .get(&(number as u64))
            .map_or_else(|| format!("{number:?}").replace(".0", ""), |&name| name.to_owned())
    }

    pub fn choose(&self, command: &Command, index: usize, random: &mut Random) -> Value {
        let parameter = &command.parameters[index];
        if parameter.c_type.pointer_depth == 0 {
            return self.number(command, parameter, random);
        }
        let part = self.middle.wrapping_add(index * PART_BYTES);
        let is_text = parameter.c_type.base.starts_with("GLchar");
        let is_lengths = parameter.name == "length" && parameter.c_type.is_const;
        // The counts of an indirect draw would be whatever a buffer holds.
        let may_be_offset = !command.name.contains("Indirect");
        if is_lengths || (may_be_offset && random.one_in(if parameter.c_type.base == "void" { 4 } else { 40 })) {
            let offset = if is_lengths || is_text { 0 } else { random.pick(&[0, 0, 0, 1, 4, 12, 64, 1000]) };
            return Value { bits: offset, shown: offset as f64 };
        }
        let (bytes, shown) = match (parameter.c_type.pointer_depth, is_text) {
            (1, true) => (random.pick(&scene::WORDS).as_bytes().to_vec(), 0.0),
            (1, false) => self.elements(command, parameter, random),
            _ => (self.pointers(is_text, random), 0.0),
        };
        // SAFETY: the part is mapped, and far larger than this.
        unsafe {
            part.write_bytes(0, 8 * FILLED + 8);
            part.copy_from(bytes.as_ptr(), bytes.len());
        }
        Value { bits: part.expose_provenance() as u64, shown }
    }

    fn pointers(&self, to_text: bool, random: &mut Random) -> Vec<u8> {
        let texts = if random.one_in(2) { &scene::NAMES[..] } else { &scene::SOURCES[..] };
        let address = |index| match (to_text, index) {
            (true, 0) => random.pick(texts).as_ptr().expose_provenance(),
            (true, _) => random.pick(&[c"", c"\n", c"color"]).as_ptr().expose_provenance(),
            (false, _) => random.pick(&[0, 4, self.middle.expose_provenance()]),
        };
        (0..FILLED).map(address).flat_map(usize::to_ne_bytes).collect()
    }

    /// An array's bytes, and its first element. Untyped memory gets small numbers, which may be used as indices.
    fn elements(&self, command: &Command, parameter: &Parameter, random: &mut Random) -> (Vec<u8>, f64) {
        if parameter.c_type.base == "void" {
            let width = if command.name.contains("Indirect") { 4 } else { random.pick(&[1, 2, 4]) };
            let mut element = || (random.below(20) as u32).to_le_bytes().into_iter().take(width);
            return ((0..FILLED).flat_map(|_| element()).collect(), 0.0);
        }
        let size = parameter.c_type.rust_base[1..].parse().unwrap_or(64) / 8;
        let values: Vec<_> = (0..FILLED).map(|_| self.number(command, parameter, random)).collect();
        (values.iter().flat_map(|value| value.bits.to_le_bytes().into_iter().take(size)).collect(), values[0].shown)
    }

    fn number(&self, command: &Command, parameter: &Parameter, random: &mut Random) -> Value {
        let may_be_enum = parameter.name.starts_with("param") || parameter.name == "internalformat";
        let is_measured = is_measured(command, parameter);
        let integer = match parameter.c_type.base.as_str() {
            "GLenum" => self.enumerant(parameter, random),
            _ if may_be_enum && !is_measured && !random.one_in(3) => self.enumerant(parameter, random),
            "GLbitfield" => (0..random.pick(&[1, 1, 2, 3, 30])).fold(0, |bits, _| bits | 1 << random.below(20)),
            "GLboolean" => random.pick(&[0, 1, 1, 255]),
            _ if parameter.c_type.rust_base.starts_with('f') => {
                let is_extreme = !is_measured && random.one_in(12);
                return float(parameter, random.pick(if is_extreme { &EXTREME_FLOATS[..] } else { &FLOATS }));
            }
            _ if random.one_in(12) => random.pick(if is_measured { &EXTREME[..3] } else { &EXTREME }),
            "GLuint" | "GLhandleARB" | "GLsync" => random.below(10) as i64,
            _ => random.pick(&SMALL),
        };
        match parameter.c_type.rust_base {
            "f32" | "f64" => float(parameter, integer as f64),
            // An unsigned time or count that is negative would be vast.
            "u64" if is_measured => Value { bits: integer.unsigned_abs(), shown: integer.abs() as f64 },
            _ => Value { bits: integer as u64, shown: integer as f64 },
        }
    }

    fn enumerant(&self, parameter: &Parameter, random: &mut Random) -> i64 {
        let group = parameter.group.as_ref().and_then(|group| self.registry.groups.get(group));
        match group.filter(|group| !group.is_empty() && !random.one_in(3)) {
            Some(group) => self.registry.enums.get(&group[random.below(group.len())]).map_or(0, |it| it.value as i64),
            None if random.one_in(6) => random.pick(&scene::ENUMS).into(),
            None if random.one_in(12) => random.below(15) as i64,
            None if random.one_in(4) => 0x8000 + random.below(0x1400) as i64,
            None => random.pick(&self.core_enums),
        }
    }
}

fn float(parameter: &Parameter, number: f64) -> Value {
    let bits = if parameter.c_type.rust_base == "f32" { (number as f32).to_bits().into() } else { number.to_bits() };
    Value { bits, shown: number }
}

fn is_measured(command: &Command, parameter: &Parameter) -> bool {
    let has_pointer = command.parameters.iter().any(|other| other.c_type.pointer_depth > 0);
    let is_size = parameter.c_type.base.starts_with("GLsizei")
        || ["stride", "order", "size"].iter().any(|ending| parameter.name.ends_with(ending));
    // Sizes that are checked against a limit or a buffer before anything is read.
    let is_limited = command.name.contains("Tex") && ["width", "height", "depth"].contains(&parameter.name.as_str());
    // The validation layer takes vertices beyond a buffer, which are allowed, for accesses to its neighbours.
    ["first", "basevertex", "baseinstance"].contains(&parameter.name.as_str())
        || MEASURED_COMMANDS.iter().any(|start| command.name.starts_with(start))
        || (is_size && !is_limited && (has_pointer || command.name.contains("Draw") || command.name.contains("Buffer")))
}
