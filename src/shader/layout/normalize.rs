//! Reduces a draw's key to what one stage can observe, so that state which it ignores makes no variant.

use tachylite_glsl::ir::{BuiltIn, Module};
use tachylite_glsl::{Dimension, Scalar, Stage};

use super::varyings::{COLOR_OUTPUTS, rows};
use super::{Layout, StageLayout, TextureBinding};
use crate::key::{Key, KeyFlags, TextureKey};

impl Layout {
    /// The part of `key` that `stage` depends on. All stages of a draw must be given the same `key`.
    pub fn normalize(&self, stage: Stage, key: &Key) -> Key {
        let mut normal = match self.stage(stage) {
            Some(layout) if stage == Stage::Fragment => self.fragment_key(&layout.module, key),
            Some(layout) if self.feeds_rasterizer(stage) => self.last_vertex_key(layout, key),
            Some(_) if stage == Stage::TessellationControl && self.passes_patches_through() => {
                Key { patch_vertices: key.patch_vertices, ..Key::default() }
            }
            _ => Key::default(),
        };
        if key.has(KeyFlags::INDIRECT) && self.stage(stage).is_some_and(|it| it.module.reads(BuiltIn::InstanceId)) {
            normal.flags |= KeyFlags::INDIRECT;
        }
        for &(binding, texture) in &key.textures {
            if let Some(binding) = self.textures.get(usize::from(binding)).filter(|binding| binding.stage == stage) {
                normal.push_texture(binding.binding, texture_key(binding, texture));
            }
        }
        normal
    }

    fn last_vertex_key(&self, layout: &StageLayout, key: &Key) -> Key {
        let module = &layout.module;
        let mut kept = KeyFlags::REMAP_DEPTH | self.shared_flags(layout, key);
        kept.set(KeyFlags::POINTS, module.stage == Stage::Vertex || self.target.late_point_size);
        kept.set(KeyFlags::PROGRAM_POINT_SIZE, key.has(KeyFlags::POINTS) && module.writes(BuiltIn::PointSize));
        kept.set(KeyFlags::CLAMP_VERTEX_COLOR, COLOR_OUTPUTS.iter().any(|&color| module.writes(color)));
        Key { flags: key.flags & kept, clip_planes: self.clip_planes(layout, key), ..Key::default() }
    }

    fn fragment_key(&self, module: &Module, key: &Key) -> Key {
        let outputs = self.color_outputs;
        let broadcasts = key.has(KeyFlags::BROADCAST) && outputs.written() & 1 != 0;
        let written = if broadcasts { u8::MAX } else { outputs.written() };
        let mut normal = Key { color_outputs: key.color_outputs & written, ..Key::default() };
        normal.resigned_outputs = key.resigned_outputs & normal.color_outputs;
        if key.coord_replace != 0 && key.has(KeyFlags::POINTS) {
            normal.coord_replace = key.coord_replace & tex_coords_read(module);
        }
        if outputs.float & 1 != 0 {
            normal.alpha_test = key.alpha_test;
        }
        let mut kept = KeyFlags::POLYGON_STIPPLE;
        kept.set(
            KeyFlags::CLAMP_FRAGMENT_COLOR | KeyFlags::CLAMP_SIGNED_COLOR | KeyFlags::ALPHA_TO_ONE,
            outputs.float != 0,
        );
        kept.set(KeyFlags::BROADCAST, broadcasts && !module.writes(BuiltIn::FragColor));
        kept.set(KeyFlags::QUADS | KeyFlags::POLYGON, module.reads(BuiltIn::PrimitiveId));
        kept.set(KeyFlags::MULTISAMPLE, knows_of_samples(module));
        kept.set(KeyFlags::NO_DISCARD, self.discard_condition.is_some());
        kept.set(KeyFlags::DUAL_SOURCE, outputs.second_source);
        kept.set(KeyFlags::POINT_ORIGIN_LOWER_LEFT, normal.coord_replace != 0 || module.reads(BuiltIn::PointCoord));
        if let Some(producer) = self.producer(Stage::Fragment) {
            kept |= self.shared_flags(producer, key);
            let follows_shade_model = producer.link.pieces.iter().any(|piece| piece.class.interpolation.is_none());
            kept.set(KeyFlags::FLAT_SHADING, follows_shade_model);
            kept.set(KeyFlags::SAMPLE_INPUTS, producer.link.pieces.iter().any(|it| it.class.scalar() == Scalar::Float));
            if !self.target.clip_distances {
                // The distances arrive side by side, so only their number matters here.
                normal.clip_planes = ((1u32 << self.clip_planes(producer, key).count_ones()) - 1) as u8;
            }
        }
        Key { flags: key.flags & kept, ..normal }
    }

