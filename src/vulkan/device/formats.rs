//! What the device can do with each image and vertex format.

use ash::vk::{self, FormatFeatureFlags as Flags};
use tachylite_format::Format;

use super::Device;
use super::instance::{Adapter, Instance};
use super::profile::Profile;
use crate::{
    Error, Features, FormatSupport, ImageDescription, ImageKind, Result, VertexConversion, VertexFormat, VertexType,
};

/// Every format that is used has a number below this.
const FORMAT_COUNT: i32 = 157;
const UNORM16_FORMATS: [vk::Format; 3] =
    [vk::Format::R16_UNORM, vk::Format::R16G16_UNORM, vk::Format::R16G16B16A16_UNORM];

/// The properties of each `VkFormat`, by number, without what masked features would give.
pub(super) struct FormatTable(Vec<vk::FormatProperties>);

impl FormatTable {
    pub fn new(instance: &Instance, adapter: &Adapter, features: Features) -> Self {
        let properties = |format: vk::Format| {
            if !features.contains(needed_feature(format)) {
                return vk::FormatProperties::default();
            }
            // SAFETY: the handle comes from this instance, and the format is one of Vulkan 1.0.
            let mut properties = unsafe { instance.raw.get_physical_device_format_properties(adapter.handle, format) };
            if !features.contains(Features::TRANSFER_BLIT) {
                properties.optimal_tiling_features &= !(Flags::BLIT_SRC | Flags::BLIT_DST);
            }
            if !features.contains(Features::UNORM16_TEXEL_BUFFERS) && UNORM16_FORMATS.contains(&format) {
                properties.buffer_features &= !Flags::UNIFORM_TEXEL_BUFFER;
            }
            if let Some(profile) = Profile::chosen() {
                profile.narrow_format(format, &mut properties);
            }
            properties
        };
        Self((0..FORMAT_COUNT).map(vk::Format::from_raw).map(properties).collect())
    }

    fn get(&self, format: vk::Format) -> vk::FormatProperties {
        self.0.get(format.as_raw() as usize).copied().unwrap_or_default()
    }
}

fn needed_feature(format: vk::Format) -> Features {
    match format {
        vk::Format::X8_D24_UNORM_PACK32 | vk::Format::D24_UNORM_S8_UINT => Features::DEPTH_24,
        _ if format >= vk::Format::ETC2_R8G8B8_UNORM_BLOCK => Features::ETC2_FORMATS,
        _ if format >= vk::Format::BC1_RGB_UNORM_BLOCK => Features::BC_FORMATS,
        _ => Features::empty(),
    }
}

pub(crate) fn image_format(format: Format) -> vk::Format {
    vk::Format::from_raw(format.vulkan_number())
}

/// `UNDEFINED` if Vulkan has no such format.
pub(crate) fn vertex_format(format: VertexFormat) -> vk::Format {
    use VertexType::*;
    use vk::Format as F;
    // Each family of formats is numbered UNORM, SNORM, USCALED, SSCALED, UINT, SINT, then SFLOAT if it has one.
    let signed = i32::from(matches!(format.component, I8 | I16 | I32 | I2_10_10_10));
    let variant = signed
        + match format.conversion {
            VertexConversion::Normalized => 0,
            VertexConversion::Scaled => 2,
            VertexConversion::Integer => 4,
        };
    let halves = [F::R16_UNORM, F::R16G16_UNORM, F::R16G16B16_UNORM, F::R16G16B16A16_UNORM];
    let words = [F::R32_UINT, F::R32G32_UINT, F::R32G32B32_UINT, F::R32G32B32A32_UINT];
    let index = usize::from(format.count).wrapping_sub(1);
    let (family, variant) = match (format.component, format.count, format.bgra) {
        (I8 | U8, 4, true) => (F::B8G8R8A8_UNORM, variant),
        (I8 | U8, 1..=4, false) => ([F::R8_UNORM, F::R8G8_UNORM, F::R8G8B8_UNORM, F::R8G8B8A8_UNORM][index], variant),
        (I16 | U16, 1..=4, false) => (halves[index], variant),
        (F16, 1..=4, false) => (halves[index], 6),
        (I32 | U32, 1..=4, false) if format.conversion == VertexConversion::Integer => (words[index], signed),
        (F32, 1..=4, false) => (words[index], 2),
        (I2_10_10_10 | U2_10_10_10, 4, true) => (F::A2R10G10B10_UNORM_PACK32, variant),
        (I2_10_10_10 | U2_10_10_10, 4, false) => (F::A2B10G10R10_UNORM_PACK32, variant),
        (F10_11_11, 3, false) => (F::B10G11R11_UFLOAT_PACK32, 0),
        // Vulkan's 64-bit formats feed only inputs of doubles, so they cannot stand in for a conversion.
        _ => (F::UNDEFINED, 0),
    };
    F::from_raw(family.as_raw() + variant)
}

