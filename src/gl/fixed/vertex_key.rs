//! The state that shapes the fixed vertex stage, and the GLSL that it gives.

use glam::Mat4;
use tachylite_glsl::StateMatrix;

use super::define_switches;
use crate::enums::*;
use crate::limits::FIXED_TEXTURE_UNITS;
use crate::mask::{mask, members};
use crate::{Context, Enum};

const SHADER: &str = include_str!("../../../shaders/fixed.vert");
/// The material properties that lighting reads, in the order of their indices.
const MATERIAL_FIELDS: [&str; 5] = ["ambient", "diffuse", "specular", "emission", "shininess"];

/// What the stage after the vertex stage reads, so that nothing else is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FixedReads {
    pub color: bool,
    pub secondary_color: bool,
    /// A bit for each unit.
    pub texture_coordinates: u8,
    pub fog: bool,
}

/// Only what makes a difference is set, so that equal stages have equal keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct FixedVertexKey {
    reads: FixedReads,
    lighting: Option<LightingKey>,
    normalize: bool,
    rescale_normal: bool,
    /// For each unit, the modes of S, T, R and Q, or `NONE`.
    generation: [[Enum; 4]; FIXED_TEXTURE_UNITS],
    /// The units whose matrix is not the identity.
    texture_matrices: u8,
    /// `FOG_COORD`, a distance mode, or `NONE`.
    fog: Enum,
    attenuates_points: bool,
    has_point_size_array: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct LightingKey {
    /// Masks of lights.
    enabled: u8,
    positional: u8,
    spot: u8,
    local_viewer: bool,
    two_side: bool,
    separate_specular: bool,
    /// Masks of material values.
    tracked: u16,
    per_vertex: u16,
}

impl Context {
    /// Rests on `Dirty::FIXED_VERTEX`.
    pub(crate) fn fixed_vertex_key(&self, reads: FixedReads) -> FixedVertexKey {
        let fixed = &self.fixed;
        let is_lit = fixed.lighting.enabled && (reads.color || reads.secondary_color);
        let mut key = FixedVertexKey {
            reads,
            lighting: is_lit.then(|| self.lighting_key()),
            attenuates_points: self.draw.sizes_points,
            has_point_size_array: self.draw.sizes_points && self.has_point_size_array(),
            ..FixedVertexKey::default()
        };
        for unit in members(reads.texture_coordinates) {
            let mode =
                |index: usize| if fixed.generated[unit][index] { fixed.generators[unit].0[index].mode } else { NONE };
            key.generation[unit] = std::array::from_fn(mode);
            key.texture_matrices |=
                u8::from(self.state_matrix(StateMatrix::Texture(unit as u8)) != Mat4::IDENTITY) << unit;
        }
        if key.reads_normal() {
            key.normalize = fixed.transform.normalize;
            key.rescale_normal = fixed.transform.rescale_normal && !key.normalize;
        }
        if reads.fog {
            key.fog = if fixed.fog.source == FOG_COORD { FOG_COORD } else { fixed.fog.distance_mode };
        }
        key
    }

    /// Whether the stage only applies matrices.
    pub(crate) fn has_plain_fixed_vertex_stage(&self) -> bool {
        !self.fixed.lighting.enabled && !self.fixed.generated.as_flattened().contains(&true)
    }

    fn lighting_key(&self) -> LightingKey {
        let lighting = &self.fixed.lighting;
        let enabled = mask(lighting.lights_enabled);
        let front_values = 0b01_0101_0101;
        let values = if lighting.two_side { front_values | front_values << 1 } else { front_values };
        let tracked = self.tracked_materials() & values;
        LightingKey {
            enabled,
            positional: enabled & mask(lighting.lights.iter().map(|light| light.is_positional())),
            spot: enabled & mask(lighting.lights.iter().map(|light| light.is_spot())),
            local_viewer: lighting.local_viewer,
            two_side: lighting.two_side,
            separate_specular: lighting.color_control == SEPARATE_SPECULAR_COLOR,
            tracked,
            per_vertex: self.draw.material_arrays & values & !tracked,
        }
    }
}

impl FixedVertexKey {
    /// The generic attributes that carry material values which vary within a primitive, with their locations.
    pub fn attribute_bindings() -> impl Iterator<Item = (String, u32)> {
        (0..2 * MATERIAL_FIELDS.len()).map(|index| (material_attribute(index), index as u32 + 1))
    }

    fn reads_normal(&self) -> bool {
        self.lighting.is_some() || self.generates(&[SPHERE_MAP, REFLECTION_MAP, NORMAL_MAP])
    }