    /// The flags that need the work of both the fragment stage and its `producer`, where they can have it.
    fn shared_flags(&self, producer: &StageLayout, key: &Key) -> KeyFlags {
        let mut flags = KeyFlags::empty();
        if self.stage(Stage::Fragment).is_some() {
            flags.set(KeyFlags::SMOOTH_POINTS, key.has(KeyFlags::POINTS));
            let has_back_colors = producer.link.pieces.iter().any(|piece| piece.is_back_color);
            flags.set(KeyFlags::TWO_SIDED_COLOR, has_back_colors && !key.has(KeyFlags::EXPANDED));
            let spare = producer.link.available - producer.link.locations;
            flags.set(KeyFlags::HIDDEN_EDGES | KeyFlags::EXPANDED, producer.module.stage == Stage::Vertex && spare > 0);
            flags.set(KeyFlags::LINE_STIPPLE, spare > u32::from(key.has_marks()));
        }
        flags
    }

    /// The enabled planes that `producer` has a distance for, and a way to deliver it.
    fn clip_planes(&self, producer: &StageLayout, key: &Key) -> u8 {
        if key.clip_planes == 0 {
            return 0;
        }
        let written = producer.module.outputs().find(|(.., output)| output.built_in == Some(BuiltIn::ClipDistance));
        let count = written.and_then(|(_, global, _)| global.ty.array_length()).map_or(8, |length| length.min(8));
        let planes = key.clip_planes & ((1u32 << count) - 1) as u8;
        let end = producer.link.layer_locations(key).clip_distances + planes.count_ones().div_ceil(4);
        let can_discard = self.stage(Stage::Fragment).is_some() && end <= producer.link.available;
        if self.target.clip_distances || can_discard { planes } else { 0 }
    }
}

fn knows_of_samples(module: &Module) -> bool {
    module.layout.per_sample || module.reads(BuiltIn::SampleMask) || module.writes(BuiltIn::SampleMask)
}

fn tex_coords_read(module: &Module) -> u8 {
    module
        .inputs()
        .filter(|(.., interface)| interface.built_in == Some(BuiltIn::TexCoord))
        .flat_map(|(id, global, interface)| rows(id, &global.ty, interface))
        .fold(0, |mask, row| mask | 1u8.checked_shl(row.index).unwrap_or(0))
}

fn texture_key(binding: &TextureBinding, key: TextureKey) -> TextureKey {
    let sampler = binding.sampler;
    let wraps = !sampler.multisampled && !matches!(sampler.dimension, Dimension::Cube | Dimension::Buffer);
    let axes = if wraps { (1 << sampler.axes()) - 1 } else { 0 };
    let border = if sampler.scalar == Scalar::Float { key.border & axes } else { 0 };
    let shadow = if sampler.shadow { key } else { TextureKey::default() };
    TextureKey {
        clamp: key.clamp & axes,
        border,
        border_is_filtered: key.border_is_filtered && border != 0,
        buffer_format: key.buffer_format,
        unorm16_channels: key.unorm16_channels,
        other_signedness: key.other_signedness,
        ..shadow
    }
}