impl Device {
    pub(crate) fn format_features(&self, format: Format) -> Flags {
        self.formats.get(image_format(format)).optimal_tiling_features
    }

    pub fn format_support(&self, format: Format) -> FormatSupport {
        let properties = self.formats.get(image_format(format));
        let image = properties.optimal_tiling_features;
        let mut support = FormatSupport::empty();
        if image.contains(Flags::SAMPLED_IMAGE | Flags::TRANSFER_SRC | Flags::TRANSFER_DST) {
            support |= FormatSupport::SAMPLE;
            support.set(FormatSupport::FILTER, image.contains(Flags::SAMPLED_IMAGE_FILTER_LINEAR));
            support.set(
                FormatSupport::RENDER,
                image.intersects(Flags::COLOR_ATTACHMENT | Flags::DEPTH_STENCIL_ATTACHMENT),
            );
            support.set(FormatSupport::BLEND, image.contains(Flags::COLOR_ATTACHMENT_BLEND));
        }
        support.set(FormatSupport::TEXEL_BUFFER, properties.buffer_features.contains(Flags::UNIFORM_TEXEL_BUFFER));
        support
    }

    pub fn supports_vertex_format(&self, format: VertexFormat) -> bool {
        self.formats.get(vertex_format(format)).buffer_features.contains(Flags::VERTEX_BUFFER)
    }

    /// The sample counts of two-dimensional images, as a mask in which bit value n means n.
    pub fn sample_counts(&self, format: Format) -> u32 {
        let info = self.image_info(&ImageDescription::flat(format, 1, 1));
        let limits = info.ok().flatten().and_then(|info| self.image_limits(&info).ok().flatten());
        limits.map_or(0, |limits| limits.sample_counts.as_raw())
    }

    /// Whether `Image::new` can make this, given enough memory.
    pub fn supports_image(&self, description: &ImageDescription) -> bool {
        !matches!(self.image_info(description), Ok(None))
    }

    /// How to create an image with as many uses as the device allows, if it allows the image at all.
    pub(crate) fn image_info(&self, description: &ImageDescription) -> Result<Option<vk::ImageCreateInfo<'static>>> {
        use vk::{ImageCreateFlags as Create, ImageUsageFlags as Usage};
        let ImageDescription { kind, format, width, height, depth, levels, samples } = *description;
        let support = self.format_support(format);
        if !support.contains(FormatSupport::SAMPLE) || !is_well_formed(description) {
            return Ok(None);
        }
        let (image_type, mut flags) = match kind {
            ImageKind::D1 | ImageKind::D1Array => (vk::ImageType::TYPE_1D, Create::empty()),
            ImageKind::D2 | ImageKind::D2Array => (vk::ImageType::TYPE_2D, Create::empty()),
            ImageKind::Cube | ImageKind::CubeArray => (vk::ImageType::TYPE_2D, Create::CUBE_COMPATIBLE),
            ImageKind::D3 => (vk::ImageType::TYPE_3D, Create::empty()),
        };
        if format.is_srgb() {
            flags |= Create::MUTABLE_FORMAT;
        }
        let sampled = vk::ImageCreateInfo::default()
            .flags(flags)
            .image_type(image_type)
            .format(image_format(format))
            .extent(vk::Extent3D { width, height, depth: if kind == ImageKind::D3 { depth } else { 1 } })
            .mip_levels(levels)
            .array_layers(description.layers())
            .samples(vk::SampleCountFlags::from_raw(samples))
            .usage(Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
        let attachment = if format.is_color() { Usage::COLOR_ATTACHMENT } else { Usage::DEPTH_STENCIL_ATTACHMENT };
        let slices = if kind == ImageKind::D3 { Create::TYPE_2D_ARRAY_COMPATIBLE } else { Create::empty() };
        let rendered = sampled.usage(sampled.usage | attachment).flags(flags | slices);
        let fits_framebuffer = width.max(height) <= self.limits.framebuffer_size;
        let rendered = (support.contains(FormatSupport::RENDER) && fits_framebuffer).then_some(rendered);
        let bytes = format.size_in_bytes([width, height, depth]).map_or(u64::MAX, |bytes| bytes as u64);
        for info in rendered.into_iter().chain([sampled]) {
            let fits = self.image_limits(&info)?.is_some_and(|limits| {
                width <= limits.max_extent.width
                    && height <= limits.max_extent.height
                    && info.extent.depth <= limits.max_extent.depth
                    && levels <= limits.max_mip_levels
                    && info.array_layers <= limits.max_array_layers
                    && limits.sample_counts.contains(info.samples)
                    && bytes.saturating_mul(samples.into()) <= limits.max_resource_size
            });
            if fits {
                return Ok(Some(info));
            }
        }
        Ok(None)
    }

