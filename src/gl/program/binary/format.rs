//! The bytes of a program binary, as `docs/program-binaries.md` defines them.
//!
//! Programs keep these for years, so a version that has been released is read for ever and never changed. That is why
//! the portable part is written field by field, and depends on no type's layout and no library's encoding.

use std::sync::Arc;

use tachylite_glsl::{Api, FeedbackMode, LinkSettings, Options, Stage};
use xxhash_rust::xxh3::xxh3_64;

use crate::enums::{INTERLEAVED_ATTRIBS, SEPARATE_ATTRIBS};
use crate::program::compile::Source;
use crate::program::link::Recipe;
use crate::program::locations::NamedLocations;
use crate::program::types::SHADER_TYPES;

const MAGIC: &[u8; 8] = b"TACHYPRG";
const VERSION: u32 = 1;
/// Far above any program's need. It bounds the table of locations.
const MAX_LOCATIONS: u32 = 1 << 20;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum Refusal {
    #[error("the binary was not made by Tachylite")]
    Foreign,
    #[error("the binary has format version {0}, and this release reads up to version {VERSION}")]
    UnknownVersion(u32),
    #[error("the binary is damaged")]
    Damaged,
    #[error("a binary cannot pass between OpenGL and OpenGL ES")]
    OtherApi,
}

pub(super) struct Binary<'a> {
    pub recipe: Recipe,
    /// Says which build, device and context can use `compiled`. All others follow the recipe.
    pub digest: u128,
    pub compiled: &'a [u8],
}

impl<'a> Binary<'a> {
    pub fn write(&self) -> Vec<u8> {
        let Recipe { api, sources, settings, uniform_locations } = &self.recipe;
        let mut body = Writer::default();
        body.number((*api == Api::Es).into());
        body.number(settings.separable.into());
        body.list(sources, |body, source| {
            body.number(SHADER_TYPES[source.stage as usize]);
            body.list(&source.strings, |body, string| body.string(string));
        });
        body.list(&settings.attribute_bindings, |body, (name, location)| {
            body.string(name.as_bytes());
            body.number(*location);
        });
        body.list(&settings.output_bindings, |body, (name, color, index)| {
            body.string(name.as_bytes());
            body.number(*color);
            body.number(*index);
        });
        body.list(&settings.feedback_varyings, |body, name| body.string(name.as_bytes()));
        body.number(if settings.feedback_mode == FeedbackMode::Separate {
            SEPARATE_ATTRIBS
        } else {
            INTERLEAVED_ATTRIBS
        });
        body.list(uniform_locations, |body, (name, locations)| {
            body.string(name.as_bytes());
            body.number(locations.start);
            body.number(locations.end - locations.start);
        });
        body.0.extend(self.digest.to_le_bytes());
        body.string(self.compiled);
        [MAGIC, &VERSION.to_le_bytes()[..], &xxh3_64(&body.0).to_le_bytes(), &body.0].concat()
    }

    /// The recipe's sources are given `options`.
    pub fn read(bytes: &'a [u8], options: &Arc<Options>) -> Result<Self, Refusal> {
        let mut reader = Reader(bytes.strip_prefix(MAGIC).ok_or(Refusal::Foreign)?);
        match reader.number()? {
            VERSION => {}
            other => return Err(Refusal::UnknownVersion(other)),
        }
        if u64::from_le_bytes(reader.array()?) != xxh3_64(reader.0) {
            return Err(Refusal::Damaged);
        }
        if reader.choice([(0, false), (1, true)])? != (options.api == Api::Es) {
            return Err(Refusal::OtherApi);
        }
        let separable = reader.choice([(0, false), (1, true)])?;
        let sources = reader.list(|reader| {
            let stage = reader.choice(SHADER_TYPES.into_iter().zip(Stage::ALL))?;
            let strings = reader.list(|reader| Ok(reader.string()?.to_vec()))?;
            Ok(Source { stage, strings: strings.into(), options: options.clone() })
        })?;
        let settings = LinkSettings {
            separable,
            attribute_bindings: reader.list(|reader| Ok((reader.name()?, reader.number()?)))?,
            output_bindings: reader.list(|reader| Ok((reader.name()?, reader.number()?, reader.number()?)))?,
            feedback_varyings: reader.list(Reader::name)?,
            feedback_mode: reader.choice([
                (INTERLEAVED_ATTRIBS, FeedbackMode::Interleaved),
                (SEPARATE_ATTRIBS, FeedbackMode::Separate),
            ])?,
        };
        let recipe = Recipe { api: options.api, sources, settings, uniform_locations: reader.list(Reader::locations)? };
        let binary = Self { recipe, digest: u128::from_le_bytes(reader.array()?), compiled: reader.string()? };
        if reader.0.is_empty() { Ok(binary) } else { Err(Refusal::Damaged) }
    }
}

/// Lengths fit in 32 bits, since the compiler accepts no source that is nearly so long.
#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: u32) {
        self.0.extend(number.to_le_bytes());
    }

    fn string(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u32);
        self.0.extend_from_slice(bytes);
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.number(items.len() as u32);
        items.iter().for_each(|item| write(self, item));
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Refusal> {
        let (array, rest) = self.0.split_first_chunk().ok_or(Refusal::Damaged)?;
        self.0 = rest;
        Ok(*array)
    }

    fn number(&mut self) -> Result<u32, Refusal> {
        self.array().map(u32::from_le_bytes)
    }

    fn choice<T>(&mut self, meanings: impl IntoIterator<Item = (u32, T)>) -> Result<T, Refusal> {
        let number = self.number()?;
        meanings.into_iter().find(|(other, _)| *other == number).map(|(_, meaning)| meaning).ok_or(Refusal::Damaged)
    }

    fn string(&mut self) -> Result<&'a [u8], Refusal> {
        let length = self.number()? as usize;
        self.0.split_off(..length).ok_or(Refusal::Damaged)
    }

    fn name(&mut self) -> Result<String, Refusal> {
        str::from_utf8(self.string()?).map(str::to_owned).map_err(|_| Refusal::Damaged)
    }

    fn locations(&mut self) -> Result<NamedLocations, Refusal> {
        let (name, first, count) = (self.name()?, self.number()?, self.number()?);
        let end = first.checked_add(count).filter(|end| *end <= MAX_LOCATIONS).ok_or(Refusal::Damaged)?;
        Ok((name, first..end))
    }

    /// Every item takes some bytes, so a false count runs out of them before it can fill memory.
    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Result<T, Refusal>) -> Result<Vec<T>, Refusal> {
        (0..self.number()?).map(|_| read(self)).collect()
    }
}
