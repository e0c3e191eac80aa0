//! What a link reports about uniforms, blocks, attributes, outputs and transform feedback.

use super::*;
use crate::ir::Storage;
use crate::{FeedbackMode, LightField, StateUniform, UniformValues};

#[test]
fn uniforms_are_flattened_with_their_initial_values() {
    let source = "#version 120
        struct S { bool on; float k[2]; }; uniform S s[2] = S[](S(true, float[](1, 2)), S(false, float[](3, 4)));
        uniform float unused, dead, skipped;
        void main() { float x = dead; if (false) gl_Position.x = skipped; gl_Position = vec4(s[1].k[0]); }";
    let uniforms = succeeded(link(&[(V, source)])).reflection.uniforms;
    let names: Vec<_> =
        uniforms.iter().map(|uniform| (&*uniform.name, uniform.array_length, uniform.stages.contains(V))).collect();
    assert_eq!(
        names,
        [("s[0].on", None, false), ("s[0].k", Some(2), false), ("s[1].on", None, false), ("s[1].k", Some(2), true)]
    );
    assert_eq!(uniforms[0].initial, [1]);
    assert_eq!(uniforms[3].initial, [3f32, 4.0].map(f32::to_bits));
}

#[test]
fn only_the_state_that_is_read_is_asked_for() {
    let source =
        "uniform int i; void main() { gl_Position = gl_LightSource[2].diffuse * gl_LightSource[i].spotCutoff; }";
    let program = succeeded(link(&[(V, source)]));
    let sources = program.stage(V).unwrap().globals.iter().flat_map(|global| match &global.storage {
        Storage::Uniform(sources) => &sources[..],
        _ => &[],
    });
    let state: Vec<_> = sources.copied().filter(|source| matches!(source, UniformSource::State(_))).collect();
    let cutoffs = (0..8).map(|light| StateUniform::Light(light, LightField::SpotCutoff));
    let expected = [StateUniform::Light(2, LightField::Diffuse)].into_iter().chain(cutoffs);
    assert_eq!(state, expected.map(UniformSource::State).collect::<Vec<_>>());
    assert_eq!(program.reflection.state_uniforms[0].name, "gl_LightSource[0].spotCutoff");
}

/// A block in which each word is the float of its own offset.
struct Offsets;

impl UniformValues for Offsets {
    fn append(&self, _: UniformSource, _: &mut Vec<u32>) {}

    fn append_block(&self, _: usize, words: &mut Vec<u32>) {
        words.extend((0..100).map(|word| (4.0 * word as f32).to_bits()));
    }
}

#[test]
fn blocks_have_the_standard_layout() {
    let source = "#version 330
        struct S { float x; vec2 y; };
        layout(std140) uniform B { float a; vec3 b; float c; float d[2]; layout(row_major) mat2x3 m; S s[2]; } b[2];
        void main() { int i = int(b[1].a) + 1; gl_Position = vec4(b[1].c, b[0].d[i], b[0].m[i][2], b[0].s[i].y.y); }";
    let program = succeeded(link(&[(V, source)]));
    let layout = program.reflection.uniforms.iter().map(|uniform| (&*uniform.name, uniform.block.unwrap()));
    let layout: Vec<_> = layout.map(|(name, at)| (name, at.offset, at.array_stride, at.matrix_stride)).collect();
    let expected = [("B.a", 0, 0, 0), ("B.b", 16, 0, 0), ("B.c", 28, 0, 0), ("B.d", 32, 16, 0), ("B.m", 64, 0, 16)];
    assert_eq!(layout[..5], expected);
    assert_eq!(layout[8], ("B.s[1].y", 136, 0, 0));
    let blocks: Vec<_> = program.reflection.blocks.iter().map(|block| (&*block.name, block.size)).collect();
    assert_eq!(blocks, [("B[0]", 144), ("B[1]", 144)]);

    let mut interpreter = Interpreter::new(program.stage(V).unwrap().clone(), &Offsets).unwrap();
    assert!(interpreter.run(&|_| [0; 4]));
    assert_eq!(interpreter.output(BuiltIn::Position, 0), Some([28.0, 48.0, 100.0, 140.0]));
}

