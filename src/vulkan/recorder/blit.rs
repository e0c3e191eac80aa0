//! Blits, by the cheapest means that is exact: a copy or resolve, a transfer blit, or draws.

use std::ops::Range;

use ash::vk::FormatFeatureFlags;
use tachylite_format::Swizzle;

use super::Recorder;
use super::clear::replace_stencil;
use crate::batch::ImageRegion;
use crate::error::require;
use crate::pipeline::{Helper, Scalar};
use crate::{
    Aspects, Attachment, Blit, Clear, DepthStencilState, Filter, Image, ImageDescription, ImageKind, MultisampleState,
    Rect, Region, RenderTargets, Result, Sampler, SamplerDescription, Stage, StencilClear, ViewDescription,
};

/// One axis of a clipped blit. The centre of destination pixel `d` is at `(d + 0.5) * scale + offset` in the source.
#[derive(Clone, Debug, PartialEq)]
struct Axis {
    destination: Range<u32>,
    scale: f64,
    offset: f64,
}

impl Axis {
    /// Keeps the destination pixels inside `bounds` whose centres fall inside the source (GL 4.6 §18.3.1).
    fn clip(source: [i32; 2], source_size: u32, destination: [i32; 2], bounds: Range<u32>) -> Option<Self> {
        if source[0] == source[1] || destination[0] == destination[1] {
            return None;
        }
        let ([source_start, source_end], [start, end]) = (source.map(f64::from), destination.map(f64::from));
        let scale = (source_end - source_start) / (end - start);
        let offset = source_start - start * scale;
        let [first_edge, second_edge] =
            [0.0, source_size.into()].map(|edge: f64| ((edge - offset) / scale - 0.5).ceil());
        let low = start.min(end).max(first_edge.min(second_edge)).max(bounds.start.into());
        let high = start.max(end).min(first_edge.max(second_edge)).min(bounds.end.into());
        (low < high).then_some(Self { destination: low as u32..high as u32, scale, offset })
    }

    /// The source pixels, if the destination's edges fall on their edges.
    fn whole_source(&self, source_size: u32) -> Option<Range<u32>> {
        let [first, second] =
            [self.destination.start, self.destination.end].map(|edge| f64::from(edge) * self.scale + self.offset);
        let (low, high) = (first.min(second).round(), first.max(second).round());
        let is_exact = (first - first.round()).abs() < 1e-6 && (second - second.round()).abs() < 1e-6;
        (is_exact && 0.0 <= low && low < high && high <= source_size.into()).then_some(low as u32..high as u32)
    }
}

impl<'a> Blit<'a> {
    /// All of `source` onto all of `destination`, unfiltered.
    pub fn whole(source: &'a Attachment, destination: &'a Attachment) -> Self {
        let corners = |attachment: &Attachment| [0, 0, attachment.rect().width as i32, attachment.rect().height as i32];
        Self {
            source,
            source_corners: corners(source),
            swizzle: Swizzle::IDENTITY,
            destination,
            destination_corners: corners(destination),
            scissor: None,
            aspects: source.image.aspects(),
            filter: Filter::Nearest,
        }
    }

    fn clip(&self) -> Option<[Axis; 2]> {
        let (source, whole) = (self.source.rect(), self.destination.rect());
        let bounds = self.scissor.map_or(whole, |scissor| scissor.intersect(whole));
        let axis = |axis: usize, source_size, start: i32, size| {
            let ends = |corners: [i32; 4]| [corners[axis], corners[axis + 2]];
            Axis::clip(
                ends(self.source_corners),
                source_size,
                ends(self.destination_corners),
                start as u32..start as u32 + size,
            )
        };
        Some([axis(0, source.width, bounds.x, bounds.width)?, axis(1, source.height, bounds.y, bounds.height)?])
    }
}

impl Attachment {
    fn part(&self, [x, y]: [Range<u32>; 2], aspects: Aspects) -> ImageRegion {
        let size = [x.end - x.start, y.end - y.start, 1];
        ImageRegion::new(
            &self.image,
            Region { level: self.level, offset: [x.start, y.start, self.first_layer], size },
            aspects,
        )
    }

    fn whole(&self, aspects: Aspects) -> ImageRegion {
        self.part([0..self.rect().width, 0..self.rect().height], aspects)
    }

    fn samples(&self) -> u32 {
        self.image.description().samples
    }

    /// Whether transfers, which know only the image's format, convert it as its view does.
    fn has_own_format(&self) -> bool {
        self.format == self.image.description().format
    }

    /// Other samples are not averaged: one of them is taken.
    fn is_resolvable(&self) -> bool {
        self.samples() > 1 && self.format.is_color() && !self.format.is_integer()
    }
}

