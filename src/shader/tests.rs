//! Layouts and variants of small programs. Here every lowering is checked by spirv-val.

use std::sync::Arc;

use rspirv::binary::Disassemble;
use tachylite_glsl::ir::{Module, UniformSource};
use tachylite_glsl::{LinkSettings, Options, Stage, StateMatrix, StateUniform, assembly};

use crate::*;

const LEGACY_VERTEX: &str = "
    void main() {
        gl_Position = ftransform();
        gl_FrontColor = gl_Color;
        gl_BackColor = gl_SecondaryColor;
        gl_TexCoord[1] = gl_MultiTexCoord0;
        gl_PointSize = gl_FogCoord;
    }";
const LEGACY_FRAGMENT: &str = "
    uniform sampler2D image;
    uniform sampler2DShadow depths;
    void main() {
        gl_FragColor = gl_Color * texture2D(image, gl_TexCoord[1].st) * shadow2D(depths, gl_TexCoord[1].stp);
    }";
const PLAIN_VERTEX: &str = "attribute vec4 position; void main() { gl_Position = position; }";
const PLAIN_FRAGMENT: &str = "void main() { gl_FragColor = vec4(1); }";

fn link_with(sources: &[(Stage, &str)], settings: &LinkSettings) -> Vec<Arc<Module>> {
    let compile = |&(stage, source): &(Stage, &str)| {
        let outcome = tachylite_glsl::compile(stage, &[source.as_bytes()], &Options::default());
        outcome.result.expect(&outcome.log)
    };
    let shaders: Vec<_> = sources.iter().map(compile).collect();
    let outcome = tachylite_glsl::link(&shaders.iter().collect::<Vec<_>>(), settings);
    outcome.result.expect(&outcome.log).stages.into_iter().flatten().collect()
}

fn modules(vertex: &str, fragment: &str) -> Vec<Arc<Module>> {
    link_with(&[(Stage::Vertex, vertex), (Stage::Fragment, fragment)], &LinkSettings::default())
}

fn layout(vertex: &str, fragment: &str) -> Layout {
    Layout::new(&modules(vertex, fragment), &Target::default()).unwrap()
}

fn variant(layout: &Layout, stage: Stage, key: &Key) -> Variant {
    lower(layout, stage, &layout.normalize(stage, key)).and_then(Variant::validated).unwrap()
}

fn listing(layout: &Layout, stage: Stage, key: &Key) -> String {
    rspirv::dr::load_words(variant(layout, stage, key).spirv).unwrap().disassemble()
}

fn one_buffer() -> Key {
    Key { color_outputs: 1, ..Key::default() }
}

fn everything() -> Key {
    let mut key = Key {
        flags: KeyFlags::all(),
        clip_planes: 0b1101_1011,
        coord_replace: u8::MAX,
        color_outputs: 0b101,
        alpha_test: AlphaTest::Greater,
        ..Key::default()
    };
    for binding in 0..2 {
        key.push_texture(
            binding,
            TextureKey { clamp: 1, border: 6, border_is_filtered: true, ..TextureKey::default() },
        );
    }
    key
}

#[test]
fn vertex_stage_snapshot() {
    let layout = layout("void main() { gl_Position = ftransform(); }", PLAIN_FRAGMENT);
    insta::assert_snapshot!(listing(&layout, Stage::Vertex, &Key { flags: KeyFlags::REMAP_DEPTH, ..Key::default() }));
}

#[test]
fn fragment_stage_snapshot() {
    let layout = layout(
        "varying vec2 place; void main() { gl_Position = gl_Vertex; place = gl_Vertex.xy; }",
        "varying vec2 place; uniform sampler2D image; void main() { gl_FragColor = texture2D(image, place); }",
    );
    insta::assert_snapshot!(listing(&layout, Stage::Fragment, &Key { alpha_test: AlphaTest::Greater, ..one_buffer() }));
}

#[test]
fn every_emulation_at_once_is_valid_with_and_without_clip_distances() {
    for clip_distances in [false, true] {
        let target = Target { clip_distances, ..Target::default() };
        let layout = Layout::new(&modules(LEGACY_VERTEX, LEGACY_FRAGMENT), &target).unwrap();
        assert_eq!(listing(&layout, Stage::Vertex, &everything()).contains("ClipDistance"), clip_distances);
        assert_eq!(layout.normalize(Stage::Fragment, &everything()).clip_planes, if clip_distances { 0 } else { 63 });
        assert!(listing(&layout, Stage::Fragment, &everything()).contains("OpKill"));
    }
}

