//! OpenGL ES 1.1, which is the compatibility profile under another name, with three things of its own: fixed-point
//! numbers, an array of point sizes, and paletted textures. The registry says which commands and enums
//! it has, and the entry points refuse the others.

pub mod fixed_point;
mod palette;

pub(crate) use palette::PALETTED_FORMATS;

use crate::enums::*;
use crate::{Context, Enum, Feature, GlError, Result};

/// The extensions of an ES 1.1 context, each with what it needs.
pub(crate) const EXTENSIONS: &[(&str, Feature)] = &[
    ("GL_OES_byte_coordinates", Feature::Es1),
    ("GL_OES_compressed_paletted_texture", Feature::Es1),
    ("GL_OES_fixed_point", Feature::Es1),
    ("GL_OES_point_size_array", Feature::Es1),
    ("GL_OES_point_sprite", Feature::Es1),
    ("GL_OES_read_format", Feature::Es1),
    ("GL_OES_single_precision", Feature::Es1),
    ("GL_OES_blend_equation_separate", Feature::Es1),
    ("GL_OES_blend_func_separate", Feature::Es1),
    ("GL_OES_blend_subtract", Feature::Es1),
    ("GL_OES_element_index_uint", Feature::Es1),
    ("GL_OES_mapbuffer", Feature::Es1),
    ("GL_OES_stencil_wrap", Feature::Es1),
    ("GL_OES_texture_env_crossbar", Feature::Es1),
    ("GL_OES_texture_mirrored_repeat", Feature::Es1),
    ("GL_OES_texture_npot", Feature::Es1),
    ("GL_OES_framebuffer_object", Feature::FramebufferObjects),
    ("GL_OES_depth24", Feature::FramebufferObjects),
    ("GL_OES_rgb8_rgba8", Feature::FramebufferObjects),
    ("GL_OES_stencil8", Feature::FramebufferObjects),
    ("GL_OES_packed_depth_stencil", Feature::PackedDepthStencil),
    ("GL_EXT_texture_filter_anisotropic", Feature::Anisotropy),
    ("GL_OES_fbo_render_mipmap", Feature::RenderToMipmap),
    ("GL_OES_vertex_array_object", Feature::VertexArrayObjects),
    ("GL_OES_EGL_image", Feature::WindowSystem),
    ("GL_EXT_blend_minmax", Feature::BlendMinMax),
    ("GL_EXT_map_buffer_range", Feature::MapBufferRange),
    ("GL_EXT_multi_draw_arrays", Feature::MultiDraw),
    ("GL_EXT_read_format_bgra", Feature::Bgra),
    ("GL_EXT_texture_compression_dxt1", Feature::S3tc),
    ("GL_EXT_texture_format_BGRA8888", Feature::Bgra),
    ("GL_EXT_texture_lod_bias", Feature::Desktop),
    ("GL_KHR_debug", Feature::Debug),
];

/// The registry names only the clip planes that every implementation has.
pub(crate) const UNLISTED_ENUMS: [Enum; 2] = [CLIP_DISTANCE6, CLIP_DISTANCE7];

impl Context {
    /// Refuses desktop GL's enums in an ES 1.1 context. The command then checks that each stands in its right place.
    #[inline]
    pub fn check_es1_enums<const N: usize>(&self, arguments: [Enum; N]) -> Result<()> {
        if self.has(Feature::Es1) { self.look_up_es1_enums(&arguments) } else { Ok(()) }
    }

    #[inline(never)]
    fn look_up_es1_enums(&self, arguments: &[Enum]) -> Result<()> {
        match arguments.iter().find(|argument| self.capabilities.es1_enums.binary_search(argument).is_err()) {
            Some(&unknown) => Err(GlError::new(INVALID_ENUM, format_args!("OpenGL ES 1.1 has no {}", Named(unknown)))),
            None => Ok(()),
        }
    }
}
