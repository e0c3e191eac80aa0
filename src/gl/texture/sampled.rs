//! What a draw binds for a texture unit: a view, a sampler, and what the shader must add.
//!
//! The result is kept in the texture, so binding a texture again costs one lock and one comparison.

use tachylite_format::Component::{self, One, Zero};
use tachylite_format::{Kind, Swizzle};
use tachylite_glsl::{Sampler as SamplerType, Scalar};
use tachylite_shader::{ShadowComponent, ShadowSwizzle, TextureKey};
use tachylite_vulkan::{BufferView, Filter, ImageKind, ImageView, Sampler, SamplerDescription, ViewDescription, Wrap};

use super::border::Border;
use super::egl_image::Sharing;
use super::object::{Contents, Shape, Slot};
use super::sampler::SamplerState;
use super::storage::describe;
use super::{BaseFormat, ImageFormat, Texture, TextureTarget};
use crate::enums::*;
use crate::pipeline::device_comparison;
use crate::{Context, Result};

/// How many ways of sampling one texture are remembered.
const REMEMBERED: usize = 4;
/// Levels of detail are rounded to the precision of devices, which bounds the samplers that an animated one makes.
const LOD_STEPS: f32 = 256.0;

#[derive(Clone, Debug)]
pub(crate) enum TextureResource {
    Image(ImageView, Sampler),
    Buffer(BufferView),
}

#[derive(Clone, Debug)]
pub(crate) struct ResolvedTexture {
    pub resource: TextureResource,
    pub key: TextureKey,
    /// The colour for the axes of `key.border`, as the view would show it.
    pub border_color: [f32; 4],
}

impl ResolvedTexture {
    /// One that needs no help from the shader.
    pub fn plain(view: ImageView, sampler: Sampler) -> Self {
        TextureResource::Image(view, sampler).into()
    }
}

impl From<TextureResource> for ResolvedTexture {
    fn from(resource: TextureResource) -> Self {
        Self { resource, key: TextureKey::default(), border_color: [0.0; 4] }
    }
}

/// What the fixed fragment stage needs to know of a complete texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FixedTexture {
    /// For a depth texture, its depth texture mode.
    pub base: BaseFormat,
    pub shadow: bool,
}

/// All that a [`ResolvedTexture`] depends on, beside the texture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Request {
    sampler_type: SamplerType,
    /// With the unit's bias added.
    state: SamplerState,
    seamless: bool,
    api: crate::Api,
}

/// Whether a shader's sampler type can read a format: both are integers, or neither is.
pub(super) fn can_read(sampler_type: SamplerType, format: &ImageFormat) -> bool {
    (sampler_type.scalar != Scalar::Float) == format.is_integer()
}

/// The key for a format that a sampler type can read. GL leaves the wrong signedness undefined; drivers pass the bits.
pub(super) fn type_key(sampler_type: SamplerType, format: &ImageFormat) -> TextureKey {
    let other_signedness = (sampler_type.scalar == Scalar::Int) != (format.kind() == Kind::Sint);
    TextureKey { other_signedness, ..TextureKey::default() }
}

impl Context {
    fn unit_sampler(&self, unit: usize, contents: &Contents) -> SamplerState {
        let Some(unit) = self.textures.units.get(unit) else { return contents.parameters.sampler };
        let state = unit.sampler.as_ref().map_or(contents.parameters.sampler, |sampler| *sampler.state.lock());
        SamplerState { lod_bias: state.lod_bias + unit.lod_bias, ..state }
    }

    /// `None` if the unit's texture is incomplete.
    pub(crate) fn fixed_texture(&self, unit: usize, target: TextureTarget) -> Option<FixedTexture> {
        let contents = &mut *self.textures.bound(unit, target).lock();
        let state = self.unit_sampler(unit, contents);
        let ImageFormat { base, internal, .. } = self.complete_base(contents, &state)?.format;
        Some(match base.has_depth() {
            true => FixedTexture { base: self.effective_depth_mode(contents, internal), shadow: state.compares() },
            false => FixedTexture { base, shadow: false },
        })
    }

