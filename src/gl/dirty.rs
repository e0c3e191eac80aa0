//! Which groups of state have changed since the last draw.

use bitflags::bitflags;

bitflags! {
    /// Commands set these. A draw takes them over, but for `FRAMEBUFFER`, which resolving a framebuffer clears.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Dirty: u64 {
        /// The draw framebuffer's binding, attachments or draw buffers.
        const FRAMEBUFFER = 1 << 0;
        /// The viewport or the depth range.
        const VIEWPORT = 1 << 1;
        const SCISSOR = 1 << 2;
        /// How points, lines and polygons are rasterized, with their sizes and offsets.
        const RASTER = 1 << 3;
        const POLYGON_STIPPLE = 1 << 4;
        const MULTISAMPLE = 1 << 5;
        const DEPTH_STENCIL = 1 << 6;
        /// Blending, the logic operation or the colour masks.
        const BLEND = 1 << 7;
        const ALPHA_TEST = 1 << 8;
        /// State that only shader variants read: the shade model, clamping, enabled clip planes, two-sided colour.
        const VARIANT = 1 << 9;

        /// The vertex array object, its arrays, or the storage of their buffers.
        const VERTEX_ARRAYS = 1 << 10;
        /// The values that attributes have when their arrays are off.
        const CURRENT_VALUES = 1 << 11;
        /// A texture or sampler binding, or the images or parameters of a bound one.
        const TEXTURES = 1 << 12;
        /// Which shader runs in a stage.
        const PROGRAM = 1 << 13;
        const UNIFORMS = 1 << 14;
        const UNIFORM_BUFFERS = 1 << 15;
        const ASSEMBLY_PARAMETERS = 1 << 16;
        const TRANSFORM_FEEDBACK = 1 << 17;

        /// State that selects the fixed vertex stage's shader.
        const FIXED_VERTEX = 1 << 18;
        /// State that selects the fixed fragment stage's shader.
        const FIXED_FRAGMENT = 1 << 19;
        const MODELVIEW = 1 << 20;
        const PROJECTION = 1 << 21;
        /// A texture or program matrix.
        const OTHER_MATRICES = 1 << 22;
        /// The values of lights, the light model or materials.
        const LIGHTING = 1 << 23;
        const CLIP_PLANES = 1 << 24;
        /// The planes of texture coordinate generation, or the colours of texture environments.
        const TEXTURE_ENVIRONMENT = 1 << 25;
        const FOG = 1 << 26;

        /// The size, samples or formats of the images that a draw writes.
        const TARGETS = 1 << 27;
        /// The size of patches, or their default tessellation levels.
        const PATCH = 1 << 28;
        /// The element array buffer, or its storage.
        const INDICES = 1 << 29;
        /// What is added to Vulkan's vertex and instance indices to give GL's.
        const DRAW_IDS = 1 << 30;
        /// The values of subroutine uniforms.
        const SUBROUTINES = 1 << 31;

        /// Whatever rests on an object that another context can change.
        const SHARED_OBJECTS = Self::FRAMEBUFFER.bits()
            | Self::VERTEX_ARRAYS.bits()
            | Self::INDICES.bits()
            | Self::TEXTURES.bits()
            | Self::PROGRAM.bits()
            | Self::UNIFORMS.bits()
            | Self::UNIFORM_BUFFERS.bits()
            | Self::ASSEMBLY_PARAMETERS.bits();
    }
}

impl Dirty {
    /// Stores `value`, and marks `groups` only if that is a change.
    #[inline]
    pub fn assign<T: PartialEq>(&mut self, groups: Self, field: &mut T, value: T) {
        if *field != value {
            *field = value;
            *self |= groups;
        }
    }
}
