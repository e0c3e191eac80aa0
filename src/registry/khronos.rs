//! The parts of Khronos's `gl.xml` that the generators need.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};

use crate::Error;

/// Every GL and ES command and enum, by its full name.
pub struct Registry {
    pub commands: BTreeMap<String, Command>,
    pub enums: BTreeMap<String, Enumerant>,
    /// The values of the enums of ES 1.1, and of each extension for it, by the registry's name for that.
    pub es1_enums: BTreeMap<String, BTreeSet<u32>>,
    /// The names of the enums that go together. The registry's lists are far from whole.
    pub groups: BTreeMap<String, Vec<String>>,
}

pub struct Command {
    pub name: String,
    pub result: CType,
    pub parameters: Vec<Parameter>,
    /// The command of which this one is another name.
    pub alias: Option<String>,
    pub availability: Availability,
}

pub struct Parameter {
    /// The registry's name in snake case, made into a legal Rust name.
    pub name: String,
    pub c_type: CType,
    /// A pointer's element count as the registry writes it, such as `4`, `count*3` or `COMPSIZE(pname)`.
    pub length: Option<String>,
    /// A key of `Registry::groups`, or some other word for its meaning.
    pub group: Option<String>,
}

/// A C type such as `const GLfloat *`.
pub struct CType {
    /// The GL name of the innermost type.
    pub base: String,
    /// The Rust type with the innermost type's layout; `()` for `void`.
    pub rust_base: &'static str,
    pub pointer_depth: usize,
    pub is_const: bool,
}

/// The versions and extensions that offer a command.
#[derive(Clone, Default)]
pub struct Availability {
    pub gl: Option<(u8, u8)>,
    /// From 2.0 on.
    pub es: Option<(u8, u8)>,
    pub es1: bool,
    pub removed_from_core: bool,
    pub extensions: Vec<String>,
}

pub struct Enumerant {
    pub value: u64,
    pub is_core: bool,
    pub is_bit: bool,
}

impl Registry {
    pub fn load() -> Result<Self, Error> {
        let text = String::from_utf8_lossy(khronos_api::GL_XML);
        let document = Document::parse(text.trim_start_matches('\u{feff}'))?;
        let root = document.root_element();

        let mut registry = Self {
            commands: BTreeMap::new(),
            enums: BTreeMap::new(),
            es1_enums: BTreeMap::new(),
            groups: BTreeMap::new(),
        };
        for group in children(root, "groups").flat_map(|list| children(list, "group")) {
            let names = children(group, "enum").filter_map(|item| item.attribute("name")).map(str::to_owned);
            registry.groups.insert(group.attribute("name").unwrap_or_default().to_owned(), names.collect());
        }
        for node in children(root, "commands").flat_map(|list| children(list, "command")) {
            let command = Command::parse(node)?;
            registry.commands.insert(command.name.clone(), command);
        }
        for node in children(root, "enums").flat_map(|list| children(list, "enum")) {
            if let (Some(name), Some(value)) = (node.attribute("name"), node.attribute("value").and_then(number)) {
                let is_bit = node.parent().and_then(|list| list.attribute("type")) == Some("bitmask");
                registry.enums.entry(name.to_owned()).or_insert(Enumerant { value, is_core: false, is_bit });
            }
        }
        children(root, "feature").for_each(|version| registry.add_version(version));
        for extension in children(root, "extensions").flat_map(|list| children(list, "extension")) {
            let name = extension.attribute("name").unwrap_or_default();
            registry.update_commands(extension, "require", |offer| offer.extensions.push(name.to_owned()));
            if extension.attribute("supported").is_some_and(|apis| apis.contains("gles1")) {
                registry.add_es1_enums(extension);
            }
        }
        Ok(registry)
    }

    /// Versions come in rising order, so the first that requires a command introduced it.
    fn add_version(&mut self, node: Node) {
        let number = node.attribute("number").and_then(|number| number.split_once('.'));
        let version = number.and_then(|(major, minor)| Some((major.parse().ok()?, minor.parse().ok()?)));
        match node.attribute("api") {
            Some("gl") => {
                self.update_commands(node, "require", |offer| {
                    offer.gl = offer.gl.or(version);
                });
                self.update_commands(node, "remove", |offer| offer.removed_from_core = true);
            }
            Some("gles2") => self.update_commands(node, "require", |offer| offer.es = offer.es.or(version)),
            Some("gles1") => {
                self.update_commands(node, "require", |offer| offer.es1 = true);
                return self.add_es1_enums(node);
            }
            _ => return,
        }
        for name in listed(node, "require", "enum") {
            if let Some(enumerant) = self.enums.get_mut(name) {
                enumerant.is_core = true;
            }
        }
    }

    fn add_es1_enums(&mut self, node: Node) {
        let enums = listed(node, "require", "enum").filter_map(|name| self.enums.get(name));
        let values = enums.filter(|it| !it.is_bit).filter_map(|it| it.value.try_into().ok());
        self.es1_enums.insert(node.attribute("name").unwrap_or_default().to_owned(), values.collect());
    }