    /// This may move the texture's images, so the render targets must be prepared again after it.
    pub(crate) fn resolve_texture(&mut self, unit: usize, sampler_type: SamplerType) -> Result<ResolvedTexture> {
        let texture = self.textures.bound(unit, sampler_type.into());
        if texture.target == TextureTarget::Buffer {
            return self.resolve_buffer_texture(&texture.clone(), sampler_type);
        }
        let contents = texture.lock();
        let (state, api) = (self.unit_sampler(unit, &contents), self.api());
        let seamless = self.textures.seamless_cube_map || (self.is_es() && self.has(crate::Feature::Version3));
        let request = Request { sampler_type, state, seamless, api };
        if let Some((_, sampled)) = contents.sampled.iter().find(|(known, _)| *known == request) {
            return Ok(sampled.clone());
        }
        drop(contents);
        self.resolve_and_remember(&texture.clone(), request)
    }

    #[cold]
    fn resolve_and_remember(&mut self, texture: &Texture, request: Request) -> Result<ResolvedTexture> {
        let contents = &mut *texture.lock();
        let sampled = match self.complete_base(contents, &request.state) {
            Some(base) if can_read(request.sampler_type, &base.format) => {
                self.resolve_complete(contents, &base, &request)?
            }
            _ => self.fallback(request.sampler_type)?,
        };
        if !matches!(contents.sharing, Sharing::Target(Some(_))) {
            contents.sampled.truncate(REMEMBERED - 1);
            contents.sampled.insert(0, (request, sampled.clone()));
        }
        Ok(sampled)
    }

    fn resolve_complete(
        &mut self,
        contents: &mut Contents,
        base: &Shape,
        request: &Request,
    ) -> Result<ResolvedTexture> {
        let completeness = contents.completeness();
        let (base_level, last_level) =
            (completeness.base_level, completeness.last_level.unwrap_or(completeness.base_level));
        let home = match self.shared_image_to_sample(contents)? {
            Some(home) => home,
            None => self.gather(contents, base_level..=last_level, base)?.home(Slot { level: base_level, face: 0 }),
        };

        let (format, state, shadow) = (&base.format, &request.state, request.sampler_type.shadow);
        let compares = shadow && format.base.has_depth() && state.compares();
        let mut key = TextureKey { skip_compare: shadow && !compares, ..type_key(request.sampler_type, format) };
        let mut swizzle = self.texel_swizzle(contents, format).then(contents.parameters.swizzle);
        if shadow {
            key.clamp_reference = format.kind() != format.storage.kind();
            key.shadow_swizzle = ShadowSwizzle(std::mem::take(&mut swizzle).0.map(shadow_component));
        }
        let swizzle = format.without_defaults(swizzle);
        let view = home.image.view(&ViewDescription {
            format: if state.srgb_decode == DECODE_EXT { format.storage } else { format.storage.to_linear() },
            swizzle,
            kind: contents.target.image_kind(),
            first_level: home.level,
            levels: last_level - base_level + 1,
            first_layer: home.layer,
            layers: describe(contents.target, base, 1).layers(),
            ..home.image.whole_view()
        })?;

        let mut description = self.filtering(request);
        description.integer_border = format.is_integer();
        description.compare = compares.then(|| device_comparison(state.compare_function));
        let border = if base.border == 0 { Some(state.border) } else { contents.plain_border(completeness.base_level) };
        (description.wrap, key.clamp) = wrapping(contents.target, border.is_some(), state);
        let border_color =
            self.apply_border(&mut description, &mut key, Border::new(border.unwrap_or_default(), format), swizzle);
        let resource = TextureResource::Image(view, Sampler::new(&self.device, &description)?);
        Ok(ResolvedTexture { resource, key, border_color })
    }

    /// From the storage to the texel, before the texture's own swizzle.
    fn texel_swizzle(&self, contents: &Contents, format: &ImageFormat) -> Swizzle {
        if !format.base.has_depth() {
            return format.base.sample_swizzle();
        }
        Swizzle([Component::Red; 4]).then(self.effective_depth_mode(contents, format.internal).sample_swizzle())
    }

