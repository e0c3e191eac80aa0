//! The table of features: the versions that include each, the extensions that offer it, and what it needs of Vulkan.

use tachylite_vulkan::{Features as Vulkan, Limits};

use super::minimums::{self, Minimum};
use super::{Api, Version};

/// An extension's name, and the year by which it is sorted and cut.
pub(super) type Extension = (&'static str, u16);

pub(super) struct Definition {
    gl: Option<Version>,
    es: Option<Version>,
    gl_extensions: &'static [Extension],
    es_extensions: &'static [Extension],
    /// The oldest versions of GL and ES in which the extensions make sense.
    extensions_from: [Version; 2],
    is_legacy: bool,
    pub needs: Vulkan,
    pub minimums: &'static [Minimum],
}

/// A feature that no version includes.
const OPTIONAL: Definition = Definition {
    gl: None,
    es: None,
    gl_extensions: &[],
    es_extensions: &[],
    extensions_from: [Version::new(1, 0); 2],
    is_legacy: false,
    needs: Vulkan::empty(),
    minimums: &[],
};

const fn gl(major: u8, minor: u8) -> Definition {
    Definition { gl: Some(Version::new(major, minor)), ..OPTIONAL }
}

impl Definition {
    const fn es(self, major: u8, minor: u8) -> Self {
        Self { es: Some(Version::new(major, minor)), ..self }
    }

    const fn named(self, gl_extensions: &'static [Extension]) -> Self {
        Self { gl_extensions, ..self }
    }

    const fn named_in_es(self, es_extensions: &'static [Extension]) -> Self {
        Self { es_extensions, ..self }
    }

    /// For extensions that build on GL 3.0 or ES 3.0.
    const fn on_version_3(self) -> Self {
        Self { extensions_from: [Version::new(3, 0); 2], ..self }
    }

    /// Absent from the core profile.
    const fn legacy(self) -> Self {
        Self { is_legacy: true, ..self }
    }

    const fn needs(self, needs: Vulkan) -> Self {
        Self { needs, ..self }
    }

    const fn at_least(self, minimums: &'static [Minimum]) -> Self {
        Self { minimums, ..self }
    }

    pub fn runs_on(&self, features: Vulkan, limits: &Limits) -> bool {
        features.contains(self.needs) && self.minimums.iter().all(|minimum| minimum.is_met_by(limits))
    }

    pub fn is_part_of(&self, api: Api, version: Version) -> bool {
        let since = match api {
            Api::Core if self.is_legacy => None,
            Api::Compatibility | Api::Core => self.gl,
            Api::Es => self.es,
        };
        since.is_some_and(|since| since <= version)
    }

    pub fn extensions(&self, api: Api, version: Version) -> &'static [Extension] {
        let [gl_from, es_from] = self.extensions_from;
        match api {
            Api::Core if self.is_legacy => &[],
            Api::Compatibility | Api::Core if version >= gl_from => self.gl_extensions,
            Api::Es if version >= es_from => self.es_extensions,
            _ => &[],
        }
    }
}

