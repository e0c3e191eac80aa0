//! OpenGL ES 1.1, which is the compatibility profile under another name, with three things of its own: fixed-point
//! numbers, an array of point sizes, and paletted textures. What it left out of desktop GL is not refused.

pub mod fixed_point;
mod palette;

pub(crate) use palette::PALETTED_FORMATS;

use crate::Feature;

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
];
