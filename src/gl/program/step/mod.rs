//! The program step of a draw.
//!
//! 1. `select` chooses code for each stage, and finds the [`Combination`] of that code.
//! 2. `resources` resolves the textures that it samples, and `key` and `discard` gather what selects a variant.
//! 3. `variants` finds or makes the back end's program for that key.
//! 4. `upload` brings its uniform areas up to date, and `resources` binds textures and uniform blocks.
//!
//! Each part runs only if something that it depends on has changed, and then first compares with its last answer. So a
//! steady draw hashes and allocates nothing. The caches belong to the context, and need no lock.

mod built_in;
mod combination;
mod discard;
mod interpreter;
mod key;
mod layer_uniform;
mod resources;
mod select;
mod upload;
mod variants;

use std::mem;

use tachylite_shader::KeyFlags;
use tachylite_vulkan::{ImageView, Sampler};

pub(crate) use built_in::InternalShader;
pub(crate) use combination::Combination;
pub(crate) use select::Overrides;

use crate::{Context, Dirty, Result};

/// What reaches the rasterizer, after the geometry stage and the polygon mode.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Rasterized {
    Points,
    Lines,
    #[default]
    Polygons,
    /// Rectangles that only move values between buffers, and meet none of the state of fragments.
    Transfer,
}

/// What only the draw itself knows.
#[derive(Clone, Copy, Default)]
pub(crate) struct ProgramDraw<'a> {
    pub rasterized: Rasterized,
    /// Added to the flags that follow from the state.
    pub flags: KeyFlags,
    /// Added to Vulkan's vertex index to give `gl_VertexID`.
    pub vertex_id_offset: i32,
    /// Subtracted from Vulkan's instance index to give `gl_InstanceID`.
    pub first_instance: u32,
    /// The textures of internal shaders, each of whose samplers picks one with `layout(binding = n)`.
    pub textures: &'a [(&'a ImageView, &'a Sampler)],
}

#[derive(Default)]
pub(in crate::program) struct Step {
    selection: select::Selection,
    built_in: built_in::BuiltInShaders,
    combinations: combination::Cache,
    resources: resources::Resources,
    history: upload::History,
    /// What has changed since the last successful `bind_program`.
    changed: Dirty,
    /// From the last draw.
    shape: (Rasterized, KeyFlags),
    id_offsets: (i32, u32),
}

impl Context {
    /// Sets the selected stages on the recorder, with their uniforms and resources. The targets must be resolved.
    #[inline]
    pub(crate) fn bind_program(&mut self, draw: &ProgramDraw) -> Result<()> {
        let step = &mut self.program.step;
        step.changed |= self.dirty;
        step.changed.assign(Dirty::VARIANT, &mut step.shape, (draw.rasterized, draw.flags));
        step.changed.assign(Dirty::DRAW_IDS, &mut step.id_offsets, (draw.vertex_id_offset, draw.first_instance));
        if !draw.textures.is_empty() {
            step.changed |= Dirty::TEXTURES;
        }
        // The cache is lent out, so that the rest of the context can be read while it is written.
        let mut entries = mem::take(&mut step.combinations.entries);
        let selected = step.selection.entry;
        let result = entries.get_mut(selected).map_or(Ok(()), |entry| self.bind_entry(entry, draw));
        self.program.step.combinations.entries = entries;
        result
    }

    #[inline]
    fn bind_entry(&mut self, entry: &mut combination::Entry, draw: &ProgramDraw) -> Result<()> {
        if let Some(condition) = &entry.combination.layout.discard_condition {
            self.follow_discards(condition, &mut entry.discards);
        }
        let changed = self.program.step.changed;
        if changed.intersects(key::DEPENDENCIES | Dirty::PROGRAM | Dirty::TEXTURES | Dirty::UNIFORM_BUFFERS) {
            self.bind_entry_again(entry, draw, changed)?;
        } else if let Some(variant) = entry.variants.chosen() {
            self.upload_uniforms(variant, changed, false);
        }
        self.program.step.changed = Dirty::empty();
        Ok(())
    }

    /// Kept out of line, so that a draw which changes only uniforms stays short.
    #[inline(never)]
    fn bind_entry_again(&mut self, entry: &mut combination::Entry, draw: &ProgramDraw, changed: Dirty) -> Result<()> {
        let layout = &entry.combination.layout;
        let textures_changed = changed.intersects(Dirty::PROGRAM | Dirty::TEXTURES);
        if textures_changed {
            self.resolve_textures(layout, draw)?;
        }
        let mut is_new = changed.contains(Dirty::PROGRAM);
        if textures_changed || changed.intersects(key::DEPENDENCIES) {
            let mut key = self.variant_key(&entry.combination, draw);
            key.flags.set(KeyFlags::NO_DISCARD, entry.discards.are_ruled_out);
            is_new |= self.choose_variant(&mut entry.variants, layout, key)?;
        }
        let Some(variant) = entry.variants.chosen() else { return Ok(()) };
        if is_new {
            // Should the rest fail, the next draw starts over.
            self.program.step.changed |= Dirty::PROGRAM;
            self.recorder.set_program(&variant.program);
        }
        self.upload_uniforms(variant, changed, is_new);
        if is_new || textures_changed {
            self.bind_textures();
        }
        if !layout.blocks.is_empty() && (is_new || changed.contains(Dirty::UNIFORM_BUFFERS)) {
            self.bind_uniform_blocks(layout)?;
        }
        Ok(())
    }
}