#[test]
fn state_that_a_stage_cannot_see_makes_no_variant() {
    let layout = layout(PLAIN_VERTEX, PLAIN_FRAGMENT);
    let unseen = KeyFlags::FLAT_SHADING
        | KeyFlags::TWO_SIDED_COLOR
        | KeyFlags::CLAMP_VERTEX_COLOR
        | KeyFlags::PROGRAM_POINT_SIZE
        | KeyFlags::POINT_ORIGIN_LOWER_LEFT
        | KeyFlags::SMOOTH_POINTS
        | KeyFlags::DUAL_SOURCE;
    let key = Key { flags: unseen, coord_replace: 1, alpha_test: AlphaTest::Less, ..one_buffer() };
    assert_eq!(layout.normalize(Stage::Vertex, &key), Key::default());
    assert_eq!(layout.normalize(Stage::Fragment, &key), Key { alpha_test: AlphaTest::Less, ..one_buffer() });
}

#[test]
fn sixty_four_components_of_any_shape_fit_sixteen_locations() {
    let declarations = "varying vec3 triples[20]; varying mat2 square; uniform int i;";
    let modules = modules(
        &format!("{declarations} void main() {{ gl_Position = gl_Vertex; triples[i] = gl_Normal; square = mat2(1); }}"),
        &format!("{declarations} void main() {{ gl_FragColor = vec4(triples[i], square[i][i]); }}"),
    );
    let layout = Layout::new(&modules, &Target { output_locations: [17; _], ..Target::default() }).unwrap();
    for stage in [Stage::Vertex, Stage::Fragment] {
        let listing = listing(&layout, stage, &one_buffer());
        assert!(listing.contains("Location 15") && !listing.contains("Location 16"));
    }
    let smaller = Layout::new(&modules, &Target::default());
    assert!(matches!(smaller, Err(Error::TooManyVaryings { needed: 16, available: 15 })));
}

#[test]
fn matrices_win_the_push_constants_and_the_stages_do_not_overlap() {
    let layout = layout(
        "uniform vec4 table[8]; uniform int i; void main() { gl_Position = ftransform() + table[i]; }",
        "uniform vec4 color; void main() { gl_FragColor = color; }",
    );
    let key = Key { alpha_test: AlphaTest::Less, ..one_buffer() };
    let [vertex, fragment] = [Stage::Vertex, Stage::Fragment].map(|stage| variant(&layout, stage, &key));
    let matrix = StateUniform::Matrix { matrix: StateMatrix::ModelViewProjection, inverse: false, transpose: false };
    assert_eq!(vertex.push.copies[0].source, Source::Uniform(UniformSource::State(matrix)));
    assert_eq!((vertex.buffer.size, fragment.buffer.size), (128, 0));
    assert!(vertex.push.size <= fragment.push.offset && fragment.push.offset + fragment.push.size <= 128);
}

#[test]
fn copies_pad_rows_to_a_power_of_two() {
    let written = |row_words, rows| {
        let (copy, mut area) =
            (UniformCopy { source: Source::Layer(LayerUniform::Viewport), offset: 4, row_words, rows }, [0; 12]);
        copy.write(&[1, 2, 3, 4, 5, 6, 7], &mut area);
        area
    };
    assert_eq!(written(3, 2), [0, 0, 0, 0, 1, 2, 3, 0, 4, 5, 6, 0]);
    assert_eq!(written(2, 3), [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 0, 0]);
}

#[test]
fn each_element_of_a_sampler_array_has_a_binding() {
    let fragment =
        "uniform sampler2D images[3]; uniform int i; void main() { gl_FragColor = texture2D(images[i], vec2(0)); }";
    let layout = layout(PLAIN_VERTEX, fragment);
    assert_eq!(layout.textures.iter().map(|it| (it.binding, it.element)).collect::<Vec<_>>(), [(0, 0), (1, 1), (2, 2)]);
    assert_eq!(listing(&layout, Stage::Fragment, &one_buffer()).matches("OpImageSampleImplicitLod").count(), 3);
}

