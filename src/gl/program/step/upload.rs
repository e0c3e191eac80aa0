//! Keeps each variant's uniform areas up to date, and hands the recorder those that changed.
//!
//! A variant has its own copy of each area. A user's uniform is copied in if its stamp is newer than the copy, and a
//! built-in value if its dirty bits have been set since, so returning to a program redoes nothing.

use std::sync::atomic::Ordering;

use tachylite_glsl::Stage;
use tachylite_glsl::ir::UniformSource;
use tachylite_shader::{self as shader, Source, UniformCopy};

use super::layer_uniform;
use super::variants::Variant;
use crate::program::translate::back_end_stage;
use crate::program::values::{Time, Values};
use crate::{Context, Dirty, assembly, fixed};

/// When each dirty bit was last set.
pub(super) struct History {
    now: u64,
    by_bit: [u64; u64::BITS as usize],
}

impl Default for History {
    /// Everything is newer than a variant that was never filled.
    fn default() -> Self {
        Self { now: 1, by_bit: [1; _] }
    }
}

impl History {
    #[inline]
    fn record(&mut self, changed: Dirty) {
        self.now += 1;
        bit_numbers(changed).for_each(|bit| self.by_bit[bit] = self.now);
    }

    fn changed_since(&self, time: u64, among: Dirty) -> Dirty {
        let newer = bit_numbers(among).filter(|&bit| self.by_bit[bit] > time);
        Dirty::from_bits_retain(newer.fold(0, |bits, bit| bits | 1 << bit))
    }
}

#[inline]
fn bit_numbers(dirty: Dirty) -> impl Iterator<Item = usize> {
    let mut bits = dirty.bits();
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

pub(super) struct StageUniforms {
    stage: Stage,
    push: Area,
    buffer: Area,
    /// On the clock of the stage's executable.
    values_seen: Time,
}

impl StageUniforms {
    /// `None` for a stage with no uniforms.
    pub fn new(stage: Stage, lowered: &shader::Variant) -> Option<Self> {
        let has_uniforms = lowered.push.size + lowered.buffer.size > 0;
        has_uniforms.then(|| Self {
            stage,
            push: Area::new(&lowered.push),
            buffer: Area::new(&lowered.buffer),
            values_seen: 0,
        })
    }
}

/// What has happened to a stage's uniforms since its variant last drew.
struct Update<'a> {
    context: &'a Context,
    stage: Stage,
    /// The user's values, if any is newer than `last_seen`.
    newer: Option<&'a Values>,
    last_seen: Time,
    changed: Dirty,
    /// The recorder has another variant's areas.
    is_new: bool,
}

#[derive(Default)]
struct Area {
    words: Vec<u32>,
    /// Each with its index among the executable's uniforms.
    user: Vec<(usize, UniformCopy)>,
    built_in: Vec<(Dirty, UniformCopy)>,
    /// All that the built-in values depend on.
    dependencies: Dirty,
}

impl Area {
    fn new(layout: &shader::Area) -> Self {
        let mut area = Self { words: vec![0; layout.size as usize / size_of::<u32>()], ..Self::default() };
        for &copy in &layout.copies {
            let dependencies = match copy.source {
                Source::Uniform(UniformSource::User(uniform)) => {
                    area.user.push((uniform, copy));
                    continue;
                }
                Source::Uniform(UniformSource::State(state)) => fixed::dependencies(state),
                Source::Uniform(UniformSource::Parameter(parameter)) => assembly::parameter::dependencies(parameter),
                Source::Uniform(UniformSource::Subroutines(_)) => Dirty::SUBROUTINES,
                Source::Uniform(UniformSource::TextureUnit(_)) => continue,
                Source::Layer(layer) => layer_uniform::dependencies(layer),
            };
            area.built_in.push((dependencies, copy));
            area.dependencies |= dependencies;
        }
        area
    }

    /// Returns whether the recorder needs the words again.
    #[inline(always)]
    fn update(&mut self, update: &Update) -> bool {
        if self.words.is_empty() {
            return false;
        }
        let user_changed = update.newer.is_some_and(|values| self.copy_user_values(values, update.last_seen));
        let built_in_changed = self.dependencies.intersects(update.changed);
        if built_in_changed {
            self.copy_built_in_values(update.context, update.stage, update.changed);
        }
        user_changed || built_in_changed || update.is_new
    }

    /// Returns whether any was newer than `time`.
    #[inline]
    fn copy_user_values(&mut self, values: &Values, time: Time) -> bool {
        let mut copied = false;
        for (uniform, copy) in &self.user {
            let slot = values.slot(*uniform);
            if slot.changed_since(time) {
                copy.write_with(values.words(slot, 0), &mut self.words, |word| word.load(Ordering::Relaxed));
                copied = true;
            }
        }
        copied
    }

    fn copy_built_in_values(&mut self, context: &Context, stage: Stage, changed: Dirty) {
        for (_, copy) in self.built_in.iter().filter(|(dependencies, _)| dependencies.intersects(changed)) {
            let mut write = |value: &[u32]| copy.write(value, &mut self.words);
            match copy.source {
                Source::Uniform(UniformSource::State(state)) => {
                    write(bytemuck::cast_slice(&context.state_uniform(state)))
                }
                Source::Uniform(UniformSource::Parameter(parameter)) => {
                    write(&context.assembly_parameter(stage, parameter).map(f32::to_bits))
                }
                Source::Uniform(UniformSource::Subroutines(_)) => write(context.subroutine_indices(stage)),
                Source::Uniform(_) => {}
                Source::Layer(layer) => context.layer_uniform(layer, write),
            }
        }
    }
}

impl Context {
    /// `changed` is what has changed since the last draw. If that used another variant, `is_new` is set.
    #[inline]
    pub(super) fn upload_uniforms(&mut self, variant: &mut Variant, changed: Dirty, is_new: bool) {
        self.program.step.history.record(changed);
        for uniforms in &mut variant.uniforms {
            let step = &self.program.step;
            let values = step.selection.executable(uniforms.stage).map(|executable| &executable.values);
            let last_seen = std::mem::replace(&mut uniforms.values_seen, values.map_or(0, Values::now));
            let newer = values.filter(|_| uniforms.values_seen != last_seen);
            let StageUniforms { stage, push, buffer, .. } = uniforms;
            let dependencies = push.dependencies | buffer.dependencies;
            let changed = if is_new { step.history.changed_since(variant.last_upload, dependencies) } else { changed };
            if !is_new && newer.is_none() && !changed.intersects(dependencies) {
                continue;
            }
            let update = Update { context: self, stage: *stage, newer, last_seen, changed, is_new };
            let (push_changed, buffer_changed) = (push.update(&update), buffer.update(&update));
            if push_changed {
                self.recorder.set_push_uniforms(back_end_stage(*stage), bytemuck::cast_slice(&push.words));
            }
            if buffer_changed {
                self.recorder.set_buffer_uniforms(back_end_stage(*stage), bytemuck::cast_slice(&buffer.words));
            }
        }
        variant.last_upload = self.program.step.history.now;
    }
}