/// Keeps each variant of `Feature` beside its row of `DEFINITIONS`.
macro_rules! features {
    ($($(#[$documentation:meta])* $feature:ident: $definition:expr,)*) => {
        /// Something that a context has or lacks as a whole.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[expect(dead_code, reason = "nothing asks about a feature that only brings commands or GLSL")]
        pub enum Feature {
            $($(#[$documentation])* $feature,)*
        }

        pub(super) const DEFINITIONS: &[Definition] = &[$($definition,)*];
    };
}

features! {
    /// What every context has.
    Common: gl(1, 0).es(2, 0)
        .named(&[
            ("GL_EXT_blend_color", 1995), ("GL_EXT_blend_subtract", 1995), ("GL_EXT_copy_texture", 1995),
            ("GL_EXT_subtexture", 1995), ("GL_EXT_texture", 1996),
            ("GL_EXT_texture_edge_clamp", 1997), ("GL_SGIS_texture_edge_clamp", 1997),
            ("GL_IBM_texture_mirrored_repeat", 1998), ("GL_ARB_texture_cube_map", 1999),
            ("GL_EXT_blend_func_separate", 1999), ("GL_INGR_blend_func_separate", 1999), ("GL_NV_blend_square", 1999),
            ("GL_ARB_texture_compression", 2000), ("GL_ARB_texture_mirrored_repeat", 2001),
            ("GL_EXT_texture_cube_map", 2001), ("GL_EXT_stencil_wrap", 2002), ("GL_ARB_fragment_shader", 2002),
            ("GL_ARB_vertex_shader", 2002), ("GL_ARB_shader_objects", 2002), ("GL_ARB_shading_language_100", 2003),
            ("GL_ARB_vertex_buffer_object", 2003), ("GL_EXT_blend_equation_separate", 2003),
        ]),
    /// What desktop GL 2.1 has, ES lacks, and the core profile keeps.
    Desktop: gl(1, 0)
        .named(&[
            ("GL_ARB_multisample", 1994), ("GL_EXT_packed_pixels", 1997),
            ("GL_ARB_point_parameters", 1997), ("GL_EXT_point_parameters", 1997), ("GL_EXT_texture_lod_bias", 1999),
            ("GL_ARB_point_sprite", 2003),
        ]),
    /// What the core profile removed.
    Legacy: gl(1, 0).legacy()
        .named(&[
            ("GL_EXT_abgr", 1995), ("GL_EXT_vertex_array", 1995), ("GL_EXT_compiled_vertex_array", 1996),
            ("GL_IBM_rasterpos_clip", 1996), ("GL_EXT_rescale_normal", 1997), ("GL_EXT_separate_specular_color", 1997),
            ("GL_SGIS_generate_mipmap", 1997), ("GL_ARB_multitexture", 1998), ("GL_ARB_texture_env_add", 1999),
            ("GL_ARB_transpose_matrix", 1999), ("GL_EXT_fog_coord", 1999), ("GL_EXT_secondary_color", 1999),
            ("GL_EXT_texture_env_add", 1999), ("GL_NV_texgen_reflection", 1999), ("GL_EXT_texture_env_combine", 2000),
            ("GL_EXT_texture_env_dot3", 2000), ("GL_ARB_texture_env_combine", 2001),
            ("GL_ARB_texture_env_crossbar", 2001), ("GL_ARB_texture_env_dot3", 2001), ("GL_ARB_window_pos", 2001),
            ("GL_EXT_texture_object", 1995), ("GL_NV_fog_distance", 2001), ("GL_ATI_texture_env_combine3", 2002),
        ]),
    /// What the core profile removed and ES keeps.
    OutsideCore: gl(1, 0).es(2, 0).legacy(),
    /// What only ES has.
    Es: OPTIONAL.es(2, 0),
    /// What ES 3.0 and desktop GL 3.0 both added to older commands.
    Version3: gl(3, 0).es(3, 0),
    Desktop3: gl(3, 0).at_least(minimums::DESKTOP_3),
    LargeImages: gl(4, 1).at_least(minimums::DESKTOP_4_1),
    Profiles: gl(3, 2),
    CompatibilityProfile: OPTIONAL.legacy().on_version_3().named(&[("GL_ARB_compatibility", 2009)]),
    Es2Compatibility: gl(4, 1).es(2, 0).named(&[("GL_OES_read_format", 2003), ("GL_ARB_ES2_compatibility", 2009)]),
    Es3Compatibility: gl(4, 3).es(3, 0).on_version_3().named(&[("GL_ARB_ES3_compatibility", 2012)]),
    Robustness: gl(4, 5).es(3, 2)
        .named(&[("GL_ARB_robustness", 2010)])
        .named_in_es(&[("GL_EXT_robustness", 2011)]),
    Debug: gl(4, 3).es(3, 2)
        .named(&[("GL_ARB_debug_output", 2009), ("GL_KHR_debug", 2012)])
        .named_in_es(&[("GL_KHR_debug", 2012)]),

    // Rasterization and per-fragment operations.
    BlendMinMax: gl(1, 4).es(3, 0).named(&[("GL_EXT_blend_minmax", 1995)]).named_in_es(&[("GL_EXT_blend_minmax", 1995)]),
    TwoSidedStencil: OPTIONAL.legacy().named(&[("GL_EXT_stencil_two_side", 2001)]),
    IndexedBlendEnable: gl(3, 0).es(3, 2).needs(Vulkan::INDEPENDENT_BLEND).named(&[("GL_EXT_draw_buffers2", 2006)]),
    IndexedBlendFunctions: gl(4, 0).es(3, 2).needs(Vulkan::INDEPENDENT_BLEND).on_version_3()
        .named(&[("GL_ARB_draw_buffers_blend", 2009)]),
    SampleShading: gl(4, 0).es(3, 2).needs(Vulkan::SAMPLE_SHADING).on_version_3()
        .named(&[("GL_ARB_sample_shading", 2009)]),
    ViewportArrays: gl(4, 1).needs(Vulkan::MULTI_VIEWPORT.union(Vulkan::GEOMETRY_SHADER)).on_version_3()
        .named(&[("GL_ARB_viewport_array", 2010)]),
    ColorClampControl: gl(3, 0).on_version_3().named(&[("GL_ARB_color_buffer_float", 2004)]),
    LegacyColorClamp: gl(3, 0).legacy(),
    FramebufferSrgb: gl(3, 0).named(&[("GL_ARB_framebuffer_sRGB", 2006), ("GL_EXT_framebuffer_sRGB", 2006)]),
    DepthClamp: gl(3, 2).needs(Vulkan::DEPTH_CLAMP).named(&[("GL_NV_depth_clamp", 2001), ("GL_ARB_depth_clamp", 2003)]),
    ProvokingVertex: gl(3, 2).named(&[("GL_ARB_provoking_vertex", 2009), ("GL_EXT_provoking_vertex", 2009)]),
    DualSourceBlend: gl(3, 3).needs(Vulkan::DUAL_SOURCE_BLEND).on_version_3()
        .named(&[("GL_ARB_blend_func_extended", 2009)]).named_in_es(&[("GL_EXT_blend_func_extended", 2015)]),
    ClipControl: gl(4, 5).named(&[("GL_ARB_clip_control", 2014)]),

    // Shaders.
    AssemblyPrograms: OPTIONAL.legacy().named(&[
        ("GL_ARB_vertex_program", 2002), ("GL_ARB_fragment_program", 2002), ("GL_ARB_fragment_program_shadow", 2003),
        ("GL_EXT_gpu_program_parameters", 2006),
    ]),
    ClipDistances: gl(1, 0).named_in_es(&[("GL_APPLE_clip_distance", 2013)]),
    Derivatives: gl(2, 0).es(3, 0).named_in_es(&[("GL_OES_standard_derivatives", 2005)]),
    ShaderTextureLod: gl(3, 0).es(3, 0)
        .named(&[("GL_ARB_shader_texture_lod", 2009)])
        .named_in_es(&[("GL_EXT_shader_texture_lod", 2010)]),
    FragmentCoordConventions: gl(3, 2).named(&[("GL_ARB_fragment_coord_conventions", 2009)]),
    FragmentDepth: gl(2, 0).es(3, 0).named_in_es(&[("GL_EXT_frag_depth", 2010)]),
    UniformBuffers: gl(3, 1).es(3, 0).at_least(minimums::UNIFORM_BLOCKS)
        .named(&[("GL_ARB_uniform_buffer_object", 2009)]),
    GeometryShaders: gl(3, 2).es(3, 2).needs(Vulkan::GEOMETRY_SHADER).at_least(minimums::GEOMETRY),
    Tessellation: gl(4, 0).es(3, 2).needs(Vulkan::TESSELLATION_SHADER.union(Vulkan::GEOMETRY_SHADER))
        .at_least(minimums::TESSELLATION).on_version_3().named(&[("GL_ARB_tessellation_shader", 2009)]),
    /// The limits on uniforms and varyings that ES 2.0 gives only in vectors.
    ComponentLimits: gl(2, 0).es(3, 0),
    /// The limits on each stage's inputs and outputs.
    InterfaceLimits: gl(3, 2).es(3, 0),
    ExplicitAttributeLocation: gl(3, 3).es(3, 0).named(&[("GL_ARB_explicit_attrib_location", 2009)]),
    ExplicitUniformLocation: gl(4, 3).es(3, 1).named(&[("GL_ARB_explicit_uniform_location", 2012)]),
    SeparateShaders: gl(4, 1).es(3, 1)
        .named(&[("GL_ARB_separate_shader_objects", 2010)])
        .named_in_es(&[("GL_EXT_separate_shader_objects", 2013)]),
    ProgramBinaries: gl(4, 1).es(3, 0)
        .named(&[("GL_ARB_get_program_binary", 2010)])
        .named_in_es(&[("GL_OES_get_program_binary", 2008)]),
    /// What ES 2.0's extension for binaries lacks.
    ProgramBinaryHint: gl(2, 0).es(3, 0),
    ParallelShaderCompile: OPTIONAL
        .named(&[("GL_ARB_parallel_shader_compile", 2015), ("GL_KHR_parallel_shader_compile", 2017)])
        .named_in_es(&[("GL_KHR_parallel_shader_compile", 2017)]),
    GpuShader5: gl(4, 0)
        .needs(
            Vulkan::GEOMETRY_SHADER.union(Vulkan::GEOMETRY_STREAMS).union(Vulkan::GATHER_EXTENDED)
                .union(Vulkan::SAMPLE_SHADING),
        )
        .on_version_3().named(&[("GL_ARB_gpu_shader5", 2010)]),
    Doubles: gl(4, 0).needs(Vulkan::FLOAT64).on_version_3().named(&[("GL_ARB_gpu_shader_fp64", 2010)]),
    Subroutines: gl(4, 0).on_version_3().named(&[("GL_ARB_shader_subroutine", 2010)]),
    ShaderPrecision: gl(4, 1).on_version_3().named(&[("GL_ARB_shader_precision", 2010)]),
    BitEncoding: gl(3, 3).es(3, 0).on_version_3().named(&[("GL_ARB_shader_bit_encoding", 2010)]),
    ShadingLanguagePacking: gl(4, 2).on_version_3().named(&[("GL_ARB_shading_language_packing", 2011)]),
    ShadingLanguage420Pack: gl(4, 2).on_version_3().named(&[("GL_ARB_shading_language_420pack", 2011)]),

    // Buffers and drawing.
    DrawRangeElements: gl(1, 2).es(3, 0).named(&[("GL_EXT_draw_range_elements", 1997)]),
    MultiDraw: gl(1, 4)
        .named(&[("GL_EXT_multi_draw_arrays", 1999)])
        .named_in_es(&[("GL_EXT_multi_draw_arrays", 1999)]),
    ElementIndexUint: gl(1, 1).es(3, 0).named_in_es(&[("GL_OES_element_index_uint", 2005)]),
    MapBuffer: gl(1, 5).named_in_es(&[("GL_OES_mapbuffer", 2005)]),
    PixelBuffers: gl(2, 1).es(3, 0).named(&[("GL_ARB_pixel_buffer_object", 2004), ("GL_EXT_pixel_buffer_object", 2004)]),
    MapBufferRange: gl(3, 0).es(3, 0)
        .named(&[("GL_ARB_map_buffer_range", 2008), ("GL_ARB_map_buffer_alignment", 2011)])
        .named_in_es(&[("GL_EXT_map_buffer_range", 2012)]),
    CopyBuffer: gl(3, 1).es(3, 0).named(&[("GL_ARB_copy_buffer", 2008)]),
    BufferStorage: gl(4, 4).named(&[("GL_ARB_buffer_storage", 2013)]),
    TextureBuffers: gl(3, 1).es(3, 2).on_version_3().named(&[("GL_ARB_texture_buffer_object", 2008)]),
    VertexArrayObjects: gl(3, 0).es(3, 0)
        .named(&[("GL_ARB_vertex_array_object", 2006)])
        .named_in_es(&[("GL_OES_vertex_array_object", 2010)]),
    HalfFloatVertex: gl(3, 0).es(3, 0).named(&[("GL_ARB_half_float_vertex", 2008)]),
    HalfFloatVertexOes: OPTIONAL.named_in_es(&[("GL_OES_vertex_half_float", 2005)]),
    BgraVertex: gl(3, 2).named(&[("GL_ARB_vertex_array_bgra", 2008), ("GL_EXT_vertex_array_bgra", 2008)]),
    PackedVertex: gl(3, 3).es(3, 0).named(&[("GL_ARB_vertex_type_2_10_10_10_rev", 2009)]),
    InstancedArrays: gl(3, 3).es(3, 0).named(&[("GL_ARB_instanced_arrays", 2008)]),
    DrawInstanced: gl(3, 1).es(3, 0).named(&[("GL_ARB_draw_instanced", 2008)]),
    BaseVertex: gl(3, 2).es(3, 2).named(&[("GL_ARB_draw_elements_base_vertex", 2009)]),
    BaseInstance: gl(4, 2).named(&[("GL_ARB_base_instance", 2011)]),
    DrawIndirect: gl(4, 0).es(3, 1).on_version_3().named(&[("GL_ARB_draw_indirect", 2010)]),
    DoubleAttributes: gl(4, 1).needs(Vulkan::FLOAT64).on_version_3().named(&[("GL_ARB_vertex_attrib_64bit", 2010)]),
    PrimitiveRestart: gl(3, 1),
    PrimitiveRestartNv: OPTIONAL.legacy().named(&[("GL_NV_primitive_restart", 2002)]),
    TransformFeedback: gl(3, 0).es(3, 0).needs(Vulkan::TRANSFORM_FEEDBACK).at_least(minimums::FEEDBACK)
        .named(&[("GL_EXT_transform_feedback", 2011)]),
    FeedbackObjects: gl(4, 0).es(3, 0).needs(Vulkan::TRANSFORM_FEEDBACK).at_least(minimums::FEEDBACK)
        .named(&[("GL_ARB_transform_feedback2", 2010), ("GL_ARB_transform_feedback_instanced", 2011)]),
    FeedbackStreams: gl(4, 0).needs(Vulkan::TRANSFORM_FEEDBACK).at_least(minimums::FEEDBACK)
        .named(&[("GL_ARB_transform_feedback3", 2010)]),

    // Textures.
    Bgra: gl(1, 2)
        .named(&[("GL_EXT_bgra", 1995)])
        .named_in_es(&[("GL_EXT_texture_format_BGRA8888", 2005), ("GL_EXT_read_format_bgra", 2009)]),
    /// Formats and storage modes that every ES context takes.
    EsPixels: OPTIONAL
        .named_in_es(&[
            ("GL_OES_rgb8_rgba8", 2005), ("GL_OES_depth24", 2005), ("GL_EXT_texture_type_2_10_10_10_REV", 2008),
            ("GL_EXT_unpack_subimage", 2011), ("GL_NV_pack_subimage", 2012), ("GL_OES_required_internalformat", 2012),
            ("GL_EXT_color_buffer_half_float", 2017),
        ]),
    EsFloatTargets: OPTIONAL.on_version_3().named_in_es(&[("GL_EXT_color_buffer_float", 2013)]),
    FloatBlending: OPTIONAL.needs(Vulkan::FLOAT_BLENDING).on_version_3().named_in_es(&[("GL_EXT_float_blend", 2015)]),
    UnpackVolumes: gl(1, 2).es(3, 0),
    Texture3D: gl(1, 2).es(3, 0).named(&[("GL_EXT_texture3D", 1996)]).named_in_es(&[("GL_OES_texture_3D", 2005)]),
    TextureLod: gl(1, 2).es(3, 0).named(&[("GL_SGIS_texture_lod", 1997)]),
    BorderClamp: gl(1, 3).es(3, 2)
        .named(&[("GL_SGIS_texture_border_clamp", 1997), ("GL_ARB_texture_border_clamp", 2000)])
        .named_in_es(&[("GL_EXT_texture_border_clamp", 2014), ("GL_OES_texture_border_clamp", 2014)]),
    MirrorClamp: gl(4, 4).needs(Vulkan::MIRROR_CLAMP).named(&[("GL_ARB_texture_mirror_clamp_to_edge", 2013)]),
    DepthTextures: gl(1, 4).es(3, 0)
        .named(&[("GL_ARB_depth_texture", 2001)])
        .named_in_es(&[("GL_OES_depth_texture", 2006), ("GL_OES_depth_texture_cube_map", 2012)]),
    ShadowSamplers: gl(1, 4).es(3, 0)
        .named(&[("GL_ARB_shadow", 2001), ("GL_EXT_shadow_funcs", 2002)])
        .named_in_es(&[("GL_EXT_shadow_samplers", 2011)]),
    NonPowerOfTwo: gl(2, 0).es(3, 0)
        .named(&[("GL_ARB_texture_non_power_of_two", 2003)])
        .named_in_es(&[("GL_OES_texture_npot", 2005)]),
    SrgbTextures: gl(2, 1).es(3, 0).named(&[("GL_EXT_texture_sRGB", 2004)]).named_in_es(&[("GL_EXT_sRGB", 2011)]),
    SrgbDecode: OPTIONAL
        .named(&[("GL_EXT_texture_sRGB_decode", 2006)])
        .named_in_es(&[("GL_EXT_texture_sRGB_decode", 2006)]),
    RgTextures: gl(3, 0).es(3, 0).named(&[("GL_ARB_texture_rg", 2008)]).named_in_es(&[("GL_EXT_texture_rg", 2011)]),
    FloatTextures: gl(3, 0).es(3, 0)
        .named(&[("GL_ATI_texture_float", 2002), ("GL_ARB_half_float_pixel", 2003), ("GL_ARB_texture_float", 2004)])
        .named_in_es(&[
            ("GL_OES_texture_float", 2005), ("GL_OES_texture_half_float", 2005),
            ("GL_OES_texture_half_float_linear", 2005),
        ]),
    FloatFiltering: OPTIONAL.needs(Vulkan::FLOAT_FILTERING).named_in_es(&[("GL_OES_texture_float_linear", 2005)]),
    PackedFloat: gl(3, 0).es(3, 0).named(&[("GL_EXT_packed_float", 2004)]),
    SharedExponent: gl(3, 0).es(3, 0).named(&[("GL_EXT_texture_shared_exponent", 2004)]),
    FloatDepth: gl(3, 0).es(3, 0).named(&[("GL_ARB_depth_buffer_float", 2008)]),
    SnormTextures: gl(3, 1).es(3, 0).named(&[("GL_EXT_texture_snorm", 2009)]),
    /// With the commands and state that the integers of GLSL 1.30 need.
    IntegerTextures: gl(3, 0).es(3, 0).named(&[("GL_EXT_texture_integer", 2006)]),
    Rgb10A2ui: gl(3, 3).es(3, 0).named(&[("GL_ARB_texture_rgb10_a2ui", 2009)]),
    S3tc: OPTIONAL
        .named(&[("GL_EXT_texture_compression_s3tc", 2000), ("GL_EXT_texture_compression_dxt1", 2004)])
        .named_in_es(&[
            ("GL_EXT_texture_compression_s3tc", 2000), ("GL_EXT_texture_compression_dxt1", 2004),
            ("GL_EXT_texture_compression_s3tc_srgb", 2016),
        ]),
    Rgtc: gl(3, 0)
        .named(&[("GL_ARB_texture_compression_rgtc", 2004), ("GL_EXT_texture_compression_rgtc", 2004)])
        .named_in_es(&[("GL_EXT_texture_compression_rgtc", 2004)]),
    MultisampleStorage: gl(4, 3).es(3, 1).on_version_3().named(&[("GL_ARB_texture_storage_multisample", 2012)]),
    ClearTexture: gl(4, 4).named(&[("GL_ARB_clear_texture", 2013)]),
    GetTextureSubImage: gl(4, 5).named(&[("GL_ARB_get_texture_sub_image", 2014)]),
    Etc1: OPTIONAL.named_in_es(&[("GL_OES_compressed_ETC1_RGB8_texture", 2005)]),
    ArrayTextures: gl(3, 0).es(3, 0).named(&[("GL_EXT_texture_array", 2006)]),
    CubeArrayTextures: gl(4, 0).es(3, 2).needs(Vulkan::CUBE_ARRAYS).on_version_3()
        .named(&[("GL_ARB_texture_cube_map_array", 2009)]),
    TextureGather: gl(4, 0).es(3, 1).needs(Vulkan::GATHER_EXTENDED).on_version_3()
        .named(&[("GL_ARB_texture_gather", 2009)]),
    TextureQueryLod: gl(4, 0).on_version_3().named(&[("GL_ARB_texture_query_lod", 2009)]),
    Rgb32TextureBuffers: gl(4, 0).es(3, 2).needs(Vulkan::RGB32_TEXEL_BUFFERS).on_version_3()
        .named(&[("GL_ARB_texture_buffer_object_rgb32", 2009)]),
    SeamlessSwitch: gl(3, 2).named(&[("GL_ARB_seamless_cube_map", 2009)]),
    TextureSwizzle: gl(3, 3).es(3, 0).named(&[("GL_ARB_texture_swizzle", 2008), ("GL_EXT_texture_swizzle", 2008)]),
    SamplerObjects: gl(3, 3).es(3, 0).named(&[("GL_ARB_sampler_objects", 2009)]),
    TextureStorage: gl(4, 2).es(3, 0)
        .named(&[("GL_ARB_texture_storage", 2011)])
        .named_in_es(&[("GL_EXT_texture_storage", 2009)]),
    TextureRectangle: gl(3, 1)
        .named(&[
            ("GL_NV_texture_rectangle", 2000), ("GL_ARB_texture_rectangle", 2004), ("GL_EXT_texture_rectangle", 2004),
        ]),
    Anisotropy: gl(4, 6).needs(Vulkan::ANISOTROPY)
        .named(&[("GL_EXT_texture_filter_anisotropic", 1999)])
        .named_in_es(&[("GL_EXT_texture_filter_anisotropic", 1999)]),
    MultisampleTextures: gl(3, 2).es(3, 1).on_version_3().named(&[("GL_ARB_texture_multisample", 2009)]),

    // No version has it: `Capabilities::into_es1` gives it.
    Es1: OPTIONAL,

    // GL's side of GLX and EGL extensions.
    WindowSystem: OPTIONAL
        .named(&[
            ("GL_OES_EGL_image", 2006), ("GL_KHR_context_flush_control", 2014), ("GL_KHR_no_error", 2015),
            ("GL_EXT_EGL_sync", 2019),
        ])
        .named_in_es(&[
            ("GL_OES_EGL_image", 2006), ("GL_OES_EGL_sync", 2010), ("GL_OES_surfaceless_context", 2012),
            ("GL_KHR_context_flush_control", 2014), ("GL_KHR_no_error", 2015),
        ]),

    // Framebuffers and queries.
    OcclusionQueries: gl(1, 5).named(&[("GL_ARB_occlusion_query", 2001)]),
    DrawBuffers: gl(2, 0).es(3, 0).named(&[("GL_ARB_draw_buffers", 2002), ("GL_ATI_draw_buffers", 2002)])
        .named_in_es(&[("GL_EXT_draw_buffers", 2012)]),
    BooleanOcclusionQueries: gl(3, 3).es(3, 0).named(&[("GL_ARB_occlusion_query2", 2003)]),
    TimerQueries: gl(3, 3).needs(Vulkan::TIMESTAMPS).named(&[("GL_EXT_timer_query", 2006), ("GL_ARB_timer_query", 2010)]),
    ConditionalRender: gl(3, 0).named(&[("GL_NV_conditional_render", 2008)]),
    SyncObjects: gl(3, 2).es(3, 0).named(&[("GL_ARB_sync", 2003)]),
    ReadBuffer: gl(1, 0).es(3, 0),
    RenderToMipmap: gl(1, 0).es(3, 0).named_in_es(&[("GL_OES_fbo_render_mipmap", 2005)]),
    InternalFormatQuery: gl(4, 2).es(3, 0).named(&[("GL_ARB_internalformat_query", 2011)]),
    InvalidateSubdata: gl(4, 3).named(&[("GL_ARB_invalidate_subdata", 2012)]),
    DiscardFramebuffer: OPTIONAL.named_in_es(&[("GL_EXT_discard_framebuffer", 2009)]),
    FramebufferObjects: gl(3, 0).es(2, 0)
        .named(&[("GL_EXT_framebuffer_object", 2005), ("GL_ARB_framebuffer_object", 2005)]),
    FramebufferBlit: gl(3, 0).es(3, 0).named(&[("GL_EXT_framebuffer_blit", 2005)]),
    FramebufferMultisample: gl(3, 0).es(3, 0).named(&[("GL_EXT_framebuffer_multisample", 2005)]),
    PackedDepthStencil: gl(3, 0).es(3, 0)
        .named(&[("GL_EXT_packed_depth_stencil", 2005)])
        .named_in_es(&[("GL_OES_packed_depth_stencil", 2007)]),
}
