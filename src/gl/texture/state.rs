//! The rows of the state table for textures and samplers.

use super::TextureTarget::{self, *};
use crate::enums::*;
use crate::state::{Variable, switch};
use crate::{Context, Dirty, Enum, Feature};

const fn binding<const TARGET: usize>(name: Enum) -> Variable {
    let read = |context: &Context| context.current_texture(TextureTarget::ALL[TARGET]).name.into();
    Variable::computed(name, read).needs(TextureTarget::ALL[TARGET].feature())
}

const fn max_size<const TARGET: usize>(name: Enum) -> Variable {
    let read = |context: &Context| context.max_texture_size(TextureTarget::ALL[TARGET]).into();
    Variable::computed(name, read).needs(TextureTarget::ALL[TARGET].feature())
}

pub(crate) static STATE: &[Variable] = &[
    Variable::unnamed(Context::save_textures).group(TEXTURE_BIT, Dirty::TEXTURES),
    Variable::computed(ACTIVE_TEXTURE, |context| (TEXTURE0 + context.textures.active as Enum).into()),
    binding::<{ D1 as usize }>(TEXTURE_BINDING_1D),
    binding::<{ D2 as usize }>(TEXTURE_BINDING_2D),
    binding::<{ D3 as usize }>(TEXTURE_BINDING_3D),
    binding::<{ Cube as usize }>(TEXTURE_BINDING_CUBE_MAP),
    binding::<{ Rectangle as usize }>(TEXTURE_BINDING_RECTANGLE),
    binding::<{ D1Array as usize }>(TEXTURE_BINDING_1D_ARRAY).desktop(),
    binding::<{ D2Array as usize }>(TEXTURE_BINDING_2D_ARRAY),
    binding::<{ CubeArray as usize }>(TEXTURE_BINDING_CUBE_MAP_ARRAY),
    binding::<{ Buffer as usize }>(TEXTURE_BINDING_BUFFER),
    binding::<{ D2Multisample as usize }>(TEXTURE_BINDING_2D_MULTISAMPLE),
    binding::<{ D2MultisampleArray as usize }>(TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY),
    Variable::computed(SAMPLER_BINDING, |context| {
        context.textures.active_unit().sampler.as_ref().map_or(0, |sampler| sampler.name).into()
    })
    .needs(Feature::SamplerObjects),
    switch!(TEXTURE_CUBE_MAP_SEAMLESS, textures.seamless_cube_map)
        .group(0, Dirty::TEXTURES)
        .unsaved()
        .needs(Feature::SeamlessSwitch),
    Variable::computed(TEXTURE_BUFFER_DATA_STORE_BINDING, |context| context.texture_buffer_state().0.into())
        .needs(Feature::TextureBuffers),
    Variable::computed(TEXTURE_BUFFER_FORMAT_ARB, |context| context.texture_buffer_state().1.into())
        .needs(Feature::TextureBuffers),
    max_size::<{ D2 as usize }>(MAX_TEXTURE_SIZE),
    max_size::<{ D3 as usize }>(MAX_3D_TEXTURE_SIZE),
    max_size::<{ Cube as usize }>(MAX_CUBE_MAP_TEXTURE_SIZE),
    max_size::<{ Rectangle as usize }>(MAX_RECTANGLE_TEXTURE_SIZE),
    Variable::computed(MAX_ARRAY_TEXTURE_LAYERS, |context| context.device.limits().image_layers.into())
        .needs(Feature::ArrayTextures),
    Variable::computed(MAX_TEXTURE_BUFFER_SIZE, |context| context.max_buffer_texels().into())
        .needs(Feature::TextureBuffers),
    Variable::computed(MIN_PROGRAM_TEXTURE_GATHER_OFFSET, |context| context.device.limits().gather_offset[0].into())
        .needs(Feature::TextureGather),
    Variable::computed(MAX_PROGRAM_TEXTURE_GATHER_OFFSET, |context| context.device.limits().gather_offset[1].into())
        .needs(Feature::TextureGather),
    Variable::computed(MAX_PROGRAM_TEXTURE_GATHER_COMPONENTS_ARB, |_| 4.into()).needs(Feature::TextureGather),
    Variable::computed(MAX_TEXTURE_LOD_BIAS, |context| context.device.limits().lod_bias.into())
        .needs(Feature::TextureLod),
    Variable::computed(MAX_TEXTURE_MAX_ANISOTROPY_EXT, |context| context.device.limits().anisotropy.into())
        .needs(Feature::Anisotropy),
    Variable::computed(NUM_COMPRESSED_TEXTURE_FORMATS, |context| context.listed_compressed_formats().len().into()),
    Variable::computed(COMPRESSED_TEXTURE_FORMATS, |context| context.listed_compressed_formats()[..].into()),
];