impl Recorder {
    /// Blits the first layer of each attachment, in the aspects that both have.
    pub fn blit(&mut self, blit: &Blit) -> Result<()> {
        let Blit { source, destination, .. } = *blit;
        let aspects = blit.aspects & source.image.aspects() & destination.image.aspects();
        let Some(axes) = blit.clip().filter(|_| !aspects.is_empty()) else { return Ok(()) };
        for attachment in [source, destination] {
            attachment.image.check_region(&attachment.whole(aspects).region)?;
        }
        let is_color = aspects == Aspects::COLOR;
        require(
            !is_color || Scalar::of(source.format) == Scalar::of(destination.format),
            "a blit mixes kinds of colour",
        )?;
        let is_scaled = axes.iter().any(|axis| axis.scale.abs() != 1.0);
        let filter = if is_scaled && is_color && !source.format.is_integer() { blit.filter } else { Filter::Nearest };
        let blit = Blit { aspects, filter, swizzle: if is_color { blit.swizzle } else { Swizzle::IDENTITY }, ..*blit };
        if !self.blit_by_transfer(&blit, &axes)? {
            let source = self.readable(&blit)?;
            let blit = Blit { source: &source, ..blit };
            if !self.blit_by_transfer(&blit, &axes)? {
                self.with_own_state(|this| this.blit_by_drawing(&blit, &axes))?;
            }
        }
        self.flush_if_full()
    }

    /// Tells whether a transfer command could do it.
    fn blit_by_transfer(&mut self, blit: &Blit, [x, y]: &[Axis; 2]) -> Result<bool> {
        let Blit { source, destination, aspects, filter, .. } = *blit;
        let (Some(source_x), Some(source_y)) =
            (x.whole_source(source.rect().width), y.whole_source(source.rect().height))
        else {
            return Ok(false);
        };
        // lavapipe's transfers between images write depth and stencil together, whichever is asked for.
        if blit.swizzle != Swizzle::IDENTITY || aspects != destination.image.aspects() {
            return Ok(false);
        }
        let from = source.part([source_x, source_y], aspects);
        let to = destination.part([x.destination.clone(), y.destination.clone()], aspects);
        let is_plain = x.scale == 1.0 && y.scale == 1.0 && source.format == destination.format;
        let resolves = source.is_resolvable()
            && destination.samples() == 1
            && destination.image.description().format == source.image.description().format
            && !matches!(destination.image.description().kind, ImageKind::D1 | ImageKind::D1Array | ImageKind::D3);
        if is_plain && (source.samples() == destination.samples() || resolves) {
            return self.copy_region(from, to).map(|()| true);
        }
        let has = |attachment: &Attachment, features| {
            attachment.samples() == 1
                && attachment.has_own_format()
                && self.device.format_features(attachment.format).contains(features)
        };
        let filtering =
            if filter == Filter::Linear { FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR } else { Default::default() };
        let is_volume = |attachment: &Attachment| attachment.image.description().kind == ImageKind::D3;
        let can_blit = has(source, FormatFeatureFlags::BLIT_SRC | filtering)
            && has(destination, FormatFeatureFlags::BLIT_DST)
            && (aspects == Aspects::COLOR || source.format == destination.format)
            && !is_volume(source)
            && !is_volume(destination)
            && !from.overlaps(&to);
        if can_blit {
            self.blit_region(from, to, [x.scale < 0.0, y.scale < 0.0], filter);
        }
        Ok(can_blit)
    }

    /// The source, or else a copy of it, as a two-dimensional image that a draw to the destination can sample.
    fn readable(&mut self, blit: &Blit) -> Result<Attachment> {
        let Blit { source, destination, aspects, .. } = *blit;
        let description = source.image.description();
        let is_flat = !matches!(description.kind, ImageKind::D1 | ImageKind::D1Array | ImageKind::D3);
        let is_target = source.image == destination.image && source.level == destination.level;
        let resolves = source.is_resolvable() && destination.samples() == 1;
        if is_flat && !is_target && !resolves {
            return Ok(source.clone());
        }
        let samples = if resolves { 1 } else { source.samples() };
        let shape = ImageDescription {
            samples,
            ..ImageDescription::flat(description.format, source.rect().width, source.rect().height)
        };
        let mut image = self.scratch_image(&shape)?;
        if image == destination.image {
            self.counters.allocations += 1;
            image = Image::new(&self.device, &shape)?;
        }
        let copy = Attachment { format: source.format, ..Attachment::new(&image, 0, 0) };
        self.copy_region(source.whole(aspects), copy.whole(aspects))?;
        Ok(copy)
    }

