//! Sample counts and positions.

use tachylite_format::Kind;

use super::Role;
use crate::enums::*;
use crate::error::{index_below, non_negative, one_of};
use crate::state::Variable;
use crate::texture::ImageFormat;
use crate::{ClientMut, Context, Enum, Feature, GlError, Result, Value};

/// Vulkan has standard positions for no more than this.
const MOST_SAMPLES: u32 = 16;

/// Vulkan's standard sample positions, in sixteenths of a pixel. Images are not flipped, so they are GL's too.
fn standard_positions(samples: u32) -> &'static [[u8; 2]] {
    match samples {
        0 => &[],
        1 => &[[8, 8]],
        2 => &[[12, 12], [4, 4]],
        4 => &[[6, 2], [14, 6], [2, 10], [10, 14]],
        8 => &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]],
        _ => &[
            [9, 9],
            [7, 5],
            [5, 10],
            [12, 7],
            [3, 6],
            [10, 13],
            [13, 11],
            [11, 3],
            [6, 14],
            [8, 1],
            [4, 2],
            [2, 12],
            [0, 8],
            [15, 4],
            [14, 15],
            [1, 0],
        ],
    }
}

/// The counts above one in a mask, rising.
fn counts_in(mask: u32) -> impl DoubleEndedIterator<Item = u32> {
    (1..=MOST_SAMPLES.ilog2()).map(|bit| 1 << bit).filter(move |count| mask & count != 0)
}

impl Context {
    /// The number of samples that an image gets when `requested` are asked for: none for none, or else the next
    /// count that the device has (GL 4.6 §9.2.4).
    pub(crate) fn sample_count(&self, format: &ImageFormat, requested: i32) -> Result<u32> {
        let requested: u32 = non_negative("samples", requested)?;
        if requested == 0 {
            return Ok(0);
        }
        self.sample_counts(format).find(|count| *count >= requested).ok_or_else(|| {
            // Before each format had a limit of its own, to exceed the common one was another error.
            if requested > self.max_samples() && !self.has(Feature::InternalFormatQuery) {
                GlError::invalid_value("samples", "is more than GL_MAX_SAMPLES")
            } else {
                GlError::invalid_operation(format_args!("{} cannot have {requested} samples", Named(format.internal)))
            }
        })
    }

    pub fn get_internal_format(
        &mut self,
        target: Enum,
        internal_format: Enum,
        pname: Enum,
        capacity: i32,
        values: ClientMut<i32>,
    ) -> Result<()> {
        match target {
            RENDERBUFFER => {}
            TEXTURE_2D_MULTISAMPLE | TEXTURE_2D_MULTISAMPLE_ARRAY if self.has(Feature::MultisampleTextures) => {}
            _ => return Err(GlError::invalid_enum("target", target)),
        }
        // ES 3.0 §4.4.4 calls two unsized formats renderable, though no renderbuffer can have them.
        let format = self.renderbuffer_format(match internal_format {
            RGB => RGB8,
            RGBA => RGBA8,
            sized => sized,
        })?;
        let counts = self.sample_counts(&format).rev().map(|count| count as i32);
        let mut answer: Vec<i32> = match one_of("pname", pname, &[SAMPLES, NUM_SAMPLE_COUNTS])? {
            SAMPLES => counts.collect(),
            _ => vec![counts.count() as i32],
        };
        answer.truncate(non_negative("bufSize", capacity)?);
        values.write(0, &answer)
    }

    pub fn get_multisample(&mut self, pname: Enum, index: u32) -> Result<Value> {
        one_of("pname", pname, &[SAMPLE_POSITION])?;
        let positions = standard_positions(self.draw_samples()?);
        let position = positions[index_below("index", index, positions.len())?];
        Ok(position.map(|sixteenths| f32::from(sixteenths) / 16.0).into())
    }

    fn sample_counts(&self, format: &ImageFormat) -> impl DoubleEndedIterator<Item = u32> + use<> {
        let limits = self.device.limits();
        let common = match format.kind() {
            _ if !format.base.is_color() => limits.sample_counts,
            // ES 3.0 §4.4.2.1.
            Kind::Uint | Kind::Sint if self.is_es() => 0,
            Kind::Uint | Kind::Sint => self.integer_sample_counts(),
            _ => limits.sample_counts,
        };
        counts_in(common & self.device.sample_counts(format.storage))
    }

    fn integer_sample_counts(&self) -> u32 {
        let limits = self.device.limits();
        limits.sample_counts & limits.integer_sample_counts
    }

    fn max_samples(&self) -> u32 {
        counts_in(self.device.limits().sample_counts).next_back().unwrap_or(0)
    }

    fn draw_samples(&mut self) -> Result<u32> {
        Ok(self.resolution(Role::Draw)?.map_or(0, |resolved| resolved.samples))
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::checked(SAMPLES, |context| Ok(context.draw_samples()?.into())),
    Variable::checked(SAMPLE_BUFFERS, |context| Ok((context.draw_samples()? != 0).into())),
    Variable::computed(MAX_SAMPLES, |context| context.max_samples().into()).needs(Feature::FramebufferMultisample),
    Variable::computed(MAX_COLOR_TEXTURE_SAMPLES, |context| context.max_samples().max(1).into())
        .needs(Feature::MultisampleTextures),
    Variable::computed(MAX_DEPTH_TEXTURE_SAMPLES, |context| context.max_samples().max(1).into())
        .needs(Feature::MultisampleTextures),
    Variable::computed(MAX_INTEGER_SAMPLES, |context| {
        counts_in(context.integer_sample_counts()).next_back().unwrap_or(1).into()
    })
    .needs(Feature::MultisampleTextures),
];