    fn reads_eye_position(&self) -> bool {
        self.lighting.as_ref().is_some_and(|lighting| lighting.positional != 0 || lighting.local_viewer)
            || self.generates(&[EYE_LINEAR, SPHERE_MAP, REFLECTION_MAP])
            || !matches!(self.fog, NONE | FOG_COORD)
            || self.attenuates_points
    }

    fn generates(&self, modes: &[Enum]) -> bool {
        self.generation.as_flattened().iter().any(|mode| modes.contains(mode))
    }

    pub fn source(&self) -> String {
        let switches = [
            ("READS_EYE_POSITION", self.reads_eye_position()),
            ("READS_NORMAL", self.reads_normal()),
            ("NORMALIZE", self.normalize),
            ("RESCALE_NORMAL", self.rescale_normal),
            ("WRITES_COLOR", self.reads.color),
            ("WRITES_SECONDARY_COLOR", self.reads.secondary_color),
            ("GENERATES_REFLECTION", self.generates(&[SPHERE_MAP, REFLECTION_MAP])),
            ("ATTENUATES_POINTS", self.attenuates_points),
            ("POINT_SIZE_ARRAY", self.has_point_size_array),
        ];
        let mut source = format!("#version 120\n{}", define_switches(&switches));
        if let Some(lighting) = &self.lighting {
            source += &lighting.definitions();
        }
        let coordinates: String = members(self.reads.texture_coordinates).map(|unit| self.coordinates(unit)).collect();
        source += &format!("#define TEXTURE_COORDINATES {coordinates}\n");
        source += match self.fog {
            FOG_COORD => "#define FOG_COORDINATE gl_FogCoord\n",
            EYE_PLANE_ABSOLUTE_NV => "#define FOG_COORDINATE abs(eye.z)\n",
            EYE_PLANE => "#define FOG_COORDINATE eye.z\n",
            EYE_RADIAL_NV => "#define FOG_COORDINATE length(eye.xyz)\n",
            _ => "",
        };
        source + SHADER
    }

    /// The statement that writes one unit's coordinates.
    fn coordinates(&self, unit: usize) -> String {
        let components = self.generation[unit].iter().zip("STRQ".chars().zip("xyzw".chars()));
        let components: Vec<String> = components
            .map(|(mode, (plane, component))| match *mode {
                OBJECT_LINEAR => format!("dot(gl_Vertex, gl_ObjectPlane{plane}[{unit}])"),
                EYE_LINEAR => format!("dot(eye, gl_EyePlane{plane}[{unit}])"),
                SPHERE_MAP => format!("sphere_map(reflection).{component}"),
                REFLECTION_MAP => format!("reflection.{component}"),
                NORMAL_MAP => format!("normal.{component}"),
                _ => format!("gl_MultiTexCoord{unit}.{component}"),
            })
            .collect();
        let has_matrix = self.texture_matrices >> unit & 1 != 0;
        let matrix = if has_matrix { format!("gl_TextureMatrix[{unit}] * ") } else { String::new() };
        format!("gl_TexCoord[{unit}] = {matrix}vec4({}); ", components.join(", "))
    }
}

impl LightingKey {
    fn definitions(&self) -> String {
        let mut source = define_switches(&[
            ("LIGHTING", true),
            ("LOCAL_VIEWER", self.local_viewer),
            ("TWO_SIDED", self.two_side),
            ("SEPARATE_SPECULAR", self.separate_specular),
        ]);
        let light = |index: usize| {
            let place = if self.positional >> index & 1 != 0 { "POSITIONAL" } else { "DIRECTIONAL" };
            let spot = if self.spot >> index & 1 != 0 { format!("SPOT({index}) ") } else { String::new() };
            format!("{place}({index}) {spot}SHINE({index}) ")
        };
        source += &format!("#define LIGHTS {}\n", members(self.enabled).map(light).collect::<String>());
        for index in 0..2 * MATERIAL_FIELDS.len() {
            let (side, field) = (["Front", "Back"][index % 2], MATERIAL_FIELDS[index / 2]);
            let value = if self.tracked >> index & 1 != 0 {
                "gl_Color".to_owned()
            } else if self.per_vertex >> index & 1 != 0 {
                source += &format!("attribute vec4 {};\n", material_attribute(index));
                material_attribute(index)
            } else {
                format!("gl_{side}Material.{field}")
            };
            source += &format!("#define {} {value}\n", format!("{side}_{field}").to_uppercase());
        }
        source
    }
}

fn material_attribute(index: usize) -> String {
    format!("material_{index}")
}