    fn blit_by_drawing(&mut self, blit: &Blit, axes: &[Axis; 2]) -> Result<()> {
        let [x, y] = axes.each_ref().map(|axis| &axis.destination);
        let area = Rect { x: x.start as i32, y: y.start as i32, width: x.end - x.start, height: y.end - y.start };
        let multisampled = blit.source.samples() > 1;
        self.set_targets(&RenderTargets::only(&Attachment { layers: 1, ..blit.destination.clone() }));
        if blit.aspects.contains(Aspects::COLOR) {
            self.use_blit_source(
                Helper::BlitColor { scalar: Scalar::of(blit.source.format), multisampled },
                blit,
                Aspects::COLOR,
            )?;
            self.cover_samples(blit, axes, area, 0)?;
        }
        if blit.aspects.contains(Aspects::DEPTH) {
            self.use_blit_source(Helper::BlitDepth { multisampled }, blit, Aspects::DEPTH)?;
            self.set_depth_stencil(&DepthStencilState { depth_test: true, depth_write: true, ..Default::default() });
            self.cover_samples(blit, axes, area, 0)?;
        }
        if blit.aspects.contains(Aspects::STENCIL) {
            // A shader cannot write stencil, so each bit is set by a draw of its own.
            let zero = StencilClear { value: 0, write_mask: u8::MAX };
            self.clear(&Clear { stencil: Some(zero), scissor: Some(area), ..Default::default() })?;
            self.use_blit_source(Helper::BlitStencilBit { multisampled }, blit, Aspects::STENCIL)?;
            for bit in (0..8).map(|index| 1 << index) {
                self.set_depth_stencil(&replace_stencil(StencilClear { value: u8::MAX, write_mask: bit }));
                self.cover_samples(blit, axes, area, bit)?;
            }
        }
        Ok(())
    }

    fn use_blit_source(&mut self, helper: Helper, blit: &Blit, aspect: Aspects) -> Result<()> {
        let Attachment { ref image, format, level: first_level, first_layer, .. } = *blit.source;
        let (kind, swizzle) = (ImageKind::D2, blit.swizzle);
        let view = image.view(&ViewDescription {
            kind,
            format,
            aspect,
            swizzle,
            first_level,
            levels: 1,
            first_layer,
            layers: 1,
        })?;
        let sampler = SamplerDescription { mag_filter: blit.filter, min_filter: blit.filter, ..Default::default() };
        self.set_program(&self.device.helper(helper)?);
        self.set_texture(0, 0, &view, &Sampler::new(&self.device, &sampler)?);
        Ok(())
    }

    /// Between multisampled images, each sample is copied by a draw of its own. Otherwise the first is read.
    fn cover_samples(&mut self, blit: &Blit, axes: &[Axis; 2], area: Rect, stencil_bit: u8) -> Result<()> {
        let samples = blit.source.samples().min(blit.destination.samples());
        for sample in 0..samples {
            let sample_mask = if samples == 1 { u32::MAX } else { 1 << sample };
            self.set_multisample(&MultisampleState { sample_mask, ..Default::default() });
            self.push_blit_constants(blit, axes, stencil_bit, sample);
            self.cover(area)?;
        }
        Ok(())
    }

    fn push_blit_constants(&mut self, blit: &Blit, [x, y]: &[Axis; 2], stencil_bit: u8, sample: u32) {
        let source = blit.source.rect();
        let [width, height] =
            if blit.source.samples() > 1 { [1.0; 2] } else { [source.width, source.height].map(f64::from) };
        let [a, b, c, d] = [x.scale / width, y.scale / height, x.offset / width, y.offset / height]
            .map(|value| (value as f32).to_bits());
        self.set_push_uniforms(Stage::Fragment, bytemuck::bytes_of(&[a, b, c, d, stencil_bit.into(), sample]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_that_come_from_outside_the_source_are_left_alone() {
        let axis = Axis::clip([-4, 12], 8, [0, 32], 0..100).unwrap();
        assert_eq!((axis.destination.clone(), axis.whole_source(8)), (8..24, Some(0..8)));
    }

    #[test]
    fn a_flipped_axis_is_clipped_at_the_matching_end() {
        let axis = Axis::clip([0, 10], 10, [10, 0], 0..4).unwrap();
        assert_eq!((axis.destination.clone(), axis.scale, axis.whole_source(10)), (0..4, -1.0, Some(6..10)));
    }

    #[test]
    fn clipping_through_a_source_pixel_rules_out_a_transfer() {
        assert_eq!(Axis::clip([0, 2], 2, [0, 8], 0..3).unwrap().whole_source(2), None);
    }

    #[test]
    fn extreme_corners_do_not_overflow() {
        assert_eq!(Axis::clip([i32::MIN, i32::MAX], 4, [i32::MIN, i32::MAX], 0..9).unwrap().destination, 0..4);
        assert_eq!(Axis::clip([3, 3], 4, [0, 4], 0..4), None);
    }
}
