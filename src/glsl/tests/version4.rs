//! What GLSL 4.00 and 4.10 added: its rules, its arithmetic and its reflection.

use super::*;
use crate::ir::{Domain, Spacing, TessellationLayout};
use crate::{SubroutineUniform, Type};

fn source(text: &str) -> String {
    let main = if text.contains("main") { "" } else { "void main() {}" };
    format!("#version 410\n#extension GL_ARB_explicit_uniform_location : enable\n{text}\n{main}")
}

fn link_recording(texts: &[(Stage, &str)], names: &[&str]) -> Outcome<Program> {
    let sources: Vec<_> = texts.iter().map(|(stage, text)| (*stage, source(text))).collect();
    let sources: Vec<_> = sources.iter().map(|(stage, source)| (*stage, source.as_str())).collect();
    let feedback_varyings = names.iter().map(|name| name.to_string()).collect();
    link_with(&sources, &Options::default(), &LinkSettings { feedback_varyings, ..LinkSettings::default() })
}

fn link(texts: &[(Stage, &str)]) -> Outcome<Program> {
    link_recording(texts, &[])
}

#[test]
fn compile_errors_are_found() {
    for (stage, text, reason) in [
        (V, "float f = 1.0lf;", "expected a value of type float"),
        (V, "double d = 1lf;", "not a valid number"),
        (V, "void f(uint u); void f(float x); void g() { f(1); }", "could mean"),
        (V, "double d = sin(1.0lf);", "no overload"),
        (F, "in double d;", "must be `flat`"),
        (F, "out double d;", "cannot be a double"),
        (F, "sample centroid in float a;", "repeats"),
        (F, "uniform float u; float a = interpolateAtCentroid(u);", "only an input"),
        (F, "uniform sampler2D s; uniform int i; vec4 a = textureGather(s, vec2(0), i);", "from 0 to 3"),
        (F, "uniform sampler2D s; uniform ivec2 o[4]; vec4 a = textureGatherOffsets(s, vec2(0), o);", "constant"),
        (F, "uniform samplerCubeArrayShadow s; float a = textureLod(s, vec4(0), 0.0, 0.0);", "no overload"),
        (V, "uniform sampler2D s; vec2 a = textureQueryLod(s, vec2(0));", "not declared"),
        (V, "void f() { float a; a++; precise a; }", "before its use"),
        (V, "patch out float a;", "cannot be `patch`"),
        (C, "out float a;", "must be an array"),
        (C, "in float a[3];", "gl_MaxPatchVertices"),
        (C, "layout(vertices = 0) out;", "from 1 to 32"),
        (C, "out float a[2]; layout(vertices = 3) out;", "have 2 vertices"),
        (C, "void main() { gl_out[0].gl_Position = vec4(0); }", "gl_InvocationID"),
        (C, "void main() { if (true) barrier(); }", "outside any control flow"),
        (C, "void main() { return; barrier(); }", "before any `return`"),
        (E, "layout(cw, ccw) in;", "contradicts"),
        (G, "layout(invocations = 33) in;", "from 1 to 32"),
        (G, "layout(stream = 4) out float a;", "only 4 vertex streams"),
        (G, "layout(stream = 1) out B { layout(stream = 2) float a; };", "cannot differ from its block"),
        (G, "void f(int i) { EmitStreamVertex(i); }", "constant expression"),
        (V, "subroutine void T(); subroutine(T) int f() { return 1; }", "does not match"),
        (V, "subroutine void T(); subroutine(T) void f();", "not on its prototype"),
        (V, "subroutine void T(); void f() { T(); }", "not a function"),
        (V, "subroutine void T(); subroutine uniform T t; void f() { t(1); }", "no overload"),
    ] {
        assert_refused(compile(stage, &source(text)), reason);
    }
}

#[test]
fn each_part_comes_earlier_by_its_extension() {
    for (stage, extension, text) in [
        (V, "gpu_shader5", "uint u = 1; precise int i = bitCount(u);"),
        (V, "gpu_shader_fp64", "dmat2x3 m = mat2x3(1) * 2.0lf;"),
        (V, "vertex_attrib_64bit", "in dvec3 a;"),
        (V, "shader_subroutine", "subroutine void T(); subroutine uniform T t[2];"),
        (C, "tessellation_shader", "layout(vertices = 2) out; patch out float a[gl_MaxTessGenLevel];"),
        (G, "viewport_array", "void f() { gl_ViewportIndex = gl_MaxViewports; }"),
        (F, "sample_shading", "void f() { gl_SampleMask[0] = gl_SampleID + gl_NumSamples; }"),
        (F, "texture_cube_map_array", "uniform usamplerCubeArray s; ivec3 a = textureSize(s, 0);"),
        (F, "texture_gather", "uniform isampler2D s; ivec4 a = textureGatherOffset(s, vec2(0), ivec2(1));"),
        (F, "texture_query_lod", "uniform sampler2DArray s; vec2 a = textureQueryLOD(s, vec2(0));"),
    ] {
        let enabled = compile(stage, &format!("#version 150\n#extension GL_ARB_{extension} : require\n{text}"));
        assert_eq!(enabled.log, "", "{text}");
        assert_refused(compile(stage, &format!("#version 150\n{text}")), "error");
    }
}

