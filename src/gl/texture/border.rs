//! Border colours. Vulkan always has three; others need an extension, or else the shader's help.

use tachylite_format::{Kind, Swizzle};
use tachylite_vulkan::Features;

use super::ImageFormat;
use crate::pipeline::saturate;

/// The bits of four floats or integers.
type Color = [u32; 4];

/// A border colour as it would be stored in the texture: clamped, with defaults in the channels that it lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Border {
    pub stored: Color,
    one: u32,
    /// Which channels the storage has.
    channels: [bool; 4],
    is_color: bool,
}

impl Border {
    pub fn new(given: Color, format: &ImageFormat) -> Self {
        let one = if format.is_integer() { 1 } else { 1f32.to_bits() };
        let info = format.storage.info();
        let channels =
            if format.base.is_color() { info.color_bits.map(|bits| bits != 0) } else { [true, false, false, false] };
        let clamped = std::array::from_fn(|channel| {
            let (bits, float) = (given[channel], f32::from_bits(given[channel]));
            let unused_bits = 32 - u32::from(info.color_bits[channel].max(1));
            match format.kind() {
                Kind::Unorm => saturate(float).to_bits(),
                Kind::Snorm => float.clamp(-1.0, 1.0).to_bits(),
                Kind::Uint => bits.min(u32::MAX >> unused_bits),
                Kind::Sint => (bits as i32).clamp(i32::MIN >> unused_bits, i32::MAX >> unused_bits) as u32,
                Kind::Float => bits,
            }
        });
        Self { stored: clamped, one, channels, is_color: format.base.is_color() }
    }

    /// What a shader sees of a border colour through a view.
    fn seen(&self, color: Color, swizzle: Swizzle) -> Color {
        let defaults = [0, 0, 0, self.one];
        let present: Color =
            std::array::from_fn(|index| if self.channels[index] { color[index] } else { defaults[index] });
        let constant = |component| if component == tachylite_format::Component::One { self.one } else { 0 };
        swizzle.0.map(|component| component.position().map_or(constant(component), |position| present[position]))
    }

    pub fn swizzled(&self, swizzle: Swizzle) -> Color {
        self.seen(self.stored, swizzle)
    }

    /// A colour for the sampler that gives the right result through this view, if the device has one.
    pub fn for_sampler(&self, swizzle: Swizzle, features: Features) -> Option<Color> {
        // Without the extension, only transparent black and white are defined under a swizzle.
        // With it, lavapipe 22.3 still filters a swizzled depth with the wrong border.
        let survives_swizzle =
            swizzle == Swizzle::IDENTITY || self.is_color && features.contains(Features::BORDER_COLOR_SWIZZLE);
        let is_custom_allowed = survives_swizzle && features.contains(Features::CUSTOM_BORDER_COLOR);
        let choices = [
            Some([0; 4]),
            Some([self.one; 4]),
            survives_swizzle.then_some([0, 0, 0, self.one]),
            is_custom_allowed.then_some(self.stored),
        ];
        choices.into_iter().flatten().find(|&color| self.seen(color, swizzle) == self.swizzled(swizzle))
    }
}

#[cfg(test)]
mod tests {
    use tachylite_format::Format;

    use super::*;
    use crate::texture::BaseFormat;

    fn chosen(color: [f32; 4], base: BaseFormat, features: Features) -> Option<[f32; 4]> {
        let border = Border::new(color.map(f32::to_bits), &ImageFormat::of_storage(Format::R8G8B8A8Unorm, base));
        border.for_sampler(base.sample_swizzle(), features).map(|color| color.map(f32::from_bits))
    }

    #[test]
    fn channels_that_the_view_hides_do_not_force_a_custom_colour() {
        assert_eq!(chosen([0.0, 0.0, 0.0, 0.5], BaseFormat::Rgb, Features::empty()), Some([0.0; 4]));
        assert_eq!(chosen([0.2, 0.3, 0.4, 7.0], BaseFormat::Alpha, Features::empty()), Some([1.0; 4]));
    }

    #[test]
    fn a_custom_colour_under_a_swizzle_needs_both_features() {
        let (grey, custom) = ([0.5; 4], Features::CUSTOM_BORDER_COLOR);
        assert_eq!(chosen(grey, BaseFormat::Rgba, custom), Some(grey));
        assert_eq!(chosen(grey, BaseFormat::Rgb, custom), None);
        assert_eq!(chosen(grey, BaseFormat::Rgb, custom | Features::BORDER_COLOR_SWIZZLE), Some(grey));
    }
}
