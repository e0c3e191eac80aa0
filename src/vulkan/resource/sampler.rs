//! Samplers, shared by value because a device may allow only 4,000.

use std::sync::{Arc, OnceLock};

use ash::vk;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Mark, unique_id};
use crate::device::Owned;
use crate::{Compare, Device, Features, Filter, Result, SamplerDescription, Wrap};

/// When the cache has this many samplers, those that nobody holds are destroyed.
const CACHE_LIMIT: usize = 1024;

#[derive(Clone)]
pub struct Sampler(pub(crate) Arc<SamplerInner>);
compare_by_identity!(Sampler);

pub(crate) struct SamplerInner {
    pub handle: Owned<vk::Sampler>,
    pub id: u64,
    pub mark: Mark,
    description: SamplerDescription,
    unfiltered: OnceLock<Sampler>,
}

#[derive(Default)]
pub(crate) struct SamplerCache(Mutex<FxHashMap<Key, Sampler>>);

#[derive(PartialEq, Eq, Hash)]
struct Key {
    filters: (Filter, Filter, Option<Filter>),
    wrap: [Wrap; 3],
    numbers: [u32; 4],
    compare: Option<Compare>,
    border: [u32; 4],
    flags: [bool; 2],
}

impl Key {
    fn new(sampler: &SamplerDescription) -> Self {
        Self {
            filters: (sampler.mag_filter, sampler.min_filter, sampler.mipmap_filter),
            wrap: sampler.wrap,
            numbers: [sampler.lod_bias, sampler.min_lod, sampler.max_lod, sampler.max_anisotropy].map(f32::to_bits),
            compare: sampler.compare,
            border: sampler.border,
            flags: [sampler.integer_border, sampler.non_seamless_cube],
        }
    }
}

impl Sampler {
    /// Finds or makes the sampler. This takes a lock, so keep the result.
    pub fn new(device: &Arc<Device>, description: &SamplerDescription) -> Result<Self> {
        let description = normalize(device, *description);
        let key = Key::new(&description);
        let mut cache = device.samplers.0.lock();
        if let Some(sampler) = cache.get(&key) {
            return Ok(sampler.clone());
        }
        let custom_borders =
            |cache: &FxHashMap<Key, Self>| cache.values().filter(|it| has_custom_border(&it.0.description)).count();
        let has_room = |cache: &_| custom_borders(cache) < device.traits.custom_border_samplers as usize;
        let wants_custom = has_custom_border(&description) && device.has(Features::CUSTOM_BORDER_COLOR);
        if cache.len() >= CACHE_LIMIT || (wants_custom && !has_room(&cache)) {
            cache.retain(|_, sampler| Arc::strong_count(&sampler.0) > 1);
        }
        if cache.len() >= device.adapter.properties.limits.max_sampler_allocation_count as usize {
            return Err(crate::Error::OutOfMemory);
        }
        let handle = create(device, &description, wants_custom && has_room(&cache))?;
        let inner =
            SamplerInner { handle, id: unique_id(), mark: Mark::default(), description, unfiltered: OnceLock::new() };
        Ok(cache.entry(key).or_insert(Self(Arc::new(inner))).clone())
    }

    /// The sampler to use on a format that cannot be filtered. Depth comparisons can be filtered regardless.
    pub(crate) fn unfiltered(&self, device: &Arc<Device>) -> Result<&Self> {
        let description = &self.0.description;
        let nearest = SamplerDescription {
            mag_filter: Filter::Nearest,
            min_filter: Filter::Nearest,
            mipmap_filter: description.mipmap_filter.map(|_| Filter::Nearest),
            max_anisotropy: 1.0,
            ..*description
        };
        if description.compare.is_some() || nearest == *description {
            return Ok(self);
        }
        if let Some(sampler) = self.0.unfiltered.get() {
            return Ok(sampler);
        }
        let sampler = Self::new(device, &nearest)?;
        Ok(self.0.unfiltered.get_or_init(|| sampler))
    }
}