#[test]
fn a_geometry_stage_writes_layers_and_records_feedback() {
    let vertex = "#version 150\nout vec3 given; void main() { gl_Position = vec4(gl_VertexID); given = vec3(1); }";
    let geometry = "#version 150
        layout(triangles) in; layout(points, max_vertices = 1) out; in vec3 given[]; out vec3 kept;
        void main() { gl_Position = gl_in[2].gl_Position; gl_Layer = gl_PrimitiveIDIn; kept = given[1]; EmitVertex(); }";
    let settings = LinkSettings { feedback_varyings: vec!["gl_Position".into(), "kept".into()], ..Default::default() };
    let modules = link_with(&[(Stage::Vertex, vertex), (Stage::Geometry, geometry)], &settings);
    let layout = Layout::new(&modules, &Target::default()).unwrap();
    assert!(layout.reads_draw_ids());
    assert!(!listing(&layout, Stage::Vertex, &everything()).contains("BuiltIn Position"));
    let listing = listing(&layout, Stage::Geometry, &Key::default());
    for expected in ["OpEmitVertex", "BuiltIn Layer", "XfbStride 28", "Offset 16"] {
        assert!(listing.contains(expected), "{expected} is missing from {listing}");
    }
}

#[test]
fn an_assembly_stage_pairs_with_glsl() {
    let text = b"!!ARBvp1.0 ADDRESS a; PARAM p[] = { program.env[0..9], 1 }; ARL a.x, vertex.attrib[7].x;
                 LIT result.texcoord[1], p[a.x]; LOG result.color, vertex.normal.y; END";
    let vertex = assembly::assemble(Stage::Vertex, text, &Options::default().limits).unwrap().module;
    let mut modules = link_with(&[(Stage::Fragment, LEGACY_FRAGMENT)], &LinkSettings::default());
    modules.push(Arc::new(vertex));
    let layout = Layout::new(&modules, &Target::default()).unwrap();
    let attributes: Vec<_> = layout.vertex_inputs.iter().map(|input| input.attribute).collect();
    assert_eq!(attributes, [Attribute::Generic(7), Attribute::Normal]);
    assert_eq!(variant(&layout, Stage::Vertex, &one_buffer()).buffer.copies.len(), 11);
    assert!(listing(&layout, Stage::Fragment, &one_buffer()).contains("Location 1"));
}

#[test]
fn a_geometry_stage_passes_on_the_primitive_number_that_the_fragment_stage_reads() {
    let sources = [
        (Stage::Vertex, "#version 150\nvoid main() {}"),
        (
            Stage::Geometry,
            "#version 150\nlayout(points) in; layout(points, max_vertices = 1) out; void main() { EmitVertex(); }",
        ),
        (Stage::Fragment, "#version 150\nout int number; void main() { number = gl_PrimitiveID; }"),
    ];
    let layout = Layout::new(&link_with(&sources, &LinkSettings::default()), &Target::default()).unwrap();
    assert_eq!(listing(&layout, Stage::Geometry, &one_buffer()).matches("BuiltIn PrimitiveId").count(), 2);
}

#[test]
fn deep_nesting_is_lowered_for_a_caller_with_a_small_stack() {
    let chain: String = (0..100).map(|case| format!("if (i == {case}) gl_FragColor = vec4({case}); else ")).collect();
    let layout = layout(PLAIN_VERTEX, &format!("uniform int i; void main() {{ {chain} discard; }}"));
    let listing = std::thread::scope(|scope| {
        let small = std::thread::Builder::new().stack_size(128 << 10);
        small.spawn_scoped(scope, || listing(&layout, Stage::Fragment, &one_buffer())).unwrap().join().unwrap()
    });
    assert_eq!(listing.matches("OpIEqual").count(), 100);
}

#[test]
fn a_precise_stage_fuses_nothing() {
    let count = |qualifier: &str| {
        let vertex =
            format!("#version 400\nin vec4 a; void main() {{ {qualifier} vec4 b = a * a + a; gl_Position = b; }}");
        listing(&layout(&vertex, PLAIN_FRAGMENT), Stage::Vertex, &Key::default()).matches("NoContraction").count()
    };
    assert_eq!(["", "precise"].map(count), [0, 2]);
}

