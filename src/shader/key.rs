//! Variant keys: the GL state that a shader carries out because Vulkan cannot.
//!
//! The front end describes a draw in one [`Key`], and [`crate::Layout::normalize`] reduces it to what
//! one stage can observe. Equal normalised keys give equal SPIR-V, so they index a stage's variants.

use bitflags::bitflags;
use smallvec::SmallVec;

/// The state that selects a variant. The default asks for nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key {
    pub flags: KeyFlags,
    /// One bit for each enabled user clip plane or clip distance.
    pub clip_planes: u8,
    /// One bit for each `gl_TexCoord` that a point sprite replaces. Zero unless sprites are drawn.
    pub coord_replace: u8,
    /// One bit for each draw buffer that has an attachment. Bit 0 is also needed for alpha to coverage.
    pub color_outputs: u8,
    /// Those of `color_outputs` whose integers are signed where the shader's are unsigned, or the reverse.
    pub resigned_outputs: u8,
    pub alpha_test: AlphaTest,
    /// The vertices of a patch, for an evaluation stage that has no control stage.
    pub patch_vertices: u8,
    /// The textures that need help, in the order of their bindings. The others are left out.
    pub textures: SmallVec<[(u16, TextureKey); 4]>,
}

impl Key {
    /// Records the state of the texture at `binding`. Calls come in the order of the bindings.
    pub fn push_texture(&mut self, binding: u32, texture: TextureKey) {
        if texture != TextureKey::default() {
            self.textures.push((binding as u16, texture));
        }
    }

    pub(crate) fn texture(&self, binding: u32) -> TextureKey {
        let entry = self.textures.iter().find(|(other, _)| u32::from(*other) == binding);
        entry.map(|&(_, texture)| texture).unwrap_or_default()
    }

    /// Whether the host gives each vertex one more vec4, which is passed on to the fragment stage.
    pub(crate) fn has_marks(&self) -> bool {
        self.flags.intersects(KeyFlags::HIDDEN_EDGES | KeyFlags::EXPANDED)
    }

    pub(crate) fn has(&self, flags: KeyFlags) -> bool {
        self.flags.contains(flags)
    }
}

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct KeyFlags: u32 {
        /// Map clip-space depth from GL's -w..w to Vulkan's 0..w, for a device that cannot.
        const REMAP_DEPTH = 1 << 0;
        /// Points are rasterised (by topology or polygon mode), so a point size is written.
        const POINTS = 1 << 1;
        /// The size is the shader's `gl_PointSize`, if it writes one, and not the size of the state.
        const PROGRAM_POINT_SIZE = 1 << 2;
        /// Points are round, with their coverage in alpha. Needs `POINTS`.
        const SMOOTH_POINTS = 1 << 3;
        /// The origin of point coordinates is the lower left corner.
        const POINT_ORIGIN_LOWER_LEFT = 1 << 4;
        const CLAMP_VERTEX_COLOR = 1 << 5;
        /// The effective value: true for `FIXED_ONLY` with fixed-point buffers. The alpha test sees the result.
        const CLAMP_FRAGMENT_COLOR = 1 << 6;
        /// Colours are clamped to [-1, 1], for floats that stand in for signed normalized buffers.
        const CLAMP_SIGNED_COLOR = 1 << 30;
        /// The primary and secondary colours come from the provoking vertex.
        const FLAT_SHADING = 1 << 7;
        /// Back-facing polygons take the back colours.
        const TWO_SIDED_COLOR = 1 << 8;
        /// Filled polygons are drawn, with the stipple enabled.
        const POLYGON_STIPPLE = 1 << 9;
        /// Stippled lines are drawn, on a device that cannot stipple. The pattern starts at the provoking vertex.
        const LINE_STIPPLE = 1 << 10;
        /// A blend factor reads the second source colour.
        const DUAL_SOURCE = 1 << 11;
        /// Alpha is replaced by one, for a device that cannot.
        const ALPHA_TO_ONE = 1 << 12;
        /// Polygons are drawn as lines or points, and some edges are hidden. The vertex stage takes a vec4 at the
        /// location after its inputs, and fragments are dropped along which one of its components stays zero.
        const HIDDEN_EDGES = 1 << 13;
        /// One draw buffer names several images, as `FRONT_AND_BACK` does: the first colour goes to all outputs.
        const BROADCAST = 1 << 14;
        /// The host has made points or lines into triangles. The vertex stage takes a vec4 as for `HIDDEN_EDGES`: xy
        /// moves the vertex, in pixels or in point sizes; zw is the point coordinate, or z/w the stipple counter.
        const EXPANDED = 1 << 15;
        /// Each two triangles are one quad, and share its `gl_PrimitiveID`.
        const QUADS = 1 << 16;
        /// All the triangles are one polygon, whose `gl_PrimitiveID` is 0.
        const POLYGON = 1 << 17;
        /// Multisample rasterisation is on. Without it a fragment has one sample, at its centre, and no mask.
        const MULTISAMPLE = 1 << 18;
        /// Only the device knows the first instance, so the shader asks it. Needs draw parameters.
        const INDIRECT = 1 << 19;
        /// Every sample is shaded, and its inputs are interpolated at it, which Vulkan promises only for `sample` ones.
        const SAMPLE_INPUTS = 1 << 20;
        /// The layout's `discard_condition` is false, so the shader's own discards are left out.
        const NO_DISCARD = 1 << 21;
    }
}

/// The comparison that a fragment's alpha must pass. A disabled test is `Always`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum AlphaTest {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    #[default]
    Always,
}

/// What the shader does on behalf of one texture and its sampler. Axis masks have s in bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextureKey {
    /// The axes whose coordinate is clamped to 0..1. With a sampler that clamps to the border, that is `GL_CLAMP`.
    pub clamp: u8,
    /// The axes on which the shader blends in the border colour, over a sampler that clamps to the edge.
    pub border: u8,
    /// Whether the texels blend into that border (linear filtering) or meet it in a step.
    pub border_is_filtered: bool,
    /// A shadow sampler reads a texture whose sampler does not compare, and gets its plain value.
    pub skip_compare: bool,
    /// A fixed-point depth format is stored as floats, for which Vulkan does not clamp the reference.
    pub clamp_reference: bool,
    /// Where a comparison's result goes (depth texture mode, then swizzle). The view has depth in red.
    pub shadow_swizzle: ShadowSwizzle,
    pub buffer_format: BufferFormat,
    /// How many channels of a texel buffer are read as 16-bit integers, for the shader to normalize.
    pub unorm16_channels: u8,
    /// A signed sampler reads an unsigned texture, or the reverse. Vulkan wants the image's own type.
    pub other_signedness: bool,
}

/// How a texel buffer's red and green stand for a legacy format. Views of buffers have no swizzle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BufferFormat {
    #[default]
    Plain,
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
}

/// One component of a shadow lookup's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ShadowComponent {
    Result,
    Zero,
    One,
}

/// The four components of a shadow lookup's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShadowSwizzle(pub [ShadowComponent; 4]);

impl Default for ShadowSwizzle {
    /// The depth texture mode `LUMINANCE`.
    fn default() -> Self {
        use ShadowComponent::{One, Result};
        Self([Result, Result, Result, One])
    }
}