    fn update_commands(&mut self, node: Node, section: &'static str, update: impl Fn(&mut Availability)) {
        for name in listed(node, section, "command") {
            if let Some(command) = self.commands.get_mut(name) {
                update(&mut command.availability);
            }
        }
    }
}

impl Command {
    fn parse(node: Node) -> Result<Self, Error> {
        let prototype = children(node, "proto").next().unwrap_or(node);
        let parameters = children(node, "param").map(|parameter| {
            Ok(Parameter {
                name: rust_name(name_of(parameter)),
                c_type: CType::parse(parameter)?,
                length: parameter.attribute("len").map(str::to_owned),
                group: parameter.attribute("group").map(str::to_owned),
            })
        });
        Ok(Self {
            name: name_of(prototype).to_owned(),
            result: CType::parse(prototype)?,
            parameters: parameters.collect::<Result<_, Error>>()?,
            alias: children(node, "alias").find_map(|alias| alias.attribute("name")).map(str::to_owned),
            availability: Availability::default(),
        })
    }
}

impl CType {
    fn parse(node: Node) -> Result<Self, Error> {
        let punctuation: String = node.children().filter(Node::is_text).filter_map(|text| text.text()).collect();
        let base = children(node, "ptype").find_map(|base| base.text()).unwrap_or("void");
        Ok(Self {
            base: base.to_owned(),
            rust_base: rust_type(base).ok_or_else(|| Error::UnknownType(base.to_owned()))?,
            pointer_depth: punctuation.matches(['*', '[']).count(),
            is_const: punctuation.contains("const"),
        })
    }
}

fn rust_type(gl_type: &str) -> Option<&'static str> {
    Some(match gl_type {
        "void" | "GLvoid" => "()",
        "GLboolean" | "GLubyte" | "GLchar" | "GLcharARB" => "u8",
        "GLbyte" => "i8",
        "GLshort" => "i16",
        "GLushort" | "GLhalfNV" => "u16",
        "GLint" | "GLsizei" | "GLfixed" | "GLclampx" => "i32",
        "GLenum" | "GLuint" | "GLbitfield" | "GLhandleARB" => "u32",
        "GLint64" | "GLint64EXT" => "i64",
        "GLuint64" | "GLuint64EXT" => "u64",
        "GLfloat" | "GLclampf" => "f32",
        "GLdouble" | "GLclampd" => "f64",
        "GLintptr" | "GLintptrARB" | "GLsizeiptr" | "GLsizeiptrARB" | "GLvdpauSurfaceNV" => "isize",
        "GLsync" | "GLeglImageOES" | "GLeglClientBufferEXT" | "GLVULKANPROCNV" => "usize",
        handle if handle.starts_with("GLDEBUGPROC") || handle.starts_with("struct _cl_") => "usize",
        _ => return None,
    })
}

/// `TexImage2D` becomes `tex_image_2d`.
pub fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut previous = '_';
    for letter in name.chars() {
        if previous.is_ascii_lowercase() && (letter.is_ascii_uppercase() || letter.is_ascii_digit()) {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
        previous = letter;
    }
    snake
}

pub(crate) fn rust_name(c_name: &str) -> String {
    match c_name {
        "type" => "kind".to_owned(),
        "ref" => "reference".to_owned(),
        "in" | "box" | "context" => format!("{c_name}_value"),
        _ if c_name.ends_with(|last: char| last.is_ascii_digit()) => c_name.to_ascii_lowercase(),
        _ => snake_case(c_name),
    }
}

fn number(text: &str) -> Option<u64> {
    match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn children<'a, 'xml>(node: Node<'a, 'xml>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'xml>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn listed<'a>(node: Node<'a, '_>, section: &'static str, tag: &'static str) -> impl Iterator<Item = &'a str> {
    children(node, section).flat_map(move |list| children(list, tag)).filter_map(|item| item.attribute("name"))
}

fn name_of<'a>(node: Node<'a, '_>) -> &'a str {
    children(node, "name").find_map(|name| name.text()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_know_their_versions_and_extensions() {
        let registry = Registry::load().unwrap();
        let begin = &registry.commands["glBegin"].availability;
        assert_eq!((begin.gl, begin.es, begin.removed_from_core), (Some((1, 0)), None, true));
        let bind = &registry.commands["glBindVertexArray"].availability;
        assert_eq!((bind.gl, bind.es), (Some((3, 0)), Some((3, 0))));
        assert_eq!(bind.extensions, ["GL_ARB_vertex_array_object"]);
    }

    #[test]
    fn names_become_snake_case() {
        assert_eq!(snake_case("TexImage2D"), "tex_image_2d");
        assert_eq!(rust_name("bufSize"), "buf_size");
        assert_eq!(rust_name("v0"), "v0");
    }
}
