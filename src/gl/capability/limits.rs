//! Limits that are the same on every device. The others come from the back end's `Limits`.

pub const LIGHTS: usize = 8;
pub const CLIP_PLANES: usize = 8;
/// Texture units with a fixed-function environment, coordinates and a matrix.
pub const FIXED_TEXTURE_UNITS: usize = 8;
/// Texture units that one stage can sample. Vulkan promises 16.
pub const STAGE_TEXTURE_UNITS: usize = 16;
/// All texture units: enough for the five graphics stages.
pub const TEXTURE_UNITS: usize = 5 * STAGE_TEXTURE_UNITS;
pub const VERTEX_ATTRIBUTES: usize = 16;
/// The size of per-buffer state. A device may allow fewer.
pub const DRAW_BUFFERS: usize = tachylite_vulkan::MAX_COLOR_TARGETS;
/// The size of per-viewport state. A device may have only one.
pub const VIEWPORTS: usize = tachylite_vulkan::MAX_VIEWPORTS;