    /// `None` if the device has no such images.
    fn image_limits(&self, info: &vk::ImageCreateInfo) -> Result<Option<vk::ImageFormatProperties>> {
        let vk::ImageCreateInfo { format, image_type, tiling, usage, flags, .. } = *info;
        let (instance, adapter) = (&self.instance.raw, self.adapter.handle);
        // SAFETY: the handle comes from this instance.
        match self.attempt(|| unsafe {
            instance.get_physical_device_image_format_properties(adapter, format, image_type, tiling, usage, flags)
        }) {
            Err(Error::OutOfMemory) => Err(Error::OutOfMemory),
            limits => Ok(limits.ok()),
        }
    }
}

fn is_well_formed(description: &ImageDescription) -> bool {
    let ImageDescription { kind, width, height, depth, levels, samples, .. } = *description;
    let shape = match kind {
        ImageKind::D1 => height == 1 && depth == 1,
        ImageKind::D1Array => height == 1,
        ImageKind::D2 => depth == 1,
        ImageKind::Cube => width == height && depth == 6,
        ImageKind::CubeArray => width == height && depth.is_multiple_of(6),
        ImageKind::D2Array | ImageKind::D3 => true,
    };
    let longest = width.max(height).max(if kind == ImageKind::D3 { depth } else { 1 });
    shape
        && width.min(height).min(depth) > 0
        && (1..=longest.ilog2() + 1).contains(&levels)
        && samples.is_power_of_two()
        && (samples == 1 || levels == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vertex_formats_have_their_vulkan_names() {
        use {VertexConversion::*, VertexType::*};
        let cases = [
            (U8, 4, Normalized, true, vk::Format::B8G8R8A8_UNORM),
            (I8, 3, Scaled, false, vk::Format::R8G8B8_SSCALED),
            (U16, 2, Integer, false, vk::Format::R16G16_UINT),
            (F16, 4, Normalized, false, vk::Format::R16G16B16A16_SFLOAT),
            (I32, 1, Integer, false, vk::Format::R32_SINT),
            (F32, 3, Scaled, false, vk::Format::R32G32B32_SFLOAT),
            (I2_10_10_10, 4, Normalized, false, vk::Format::A2B10G10R10_SNORM_PACK32),
            (I32, 2, Normalized, false, vk::Format::UNDEFINED),
            (F32, 0, Scaled, false, vk::Format::UNDEFINED),
        ];
        for (component, count, conversion, bgra, expected) in cases {
            assert_eq!(vertex_format(VertexFormat { component, count, conversion, bgra }), expected);
        }
    }

    #[test]
    fn the_table_covers_every_format() {
        assert!(Format::ALL.iter().all(|format| format.vulkan_number() < FORMAT_COUNT));
    }
}