#[test]
fn link_errors_are_found() {
    let (control, quads) = ("layout(vertices = 4) out; patch out float a[4];", "layout(quads) in;");
    let strips = "layout(points) in; layout(line_strip, max_vertices = 1) out; void main() { EmitStreamVertex(1); }";
    let recursive = "subroutine void T(); subroutine uniform T t; subroutine(T) void f() { t(); }";
    let cases: [(&[_], _); 9] = [
        (&[(E, quads)], "needs a vertex shader"),
        (&[(V, ""), (C, control)], "needs a tessellation evaluation shader"),
        (&[(V, ""), (C, ""), (E, quads)], "the vertices of its patch"),
        (&[(V, ""), (E, "layout(cw) in;")], "the primitive mode"),
        (&[(V, ""), (C, control), (E, "layout(quads) in; in float a[];")], "`patch` in only one"),
        (&[(V, ""), (G, strips)], "must emit points"),
        (&[(V, recursive)], "recursion"),
        (&[(V, "subroutine void T(); subroutine(T) void f() {} void f(int a) {}")], "cannot be overloaded"),
        (&[(V, "in dmat4 a[2]; in vec4 b; void main() { gl_Position = b * mat4(a[1]); }")], "more than 16 attributes"),
    ];
    for (texts, reason) in cases {
        assert_refused(link(texts), reason);
    }
}

#[test]
fn new_functions_compute_what_the_specification_says() {
    for (statements, expected) in [
        ("r = vec4(bitCount(-1), findLSB(8u), findMSB(-1), findMSB(0x80000000u));", [32.0, 3.0, -1.0, 31.0]),
        (
            "r.xyz = vec3(bitfieldExtract(0xf0, 4, 4), bitfieldExtract(0xf0u, 4, 4), bitfieldExtract(7, 1, 0));",
            [-1.0, 15.0, 0.0, 0.0],
        ),
        ("r.xy = vec2(bitfieldInsert(0xff, 0, 2, 4), bitfieldReverse(0x80000000u));", [195.0, 1.0, 0.0, 0.0]),
        ("uint c, b; r = vec4(uaddCarry(~0u, 3u, c), c, int(usubBorrow(1u, 2u, b)), b);", [2.0, 1.0, -1.0, 1.0]),
        (
            "uint h, l; umulExtended(1u << 31, 6u, h, l); int i, j; imulExtended(-2, 3, i, j); r = vec4(h, l, i, j);",
            [3.0, 0.0, -1.0, -6.0],
        ),
        ("int e; r = vec4(frexp(-12.0, e), e, ldexp(0.75lf, 4), fma(2.0, 3.0, 1.0));", [-0.75, 4.0, 12.0, 7.0]),
        (
            "r.xy = vec2((1.0lf + 1e-12lf - 1.0) * 1e12 > 0.99, unpackDouble2x32(1.0).y == 0x3ff00000u);",
            [1.0, 1.0, 0.0, 0.0],
        ),
        (
            "r = vec4(-dmat2(2) * mat2(1, 2, 3, 4) + smoothstep(0.0lf, 2, 1) * length(dvec2(0, 2)));",
            [-1.0, -3.0, -5.0, -7.0],
        ),
    ] {
        let text = format!("void main() {{ vec4 r; {statements} gl_Position = r; }}");
        assert_eq!(position(&source(&text)), expected, "{statements}");
    }
}

#[test]
fn the_best_overload_is_chosen() {
    let text = "int f(float a) { return 1; } int f(double a) { return 2; }
        int g(uint a, double b) { return 3; } int g(float a, double b) { return 4; }
        void main() { gl_Position = vec4(f(1), f(1.0lf), g(1u, 1.0), g(1.0, 1)); }";
    assert_eq!(position(&source(text)), [1.0, 2.0, 3.0, 4.0]);
}

/// Runs the vertex stage. The user's uniforms are `words`, and block `n` is full of doubles that count from `100 n`.
fn run_with(program: &Program, words: &[u32]) -> [f32; 4] {
    struct Values<'w>(&'w [u32]);
    impl crate::UniformValues for Values<'_> {
        fn append(&self, _: UniformSource, words: &mut Vec<u32>) {
            words.extend(self.0);
        }
        fn append_block(&self, index: usize, words: &mut Vec<u32>) {
            words.extend((0..100).flat_map(|at| crate::ir::Literal::Double((100 * index + at) as f64).to_words()));
        }
    }
    let mut interpreter = Interpreter::new(program.stage(V).unwrap().clone(), &Values(words)).unwrap();
    assert!(interpreter.run(&|_| [0; 4]));
    interpreter.output(BuiltIn::Position, 0).unwrap()
}

