//! Gathers the state that shaders carry out because Vulkan cannot. The layout then drops what a stage cannot see.

use tachylite_format::Kind;
use tachylite_shader::{AlphaTest, Key, KeyFlags};
use tachylite_vulkan::Features;

use super::combination::Combination;
use super::{ProgramDraw, Rasterized};
use crate::enums::*;
use crate::mask::mask;
use crate::{Context, Dirty};

/// What a key depends on, besides the textures.
pub(super) const DEPENDENCIES: Dirty = Dirty::VARIANT
    .union(Dirty::RASTER)
    .union(Dirty::VIEWPORT)
    .union(Dirty::ALPHA_TEST)
    .union(Dirty::BLEND)
    .union(Dirty::MULTISAMPLE)
    .union(Dirty::PATCH)
    .union(Dirty::TARGETS);

impl Context {
    pub(super) fn variant_key(&self, combination: &Combination, draw: &ProgramDraw) -> Key {
        let mut key = Key { flags: draw.flags, ..Key::default() };
        self.add_color_outputs(&mut key, combination);
        if draw.rasterized != Rasterized::Transfer {
            self.add_fragment_state(&mut key);
        }
        key.flags.set(KeyFlags::POINTS, draw.rasterized == Rasterized::Points);
        if self.program.step.selection.overrides.vertex.is_none() {
            self.add_vertex_state(&mut key, combination);
            self.add_primitive_state(&mut key, combination, draw.rasterized);
        }
        if draw.rasterized != Rasterized::Transfer && self.clamps_fragment_color() && self.clamping_shows(&key) {
            key.flags |= KeyFlags::CLAMP_FRAGMENT_COLOR;
        }
        for (binding, texture) in (0..).zip(&self.program.step.resources.textures) {
            key.push_texture(binding, texture.key);
        }
        key
    }

    /// The flags that draws still to come will probably have.
    pub(in crate::program) fn likely_key_flags(&self) -> KeyFlags {
        let mut flags = self.lasting_key_flags();
        flags.set(KeyFlags::NO_DISCARD, self.trims_fragment_stages());
        flags
    }

    /// The flags that most programs leave alone from start to end.
    fn lasting_key_flags(&self) -> KeyFlags {
        let mut flags = KeyFlags::empty();
        let has_gl_depths = self.pipeline.viewport.clip_depth_mode == NEGATIVE_ONE_TO_ONE;
        flags.set(KeyFlags::REMAP_DEPTH, has_gl_depths && !self.device.has(Features::DEPTH_CLIP_CONTROL));
        flags.set(KeyFlags::CLAMP_VERTEX_COLOR, self.clamps_vertex_color());
        flags
    }

    fn add_vertex_state(&self, key: &mut Key, combination: &Combination) {
        key.flags |= self.lasting_key_flags();
        key.flags.set(KeyFlags::FLAT_SHADING, self.pipeline.polygon.shade_model == FLAT);
        key.flags.set(KeyFlags::TWO_SIDED_COLOR, self.uses_back_colors(combination.has_fixed_vertex_stage));
        key.patch_vertices = self.pipeline.patch.vertices as u8;
        key.clip_planes = mask(self.fixed.transform.clip_planes_enabled);
    }

    fn add_primitive_state(&self, key: &mut Key, combination: &Combination, rasterized: Rasterized) {
        let point = &self.pipeline.point;
        match rasterized {
            Rasterized::Points => {
                key.flags.set(KeyFlags::PROGRAM_POINT_SIZE, point.program_size || combination.has_fixed_vertex_stage);
                key.flags.set(KeyFlags::SMOOTH_POINTS, point.smooth && !point.sprite && !self.is_multisampling());
                key.flags.set(KeyFlags::POINT_ORIGIN_LOWER_LEFT, point.sprite_origin == LOWER_LEFT);
                key.coord_replace = if point.sprite { mask(point.coord_replace) } else { 0 };
            }
            Rasterized::Lines if self.pipeline.line.stipple => {
                let is_left_to_shader =
                    key.flags.contains(KeyFlags::EXPANDED) || !self.device.has(Features::LINE_STIPPLE);
                key.flags.set(KeyFlags::LINE_STIPPLE, is_left_to_shader);
            }
            Rasterized::Polygons if self.pipeline.polygon.stipple => key.flags |= KeyFlags::POLYGON_STIPPLE,
            Rasterized::Lines | Rasterized::Polygons | Rasterized::Transfer => {}
        }
    }