#[test]
fn a_stage_names_only_the_capabilities_that_its_device_and_state_allow() {
    let sources = [
        (Stage::Vertex, "#version 400\nvoid main() {}"),
        (
            Stage::TessellationEvaluation,
            "#version 400\nlayout(quads, point_mode) in; void main() { gl_PointSize = 2; }",
        ),
        (Stage::Fragment, "#version 400\nout int number; void main() { number = gl_SampleID; }"),
    ];
    let modules = link_with(&sources, &LinkSettings::default());
    for is_allowed in [false, true] {
        let layout = Layout::new(&modules, &Target { late_point_size: is_allowed, ..Target::default() }).unwrap();
        let mut key = Key { flags: KeyFlags::POINTS, patch_vertices: 5, ..one_buffer() };
        key.flags.set(KeyFlags::MULTISAMPLE, is_allowed);
        assert!(listing(&layout, Stage::TessellationControl, &key).contains("OutputVertices 5"));
        assert_eq!(listing(&layout, Stage::TessellationEvaluation, &key).contains("PointSize"), is_allowed);
        assert_eq!(listing(&layout, Stage::Fragment, &key).contains("SampleRateShading"), is_allowed);
    }
}

#[test]
fn the_varyings_of_a_patch_and_of_its_vertices_share_locations_only_if_they_must() {
    let with_patch_vectors = |count: u32| {
        let control = format!(
            "#version 400\nlayout(vertices = 1) out; out B {{ vec3 a[8]; }} o[]; patch out vec4 p[{count}]; uniform int i;
            void main() {{ o[gl_InvocationID].a[i] = vec3(1); p[i] = vec4(1); }}"
        );
        let evaluation = format!(
            "#version 400\nlayout(quads) in; in B {{ vec3 a[8]; }} o[]; patch in vec4 p[{count}]; uniform int i;
            void main() {{ gl_Position = p[i] + o[0].a[i].xyzz; }}"
        );
        let sources = [
            (Stage::Vertex, "#version 400\nvoid main() {}"),
            (Stage::TessellationControl, &control),
            (Stage::TessellationEvaluation, &evaluation),
        ];
        Layout::new(&link_with(&sources, &LinkSettings::default()), &Target::default())
    };
    for stage in [Stage::TessellationControl, Stage::TessellationEvaluation] {
        let listing = listing(&with_patch_vectors(10).unwrap(), stage, &Key::default());
        assert!(listing.contains("Location 15") && !listing.contains("Location 16"));
    }
    assert!(with_patch_vectors(11).is_ok());
}

#[test]
fn operands_that_vulkan_forbids_do_not_reach_the_device() {
    let listing_of = |value: &str| {
        let fragment = format!(
            "#version 400\nuniform sampler2D image; uniform ivec2 n; in vec4 given; out vec4 color;
            void main() {{ color = {value}; }}"
        );
        let vertex = "#version 400\nout vec4 given; void main() { given = vec4(1); }";
        listing(&layout(vertex, &fragment), Stage::Fragment, &one_buffer())
    };
    assert!(!listing_of("vec4(n.x % n.y)").contains("OpSRem"));
    let gather = listing_of("textureGatherOffset(image, vec2(0), n)");
    assert!(gather.contains("SClamp") || gather.contains("SMin") && gather.contains("SMax"), "{gather}");
    let interpolation = listing_of("interpolateAtOffset(given, vec2(9))");
    assert!(interpolation.contains("0.4375"), "{interpolation}");
}

#[test]
fn only_discards_that_uniforms_can_rule_out_are_left_out() {
    let kills = |fragment: &str, flags, alpha_test| {
        let key = Key { flags, alpha_test, ..one_buffer() };
        listing(&layout(PLAIN_VERTEX, fragment), Stage::Fragment, &key).matches("OpKill").count()
    };
    let switched = "uniform bool cuts; float f() { if (cuts) discard; else return 1.0; return 0.0; }
        void main() { gl_FragColor = vec4(f()); }";
    assert_eq!(kills(switched, KeyFlags::empty(), AlphaTest::Always), 1);
    assert_eq!(kills(switched, KeyFlags::NO_DISCARD, AlphaTest::Always), 0);
    assert_eq!(kills(switched, KeyFlags::NO_DISCARD, AlphaTest::Less), 1);
    let unswitched = "void main() { if (gl_FragCoord.x < 1.0) discard; }";
    assert_eq!(kills(unswitched, KeyFlags::NO_DISCARD, AlphaTest::Always), 1);
}
