//! What each version accepts, and what only lenient mode does.

use super::*;

fn versioned(version: &str, text: &str) -> String {
    format!("#version {version}\n{text}")
}

#[test]
fn errors_are_found_in_every_mode() {
    for (stage, version, text, reason) in [
        (V, "120", "int a = 1.0;", "expected a value of type int"),
        (V, "120", "vec3 v = vec3(1, 2);", "needs 3 components"),
        (V, "120", "vec2 v = vec2(1, 2, 3);", "too many arguments"),
        (V, "120", "vec3 v = mat3(1) * vec2(1);", "`*` cannot take a mat3 and a vec2"),
        (V, "120", "vec2 v = vec2(1).xg;", "not a swizzle"),
        (V, "120", "void f(vec2 v) { v.xx = v; }", "names a component twice"),
        (V, "120", "uniform int u; void f() { u++; }", "is a uniform"),
        (V, "120", "float a[2]; float b = a[2];", "outside a float[2]"),
        (V, "120", "float a[]; void f(int i) { a[i] = 0.0; }", "needs a constant index"),
        (V, "120", "float a[]; float b = a[3]; float a[3];", "already indexed with 3"),
        (V, "120", "void f(int a, float b); void f(float a, int b); void g() { f(1, 1); }", "could mean"),
        (V, "120", "void f() {} void f() {}", "already defined"),
        (V, "120", "struct S { int x; }; S a; void f() { struct S { int x; }; S b = a; }", "type S', found S"),
        (V, "120", "void f() { discard; }", "only a fragment shader"),
        (V, "120", "void f() { break; }", "outside any loop"),
        (V, "120", "sampler2D s;", "must be a uniform"),
        (V, "120", "uniform sampler2D s; vec4 c = texture2D(s, vec2(0), 1.0);", "no overload"),
        (V, "130", "uniform sampler2D s; vec4 c = textureOffset(s, vec2(0), ivec2(8));", "from -8 to 7"),
        (V, "130", "void f(int i) { switch (i) { case 1: case 2 - 1: break; } }", "already has such a label"),
        (V, "130", "int i = 1u;", "expected a value of type int"),
        (F, "130", "out mat2 m;", "cannot be a mat2"),
        (F, "130", "out vec4 c; void f() { c = gl_FragColor = vec4(0); }", "cannot write both"),
        (G, "150", "layout(lines) in; in float a[3];", "have 2 vertices"),
        (V, "150", "uniform B { sampler2D s; };", "cannot hold samplers"),
        (V, "300 es", "uniform B { int a; } b[2]; int f(int i) { return b[i].a; }", "needs a constant index"),
        (F, "100", "float f;", "no default precision"),
        (F, "100", "void f() { precision lowp float; } float g;", "no default precision"),
        (V, "100", "float f = 1;", "does not have implicit conversion"),
        (V, "100", "float f = 1.0f;", "the suffix `f`"),
        (V, "100", "uniform float u; float f = u;", "constant expression"),
        (V, "100", "void f(float a[2], float b[2]) { a = b; }", "whole arrays"),
        (V, "100", "float sin(float x) { return x; }", "cannot be declared again"),
        (F, "100", "invariant gl_FrontFacing;", "cannot be invariant"),
        (V, "300 es", "int sin(int x) { return x; }", "cannot be declared again"),
        (V, "300 es", "uniform sampler3D s;", "no default precision"),
        (V, "300 es", "attribute vec4 a;", "reserved"),
        (V, "300 es", "out int i;", "must be `flat`"),
        (V, "300 es", "const int i = (1, 2);", "constant expression"),
        (V, "300 es", "invariant in float;", "cannot be qualified"),
    ] {
        for options in [Options::default(), lenient()] {
            assert_refused(crate::compile(stage, &[versioned(version, text).as_bytes()], &options), reason);
        }
    }
}

#[test]
fn corners_of_the_grammar_are_accepted() {
    for (stage, version, text) in [
        (V, "110", "float flat, uint; float sin = sin(flat);"),
        (V, "120", "struct S { int x; }; void f() { S S = S(0); S.x; int x = 1; { int x = x; } }"),
        (V, "120", "float[2] f(float[2]); int n = float[](1, 2).length(); void g(void) { float[2](1, 2); }"),
        (V, "130", "const int n = int(max(2.0, sqrt(9.0))); float a[n]; int m = -2147483648;"),
        (V, "100", "int sin(int x) { int x = 1; return x; } float y = sin(1.0);"),
        (F, "300 es", "layout(std140, row_major) uniform; uniform B { lowp mat2 packed; } b[2]; int;"),
        (G, "150", "in B { float a[]; } b[]; float x = b[1].a[2]; layout(lines) in; int n = b.length();"),
        (V, "130", "#extension GL_ARB_shading_language_420pack : enable\nmat2 m[] = { { { 1, 2 }, vec2(3.0.xx), } };"),
    ] {
        assert_eq!(compile(stage, &versioned(version, text)).log, "", "{text}");
    }
}

#[test]
fn sloppy_shaders_get_a_warning_unless_strict() {
    for (stage, source) in [
        (V, "#define A\n#version 120\n"),
        (V, "#version 120\n#version 130\nuint u;"),
        (V, "int a;\n#extension GL_ARB_draw_instanced : enable\n"),
        (V, "#define A 1\n#define A 2\n"),
        (V, "#if 1\n#endif A\n"),
        (V, "float a = 1;"),
        (V, "float a = pow(2.0, 2);"),
        (V, "mat3 m = mat3(mat4(1.0));"),
        (V, "float a[2] = float[2](1.0, 2.0);"),
        (V, "int a = 7 % 2;"),
        (V, "float input, half;"),
        (V, "#version 130\nuint f(uint u) { return u & 1; } uint u = f(3);"),
        (V, "struct S { int a;; };"),
        (V, "int f() {}"),
        (V, "uniform float u; const float c = u;"),
        (F, "precision highp float; flat in vec4 c;"),
        (F, "#version 120\nuniform sampler2D s; vec4 c = texture(s, vec2(0));"),
        (F, "uniform sampler2D s; vec4 c = texture2DLod(s, vec2(0), 0.0);"),
        (V, "#version 330\nvec4 v = gl_Vertex;"),
    ] {
        let outcome = crate::compile(stage, &[source.as_bytes()], &lenient());
        assert!(outcome.result.is_some() && outcome.log.contains("warning"), "{source}: {}", outcome.log);
        assert_refused(compile(stage, source), "error");
    }
}

#[test]
fn one_compile_reports_several_errors_but_not_their_consequences() {
    let source = "int a = 1.5;
        void f() {
            vec3 v = vec3(1, 2);
            v.x = float(a);
            if (missing) return 1;
            gl_Position = vec2(0);
        }";
    let outcome = compile(V, source);
    let errors = outcome.log.lines().filter(|line| line.contains("error:"));
    assert_eq!(errors.map(|line| &line[..3]).collect::<Vec<_>>(), ["0:1", "0:3", "0:5", "0:5", "0:6"]);
    assert!(outcome.result.is_none());
    assert_eq!(compile(V, &"int a = 1; ".repeat(100)).log.matches("error:").count(), crate::bounds::ERRORS);
}

#[test]
fn newer_keywords_stay_names_in_old_shaders() {
    let source = "#version 150\nuniform sample { float patch; }; float precise(float subroutine) { return patch; }";
    assert_eq!(crate::compile(V, &[source.as_bytes()], &lenient()).log, "");
}