/// Brings a description within what the device has, and resets what has no effect.
fn normalize(device: &Device, mut sampler: SamplerDescription) -> SamplerDescription {
    let limits = device.limits();
    let clamp = |value: f32, low: f32, high: f32| if value.is_nan() { low } else { value.clamp(low, high) };
    sampler.lod_bias = clamp(sampler.lod_bias, -limits.lod_bias, limits.lod_bias);
    sampler.max_anisotropy = clamp(sampler.max_anisotropy, 1.0, limits.anisotropy);
    // A quarter keeps to the first level, and still tells minification from magnification.
    let highest = if sampler.mipmap_filter.is_some() { vk::LOD_CLAMP_NONE } else { 0.25 };
    sampler.min_lod = clamp(sampler.min_lod, 0.0, highest);
    sampler.max_lod = clamp(sampler.max_lod, sampler.min_lod, highest);
    if !device.has(Features::MIRROR_CLAMP) {
        sampler.wrap =
            sampler.wrap.map(|wrap| if wrap == Wrap::MirrorClampToEdge { Wrap::MirroredRepeat } else { wrap });
    }
    if !sampler.wrap.contains(&Wrap::ClampToBorder) {
        (sampler.border, sampler.integer_border) = ([0; 4], false);
    }
    sampler.non_seamless_cube &= device.has(Features::NON_SEAMLESS_CUBE);
    sampler
}

fn border_values(sampler: &SamplerDescription) -> [f32; 4] {
    sampler.border.map(|bits| if sampler.integer_border { bits as f32 } else { f32::from_bits(bits) })
}

/// Opaque black counts as custom because, unlike Vulkan's other two colours, it is undefined under a swizzle.
fn has_custom_border(sampler: &SamplerDescription) -> bool {
    ![[0.0; 4], [1.0; 4]].contains(&border_values(sampler))
}

fn border_color(sampler: &SamplerDescription, is_custom: bool) -> vk::BorderColor {
    use vk::BorderColor as Border;
    let color = border_values(sampler);
    let [for_floats, for_integers] = if is_custom {
        [Border::FLOAT_CUSTOM_EXT, Border::INT_CUSTOM_EXT]
    } else if color[0] + color[1] + color[2] >= 1.5 {
        [Border::FLOAT_OPAQUE_WHITE, Border::INT_OPAQUE_WHITE]
    } else if color[3] >= 0.5 {
        [Border::FLOAT_OPAQUE_BLACK, Border::INT_OPAQUE_BLACK]
    } else {
        [Border::FLOAT_TRANSPARENT_BLACK, Border::INT_TRANSPARENT_BLACK]
    };
    if sampler.integer_border { for_integers } else { for_floats }
}

fn create(device: &Arc<Device>, sampler: &SamplerDescription, custom_border: bool) -> Result<Owned<vk::Sampler>> {
    let [u, v, w] = sampler.wrap.map(|wrap| vk::SamplerAddressMode::from_raw(wrap as i32));
    let mut info = vk::SamplerCreateInfo::default()
        .mag_filter(vk::Filter::from_raw(sampler.mag_filter as i32))
        .min_filter(vk::Filter::from_raw(sampler.min_filter as i32))
        .mipmap_mode(vk::SamplerMipmapMode::from_raw(sampler.mipmap_filter.unwrap_or_default() as i32))
        .address_mode_u(u)
        .address_mode_v(v)
        .address_mode_w(w)
        .mip_lod_bias(sampler.lod_bias)
        .min_lod(sampler.min_lod)
        .max_lod(sampler.max_lod)
        .anisotropy_enable(sampler.max_anisotropy > 1.0)
        .max_anisotropy(sampler.max_anisotropy)
        .compare_enable(sampler.compare.is_some())
        .compare_op(vk::CompareOp::from_raw(sampler.compare.unwrap_or(Compare::Never) as i32))
        .border_color(border_color(sampler, custom_border));
    if sampler.non_seamless_cube {
        info.flags |= vk::SamplerCreateFlags::NON_SEAMLESS_CUBE_MAP_EXT;
    }
    let mut custom = vk::SamplerCustomBorderColorCreateInfoEXT::default()
        .custom_border_color(vk::ClearColorValue { uint32: sampler.border });
    if custom_border {
        info = info.push_next(&mut custom);
    }
    // SAFETY: the description was normalized for this device.
    unsafe { Owned::new(device, &info) }
}