    fn add_color_outputs(&self, key: &mut Key, combination: &Combination) {
        // An output of another class than its buffer's is undefined in GL, and invalid in Vulkan.
        let outputs = combination.layout.color_outputs;
        let broadcasts = self.targets().broadcast;
        key.flags.set(KeyFlags::BROADCAST, broadcasts);
        for (index, target) in self.targets().colors.iter().enumerate() {
            let (matching, resigned) = match target.map(|target| target.kind) {
                None => (0, 0),
                Some(Kind::Sint) => (outputs.signed, outputs.unsigned),
                Some(Kind::Uint) => (outputs.unsigned, outputs.signed),
                Some(_) => (outputs.float, 0),
            };
            key.color_outputs |= if broadcasts { (matching & 1) << index } else { matching & 1 << index };
            // Other drivers keep the bits of an integer with the wrong sign, and programs rely on it.
            key.resigned_outputs |= resigned & 1 << index;
            key.color_outputs |= resigned & 1 << index;
        }
    }

    fn add_fragment_state(&self, key: &mut Key) {
        let (color, multisample, targets) = (&self.pipeline.color, &self.pipeline.multisample, self.targets());
        key.flags.set(KeyFlags::CLAMP_SIGNED_COLOR, targets.clamps_signed);
        if self.is_multisampling() {
            let shades_all = (multisample.least_shaded * targets.samples as f32).ceil() >= targets.samples as f32;
            key.flags |= KeyFlags::MULTISAMPLE;
            key.flags.set(KeyFlags::SAMPLE_INPUTS, multisample.sample_shading && shades_all);
        }

        key.flags.set(KeyFlags::DUAL_SOURCE, color.blend[0] && color.equations[0].reads_second_source());
        if self.trims_fragment_stages()
            && color.write_masks == [[false; 4]; _]
            && !key.flags.contains(KeyFlags::DUAL_SOURCE)
        {
            key.color_outputs = 0;
        }

        // An integer buffer in the first place switches off all that depends on alpha (GL 4.6 §17.3.3).
        if !targets.colors[0].is_some_and(|target| target.kind.is_integer()) {
            key.alpha_test = alpha_test(if color.alpha_test { color.alpha_function } else { ALWAYS });
            if self.is_multisampling() {
                key.color_outputs |= u8::from(multisample.alpha_to_coverage);
                key.flags
                    .set(KeyFlags::ALPHA_TO_ONE, multisample.alpha_to_one && !self.device.has(Features::ALPHA_TO_ONE));
            }
        }
    }

    /// The device itself clamps what goes to normalised buffers, before it blends.
    fn clamping_shows(&self, key: &Key) -> bool {
        key.alpha_test != AlphaTest::Always
            || key.flags.contains(KeyFlags::SMOOTH_POINTS)
            || self.targets().colors.iter().flatten().any(|target| !target.clamps)
    }

    pub(crate) fn is_multisampling(&self) -> bool {
        self.pipeline.multisample.enabled && self.targets().samples > 1
    }
}

fn alpha_test(function: crate::Enum) -> AlphaTest {
    match function {
        NEVER => AlphaTest::Never,
        LESS => AlphaTest::Less,
        EQUAL => AlphaTest::Equal,
        LEQUAL => AlphaTest::LessOrEqual,
        GREATER => AlphaTest::Greater,
        NOTEQUAL => AlphaTest::NotEqual,
        GEQUAL => AlphaTest::GreaterOrEqual,
        _ => AlphaTest::Always,
    }
}