#[test]
fn blocks_of_doubles_have_the_standard_layout_and_can_be_indexed() {
    let text = "struct S { dvec3 v; float f; double d; }; uniform int i;
        uniform B { float a; double b; dvec3 c; double d[2]; layout(row_major) dmat3x2 m; S s; float z; } x[3];
        void main() { gl_Position = vec4(x[i].c.z, x[i - 1].d[1], x[0].m[2][1], x[i].s.d); }";
    let program = succeeded(link(&[(V, text)]));
    let members: Vec<_> = program.reflection.uniforms.iter().filter_map(|uniform| uniform.block).collect();
    assert_eq!(members.iter().map(|member| member.offset).collect::<Vec<_>>(), [0, 8, 32, 64, 96, 160, 184, 192, 224]);
    assert_eq!((members[3].array_stride, members[4].matrix_stride), (16, 32));
    assert_eq!(run_with(&program, &[2]), [206.0, 110.0, 18.0, 224.0]);
}

#[test]
fn a_subroutine_uniform_chooses_the_function() {
    let text = "subroutine float T(inout float x); subroutine float U(inout float x);
        layout(location = 1) subroutine uniform T t[2]; subroutine uniform U u, unused;
        subroutine(T) float twice(inout float x) { return x *= 2.0; }
        layout(index = 0) subroutine(T, U) float next(inout float x) { return x++; }
        void main() { float x = 3.0; gl_Position = vec4(t[0](x), u(x), t[int(x) - 6](x), x); }";
    let program = succeeded(link(&[(V, text)]));
    let subroutines = &program.reflection.subroutines[V as usize];
    let uniform = |name: &str, array_length, location, compatible| SubroutineUniform {
        name: name.into(),
        array_length,
        location,
        compatible,
    };
    assert_eq!(subroutines.uniforms, [uniform("t", Some(2), 1, vec![1, 0]), uniform("u", None, 0, vec![0])]);
    assert_eq!((subroutines.locations, &*subroutines.functions[1].name), (3, "twice"));
    assert_eq!(run_with(&program, &[0, 1, 0]), [6.0, 6.0, 7.0, 8.0]);
}

#[test]
fn tessellation_stages_get_their_layouts_and_keep_shared_outputs() {
    let control = "out float shared_[], unused[]; patch out float p; in float v[];
        void main() { shared_[gl_InvocationID] = v[0]; unused[gl_InvocationID] = 1.0; barrier(); p = shared_[2]; }
        layout(vertices = 3) out;";
    let evaluation = "layout(isolines, point_mode) in; patch in float p; void main() { gl_Position = vec4(p); }";
    let program = succeeded(link(&[(V, "out float v; void main() { v = 1.0; }"), (C, control), (E, evaluation)]));
    let module = program.stage(C).unwrap();
    let describe = |(_, global, _): (_, &crate::ir::Global, _)| format!("{} {}", global.ty, global.name);
    let interface: Vec<_> = module.inputs().chain(module.outputs()).map(describe).collect();
    assert_eq!(interface, ["int gl_InvocationID", "float[32] v", "float[3] shared_", "float p"]);
    let expected =
        TessellationLayout { domain: Domain::Isolines, spacing: Spacing::Equal, clockwise: false, point_mode: true };
    assert_eq!(program.stage(E).unwrap().layout.tessellation, Some(expected));
}

#[test]
fn feedback_skips_components_and_keeps_streams_apart() {
    let geometry = "layout(points) in; layout(points, max_vertices = 1) out; out float a;
        layout(stream = 2) out; out dvec2 b; void main() { EmitStreamVertex(2); }";
    let record = |names| link_recording(&[(V, ""), (G, geometry)], names);
    let program = succeeded(record(&["gl_SkipComponents3", "a", "gl_NextBuffer", "gl_NextBuffer", "b"]));
    let reflection = &program.reflection;
    assert_eq!(
        (&reflection.feedback_strides[..], &reflection.feedback_streams[..]),
        (&[16, 0, 16][..], &[0, 0, 2][..])
    );
    assert_eq!((&reflection.feedback_varyings[0].ty, reflection.feedback_varyings[0].size), (&Type::Void, 3));
    let captures = program.stage(G).unwrap().captures.iter().map(|capture| (capture.buffer, capture.offset));
    assert_eq!(captures.collect::<Vec<_>>(), [(0, 12), (2, 0)]);
    assert_refused(record(&["a", "b"]), "not in the vertex stream");
    assert_refused(record(&["gl_NextBuffer"; 4]), "only 4 buffers");
}

#[test]
fn an_extension_brings_the_layout_keyword_that_it_needs() {
    let start = "#version 130\n#extension GL_ARB_tessellation_shader : require\n";
    succeeded(compile(C, &format!("{start}layout(vertices = 1) out; void main() {{}}")));
}
