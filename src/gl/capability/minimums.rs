//! The least limits that GL allows, where they are above the least that Vulkan allows.
//!
//! The numbers are from the tables of implementation-dependent values of the version that brought each feature. Two are
//! waived, as Intel's driver is below them: GL asks for 128 fragment inputs from 3.2 on, and for 4,096 outputs of a
//! whole tessellation control patch. Programs are told the true values.

use tachylite_vulkan::Limits;

pub(super) struct Minimum {
    /// What is counted, in the plural.
    name: &'static str,
    least: u32,
    of: fn(&Limits) -> u32,
}

impl Minimum {
    pub fn is_met_by(&self, limits: &Limits) -> bool {
        (self.of)(limits) >= self.least
    }

    pub fn describe(&self) -> String {
        format!("{} {}", self.least, self.name)
    }

    pub fn describe_shortfall(&self, limits: &Limits) -> String {
        format!("{} (it has {})", self.describe(), (self.of)(limits))
    }
}

const fn at_least(least: u32, name: &'static str, of: fn(&Limits) -> u32) -> Minimum {
    Minimum { name, least, of }
}

/// GL's 64 varying components come on top of the 12 that we keep for built-in ones, and of the position.
pub(super) const DESKTOP_3: &[Minimum] = &[
    at_least(8, "colour targets", |limits| limits.color_targets),
    at_least(80, "vertex output components", |limits| limits.vertex_output_components),
    at_least(76, "fragment input components", |limits| limits.fragment_input_components),
];

/// Twelve blocks, and the stage's own uniforms.
pub(super) const UNIFORM_BLOCKS: &[Minimum] =
    &[at_least(13, "uniform buffers in a stage", |limits| limits.stage_uniform_buffers)];

pub(super) const FEEDBACK: &[Minimum] = &[at_least(4, "feedback buffers", |limits| limits.feedback_buffers)];

/// 112 is what Vulkan's roadmap asks of desktop GPUs.
pub(super) const GEOMETRY: &[Minimum] = &[
    at_least(128, "geometry output components", |limits| limits.geometry_output_components),
    at_least(112, "fragment input components", |limits| limits.fragment_input_components),
];

pub(super) const TESSELLATION: &[Minimum] = &[at_least(128, "components of a tessellated vertex", |limits| {
    let control = limits.control_input_components.min(limits.control_output_components);
    control.min(limits.evaluation_input_components).min(limits.evaluation_output_components)
})];

pub(super) const DESKTOP_4_1: &[Minimum] = &[
    at_least(16384, "texels across a texture", |limits| {
        limits.image_size_1d.min(limits.image_size_2d).min(limits.image_size_cube)
    }),
    at_least(16384, "pixels across a framebuffer", |limits| limits.framebuffer_size),
    at_least(2048, "texels across a 3D texture", |limits| limits.image_size_3d),
    at_least(2048, "texture layers", |limits| limits.image_layers),
];

/// The lowest of each gated limit among the desktop drivers of NVIDIA, AMD and Intel, and lavapipe from 22.3 on.
#[cfg(test)]
pub(crate) fn desktop_limits() -> Limits {
    Limits {
        image_size_1d: 16384,
        image_size_2d: 16384,
        image_size_3d: 2048,
        image_size_cube: 16384,
        image_layers: 2048,
        framebuffer_size: 16384,
        color_targets: 8,
        stage_uniform_buffers: 15,
        vertex_output_components: 128,
        fragment_input_components: 116,
        control_input_components: 128,
        control_output_components: 128,
        control_total_output_components: 2048,
        evaluation_input_components: 128,
        evaluation_output_components: 128,
        geometry_output_components: 128,
        feedback_buffers: 4,
        ..Limits::default()
    }
}