#[test]
fn locations_come_from_layouts_then_bindings_then_gaps() {
    let vertex = "#version 330\nlayout(location = 1) in vec4 a; in vec4 b, c; in mat3 m;
        void main() { gl_Position = a + b + c + m[0].xyzz; }";
    let fragment = "#version 330\nout vec4 x, y; void main() { x = y = vec4(0); }";
    let settings = LinkSettings {
        attribute_bindings: vec![("a".into(), 9), ("b".into(), 7), ("b".into(), 3)],
        output_bindings: vec![("y".into(), 0, 1)],
        ..LinkSettings::default()
    };
    let reflection = succeeded(link_with(&[(V, vertex), (F, fragment)], &Options::default(), &settings)).reflection;
    let attributes: Vec<_> = reflection.attributes.iter().map(|attribute| attribute.location.unwrap()).collect();
    assert_eq!(attributes, [1, 3, 0, 4]);
    assert_eq!(
        reflection.outputs.iter().map(|output| (output.location, output.index)).collect::<Vec<_>>(),
        [(0, 0), (0, 1)]
    );
}

#[test]
fn explicit_uniform_locations_stay_reserved() {
    let source = |second| {
        format!(
            "#version 330\n#extension GL_ARB_explicit_uniform_location : require
            layout(location = 2) uniform float a[3]; layout(location = {second}) uniform vec4 b;
            void main() {{ gl_Position = b; }}"
        )
    };
    let reflection = succeeded(link(&[(V, &source(5))])).reflection;
    assert_eq!(reflection.uniforms[0].location, Some(5));
    assert!(reflection.inactive_locations.into_iter().flatten().eq(2..5));
    assert_refused(link(&[(V, &source(4))]), "is taken");
}

#[test]
fn transform_feedback_packs_what_is_named() {
    let source = "#version 150\nout vec2 a[2]; out B { float x; } b; out mat3 m; void main() { a[0] = vec2(1); }";
    let link = |names: &[&str], feedback_mode| {
        let feedback_varyings = names.iter().map(|name| name.to_string()).collect();
        link_with(
            &[(V, source)],
            &Options::default(),
            &LinkSettings { feedback_varyings, feedback_mode, ..LinkSettings::default() },
        )
    };
    let program = succeeded(link(&["B.x", "a", "gl_Position"], FeedbackMode::Interleaved));
    let captures: Vec<_> =
        program.stage(V).unwrap().captures.iter().map(|capture| (capture.element, capture.offset)).collect();
    assert_eq!(captures, [(None, 0), (Some(0), 4), (Some(1), 12), (None, 20)]);
    assert_eq!(program.reflection.feedback_strides, [36]);
    assert_eq!(succeeded(link(&["a[1]", "B.x"], FeedbackMode::Separate)).reflection.feedback_strides, [8, 4]);
    assert_refused(link(&["a", "a[1]"], FeedbackMode::Interleaved), "twice");
    assert_refused(link(&["a[2]"], FeedbackMode::Interleaved), "no output");
    succeeded(link(&["m"], FeedbackMode::Separate));
    let settings = LinkSettings {
        feedback_varyings: vec!["m".into()],
        feedback_mode: FeedbackMode::Separate,
        ..LinkSettings::default()
    };
    let limits = crate::Limits { feedback_separate_components: 4, ..Default::default() };
    assert_refused(
        link_with(&[(V, source)], &Options { limits, ..Options::default() }, &settings),
        "more than 4 components",
    );
}

#[test]
fn an_array_keeps_its_declared_size() {
    let source = "uniform float a[50], b[50]; uniform int i; void main() { gl_Position = vec4(a[24], a[3], b[i], 1); }";
    let program = succeeded(link(&[(V, source)]));
    let lengths = program.reflection.uniforms.iter().filter_map(|uniform| uniform.array_length);
    assert_eq!(lengths.collect::<Vec<_>>(), [50, 50]);
}