    fn filtering(&self, Request { state, sampler_type, seamless, .. }: &Request) -> SamplerDescription {
        if sampler_type.multisampled {
            return SamplerDescription::default();
        }
        let filters = state.filters();
        let rounded = |lod: f32, limit: f32| {
            if lod.is_nan() { 0.0 } else { (lod.clamp(-limit, limit) * LOD_STEPS).round() / LOD_STEPS }
        };
        let [min_lod, max_lod] = [state.min_lod, state.max_lod].map(|lod| rounded(lod, 1000.0));
        SamplerDescription {
            mag_filter: filters.mag,
            min_filter: filters.min,
            mipmap_filter: filters.mipmap,
            lod_bias: rounded(state.lod_bias, self.device.limits().lod_bias),
            min_lod: min_lod.min(max_lod),
            max_lod: min_lod.max(max_lod),
            // Some devices blur texels that are meant to stay sharp.
            max_anisotropy: if state.is_nearest() { 1.0 } else { state.max_anisotropy },
            non_seamless_cube: !seamless && is_cube((*sampler_type).into()),
            ..SamplerDescription::default()
        }
    }

    /// Gives the border to the sampler if the device can, or else to the shader, whose colour is returned.
    fn apply_border(
        &self,
        sampler: &mut SamplerDescription,
        key: &mut TextureKey,
        border: Border,
        swizzle: Swizzle,
    ) -> [f32; 4] {
        if !sampler.wrap.contains(&Wrap::ClampToBorder) {
            return [0.0; 4];
        }
        // The shader blends only floats, so integers get the device's nearest colour.
        let nearest = sampler.integer_border.then_some(border.stored);
        if let Some(color) = border.for_sampler(swizzle, self.device.features()).or(nearest) {
            sampler.border = color;
            return [0.0; 4];
        }
        for (axis, wrap) in sampler.wrap.iter_mut().enumerate().filter(|(_, wrap)| **wrap == Wrap::ClampToBorder) {
            *wrap = Wrap::ClampToEdge;
            key.border |= 1 << axis;
        }
        key.border_is_filtered = sampler.mag_filter == Filter::Linear;
        border.swizzled(swizzle).map(f32::from_bits)
    }
}

fn is_cube(target: TextureTarget) -> bool {
    matches!(target.image_kind(), ImageKind::Cube | ImageKind::CubeArray)
}

/// The sampler's modes, and the axes on which the shader clamps.
fn wrapping(target: TextureTarget, has_border_color: bool, state: &SamplerState) -> ([Wrap; 3], u8) {
    let filters = state.filters();
    // GL_CLAMP reaches the border only by blending with it.
    let blends_border = (filters.min, filters.mag) == (Filter::Linear, Filter::Linear) && has_border_color;
    let (mut wraps, mut clamp) = ([Wrap::ClampToEdge; 3], 0);
    let axes = if target.is_multisample() { 0 } else { target.spatial_axes() };
    for (axis, wrap) in wraps.iter_mut().enumerate().take(axes) {
        *wrap = match state.wrap[axis] {
            REPEAT => Wrap::Repeat,
            MIRRORED_REPEAT => Wrap::MirroredRepeat,
            MIRROR_CLAMP_TO_EDGE => Wrap::MirrorClampToEdge,
            CLAMP_TO_BORDER if !is_cube(target) && has_border_color => Wrap::ClampToBorder,
            CLAMP if !is_cube(target) && blends_border => {
                clamp |= 1 << axis;
                Wrap::ClampToBorder
            }
            _ => Wrap::ClampToEdge,
        };
    }
    (wraps, clamp)
}

fn shadow_component(component: Component) -> ShadowComponent {
    match component {
        Zero => ShadowComponent::Zero,
        One => ShadowComponent::One,
        _ => ShadowComponent::Result,
    }
}
